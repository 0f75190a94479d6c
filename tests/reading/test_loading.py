import pickle
import subprocess
import sys

import galois
import komm
import numpy as np
import pytest
import scipy.sparse
import sympy

from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.errors import InputError, LimitError
from precise_bounds.reading.loading import code

HAMMING = Spectrum(7, 4, {3: 7, 4: 7, 7: 1})
CHECKS = np.array([[1, 0, 1, 0, 1, 0, 1], [0, 1, 1, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1, 1]])
x, y = sympy.symbols("x y")


@pytest.mark.parametrize(
    "form",
    [
        np.ndarray.tolist,
        lambda matrix: matrix.astype(bool),
        lambda matrix: matrix.astype(float),
        scipy.sparse.csr_matrix,
        scipy.sparse.dok_array,
        sympy.Matrix,
        sympy.ImmutableMatrix,
        galois.GF2,
    ],
)
def test_matrices_of_any_library(form):
    assert code(form(CHECKS), matrix="check").spectrum() == HAMMING


def test_a_matrix_s_role_is_never_guessed():
    with pytest.raises(InputError, match=r"generator matrix \(k = 3\) or a check matrix \(k = 4\)"):
        code(CHECKS)
    assert code(CHECKS, k=4).spectrum() == HAMMING
    assert code(CHECKS, k=3).spectrum()[4] == 7
    assert code(CHECKS.T, matrix="check", n=7).spectrum() == HAMMING
    with pytest.raises(InputError, match="`matrix="):
        code([[1, 1, 0, 0], [0, 0, 1, 1]], k=2)


def test_galois_codes():
    field = galois.GF(8, compile="python-calculate")
    assert code(galois.BCH(7, 4, extension_field=field)).spectrum() == HAMMING
    with pytest.raises(InputError, match="binary"):
        code(field([[1, 0, 1]]), matrix="generator")


def test_komm_codes_keep_their_encoder():
    theirs = komm.ReedMullerCode(1, 3)
    assert np.array_equal(code(theirs).generator_matrix(), theirs.generator_matrix)
    assert code(komm.HammingCode(3)).spectrum() == HAMMING


@pytest.mark.parametrize(
    "source",
    [
        HAMMING,
        {3: 7, 4: 7, 7: 1},
        [1, 0, 0, 7, 7, 0, 0, 1],
        np.array([1, 0, 0, 7, 7, 0, 0, 1]),
        ((1 + x) ** 7 + 7 * (1 - x) * (1 - x**2) ** 3) / 8,
        sympy.Poly(HAMMING.to_sympy(), x),
        HAMMING.to_sympy(x, y),
    ],
)
def test_spectra_in_any_form(source):
    assert code(source).spectrum() == HAMMING


def test_sympy_round_trips():
    simplex, average = code("simplex:7,3").spectrum(), code("random:6,3").spectrum()
    assert (
        code(simplex.to_sympy(x, y)).spectrum()
        == code(simplex.to_sympy(y, x)).spectrum()
        == simplex
    )
    assert code(average.to_sympy(), n=6).spectrum() == average
    assert HAMMING.truncated(4).to_sympy() == 1 + 7 * x**3 + 7 * x**4 + sympy.O(x**5)
    for variables in ((x,), (x, y), (y, x)):
        partial = HAMMING.truncated(4).to_sympy(*variables)
        assert code(partial, n=7, k=4).spectrum() == HAMMING.truncated(4)


def test_max_weight_is_remembered():
    found = code("bch:31,16", max_weight=8)
    assert found.spectrum(iowe=True).known_up_to == 8
    for same in (found, code(found), pickle.loads(pickle.dumps(found))):
        assert same.spectrum() == Spectrum(31, 16, {7: 155, 8: 465}, known_up_to=8)
        assert same.spectrum(max_weight=7)[7] == 155


@pytest.mark.parametrize("name", ["ebch:16,7", "rm:1,3", "qr:17,9", "tbcc:8,7,5", "ldpc:12,3,4"])
def test_codes_pickle(name):
    assert pickle.loads(pickle.dumps(code(name))).spectrum() == code(name).spectrum()


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (None, {}, "not a code"),
        (komm.ConvolutionalCode([[7, 5]]), {}, "not a code"),
        ("no/such/file", {}, "neither a file nor"),
        ("a\0b", {}, "neither a file nor"),
        (".", {}, "folder"),
        ("hamming:7,4", {"n": 8}, "has n = 7"),
        ("hamming:7,4", {"ensemble": True}, "specific code"),
        ("hamming:7,4", {"max_weight": 2.5}, "whole number"),
        (CHECKS, {"matrix": "dual"}, "'generator', 'check' or 'parity'"),
        (CHECKS, {"matrix": "check", "k": 3}, "has k = 4"),
        (CHECKS * 2, {"matrix": "check"}, "holds 2"),
        (CHECKS.T, {"matrix": "check"}, "`n=7`.*transposed"),
        (np.vstack([CHECKS, CHECKS]), {"matrix": "generator"}, "rank 3"),
        ([[1, 0], [1]], {"matrix": "check"}, "same length"),
        (np.zeros((0, 3)), {"matrix": "check"}, "empty"),
        (np.zeros((2, 2, 2)), {"matrix": "check"}, "two dimensions"),
        (1 + 3.0 * x**2, {}, "Float"),
        (sympy.sin(x), {}, "polynomial"),
        (1 + x * y, {}, "exponents sum"),
        ({4: 7}, {}, r"`n=.*probably 7"),
        ({3: 7}, {"n": 7}, "`k="),
        ({3: 1}, {"max_weight": 3}, "`n=` and `k="),
        ([1, 0, 0, 1, 0, 0], {}, "`k="),
    ],
)
def test_bad_input_is_told_the_fix(source, options, message):
    with pytest.raises(InputError, match=message):
        code(source, **options)


@pytest.mark.parametrize(
    "source",
    [x**99999999999 + 1, scipy.sparse.coo_array((10**9, 10**9)), {10**12: 1}],
    ids=range(3),
)
def test_small_objects_that_ask_for_much_are_refused(source):
    with pytest.raises(LimitError):
        code(source)


@pytest.mark.parametrize(
    ("source", "message"), [("random:7,4", "no one matrix"), (HAMMING, "only a spectrum")]
)
def test_only_specific_codes_have_matrices(source, message):
    for method in (code(source).generator_matrix, code(source).check_matrix):
        with pytest.raises(InputError, match=message):
            method()


@pytest.mark.parametrize("source", ["ldpc:12,3,4", HAMMING])
def test_input_weights_need_an_encoder(source):
    with pytest.raises(InputError, match="input-output enumerator"):
        code(source).spectrum(iowe=True)


def test_no_heavy_library_is_imported():
    script = (
        "import sys; from precise_bounds import code; code('golay:24,12').spectrum();"
        "sys.exit(', '.join({'sympy', 'scipy', 'komm', 'galois'} & set(sys.modules)) or 0)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
