"""The Eb/N0 that codes need for a target, estimated by simulation."""

import math
from collections.abc import Callable
from decimal import Decimal
from typing import Any

import mpmath

from precise_bounds.arithmetic.exact import exact, whole_number
from precise_bounds.bounds.channel import Snr
from precise_bounds.cache import caching
from precise_bounds.jobs.arguments import CodeLike, codes_of
from precise_bounds.jobs.estimated_crossings import crossing, log_of, rates_of
from precise_bounds.jobs.simulate import RARE, simulators
from precise_bounds.jobs.solve import ebn0_bracket, targets_of
from precise_bounds.limits import MAX_EBN0_DB, MIN_EBN0_DB
from precise_bounds.parallel import Workers
from precise_bounds.planning.plan import Request
from precise_bounds.results.ebn0_bracket import Ebn0Bracket
from precise_bounds.results.estimated_ebn0 import EstimatedEbn0
from precise_bounds.results.ranking import ranked
from precise_bounds.results.report import Table
from precise_bounds.results.simulation import SimulatedPoint
from precise_bounds.results.subject import CodeSummary
from precise_bounds.simulation.frames import Limits
from precise_bounds.simulation.points import Simulator

_PROBES, _PROBE_ERRORS, _PROBE_SHARE = 6, 25, 0.05
_POINTS, _ERRORS, _POINT_SHARE = 6, 400, 0.35  # a share is of the time of a usual point
_NEAR = 0.8  # a probe whose rate's logarithm is this near the target's is the last
_SPACING = 0.7  # between the logarithms of the rates at neighbouring points


def estimated_ebn0(
    code: CodeLike,
    target: Any = None,
    *,
    error: str = "word",
    errors: int | None = None,
    seed: int = 1,
    confidence: float = 0.95,
    effort: str = "normal",
    cache: bool = True,
    workers: Workers | None = None,
    accept_reading: bool = False,
) -> Table[EstimatedEbn0]:
    """Estimate the Eb/N0 at which ML decoding reaches a target, and rank the codes by it.

    Nothing here is proven; `ebn0_bracket` proves limits on the same Eb/N0.

    Parameters:
        code: A specific code, as `code` takes it, or several.
        target: An error probability such as "1e-5", or a list of them.
        error: "word" or "bit".
        errors: The errors at each of the points beside the target, by default 400. Four times as
            many halve the interval.
        seed: One seed gives one result, whatever the workers and the other codes.
        confidence: The probability that an interval holds the true Eb/N0.
        effort: "quick", "normal" or "thorough", as in `simulate`.
        cache: Whether to use and save counts in the cache folder.
        workers: Where the work runs, and who is told of its progress.
        accept_reading: Go on despite a doubt about the input, as in `code`.

    Returns:
        A `Table` with an `EstimatedEbn0` for each code and target.

    Examples:
        >>> rows = estimated_ebn0(["spc:3", "hamming:7,4"], "1e-2")
        >>> [(row.code.name, row.rank) for row in rows]
        [('spc:3', 2), ('hamming:7,4', 1)]
    """
    targets, inputs, rows = targets_of(target), Request(error).inputs, []
    wanted = _ERRORS if errors is None else whole_number(errors, "errors", 1, 10**15)
    codes, points = codes_of(code, accept_reading), 3 * len(targets)
    with caching(cache), mpmath.workprec(53):
        for each, simulator in simulators(codes, error, seed, confidence, effort, workers, points):
            setting = simulator.setting
            reading = each._counting(inputs).reading
            summary = CodeSummary(each.name, each.n, each.k, False, None, "simulated", reading)
            proving = setting.meter.step("proving the bracket", 1)
            for proven in ebn0_bracket(each, targets, error=error, effort="quick", workers=proving):
                found = _estimate(simulator, proven, wanted)
                labels = setting.seed, setting.confidence
                rows.append(EstimatedEbn0(summary, proven.target, error, *found, *labels))
            setting.finish("simulating")
    return Table(ranked(rows))


def _estimate(
    simulator: Simulator, proven: Ebn0Bracket, errors: int
) -> tuple[Decimal | None, tuple[Decimal, Decimal], tuple[str, ...]]:
    """Rough probes choose the SNRs, and only fresh points there give the result and its notes.

    Points are added until their limits cross the target on both sides, or the proven ones do.
    """
    setting, (least, most) = simulator.setting, map(float, proven.interval_db)
    level = float(mpmath.log(mpmath.mpf(proven.target)))
    method = "auto" if not setting.is_small else "importance" if level < math.log(RARE) else "plain"

    def simulated(db: float, errors: int, share: float) -> SimulatedPoint:
        snr = Snr(exact(f"{min(max(db, MIN_EBN0_DB), MAX_EBN0_DB):.4f}"))
        limits = Limits(errors, math.inf, setting.budget.point * share)
        return simulator.point(snr, float(snr.db.number()), limits, method)

    def probe(db: float) -> float:
        rate, _, upper = rates_of(simulated(db, _PROBE_ERRORS, _PROBE_SHARE), proven.error)
        return log_of(rate if rate > 0 else upper / 3) - level

    centre, slope = _located(probe, least, most, level)
    step, share = min(max(_SPACING / slope, 0.001), 0.5), _POINT_SHARE * max(errors / _ERRORS, 1)
    points = [simulated(centre + side * step / 2, errors, share) for side in (-1, 1)]
    while True:
        middle, lower, upper = crossing(points, proven.error, level)
        first, last = float(points[0].ebn0_db), float(points[-1].ebn0_db)
        further = step * 2 ** max(len(points) - 3, 0)
        if len(points) < _POINTS and lower == -math.inf and first > least:
            points.insert(0, simulated(first - further, errors, share))
        elif len(points) < _POINTS and upper == math.inf and last < most:
            points.append(simulated(last + further, errors, share))
        else:
            break

    def cut(db: float, rounded: Callable[[float], int]) -> Decimal:
        within = Decimal(rounded(1000 * min(max(db, least), most))).scaleb(-3)
        return min(max(within, proven.lower_db), proven.upper_db)

    interval = cut(lower, math.floor), cut(upper, math.ceil)
    if interval[0] == interval[1]:  # the simulation missed the proven limits, and adds nothing
        interval = proven.interval_db
    notes = [f"The decoder is {point.decoder}." for point in points]
    if any(point.undecided > point.errors / 5 for point in points):
        notes.append("The decoder is too weak for a narrow interval.")
    notes += simulator.assumptions(points)
    return None if middle is None else cut(middle, round), interval, tuple(dict.fromkeys(notes))


def _located(
    excess: Callable[[float], float], least: float, most: float, level: float
) -> tuple[float, float]:
    """About where the excess of the rate's logarithm is 0, and how fast it falls there, per dB."""
    # The slope of a rate that is e^(−c Eb/N0) is 0.23 times its logarithm, and a code's is more.
    db, slope = min((least + most) / 2, least + 0.5), max(-0.35 * level, 0.3)
    before: tuple[float, float] | None = None
    for _ in range(_PROBES if most - least > _SPACING / slope else 0):
        value = excess(db)
        if before and abs(before[1] - value) > 2 * _NEAR and before[0] != db:
            slope = min(max((before[1] - value) / (db - before[0]), slope / 2), 4 * slope)
        before, db = (db, value), min(max(db + min(value / slope, 1.5), least), most)
        if abs(value) < _NEAR or db == before[0]:
            break
    return db, slope
