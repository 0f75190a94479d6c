"""The counts of errors, successes and frames in a table of simulated error rates."""

import math
import re
from dataclasses import replace
from decimal import Decimal
from itertools import product
from typing import Any, NamedTuple

from precise_bounds.doubts import doubt
from precise_bounds.errors import InputError
from precise_bounds.reading.cells import NOT_FINITE, number_in
from precise_bounds.reading.result_columns import with_column
from precise_bounds.reading.table import Grid, numbers, titled

RATE_TITLES = {
    "word": r"(.* )?(fer|wer|bler|cer|(code ?)?(word|frame|block) error (rate|probability))( .*)?",
    "bit": r"(.* )?(ber|bit error (rate|probability))( .*)?",
}
_SUCCESS = r"(?!.*\bnot )(.* )?(n|num)?(correct(ly)?|success(es|ful)?|ok|good|passed|error free)"
_SUCCESS_TITLES = rf"(?!.*(bit|rate|prob)){_SUCCESS}( .*)?"
_SUCCESS_RATE_TITLES = (
    rf"(?!.*bit)({_SUCCESS} (rate|prob\w*|fraction)|(p|prob\w*)( of)? ?{_SUCCESS})"
)
_ERROR_TITLES = r"(?!.*(bit|rate|prob|free))(.*(err|fail).*|[nb]?fe|ne)"
_BIT_ERROR_TITLES = r"(?!.*(rate|prob))(.*bit.*err.*|.*(err|wrong).*bit.*)"
_FRAME_TITLES = (
    rf"(?!.*(bit|err|fail)|{_SUCCESS}\b)"
    r"(.*(fra|frm|word|block|blk|packet|pkt|trial|run|sample|decoded|sent|sim|total|tx).*|n|nf)"
)
_NUMBER_OF = r"((n|num|no|nb|number|total|of) ?)*"
_UNITS = {"word": r"(frame|(code ?)?word|block|packet|trial)", "bit": r"((info|message) )?bit"}
_MAX_PAIRS = 25
_THOUSANDS = re.compile(r"[0-9]{1,3}[.,][0-9]{3}")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}(?:\1[0-9]{3})*")
_LAST_MARK = re.compile(r"([.,])[^.,]*+$")


class Counts(NamedTuple):
    """The errors and the trials behind a rate. With the rate, either one gives the other."""

    errors: int | None
    trials: int | None

    def completed(self, rate: Any) -> tuple[int, int] | None:
        """Both counts, rounded towards the greater rate. No error tells no number of trials."""
        errors, trials = self
        if errors is None and trials and rate >= 0:
            errors = min(math.ceil(rate * trials - 1e-9), trials)
        elif trials is None and errors and rate > 1e-18:
            trials = max(math.floor(errors / rate + 1e-9), errors)
        return None if errors is None or not trials else (errors, trials)


def with_error_rate(grid: Grid, chosen: int | None) -> Grid:
    """The table with word error rates in the place of rates of success."""
    found = titled(grid, _SUCCESS_RATE_TITLES)
    if chosen is None and len(found) == 1 and not titled(grid, RATE_TITLES["word"]):
        chosen = found[0]
    if chosen is None or chosen not in found:
        return grid
    rates = numbers(grid, chosen)
    cells = (str(1 - Decimal(x)) if 1e-20 < float(x) <= 1 else repr(1 - float(x)) for x in rates)
    return with_column(grid, chosen, "FER", cells)


def with_error_counts(grid: Grid) -> Grid:
    """The table with errors and frames, if it has successes in the place of one of them."""
    successes = [
        c for c in titled(grid, _SUCCESS_TITLES) if c not in titled(grid, _SUCCESS_RATE_TITLES)
    ]
    errors, frames = titled(grid, _ERROR_TITLES), titled(grid, _FRAME_TITLES)
    if len(successes) != 1:
        return grid
    if len(errors + frames) != 1:
        return replace(grid, numeric=[c for c in grid.numeric if c not in successes or not errors])
    right, others = (_whole_numbers(grid, column) for column in (*successes, *errors, *frames))
    counts = (
        other + good if errors else other - good for good, other in zip(right, others, strict=True)
    )
    return with_column(grid, successes[0], "frames" if errors else "errors", map(str, counts))


