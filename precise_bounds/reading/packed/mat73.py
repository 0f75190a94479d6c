"""MATLAB's .mat, version 7.3, which is HDF5 with every array transposed."""

import io
import math
from typing import Any

import numpy as np

from precise_bounds.errors import InputError
from precise_bounds.reading.packed.guards import Variables, reading


def read_mat73(data: bytes) -> Variables:
    """The real arrays, also those in structs and cells. Nothing outside the file is followed."""
    import h5py

    found = Variables()
    with reading(".mat"), h5py.File(io.BytesIO(data), "r") as file:
        _collect(found, file, "", 0)
    return found


def _collect(found: Variables, node: Any, name: str, depth: int) -> None:
    import h5py

    found.admit(0, depth)
    kind = np.asarray(node.attrs.get("MATLAB_class", b""), "S").item()
    if "MATLAB_object_decode" in node.attrs or "MATLAB_empty" in node.attrs:
        return
    if isinstance(node, h5py.Group):
        own = (key for key in node if isinstance(node.get(key, getlink=True), h5py.HardLink))
        if "MATLAB_sparse" in node.attrs:
            parts = {key: _content(found, node[key]) for key in own}
            height = int(node.attrs["MATLAB_sparse"])
            if height and parts["jc"].size > 1:  # else it is empty
                found.arrays[name] = _sparse(height, parts)
            return
        for key in own:
            if not key.startswith("#"):
                _collect(found, node[key], f"{name}.{key}".removeprefix("."), depth + 1)
    elif h5py.check_ref_dtype(node.dtype) is h5py.Reference:  # a cell, or a struct array's field
        owner, _, key = name.rpartition(".")
        for index, reference in enumerate(_content(found, node).flat, 1):
            part = f"{name}{{{index}}}" if kind == b"cell" else f"{owner}({index}).{key}"
            _collect(found, node.file[reference], part, depth + 1)
    elif kind == b"char":
        found.words.append(f"{name}: {''.join(map(chr, _content(found, node).flat[:999]))}")
    elif node.dtype.kind in "biuf":
        found.arrays[name] = _content(found, node).T


def _content(found: Variables, dataset: Any) -> Any:
    if dataset.external or dataset.is_virtual:
        raise InputError("this .mat file keeps its data in other files: save it whole")
    chunks = dataset.chunks or dataset.shape
    counts = [-(-size // max(chunk, 1)) for size, chunk in zip(dataset.shape, chunks, strict=True)]
    # A chunk is unpacked whole, and however small it is, costs as much time as a kilobyte.
    found.admit(math.prod(counts) * max(math.prod(chunks) * dataset.dtype.itemsize, 1024))
    return np.asarray(dataset[()])


def _sparse(height: int, parts: dict[str, Any]) -> Any:
    from scipy.sparse import csc_array

    starts = parts["jc"].ravel().astype(np.int64)
    values, rows = (parts.get(key, np.zeros(0)).ravel() for key in ("data", "ir"))
    matrix = csc_array((values, rows.astype(np.int64), starts), shape=(height, len(starts) - 1))
    matrix.check_format(full_check=True)
    return matrix
