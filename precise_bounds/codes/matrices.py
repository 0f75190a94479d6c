"""Users' matrices, dense or sparse, as codes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from precise_bounds.codes.algebra.gf2 import check_matrix_size, echelon, from_bits, positions
from precise_bounds.codes.linear import CheckedCode, EncodedCode, LinearCode
from precise_bounds.codes.stated import Stated
from precise_bounds.display import brief
from precise_bounds.errors import InputError, LimitError
from precise_bounds.limits import check_length

ROLES = {"G": "generator", "H": "check"}
"""What a matrix is, by the name that its file gives it."""

_MAX_ROWS = 2**20
_MAX_BITS = 2**32


@dataclass(frozen=True)
class Matrix:
    """Rows over GF(2), and "generator" or "check" if their source tells which they are."""

    rows: Sequence[int]
    columns: int
    role: str | None = None


def check_shape(rows: int, columns: int) -> None:
    """Refuse a matrix that is empty or too large, before any room is made for it."""
    if rows < 1 or columns < 1:
        raise InputError("the matrix is empty: it needs at least one row and one column")
    check_length(columns)
    if rows > _MAX_ROWS or rows * columns > _MAX_BITS:
        raise LimitError(
            f"a {brief(rows)} × {columns} matrix is past the limit of {_MAX_ROWS:,} rows and "
            f"{_MAX_BITS:,} entries: remove redundant rows"
        )


def sparse_matrix(
    height: int, width: int, ones: Iterable[tuple[int, int]], role: str | None = None
) -> Matrix:
    """The matrix with a 1 at each (row, column), counted from 0."""
    check_shape(height, width)
    rows = [0] * height
    for row, column in ones:
        if not (0 <= row < height and 0 <= column < width) or rows[row] >> column & 1:
            raise InputError(
                f"the entry in row {brief(row + 1)}, column {brief(column + 1)} is given twice, or "
                f"lies outside the {height} × {width} matrix: check it, and count from 1"
            )
        rows[row] |= 1 << column
    return Matrix(rows, width, role)


def array_matrix(array: Any, role: str | None = None) -> Matrix:
    """A NumPy, SciPy, galois or sympy matrix, or nested lists, of 0s and 1s."""
    if getattr(type(array), "order", 2) != 2:
        raise InputError("only binary codes are supported, and this one is over a larger field")
    sparse = hasattr(array, "tocoo")
    try:
        array = array if sparse else np.asarray(array)
    except (ValueError, TypeError):
        raise InputError("the matrix's rows must all have the same length") from None
    if array.ndim != 2:
        raise InputError(f"a matrix has two dimensions, but this array has {array.ndim}")
    check_shape(*array.shape)
    if not sparse:
        check_matrix_size(*array.shape)
        return Matrix(from_bits(_ones(array)), array.shape[1], role)
    entries = array.tocoo()
    ones = _ones(entries.data)
    places = zip(entries.row[ones].tolist(), entries.col[ones].tolist(), strict=True)
    return sparse_matrix(array.shape[0], array.shape[1], places, role)


def _ones(entries: Any) -> Any:
    if entries.dtype.kind not in "biufO":
        raise InputError(f"a matrix must hold the numbers 0 and 1, not {brief(entries.dtype)}")
    ones = entries == 1
    if (other := entries[~ones & (entries != 0)]).size:
        raise InputError(
            f"the matrix holds {brief(other[0])}, but a binary code's holds only 0 and 1: "
            "reduce it modulo 2, or expand it if it lists circulant shifts"
        )
    return ones


def matrix_code(matrix: Matrix, stated: Stated) -> LinearCode:
    """The code of a matrix. Its role comes from the options, its source, or the dimension stated.

    >>> matrix_code(Matrix([0b011, 0b110, 0b101], 3), Stated(matrix="check")).k
    1
    """
    rows, n = matrix.rows, matrix.columns
    if stated.n == len(rows) != n:
        ones = ((j, i) for i, row in enumerate(rows) for j in positions(row))
        rows, n = sparse_matrix(n, len(rows), ones).rows, len(rows)
    basis = tuple(echelon(rows).values())
    rank, shape = len(basis), f"{len(rows)} × {n}"
    role = stated.matrix or matrix.role
    if role is None and 2 * rank != n:
        role = {rank: "generator", n - rank: "check"}.get(stated.k or -1)
    if role is None:
        raise InputError(
            f"this {shape} matrix may be a generator matrix (k = {rank}) or a check matrix "
            f"(k = {n - rank}): say which with --matrix generator or --matrix check (matrix=)"
        )
    transposed = f", or give --n {len(rows)} (n=) if it is transposed" * (len(rows) > n)
    if role == "check":
        if rank == n:
            raise InputError(
                f"this {shape} check matrix has rank {n}, so only the zero word satisfies it: "
                f"check the matrix{transposed}"
            )
        return CheckedCode(n, n - rank, basis)
    if rank < len(rows):
        raise InputError(
            f"this {shape} generator matrix has rank {rank}, so it sends a nonzero message to "
            f"zero: remove the dependent rows, or say --matrix check if it is that{transposed}"
        )
    return EncodedCode(n, rank, tuple(rows))
