"""The public calls: a file of values, or a function, against the proven ones."""

import os
import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import islice
from typing import Any

from precise_bounds.arithmetic.exact import Real
from precise_bounds.bounds import registry
from precise_bounds.bounds.channel import Snr
from precise_bounds.display import FilePath, checked_path, printable
from precise_bounds.errors import InputError, LimitError
from precise_bounds.jobs.arguments import (
    DEFAULT_BOUND,
    BoundLike,
    CodeLike,
)
from precise_bounds.jobs.cross_check import observations as checking
from precise_bounds.jobs.cross_check.figure import draw_comparison
from precise_bounds.jobs.cross_check.verdicts import checked_standard
from precise_bounds.jobs.request import Request
from precise_bounds.jobs.snr import single_snr, snr_points
from precise_bounds.limits import MAX_POINTS
from precise_bounds.parallel import Workers
from precise_bounds.probability.tails import binomial_sum, q_function, triplet_error
from precise_bounds.reading import loading
from precise_bounds.reading.results_file import Columns, is_per_symbol, read_columns
from precise_bounds.results.comparison import Comparison

# Each tail with its arguments' names, and a sweep from easy to beyond float64.
_TAILS: dict[str, tuple[Callable[..., Any], str, list[tuple[Any, ...]]]] = {
    "q_function": (q_function, "x", [(x / 2,) for x in range(81)]),
    "binomial_sum": (
        binomial_sum,
        "p, n, first, last",
        [(0.01, 1000, first, 1000) for first in range(1, 1000, 20)],
    ),
    "triplet_error": (triplet_error, "x, theta", [(x / 2, 1.0) for x in range(81)]),
}
_BOUND_SWEEP = range(31)


def check(
    path: FilePath,
    code: CodeLike,
    bound: BoundLike = DEFAULT_BOUND,
    *,
    rtol: Real = "1e-9",
    error: str = "word",
    column: int | str | None = None,
    snr_column: int | str | None = None,
    scale: str | None = None,
    esn0: bool = False,
    cap: bool = False,
    effort: str = "normal",
    allow_long: bool = False,
    workers: Workers | None = None,
) -> Comparison:
    """Judge a file of a bound's values against the SNR in dB, each at the digits that it shows.

    Values in .mat, .npy and .npz are judged as the floats that they are. Columns are chosen by
    title, by a variable's name, or by number from 1. `scale` is "linear", "log" or "log10"; by
    default it is "log10" if the column's title says so. The SNRs are Es/N0 if their title or
    `esn0` says so. `cap`, `effort` and `allow_long` are as for `table`.
    """
    row, path = registry.find(bound), checked_path(path)
    columns = read_columns(path, x_column=snr_column, y_column=column, prefer=(row.name, "value"))
    name = printable(os.fspath(path))
    standard = checked_standard(rtol, scale or _scale_of(columns, name), row.side)
    esn0 = esn0 or is_per_symbol(columns.x_title, False, path)
    snrs = [_snr_at(line.x, esn0, f"{name}, {columns.unit} {line.line}") for line in columns.rows]
    if columns.floats:
        observations = [checking.float_observation(float(line.y)) for line in columns.rows]
    else:
        observations = checking.printed_observations([line.y for line in columns.rows])
    rows = list(zip(snrs, observations, strict=True))
    request = Request(error, cap, effort, allow_long)
    code = loading.code(code)
    comparison = checking.compare_with_bound(code, bound, request, rows, standard, workers)
    titled = re.sub(r"[ _]", "-", (columns.y_title or "").strip().lower())
    if titled != row.name and titled in registry.BOUND_NAMES:
        cause = (
            f'the column is titled {titled}, but was judged as {row.name}: give `bound="{titled}"`'
        )
        return _suspecting(cause, comparison)
    return comparison


