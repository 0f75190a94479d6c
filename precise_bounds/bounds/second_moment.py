"""`second-moment`: P ≥ (E X)²/E X², for X = m(y) Σ a_d 1{c wins} over any set of words c.

The Gaussian weight m is Cohen and Merhav's (notes/tight-bounds.md; notes/proofs.md, P15).
"""

from collections.abc import Callable, Iterable
from functools import cache, lru_cache
from itertools import combinations_with_replacement

from gmpy2 import mpq

from precise_bounds import costs
from precise_bounds.arithmetic.elementary import exp, log_two
from precise_bounds.arithmetic.interval import Interval, Rational, total
from precise_bounds.arithmetic.sums import LEAST_BITS, dominant_sum, rational_magnitude
from precise_bounds.bounds import pair_counts
from precise_bounds.bounds.best import ScreenedCurve, falls_short
from precise_bounds.bounds.channel import GUARD_BITS, Channel, Snr
from precise_bounds.bounds.pair_counts import Pairs
from precise_bounds.bounds.parameters.floats import series_growth
from precise_bounds.bounds.parameters.second_moment import Weighting, WeightingChooser
from precise_bounds.bounds.problem import Curve, Problem, Value
from precise_bounds.codes.knowledge import Knowledge
from precise_bounds.probability.bivariate import both_sums_exceed
from precise_bounds.probability.gaussian import tail


def second_moment(
    problem: Problem, sources: Callable[[Knowledge], Iterable[Pairs]] = pair_counts.sources
) -> Curve:
    # Words are sought only once they are needed.
    choosers = cache(lambda: list(map(WeightingChooser, sources(problem.knowledge))))

    @lru_cache(maxsize=1)
    def chosen(snr: Snr) -> tuple[float, Weighting, Pairs]:
        channel = Channel(problem.n, problem.k, snr, LEAST_BITS)
        trials = [(*chooser.weighting(channel), chooser.pairs) for chooser in choosers()]
        return max(trials, key=lambda trial: trial[0])

    def curve(channel: Channel) -> Value:
        if not choosers():
            return Value(Interval.of(0, channel.bits))
        _, weighting, pairs = chosen(channel.snr)
        return Value(second_moment_at(channel, pairs, weighting), choices=weighting.choices(pairs))

    def cannot_beat(channel: Channel, other: Interval) -> bool:
        """Choosing the weighting has computed the bound in floats."""
        return bool(choosers()) and falls_short(chosen(channel.snr)[0], other)

    return ScreenedCurve(curve, cannot_beat)


def ensemble_floor(problem: Problem) -> Curve:
    """The same bound on an ensemble's average, of which only the spectrum is known."""
    return second_moment(problem, pair_counts.ensemble_sources)


def seconds(_: Problem, bits: int) -> float:
    """The estimated time of one point, which is that of some hundreds of values of Ψ."""
    return costs.seconds(bivariate_tail=500 * series_growth(bits))


def second_moment_at(channel: Channel, pairs: Pairs, weighting: Weighting) -> Interval:
    """(Σ a_d A_d Q(√d x₁))² / (Zⁿ [Σ a_d² A_d Q(√d x₂) + Σ a_d a_e N(d, e, j) Ψ]).

    The last sum runs over all d, e and j other than j = d = e, which the sum before it holds.
    """
    if not 0 < weighting.variance < 2 or any(a < 0 for a in weighting.coefficients.values()):
        raise AssertionError("second-moment is proven only for 0 < v₁ < 2 and every a_d ≥ 0")
    bits = channel.bits + GUARD_BITS
    x1, x2, z = _gaussians(channel, weighting)
    exponent_bits = channel.n.bit_length() + 2 * max(x1.magnitude, x2.magnitude, 0) + 2

    def q(x: Interval, d: int) -> Interval:
        return tail((x * Interval.of(d, x.precision).sqrt()).at(bits + exponent_bits))

    a, sizes = weighting.coefficients, pairs.sizes
    mean = total((q(x1, d) * (a[d] * sizes[d]) for d in a), bits)
    # Ψ ≤ Q(r) ≤ 2^{−slope r²/x₂²}, where r is the distance to the corner of its quadrant.
    slope = int((x2.nonnegative() ** 2 / log_two(x2.precision)).scaled(-31)[0])
    terms: list[tuple[Rational, int, int, int | None]] = [
        (a[d] ** 2 * sizes[d], d, d, None) for d in a
    ]
    for d, e in combinations_with_replacement(sorted(a), 2):
        both = a[d] * a[e] * (1 if d == e else 2)
        terms += [(both * count, d, e, j) for j, count in pairs.overlaps(d, e).items()]
    scale, scale_size = Interval.of(pairs.scale, bits), rational_magnitude(pairs.scale)

    def ceiling(factor: Rational, d: int, e: int, j: int | None) -> int:
        if j is None:
            return rational_magnitude(factor) - (slope * d >> 32)
        corner = slope * d * e * (d + e - 2 * j) // (d * e - j * j)
        return rational_magnitude(factor) + scale_size - (corner >> 32)

    def term(index: int, needed: int) -> Interval:
        factor, d, e, j = terms[index]
        if j is None:
            return q(x2, d) * factor
        needed += -needed % LEAST_BITS  # few precisions, so that the pairs share their values of Q
        return both_sums_exceed(x2.at(needed + exponent_bits), d, e, j) * factor * scale

    ceilings = ((ceiling(*entry), index) for index, entry in enumerate(terms))
    return mean**2 / (z**channel.n * dominant_sum(ceilings, term, bits))


def _gaussians(channel: Channel, weighting: Weighting) -> tuple[Interval, Interval, Interval]:
    """x₁, x₂ and Z. Against the channel, m is the normal (μ₁, v₁), and m² is Z times (μ₂, v₂)."""
    mu = channel.distance(1)
    bits, v1 = mu.precision, mpq(weighting.variance)
    if weighting.mean is None:
        return mu, mu, Interval.of(1, bits)
    mu1, v2 = weighting.mean, v1 / (2 - v1)
    mu2 = (2 * mu1 / v1 - mu) * v2
    root1, root2 = (Interval.of(v, bits).sqrt() for v in (v1, v2))
    z = root2 / v1 * exp(mu2**2 / (2 * v2) - mu1**2 / v1 + (mu**2).shifted(-1))
    return mu1 / root1, mu2 / root2, z
