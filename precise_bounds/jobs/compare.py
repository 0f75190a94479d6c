"""The gap from a decoder's measured error rates to those of ML decoding."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import compress
from typing import Any

from precise_bounds.any_code import Code, with_accepted
from precise_bounds.arithmetic.exact import exact, whole_number
from precise_bounds.arithmetic.printing import estimate, fixed_point
from precise_bounds.bounds import registry
from precise_bounds.cache import caching
from precise_bounds.display import FilePath, brief, checked_path
from precise_bounds.doubts import settling
from precise_bounds.errors import InputError, LimitError
from precise_bounds.facts import Note
from precise_bounds.jobs.arguments import CodeLike, decibels, snr_points
from precise_bounds.jobs.compare_findings import Judge, Measured, with_findings
from precise_bounds.jobs.crossings import Crossings
from precise_bounds.jobs.estimated_crossings import MOST_POINTS, simulated_snrs, with_estimate
from precise_bounds.jobs.evaluation import Evaluator, planned
from precise_bounds.jobs.overlays import Overlay, read_overlay
from precise_bounds.jobs.plot import plot
from precise_bounds.jobs.simulate import simulate as simulate_code
from precise_bounds.jobs.solve import PLACES, any_code_limit, limit_crossings
from precise_bounds.limits import MAX_EBN0_DB, MIN_EBN0_DB
from precise_bounds.parallel import Workers
from precise_bounds.planning.plan import Request, start
from precise_bounds.reading import loading
from precise_bounds.reading.results_file import doubt_about_other_code, doubt_about_other_name
from precise_bounds.reading.simulation_file import Points
from precise_bounds.reading.snr_column import UNTITLED, doubt_about_measure
from precise_bounds.results.bracket import Bracket
from precise_bounds.results.gap import Gap
from precise_bounds.results.report import Table
from precise_bounds.results.simulation import Simulation
from precise_bounds.results.subject import summary_of
from precise_bounds.results.threshold import Threshold
from precise_bounds.simulation.setting import Setting
from precise_bounds.writing.files import check_writable
from precise_bounds.writing.plots import plot_format

_SLACK = 10  # thousandths of a dB by which a limit may lie further out than it need
_FIRST_PROBES, _MOST_PROBES = 8, 2000
_CONVERSION_ERROR = Fraction(1, 10**12)  # of an Eb/N0 that was found from Es/N0, in dB
BAND_POINTS = 17
_DIGITS = 4
_REACH_DB = 4  # beyond the points


def compare(
    results: Any,
    code: CodeLike,
    *,
    error: str = "word",
    snr: str | None = None,
    errors: int = 1,
    simulate: bool = False,
    seed: int = 1,
    figure: FilePath | None = None,
    effort: str = "normal",
    risk: Any = None,
    allow_long: bool = False,
    cache: bool = True,
    workers: Workers | None = None,
    accept_reading: bool = False,
) -> Table[Gap]:
    """Find how far a decoder's measured error rates are from ML decoding, and whether they can be.

    Each point gets proven limits on its gap in dB. A point is impossible if it lies below the
    proven lower limit for every decoder, beyond its statistical error and its printed digits. The
    chance that any point of a correct simulation is called impossible is at most 1 in 10,000.

    Parameters:
        results: The path of a file of results, a DataFrame, a mapping of titles to columns, a pair
            of the SNRs and the rates, or a `Simulation`. An `Overlay` around any of them can choose
            the columns.
        code: A name such as "pac:128,64", a file's path, a `Code` or a `Spectrum`.
        error: Whether the rates are of "word" or of "bit" errors.
        snr: What the SNRs are, in dB: "ebn0", "esn0" or "inverse-variance", which is 1/σ². A
            column that is titled just SNR, or has no title, needs it. A pair is taken as Eb/N0.
        errors: The least number of word errors behind a point that has no counts.
        simulate: Also estimate each gap, from a simulation of ML decoding.
        seed: The seed of that simulation.
        figure: A .pdf, .svg or .png file in which to draw the points on the bracket.
        effort: How much time to spend on counting and simulating: "quick", "normal" or "thorough".
        risk: Also use counts and caps from sampling, which are wrong with at most this chance.
        allow_long: Permit work of over an hour, and count the whole spectrum if that can be done.
        cache: Whether to read and write saved counts. The result is the same either way.
        workers: Where the work runs, and who is told of its progress.
        accept_reading: Go on despite a doubt about the input, as in `code`.

    Returns:
        A `Table` with a `Gap` for each point that has a rate, in the order given.

    Examples:
        >>> mine = {"Eb/N0": [6, 7], "errors": [100, 100], "frames": [28_000, 7_000_000]}
        >>> [row.verdict for row in compare(mine, "hamming:7,4")]
        ['possible', 'impossible']
    """
    request, code = (
        Request(error, effort=effort, allow_long=allow_long, risk=risk, seed=seed),
        loading.code(code, accept_reading=accept_reading),
    )
    least_errors = whole_number(errors, "`errors=`", 1, 10**15)
    if figure is not None:
        plot_format(figure := checked_path(figure))
        check_writable(figure)
    overlay = results if isinstance(results, Overlay) else Overlay(results)
    overlay = overlay if snr is None else replace(overlay, snr=snr)
    points = read_overlay(overlay, error, accept=accept_reading)
    with settling(accept_reading or overlay.accept_reading) as doubts:
        doubt_about_other_code(points.sizes, points.label, code.n, code.k)
        doubt_about_other_name(points.code_names, points.label, code.name)
        if points.reading == UNTITLED and not isinstance(overlay.source, tuple | list):
            doubt_about_measure("", points.label)  # a pair is Eb/N0 and rates by definition
    code = with_accepted(code, [*points.doubts, *doubts])
    measured = _measured(points, code)
    probes = _FIRST_PROBES + min(3 * len(measured) // 2, _MOST_PROBES)
    probes += 0 if figure is None else BAND_POINTS
    simulating = _simulation_seconds(code, seed, effort, len(measured)) if simulate else 0
    with caching(cache):
        plan = planned(code, registry.LIMITS[error], request, probes, PLACES)
        meter = start([plan], workers, simulating)
        lower, upper = limit_crossings(plan, PLACES, 2 * probes, meter)
        judge = Judge(_floor(lower), measured, least_errors, code.k if error == "bit" else 1)
        rows = [_gap(point, judge, lower, upper, points.reading) for point in measured]
        rows = with_findings(rows, judge, lower, upper)
        brackets, simulated = [] if figure is None else band(rows, lower, upper), None
        if simulate and (snrs := simulated_snrs(rows)):
            options: dict[str, Any] = {"seed": seed, "effort": effort, "allow_long": allow_long}
            share = meter.step(f"simulating {code.name}", simulating)
            # Its bit errors are used only if the bracket's were, which has settled the encoder.
            encoded = (
                code if error == "bit" else replace(code, _encoder_doubt="", _has_encoder=True)
            )
            simulated = simulate_code(encoded, snrs, workers=share, **options)
            rows = [with_estimate(row, simulated) for row in rows]
    if figure is not None:
        draw_gaps(rows, points, brackets, simulated, figure)
    return Table(rows)


def _measured(points: Points, code: Code) -> list[Measured]:
    """The points that have a rate or an interval, each number as it was printed."""
    rate = points.code_rate
    if rate is not None and not math.isclose(rate, code.k / code.n, rel_tol=1e-3):
        raise InputError(
            f"{brief(points.label)} is for a code of rate {rate:.4g}, but {code.name} has "
            f"the rate {code.k}/{code.n}: give the code that was simulated"
        )
    given = [repr(float(db)) for db in points.snr_db]
    snrs, measured = snr_points(None, given) if points.per_symbol else snr_points(given), []
    for i, snr in enumerate(snrs):
        lower, upper = map(_decimal, points.limits[i] if points.limits else (0, 0))
        interval = (lower, upper) if math.isnan(points.rates[i]) else None
        slack = points.slack_db[i] if points.slack_db else 0
        place, shown = decibels(snr, code.n, code.k), _decimal(points.rates[i])
        point = Measured(*place, shown, None, Decimal(0), slack, interval)
        counts = _word_counts(points, i, estimate(point.greatest_rate.interval(64)), code.k)
        if interval is None or upper:
            measured.append(replace(point, counts=counts, upper_limit=upper))
    if not measured:
        raise InputError(f"{brief(points.label)} has no error rates: choose them with `column=`")
    return measured


def _word_counts(points: Points, i: int, rate: float, k: int) -> tuple[int, int] | None:
    """The most word errors, and the frames. Each wrong word has at least one wrong bit."""
    if points.counts or not points.bit_counts:
        return points.counts[i].completed(rate) if points.counts else None
    errors, bits = points.bit_counts[i].completed(rate) or (0, 0)
    return (min(errors, bits // k), bits // k) if bits >= k else None


def _decimal(rate: Any) -> Decimal:
    return Decimal(0) if rate == 0 or math.isnan(rate) else Decimal(str(rate).removesuffix(".0"))


def _simulation_seconds(code: Code, seed: int, effort: str, points: int) -> float:
    """The usual time of the simulation. A code that can't be simulated is refused now."""
    setting = Setting.of(code._counting(), seed, 0.95, effort, None)
    if not setting.is_small:
        setting.check_size()
    return setting.budget.point * min(points + 1, MOST_POINTS) / 4


