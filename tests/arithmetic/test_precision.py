from fractions import Fraction

import pytest

from precise_bounds import LimitError
from precise_bounds.arithmetic.interval import Interval
from precise_bounds.arithmetic.precision import settled
from precise_bounds.arithmetic.printing import bits_for, round_down, round_up
from tests.intervals import contains, ends


@pytest.mark.parametrize("lost", [0, 13, 14, 15, 16, 17, 18, 300])
def test_precision_rises_until_cancellation_is_covered(lost):
    small = Fraction(1, 3 * 2**lost)
    result = settled(lambda bits: Interval.of(1 + small, bits) - 1, 20)
    low, high = ends(result)
    assert contains(result, small) and (high - low) / low < Fraction(1, 2 * 10**20)


def test_an_undecided_step_is_retried():
    small = Fraction(1, 3 * 2**200)
    assert contains(settled(lambda bits: 1 / (Interval.of(1 + small, bits) - 1), 5), 1 / small)


def test_a_near_tie_is_decided():
    value = 4 - Fraction(1, 3 * 2**100)
    assert (
        round_up(settled(lambda bits: Interval.of(value, bits) * 3 / 3, 5, True), 5) == "4.0000e0"
    )


def test_an_exact_tie_stops_on_the_safe_side():
    tried = []

    def four(bits):
        tried.append(bits)
        return Interval.of(Fraction(4, 3), bits) * 3

    assert round_up(settled(four, 5, upward=True), 5) == "4.0001e0"
    assert round_down(settled(four, 5, upward=False), 5) == "3.9999e0"
    assert max(tried) < bits_for(5) + 200


def test_digits_that_cannot_be_had_are_refused():
    with pytest.raises(LimitError, match="could not be proven"):
        settled(lambda bits: Interval.of(Fraction(1, 3), bits) * 3 - 1, 5)
