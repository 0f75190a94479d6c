import json
import math
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from math import inf

import mpmath
import numpy as np
import pytest

import precise_bounds as pb
from precise_bounds.cli import main
from precise_bounds.jobs.arguments import single_snr
from precise_bounds.jobs.simulate import brackets, within
from precise_bounds.simulation import decoders, points, setting
from precise_bounds.simulation.frames import Limits
from precise_bounds.simulation.spectrum import assumptions
from tests import coverage

ALONE = pb.Workers(jobs=1)
QUICK = {"effort": "quick", "workers": ALONE}


def q(weight, rate, ebn0_db):
    return mpmath.erfc(mpmath.sqrt(weight * rate * mpmath.mpf(10) ** (ebn0_db / 10))) / 2


def holds(interval, value):
    return interval[0] <= value <= interval[1]


@pytest.mark.parametrize("case", coverage.RATES[:2])
def test_intervals_cover_a_tight_bracket_without_any_exact_count(case):
    intervals = [coverage.blind_point(*case, seed).interval for seed in range(20)]
    assert max(coverage.misses(intervals, coverage.true_rates(*case[:2])[0])) <= 3
    assert np.median([float(upper / lower) for lower, upper in intervals]) < 1.8


@pytest.fixture(scope="module")
def exact_point():
    return pb.simulate("bch:31,26", 3.5, errors=5000, workers=ALONE).rows[0]


@pytest.mark.parametrize("method", ["plain", "importance"])
def test_both_methods_agree_with_an_exact_decoder(method, exact_point):
    point = coverage.blind_point("bch:31,26", 3.5, method, 0.1, 1500, 0, 0.999)
    assert holds(point.interval, exact_point.word_error_rate)
    assert holds(point.bit_interval, exact_point.bit_error_rate)
    assert point.interval[1] < 1.25 * point.interval[0]
    assert point.bit_interval[1] < 1.3 * point.bit_interval[0]


@pytest.mark.parametrize("method", ["plain", "importance"])
def test_a_weak_search_gives_a_wide_interval_and_the_reason(method, exact_point, monkeypatch):
    monkeypatch.setattr(decoders, "exact_decoder", lambda _: None)
    monkeypatch.setattr(decoders, f"{method.upper()}_SEARCHES", [((0,), -inf)])
    point = coverage.blind_point("bch:31,26", 3.5, method, 0.1, 3000, 0, 0.999)
    assert holds(point.interval, exact_point.word_error_rate)
    assert holds(point.bit_interval, exact_point.bit_error_rate)
    assert point.interval[1] > 1.5 * point.interval[0]
    assert f"left {point.undecided} frames undecided" in point.remark


@pytest.fixture(scope="module")
def planted(tmp_path_factory):
    """A random [160, 80] code, whose distance would be near 19, with one word of weight 15."""
    generator = np.random.default_rng(0).integers(0, 2, (80, 160))
    generator[0] = np.arange(160) % 11 == 0
    path = tmp_path_factory.mktemp("planted") / "generator.npy"
    np.save(path, generator)
    return pb.code(path, matrix="generator")


def test_one_planted_word_gives_the_rate_at_high_snr(planted):
    searcher = coverage.blind_searcher(planted, 0, 1)
    point = searcher.importance(single_snr(12), 12, Limits(100, inf, inf))
    assert float(point.word_error_rate / q(15, 0.5, 12)) == pytest.approx(1)
    assert float(point.bit_error_rate / q(15, 0.5, 12)) == pytest.approx(1 / 80)
    assert point.interval[1] < 1.05 * point.interval[0]
    assert (
        "no word has weight 1, 2, …, 14 or 16"
        in assumptions(searcher.setting, searcher.sample, 20)[0]
    )


def test_a_word_that_the_sampler_may_have_missed_is_inside_the_interval(planted):
    searchers = (coverage.blind_searcher(planted, seed, 0.004) for seed in range(40))
    searcher = next(each for each in searchers if each.sample.words and 15 not in each.sample.words)
    point = searcher.importance(single_snr(12), 12, Limits(20, 200, inf))
    assert point.word_error_rate < q(15, 0.5, 12) / 1e9 and holds(point.interval, q(15, 0.5, 12))
    assert "no word found give 100% of the upper limit" in point.remark
    assert "may have been missed" in " ".join(assumptions(searcher.setting, searcher.sample, 30))


@pytest.fixture(scope="module")
def bch():
    return pb.simulate("bch:63,39", [2, 6, 30], errors=40, **QUICK)


def test_each_point_gets_its_method_and_stays_in_the_bracket(bch):
    assert [row.method for row in bch.rows] == ["plain", "importance", "importance"]
    assert holds(bch.rows[1].interval, 4.66e-8)
    for error, limits in (("word", "interval"), ("bit", "bit_interval")):
        rows = pb.bracket("bch:63,39", [2, 6, 30], digits=6, error=error, **QUICK)
        for row, bracket in zip(bch.rows, rows, strict=True):
            lower, upper = getattr(row, limits)
            assert bracket.lower * 0.999999 <= lower <= getattr(row, f"{error}_error_rate") <= upper
            assert upper <= bracket.upper * 1.000001


def test_a_seed_gives_one_result_whatever_the_workers_and_the_other_points(bch):
    with ThreadPoolExecutor(3) as pool:
        options = {"errors": 40, "effort": "quick", "workers": pb.Workers(executor=pool)}
        assert pb.simulate("bch:63,39", [6, 2], **options).rows == bch.rows[1::-1]
    assert pb.simulate("bch:63,39", 2, errors=40, seed=2, **QUICK).rows[0] != bch.rows[0]


