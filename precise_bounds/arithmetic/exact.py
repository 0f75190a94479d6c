"""Users' real numbers, taken at their exact value."""

import numbers
import re
import reprlib
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import inf
from typing import Any

import mpmath
from gmpy2 import mpq, mpz, remove

from precise_bounds.arithmetic.interval import Interval, Rational
from precise_bounds.arithmetic.printing import round_down
from precise_bounds.errors import InputError, LimitError

Real = Any  # an int, a decimal string, a Fraction, a Decimal, an mpf or a (NumPy) float

_DECIMAL = re.compile(r"([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?", re.ASCII)
_FRACTION = re.compile(r"([+-]?\d+)/(0*[1-9]\d*)", re.ASCII)
_MAX_CHARACTERS = 50_000
_MAX_EXPONENT = 10**40
_MAX_EXPANDED = 100_000  # a power with a larger exponent is never multiplied out


@dataclass(frozen=True)
class Exact:
    """The number ratio × base^exponent.

    The exponent is 0 unless the number is astronomically large or small, such as 1e-999999999.
    """

    ratio: Rational
    base: int = 10
    exponent: int = 0

    def interval(self, precision: int) -> Interval:
        if not self.exponent:
            return Interval.of(self.ratio, precision)
        base = Interval.of(self.base, precision + self.exponent.bit_length() + 4)
        return (base**self.exponent * self.ratio).at(precision)

    def compare(self, limit: Rational) -> int:
        """The sign of this number minus a rational of ordinary size."""
        if not self.exponent:
            difference = self.ratio - limit
        else:
            difference = self.ratio if self.exponent > 0 or limit == 0 else -limit
        return int(difference > 0) - int(difference < 0)

    def rational(self, name: str) -> Rational:
        if self.exponent:
            size = "large" if self.exponent > 0 else "close to zero"
            raise LimitError(f"{name} is far too {size}: check its exponent")
        return self.ratio

    def __str__(self) -> str:
        """Text that reads back as the same number: a decimal where one exists, or else p/q."""
        if self.exponent and self.base == 2:
            raise LimitError(f"{self.brief()} has no short exact decimal: give it as text")
        odd, twos = remove(self.ratio.denominator, 2)
        other, fives = remove(odd, 5)
        if other != 1:
            return str(self.ratio)
        places = max(twos, fives)
        mantissa = mpz(abs(self.ratio) * mpz(10) ** places)
        if not mantissa:
            return "0"
        mantissa, zeros = remove(mantissa, 10)
        sign, digits = "-" * (self.ratio < 0), str(mantissa)
        point = self.exponent + zeros - places + len(digits)
        if not -4 < point < 17:
            return f"{sign}{digits[0]}.{digits[1:]}".rstrip(".") + f"e{point - 1}"
        if point <= 0:
            return f"{sign}0.{'0' * -point}{digits}"
        return f"{sign}{digits[:point].ljust(point, '0')}.{digits[point:]}".rstrip(".")

    def brief(self) -> str:
        """Text for a message: exact if it is short."""
        text = "" if self.exponent and self.base == 2 else str(self)
        return text if 0 < len(text) <= 30 else f"about {round_down(self.interval(64), 6)}"

    def number(self) -> Decimal | Fraction:
        """This number, of ordinary size, as a standard Python one."""
        text = str(self)
        if "/" in text:
            return Fraction(int(self.ratio.numerator), int(self.ratio.denominator))
        return Decimal(text)


def exact(value: Real, name: str = "the number") -> Exact:
    """Read a real argument. `name` says in a refusal which argument it was."""
    if isinstance(value, Exact):
        return value
    if isinstance(value, str | Decimal):
        return _from_text(str(value), name)
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return Exact(mpq(int(value.numerator), int(value.denominator)))
    if isinstance(value, mpmath.mp.constant):
        raise InputError(
            f"{name} is a constant with no precision of its own: write mpf(...) round it"
        )
    if isinstance(value, numbers.Real) and not isinstance(value, bool) and _is_finite(value):
        if hasattr(value, "_mpf_"):
            sign, mantissa, exponent, _ = value._mpf_
            return _scaled(mpz(-mantissa if sign else mantissa), 2, int(exponent), name)
        if hasattr(value, "as_integer_ratio"):
            return Exact(mpq(*map(int, value.as_integer_ratio())))
    raise InputError(
        f"{name} must be a finite real number, not {reprlib.repr(value)}: "
        "give an int, a decimal string, a Fraction, a Decimal, an mpf or a float"
    )


def _is_finite(value: Real) -> bool:
    return bool(-inf < value < inf)  # math.isfinite would take 1e400 for infinite


def _from_text(text: str, name: str) -> Exact:
    if len(text) > _MAX_CHARACTERS:
        raise LimitError(f"{name} has over {_MAX_CHARACTERS:,} characters: give fewer digits")
    plain = text.strip().replace("\N{MINUS SIGN}", "-")
    if fraction := _FRACTION.fullmatch(plain):
        return Exact(mpq(mpz(fraction[1].lstrip("+")), mpz(fraction[2])))
    if not (decimal := _DECIMAL.fullmatch(plain)):
        raise InputError(
            f"{name} must be a number, not {reprlib.repr(text)}: write it like 2.5, -3 or 1e-25"
        )
    sign, whole, places, exponent = decimal.groups("")
    mantissa = mpz(sign.strip("+") + whole + places)
    return _scaled(mantissa, 10, int(mpz(exponent.lstrip("+") or "0")) - len(places), name)


def _scaled(mantissa: Rational, base: int, exponent: int, name: str) -> Exact:
    if not mantissa:
        return Exact(mpq(0))
    if abs(exponent) > _MAX_EXPONENT:
        raise LimitError(f"{name} has an exponent of over 40 digits: check it")
    if abs(exponent) > _MAX_EXPANDED + mantissa.bit_length():
        return Exact(mpq(mantissa), base, exponent)
    return Exact(mantissa * mpq(base) ** exponent)


def whole_number(value: object, name: str, least: int, most: int) -> int:
    """Read an integer argument that must lie in a range."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise InputError(f"{name} must be a whole number, not {reprlib.repr(value)}")
    if not least <= int(value) <= most:
        error = LimitError if int(value) > most else InputError
        shown = str(mpz(int(value)))
        shown = shown if len(shown) < 30 else f"a number of {len(shown)} digits"
        raise error(f"{name} must be from {least:,} to {most:,}, not {shown}")
    return int(value)
