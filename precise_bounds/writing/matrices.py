"""A matrix or a list of positions as a file, with lines that say what it is."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from precise_bounds.codes.algebra.gf2 import positions, to_bits
from precise_bounds.display import FilePath, printable
from precise_bounds.errors import InputError, LimitError
from precise_bounds.limits import MAX_FILE_BYTES

EXTENSIONS = (".alist", ".txt", ".npy", ".npz", ".mat")
_MAX_DENSE_ENTRIES = MAX_FILE_BYTES // 2 - 2**20  # so that the file can be read again
_MAX_ALIST_ENTRIES = 2**23


class Exported(NamedTuple):
    """Rows of so many `columns`, or without that a list of numbers, and the `variable` to hold it.

    `about` are its lines of comment, and `sent` lists the columns that are sent, if not all are.
    """

    variable: str
    rows: Sequence[int]
    columns: int | None
    about: Sequence[str]
    is_sparse: bool = False
    sent: Sequence[int] | None = None


def matrix_format(path: FilePath) -> str:
    if (extension := Path(path).suffix.lower()) not in EXTENSIONS:
        name = printable(str(path))
        raise InputError(f"end the name {name} in one of {', '.join(EXTENSIONS)}, for its format")
    return extension


def matrix_file(item: Exported, extension: str) -> bytes:
    """The comments follow an alist's or an array's data, where other programs don't read."""
    comments, file = "".join(f"# {line}\n" for line in item.about).encode(), io.BytesIO()
    if extension == ".alist":
        return _alist(item).encode() + comments
    array = _sparse(item) if item.is_sparse and extension in (".npz", ".mat") else _dense(item)
    if extension == ".txt":
        return comments + _text(array)
    if extension == ".npy":
        np.save(file, array)
        return file.getvalue() + comments
    beside: dict[str, Any] = {"about": "\n".join(item.about)}
    beside |= {} if item.sent is None else {"sent": np.array(item.sent)}
    if extension == ".mat":
        from scipy.io import savemat

        is_small = item.is_sparse or 8 * array.size <= _MAX_DENSE_ENTRIES
        numbers = array.astype(float) if is_small else array  # MATLAB multiplies no integer matrix
        savemat(file, {item.variable: numbers} | beside, do_compression=True)
    elif item.is_sparse:  # the layout of `scipy.sparse.save_npz`
        parts = {
            name: getattr(array, name) for name in ("format", "shape", "data", "indices", "indptr")
        }
        np.savez_compressed(file, **parts, **beside)
    else:
        np.savez_compressed(file, **{item.variable: array}, **beside)
    return file.getvalue()


def _dense(item: Exported) -> Any:
    if item.columns is None:
        return np.array(item.rows, np.int64)
    if len(item.rows) * item.columns > _MAX_DENSE_ENTRIES:
        fix = "use .alist, .npz or .mat" if item.is_sparse else "export a shorter code"
        raise LimitError(f"a dense {len(item.rows)} × {item.columns} matrix is too large: {fix}")
    return to_bits(item.rows, item.columns)


def _text(array: Any) -> bytes:
    if array.ndim == 1:
        return f"{' '.join(map(str, array))}\n".encode()
    letters = np.full((len(array), 2 * array.shape[1]), ord(" "), np.uint8)
    letters[:, ::2], letters[:, -1] = array + ord("0"), ord("\n")
    return letters.tobytes()


def _sparse(item: Exported) -> Any:
    from scipy.sparse import csr_matrix

    columns = [column for row in item.rows for column in positions(row)]
    starts = np.cumsum([0, *(row.bit_count() for row in item.rows)])
    return csr_matrix(
        (np.ones(len(columns), np.uint8), columns, starts), (len(item.rows), item.columns)
    )


def _alist(item: Exported) -> str:
    """MacKay's layout, in which zeros pad each list to the greatest degree."""
    if item.columns is None:
        raise InputError("an alist holds a matrix: write positions as .txt, .npy, .npz or .mat")
    if sum(row.bit_count() for row in item.rows) > _MAX_ALIST_ENTRIES // 4:
        raise LimitError("this matrix has too many ones for an alist: use .npz or .mat")
    matrix = _sparse(item)
    sides = [side.tolil().rows for side in (matrix.T, matrix)]
    degrees = [[len(ones) for ones in side] for side in sides]
    if sum(len(side) * max(side) for side in degrees) > _MAX_ALIST_ENTRIES:
        raise LimitError("this matrix has too many ones for an alist: use .npz or .mat")
    lines = [list(map(len, sides)), most := list(map(max, degrees)), *degrees]
    for side, width in zip(sides, most, strict=True):
        lines += [[j + 1 for j in ones] + [0] * (width - len(ones)) for ones in side]
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)
