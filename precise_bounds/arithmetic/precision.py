"""The loop that raises the working precision until the digits asked for are right."""

from collections.abc import Callable, Iterator
from typing import TypeVar

from precise_bounds.arithmetic.exact import whole_number
from precise_bounds.arithmetic.interval import Interval, UndecidedError
from precise_bounds.arithmetic.printing import bits_for, rounds_alike
from precise_bounds.arithmetic.self_check import check_arithmetic
from precise_bounds.errors import LimitError
from precise_bounds.limits import MAX_DIGITS

T = TypeVar("T")

_SPARE_BITS = 14  # so that the first attempt nearly always decides the rounding
_MOST_EXTRA_BITS = 4096  # spent on cancellation before the user is told
_TIE_BREAKING_BITS = (48, 128)  # an exact 4 never rounds alike, so these are tried and no more


def checked_digits(digits: object) -> int:
    return whole_number(digits, "digits", 1, MAX_DIGITS)


def working_bits(digits: int) -> int:
    """The precision of the first attempt."""
    return bits_for(digits) + _SPARE_BITS


def rising_precisions(digits: int, most_extra_bits: int = _MOST_EXTRA_BITS) -> Iterator[int]:
    check_arithmetic()
    extra = 0
    while extra <= most_extra_bits:
        yield working_bits(digits) + extra
        extra = max(32, 2 * extra)


def settle(
    attempt: Callable[[int], T],
    interval_of: Callable[[T], Interval],
    digits: int,
    upward: bool | None = None,
    most_extra_bits: int = _MOST_EXTRA_BITS,
) -> T:
    """Repeat `attempt(bits)` until its interval's relative width is below 10^−digits / 2.

    With a direction, go on for a bounded number of bits until both ends round alike in it.
    """

    def narrow(bits: int) -> list[T]:
        try:
            result = attempt(bits)
        except UndecidedError:
            return []
        return [result] if interval_of(result).accuracy > bits_for(digits) else []

    for bits in rising_precisions(digits, most_extra_bits):
        if results := narrow(bits):
            break
    else:
        raise LimitError(
            f"{digits} digits could not be proven with {bits:,} bits of working precision: "
            "the value is the difference of nearly equal numbers, or exactly zero"
        )
    for extra in _TIE_BREAKING_BITS:
        if upward is None or rounds_alike(interval_of(results[-1]), digits, upward):
            break
        results += narrow(bits + extra)
    return results[-1]


def settled(
    attempt: Callable[[int], Interval], digits: int, upward: bool | None = None
) -> Interval:
    """`settle`, for an attempt that gives the interval alone."""
    return settle(attempt, lambda interval: interval, digits, upward)
