"""Users' numbers as exact integers and rationals, and such numbers as short text."""

import numbers
import operator
import re
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np
from gmpy2 import mpq, mpz

from precise_bounds.display import printable
from precise_bounds.errors import InputError, LimitError
from precise_bounds.limits import MAX_LENGTH

Count: TypeAlias = Any
"""An `mpz`, or an `mpq` in an ensemble's spectrum."""

_MAX_EXPONENT = 20_000  # 2**MAX_LENGTH has fewer decimal digits than this
_MAX_CHARACTERS = 1_000_000
_FRACTION = re.compile(r"([+-]?[0-9]++) *+/ *+([0-9]++)")
_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*+)(?:\.([0-9]*+))?(?:[eE]([+-]?[0-9]++))?")


def brief(value: object) -> str:
    """A number or a user's text, cut to fit in a message.

    >>> brief(10**50)
    '100000000000…000000000000 (51 characters)'
    """
    text = str(mpz(value)) if type(value) is int else str(value)
    if len(text) > 48:
        text = f"{text[:12]}…{text[-12:]} ({len(text)} characters)"
    return printable(text)


def whole_number(value: Any, what: str) -> int:
    """`value` as an int, if it is of an integer type."""
    if isinstance(value, bool) or not hasattr(value, "__index__") or np.ndim(value):
        raise InputError(f"{what} must be a whole number, not '{brief(value)}'")
    return operator.index(value)


def check_length(n: int) -> None:
    """Refuse a length that no code has, or that is past the limit."""
    if n > MAX_LENGTH:
        raise LimitError(f"the length {brief(n)} is past the limit of {MAX_LENGTH:,}")
    if n < 1:
        raise InputError(f"the length n must be at least 1, not {brief(n)}")


def check_size(n: int, k: int) -> None:
    """Refuse a length and dimension that no code has."""
    check_length(n)
    if not 1 <= k <= n:
        raise InputError(
            f"the dimension k must lie between 1 and the length {n}, not {brief(k)} "
            "(the length comes first)"
        )


def weight_limit(value: Any) -> int | None:
    """A user's `max_weight`, checked."""
    if value is None:
        return None
    limit = whole_number(value, "--max-weight (max_weight, known_up_to)")
    if limit < 0:
        raise InputError(f"--max-weight (max_weight, known_up_to) is negative: {brief(limit)}")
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
        return _from_text(str(value).strip(), ensemble)
    if isinstance(value, float | np.floating):
        if abs(float(value)) < 2.0 ** (np.finfo(type(value)).nmant + 1):
            exact = mpq(*value.as_integer_ratio())
            if exact.denominator == 1 or exact == _from_text(str(value), ensemble=True):
                return exact
        raise InputError(
            f"the float {value} may have lost digits, and a bound needs the exact count: "
            "give an int, a Fraction or a string"
        )
    raise InputError(
        f"'{brief(value)}' is not an exact count: give an int, a Fraction or a string of digits"
    )


def _from_text(text: str, ensemble: bool) -> Count:
    if len(text) > _MAX_CHARACTERS:
        raise LimitError(f"the count {brief(text)} is longer than any code's")
    if fraction := _FRACTION.fullmatch(text):
        if not mpz(fraction[2]):
            raise InputError(f"the count {brief(text)} divides by zero")
        return mpq(mpz(fraction[1]), mpz(fraction[2]))
    decimal = _DECIMAL.fullmatch(text)
    if not decimal:
        raise InputError(f"'{brief(text)}' is not a count: write it as 759, 7/2 or 3.5")
    sign, whole, places, exponent = decimal.groups("")
    if abs(mpz(exponent or 0)) > _MAX_EXPONENT:
        raise LimitError(f"the count {brief(text)} is out of range for any code")
    scale = int(mpz(exponent or 0)) - len(places)
    count = mpz(sign + whole + places) * mpq(10) ** scale
    if exponent and not ensemble and count and (scale > 0 or count >= 2**53):
        raise InputError(
            f"the count {brief(text)} was printed as a float and may have lost digits: "
            "write every digit out (in a spreadsheet, format the column as text)"
        )
    return count


def exact_sum(counts: Iterable[Count]) -> Count:
    """The sum as an `mpq`, with few greatest common divisors of large numbers."""
    numerators: defaultdict[Count, Count] = defaultdict(mpz)
    for count in counts:
        numerators[count.denominator] += count.numerator
    terms = [mpq(numerator, denominator) for denominator, numerator in numerators.items()]
    while len(terms) > 1:
        terms = [sum(terms[i : i + 2]) for i in range(0, len(terms), 2)]
    return terms[0] if terms else mpq(0)
