"""Simulated error rates in the Kaiserslautern, AFF3CT and plain layouts, and in our own output."""

import json
import math
import os
import re
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from precise_bounds.display import FilePath, printable
from precise_bounds.errors import InputError
from precise_bounds.limits import MAX_POINTS
from precise_bounds.reading.cells import NOT_FINITE, number_in
from precise_bounds.reading.results_file import (
    listing,
    numbers,
    only_other_column,
    read_grid,
    snr_column,
    titled,
)
from precise_bounds.reading.table import Grid, Line, excerpt
from precise_bounds.reading.text import read_text

_RATE_TITLES = {
    "word": r"(.* )?(fer|wer|bler|cer|(code ?)?(word|frame|block) error (rate|probability))( .*)?",
    "bit": r"(.* )?(ber|bit error (rate|probability))( .*)?",
}
_RATE_NAMES = {"word": "FER", "bit": "BER"}
_ERROR_TITLES = r"fe|errors|error frames|(word|frame|block) errors"
_FRAME_TITLES = r"fra|(total )?(frames|words|blocks)|trials"
_SYMBOL_SNR_TITLES = r".*\bes ?n ?[0o].*"
_FIELDS = ("ebn0_db", "word_error_rate", "bit_error_rate", "errors", "frames")
_THOUSANDS = re.compile(r"[0-9]{1,3}[.,][0-9]{3}")


@dataclass(frozen=True)
class SimulatedPoints:
    """Error rates against Eb/N0 in dB, labelled by the file's name. A blank rate is nan.

    `errors` and `frames` come with word error rates, if the file has counts that bear them out.
    """

    label: str
    ebn0_db: tuple[float, ...]
    rates: tuple[float, ...]
    errors: tuple[int, ...] | None = None
    frames: tuple[int, ...] | None = None


def read_simulation(path: FilePath, *, error: str = "word") -> SimulatedPoints:
    """Read the "word" or the "bit" error rates in a file."""
    if error not in _RATE_TITLES:
        raise InputError(f"error must be 'word' or 'bit', not {error!r}")
    text = read_text(path)
    is_json = text.lstrip().startswith("{")
    grid = _json_grid(text, printable(os.fspath(path))) if is_json else read_grid(text, path)
    counts = _counts(grid)
    x, y = _columns(grid, error, has_counts=counts is not None)
    ebn0_db, rates = _floats(grid, x), _floats(grid, y)
    for row, snr, rate in zip(grid.rows, ebn0_db, rates, strict=True):
        place = f"{grid.name}, {'row' if is_json else 'line'} {row.number}"
        if not math.isfinite(snr):
            raise InputError(f"{place}: {excerpt(row.cells[x])} is no Eb/N0; give it in dB")
        if rate < 0 or rate > 1:
            raise InputError(f"{place}: {excerpt(row.cells[y])} is no error rate; give 0 to 1")
    label = Path(path).stem
    if counts is None:
        return SimulatedPoints(label, ebn0_db, rates)
    errors, frames = zip(*counts, strict=True)
    # Where it has seen no error, AFF3CT prints the rate that one error would give.
    rates = tuple(rate if count else 0.0 for rate, count in zip(rates, errors, strict=True))
    if error == "bit":
        return SimulatedPoints(label, ebn0_db, rates)
    return SimulatedPoints(label, ebn0_db, rates, errors, frames)


def _json_grid(text: str, name: str) -> Grid:
    try:
        document = json.loads(text, parse_int=str, parse_float=str)
        is_ours = document["schema"] == "precise-bounds/simulate/1"
        rows = [[row[field] for field in _FIELDS] for row in document["rows"]]
    except (ValueError, KeyError, TypeError, RecursionError):
        is_ours, rows = False, []
    is_text = all(isinstance(cell, str) for row in rows for cell in row)
    if not (is_ours and is_text and 0 < len(rows) <= MAX_POINTS):
        raise InputError(
            f"{name} is not the JSON that `precise-bounds simulate` writes; give that, or columns "
            "of Eb/N0 and error rate"
        )
    return Grid(name, _FIELDS, [Line(*row) for row in enumerate(rows, 1)], range(len(_FIELDS)))


def _columns(grid: Grid, error: str, *, has_counts: bool) -> tuple[int, int]:
    """The columns of Eb/N0 and of the rate."""
    x, rates = snr_column(grid), titled(grid, _RATE_TITLES[error])
    per_symbol = titled(grid, _SYMBOL_SNR_TITLES)
    if per_symbol and x in (None, *per_symbol):
        raise InputError(f"{grid.name} gives Es/N0; add a column Eb/N0 = Es/N0 - 10 log10(k/n)")
    if has_counts and not grid.titles and error == "word":
        return grid.numeric[0], grid.numeric[1]
    if x is None and len(grid.numeric) == 2:
        x = next((column for column in grid.numeric if column not in rates), None)
    other_kind = titled(grid, _RATE_TITLES["bit" if error == "word" else "word"])
    if x is not None and not rates and not other_kind:
        other = only_other_column(grid, x)
        rates = [] if other is None else [other]
    if other_kind and not rates:
        kind = "bit" if error == "word" else "word"
        raise InputError(f"{grid.name} has {kind} error rates only; plot it with --error {kind}")
    if x is None or len(rates) != 1:
        raise InputError(
            f"can't tell where {grid.name} has Eb/N0 and the {error} error rate: its columns are "
            f"{listing(grid)}. Title one Eb/N0, and just one {_RATE_NAMES[error]}"
        )
    return x, rates[0]


def _floats(grid: Grid, column: int) -> tuple[float, ...]:
    return tuple(map(float, numbers(grid, column)))


def _counts(grid: Grid) -> list[tuple[int, int]] | None:
    """Each row's errors and frames, if their ratio is its word error rate throughout."""
    if grid.titles:
        found = [titled(grid, t) for t in (_RATE_TITLES["word"], _ERROR_TITLES, _FRAME_TITLES)]
    else:  # Kaiserslautern's order
        found = [[column] for column in grid.numeric[1:]]
    if list(map(len, found)) != [1, 1, 1]:
        return None
    (rate_column,), (error_column,), (frame_column,) = found
    counts = []
    for row in grid.rows:
        rate = float(number_in(row.cells[rate_column]) or "nan")
        pairs = product(_readings(row.cells[error_column]), _readings(row.cells[frame_column]))
        fitting = [
            (errors, frames)
            for errors, frames in pairs
            if errors <= frames
            and frames > 0
            and abs(rate * frames - errors) <= (0.1 * errors if errors else 1.1)
        ]
        if not fitting:
            return None
        counts.append(fitting[0])
    return counts


def _readings(cell: str) -> list[int]:
    """The counts that a cell may mean: 10,000 is ten thousand, or ten with three decimals."""
    number = number_in(cell)
    if number is None or number in NOT_FINITE:
        return []
    values = [float(number)]
    if _THOUSANDS.fullmatch(cell):
        values.append(float(number.replace(".", "")))
    return [int(value) for value in values if value >= 0 and value.is_integer()]
