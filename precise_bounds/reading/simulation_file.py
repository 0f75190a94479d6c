"""Simulated error rates in the Kaiserslautern, AFF3CT and plain layouts, and in our own output."""

import json
import math
import os
import re
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

from precise_bounds.display import FilePath, printable
from precise_bounds.errors import InputError, warn
from precise_bounds.limits import MAX_POINTS
from precise_bounds.reading.cells import NOT_FINITE, number_in
from precise_bounds.reading.page import Line
from precise_bounds.reading.results_file import (
    given_column,
    is_per_symbol,
    listing,
    numbers,
    only_other_column,
    read_grid,
    titled,
    titled_snr,
)
from precise_bounds.reading.table import Grid, excerpt
from precise_bounds.reading.text import decode, read_bytes

_RATE_TITLES = {
    "word": r"(.* )?(fer|wer|bler|cer|(code ?)?(word|frame|block) error (rate|probability))( .*)?",
    "bit": r"(.* )?(ber|bit error (rate|probability))( .*)?",
}
_RATE_NAMES = {"word": "FER", "bit": "BER"}
_ERROR_TITLES = r"(?!.*(bit|rate|prob))(.*(err|fail).*|[nb]?fe|ne)"
_FRAME_TITLES = (
    r"(?!.*(bit|err|fail))"
    r"(.*(fra|frm|word|block|blk|packet|pkt|trial|run|sample|decoded|sent|sim|total|tx).*|n|nf)"
)
_OTHER_CHANNEL = re.compile(
    r"(?<![a-z])(rayleigh|ricean|rician|nakagami|fading|bsc|bec|[0-9]*qam|(?:8|16|32)-?a?psk)(?![a-z])"
    r"|(?:\bchannel[ \t]*+[:=]|--chn-type|\* Channel -++\n.{0,20}Type *+=)[ \t\"']*+"
    r"(?!.{0,12}(?:awgn|gauss|additive))([a-z][\w-]{0,30})",
    re.IGNORECASE,
)
_MAX_PAIRS = 25
_JSON = re.compile(rb"[\s\0\xef\xbb\xbf\xfe\xff]*+\{")  # in any encoding
_FIELDS = ("ebn0_db", "word_error_rate", "bit_error_rate", "errors", "frames")
_THOUSANDS = re.compile(r"[0-9]{1,3}[.,][0-9]{3}")


@dataclass(frozen=True)
class SimulatedPoints:
    """Error rates against the SNR in dB, labelled by the file's name. A blank rate is nan.

    The SNR is Es/N0 if `per_symbol`, and else Eb/N0. `errors` and `frames` come with word error
    rates, if the file has counts that bear them out.
    """

    label: str
    snr_db: tuple[float, ...]
    rates: tuple[float, ...]
    errors: tuple[int, ...] | None = None
    frames: tuple[int, ...] | None = None
    per_symbol: bool = False

    @property
    def ebn0_db(self) -> tuple[float, ...]:
        """The SNRs, for a caller that has no code rate with which to convert Es/N0."""
        if self.per_symbol:
            raise InputError(
                f"{printable(self.label)} gives Es/N0; add a column Eb/N0 = Es/N0 - 10 log10(k/n)"
            )
        return self.snr_db


def read_simulation(
    path: FilePath,
    *,
    error: str = "word",
    esn0: bool = False,
    column: int | str | None = None,
    snr_column: int | str | None = None,
) -> SimulatedPoints:
    """Read the "word" or the "bit" error rates in a file.

    The SNRs are Es/N0 if their title says so, or if `esn0` does and their title isn't Eb/N0.
    """
    if error not in _RATE_TITLES:
        raise InputError(f"error must be 'word' or 'bit', not {error!r}")
    data, label = read_bytes(path), Path(path).stem
    if _JSON.match(data):
        grid = _json_grid(decode(data, str(path)), printable(os.fspath(path)))
    else:
        grid, snr_column, column = read_grid(data, path, snr_column, column)
    x = None if snr_column is None else given_column(grid, snr_column, "`snr_column=`")
    y = None if column is None else given_column(grid, column, "`column=`")
    if y is None and error == "word":
        grid = _with_rate(grid)
    x, y = _columns(grid, error, x, y)
    snr_db, rates = _floats(grid, x), _floats(grid, y)
    for row, snr, rate in zip(grid.rows, snr_db, rates, strict=True):
        place = grid.place(row.number)
        if not math.isfinite(snr):
            raise InputError(f"{place}: {excerpt(row.cells[x])} is no Eb/N0; give it in dB")
        if rate < 0 or rate > 1:
            raise InputError(f"{place}: {excerpt(row.cells[y])} is no error rate; give 0 to 1")
    _warn_of_signs(grid, y, error, label)
    per_symbol = is_per_symbol(grid.title(x), esn0, path)
    word_rates = [y] if error == "word" else titled(grid, _RATE_TITLES["word"])
    counts = _counts(grid, word_rates[0]) if len(word_rates) == 1 else None
    if counts is None:
        return SimulatedPoints(label, snr_db, rates, per_symbol=per_symbol)
    errors, frames = zip(*counts, strict=True)
    # Where it has seen no error, AFF3CT prints the rate that one error would give.
    rates = tuple(rate if count else 0.0 for rate, count in zip(rates, errors, strict=True))
    if error == "bit":
        return SimulatedPoints(label, snr_db, rates, per_symbol=per_symbol)
    return SimulatedPoints(label, snr_db, rates, errors, frames, per_symbol)


