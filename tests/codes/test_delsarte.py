"""Caps from Delsarte's linear program, against whole spectra and an independent solver."""

import random
from itertools import product
from math import comb

import gmpy2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

import precise_bounds as pb
from precise_bounds.codes.caps import Structure, bound_counts, caps, structure_of
from precise_bounds.codes.delsarte import Program, _step_seconds
from tests.codes.test_caps import assert_caps_hold, small_codes


def krawtchouk(n, j, w):
    return sum((-1) ** i * comb(w, i) * comb(n - w, j - i) for i in range(j + 1))


def program_of(code, known, dual_known):
    cut, structure = code.spectrum().truncated(known), structure_of(code._source)
    dual = code.dual().spectrum().truncated(dual_known)
    return Program(cut, dual, caps(cut, structure), structure.complemented)


@settings(max_examples=25)
@given(small_codes())
def test_the_chosen_caps_hold_wherever_either_spectrum_is_cut(code):
    whole, dual = code.spectrum(), code.dual().spectrum()
    for known, dual_known in product(range(0, code.n, 3), range(0, code.n + 1, 4)):
        cut = whole.truncated(known)
        structure = bound_counts(cut, code._source, [], dual.truncated(dual_known), 0.1)
        assert_caps_hold(whole, caps(cut, structure), known)


@given(small_codes(), st.integers(0, 10**6))
def test_arbitrary_multipliers_prove_only_true_caps(code, seed):
    """Some are near the best, where a wrong term would show, and some have a forbidden sign."""
    rng, whole = random.Random(seed), code.spectrum()
    program = program_of(code, rng.randrange(code.n // 2 + 1), rng.randrange(code.n // 2 + 1))
    for best in [{}] * 10 + program.proposals(0.1) * 3:
        size = max(map(abs, best.values()), default=0) >> rng.randrange(12) or 9
        changes = {rng.randint(0, code.n): rng.randint(-size, size) for _ in range(3)}
        y = {j: best.get(j, 0) + changes.get(j, 0) for j in best | changes}
        assert all(cap >= whole[w] for w, cap in program.proven_caps(y).items())


@pytest.mark.parametrize(
    ("name", "known", "dual_known"),
    [("bch:31,16", 5, 4), ("golay:23,12", 0, 0), ("ztcc:12,5,7", 5, 6), ("polar:32,12", 7, 4)],
)
def test_each_cap_is_the_optimum_of_the_program_written_out(name, known, dual_known):
    """HiGHS is accurate enough at these lengths. It is told of no symmetry but A_w = A_{n−w}."""
    code = pb.code(name)
    n, program = code.n, program_of(code, known, dual_known)
    sizes = np.array([comb(n, w) ** 0.5 for w in range(n + 1)])
    matrix = np.array([[krawtchouk(n, j, w) for w in range(n + 1)] for j in range(n + 1)])
    matrix = matrix * sizes / sizes[:, None] / 2**code.k
    equal = [
        *matrix[: dual_known + 1],
        *(np.eye(n + 1) - np.eye(n + 1)[::-1]) * program.complemented,
    ]
    sums = [int(program.dual[j]) / sizes[j] for j in range(dual_known + 1)] + [0] * (n + 1)
    limits = [(int(program.spectrum[w]),) * 2 for w in range(known + 1)]
    limits += [(0, int(program.caps.get(w, 0))) for w in range(known + 1, n + 1)]
    weights = [w for w in program.caps if 2 * w <= n]
    for w, y in zip(weights, program.proposals(5), strict=True):
        aim = -np.eye(n + 1)[w] * sizes[w]
        best = -linprog(aim, -matrix, [0] * (n + 1), equal, sums, limits / sizes[:, None]).fun
        assert best - 1.001 < program.proven_caps(y).get(w, program.caps[w]) < best + 0.001


def test_a_program_that_is_beyond_floats():
    """Of this code's 2^99 words, about 4e7 have weight 12."""
    code = pb.code("ebch:128,99")
    program = program_of(code, 10, 30)
    cap = program.proven_caps(program.proposals(0.1)[0])[12]
    assert code.spectrum()[12] <= cap < 1.2e8 < program.square_caps()[12]


def test_the_squares_come_close_at_the_middle_weights():
    whole = pb.code("ebch:128,64").spectrum()  # its dual has the same spectrum
    cut = whole.truncated(22)
    limits = Program(cut, cut, caps(cut, Structure()), False).square_caps()
    assert_caps_hold(whole, limits, 22)
    assert all(limits[w] < 10 * whole[w] for w in range(30, 100, 2))


def test_the_worked_cap_of_the_ccsds_code():
    cut = pb.Spectrum(128, 64, {14: 16, 16: 492, 18: 5424}, known_up_to=19)
    dual = pb.Spectrum(128, 64, {8: 64, 14: 832, 16: 1196}, known_up_to=17)
    structure = bound_counts(cut, pb.code("ccsds:128,64")._source, [], dual, 0.1)
    assert f"{float(caps(cut, structure)[20]):.1e}" == "6.6e+07"


def test_the_budget_decides_only_how_many_weights_are_reached():
    program = program_of(pb.code("bch:63,39"), 9, 10)
    budget = 120 * _step_seconds(63, 32 * 22)
    few, all_of_them = program.proposals(budget), program.proposals(5)
    assert program.proposals(0) == [] and 0 < len(few) < len(all_of_them) == 22
    with gmpy2.context(precision=5, round=gmpy2.RoundUp):
        assert program.proposals(budget) == few == all_of_them[: len(few)]
