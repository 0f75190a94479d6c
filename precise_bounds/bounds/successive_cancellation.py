"""`successive-cancellation`: the errors of a decoder on small integers (notes/decoders.md).

    P ≤ min(1, Σ_i Pr{q_i < 0} + ½ Pr{q_i = 0}),

where i runs over the free positions of u, and q_i is the decoder's value for u_i when the zero
word is sent and the earlier bits are right.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from gmpy2 import mpq

from precise_bounds.arithmetic.interval import Interval, minimum, total
from precise_bounds.bounds.channel import Channel
from precise_bounds.bounds.parameters.successive_cancellation import Decoder, DecoderChooser
from precise_bounds.bounds.problem import Curve, Problem, Value
from precise_bounds.codes.knowledge import Knowledge
from precise_bounds.codes.polar_structure import PolarSegment, polar_parts, polar_structure
from precise_bounds.codes.polar_tree import Subtree, subtrees
from precise_bounds.probability.cells import normal_cells
from precise_bounds.probability.min_sum import FixedPoint, Floating

_CELL_BITS = 12  # a cell is a difference of tails
_GUARD_BITS = 4
_SKIPPING_BITS = 4  # by which all the terms that are skipped lie below the result's last bit
_LEAST_SKIPPED = 8  # positions. A smaller subtree takes hardly longer to compute than to test


class Term(NamedTuple):
    """So many free `positions` in a row, and an interval that holds the term of `each`."""

    positions: int
    each: Interval


def applies(knowledge: Knowledge) -> bool:
    """Whether the code is known to be polar."""
    return bool(polar_parts(knowledge.construction))


def successive_cancellation(problem: Problem) -> Curve:
    segments = polar_structure(problem.knowledge.construction)
    chooser = DecoderChooser(segments, problem.knowledge.effort)
    written = [segment.to_json() for segment in segments]

    def curve(channel: Channel) -> Value:
        decoder = chooser.decoder(channel)
        value = successive_cancellation_at(segments, channel, decoder, chooser.depth(channel))
        return Value(value, choices={**decoder.choices(), "segments": written})

    return curve


def seconds(problem: Problem, bits: int) -> float:
    """The estimated time of one point."""
    knowledge = problem.knowledge
    return DecoderChooser(polar_structure(knowledge.construction), knowledge.effort).seconds(bits)


def successive_cancellation_at(
    segments: Sequence[PolarSegment], channel: Channel, decoder: Decoder, depth: int | None
) -> Interval:
    """The bound for any decoder. `depth` decides only the width.

    With a depth, the masses are in fixed point, for a value of about 2^−depth or more. Without
    one, each mass has its own exponent.
    """
    value = Interval.of(0, channel.bits)
    for term in terms(segments, channel, decoder, depth):
        value += term.each * term.positions
        if value.is_at_least(1):
            break
    return minimum(value, 1)


def terms(
    segments: Sequence[PolarSegment], channel: Channel, decoder: Decoder, depth: int | None
) -> Iterator[Term]:
    """The term of every free position, in order. Those that are negligible are only enclosed."""
    length = max(len(segment.times) for segment in segments)
    free = sum(len(segment.free) for segment in segments)
    # Each level doubles the error, and adds one rounding for each mass.
    bits = channel.bits + _GUARD_BITS + (length * free * 8 * decoder.clip).bit_length()
    bits += depth or 0
    kind: Any = Floating if depth is None else FixedPoint
    so_far = Interval.of(0, bits) if depth is None else Interval.from_scaled(1, 1, -depth, bits)

    @cache
    def start(times: int | None) -> Any:
        return kind.of(_received(channel, decoder, times, bits + _CELL_BITS), bits)

    def ceiling(node: Subtree[Any]) -> Interval:
        """A value below is negative only if an entry is, and 0 only if one is not positive."""
        return total((x.error() * many for x, many in node.entries()), bits)

    def is_negligible(node: Subtree[Any]) -> bool:
        if node.size < _LEAST_SKIPPED:
            return False
        allowed = so_far.shifted(-channel.bits - _SKIPPING_BITS - free.bit_length())
        return ceiling(node).is_at_most(allowed)

    for segment in segments:
        for node in subtrees(segment, start, kind.signed_minimum, kind.clipped_sum, is_negligible):
            each = node.values[0].error() if node.size == 1 else ceiling(node).from_zero()
            so_far += each
            yield Term(node.free, each)


def _received(channel: Channel, decoder: Decoder, times: int | None, bits: int) -> list[Interval]:
    """Pr{q} for q = −M, …, M. A position's t copies sum to a normal of mean t and variance tσ²."""
    clip = decoder.clip
    if not times:
        certain = clip if times is None else 0
        return [Interval.of(int(q == certain), bits) for q in range(-clip, clip + 1)]
    scale = Channel(channel.n, channel.k, channel.snr, bits).distance(times) / times
    lowest_edge = decoder.width * mpq(1 - 2 * clip, 2) - times
    return normal_cells(scale * lowest_edge, scale * decoder.width, 2 * clip, bits)
