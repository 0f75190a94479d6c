"""Permutations of the positions that map a code onto itself, each checked against its matrix."""

from collections.abc import Iterator, Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from precise_bounds.codes.algebra.gf2 import echelon, from_bits, last_position, to_bits

_MAX_ENTRIES = 2**25
_BATCH_ROWS = 256


class Symmetric(Protocol):
    """What `found_symmetries` needs of a code. Every `LinearCode` has it."""

    @property
    def n(self) -> int: ...

    @property
    def k(self) -> int: ...

    def rows_at_hand(self) -> Sequence[int]: ...

    def symmetries(self) -> Sequence[Sequence[int]]: ...


def found_symmetries(code: Symmetric) -> Sequence[Sequence[int]]:
    """Automorphisms, in which position j goes to entry j: those declared, or else cyclic shifts.

    A code and its dual have the same ones, so either matrix serves. One of over 2^25 entries is
    not examined, and gives none.

    >>> from precise_bounds.codes.linear import EncodedCode
    >>> found_symmetries(EncodedCode(6, 3, [0b011_001, 0b110_010, 0b101_100]))
    [[1, 2, 0, 4, 5, 3]]
    """
    n = code.n
    if n * min(code.k, n - code.k) > _MAX_ENTRIES:
        return []
    rows = code.rows_at_hand()
    if n * len(rows) > _MAX_ENTRIES:
        return []
    basis = echelon(rows)
    if declared := [list(image) for image in code.symmetries() if _keeps(image, basis, n)]:
        return declared
    found: list[list[int]] = []
    for shifts in (_block_shifts(n), _long_shifts(n), _shifts_beside_a_parity_bit(n)):
        image = next((shift.tolist() for shift in shifts if _keeps(shift, basis, n)), None)
        if image is not None and image not in found:
            found.append(image)
    return found


def cycles(image: Sequence[int]) -> list[list[int]]:
    """The cycles of a permutation, each from its first position on.

    >>> cycles([2, 1, 3, 0])
    [[0, 2, 3], [1]]
    """
    found, seen = [], set()
    for first in range(len(image)):
        cycle, position = [], first
        while position not in seen:
            seen.add(position)
            cycle.append(position)
            position = image[position]
        if cycle:
            found.append(cycle)
    return found


def _orders(n: int) -> list[int]:
    return [order for order in range(n, 1, -1) if n % order == 0]


def _block_shifts(n: int) -> Iterator[NDArray[np.intp]]:
    """Each block of consecutive positions turns by one place, as in a matrix of circulants."""
    return (np.roll(np.arange(n).reshape(-1, size), -1, axis=1).ravel() for size in _orders(n))


def _long_shifts(n: int) -> Iterator[NDArray[np.intp]]:
    """The whole word turns by several places, as in a tail-biting code."""
    return (np.roll(np.arange(n), -(n // order)) for order in _orders(n))


def _shifts_beside_a_parity_bit(n: int) -> Iterator[NDArray[np.intp]]:
    """All but the last or the first position turn by one place, as in an extended cyclic code."""
    if n > 2:
        turned = np.roll(np.arange(n - 1), -1)
        yield np.append(turned, n - 1)
        yield np.append(0, turned + 1)


def _keeps(image: Sequence[int] | NDArray[np.intp], basis: dict[int, int], n: int) -> bool:
    """Whether this is a permutation that keeps the span of an echelon basis."""
    source = np.argsort(image)
    if not np.array_equal(np.asarray(image)[source], np.arange(n)):
        return False
    rows = list(basis.values())
    starts = [0, *range(1, len(rows), _BATCH_ROWS)]  # most candidates fail on the first row
    for start, stop in zip(starts, [*starts[1:], len(rows)], strict=True):
        for row in from_bits(to_bits(rows[start:stop], n).take(source, axis=1)):
            while row and (pivot := last_position(row)) in basis:
                row ^= basis[pivot]
            if row:
                return False
    return True
