"""Results as charts."""

import math
import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, cast

from precise_bounds.arithmetic.interval import Interval
from precise_bounds.arithmetic.printing import estimate, log10
from precise_bounds.display import FilePath, checked_path
from precise_bounds.errors import InputError
from precise_bounds.jobs.overlays import Overlay, Points, read_overlay
from precise_bounds.results.bracket import Bracket
from precise_bounds.results.chart import Band, Chart, Curve, Role
from precise_bounds.results.curves import curves_of, separated
from precise_bounds.results.result import Result
from precise_bounds.results.simulation import Simulation
from precise_bounds.results.subject import CodeSummary
from precise_bounds.results.table import Table
from precise_bounds.writing.names import capitalised, code_headings, code_name, statement_name
from precise_bounds.writing.plots import draw, draw_into, x_label_of

_Y_TOP = 1.0  # a union bound of over 10 says nothing
_X_LABELS = {False: "$E_b/N_0$ (dB)", True: "$E_s/N_0$ (dB)"}
_OVERLAYS = (Overlay, Points, Simulation, str, os.PathLike)


def plot(
    items: Any,
    path: FilePath | None = None,
    *,
    ax: Any = None,
    title: str | None = None,
    extra: Collection[str] = (),
) -> None:
    """Draw into a PDF, SVG or PNG file, or into the Matplotlib axes `ax`.

    `items` is one or a list of: tables of bounds (curves), tables of brackets (bands), and
    simulations, the paths of files that hold some, or `Overlay`s of either (points). The bounds
    named in `extra` are marked as additions. The axis is Es/N0 if everything is given so.
    """
    if (path is None) == (ax is None):
        raise InputError("plot draws into a file or into axes: give a path or ax=, and not both")
    listed = list(items) if isinstance(items, list | tuple) else [items]
    flat = [row for item in listed for row in (item if isinstance(item, Table) else [item])]
    if not flat or not all(isinstance(x, (Result, Bracket, *_OVERLAYS)) for x in flat):
        raise InputError("plot takes what table, bracket and simulate return, and simulation files")
    results = [row for row in flat if isinstance(row, Result)]
    brackets = [row for row in flat if isinstance(row, Bracket)]
    every = results + [row.upper_result for row in brackets]
    errors = {row.error for row in every} or {"word"}
    if len(errors) > 1:
        raise InputError("a plot shows word errors or bit errors: draw them apart")
    (error,) = errors
    # Axes that were drawn in before keep their measure.
    axis = None if ax is None else {v: k for k, v in _X_LABELS.items()}.get(x_label_of(ax))
    esn0 = all(row.esn0_db is not None for row in every) if every else bool(axis)
    overlays = [_read(item, error, esn0) for item in flat if isinstance(item, _OVERLAYS)]
    per_symbol = (esn0 or not every) and all(points.per_symbol for points in overlays)
    per_symbol = per_symbol if axis is None else axis
    headings = code_headings(row.code for row in every)
    names = {*map(code_name, headings), *(points.code for points in overlays if points.code)}
    rates = {Fraction(code.k, code.n) for code in headings}
    if title is None:
        title = capitalised(*names) if len(names) == 1 and ax is None else ""
    if len(names) > 1:  # no title names the codes, so the legend does
        headings = {code: heading or code_name(code) for code, heading in headings.items()}
    chart = Chart(
        title,
        _X_LABELS[per_symbol],
        f"{error.capitalize()} error probability",
        _curves(results, headings, per_symbol, [extra] if isinstance(extra, str) else extra),
        _bands(brackets, headings, per_symbol),
        [points.samples(per_symbol, rates, len(names) > 1) for points in overlays],
        y_top=_Y_TOP,
    )
    if ax is None:
        draw(_by_code(chart), checked_path(path))
    else:
        draw_into(chart, ax)


def _by_code(chart: Chart) -> Chart:
    """If every code has the same bound and a bracket, the legend needs one entry a code."""
    curves, bands = (
        [x.label.rpartition(": ") for x in each] for each in (chart.curves, chart.bands)
    )
    codes, bounds = [code for code, _, _ in curves], {bound for _, _, bound in curves}
    if len(set(codes)) < 2 or len(bounds) > 1 or codes != [code for code, _, _ in bands]:
        return chart
    return replace(
        chart,
        curves=[replace(x, label=code) for x, code in zip(chart.curves, codes, strict=True)],
        bands=[replace(x, label=code) for x, code in zip(chart.bands, codes, strict=True)],
        key=f"Lines: {bounds.pop()}. Shaded: ML bracket.",
    )


def _read(item: Any, error: str, esn0: bool) -> Points:
    if isinstance(item, Points):
        return item
    return read_overlay(item if isinstance(item, Overlay) else Overlay(item), error, esn0)


def _curves(
    results: Sequence[Result],
    headings: Mapping[CodeSummary, str],
    per_symbol: bool,
    extra: Collection[str],
) -> list[Curve]:
    curves = []
    for key, rows in curves_of(results).items():
        role = cast(Role, "extra" if key.bound in extra else rows[0].side)
        label = _legend(headings[key.code], statement_name(rows[0])) + key.suffix
        label += " (bit-optimal decoder)" * (rows[0].decoder != "ML") + " (extra)" * (
            role == "extra"
        )
        curves.append(
            Curve(label, *_points(rows, per_symbol), role, code_name(key.code) + key.repeat)
        )
    return curves


def _bands(
    brackets: Sequence[Bracket], headings: Mapping[CodeSummary, str], per_symbol: bool
) -> list[Band]:
    bands = []
    for (code, repeat), rows in separated((r.code, r.ebn0_db, r) for r in brackets).items():
        x, lower = _points([row.lower_result for row in rows], per_symbol)
        _, upper = _points([row.upper_result for row in rows], per_symbol)
        label = _legend(headings[code], "ML bracket") + repeat
        bands.append(Band(label, x, lower, upper, code_name(code) + repeat))
    return bands


def _legend(heading: str, what: str) -> str:
    return capitalised(f"{heading}: {what}" if heading else what)


def _points(rows: Sequence[Result], per_symbol: bool) -> tuple[list[float], list[float]]:
    def snr(row: Result) -> float:
        if per_symbol and row.esn0_db is not None:
            return float(row.esn0_db)
        return float(row.ebn0_db) + 10 * math.log10(row.code.k / row.code.n) * per_symbol

    points = sorted((snr(row), height(row._point())) for row in rows)
    return [x for x, _ in points], [y for _, y in points]


def height(value: Interval) -> float:
    return estimate(log10(value.at(64))) if value.is_positive else -math.inf
