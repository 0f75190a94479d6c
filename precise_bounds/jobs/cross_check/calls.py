"""The public calls: a file of values, or a function, against the proven ones."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import islice, takewhile
from typing import Any

from precise_bounds.any_code import with_accepted
from precise_bounds.arithmetic.exact import Real, exact
from precise_bounds.arithmetic.printing import estimate
from precise_bounds.bounds import registry
from precise_bounds.bounds.channel import Snr
from precise_bounds.cache import caching
from precise_bounds.display import FilePath, checked_path
from precise_bounds.doubts import settling
from precise_bounds.errors import InputError, LimitError
from precise_bounds.jobs.arguments import (
    DEFAULT_BOUND,
    BoundLike,
    CodeLike,
    single_snr,
    snr_points,
)
from precise_bounds.jobs.cross_check import observations as checking
from precise_bounds.jobs.cross_check.verdicts import checked_standard
from precise_bounds.jobs.evaluation import Evaluator, single_evaluator
from precise_bounds.jobs.plot import height, readings
from precise_bounds.limits import MAX_POINTS
from precise_bounds.parallel import Workers
from precise_bounds.planning.plan import Request
from precise_bounds.probability.tails import binomial_sum, q_function, triplet_error
from precise_bounds.reading import loading
from precise_bounds.reading.results_file import (
    doubt_about_other_code,
    read_columns,
    sizes_of,
)
from precise_bounds.reading.snr_column import checked_measure
from precise_bounds.results.chart import Chart, Curve, Samples
from precise_bounds.results.comparison import Comparison
from precise_bounds.writing.plots import draw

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
_LEAST_BITS = -930  # of the largest value of Q in a bound: 1e-280, well above underflow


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
    snr: str | None = None,
    esn0: bool = False,
    cap: bool = False,
    effort: str = "normal",
    allow_long: bool = False,
    workers: Workers | None = None,
    cache: bool = True,
    accept_reading: bool = False,
) -> Comparison:
    """Judge a file of a bound's values against the SNR in dB, each at the digits that it shows.

    Values in .mat, .npy and .npz are judged as the floats that they are.

    Parameters:
        path: The file, as your program saved it.
        code: The code that the values are for, as `code` takes it.
        bound: The name of the bound that you computed.
        rtol: The relative error that is allowed beyond the rounding for print.
        error: "word" or "bit".
        column: The values' column: a title, a variable's name, or a number from 1.
        snr_column: The SNRs' column, likewise. One titled sigma or N0 is converted.
        scale: "linear", "log" or "log10"; by default "log10" if the column's title says so.
        snr: What the SNRs are, in dB: "ebn0", "esn0" or "inverse-variance", which is 1/σ².
        esn0: Whether the SNRs are Es/N0, where their title doesn't say so.
        cap: Whether to bound the counts of the weights that are not known, as in `table`.
        effort: How much time to spend on counting, as in `table`.
        allow_long: Whether to start work that would take one core over an hour.
        workers: The `Workers` that share the counting and report the progress.
        cache: Whether to use and to save the counts in the user's cache folder.
        accept_reading: Go on despite a doubt about the input, as in `code`.

    Returns:
        A `Comparison` with a verdict for each value. It is true if all of them agree.

    Examples:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "results.csv")
        ...     _ = path.write_text("Eb/N0,union\\n6,8.408e-4\\n8,1e-5")
        ...     [row.verdict for row in check(path, "hamming:7,4", "union").rows]
        ['agrees', 'too low']
    """
    row, path = registry.find(bound), checked_path(path)
    code, measure = loading.code(code, accept_reading=accept_reading), checked_measure(snr)
    with settling(accept_reading) as doubts:
        grid, given, title, values = read_columns(
            path, snr_column, column, (row.name, "value"), measure, "esn0" if esn0 else "ebn0"
        )
        doubt_about_other_code(sizes_of(grid), grid.name, code.n, code.k)
    code = with_accepted(code, doubts)
    standard = checked_standard(rtol, scale or _scale_of(title, values, grid.name), row.side)
    lines = zip(given.decibels, grid.rows, strict=True)
    snrs = [_snr_at(db, given.per_symbol or esn0, grid.place(line.number)) for db, line in lines]
    if grid.floats:
        observations = [checking.float_observation(float(value)) for value in values]
    else:
        observations = checking.printed_observations(values)
    rows = list(zip(snrs, observations, strict=True))
    request = Request(error, cap, effort, allow_long)
    labels = [f"{float(db):.6f}" for db in given.decibels if given.reading]
    with caching(cache):
        comparison = checking.compare_with_bound(
            code, bound, request, rows, standard, workers, labels
        )
    if given.reading:
        comparison = replace(comparison, _notes=(*comparison._notes, f"{given.reading}."))
    titled = re.sub(r"[ _]", "-", title.strip().lower())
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
    cache: bool = True,
    accept_reading: bool = False,
) -> Comparison:
    """Sweep your own function against a tail or a bound, and see where it breaks down.

    Parameters:
        function: Your function. It takes a tail's arguments, or for a bound Eb/N0 in dB as a float.
        reference: `q_function`, `binomial_sum` or `triplet_error`, its name, or a bound's name.
        at: The arguments to try. By default a tail's run from easy ones to beyond float64, and a
            bound's SNRs run from 0 to 30 dB, but stop before its terms would underflow.
        code: The code, for a bound.
        rtol: The relative error that is allowed.
        error: "word" or "bit", for a bound.
        scale: "linear", or "log" or "log10" for a function that returns logarithms.
        plot: A file to draw the errors into.
        cap: Whether to bound the counts of the weights that are not known, as in `table`.
        effort: How much time to spend on counting, as in `table`.
        cache: Whether to use and to save the counts in the user's cache folder.
        accept_reading: Go on despite a doubt about the input, as in `code`.

    Returns:
        A `Comparison` with a verdict for each value. It is true if all of them agree.

    Examples:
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
        standard, request = checked_standard(rtol, scale, row.side), Request(error, cap, effort)
        code = loading.code(code, accept_reading=accept_reading)
        with caching(cache):
            if at is None:
                at = _within_floats(single_evaluator(code, reference, request, 1, 1, None), scale)
            points = [(float(snr.db.ratio),) for snr in snr_points(at)]
            observations = [checking.computed_observation(function, point) for point in points]
            rows = list(zip(snr_points([db for (db,) in points]), observations, strict=True))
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


