import random
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction

import pytest
from flint import arb, ctx
from hypothesis import given, settings
from hypothesis import strategies as st

from precise_bounds.arithmetic import printing
from precise_bounds.arithmetic.exact import exact
from precise_bounds.arithmetic.interval import Interval
from precise_bounds.arithmetic.printing import (
    bits_for,
    digits_within,
    round_down,
    round_up,
    rounded_log10,
)
from tests.intervals import ends, intervals


@settings(max_examples=200)
@given(intervals(), st.integers(1, 40), st.sampled_from([0, 0, 3000, -3000]))
def test_decimals_are_correctly_rounded_outward(x, digits, shift):
    x = x.shifted(shift)
    sides = zip(ends(x), (round_down, round_up), (ROUND_FLOOR, ROUND_CEILING), strict=True)
    for end, write, mode in sides:
        expected = Context(digits, mode).divide(Decimal(end.numerator), Decimal(end.denominator))
        text = write(x, digits)
        assert Decimal(text) == expected
        assert text == "0" or len(Decimal(text).as_tuple().digits) == digits


def test_exponents_of_any_size():
    rng = random.Random(1)
    for _ in range(60):
        mantissa, exponent = rng.getrandbits(60), rng.choice([1, -1]) * 7 ** rng.randint(6, 40)
        x = Interval.from_scaled(mantissa, mantissa, exponent, 60)
        low, high = (text.partition("e") for text in (round_down(x, 12), round_up(x, 12)))
        with ctx.workprec(400):
            scaled = arb((mantissa, exponent)) / arb(10) ** int(low[2])
            assert arb(low[0]) < scaled < arb(high[0]) < arb(low[0]) + arb("1.1e-11")


def test_an_enclosed_power_of_ten_still_rounds_outward(monkeypatch):
    monkeypatch.setattr(printing, "_EXACT_POWERS", -(10**6))
    x = Interval.of(10**200, 470)  # exact, so an end on the wrong side would show
    assert Decimal(round_down(x, 3)) <= 10**200 <= Decimal(round_up(x, 3))
    for value in (10**200 - 1, 10**200 + 1):
        x = Interval.of(value, 670)
        assert Decimal(round_down(x, 3)) <= value <= Decimal(round_up(x, 3))


@pytest.mark.parametrize(
    ("value", "down", "up"),
    [("4", "4.00e0", "4.00e0"), ("9.995", "9.99e0", "1.00e1"), ("-1000.5", "-1.01e3", "-1.00e3")],
)
def test_carries_and_exact_values(value, down, up):
    x = exact(value).interval(64)
    assert (round_down(x, 3), round_up(x, 3)) == (down, up)


def test_ten_thousand_digits():
    assert round_up(Interval.of(Fraction(1, 3), 34_000), 10_000) == "3." + "3" * 9998 + "4e-1"


def test_bits_cover_the_digits():
    assert all(2 ** bits_for(digits) >= 10**digits for digits in (*range(1, 400), 10_000))


def test_logarithms_round_to_the_safe_side():
    x = exact("2e-2419642").interval(80)
    assert rounded_log10(x, 4, upward=True) == "-2419641.6989"
    assert rounded_log10(x, 4, upward=False) == "-2419641.6990"


@pytest.mark.parametrize(("error", "digits"), [("0", 9), ("9e-4", 3), ("1.1e-3", 2), ("5", 0)])
def test_digits_within(error, digits):
    assert digits_within(exact(error).interval(64), 9) == digits
