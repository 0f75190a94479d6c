"""Quasi-cyclic check matrices, as tables of their circulants' shifts. −1 is a zero block."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from precise_bounds.codes.algebra.circulants import lifted_rows
from precise_bounds.codes.rows import check_shape
from precise_bounds.display import brief
from precise_bounds.doubts import doubt
from precise_bounds.errors import InputError, LimitError
from precise_bounds.reading.cells import is_finite
from precise_bounds.reading.matrices.layout import (
    doubt_about_empty_cells,
    doubt_about_numbering,
    doubt_about_second_matrix,
)
from precise_bounds.reading.matrices.matrix import Matrix
from precise_bounds.reading.matrices.printed import array_lines, number_rows
from precise_bounds.reading.page import Line, Page
from precise_bounds.reading.stated import Stated

MAX_BLOCKS = 2**19
NR_SHAPES = ((46, 68), (42, 52))
"""The rows and columns of 5G's two base graphs."""

_MAX_ONES = 2**21
_LIFTING_NAME = re.compile(r"z_?c?|(lift(ing)?|expansion)(_?(size|factor))?", re.IGNORECASE)
_NAMED_SIZE = re.compile(r"(?:\bNR_[12]_[0-7]_|(?<![A-Za-z])[Zz]c?[ _=]{0,3})([0-9]{1,5})(?![0-9])")


def read_quasi_cyclic(page: Page, stated: Stated) -> Matrix | None:
    """A bare table, or AFF3CT's: columns, rows and Z first, and perhaps 0 under unsent blocks last.

    >>> read_quasi_cyclic(Page("2 1 3\\n0 2"), Stated()).rows == [0b100001, 0b001010, 0b010100]
    True
    """
    lines = array_lines(page)
    headed = bool(lines) and len(re.findall(r"[0-9.]++", lines[0].text[:99])) == 3
    dashed = any(
        re.search(r"(?<![\w\[-])[-−–](?:1|(?![\w-]))|(?i:\bnan\b)", line.text[:9999])
        for line in lines[:9]
    )
    table = number_rows(lines, MAX_BLOCKS) if headed or dashed or stated.lifting else None
    if not table:
        if stated.lifting:
            raise InputError(
                f"`lifting=` is for a table of up to {MAX_BLOCKS:,} whole shifts, with "
                "-1 for a zero block, and this is none: correct it, or leave the option out"
            )
        return None
    for line in lines if dashed or stated.lifting else ():
        _check_cells(line)
    head, *rows = table
    if len(head) == 3 and min(head) > 0 and rows and len(rows[0]) == head[0] > head[1]:
        if head[0] == 3 and stated.lifting not in (None, head[2]):  # a first row, and no header
            return shifts_matrix(table, stated)
        if len(rows) - head[1] in (0, 1) and (head[0] > 3 or not stated.matrix):
            return _headed(head[1], head[2], rows, stated)
    if len(head) == 3 and dashed and rows and len(rows[0]) > 3:
        raise InputError(
            f"the first line says {head[0]} columns and {head[1]} rows of shifts, but "
            f"{len(rows)} rows follow, the first of {len(rows[0])}: the file may be cut short"
        )
    if not (stated.lifting or (dashed and len(head) > 2 and rows)):
        return None
    for title in page.lines[: len(page.lines) - len(lines)][-1:]:
        _check_title(title, len(head))
    matrix = shifts_matrix(table, stated)
    doubt_about_empty_cells(page, lines, stated, "-1 for every zero block")
    doubt_about_second_matrix(page, stated)
    return matrix


def declared_lifting(scalars: Mapping[str, int]) -> int | None:
    """The size of the circulants, if just one of a file's variables is named as that."""
    sizes = {size for name, size in scalars.items() if _LIFTING_NAME.fullmatch(name) and size > 0}
    return sizes.pop() if len(sizes) == 1 else None


def _check_cells(line: Line) -> None:
    """Each cell holds one shift. A pair in every row would leave the rows equally long."""
    if re.search(r'[-0-9]"? *+([,;])(?:[ "]*+\1)++[ "]*+[-−–0-9]', line.text):
        raise line.error("has an empty cell: write -1 for every zero block")
    gaps = re.findall(r"(?<=[0-9])[\s,&\"]++(?=[-−–0-9])", line.text)
    is_mixed = len({gap.strip(' \t"')[:1] for gap in gaps}) > 1
    if is_mixed or re.search(
        r'"[0-9]++[ ,]++[0-9]++"[\s,;]|[\s,;]"[0-9]++[ ,]++[0-9]++"', line.text
    ):
        raise line.error(
            "seems to have two numbers in a cell: write one whole shift in each, with one kind of "
            "separator. If a block is a sum of circulants, give the lifted matrix"
        )


