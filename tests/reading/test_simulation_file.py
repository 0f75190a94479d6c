import json
from decimal import Decimal
from pathlib import Path

import pytest

from precise_bounds.errors import InputError, ReadingWarning
from precise_bounds.jobs.simulate.simulation import simulate
from precise_bounds.reading.loading import code
from precise_bounds.reading.simulation_file import SimulatedPoints, read_simulation
from precise_bounds.writing.tables import render_sheet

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


def test_aff3ct(read):
    assert read(AFF3CT) == SimulatedPoints("run", (1, 9), (0.1, 0), (10, 0), (100, 1000))
    assert read(AFF3CT, error="bit") == SimulatedPoints("run", (1, 9), (0.05, 0))


@pytest.mark.parametrize(
    "text",
    [
        "(7,4) Code\n\nEb/N0 (dB)   FER   error frames   total frames\n 1.00,  1e-02,  100,  10000"
        "\n\nSomeone, Somewhere, 2014",
        "1 0.01 100 10000",
        "Eb/N0,block errors,blocks\n1,100,10000",
        'snr,frames,errors,BLER\n1,"10,000",100,0.01',
        "EbNo,numBitErrs,numBits,numFrameErrs,numFrames,FER\n1,400,40000,100,10000,0.01",
        "ebn0 num_decoded num_demod_errs num_errs BLER\n1 10000 9000 100 0.01",
    ],
)
def test_counts(read, text):
    assert read(text) == SimulatedPoints("run", (1,), (0.01,), (100,), (10000,))


@pytest.mark.parametrize(
    "text", ["1 0.01", "FER,x\n0.01,1", "EbNo BER FER\n1 0.001 0.01", "snr,fer,fe,fra\n1,0.01,7,9"]
)
def test_plain_columns(read, text):
    assert read(text) == SimulatedPoints("run", (1,), (0.01,))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("snr,BER\n1,0.1", "bit error rates only"),
        ("snr,FER a,FER b\n1,0.1,0.2", "just one FER"),
        ("1 0.1 0.2", "can't tell"),
        ("1 0.1\n2 -3", "line 2: '-3' is no error rate"),
        ("1 0.1\n1e999 0.1", "line 2: '1e999' is no Eb/N0"),
        ('{"schema": "precise-bounds/table/1", "rows": []}', "not the JSON"),
        ('{"schema": "precise-bounds/simulate/1", "rows": [[1]]}', "not the JSON"),
        pytest.param('{"a":' * 100_000, "not the JSON", id="deep"),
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
        assert words.ebn0_db == tuple(map(float, snrs))
        assert words.errors == tuple(row.errors for row in result.rows)
        assert words.frames == tuple(row.frames for row in result.rows)
        assert words.rates == pytest.approx([row.word_error_rate for row in result.rows], rel=1e-3)
        assert bits.rates == pytest.approx([row.bit_error_rate for row in result.rows], rel=1e-3)


def test_published_files(shared):
    folder = shared / "data" / "ml_simulations"
    for path in folder.iterdir():
        lines = [line for line in path.read_text().splitlines() if line.startswith(" ")]
        points = read_simulation(path)
        assert len(points.rates) == len(points.frames) == len(lines)
    last = read_simulation(folder / "aff3ct_BCH_N63_K39_hard_decision.txt")
    assert (last.ebn0_db[-1], last.rates[-1], last.errors[-1]) == (7.4, 1.12e-5, 507)


@pytest.mark.parametrize(
    ("titles", "plain", "with_esn0"),
    [
        ("", False, True),
        ("SNR,FER", False, True),
        ("Eb/N0,FER", False, False),
        ("SNR (Es/N0),FER", True, True),
        ("EsNo_dB,FER", True, True),
    ],
)
def test_a_title_decides_the_axis_and_failing_that_the_option(read, titles, plain, with_esn0):
    text = f"{titles}\n1,0.1"
    assert (read(text).per_symbol, read(text, esn0=True).per_symbol) == (plain, with_esn0)
    with pytest.raises(InputError, match="gives Es/N0"):
        _ = read("Es/N0,FER\n1,0.1").ebn0_db


def test_a_name_that_says_es_over_n0_is_a_sign():
    assert read_simulation(CASES / "overlay-esn0.txt", esn0=True).per_symbol
    with pytest.warns(ReadingWarning, match="`esn0=True`"):
        assert not read_simulation(CASES / "overlay-esn0.txt").per_symbol


def test_chosen_columns(read):
    points = read("a,b,c\n0.5,0.01,1", column="b", snr_column=3)
    assert points == SimulatedPoints("run", (1,), (0.01,))


@pytest.mark.parametrize(
    "head",
    ["Channel: BSC", "# Rayleigh fading", "# * Channel ---\n#    ** Type   = OPTICAL", "% 16QAM"],
)
def test_another_channel_is_warned_of(read, head):
    with pytest.warns(ReadingWarning, match="AWGN"):
        read(f"{head}\n1 0.1")
    assert read("Channel: BI-AWGN\n1 0.1").rates == (0.1,)


@pytest.mark.parametrize(
    ("titles", "options", "message"),
    [
        ("sigma,FER", {}, "read as an SNR in dB"),
        ("Eb/N0 (linear),FER", {}, "read as an SNR in dB"),
        ("snr,FER (%)", {}, "divide it by 100"),
        ("snr,BER", {"column": "BER"}, '`error="bit"`'),
    ],
)
def test_other_units_are_warned_of(read, titles, options, message):
    with pytest.warns(ReadingWarning, match=message):
        read(f"{titles}\n1,0.1", **options)


def test_a_published_trace_of_another_channel(shared):
    with pytest.warns(ReadingWarning, match="(?i)rayleigh"):
        assert len(read_simulation(shared / "data/results/aff3ct_rayleigh_turbo.txt").frames) == 26


def test_marked_rows_and_sionnas_titles():
    assert read_simulation(CASES / "marked-rows.txt").errors == (100, 60, 18, 4)
    points = read_simulation(CASES / "counts-no-bars.log")
    assert (points.snr_db, points.errors, points.frames) == ((4, 6), (12, 1), (1000, 1000))
