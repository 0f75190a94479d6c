"""Arrays as programs print them: where rows end, MATLAB's blocks of columns, whole numbers."""

import re

from precise_bounds.doubts import doubt
from precise_bounds.errors import InputError, LimitError
from precise_bounds.reading.page import Line, Page, joined

_MAX_PIECES = 2**22
_BLOCK = re.compile(r"Columns? ([0-9]{1,9})(?: (?:through|to|and) ([0-9]{1,9}))?:?")
WRAPPER = r"(?:\w++ *+:?= *+)?+(?:(?:np\.)?(?:array|matrix|tensor|GF2?)\((?=\s*+\[))?+"
"""What Python's libraries print before an array's first bracket."""
_WRAPPING = re.compile(rf"\A{WRAPPER}|,\s*+dtype=[\w.]++|\.\.\.\n")
_SAMPLE = 200_000
_INNER_BLOCK = re.compile(r"\[\s*+\[[^\[\];]*[0-9][ ,]++-?[0-9]++ *+;\s*+-?[0-9]")
_GAPS = r"""\s,;|&"'\[\]{})\\"""
_NUMBER = re.compile(r"[-+]?[0-9]{1,9}(?:\.[0-9]{0,30})?(?:[eE]\+?0?[0-9])?")


def row_texts(body: str, packed: bool = False) -> list[str]:
    """Rows end at closing brackets if they have their own, or else at semicolons and newlines.

    `packed` says that entries stand with nothing between them.
    """
    if body.count("]") > 1 or body.count("}") > 1:
        ends = r"[\]}]"
        if _INNER_BLOCK.search(body, 0, _SAMPLE):
            raise InputError("the matrix is put together from blocks: write out each row whole")
    elif packed or "[" in body or re.search(r"[0-9][ \t,]++-?[0-9]", body):
        ends = r"[;\n]"
    else:  # a spreadsheet's semicolons stand between entries
        ends = r"\n"
    pieces = re.split(ends, body, maxsplit=_MAX_PIECES)
    if len(pieces) > _MAX_PIECES:
        raise LimitError(f"the matrix has over {_MAX_PIECES:,} rows, more than any code needs")
    return pieces


def array_lines(page: Page) -> list[Line]:
    """The data, from a line such as "B = [3 -1 0" on, which could pass for a title."""
    titles = page.titles
    last = titles[-1].text if titles else ""
    opens = last.count("[") > last.count("]") or ("[" in last and not page.data)
    return titles[-1:] + page.data if opens else page.data


def number_rows(lines: list[Line], most: int) -> list[list[int]] | None:
    """Rows of small whole numbers; None if there is anything else, or over `most` of them.

    A lone dash, which the standards print for a zero block, is −1, and so is NaN.

    >>> number_rows(array_lines(Page("B = [3 - 0; 1.0 2 -1];")), 6)
    [[3, -1, 0], [1, 2, -1]]
    """
    if len(lines) > most or sum(len(line.text) for line in lines) > 32 * most:
        return None
    body = _WRAPPING.sub("", joined(lines).replace("−", "-").replace("–", "-"))
    if body.count("[") != body.count("]"):
        return None
    rows = []
    for piece in row_texts(body):
        cells = re.split(f"[{_GAPS}]++", piece, maxsplit=most + 2)
        cells = ["-1" if cell.lower() in ("-", "nan") else cell for cell in cells if cell]
        if (most := most - len(cells)) < 0 or not all(
            _NUMBER.fullmatch(cell) and float(cell).is_integer() for cell in cells
        ):
            return None
        if cells:
            rows.append([int(float(cell)) for cell in cells])
    return rows


def unblocked(page: Page, name: str) -> Page:
    """The page with the blocks that MATLAB and Octave head "Columns 1 through 10" side by side."""
    if "Column" not in page.text:
        return page
    lines = page.lines
    heads = [(i, head) for i, line in enumerate(lines) if (head := _BLOCK.fullmatch(line.text))]
    if len(heads) == 1:
        doubt(
            f"{name} has only one block of columns, so it may be cut short", "save the whole array"
        )
    if len(heads) < 2:
        return page
    blocks: list[list[str]] = []
    width = 0
    for (start, head), stop in zip(heads, [*(i for i, _ in heads[1:]), len(lines)], strict=True):
        block = [line.text for line in lines[start + 1 : stop] if not line.text.startswith(">>")]
        first, last = int(head[1]), int(head[2] or head[1])
        cells = {len(row.split()) for row in block}
        if (
            first != width + 1
            or cells != {last - width}
            or len(block) != len((blocks or [block])[0])
        ):
            raise lines[start].error(
                "heads a block that doesn't fit it or the block before: the file may be cut short"
            )
        blocks.append(block)
        width = last
    titles = [line.text for line in page.written if line.number < lines[heads[0][0]].number]
    if any(title.endswith("*") for title in titles[-1:]):
        raise InputError("MATLAB has scaled and cut these numbers for display; use writematrix")
    return Page("\n".join([*titles, *map(" ".join, zip(*blocks, strict=True))]))
