"""The normal density φ and the Gaussian tail Q."""

import math
from functools import lru_cache

from gmpy2 import mpz

from precise_bounds.arithmetic.elementary import exp, on_ends, root_two_pi
from precise_bounds.arithmetic.interval import Interval
from precise_bounds.arithmetic.series import ratio_series

_FAR_TAIL = 10**200  # from here on, x² no longer affects the choice of method
_TAYLOR_REACH = 9  # the Taylor series serves x² < bits / 9, where it is the shorter method


def input_bits(bits: int) -> int:
    """The accuracy that `tail_from_density` needs of its arguments, to cover its cancellation."""
    return bits + bits // 12 + 10


def density(x: Interval) -> Interval:
    """φ(x). Its relative width is about x² times that of x."""
    return exp(-(x**2).shifted(-1)) / root_two_pi(x.precision)


def tail(x: Interval) -> Interval:
    """Q(x), for any real x."""
    bits = x.precision

    def at_point(point: Interval) -> Interval:
        size = abs(point).at(input_bits(bits) + 2 * max(point.magnitude, 0))
        value = tail_from_density(size * size, size * density(size), bits)
        return 1 - value if point.is_negative else value

    return on_ends(at_point, x).at(bits)


def tail_from_density(square: Interval, product: Interval, bits: int) -> Interval:
    """Q(x) to about that many bits, from x² and x φ(x) with x ≥ 0 (notes/proofs.md, P3)."""
    scale = bits + 8
    least, most = square.scaled(-scale)
    y = int(min(least >> scale, _FAR_TAIL))
    if y * _TAYLOR_REACH < bits:
        # Q(x) = 1/2 − x φ(x) Σ x^{2j} / (2j + 1)!!, which loses about x²/(2 ln 2) bits.
        series = ratio_series(square.at(bits + 3 * y // 4 + 7), (1, 0), (3, 2))
        return (1 - (product * series).shifted(1)).shifted(-1).nonnegative()
    depth = _fraction_depth(math.isqrt(16 * y), bits | 3)
    return product / _continued_fraction(least, most, scale, depth)


def _continued_fraction(least: int, most: int, scale: int, depth: int) -> Interval:
    """x φ(x)/Q(x) = u_0, where u_j = x² + 4j + 1 − (2j + 1)(2j + 2)/u_{j+1}, for x > 0.

    Each u_j lies between x² + 2j and x² + 4j + 1, and rises with u_{j+1} and with x², so the two
    ends enclose the value from any depth. 2^scale x² lies between `least` and `most`.
    """
    one = mpz(1) << scale
    four, unit = 4 * one, one << scale
    low = least + 2 * depth * one
    high = most = most + (4 * depth + 1) * one
    least += (4 * depth + 1) * one - 1  # the 1 makes up for flooring the quotient
    for odd in range(2 * depth - 1, 0, -2):
        least -= four
        most -= four
        top = unit * (odd * odd + odd)
        low, high = least - top // low, most - top // high
    return Interval.from_scaled(low, high, -scale, scale)


@lru_cache(maxsize=4096)
def _fraction_depth(quarters: int, bits: int) -> int:
    """About how many steps gain that many bits at x = quarters/4. A poor guess costs only width."""
    x, goal = quarters / 4, bits * math.log(2)
    halves = (goal / (2 * x)) ** 2 + 1
    for _ in range(2):  # Newton's method on the sum of the half steps' gains, taken as an integral
        root = math.sqrt(x * x + 4 * halves)
        gain = math.log((root + x) ** 2 / (4 * halves))
        halves += max(goal - halves * gain - 2 * x * halves / (root + x), 0) / gain
    return int(halves / 2) + 1
