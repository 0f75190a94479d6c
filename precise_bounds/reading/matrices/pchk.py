"""Radford Neal's binary files of parity checks."""

import numpy as np

from precise_bounds.codes.rows import check_shape
from precise_bounds.errors import InputError, LimitError
from precise_bounds.reading.matrices.matrix import Matrix, sparse_matrix

_MAGIC = b"\x80P\0\0"
_MAX_BYTES = 2**24


def read_pchk(data: bytes) -> Matrix | None:
    """32-bit integers: the rows and columns, then each row's −number and its columns, and 0."""
    if not data.startswith(_MAGIC):
        return None
    if len(data) > _MAX_BYTES:
        raise LimitError(
            "a .pchk file of over 16 MB is not sparse: give the matrix in a dense form"
        )
    numbers = np.frombuffer(data, "<i4", count=len(data) // 4)[1:].tolist()
    if len(numbers) < 3 or numbers[2] > 0 or numbers.pop() != 0 or 0 in numbers[2:]:
        raise InputError("this .pchk file is damaged or cut short: get a whole copy")
    height, width, *entries = numbers
    check_shape(height, width)
    ones, row = [], 0
    for entry in entries:
        if entry < 0:
            row = -entry
        else:
            ones.append((row - 1, entry - 1))
    return sparse_matrix(height, width, ones, "check")
