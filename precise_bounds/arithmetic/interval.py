"""Closed intervals of mpmath's raw numbers, rounded outward.

Everything rests on one assumption (notes/proofs.md, P1): mpmath's +, −, ×, ÷ and √ round
in the direction asked when their operands fit the precision. An interval's ends always fit its
own precision, and an operation works at the larger precision of its operands.
"""

from collections.abc import Callable, Iterable
from operator import mul, truediv
from typing import Any

from mpmath import libmp
from mpmath.libmp import (
    fzero,
    mpf_add,
    mpf_cmp,
    mpf_div,
    mpf_mul,
    mpf_neg,
    mpf_pos,
    mpf_shift,
    mpf_sqrt,
    mpf_sub,
    round_ceiling,
    round_floor,
)

Raw = tuple[int, int, int, int]  # mpmath's sign, mantissa, exponent, bit count
# An int, or gmpy2's mpz or mpq. gmpy2 is untyped, so the checker sees them all as int.
Rational = int

DOWN = round_floor
UP = round_ceiling

# Zero is below every power of two, so any magnitude is true of it. This one sorts first.
ZERO_MAGNITUDE = -(1 << 1024)
LONGEST_SHIFT = 2**30  # gmpy2 takes no more on some systems, and no integer here is that long


def _from_python_integers(mantissa: int, exponent: int, precision: int, direction: str) -> Any:
    """When mpmath is told to do without gmpy2, it refuses gmpy2's integers."""
    return libmp.from_man_exp(int(mantissa), int(exponent), precision, direction)


from_man_exp = libmp.from_man_exp if libmp.BACKEND == "gmpy" else _from_python_integers


class UndecidedError(ArithmeticError):
    """An interval is too wide for the step asked of it. More precision may fix that."""


