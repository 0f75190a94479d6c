"""The normal density φ and the Gaussian tail Q."""

import math
from functools import lru_cache

from gmpy2 import mpz

from precise_bounds.arithmetic.elementary import exp, on_ends, root_two_pi, shared_bits
from precise_bounds.arithmetic.interval import Interval
from precise_bounds.arithmetic.series import ratio_series

_FAR_TAIL = 10**200  # from here on, x² no longer affects the choice of method
_TAYLOR_REACH = 9  # the Taylor series serves x² < bits / 9, where it is the shorter method
_FRACTION_BITS = 8  # for the floors of a continued fraction, whose later steps damp them
_NARROW_BITS = 8  # φ changes by under 2^−8 of itself across an interval that counts as narrow


def input_bits(bits: int) -> int:
    """The accuracy that `tail_from_density` needs of its arguments, to cover its cancellation."""
    return bits + _cancelled_bits(bits // _TAYLOR_REACH)


def _cancelled_bits(y: int) -> int:
    """What 1/2 − (1/2 − Q) loses at x² < y + 1: x²/(2 ln 2), log₂(x √(2π)), and its roundings."""
    return 3 * y // 4 + y.bit_length() // 2 + 7


def density(x: Interval) -> Interval:
    """φ(x). Its relative width is about x² times that of x."""
    return exp(-(x**2).shifted(-1)) / root_two_pi(x.precision)


def tail(x: Interval) -> Interval:
    """Q(x), for any real x."""
    bits, square_bits = x.precision, 2 * max(x.magnitude, 0)
    if x.accuracy < square_bits + _NARROW_BITS:
        return on_ends(tail, x)
    size = abs(x).at(input_bits(bits) + square_bits)  # e^{−x²/2} magnifies an error by x²
    least = size.lower_end()
    slope = density(least)  # Q falls no faster than this across the interval
    value = tail_from_density(least * least, least * slope, bits) - (size - least) * slope
    return (1 - value if x.is_negative else value).at(bits)


def tail_from_density(square: Interval, product: Interval, bits: int, d: int = 1) -> Interval:
    """Q(x) to about that many bits, for x ≥ 0, from x²/d and x φ(x)/√d (notes/proofs.md, P3)."""
    scale = bits + _FRACTION_BITS
    weight, root = _with_root(d, shared_bits(product.precision))
    least, most = square.scaled_product(weight, -scale)
    y = int(min(least >> scale, _FAR_TAIL))
    if y * _TAYLOR_REACH < bits:  # Q(x) = 1/2 − x φ(x) Σ x^{2j} / (2j + 1)!!
        series = ratio_series((square * weight).at(bits + _cancelled_bits(y)), (1, 0), (3, 2))
        return (1 - (product * root * series).shifted(1)).shifted(-1).nonnegative()
    depth = _fraction_depth(math.isqrt(16 * y), bits | 3)  # both coarse, to be remembered
    low, high = _continued_fraction(least, most, scale, depth)
    unit = product.magnitude - scale - high.bit_length()  # so the quotient has `scale` bits
    smallest, largest = product.scaled_product(root, unit)
    return Interval.from_scaled(smallest // high, largest // low + 1, unit + scale, scale)


@lru_cache(maxsize=1024)
def _with_root(d: int, bits: int) -> tuple[Interval, Interval]:
    weight = Interval.of(d, bits)
    return weight, weight.sqrt()


def _continued_fraction(least: int, most: int, scale: int, depth: int) -> tuple[int, int]:
    """x φ(x)/Q(x) = u_0, where u_j = x² + 4j + 1 − (2j + 1)(2j + 2)/u_{j+1}, for x > 0.

    Each u_j lies between x² + 2j and x² + 4j + 1, and rises with u_{j+1} and with x², so the two
    ends enclose the value from any depth. All are times 2^scale, and x² is from `least` to `most`.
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
    return low, high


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
