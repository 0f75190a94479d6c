"""Simulated error rates in the Kaiserslautern, AFF3CT and plain layouts, and in our own output."""

import math
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from mpmath import mpf

from precise_bounds.doubts import doubt
from precise_bounds.errors import InputError
from precise_bounds.reading.error_counts import (
    RATE_TITLES,
    Counts,
    counts_beside,
    is_count,
    with_error_counts,
    with_error_rate,
    with_rate,
    word_counts,
)
from precise_bounds.reading.result_columns import (
    Choice,
    chosen_columns,
    listing,
    one_curve,
    remaining_columns,
)
from precise_bounds.reading.results_file import code_names_of, read_grid, sizes_of
from precise_bounds.reading.sizes import Size
from precise_bounds.reading.snr_column import snrs_in
from precise_bounds.reading.table import Grid, excerpt, numbers, titled
from precise_bounds.reading.vectors import columns_grid
from precise_bounds.results.subject import CodeSummary

_RATE_NAMES = {"word": "FER", "bit": "BER"}
_LIMIT_TITLES = {"word": r"(interval|ci) ", "bit": r"bit (interval|ci) "}  # before lower or upper
_OTHER_CHANNEL = re.compile(
    r"(?<![a-z])(rayleigh|ricean|rician|nakagami|fading|bsc|bec|[0-9]*qam|(?:8|16|32)-?a?psk)(?![a-z])"
    r"|(?:\bchannel[ \t]*+[:=]|--chn-type|\* Channel -++\n.{0,20}Type *+=)[ \t\"']*+"
    r"(?!.{0,12}(?:awgn|gauss|additive))([a-z][\w-]{0,30})",
    re.IGNORECASE,
)
_SMALLEST_FLOAT = 1e-300
_LONGEST_RATE = 200  # characters; a longer exponent would take mpmath minutes


@dataclass(frozen=True)
class Points:
    """Error rates against Eb/N0 in dB, or against Es/N0 if `per_symbol`.

    A rate or a limit is a float, or an mpmath number below 1e-300, and a blank rate is nan. The
    confidence intervals `limits`, the `counts` of words and the `bit_counts` have an entry for each
    point, or none. `sizes` and `code_names` are those that a file gives for its code, `code_rate`
    is the k/n that the user gave, and `code` is the code of a simulation of our own. `doubts` were
    accepted.
    """

    label: str
    snr_db: Sequence[float]
    per_symbol: bool
    rates: Sequence[Any]
    limits: Sequence[tuple[Any, Any]] = ()
    counts: Sequence[Counts] = ()
    bit_counts: Sequence[Counts] = ()
    slack_db: Sequence[float] = field(default=(), compare=False)
    sizes: tuple[Size, ...] = field(default=(), compare=False)
    code_names: tuple[str, ...] = field(default=(), compare=False)
    reading: str = field(default="", compare=False)
    doubts: tuple[str, ...] = ()
    code_rate: float | None = None
    code: CodeSummary | None = None


def read_simulation(
    source: Any,
    *,
    error: str = "word",
    snr: str | None = None,
    default: str | None = None,
    column: Choice = None,
    snr_column: Choice = None,
) -> Points:
    """Read the "word" or the "bit" error rates in a file, or in columns that are at hand.

    `snr` and `default` say what the SNRs are, as in `snrs_in`.
    """
    if error not in RATE_TITLES:
        raise InputError(f"error must be 'word' or 'bit', not {error!r}")
    if isinstance(source, str | os.PathLike):
        label, (grid, snr_column, column) = Path(source).stem, read_grid(source, snr_column, column)
    else:
        label, grid = "Simulation", columns_grid(source, "the table of results")
    if titled(grid, _LIMIT_TITLES[error] + "upper|upper( limit)?"):  # the rates may all be blank
        blank = titled(replace(grid, numeric=range(len(grid.titles or ()))), RATE_TITLES[error])
        grid = replace(grid, numeric=sorted({*grid.numeric, *blank}))
    grid, x, y = chosen_columns(grid, snr_column, column)
    if error == "word":
        grid = with_error_counts(with_error_rate(grid, y))
        grid = with_rate(grid) if y is None else grid
    x, y = _columns(grid, error, x, y)
    snrs, rates = snrs_in(one_curve(grid, x, y), x, y, snr, default), _rates(grid, y)
    for row, db, rate in zip(grid.rows, snrs.decibels, rates, strict=True):
        place = grid.place(row.number)
        if not math.isfinite(float(db)):
            raise InputError(f"{place}: {excerpt(row.cells[x])} is no Eb/N0; give it in dB")
        if rate < 0 or rate > 1:
            raise InputError(f"{place}: {excerpt(row.cells[y])} is no error rate; give 0 to 1")
    _doubt_about_signs(grid, y, error, label)
    word_rates = [y] if error == "word" else titled(grid, RATE_TITLES["word"])
    counts = counts_beside(grid, word_rates[0], "word") if len(word_rates) == 1 else []
    if error == "bit" and any(None in pair for pair in counts):
        counts = []
    limits = _limits(grid, error, y, rates) or ()
    if counts and not limits:  # where it has seen no error, AFF3CT prints the rate of one error
        pairs = zip(rates, counts, strict=True)
        rates = tuple(0.0 if count.errors == 0 and rate > 0 else rate for rate, count in pairs)
    bits = counts_beside(grid, y, error) if error == "bit" else ()
    snr_db = tuple(map(float, snrs.decibels))
    source = snrs.slack_db, sizes_of(grid), code_names_of(grid), snrs.reading
    return Points(label, snr_db, snrs.per_symbol, rates, limits, counts, bits, *source)


def _doubt_about_signs(grid: Grid, y: int, error: str, label: str) -> None:
    if other := _OTHER_CHANNEL.search(f"{label}\n{grid.prose}"):
        doubt(
            f"{grid.name} names {excerpt(other[1] or other[2])}, but the bounds hold for BPSK on "
            "the AWGN channel only",
            "give a simulation of that channel",
        )
    other_kind = "bit" if error == "word" else "word"
    if y in titled(grid, RATE_TITLES[other_kind]) and y not in titled(grid, RATE_TITLES[error]):
        cause = f"{excerpt(str(grid.title(y)))} in {grid.name} was read as {error} error rates"
        doubt(cause, f'give `error="{other_kind}"`')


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
    if is_count(grid, y):
        raise InputError(
            f"{excerpt(str(grid.title(y)))} in {grid.name} holds counts, and not rates: give "
            f"columns of both errors and frames, or one titled {_RATE_NAMES[error]}"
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
    if y + 1 in titled(grid, "(bit )?lower( limit)?") and y + 2 in titled(
        grid, "(bit )?upper( limit)?"
    ):
        lower, upper = [y + 1], [y + 2]
    if len(lower) != 1 or len(upper) != 1:
        return None
    limits = tuple(zip(_rates(grid, lower[0]), _rates(grid, upper[0]), strict=True))
    pairs = zip(limits, rates, strict=True)
    holds = (0 <= low <= (low if math.isnan(rate) else rate) <= high for (low, high), rate in pairs)
    return limits if all(holds) else None