class Interval:
    """Two numbers between which an exact value lies. Never changed once made."""

    __slots__ = ("high", "low", "precision")

    def __init__(self, low: Raw, high: Raw, precision: int) -> None:
        self.low = low
        self.high = high
        self.precision = precision

    @staticmethod
    def of(value: Rational, precision: int) -> "Interval":
        """Enclose an exact integer or rational."""
        top, bottom = value.numerator, value.denominator
        if bottom == 1:
            low, high = from_man_exp(top, 0, precision, DOWN), from_man_exp(top, 0, precision, UP)
            return Interval(low, high, precision)
        return Interval.of(top, precision) / Interval.of(bottom, precision)

    @staticmethod
    def from_scaled(low: int, high: int, exponent: int, precision: int) -> "Interval":
        """Enclose [low, high] × 2^exponent."""
        return Interval(
            from_man_exp(low, exponent, precision, DOWN),
            from_man_exp(high, exponent, precision, UP),
            precision,
        )

    def scaled(self, exponent: int) -> tuple[int, int]:
        """Integers such that [low, high] × 2^exponent contains this interval."""
        sign, mantissa, shift, _ = self.low
        low = floor_shift(-mantissa if sign else mantissa, shift - exponent)
        sign, mantissa, shift, _ = self.high
        return low, -floor_shift(mantissa if sign else -mantissa, shift - exponent)

    def scaled_product(self, other: "Interval", exponent: int) -> tuple[int, int]:
        """`scaled` for the product, which is not rounded first where both are ≥ 0."""
        (x_sign, x, x_shift, _), (y_sign, y, y_shift, _) = self.low, other.low
        if x_sign or y_sign:
            return (self * other).scaled(exponent)
        low, low_shift = x * y, exponent - x_shift - y_shift
        (_, x, x_shift, _), (_, y, y_shift, _) = self.high, other.high
        high, high_shift = -x * y, exponent - x_shift - y_shift
        if 0 <= low_shift < LONGEST_SHIFT > high_shift >= 0:  # the usual case, without two calls
            return low >> low_shift, -(high >> high_shift)
        return floor_shift(low, -low_shift), -floor_shift(high, -high_shift)

    def at(self, precision: int) -> "Interval":
        """The same interval, rounded outward to another precision."""
        return Interval(
            mpf_pos(self.low, precision, DOWN), mpf_pos(self.high, precision, UP), precision
        )

    def _operand(self, other: "Interval | Rational") -> tuple["Interval", int]:
        bits = self.precision
        if isinstance(other, Interval):
            return other, bits if bits > other.precision else other.precision
        return Interval.of(other, bits), bits

    def __add__(self, other: "Interval | Rational") -> "Interval":
        term, bits = self._operand(other)
        return Interval(
            mpf_add(self.low, term.low, bits, DOWN), mpf_add(self.high, term.high, bits, UP), bits
        )

    def __sub__(self, other: "Interval | Rational") -> "Interval":
        term, bits = self._operand(other)
        return Interval(
            mpf_sub(self.low, term.high, bits, DOWN), mpf_sub(self.high, term.low, bits, UP), bits
        )

    def __mul__(self, other: "Interval | Rational") -> "Interval":
        bits = self.precision
        factor = other if isinstance(other, Interval) else Interval.of(other, bits)
        if factor.precision > bits:
            bits = factor.precision
        if self.low[0] or factor.low[0]:
            return self._signed(mul, factor)
        return Interval(
            mpf_mul(self.low, factor.low, bits, DOWN),
            mpf_mul(self.high, factor.high, bits, UP),
            bits,
        )

    def __truediv__(self, other: "Interval | Rational") -> "Interval":
        divisor, bits = self._operand(other)
        if not (divisor.is_positive or divisor.is_negative):
            raise UndecidedError("division by an interval that contains zero")
        if self.low[0] or divisor.low[0]:
            return self._signed(truediv, divisor)
        return Interval(
            mpf_div(self.low, divisor.high, bits, DOWN),
            mpf_div(self.high, divisor.low, bits, UP),
            bits,
        )

    def _signed(self, operation: Callable[[Any, Any], "Interval"], other: "Interval") -> "Interval":
        """A product or a quotient with an operand that reaches below zero."""
        if self.high[0] or other.high[0]:
            return -(operation(-self, other) if self.high[0] else operation(self, -other))
        x_ends, y_ends = ((each.lower_end(), each.upper_end()) for each in (self, other))
        return hull(operation(x, y) for x in x_ends for y in y_ends)

    __radd__ = __add__
    __rmul__ = __mul__

    def __rsub__(self, other: Rational) -> "Interval":
        return Interval.of(other, self.precision) - self

    def __rtruediv__(self, other: Rational) -> "Interval":
        return Interval.of(other, self.precision) / self

    def __neg__(self) -> "Interval":
        return Interval(mpf_neg(self.high), mpf_neg(self.low), self.precision)

    def __abs__(self) -> "Interval":
        return maximum(self, -self).nonnegative() if self.low[0] else self

    def __pow__(self, exponent: int) -> "Interval":
        """A whole power, by repeated squaring."""
        if exponent < 0:
            return 1 / self**-exponent
        if exponent == 0:
            return Interval.of(1, self.precision)
        if self.low[0]:
            return self * abs(self) ** (exponent - 1) if exponent % 2 else abs(self) ** exponent
        low, high, bits = self.low, self.high, self.precision
        for bit in bin(exponent)[3:]:
            low, high = mpf_mul(low, low, bits, DOWN), mpf_mul(high, high, bits, UP)
            if bit == "1":
                low, high = mpf_mul(low, self.low, bits, DOWN), mpf_mul(high, self.high, bits, UP)
        return Interval(low, high, bits)

    def sqrt(self) -> "Interval":
        """The root of a value known not to be negative."""
        bits = self.precision
        low = fzero if self.low[0] else mpf_sqrt(self.low, bits, DOWN)
        return Interval(low, mpf_sqrt(self.high, bits, UP), bits)

    def shifted(self, exponent: int) -> "Interval":
        """This interval times 2^exponent, exactly."""
        return Interval(
            mpf_shift(self.low, exponent), mpf_shift(self.high, exponent), self.precision
        )

    def nonnegative(self) -> "Interval":
        """max(x, 0)."""
        if not self.low[0]:
            return self
        return Interval(fzero, fzero if self.high[0] else self.high, self.precision)

    def from_zero(self) -> "Interval":
        """What is known of a value that lies between zero and this one."""
        return Interval(fzero, self.high, self.precision)

    def lower_end(self) -> "Interval":
        return Interval(self.low, self.low, self.precision)

    def upper_end(self) -> "Interval":
        return Interval(self.high, self.high, self.precision)

    # A comparison is True only where it is proven; False means "no, or cannot tell".

    def is_below(self, other: "Interval | Rational") -> bool:
        return bool(mpf_cmp(self.high, self._operand(other)[0].low) < 0)

    def is_above(self, other: "Interval | Rational") -> bool:
        return bool(mpf_cmp(self.low, self._operand(other)[0].high) > 0)

    def is_at_most(self, other: "Interval | Rational") -> bool:
        return bool(mpf_cmp(self.high, self._operand(other)[0].low) <= 0)

    def is_at_least(self, other: "Interval | Rational") -> bool:
        return bool(mpf_cmp(self.low, self._operand(other)[0].high) >= 0)

    @property
    def is_positive(self) -> bool:
        return not self.low[0] and self.low[1] != 0

    @property
    def is_negative(self) -> bool:
        return bool(self.high[0])

    @property
    def is_zero(self) -> bool:
        return not self.low[1] and not self.high[1]

    @property
    def magnitude(self) -> int:
        """An integer m with |x| < 2^m throughout the interval."""
        low, high = self.low, self.high
        top = high[2] + high[3] if high[1] else ZERO_MAGNITUDE
        return max(top, low[2] + low[3]) if low[0] else top

    @property
    def accuracy(self) -> int:
        """An integer b such that the width is below 2^−b of every value in the interval."""
        if self.low == self.high:
            return -ZERO_MAGNITUDE
        if not (self.is_positive or self.is_negative):
            return ZERO_MAGNITUDE
        _, _, exponent, bit_count = self.high if self.low[0] else self.low  # the end nearer zero
        width = mpf_sub(self.high, self.low, self.precision, UP)  # either way keeps the leading bit
        _, _, width_exponent, width_bits = width
        return int(exponent + bit_count - 1 - (width_exponent + width_bits))

    def __bool__(self) -> bool:
        raise TypeError("an interval has no truth value: compare it with is_below or is_above")

    def __repr__(self) -> str:
        return f"Interval({self.low}, {self.high}, {self.precision})"


