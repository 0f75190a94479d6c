"""Quasi-cyclic matrices, from their circulants."""

from collections.abc import Iterable


def lifted_rows(
    size: int, block_rows: int, circulants: Iterable[tuple[int, int, int]]
) -> list[int]:
    """The rows in which each (r, c, s) toggles entry [rZ + i, cZ + (i + s) mod Z] for all i < Z.

    >>> lifted_rows(3, 1, [(0, 0, 1)]) == [0b010, 0b100, 0b001]
    True
    """
    rows = [0] * (size * block_rows)
    for row, column, shift in circulants:
        for i in range(size):
            rows[row * size + i] ^= 1 << column * size + (i + shift) % size
    return rows
