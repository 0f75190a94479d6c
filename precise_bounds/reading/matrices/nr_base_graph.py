"""5G's base graphs as TS 38.212 tabulates them: a row, a column, and a shift for each set."""

import re

from precise_bounds.codes.families.ldpc import NR_SET_OF
from precise_bounds.errors import InputError
from precise_bounds.reading.cells import SEPARATORS, split
from precise_bounds.reading.matrices.matrix import Matrix
from precise_bounds.reading.matrices.quasi_cyclic import NR_SHAPES, shifts_matrix
from precise_bounds.reading.page import MAX_TITLE_LINES, Page, distinct, natural
from precise_bounds.reading.stated import Stated

_TITLES = re.compile(r"row.{0,9}index.{1,40}column.{0,9}index.{1,40}set.{0,9}index", re.IGNORECASE)
_SETS = 8
_LACKS_A_CELL = "lacks its row, its column or one of eight shifts: correct it"
_CIRCULANTS = dict(zip(NR_SHAPES, (316, 197), strict=True))


def read_nr_base_graph(page: Page, stated: Stated) -> Matrix | None:
    """The lifting size chooses the set. A blank row index repeats the one above."""
    lines = page.lines
    start = next(
        (i for i, x in enumerate(lines[:MAX_TITLE_LINES]) if _TITLES.search(x.text, 0, 999)), None
    )
    if start is None:
        return None
    if stated.lifting not in NR_SET_OF:
        near = sorted(NR_SET_OF, key=lambda size: abs(size - (stated.lifting or 0)))[:2]
        raise InputError(
            "this is a 5G base graph: give one of 5G's lifting sizes, such as "
            f"{min(near)} or {max(near)}, with `lifting=Z`"
        )
    entries: list[tuple[tuple[int, int], int]] = []
    row, short = 0, []
    for line in lines[start + 1 : start + 999]:
        separator = next((s for s in SEPARATORS if s in line.text), " ")
        cells = list(filter(None, split(line.text, separator)))
        if not entries and (len(cells) == _SETS or re.search("[A-Za-z]{3}", line.text)):
            continue  # the rest of the header
        if len(cells) - _SETS not in (1, 2):
            raise line.error("is not a row, a column and eight shifts: correct it")
        numbers = [natural(cell, f"each cell of line {line.number}") for cell in cells]
        row, column, *shifts = [row, *numbers][-2 - _SETS :]
        if len(cells) == _SETS + 1:
            short.append(line)
            if not entries or column <= entries[-1][0][1]:
                raise line.error(_LACKS_A_CELL)
        entries.append(((row, column), shifts[NR_SET_OF[stated.lifting]]))
    if short and 2 * len(short) < len(entries):  # the other lines all have their row's index
        raise short[0].error(_LACKS_A_CELL)
    shift = distinct(entries)
    height, width = (max((place[i] + 1 for place in shift), default=0) for i in (0, 1))
    if _CIRCULANTS.get((height, width)) != len(shift):
        raise InputError(
            f"this table has {len(shift)} circulants in {height} rows, but 5G's base graphs have "
            "316 in 46 rows, and 197 in 42: the file may be cut short"
        )
    table = [[shift.get((r, c), -1) for c in range(width)] for r in range(height)]
    return shifts_matrix(table, stated)
