"""A table of strings, which is how every result is shown and written."""

import html
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from precise_bounds.display import printable

Kind = Literal["text", "number", "scientific"]

_NUMBER = re.compile(r"([-+]?[0-9]+(?:\.[0-9]*|/[0-9]+)?)(?:e([-+]?[0-9]+))?")
_WIDEST_PADDED = 200  # padding to a count of thousands of digits would bury the short ones


@dataclass(frozen=True)
class Column:
    """A title and what the cells hold: text, plain numbers (12, 0.5, 3/4) or ones like 1.2e-30.

    `latex` is a title of our own that goes into LaTeX as it stands. An `attached` column means
    nothing without the one before it, and stays beside it when a table is split. In LaTeX,
    neighbours with one `group` stand under it as a common heading.
    """

    title: str
    kind: Kind
    latex: str | None = None
    attached: bool = False
    group: str = ""


@dataclass(frozen=True)
class Sheet:
    """A caption, rows of cells under their columns, and notes. "" is an empty cell.

    `label` has the words from which LaTeX's label is made, by default those of the caption.
    `advice` is for the author and not the reader, and LaTeX has it as comments.

    >>> columns = [Column("dB", "number"), Column("bound", "scientific")]
    >>> print(Sheet("Example", columns, [("0.5", "1.5e-2"), ("10", "2.5e-12")], ["Rounded up."]))
    Example
    <BLANKLINE>
      dB  bound
    ----  -------
     0.5  1.5e-2
    10    2.5e-12
    <BLANKLINE>
    Rounded up.
    """

    caption: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[str]]
    notes: Sequence[str] = ()
    label: str = ""
    advice: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "columns", tuple(self.columns))
        object.__setattr__(self, "rows", tuple(map(tuple, self.rows)))
        object.__setattr__(self, "notes", tuple(self.notes))
        if any(len(row) != len(self.columns) for row in self.rows):
            raise ValueError("every row needs one cell for each column")

    def cells(self, index: int) -> list[str]:
        """One column's cells, from the top."""
        return [row[index] for row in self.rows]

    def __str__(self) -> str:
        columns = [_text_column(c, self.cells(i)) for i, c in enumerate(self.columns)]
        table = "\n".join("  ".join(line).rstrip() for line in zip(*columns, strict=True))
        notes = "\n".join(map(printable, self.notes))
        return "\n\n".join(part for part in (printable(self.caption), table, notes) if part)

    def _repr_html_(self) -> str:
        def element(tag: str, text: str, kind: Kind = "text") -> str:
            side = "right" if kind == "number" else "left"
            return f'<{tag} style="text-align:{side}">{html.escape(printable(text))}</{tag}>'

        def line(tag: str, cells: Sequence[str]) -> str:
            pairs = zip(cells, self.columns, strict=True)
            return "<tr>" + "".join(element(tag, cell, c.kind) for cell, c in pairs) + "</tr>"

        return "\n".join(
            [
                # The classes keep MathJax from reading dollar signs in a name as mathematics.
                '<div class="tex2jax_ignore mathjax_ignore"><table>',
                element("caption", self.caption),
                f"<thead>{line('th', [column.title for column in self.columns])}</thead><tbody>",
                *(line("td", row) for row in self.rows),
                "</tbody></table>",
                *(element("p", note) for note in self.notes),
                "</div>",
            ]
        )


def code_point(character: str) -> str:
    """A stand-in for a character that a format can't carry, such as (U+4E2D)."""
    return f"(U+{ord(character):04X})"


def split_number(cell: str) -> tuple[str, str] | None:
    """A number's digits and its exponent ("" if it has none), or None if `cell` is no number."""
    match = _NUMBER.fullmatch(cell)
    return None if match is None else (match[1], match[2] or "")


def display_width(text: str) -> int:
    """How many places `text` takes in a terminal."""
    if text.isascii():
        return len(text)
    spacing = (c for c in text if not unicodedata.combining(c))
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in spacing)


def _text_column(column: Column, cells: Sequence[str]) -> list[str]:
    """The title, a rule and the cells, padded to one width."""
    cells = [printable(cell) for cell in cells]
    if column.kind != "text":
        cells = _aligned(cells, "." if column.kind == "number" else "e")
    title = printable(column.title)
    width = max(map(display_width, [title, *cells]))
    to_the_right = column.kind == "number" and width <= _WIDEST_PADDED

    def padded(text: str) -> str:
        space = " " * (width - display_width(text))
        return space + text if to_the_right else text + space

    return [padded(text) for text in (title, "-" * width, *cells)]


def _aligned(cells: list[str], mark: str) -> list[str]:
    """Pad numbers so that their `mark`, a point or an e, stands in one place."""
    heads = [
        cell.find(mark) if mark in cell and split_number(cell) else len(cell) for cell in cells
    ]
    before = max(heads, default=0)
    if mark == "." and before > _WIDEST_PADDED:
        return cells
    shifted = [" " * (before - head) + cell for head, cell in zip(heads, cells, strict=True)]
    width = max(map(len, shifted), default=0)
    return [cell.ljust(width) for cell in shifted]