def with_rate(grid: Grid) -> Grid:
    """The table with a column of word error rates, if it has only their counts."""
    errors, frames = _plainly_titled(grid, "word")
    errors, frames = errors or titled(grid, _ERROR_TITLES), frames or titled(grid, _FRAME_TITLES)
    has_rate = any(titled(grid, pattern) for pattern in RATE_TITLES.values())
    may_count_bits = titled(grid, ".*bits.*") and not titled(grid, _BIT_ERROR_TITLES)
    if has_rate or may_count_bits or len(errors) != 1 or len(frames) != 1:
        return grid
    rates = []
    counts = (_whole_numbers(grid, column) for column in (*errors, *frames))
    for row, wrong, sent in zip(grid.rows, *counts, strict=True):
        if not 0 <= wrong <= sent or not sent:
            raise InputError(
                f"{grid.place(row.number)} has no whole errors out of frames; correct it"
            )
        rates.append(repr(wrong / sent))
    return with_column(grid, len(grid.rows[0].cells), "FER", rates)


def is_count(grid: Grid, column: int) -> bool:
    """Whether the column has whole numbers under a title such as "errors" or "frames"."""
    is_titled = any(column in each for kind in _UNITS for each in _plainly_titled(grid, kind))
    return is_titled and all(_readings(row.cells[column]) for row in grid.rows)


def _whole_numbers(grid: Grid, column: int) -> list[int]:
    """A column of counts, with a negative number for each cell that is none."""
    cells = [row.cells[column] for row in grid.rows]
    readings = [_readings(cell) for cell in cells]
    is_doubtful = [len(each) > 1 for each in readings]
    marks = _decimal_marks(grid) if any(is_doubtful) else set()
    if cells and all(is_doubtful) and not marks:
        doubt(
            f"the count {cells[0]} in {grid.name} was read as thousands, but it may have three "
            "decimals",
            "write counts with digits alone",
        )
    return [
        (min if marks.intersection(cell) else max)(each, default=-(2**200))
        for cell, each in zip(cells, readings, strict=True)
    ]


def _decimal_marks(grid: Grid) -> set[str]:
    """The points and commas that some number in the table has where no thousands can end."""
    cells = (row.cells[column] for row in grid.rows for column in grid.numeric)
    return {
        last[1]
        for cell in cells
        if not _GROUPED.fullmatch(cell) and (last := _LAST_MARK.search(cell))
    }


def _plainly_titled(grid: Grid, error: str) -> tuple[list[int], list[int]]:
    """The columns whose titles say that they count this kind of error, and its trials."""
    unit, is_only_kind = (
        _UNITS[error],
        not titled(grid, RATE_TITLES["bit" if error == "word" else "word"]),
    )
    errors = rf"{_NUMBER_OF}({unit} ?){'?' * is_only_kind}(errors|errs|failures)"
    return titled(grid, errors), titled(grid, rf"{_NUMBER_OF}{unit}s( sent| simulated)?")


def counts_beside(grid: Grid, rate: int, error: str) -> list[Counts]:
    """Each row's errors and trials of this kind, or the one of them that the table has."""
    if _has_other_rates(grid):
        return []
    if error == "word" and (pairs := word_counts(grid, rate)):
        return [Counts(*pair) for pair in pairs]
    errors, trials = _plainly_titled(grid, error)
    if len(errors) == len(trials) == 1:
        return [Counts(*pair) for pair in _fitting(grid, rate, *errors, *trials) or ()]
    if len(errors + trials) != 1 or min(counts := _whole_numbers(grid, *errors, *trials)) < 0:
        return []
    return [Counts(count, None) if errors else Counts(None, count) for count in counts]


def _has_other_rates(grid: Grid) -> bool:
    """Importance sampling, and undecided frames, give rates that are not errors over frames."""
    undecided = (row.cells[column] for column in titled(grid, "undecided") for row in grid.rows)
    is_weighted = any("importance" in row.cells for row in grid.rows)
    is_weighted = is_weighted or "With importance sampling" in grid.prose
    return is_weighted or any(cell.strip("0.") for cell in undecided)


def word_counts(grid: Grid, rate: int) -> list[tuple[int, int]] | None:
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
    for row, rate in zip(grid.rows, map(float, numbers(grid, rate_column)), strict=True):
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
