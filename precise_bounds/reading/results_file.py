"""Two columns, an SNR and a value, from a file of results as its user saved it."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from precise_bounds.display import FilePath, printable
from precise_bounds.errors import InputError, warn
from precise_bounds.reading.cells import number_in
from precise_bounds.reading.names import listed
from precise_bounds.reading.packed import read_variables
from precise_bounds.reading.packed.guards import UNCALCULATED, Variables, uncalculated_error
from precise_bounds.reading.table import Grid, excerpt, find_grid
from precise_bounds.reading.text import decode, read_bytes
from precise_bounds.reading.vectors import variables_grid

_PER_BIT, _PER_SYMBOL = (rf".*\b{energy} ?(over )?n ?[0o].*" for energy in ("eb", "e[sc]"))
_SNR_TITLES = (_PER_BIT, r"(.* )?snr(s| ?db| .*)?", _PER_SYMBOL, r"(x )?db")
_NO_DECIBELS = r"(?!.*db)(.* )?(lin|linear|sigma2?|σ|variance|noise|crossover|epsilon|eps)( .*)?"
_INDEX_TITLES = r"|unnamed 0|index|idx|row|no|nr|id"
_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}")
_OWNERS = re.compile(r"^(?:[A-Za-z][\w(){}]*+\.)++(?=[A-Za-z])")  # the structs before a field
_LISTED_COLUMNS = 20

Choice = int | str | None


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
    "bound" names several bounds, `prefer` picks the rows of one.
    """
    grid, x_column, y_column = read_grid(read_bytes(path), path, x_column, y_column)
    x = titled_snr(grid) if x_column is None else given_column(grid, x_column, "`snr_column=`")
    y = None if y_column is None else given_column(grid, y_column, "`column=`")
    if y is None:
        preferred = (_named(grid, name) for name in prefer)
        y = next((c[0] for c in preferred if len(c) == 1 and c[0] in grid.numeric), None)
    if x is None and len(grid.numeric) == 2:
        x = next(column for column in grid.numeric if column != y)
    if y is None and x is not None:
        y = only_other_column(grid, x)
    if x is None or y is None or x == y:
        wanted = {"the SNR with `snr_column=`": x, "the values with `column=`": y}
        advice = " and ".join(what for what, c in wanted.items() if c is None or x == y)
        sideways = "; or if each row is a curve, transpose it" * (
            len(grid.rows) < len(grid.numeric)
        )
        raise InputError(f"{grid.name} has the columns {listing(grid)}; choose {advice}{sideways}")
    grid = _one_curve(grid, prefer)
    rows = zip((row.number for row in grid.rows), numbers(grid, x), numbers(grid, y), strict=True)
    return Columns(
        grid.title(x), grid.title(y), tuple(map(Row._make, rows)), grid.unit, grid.floats
    )


def read_grid(data: bytes, path: FilePath, x: Choice, y: Choice) -> tuple[Grid, Choice, Choice]:
    """The table in a file, and the columns chosen, less a sheet's name as in "Sheet2!FER"."""
    name, named = printable(os.fspath(path)), [str(c).strip() for c in (x, y) if c is not None]
    try:
        variables = read_variables(data)
    except InputError as error:
        raise type(error)(f"{name}: {error}") from None
    if variables is None:
        return find_grid(decode(data, name), name), x, y
    if not variables.sheets:
        grid = variables_grid(variables.arrays, name, named, _is_snr)
        return replace(grid, prose="\n".join(variables.words)), x, y
    sheets = {choice.partition("!")[0].strip("'") for choice in named if "!" in choice}
    x, y = (c if c is None else str(c).rpartition("!")[2] or None for c in (x, y))
    return _sheet_grid(variables, name, sheets), x, y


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


def _is_snr(title: str) -> bool:
    return any(re.fullmatch(pattern, _words(title)) for pattern in _SNR_TITLES)


def titled(grid: Grid, pattern: str) -> list[int]:
    """The numeric columns whose titles, as lower-case words between spaces, match `pattern`."""
    titles = grid.titles
    return [c for c in grid.numeric if titles and re.fullmatch(pattern, _words(titles[c]))]


def titled_snr(grid: Grid) -> int | None:
    """The one column whose title says that it holds the SNR, and of several, Eb/N0."""
    for pattern in _SNR_TITLES:
        if found := titled(grid, pattern):
            in_db = [column for column in found if column in titled(grid, ".*db.*")]
            return (in_db or found)[0] if len(in_db or found) == 1 else None
    return None


