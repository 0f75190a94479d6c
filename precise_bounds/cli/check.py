"""The command that judges a user's results."""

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