def cross_check(
    function: Callable[..., Any],
    reference: BoundLike | Callable[..., Any],
    at: Iterable[Any] | str | None = None,
    *,
    code: CodeLike = None,
    rtol: Real = "1e-9",
    error: str = "word",
    scale: str = "linear",
    plot: FilePath | None = None,
    cap: bool = False,
    effort: str = "normal",
) -> Comparison:
    """Sweep your own function against a tail or a bound, and see where it breaks down.

    `reference` is `q_function`, `binomial_sum` or `triplet_error`, or its name; the function then
    takes the same arguments, and `at` lists them. Or it is a bound of `code`, and the function
    takes Eb/N0 in dB as a float. `scale` is "log" or "log10" for a function that returns
    logarithms. `plot` is a file to draw the errors into. `cap` and `effort` are as for `table`.

    >>> from scipy.stats import norm
    >>> failure = cross_check(norm.sf, "q_function").first_failure
    >>> failure.argument, failure.given, failure.verdict
    ('38.0', '0.0', 'underflowed')
    """
    if not callable(function):
        raise InputError("cross_check takes your function first, then the reference")
    tail = reference if isinstance(reference, str) else getattr(reference, "__name__", None)
    if tail in _TAILS:
        proven, title, sweep = _TAILS[tail]
        points = sweep if at is None else _tail_points(at, title)
        standard = checked_standard(rtol, scale, None)
        comparison = checking.compare_with_tail(function, proven, title, points, standard)
    else:
        if callable(reference) or code is None:
            raise InputError(
                f"the reference is one of {', '.join(_TAILS)}, or a bound's name together with "
                "code=..., as in cross_check(my_tsb, 'tsb', code='golay:24,12')"
            )
        row = registry.find(reference)
        given = snr_points(_BOUND_SWEEP if at is None else at)
        points = [(float(snr.db.ratio),) for snr in given]
        standard, snrs = (
            checked_standard(rtol, scale, row.side),
            snr_points([db for (db,) in points]),
        )
        request, code = Request(error, cap, effort), loading.code(code)
        observations = [checking.computed_observation(function, point) for point in points]
        rows = list(zip(snrs, observations, strict=True))
        labels = [str(db) for (db,) in points]
        comparison = checking.compare_with_bound(
            code, reference, request, rows, standard, labels=labels
        )
    if scale == "linear" and _like_logarithms(row.given for row in comparison.rows):
        cause = 'most values are negative, like logarithms: give scale="log" or scale="log10"'
        comparison = _suspecting(cause, comparison)
    if plot is not None:
        draw_comparison(comparison, points, plot)
    return comparison


def _suspecting(cause: str, comparison: Comparison) -> Comparison:
    """With that cause for its wrong values, unless a usual mistake reproduces them."""
    is_wrong = any(row.verdict in ("too low", "too high") for row in comparison.rows)
    return replace(comparison, mistakes=comparison.mistakes or (cause,) * is_wrong)


def _like_logarithms(texts: Iterable[str]) -> bool:
    finite = [text for text in texts if text[-1].isdigit() and text.strip("-+0.e")]
    return 2 * sum(text.startswith("-") for text in finite) > len(finite)


def _scale_of(columns: Columns, name: str) -> str:
    if re.search(r"log[ _]?10|\blg\b", columns.y_title or "", re.IGNORECASE):
        return "log10"
    if _like_logarithms(row.y for row in columns.rows):
        raise InputError(
            f"most values in {name} are negative, like logarithms: say what they are with "
            '`scale="log10"`, `scale="log"` or `scale="linear"`'
        )
    return "linear"


def _snr_at(text: str, per_symbol: bool, place: str) -> Snr:
    if text == "nan":
        raise InputError(f"{place} has no SNR: fill it in, or choose the column with `snr_column=`")
    try:
        return single_snr(None, text) if per_symbol else single_snr(text)
    except InputError as error:
        raise type(error)(f"{place}: {error}; or choose the column with `snr_column=`") from None


def _tail_points(at: Any, title: str) -> list[tuple[Any, ...]]:
    given = list(islice(at, MAX_POINTS + 1)) if isinstance(at, Iterable) else [at]
    if len(given) > MAX_POINTS:
        raise LimitError(f"there are over {MAX_POINTS:,} points: ask for fewer")
    points = [tuple(point) if isinstance(point, Iterable) else (point,) for point in given]
    if isinstance(at, str) or {len(point) for point in points} != {title.count(",") + 1}:
        raise InputError(f"`at` must be a list of the arguments to try, each of the form ({title})")
    return points
