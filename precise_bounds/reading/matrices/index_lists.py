"""Sparse matrices as programs hold them: for each row, the positions of its 1s."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from precise_bounds.doubts import doubt
from precise_bounds.errors import InputError
from precise_bounds.limits import check_length
from precise_bounds.reading.matrices.layout import (
    doubt_about_empty_cells,
    doubt_about_second_matrix,
    told_role,
)
from precise_bounds.reading.matrices.matrix import Matrix, sparse_matrix
from precise_bounds.reading.matrices.printed import array_lines, number_rows
from precise_bounds.reading.page import Page
from precise_bounds.reading.stated import Stated

MAX_INDICES = 2**20

_TOLD_FIRST = re.compile(
    r"(?i)(?:(?:^|[,(]|count\w*|start\w*|number\w*|index\w*|positions) *+(?:from|at) )([01])\b"
    r"|\b([01]|zero|one)[- ](?:based|indexed)"
)


def read_index_lists(page: Page, stated: Stated) -> Matrix | None:
    """Such lists are read only as a matrix whose role the options or the file tell.

    >>> read_index_lists(Page("1 2 4\\n2 3 0\\n1 4 0"), Stated(matrix="check")).rows
    [11, 6, 9]
    """
    role, presumed = told_role(page)
    lines = array_lines(page)
    if not (stated.matrix or role) or not any(re.search("[2-9]", x.text) for x in lines[:99]):
        return None
    matrix = index_matrix(number_rows(lines, MAX_INDICES) or [], stated)
    if matrix is None:
        return None
    for title in page.lines[: len(page.lines) - len(lines)][-1:]:
        if re.search(r"(?:[\s,:]++[0-9]++){2}\W*+$", title.text[-200:]) and "=" not in title.text:
            raise title.error("may be a title or a row: correct it, or start it with #")
    for line in lines:
        if re.search(r'(?:^|[,;])[ "]*+[,;][ "]*+[0-9]', line.text):
            raise line.error("has an empty cell before a position: fill it, or remove it")
    doubt_about_empty_cells(page, lines, stated, "every position")
    doubt_about_second_matrix(page, stated)
    return replace(matrix, role=role, presumed=presumed)


def index_matrix(table: Sequence[Sequence[int]], stated: Stated) -> Matrix | None:
    """The matrix of lists that may be filled up with −1, or with 0 if they count from 1."""
    if not stated.lifting and (matrix := _coordinates(table)):
        return matrix
    lists = [_without_filling(row, -1) for row in table]
    bare = [_without_filling(row, 0) for row in lists]
    is_lifted = stated.lifting or stated.declared_lifting
    if len(table) < 2 or is_lifted or not all(bare) or _has_a_header(table):
        return None
    last, longest = max(max(row) for row in bare), max(map(len, bare))
    is_distinct = all(min(row) >= 0 and len(set(row)) == len(row) for row in bare)
    if not is_distinct or last <= longest or (longest < 3 and _is_ascending([r[0] for r in bare])):
        return None  # rather shifts, a matrix over a larger field, or weights and counts
    first = _first_position(table, lists, bare, stated)
    lists, width = bare if first else lists, last + 1 - first
    check_length(width)
    if stated.whole_length and stated.whole_length != len(lists):
        width = max(width, stated.whole_length)
    unused = set(range(first, first + width)).difference(*lists)
    if unused and not (stated.n and stated.k):
        if lists != table and -1 in (row[-1] for row in table):
            return None
        raise InputError(
            f"these look like lists of positions from {first}, but none has {min(unused)}: if they "
            "are, confirm the size with `n=` and `k=`; for circulants' shifts, give `lifting=Z`"
        )
    _doubt_about_first_column(lists, stated)
    ones = ((i, position - first) for i, row in enumerate(lists) for position in row)
    return replace(sparse_matrix(len(lists), width, ones), form=f"given as positions from {first}")


def _coordinates(table: Sequence[Sequence[int]]) -> Matrix | None:
    """The row and the column of each 1, perhaps followed by the 1. No row or column is skipped."""
    if len(table) < 4 or any(len(entry) < 2 or list(entry[2:]) not in ([], [1]) for entry in table):
        return None
    rows, columns = (Counter(entry[i] for entry in table) for i in (0, 1))
    first = min(rows)
    has_gaps = any(sorted(used) != [*range(first, first + len(used))] for used in (rows, columns))
    if first not in (0, 1) or has_gaps or len(rows) < 2 or min(rows.values()) < 2:
        return None
    ones = ((row - first, column - first) for row, column, *_ in table)
    form = f"given as the row and the column of each 1, from {first}"
    return replace(sparse_matrix(len(rows), len(columns), ones), form=form)


def _without_filling(row: Sequence[int], filling: int) -> Sequence[int]:
    end = len(row)
    while end and row[end - 1] == filling:
        end -= 1
    return row[:end]


def _is_ascending(row: Sequence[int]) -> bool:
    return list(row) == sorted(row)


def _has_a_header(table: Sequence[Sequence[int]]) -> bool:
    """Whether it starts as an alist does, or as AFF3CT's .qc."""
    head, second, *rest = table
    is_alist = len(head) == len(second) == 2 and len(rest) >= head[0]
    return is_alist or (len(head) == 3 and len(second) == head[0] > 3 and len(rest) <= head[1])


def _first_position(
    table: Sequence[Sequence[int]],
    lists: Sequence[Sequence[int]],
    bare: Sequence[Sequence[int]],
    stated: Stated,
) -> int:
    """0 or 1. A 0 is a position if others follow it, and a filling if it is repeated."""
    most_zeros = max(len(row) - len(short) for row, short in zip(lists, bare, strict=True))
    is_in_order, last = all(map(_is_ascending, bare)), max(max(row) for row in bare)
    signs = {0} if any(0 in row for row in bare) else set()
    if most_zeros > 1 or (most_zeros and is_in_order) or not (signs or most_zeros):
        signs.add(1)
    told = _TOLD_FIRST.search(stated.about)
    if told:
        signs.add(int((told[1] or told[2]).lower() in ("1", "one")))
    length = stated.whole_length or 0
    if not signs and lists != table:  # the filling is −1
        signs = {0}
    elif length in (last, last + 1) and not (told or 0 in signs or (signs and most_zeros)):
        signs = {last + 1 - length}
    if len(signs) > 1:
        raise InputError(
            "these lists of positions seem to count from 0, and also from 1 with 0 as a filling: "
            "fill short rows with -1, or not at all, and check what the title says"
        )
    if not signs:
        raise InputError(
            "a 0 at the end of these lists may be a position or a filling: say which with "
            f"`n={last + 1}` if they count from 0, or `n={last}` if they count from 1"
        )
    return signs.pop()


def _doubt_about_first_column(lists: Sequence[Sequence[int]], stated: Stated) -> None:
    firsts = [row[0] for row in lists]
    is_numbered = firsts[0] < 2 and firsts == list(range(firsts[0], firsts[0] + len(firsts)))
    if stated.k is None and (is_numbered or firsts == [len(row) - 1 for row in lists]):
        doubt(
            f"the first column of {stated.name or 'the array'} was read as positions, but may "
            "number the rows or their entries",
            "remove it, or confirm the dimension with `k=`",
        )
