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


def minimal_spans(bands: Iterable[Band]) -> list[Band] | None:
    """A basis in which no two rows start or end alike, by start, from independent rows.

    Its rows are as short as any basis has them, so it gives the minimal trellis. None means that
    finding it takes too many additions, as it does when that trellis is huge.

    >>> minimal_spans([(0, 0b1001), (0, 0b1010), (0, 0b1100)])
    [(0, 3), (1, 3), (2, 3)]
    """
    by_start: dict[int, int] = {}
    additions = _SPARE_ADDITIONS
    for start, bits in bands:
        if not bits & 1:
            start, bits = trimmed(start, bits)
        while start in by_start:
            start, bits = trimmed(start, bits ^ by_start[start])
            additions -= 1
        by_start[start] = bits
        if (additions := additions + _ADDITIONS_PER_ROW) < 0:
            return None
    by_end: dict[int, Band] = {}
    additions = _SPARE_ADDITIONS
    for start, bits in sorted(by_start.items()):
        while (end := start + bits.bit_length()) in by_end:
            if by_end[end][0] < start:  # the later row keeps this end, and shortens the earlier
                by_end[end], (start, bits) = (start, bits), by_end[end]
            bits ^= by_end[end][1] << by_end[end][0] - start
            additions -= 1
        by_end[end] = start, bits
        if (additions := additions + _ADDITIONS_PER_ROW) < 0:
            return None
    return sorted(by_end.values())
