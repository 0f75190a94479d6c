"""Small inputs that were once misread, each with its right result."""

import json
from pathlib import Path

import pytest

import precise_bounds as pb
from tests.helpers import doubted

pytestmark = pytest.mark.filterwarnings("error::precise_bounds.errors.ReadingWarning")
HAMMING = {0: 1, 3: 7, 4: 7, 7: 1}


@pytest.fixture(autouse=True)
def _among_the_cases(monkeypatch):
    monkeypatch.chdir(Path(__file__).with_name("cases"))


@pytest.mark.parametrize(
    ("file", "options", "line"),
    [
        ("built-from-block.m", {"matrix": "check"}, 2),
        ("deleted-row.py", {}, 2),
        ("wrapped.m", {}, 1),
        ("scaled.m", {"lifting": 48}, 2),
        ("halved.py", {"lifting": 13}, 2),
    ],
)
def test_a_program_that_changes_its_array_is_refused_by_line(file, options, line):
    with pytest.raises(pb.InputError, match=f"line {line} "):
        pb.code(file, **options)


def test_literals_mean_what_their_language_says():
    for file, options in (("column-order.py", {}), ("binary.py", {"n": 7})):
        assert pb.code(file, **options).spectrum().counts == HAMMING
    assert pb.code("octal.c", lifting=12).k == 16
    assert pb.code("short-rows.c", lifting=13).n == 52
    with pytest.raises(pb.InputError, match="line 2 "):
        pb.compare("continued.m", "hamming:7,4")


@pytest.mark.parametrize(
    ("file", "code", "options", "snrs"),
    [
        ("inverse-variance.csv", "hamming:15,11", {}, [3.337, 4.337, 5.337]),
        ("bare-snr.csv", "bch:15,5", {"snr": "inverse-variance"}, [2.761, 3.761, 4.761]),
        ("noise-power.csv", "hamming:7,4", {}, [2, 4]),
        ("percent.csv", "hamming:8,4", {}, [4, 6]),
        ("linear.csv", "hamming:8,4", {}, [2, 4, 6]),
        ("lists.json", "hamming:7,4", {}, [2, 3, 4]),
        ("range.m", "hamming:7,4", {}, [2, 3, 4]),
    ],
)
def test_results_of_an_ml_decoder_have_no_gap(file, code, options, snrs):
    rows = pb.compare(file, code, **options)
    assert [float(row.ebn0_db) for row in rows] == pytest.approx(snrs, abs=0.002)
    for row in rows:
        assert row.verdict == "possible" and row.gap_db[0] < 0.2 and row.gap_db[1] > -0.25


def test_a_bare_snr_is_asked_about_and_its_likely_meaning_is_named():
    rows = doubted(pb.compare, "bare-snr.csv", "bch:15,5", match="inverse-variance")
    assert rows[0].causes[0] == "inverse-variance" and "CRC" not in str(rows)
    for format in ("text", "csv", "json", "latex", "markdown"):
        assert "doubt accepted" in pb.render(rows, format)


@pytest.mark.parametrize(
    ("file", "code", "error", "verdict"),
    [
        ("no-errors.csv", "hamming:8,4", "word", "impossible"),
        ("errors-only.csv", "hamming:8,4", "word", "impossible"),
        ("no-bit-errors.csv", "hamming:8,4", "bit", "impossible"),
        ("rounded-sigma.csv", "spc:4", "word", "possible"),
    ],
)
def test_verdicts(file, code, error, verdict):
    assert {row.verdict for row in pb.compare(file, code, error=error)} == {verdict}


@pytest.mark.parametrize(
    ("file", "rates"),
    [
        ("extra-column.csv", [725 / 2000, 125 / 2000, 104 / 42000, 100 / 306000]),
        ("overwritten-rows.txt", [0.8596, 7e-4]),
    ],
)
def test_the_rates_of_a_log(file, rates):
    assert [float(row.given) for row in pb.compare(file, "hamming:7,4")] == pytest.approx(rates)


@pytest.mark.parametrize(
    "document",
    [
        [{"snr": 2, "fer": 0.06}, {"snr": 4, "fer": 0.01}],
        {"2": 0.06, "4.0": 0.01},
        {
            "decoder": "ML",
            "results": {"2": {"ber": 0.02, "fer": 0.06}, "4": {"ber": 0, "fer": 0.01}},
        },
        {"FER": {"2": 0.06, "4": 0.01}, "BER": {"2": 0.02, "4": 0.004}},
        {"EbN0": {"0": 2, "1": 4}, "FER": {"0": 0.06, "1": 0.01}},
    ],
)
def test_results_in_json(document, tmp_path):
    (path := tmp_path / "run.json").write_text(json.dumps(document))
    rows = pb.compare(path, "hamming:7,4", snr="ebn0")
    assert [(row.ebn0_db, float(row.given)) for row in rows] == [(2, 0.06), (4, 0.01)]


def test_what_is_refused_names_its_cause():
    with pytest.raises(pb.InputError, match=r"MATLAB figure.*XData"):
        pb.compare("curve.fig", "hamming:7,4")
    with pytest.raises(pb.InputError, match="A_0"):
        pb.code("no-zero-word.mat", n=15, k=7, max_weight=6)


def test_rows_and_columns_of_the_ones():
    assert pb.code("pairs.txt", matrix="check").spectrum().counts == HAMMING


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("polar:16,6,frozen=workspace.mat", {"variable": "frozen"}),
        ("polar:16,6,info=workspace.mat", {"variable": "info"}),
        ("polar:16,6,info=information.txt", {}),
        ("polar:16,6", {"info": [7, 11, 12, 13, 14, 15]}),
        ("polar:16,6", {"frozen": [j < 11 and j != 7 for j in range(16)]}),
    ],
)
def test_a_polar_codes_positions(name, options):
    assert pb.code(name, **options).spectrum().counts == {0: 1, 4: 4, 8: 54, 12: 4, 16: 1}


def test_check_names_the_inverse_variance(tmp_path):
    rows = pb.table("bch:15,5", "union", esn0_db=[f"{db - 3.010299956639812}" for db in (4, 6, 8)])
    lines = (f"{db},{float(row):.6e}" for db, row in zip((4, 6, 8), rows, strict=True))
    (path := tmp_path / "run.csv").write_text("\n".join(["SNR,union", *lines]))
    assert "inverse-variance" in pb.check(path, "bch:15,5", "union").mistakes[0]
    assert pb.check(path, "bch:15,5", "union", snr="inverse-variance")
