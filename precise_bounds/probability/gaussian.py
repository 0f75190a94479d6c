"""The normal density φ and the Gaussian tail Q."""

import math

from gmpy2 import mpz

from precise_bounds.arithmetic.elementary import exp, on_ends, root_two_pi
from precise_bounds.arithmetic.interval import Interval
from precise_bounds.arithmetic.printing import estimate
from precise_bounds.arithmetic.series import ratio_series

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
    y = min(estimate(square), 1e200)
    if y * _TAYLOR_REACH < bits:
        # Q(x) = 1/2 − x φ(x) Σ x^{2j} / (2j + 1)!!, which loses about x²/(2 ln 2) bits.
        series = ratio_series(square.at(bits + int(0.73 * y) + 6), (1, 0), (3, 2))
        return (1 - (product * series).shifted(1)).shifted(-1).nonnegative()
    return product / _continued_fraction(square, _fraction_depth(math.sqrt(y), bits) // 2 + 1, bits)


def _continued_fraction(square: Interval, depth: int, bits: int) -> Interval:
    """x φ(x)/Q(x) = u_0, where u_j = x² + 4j + 1 − (2j + 1)(2j + 2)/u_{j+1}, for x > 0.

    Each u_j lies between x² + 2j and x² + 4j + 1, and rises with u_{j+1} and with x², so the two
    ends enclose the value from any depth.
    """
    scale = bits + 8
    one = mpz(1) << scale
    four, unit = 4 * one, one << scale
    least, most = square.scaled(-scale)
    low = least + 2 * depth * one
    high = most = most + (4 * depth + 1) * one
    least += (4 * depth + 1) * one - 1  # the 1 makes up for flooring the quotient
    for odd in range(2 * depth - 1, 0, -2):
        least -= four
        most -= four
        top = unit * (odd * odd + odd)
        low, high = least - top // low, most - top // high
    return Interval.from_scaled(low, high, -scale, scale)


def _fraction_depth(x: float, bits: int) -> int:
    """About how many half steps gain that many bits. A poor guess costs width, not truth."""
    goal = bits * math.log(2)
    depth = (goal / (2 * x)) ** 2 + 1
    for _ in range(2):  # Newton's method on the sum of the steps' gains, taken as an integral
        root = math.sqrt(x * x + 4 * depth)
        gain = math.log((root + x) ** 2 / (4 * depth))
        depth += max(goal - depth * gain - 2 * x * depth / (root + x), 0) / gain
    return int(depth) + 1
