"""The binary formats. Each gives named variables, and unpickles nothing."""

from precise_bounds.errors import InputError
from precise_bounds.reading.packed.guards import Variables, unzipped
from precise_bounds.reading.packed.mat import read_mat
from precise_bounds.reading.packed.mat73 import read_mat73
from precise_bounds.reading.packed.npy import read_npy, read_npz
from precise_bounds.reading.packed.xlsx import read_xlsx

_UNREAD = {
    b"\x1f\x8b": "compressed: unpack it first",
    b"\xd0\xcf\x11\xe0": "an .xls workbook, or has a password: save it as .xlsx or CSV",
    b"\x89HDF": "HDF5, but not MATLAB's: save it with -v7, or as .npz",
    b"\x80\x04\x95": "a pickle, which is never opened since it could run code: save it as .npz",
    b"\x80\x05\x95": "a pickle, which is never opened since it could run code: save it as .npz",
}


def read_variables(data: bytes) -> Variables | None:
    """What a .mat, .npy, .npz or .xlsx file holds; None for any other content."""
    for signature, problem in _UNREAD.items():
        if data.startswith(signature):
            raise InputError(f"the file is {problem}")
    if data.startswith(b"PK\x03\x04"):
        members = unzipped(data)
        return read_xlsx(members) if "[Content_Types].xml" in members else read_npz(members)
    if data.startswith(b"MATLAB ") and data[126:128] in (b"IM", b"MI"):
        return read_mat73(data) if data.startswith(b"MATLAB 7.3") else read_mat(data)
    return read_npy(data)
