"""The binary formats. Each gives named variables, and unpickles nothing."""

from precise_bounds.errors import InputError
from precise_bounds.reading.packed.guards import Variables, unzipped
from precise_bounds.reading.packed.mat import read_mat
from precise_bounds.reading.packed.mat73 import read_mat73
from precise_bounds.reading.packed.npy import read_npy, read_npz
from precise_bounds.reading.packed.xlsx import read_xlsx

_PICKLE = "a pickle, which is never opened since it could run code: save it as .npz"
_PICTURE = "a picture: save the numbers themselves, as text"
_FIGURE = (
    "a MATLAB figure: open it, click the curve, and save its points with "
    "EbN0 = get(gco, 'XData'); FER = get(gco, 'YData'); save results.mat EbN0 FER"
)
_UNREAD = {
    b"\x1f\x8b": "compressed: unpack it first",
    b"\xd0\xcf\x11\xe0": "an .xls workbook, or has a password: save it as .xlsx or CSV",
    b"\x89HDF": "HDF5, but not MATLAB's: save it with -v7, or as .npz",
    b"\x80\x04\x95": _PICKLE,
    b"\x80\x05\x95": _PICKLE,
    b"Octave-1-": "in Octave's binary format: save it with -v7",
    b"%PDF-": "a PDF document: copy the numbers into a text file",
    b"\x89PNG": _PICTURE,
    b"\xff\xd8\xff": _PICTURE,
    b"PAR1\x15": "in the Parquet format: save it as CSV",
}
_UNREAD_ARCHIVES = {  # by a member that they have
    "content.xml": "an OpenDocument file, such as .ods: save it as .xlsx or CSV",
    "xl/workbook.bin": "an .xlsb workbook: save it as .xlsx or CSV",
    "word/document.xml": "a Word document: copy the numbers into a text file",
}
_HDF5_MAT = (b"\0\x02IM", b"\x02\0MI")  # the version; the text may say MATLAB 7.0 or 7.3


def read_variables(data: bytes) -> Variables | None:
    """What a .mat, .npy, .npz or .xlsx file holds; None for any other content."""
    for signature, problem in _UNREAD.items():
        if data.startswith(signature):
            raise InputError(f"the file is {problem}")
    if data.startswith(b"PK\x03\x04"):
        members = unzipped(data)
        for member in _UNREAD_ARCHIVES.keys() & members.keys():
            raise InputError(f"the file is {_UNREAD_ARCHIVES[member]}")
        return read_xlsx(members) if "[Content_Types].xml" in members else read_npz(members)
    if data.startswith(b"MATLAB ") and data[126:128] in (b"IM", b"MI"):
        is_hdf5 = data[124:128] in _HDF5_MAT or data.startswith(b"MATLAB 7.3")
        variables = read_mat73(data) if is_hdf5 else read_mat(data)
        if any(name.startswith(("hgS_", "hgM_")) for name in variables.arrays):
            raise InputError(f"the file is {_FIGURE}")
        return variables
    return read_npy(data)
