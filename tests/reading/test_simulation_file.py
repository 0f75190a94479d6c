import json
import math
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import precise_bounds as pb
from precise_bounds.errors import InputError
from precise_bounds.jobs.overlays import MAX_OVERLAYS, check_overlay_count, read_overlay, samples_of
from precise_bounds.jobs.simulate import simulate
from precise_bounds.reading.loading import code
from precise_bounds.reading.simulation_file import read_simulation
from precise_bounds.writing.tables import render_sheet
from tests.helpers import doubted

pytestmark = pytest.mark.filterwarnings("error::precise_bounds.errors.ReadingWarning")
CASES = Path(__file__).parents[1] / "cases"
AFF3CT = """[trace]
# * Codec ** Info. bits (K) = 4
# ------|-------||------|----|----|---------|---------||---------
# Es/N0 | Eb/N0 ||  FRA | BE | FE |     BER |     FER ||    ET/RT
#  (dB) |  (dB) ||      |    |    |         |         || (hhmmss)
# ------|-------||------|----|----|---------|---------||---------
  -1.43 |  1.00 ||  100 | 20 | 10 | 5.0e-02 | 1.0e-01 || 00h00'00
   6.57 |  9.00 || 1000 |  0 |  0 | 2.5e-04 | 1.0e-03 || 00h00'31  x
# End of the simulation.
"""


@pytest.fixture
def read(tmp_path):
    def read_text(text, **options):
        (tmp_path / "run.txt").write_text(text, encoding="utf-8")
        return read_simulation(tmp_path / "run.txt", **options)

    return read_text


def counts_of(points):
    return tuple(zip(*points.counts, strict=True)) or (None, None)


def facts(points):
    assert not points.per_symbol
    return points.snr_db, points.rates, *counts_of(points)


def test_aff3ct(read):
    words, bits = read(AFF3CT), read(AFF3CT, error="bit")
    assert (words.label, words.snr_db, words.per_symbol) == ("run", (1, 9), False)
    assert (words.rates, bits.rates) == ((0.1, 0), (0.05, 0))
    assert counts_of(words) == counts_of(bits) == ((10, 0), (100, 1000))


@pytest.mark.parametrize(
    "text",
    [
        "(7,4) Code\n\nEb/N0 (dB)   FER   error frames   total frames\n 1.00,  1e-02,  100,  10000"
        "\n\nSomeone, Somewhere, 2014",
        "1 0.01 100 10000",
        "Eb/N0,block errors,blocks\n1,100,10000",
        'ebn0,frames,errors,BLER\n1,"10,000",100,0.01',
        "EbNo,numBitErrs,numBits,numFrameErrs,numFrames,FER\n1,400,40000,100,10000,0.01",
        "EbN0_dB,frames,frame_errors,bit_errors\n1,10000,100,400",
        "EbNo,numBitErrs,numBits,numFrameErrs,numFrames\n1,400,40000,100,10000",
        "ebn0 num_decoded num_demod_errs num_errs BLER\n1 10000 9000 100 0.01",
    ],
)
def test_counts(read, text):
    assert facts(read(text)) == ((1,), (0.01,), (100,), (10000,))


