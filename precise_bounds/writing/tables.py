"""Sheets as text, Markdown, LaTeX and CSV. The same sheet always gives the same bytes."""

import csv
import io
import re
from collections.abc import Callable, Iterable

from precise_bounds.display import printable
from precise_bounds.errors import InputError
from precise_bounds.results.sheet import Sheet, code_point, split_number
from precise_bounds.writing.latex import latex_tables

_MARKDOWN_SIGNS = re.compile(r"[\\`*_<>|&$~^#]|^[-+=]")
_MARKDOWN_LINK = re.compile(r"(?<=\])[(\[:]")
_MARKDOWN_NUMBERING = re.compile(r"^([0-9]+)([.)])(?= |$)")
_TEX_READS = re.compile(r"[\\{}#]|\^(?=\^)")
_FORMULA = r"""(?=[ "']*[-=+@])"""


def render_sheet(sheet: Sheet, format: str) -> str:
    """The sheet as "text", "markdown", "latex" or "csv", ending in a newline."""
    if format not in _WRITERS:
        raise InputError(f"a table can't be written as {format!r}; use {', '.join(_WRITERS)}")
    return _WRITERS[format](sheet) + "\n"


def _markdown(sheet: Sheet) -> str:
    def line(cells: Iterable[str]) -> str:
        return "| " + " | ".join(cells) + " |"

    table = [
        line(_markdown_text(column.title) for column in sheet.columns),
        line(":--" if column.kind == "text" else "--:" for column in sheet.columns),
        *(line(c if split_number(c) else _markdown_text(c) for c in row) for row in sheet.rows),
    ]
    parts = [_markdown_text(sheet.caption), "\n".join(table), *map(_markdown_text, sheet.notes)]
    return "\n\n".join(part for part in parts if part)


def _markdown_text(text: str) -> str:
    """Escape all markup. Brackets stay bare, since many renderers take \\[ for mathematics."""
    text = _MARKDOWN_SIGNS.sub(r"\\\g<0>", printable(text).strip())
    text = _MARKDOWN_LINK.sub(lambda sign: f"&#{ord(sign[0])};", text)
    return _MARKDOWN_NUMBERING.sub(r"\1\\\2", text)


def csv_text(rows: Iterable[Iterable[str]]) -> str:
    """CSV in which text stays text: an apostrophe goes before what a spreadsheet would run.

    A formula may start a cell, or follow a semicolon, at which many spreadsheets split.

    >>> csv_text([["-1", "=1;+2", "'=1"]])
    "-1,'=1;'+2,''=1\\n"
    """

    def guarded(cell: str) -> str:
        return cell if split_number(cell) else re.sub("(^|;)" + _FORMULA, r"\1'", printable(cell))

    output = io.StringIO()
    csv.writer(output, lineterminator="\n").writerows(map(guarded, row) for row in rows)
    return output.getvalue()


def unguarded(cell: str) -> str:
    """The text that `csv_text` was given."""
    return re.sub("(^|;)'" + _FORMULA, r"\1", cell)


def _csv(sheet: Sheet) -> str:
    rows = ([column.title for column in sheet.columns], *sheet.rows)
    last = len(sheet.columns) - 1
    return csv_text((_for_tex(c, is_last=i == last) for i, c in enumerate(r)) for r in rows)[:-1]


def _for_tex(cell: str, *, is_last: bool) -> str:
    """A cell that pgfplots takes as one piece of text.

    It knows no quoting, so a comma becomes a semicolon. What TeX would act on is given by its
    code point; a percent sign hides only the cells after it, so in the last it stays.
    """
    cell = _TEX_READS.sub(lambda sign: code_point(sign[0]), cell.replace(",", ";"))
    return cell if is_last else cell.replace("%", code_point("%"))


_WRITERS: dict[str, Callable[[Sheet], str]] = {
    "text": str,
    "markdown": _markdown,
    "latex": latex_tables,
    "csv": _csv,
}
