"""A user's matrix, dense or sparse, before it is known what it is for."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

import numpy as np

from precise_bounds.codes.algebra.gf2 import MAX_MATRIX_ENTRIES, from_bits
from precise_bounds.codes.rows import check_shape, sparse_rows
from precise_bounds.display import brief
from precise_bounds.errors import InputError

ROLES = {"G": "generator", "H": "check"}
"""What a matrix is, by the name that its file gives it."""


@dataclass(frozen=True)
class Matrix:
    """Rows over GF(2), and "generator" or "check" if their source tells which they are.

    A `presumed` role is only the custom of a format or the word of a title, and yields to a stated
    dimension. A quasi-cyclic matrix has its `lifting` size, and may have `unsent` columns. `form`
    says how it was written, if that had to be told.
    """

    rows: Sequence[int]
    columns: int
    role: str | None = None
    presumed: bool = field(default=False, repr=False)
    lifting: int | None = field(default=None, repr=False)
    unsent: Sequence[int] = field(default=(), repr=False)
    form: str = field(default="", repr=False)

    @property
    def by_custom(self) -> bool:
        """Whether it is taken for a check matrix with nothing firm to say so."""
        return self.presumed and self.role == "check"


def sparse_matrix(
    height: int, width: int, ones: Iterable[tuple[int, int]], role: str | None = None
) -> Matrix:
    """The matrix with a 1 at each (row, column), counted from 0."""
    places = np.fromiter((min(index, 2**62) for index in chain.from_iterable(ones)), np.int64)
    return Matrix(sparse_rows(height, width, places[0::2], places[1::2]), width, role)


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
    height, width = array.shape
    if not sparse:
        check_shape(height, width, MAX_MATRIX_ENTRIES)
        return Matrix(from_bits(_ones(array)), width, role)
    check_shape(height, width)
    entries = array.tocoo()
    ones = _ones(entries.data)
    return Matrix(sparse_rows(height, width, entries.row[ones], entries.col[ones]), width, role)


def _ones(entries: Any) -> Any:
    if entries.dtype.kind not in "biufO":
        raise InputError(f"a matrix must hold the numbers 0 and 1, not {brief(entries.dtype)}")
    ones = entries == 1
    if (other := entries[~ones & (entries != 0)]).size:
        raise InputError(
            f"the matrix holds {brief(other[0])}, but a binary code's holds only 0 and 1: "
            "reduce it modulo 2, or if it lists circulants' shifts, give `lifting=Z`"
        )
    return ones
