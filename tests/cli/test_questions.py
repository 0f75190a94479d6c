"""The questions that users bring, asked as they would ask them."""

import io
import json
import math
import sys
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest
from scipy.special import ndtr, ndtri

import precise_bounds as pb
from precise_bounds import cache
from precise_bounds.cli import progress
from precise_bounds.jobs import estimated_crossings as estimates
from precise_bounds.jobs.evaluation import Evaluator
from precise_bounds.planning.plan import Plan

QUICK = "--effort quick --jobs 1"
UNCODED = "repetition:3"  # its ML error rate is that of uncoded BPSK


def uncoded(db):
    return float(ndtr(-math.sqrt(2 * 10 ** (db / 10))))


def uncoded_db(rate):
    return 10 * math.log10(ndtri(rate) ** 2 / 2)


def write_counts(points, errors=1000):
    lines = (f"{db},{errors},{round(errors / rate)}\n" for db, rate in points)
    Path("r.csv").write_text("Eb/N0,errors,frames\n" + "".join(lines))


def rows_of(run, line, status=0):
    return json.loads(run(f"{line} {QUICK} --format json", status))["rows"]


def verdicts(columns, code=UNCODED, **options):
    return [row.verdict for row in pb.compare(columns, code, effort="quick", **options)]


@pytest.mark.parametrize("esn0", [False, True])
def test_the_gap_holds_the_true_one_closely(run, esn0):
    shift, snrs = 10 * math.log10(3) if esn0 else 0, [9, -2, 4.25, 0.5, 12]
    lines = "".join(f"{db},{uncoded(db + shift - 0.7)!r}\n" for db in snrs)
    Path("r.csv").write_text(f"{'Es' if esn0 else 'Eb'}/N0,FER\n{lines}")
    rows = rows_of(run, f"compare r.csv --code {UNCODED}")
    assert [float(row["esn0_db" if esn0 else "ebn0_db"]) for row in rows] == snrs
    for row in rows:
        lower, upper = map(float, row["gap_db"])
        assert 0.68 < lower <= 0.7 <= upper < 0.72 and row["verdict"] == "possible"


def test_the_points_share_their_evaluations(monkeypatch):
    calls, value = [], Evaluator.value
    monkeypatch.setattr(Evaluator, "value", lambda *a: calls.append(a) or value(*a))
    snrs = [db / 10 for db in range(20, 60)]
    pb.compare((snrs, [uncoded(db - 0.5) for db in snrs]), UNCODED, effort="quick")
    assert len(calls) < 1.5 * 2 * len(snrs)


@pytest.mark.parametrize(
    ("code", "shift_db", "error", "cause", "words"),
    [
        ("hamming:15,11", 10 * math.log10(15 / 11), "word", "esn0", "Es/N0 given for Eb/N0"),
        ("hamming:15,11", 10 * math.log10(2), "word", "noise-variance", "N0/2"),
        ("hamming:15,11", 0, "bit", "bit-errors", "bit errors given for word errors"),
        ("ztcc:8,5,7,crc=0xb", 10 * math.log10(11 / 8), "word", "crc-rate", "counts the CRC (11/"),
    ],
)
def test_an_impossible_result_gets_its_cause(run, code, shift_db, error, cause, words):
    snrs = [5, 6.5, 8]
    truth = pb.bracket(code, [db + shift_db for db in snrs], error=error, effort="quick", digits=3)
    write_counts(zip(snrs, (float(row.upper) for row in truth), strict=True))
    for row in rows_of(run, f"compare r.csv --code {code}", status=1):
        assert (row["verdict"], row["causes"]) == ("impossible", [cause])
        assert words in " ".join(row["notes"])


def test_no_cause_is_made_up_and_the_screen_says_why_it_failed(run):
    write_counts([(0, 1e-9)])
    assert "None of the usual" in run(f"compare r.csv --code {UNCODED} {QUICK} -o out.csv", 1)
    assert "impossible" in Path("out.csv").read_text()


