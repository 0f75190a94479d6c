"""Users' matrices, dense or sparse, as codes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from precise_bounds.codes.algebra.gf2 import check_matrix_size, from_bits, positions
from precise_bounds.codes.algebra.sparse import independent_rows
from precise_bounds.codes.linear import CheckedCode, EncodedCode, LinearCode
from precise_bounds.codes.misreadings import sign_of_generator, warn_of_matrix
from precise_bounds.codes.stated import Stated
from precise_bounds.display import brief
from precise_bounds.errors import InputError, LimitError, warn
from precise_bounds.limits import check_length

ROLES = {"G": "generator", "H": "check"}
"""What a matrix is, by the name that its file gives it."""

_MAX_ROWS = 2**20
_MAX_BITS = 2**32
_BATCH_ENTRIES = 2**22


@dataclass(frozen=True)
class Matrix:
    """Rows over GF(2), and "generator" or "check" if their source tells which they are.

    A `presumed` role is only the custom of a format or the word of a title, and yields to a stated
    dimension. A quasi-cyclic matrix has its `lifting` size, and may have `unsent` columns.
    """

    rows: Sequence[int]
    columns: int
    role: str | None = None
    presumed: bool = field(default=False, repr=False)
    lifting: int | None = field(default=None, repr=False)
    unsent: Sequence[int] = field(default=(), repr=False)


@dataclass(frozen=True)
class _QuasiCyclicCode(CheckedCode):
    """The code of a check matrix made of circulants of this size."""

    size: int

    def symmetries(self) -> Sequence[Sequence[int]]:
        return [[j - j % self.size + (j + 1) % self.size for j in range(self.n)]]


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
            raise _misplaced(row, column, height, width)
        rows[row] |= 1 << column
    return Matrix(rows, width, role)


def _misplaced(row: int, column: int, height: int, width: int) -> InputError:
    return InputError(
        f"the entry in row {brief(row + 1)}, column {brief(column + 1)} is given twice, or "
        f"lies outside the {height} × {width} matrix: check it, and count from 1"
    )


def check_binary(array: Any) -> None:
    """Refuse an array that knows its field, as galois's do, if that is not GF(2)."""
    if getattr(type(array), "order", 2) != 2:
        raise InputError("only binary codes are supported, and this one is over a larger field")


def as_array(array: Any) -> Any:
    """A SciPy, galois or sympy matrix, or nested lists, as a NumPy array unless it is sparse."""
    for part in [array, *array[:1]] if isinstance(array, list | tuple) else [array]:
        check_binary(part)
    try:
        return array if hasattr(array, "tocoo") else np.asarray(array)
    except (ValueError, TypeError):
        raise InputError("the matrix's rows must all have the same length") from None


def array_matrix(array: Any, role: str | None = None) -> Matrix:
    """Any of those, if it holds only 0s and 1s."""
    array, sparse = as_array(array), hasattr(array, "tocoo")
    if array.ndim != 2:
        raise InputError(f"a matrix has two dimensions, but this array has {array.ndim}")
    check_shape(*array.shape)
    if not sparse:
        check_matrix_size(*array.shape)
        return Matrix(from_bits(_ones(array)), array.shape[1], role)
    entries = array.tocoo()
    ones = _ones(entries.data)
    height, width = array.shape
    return Matrix(_packed(height, width, entries.row[ones], entries.col[ones]), width, role)


def _packed(height: int, width: int, rows: Any, columns: Any) -> list[int]:
    """The rows with a 1 at each of these places, of which there may be tens of millions."""
    if (outside := (rows < 0) | (rows >= height) | (columns < 0) | (columns >= width)).any():
        raise _misplaced(int(rows[outside][0]), int(columns[outside][0]), height, width)
    places = rows.astype(np.int64) * width + columns
    places.sort()
    if (twice := places[1:][places[1:] == places[:-1]]).size:
        raise _misplaced(*divmod(int(twice[0]), width), height, width)
    packed, step = [], _BATCH_ENTRIES // width * width
    for start in range(0, height * width, step):
        bits = np.zeros(min(step, height * width - start), np.uint8)
        first, stop = np.searchsorted(places, [start, start + step])
        bits[places[first:stop] - start] = 1
        packed += from_bits(bits.reshape(-1, width))
    return packed


