"""Spectra as tables: a weight and its count on each line, perhaps among other columns."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from gmpy2 import mpz

from precise_bounds.arithmetic.exact import exact_count, exact_sum
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.display import brief
from precise_bounds.doubts import doubt
from precise_bounds.errors import InputError
from precise_bounds.limits import check_length
from precise_bounds.reading.cells import SEPARATORS, is_finite, number_in, split
from precise_bounds.reading.names import quoted, spelling
from precise_bounds.reading.other_content import RESULTS
from precise_bounds.reading.page import (
    COMMENT,
    MAX_TITLE_LINES,
    TOTAL,
    Line,
    Page,
    distinct,
    natural,
)
from precise_bounds.reading.spectra.counts import stated_spectrum
from precise_bounds.reading.spectra.document import LABELS, described_spectrum
from precise_bounds.reading.stated import Stated
from precise_bounds.stored import first_label
from precise_bounds.writing.tables import unguarded

_THOUSANDS = re.compile(r"[0-9]{1,3}+(?:,[0-9]{3})++(?:\.0++)?")
_HEADINGS = {
    "weight": re.compile(r"(hamming_|output_)?weights?|wt|[dwi]"),
    "count": re.compile(r"counts?|multiplicity|frequency|number|(code)?words|a_?[({]?[dwi][)}]?"),
}
_NAMED_COUNT = re.compile(r"^A_?[({\[]?([0-9]++)[)}\]]?[ \t]*+[=:]")
_NAMES_A_CODE = re.compile(
    r"(.*_)?(codes?|name|label|id|family|design|matrix|file|crc|poly(nomial)?|rate|length|dimension)"
    r"|n|k|ensemble|known_up_to"
)

_Row = tuple[Line, defaultdict[str, str]]


def with_total_checked(
    spectrum: Spectrum, counts: Mapping[int, Any], lines: Sequence[Line]
) -> Spectrum:
    """A table's total is all that can show a row missing from part of a spectrum."""
    is_partial = spectrum.known_up_to is not None and not spectrum.ensemble
    if not (is_partial and all(re.fullmatch("[0-9]+", str(count)) for count in counts.values())):
        return spectrum
    found = exact_sum(mpz(str(count)) for d, count in counts.items() if d)
    for line in (line for line in lines if TOTAL.match(line.text) and "^" not in line.text):
        cells = re.findall(rf"{_THOUSANDS.pattern}(?![0-9])|[0-9]++", line.text)
        totals = {mpz(cell.replace(",", "").partition(".")[0]) for cell in cells}
        if totals and not totals & {found, found + 1, 2**spectrum.k, 2**spectrum.k - 1}:
            doubt(
                f"the counts of {spectrum.name} sum to {brief(found)}, and not to the total on "
                f"line {line.number}",
                "check that no row is missing, or remove that line",
            )
    return spectrum


def count_in(cell: str, ensemble: bool) -> str:
    """A count in plain digits. In an average, 1,234 may mean two things, and is left to fail."""
    if _THOUSANDS.fullmatch(cell):
        return cell if ensemble else cell.replace(",", "")
    return str(number_in(cell)) if is_finite(cell) else cell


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


