"""Spherical caps: cap(N, c) is the share of the unit sphere in N dimensions with x₁ > c.

Throughout, `square` is c² and z = 1 − c². See notes/proofs.md, P7.
"""

import math
from functools import lru_cache

from gmpy2 import comb

from precise_bounds.arithmetic.elementary import on_ends, pi, shared_bits
from precise_bounds.arithmetic.interval import Interval
from precise_bounds.arithmetic.printing import estimate
from precise_bounds.arithmetic.series import ratio_series

_ROUNDING_BITS = 4  # for the dozen operations of a cap


@lru_cache(maxsize=256)
def step_constant(dimension: int, bits: int) -> Interval:
    """g_N = Γ(N/2) / (2√π Γ((N + 1)/2)): cap(N, c) − cap(N + 2, c) = g_N c z^{(N−1)/2}."""
    half, odd = divmod(dimension, 2)
    central = Interval.of(comb(2 * half, half), bits).shifted(-2 * half)
    return (central if odd else 1 / (pi(bits) * central * half)).shifted(-1)


def half_power(z: Interval, twice_exponent: int) -> Interval:
    """z^{m/2} for z ≥ 0."""
    power = z ** (twice_exponent // 2)
    return power * z.sqrt() if twice_exponent % 2 else power


def step_shape(dimension: int, square: Interval) -> Interval:
    """c z^{(N−1)/2}, which is 0 for c ≥ 1."""
    z = (1 - square).nonnegative()
    return (square if dimension % 2 else square * z).sqrt() * z ** ((dimension - 1) // 2)


def cap(dimension: int, square: Interval, bits: int) -> Interval:
    """cap(N, c) for N ≥ 2 and c > 0, to about that many bits; c² needs log₂(N/z) more."""
    size = max(estimate(square), 1e-300)
    if size < 0.5:
        # 1/2 − band loses the bits of z^{N/2}, and log₂ N for the rest of the cap's formula.
        decay = int(-dimension / 2 * math.log2(1 - size))
        lost = decay + dimension.bit_length() + _ROUNDING_BITS
        terms_by_complement = 2 * (2 * lost - bits / math.log2(size)) + 100
        if terms_by_complement * size < bits * math.log(2):
            wide = square.at(max(bits + lost, square.precision))
            if square.accuracy >= bits + min(lost, 2 * decay + _ROUNDING_BITS):  # it can lose that
                return _by_complement(dimension, wide, bits + lost)
            return on_ends(lambda point: _by_complement(dimension, point, bits + lost), wide)
    z = (1 - square).nonnegative().at(bits + 2 - min(square.magnitude, 0))  # the sum is about 1/c²
    steps = ratio_series(z, (dimension, 2), (dimension + 1, 2))
    constant = step_constant(dimension, shared_bits(bits + _ROUNDING_BITS))
    return constant * step_shape(dimension, square) * steps


def _by_complement(dimension: int, square: Interval, bits: int) -> Interval:
    """1/2 less the band 0 < x₁ < c, whose series is short when c is small."""
    constant = step_constant(dimension, shared_bits(bits)) * (dimension - 1)
    series = ratio_series(square.at(bits), (dimension, 2), (3, 2))
    return (
        (1 - (constant * step_shape(dimension, square) * series).shifted(1))
        .shifted(-1)
        .nonnegative()
    )
