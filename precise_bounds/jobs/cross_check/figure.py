"""The errors of a user's function, drawn."""

import math
from collections.abc import Sequence
from typing import Any

from precise_bounds.arithmetic.exact import exact
from precise_bounds.arithmetic.printing import estimate
from precise_bounds.display import FilePath, checked_path
from precise_bounds.jobs.plot import height, readings
from precise_bounds.results.chart import Chart, Curve, Samples
from precise_bounds.results.comparison import Comparison
from precise_bounds.writing.plots import draw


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
