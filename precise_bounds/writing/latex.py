"""Sheets as booktabs tables that fit a page of one column or two, with no other package.

A table takes one column if it fits the narrowest in common use, and both otherwise. One that is
too wide for a one-column page is set in panels, one below another, and a long one continues in
further floats. Font sizes are absolute, so widths don't depend on the class. Lengths are in points.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, zip_longest
from zlib import crc32

from precise_bounds.display import printable
from precise_bounds.results.sheet import Sheet
from precise_bounds.writing.latex_columns import CONTINUES, TEXT_WIDTH, SetColumn, set_column
from precise_bounds.writing.latex_text import latex_paragraph, latex_prose, text_width, wrapped

# The article class has the least space: a column of two, a page of one, a page of two, the height.
_COLUMN, _PAGE, _SPREAD, _HEIGHT = 229, 345, 469, 530
_LINE, _RULES, _CAPTION_LINE = 10, 22, 14.5
_LONGEST_CAPTION, _LONGEST_NOTE = 500, 1200  # in digits; what is longer goes on in another note
_DIGITS_A_CAPTION_LINE = 32  # at 12 points in a column
_NARROWEST_NOTE = 200
_FLOATS_HELD = 12  # LaTeX holds only so many back, and then they are sent out
_LONGEST_LABEL = 60


@dataclass(frozen=True)
class _Style:
    size: int
    digit: float  # a digit's width
    gap: float  # half the space between columns
    title_width: float  # in digits; a longer title wraps to the width of its cells


_STYLES = (_Style(8, 4.26, 6, 22), _Style(8, 4.26, 5, 11), _Style(8, 4.26, 3, 0))
_SMALLEST = _Style(7, 3.99, 3, 0)


@dataclass(frozen=True)
class _Panel:
    """Columns side by side, under their headings."""

    columns: Sequence[SetColumn]
    style: _Style
    head: list[str]
    width: float

    def tabular(self, lines: list[str]) -> list[str]:
        sides = "".join(column.side for column in self.columns)
        return [
            _font(self.style.size) + r"\medmuskip=2mu",
            rf"\setlength{{\tabcolsep}}{{{self.style.gap}pt}}",
            rf"\begin{{tabular}}{{@{{}}{sides}@{{}}}}",
            *(r"\toprule", *self.head, r"\midrule", *lines, r"\bottomrule"),
            r"\end{tabular}\par\smallskip",
        ]

    def pages(self, height: float) -> Iterator[list[str]]:
        """The rows' lines, a page at a time. Only a row higher than a page is divided."""
        most = max(int((height - _RULES) // _LINE) - len(self.head), 1)
        page: list[str] = []
        for row in zip(*(column.cells for column in self.columns), strict=True):
            lines = list(map(_line, zip_longest(*row, fillvalue="")))
            for start in range(0, len(lines), most):
                piece = lines[start : start + most]
                if len(page) + len(piece) > most:
                    yield page
                    page = []
                page += piece
        yield page


def latex_tables(sheet: Sheet, label: str | None = None) -> str:
    """One float, or as many under one number as it takes. `label` replaces the sheet's own."""
    columns = [set_column(column, sheet.cells(i)) for i, column in enumerate(sheet.columns)]
    caption, *notes = *wrapped(sheet.caption, _LONGEST_CAPTION), *sheet.notes
    if any(CONTINUES in cell[0] for column in columns for cell in column.cells):
        notes.append("A number that ends in a backslash continues on the next line.")
    paragraphs = [text for text in wrapped(" ".join(notes), _LONGEST_NOTE) if text]
    height = _HEIGHT - _CAPTION_LINE * (text_width(caption) // _DIGITS_A_CAPTION_LINE + 3)
    narrow = _fitted(columns, _COLUMN, _STYLES)
    panels = [narrow] if narrow else _panels(columns)
    floats = _floats(panels, paragraphs, height)
    if len(floats) == 1 and len(panels) > 1 and (whole := _fitted(columns, _SPREAD)):
        floats = [_by_page_width(panels, whole, paragraphs)]
    name, caption = "table" if narrow else "table*", latex_paragraph(caption)
    heading = rf"\caption{{{caption}}}\label{{{label or _label(sheet)}}}"
    text = [r"% Needs \usepackage{booktabs}"]
    text += (f"% {printable(x).encode('ascii', 'backslashreplace').decode()}" for x in sheet.advice)
    for number, lines in enumerate(floats):
        if number > 0 and number % _FLOATS_HELD == 0:
            text.append(r"\clearpage")
        text += [rf"\begin{{{name}}}[htbp]", r"\centering", heading, r"\smallskip", *lines]
        text.append(rf"\end{{{name}}}")
        heading = rf"\addtocounter{{table}}{{-1}}\caption[]{{{caption} (continued)}}"
    return "\n".join(text)


def _floats(panels: Sequence[_Panel], paragraphs: Sequence[str], height: float) -> list[list[str]]:
    """The lines of each float. Space is kept for the first paragraph below the last rows."""
    width = int(max(_NARROWEST_NOTE, *(panel.width for panel in panels)))
    letters = width / _STYLES[0].digit - 3  # a ragged line isn't full
    notes = [(_note(x, f"{width}pt"), _LINE * (len(wrapped(x, letters)) + 1)) for x in paragraphs]
    page_height = max(height - notes[0][1], height / 2) if notes else height
    tabulars = [
        (panel.tabular(page), _RULES + _LINE * (len(panel.head) + len(page)))
        for panel in panels
        for page in panel.pages(page_height)
    ]
    floats: list[list[str]] = []
    space_left = 0.0
    for lines, needed in (*tabulars, *notes):
        if needed > space_left:
            floats.append([])
            space_left = height
        floats[-1] += lines
        space_left -= needed
    return floats


def _by_page_width(panels: Sequence[_Panel], whole: _Panel, paragraphs: Sequence[str]) -> list[str]:
    """A short table in both forms, of which LaTeX sets the whole one if the page is wide enough."""

    def lines(*parts: _Panel) -> list[str]:
        return [line for part in parts for x in part.pages(2 * _HEIGHT) for line in part.tabular(x)]

    return [
        rf"\ifdim\textwidth<{_SPREAD}pt % a narrow page: the same table, in panels",
        *(*lines(*panels), r"\else", *lines(whole), r"\fi"),
        *(line for text in paragraphs for line in _note(text, r"\linewidth")),
    ]


def _label(sheet: Sheet) -> str:
    label = "-".join(re.findall(r"[a-z0-9]+", (sheet.label or sheet.caption).lower()))
    if len(label) > _LONGEST_LABEL:
        label = f"{label[: _LONGEST_LABEL - 9].rstrip('-')}-{crc32(label.encode()):08x}"
    return f"tab:{label}"


def _note(text: str, width: str) -> list[str]:
    start = rf"\parbox{{{width}}}{{{_font(_STYLES[0].size)}\raggedright"
    return [start, rf"{latex_paragraph(text)}}}\par"]


def _font(size: int) -> str:
    """Single spacing too, which a manuscript for review doesn't have."""
    return rf"\linespread{{1}}\fontsize{{{size}}}{{{_LINE}}}\selectfont"


def _panels(columns: list[SetColumn]) -> list[_Panel]:
    """Panels that fit a one-column page. Each repeats the first column, which says what a row is.

    They part between codes if that is enough, and never before an attached column needlessly.
    """
    if whole := _fitted(columns, _PAGE):
        return [whole]
    key, *others = columns
    units: list[list[SetColumn]] = []
    for _, members in groupby(others, lambda column: column.column.group):
        group = list(members)
        if _fitted([key, *group], _PAGE):
            units.append(group)
            continue
        for i, column in enumerate(group):
            if i and column.column.attached and _fitted([key, *units[-1], column], _PAGE):
                units[-1].append(column)
            else:
                units.append([column])
    sets = [[key]]
    for unit in units:
        if len(sets[-1]) > 1 and not _fitted([*sets[-1], *unit], _PAGE, _STYLES):
            sets.append([key])
        sets[-1] += unit
    # A first column too wide to stand beside another gets a panel of its own.
    sets = [
        part
        for each in sets
        for part in ([each] if _fitted(each, _PAGE) else [[column] for column in each])
    ]
    return [_fitted(each, _PAGE) or _panel(each, _SMALLEST) for each in sets]


def _fitted(
    columns: Sequence[SetColumn], most: float, styles: Sequence[_Style] = (*_STYLES, _SMALLEST)
) -> _Panel | None:
    """The columns in the most open style that fits, if any does."""
    return next((p for p in (_panel(columns, style) for style in styles) if p.width <= most), None)


def _panel(columns: Sequence[SetColumn], style: _Style) -> _Panel:
    titles, widths = zip(*(column.title(style.title_width) for column in columns), strict=True)
    between = 2 * style.gap / style.digit
    spans, rules, start, total = [], [], 0, -between
    for group, members in groupby(columns, lambda column: column.column.group):
        count = len(list(members))
        width = sum(widths[start : start + count]) + between * (count - 1)
        lines = wrapped(group, max(width, style.title_width), max(width, TEXT_WIDTH))
        total += max(width, *map(text_width, lines)) + between
        end = start + count
        if group:
            side = "c@{}" if end == len(columns) else "c"
            blank, *cells = (
                rf"\multicolumn{{{count}}}{{{side}}}{{{latex_prose(x)}}}" for x in ["", *lines]
            )
            spans.append((cells, blank))
            rules.append(rf"\cmidrule({'l' if end == len(columns) else 'lr'}){{{start + 1}-{end}}}")
        else:
            spans += [([], "")] * count
        start = end
    head = [*_stacked(spans), *filter(None, ["".join(rules)]), *_stacked([(t, "") for t in titles])]
    return _Panel(columns, style, head, total * style.digit)


def _stacked(cells: Sequence[tuple[list[str], str]]) -> list[str]:
    """Headings, each with its blank, as rows in which their last lines are level."""
    depth = max(len(lines) for lines, _ in cells)
    padded = ([blank] * (depth - len(lines)) + lines for lines, blank in cells)
    return list(map(_line, zip(*padded, strict=True)))


def _line(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"
