"""Inputs that could mean another code: what was chosen is said, and a sign is warned of."""

from math import comb
from pathlib import Path

import galois
import numpy as np
import pytest

import precise_bounds as pb
from precise_bounds.results.events import EventsReport
from tests.helpers import doubted

pytestmark = pytest.mark.filterwarnings("error::precise_bounds.errors.ReadingWarning")
CASES = Path(__file__).parents[1] / "cases"
HAMMING = pb.Spectrum(7, 4, {3: 7, 4: 7, 7: 1})
EVEN = {d: comb(64, d) for d in range(0, 65, 2)}


def test_an_alist_whose_name_says_generator():
    path = CASES / "n7_k4_gen_matrix.alist"
    found = doubted(pb.code, path, match='`matrix="generator"`')
    assert found.k == 3 and found.spectrum().reading.startswith("read as a check matrix; doubt")
    for options in ({"k": 4}, {"matrix": "generator"}):
        spectrum = pb.code(path, **options).spectrum()
        assert (spectrum, spectrum.reading) == (HAMMING, "read as a generator matrix")
    assert pb.code(path, k=3).k == pb.code(path, matrix="check").k == 3


@pytest.mark.parametrize(
    ("name", "title"), [("N7_K4.alist", ""), ("a_G.alist", ""), ("a", "# generator matrix\n")]
)
def test_other_signs_of_a_generator(load, name, title):
    text = (CASES / "n7_k4_gen_matrix.alist").read_text()
    doubted(load, title + text, name, match="suggests a generator")
    assert load("# generator polynomial 0xb\n" + text, "5G_general_N7_K3.alist").k == 3


def test_gnu_radios_generator(shared):
    path = shared / "data/matrices/gnuradio_n_0100_k_0058_gen_matrix.alist"
    doubted(pb.code, path, match=r"generator matrix \(k = 58\)")
    assert pb.code(path, k=58, max_weight=5).spectrum()[5] == 60


def test_more_rows_than_columns():
    found = doubted(pb.code, CASES / "transposed.alist", match="`n=15`")
    assert (found.n, found.k) == (6, 1) == (6, pb.code(CASES / "transposed.alist", n=6).k)
    found = pb.code(CASES / "transposed.alist", n=15)
    assert (found.n, found.k, found.reading) == (15, 10, "read as a transposed check matrix")


def test_a_title_tells_the_role(load):
    found = pb.code(CASES / "magma-generator.txt")
    assert (found.n, found.k, found.reading) == (3, 2, "read as a generator matrix")
    assert load("Parity-check matrix\n1 1 0\n0 1 1").k == 1
    with pytest.raises(pb.InputError, match="say which"):
        load("Generator matrix of the dual\n1 1 0\n0 1 1")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("G = [1 1 0; 0 1 1]", {"matrix": "check"}, "dual code"),
        ("% protograph\n1 1 0\n0 1 1", {"matrix": "check"}, "protograph"),
        ("3 2\n2 2\n0\n0 1\n1", {}, "counts rows from 0"),
        ("H =\nColumns 1 through 3\n1 1 0\n0 1 1", {}, "cut short"),
        ("Dual code\n0 1\n4 7", {"n": 7}, "'Dual'"),
        ("d, log10(A)\n8 3", {"n": 24, "k": 12, "max_weight": 8}, "'log'"),
        ("Error events\n5 1\n6 2", {"n": 204, "k": 100, "max_weight": 6}, "ztcc:"),
        ("x^5 + 2x^6 + 4x^7 + O(x^8)", {"n": 204, "k": 100}, "ztcc:"),
        ("1 + x^4 + x^6 + x^7 + x^8", {"n": 15, "k": 7, "max_weight": 8}, "cyclic:15,0x1d1"),
        ("[1, 2, 4, 8]", {"n": 204, "k": 100, "max_weight": 3}, "give each count its weight"),
        ("8 620\n12 13888", {"n": 32, "k": 16, "max_weight": 16}, "`max_weight=12`"),
    ],
)
def test_a_sign_of_another_reading_is_warned_of(load, text, options, message):
    doubted(load, text, **options, match=message)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Self-dual code\n0 1\n2 1", {}),
        ("Dual code\n0 1\n4 7", {"n": 7, "k": 3}),
        ("0 1\n5 1\n6 2\n7 4", {"n": 204, "k": 100, "max_weight": 7}),
        ("8 620\n12 13888", {"n": 32, "k": 16, "max_weight": 15}),
        ("8 620\n12 13888\n16 0", {"n": 64, "k": 32, "max_weight": 16}),
        ("# binary BCH code over GF(2^3)\nH = [1 1 0; 0 1 1]", {}),
    ],
)
def test_no_sign_and_no_warning(load, text, options):
    assert load(text, **options).spectrum()[0] == 1