def _floor(lower: Crossings) -> Crossings:
    """The lower bound on the word errors of every decoder of the code that was simulated."""
    known = lower.evaluator.knowledge
    if known.spectrum.ensemble:  # that code may be better than the average
        return Crossings(any_code_limit(known), PLACES, lower.tick)
    if lower.evaluator.problem.error == "bit":
        return Crossings(Evaluator(registry.find("best-lower"), known), PLACES, lower.tick)
    return lower


def _gap(point: Measured, judge: Judge, lower: Crossings, upper: Crossings, reading: str) -> Gap:
    least, most = point.interval or (point.rate, point.rate)
    enough, too_little = _crossing(upper, least), _crossing(lower, most)
    sides: Sequence[Threshold] = [side for side in (enough, too_little) if side is not None]
    facts: list[Note] = [reading] if reading else []
    return Gap(
        summary_of(lower.evaluator.spectrum),
        lower.evaluator.problem.error,
        point.ebn0_db,
        point.esn0_db,
        Decimal("NaN") if point.interval else point.rate,
        (_difference(point, enough, upward=False), _difference(point, too_little, upward=True)),
        "impossible" if judge.is_impossible(point) else "possible",
        capped=any(side.capped for side in sides),
        _facts=(*facts, *(fact for side in sides for fact in side._facts)),
    )


