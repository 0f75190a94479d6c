"""Dense matrices as text: rows of 0s and 1s, as people and programs print them."""

import re

from precise_bounds.codes.matrices import ROLES, Matrix, check_shape
from precise_bounds.codes.stated import Stated
from precise_bounds.errors import InputError, LimitError
from precise_bounds.formats.code_text import content_lines, without_titles

_MAX_PIECES = 2**22
_PREFIX = re.compile(r"(\w++)\s*+:?=\s*+|[\w.]++\((?=\s*+\[)")
_SUFFIX = re.compile(r",\s*+(?:dtype|order)=[\w.^]++\)")
_SPELLINGS = (
    (re.compile(r"0\*Z\(2\)"), "0"),  # GAP
    (re.compile(r"Z\(2\)\^0"), "1"),
    (re.compile(r"(?<=[01])\.0*+(?:[eE][+-]?0++)?(?![0-9.])"), ""),  # floats
    (re.compile(r"(?<=[01 ,])\.\.\. *+\n"), " "),  # MATLAB's continuation
    (re.compile(r"(?<!\S)\.(?!\S)"), "0"),  # GAP's Display
)
_SEPARATORS = str.maketrans("", "", " \t\n\xa0,;|&\"'[](){}")


def read_dense(text: str, stated: Stated) -> Matrix | None:
    """Rows end at closing brackets if they have their own, or else at semicolons and newlines.

    >>> read_dense("H = [1 1 0; 0 1 1];", Stated())
    Matrix(rows=[3, 6], columns=3, role='check')
    """
    lines = content_lines(text)
    data = without_titles(lines)
    opening = lines[max(len(lines) - len(data) - 1, 0) :][:2]  # "H =" may have its own line
    labels = [
        match[1] for line in opening if (match := re.match(r"(\w) *+:?= *+(\[|$|\w+\()", line.text))
    ]
    body = _without_wrapping("\n".join(line.text for line in data))
    size = re.match(r"([0-9]{1,9})[ \t,]++([0-9]{1,9})\n", body)
    if size and max(map(int, size.groups())) > 1 and not size[1].startswith("0"):
        body = body[size.end() :]
    else:
        size = None
    if not body or body.translate(_SEPARATORS).strip("01"):
        return None
    pieces = _row_texts(body)
    rows = [row for piece in pieces if (row := piece.translate(_SEPARATORS))]
    role = ROLES.get(labels[-1]) if labels else None
    if not rows or (size and sorted(map(int, size.groups())) != sorted([len(rows), len(rows[0])])):
        return None
    if not (stated.matrix or role) and _may_be_counts(body, rows):
        return None
    if body.count("[") != body.count("]"):
        raise InputError("the matrix's brackets don't match: the file may be cut short")
    check_shape(len(rows), len(rows[0]))
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise InputError(
                f"row {number} of the matrix has {len(row)} entries, but row 1 has {len(rows[0])}: "
                "make them equally long"
            )
    return Matrix([int(row[::-1], 2) for row in rows], len(rows[0]), role)


def _without_wrapping(body: str) -> str:
    for _ in range(2):  # as in "G = np.array([["
        if prefix := _PREFIX.match(body):
            body = body[prefix.end() :]
    body = _SUFFIX.sub("", body)
    if "." in body or "Z" in body:
        for spelling, digit in _SPELLINGS:
            body = spelling.sub(digit, body)
    return body


def _row_texts(body: str) -> list[str]:
    if body.count("]") > 1 or body.count("}") > 1:
        ends = r"[\]}]"
    elif re.search(r"[01][ \t,]*+[01]", body) or "[" in body:
        ends = r"[;\n]"
    else:  # a spreadsheet's semicolons stand between entries
        ends = r"\n"
    pieces = re.split(ends, body, maxsplit=_MAX_PIECES)
    if len(pieces) > _MAX_PIECES:
        raise LimitError(f"the matrix has over {_MAX_PIECES:,} rows, more than any code needs")
    return pieces


def _may_be_counts(body: str, rows: list[str]) -> bool:
    """Whether these 0s and 1s read better as a spectrum, such as a repetition code's."""
    if rows[0] == "01" and len(rows[-1]) > 2:  # a table that starts with A_0 = 1
        return True
    single = len(rows) == 1 or len(rows[0]) == 1 or len(set(map(len, rows))) > 1 and body[0] == "["
    return (
        single
        and re.match(r"\W*+1\W", body) is not None
        and body.count("]") < 2
        and (len(rows) > 1 or rows[0].count("1") <= 2)
    )
