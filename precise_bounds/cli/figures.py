"""The commands that draw."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any

from typer import Option

import precise_bounds as pb
from precise_bounds.cli import options as o
from precise_bounds.cli.context import Context, with_context
from precise_bounds.display import brief, printable
from precise_bounds.facts import sentences
from precise_bounds.jobs.overlays import read_overlay
from precise_bounds.paper import reproduce
from precise_bounds.parallel import announce
from precise_bounds.planning.request import checked_error
from precise_bounds.writing.files import check_writable
from precise_bounds.writing.plots import plot_format

_PLOT_DIGITS = 6
_MEASURES = {None: None, "ebn0": False, "esn0": True}

Texts = list[str] | None


@with_context()
def plot(
    context: Context,
    codes: o.Codes,
    output: Annotated[str, Option("--output", "-o", metavar="FILE", help="A .pdf, .svg or .png.")],
    ebn0: o.Ebn0 = None,
    esn0: o.Esn0 = None,
    bound: o.Bounds = None,
    error: o.Error = "word",
    d_star: o.DStar = None,
    cap: o.Cap = False,
    effort: o.Effort = "normal",
    band: Annotated[
        bool, Option("--bracket/--no-bracket", help="Shade the bracket (word errors).")
    ] = True,
    overlay: Annotated[
        Texts, o.option("--overlay", "FILE", "Simulation results; may be repeated.")
    ] = None,
    legend: Annotated[
        Texts, o.option("--legend", "TEXT", "One for each overlay; by default the file's name.")
    ] = None,
    column: Annotated[
        Texts, o.option("--column", "COLUMN", "An overlay's rates: a title, variable or number.")
    ] = None,
    snr_column: Annotated[Texts, o.option("--snr-column", "COLUMN", "Its SNRs, likewise.")] = None,
    overlay_snr: Annotated[
        Texts, o.option("--overlay-snr", "ebn0|esn0", "Its untitled SNRs; by default the bounds'.")
    ] = None,
    overlay_rate: Annotated[
        Texts, o.option("--overlay-rate", "K/N", "Its code's rate, to convert its SNRs.")
    ] = None,
    title: Annotated[str | None, Option(metavar="TEXT", help="By default the code.")] = None,
) -> None:
    """Draw bounds, the bracket and simulation results.

    An overlay's option is given once for all overlays, or once for each in their order.

    \b
    Examples:
      precise-bounds plot bch:31,21 --ebn0 0:0.25:6 --bound union,tsb,list -o figure.pdf
      precise-bounds plot bch:31,21 --ebn0 0:6 --overlay osd.mat --legend OSD -o figure.pdf
    """
    snrs, names, error = o.snrs(ebn0, esn0), o.names(bound), checked_error(error)
    plot_format(output)
    check_writable(output)
    overlays = _overlays(overlay or [], legend, column, snr_column, overlay_snr, overlay_rate)
    points = [read_overlay(each, error, bool(esn0)) for each in overlays]
    loaded = [context.code(text) for text in codes]
    per_symbol = bool(esn0) and all(each.per_symbol for each in points)
    for each in points:  # one that can't be placed is refused before any long count
        each.shift(per_symbol, {Fraction(code.k, code.n) for code in loaded})
    sweep: dict[str, Any] = snrs | {"digits": _PLOT_DIGITS, "workers": context.workers}
    sweep |= {"effort": effort, "allow_long": context.source.allow_long}
    band = band and error == "word"
    others = [name for name in names if name not in ("best", "best-lower") or not band]
    curves: list[pb.Result] = []
    if others or d_star is not None:
        curves += pb.table(loaded, others or names, error=error, d_star=d_star, cap=cap, **sweep)
    brackets = pb.bracket(loaded, **sweep) if band else []
    brackets = [brackets] if isinstance(brackets, pb.Bracket) else [*brackets]
    for row in brackets:  # its limits are those two bounds
        limits = {"best": row.upper_result, "best-lower": row.lower_result}
        curves += (replace(limit, bound=name) for name, limit in limits.items() if name in names)
    order = [code.name for code in loaded]
    curves.sort(key=lambda row: (order.index(row.code.name), names.index(row.bound)))
    pb.plot([*curves, *brackets, *points], output, title=title)
    rows = [*curves, *(side for row in brackets for side in (row.upper_result, row.lower_result))]
    notes = ((row.code.name, note) for row in rows for note in sentences(row._said))
    for name, note in dict.fromkeys(notes):  # a figure has no room for what was capped
        announce(context.workers, f"{name}: {note}")


def _overlays(paths: list[str], *options: Texts) -> list[pb.Overlay]:
    def for_each(flag: str, values: Texts) -> Sequence[str | None]:
        if not values:
            return [None] * len(paths)
        if len(values) == len(paths) or (len(values) == 1 and paths and flag != "--legend"):
            return values * (len(paths) // len(values))
        raise pb.InputError(
            f"there are {len(values)} of {flag} for {len(paths)} of --overlay: give one for each "
            "overlay, in their order"
        )

    flags = ("--legend", "--column", "--snr-column", "--overlay-snr", "--overlay-rate")
    overlays = []
    for path, legend, y, x, snr, rate in zip(paths, *map(for_each, flags, options), strict=True):
        if snr not in _MEASURES:
            raise pb.InputError(f"--overlay-snr is ebn0 or esn0, not '{brief(snr)}'")
        esn0 = _MEASURES[snr]
        overlays.append(pb.Overlay(path, legend, column=y, snr_column=x, esn0=esn0, rate=rate))
    return overlays


@with_context(only=("jobs", "scheduler"))
def paper(
    context: Context,
    output: Annotated[str, Option("--output", "-o", metavar="FOLDER", help="Made if need be.")],
) -> None:
    """Recompute the six figures of Ma, Liu and Bai.

    \b
    Example:
      precise-bounds paper -o figures
    """
    written = reproduce(Path(output), workers=context.workers)
    context.say("".join(f"{printable(str(path))}\n" for path in written))
