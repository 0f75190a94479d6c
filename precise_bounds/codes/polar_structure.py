"""What the bounds need to know of a polar code (notes/decoders.md).

A code is one segment, or several side by side with independent messages. A segment is a linear
space of words x = u F^⊗m, each of whose positions is sent some number of times. Any further
position of the code is 0 in every word.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol, runtime_checkable

from precise_bounds.codes.algebra.gf2 import echelon, first_position, mask_of, polar_transform
from precise_bounds.codes.rows import eliminate


@dataclass(frozen=True)
class PolarSegment:
    """The `free` positions of u, ascending, and how many `times` each position of x is sent.

    A position of u is free if the earlier ones don't fix it, that is, if some word's u has its
    first 1 there. `times` is 0 for a punctured position, and None for a shortened one, which is 0
    in every word.
    """

    free: tuple[int, ...]
    times: tuple[int | None, ...]

    def restricted(self, positions: Iterable[int]) -> "PolarSegment":
        """The same with only these of the free positions, for a part of a sum over them."""
        return replace(self, free=tuple(sorted(positions)))

    def to_json(self) -> dict[str, Any]:
        """Both lists. The length of `times` is the segment's, and null stands for shortened."""
        return {"free": list(self.free), "times": list(self.times)}


@dataclass(frozen=True)
class PolarPart:
    """A segment as it lies in a code: enough to shorten or to puncture it further.

    `words` is a basis of its x, which have the length `n`, and the code's next bits carry the
    positions `sent` of x.
    """

    n: int
    words: Sequence[int]
    free: Sequence[int]
    sent: Sequence[int]
    shortened: frozenset[int] = frozenset()

    def segment(self) -> PolarSegment:
        copies = Counter(self.sent)
        times = (None if j in self.shortened else copies[j] for j in range(self.n))
        return PolarSegment(tuple(self.free), tuple(times))

    def zero_at(self, places: frozenset[int]) -> "PolarPart":
        """The words whose x is 0 at these positions."""
        words = eliminate(self.words, mask_of(places))[1]
        free = first_ones(words, self.n)
        return replace(self, words=words, free=free, shortened=self.shortened | places)


@runtime_checkable
class _HasParts(Protocol):
    def polar_parts(self) -> Sequence[PolarPart]: ...


def polar_parts(code: object) -> Sequence[PolarPart]:
    """The segments in the order of the code's positions, or none if it isn't known to be polar."""
    return code.polar_parts() if isinstance(code, _HasParts) else ()


def polar_structure(code: object) -> tuple[PolarSegment, ...]:
    """The segments of a construction, or none if it isn't known to be polar.

    >>> from precise_bounds.codes.families.polar import polar_code
    >>> polar_structure(polar_code(4, [1, 2, 3], crc=0b11))
    (PolarSegment(free=(1, 2), times=(1, 1, 1, 1)),)
    """
    return tuple(part.segment() for part in polar_parts(code))


def first_ones(words: Sequence[int], n: int) -> list[int]:
    """The free positions of the space that these words x span."""
    return sorted(echelon(polar_transform(words, n), first_position))


def cut_parts(parent: object, kept: Sequence[int], shorten: bool) -> Sequence[PolarPart]:
    """The segments of a code that keeps these ascending positions of its parent.

    The others are shortened or else punctured. Each constrains one segment at most, so the
    segments stay independent.
    """
    parts, start, remaining = [], 0, set(kept)
    for part in polar_parts(parent):
        places = list(enumerate(part.sent, start))
        dropped = frozenset(j for place, j in places if place not in remaining)
        cut = replace(part, sent=[j for place, j in places if place in remaining])
        parts.append(cut.zero_at(dropped) if shorten and dropped else cut)
        start += len(places)
    return parts
