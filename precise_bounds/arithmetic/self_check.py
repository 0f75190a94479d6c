"""What the engine trusts of mpmath, tried against exact fractions before its first result."""

import operator
from collections.abc import Iterator
from functools import cache

import gmpy2
import mpmath

from precise_bounds.arithmetic.interval import Interval, Rational, Raw
from precise_bounds.errors import InputError

_PRECISIONS = (9, 150)  # within a machine word, and beyond any that a float could stand in for
_OPERATIONS = {
    "addition": operator.add,
    "subtraction": operator.sub,
    "multiplication": operator.mul,
    "division": operator.truediv,
}


@cache
def check_arithmetic() -> None:
    """Refuse a library that rounds wrongly. A process passes this once, in a millisecond."""
    try:
        fault = next((name for bits in _PRECISIONS for name, ok in _trials(bits) if not ok), None)
    except (ArithmeticError, TypeError, ValueError) as error:
        fault = f"arithmetic ({type(error).__name__}: {error})"
    if fault is not None:
        raise InputError(
            f"mpmath {mpmath.__version__} with gmpy2 {gmpy2.version()} fails a check of its "
            f"{fault} against exact fractions, so nothing can be proven with it: reinstall both "
            "with pip install --force-reinstall mpmath gmpy2"
        )


def _trials(bits: int) -> Iterator[tuple[str, bool]]:
    """Every primitive in both directions, on both signs, and on operands far apart in size."""
    points = []
    for top, bottom, exponent in ((5, 7, 0), (-9, 11, -2), (11, 13, -3 * bits - 100)):
        mantissa, shift = (top << 2 * bits) // bottom | 1, exponent - 2 * bits
        truth = mantissa * gmpy2.mpq(2) ** shift
        rounded = Interval.from_scaled(mantissa, mantissa, shift, bits)
        yield "conversion", _is_rounded(rounded, truth)
        longer = Interval.from_scaled(mantissa, mantissa, shift, 2 * bits)
        yield "rounding", _is_rounded(longer.at(bits), truth)
        yield "scaling", _is_rounded(-rounded.shifted(3), -8 * truth)
        points.append((rounded.upper_end(), _value(rounded.high)))
    for x, first in points:
        root = abs(x).sqrt()
        low, high = _value(root.low), _value(root.high)
        yield "square root", low * low <= abs(first) <= high * high and _is_rounded(root, low)
        for y, second in points:
            yield "comparison", (x.is_below(y), x.is_above(y)) == (first < second, first > second)
            for name, operation in _OPERATIONS.items():
                yield name, _is_rounded(operation(x, y), operation(first, second))


def _value(number: Raw) -> Rational:
    sign, mantissa, exponent, bit_count = map(int, number)
    if bit_count != mantissa.bit_length():
        raise ValueError("a number misstates its own length")
    value: Rational = (-mantissa if sign else mantissa) * gmpy2.mpq(2) ** exponent
    return value


def _is_rounded(x: Interval, truth: Rational) -> bool:
    """Whether the ends fit the precision, hold the truth, and are at most a last place apart."""
    low, high = _value(x.low), _value(x.high)
    fits = max(x.low[3], x.high[3]) <= x.precision
    return fits and low <= truth <= high and (high - low) * 2 ** (x.precision - 1) <= abs(truth)
