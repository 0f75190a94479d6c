"""The commands that draw."""

from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import Annotated

from typer import Option

import precise_bounds as pb
from precise_bounds.cli import options as o
from precise_bounds.cli.context import Context, with_context
from precise_bounds.display import printable
from precise_bounds.facts import sentences
from precise_bounds.jobs.arguments import snr_points
from precise_bounds.jobs.tabulate import FOR_ANY_CODE, choice, default_range, needs_other_default
from precise_bounds.parallel import announce
from precise_bounds.planning.plan import Request
from precise_bounds.writing.files import check_writable
from precise_bounds.writing.plots import plot_format

Texts = list[str] | None


@with_context()
def plot(
    context: Context,
    codes: o.Codes,
    output: Annotated[str, Option("--output", "-o", metavar="FILE", help="A .pdf, .svg or .png.")],
    ebn0: o.Ebn0 = None,
    esn0: o.Esn0 = None,
    bound: o.PlotBounds = None,
    error: o.Error = "word",
    d_star: o.DStar = None,
    cap: o.Cap = False,
    effort: o.Effort = "normal",
    band: Annotated[
        bool, Option("--bracket/--no-bracket", help="Shade where the true ML error rate lies.")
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
    snr_column: Annotated[
        Texts, o.option("--snr-column", "COLUMN", "The same for its SNRs.")
    ] = None,
    overlay_snr: Annotated[
        Texts,
        o.option(
            "--overlay-snr",
            o.MEASURE,
            "What its SNRs are, in dB; if they have no title, by default as the bounds'.",
        ),
    ] = None,
    overlay_rate: Annotated[
        Texts, o.option("--overlay-rate", "K/N", "Its code's rate, to convert its SNRs.")
    ] = None,
    title: Annotated[
        str | None, Option(metavar="TEXT", help="The title; by default the code's name.")
    ] = None,
) -> None:
    """Draw bounds, the bracket and simulation results.

    Without SNRs, the figure spans the overlays, or else 0 to 8 dB. An overlay's option is
    given once for all overlays, or once for each in their order.

    \b
    Examples:
      precise-bounds plot pac:128,64 --overlay results.csv -o figure.pdf
      precise-bounds plot bch:31,21 --ebn0 0:0.25:6 --bound union,tsb,list -o figure.pdf
      precise-bounds plot bch:31,21 --ebn0 0:6 --overlay osd.mat --legend OSD -o figure.pdf
    """
    from precise_bounds.jobs.overlays import (
        check_overlay_count,
        read_overlay,
        shift_of,
        with_rate_checked,
    )
    from precise_bounds.jobs.plot import curves_and_brackets  # other commands start without these

    request = Request(error, cap, effort, context.source.allow_long, d_star)
    names = () if o.is_none(bound) else o.names(bound)
    if ebn0 or esn0:
        o.snrs(ebn0, esn0)
    plot_format(output)
    check_writable(output)
    check_overlay_count(len(overlay or ()), context.workers)
    if not (names or band):
        raise pb.InputError("--bound none with --no-bracket leaves nothing of the code: drop one")
    if not names and d_star is not None:
        raise pb.InputError("--d-star is the list radius of a bound: name one, or drop --d-star")
    overlays = _overlays(overlay or [], legend, column, snr_column, overlay_snr, overlay_rate)
    accept = context.source.accept_reading
    points = [read_overlay(each, error, bool(esn0), accept) for each in overlays]
    loaded = [context.code(text) for text in codes]
    per_symbol = bool(esn0) and all(each.per_symbol for each in points)
    rates = {Fraction(code.k, code.n) for code in loaded}
    points = [with_rate_checked(each, rates, accept) for each in points]  # before any count
    shifts = [shift_of(each, per_symbol, rates) for each in points]
    if not (ebn0 or esn0):
        overlaid = [db + shift for x, shift in zip(points, shifts, strict=True) for db in x.snr_db]
        ebn0 = [default_range(overlaid)]
        announce(context.workers, f"No SNRs were given, so this shows --ebn0 {ebn0[0]}.")
    if not bound and needs_other_default(loaded, request):
        names = () if band else (FOR_ANY_CODE,)
        announce(context.workers, str(choice("the bracket alone" if band else FOR_ANY_CODE)))
    snrs = snr_points(**o.snrs(ebn0, esn0))
    curves, brackets = curves_and_brackets(loaded, names, band, snrs, request, context.workers)
    pb.plot([*curves, *brackets, *points], output, title=title)
    rows = [*curves, *(side for row in brackets for side in (row.upper_result, row.lower_result))]
    notes = ((row.code.name, note) for row in rows for note in sentences(row._facts))
    for name, note in dict.fromkeys(notes):  # a figure has no space to say what was capped
        announce(context.workers, f"{name}: {note}")


def _overlays(paths: list[str], *options: Texts) -> list["pb.Overlay"]:
    def for_each(flag: str, values: Texts) -> Sequence[str | None]:
        if not values:
            return [None] * len(paths)
        if len(values) == len(paths) or (len(values) == 1 and paths and flag != "--legend"):
            return values * (len(paths) // len(values))
        raise pb.InputError(
            f"the number of {flag} options is {len(values)}, and that of --overlay options is "
            f"{len(paths)}: give one for each overlay, in their order"
        )

    flags = ("--legend", "--column", "--snr-column", "--overlay-snr", "--overlay-rate")
    overlays = []
    for path, legend, y, x, snr, rate in zip(paths, *map(for_each, flags, options), strict=True):
        overlays.append(pb.Overlay(path, legend, column=y, snr_column=x, snr=snr, rate=rate))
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
    from precise_bounds.paper import reproduce

    written = reproduce(Path(output), workers=context.workers)
    context.say("".join(f"{printable(str(path))}\n" for path in written))