def test_statistical_error_is_allowed_for():
    def point(errors, share, copies=1):
        frames = round(max(errors, 1) / (share * uncoded(6)))
        return {"Eb/N0": [6] * copies, "errors": [errors] * copies, "frames": [frames] * copies}

    assert verdicts(point(10, 0.5)) == verdicts(point(0, 0.2)) == ["possible"]
    assert verdicts(point(100, 0.5)) == verdicts(point(0, 0.05)) == ["impossible"]
    assert verdicts(point(100, 0.66)) == ["impossible"]
    assert set(verdicts(point(100, 0.66, copies=50))) == {"possible"}  # one of many may be lucky


def test_points_without_counts_or_digits_get_the_benefit_of_the_doubt():
    rates = [uncoded(6) / 5, uncoded(6) / 30, 0, 1]
    rows = pb.compare(([6] * 4, rates), UNCODED, effort="quick")
    assert [row.verdict for row in rows] == ["possible", "impossible", "possible", "possible"]
    assert rows[2].gap_db == rows[3].gap_db == (None, None)
    assert "DOUBTFUL" in str(pb.compare(([6], rates[:1]), UNCODED, effort="quick"))
    assert verdicts(([6], rates[:1]), errors=100) == ["impossible"]
    # The true rate is 2.39e-3 at 6 dB, and 1.84e-3 at 6.25 dB.
    printed = ([6, 6, 6.2, 6.21], [2e-3, 2.01e-3, 1.841e-3, 1.841e-3])
    assert verdicts(printed, errors=10**8) == ["possible", "impossible"] * 2


def test_bit_errors_are_held_only_to_what_every_decoder_obeys():
    word = float(pb.bracket("hamming:7,4", 8, effort="quick").lower)
    given = ([8, 8], [word / 4 * 1.01, word / 4 * 0.9])
    rows = pb.compare(given, "hamming:7,4", error="bit", errors=10**6, effort="quick")
    assert [row.verdict for row in rows] == ["possible", "impossible"] and rows[0].gap_db[1] < 0
    bursts = {"Eb/N0": [8], "BER": [word / 8], "FER": [word / 2], "errors": [5]}
    bursts["frames"] = [round(10 / word)]
    assert verdicts(bursts, "hamming:7,4", error="bit") == ["possible"]


def test_one_code_may_beat_its_ensemble():
    hamming = float(pb.bracket("hamming:7,4", 9, effort="quick").upper)
    rows = pb.compare(([9, 9], [hamming, 1e-9]), "random:7,4", errors=1000)
    assert [row.verdict for row in rows] == ["possible", "impossible"] and rows[0].gap_db[1] < 0


def test_an_estimate_is_marked_and_the_picture_drawn(run):
    write_counts([(1, 0.16), (2, 1e-3)])
    text = run(f"compare r.csv --code hamming:7,4 {QUICK} --simulate -o f.svg", 1)
    assert "not proven" in text
    lower, upper, _, *estimated = text.splitlines()[4].split()[2:]
    lower, upper, estimate, least, most = map(float, (lower, upper, *estimated))
    assert lower <= least <= estimate <= most <= upper
    drawn = Path("f.svg").read_text()
    assert all(label in drawn for label in ("ML bracket", "r (impossible)", "ML simulation"))
    assert "ensemble" in run("compare r.csv --code random:7,4 --simulate", 2)


def test_the_estimate_follows_the_simulated_curve():
    def simulated(db):
        rate = uncoded(db)
        return pb.SimulatedPoint(db, 1, 1, 1, rate, rate, (uncoded(db + 0.1), uncoded(db - 0.1)))

    (row,) = pb.compare(([5], [uncoded(4.2)]), UNCODED, effort="quick")
    wide = replace(row, gap_db=(Decimal("0.2"), Decimal("1.4")))
    snrs = estimates.simulated_snrs([wide])
    found = estimates.with_estimate(wide, pb.Simulation("", 3, 1, 1, 0.95, [*map(simulated, snrs)]))
    assert snrs == [3.5, 4, 4.5, 5] and found.estimated_gap_db == Decimal("0.8")
    least, most = map(float, found.estimated_interval_db)
    assert 0.67 < least <= 0.7 and 0.9 <= most < 0.93


