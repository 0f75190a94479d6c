"""The kernels of the three tight bounds, at so few bits that each rounding shows."""

import random
from collections import Counter
from fractions import Fraction
from math import factorial

import pytest
from flint import arb, ctx
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

from precise_bounds.arithmetic.enclosure import enclose
from precise_bounds.arithmetic.interval import Interval, hull
from precise_bounds.probability import cells
from precise_bounds.probability.bivariate import both_sums_exceed
from precise_bounds.probability.cells import normal_cells
from precise_bounds.probability.gaussian import density
from precise_bounds.probability.information import _log_polynomial, loss_moments
from precise_bounds.probability.lattice import Discount, Lattice, Window, powers
from tests.oracle import chosen
from tests.random_cases import assert_encloses

weights = st.dictionaries(st.integers(-4, 6), st.integers(1, 300), min_size=1, max_size=5)


def lattice_and_truth(weights, bits):
    lattice, _ = Lattice.normalised({x: Interval.of(w, 9) for x, w in weights.items()}, bits)
    return lattice, {x: Fraction(w, sum(weights.values())) for x, w in weights.items()}


def summed(first, second):
    masses = Counter()
    for x, p in first.items():
        for y, q in second.items():
            masses[x + y] += p * q
    return masses


def assert_holds(lattice, truth):
    points, unit = range(-60, 90), 2**lattice.bits
    gaps = [
        truth.get(x, 0) * unit - int(low)
        for x, low in zip(points, lattice.masses(points), strict=True)
    ]
    assert min(gaps) >= 0 and sum(gaps) <= lattice.missing


@given(weights, weights, st.integers(2, 14))
def test_a_sum_has_lower_limits_that_miss_no_more_than_it_says(first, second, bits):
    (x, x_truth), (y, y_truth) = (lattice_and_truth(each, bits) for each in (first, second))
    assert_holds(x, x_truth)
    assert_holds(x.times(y), summed(x_truth, y_truth))


def test_what_each_side_misses_and_what_the_floors_lose_all_count():
    whole, half = Lattice.of([256], 0, 8, 0), Lattice.of([128], 0, 8, 128)
    for product in (whole.times(half), half.times(whole)):
        assert_holds(product, {0: 1})
    eighths, truth = Lattice.of([1] * 8, 0, 3, 0), dict.fromkeys(range(8), Fraction(1, 8))
    assert_holds(eighths.times(eighths), summed(truth, truth))


@given(weights, st.integers(0, 9), st.integers(0, 30))
def test_a_power_on_a_window_is_the_part_of_the_whole_power(weights, exponent, limit):
    single, masses = lattice_and_truth({x + 4: w for x, w in weights.items()}, 20)
    truth, window = {0: 1}, Window.of([range(limit + 1)], 20)
    for _ in range(exponent):
        truth = summed(truth, masses)
    power = single.on(window).power(exponent, window)
    assert_holds(power, {x: mass for x, mass in truth.items() if x <= limit})
    assert power.missing < 2**20 // 4


@given(st.integers(0, 100), st.integers(0, 3), st.integers(1, 40), st.integers(3, 12))
def test_a_discount_falls_short_by_no_more_than_its_error(percent, doubt, count, bits):
    ends = [Interval.of(mpq(min(percent + x, 100), 100), 30) for x in (0, doubt)]
    discount = Discount(hull(ends), count, bits)
    for i in range(count):
        low = discount([0] * i + [2**bits])
        least, most = (Fraction(min(percent + x, 100), 100) ** i * 2**bits for x in (0, doubt))
        assert low <= least and most <= low + discount.error


def test_powers_of_either_sign():
    found = powers(Interval.of(2, 20), [3, -2, 0, 3])
    assert {e: x.scaled(-2) for e, x in found.items()} == {-2: (1, 1), 0: (4, 4), 3: (32, 32)}


WIDE_CELLS = [(-3, 1), (mpq(-7, 3), mpq(2, 3)), (30, 2), (-90, 20)]
NARROW_CELLS = [(mpq(-7, 3), mpq(1, 2)), (-40, mpq(1, 21)), (9, mpq(1, 7)), (0, mpq(1, 10**30))]


