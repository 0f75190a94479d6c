import random
from fractions import Fraction

import pytest
from flint import arb, ctx, fmpq

from precise_bounds.arithmetic import elementary
from precise_bounds.arithmetic.interval import Interval, UndecidedError, hull
from tests.intervals import dyadic, meets

CASES = {
    "exp": lambda rng, bits: rng.choice([1, -1]) * dyadic(rng, bits, -60, rng.choice([4, 80])),
    "log": lambda rng, bits: dyadic(rng, bits, -rng.choice([2, 900]), rng.choice([2, 900])),
    "atan": lambda rng, bits: dyadic(rng, bits, -40, 40),
    "tan": lambda rng, bits: dyadic(rng, bits, -rng.choice([2, 40]), 0),
}


def ball(name, x, bits):
    with ctx.workprec(bits + 300):
        return getattr(arb(fmpq(x.numerator, x.denominator)), name)()


@pytest.mark.parametrize("guard", [10, 0])
@pytest.mark.parametrize("name", CASES)
def test_functions_contain_the_truth_and_are_narrow(name, guard, monkeypatch):
    monkeypatch.setattr(elementary, "_GUARD_BITS", guard)
    rng = random.Random(name)
    for _ in range(300):
        bits = rng.choice([rng.randint(6, 16), 53, rng.randint(6, 400)])
        x = CASES[name](rng, bits)
        result = getattr(elementary, name)(Interval.of(x, bits))
        assert meets(result, ball(name, x, bits)), (x, bits)
        assert not guard or result.accuracy >= bits - 4, (x, bits)


@pytest.mark.parametrize("name", ["exp", "log", "atan"])
def test_wide_arguments(name):
    low, high = Fraction(1, 1000), Fraction(1000)
    result = getattr(elementary, name)(hull([Interval.of(low, 40), Interval.of(high, 40)]))
    assert meets(result, ball(name, low, 40)) and meets(result, ball(name, high, 40))


@pytest.mark.parametrize("bits", [2, 53, 117, 118, 3000])
def test_constants(bits):
    with ctx.workprec(bits + 200):
        truths = [arb.pi(), (2 * arb.pi()).sqrt(), arb(2).log(), arb(10).log()]
    constants = [elementary.pi, elementary.root_two_pi, elementary.log_two, elementary.log_ten]
    for constant, truth in zip(constants, truths, strict=True):
        assert meets(constant(bits), truth)
        assert constant(bits).accuracy >= bits - 3 and constant(bits).precision == bits


def test_the_sine_of_a_tiny_angle_is_not_the_angle():
    x = Fraction(1, 2**40)
    assert meets(elementary._sine(Interval.of(x, 20)), ball("sin", x, 20))


def test_the_logarithm_of_zero_is_undecided():
    with pytest.raises(UndecidedError):
        elementary.log(Interval.of(0, 30))
