"""Which columns of a table of results hold the SNRs and the values."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from precise_bounds.display import brief
from precise_bounds.doubts import doubt
from precise_bounds.errors import InputError
from precise_bounds.reading.names import quoted, spelling
from precise_bounds.reading.snr_column import NOISE_TITLES, SNR_TITLES, refuse_crossovers
from precise_bounds.reading.table import Grid, excerpt, title_words, titled

_NAMES_A_CURVE = (
    r"(.* )?(codes?|bounds?|decoders?|algorithm|scheme|curve|label|n|k|list size|order)"
)
_INDEX_TITLES = r"|unnamed 0|index|idx|row|no|nr|id"
_LISTED_COLUMNS = 20


Choice = int | str | None


def snr_names(names: Collection[str]) -> list[str]:
    """The variables that are named as the SNR, or if there are none, as the noise."""
    snrs, noises = (
        [name for name in names if any(re.fullmatch(title, title_words(name)) for title in titles)]
        for titles in (SNR_TITLES, NOISE_TITLES)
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
            values = quoted(dict.fromkeys(row.cells[column] for row in grid.rows))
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


def _titled_snr(grid: Grid) -> int | None:
    """The one column whose title says that it holds the SNR, and of several, Eb/N0."""
    for pattern in SNR_TITLES:
        if found := titled(grid, pattern):
            in_db = [column for column in found if column in titled(grid, ".*db.*")]
            return (in_db or found)[0] if len(in_db or found) == 1 else None
    # A sigma that follows another column without a usual title may be the rate's deviation.
    noises = [column for pattern in NOISE_TITLES for column in titled(grid, pattern)]
    if not noises and len(grid.numeric) > 2:
        refuse_crossovers(grid, grid.numeric[0])
    before = [column for column in grid.numeric if noises and column < noises[0]]
    is_first = set(before) <= set(titled(grid, _INDEX_TITLES))
    return noises[0] if noises and (is_first or len(grid.numeric) == 2) else None


def listing(grid: Grid) -> str:
    """The numeric columns for a message, each with its title or else its first cell."""
    shown = [
        f"{column + 1} ({excerpt(grid.title(column) or grid.rows[0].cells[column])})"
        for column in grid.numeric[:_LISTED_COLUMNS]
    ]
    return ", ".join(shown) + (" and more" if len(grid.numeric) > _LISTED_COLUMNS else "")


def named_columns(grid: Grid, name: str) -> list[int]:
    """The columns with exactly this title, or failing that, with it in another spelling."""
    titles = list(enumerate(grid.titles or ()))
    key = title_words(name, whole=True).replace(" ", "")
    return [c for c, title in titles if title == name] or [
        c
        for c, title in titles
        if key and key in (title_words(title, w).replace(" ", "") for w in (False, True))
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
        is_text, is_named = (
            column not in grid.numeric,
            re.fullmatch(_NAMES_A_CURVE, title_words(title)),
        )
        parts_them = has_repeats and len(values) < len(set(zip(snrs, cells, strict=True))) == len(
            cells
        )
        signs = is_text + bool(is_named) + parts_them
        if column not in (x, y) and len(values) > 1 and signs > 1:
            example = brief(f"{title}={values[0].replace(';', ',')}")
            cause = f"the column {excerpt(title)} of {grid.name} names several codes or curves"
            fix = f'choose one of {quoted(values)}, as in `column="{example}"`'
            if has_repeats or len(values) < len(cells):
                raise InputError(f"{cause}: {fix}")
            doubt(cause, fix)  # it may only label the points
    return grid
