"""Work on a matrix's rows, within limits of size and time."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from precise_bounds.codes.algebra.gf2 import (
    first_position,
    from_bits,
    last_position,
    to_bits,
)
from precise_bounds.display import brief
from precise_bounds.errors import InputError, LimitError
from precise_bounds.limits import check_length

_MAX_ROWS = 2**20
_MAX_GIVEN_ENTRIES = 2**32
_MAX_BUILT_ENTRIES = 2**29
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


def transposed(rows: Sequence[int], n: int) -> list[int]:
    """The n columns, as rows.

    >>> transposed([0b001, 0b110], 3) == [0b01, 0b10, 0b10]
    True
    """
    check_shape(n, len(rows))
    batch, columns = max(1, _BATCH_ENTRIES // n), [0] * n
    for start in range(0, len(rows), batch):
        parts = from_bits(to_bits(rows[start : start + batch], n).T)
        columns = [column | part << start for column, part in zip(columns, parts, strict=True)]
    return columns


def sparse_rows(height: int, width: int, rows: ArrayLike, columns: ArrayLike) -> list[int]:
    """The rows with a 1 at each (rows[i], columns[i]). There may be tens of millions of these.

    >>> sparse_rows(2, 3, [0, 1, 1], [0, 1, 2]) == [0b001, 0b110]
    True
    """
    check_shape(height, width)
    rows, columns = np.asarray(rows, np.int64), np.asarray(columns, np.int64)
    if (outside := (rows < 0) | (rows >= height) | (columns < 0) | (columns >= width)).any():
        raise _misplaced(int(rows[outside][0]), int(columns[outside][0]), height, width)
    places = np.sort(rows * width + columns)
    if (twice := places[1:][places[1:] == places[:-1]]).size:
        raise _misplaced(*divmod(int(twice[0]), width), height, width)
    packed, step = [], max(1, _BATCH_ENTRIES // width) * width
    for start in range(0, height * width, step):
        bits = np.zeros(min(step, height * width - start), np.uint8)
        first, stop = np.searchsorted(places, [start, start + step])
        bits[places[first:stop] - start] = 1
        packed += from_bits(bits.reshape(-1, width))
    return packed


def _misplaced(row: int, column: int, height: int, width: int) -> InputError:
    return InputError(
        f"the entry in row {brief(row + 1)}, column {brief(column + 1)} is given twice, or "
        f"lies outside the {height} × {width} matrix: check it, and count from 1"
    )


def check_shape(rows: int, columns: int, most: int = _MAX_GIVEN_ENTRIES) -> None:
    """Refuse a matrix that is empty or has over `most` entries, before any memory is taken."""
    if rows < 1 or columns < 1:
        raise InputError("the matrix is empty: it needs at least one row and one column")
    check_length(columns)
    if rows > _MAX_ROWS or rows * columns > most:
        raise LimitError(
            f"a {brief(rows)} × {columns} matrix is past the limit of {_MAX_ROWS:,} rows and "
            f"{most:,} entries: use a shorter code, or remove redundant rows"
        )


def check_rows_size(rows: int, n: int) -> None:
    """Refuse to build a code's matrix if that would take too long or too much memory."""
    if rows * n > _MAX_BUILT_ENTRIES:
        check_shape(rows, n, _MAX_BUILT_ENTRIES)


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
