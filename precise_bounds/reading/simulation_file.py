"""Simulated error rates in the Kaiserslautern, AFF3CT and plain layouts, and in our own output."""

import json
import math
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mpmath import mpf

from precise_bounds.display import printable
from precise_bounds.errors import InputError, warn
from precise_bounds.limits import MAX_POINTS
from precise_bounds.reading.error_counts import (
    RATE_TITLES,
    with_error_counts,
    with_error_rate,
    with_rate,
    word_counts,
)
from precise_bounds.reading.page import Line
from precise_bounds.reading.result_columns import (
    FROM_NOISE,
    Choice,
    chosen_columns,
    in_decibels,
    is_per_symbol,
    listing,
    numbers,
    one_curve,
    remaining_columns,
    titled,
)
from precise_bounds.reading.results_file import read_grid, sizes_of
from precise_bounds.reading.sizes import Size
from precise_bounds.reading.table import Grid, excerpt
from precise_bounds.reading.text import decode, read_bytes
from precise_bounds.reading.vectors import columns_grid

_RATE_NAMES = {"word": "FER", "bit": "BER"}
_LIMIT_TITLES = {"word": r"(interval|ci) ", "bit": r"bit (interval|ci) "}  # before lower or upper
_OTHER_CHANNEL = re.compile(
    r"(?<![a-z])(rayleigh|ricean|rician|nakagami|fading|bsc|bec|[0-9]*qam|(?:8|16|32)-?a?psk)(?![a-z])"
    r"|(?:\bchannel[ \t]*+[:=]|--chn-type|\* Channel -++\n.{0,20}Type *+=)[ \t\"']*+"
    r"(?!.{0,12}(?:awgn|gauss|additive))([a-z][\w-]{0,30})",
    re.IGNORECASE,
)
_JSON = re.compile(rb"[\s\0\xef\xbb\xbf\xfe\xff]*+\{")  # in any encoding
_FIELDS = ("ebn0_db", "word_error_rate", "bit_error_rate", "errors", "frames")
_SMALLEST_FLOAT = 1e-300
_LONGEST_RATE = 200  # characters; a longer exponent would take mpmath minutes


@dataclass(frozen=True)
class SimulatedPoints:
    """Error rates against the SNR in dB, labelled by the file's name. A blank rate is nan.

    The SNR is Es/N0 if `per_symbol`, and else Eb/N0. `errors` and `frames` count words, if the file
    has counts that bear its word error rates out. `limits` are the file's own confidence
    intervals. A rate or a limit is a float, or an mpmath number if it is too small for one.
    """

    label: str
    snr_db: tuple[float, ...]
    rates: tuple[Any, ...]
    errors: tuple[int, ...] | None = None
    frames: tuple[int, ...] | None = None
    per_symbol: bool = False
    limits: tuple[tuple[Any, Any], ...] | None = None
    sizes: tuple[Size, ...] = field(default=(), compare=False)
    reading: str = field(default="", compare=False)

    @property
    def ebn0_db(self) -> tuple[float, ...]:
        """The SNRs, for a caller that has no code rate with which to convert Es/N0."""
        if self.per_symbol:
            raise InputError(
                f"{printable(self.label)} gives Es/N0; add a column Eb/N0 = Es/N0 - 10 log10(k/n)"
            )
        return self.snr_db


def read_simulation(
    source: Any,
    *,
    error: str = "word",
    esn0: bool = False,
    column: Choice = None,
    snr_column: Choice = None,
) -> SimulatedPoints:
    """Read the "word" or the "bit" error rates in a file, or in columns that are at hand.

    The SNRs are Es/N0 if their title says so, or if `esn0` does and their title isn't Eb/N0.
    """
    if error not in RATE_TITLES:
        raise InputError(f"error must be 'word' or 'bit', not {error!r}")
    path = os.fspath(source) if isinstance(source, str | os.PathLike) else "Simulation"
    if not isinstance(source, str | os.PathLike):
        grid = columns_grid(source, "the table of results")
    elif _JSON.match(data := read_bytes(path)):
        grid = _json_grid(decode(data, path), printable(path))
    else:
        grid, snr_column, column = read_grid(data, path, snr_column, column)
    grid, x, y = chosen_columns(grid, snr_column, column)
    if error == "word":
        grid = with_error_counts(with_error_rate(grid, y))
        grid = with_rate(grid) if y is None else grid
    x, y = _columns(grid, error, x, y)
    grid = in_decibels(one_curve(grid, x, y), x, y)
    snr_db, rates = tuple(map(float, numbers(grid, x))), _rates(grid, y)
    for row, snr, rate in zip(grid.rows, snr_db, rates, strict=True):
        place = grid.place(row.number)
        if not math.isfinite(snr):
            raise InputError(f"{place}: {excerpt(row.cells[x])} is no Eb/N0; give it in dB")
        if rate < 0 or rate > 1:
            raise InputError(f"{place}: {excerpt(row.cells[y])} is no error rate; give 0 to 1")
    label, title = Path(path).stem, grid.title(x) or ""
    noise = title.partition(FROM_NOISE)[2]
    _warn_of_signs(grid, y, error, label)
    word_rates = [y] if error == "word" else titled(grid, RATE_TITLES["word"])
    counts = word_counts(grid, word_rates[0]) if len(word_rates) == 1 else None
    errors, frames = zip(*counts, strict=True) if counts else (None, None)
    limits = _limits(grid, error, y, rates)
    if errors and not limits:  # where it has seen no error, AFF3CT prints the rate of one error
        rates = tuple(rate if count else 0.0 for rate, count in zip(rates, errors, strict=True))
    return SimulatedPoints(
        label,
        snr_db,
        rates,
        errors,
        frames,
        is_per_symbol(title, esn0, path),
        limits,
        sizes_of(grid, label),
        f"SNR from {noise}, for symbols of ±1" if noise else "",
    )


