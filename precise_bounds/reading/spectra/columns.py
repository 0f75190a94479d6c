"""Spectra as tables: a weight and its count on each line."""

import re
from collections import defaultdict
from itertools import islice
from typing import Any

from precise_bounds.arithmetic.exact import exact_count, exact_sum
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.codes.stated import Stated, stated_spectrum
from precise_bounds.limits import check_length
from precise_bounds.reading.page import MAX_TITLE_LINES, Line, Page, distinct, natural
from precise_bounds.reading.spectra.document import described_spectrum
from precise_bounds.writing.spectrum import FORMULA_STARTS

_MAX_COLUMNS = 256
_HEADINGS = {
    "weight": re.compile(r"(hamming_|output_)?weights?|wt|[dwi]"),
    "count": re.compile(r"counts?|multiplicity|frequency|number|(code)?words|a_?[({]?[dwi][)}]?"),
}
_NAMED_COUNT = re.compile(r"^A_?[({\[]?([0-9]++)[)}\]]?[ \t]*+[=:]")
_GROUPED = re.compile(r"[0-9]{1,3}+([,' \u2019_])[0-9]{3}(?:\1[0-9]{3})*+(?:\.0++)?")
_TOTAL = re.compile(r"\W*+(total|sum)\b", re.IGNORECASE)


def read_headed_table(page: Page, stated: Stated) -> Spectrum | None:
    """Any columns, of which two are headed as the weight and the count. Our own CSV is one.

    >>> read_headed_table(Page("A_d; d\\n7; 3\\n7; 4\\n1; 7"), Stated())
    Spectrum(7, 4, {0: 1, 3: 7, 4: 7, 7: 1})
    """
    for line in page.lines[:MAX_TITLE_LINES]:
        separator = _separator(line.text)
        header = [_heading(cell) for cell in _cells(line.text, separator)]
        if header.count("weight") == header.count("count") == 1 and (separator or len(header) < 4):
            if sum(map(bool, header)) > 2:
                known = stated if "n" in header else page.caption(stated)
                return _wide_table(page.text.split("\n"), line.number, header, separator, known)
            rows = [row for row in page.lines if row.number > line.number]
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


def _heading(cell: str) -> str:
    cell = cell.lower().replace(" ", "_")
    return next((name for name, pattern in _HEADINGS.items() if pattern.fullmatch(cell)), cell)


def _two_columns(lines: list[Line], flipped: bool, stated: Stated) -> Spectrum:
    pairs = []
    for line in lines:
        if _TOTAL.match(line.text):
            continue
        text = _NAMED_COUNT.sub(r"\1\t", line.text)
        cells = [cell for cell in _cells(text, _separator(text)) if cell]
        if len(cells) != 2:
            raise line.error(
                "is not a weight and a count. If the file is a matrix, it may hold only 0s and 1s"
            )
        weight, count = reversed(cells) if flipped else cells
        pairs.append((natural(weight, f"the weight on line {line.number}"), _count(count, stated)))
        check_length(max(len(pairs) - 1, 1))
    return stated_spectrum(distinct(pairs), stated)


def _wide_table(
    lines: list[str], start: int, header: list[str], separator: str, stated: Stated
) -> Spectrum:
    """The rows after line `start`, as they stand: a "#" in a name starts no comment."""
    facts: dict[str, Any] = {}
    entries = []
    for number, text in enumerate(lines[start:], start + 1):
        cells = _cells(text, separator)
        if not any(cells) or text.lstrip().startswith("#") or _TOTAL.match(text):
            continue
        line, row = Line(number, text), defaultdict(str, zip(header, cells, strict=False))
        if any(cells[len(header) :]):
            raise line.error("has more cells than the header: put a count with commas in quotes")
        for key in ("n", "k", "ensemble", "known_up_to"):
            if row[key] and facts.setdefault(key, row[key]) != row[key]:
                raise line.error(f"has another {key} than the lines above: give one code a file")
        for key in ("name", "origin"):
            if row[key]:
                quoted = row[key][0] == "'" and row[key][1:].startswith(FORMULA_STARTS)
                facts.setdefault(key, row[key][quoted:])
        keys = [key for key in ("input_weight", "weight") if key in header]
        weights = tuple(natural(row[key], f"the {key} on line {number}") for key in keys)
        entries.append((weights, row["count"]))
    ensemble = stated.ensemble or facts.get("ensemble", "").lower() == "true"
    table = {
        key: _count(count, Stated(ensemble=ensemble)) for key, count in distinct(entries).items()
    }
    if "input_weight" not in header:
        return described_spectrum({d: count for (d,), count in table.items()}, None, facts, stated)
    columns = defaultdict(list)
    for (_, d), count in table.items():
        columns[d].append(exact_count(count, ensemble=True))
    counts = {d: exact_sum(column) for d, column in columns.items()}
    return described_spectrum(counts, table, facts, stated)


def _separator(line: str) -> str:
    """What stands between this line's cells; "" for spaces."""
    bare = re.sub(r'"[^"]*+"', "0", line).strip(" \t,;")
    for separator in "\t;|│&:=":
        if separator in bare:
            return separator
    return "," if "," in bare and not re.match(r"[0-9]++ ++[0-9]", bare) else ""


def _cells(line: str, separator: str) -> list[str]:
    """The cells, with CSV's quoting. The csv module would refuse a count of many digits."""
    line = line.strip(" \\")
    if not separator:
        return [cell.strip('",;') for cell in line.split(maxsplit=_MAX_COLUMNS)]
    stop = re.escape(separator)
    cell = re.compile(rf'(?:^|{stop}) *+(?:"((?:[^"]++|"")*+)" *+(?={stop}|$)|([^{stop}]*+))')
    cells = (match.groups("") for match in islice(cell.finditer(line), _MAX_COLUMNS))
    return [(quoted.replace('""', '"') or plain).strip() for quoted, plain in cells]


def _count(cell: str, stated: Stated) -> str:
    """A count without its thousands separators. In an average, a comma may be a decimal one."""
    grouped = _GROUPED.fullmatch(cell)
    if grouped and not (stated.ensemble and grouped[1] == ","):
        return cell.replace(grouped[1], "")
    return cell