def is_per_symbol(title: str | None, esn0: bool, path: FilePath) -> bool:
    """Whether the SNRs under `title` are Es/N0. The title decides, and failing that `esn0`."""
    words = _words(title or "")
    if re.fullmatch(_NO_DECIBELS, words):
        warn(
            f"the column {excerpt(str(title))} of {printable(os.fspath(path))} was read as an SNR "
            "in dB: convert it to that, or choose another with `snr_column=`"
        )
    if re.fullmatch(_PER_SYMBOL, words):
        return True
    if re.fullmatch(_PER_BIT, words):
        return False
    if not esn0 and re.fullmatch(_PER_SYMBOL, _words(Path(path).stem, whole=True)):
        warn(
            f"the SNRs in {printable(os.fspath(path))} were read as Eb/N0, but its name says "
            'Es/N0: title the column, or say so with `esn0=True`, or in a plot `overlay_snr="esn0"`'
        )
    return esn0


def only_other_column(grid: Grid, x: int) -> int | None:
    """The column of numbers beside `x`, if there is just one that does not number the rows."""
    others = [column for column in grid.numeric if column != x]
    if len(others) > 1 and others[0] in titled(grid, _INDEX_TITLES):
        index = others[0]
        others = others[1:] if all(row.cells[index].isdigit() for row in grid.rows) else others
    return others[0] if len(others) == 1 else None


def numbers(grid: Grid, column: int) -> list[str]:
    """Every cell of a column, as `number_in` spells it."""
    has_points = any("." in row.cells[column] for row in grid.rows)
    found = []
    for row in grid.rows:
        cell = row.cells[column]
        if cell == UNCALCULATED:
            raise uncalculated_error(f"{grid.place(row.number)}, column {column + 1},")
        number = number_in(cell)
        if number is None or (has_points and _THOUSANDS.fullmatch(cell)):
            fault = "is not a number" if number is None else "may hold a decimal comma or thousands"
            raise InputError(
                f"{grid.place(row.number)}, column {column + 1}: {excerpt(cell)} {fault}; "
                "write it like 1.5e-3"
            )
        found.append(number)
    return found


def listing(grid: Grid) -> str:
    """The numeric columns for a message, each with its title or else its first cell."""
    shown = [
        f"{column + 1} ({excerpt(grid.title(column) or grid.rows[0].cells[column])})"
        for column in grid.numeric[:_LISTED_COLUMNS]
    ]
    return ", ".join(shown) + (" and more" if len(grid.numeric) > _LISTED_COLUMNS else "")


def _words(title: str, whole: bool = False) -> str:
    """In lower case, and unless `whole`, without the structs that hold a variable."""
    title = re.sub(r"(?i)\be_(?=[bs])", "e", title if whole else _OWNERS.sub("", title))
    return " ".join(re.findall(r"[^\W_]+", title.casefold()))


def _named(grid: Grid, name: str) -> list[int]:
    """The columns with exactly this title, or failing that, with it in another spelling."""
    titles = list(enumerate(grid.titles or ()))
    key = _words(name, whole=True).replace(" ", "")
    return [c for c, title in titles if title == name] or [
        c
        for c, title in titles
        if key and key in (_words(title, w).replace(" ", "") for w in (False, True))
    ]


def given_column(grid: Grid, choice: int | str, flag: str) -> int:
    """The column that the option `flag` names, by its title or its number from 1."""
    text = str(choice).strip()
    width = len(grid.rows[0].cells)
    found = [column for column in range(width) if str(column + 1) == text] or _named(grid, text)
    if len(found) != 1:
        raise InputError(
            f"{flag} {excerpt(text)} names {'several columns' if found else 'no column'} of "
            f"{grid.name}; give the number or the title of one of {listing(grid)}"
        )
    return found[0]


def _one_curve(grid: Grid, prefer: Sequence[str]) -> Grid:
    """The rows of one bound, in a file that has a row for each bound and SNR."""
    for column in _named(grid, "bound"):
        names = {row.cells[column] for row in grid.rows}
        if column in grid.numeric or len(names) == 1:
            continue
        chosen = next((name for name in prefer if name in names), None)
        if chosen is None:
            shown = ", ".join(map(excerpt, sorted(names)[:_LISTED_COLUMNS]))
            raise InputError(
                f"{grid.name} holds the bounds {shown}; name one of them with `bound=`"
            )
        grid = replace(grid, rows=[row for row in grid.rows if row.cells[column] == chosen])
    for column in _named(grid, "code") if _named(grid, "bound") else ():
        if len({row.cells[column] for row in grid.rows}) > 1:
            raise InputError(f"{grid.name} holds several codes; give each a file of its own")
    return grid
