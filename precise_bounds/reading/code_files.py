"""Recognise a code's file by its content."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from precise_bounds.codes.matrices import Matrix
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.codes.stated import Stated
from precise_bounds.errors import InputError
from precise_bounds.reading.matrices.alist import read_alist
from precise_bounds.reading.matrices.arrays import read_mat, read_matrix_market, read_npy
from precise_bounds.reading.matrices.dense import read_dense
from precise_bounds.reading.page import Page
from precise_bounds.reading.spectra.columns import read_headed_table, read_table
from precise_bounds.reading.spectra.document import read_json
from precise_bounds.reading.spectra.enumerator import read_enumerator
from precise_bounds.reading.spectra.lists import read_list, read_oeis, read_pairs
from precise_bounds.reading.text import decode, read_bytes

Content = Matrix | Spectrum

# Each reader returns None for content that is not in its format. The first to answer decides.
_BINARY_READERS: tuple[Callable[[bytes, Stated], Content | None], ...] = (read_npy, read_mat)
_TEXT_READERS: tuple[Callable[[Page, Stated], Content | None], ...] = (
    read_matrix_market,
    read_json,
    read_oeis,
    read_headed_table,
    read_dense,
    read_pairs,
    read_enumerator,
    read_alist,
    read_list,
    read_table,
)
_PACKED = {
    b"PK\x03\x04": "a zip archive or a spreadsheet: unpack it, or save it as CSV or .npy",
    b"\x1f\x8b": "compressed: unpack it first",
}


def read_code(path: str, stated: Stated) -> Content:
    """The matrix or the spectrum in a file."""
    data = read_bytes(path)
    name = Path(path).name
    try:
        return _recognise(data, replace(stated, name=name, origin=f"file: {name}"))
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None


def _recognise(data: bytes, stated: Stated) -> Content:
    for signature, problem in _PACKED.items():
        if data.startswith(signature):
            raise InputError(f"the file is {problem}")
    for read_binary in _BINARY_READERS:
        if (content := read_binary(data, stated)) is not None:
            return content
    page = Page.of(decode(data, "this"))
    for read in _TEXT_READERS:
        if (content := read(page, stated)) is not None:
            return content
    raise InputError(
        "no matrix or spectrum was found. A matrix is an alist, rows of 0s and 1s, .npy, .mat or "
        "Matrix Market; a spectrum is a table of weights and counts, a list or a polynomial"
    )