@pytest.mark.parametrize(("first", "step"), WIDE_CELLS + NARROW_CELLS)
def test_cells_keep_their_relative_accuracy_on_both_sides(first, step):
    found = normal_cells(Interval.of(first, 200), Interval.of(step, 200), 8, 60)
    with ctx.workprec(300):
        edges = [None, *(chosen.real(first + step * i) for i in range(8)), None]
        for cell, low, high in zip(found, edges, edges[1:], strict=False):
            assert_encloses(enclose(cell, 1), chosen.normal_between(low, high))
            assert cell.accuracy > 50


@pytest.mark.parametrize("bits", [1, 2, 5, 9])
def test_narrow_cells_hold_at_few_bits(bits):
    rng = random.Random(bits)
    for _ in range(40):
        first, edges = mpq(rng.randint(-900, 500), 100), rng.choice([1, 2, 3, 40])
        step = mpq(rng.randint(1, 100), 100 * (5 + edges // 8))
        found = normal_cells(Interval.of(first, 90), Interval.of(step, 90), edges, bits)
        with ctx.workprec(200):
            ends = [None, *(chosen.real(first + step * i) for i in range(edges)), None]
            for cell, low, high in zip(found, ends[:-1], ends[1:], strict=True):
                assert_encloses(enclose(cell, 1), chosen.normal_between(low, high))


def test_the_last_coefficient_of_a_cell_stands_for_all_the_rest():
    """With no e^{−t²/2} to speak of, the series at z = 1 is sinh 1."""
    coefficients = cells._coefficients(Interval.of(mpq(1, 10**30), 90), Interval.of(1, 90), 60)
    last, degree = enclose(coefficients[0], 1), len(coefficients) - 1
    assert 0 in last and sum(mpq(1, factorial(2 * (degree + m) + 1)) for m in range(9)) in last


def test_a_cells_polynomial_is_rounded_outward():
    """The polynomial is z itself, and exact, so only the floors of z and of the product show."""
    middle, half = Interval.of(mpq(-5, 3), 90), Interval.of(mpq(1, 7), 90)
    for bits in range(3, 12):
        found = cells._narrow_cells(middle, half, 15, [Interval.of(x, bits) for x in (1, 0)])
        for index, cell in enumerate(found):
            c = middle + half * (2 * index)
            assert enclose((c * half) ** 2 * density(c) * half * 2, 9) in enclose(cell, 9)


@pytest.mark.parametrize("x", [mpq(-1, 2), mpq(1, 100), mpq(3, 2)])
@pytest.mark.parametrize(("d", "e", "j"), [(1, 1, 0), (8, 8, 4), (2, 9, 2), (3, 20, 0), (9, 9, 8)])
def test_two_sums_against_placketts_integral(x, d, e, j):
    value = both_sums_exceed(Interval.of(x, 70), d, e, j)
    with ctx.workprec(200):
        first, second = (chosen.real(x) * arb(weight).sqrt() for weight in (d, e))
        assert_encloses(
            enclose(value, 1), chosen._both_exceed(first, second, j / arb(d * e).sqrt())
        )
    assert value.accuracy > 55


@pytest.mark.parametrize("degree", [2, 3, 10])
def test_the_polynomial_for_the_logarithm_keeps_to_its_error(degree):
    coefficients, error = _log_polynomial(degree)
    with ctx.workprec(200):
        for x in (mpq(i, 16) for i in range(1, 17)):
            value = chosen.real(sum(c * x**i for i, c in enumerate(coefficients)))
            assert abs(value / chosen.real(x).log1p() - 1) < chosen.real(error)


@pytest.mark.parametrize("mean", [mpq(1, 50), 2, 40])
def test_coarse_moments_contain_fine_ones(mean):
    fine = loss_moments(Interval.of(mean, 400), 100)
    for bits in (0, 3, 9):
        for wide, narrow in zip(loss_moments(Interval.of(mean, 400), bits), fine, strict=True):
            assert enclose(narrow, 1) in enclose(wide, 1) and narrow.accuracy > 95
