"""Sums in which most terms are negligible."""

from collections.abc import Callable, Iterable

from precise_bounds.arithmetic.interval import Interval, Rational

LEAST_BITS = 16  # fewer would save no time, and could leave a divisor undecided


def power_of_two(exponent: int, precision: int) -> Interval:
    return Interval.from_scaled(1, 1, exponent, precision)


def rational_magnitude(value: Rational) -> int:
    """An integer m with |value| < 2^m."""
    return int(value.numerator.bit_length() - value.denominator.bit_length() + 1)


def dominant_sum(
    ceilings: Iterable[tuple[int, int]], term: Callable[[int, int], Interval], bits: int
) -> Interval:
    """Σ term(key, bits) over pairs (ceiling, key), where 0 ≤ term < 2^ceiling.

    Terms are taken from the highest ceiling down, each asked only for the bits that the sum
    needs of it. Those that cannot reach the sum's last bit are bounded by their ceilings.
    """
    ordered = sorted(ceilings, reverse=True)
    precision = bits + len(ordered).bit_length()  # every term adds a rounding
    total = Interval.of(0, precision)
    for index, (ceiling, key) in enumerate(ordered):
        needed = precision - max(total.magnitude - ceiling, 0)
        if needed < 0:
            rest = power_of_two(ceiling, precision) * (len(ordered) - index)
            return total + rest.from_zero()
        total += term(key, max(needed, LEAST_BITS))
    return total
