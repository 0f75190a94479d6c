"""A chart's curves, bands and points on Matplotlib axes, each legible in greyscale."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from precise_bounds.results.chart import Band, Chart, Curve, Samples

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Heights = NDArray[np.float64]

_COLOURS = ("#000000", "#0072b2", "#d55e00", "#007a5a", "#a8508a", "#a06d00", "#555555")
_MARKERS = "os^Dv<>ph"
_DASHES = ((), (5, 2), (1, 1.3), (6, 1.5, 1, 1.5), (2.5, 1.5), (9, 2), (4, 1.2, 1, 1.2, 1, 1.2))
_SAMPLE_MARKERS = "x+1234"
_MARKERS_A_CURVE = 6


@dataclass(frozen=True)
class Canvas:
    """Axes, the height that stands for zero, and what turns a height into their y.

    `taken` styles are in use there already.
    """

    axes: Axes
    bottom: float
    y_of: Callable[[Heights], Heights] = np.asarray
    taken: int = 0

    def draw(self, chart: Chart) -> list[Any]:
        """Draw the curves, bands and samples, and return a legend's handle for each.

        Among several codes, a band takes the colour and the dashes of its code's first curve.
        """
        styles: dict[str, int] = {}
        for index, curve in enumerate(chart.curves, self.taken):
            styles.setdefault(curve.code, index)
        for index, band in enumerate(chart.bands, self.taken + len(chart.curves)):
            styles.setdefault(band.code, index)
        alone = len(chart.bands) == len(styles) == 1 and not self.taken
        return [
            *(self._curve(c, i, len(chart.curves)) for i, c in enumerate(chart.curves, self.taken)),
            *(self._band(band, None if alone else styles[band.code]) for band in chart.bands),
            *(self._samples(samples, i) for i, samples in enumerate(chart.samples, self.taken)),
        ]

    def _curve(self, curve: Curve, index: int, count: int) -> Any:
        """Each curve marks other points than its neighbours, so that coinciding ones both show."""
        x, y = _by_x(curve.x, curve.log10_y)
        colour, extra = _COLOURS[index % len(_COLOURS)], curve.role == "extra"
        drawn = np.isfinite(y)
        stride = max(1, len(x) // _MARKERS_A_CURVE)
        offset = (index * stride // count if stride >= count else index) % stride
        padded = np.pad(drawn, 1)
        alone = ~padded[:-2] & ~padded[2:]  # no line reaches these
        (line,) = self.axes.plot(
            x,
            self.y_of(np.where(drawn, y, np.nan)),
            color=colour,
            linewidth=1.7 if extra else 0.9,
            linestyle="-" if extra else _dashes(index),
            marker={"extra": "*", "estimate": "."}.get(curve.role, _MARKERS[index % len(_MARKERS)]),
            markersize=7 if extra else 3.8,
            markeredgewidth=0.7,
            markerfacecolor={"upper": "none", "plain": "none", "extra": "white"}.get(
                curve.role, colour
            ),
            markevery=(alone | (np.arange(len(x)) % stride == offset)).tolist() or None,
            zorder=1.9 if extra else 2,
        )
        return line

    def _band(self, band: Band, index: int | None) -> Any:
        x, lower, upper = _by_x(band.x, band.log10_lower, band.log10_upper)
        colour = "black" if index is None else _COLOURS[index % len(_COLOURS)]
        lower, upper = self.y_of(np.maximum(lower, self.bottom)), self.y_of(upper)
        if len(x) == 1:  # it has no area, so a bar stands for it
            bar = ([*x, *x], [*lower, *upper], "_-")
            self.axes.plot(*bar, color=colour, alpha=0.4, linewidth=4, solid_capstyle="butt")
        return self.axes.fill_between(
            x,
            lower,
            upper,
            facecolor=(colour, 0.15 if index is None else 0.1),
            edgecolor=(colour, 0.4 if index is None else 0.8),
            linestyle=_dashes(index or 0),
            linewidth=0.5,
            zorder=0.6,  # over the grid, which would cut its edges
        )

    def _samples(self, samples: Samples, index: int) -> Any:
        axes, colour = self.axes, _COLOURS[index % len(_COLOURS)]
        x, y = np.array([samples.x, samples.log10_y], dtype=float)
        seen, is_zero = np.isfinite(y), np.isneginf(y)
        if samples.log10_lower is not None and samples.log10_upper is not None:
            lower = self.y_of(np.maximum(samples.log10_lower, self.bottom))
            upper = self.y_of(np.array(samples.log10_upper))
            bars = ~is_zero & np.isfinite(samples.log10_upper)  # also of points with no estimate
            axes.vlines(x[bars], lower[bars], upper[bars], color=colour, linewidth=0.6, zorder=3)
            for end in (lower, upper):
                axes.plot(x[bars], end[bars], "_", color=colour, markersize=3, markeredgewidth=0.6)
            axes.plot(
                x[is_zero], upper[is_zero], linestyle="", marker=7, color=colour, markersize=4
            )
        (points,) = axes.plot(
            x[seen],
            self.y_of(y[seen]),
            linestyle="",
            marker=_SAMPLE_MARKERS[index % len(_SAMPLE_MARKERS)],
            color=colour,
            markersize=4.5,
            markeredgewidth=0.9,
            zorder=3,
        )
        return points


def _dashes(index: int) -> Any:
    dashes = _DASHES[index % len(_DASHES)]
    return (0, dashes) if dashes else "-"


def _by_x(x: Sequence[float], *heights: Sequence[float]) -> Heights:
    """The rows x, *heights, with their columns in the order of x."""
    table = np.array([x, *heights], dtype=float)
    return table[:, np.argsort(table[0], kind="stable")]
