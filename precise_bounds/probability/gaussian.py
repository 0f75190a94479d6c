"""The normal density φ and the Gaussian tail Q."""

import math

from precise_bounds.arithmetic.elementary import exp, on_ends, root_two_pi
from precise_bounds.arithmetic.interval import Interval
from precise_bounds.arithmetic.printing import estimate
from precise_bounds.arithmetic.series import ratio_series

_TAYLOR_REACH = 6  # the Taylor series serves x² < bits / 6, where it is the shorter method


def input_bits(bits: int) -> int:
    """The accuracy that `tail_from_density` needs of its arguments, to cover its cancellation."""
    return bits + bits // 8 + 12


def density(x: Interval) -> Interval:
    """φ(x). Its relative width is about x² times that of x."""
    return exp(-(x**2).shifted(-1)) / root_two_pi(x.precision)


def tail(x: Interval) -> Interval:
    """Q(x), for any real x."""
    bits = x.precision

    def at_point(point: Interval) -> Interval:
        size = abs(point).at(input_bits(bits) + 2 * max(point.magnitude, 0))
        value = tail_from_density(size, density(size), bits)
        return 1 - value if point.is_negative else value

    return on_ends(at_point, x).at(bits)


def tail_from_density(x: Interval, phi: Interval, bits: int) -> Interval:
    """Q(x) to about that many bits, from x ≥ 0 and φ(x) (notes/proofs.md, lemma 3)."""
    size = min(estimate(x), 1e100)
    if size * size * _TAYLOR_REACH < bits:
        # Q(x) = 1/2 − x φ(x) Σ x^{2j} / (2j + 1)!!, which loses about x²/(2 ln 2) bits.
        square = (x * x).at(bits + int(0.73 * size * size) + 8)
        return (1 - (x * phi * ratio_series(square, (1, 0), (3, 2))).shifted(1)).shifted(-1)
    return phi / _inverse_mills_ratio(x, _fraction_depth(size, bits), bits)


def _inverse_mills_ratio(x: Interval, depth: int, bits: int) -> Interval:
    """φ(x)/Q(x) = x + 1/(x + 2/(x + 3/(x + …))), for x > 1.

    Each tail of the fraction lies between x and x + j/x, and every step is monotone, so the two
    ends enclose the value at any depth.
    """
    scale = bits + 8
    x_low, x_high = x.scaled(-scale)
    one = 1 << 2 * scale
    top = depth * one
    low, high = x_low, x_high + 1 + (top + one) // x_low
    x_high += 1  # rounds each upper quotient up
    while top:
        low, high = x_low + top // high, x_high + top // low
        top -= one
    return Interval.from_scaled(low, high, -scale, scale)


def _fraction_depth(x: float, bits: int) -> int:
    """About how many steps gain that many bits. A poor guess costs width, not truth."""
    goal = bits * math.log(2)
    depth = (goal / (2 * x)) ** 2 + 1
    for _ in range(2):  # Newton's method on the sum of the steps' gains, taken as an integral
        root = math.sqrt(x * x + 4 * depth)
        gain = math.log((root + x) ** 2 / (4 * depth))
        depth += max(goal - depth * gain - 2 * x * depth / (root + x), 0) / gain
    return int(depth) + 1
