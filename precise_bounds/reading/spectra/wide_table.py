"""Tables with more columns than weights and counts. These may give the size, or name the code."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from precise_bounds.arithmetic.exact import exact_count, exact_sum
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.display import brief
from precise_bounds.doubts import doubt
from precise_bounds.errors import InputError
from precise_bounds.reading.cells import number_in, split
from precise_bounds.reading.names import quoted, spelling
from precise_bounds.reading.page import (
    COMMENT,
    TOTAL,
    Line,
    distinct,
    natural,
)
from precise_bounds.reading.spectra.count_cells import count_in, with_total_checked
from precise_bounds.reading.spectra.document import LABELS, described_spectrum
from precise_bounds.reading.stated import Stated
from precise_bounds.writing.tables import unguarded

_NAMES_A_CODE = re.compile(
    r"(.*_)?(codes?|name|label|id|family|design|matrix|file|crc|poly(nomial)?|rate|length|dimension)"
    r"|n|k|ensemble|known_up_to"
)

_Row = tuple[Line, defaultdict[str, str]]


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
                facts[key] = unguarded(row[key], first_version="reading" not in header)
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
