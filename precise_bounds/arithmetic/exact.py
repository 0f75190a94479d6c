"""Users' numbers, real or counts, taken at their exact value."""

import numbers
import operator
import re
import reprlib
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import inf
from typing import Any, TypeAlias

import mpmath
import numpy as np
from gmpy2 import mpq, mpz, remove

from precise_bounds.arithmetic.interval import Interval, Rational
from precise_bounds.arithmetic.printing import round_down
from precise_bounds.display import brief
from precise_bounds.errors import InputError, LimitError

Real = Any  # an int, a decimal string, a Fraction, a Decimal, an mpf or a (NumPy) float
Count: TypeAlias = Any  # an mpz, or an mpq in an ensemble's spectrum

_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*+)(?:\.([0-9]*+))?(?:[eE]([+-]?[0-9]++))?")
_FRACTION = re.compile(r"([+-]?[0-9]++) *+/ *+([0-9]++)")
_MAX_CHARACTERS = 50_000
_MAX_COUNT_CHARACTERS = 1_000_000
_MAX_COUNT_EXPONENT = 20_000  # 2**MAX_LENGTH has fewer decimal digits than this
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
        # A power multiplies the error by its exponent, and 4 bits pay for its own roundings.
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
        sign, digits = "-" if self.ratio < 0 else "", str(mantissa)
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
        return _real_from_text(str(value), name)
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


def _scaled(mantissa: Rational, base: int, exponent: int, name: str) -> Exact:
    if not mantissa:
        return Exact(mpq(0))
    if abs(exponent) > _MAX_EXPONENT:
        raise LimitError(f"{name} has an exponent of over 40 digits: check it")
    if abs(exponent) > _MAX_EXPANDED + mantissa.numerator.bit_length():
        return Exact(mpq(mantissa), base, exponent)
    return Exact(mantissa * mpq(base) ** exponent)


def _parsed(text: str) -> tuple[Rational, int, bool] | None:
    """A decimal or p/q as ratio × 10^exponent, and whether it has an exponent written."""
    plain = text.strip().replace("\N{MINUS SIGN}", "-")
    if (fraction := _FRACTION.fullmatch(plain)) and mpz(fraction[2]):
        return mpq(mpz(fraction[1].lstrip("+")), mpz(fraction[2])), 0, False
    if not (decimal := _DECIMAL.fullmatch(plain)):
        return None
    sign, whole, places, exponent = decimal.groups("")
    scale = int(mpz(exponent.lstrip("+") or "0")) - len(places)
    return mpz(sign.strip("+") + whole + places), scale, bool(exponent)


def _real_from_text(text: str, name: str) -> Exact:
    if len(text) > _MAX_CHARACTERS:
        raise LimitError(f"{name} has over {_MAX_CHARACTERS:,} characters: give fewer digits")
    if (parts := _parsed(text)) is None:
        raise InputError(
            f"{name} must be a number, not {reprlib.repr(text)}: write it like 2.5, -3 or 1e-25"
        )
    return _scaled(parts[0], 10, parts[1], name)


def _count_from_text(text: str, ensemble: bool) -> Count:
    if len(text) > _MAX_COUNT_CHARACTERS:
        raise LimitError(f"the count {brief(text)} is longer than any code's")
    if (parts := _parsed(text)) is None:
        if _FRACTION.fullmatch(text):
            raise InputError(f"the count {brief(text)} divides by zero")
        raise InputError(f"'{brief(text)}' is not a count: write it as 759, 7/2 or 3.5")
    ratio, scale, has_exponent = parts
    if abs(scale) > _MAX_COUNT_EXPONENT + len(text):
        raise LimitError(f"the count {brief(text)} is out of range for any code")
    count = ratio * mpq(10) ** scale
    if has_exponent and not ensemble and count and (scale > 0 or count >= 2**53):
        raise InputError(
            f"the count {brief(text)} was printed as a float and may have lost digits: "
            "write every digit out (in a spreadsheet, format the column as text)"
        )
    return count


def whole_number(value: Any, name: str, least: float = -inf, most: float = inf) -> int:
    """Read an argument of an integer type, which may have to lie in a range."""
    if isinstance(value, bool) or not hasattr(value, "__index__") or np.ndim(value):
        raise InputError(f"{name} must be a whole number, not '{brief(value)}'")
    number = operator.index(value)
    if not least <= number <= most:
        error = LimitError if number > most else InputError
        raise error(f"{name} must be from {least:,} to {most:,}, not {brief(number)}")
    return number


def weight_limit(value: Any, name: str = "`max_weight=`") -> int | None:
    """A user's `max_weight`, checked."""
    if value is None:
        return None
    limit = whole_number(value, name)
    if limit < 0:
        raise InputError(f"{name} is negative: {brief(limit)}")
    return limit


def exact_count(value: Any, *, ensemble: bool) -> Count:
    """The exact value of a count, as an `mpq`. A number that may have lost digits is refused.

    >>> exact_count("7/2", ensemble=True), exact_count(759.0, ensemble=False)
    (mpq(7,2), mpq(759,1))
    """
    if isinstance(value, mpz | mpq | int) and not isinstance(value, bool):
        return mpq(value)
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return mpq(int(value.numerator), int(value.denominator))
    if isinstance(value, str | Decimal):
        return _count_from_text(str(value).strip(), ensemble)
    if isinstance(value, float | np.floating):
        if abs(float(value)) < 2.0 ** (np.finfo(type(value)).nmant + 1):
            exact = mpq(*value.as_integer_ratio())
            if exact.denominator == 1 or exact == _count_from_text(str(value), ensemble=True):
                return exact
        raise InputError(
            f"the float {value} may have lost digits, and a bound needs the exact count: "
            "give an int, a Fraction or a string"
        )
    raise InputError(
        f"'{brief(value)}' is not an exact count: give an int, a Fraction or a string of digits"
    )


def exact_sum(counts: Iterable[Count]) -> Count:
    """The sum as an `mpq`, with few greatest common divisors of large numbers."""
    numerators: defaultdict[Count, Count] = defaultdict(mpz)
    for count in counts:
        numerators[count.denominator] += count.numerator
    terms = [mpq(numerator, denominator) for denominator, numerator in numerators.items()]
    while len(terms) > 1:
        terms = [sum(terms[i : i + 2]) for i in range(0, len(terms), 2)]
    return terms[0] if terms else mpq(0)


def checked_probability(value: Real, name: str) -> Exact:
    number = exact(value, name)
    if number.compare(0) <= 0 or number.compare(1) >= 0:
        raise InputError(
            f"{name} is a probability: give a value between 0 and 1, such as 1e-15, "
            f"not {number.brief()}"
        )
    return number