@pytest.mark.parametrize(
    "text", ["1 0.01", "FER,x\n0.01,1", "EbNo BER FER\n1 0.001 0.01", "ebn0,fer,fe,fra\n1,0.01,7,9"]
)
def test_plain_columns(read, text):
    assert facts(read(text)) == ((1,), (0.01,), None, None)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ebn0,BER\n1,0.1", "bit error rates only"),
        ("ebn0,FER a,FER b\n1,0.1,0.2", "just one FER"),
        ("1 0.1 0.2", "can't tell"),
        ("x,FER,sigma\n1,0.1,0.01", "can't tell"),
        ("1 0.1\n2 -3", "line 2: '-3' is no error rate"),
        ("1 0.1\n1e999 0.1", "line 2: '1e999' is no Eb/N0"),
        ('{"schema": "precise-bounds/table/1", "rows": []}', "table/1 document"),
        ('{"schema": "precise-bounds/simulate/1", "rows": [[1]]}', "two vectors"),
        pytest.param('{"a":' * 100_000, "nested", id="deep"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize("snrs", [["-1.5", "2", "30"], ["0"], ["30"]])
def test_our_own_output_reads_back(read, snrs):
    result = simulate(code("hamming:7,4"), list(map(Decimal, snrs)), errors=20, frames=2000)
    texts = [
        json.dumps(result._document()),
        render_sheet(result._records(), "csv"),
        render_sheet(result._sheet(), "text"),
        render_sheet(result._sheet(), "markdown"),
    ]
    for text in texts:
        words, bits = read(text), read(text, error="bit")
        assert words.snr_db == tuple(map(float, snrs))
        assert counts_of(words)[0] == tuple(row.errors for row in result.rows)
        assert counts_of(words)[1] == tuple(row.frames for row in result.rows)
        assert words.rates == pytest.approx([row.word_error_rate for row in result.rows], rel=1e-3)
        assert bits.rates == pytest.approx([row.bit_error_rate for row in result.rows], rel=1e-3)
        for found, field in ((words, "interval"), (bits, "bit_interval")):
            limits = [float(x) for row in result.rows for x in getattr(row, field)]
            assert [float(x) for pair in found.limits for x in pair] == pytest.approx(limits, 1e-2)


def test_published_files(shared):
    folder = shared / "data" / "ml_simulations"
    for path in folder.iterdir():
        lines = [line for line in path.read_text().splitlines() if line.startswith(" ")]
        points = read_simulation(path)
        assert len(points.rates) == len(counts_of(points)[1]) == len(lines)
    last = read_simulation(folder / "aff3ct_BCH_N63_K39_hard_decision.txt")
    assert (last.snr_db[-1], last.rates[-1], counts_of(last)[0][-1]) == (7.4, 1.12e-5, 507)


@pytest.mark.parametrize(
    ("titles", "plain", "with_esn0"),
    [
        ("", False, True),
        ("Eb/N0,FER", False, False),
        ("SNR (Es/N0),FER", True, True),
        ("EsNo_dB,FER", True, True),
    ],
)
def test_a_title_decides_the_axis_and_failing_that_the_option(read, titles, plain, with_esn0):
    text = f"{titles}\n1,0.1"
    assert (read(text).per_symbol, read(text, default="esn0").per_symbol) == (plain, with_esn0)


def test_a_name_that_says_es_over_n0_is_a_sign():
    assert read_simulation(CASES / "overlay-esn0.txt", snr="esn0").per_symbol
    with pytest.raises(pb.InputError, match="snr="):
        read_simulation(CASES / "overlay-esn0.txt")


def test_chosen_columns(read):
    points = read("a,b,c\n0.5,0.01,1", column="b", snr_column=3, snr="ebn0")
    assert facts(points) == ((1,), (0.01,), None, None)


@pytest.mark.parametrize(
    "head",
    ["Channel: BSC", "# Rayleigh fading", "# * Channel ---\n#    ** Type   = OPTICAL", "% 16QAM"],
)
def test_another_channel_is_refused(read, head):
    with pytest.raises(pb.InputError, match="AWGN"):
        read(f"{head}\n1 0.1", snr="ebn0")
    assert read("Channel: BI-AWGN\n1 0.1").rates == (0.1,)


@pytest.mark.parametrize(
    ("titles", "options", "message"),
    [
        ("crossover,FER", {}, "crossover probability"),
        ("p,FER", {"snr": "ebn0"}, "crossover probability"),
        ("N0 (dB),FER", {}, "`snr="),
        ("SNR (dB),FER", {}, "`snr="),
        ("gamma,FER", {}, "`snr="),
        ("Eb/N0,FER", {"snr": "esn0"}, "leave out `snr=`"),
        ("sigma,FER", {"snr": "esn0"}, "leave out `snr=`"),
        ("ebn0,BER", {"column": "BER"}, '`error="bit"`'),
    ],
)
def test_other_units_are_refused(read, titles, options, message):
    with pytest.raises(pb.InputError, match=message):
        read(f"{titles}\n1,0.1", **options)


def test_a_published_trace_of_another_channel(shared):
    path = shared / "data/results/aff3ct_rayleigh_turbo.txt"
    assert len(doubted(points_of, path, match=r"(?i)rayleigh").counts) == 26


def test_marked_rows_and_sionnas_titles():
    assert counts_of(read_simulation(CASES / "marked-rows.txt"))[0] == (100, 60, 18, 4)
    points = read_simulation(CASES / "counts-no-bars.log")
    assert (points.snr_db, counts_of(points)[0], counts_of(points)[1]) == (
        (4, 6),
        (12, 1),
        (1000, 1000),
    )


def points_of(source, error="word", **options):
    return read_overlay(pb.Overlay(source, **options), error, esn0=False)


def test_sigma_and_successes():
    points = points_of(CASES / "sigma-and-successes.csv")
    drawn = samples_of(points, False, [Fraction(4, 7)], False)
    assert drawn.x == pytest.approx([2.00, 4.00, 5.99], abs=0.005)
    assert points.rates == (6.185e-2, 1.194e-2, 7.84e-4)
    assert points.counts[2] == (1568, 2_000_000) and "from sigma" in points.reading
    for (low, high), rate in zip(points.limits, points.rates, strict=True):
        assert 0.9 * rate < low < rate < high < 1.1 * rate


@pytest.mark.parametrize(
    ("title", "level"), [("σ", 0.5), ("sigma^2", 0.25), ("noise variance", 0.25), ("N_0", 0.5)]
)
def test_noise_levels(read, title, level):
    points = read(f"FER,{title}\n0.1,{level}")
    assert points.per_symbol and points.snr_db == pytest.approx([3.0103], abs=1e-4)
    with pytest.raises(InputError, match="no noise level"):
        read(f"FER,{title}\n0.1,0")


@pytest.mark.parametrize(
    "text",
    [
        "ebn0,correct frames,frames\n1,9900,10000",
        "ebn0,errors,successes\n1,100,9900",
        "ebn0,frames,ok,errors\n1,10000,9900,100",
        "ebn0,success rate,n_correct,trials\n1,0.99,9900,10000",
    ],
)
def test_successes(read, text):
    assert facts(read(text)) == ((1,), (0.01,), (100,), (10000,))


def test_vectors_in_a_program(read):
    with pytest.raises(InputError, match=r"'wer_order0'.*'wer_order1'.*`column=`"):
        read_simulation(CASES / "two-curves.m")
    points = read_simulation(CASES / "two-curves.m", column="wer_order1")
    assert (points.snr_db, points.rates) == ((2, 4, 6), (6.3e-2, 1.2e-2, 7.9e-4))
    for text in (
        "ebn0 = np.array([1, 2,\n 3, 4])\nfer = [.4, .3,\n .2, .1]\nplt.plot(snr, fer)",
        "const double ebn0[4] = {1., 2., 3., 4.};\nfloat fer[] = {.4f, .3f, .2f, 1e-1f};",
        "data ebn0 /1, 2, 3, 4/\ndata fer /4d-1, 3d-1, &\n 2d-1, 1d-1/",
        "r = [1 2 3 4; .4 .3 .2 .1]';\nplot(r)",
        "ebn0 = [1 2]\nlists = [8 16]\nebn0 FER\n1 .4\n2 .3\n3 .2\n4 .1",
    ):
        assert facts(read(text)) == ((1, 2, 3, 4), (0.4, 0.3, 0.2, 0.1), None, None)
    for text, message in (
        ("ebn0 = f(2);\na = [.4 .3];\nb = [.2 .1];", "nothing is evaluated"),
        ("ebn0 = [1 2];\nfer = [4 3];\nfer = fer / 100;", "line 3"),
    ):
        with pytest.raises(InputError, match=message):
            read(text, column="fer" if "fer" in text else None)


def test_several_curves_in_one_table(read):
    for title, first, second in (("decoder", "SC", "OSD"), ("list size", "1", "8")):
        text = f"{title},ebn0,FER\n{first},1,.4\n{first},2,.3\n{second},1,.2\n{second},2,.1"
        with pytest.raises(InputError, match=f"several codes or curves.*{title}={first}"):
            read(text)
        for choice in (f"{title}={second}", f"FER,{title}={second}"):
            assert read(text, column=choice).rates == (0.2, 0.1)


def test_a_file_s_own_intervals_far_below_floats(tmp_path):
    (path := tmp_path / "deep.csv").write_text(
        "ebn0_db,word_error_rate,bit_error_rate,errors,frames,interval_lower,interval_upper,"
        "bit_interval_lower,bit_interval_upper,method\n"
        "40,2e-17300,1e-17301,0,10,1e-17300,1e-17299,0,1e-17300,importance"
    )
    words, bits = (samples_of(points_of(path, x), False, [], False) for x in ("word", "bit"))
    assert [*words.log10_y, *words.log10_lower, *words.log10_upper] == pytest.approx(
        [-17299.699, -17300, -17299], 1e-7
    )
    assert [*bits.log10_y, *bits.log10_lower, *bits.log10_upper] == pytest.approx(
        [-17301, -math.inf, -17300], 1e-9
    )
    assert not points_of(path).counts


def test_columns_that_are_at_hand():
    pandas = pytest.importorskip("pandas")
    columns = {"Eb/N0": [2, 4, 6], "frames": [100, 1000, 1000], "errors": [10, 10, 1]}
    frame, rates = pandas.DataFrame(columns), (0.1, 0.01, 0.001)
    for source in (columns, frame, frame.set_index("Eb/N0"), frame.to_records(index=False)):
        points = points_of(source)
        assert (points.snr_db, points.rates, len(points.limits)) == ((2, 4, 6), rates, 3)
    pair = np.array([[2, 4, 6], rates])
    for source in ((range(2, 7, 2), rates), pair, pair.T, pandas.Series(rates, [2, 4, 6])):
        assert (points_of(source).snr_db, points_of(source).rates) == ((2, 4, 6), rates)
    for source in (([1, 2], [0.1]), {}, [1, 2], (["a"], ["b"]), np.zeros((2, 2, 2)), np.array(1)):
        with pytest.raises(InputError, match="needs two"):
            points_of(source)


def test_results_of_another_code_are_pointed_out(tmp_path):
    (path := tmp_path / "run.txt").write_text("BCH (63,39) code\nebn0 union\n6 8.408e-4")
    doubted(pb.check, path, "hamming:7,4", "union", match=r"\(63,39\).*\[7, 4\]")
    with pytest.raises(pb.InputError, match=r"\(63,39\).*`rate=`"):
        pb.plot([pb.table("hamming:7,4", "union", [6]), path], tmp_path / "a.svg")
    assert samples_of(points_of(path, rate="39/63"), False, [Fraction(4, 7)], False).x == [6]


def test_check_converts_sigma_exactly(tmp_path):
    (exact,) = pb.table("hamming:7,4", "union", esn0_db=[10], digits=25)
    (path := tmp_path / "run.txt").write_text(f"variance union\n0.05 {exact.text}")
    assert pb.check(path, "hamming:7,4", "union", rtol=0)


def test_too_many_overlays_are_refused():
    check_overlay_count(MAX_OVERLAYS)
    with pytest.raises(pb.LimitError, match="2,000 overlays"):
        check_overlay_count(2000)


@pytest.mark.parametrize(
    "text",
    [
        "Eb/N0,errors,frames\n1,100.000,10000.000",
        "Eb/N0;errors;frames\n1;100,000;10000,000",
        "Eb/N0,successes,frames\n1,9900.000,10000.000",
        "Eb/N0,errors,frames\n1.0,100.000,10000",
        'Eb/N0,errors,frames\n1.0,100,"10,000"',
        "Eb/N0;errors;frames\n1,0;100;10.000",
    ],
)
def test_the_whole_table_tells_decimals_from_thousands(read, text):
    assert facts(read(text)) == ((1,), (0.01,), (100,), (10000,))


def test_thousands_that_could_be_decimals(read):
    assert counts_of(read("ebn0;errors;frames\n1;100;10.000\n2;100;12.500"))[1] == (10000, 12500)
    with pytest.raises(pb.InputError, match=r"10\.000 in .*run.txt .* may have three decimals"):
        read("ebn0;errors;frames\n1;5;10.000")


@pytest.mark.parametrize(
    ("title", "error"), [("errors", "word"), ("frames", "word"), ("bit errors", "bit")]
)
def test_counts_alone_are_never_taken_for_rates(title, error, tmp_path):
    (path := tmp_path / "run.csv").write_text(f"Eb/N0,{title}\n6,1\n8,0\n")
    with pytest.raises(InputError, match="holds counts"):
        read_simulation(path, error=error)
    path.write_text("Eb/N0,errors\n6,1e-3\n8,0\n")
    assert read_simulation(path, error=error).rates == (1e-3, 0)
