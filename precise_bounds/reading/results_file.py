"""Two columns, an SNR and a value, from a file of results as its user saved it."""

import os
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal, localcontext
from pathlib import Path
from typing import NamedTuple

from precise_bounds.display import FilePath, brief, printable
from precise_bounds.errors import InputError, warn
from precise_bounds.reading.cells import is_finite, number_in
from precise_bounds.reading.literals import has_table_besides, literals_in
from precise_bounds.reading.names import listed
from precise_bounds.reading.packed import read_variables
from precise_bounds.reading.packed.guards import UNCALCULATED, Variables, uncalculated_error
from precise_bounds.reading.page import Page
from precise_bounds.reading.sizes import Size, sizes_in, sizes_in_name
from precise_bounds.reading.table import Grid, excerpt, find_grid
from precise_bounds.reading.text import decode, read_bytes
from precise_bounds.reading.vectors import literals_grid, variables_grid

_PER_BIT, _PER_SYMBOL = (rf".*\b{energy} ?(over )?n ?[0o].*" for energy in ("eb", "e[sc]"))
_SNR_TITLES = (_PER_BIT, r"(.* )?snr(s| ?db| .*)?", _PER_SYMBOL, r"(x )?db")
_NO_DECIBELS = (
    r"(?!.*db)(.* )?(lin|linear|sigma2?|σ|variance|noise|crossover|epsilon|eps)( .*)?"
    r"|(noise|n ?0|sigma2?|σ)( .*)? db"
)
_SIGMA = r"(noise )?(sigma|σ)"
_NOISE_TITLES = {  # N0 is this factor times this power of what the column holds
    rf"{_SIGMA}( n| noise)?|noise (std( dev)?|standard deviation)": (2, 2),
    rf"{_SIGMA} ?(2|²|sq|squared?)|(noise )?variance|noise var|n ?0 2": (2, 1),
    r"(noise )?n ?0": (1, 1),
}
_NAMES_A_CURVE = (
    r"(.* )?(codes?|bounds?|decoders?|algorithm|scheme|curve|label|n|k|list size|order)"
)
_LONGEST_PROGRAM = 2**22  # characters
_SNR_DIGITS = 30  # beyond those of the values
_INDEX_TITLES = r"|unnamed 0|index|idx|row|no|nr|id"
_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}")
_OWNERS = re.compile(r"^(?:[A-Za-z][\w(){}]*+\.)++(?=[A-Za-z])")  # the structs before a field
_LISTED_COLUMNS = 20

FROM_NOISE = "Es/N0 (dB) from "
"""How the title starts of a column of SNRs that were converted from noise levels."""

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
        preferred = (_named(grid, name) for name in prefer)
        y = next((c[0] for c in preferred if len(c) == 1 and c[0] in grid.numeric), None)
    x, y = remaining_columns(grid, x, y)
    if x is None or y is None or x == y:
        wanted = {"the SNR with `snr_column=`": x, "the values with `column=`": y}
        advice = " and ".join(what for what, c in wanted.items() if c is None or x == y)
        if len(grid.rows) < len(grid.numeric):
            advice += "; or if each row is a curve, transpose it"
        raise InputError(f"{grid.name} has the columns {listing(grid)}; choose {advice}")
    grid = in_decibels(one_curve(_one_bound(grid, prefer), x, y), x, y)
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
        grid = variables_grid(variables.arrays, name, named, is_snr)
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
    return replace(literals_grid(literals, name, named, is_snr), prose=text[:20_000])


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


def is_snr(title: str) -> bool:
    """Whether this is a usual title of the SNR or of the noise."""
    return any(re.fullmatch(pattern, _words(title)) for pattern in (*_SNR_TITLES, *_NOISE_TITLES))


def chosen_columns(grid: Grid, x: Choice, y: Choice) -> tuple[Grid, int | None, int | None]:
    """The columns that the user chose, or for the SNR that its title tells.

    The values' choice may end with the rows to keep, as in "FER,decoder=OSD".
    """
    if isinstance(y, str) and "=" in y and not _named(grid, y.strip()):
        left, _, value = y.partition("=")
        title, _, key = left.rpartition(",")
        column = _given_column(grid, key, "`column=`")
        rows = [row for row in grid.rows if row.cells[column] == value.strip()]
        if not rows:
            values = listed(dict.fromkeys(row.cells[column] for row in grid.rows))
            raise InputError(f"{grid.name} has no rows with {excerpt(y)}; that column has {values}")
        numeric = [other for other in grid.numeric if other != column]
        grid, y = replace(grid, rows=rows, numeric=numeric), title or None
    snr = _titled_snr(grid) if x is None else _given_column(grid, x, "`snr_column=`")
    return grid, snr, None if y is None else _given_column(grid, y, "`column=`")