def test_rates_below_every_float_survive(bch, tmp_path):
    truth = 2170 * q(9, mpmath.mpf(39) / 63, 30)
    text = f"{bch.rows[2].word_error_rate:.3e}"
    assert abs(mpmath.mpf(text) / truth - 1) < 1e-3 and truth < mpmath.mpf("1e-2000")
    assert pickle.loads(pickle.dumps(bch)) == bch
    assert json.loads(pb.render(bch, "json"))["rows"][2]["word_error_rate"] == text
    assert bch.to_pandas()["word_error_rate_text"][2] == text
    for format in ("text", "csv", "json", "markdown", "latex"):
        assert "estimate" in pb.render(bch, format)
    pb.save(bch, tmp_path / "deep.csv")
    pb.plot(tmp_path / "deep.csv", tmp_path / "deep.svg")
    assert "-2000" in (tmp_path / "deep.svg").read_text(encoding="utf-8").replace("−", "-")


def test_a_small_code_leaves_plain_frames_where_errors_are_rare():
    rows = pb.simulate("hamming:7,4", [6.5, 9, 200], errors=20, **QUICK).rows
    assert [row.method for row in rows] == ["plain", "importance", "importance"]
    with mpmath.workprec(200):
        truth = 7 * q(3, mpmath.mpf(4) / 7, 200)
        assert abs(rows[2].word_error_rate / truth - 1) < 1e-5
    assert (rows[2].errors, rows[2].frames) == (20, 20)
    (given,) = pb.simulate("hamming:7,4", 200, frames=10_000, **QUICK).rows
    assert (given.method, given.errors, given.frames) == ("plain", 0, 10_000)


def test_an_interval_that_misses_the_bracket_says_so(bch):
    chosen = pb.code("bch:63,39")
    snr, wrong = single_snr(6), replace(bch.rows[1], interval=(1e-3, 2e-3), word_error_rate=1e-3)
    point = within(chosen, snr, wrong, *brackets(chosen, [snr], "quick", ALONE), "quick", ALONE)
    assert point.interval == (1e-3, 2e-3) and "misses the proven bracket" in point.remark


def test_a_point_stops_at_its_time_or_at_the_frames_given(monkeypatch):
    monkeypatch.setitem(setting.BUDGETS, "quick", setting.Budget(0.1, 0.02, "quick", "quick"))
    (timed,) = pb.simulate("bch:63,39", 6, method="plain", **QUICK).rows
    assert "stopped at its limit" in timed.remark and holds(timed.interval, 4.66e-8)
    (given,) = pb.simulate("bch:63,39", 6, method="plain", frames=2 * timed.frames, **QUICK).rows
    assert given.frames == 2 * timed.frames and "stopped" not in given.remark


def test_words_that_differ_add_to_the_variance():
    words, weights = np.repeat(np.arange(4), 10), np.zeros(40, int)
    shared = points._shared_variance((words < 2) * 1.0, words, weights, np.ones(40, bool))
    assert shared == 4 * 10 * 9 / 4


def test_ctrl_c_writes_the_finished_points(monkeypatch, tmp_path, capsys):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(points.Simulator, "importance", interrupt)
    line = "simulate bch:63,39 --ebn0 1,6 --errors 9 --effort quick -o"
    path = tmp_path / "part.json"
    with pytest.raises(SystemExit) as stop:
        main([*line.split(), str(path)])
    assert stop.value.code == 130 and "finished points" in capsys.readouterr().err
    assert [row["ebn0_db"] for row in json.loads(path.read_text())["rows"]] == ["1"]


@pytest.mark.parametrize(
    "code, snrs, message",
    [
        ("random:100,50", 1, "ensemble"),
        (pb.Spectrum(7, 4, {3: 7, 4: 7, 7: 1}), 1, "only a spectrum"),
        ("polar:65536,32768,order=pw", 1, "too large for the search"),
        ("bch:63,39", "0:0.01:9", "allow_long"),
    ],
)
def test_refusals(code, snrs, message):
    with pytest.raises(pb.InputError, match=message):
        pb.simulate(code, snrs)


def test_what_does_not_search_does_not_import_numba():
    script = (
        "import sys, precise_bounds as pb, precise_bounds.cli; pb.simulate('bch:15,7', 1); "
        "pb.evaluate('bch:31,21', 'second-moment', 1, digits=2); sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


@pytest.mark.parametrize(("name", "db"), [("ztcc:300,7,5", -2), ("lte-turbo:256", 0)])
def test_a_search_that_meets_no_codeword_leaves_the_frame_undecided(name, db):
    matrix = pb.code(pb.code(name).generator_matrix(), matrix="generator")  # which has no trellis
    (point,) = pb.simulate(matrix, db, frames=60, method="plain", effort="quick").rows
    assert point.errors + point.undecided <= point.frames == 60 and point.undecided


def test_without_evidence_there_is_an_interval_and_no_estimate(tmp_path):
    result = pb.simulate("lte-turbo:256", 0.5, frames=30, method="plain", effort="quick")
    (point,) = result.rows
    assert point.errors < point.undecided and "no estimate" in point.remark
    assert math.isnan(point.word_error_rate) and math.isnan(point.bit_error_rate)
    assert json.loads(pb.render(result, "json"))["rows"][0]["word_error_rate"] is None
    pb.save(result, tmp_path / "run.csv")
    for source in (result, tmp_path / "run.csv"):
        pb.plot(source, tmp_path / "figure.svg")
        (gap,) = pb.compare(source, "lte-turbo:256", effort="quick")
        assert gap.given.is_nan() and gap.verdict == "possible"
