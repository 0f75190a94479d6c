"""Which columns of a table of results hold the SNRs and the values, and in which units."""

import os
import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from decimal import Decimal, localcontext
from pathlib import Path

from precise_bounds.display import FilePath, brief, printable
from precise_bounds.errors import InputError, warn
from precise_bounds.reading.cells import is_finite, number_in
from precise_bounds.reading.names import listed, spelling
from precise_bounds.reading.packed.guards import UNCALCULATED, uncalculated_error
from precise_bounds.reading.table import Grid, excerpt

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
_SNR_DIGITS = 30  # beyond those of the values
_INDEX_TITLES = r"|unnamed 0|index|idx|row|no|nr|id"
_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}")
_OWNERS = re.compile(r"^(?:[A-Za-z][\w(){}]*+\.)++(?=[A-Za-z])")  # the structs before a field
_LISTED_COLUMNS = 20

FROM_NOISE = "Es/N0 (dB) from "
"""How the title starts of a column of SNRs that were converted from noise levels."""

Choice = int | str | None


def snr_names(names: Collection[str]) -> list[str]:
    """The variables that are named as the SNR, or if there are none, as the noise."""
    snrs, noises = (
        [name for name in names if any(re.fullmatch(title, _words(name)) for title in titles)]
        for titles in (_SNR_TITLES, _NOISE_TITLES)
    )
    return snrs or noises


def chosen_columns(grid: Grid, x: Choice, y: Choice) -> tuple[Grid, int | None, int | None]:
    """The columns that the user chose, or for the SNR that its title tells.

    The values' choice may end with the rows to keep, as in "FER,decoder=OSD".
    """
    if isinstance(y, str) and "=" in y and not named_columns(grid, y.strip()):
        left, _, value = y.partition("=")
        title, _, key = left.rpartition(",")
        column = _given_column(grid, key, "`column=`")
        rows = [row for row in grid.rows if spelling(row.cells[column]) == spelling(value)]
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


def titled(grid: Grid, pattern: str) -> list[int]:
    """The numeric columns whose titles, as lower-case words between spaces, match `pattern`."""
    titles = grid.titles
    return [c for c in grid.numeric if titles and re.fullmatch(pattern, _words(titles[c]))]


def _titled_snr(grid: Grid) -> int | None:
    """The one column whose title says that it holds the SNR, and of several, Eb/N0."""
    for pattern in _SNR_TITLES:
        if found := titled(grid, pattern):
            in_db = [column for column in found if column in titled(grid, ".*db.*")]
            return (in_db or found)[0] if len(in_db or found) == 1 else None
    # A sigma that follows another column without a usual title may be the rate's deviation.
    noises = [column for pattern in _NOISE_TITLES for column in titled(grid, pattern)]
    before = [column for column in grid.numeric if noises and column < noises[0]]
    is_first = set(before) <= set(titled(grid, _INDEX_TITLES))
    return noises[0] if noises and (is_first or len(grid.numeric) == 2) else None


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


def named_columns(grid: Grid, name: str) -> list[int]:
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
    found = [column for column in range(width) if str(column + 1) == text] or named_columns(
        grid, text
    )
    if len(found) != 1:
        raise InputError(
            f"{option} {excerpt(text)} names {'several columns' if found else 'no column'} of "
            f"{grid.name}; give the number or the title of one of {listing(grid)}"
        )
    return found[0]


def one_bound(grid: Grid, prefer: Sequence[str]) -> Grid:
    """The rows of one bound, in a file that has a row for each bound and SNR."""
    for column in named_columns(grid, "bound"):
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
