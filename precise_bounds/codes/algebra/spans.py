"""Rows kept as bands, and the basis whose rows are shortest."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from precise_bounds.codes.algebra.gf2 import first_position, from_bits, to_bits

Band = tuple[int, int]
"""(start, bits) is the vector bits << start."""

_ADDITIONS_PER_ROW = 64
_SPARE_ADDITIONS = 20_000


def trimmed(start: int, bits: int) -> Band:
    """The same nonzero vector, with its start at its first 1."""
    skip = first_position(bits)
    return start + skip, bits >> skip


def moved(bands: Iterable[Band], places: NDArray[np.intp]) -> Iterator[Band]:
    """Nonzero rows in which position j has gone to places[j].

    >>> list(moved([(1, 0b11)], np.array([0, 5, 2])))
    [(2, 9)]
    """
    for start, bits in bands:
        ones = places[start:][: bits.bit_length()][to_bits([bits], bits.bit_length())[0] == 1]
        first = int(ones.min())
        row = np.zeros((1, int(ones.max()) - first + 1), np.uint8)
        row[0, ones - first] = 1
        yield first, from_bits(row)[0]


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
