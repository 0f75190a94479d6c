"""Results as charts."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import compress
from typing import Any, Generic, TypeVar, cast

from precise_bounds.any_code import Code
from precise_bounds.arithmetic.enclosure import interval_of
from precise_bounds.arithmetic.interval import Interval
from precise_bounds.arithmetic.printing import estimate, log10
from precise_bounds.bounds.channel import Snr
from precise_bounds.bounds.registry import LIMITS
from precise_bounds.display import FilePath, checked_path
from precise_bounds.doubts import with_doubts
from precise_bounds.errors import InputError
from precise_bounds.facts import in_brief, sentences
from precise_bounds.jobs.arguments import DEFAULT_BOUND, bounds_of, snr_points
from precise_bounds.jobs.evaluation import sweep, under_winner
from precise_bounds.jobs.overlays import (
    Overlay,
    check_overlay_count,
    is_overlay,
    read_overlay,
    samples_of,
    shift_of,
    with_rate_checked,
)
from precise_bounds.jobs.tabulate import FOR_ANY_CODE, choice, default_range, needs_other_default
from precise_bounds.parallel import Workers, announce
from precise_bounds.planning.plan import Request
from precise_bounds.reading import loading
from precise_bounds.reading.code_names import is_name
from precise_bounds.reading.simulation_file import Points
from precise_bounds.reading.snr_column import UNTITLED
from precise_bounds.results.bracket import Bracket
from precise_bounds.results.chart import Band, Chart, Curve, Role
from precise_bounds.results.curves import curves_of, separated
from precise_bounds.results.report import Table
from precise_bounds.results.result import Result
from precise_bounds.results.simulation import Simulation
from precise_bounds.results.subject import CodeSummary, distinct_codes
from precise_bounds.results.undetected import Undetected
from precise_bounds.results.wording import marked
from precise_bounds.writing.files import check_writable
from precise_bounds.writing.names import bound_name, code_headings, code_name
from precise_bounds.writing.plots import draw, draw_into, plot_format, x_label_of

Drawn = TypeVar("Drawn", Curve, Band)

_BRACKETS = {"word": "ML bracket", "bit": "ML word decoder's bit error rate (bracket)"}
_Y_TOP = 1.0  # a union bound of over 10 says nothing
_X_LABELS = {False: "$E_b/N_0$ (dB)", True: "$E_s/N_0$ (dB)"}
_DIGITS = 6


def plot(
    items: Any,
    path: FilePath | None = None,
    *,
    ax: Any = None,
    title: str | None = None,
    extra: Collection[str] = (),
    ebn0_db: Any = None,
    esn0_db: Any = None,
    bounds: Any = None,
    bracket: bool = True,
    error: str | None = None,
    d_star: int | None = None,
    cap: bool = False,
    effort: str = "normal",
    risk: Any = None,
    seed: int = 1,
    allow_long: bool = False,
    workers: Workers | None = None,
    accept_reading: bool = False,
) -> None:
    """Draw codes, bounds, brackets and simulations into a file, or into your own Matplotlib axes.

    The axis is Es/N0 if everything is given so, and otherwise Eb/N0. Whatever a code's `reading`
    says, such as its encoder, is written in the figure.

    Parameters:
        items: One or a list of: codes or their names, tables of bounds (drawn as curves), tables
            of brackets (bands), and simulations, DataFrames, the paths of files, or `Overlay`s of
            any of these (points). A file that holds a code goes through `code` first. What
            `undetected` returns is drawn by itself, against the crossover probability.
        path: The file to write, whose name ends in .pdf, .svg or .png.
        ax: The axes to draw into, in place of a file.
        title: The title. By default a file's is the code's name, if there is just one code.
        extra: The names of bounds to mark as additions.
        ebn0_db: The Eb/N0 at which to draw the codes. By default it spans the points, or 0 to 8 dB.
        esn0_db: Es/N0 in dB, in place of `ebn0_db`.
        bounds: The bounds to draw for each code: by default "improved-union", or none for a code
            that is too large to count. An empty list draws none.
        bracket: Whether to shade each code's bracket.
        error: "word" or "bit". By default it is that of the tables, or else "word".
        d_star: The list radius, as in `table`.
        cap: Whether the bounds take caps for the counts that are not known.
        effort: "quick", "normal" or "thorough", as in `bracket`.
        risk: Also use counts and caps from sampling, which are wrong with at most this chance.
        seed: The seed of that sampling.
        allow_long: Allow work of over an hour.
        workers: Where the work runs, and who is told of its progress and of what was capped.
        accept_reading: Go on despite a doubt about an overlay, which the figure then states.

    Examples:
        >>> import precise_bounds as pb
        >>> from matplotlib.figure import Figure
        >>> ax = Figure().add_subplot()
        >>> plot(pb.table("hamming:7,4", "union", "0:6", digits=3), ax=ax)
        >>> ax.get_legend_handles_labels()[1]
        ['Union bound']
    """
    if (path is None) == (ax is None):
        raise InputError("plot draws into a file or into axes: give a path or ax=, and not both")
    listed = list(items) if isinstance(items, list | tuple) else [items]
    flat = [row for item in listed for row in (item if isinstance(item, Table) else [item])]
    if flat and all(isinstance(row, Undetected) for row in flat):
        _deliver(_undetected_chart(flat, title), path, ax)
        return
    is_code = [isinstance(x, Code) or (isinstance(x, str) and is_name(x)) for x in flat]
    named = [loading.code(x, accept_reading=accept_reading) for x in compress(flat, is_code)]
    flat = [item for item, skipped in zip(flat, is_code, strict=True) if not skipped]
    given = [item for item in flat if not isinstance(item, Result | Bracket)]
    if not (flat or named) or not all(
        isinstance(x, Overlay | Points) or is_overlay(x) for x in given
    ):
        raise InputError(
            "plot takes codes, what table, bracket and simulate return, and simulation results as "
            "files or DataFrames, or else what undetected returns. Give a pair of lists as "
            "Overlay((snrs, rates))"
        )
    if path is not None:
        plot_format(checked_path(path))
        check_writable(path)
    check_overlay_count(len(given), workers)
    drawn = [row for row in flat if isinstance(row, Result | Bracket)]
    errors = {row.error for row in drawn} | ({error} if error else set()) or {"word"}
    if len(errors) > 1:
        raise InputError("a plot shows word errors or bit errors: draw them apart")
    request = Request(error := errors.pop(), cap, effort, allow_long, d_star, risk=risk, seed=seed)
    # Axes that were drawn in before keep their measure.
    axis = None if ax is None else {v: k for k, v in _X_LABELS.items()}.get(x_label_of(ax))
    measures = [row.esn0_db is not None for row in drawn] + [esn0_db is not None] * bool(named)
    esn0 = all(measures) if measures else bool(axis)
    rates = {Fraction(x.k, x.n) for x in named} | {Fraction(x.code.k, x.code.n) for x in drawn}
    overlays = [_read(item, error, esn0, rates, accept_reading) for item in given]
    if named:
        shifts = [
            shift_of(x, esn0 and all(x.per_symbol for x in overlays), rates) for x in overlays
        ]
        if ebn0_db is None and esn0_db is None:
            ebn0_db = default_range(
                [db + s for x, s in zip(overlays, shifts, strict=True) for db in x.snr_db]
            )
            announce(workers, f"No SNRs were given, so this shows `ebn0_db={ebn0_db}`.")
        drawn += _of_codes(named, bounds, bracket, snr_points(ebn0_db, esn0_db), request, workers)
    elif (ebn0_db, esn0_db, bounds) != (None, None, None):
        raise InputError("SNRs and `bounds=` are for a code: give one, or leave them out")
    results = [row for row in drawn if isinstance(row, Result)]
    brackets = [row for row in drawn if isinstance(row, Bracket)]
    every = results + [row.upper_result for row in brackets]
    headings = code_headings(row.code for row in every)
    said = {x.label: with_doubts(x.reading.removeprefix(UNTITLED), x.doubts) for x in overlays}
    per_symbol = (esn0 or not every) and all(points.per_symbol for points in overlays)
    per_symbol = per_symbol if axis is None else axis
    sources = (item.source if isinstance(item, Overlay) else item for item in given)
    simulated = (_simulated(x, error) for x in sources if isinstance(x, Simulation))
    codes = distinct_codes([*headings, *simulated])
    names = {*map(code_name, headings), *(code_name(x.code) for x in overlays if x.code)}
    if title is None:
        titles = {code_name(code): code_name(code, heading=True) for code in codes}
        title = titles.get(min(names), min(names)) if len(names) == 1 and ax is None else ""
    if len(names) > 1:  # no title names the codes, so the legend does
        headings = {code: text or code_name(code, heading=True) for code, text in headings.items()}
    curves = _curves(results, per_symbol, [extra] if isinstance(extra, str) else extra)
    bands = _bands(brackets, per_symbol)
    key = _shared_key(curves, bands) if ax is None else ""
    chart = Chart(
        title,
        _X_LABELS[per_symbol],
        f"{error.capitalize()} error probability",
        [each.labelled(headings[each.code], bool(key)) for each in curves],
        [each.labelled(headings[each.code], bool(key)) for each in bands],
        [samples_of(points, per_symbol, rates, len(names) > 1) for points in overlays],
        y_top=_Y_TOP,
        key=key,
        notes=[*readings(codes), *(f"{label}: {text}" for label, text in said.items() if text)],
    )
    _deliver(chart, path, ax)


def _deliver(chart: Chart, path: FilePath | None, ax: Any) -> None:
    if ax is None:
        draw(chart, checked_path(path))
    else:
        draw_into(chart, ax)


def _undetected_chart(rows: Sequence[Undetected], title: str | None) -> Chart:
    """The upper limit of each code as a curve, with a band down to the lower if they differ."""
    curves, bands, headings = [], [], code_headings(row.code for row in rows)
    drawn = sorted(rows, key=lambda row: row.crossover)
    if float(drawn[0].crossover) < 1e-250:
        raise InputError("a logarithmic axis can't show crossovers below 1e-250: leave them out")
    for code, t in dict.fromkeys((row.code, row.correct) for row in rows):
        own = [row for row in drawn if (row.code, row.correct) == (code, t)]
        label = (headings[code] or code_name(code, heading=True)) + f", correcting {t}" * bool(t)
        label, x = label + code._but_for, [float(row.crossover) for row in own]
        limits = [interval_of(row.enclosure) for row in own]
        upper = [height(each.upper_end()) for each in limits]
        curves.append(Curve(label, x, upper, "upper", label))
        if any(row.capped for row in own):
            bands.append(Band(label, x, [height(y.lower_end()) for y in limits], upper, label))
    labels = "Crossover probability", "Probability of an undetected error"
    notes = readings(list(headings))
    return Chart(title or "", *labels, curves, bands, notes=notes, x_is_logarithmic=True)


def _simulated(simulation: Simulation, error: str) -> CodeSummary:
    """The simulated code, with its encoder if that matters."""
    code = simulation._code
    if error == "word" or not simulation.encoder:
        return code
    parts = (code.reading, f"encoder: {simulation.encoder}")
    return replace(code, reading="; ".join(filter(None, parts)))


def readings(codes: Sequence[CodeSummary]) -> list[str]:
    """How each code was read, for a figure. The only code need not be named."""
    several = len(set(map(code_name, codes))) > 1
    notes = (
        f"{code_name(code, heading=True)}: {code.reading}" if several else code.reading
        for code in codes
        if code.reading
    )
    return list(dict.fromkeys(notes))


@dataclass(frozen=True)
class _Series(Generic[Drawn]):
    """A curve or a band of one code. Its own label is for a figure with no other code."""

    drawn: Drawn
    code: CodeSummary
    what: str  # the same within a sentence

    def labelled(self, heading: str, code_only: bool) -> Drawn:
        if not heading:
            return self.drawn
        return replace(self.drawn, label=heading if code_only else f"{heading}: {self.what}")


def _shared_key(curves: Sequence[_Series[Curve]], bands: Sequence[_Series[Band]]) -> str:
    """If every code has the same bound and a bracket, the legend says so once, above the codes."""
    codes = [each.drawn.code for each in curves]
    if len(set(codes)) < 2 or codes != [each.drawn.code for each in bands]:
        return ""
    lines, shades = {each.what for each in curves}, {each.what for each in bands}
    if len(lines) > 1 or len(shades) > 1:
        return ""
    return f"Lines: {lines.pop()}. Shaded: {shades.pop()}."


def _read(item: Any, error: str, esn0: bool, rates: Collection[Fraction], accept: bool) -> Points:
    if not isinstance(item, Points):
        overlay = item if isinstance(item, Overlay) else Overlay(item)
        accept = accept or overlay.accept_reading
        item = read_overlay(overlay, error, esn0, accept)
    return with_rate_checked(item, rates, accept)


def _curves(
    results: Sequence[Result], per_symbol: bool, extra: Collection[str]
) -> list[_Series[Curve]]:
    curves = []
    for key, rows in curves_of(results).items():
        role = cast(Role, "extra" if key.bound in extra else rows[0].side)
        suffix = key.suffix
        if key.error == "bit":  # what bounds the ML decoder bounds the bit-optimal one too
            is_ml = all(row.decoder == "ML" for row in rows)
            suffix += " (ML decoder)" if is_ml else " (bit-optimal decoder)"
        suffix += key.code._but_for
        if role == "extra":
            suffix += " (extra)"
        label, what = (marked(bound_name(key.bound, x), rows[0]) + suffix for x in (True, False))
        curve = Curve(label, *_points(rows, per_symbol), role, code_name(key.code) + key.repeat)
        curves.append(_Series(curve, key.code, what))
    return curves


def _bands(brackets: Sequence[Bracket], per_symbol: bool) -> list[_Series[Band]]:
    bands = []
    for (code, repeat), rows in separated((r.code, r.ebn0_db, r) for r in brackets).items():
        x, lower = _points([row.lower_result for row in rows], per_symbol)
        _, upper = _points([row.upper_result for row in rows], per_symbol)
        label = _BRACKETS[rows[0].error] + repeat + code._but_for
        bands.append(_Series(Band(label, x, lower, upper, code_name(code) + repeat), code, label))
    return bands


def _points(rows: Sequence[Result], per_symbol: bool) -> tuple[list[float], list[float]]:
    def snr(row: Result) -> float:
        if per_symbol and row.esn0_db is not None:
            return float(row.esn0_db)
        return float(row.ebn0_db) + (10 * math.log10(row.code.k / row.code.n) if per_symbol else 0)

    points = sorted((snr(row), height(row._point())) for row in rows)
    return [x for x, _ in points], [y for _, y in points]


def height(value: Interval) -> float:
    return estimate(log10(value.at(64))) if value.is_positive else -math.inf


def _of_codes(
    codes: Sequence[Code],
    bounds: Any,
    has_band: bool,
    snrs: Sequence[Snr],
    request: Request,
    workers: Workers | None,
) -> list[Result | Bracket]:
    """The named bounds and the bracket. Each code is counted once, and each value found once."""
    names = [DEFAULT_BOUND] if bounds is None else list(bounds_of(bounds)) if bounds else []
    if not (names or has_band):
        raise InputError("no bound and no bracket leaves nothing of the code: ask for one of them")
    if not names and request.d_star is not None:
        raise InputError("`d_star=` is the list radius of a bound: name one, or leave it out")
    if bounds is None and needs_other_default(codes, request):
        names = [] if has_band else [FOR_ANY_CODE]
        announce(workers, str(choice("the bracket alone" if has_band else FOR_ANY_CODE)))
    limits = LIMITS[request.error] if has_band else ()
    every = list(dict.fromkeys([*names, *limits]))
    rows = sweep(codes, every, snrs, _DIGITS, request, workers)
    notes = (f"{x.code.name}: {note}" for x in rows for note in sentences(map(in_brief, x._facts)))
    for note in dict.fromkeys(notes):  # a figure has no space to say what was capped
        announce(workers, note)
    sides = (map(under_winner, rows[every.index(name) :: len(every)]) for name in limits)
    curves = [row for i, row in enumerate(rows) if i % len(every) < len(set(names))]
    return [*curves, *(Bracket(lower, upper) for lower, upper in zip(*sides, strict=True))]
