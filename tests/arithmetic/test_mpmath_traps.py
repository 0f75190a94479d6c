"""Cases that mpmath's own interval functions, logarithm, quadrature or printing get wrong."""

from fractions import Fraction

import pytest
from flint import arb, ctx, fmpq

import precise_bounds as pb
from precise_bounds.arithmetic.elementary import atan, exp, log
from precise_bounds.arithmetic.exact import exact
from precise_bounds.arithmetic.interval import Interval, UndecidedError, hull, maximum, minimum
from precise_bounds.arithmetic.printing import round_down, round_up
from precise_bounds.probability.caps import step_constant
from tests import oracle
from tests.intervals import contains, ends, meets


@pytest.fixture(autouse=True)
def _precise_oracle():
    with ctx.workprec(400):
        yield


def test_exp_and_atan():
    assert meets(exp(Interval.of(-1690, 53)), arb(-1690).exp())
    assert meets(exp(Interval.of(Fraction(1, 2**40), 53)), arb(fmpq(1, 2**40)).exp())
    assert meets(atan(Interval.of(Fraction(6, 5), 53)), arb(fmpq(6, 5)).atan())


def test_ratios_of_gamma_functions():
    for n in (1, 2, 3, 170, 1001):
        truth = (arb(n) / 2).gamma() / (2 * arb.pi().sqrt() * (arb(n + 1) / 2).gamma())
        assert meets(step_constant(n, 53), truth)


def test_decimal_input_is_rounded_outward():
    assert contains(exact("1e-2913").interval(53), Fraction(1, 10**2913))
    assert meets(exact("1e-2913000").interval(53), arb(10) ** -2913000)


def test_log_of_an_operand_longer_than_the_precision():
    x = Interval.of(Fraction(1, 4) + Fraction(1, 10**40), 170).at(53)
    assert meets(log(x), (arb(1) / 4 + arb(10) ** -40).log())
    assert log(x).is_below(-1)


def test_a_sum_of_operands_longer_than_the_precision():
    first, second = 2**87 + 1, -(2 + Fraction(1, 2**102))
    assert contains(Interval.of(first, 53) + Interval.of(second, 53), first + second)
    assert contains(Interval.of(first, 53) + second, first + second)
    assert contains(Interval.of(first, 88) + Interval.of(second, 53), first + second)


def test_printing_rounds_outward():
    x = Interval.of(Fraction(2, 3), 53)
    assert (round_down(x, 5), round_up(x, 5)) == ("6.6666e-1", "6.6667e-1")


def test_extremes_of_overlapping_intervals():
    x, y = (hull([Interval.of(a, 53), Interval.of(b, 53)]) for a, b in ((1, 4), (2, 3)))
    assert (ends(minimum(x, y)), ends(maximum(x, y))) == ((1, 3), (2, 4))
    with pytest.raises(UndecidedError):
        1 / (x - y)


def test_the_far_normal_tail():
    q = pb.q_function(20, digits=50)
    assert oracle.overlaps(q.lower, q.upper, (20 / arb(2).sqrt()).erfc() / 2)


def test_the_incomplete_beta_function_as_a_binomial_sum():
    assert str(pb.binomial_sum("0.25", 1999, 1000, 1999, digits=2)) == "[2.0510e-127, 2.0511e-127]"