def wide_table(lines: list[Line], header: list[str], separator: str, stated: Stated) -> Spectrum:
    """Rows as they stand: a "#" in a name starts no comment."""
    rows: list[_Row] = []
    for line in lines:
        if not (COMMENT.match(line.text.lstrip()) or TOTAL.match(line.text)):
            cells = split(line.text, separator)
            if any(cells[len(header) :]):
                raise line.error(
                    "has more cells than the header: put a count with commas in quotes"
                )
            rows.append((line, defaultdict(str, zip(header, cells, strict=False))))
    others = [key for key in header if key and key not in ("weight", "count", "input_weight")]
    groups = {key: found for key in others if (found := _groups(rows, key))}
    if stated.variable is not None:
        key, value = _chosen_group(groups, stated.variable.strip())
        rows, stated = groups[key][value], stated.noting(f"rows with {key} {value}")
        groups, lines = {key: _groups(rows, key) for key in others}, []
    varying = {key: found for key, found in groups.items() if len(found) > 1}
    naming = [key for key in varying if _NAMES_A_CODE.fullmatch(key)]
    if _repeats(rows):
        naming += [
            key
            for key, found in varying.items()
            if len(found) < len(rows) and not any(map(_repeats, found.values()))
        ]
    if naming:
        with suppress(InputError):  # the identities vouch for a whole spectrum
            spectrum = _rows_spectrum(rows, header, lines, stated)
            if spectrum.known_up_to is None and not spectrum.ensemble:
                return spectrum
        key = min(naming, key=lambda key: (not _NAMES_A_CODE.fullmatch(key), len(varying[key])))
        raise InputError(
            f"the column '{brief(key)}' names several codes, {quoted(varying[key])}: choose one "
            "with `variable=`"
        )
    spectrum = _rows_spectrum(rows, header, lines, stated)
    for key, found in varying.items() if spectrum.known_up_to is not None else ():
        if all(row[key] for _, row in rows) and not any(map(number_in, found)):
            doubt(
                f"{spectrum.name} was read as one code, but its column '{brief(key)}' holds "
                f"{quoted(found)}",
                "if those are codes, choose one with `variable=`",
            )
    return spectrum


def _groups(rows: Sequence[_Row], key: str) -> dict[str, list[_Row]]:
    """The rows by their text in one column. An empty cell repeats the one above."""
    groups, first_spellings, value = defaultdict(list), dict[str, str](), ""
    for row in rows:
        value = row[1][key] or value
        groups[first_spellings.setdefault(spelling(value), value)].append(row)
    return {value: group for value, group in groups.items() if value}


def _repeats(rows: Sequence[_Row]) -> bool:
    return len({(row["input_weight"], row["weight"]) for _, row in rows}) < len(rows)


def _chosen_group(groups: Mapping[str, Mapping[str, Any]], choice: str) -> tuple[str, str]:
    """The column and the text that the user means by "RM(1,5)" or by "k=6"."""
    cells = [(key, value) for key in groups for value in groups[key]]
    found = [
        (key, value)
        for key, value in cells
        if spelling(choice) in map(spelling, (value, f"{key}={value}"))
    ]
    if len(found) != 1:
        choices = [f"{key}={value}" for key, value in found or cells]
        raise InputError(
            f"`variable=` '{brief(choice)}' names {'several' if found else 'no'} rows: give "
            f"{f'one of {quoted(choices)}' if choices else 'the title of the counts'}"
        )
    return found[0]


def _rows_spectrum(
    rows: Sequence[_Row], header: list[str], lines: list[Line], stated: Stated
) -> Spectrum:
    facts: dict[str, Any] = {}
    entries = []
    for line, row in rows:
        for key in ("n", "k", "ensemble", "known_up_to"):
            if row[key] and facts.setdefault(key, row[key]) != row[key]:
                raise line.error(f"has another {key} than the lines above: give one code a file")
        for key in LABELS:
            if row[key] and key not in facts:
                facts[key] = (unguarded if "reading" in header else first_label)(row[key])
        keys = [key for key in ("input_weight", "weight") if key in header]
        weights = tuple(natural(row[key], f"the {key} on line {line.number}") for key in keys)
        entries.append((weights, row["count"]))
    ensemble = stated.ensemble or facts.get("ensemble", "").lower() == "true"
    table = {key: count_in(count, ensemble) for key, count in distinct(entries).items()}
    if "input_weight" not in header:
        counts = {d: count for (d,), count in table.items()}
        return with_total_checked(described_spectrum(counts, None, facts, stated), counts, lines)
    columns = defaultdict(list)
    for (_, d), count in table.items():
        columns[d].append(exact_count(count, ensemble=True))
    sums = {d: exact_sum(column) for d, column in columns.items()}
    return described_spectrum(sums, table, facts, stated)
