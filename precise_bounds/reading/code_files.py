"""Recognise a code's file by its content."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from precise_bounds.any_code import Code
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.display import printable
from precise_bounds.doubts import doubt
from precise_bounds.errors import InputError, LimitError
from precise_bounds.facts import Origin
from precise_bounds.limits import check_length
from precise_bounds.reading.arrays import variables_code
from precise_bounds.reading.content import Content, as_code
from precise_bounds.reading.exported import with_export
from precise_bounds.reading.matrices.alist import read_alist
from precise_bounds.reading.matrices.dense import read_dense
from precise_bounds.reading.matrices.hexadecimal import read_hexadecimal
from precise_bounds.reading.matrices.index_lists import read_index_lists
from precise_bounds.reading.matrices.matrix import ROLES
from precise_bounds.reading.matrices.matrix_market import read_matrix_market
from precise_bounds.reading.matrices.nr_base_graph import read_nr_base_graph
from precise_bounds.reading.matrices.pchk import read_pchk
from precise_bounds.reading.matrices.printed import array_lines, unblocked
from precise_bounds.reading.matrices.quasi_cyclic import declared_lifting, read_quasi_cyclic
from precise_bounds.reading.misreadings import check_field
from precise_bounds.reading.names import chosen, quoted
from precise_bounds.reading.other_content import (
    NOTHING_FOUND,
    likeness,
    refuse_other_array,
    refuse_other_content,
)
from precise_bounds.reading.packed import read_variables
from precise_bounds.reading.packed.guards import UNCALCULATED, Variables, uncalculated_error
from precise_bounds.reading.page import TOTAL, Page
from precise_bounds.reading.polar import listed_numbers, read_polar_order
from precise_bounds.reading.programs.literals import (
    SAVE_IT,
    Literal,
    has_table_besides,
    literals_in,
    scalars_in,
)
from precise_bounds.reading.sizes import sizes_in, sizes_in_name
from precise_bounds.reading.spectra.columns import read_headed_table, read_table
from precise_bounds.reading.spectra.document import read_json
from precise_bounds.reading.spectra.enumerator import read_enumerator
from precise_bounds.reading.spectra.lists import read_list, read_oeis, read_pairs, read_prose
from precise_bounds.reading.stated import Stated
from precise_bounds.reading.text import decode, read_bytes, with_plain_newlines

# Each reader returns None for content that is not in its format. The first to answer decides.
_TEXT_READERS: tuple[Callable[[Page, Stated], Content | None], ...] = (
    read_oeis,
    read_nr_base_graph,
    read_index_lists,
    read_quasi_cyclic,
    read_headed_table,
    read_hexadecimal,
    read_dense,
    read_polar_order,
    refuse_other_array,
    read_pairs,
    read_enumerator,
    read_alist,
    read_list,
    read_prose,
    read_table,
)


def read_code(path: str, stated: Stated) -> Code:
    """The code in a file."""
    data, name = read_bytes(path), Path(path).name
    stated = replace(stated, name=name, origin=f"{Origin.FILE}{name}").telling(
        name, sizes_in_name(name)
    )
    with _in_file(path):
        variables = read_variables(data)
        if variables is None:
            if matrix := read_pchk(data):
                return as_code(matrix, stated)
            stated, text = with_export(stated, _text_of(data))
            return _chosen_code(text, stated)
        if variables.sheets:
            return _workbook_code(variables, stated)
        stated, words = with_export(stated, "\n".join(variables.words))
        if "sent" in variables.arrays and stated.puncture is None:
            doubt(
                "the variable sent was passed over, though it may list the positions that are sent",
                'give the others with `puncture=`, or `puncture="none"`',
            )
        return variables_code(variables.arrays, [words], stated)


def _workbook_code(book: Variables, stated: Stated) -> Code:
    """The code on one sheet. A formula with no value is allowed where its value doesn't matter."""
    choice, rows = stated.variable, None
    if choice is not None and choice.strip() not in book.sheets:
        if "!" in choice:
            choice, rows = choice.split("!", 1)
        elif len(book.tables) == 1:
            choice, rows = None, choice
    title = _sheet(book, choice)
    lines = book.sheet(title, str(stated.name)).split("\n")
    text = "\n".join("" if UNCALCULATED in x and TOTAL.match(x) else x for x in lines)
    covers = (book.sheets[other] for other in book.sheets if other not in book.tables)
    sizes = sizes_in("\n".join([title, *covers]).replace(";", " ").replace('"', ""))
    stated = replace(stated, variable=rows).telling(title, sizes)
    if len(book.sheets) > 1:
        stated = stated.noting(f"sheet {title}")
    if UNCALCULATED not in text:
        return _text_code(text, stated)
    with suppress(InputError):  # only titles can show that a cell is not needed
        if (spectrum := read_headed_table(Page.of(text), stated)) is not None:
            return as_code(spectrum, stated)
    first, *others = book.uncalculated[title]
    raise uncalculated_error(
        f"cell {first} (and in {len(others)} more)" if others else f"cell {first}"
    )


