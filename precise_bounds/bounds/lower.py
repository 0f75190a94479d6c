"""Lower bounds on the ML word error probability."""

from functools import lru_cache

from gmpy2 import mpq, mpz

from precise_bounds.arithmetic.elementary import atan, pi
from precise_bounds.arithmetic.interval import Interval
from precise_bounds.bounds.channel import GUARD_BITS, Channel
from precise_bounds.bounds.geometric import region_bits
from precise_bounds.bounds.problem import Curve, Problem, Value
from precise_bounds.probability.cap_sums import unit_sum_scale
from precise_bounds.probability.regions import cone_split
from precise_bounds.probability.triplet import both_exceed


def sphere_packing(problem: Problem) -> Curve:
    """Shannon (1959): the probability of leaving the cone with cap(n, cos θ) = 2^−k."""
    n = problem.n

    @lru_cache
    def cosine_squared(bits: int) -> Interval | None:
        return unit_sum_scale([(1, mpz(2) ** problem.k)], n, bits)

    def curve(channel: Channel) -> Value:
        bits = region_bits(channel)
        square = cosine_squared(bits)
        if square is None:  # k = 1: the cone is a half-space
            return Value(channel.q(n, bits), parameters={"half_angle": pi(bits).shifted(-1)})
        tangent = (1 / square - 1).sqrt()
        outside = cone_split(n, channel.distance(n), tangent).outside
        return Value(outside, parameters={"half_angle": atan(tangent)})

    return curve


def de_caen(problem: Problem) -> Curve:
    """de Caen's inequality on the A words of least weight d: A Q_d² / (Q_d + (A − 1) Ψ).

    Two such words share at most ⌊d/2⌋ positions, and Ψ is the probability that both then win.
    """
    d, count, _, _ = problem.shells[0]
    shared = d // 2

    def curve(channel: Channel) -> Value:
        bits = channel.bits + channel.exponent_bits + GUARD_BITS
        q = channel.q(d, channel.bits + GUARD_BITS)
        half_angle_tangent = Interval.of(mpq(d - shared, d + shared), bits).sqrt()
        overlap = both_exceed(channel.distance(d).at(bits), half_angle_tangent)
        return Value(q * q * count / (q + overlap * (count - 1)))

    return curve