def _ones(entries: Any) -> Any:
    if entries.dtype.kind not in "biufO":
        raise InputError(f"a matrix must hold the numbers 0 and 1, not {brief(entries.dtype)}")
    ones = entries == 1
    if (other := entries[~ones & (entries != 0)]).size:
        raise InputError(
            f"the matrix holds {brief(other[0])}, but a binary code's holds only 0 and 1: "
            "reduce it modulo 2, or if it lists circulants' shifts, give --lifting Z (lifting=)"
        )
    return ones


def matrix_code(matrix: Matrix, stated: Stated) -> tuple[LinearCode, str]:
    """The code of a matrix, and how it was read.

    Its role comes from the options, its source, or the dimension stated.

    >>> matrix_code(Matrix([0b011, 0b110, 0b101], 3), Stated(k=1))[1]
    'read as a check matrix'
    """
    rows, n, name = matrix.rows, matrix.columns, stated.name or "the array"
    turned = stated.n == len(rows) != n and not (matrix.lifting or stated.puncture)
    if turned:
        ones = ((j, i) for i, row in enumerate(rows) for j in positions(row))
        rows, n = sparse_matrix(n, len(rows), ones).rows, len(rows)
    basis = tuple(independent_rows(rows))
    role = _role(matrix, stated, len(rows), n, len(basis))
    built = _built(role, rows, n, basis)
    if matrix.lifting and role == "check":
        built = _QuasiCyclicCode(n, built.k, basis, matrix.lifting, given=rows)
    if len(rows) > n and stated.n is None and stated.k is None:
        warn(
            f"{name} has more rows than columns, and was read as {len(rows)} checks on {n} bits. "
            f"If it is transposed, give --n {len(rows)} (n=); if not, --n {n}"
        )
    if not matrix.lifting:
        warn_of_matrix(name, stated.about)
    lifted = f" lifted by {matrix.lifting}" if matrix.lifting else ""
    choice = f"read as a {'transposed ' * turned}{role} matrix{lifted}"
    return built, stated.noting(choice).reading


def _role(matrix: Matrix, stated: Stated, height: int, n: int, rank: int) -> str:
    name, roles = stated.name or "the array", {rank: "generator", n - rank: "check"}
    by_dimension = roles.get(stated.k or -1) if 2 * rank != n else None
    by_custom = matrix.presumed and matrix.role == "check"
    if stated.matrix:
        if matrix.role not in (None, stated.matrix) and not (by_custom or by_dimension):
            warn(
                f"{name} calls its matrix a {matrix.role} matrix, so as a {stated.matrix} matrix "
                "it gives the dual code: leave out --matrix (matrix=), unless that is meant"
            )
        return stated.matrix
    if by_dimension and (matrix.role is None or matrix.presumed):
        return by_dimension
    if matrix.role is None:
        raise InputError(
            f"this {height} × {n} matrix may be a generator matrix (k = {rank}) or a check matrix "
            f"(k = {n - rank}): say which with --matrix generator or --matrix check (matrix=)"
        )
    if by_custom and (sign := sign_of_generator(stated.about, rank, n)):
        warn(
            f"{name} was read as a check matrix (k = {n - rank}), but '{sign}' suggests a "
            f"generator matrix (k = {rank}): say which with --matrix generator or --matrix check "
            "(matrix=)"
        )
    return matrix.role


def _built(role: str, rows: Sequence[int], n: int, basis: Sequence[int]) -> LinearCode:
    rank, shape = len(basis), f"{len(rows)} × {n}"
    transposed = f", or give --n {len(rows)} (n=) if it is transposed" * (len(rows) > n)
    if role == "check":
        if rank == n:
            raise InputError(
                f"this {shape} check matrix has rank {n}, so only the zero word satisfies it: "
                f"check the matrix{transposed}"
            )
        return CheckedCode(n, n - rank, basis, given=rows)
    if rank < len(rows):
        raise InputError(
            f"this {shape} generator matrix has rank {rank}, so it sends a nonzero message to "
            f"zero: remove the dependent rows, or say --matrix check if it is that{transposed}"
        )
    return EncodedCode(n, rank, tuple(rows))
