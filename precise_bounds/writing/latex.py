"""Sheets as booktabs tables that fit the page, with no other package.

Long cells continue on further lines. A wide table is set smaller, then split by columns, and a
long one is split into pages. Widths are estimated in digits of a 10-point article.
"""

import re
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from precise_bounds.display import printable
from precise_bounds.results.sheet import Column, Sheet, split_number
from precise_bounds.writing.latex_text import latex_paragraph, latex_text

_NARROW = r"\setlength{\tabcolsep}{3pt}"
_SIZES = (  # the command, the digits in a line, and the digits' worth between two columns
    ("", 67.0, 2.8),
    (r"\small", 72.0, 2.8),
    (r"\footnotesize", 79.0, 2.8),
    (r"\footnotesize" + _NARROW, 79.0, 1.5),
    (r"\scriptsize" + _NARROW, 84.0, 1.6),
)
_ROOM, _GAP = _SIZES[-1][1:]
_DIGITS_A_LINE = 53  # fifty digits, a sign and a point stay whole
_LETTERS_A_LINE = 28
_LINES_A_PAGE = 40
_LONGEST_CAPTION = 600
_CONTINUES = r"\backslash"


@dataclass(frozen=True)
class _Typeset:
    """A column in LaTeX: its tabular specification, its title, and the lines of each cell."""

    specification: str
    title: str
    cells: list[list[str]]
    blank: str
    width: float