def read_positions(path: str, n: int, variable: str | None) -> list[int]:
    """The numbers that give a polar code's positions: one variable's, or the whole file's."""
    data = read_bytes(path)
    with _in_file(path):
        variables = read_variables(data)
        if variables is None:
            text = Page.of(_text_of(data)).text
            if (literals := literals_in(text)) and not has_table_besides(text, literals):
                literal = literals[_only(literals, variable)]
                literal.raise_doubts(None if variable else "variable")
                text = literal.body
        elif variables.sheets:
            text = variables.sheet(title := _sheet(variables, variable), printable(path))
            if cells := variables.uncalculated[title]:
                raise uncalculated_error(f"cell {cells[0]}")
        else:
            arrays = {key: a for key, a in variables.arrays.items() if isinstance(a, np.ndarray)}
            vector = arrays[
                _only([key for key, a in arrays.items() if a.size > 1] or arrays, variable)
            ]
            check_length(max(vector.size, 1))
            text = " ".join(map(str, (vector.ravel() * 1).tolist()))
        page = unblocked(Page.of(text.replace("True", "1").replace("False", "0")), path)
        bits = re.fullmatch(f"[01]{{{n}}}", "".join(line.text for line in page.data))
        return list(map(int, bits[0])) if bits else listed_numbers(array_lines(page))


def _text_of(data: bytes) -> str:
    return with_plain_newlines(decode(data, "this"))


def _only(names: Collection[str], choice: str | None) -> str:
    if choice is None and len(names) != 1:
        kind = "spectra, on the lines" if all(map(str.isdigit, names)) else "arrays,"
        raise InputError(
            f"the file has {len(names)} {kind} {quoted(names)}: choose one with `variable=`"
        )
    return chosen(names, next(iter(names)) if choice is None else choice)


@contextmanager
def _in_file(path: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None


def _sheet(book: Variables, choice: str | None) -> str:
    if choice is None and len(book.tables) > 1:
        raise InputError(
            f"the workbook has the sheets {quoted(book.tables)}: choose one with `variable=`"
        )
    return book.tables[0] if choice is None else chosen(book.sheets, choice)


def _chosen_code(text: str, stated: Stated) -> Code:
    """The code of the whole text, or of an array in it. Several candidates are listed."""
    text = Page.of(text).text
    refuse_other_content(text)
    literals = literals_in(text)
    stated = replace(stated, declared_lifting=declared_lifting(scalars_in(text)))
    if not literals:
        return _text_code(text, stated)
    check_field(text)
    if stated.variable is not None:
        names = [chosen(literals, name) for name in stated.variable.split(",", 1)]
        return _literal_code({name: literals[name] for name in names}, text, stated)
    if has_table_besides(text, literals):
        with suppress(InputError):
            return _page_code(Page(text), stated.noting(f"{quoted(literals)} passed over"))
    *lists, (name, last) = literals.items()
    if lists and len(last.rows()) > 1 and all(x.is_one_list for _, x in lists) and name in ROLES:
        stated = stated.noting(f"{quoted(dict(lists))} passed over")  # as g = [1 0 1 1] above G
    else:
        name = _only(literals, None)
    return _literal_code({name: literals[name]}, text, stated)


def _literal_code(literals: Mapping[str, Literal], text: str, stated: Stated) -> Code:
    """The code of one array, or of two that are weights and their counts."""
    (name, first), *others = literals.items()
    choice = f"{'line' if name.isdigit() else 'variable'} {' and '.join(literals)}"
    for literal in literals.values():
        literal.raise_doubts(None if stated.variable else "variable")
    variables = "\n".join(f"{key} = {value}" for key, value in scalars_in(text).items())
    sizes = sizes_in(first.before)
    if not (sizes or name.isdigit()):
        sizes = sizes_in(text) or sizes_in(variables)
    stated = replace(stated.noting(choice if stated.variable else ""), variable=None)
    stated = stated.telling("", sizes)
    if not others:
        return _text_code(first.text(as_lists=not stated.lifting and bool(stated.matrix)), stated)
    weights, counts = ([cell for row in x.rows() for cell in row] for x in literals.values())
    if len(weights) != len(counts):
        raise InputError(f"{choice} differ in length: give as many weights as counts")
    return _text_code("\n".join(map(" ".join, zip(weights, counts, strict=True))), stated)


def _text_code(text: str, stated: Stated) -> Code:
    """The code of a text. Words below it are passed over, if no part of the code can be there."""
    page = Page.of(text)
    try:
        return _page_code(page, stated)
    except LimitError:
        raise
    except InputError:
        if not (footer := page.footer):
            raise
        start, words = footer[0].number, "\n".join(line.text for line in footer)
        if re.search(r"(?m)^(?:del )?[\w.]++(?:[(\[]| *+[-+*/:]?= *+[^\s0-9])", words):
            doubt(
                f"line {start} and those after it were passed over, but may change the array",
                SAVE_IT,
            )
        stated = stated.noting(f"the text from line {start} on passed over")
        above = Page("\n".join(page.text.split("\n", start)[: start - 1]).rstrip())
        found = _page_code(above, stated.telling(words[:2000], sizes_in(words)))
        if isinstance(found._source, Spectrum) and (found.ensemble or found._source.known_up_to):
            raise  # no identity would show that counts are missing
        return found


def _page_code(page: Page, stated: Stated) -> Code:
    refuse_other_content(page.text)
    if stated.variable is None and (spectrum := read_json(page, stated)) is not None:
        return as_code(spectrum, stated)
    check_field(page.text)
    if stated.variable is None and (matrix := read_matrix_market(page, stated)) is not None:
        comments = "\n".join(re.findall(r"(?m)^%.*+", page.text[:20_000]))
        return as_code(matrix, stated.telling("", sizes_in(comments)))
    page = unblocked(page, str(stated.name))
    stated = stated.telling(page.heading, sizes_in(page.prose))
    for read in _TEXT_READERS if stated.variable is None else [read_headed_table]:
        if (content := read(page, stated)) is not None:
            return as_code(content, stated)
    if stated.variable is not None:
        raise InputError(
            "the file has no variables that are written out, and no columns to choose from: leave "
            "out `variable=`"
        )
    raise InputError(f"{NOTHING_FOUND}. {likeness(page)}")
