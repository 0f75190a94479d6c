"""Matrices whose rows are numbers in hexadecimal or binary, highest bit first."""

import re
from itertools import takewhile

from precise_bounds.codes.rows import check_shape
from precise_bounds.errors import InputError
from precise_bounds.reading.cells import is_finite
from precise_bounds.reading.matrices.layout import told_role
from precise_bounds.reading.matrices.matrix import Matrix
from precise_bounds.reading.matrices.printed import row_texts
from precise_bounds.reading.page import Page, joined
from precise_bounds.reading.stated import Stated

_NAME = re.compile(r"\A[^=\n]*+=")
_CELL = re.compile(r"""[^\s,;"'\[\]{}()]++""")
_ROWS = re.compile(
    r"""(?:[^=\n]*+=)?+(?:[\s,;"'\[\]{}()]++|(?:0x)?[0-9a-f]++\b)*+""", re.IGNORECASE
)


def read_hexadecimal(page: Page, stated: Stated) -> Matrix | None:
    """A row on each line or in each pair of brackets, or a list with one number for each row.

    Zeros at either end fill the last digit, and the code's size tells how many there are.

    >>> read_hexadecimal(Page("c\\n6"), Stated(n=3))
    Matrix(rows=[3, 6], columns=3, role=None)
    """
    lines = list(takewhile(lambda line: _ROWS.fullmatch(line.text), reversed(page.lines)))[::-1]
    lines = lines[max((i for i, line in enumerate(lines) if "=" in line.text), default=0) :]
    body = _NAME.sub("", joined(lines)).lower()
    if not re.search("[a-fx]", body) or all(map(is_finite, _CELL.findall(body[:9999]))):
        return None
    is_list = body.count("[") + body.count("{") == 1 and ";" not in body.rstrip("; ")
    pieces = _CELL.findall(body) if is_list else row_texts(body, packed=True)
    is_binary = all(re.fullmatch("0b[01]+", cell) for cell in _CELL.findall(body))
    prefix, digit_bits = ("0b", 1) if is_binary else ("0x", 4)
    cells = [[x.removeprefix(prefix) for x in row] for row in map(_CELL.findall, pieces) if row]
    above = page.lines[: len(page.lines) - len(lines)]
    if len(cells) < 2 or len(above) > len(page.titles):
        return None
    if prefix in body:  # a number may lack its leading zeros
        digits = max(len(cell) for row in cells for cell in row)
        cells = [[cell.zfill(digits) for cell in row] for row in cells]
    rows = ["".join(row) for row in cells]
    if len(set(map(len, rows))) > 1:
        return None
    for line in above[-1:]:
        words = [word.removeprefix("0x") for word in _CELL.findall(line.text)]
        if len(words) == len(cells[0]) and abs(len("".join(words)) - len(rows[0])) < 2:
            raise line.error("may be a title or a row: correct it, or start it with #")
    check_shape(len(rows), bits := digit_bits * len(rows[0]))
    numbers, base = (
        [int(row, 2**digit_bits) for row in rows],
        "binary" if is_binary else "hexadecimal",
    )
    width = _width(stated, len(rows), bits)
    is_left = not any(word % (1 << bits - (width or bits - 1)) for word in numbers)
    is_right = not any(word >> (width or bits - 1) for word in numbers)
    if width is None and (is_left or is_right):
        raise InputError(
            f"these look like rows in {base}, of up to {bits} bits each: give the code's "
            'length with `n=`, or for a block P, `matrix="parity"` with `n=` and `k=`'
        )
    if width is not None and not (is_left or is_right):
        raise InputError(
            f"these rows in {base} have more than {width} bits each: check `n=` and `k=`"
        )
    width = width or bits
    texts = (f"{word:0{bits}b}" for word in numbers)
    kept = [int((text[:width] if is_left else text[-width:])[::-1], 2) for text in texts]
    return Matrix(kept, width, *told_role(page), form=f"from {base}, highest bit first")


def _width(stated: Stated, height: int, bits: int) -> int | None:
    """The number of columns that the code's size gives, if it gives one that there are bits for."""
    sizes = [size for size in stated.sizes if size.may_choose]
    n, k = (sizes[0].n, sizes[0].k) if len(sizes) == 1 else (None, None)
    n, k = stated.whole_length or n, stated.k or k
    if stated.matrix == "parity" or (n and n > bits):
        n = k if k and k != height else n and n - height
    return n if n and 0 < n <= bits else None