def test_results_of_another_rate_are_refused():
    with pytest.raises(pb.InputError, match="rate 1/3"):
        pb.compare(pb.Overlay(([1], [0.1]), rate="1/2"), UNCODED)


def test_the_ebn0_that_codes_need(run):
    line = f"bracket hamming:7,4 {UNCODED} repetition:5 --target 1e-5,1e-9"
    rows = rows_of(run, line)
    for row in rows[2:]:
        lower, upper = float(row["lower_db"]), float(row["upper_db"])
        assert lower <= uncoded_db(float(row["target"])) <= upper < lower + 0.0011
    assert [row["better_than"] for row in rows[::2]] == [[UNCODED, "repetition:5"], [], []]
    packing = pb.required_ebn0("hamming:7,4", "sphere-packing", "1e-5", digits=4)
    assert rows[0]["any_code_db"] == str(packing.ebn0_db)
    latex = " ".join(run(f"{line} {QUICK} --format latex").split())
    assert (
        latex.count("proven to be better") == 1
        and latex.count("Rank") == latex.count(r"\cmidrule") > 0
    )


def test_the_ebn0_for_bit_errors_is_where_the_bit_bracket_crosses():
    options = {"error": "bit", "effort": "quick"}
    row = pb.ebn0_bracket("hamming:7,4", 1e-4, digits=3, **options)
    low, high = pb.bracket("hamming:7,4", [row.lower_db, row.upper_db], **options)
    assert low.lower > 1e-4 >= high.upper and row.upper_db - row.lower_db < 0.2
    assert (
        row.any_code_db
        == pb.ebn0_bracket("hamming:7,4", 4e-4, digits=3, effort="quick").any_code_db
    )
    assert row.to_pandas().lower_db[0] <= row.lower_db


def test_a_code_too_large_to_count_needs_no_bound_named(run):
    code = "bch:255,131"
    (row,) = rows_of(run, f"table {code} --ebn0 4")
    assert row["bound"] == "best" and "No bound was named" in row["notes"][0]
    assert "--cap" in run(f"table {code} --ebn0 4 --bound improved-union", 2)
    write_counts([(4, 1e-3)])
    run(f"plot {code} --overlay r.csv {QUICK} -o f.svg")
    assert "the bracket alone" in run.err and "--ebn0 3.5:0.25:4.5" in run.err


def test_a_plot_counts_once_and_shades_bit_errors(run, monkeypatch):
    learnt, learn = [], Plan.counted
    monkeypatch.setattr(Plan, "counted", lambda *a: learnt.append(a) or learn(*a))
    run(f"plot hamming:7,4 --ebn0 2,4 --error bit {QUICK} -o f.svg")
    drawn = Path("f.svg").read_text()
    assert len(learnt) == 1 and "(bracket)" in drawn and "Improved union" in drawn
    run(f"plot hamming:7,4 --ebn0 2,4 --bound none {QUICK} -o f.svg")
    assert "Improved union" not in Path("f.svg").read_text()
    assert "limit of" in run("plot hamming:7,4 -o f.svg" + " --overlay missing.csv" * 2000, 2)


def test_a_second_run_does_not_count(run, monkeypatch, tmp_path):
    monkeypatch.setenv(cache.FOLDER_VARIABLE, str(tmp_path / "saved"))
    monkeypatch.setattr(cache, "_WORTH_SAVING_SECONDS", 0)
    monkeypatch.setattr(cache, "_KEPT_IN_MEMORY", 1)
    monkeypatch.setattr(cache, "_in_memory", {})
    line = f"bracket pac:64,42 --ebn0 9 {QUICK}"
    run(f"{line} --no-cache")
    assert "entries  0" in run("cache")
    cache._in_memory.clear()
    first = run(line)
    assert "entries  0" not in run("cache") and str(tmp_path / "saved") in run("cache")
    cache._in_memory.clear()
    monkeypatch.setattr(cache, "_write", lambda *_: pytest.fail("it counted again"))
    assert run(line) == first
    assert "Deleted" in run("cache --clear") and not list((tmp_path / "saved").iterdir())


