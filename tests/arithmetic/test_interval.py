import operator
from fractions import Fraction

import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

from precise_bounds.arithmetic.interval import (
    Interval,
    UndecidedError,
    floor_shift,
    hull,
    maximum,
    minimum,
)
from precise_bounds.arithmetic.sums import dominant_sum, rational_magnitude
from tests.intervals import contains, ends, fractions, intervals

OPERATIONS = {
    operator.add: operator.add,
    operator.sub: operator.sub,
    operator.mul: operator.mul,
    operator.truediv: operator.truediv,
    minimum: min,
    maximum: max,
}


def fits(x):
    return max(x.low[3], x.high[3]) <= x.precision


@pytest.mark.parametrize("operation", OPERATIONS, ids=lambda f: f.__name__)
@settings(max_examples=150)
@given(x=intervals(), y=intervals(), positive=st.booleans())
def test_operations_contain_the_range_and_round_once(operation, x, y, positive):
    if positive:
        x, y = abs(x), abs(y)
    assume(operation is not operator.truediv or not contains(y, 0))
    result = operation(x, y)
    values = [OPERATIONS[operation](a, b) for a in ends(x) for b in ends(y)]
    low, high = ends(result)
    unit = Fraction(2) ** (1 - result.precision)
    assert 0 <= min(values) - low <= abs(min(values)) * unit
    assert 0 <= high - max(values) <= abs(max(values)) * unit
    assert fits(result)


@given(fractions, st.integers(2, 80))
def test_exact_numbers_are_enclosed_narrowly(value, bits):
    x = Interval.of(value, bits)
    assert contains(x, value)
    assert bits < 6 or x.accuracy >= bits - 5


@given(intervals(), fractions)
def test_exact_operands_on_either_side(x, value):
    for end in ends(x):
        assert contains(value - x, value - end)
        assert contains(x * value, end * value)
        assert contains(x, 0) or contains(value / x, value / end)


@settings(max_examples=200)
@given(intervals(), st.integers(-5, 9))
def test_powers(x, exponent):
    assume(exponent >= 0 or not contains(x, 0))
    points = [*ends(x), *[0] * contains(x, 0)]
    assert all(contains(x**exponent, Fraction(point) ** exponent) for point in points)


@given(intervals())
def test_square_root(x):
    low, high = ends(abs(x))
    root_low, root_high = ends(abs(x).sqrt())
    assert root_low**2 <= low <= root_low**2 * (1 + Fraction(8, 2**x.precision))
    assert high <= root_high**2 <= high * (1 + Fraction(8, 2**x.precision))


@given(intervals(), st.integers(-500, 500), st.integers(2, 70))
def test_conversions_round_outward(x, exponent, bits):
    low, high = ends(x)
    first, last = (int(end) * Fraction(2) ** exponent for end in x.scaled(exponent))
    assert 0 <= low - first < Fraction(2) ** exponent
    assert 0 <= last - high < Fraction(2) ** exponent
    assert contains(x.at(bits), low) and contains(x.at(bits), high) and fits(x.at(bits))


@settings(max_examples=200)
@given(intervals(), intervals(), st.integers(-900, 900), st.booleans())
def test_scaled_products_round_outward(x, y, exponent, positive):
    if positive:
        x, y = abs(x), abs(y)
    products = [a * b / Fraction(2) ** exponent for a in ends(x) for b in ends(y)]
    low, high = map(int, x.scaled_product(y, exponent))
    assert low <= min(products) and max(products) <= high
    assert not positive or (min(products) < low + 1 and high - 1 < max(products))


@given(intervals())
def test_magnitude_and_accuracy_are_proven_limits(x):
    low, high = ends(x)
    assume(low or high)
    size = max(-low, high)
    assert size < Fraction(2) ** x.magnitude <= 2 * size
    if low != high and not contains(x, 0):
        assert (high - low) / min(abs(low), abs(high)) < Fraction(2) ** -x.accuracy


def test_an_undecided_comparison_is_never_true():
    x, y = (hull([Interval.of(a, 8), Interval.of(b, 8)]) for a, b in ((1, 3), (2, 4)))
    for first, second in ((x, y), (y, x)):
        assert not first.is_below(second) and not first.is_at_most(second)
        assert not first.is_above(second) and not first.is_at_least(second)
    assert x.is_at_most(3) and not x.is_below(3) and x.is_at_least(1) and not x.is_above(1)
    with pytest.raises(TypeError):
        bool(x)
    with pytest.raises(TypeError):
        max(x, y)
    with pytest.raises(UndecidedError):
        x / (x - y)


def test_shifts_of_any_length():
    assert (floor_shift(5, -(10**30)), floor_shift(-5, -(10**30))) == (0, -1)
    assert floor_shift(0, 10**30) == 0
    assert Interval.of(3, 9).scaled_product(Interval.of(5, 9), 10**30) == (0, 1)


@given(st.lists(st.integers(-200, 0), min_size=1, max_size=30), st.integers(2, 60))
@example([0] + [-26] * 29, 20)  # no term counts alone, but together they do
def test_negligible_terms_are_bounded_and_not_dropped(exponents, bits):
    asked = []

    def term(index, needed):
        asked.append(index)
        return Interval.of(Fraction(63, 64) * Fraction(2) ** exponents[index], needed + 6)

    total = dominant_sum(zip(exponents, range(30), strict=False), term, bits)
    assert contains(total, sum(Fraction(63, 64) * Fraction(2) ** e for e in exponents))
    assert total.accuracy >= bits - 4
    assert all(exponents[index] > max(exponents) - bits - 12 for index in asked)


@given(fractions)
def test_rational_magnitude(value):
    assert abs(value) < Fraction(2) ** rational_magnitude(value)
