"""A decoder's points, drawn on the bracket."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

from precise_bounds.display import FilePath
from precise_bounds.jobs.crossings import Crossings
from precise_bounds.jobs.plot import plot
from precise_bounds.jobs.snr import snr_points
from precise_bounds.limits import MAX_EBN0_DB, MIN_EBN0_DB
from precise_bounds.reading.simulation_file import Points
from precise_bounds.results.bracket import Bracket
from precise_bounds.results.gap import Gap
from precise_bounds.results.simulation import Simulation

BAND_POINTS = 17
_DIGITS = 4
_REACH_DB = 4  # beyond the points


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