def floor_shift(value: int, shift: int) -> int:
    """⌊value × 2^shift⌋, however far below zero the shift is."""
    if shift >= 0:
        return value << shift if value else value
    return value >> (-shift if shift > -LONGEST_SHIFT else value.bit_length())


def _least(x: Raw, y: Raw) -> Raw:
    return x if mpf_cmp(x, y) <= 0 else y


def _greatest(x: Raw, y: Raw) -> Raw:
    return x if mpf_cmp(x, y) >= 0 else y


def minimum(x: Interval, y: Interval | Rational) -> Interval:
    """Enclose min(x, y), also where the two overlap."""
    other, bits = x._operand(y)
    return Interval(_least(x.low, other.low), _least(x.high, other.high), bits)


def maximum(x: Interval, y: Interval | Rational) -> Interval:
    """Enclose max(x, y), also where the two overlap."""
    other, bits = x._operand(y)
    return Interval(_greatest(x.low, other.low), _greatest(x.high, other.high), bits)


def hull(intervals: Iterable[Interval]) -> Interval:
    """The least interval that contains them all."""
    whole, *others = intervals
    for other in others:
        bits = max(whole.precision, other.precision)
        whole = Interval(_least(whole.low, other.low), _greatest(whole.high, other.high), bits)
    return whole


def total(terms: Iterable[Interval], precision: int) -> Interval:
    """The sum, which is an exact zero when there are no terms."""
    return sum(terms, Interval(fzero, fzero, precision))
