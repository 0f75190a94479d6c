"""Charts as PDF, SVG or PNG, one journal column wide and legible in greyscale."""

from __future__ import annotations

import io
import os
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from precise_bounds.display import FilePath, printable
from precise_bounds.errors import InputError
from precise_bounds.results.chart import Band, Chart, Curve, Samples
from precise_bounds.results.sheet import code_point
from precise_bounds.writing.files import write_atomically
from precise_bounds.writing.log_axis import power_ticks

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_UNDATED: dict[str, dict[str, None]] = {
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
    "png": {},
}
_FONT = "STIXGeneral"  # it comes with Matplotlib, and matches Times
_STYLE = {
    "font.family": _FONT,
    "font.size": 8,
    "mathtext.fontset": "stix",
    "pdf.fonttype": 42,  # journals refuse the default, Type 3
    "svg.hashsalt": "precise-bounds",  # the ids are random otherwise
    "savefig.dpi": 400,
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "xtick.direction": "in",
    "ytick.direction": "in",
}
_WIDTH, _HEIGHT, _LINE_HEIGHT = 3.5, 2.8, 0.16  # inches
_LETTERS_A_LINE = 52
_COLOURS = ("#000000", "#0072b2", "#d55e00", "#007a5a", "#a8508a", "#a06d00", "#555555")
_MARKERS = "os^Dv<>ph"
_DASHES = ((), (5, 2), (1, 1.3), (6, 1.5, 1, 1.5), (2.5, 1.5), (9, 2), (4, 1.2, 1, 1.2, 1, 1.2))
_SAMPLE_MARKERS = "x+1234"
_MARKERS_A_CURVE = 6


def plot_format(path: FilePath) -> str:
    """The format, "pdf", "svg" or "png", that the extension of `path` asks for."""
    extension = Path(path).suffix.lower().removeprefix(".")
    if extension not in _UNDATED:
        raise InputError(
            f"can't draw into {printable(os.fspath(path))}; end the name in .pdf, .svg or .png"
        )
    return extension


def draw(chart: Chart, path: FilePath) -> None:
    """Write `chart` to `path` atomically. The same chart always gives the same bytes."""
    from matplotlib import style

    format = plot_format(path)
    image = io.BytesIO()
    with style.context(["default", _STYLE]):
        _figure(chart).savefig(image, format=format, metadata=_UNDATED[format])
    write_atomically(path, image.getvalue())


def _figure(chart: Chart) -> Figure:
    from matplotlib.figure import Figure

    series: list[Curve | Band | Samples] = [*chart.curves, *chart.bands, *chart.samples]
    bottom, top = _limits(chart)
    title, labels = _literal(chart.title), [_literal(each.label) for each in series]
    columns = 2 if max(map(len, labels)) < _LETTERS_A_LINE // 2 - 2 else 1
    lines = title.count("\n") + sum(label.count("\n") + 1 for label in labels) / columns
    figure = Figure((_WIDTH, _HEIGHT + _LINE_HEIGHT * lines), layout="constrained")
    axes = figure.add_subplot(ylim=(bottom, top), xlabel=chart.x_label, ylabel=chart.y_label)
    handles = [
        *(_curve(axes, curve, i, len(chart.curves)) for i, curve in enumerate(chart.curves)),
        *(_band(axes, band, i, bottom) for i, band in enumerate(chart.bands)),
        *(_samples(axes, samples, i, bottom) for i, samples in enumerate(chart.samples)),
    ]
    axes.margins(x=0.02)
    if chart.logarithmic:
        ticks = power_ticks(bottom, top)
        axes.set_yticks(list(ticks.major), list(ticks.major.values()))
        axes.set_yticks(ticks.minor, minor=True)
    axes.grid(which="major", color="0.8", linewidth=0.4)
    axes.grid(which="minor", color="0.92", linewidth=0.3)
    figure.suptitle(title, fontsize=9, parse_math=False)
    # The labels go in afterwards, as a legend drops those that start with an underscore.
    legend = figure.legend(
        handles,
        ["label"] * len(handles),
        loc="outside lower center",
        ncols=columns,
        frameon=False,
        handlelength=3.4,
        columnspacing=1.2,
        labelspacing=0.3,
    )
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set(text=label, parse_math=False)
    return figure


