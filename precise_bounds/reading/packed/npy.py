"""NumPy's .npy and .npz, and SciPy's sparse .npz."""

import io
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from precise_bounds.codes.rows import check_shape
from precise_bounds.errors import InputError
from precise_bounds.reading.packed.guards import Variables, reading, rezipped

_OBJECTS = "holds only objects or text, and objects are never unpickled: save arrays of numbers"


def read_npy(data: bytes) -> Variables | None:
    """One array with no name, or the fields of a structured one."""
    if not data.startswith(np.lib.format.MAGIC_PREFIX):
        return None
    with reading(".npy"):
        arrays = _arrays("", data)
    if not arrays:
        raise InputError(f"this .npy file {_OBJECTS}")
    _, mark, comments = data.partition(b"# precise-bounds export")  # which follow the array
    return Variables(arrays, words=[(mark + comments).decode(errors="replace")])


def read_npz(members: Mapping[str, bytes]) -> Variables:
    """The arrays of numbers, or the one matrix that `scipy.sparse.save_npz` wrote."""
    if not all(data.startswith(np.lib.format.MAGIC_PREFIX) for data in members.values()):
        raise InputError("the file is a zip archive, and no .npz or .xlsx: unpack it first")
    arrays: dict[str, Any] = {}
    with reading(".npz"):
        about = members.get("about.npy", b"").replace(b"\0", b"").decode("ascii", "replace")
        for name, data in members.items():
            arrays |= _arrays(name.removesuffix(".npy"), data)
        if "format.npy" in members and {"shape", "data"} <= arrays.keys():
            from scipy.sparse import load_npz

            check_shape(*map(int, arrays["shape"]))
            matrix = load_npz(rezipped(members))
            if hasattr(matrix, "check_format"):
                matrix.check_format(full_check=True)
            arrays = {"": matrix}
    if not arrays:
        raise InputError(f"this .npz file {_OBJECTS}")
    return Variables(arrays, words=[about.partition("\n")[2]])


def _arrays(name: str, data: bytes) -> dict[str, Any]:
    file = io.BytesIO(data)
    first = np.lib.format.read_magic(file) == (1, 0)
    header = np.lib.format.read_array_header_1_0 if first else np.lib.format.read_array_header_2_0
    shape, _, dtype = header(file)
    if dtype.hasobject:
        return {}
    if math.prod(shape) * max(dtype.itemsize, 1) > len(data):
        raise ValueError("it is shorter than its header says")
    array = np.load(io.BytesIO(data), allow_pickle=False)
    parts = {f"{name}.{key}".removeprefix("."): array[key] for key in dtype.names or ()}
    return {
        key: part for key, part in (parts or {name: array}).items() if part.dtype.kind in "biuf"
    }
