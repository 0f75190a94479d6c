"""MATLAB's .mat, versions 5 to 7. SciPy can crash on a bad tag, so it sees only checked ones."""

import struct
import zlib
from collections.abc import Iterator
from itertools import islice
from typing import Any

from precise_bounds.reading.packed.guards import MAX_VARIABLES, Variables, loaded_by_scipy, reading

_HEADER_BYTES = 128
_TEXT, _MATRIX, _COMPRESSED = 1, 14, 15  # the types of elements
_NUMBER_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13}
_CELL, _STRUCT, _CHAR, _SPARSE, _NUMBER_CLASSES = 1, 2, 4, 5, range(5, 16)  # the classes of arrays
_COMPLEX = 0x800

Element = tuple[int, memoryview]


def read_mat(data: bytes) -> Variables:
    """The real arrays, also those in structs and cells."""
    found, header = Variables(), data[:_HEADER_BYTES]
    with reading(".mat"):
        for kind, body in _elements(memoryview(data)[_HEADER_BYTES:], header):
            size = len(body)
            if kind == _COMPRESSED:
                plain = zlib.decompressobj().decompress(body, found.bytes_left + 1)
                found.admit(len(plain))
                size, (kind, body) = 0, next(_elements(memoryview(plain), header))
            found.admit(size)
            if kind == _MATRIX:
                _collect(found, body, header, None, 0)
    return found


def _collect(
    found: Variables, body: memoryview, header: bytes, name: str | None, depth: int
) -> None:
    """Add an array, or those in it. Its parts are its flags, shape, name and content."""
    found.admit(0, depth)
    parts, order = list(islice(_elements(body, header), MAX_VARIABLES + 9)), _order(header)
    if not parts:
        return
    flags, _ = struct.unpack(f"{order}II", parts[0][1])
    kind = flags & 0xFF
    if kind not in (_CELL, _STRUCT, _CHAR, *_NUMBER_CLASSES) or flags & _COMPLEX:
        return
    if not (name := name or bytes(parts[2][1]).decode("latin-1")):
        return  # the data of objects
    if kind == _CHAR:
        text = bytes(parts[3][1][: 2**20 if name == "about" else 999])  # `export` writes that one
        found.words.append(f"{name}: {text.decode('latin-1')}".replace("\0", ""))
    elif kind in _NUMBER_CLASSES:
        found.arrays[name] = _numbers(parts, kind, header)
    elif kind == _CELL:
        for index, (_, child) in enumerate(parts[3:], 1):
            _collect(found, child, header, f"{name}{{{index}}}", depth + 1)
    else:
        (width,), names, children = struct.unpack(f"{order}i", parts[3][1]), parts[4][1], parts[5:]
        count = len(names) // max(width, 1)
        for index, (_, child) in enumerate(children):
            element, place = divmod(index, count)
            key = bytes(names[place * width :][:width]).partition(b"\0")[0].decode("latin-1")
            owner = name if len(children) == count else f"{name}({element + 1})"
            _collect(found, child, header, f"{owner}.{key}", depth + 1)


def _numbers(parts: list[Element], kind: int, header: bytes) -> Any:
    """The array, from a file of its own in which it is named x."""
    from scipy.io import loadmat

    if len(parts) != (6 if kind == _SPARSE else 4) or any(
        part not in _NUMBER_TYPES for part, _ in parts[3:]
    ):
        raise ValueError("a variable has the wrong parts")
    pieces: list[bytes | memoryview] = []
    for part, content in (*parts[:2], (_TEXT, memoryview(b"x")), *parts[3:]):
        tag = struct.pack(f"{_order(header)}II", part, len(content))
        pieces += [tag, content, bytes(-len(content) % 8)]
    tag = struct.pack(f"{_order(header)}II", _MATRIX, sum(map(len, pieces)))
    array = loaded_by_scipy(loadmat, b"".join([header, tag, *pieces]))["x"]
    if hasattr(array, "check_format"):
        array.check_format(full_check=True)
    return array


def _order(header: bytes) -> str:
    return "<" if header.endswith(b"IM") else ">"


def _elements(data: memoryview, header: bytes) -> Iterator[Element]:
    """The (type, content) of each element of the level 5 format."""
    start, order = 0, _order(header)
    while start < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, start)
        if kind >> 16:  # a small element shares its eight bytes with its tag
            yield kind & 0xFFFF, data[start + 4 : start + 4 + min(kind >> 16, 4)]
            start += 8
            continue
        if not kind or start + 8 + size > len(data):
            raise ValueError("it is cut short")
        yield kind, data[start + 8 : start + 8 + size]
        start += 8 + size + (0 if kind == _COMPRESSED else -size % 8)
