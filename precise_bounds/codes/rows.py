"""Work on a matrix's rows, within limits of size and time."""

from collections.abc import Iterable, Sequence

import numpy as np

from precise_bounds.codes.algebra.gf2 import (
    first_position,
    from_bits,
    last_position,
    to_bits,
)
from precise_bounds.errors import LimitError

_MAX_ENTRIES = 2**29
_MAX_ELIMINATION_BITS = 2**35  # a few seconds of row additions
_BITS_PER_ADDITION = 2**12  # what one costs the interpreter, however short the row
_BATCH_ENTRIES = 2**24


def columns_of(rows: Sequence[int], n: int, columns: Sequence[int]) -> list[int]:
    """The rows with position j taken from position `columns[j]`.

    >>> columns_of([0b001, 0b110], 3, [2, 0]) == [0b10, 0b01]
    True
    """
    batch, chosen = max(1, _BATCH_ENTRIES // max(n, len(columns))), np.array(columns, np.intp)
    return [
        row
        for start in range(0, len(rows), batch)
        for row in from_bits(to_bits(rows[start : start + batch], n).take(chosen, axis=1))
    ]


def check_rows_size(rows: int, n: int) -> None:
    """Refuse to build a matrix that would take too long or too much memory."""
    if rows * n > _MAX_ENTRIES:
        raise LimitError(
            f"this needs the code's {rows} × {n} matrix, which is past the limit of "
            f"{_MAX_ENTRIES:,} entries: use a shorter code"
        )


def eliminate(
    rows: Iterable[int], mask: int, first: bool = False
) -> tuple[dict[int, int], list[int]]:
    """Rows by their pivots within `mask`, and the others, cleared there by the rows before them."""
    lead = first_position if first else last_position
    basis: dict[int, int] = {}
    cleared, work = [], 0
    for row in rows:
        while (part := row & mask) and (pivot := lead(part)) in basis:
            row ^= basis[pivot]
            work += row.bit_length() + _BITS_PER_ADDITION
        if work > _MAX_ELIMINATION_BITS:
            raise LimitError("the matrix is too large and dense to reduce: use a shorter code")
        if part:
            basis[pivot] = row
        else:
            cleared.append(row)
    return basis, cleared
