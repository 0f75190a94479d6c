"""Gaussian noise against a sphere or a cone (notes/proofs.md, P8).

A region splits the total probability into what falls outside it and weights w_j for what falls
inside, such that the part inside and beyond a plane is Σ w_j cap(N + 2 + 2j, c).
"""

from collections.abc import Callable, Iterator
from itertools import count, islice
from typing import NamedTuple

from precise_bounds.arithmetic.elementary import exp, root_two_pi
from precise_bounds.arithmetic.interval import Interval, minimum, total
from precise_bounds.probability.gaussian import density, tail
from precise_bounds.probability.triplet import either_exceeds

_GUARD_BITS = 24  # for the floors of up to 2^20 steps
_TERMS_A_TEST = 12


class Split(NamedTuple):
    outside: Interval
    weights: Iterator[Interval]
    growth: Callable[[int], Interval]  # from j on, no w_{i+1}/w_i exceeds this


def sphere_split(n: int, radius: Interval) -> Split:
    """Unit noise in n dimensions and a sphere of that radius around the sent point."""
    bits, mean = radius.precision, (radius**2).shifted(-1)

    def weights() -> Iterator[Interval]:
        """e^{−R} R^m / Γ(m + 1) for m = 0, 1, 2, … or m = 1/2, 3/2, …"""
        weight = (radius * density(radius)).shifted(1) if n % 2 else exp(-mean)
        for twice_m in count(n % 2 + 2, 2):
            yield weight
            weight = weight * mean.shifted(1) / twice_m

    base = tail(radius).shifted(1) if n % 2 else Interval.of(0, bits)
    return Split(*_divided(base, weights(), n // 2), lambda j: mean.shifted(1) / (n + 2 * j + 2))


def cone_split(n: int, mu: Interval, tangent: Interval) -> Split:
    """Noise in n ≥ 2 dimensions, and a cone with the sent point on its axis, μ from the apex."""
    square = tangent**2
    v = 1 / (square + 1)
    root_v = v.sqrt()
    x = mu * tangent * root_v

    drift, factor = mu * v, exp(-(x**2).shifted(-1))
    first = root_v * tail(-mu * root_v)
    second = drift * first + v * density(mu * root_v)
    if n % 2 == 0:
        factor = (factor * tangent / root_two_pi(v.precision)).shifted(1)
        first, second = second, drift * second + v * first
    weights = _cone_weights(factor * first, factor * second, 1 - n % 2, drift, v, square)

    def growth(j: int) -> Interval:
        """Moments are log-convex, so M_{i+1}/M_i ≤ μv + √((i + 1) v)."""
        return square * (mu * v + (v * (n + 1 + 2 * j)).sqrt()) ** 2 / (n + 1 + 2 * j)

    base = tail(mu) if n % 2 else either_exceeds(x, 1 / tangent)
    return Split(*_divided(base, weights, (n - 1) // 2), growth)


def _cone_weights(
    weight: Interval, partner: Interval, start: int, drift: Interval, v: Interval, square: Interval
) -> Iterator[Interval]:
    """e^{−x²/2} (t²/2)^{i/2} M_i / Γ(i/2 + 1) for i = start, start + 2, …

    `partner` is the same with M_{i+1}, and M_{i+1} = drift M_i + i v M_{i−1}. The two are integers
    under one exponent. Upper ends are held negated, to round outward.
    """
    bits = weight.precision
    # In fixed point a small factor needs as many more bits, and so does a large one's partner.
    scale = bits + _GUARD_BITS + abs(v.magnitude) + abs(square.magnitude) + max(drift.magnitude, 0)
    factors = list(zip(*(x.scaled(-scale) for x in (drift, v, square)), strict=True))
    exponent = weight.magnitude - scale
    (low, high), (next_low, next_high) = weight.scaled(exponent), partner.scaled(exponent)
    ends = [(low, next_low), (-high, -next_high)]
    for i in count(start, 2):
        yield Interval.from_scaled(ends[0][0], -ends[1][0], exponent, bits)
        shift = ends[1][0].bit_length()  # which brings the mantissas back to `scale` bits
        exponent += shift - scale
        for side, (a, b, c) in enumerate(factors):
            moment, following = ends[side]
            moment = a * following + (i + 1) * b * moment >> scale
            following = a * moment + (i + 2) * b * following >> scale
            ends[side] = (moment * c >> shift) // (i + 2), (following * c >> shift) // (i + 2)


def _divided(
    base: Interval, weights: Iterator[Interval], outer_terms: int
) -> tuple[Interval, Iterator[Interval]]:
    return minimum(base + total(islice(weights, outer_terms), base.precision), 1), weights


def mixture(split: Split, shares: Iterator[Interval], decay: Interval, bits: int) -> Interval:
    """The probability outside plus Σ w_j S_j, where 0 ≤ S_{j+1} ≤ decay × S_j and decay ≤ 1.

    The rest after a term is at most the remaining weight times its S_j, and at most a geometric
    series once the terms must shrink.
    """
    value, remaining, j = split.outside, 1 - split.outside, -1
    while True:
        for weight, share in islice(zip(split.weights, shares, strict=True), _TERMS_A_TEST):
            value += weight * share
            remaining -= weight
            j += 1
        ratio = split.growth(j) * decay
        rest = remaining.nonnegative() * share
        if ratio.is_below(1):
            rest = minimum(rest, weight * share * ratio / (1 - ratio))
        if rest.lower_end().magnitude < value.magnitude - bits:
            return value + rest.from_zero()
