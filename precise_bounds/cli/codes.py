"""The commands that count and simulate a code."""

from typing import Annotated, Any

from typer import Option

import precise_bounds as pb
from precise_bounds.cli import options as o
from precise_bounds.cli.context import Context, with_context
from precise_bounds.jobs.simulate.simulation import DEFAULT_FRAMES


@with_context()
def spectrum(
    context: Context,
    code: o.OneCode,
    iowe: Annotated[bool, Option("--iowe", help="Count by input and output weight.")] = False,
    events: Annotated[
        bool, Option("--events", help="Count a convolutional encoder's error events instead.")
    ] = False,
    format: o.Format = None,
    output: o.Output = None,
) -> None:
    """Count a code's words by weight, exactly.

    \b
    Examples:
      precise-bounds spectrum bch:63,39
      precise-bounds spectrum ztcc:100,133,171 --iowe -o spectrum.json
      precise-bounds spectrum checks.alist --max-weight 10
      precise-bounds spectrum ztcc:96,133,171,puncture=110/101 --events --max-weight 14
    """
    write = context.writer(format, output)
    if not events:
        write(context.spectrum(code, "bit" if iowe else "word"))
    elif iowe:
        raise pb.InputError("--events gives the input bits already: leave out --iowe")
    else:
        write(context.code(code).error_events(workers=context.workers))


@with_context(only=("n", "k", "matrix", "lifting", "puncture", "variable", "jobs", "scheduler"))
def simulate(
    context: Context,
    code: o.OneCode,
    ebn0: o.Ebn0 = None,
    esn0: o.Esn0 = None,
    errors: Annotated[int, Option(metavar="N", help="Stop a point at this many errors.")] = 100,
    frames: Annotated[int, Option(metavar="N", help="Or at this many frames.")] = DEFAULT_FRAMES,
    seed: Annotated[int, Option(metavar="N", help="One seed gives one result.")] = 1,
    confidence: Annotated[float, Option(metavar="X", help="Of the interval.")] = 0.95,
    format: o.Format = None,
    output: o.Output = None,
) -> None:
    """Estimate the error rates of exact ML decoding.

    The smaller of k and n-k must be at most 16.

    \b
    Example:
      precise-bounds simulate bch:31,21 --ebn0 0:5 --errors 100 -o simulation.csv
    """
    write = context.writer(format, output)
    stops: dict[str, Any] = {"errors": errors, "frames": frames, "confidence": confidence}
    write(
        pb.simulate(
            context.code(code), **o.snrs(ebn0, esn0), seed=seed, workers=context.workers, **stops
        )
    )
