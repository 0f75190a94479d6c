"""MacKay's alist format for sparse matrices, which by custom are check matrices."""

import re
from dataclasses import replace
from itertools import chain, islice, repeat

from precise_bounds.codes.rows import check_shape
from precise_bounds.doubts import doubt
from precise_bounds.errors import InputError, LimitError
from precise_bounds.reading.matrices.matrix import Matrix, sparse_matrix
from precise_bounds.reading.misreadings import other_field
from precise_bounds.reading.page import TOTAL, Line, Page
from precise_bounds.reading.stated import Stated

_MAX_CHARACTERS = 2**26
_HEADER = re.compile(r"[\s\"]*+[0-9]{1,99}[\s,;\"]++[0-9]{1,99}[\s,;\"]*+")


def read_alist(page: Page, stated: Stated) -> Matrix | None:
    """The sizes n and m, the largest degrees, and for each column the rows that hold a 1.

    The full form also has all degrees, and then the columns of each row. Zeros are padding.

    >>> read_alist(Page("3 2\\n2 2\\n1\\n1 2\\n2"), Stated())
    Matrix(rows=[3, 6], columns=3, role='check')
    """
    lines = page.data
    _refuse_q_ary(lines)
    if len(lines) < 2 or not all(_HEADER.fullmatch(line.text) for line in lines[:2]):
        return None
    (n, m), (column_degree, _) = _numbers(lines[0]), _numbers(lines[1])
    third_is_pair = all(_HEADER.fullmatch(x.text) or TOTAL.match(x.text) for x in lines[2:3])
    if n == 0 or (third_is_pair and column_degree > min(n, m)):
        return None  # a table of weights and counts
    check_shape(m, n)
    if len(page.text) > _MAX_CHARACTERS:
        raise LimitError("an alist of over 64 MB is not sparse: give the matrix in a dense form")
    lists = [_numbers(line) for line in lines[2:]]
    if len(lists) == n and all(sum(map(bool, rows)) <= column_degree for rows in lists):
        ones = ((row - 1, column) for column, rows in enumerate(lists) for row in rows if row)
        matrix = sparse_matrix(m, n, ones, "check")
        if not matrix.rows[-1] and any(0 in rows for rows in lists):
            doubt(
                f"{stated.name} has nothing in its last row, and its 0s were read as padding",
                "if it counts rows from 0, add 1 to each",
            )
    else:
        matrix = _full_form(n, m, list(chain.from_iterable(lists)))
    return replace(matrix, presumed=True)


def _refuse_q_ary(lines: list[Line]) -> None:
    """Such a file starts with n, m and q, and then has the degrees, perhaps after the largest."""
    if len(lines) > 3 and re.fullmatch(r"(?:[0-9]{1,9}+\s++){2}[0-9]{1,9}", lines[0].text):
        n, m, q = _numbers(lines[0])
        widths = [len(line.text.split()) for line in lines[1:4]]
        if q > 2 and (widths[:2] == [n, m] or widths == [2, n, m]):
            raise other_field(f"GF({q})")


def _numbers(line: Line) -> list[int]:
    cells = re.findall(r"[^\s,;\"]+", line.text)
    if not all(cell.isdecimal() and len(cell) < 100 for cell in cells):
        raise line.error("of this alist holds something other than whole numbers: correct it")
    return [int(cell) for cell in cells]


def _full_form(n: int, m: int, numbers: list[int]) -> Matrix:
    by_column, by_row = numbers[:n], numbers[n : n + m]
    indices = [index - 1 for index in islice(numbers, n + m, None) if index]
    ones = sum(by_column)
    if ones and sum(by_row) == ones and len(indices) == 4 * ones:  # a value after each index
        raise other_field("a larger field")
    if len(by_row) < m or sum(by_row) != ones or len(indices) not in (ones, 2 * ones):
        raise InputError(
            f"this alist's degrees and lists don't fit its {n} columns and {m} rows: "
            "the file may be cut short, count from 0 instead of 1, or have a wrong first line"
        )
    matrix = sparse_matrix(m, n, zip(indices[:ones], _owners(by_column), strict=True), "check")
    agreed = [row.bit_count() for row in matrix.rows] == by_row
    if agreed and len(indices) > ones:
        again = sparse_matrix(m, n, zip(_owners(by_row), indices[ones:], strict=True), "check")
        agreed = again == matrix
    if not agreed:
        raise InputError(
            "this alist's column lists and row lists describe different matrices: "
            "get an undamaged copy"
        )
    return matrix


def _owners(degrees: list[int]) -> list[int]:
    return [owner for index, degree in enumerate(degrees) for owner in repeat(index, degree)]
