"""Dense matrices as text: rows of 0s and 1s, as people and programs print them."""

import re

from precise_bounds.codes.rows import check_shape
from precise_bounds.display import brief
from precise_bounds.errors import InputError
from precise_bounds.reading.matrices.layout import (
    doubt_about_empty_cells,
    doubt_about_second_matrix,
    doubt_about_titled_row,
    told_role,
)
from precise_bounds.reading.matrices.matrix import Matrix
from precise_bounds.reading.matrices.printed import WRAPPER, row_texts
from precise_bounds.reading.page import Page, is_mostly_bits, joined
from precise_bounds.reading.stated import Stated

_PREFIX = re.compile(WRAPPER)
_OPENING = re.compile(rf"{_PREFIX.pattern}\[[ \[.]*+")  # on a line of its own
_SIZE_LINE = re.compile(r"([1-9][0-9]{0,8})[ \t,]++([1-9][0-9]{0,8})\n")
_SPELLINGS = (  # a sign that the spelling may be there, the spelling, and what it stands for
    ("dtype", r",\s*+dtype=[\w.]++", ""),
    ("order", r",\s*+order=2\b", ""),  # galois
    ("[-", r"\[-[-+]*+\]", ""),  # the rule of a subdivided matrix in Sage
    ("Z(2)", r"0\*Z\(2\)", "0"),  # GAP
    ("Z(2)", r"Z\(2\)\^0", "1"),
    ("...", r"\.\.\.\n(?<=[ ,01]...\n)", " "),  # MATLAB's continuation
    ("+0", r"[eE]\+0++(?![0-9])", ""),  # floats
    (".", r"\.(?<=[01].)0*+(?![0-9.])", ""),
    (".", r"\.(?<!\S.)(?!\S)", "0"),  # GAP's Display
)
_DECIMAL_COMMAS = re.compile(r"""(?:"?[01],0++"?(?:[ \t;]++|\n)){3}""")
_SEPARATORS = str.maketrans("", "", " \t\n,;|&\"'[](){}")


def read_dense(page: Page, stated: Stated) -> Matrix | None:
    """Rows of 0s and 1s. The name G or H, or a title, tells a generator from a check matrix.

    >>> read_dense(Page("H = [1 1 0; 0 1 1];"), Stated())
    Matrix(rows=[3, 6], columns=3, role='check')
    """
    body = _PREFIX.sub("", joined(page.data), count=1)
    for sign, spelling, meaning in _SPELLINGS:
        body = re.sub(spelling, meaning, body) if sign in body else body
    if _DECIMAL_COMMAS.match(body) and not re.search(r",(?!0++(?![0-9,]))", body):
        body = re.sub(r",0++", "", body)
    size = _SIZE_LINE.match(body)
    if size and size.groups() != ("1", "1") and not _starts_with_a_row(body):
        body = body[size.end() :]
    else:
        size = None
    if stray := body.translate(_SEPARATORS).strip("01")[:1]:
        if not size and _is_damaged_matrix(page):
            raise InputError(f"the matrix holds '{brief(stray)}', but may hold only 0s and 1s")
        return None
    packed = re.search(r"[01]{2}", body) is not None
    rows = [row for piece in row_texts(body, packed) if (row := piece.translate(_SEPARATORS))]
    if not rows or (size and set(map(int, size.groups())) != {len(rows), len(rows[0])}):
        return None
    role, presumed = told_role(page)
    if not (stated.matrix or (role and not presumed)) and _are_counts(body, rows, stated):
        return None
    opening = "".join(line.text for line in page.titles[-1:] if _OPENING.fullmatch(line.text))
    _check_rows(opening + body, rows)
    if not size:
        doubt_about_titled_row(page, len(rows[0]), stated)
        doubt_about_second_matrix(page, stated)
    if not (size or packed):
        doubt_about_empty_cells(page, page.data, stated, "out every 0")
    return Matrix([int(row[::-1], 2) for row in rows], len(rows[0]), role, presumed)


def _starts_with_a_row(body: str) -> bool:
    """Whether a first line such as "1000 110" has the layout of the next two, as a size has not."""
    lines = body[:200].split("\n")[:3]
    layouts = {re.sub("[01]", "1", line) for line in lines}
    return len(layouts) == 1 and any(re.search(r"\b0[01]", line) for line in lines)


def _check_rows(body: str, rows: list[str]) -> None:
    check_shape(len(rows), len(rows[0]))
    if body.count("[") != body.count("]"):
        raise InputError("the matrix's brackets don't match: the file may be cut short")
    if any(gap in body and re.search(f"[01]{gap}++[01]", body) for gap in (",,", ";;")):
        raise InputError("the matrix has an empty cell: write out every 0")
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise InputError(
                f"row {number} of the matrix has {len(row)} entries, but row 1 has {len(rows[0])}: "
                "make them equally long"
            )


def _is_damaged_matrix(page: Page) -> bool:
    """Several lines that are all mostly 0s and 1s, and are not one wrapped list or sum."""
    lines = [line.text for line in page.data[:20]]
    wrapped = len(lines) < 2 or lines[0].count("[") > lines[0].count("]") or "+" in lines[0]
    return not wrapped and all(map(is_mostly_bits, lines))


def _are_counts(body: str, rows: list[str], stated: Stated) -> bool:
    """Whether these 0s and 1s are rather a spectrum, such as a repetition code's."""
    if not re.match(r"\W*+[01]\W", body):
        return False
    if re.search(r"[01]{2}", body):  # a ten or an eleven among single digits
        return True
    wrapped = body.count("[") == 1 and body.count("\n") == body.count(",\n") and ";" not in body
    if len(rows) > 1 and len(rows[0]) > 1 and not wrapped:
        return False
    digits = "".join(rows)
    return stated.n not in (None, len(digits)) or re.fullmatch(r"10*+1", digits) is not None
