"""The commands that draw."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

from typer import Option

import precise_bounds as pb
from precise_bounds.cli import options as o
from precise_bounds.cli.context import Context, with_context
from precise_bounds.display import printable
from precise_bounds.writing.files import check_writable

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
    risk: o.Risk = None,
    seed: o.Seed = 1,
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
    check_writable(output)
    overlays = _overlays(overlay or [], legend, column, snr_column, overlay_snr, overlay_rate)
    pb.plot(
        [*map(context.code, codes), *overlays],
        output,
        title=title,
        **(o.snrs(ebn0, esn0) if ebn0 or esn0 else {}),
        bounds=() if o.is_none(bound) else bound and o.names(bound),
        bracket=band,
        error=error,
        d_star=d_star,
        cap=cap,
        effort=effort,
        risk=risk,
        seed=seed,
        allow_long=context.source.allow_long,
        workers=context.workers,
        accept_reading=context.source.accept_reading,
    )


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
