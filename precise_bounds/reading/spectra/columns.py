"""Spectra as tables: a weight and its count on each line."""

import re
from collections import defaultdict
from typing import Any

from precise_bounds.arithmetic.exact import exact_count, exact_sum
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.limits import check_length
from precise_bounds.reading.cells import SEPARATORS, is_finite, number_in, split
from precise_bounds.reading.page import COMMENT, MAX_TITLE_LINES, Line, Page, distinct, natural
from precise_bounds.reading.spectra.counts import stated_spectrum
from precise_bounds.reading.spectra.document import LABELS, described_spectrum
from precise_bounds.reading.stated import Stated
from precise_bounds.writing.tables import unguarded

_HEADINGS = {
    "weight": re.compile(r"(hamming_|output_)?weights?|wt|[dwi]"),
    "count": re.compile(r"counts?|multiplicity|frequency|number|(code)?words|a_?[({]?[dwi][)}]?"),
}
_NAMED_COUNT = re.compile(r"^A_?[({\[]?([0-9]++)[)}\]]?[ \t]*+[=:]")
_THOUSANDS = re.compile(r"[0-9]{1,3}+(?:,[0-9]{3})++(?:\.0++)?")
TOTAL = re.compile(r"\W*+(total|sum)\b", re.IGNORECASE)


def read_headed_table(page: Page, stated: Stated) -> Spectrum | None:
    """Any columns, of which two are headed as the weight and the count. Our own CSV is one.

    >>> read_headed_table(Page("A_d; d\\n7; 3\\n7; 4\\n1; 7"), Stated())
    Spectrum(7, 4, {0: 1, 3: 7, 4: 7, 7: 1})
    """
    for line in page.lines[:MAX_TITLE_LINES]:
        for separator in filter(line.text.__contains__, SEPARATORS):
            header = [heading(cell) for cell in split(line.text, separator)]
            in_prose = separator == " " and len(header) > 3
            if header.count("weight") == header.count("count") == 1 and not in_prose:
                rows = [row for row in page.lines if row.number > line.number]
                if sum(map(bool, header)) > 2 or _is_indexed(header, rows, separator):
                    known = stated if "n" in header else page.caption(stated)
                    rows = [row for row in page.written if row.number > line.number]
                    return _wide_table(rows, header, separator, known)
                flipped = header.index("count") < header.index("weight")
                return _two_columns(rows, flipped, page.caption(stated))
    return None


def read_table(page: Page, stated: Stated) -> Spectrum | None:
    """A weight and a count on each line, or lines such as "A_8 = 759", under any title.

    >>> read_table(Page("Hamming code\\n3 7\\n4 7\\n7 1"), Stated())
    Spectrum(7, 4, {0: 1, 3: 7, 4: 7, 7: 1})
    """
    titles = page.lines[: len(page.lines) - len(page.data)]
    start = next((i for i, line in enumerate(titles) if _NAMED_COUNT.match(line.text)), len(titles))
    rows, stated = page.lines[start:], page.caption(stated)
    # In a truncated spectrum, no sum would show that a damaged first row was taken for a title.
    if start and rows and stated.max_weight is not None and not re.match(r"\D*+0", rows[0].text):
        above = titles[start - 1]
        if re.fullmatch(r"[^\s,;]++[\s,;]++[0-9]++", above.text):
            raise above.error("may be a title or a row: correct it, or start it with #")
    return _two_columns(rows, False, stated) if rows else None


def heading(cell: str) -> str:
    """The key "weight" or "count" for any of their usual titles, and any other title as a key."""
    cell = cell.lower().replace(" ", "_")
    return next((name for name, pattern in _HEADINGS.items() if pattern.fullmatch(cell)), cell)


def _is_indexed(header: list[str], rows: list[Line], separator: str) -> bool:
    """Whether an untitled first column numbers the rows, as pandas and R write it."""
    firsts = [split(row.text, separator)[:1] for row in rows[:2]]
    numbered = firsts in ([["0"], ["1"]], [["1"], ["2"]])
    return numbered and not header[0] and sum(map(bool, split(rows[0].text, separator))) == 3


def _two_columns(lines: list[Line], flipped: bool, stated: Stated) -> Spectrum:
    pairs = []
    for line in lines:
        if TOTAL.match(line.text):
            continue
        text = _NAMED_COUNT.sub(r"\1\t", line.text).strip(" \t,;")
        readings = (list(filter(None, split(text, s))) for s in SEPARATORS if s in text)
        cells = next((c for c in readings if len(c) == 2 and " " not in c[flipped]), None)
        if cells is None:
            raise line.error(
                "is not a weight and a count. If the file is a matrix, it may hold only 0s and 1s"
            )
        weight = natural(cells[flipped], f"the weight on line {line.number}")
        pairs.append((weight, count_in(cells[not flipped], stated.ensemble)))
        check_length(max(len(pairs) - 1, 1))
    return stated_spectrum(distinct(pairs), stated)


def _wide_table(lines: list[Line], header: list[str], separator: str, stated: Stated) -> Spectrum:
    """Rows as they stand: a "#" in a name starts no comment."""
    facts: dict[str, Any] = {}
    entries = []
    for line in lines:
        if COMMENT.match(line.text.lstrip()) or TOTAL.match(line.text):
            continue
        cells = split(line.text, separator)
        row = defaultdict(str, zip(header, cells, strict=False))
        if any(cells[len(header) :]):
            raise line.error("has more cells than the header: put a count with commas in quotes")
        for key in ("n", "k", "ensemble", "known_up_to"):
            if row[key] and facts.setdefault(key, row[key]) != row[key]:
                raise line.error(f"has another {key} than the lines above: give one code a file")
        for key in LABELS:
            if row[key] and key not in facts:
                facts[key] = unguarded(row[key], first_version="reading" not in header)
        keys = [key for key in ("input_weight", "weight") if key in header]
        weights = tuple(natural(row[key], f"the {key} on line {line.number}") for key in keys)
        entries.append((weights, row["count"]))
    ensemble = stated.ensemble or facts.get("ensemble", "").lower() == "true"
    table = {key: count_in(count, ensemble) for key, count in distinct(entries).items()}
    if "input_weight" not in header:
        return described_spectrum({d: count for (d,), count in table.items()}, None, facts, stated)
    columns = defaultdict(list)
    for (_, d), count in table.items():
        columns[d].append(exact_count(count, ensemble=True))
    counts = {d: exact_sum(column) for d, column in columns.items()}
    return described_spectrum(counts, table, facts, stated)


def count_in(cell: str, ensemble: bool) -> str:
    """A count in plain digits. In an average, 1,234 may mean two things, and is left to fail."""
    if _THOUSANDS.fullmatch(cell):
        return cell if ensemble else cell.replace(",", "")
    return str(number_in(cell)) if is_finite(cell) else cell
