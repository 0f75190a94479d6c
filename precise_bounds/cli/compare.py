"""The command that sets a decoder's results against ML decoding."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument

import precise_bounds as pb
from precise_bounds.cli import options as o
from precise_bounds.cli.context import FAILED, Context, with_context

_PICTURES = (".pdf", ".svg", ".png")


@with_context()
def compare(
    context: Context,
    file: Annotated[
        str, Argument(metavar="FILE", help="Your decoder's error rates.", show_default=False)
    ],
    code: Annotated[str, o.option("--code", "CODE", "The code that you simulated, as for table.")],
    error: o.Error = "word",
    column: Annotated[
        str | None, o.option("--column", "COLUMN", "The rates' title, variable, or number from 1.")
    ] = None,
    snr_column: Annotated[
        str | None, o.option("--snr-column", "COLUMN", "The same for the SNRs.")
    ] = None,
    esn0: Annotated[bool, o.option("--esn0", None, "The SNRs are Es/N0, not Eb/N0.")] = False,
    snr: o.Measure = None,
    errors: Annotated[
        int, o.option("--errors", "N", "The least word errors behind a point that has no counts.")
    ] = 1,
    simulate: Annotated[
        bool, o.option("--simulate", None, "Also estimate each gap, by simulating ML decoding.")
    ] = False,
    seed: Annotated[int, o.option("--seed", "N", "The seed of that simulation.")] = 1,
    legend: Annotated[
        str | None, o.option("--legend", "TEXT", "In a picture; by default the file's name.")
    ] = None,
    effort: o.Effort = "normal",
    format: o.Format = None,
    output: Annotated[
        str | None,
        o.option("--output -o", "FILE", "Write the table here, or draw a .pdf, .svg or .png."),
    ] = None,
) -> None:
    """Find how far your decoder is from ML decoding.

    Each point gets proven limits on its gap in dB. If a point lies below what any decoder can
    reach, beyond its statistical error, the likely mistake is named and the exit status is 1.

    \b
    Examples:
      precise-bounds compare results.csv --code pac:128,64
      precise-bounds compare results.csv --code pac:128,64 --simulate -o gap.pdf
    """
    figure = output if output and Path(output).suffix.lower() in _PICTURES else None
    write = context.writer(format, None if figure else output)
    context.protect(file)
    rows = pb.compare(
        pb.Overlay(file, legend, column=column, snr_column=snr_column, esn0=esn0 or None),
        context.code(code),
        error=error,
        snr=snr,
        accept_reading=context.source.accept_reading,
        errors=errors,
        simulate=simulate,
        seed=seed,
        figure=figure,
        effort=effort,
        allow_long=context.source.allow_long,
        workers=context.workers,
    )
    write(rows)
    if any(row.verdict == "impossible" for row in rows):
        if output and not figure:  # the reason for the exit status belongs on the screen
            context.say(pb.render(rows))
        raise typer.Exit(FAILED)
