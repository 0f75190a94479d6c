"""Two columns, an SNR and a value, from a file of results as its user saved it."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from precise_bounds.display import FilePath, printable
from precise_bounds.errors import InputError, warn
from precise_bounds.reading.literals import has_table_besides, literals_in
from precise_bounds.reading.names import listed
from precise_bounds.reading.packed import read_variables
from precise_bounds.reading.packed.guards import Variables, uncalculated_error
from precise_bounds.reading.page import Page
from precise_bounds.reading.result_columns import (
    Choice,
    chosen_columns,
    in_decibels,
    listing,
    named_columns,
    numbers,
    one_bound,
    one_curve,
    remaining_columns,
)
from precise_bounds.reading.sizes import Size, sizes_in, sizes_in_name
from precise_bounds.reading.table import Grid, excerpt, find_grid
from precise_bounds.reading.text import decode, read_bytes
from precise_bounds.reading.vectors import literals_grid, variables_grid

_LONGEST_PROGRAM = 2**22  # characters


class Row(NamedTuple):
    """A line's number and two of its cells, as decimals with the digits that were printed."""

    line: int
    x: str
    y: str


@dataclass(frozen=True)
class Columns:
    """The chosen columns. A cell is a decimal such as "1.50e-03", or "nan", "inf" or "-inf"."""

    x_title: str | None
    y_title: str | None
    rows: tuple[Row, ...]
    unit: str = "line"
    floats: bool = False  # as in `Grid`
    sizes: tuple[Size, ...] = ()  # of the code, as the file gives them


def read_columns(
    path: FilePath,
    *,
    x_column: int | str | None = None,
    y_column: int | str | None = None,
    prefer: Sequence[str] = (),
) -> Columns:
    """Read the SNRs and the values. A column is given by its title or its number, from 1.

    With more than two columns of numbers and no choice made, the titles must settle it: the SNR's
    is Eb/N0 or the like, and the value's is the first of `prefer` that occurs. If a column titled
    "bound" names several bounds, `prefer` picks the rows of one. σ and N0 become Es/N0.
    """
    grid, x_column, y_column = read_grid(read_bytes(path), path, x_column, y_column)
    grid, x, y = chosen_columns(grid, x_column, y_column)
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
    grid = in_decibels(one_curve(one_bound(grid, prefer), x, y), x, y)
    rows = zip((row.number for row in grid.rows), numbers(grid, x), numbers(grid, y), strict=True)
    found, sizes = tuple(map(Row._make, rows)), sizes_of(grid, Path(path).name)
    return Columns(grid.title(x), grid.title(y), found, grid.unit, grid.floats, sizes)


def read_grid(data: bytes, path: FilePath, x: Choice, y: Choice) -> tuple[Grid, Choice, Choice]:
    """The table in a file, and the columns chosen, less a sheet's name as in "Sheet2!FER"."""
    name, named = printable(os.fspath(path)), [str(c).strip() for c in (x, y) if c is not None]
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
    """The table in a text, or the arrays that are written out in a program."""
    literals = literals_in(Page.of(text).text) if len(text) < _LONGEST_PROGRAM else {}
    if not literals or has_table_besides(text, literals):
        return find_grid(text, name)
    first, *others = literals.values()
    if not (others or first.is_misleading or first.is_one_list or first.has_code_after):
        with suppress(InputError):  # a table, perhaps under titles, with brackets around it
            return find_grid(text, name)
    return replace(literals_grid(literals, name, named), prose=text[:20_000])


def _sheet_grid(book: Variables, name: str, named: set[str]) -> Grid:
    sheets, found = book.sheets, named or set(book.tables)
    if len(found) > 1 or not found <= sheets.keys():
        raise InputError(
            f"{name} has the sheets {listed(sheets)}; choose one, and its column if need be, as in "
            f"`column=` {excerpt(next(iter(sheets)) + '!2')}"
        )
    (title,) = found
    try:
        return replace(find_grid(book.sheet(title, name), name), unit="row")
    except InputError:
        if cells := book.uncalculated[title]:
            raise uncalculated_error(f"{name}, cell {cells[0]},") from None
        raise


def sizes_of(grid: Grid, name: str) -> tuple[Size, ...]:
    """The sizes that a file of results, which has this name, gives for its code."""
    sizes = sizes_in(grid.prose) + sizes_in_name(name)
    return tuple(size for size in sizes if size.n and size.k and size.kinship != "parent")


def warn_of_other_code(sizes: Sequence[Size], name: str, n: int, k: int) -> None:
    """Say so, if results with these sizes are not those of the [n, k] code that is given."""
    if sizes and not any(size.allows(n, k) for size in sizes):
        warn(
            f"{printable(name)} gives the size {sizes[0]}, but is compared with a [{n}, {k}] code: "
            "check that these are that code's results"
        )
