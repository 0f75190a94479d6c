"""The Eb/N0 at which a simulation of ML decoding reaches given rates. Nothing here is proven."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

import mpmath

from precise_bounds.results.gap import Gap
from precise_bounds.results.simulation import Simulation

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
    snrs = [float(row.ebn0_db) for row in simulation.rows]
    step = min((b - a for a, b in pairwise(snrs)), default=0)
    margin = _BEND_DB * step**2
    curves = [
        (row.word_error_rate, *row.interval)
        if gap.error == "word"
        else (row.bit_error_rate, *(row.bit_interval or (0, 1)))
        for row in simulation.rows
    ]
    level = _log(gap.given)
    middle, lower, upper = (
        _crossings(snrs, [_log(rates[i]) - level for rates in curves]) for i in range(3)
    )

    near = (
        x for db, x in zip(snrs, curves, strict=True) if lower[0] - step < db < upper[-1] + step
    )
    has_estimate = middle and not any(math.isnan(rates[0]) for rates in near)

    def cut(ml_db: float, rounded: Callable[[float], int]) -> Decimal:
        hundredths = rounded(100 * (float(gap.ebn0_db) - ml_db))
        return min(max(Decimal(hundredths).scaleb(-2), least), most)

    interval = cut(upper[-1] + margin, math.floor), cut(lower[0] - margin, math.ceil)
    if interval[0] == interval[1]:  # the simulation missed the proven limits, and adds nothing
        interval = least, most
    estimate = cut((middle[0] + middle[-1]) / 2, round) if has_estimate else None
    return replace(gap, estimated_gap_db=estimate, estimated_interval_db=interval)


def _log(rate: object) -> float:
    return float(mpmath.log(mpmath.mpf(str(rate))))


def _crossings(snrs: Sequence[float], excesses: Sequence[float]) -> list[float]:
    """Every Eb/N0 at which the excess falls to zero. An end of the grid stands for one beyond.

    The logarithm of an error rate is nearly straight in Eb/N0 as a ratio, and not in dB.
    """
    found = [snrs[0]] if excesses[0] <= 0 else []
    for (left, above), (right, below) in pairwise(zip(snrs, excesses, strict=True)):
        if above > 0 >= below:
            share = above / (above - below)
            found.append(left + 10 * math.log10(1 + share * (10 ** ((right - left) / 10) - 1)))
    return found + ([snrs[-1]] if excesses[-1] > 0 else [])