def latex_tables(sheet: Sheet) -> str:
    """One `table` environment, or as many as it takes to fit the page."""
    columns = [_typeset(column, sheet.cells(i)) for i, column in enumerate(sheet.columns)]
    caption = textwrap.wrap(printable(sheet.caption), _LONGEST_CAPTION) or [""]
    notes = [*caption[1:], *sheet.notes]
    if any(_CONTINUES in cell[0] for column in columns for cell in column.cells):
        notes.append("A number that ends in a backslash continues on the next line.")
    prose = sum(len(text) // 70 + 1 for text in (caption[0], *notes))
    height = max(_LINES_A_PAGE - prose, _LINES_A_PAGE // 4)
    parts = [
        (group, page) for group in _groups(sheet.columns, columns) for page in _pages(group, height)
    ]
    tables = []
    for number, (group, page) in enumerate(parts, 1):
        part = f" (part {number} of {len(parts)})" if len(parts) > 1 else ""
        tables.append(_table(caption[0] + part, group, page, notes))
    # LaTeX holds only a few floats back, so full pages are sent out one by one.
    between = "\n\\clearpage\n" if len(parts) > 4 else "\n\n"
    return "% Needs \\usepackage{booktabs}\n" + between.join(tables)


def _table(caption: str, columns: list[_Typeset], lines: list[str], notes: list[str]) -> str:
    size = next((size for size, room, gap in _SIZES if _width(columns, gap) <= room), _SIZES[-1][0])
    footer = [latex_paragraph(note) + r"\par" for note in notes]
    return "\n".join(
        [
            r"\begin{table}[htbp]",
            r"\centering" + size,
            rf"\caption{{{latex_paragraph(caption)}}}",
            r"\smallskip",
            rf"\begin{{tabular}}{{@{{}}{''.join(c.specification for c in columns)}@{{}}}}",
            r"\toprule",
            " & ".join(column.title for column in columns) + r" \\",
            r"\midrule",
            *lines,
            r"\bottomrule",
            r"\end{tabular}",
            *([r"\par\smallskip\footnotesize", *footer] if footer else []),
            r"\end{table}",
        ]
    )


def _width(columns: Sequence[_Typeset], gap: float = _GAP) -> float:
    return sum(column.width + gap for column in columns) - gap


def _groups(columns: Sequence[Column], typeset: list[_Typeset]) -> Iterator[list[_Typeset]]:
    """Sets of columns that fit across the page. Each repeats those that say what a row is."""
    first_number = next((i for i, column in enumerate(columns) if column.kind != "text"), 0)
    keys = typeset[: first_number + 1]
    if _width(keys) > _ROOM / 2:
        keys = typeset[:1]
    blocks: list[list[_Typeset]] = []
    for column, set_column in list(zip(columns, typeset, strict=True))[len(keys) :]:
        if blocks and column.attached and _width([*keys, *blocks[-1], set_column]) <= _ROOM:
            blocks[-1].append(set_column)
        else:
            blocks.append([set_column])
    group = list(keys)
    for block in blocks:
        if len(group) > len(keys) and _width([*group, *block]) > _ROOM:
            yield group
            group = list(keys)
        group += block
    yield group


def _pages(columns: list[_Typeset], height: int) -> Iterator[list[str]]:
    """The table's lines, a page at a time. Only a row higher than a page is divided."""
    page: list[str] = []
    for row in zip(*(column.cells for column in columns), strict=True):
        lines = [
            " & ".join(part or c.blank for part, c in zip(parts, columns, strict=True)) + r" \\"
            for parts in zip_longest(*row)
        ]
        for start in range(0, len(lines), height):
            piece = lines[start : start + height]
            if len(page) + len(piece) > height:
                yield page
                page = []
            page += piece
    yield page


def _typeset(column: Column, cells: list[str]) -> _Typeset:
    title = column.latex or latex_text(column.title)
    title_width = _text_width(latex_text(column.title))
    numbers = [None if column.kind == "text" else split_number(cell) for cell in cells]
    texts = [_text_lines(c) if n is None else [] for c, n in zip(cells, numbers, strict=True)]
    digits = max((len(number[0]) for number in numbers if number), default=0)
    powers = max((len(number[1]) for number in numbers if number), default=0)
    decimals = max((len(_fraction(number[0])) for number in numbers if number), default=0)
    aligned = column.kind == "number" and not powers and digits <= _DIGITS_A_LINE
    blank = "&" if powers else ""
    lines = [
        _number_lines(*number, decimals if aligned else 0, blank)
        if number
        else [f"{line} {blank}".rstrip() for line in text]
        for number, text in zip(numbers, texts, strict=True)
    ]
    text_width = max((_text_width(line) for text in texts for line in text), default=0)
    width = max(min(digits, _DIGITS_A_LINE), text_width) + (3.6 + 0.9 * powers if powers else 0)
    side = "l" if column.kind == "text" or digits > _DIGITS_A_LINE else "r"
    if powers:
        side, title = side + "@{}l", rf"\multicolumn{{2}}{{c}}{{{title}}}"
    return _Typeset(side, title, lines, blank, max(width, title_width))


def _fraction(digits: str) -> str:
    """The point and what follows it."""
    return "".join(digits.partition(".")[1:])


def _number_lines(digits: str, exponent: str, decimals: int, divider: str) -> list[str]:
    """A number, padded to `decimals` places, with `divider` between its digits and its power."""
    step = _DIGITS_A_LINE - 3 if len(digits) > _DIGITS_A_LINE else _DIGITS_A_LINE
    *full, last = (digits[start : start + step] for start in range(0, len(digits), step))
    if padding := ("." + "0" * decimals)[len(_fraction(digits)) : decimals]:
        last += rf"\phantom{{{padding}}}"
    exponent = re.sub(r"^\+?(-?)0*(?=[0-9])", r"\1", exponent)
    power = rf"${{}}\times10^{{{exponent}}}$" if exponent else ""
    lines = [f"${piece}{_CONTINUES}$ {divider}" for piece in full]
    return [line.rstrip() for line in (*lines, f"${last}$ {divider} {power}")]


def _text_lines(text: str) -> list[str]:
    wide = not text.isascii() and "(U+" in latex_text(text)
    letters = _LETTERS_A_LINE // 7 if wide else _LETTERS_A_LINE
    return [latex_text(line) for line in textwrap.wrap(printable(text), letters)] or [""]


def _text_width(latex: str) -> float:
    shown = re.sub(r"[{}$]", "", re.sub(r"\\[a-zA-Z]+|\\.", "x", latex))
    return sum(
        1.5 if c.isupper() or c in "mw+=@" else 0.6 if c in " .,:[]ijl" else 1 for c in shown
    )
