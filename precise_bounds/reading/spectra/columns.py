"""Spectra as tables: a weight and its count on each line."""

import re
from dataclasses import replace

from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.limits import check_length
from precise_bounds.reading.cells import SEPARATORS, split
from precise_bounds.reading.other_content import RESULTS
from precise_bounds.reading.page import (
    MAX_TITLE_LINES,
    TOTAL,
    Line,
    Page,
    distinct,
    natural,
)
from precise_bounds.reading.spectra.count_cells import count_in, with_total_checked
from precise_bounds.reading.spectra.counts import stated_spectrum
from precise_bounds.reading.spectra.wide_table import wide_table
from precise_bounds.reading.stated import Stated

_HEADINGS = {
    "weight": re.compile(r"(hamming_|output_)?weights?|wt|[dwi]"),
    "count": re.compile(r"counts?|multiplicity|frequency|number|(code)?words|a_?[({]?[dwi][)}]?"),
}
_NAMED_COUNT = re.compile(r"^A_?[({\[]?([0-9]++)[)}\]]?[ \t]*+[=:]")


def read_headed_table(page: Page, stated: Stated) -> Spectrum | None:
    """Any columns, of which two are headed as the weight and the count. Our own CSV is one.

    >>> read_headed_table(Page("A_d; d\\n7; 3\\n7; 4\\n1; 7"), Stated())
    Spectrum(7, 4, {0: 1, 3: 7, 4: 7, 7: 1})
    """
    for line in page.lines[:MAX_TITLE_LINES]:
        for separator in filter(line.text.__contains__, SEPARATORS):
            header = [heading(cell) for cell in split(line.text, separator)]
            if stated.variable is not None and heading(stated.variable.strip()) in header:
                header, stated = _counted_in(header, stated)
            in_prose = separator == " " and len(header) > 3
            if header.count("weight") == header.count("count") == 1 and not in_prose:
                rows = [row for row in page.lines if row.number > line.number]
                if (
                    stated.variable
                    or sum(map(bool, header)) > 2
                    or _is_indexed(header, rows, separator)
                ):
                    known = stated if "n" in header else page.caption(stated)
                    rows = [row for row in page.written if row.number > line.number]
                    return wide_table(rows, header, separator, known)
                flipped = header.index("count") < header.index("weight")
                return _two_columns(rows, flipped, page.caption(stated))
    return None


def read_table(page: Page, stated: Stated) -> Spectrum | None:
    """A weight and a count on each line, or lines such as "A_8 = 759", under any title.

    >>> read_table(Page("Hamming code\\n3 7\\n4 7\\n7 1"), Stated())
    Spectrum(7, 4, {0: 1, 3: 7, 4: 7, 7: 1})
    """
    titles = page.titles
    start = next((i for i, line in enumerate(titles) if _NAMED_COUNT.match(line.text)), len(titles))
    rows, stated = page.lines[start:], page.caption(stated)
    # In a truncated spectrum, no sum would show that a damaged first row was taken for a title.
    if start and rows and stated.max_weight is not None and not re.match(r"\D*+0", rows[0].text):
        above = titles[start - 1]
        if re.fullmatch(r"[^\s,;]++[\s,;]++[0-9]++", above.text):
            raise above.error("may be a title or a row: correct it, or start it with #")
    are_pairs = [_pair(row, False) is not None for row in rows[:20]]
    if 2 * sum(are_pairs) < len(are_pairs) or not rows or re.search(RESULTS, page.heading):
        return None
    return _two_columns(rows, False, stated)


def heading(cell: str) -> str:
    """The key "weight" or "count" for any of their usual titles, and any other title as a key."""
    cell = cell.lower().replace(" ", "_")
    return next((name for name, pattern in _HEADINGS.items() if pattern.fullmatch(cell)), cell)


def _is_indexed(header: list[str], rows: list[Line], separator: str) -> bool:
    """Whether an untitled first column numbers the rows, as pandas and R write it."""
    firsts = [split(row.text, separator)[:1] for row in rows[:2]]
    numbered = firsts in ([["0"], ["1"]], [["1"], ["2"]])
    return numbered and not header[0] and sum(map(bool, split(rows[0].text, separator))) == 3


def _counted_in(header: list[str], stated: Stated) -> tuple[list[str], Stated]:
    """The header with the chosen column as the counts."""
    choice = str(stated.variable).strip()
    titles = ["count" if x == heading(choice) else "other" if x == "count" else x for x in header]
    return titles, replace(stated, variable=None).noting(f"column {choice}")


def _pair(line: Line, flipped: bool) -> list[str] | None:
    text = _NAMED_COUNT.sub(r"\1\t", line.text).strip(" \t,;")
    readings = (list(filter(None, split(text, s))) for s in SEPARATORS if s in text)
    return next((c for c in readings if len(c) == 2 and " " not in c[flipped]), None)


def _two_columns(lines: list[Line], flipped: bool, stated: Stated) -> Spectrum:
    pairs = []
    for line in lines:
        if TOTAL.match(line.text):
            continue
        if (cells := _pair(line, flipped)) is None:
            raise line.error("is not a weight and a count: correct it, or start it with #")
        weight = natural(cells[flipped], f"the weight on line {line.number}")
        pairs.append((weight, count_in(cells[not flipped], stated.ensemble)))
        check_length(max(len(pairs) - 1, 1))
    counts = distinct(pairs)
    return with_total_checked(stated_spectrum(counts, stated), counts, lines)