def test_the_bar_never_goes_back(monkeypatch):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setattr(progress, "_HIDDEN_SECONDS", 0)
    bar, seen = progress.ProgressBar(), []
    for report in [("a", 2, 10), ("b", 500, 1000), ("c", 0, 5), ("c", 3, 5)]:
        bar.show(pb.Progress(*report))
        (task,) = bar._display.tasks
        seen.append(task.total and task.completed)
    bar.close()
    assert seen == [0.2, 0.5, None, None]


def test_the_commands_report_one_rising_measure():
    for ask in (
        lambda **work: pb.compare(([4, 6], [0.02, 1e-4]), "hamming:7,4", **work),
        lambda **work: pb.ebn0_bracket(["spc:3", UNCODED], "1e-3", **work),
    ):
        seen = []
        ask(effort="quick", workers=pb.Workers(progress=seen.append))
        shares = [each.done / each.total for each in seen]
        assert shares == sorted(shares) and len(set(shares)) > 10


def test_two_codes_with_one_name_are_told_apart(run):
    for folder, rows in (("a", "1000110\n0100011\n0010111\n0001101\n"), ("b", "101\n011\n")):
        Path(folder).mkdir()
        Path(folder, "G.txt").write_text(rows)
    line = "bracket a/G.txt b/G.txt --matrix generator"
    assert [row["rank"] for row in rows_of(run, f"{line} --target 1e-7")] == [1, 2]
    ranked = [(row["code"], row["better_than"]) for row in rows_of(run, f"{line} --target 1e-7")]
    assert ranked == [("G.txt (1)", ["G.txt (2)"]), ("G.txt (2)", [])]
    assert [row["code"] for row in rows_of(run, f"{line} --ebn0 3")] == ["G.txt (1)", "G.txt (2)"]


def test_one_code_that_is_given_twice_keeps_its_name():
    code = pb.code("golay:24,12")
    twice = ["golay:24,12", code, code.spectrum(), code.spectrum().truncated(8)]
    assert {row.code.name for row in pb.table(twice, "list", 3)} == {"golay:24,12"}
    spectra = [pb.Spectrum(3, 1, {0: 1, d: 1}, name="mine") for d in (2, 3)]
    assert [row.code.name for row in pb.table(spectra, "list", 3)] == ["mine (1)", "mine (2)"]


def test_an_ebn0_for_bit_errors_states_its_assumption(run):
    assumed = "bit error rate is assumed to fall"
    write_counts([(6, 1e-3)])
    for line in ("bracket hamming:7,4 --target 1e-7", "compare r.csv --code hamming:7,4"):
        assert assumed not in run(f"{line} {QUICK}")
    Path("r.csv").write_text("Eb/N0,BER\n6,1e-3\n")
    for line in ("bracket hamming:7,4 --target 1e-7", "compare r.csv --code hamming:7,4"):
        assert assumed in run(f"{line} --error bit {QUICK}")
    for bound, is_assumed in (("union", False), ("list", False), ("tsb", True)):
        notes = pb.required_ebn0("hamming:7,4", bound, "1e-7", digits=3, error="bit").notes
        assert any(assumed in note for note in notes) == is_assumed


def test_results_that_name_their_code_are_compared_only_with_it(tmp_path):
    (path := tmp_path / "two.csv").write_text("ebn0,wer,code\n3,0.04,hamming:7;4\n3,0.2,spc:7\n")
    rows = pb.Overlay(path, column="code=hamming:7,4")
    assert [row.verdict for row in pb.compare(rows, "hamming:7,4")] == ["possible"]
    with pytest.raises(pb.InputError, match="hamming:7,4"):
        pb.compare(rows, "golay:24,12")


@pytest.mark.parametrize("titles", ["", "dB,FER\n"])
def test_no_gap_is_proven_for_snrs_of_unknown_meaning(titles, tmp_path):
    (path := tmp_path / "run.csv").write_text(f"{titles}3,0.04\n4,0.02\n")
    with pytest.raises(pb.InputError, match="`snr="):
        pb.compare(path, "hamming:7,4")
    pair = pb.compare(([3, 4], [0.04, 0.02]), "hamming:7,4")
    stated = pb.compare(path, "hamming:7,4", snr="ebn0")
    assert [row.gap_db for row in stated] == [row.gap_db for row in pair]
