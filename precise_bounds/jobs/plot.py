"""Results as charts."""

import math
import os
from collections.abc import Collection, Iterable, Sequence
from typing import Any, cast

from precise_bounds.arithmetic.interval import Interval
from precise_bounds.arithmetic.printing import estimate, log10
from precise_bounds.display import FilePath, checked_path
from precise_bounds.errors import InputError
from precise_bounds.jobs.simulate.simulation import confidence_interval
from precise_bounds.reading.simulation_file import read_simulation
from precise_bounds.results.bracket import Bracket
from precise_bounds.results.chart import Band, Chart, Curve, Role, Samples
from precise_bounds.results.curves import curve_titles, curves_of
from precise_bounds.results.result import Result
from precise_bounds.results.simulation import Simulation
from precise_bounds.results.subject import code_labels
from precise_bounds.results.table import Table
from precise_bounds.writing.plots import draw

_Y_TOP = 1.0  # a union bound of over 10 says nothing


def plot(
    items: Any,
    path: FilePath,
    *,
    title: str | None = None,
    extra: Collection[str] = (),
) -> None:
    """Draw into a PDF, SVG or PNG file.

    `items` is one or a list of: tables of bounds (curves), tables of brackets (bands), and
    simulations or the paths of files that hold some (points). The bounds named in `extra` are
    marked as additions.
    """
    listed = list(items) if isinstance(items, list | tuple) else [items]
    flat = [row for item in listed for row in (item if isinstance(item, Table) else [item])]
    if not flat or not all(
        isinstance(x, Result | Bracket | Simulation | str | os.PathLike) for x in flat
    ):
        raise InputError("plot takes what table, bracket and simulate return, and simulation files")
    results = [row for row in flat if isinstance(row, Result)]
    brackets = [row for row in flat if isinstance(row, Bracket)]
    overlays = [row for row in flat if not isinstance(row, Result | Bracket)]
    every = results + [row.upper_result for row in brackets]
    errors = {row.error for row in every} or {"word"}
    if len(errors) > 1:
        raise InputError("a plot shows word errors or bit errors: draw them apart")
    (error,) = errors
    per_symbol = bool(every) and not overlays and all(row.esn0_db is not None for row in every)
    names = dict.fromkeys(
        row.code.name + " (ensemble average)" * row.code.ensemble for row in every
    )
    chart = Chart(
        ", ".join(names) if title is None else title,
        "$E_s/N_0$ (dB)" if per_symbol else "$E_b/N_0$ (dB)",
        f"{error.capitalize()} error probability",
        _curves(results, per_symbol, [extra] if isinstance(extra, str) else extra),
        _bands(brackets, per_symbol),
        [_samples(overlay, error) for overlay in overlays],
        y_top=_Y_TOP,
    )
    draw(chart, checked_path(path))


def _curves(results: Sequence[Result], per_symbol: bool, extra: Collection[str]) -> list[Curve]:
    curves, titles = [], curve_titles(results)
    for key, rows in curves_of(results).items():
        role = cast(Role, rows[0].side)
        label = titles[key] + " (bit-optimal decoder)" * (rows[0].decoder != "ML")
        if rows[0].bound in extra:
            role, label = "extra", f"{label} (extra)"
        curves.append(Curve(label, *_points(rows, per_symbol), role))
    return curves


def _bands(brackets: Sequence[Bracket], per_symbol: bool) -> list[Band]:
    bands = []
    for code, label in code_labels(row.code for row in brackets).items():
        rows = [row for row in brackets if row.code == code]
        x, lower = _points([row.lower_result for row in rows], per_symbol)
        _, upper = _points([row.upper_result for row in rows], per_symbol)
        bands.append(Band(", ".join(filter(None, ("ML bracket", label))), x, lower, upper))
    return bands


def _points(rows: Sequence[Result], per_symbol: bool) -> tuple[list[float], list[float]]:
    points = sorted(
        (
            float((row.esn0_db or 0) if per_symbol else row.ebn0_db),
            height(row._point()),
        )
        for row in rows
    )
    return [x for x, _ in points], [y for _, y in points]


def height(value: Interval) -> float:
    return estimate(log10(value.at(64))) if value.is_positive else -math.inf


def _logs(values: Iterable[float]) -> list[float]:
    return [-math.inf if value == 0 else math.log10(value) for value in values]


def _samples(source: Simulation | FilePath, error: str) -> Samples:
    limits: list[tuple[float, float]] = []
    if isinstance(source, Simulation):
        label, x = "ML simulation", [float(row.ebn0_db) for row in source.rows]
        rates = [r.word_error_rate if error == "word" else r.bit_error_rate for r in source.rows]
        limits = [row.interval for row in source.rows if error == "word"]
    else:
        points = read_simulation(source, error=error)
        label, x, rates = points.label, list(points.ebn0_db), list(points.rates)
        limits = list(map(confidence_interval, points.errors or (), points.frames or ()))
    return Samples(label, x, _logs(rates), *(_logs(side) for side in zip(*limits, strict=True)))