def _warn_of_signs(grid: Grid, y: int, error: str, label: str) -> None:
    if other := _OTHER_CHANNEL.search(f"{label}\n{grid.prose}"):
        warn(
            f"{grid.name} names {excerpt(other[1] or other[2])}, but the bounds hold for BPSK on "
            "the AWGN channel only: overlay a simulation of that channel"
        )
    title, other_kind = grid.title(y) or "", "bit" if error == "word" else "word"
    in_percent = "%" in title and "%" not in grid.rows[0].cells[y]
    if in_percent or y in set(titled(grid, RATE_TITLES[other_kind])) - set(
        titled(grid, RATE_TITLES[error])
    ):
        fix = "divide it by 100" if in_percent else f'give `error="{other_kind}"`'
        warn(f"{excerpt(title)} in {grid.name} was read as {error} error rates from 0 to 1: {fix}")


def _json_grid(text: str, name: str) -> Grid:
    try:
        document = json.loads(text, parse_int=str, parse_float=str)
        is_ours = document["schema"] == "precise-bounds/simulate/1"
        records = list(map(_flattened, document["rows"]))
        titles = [title for title in records[0] if all(title in record for record in records)]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        is_ours, records, titles = False, [], []
    rows = [[record[title] for title in titles] for record in records]
    if not (
        is_ours and len(rows) <= MAX_POINTS and all(isinstance(x, str) for r in rows for x in r)
    ):
        raise InputError(
            f"{name} is not the JSON that `precise-bounds simulate` writes; give that, or columns "
            "of Eb/N0 and error rate"
        )
    lines = [Line(number, "", row) for number, row in enumerate(rows, 1)]
    code = document.get("code")
    prose = f"n = {code.get('n')}, k = {code.get('k')}" if isinstance(code, dict) else ""
    return Grid(name, titles, lines, range(len(titles)), "row", prose=prose)


def _flattened(row: Any) -> dict[str, Any]:
    """A row of our JSON with the titles of our CSV. Earlier versions lack some."""
    record = {key: "nan" if row[key] is None else row[key] for key in _FIELDS}
    for key in ("interval", "bit_interval"):
        if row.get(key):
            record[f"{key}_lower"], record[f"{key}_upper"] = row[key]
    return record | {key: row[key] for key in ("method", "undecided") if key in row}


def _columns(grid: Grid, error: str, x: int | None, y: int | None) -> tuple[int, int]:
    """The columns of the SNR and of the rate, where the user has not chosen them."""
    rates, kind = titled(grid, RATE_TITLES[error]), "bit" if error == "word" else "word"
    if y is None and not rates and titled(grid, RATE_TITLES[kind]):
        raise InputError(f'{grid.name} has {kind} error rates only; give `error="{kind}"`')
    if y is None and len(rates) == 1:
        (y,) = rates
    if not grid.titles and error == "word" and word_counts(grid, grid.numeric[1]):
        x, y = grid.numeric[0] if x is None else x, grid.numeric[1] if y is None else y
    x, y = remaining_columns(grid, x, y)
    if x is None or y is None or x == y:
        raise InputError(
            f"can't tell where {grid.name} has Eb/N0 and the {error} error rate: its columns are "
            f"{listing(grid)}. Title one Eb/N0, and just one {_RATE_NAMES[error]}; or choose them "
            "with `snr_column=` and `column=`"
        )
    return x, y


def _rates(grid: Grid, column: int) -> tuple[Any, ...]:
    """Floats, but for the numbers that are too small for one."""

    def is_tiny(text: str) -> bool:
        is_zero = not text.partition("e")[0].strip("-0.")
        return abs(float(text)) < _SMALLEST_FLOAT and not is_zero and len(text) < _LONGEST_RATE

    return tuple(mpf(text) if is_tiny(text) else float(text) for text in numbers(grid, column))


def _limits(
    grid: Grid, error: str, y: int, rates: tuple[Any, ...]
) -> tuple[tuple[Any, Any], ...] | None:
    """The file's own intervals, if it has two such columns and they hold the rates."""
    lower, upper = (titled(grid, _LIMIT_TITLES[error] + side) for side in ("lower", "upper"))
    if y + 1 in titled(grid, "lower( limit)?") and y + 2 in titled(grid, "upper( limit)?"):
        lower, upper = [y + 1], [y + 2]
    if len(lower) != 1 or len(upper) != 1:
        return None
    limits = tuple(zip(_rates(grid, lower[0]), _rates(grid, upper[0]), strict=True))
    holds = (0 <= low <= rate <= high for (low, high), rate in zip(limits, rates, strict=True))
    return limits if all(holds) else None