def _check_title(title: Line, width: int) -> None:
    """A first row would be lost if it has a label, or a letter for one of its shifts."""
    numbers = re.findall(r"(?<![\w.])[0-9]++(?![\w.])", title.text)
    last_cells = re.split(r"[\s,;:=|&]++", title.text.rstrip(",;|\\ "))[-width:]
    is_damaged = len(last_cells) == width and all(
        is_finite(x) or x in "-−–" for x in last_cells[1:]
    )
    if len(numbers) == width - 1 > 1 or (is_damaged and width > 2):
        raise title.error("may be a title or a row: correct it, or start it with #")


def _headed(height: int, size: int, rows: list[list[int]], stated: Stated) -> Matrix:
    if stated.lifting not in (None, size):
        raise InputError(f"the file's lifting size is {size}: leave out `lifting=`")
    matrix = shifts_matrix(
        rows[:height], replace(stated, lifting=size, declared_lifting=None, about="")
    )
    sent = rows[height] if len(rows) > height else [1] * len(rows[0])
    if len(sent) != len(rows[0]) or not set(sent) <= {0, 1}:
        raise InputError(
            f"after its {height} rows of shifts, the file may have only a row of 1 for each block "
            "that is sent and 0 for each that is not: correct it, or its first line"
        )
    return replace(matrix, unsent=[j for j in range(matrix.columns) if not sent[j // size]])


def shifts_matrix(table: Sequence[Sequence[int]], stated: Stated) -> Matrix:
    """The check matrix in which each shift s stands for the identity, turned right by s mod Z."""
    height, width, size = len(table), len(table[0]), stated.lifting or stated.declared_lifting
    for number, row in enumerate(table, 1):
        if len(row) != width:
            raise InputError(
                f"row {number} of the shifts has {len(row)} entries, but row 1 has {width}: write "
                "-1 for every zero block"
            )
    least, most = min(map(min, table)), max(map(max, table))
    if least < -1:
        raise InputError(f"a shift is -1 for a zero block, or else 0 or more, not {brief(least)}")
    if size is None:
        raise InputError(
            "these look like a base graph's shifts, with -1 for a zero block: give the circulants' "
            "size with `lifting=Z`. A matrix itself holds only 0s and 1s"
        )
    check_shape(height * size, width * size)
    circulants = [(r, c, s) for r, row in enumerate(table) for c, s in enumerate(row) if s >= 0]
    if len(circulants) * size > _MAX_ONES:
        raise LimitError(f"the lifted matrix has over {_MAX_ONES:,} ones: take a smaller size")
    _doubt_about_shifts(stated, size, least, most, (height, width) in NR_SHAPES)
    doubt_about_numbering(table, stated)
    rows = lifted_rows(size, height, circulants)
    return Matrix(rows, width * size, "check", lifting=size)


def _doubt_about_shifts(stated: Stated, size: int, least: int, most: int, is_nr: bool) -> None:
    name, titled = stated.name or "the array", _NAMED_SIZE.search(stated.about)
    named = stated.declared_lifting or (int(titled[1]) if titled else size)
    if named != size and (is_nr or most < size):
        doubt(f"{name} was lifted by {size}, but says that it is for {named}", "check `lifting=`")
    elif most >= size and not is_nr:
        doubt(
            f"{name} has shifts up to {most}, which were taken modulo {size}, though some "
            "standards scale them instead, as 802.16e does",
            "check `lifting=`, or give the shifts for this size",
        )
    elif (least, most) == (0, 1) and size > 2:
        doubt(
            f"{name} has only 0s and 1s, and each was read as a circulant's shift",
            "if it is a protograph, give its shifts, with -1 for a zero block",
        )
    if is_nr and stated.puncture is None:
        doubt(
            f"{name} is a 5G base graph, and all its positions were taken as sent",
            f'5G leaves out the first 2Z, with `puncture="0:{2 * size - 1}"`; or confirm with '
            '`puncture="none"`',
        )