def _crossing(side: Crossings, rate: Decimal) -> Threshold | None:
    if 0 < rate < 1:
        with suppress(LimitError):  # the bound does not cross this rate at any SNR
            return side.threshold(exact(rate), slack=_SLACK)
    return None


def _difference(point: Measured, crossing: Threshold | None, upward: bool) -> Decimal | None:
    """The point's Eb/N0 less the crossing's, rounded in that direction."""
    if crossing is None:
        return None
    gap = Fraction(point.ebn0_db) - Fraction(crossing.ebn0_db)
    doubt = 0 if point.esn0_db is None else _CONVERSION_ERROR
    units = (
        math.ceil((gap + doubt) * 10**PLACES) if upward else math.floor((gap - doubt) * 10**PLACES)
    )
    return Decimal(fixed_point(units, PLACES))


def band(rows: Sequence[Gap], lower: Crossings, upper: Crossings) -> list[Bracket]:
    """The bracket over the points' SNRs, and over those at which it has their rates."""
    snrs = [float(row.ebn0_db) for row in rows]
    gaps = ((db, gap) for db, row in zip(snrs, rows, strict=True) for gap in row.gap_db)
    reached = [db - float(gap) for db, gap in gaps if gap is not None] or snrs
    first = max(min(*snrs, *reached), min(snrs) - _REACH_DB)
    # Far past the lowest rate, the band would only stretch the axis.
    last = min(max(*snrs, *reached), max(reached) + 1, max(snrs) + _REACH_DB)
    first = max(math.floor(2 * min(first, last - 0.5)) / 2, MIN_EBN0_DB)
    last = min(math.ceil(2 * last) / 2, MAX_EBN0_DB)
    grid = [first + (last - first) * i / (BAND_POINTS - 1) for i in range(BAND_POINTS)]
    brackets = []
    for snr in snr_points([f"{db:.3f}" for db in grid]):
        least, most = (side.evaluator.named_winner(snr, _DIGITS) for side in (lower, upper))
        brackets.append(Bracket(least, most))
        lower.tick()
    return brackets


def draw_gaps(
    rows: Sequence[Gap],
    points: Points,
    brackets: Sequence[Bracket],
    simulation: Simulation | None,
    path: FilePath,
) -> None:
    """The impossible points get a mark and a line of the legend of their own."""
    verdicts = iter(row.verdict for row in rows)
    uppers = [upper for _, upper in points.limits] or [0] * len(points.rates)
    pairs = zip(points.rates, uppers, strict=True)
    each = [next(verdicts) if upper > 0 or not math.isnan(rate) else None for rate, upper in pairs]
    parts = []
    for verdict, suffix in (("possible", ""), ("impossible", " (impossible)")):
        if any(kept := [x == verdict for x in each]):
            fields = ("snr_db", "rates", "limits")
            chosen: dict[str, Any] = {x: list(compress(getattr(points, x), kept)) for x in fields}
            parts.append(replace(points, label=points.label + suffix, sizes=(), **chosen))
    plot([*brackets, *parts, *([simulation] if simulation else [])], path)
