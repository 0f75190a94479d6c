"""A decoder's points, drawn on the bracket."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

from precise_bounds.display import FilePath
from precise_bounds.jobs.crossings import Crossings
from precise_bounds.jobs.overlays import Points
from precise_bounds.jobs.plot import plot
from precise_bounds.jobs.snr import snr_points
from precise_bounds.limits import MAX_EBN0_DB, MIN_EBN0_DB
from precise_bounds.results.bracket import Bracket
from precise_bounds.results.gap import Gap
from precise_bounds.results.simulation import Simulation

BAND_POINTS = 17
_DIGITS = 4


def band(rows: Sequence[Gap], lower: Crossings, upper: Crossings) -> list[Bracket]:
    """The bracket from the first point to the last, and on to where it has their rates."""
    snrs = [float(row.ebn0_db) for row in rows]
    reached = [
        x - float(gap) for x, row in zip(snrs, rows, strict=True) for gap in row.gap_db if gap
    ]
    # ML decoding reaches the lowest rate here, and further on its band would only stretch the axis.
    last = max(reached) if reached else max(snrs)
    first, last = max(min(snrs + reached), min(snrs) - 3), min(last + 0.25, max(snrs) + 3)
    first, last = max(min(first, last - 1), MIN_EBN0_DB), min(last, MAX_EBN0_DB)
    grid = [first + (last - first) * i / (BAND_POINTS - 1) for i in range(BAND_POINTS)]
    brackets = []
    for snr in snr_points([f"{db:.3f}" for db in grid]):
        brackets.append(Bracket(*(x.evaluator.named_winner(snr, _DIGITS) for x in (lower, upper))))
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
    each = [None if math.isnan(rate) else next(verdicts) for rate in points.error_rates]
    parts = []
    for verdict, suffix in (("possible", ""), ("impossible", " (impossible)")):
        if any(kept := [x == verdict for x in each]):
            fields = ("snr_db", "error_rates", "limits", "counts")
            chosen = {name: list(compress(getattr(points, name), kept)) for name in fields}
            parts.append(replace(points, label=points.label + suffix, sizes=(), **chosen))  # type: ignore[arg-type]
    plot([*brackets, *parts, *([simulation] if simulation else [])], path)
