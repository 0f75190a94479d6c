"""The commands that judge a user's results: of a bound, and of a decoder."""

from typing import Annotated

import typer
from typer import Argument, Option

import precise_bounds as pb
from precise_bounds.cli import options as o
from precise_bounds.cli.context import FAILED, Context, with_context
from precise_bounds.jobs.arguments import DEFAULT_BOUND, bounds_of


@with_context()
def check(
    context: Context,
    file: Annotated[str, Argument(metavar="FILE", help="Your results.", show_default=False)],
    code: Annotated[str, Option("--code", metavar="CODE", help="As for table.")],
    bound: Annotated[str, Option(metavar="NAME", help="The bound you computed.")] = DEFAULT_BOUND,
    rtol: Annotated[str, Option(metavar="X", help="The relative error allowed.")] = "1e-9",
    error: o.Error = "word",
    column: Annotated[
        str | None, Option(metavar="COLUMN", help="The values' title, variable, or number from 1.")
    ] = None,
    snr_column: Annotated[str | None, Option(metavar="COLUMN", help="The SNRs', likewise.")] = None,
    scale: Annotated[
        str | None, Option(metavar="linear|log|log10", help="Whether the values are logarithms.")
    ] = None,
    esn0: Annotated[bool, Option("--esn0", help="The SNRs are Es/N0, not Eb/N0.")] = False,
    snr: o.Measure = None,
    cap: o.Cap = False,
    effort: o.Effort = "normal",
    format: o.Format = None,
    output: o.Output = None,
) -> None:
    """Judge your own results against the proven values.

    \b
    Examples:
      precise-bounds check results.csv --code golay:24,12 --bound tsb
      precise-bounds check out.txt --code bch:63,39 --bound union --column 3 --scale log10
    """
    (name,), write = bounds_of([bound]), context.writer(format, output)
    context.protect(file)
    comparison = pb.check(
        file,
        context.code(code),
        name,
        rtol=rtol,
        error=error,
        column=column,
        snr_column=snr_column,
        scale=scale,
        esn0=esn0,
        snr=snr,
        accept_reading=context.source.accept_reading,
        cap=cap,
        effort=effort,
        allow_long=context.source.allow_long,
        workers=context.workers,
    )
    write(comparison)
    if not comparison:
        raise typer.Exit(FAILED)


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
    risk: o.Risk = None,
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
    figure = output if o.is_figure(output) else None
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
        risk=risk,
        allow_long=context.source.allow_long,
        workers=context.workers,
    )
    write(rows)
    if any(row.verdict == "impossible" for row in rows):
        if output and not figure:  # the reason for the exit status belongs on the screen
            context.say(pb.render(rows))
        raise typer.Exit(FAILED)
