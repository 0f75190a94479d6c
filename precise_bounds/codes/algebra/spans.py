"""Rows kept as bands, and the basis whose rows are shortest."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from precise_bounds.codes.algebra.gf2 import first_position, from_bits, to_bits

Band = tuple[int, int]
"""(start, bits) is the vector bits << start."""

_ADDITIONS_PER_ROW = 64
_SPARE_ADDITIONS = 20_000
_SHORT_BAND = 256


def trimmed(start: int, bits: int) -> Band:
    """The same nonzero vector, with its start at its first 1."""
    skip = first_position(bits)
    return start + skip, bits >> skip


def moved(bands: Iterable[Band], places: NDArray[np.intp]) -> Iterator[Band]:
    """Nonzero rows in which position j has gone to places[j].

    >>> list(moved([(1, 0b11)], np.array([0, 5, 2])))
    [(2, 9)]
    """
    n = len(places)
    sources = np.full(int(places.max()) + 1, n)  # position n is always 0
    sources[places] = np.arange(n)
    shapes: dict[tuple[int, bytes], Band] = {}  # a long code's rows are mostly shifts of a few
    for start, bits in bands:
        origin, shape = int(places[start]), None
        if bits.bit_length() <= _SHORT_BAND:
            shape = bits, (places[start : start + bits.bit_length()] - origin).tobytes()
        if shape in shapes:
            yield origin + shapes[shape][0], shapes[shape][1]
            continue
        first, row = trimmed(0, from_bits(to_bits([bits << start], n + 1).take(sources, axis=1))[0])
        if shape is not None:
            shapes[shape] = first - origin, row
        yield first, row


def distinct_starts(bands: Iterable[Band], spare: int) -> dict[int, int] | None:
    """Bits by start for a basis, or None if it takes a few additions a row and `spare` more."""
    rows: dict[int, int] = {}
    additions = 0
    for start, bits in bands:
        if not bits & 1:
            start, bits = trimmed(start, bits)
        while start in rows:
            start, bits = trimmed(start, bits ^ rows[start])
            if (additions := additions + 1) > _ADDITIONS_PER_ROW * len(rows) + spare:
                return None
        rows[start] = bits
    return rows


def minimal_spans(bands: Iterable[Band]) -> list[Band] | None:
    """A basis in which no two rows start or end alike, by start, from independent rows.

    Its rows are as short as any basis has them, so it gives the minimal trellis. None means that
    finding it takes too many additions, as it does when that trellis is huge.

    >>> minimal_spans([(0, 0b1001), (0, 0b1010), (0, 0b1100)])
    [(0, 3), (1, 3), (2, 3)]
    """
    if (rows := distinct_starts(bands, _SPARE_ADDITIONS)) is None:
        return None
    by_end: dict[int, int] = {}
    additions = 0
    for start in (starts := sorted(rows)):
        while (later := by_end.setdefault(end := start + rows[start].bit_length(), start)) != start:
            if later < start:  # the later row keeps this end, and shortens the earlier
                by_end[end], start, later = start, later, start
            rows[start] ^= rows[later] << later - start
            if (additions := additions + 1) > _ADDITIONS_PER_ROW * len(by_end) + _SPARE_ADDITIONS:
                return None
    return [(start, rows[start]) for start in starts]