def _warn_of_signs(grid: Grid, y: int, error: str, label: str) -> None:
    if other := _OTHER_CHANNEL.search(f"{label}\n{grid.prose}"):
        warn(
            f"{grid.name} names {excerpt(other[1] or other[2])}, but the bounds hold for BPSK on "
            "the AWGN channel only: overlay a simulation of that channel"
        )
    title, other_kind = grid.title(y) or "", "bit" if error == "word" else "word"
    in_percent = "%" in title and "%" not in grid.rows[0].cells[y]
    if in_percent or y in set(titled(grid, _RATE_TITLES[other_kind])) - set(
        titled(grid, _RATE_TITLES[error])
    ):
        fix = "divide it by 100" if in_percent else f'plot it with `error="{other_kind}"`'
        warn(f"{excerpt(title)} in {grid.name} was read as {error} error rates from 0 to 1: {fix}")


def _with_rate(grid: Grid) -> Grid:
    """The table with a column of word error rates, if it has only their counts."""
    errors, frames = titled(grid, _ERROR_TITLES), titled(grid, _FRAME_TITLES)
    has_rate = any(titled(grid, pattern) for pattern in _RATE_TITLES.values())
    if has_rate or len(errors) != 1 or len(frames) != 1 or len(grid.numeric) != 3:
        return grid
    rows = []
    for row in grid.rows:
        wrong, sent = (max(_readings(row.cells[c]), default=-1) for c in (*errors, *frames))
        if not 0 <= wrong <= sent or not sent:
            raise InputError(
                f"{grid.place(row.number)} has no whole errors out of frames; correct it"
            )
        rows.append(replace(row, cells=[*row.cells, repr(wrong / sent)]))
    titles = [*(grid.titles or ()), "FER"]
    return replace(grid, titles=titles, rows=rows, numeric=[*grid.numeric, len(titles) - 1])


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
    lines = [Line(number, "", row) for number, row in enumerate(rows, 1)]
    return Grid(name, _FIELDS, lines, range(len(_FIELDS)), "row")


def _columns(grid: Grid, error: str, x: int | None, y: int | None) -> tuple[int, int]:
    """The columns of the SNR and of the rate, where the user has not chosen them."""
    x = titled_snr(grid) if x is None else x
    rates = titled(grid, _RATE_TITLES[error]) if y is None else [y]
    if not grid.titles and error == "word" and _counts(grid, grid.numeric[1]):
        x, rates = grid.numeric[0] if x is None else x, rates or [grid.numeric[1]]
    if x is None and len(grid.numeric) == 2:
        x = next((column for column in grid.numeric if column not in rates), None)
    other_kind = titled(grid, _RATE_TITLES["bit" if error == "word" else "word"])
    if x is not None and not rates and not other_kind:
        other = only_other_column(grid, x)
        rates = [] if other is None else [other]
    if other_kind and not rates:
        kind = "bit" if error == "word" else "word"
        raise InputError(f'{grid.name} has {kind} error rates only; plot it with `error="{kind}"`')
    if x is None or len(rates) != 1 or x in rates:
        raise InputError(
            f"can't tell where {grid.name} has Eb/N0 and the {error} error rate: its columns are "
            f"{listing(grid)}. Title one Eb/N0, and just one {_RATE_NAMES[error]}; or choose them "
            "with `snr_column=` and `column=`"
        )
    return x, rates[0]


def _floats(grid: Grid, column: int) -> tuple[float, ...]:
    return tuple(map(float, numbers(grid, column)))


def _counts(grid: Grid, rate: int) -> list[tuple[int, int]] | None:
    """Each row's errors and frames, from two columns whose ratio is the rate throughout."""
    if grid.titles:
        pairs = list(product(titled(grid, _ERROR_TITLES), titled(grid, _FRAME_TITLES)))
    else:  # Kaiserslautern's order
        pairs = [(grid.numeric[2], grid.numeric[3])] if len(grid.numeric) == 4 else []
    return next(filter(None, (_fitting(grid, rate, *pair) for pair in pairs[:_MAX_PAIRS])), None)


def _fitting(
    grid: Grid, rate_column: int, error_column: int, frame_column: int
) -> list[tuple[int, int]] | None:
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
