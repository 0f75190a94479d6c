"""Proven limits on the true error probability."""

from typing import Any

from precise_bounds.arithmetic.precision import checked_digits
from precise_bounds.jobs.arguments import (
    CodeLike,
    codes_of,
)
from precise_bounds.jobs.evaluation import under_winner
from precise_bounds.jobs.request import Request
from precise_bounds.jobs.snr import is_several, snr_points
from precise_bounds.jobs.sweep import sweep
from precise_bounds.parallel import Workers
from precise_bounds.results.bracket import Bracket
from precise_bounds.results.table import Table


def bracket(
    code: CodeLike,
    ebn0_db: Any = None,
    *,
    esn0_db: Any = None,
    digits: int = 15,
    effort: str = "normal",
    allow_long: bool = False,
    workers: Workers | None = None,
) -> Any:
    """Proven limits on the true ML word error probability.

    One SNR gives a `Bracket`; a list of SNRs or of codes gives a `Table` of them. A code that is
    too large to count whole is counted as far as `effort` allows, and the rest is capped.

    >>> limits = bracket("golay:24,12", ebn0_db=12, digits=9)
    >>> limits, limits.pinned_digits
    (<Bracket [7.83126476e-27, 7.83126490e-27]>, 7)
    """
    snrs, digits = snr_points(ebn0_db, esn0_db), checked_digits(digits)
    request = Request(effort=effort, allow_long=allow_long)
    sides = [
        under_winner(result)
        for each in codes_of(code)
        for result in sweep(each, ("best-lower", "best"), snrs, digits, request, workers)
    ]
    rows = list(map(Bracket, sides[::2], sides[1::2]))
    return Table(rows) if is_several(ebn0_db) or is_several(esn0_db) or len(rows) > 1 else rows[0]
