"""The table in a file of results, as its user saved it."""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from precise_bounds.display import FilePath, printable
from precise_bounds.doubts import doubt
from precise_bounds.errors import InputError
from precise_bounds.reading.code_names import is_name
from precise_bounds.reading.names import quoted, spelling
from precise_bounds.reading.packed import read_variables
from precise_bounds.reading.packed.guards import Variables, uncalculated_error
from precise_bounds.reading.page import Page
from precise_bounds.reading.programs.literals import has_table_besides, literals_in
from precise_bounds.reading.result_columns import (
    Choice,
    chosen_columns,
    listing,
    named_columns,
    one_bound,
    one_curve,
    remaining_columns,
)
from precise_bounds.reading.sizes import Size, sizes_in, sizes_in_name
from precise_bounds.reading.snr_column import Snrs, snrs_in
from precise_bounds.reading.table import Grid, excerpt, find_grid, numbers
from precise_bounds.reading.text import decode, read_bytes, with_plain_newlines
from precise_bounds.reading.vectors import json_grid, literals_grid, variables_grid

_OVERWRITTEN = re.compile(  # a log's interim row, which ends in a bare carriage return
    r"(?<![^\r\n])[ \t]*+([-0-9.]++[\s|,;])[^\r\n]*+\r(?=[ \t]*+\1)"
)
_JSON = re.compile(r'\s*+(?:\[\s*+)?\{\s*+"')


class Columns(NamedTuple):
    """The values' cells are decimals such as "1.50e-03", or "nan", "inf" or "-inf"."""

    grid: Grid
    snrs: Snrs
    title: str
    values: list[str]


def read_columns(
    path: FilePath,
    x_column: Choice = None,
    y_column: Choice = None,
    prefer: Sequence[str] = (),
    snr: str | None = None,
    default: str = "ebn0",
) -> Columns:
    """Read the SNRs and the values. A column is given by its title or its number, from 1.

    With more than two columns of numbers and no choice made, the titles must settle it: the SNR's
    is Eb/N0 or the like, and the value's is the first of `prefer` that occurs. If a column titled
    "bound" names several bounds, `prefer` picks the rows of one.
    """
    grid, x, y = chosen_columns(*read_grid(path, x_column, y_column))
    if y is None:
        preferred = (named_columns(grid, name) for name in prefer)
        y = next((c[0] for c in preferred if len(c) == 1 and c[0] in grid.numeric), None)
    x, y = remaining_columns(grid, x, y)
    if x is None or y is None or x == y:
        wanted = {"the SNR with `snr_column=`": x, "the values with `column=`": y}
        advice = " and ".join(what for what, c in wanted.items() if c is None or x == y)
        if len(grid.rows) < len(grid.numeric):
            advice += "; or if each row is a curve, transpose it"
        raise InputError(f"{grid.name} has the columns {listing(grid)}; choose {advice}")
    grid = one_curve(one_bound(grid, prefer), x, y)
    return Columns(grid, snrs_in(grid, x, y, snr, default), grid.title(y) or "", numbers(grid, y))


def read_grid(path: FilePath, x: Choice, y: Choice) -> tuple[Grid, Choice, Choice]:
    """The table in a file, and the columns chosen, less a sheet's name as in "Sheet2!FER"."""
    name, named = printable(os.fspath(path)), [str(c).strip() for c in (x, y) if c is not None]
    data = read_bytes(path)
    try:
        variables = read_variables(data)
    except InputError as error:
        raise type(error)(f"{name}: {error}") from None
    if variables is None:
        return _text_grid(decode(data, name), name, named), x, y
    if not variables.sheets:
        grid = variables_grid(variables.arrays, name, named)
        return replace(grid, prose="\n".join(variables.words)), x, y
    sheets = {choice.partition("!")[0].strip("'") for choice in named if "!" in choice}
    x, y = (c if c is None else str(c).rpartition("!")[2] or None for c in (x, y))
    return _sheet_grid(variables, name, sheets), x, y


def _text_grid(text: str, name: str, named: list[str]) -> Grid:
    """The table in a text, in JSON, or in the arrays that are written out in a program."""
    if _JSON.match(text):
        return json_grid(text, name, named)
    text = with_plain_newlines(_OVERWRITTEN.sub("", text) if "\n" in text else text)
    literals = literals_in(Page.of(text).text)
    if not literals or has_table_besides(text, literals):
        return find_grid(text, name)
    first, *others = literals.values()
    rows = first.rows()
    if not (others or first.is_one_list or len(rows) == 2 < len(rows[0])):
        first.raise_doubts(None if named else "column")
        with suppress(InputError):  # a table, perhaps under titles, with brackets around it
            return find_grid(first.before + "\n".join(map(" ".join, rows)), name)
    return replace(literals_grid(literals, name, named), prose=text[:20_000])


def _sheet_grid(book: Variables, name: str, named: set[str]) -> Grid:
    sheets, found = book.sheets, named or set(book.tables)
    if len(found) > 1 or not found <= sheets.keys():
        raise InputError(
            f"{name} has the sheets {quoted(sheets)}; choose one, and its column if need be, as in "
            f"`column=` {excerpt(next(iter(sheets)) + '!2')}"
        )
    (title,) = found
    try:
        return replace(find_grid(book.sheet(title, name), name), unit="row")
    except InputError:
        if cells := book.uncalculated[title]:
            raise uncalculated_error(f"{name}, cell {cells[0]},") from None
        raise


def sizes_of(grid: Grid) -> tuple[Size, ...]:
    """The sizes that a file of results gives for its code."""
    sizes = sizes_in(grid.prose) + sizes_in_name(Path(grid.name).name)
    return tuple(size for size in sizes if size.n and size.k and size.kinship != "parent")


def code_names_of(grid: Grid) -> tuple[str, ...]:
    """The names of families' codes in a column that is titled "code"."""
    columns = [i for i, title in enumerate(grid.titles or ()) if spelling(title) == "code"]
    cells = {row.cells[i] for row in grid.rows for i in columns}
    return tuple(spelling(cell) for cell in cells if is_name(cell))


def doubt_about_other_name(names: Sequence[str], label: str, name: str) -> None:
    """A code from a file may be any of these, but one with a family's name should be among them."""
    if names and is_name(name) and spelling(name) not in names:
        doubt(
            f"{label} is about {excerpt(min(names))}, but is compared with {name}",
            "give the code that these results are for",
        )


def doubt_about_other_code(sizes: Sequence[Size], name: str, n: int, k: int) -> None:
    """Results with these sizes should be those of the [n, k] code that is given."""
    if sizes and not any(size.allows(n, k) for size in sizes):
        doubt(
            f"{name} gives the size {sizes[0]}, but is compared with a [{n}, {k}] code",
            "give the code that these results are for",
        )