def remaining_columns(grid: Grid, x: int | None, y: int | None) -> tuple[int | None, int | None]:
    """The columns of the SNRs and of the values, where no others are left that they could be."""
    if x is None and len(grid.numeric) == 2:
        x = next(column for column in grid.numeric if column != y)
    if y is None and x is not None:
        others = [column for column in grid.numeric if column != x]
        if len(others) > 1 and others[0] in titled(grid, _INDEX_TITLES):
            is_index = all(row.cells[others[0]].isdigit() for row in grid.rows)
            others = others[1:] if is_index else others
        y = others[0] if len(others) == 1 else None
    return x, y


def with_column(grid: Grid, column: int, title: str, cells: Iterable[str]) -> Grid:
    """The table with another column in this place, which may be the one after its last."""
    titles = list(grid.titles or [""] * len(grid.rows[0].cells))
    titles[column : column + 1] = [title]
    rows = [
        replace(row, cells=[*row.cells[:column], cell, *row.cells[column + 1 :]])
        for row, cell in zip(grid.rows, cells, strict=True)
    ]
    return replace(grid, titles=titles, rows=rows, numeric=sorted({*grid.numeric, column}))


def in_decibels(grid: Grid, x: int, y: int) -> Grid:
    """The table with Es/N0 in dB in the place of σ, σ² or N0, for symbols of ±1: N0 = 2σ²."""
    law = next((law for title, law in _NOISE_TITLES.items() if x in titled(grid, title)), None)
    if law is None:
        return grid
    factor, power, levels = *law, numbers(grid, x)
    for row, level in zip(grid.rows, levels, strict=True):
        if not is_finite(level) or not 1e-30 < float(level) < 1e30:
            raise InputError(
                f"{grid.place(row.number)}: {excerpt(row.cells[x])} is no noise level; give a "
                "positive number, or choose another column with `snr_column=`"
            )
    digits = _SNR_DIGITS + min(max(len(row.cells[y]) for row in grid.rows), 100)
    with localcontext(prec=digits):
        cells = [f"{-10 * (factor * Decimal(level) ** power).log10():f}" for level in levels]
    return with_column(grid, x, f"{FROM_NOISE}{grid.title(x)}", cells)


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


def titled(grid: Grid, pattern: str) -> list[int]:
    """The numeric columns whose titles, as lower-case words between spaces, match `pattern`."""
    titles = grid.titles
    return [c for c in grid.numeric if titles and re.fullmatch(pattern, _words(titles[c]))]


def _titled_snr(grid: Grid) -> int | None:
    """The one column whose title says that it holds the SNR, and of several, Eb/N0."""
    for pattern in (*_SNR_TITLES, *_NOISE_TITLES):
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


def _given_column(grid: Grid, choice: int | str, option: str) -> int:
    """The column that the option names, by its title or its number from 1."""
    text = str(choice).strip()
    width = len(grid.rows[0].cells)
    found = [column for column in range(width) if str(column + 1) == text] or _named(grid, text)
    if len(found) != 1:
        raise InputError(
            f"{option} {excerpt(text)} names {'several columns' if found else 'no column'} of "
            f"{grid.name}; give the number or the title of one of {listing(grid)}"
        )
    return found[0]


def _one_bound(grid: Grid, prefer: Sequence[str]) -> Grid:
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
    return grid


def one_curve(grid: Grid, x: int, y: int) -> Grid:
    """The table, unless a column that is passed over parts its rows into several curves."""
    snrs = [row.cells[x] for row in grid.rows]
    has_repeats = len(set(snrs)) < len(snrs)
    for column, title in enumerate(grid.titles or ()):
        cells = [row.cells[column] for row in grid.rows]
        values = list(dict.fromkeys(filter(None, cells)))
        is_text, is_named = column not in grid.numeric, re.fullmatch(_NAMES_A_CURVE, _words(title))
        parts_them = has_repeats and len(values) < len(set(zip(snrs, cells, strict=True))) == len(
            cells
        )
        signs = is_text + bool(is_named) + parts_them
        if column not in (x, y) and len(values) > 1 and signs > 1:
            example = brief(f"{title}={values[0]}")
            problem = (
                f"the column {excerpt(title)} of {grid.name} names several codes or curves, "
                f'{listed(values)}; choose one, as in `column="{example}"`'
            )
            if has_repeats or len(values) < len(cells):
                raise InputError(problem)
            warn(problem)  # it may only label the points
    return grid