def _within_floats(evaluator: Evaluator, scale: str) -> list[int]:
    """The SNRs at which no term that matters can underflow, in a right program."""

    def is_in_range(db: int) -> bool:
        size = evaluator.value(single_snr(db), 1).interval.magnitude
        return scale != "linear" or size - max(evaluator.problem.sizes[:1], default=0) > _LEAST_BITS

    return [0, *takewhile(is_in_range, _BOUND_SWEEP[1:])]


def _suspecting(cause: str, comparison: Comparison) -> Comparison:
    """With that cause for its wrong values, unless a usual mistake reproduces them."""
    is_wrong = any(row.verdict in ("too low", "too high") for row in comparison.rows)
    return replace(comparison, mistakes=comparison.mistakes or (cause,)) if is_wrong else comparison


def _like_logarithms(texts: Iterable[str]) -> bool:
    finite = [text for text in texts if text[-1].isdigit() and text.strip("-+0.e")]
    return 2 * sum(text.startswith("-") for text in finite) > len(finite)


def _scale_of(title: str, values: Iterable[str], name: str) -> str:
    if re.search(r"log[ _]?10|\blg\b", title, re.IGNORECASE):
        return "log10"
    if _like_logarithms(values):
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


def draw_comparison(
    comparison: Comparison, points: Sequence[tuple[Any, ...]], path: FilePath
) -> None:
    """The error in ulps against the argument that varies most, with the failures marked.

    Underflows and non-numbers are marked along the top: below float range, 0 is few ulps off.
    """
    titles = comparison.argument_title.split(", ")
    index = max(range(len(titles)), key=lambda i: len({point[i] for point in points}))
    x = [estimate(exact(point[index]).interval(64)) for point in points]
    y = [
        math.nan
        if row.ulps is None or row.verdict == "underflowed"
        else max(height(exact(row.ulps).interval(64)), -2)
        for row in comparison.rows
    ]
    top = max((height for height in y if not math.isnan(height)), default=0)
    marks = []
    for verdict in dict.fromkeys(row.verdict for row in comparison.rows if row.verdict != "agrees"):
        found = [i for i, row in enumerate(comparison.rows) if row.verdict == verdict]
        heights = [top + 1 if math.isnan(y[i]) else y[i] for i in found]
        marks.append(Samples(verdict, [x[i] for i in found], heights))
    title = f"Against {comparison.reference}"
    notes, curves = readings([comparison._code] if comparison._code else []), [Curve("error", x, y)]
    chart = Chart(title, titles[index], "Error (ulps)", curves, samples=marks, notes=notes)
    draw(chart, checked_path(path))