def test_error_events():
    path = CASES / "conv-events.txt"
    for options in ({}, {"max_weight": 16}):
        with pytest.raises(pb.InputError, match=r"`n=.*error events.*ztcc:"):
            pb.code(path, **options)
    found = doubted(pb.code, path, n=204, k=100, max_weight=16, match="ztcc:")
    assert found.spectrum().reading.startswith(
        "read as numbers of codewords, with none at a weight that is left out; doubt"
    )
    with pytest.raises(pb.InputError, match=r"error events.*ztcc:"):
        pb.code(CASES / "distspec-struct.txt", n=204, k=100, max_weight=3)


@pytest.mark.parametrize("format", ["text", "csv", "json", "markdown"])
def test_our_own_table_of_events_is_no_spectrum(load, format):
    report = EventsReport(pb.code("ztcc:100,5,7").error_events())
    with pytest.raises(pb.InputError, match=r"error events.*ztcc:"):
        load(pb.render(report, format), n=204, k=100, max_weight=9)


@pytest.mark.parametrize(
    ("text", "field"),
    [
        ((CASES / "ternary.mtx").read_text(), "3"),
        ((CASES / "ternary-magma.txt").read_text(), "3"),
        ("GF([[1, 0, 1],\n    [0, 1, 1]], order=2^2)", "2.2"),
        ("2 x 3 dense matrix over Finite Field of size 5\n[1 0 1]\n[0 1 1]", "5"),
        ("[ [ Z(3)^0, 0*Z(3) ] ]", "3"),
        ("G := Matrix(GF(4), [[1,0,1],[0,1,1]]);", "4"),
        ("a linear [4,2,3]1 code over GF(3)\n[ 1, 0, 3, 0 ]", "3"),
        ("3 1 64\n1 3\n1 1 1\n3\n1 5\n1 9\n1 2\n1 5 2 9 3 2", "64"),
    ],
)
def test_another_field_is_refused(load, text, field):
    with pytest.raises(pb.InputError, match=rf"over GF\({field}\), and only binary"):
        load(text, matrix="check")


def test_values_in_an_alist_and_a_field_in_an_array_are_refused(load):
    with pytest.raises(pb.InputError, match="larger field"):
        load("3 1\n1 3\n1 1 1\n3\n1 5\n1 9\n1 2\n1 5 2 9 3 2")
    row = galois.GF(3, compile="python-calculate")([1, 0, 1])
    for source in (row, [row, row]):
        with pytest.raises(pb.InputError, match="larger field"):
            pb.code(source, matrix="check")


def test_halved_weights_are_named():
    with pytest.raises(pb.InputError, match=r"sum to 2\^11.*halved"):
        pb.code(CASES / "even-weights-only.txt")


@pytest.mark.parametrize(
    "source",
    [
        CASES / "float-tail.txt",
        {d: float(count) for d, count in EVEN.items()},
        {d: f"{count:.2E}" if d > 6 else count for d, count in EVEN.items()},
        {d: count + (count > 2**53) * (-count % 4096) for d, count in EVEN.items()},
        np.array([EVEN.get(d, 0) if d != 32 else np.inf for d in range(65)], float),
    ],
    ids=range(5),
)
def test_rounded_counts_beyond_the_limit_are_not_needed(source):
    assert pb.code(source, n=64, k=63, max_weight=4).spectrum().counts == {0: 1, 2: 2016, 4: 635376}
    with pytest.raises(pb.InputError, match=r"`max_weight=(19|7)`"):
        pb.code(source, n=64, k=63, max_weight=26)
    with pytest.raises(pb.InputError, match=r"2\^62"):
        pb.code(source, n=64, k=62, max_weight=4)


def test_exact_counts_beyond_the_limit_still_expose_a_slip():
    with pytest.raises(pb.InputError, match="A_4 is mistyped"):
        pb.code(dict(pb.code("spc:70").spectrum().counts) | {4: 916896}, n=70, k=69, max_weight=4)


def test_a_spectrum_in_prose(load):
    found = pb.code(CASES / "prose-spectrum.txt", n=32, k=16, max_weight=12)
    assert found.spectrum().counts == {0: 1, 8: 620, 12: 13888}
    for text in ("weight 8: 6x0 words\nweight 12: 13888 words", "weight 8: 620\nweight 12: many"):
        with pytest.raises(pb.InputError, match="is not a weight and its count"):
            load(text, n=32, k=16, max_weight=12)
