"""Charts as PDF, SVG or PNG, one journal column wide and legible in greyscale."""

from __future__ import annotations

import io
import os
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from precise_bounds.display import FilePath, kind_of, printable
from precise_bounds.errors import InputError
from precise_bounds.results.chart import Band, Chart, Curve, Samples
from precise_bounds.results.sheet import code_point
from precise_bounds.writing.files import write_atomically
from precise_bounds.writing.log_axis import power_ticks
from precise_bounds.writing.marks import Canvas

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.legend import Legend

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
_WIDTH, _HEIGHT, _LINE_HEIGHT = 3.48, 2.8, 0.16  # inches; IEEEtran's column is 3.487
_LETTERS_A_LINE, _MOST_LINES = 52, 4
_NOTE_SIZE, _LETTERS_A_NOTE, _MOST_NOTE_LINES = 6.5, 66, 12
_LOWEST_HEIGHT = -250  # a logarithmic scale's margins and ticks must stay within float range
_HEIGHTS = "log10-heights"  # the id of a y axis that holds logarithms
_NOTED = "precise-bounds-notes"  # the id of a legend whose title is ours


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


def x_label_of(axes: Any) -> str:
    """The label that a user's axes have. Anything but axes is refused."""
    from matplotlib.axes import Axes

    if not isinstance(axes, Axes):
        raise InputError(
            f"ax is one Matplotlib Axes, as from plt.subplots(), and not {kind_of(axes)}"
        )
    return axes.get_xlabel()


def draw_into(chart: Chart, axes: Axes) -> None:
    """Add `chart` to a user's axes, whose labels, fonts and fixed limits stay as they are.

    They hold probabilities on a logarithmic scale, so that the user can add more. Only where
    floats can't, they hold base-10 logarithms under ticks that show the powers.
    """
    bottom, top = _limits(chart)
    used = axes.has_data()
    as_heights = axes.yaxis.get_gid() == _HEIGHTS or (bottom < _LOWEST_HEIGHT and not used)
    if bottom < _LOWEST_HEIGHT and not as_heights:
        raise InputError(
            f"these values reach below 1e{_LOWEST_HEIGHT}, which the axes' floats can't show "
            "beside what is drawn there: draw them first, or into empty axes, or leave them out"
        )
    taken = len(axes.get_legend_handles_labels()[0])
    if as_heights:
        axes.yaxis.set_gid(_HEIGHTS)
        canvas = Canvas(axes, bottom, taken=taken)
    else:
        axes.set_yscale("log")
        canvas = Canvas(axes, bottom, lambda heights: 10.0 ** np.minimum(heights, 250), taken)
    limits = [*canvas.y_of(np.array([bottom, top])), *(axes.get_ylim() if used else ())]
    for handle, label in zip(canvas.draw(chart), _labels(chart), strict=True):
        # A dollar sign would start mathematics, and a legend drops what starts with an underscore.
        handle.set_label(
            (" " if label.startswith("_") else "") + printable(label).replace("$", r"\$")
        )
    if chart.x_is_logarithmic:
        axes.set_xscale("log")
    if axes.get_autoscaley_on():
        axes.set_ylim(min(limits), max(limits), auto=None)
    if as_heights:
        _label_powers(axes)
    axes.set_xlabel(axes.get_xlabel() or chart.x_label)
    axes.set_ylabel(axes.get_ylabel() or chart.y_label)
    if chart.title:
        axes.set_title(printable(chart.title), parse_math=False, usetex=False)
    ours = _labels(chart)
    legend = _legend_with_notes(axes, chart)
    for text in legend.get_texts():
        if text.get_text().replace(r"\$", "$").strip() in ours:
            text.set_usetex(False)


