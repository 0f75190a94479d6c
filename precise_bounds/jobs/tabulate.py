"""Bounds at given SNRs."""

from collections.abc import Iterable
from typing import Any

from precise_bounds.arithmetic.exact import Real
from precise_bounds.arithmetic.precision import checked_digits
from precise_bounds.bounds import registry
from precise_bounds.bounds.best import is_too_costly
from precise_bounds.bounds.problem import Problem
from precise_bounds.errors import InputError
from precise_bounds.jobs.arguments import (
    DEFAULT_BOUND,
    BoundLike,
    CodeLike,
    bounds_of,
    codes_of,
)
from precise_bounds.jobs.request import Request
from precise_bounds.jobs.snr import single_snr, snr_points
from precise_bounds.jobs.sweep import sweep
from precise_bounds.parallel import Workers
from precise_bounds.reading import loading
from precise_bounds.results.result import Result
from precise_bounds.results.table import Table


def evaluate(
    code: CodeLike,
    bound: BoundLike = DEFAULT_BOUND,
    ebn0_db: Real = None,
    *,
    esn0_db: Real = None,
    digits: int = 15,
    error: str = "word",
    d_star: int | None = None,
    gain: bool = False,
    cap: bool = False,
    effort: str = "normal",
    allow_long: bool = False,
) -> Result:
    """One bound at one SNR, to `digits` proven digits.

    `code` is a name, a path, a `Code` or a `Spectrum`. `error` is "word" or "bit". `d_star` fixes
    the list radius, which is otherwise the best. `gain` adds the saving over the union bound.
    `cap` puts proven caps for the counts that aren't known. `effort` is "quick", "normal" or
    "thorough". `allow_long` permits work of over an hour.

    >>> result = evaluate("golay:24,12", "improved-union", ebn0_db="30", digits=20)
    >>> result.text, result.d_star
    ('2.2471132749173031402e-1737', 24)
    """
    chosen, snr = bounds_of(bound), single_snr(ebn0_db, esn0_db)
    if len(chosen) > 1:
        raise InputError("evaluate takes one bound; for several, use table")
    digits, request = checked_digits(digits), Request(error, cap, effort, allow_long, d_star)
    return sweep(loading.code(code), chosen, [snr], digits, request, None, gain=bool(gain))[0]


def table(
    code: CodeLike,
    bounds: BoundLike | Iterable[BoundLike] = DEFAULT_BOUND,
    ebn0_db: Any = None,
    *,
    esn0_db: Any = None,
    digits: int = 15,
    error: str = "word",
    d_star: int | None = None,
    gain: bool = False,
    cap: bool = False,
    effort: str = "normal",
    allow_long: bool = False,
    workers: Workers | None = None,
) -> Table[Result]:
    """`evaluate` for every code, SNR and bound, with the rows in that order.

    `code` may be a list of codes. The SNRs are any iterable, or text such as "0:0.5:8".

    >>> [row.text for row in table("hamming:7,4", ["union", "tsb"], ebn0_db=[0, 10], digits=3)]
    ['3.41e-1', '1.84e-1', '1.68e-8', '1.68e-8']
    """
    chosen, snrs, digits = bounds_of(bounds), snr_points(ebn0_db, esn0_db), checked_digits(digits)
    request = Request(error, cap, effort, allow_long, d_star)
    return Table(
        row
        for each in codes_of(code)
        for row in sweep(each, chosen, snrs, digits, request, workers, gain=bool(gain))
    )


def applicable_bounds(code: CodeLike, error: str = "word") -> tuple[str, ...]:
    """The names of the bounds that apply, but for one that `best` leaves out as too costly.

    >>> applicable_bounds("bch:15,7", "bit")
    ('union', 'improved-union', 'list', 'soft-list', 'best')
    """
    known = Request(error).knowledge(loading.code(code), [registry.find("best")], None)
    problem, rows = Problem(known, error), registry.applicable(known, error)
    return tuple(row.name for row in rows if not is_too_costly(row, problem))
