"""The Eb/N0 at which a simulation of ML decoding reaches given rates. Nothing here is proven."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from typing import Any

import mpmath

from precise_bounds.results.gap import Gap
from precise_bounds.results.simulation import SimulatedPoint, Simulation

MOST_POINTS = 16
_STEP_DB = 0.5
_BEND_DB = 0.04  # what interpolation may miss, for each square of the step in dB


def simulated_snrs(gaps: Sequence[Gap]) -> list[float]:
    """The points of an even grid that surround every proven interval."""
    spans = [
        (float(gap.ebn0_db) - float(most), float(gap.ebn0_db) - float(least))
        for gap in gaps
        for least, most in [gap.gap_db]
        if least is not None and most is not None
    ]
    step = _STEP_DB
    while True:
        ranges = {(math.floor(low / step), math.ceil(high / step)) for low, high in spans}
        indices = {index for first, last in ranges for index in range(first, last + 1)}
        if len(indices) <= MOST_POINTS:
            return [index * step for index in sorted(indices)]
        step += _STEP_DB


def with_estimate(gap: Gap, simulation: Simulation) -> Gap:
    """The row with the gap to the simulated curve, and to both its confidence limits."""
    least, most = gap.gap_db
    if least is None or most is None or gap.given.is_nan():
        return gap
    middle, lower, upper = crossing(simulation.rows, gap.error, log_of(gap.given))

    def cut(ml_db: float, rounded: Callable[[float], int]) -> Decimal:
        hundredths = rounded(100 * (float(gap.ebn0_db) - min(max(ml_db, -999), 999)))
        return min(max(Decimal(hundredths).scaleb(-2), least), most)

    interval = cut(upper, math.floor), cut(lower, math.ceil)
    if interval[0] == interval[1]:  # the simulation missed the proven limits, and adds nothing
        interval = least, most
    estimate = None if middle is None else cut(middle, round)
    return replace(gap, estimated_gap_db=estimate, estimated_interval_db=interval)


def crossing(
    points: Sequence[SimulatedPoint], error: str, level: float
) -> tuple[float | None, float, float]:
    """The Eb/N0 at which the rate's logarithm is `level`, and its limits, from ascending points.

    A limit is infinite if the points' own limits don't cross on that side.
    """
    snrs, curves = [float(x.ebn0_db) for x in points], [rates_of(x, error) for x in points]
    step = min((b - a for a, b in pairwise(snrs)), default=0)
    middle, lower, upper = (
        _crossings(snrs, [log_of(rates[i]) - level for rates in curves]) for i in range(3)
    )
    near = (
        x for db, x in zip(snrs, curves, strict=True) if lower[0] - step < db < upper[-1] + step
    )
    has_estimate = middle and not any(math.isnan(rates[0]) for rates in near)
    estimate = (middle[0] + middle[-1]) / 2 if has_estimate else math.inf
    margin = _BEND_DB * step**2
    return estimate if math.isfinite(estimate) else None, lower[0] - margin, upper[-1] + margin


def rates_of(point: SimulatedPoint, error: str) -> tuple[Any, Any, Any]:
    """The estimate and its two limits."""
    if error == "word":
        return point.word_error_rate, *point.interval
    return point.bit_error_rate, *(point.bit_interval or (0, 1))


def log_of(rate: object) -> float:
    return float(mpmath.log(mpmath.mpf(str(rate))))


def _crossings(snrs: Sequence[float], excesses: Sequence[float]) -> list[float]:
    """Every Eb/N0 at which the excess falls to zero, with ±∞ for one beyond the points.

    The logarithm of an error rate is nearly straight in Eb/N0 as a ratio, and not in dB.
    """
    found = [-math.inf] if excesses[0] <= 0 else []
    for (left, above), (right, below) in pairwise(zip(snrs, excesses, strict=True)):
        if above > 0 >= below:
            share = above / (above - below)
            found.append(left + 10 * math.log10(1 + share * (10 ** ((right - left) / 10) - 1)))
    return found + ([math.inf] if excesses[-1] > 0 else [])