def _legend_with_notes(axes: Axes, chart: Chart) -> Legend:
    """A new legend under the chart's notes, and under those of earlier charts in these axes."""
    earlier = axes.get_legend()
    kept = [earlier.get_title().get_text()] if earlier and earlier.get_gid() == _NOTED else []
    notes = "\n".join([*kept, *(note for note in _notes(chart) if note not in "".join(kept))])
    legend = axes.legend()
    if notes:
        legend.set_gid(_NOTED)
        legend.set_title(notes)
        legend.get_title().set(size="x-small", parse_math=False, usetex=False)
    return legend


def _notes(chart: Chart) -> list[str]:
    return [_literal(note, _LETTERS_A_NOTE, _MOST_NOTE_LINES) for note in chart.notes]


def _labels(chart: Chart) -> list[str]:
    series: list[Curve | Band | Samples] = [*chart.curves, *chart.bands, *chart.samples]
    return [each.label for each in series]


def _entries(chart: Chart) -> list[tuple[str, list[int]]]:
    """The legend's labels, each with the places in `_labels` of what it shows, a band first."""
    entries: list[tuple[str, list[int]]] = []
    curves = [curve.label for curve in chart.curves]
    for place, label in enumerate(_labels(chart)):
        if 0 <= place - len(curves) < len(chart.bands) and label in curves:
            entries[curves.index(label)][1].insert(0, place)
        else:
            entries.append((label, [place]))
    return entries


def _label_powers(axes: Axes) -> None:
    ticks = power_ticks(*axes.get_ylim())
    axes.set_yticks(list(ticks.major), list(ticks.major.values()))
    axes.set_yticks(ticks.minor, minor=True)


def _figure(chart: Chart) -> Figure:
    from matplotlib.figure import Figure

    bottom, top = _limits(chart)
    entries = _entries(chart)
    title, key = _literal(chart.title), _literal(chart.key)
    labels = [_literal(label) for label, _ in entries]
    columns = 2 if max(map(len, labels)) < _LETTERS_A_LINE // 2 - 2 else 1
    lines = sum(label.count("\n") + 1 for label in labels) / columns
    lines += len(title.splitlines()) + len(key.splitlines()) - 1
    notes = "\n".join(_notes(chart))
    lines += len(notes.splitlines()) * 0.7
    figure = Figure((_WIDTH, _HEIGHT + _LINE_HEIGHT * lines), layout="constrained")
    axes = figure.add_subplot(ylim=(bottom, top), xlabel=chart.x_label, ylabel=chart.y_label)
    handles = Canvas(axes, bottom).draw(chart)
    if chart.x_is_logarithmic:
        axes.set_xscale("log")
    axes.margins(x=0.02)
    if chart.logarithmic:
        _label_powers(axes)
    axes.grid(which="major", color="0.8", linewidth=0.4)
    axes.grid(which="minor", color="0.92", linewidth=0.3)
    if title:
        figure.suptitle(title, fontsize=9, parse_math=False)
    if notes:
        axes.annotate(
            notes,
            (0.5, 1.015),
            xycoords=("figure fraction", "axes fraction"),  # centred as the title is
            ha="center",
            va="bottom",
            fontsize=_NOTE_SIZE,
            parse_math=False,
            annotation_clip=False,
        )
    shown: list[Any] = [tuple(handles[i] for i in places) for _, places in entries]
    # The labels go in afterwards, as a legend drops those that start with an underscore.
    legend = figure.legend(
        shown,
        ["label"] * len(entries),
        title=key or None,
        loc="outside lower center",
        ncols=columns,
        frameon=False,
        handlelength=3.4,
        columnspacing=1.2,
        labelspacing=0.3,
    )
    legend.get_title().set_parse_math(False)
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set(text=label, parse_math=False)
    return figure


def _literal(text: str, letters: int = _LETTERS_A_LINE, lines: int = _MOST_LINES) -> str:
    """`text` in a few lines that fit the figure, of characters that the font has."""
    from matplotlib.font_manager import findfont, get_font

    known = get_font(findfont(_FONT)).get_charmap()
    text = "".join(c if ord(c) in known else code_point(c) for c in printable(text))
    return textwrap.fill(text, letters, max_lines=lines, placeholder="…")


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
