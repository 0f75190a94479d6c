"""Ticks for an axis that is linear in h and reads as 10^h, far beyond the range of floats."""

import math
from dataclasses import dataclass
from decimal import Decimal

_MOST_DECADES_LABELLED = 10
_MOST_STEPS = 10
_LONGEST_EXPONENT = 9  # digits


@dataclass(frozen=True)
class Ticks:
    """Heights with their mathtext labels, and the heights of unlabelled ticks."""

    major: dict[float, str]
    minor: list[float]


def power_ticks(bottom: float, top: float) -> Ticks:
    """The ticks between the heights `bottom` < `top`.

    >>> list(power_ticks(-2.1, 0).major.values())
    ['$10^{-2}$', '$10^{-1}$', '$10^{0}$']
    """
    span, first = top - bottom, math.floor(bottom)
    if span > _MOST_DECADES_LABELLED:
        exponents = _round_numbers(bottom, top)
        return Ticks({float(e): f"$10^{{{_exponent(e)}}}$" for e in exponents}, [])
    decades = range(first, math.floor(top) + 1)
    marks = {e + math.log10(m): (Decimal(m), e) for e in decades for m in range(1, 10)}
    marks = {height: mark for height, mark in marks.items() if bottom <= height <= top}
    if span >= 2:
        major = {height: f"$10^{{{e}}}$" for height, (m, e) in marks.items() if m == 1}
    elif span >= 0.8:
        major = {height: _product(m, e) for height, (m, e) in marks.items() if m in (1, 2, 5)}
    else:
        values = _round_numbers(10 ** (bottom - first), 10 ** (top - first))
        return Ticks({first + math.log10(value): _product(value, first) for value in values}, [])
    return Ticks(major, [height for height in marks if height not in major])


def _round_numbers(low: float, high: float) -> list[Decimal]:
    """The multiples between `low` and `high` of a step of 1, 2 or 5 times a power of ten."""
    power = math.floor(math.log10((high - low) / _MOST_STEPS))
    digit = next(
        d for d in (1, 2, 5, 10) if d == 10 or d * 10.0**power >= (high - low) / _MOST_STEPS
    )
    step = digit * 10.0**power
    multiples = range(math.ceil(low / step), math.floor(high / step) + 1)
    return [Decimal(f"{multiple * digit}e{power}") for multiple in multiples]


def _exponent(exponent: Decimal) -> str:
    if exponent == 0 or exponent.adjusted() < _LONGEST_EXPONENT:
        return str(int(exponent))
    return _product(exponent, 0).strip("$")


def _product(value: Decimal, exponent: int) -> str:
    """value × 10^exponent, with one digit before the point."""
    digits = f"{value:e}".partition("e")[0]
    digits = digits.rstrip("0").removesuffix(".") if "." in digits else digits
    power = f"10^{{{exponent + value.adjusted()}}}"
    return f"${power}$" if digits == "1" else rf"${digits}{{\times}}{power}$"
