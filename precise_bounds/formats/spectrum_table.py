"""Spectra as tables: a weight and its count on each line."""

import re
from collections import defaultdict
from typing import Any

from precise_bounds.codes.exact import exact_count, exact_sum
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.codes.stated import Stated, stated_spectrum
from precise_bounds.errors import InputError
from precise_bounds.formats.code_text import (
    Line,
    content_lines,
    distinct,
    natural,
    with_caption,
    without_titles,
)
from precise_bounds.formats.spectrum_json import described_spectrum
from precise_bounds.formats.spectrum_writer import FORMULA_STARTS

_MAX_COLUMNS = 256
_MAX_TITLE_LINES = 100
_NAMED_COUNT = re.compile(r"(?m)^[ \t]*+A_?[({\[]?([0-9]++)[)}\]]?[ \t]*+[=:]")
_GROUPED = re.compile(
    r"[0-9]{1,3}+(?:([,' \xa0\u202f\u2019_])[0-9]{3}+)(?:\1[0-9]{3}+)*+(?:\.0++)?"
)
_TOTAL = re.compile(r"\W*+(total|sum)\b", re.IGNORECASE)


def read_table(text: str, stated: Stated) -> Spectrum | None:
    """Two columns under any title, or any columns of which two are headed weight and count.

    >>> read_table("Hamming code\\nd; A_d\\n3; 7\\n4; 7\\n7; 1", Stated())
    Spectrum(7, 4, {0: 1, 3: 7, 4: 7, 7: 1})
    """
    lines = content_lines(_NAMED_COUNT.sub(r"\1 ", text))
    for line in lines[:_MAX_TITLE_LINES]:
        separator = _separator(line.text)
        header = [cell.lower().replace(" ", "_") for cell in _cells(line.text, separator)]
        if {"weight", "count"} <= set(header) and (separator or len(header) <= 3):
            if sum(map(bool, header)) > 2:
                return _headed_table(text.split("\n"), line.number, header, separator, stated)
            flipped = header.index("count") < header.index("weight")
            return _two_columns(lines[lines.index(line) + 1 :], flipped, with_caption(stated, text))
    data = without_titles(lines)
    return _two_columns(data, False, with_caption(stated, text)) if data else None


def _two_columns(lines: list[Line], flipped: bool, stated: Stated) -> Spectrum:
    pairs = []
    for line in lines:
        if _TOTAL.match(line.text):
            continue
        cells = [cell for cell in _cells(line.text, _separator(line.text)) if cell]
        if len(cells) != 2:
            raise line.error(
                "is not a weight and a count. If the file is a matrix, it may hold only 0s and 1s"
            )
        weight, count = reversed(cells) if flipped else cells
        pairs.append((natural(weight, f"the weight on line {line.number}"), _count(count, stated)))
    return stated_spectrum(distinct(pairs), stated)


def _headed_table(
    lines: list[str], start: int, header: list[str], separator: str, stated: Stated
) -> Spectrum:
    """Our own CSV, or any table with further columns. A "#" in a name starts no comment."""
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
    if line.count(separator) > _MAX_COLUMNS:
        raise InputError(f"a table has at most {_MAX_COLUMNS} columns: keep weight and count")
    return [(quoted.replace('""', '"') or plain).strip() for quoted, plain in cell.findall(line)]


def _count(cell: str, stated: Stated) -> str:
    """A count without its thousands separators. In an average, a comma may be a decimal one."""
    grouped = _GROUPED.fullmatch(cell)
    if grouped and not (stated.ensemble and grouped[1] == ","):
        return cell.replace(grouped[1], "")
    return cell
