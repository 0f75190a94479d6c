"""`cancellation-union`: each position of a polar code takes one of two bounds (notes/decoders.md).

    P ≤ min(1, Σ_{i ∉ S} (Pr{q_i < 0} + ½ Pr{q_i = 0}) + Σ_d min(A_d, c_d) Q(√d/σ)),

where S is any set of free positions, and c_d caps the words whose u has its first 1 in S. Unlike
successive cancellation alone, it gains from a CRC or a precoder, through the counts A_d. That
gain is proven only at the weights that are counted, so a deeper count tightens the bound.
"""

from collections.abc import Sequence
from functools import lru_cache

from precise_bounds import costs
from precise_bounds.arithmetic.interval import Interval, minimum
from precise_bounds.arithmetic.printing import estimate
from precise_bounds.arithmetic.sums import dominant_sum, rational_magnitude
from precise_bounds.bounds import successive_cancellation
from precise_bounds.bounds.channel import GUARD_BITS, Channel, Snr
from precise_bounds.bounds.parameters.cancellation_union import union_positions
from precise_bounds.bounds.parameters.successive_cancellation import DecoderChooser
from precise_bounds.bounds.problem import Curve, Problem, Value
from precise_bounds.bounds.successive_cancellation import successive_cancellation_at, terms
from precise_bounds.bounds.written_caps import WrittenCaps
from precise_bounds.codes.polar_cosets import CosetCaps, coset_caps
from precise_bounds.codes.polar_structure import PolarSegment, polar_structure

_CHOOSING_BITS = 12  # of the terms by which S is chosen, whatever the digits asked for
_LEAST_TOP, _TOP_OVER_LEAST_WEIGHT = 128, 8


def cancellation_union(problem: Problem) -> Curve:
    segments = polar_structure(problem.knowledge.construction)
    effort, caps = problem.knowledge.effort, WrittenCaps(problem)
    whole, top = DecoderChooser(segments, effort), _last_exact_weight(coset_caps(segments))
    written = [segment.to_json() for segment in segments]

    @lru_cache(maxsize=1)
    def chosen(snr: Snr) -> list[list[int]]:
        channel = Channel(problem.n, problem.k, snr, _CHOOSING_BITS)
        rough = terms(segments, channel, whole.decoder(channel), whole.depth(channel))
        sizes = [estimate(x.each.upper_end()) for x in rough for _ in range(x.positions)]
        return union_positions(problem, segments, channel, sizes, top)

    def curve(channel: Channel) -> Value:
        union = chosen(channel.snr)
        inside, outside = split(segments, union)
        chooser = DecoderChooser(outside, effort) if any(x.free for x in outside) else whole
        decoder, cosets = chooser.decoder(channel), coset_caps(inside, top)
        value = successive_cancellation_at(outside, channel, decoder, chooser.depth(channel))
        choices = {**decoder.choices(), "segments": written, "union": union, **cosets.to_json()}
        value = minimum(union_part(problem, channel, cosets) + value, 1)
        return Value(value, choices=choices | caps.choices(problem.n))

    return curve


def _last_exact_weight(cosets: CosetCaps) -> int:
    """Far past the least weight, Chernoff's caps do as well as exact ones, and are much quicker."""
    least = next((w for w, count in enumerate(cosets.coefficients) if count), cosets.top)
    return min(cosets.top, max(_LEAST_TOP, _TOP_OVER_LEAST_WEIGHT * least))


def seconds(problem: Problem, bits: int) -> float:
    """The estimated time of one point: two runs of the decoder, and the cosets of S."""
    decoding = sum(successive_cancellation.seconds(problem, x) for x in (_CHOOSING_BITS, bits))
    return decoding + costs.seconds(python_step=10_000 * problem.n**0.8)


def split(
    segments: Sequence[PolarSegment], union: Sequence[Sequence[int]]
) -> tuple[tuple[PolarSegment, ...], tuple[PolarSegment, ...]]:
    """The segments with the free positions of S, and with all the others."""
    pairs = list(zip(segments, map(set, union), strict=True))
    return (
        tuple(segment.restricted(part) for segment, part in pairs),
        tuple(segment.restricted(set(segment.free) - part) for segment, part in pairs),
    )


def union_part(problem: Problem, channel: Channel, cosets: CosetCaps) -> Interval:
    """Σ_d min(A_d, c_d) Q(√d/σ)."""
    least = ((shell.d, min(shell.words, cosets.cap(shell.d))) for shell in problem.shells)
    counts = {d: count for d, count in least if count}
    tails = zip(counts, channel.q_ceilings(list(counts)), strict=True)
    ceilings = ((rational_magnitude(counts[d]) + tail, d) for d, tail in tails)
    return dominant_sum(
        ceilings, lambda d, bits: channel.q(d, bits) * counts[d], channel.bits + GUARD_BITS
    )
