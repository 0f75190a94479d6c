"""Recognise a code's file by its content."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from precise_bounds.codes.code import Code, construction_of
from precise_bounds.display import printable
from precise_bounds.errors import InputError, LimitError
from precise_bounds.limits import check_length
from precise_bounds.reading.arrays import variables_code
from precise_bounds.reading.content import Content, as_code
from precise_bounds.reading.fields import check_field
from precise_bounds.reading.matrices.alist import read_alist
from precise_bounds.reading.matrices.dense import read_dense
from precise_bounds.reading.matrices.matrix_market import read_matrix_market
from precise_bounds.reading.matrices.nr_base_graph import read_nr_base_graph
from precise_bounds.reading.matrices.pchk import read_pchk
from precise_bounds.reading.matrices.printed import array_lines, unblocked
from precise_bounds.reading.matrices.quasi_cyclic import read_quasi_cyclic
from precise_bounds.reading.misreadings import EVENTS_HINT
from precise_bounds.reading.names import chosen, listed
from precise_bounds.reading.packed import read_variables
from precise_bounds.reading.packed.guards import UNCALCULATED, Variables, uncalculated_error
from precise_bounds.reading.page import Page
from precise_bounds.reading.parts import is_octave, text_parts
from precise_bounds.reading.polar import frozen_positions, listed_numbers, read_polar_order
from precise_bounds.reading.spectra.columns import read_headed_table, read_table
from precise_bounds.reading.spectra.document import read_json
from precise_bounds.reading.spectra.enumerator import read_enumerator
from precise_bounds.reading.spectra.lists import read_list, read_oeis, read_pairs
from precise_bounds.reading.spectra.prose import read_prose
from precise_bounds.reading.stated import Stated
from precise_bounds.reading.text import decode, read_bytes

# Each reader returns None for content that is not in its format. The first to answer decides.
_TEXT_READERS: tuple[Callable[[Page, Stated], Content | None], ...] = (
    read_oeis,
    read_nr_base_graph,
    read_quasi_cyclic,
    read_headed_table,
    read_dense,
    read_polar_order,
    read_pairs,
    read_enumerator,
    read_alist,
    read_list,
    read_prose,
    read_table,
)
_SAMPLE = 20_000
_TRIAL_VALUES = ("2", "3")
_EVENTS = re.compile(  # what MATLAB's distspec prints, and our own table of events
    r"(?is:\bdfree\b.{0,9999}\bevent *+[:=])"
    r"|\bweight\W++events\W++input.bits|precise-bounds/events/"
)


def read_code(path: str, stated: Stated) -> Code:
    """The code in a file."""
    data, name = read_bytes(path), Path(path).name
    stated = replace(stated, name=name, origin=f"file: {name}", about=name)
    with _in_file(path):
        variables = read_variables(data)
        if variables is None:
            matrix = read_pchk(data)
            return as_code(matrix, stated) if matrix else _chosen_code(decode(data, "this"), stated)
        if not variables.sheets:
            return variables_code(variables.arrays, stated)
        return _workbook_code(variables, stated)


def _workbook_code(book: Variables, stated: Stated) -> Code:
    """The code on one sheet. A formula with no value is allowed where its value doesn't matter."""
    chooses_rows = len(book.sheets) == 1 and stated.variable not in book.sheets
    title = _sheet(book, None if chooses_rows else stated.variable)
    stated = replace(
        stated, about=f"{stated.about}\n{title}", variable=stated.variable if chooses_rows else None
    )
    if len(book.sheets) > 1:
        stated = stated.noting(f"sheet {title}")
    text = book.sheet(title, str(stated.name))
    if cells := book.uncalculated[title]:
        with suppress(InputError):
            trials = (_text_code(text.replace(UNCALCULATED, x), stated) for x in _TRIAL_VALUES)
            if construction_of(found := next(trials)) is None and (
                found.spectrum() == next(trials).spectrum()
            ):
                return found
        others = f" (and in {len(cells) - 1} more)" if cells[1:] else ""
        raise uncalculated_error(f"cell {cells[0]}{others}")
    return _text_code(text, stated)


def read_frozen(path: str, n: int) -> list[int]:
    """A polar code's frozen positions, from a file that holds nothing else."""
    data = read_bytes(path)
    with _in_file(path):
        variables = read_variables(data)
        if variables is None:
            text = decode(data, "this")
        elif variables.sheets:
            text = variables.sheet(title := _sheet(variables, None), printable(path))
            if cells := variables.uncalculated[title]:
                raise uncalculated_error(f"cell {cells[0]}")
        else:
            vectors = [a for a in variables.arrays.values() if isinstance(a, np.ndarray)]
            vectors = [vector for vector in vectors if vector.size > 1] or vectors
            if len(vectors) != 1:
                raise InputError(f"it holds {listed(variables.arrays)}: save the frozen set alone")
            check_length(max(vectors[0].size, 1))
            text = " ".join(map(str, (vectors[0].ravel() * 1).tolist()))
        page = unblocked(Page.of(text.replace("True", "1").replace("False", "0")), path)
        bits = re.fullmatch(f"[01]{{{n}}}", "".join(line.text for line in page.data))
        numbers = list(map(int, bits[0])) if bits else listed_numbers(array_lines(page))
        return frozen_positions(numbers, n, printable(path))


@contextmanager
def _in_file(path: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None


def _sheet(book: Variables, choice: str | None) -> str:
    if choice is None and len(book.tables) > 1:
        raise InputError(
            f"the workbook has the sheets {listed(book.tables)}: choose one with `variable=`"
        )
    return book.tables[0] if choice is None else chosen(book.sheets, choice)


def _chosen_code(text: str, stated: Stated) -> Code:
    """The code of the whole text, or of the part chosen. Several candidates are listed."""
    if stated.variable is not None:
        if not (parts := text_parts(text)):
            raise InputError("the file has no variables: leave out `variable=`")
        check_field(text)
        name = chosen(parts, stated.variable)
        return _text_code(
            parts[name], stated.noting(f"{'line' if name.isdigit() else 'variable'} {name}")
        )
    if not is_octave(text) or len(parts := text_parts(text)) < 2:
        try:
            return _text_code(text, stated)
        except InputError as error:
            is_final = isinstance(error, LimitError) or _EVENTS.search(text, 0, _SAMPLE)
            if is_final or len(parts := text_parts(text)) < 2:
                raise
    check_field(text)
    kind = "spectra, on the lines" if all(map(str.isdigit, parts)) else "arrays,"
    raise InputError(
        f"the file has {len(parts)} {kind} {listed(parts)}: choose one with `variable=`"
    )


def _text_code(text: str, stated: Stated) -> Code:
    page = Page.of(text)
    if _EVENTS.search(page.text, 0, _SAMPLE):
        raise InputError(f"these are error events. {EVENTS_HINT}")
    if (spectrum := read_json(page, stated)) is not None:
        return as_code(spectrum, stated)
    check_field(page.text)
    if (matrix := read_matrix_market(page, stated)) is not None:
        return as_code(matrix, stated)
    page = unblocked(page, str(stated.name))
    stated = replace(stated, about=f"{stated.about}\n{page.heading}")
    for read in _TEXT_READERS:
        if (content := read(page, stated)) is not None:
            return as_code(content, stated)
    raise InputError(
        "no matrix or spectrum was found. A matrix is an alist, rows of 0s and 1s, a table of "
        "shifts, .npy, .mat or Matrix Market; a spectrum is a table of weights and counts, a list "
        "or a polynomial"
    )
