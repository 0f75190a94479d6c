"""The public face of an interval."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import mpmath
from mpmath.libmp import from_man_exp

from precise_bounds.arithmetic import elementary
from precise_bounds.arithmetic.exact import Real, exact, whole_number
from precise_bounds.arithmetic.formatting import number
from precise_bounds.arithmetic.interval import Interval, UndecidedError
from precise_bounds.arithmetic.precision import working_bits
from precise_bounds.arithmetic.printing import round_down, round_up
from precise_bounds.arithmetic.self_check import check_arithmetic
from precise_bounds.errors import InputError, LimitError

_SHOWN_EXTRA_DIGITS = 3
_MOST_EXP_BITS = 128
_CHAIN_BITS = 32  # so that a long chain of a user's operations keeps its digits


@dataclass(frozen=True, repr=False)
class Enclosure:
    """Two mpmath numbers between which an exact value is proven to lie.

    In what the library returns, their relative distance is below 10^−digits. Enclosures combine
    with each other and with real numbers by + − * / and whole powers, rounding outward, and have
    `sqrt`, `exp` and `log`. Such a result is proven too, but may be wider. `<` and `>` raise an
    error where they can't be decided.

    Attributes:
        lower: A number that is at most the value. Like `upper`, it takes a format such as ".2e".
        upper: A number that is at least the value.
        digits: The number of digits that were asked for.

    Examples:
        >>> import precise_bounds as pb
        >>> q = pb.q_function(40, digits=5)
        >>> print(2 * q - q**2)
        [7.3117870e-350, 7.3117871e-350]
    """

    lower: mpmath.mpf
    upper: mpmath.mpf
    digits: int

    def __post_init__(self) -> None:
        ends = (self.lower, self.upper)
        finite = all(isinstance(end, mpmath.mpf) and mpmath.isfinite(end) for end in ends)
        if not (finite and self.lower <= self.upper):
            raise InputError("an enclosure needs two finite mpf numbers, the lower one first")

    def __str__(self) -> str:
        return "[{}, {}]".format(*outward_text(self))

    def __repr__(self) -> str:
        return f"Enclosure{self}"

    def _repr_latex_(self) -> str:
        ends = (text.partition("e") for text in outward_text(self))
        return "$[{},\\; {}]$".format(*(f"{m} \\times 10^{{{e or 0}}}" for m, _, e in ends))

    def __reduce__(self) -> tuple[Any, ...]:
        ends = (end._mpf_ for end in (self.lower, self.upper))
        return _restore, (*((int(-m if s else m), int(e)) for s, m, e, _ in ends), self.digits)

    def __contains__(self, value: Real) -> bool:
        """Whether a real number, or all of another enclosure, is proven to lie in this one."""
        outer = interval_of(self)
        inner = argument(value, "the value", 2 * outer.precision + 64)  # far finer than the ends
        return outer.lower_end().is_at_most(inner) and outer.upper_end().is_at_least(inner)

    def __lt__(self, other: Real) -> bool:
        return self._sign_of_difference(other) < 0

    def __gt__(self, other: Real) -> bool:
        return self._sign_of_difference(other) > 0

    def _sign_of_difference(self, other: Real) -> int:
        difference = interval_of(self - other)
        if not (difference.is_positive or difference.is_negative or difference.is_zero):
            raise InputError(f"{self} is too close to {other} to compare: ask for more digits")
        return difference.is_positive - difference.is_negative

    def _apply(self, operation: Callable[..., Interval], *others: Real) -> "Enclosure":
        digits = max(x.digits for x in (self, *others) if isinstance(x, Enclosure))
        bits = working_bits(digits) + _CHAIN_BITS
        operands = [argument(x, "the operand", bits) for x in (self, *others)]
        try:
            return enclose(operation(*operands), digits)
        except UndecidedError as error:
            raise InputError(f"{error}: check the operands, or ask for more digits") from None

    def __add__(self, other: Real) -> "Enclosure":
        return self._apply(operator.add, other)

    def __sub__(self, other: Real) -> "Enclosure":
        return self._apply(operator.sub, other)

    def __mul__(self, other: Real) -> "Enclosure":
        return self._apply(operator.mul, other)

    def __truediv__(self, other: Real) -> "Enclosure":
        return self._apply(operator.truediv, other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __rsub__(self, other: Real) -> "Enclosure":
        return self._apply(lambda x, y: y - x, other)

    def __rtruediv__(self, other: Real) -> "Enclosure":
        return self._apply(lambda x, y: y / x, other)

    def __neg__(self) -> "Enclosure":
        return self._apply(operator.neg)

    def __pow__(self, exponent: int) -> "Enclosure":
        power = whole_number(exponent, "the exponent", -(10**9), 10**9)
        return self._apply(lambda x: x**power)

    def sqrt(self) -> "Enclosure":
        if not interval_of(self).is_at_least(0):
            raise InputError(f"{self} reaches below zero, so it has no square root")
        return self._apply(Interval.sqrt)

    def exp(self) -> "Enclosure":
        if interval_of(self).magnitude > _MOST_EXP_BITS:
            raise LimitError(f"exp takes arguments up to 2^{_MOST_EXP_BITS} in size, not {self}")
        return self._apply(elementary.exp)

    def log(self) -> "Enclosure":
        return self._apply(elementary.log)


def enclose(x: Interval, digits: int) -> Enclosure:
    check_arithmetic()
    return Enclosure(number(x.low), number(x.high), digits)


def interval_of(enclosure: Enclosure, precision: int = 2) -> Interval:
    """The same two numbers, at a precision that they fit."""
    low, high = enclosure.lower._mpf_, enclosure.upper._mpf_
    return Interval(low, high, max(low[3], high[3], precision))


def argument(value: Real, name: str, precision: int) -> Interval:
    """A real number or an enclosure, as an interval of at least that precision."""
    if isinstance(value, Enclosure):
        return interval_of(value, precision)
    return exact(value, name).interval(precision)


def outward_text(enclosure: Enclosure) -> tuple[str, str]:
    """Both ends as decimals, with enough digits to keep the promised relative distance."""
    x, digits = interval_of(enclosure), enclosure.digits + _SHOWN_EXTRA_DIGITS
    return round_down(x, digits), round_up(x, digits)


def _restore(lower: tuple[int, int], upper: tuple[int, int], digits: int) -> Enclosure:
    low, high = from_man_exp(*lower), from_man_exp(*upper)
    return enclose(Interval(low, high, max(low[3], high[3])), digits)