def _literal(text: str) -> str:
    """`text` in a few lines that fit the figure, of characters that the font has."""
    from matplotlib.font_manager import findfont, get_font

    known = get_font(findfont(_FONT)).get_charmap()
    text = "".join(c if ord(c) in known else code_point(c) for c in printable(text))
    return textwrap.fill(text, _LETTERS_A_LINE, max_lines=4, placeholder="…")


def _limits(chart: Chart) -> tuple[float, float]:
    """The heights at which the axis starts and ends."""
    parts = [curve.log10_y for curve in chart.curves]
    for band in chart.bands:
        parts += [band.log10_lower, band.log10_upper]
    for samples in chart.samples:
        limits = (samples.log10_lower, samples.log10_upper)
        parts += [samples.log10_y, *(limit for limit in limits if limit is not None)]
    heights = np.concatenate([[], *parts])
    heights = heights[np.isfinite(heights)]
    if not heights.size:
        raise InputError("there is nothing to draw: every value is zero or missing")
    bottom, top = float(heights.min()), float(heights.max())
    if chart.y_top is not None and bottom < chart.y_top:
        top = min(top, chart.y_top)
    margin = (top - bottom) * 0.03
    if margin <= 1e-9 * max(1, abs(top)):  # level, as far as floats can tell
        margin = max(0.5, 1e-6 * abs(top))
    return bottom - margin, top + margin


def _by_x(x: Sequence[float], *heights: Sequence[float]) -> NDArray[np.float64]:
    """The rows x, *heights, with their columns in the order of x."""
    table = np.array([x, *heights], dtype=float)
    return table[:, np.argsort(table[0], kind="stable")]


def _curve(axes: Axes, curve: Curve, index: int, count: int) -> Any:
    """Each curve marks other points than its neighbours, so that coinciding ones both show."""
    x, y = _by_x(curve.x, curve.log10_y)
    colour, extra = _COLOURS[index % len(_COLOURS)], curve.role == "extra"
    drawn = np.isfinite(y)
    stride = max(1, len(x) // _MARKERS_A_CURVE)
    offset = index * stride // count if stride >= count else index % stride
    padded = np.pad(drawn, 1)
    alone = ~padded[:-2] & ~padded[2:]  # no line reaches these
    dashes = () if extra else _DASHES[index % len(_DASHES)]
    (line,) = axes.plot(
        x,
        np.where(drawn, y, np.nan),
        color=colour,
        linewidth=1.7 if extra else 0.9,
        linestyle=(0, dashes) if dashes else "-",
        marker={"extra": "*", "estimate": "."}.get(curve.role, _MARKERS[index % len(_MARKERS)]),
        markersize=7 if extra else 3.8,
        markeredgewidth=0.7,
        markerfacecolor={"lower": colour, "extra": "white"}.get(curve.role, "none"),
        markevery=(alone | (np.arange(len(x)) % stride == offset)).tolist() or None,
        zorder=1.9 if extra else 2,
    )
    return line


def _band(axes: Axes, band: Band, index: int, bottom: float) -> Any:
    x, lower, upper = _by_x(band.x, band.log10_lower, band.log10_upper)
    return axes.fill_between(
        x,
        np.maximum(lower, bottom),
        upper,
        facecolor="0.85",
        edgecolor="0.6",
        linewidth=0.6,
        hatch=(None, "////", "\\\\\\\\", "....")[index % 4],
        zorder=0.4,
    )


def _samples(axes: Axes, samples: Samples, index: int, bottom: float) -> Any:
    colour = _COLOURS[index % len(_COLOURS)]
    x, y = np.array([samples.x, samples.log10_y], dtype=float)
    seen = np.isfinite(y)
    if samples.log10_lower is not None and samples.log10_upper is not None:
        lower, upper = np.maximum(samples.log10_lower, bottom), np.array(samples.log10_upper)
        axes.vlines(x[seen], lower[seen], upper[seen], color=colour, linewidth=0.6, zorder=3)
        for end in (lower, upper):
            axes.plot(x[seen], end[seen], "_", color=colour, markersize=3, markeredgewidth=0.6)
        axes.plot(x[~seen], upper[~seen], linestyle="", marker=7, color=colour, markersize=4)
    (points,) = axes.plot(
        x[seen],
        y[seen],
        linestyle="",
        marker=_SAMPLE_MARKERS[index % len(_SAMPLE_MARKERS)],
        color=colour,
        markersize=4.5,
        markeredgewidth=0.9,
        zorder=3,
    )
    return points
