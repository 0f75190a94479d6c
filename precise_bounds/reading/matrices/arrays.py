"""Files that NumPy and SciPy read: .npy, MATLAB's .mat, and Matrix Market.

Those readers trust the sizes that a file declares, so each size is checked first.
"""

import io
import math
import re
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from precise_bounds.codes.algebra.gf2 import echelon
from precise_bounds.codes.matrices import ROLES, Matrix, array_matrix, check_shape
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.codes.stated import Stated, stated_spectrum
from precise_bounds.errors import InputError, LimitError
from precise_bounds.limits import MAX_FILE_BYTES, MAX_LENGTH
from precise_bounds.reading.page import Page

_MAT_HEADER_BYTES = 128
_MAT_MATRIX, _MAT_COMPRESSED = 14, 15
_MAT_NUMBER_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13}
_MAT_SPARSE, _MAT_NUMBER_CLASSES = 5, range(5, 16)


@contextmanager
def _reading(kind: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # these readers have no one class for a damaged file
        reason = " ".join(str(error).split())[:100]
        raise InputError(f"this {kind} file is damaged ({reason!r}): save it again") from None


def read_npy(data: bytes, stated: Stated) -> Matrix | Spectrum | None:
    """A matrix, or a one-dimensional array of counts. Pickled objects are never loaded."""
    if not data.startswith(np.lib.format.MAGIC_PREFIX):
        return None
    with _reading(".npy"):
        file = io.BytesIO(data)
        first = np.lib.format.read_magic(file) == (1, 0)
        header = (
            np.lib.format.read_array_header_1_0 if first else np.lib.format.read_array_header_2_0
        )
        shape, _, dtype = header(file)
        if dtype.kind not in "biuf":
            raise InputError("this .npy file holds objects or text: save an array of integers")
        if math.prod(shape) * dtype.itemsize > len(data):
            raise ValueError("it is shorter than its header says")
        array = np.load(io.BytesIO(data), allow_pickle=False)
    if array.ndim == 1 and not stated.matrix:
        return stated_spectrum(list(array[: MAX_LENGTH + 2]), stated)
    return array_matrix(np.atleast_2d(array))


def read_matrix_market(page: Page, stated: Stated) -> Matrix | None:
    """Coordinates or a dense array. The format doesn't say what the matrix is for."""
    text = page.text.lstrip()
    if text[:14].lower() != "%%matrixmarket":
        return None
    from scipy.io import mminfo, mmread

    banner, _, rest = text.partition("\n")
    rest = re.sub(r"(?m)^[^\S\n]*+(%.*+)?\n", "", rest + "\n")
    with _reading("Matrix Market"):
        data = f"%%MatrixMarket{banner[14:]}\n{rest}".encode()
        rows, columns, entries, layout, field, _ = mminfo(io.BytesIO(data))
        check_shape(rows, columns)
        if entries > len(data):
            raise ValueError("it is shorter than its header says")
        # SciPy reads "1.5" as the integer 1, and overlooks extra numbers on a line.
        value = "" if field == "pattern" else r"[01](\.0*+)?([eE][+-]?0++)?"
        entry = r"[0-9]++[ \t]++[0-9]++[ \t]*+" * (layout == "coordinate") + value
        if wrong := re.search(rf"\n(?![ \t]*+{entry}[ \t]*+\n)(.{{1,40}})", rest):
            raise InputError(f"{wrong[1]!r} is not an entry of a matrix of 0s and 1s: correct it")
        array = mmread(io.BytesIO(data))
    return array_matrix(array)


def read_mat(data: bytes, stated: Stated) -> Matrix | None:
    """The variable G or H, or else the only matrix. If there are both, they must agree."""
    if not data.startswith(b"MATLAB ") or data[126:128] not in (b"IM", b"MI"):
        return None
    if data.startswith(b"MATLAB 7.3"):
        raise InputError("a version 7.3 .mat file can't be read: in MATLAB, save it with -v7")
    with _reading(".mat"):
        arrays = _mat_arrays(data)
    named = {
        role: array_matrix(arrays[name], role) for name, role in ROLES.items() if name in arrays
    }
    if len(named) == 2 and not stated.matrix:
        _check_duals(named["generator"], named["check"])
    if stated.matrix in named:
        return named[stated.matrix]
    if named:
        return next(iter(named.values()))
    matrices = [name for name, array in arrays.items() if array.shape[-1] > 1]
    if len(matrices) != 1:
        raise InputError(
            f"this .mat file has {len(matrices)} matrices, and none is named G (generator) "
            "or H (check): save the one you mean under such a name"
        )
    return array_matrix(arrays[matrices[0]])


def _check_duals(generator: Matrix, check: Matrix) -> None:
    ranks = len(echelon(generator.rows)) + len(echelon(check.rows))
    if not generator.columns == check.columns == ranks or any(
        (word & row).bit_count() % 2 for word in generator.rows for row in check.rows
    ):
        raise InputError(
            "G and H describe different codes: choose one with --matrix generator or "
            "--matrix check (matrix=)"
        )


def _mat_arrays(data: bytes) -> dict[str, Any]:
    """The real numeric variables. SciPy can crash on a bad tag, so it sees only checked ones."""
    from scipy.io import loadmat

    order = "<" if data[126:128] == b"IM" else ">"
    kept, room = [data[:_MAT_HEADER_BYTES]], MAX_FILE_BYTES
    for kind, body in _mat_elements(data[_MAT_HEADER_BYTES:], order):
        if kind == _MAT_COMPRESSED:
            plain = zlib.decompressobj().decompress(body, room + 1)
            if (room := room - len(plain)) < 0:
                raise LimitError("this .mat file unpacks to over 256 MB: save the matrix as sparse")
            kind, body = next(_mat_elements(plain, order))
        if kind == _MAT_MATRIX and _is_real_array(body, order):
            kept += [struct.pack(f"{order}II", kind, len(body)), body]
    variables = loadmat(io.BytesIO(b"".join(kept)))
    for array in variables.values():
        if hasattr(array, "check_format"):
            array.check_format(full_check=True)
    return {name: array for name, array in variables.items() if getattr(array, "ndim", 0)}


def _is_real_array(body: bytes, order: str) -> bool:
    (flags,) = struct.unpack_from(f"{order}I", body, 8)
    if flags & 0xFF not in _MAT_NUMBER_CLASSES or flags & 0x800:  # 0x800 marks complex numbers
        return False
    parts = list(_mat_elements(body, order))
    if (
        len(parts) != (6 if flags & 0xFF == _MAT_SPARSE else 4)
        or len(parts[0][1]) != 8
        or any(kind not in _MAT_NUMBER_TYPES for kind, _ in parts[3:])
    ):
        raise ValueError("a variable has the wrong parts")
    return True


def _mat_elements(data: bytes, order: str) -> Iterator[tuple[int, bytes]]:
    """The (type, content) of each element of the level 5 format."""
    start = 0
    while start < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, start)
        if kind >> 16:  # a small element shares its eight bytes with its tag
            yield kind & 0xFFFF, data[start + 4 : start + 4 + min(kind >> 16, 4)]
            start += 8
            continue
        if not kind or start + 8 + size > len(data):
            raise ValueError("it is cut short")
        yield kind, data[start + 8 : start + 8 + size]
        start += 8 + size + (0 if kind == _MAT_COMPRESSED else -size % 8)
