"""The commands that draw."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

import precise_bounds as pb
from precise_bounds.cli import options as o
from precise_bounds.cli.context import Context, with_context
from precise_bounds.display import printable
from precise_bounds.paper import reproduce
from precise_bounds.reading.simulation_file import read_simulation
from precise_bounds.writing.files import check_writable
from precise_bounds.writing.plots import plot_format

_PLOT_DIGITS = 6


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
    band: Annotated[
        bool, Option("--bracket/--no-bracket", help="Shade the bracket (word errors).")
    ] = True,
    overlay: Annotated[
        list[str] | None, Option(metavar="FILE", help="Simulation results; may be repeated.")
    ] = None,
    title: Annotated[str | None, Option(metavar="TEXT", help="By default the code.")] = None,
) -> None:
    """Draw bounds, the bracket and simulation results.

    \b
    Example:
      precise-bounds plot bch:31,21 --ebn0 0:0.25:6 --bound union,tsb,list -o figure.pdf
    """
    snrs = o.snrs(ebn0, esn0)
    names, overlays = o.names(bound), overlay or []
    plot_format(output)
    check_writable(output)
    for path in overlays:
        read_simulation(path, error=error)
    spectra = [context.spectrum(code, error) for code in codes]
    sweep: dict[str, Any] = snrs | {"digits": _PLOT_DIGITS, "workers": context.workers}
    drawn = [pb.table(spectra, names, error=error, d_star=d_star, **sweep)]
    if band and error == "word":
        drawn.append(pb.bracket(spectra, **sweep))
    pb.plot([*drawn, *overlays], output, title=title)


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
