"""The commands. Each reads its arguments, makes one public call, and delivers the result."""

from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

import precise_bounds as pb
from precise_bounds.analysis.simulation import DEFAULT_FRAMES
from precise_bounds.analysis.snr import snr_points
from precise_bounds.api.arguments import DEFAULT_BOUND, bounds_of
from precise_bounds.arithmetic.precision import checked_digits
from precise_bounds.cli import options as o
from precise_bounds.cli.context import Context, with_context
from precise_bounds.display import printable
from precise_bounds.formats.output import check_writable
from precise_bounds.formats.plots import plot_format
from precise_bounds.formats.simulation_file import read_simulation
from precise_bounds.paper import reproduce

FAILED = 1  # the claim, check or certificate fails
_PLOT_DIGITS = 6

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"precise-bounds {pb.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    _version: Annotated[
        bool, Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Proven bounds on the ML decoding error probability of binary linear codes (BPSK, AWGN).

    \b
    Examples:
      precise-bounds table bch:63,39 --ebn0 0:2:60 --digits 30
      precise-bounds bracket golay:24,12 --ebn0 20 --digits 50
      precise-bounds certify golay:24,12 --ebn0 12 --below 1e-25 -o proof.json
      precise-bounds check results.csv --code golay:24,12 --bound tsb

    Exit status: 0 done, 1 the claim, check or certificate fails, 2 bad input.
    """


def _names(bounds: list[str] | None) -> Any:
    return bounds_of(",".join(bounds or [DEFAULT_BOUND]))


def _snrs(ebn0: list[str] | None, esn0: list[str] | None, digits: int = 1) -> dict[str, Any]:
    """The SNRs as keyword arguments. A slip is refused now, and not after a long count."""
    snrs = {
        "ebn0_db": ",".join(ebn0) if ebn0 else None,
        "esn0_db": ",".join(esn0) if esn0 else None,
    }
    snr_points(**snrs)
    checked_digits(digits)
    return snrs


@app.command()
@with_context()
def table(
    context: Context,
    codes: o.Codes,
    ebn0: o.Ebn0 = None,
    esn0: o.Esn0 = None,
    bound: o.Bounds = None,
    error: o.Error = "word",
    digits: o.Digits = 15,
    d_star: o.DStar = None,
    gain: Annotated[bool, Option("--gain", help="Add the saving over the union bound.")] = False,
    values_only: Annotated[
        bool, Option("--values-only", help="Leave out d* and the other parameters.")
    ] = False,
    format: o.Format = None,
    output: o.Output = None,
) -> None:
    """Tabulate bounds, with every digit proven.

    \b
    Examples:
      precise-bounds table bch:63,39 --ebn0 0:2:60 --digits 30
      precise-bounds table golay:24,12 --ebn0 4,20,60 --gain
      precise-bounds table bch:31,21 bch:31,26 --ebn0 0:8 --bound union,tsb,list -o table.tex
      precise-bounds table checks.alist --max-weight 10 --ebn0 8 --error bit
    """
    snrs = _snrs(ebn0, esn0, digits)
    names, write = _names(bound), context.writer(format, output, values_only=values_only)
    spectra = [context.spectrum(code, error) for code in codes]
    choices: dict[str, Any] = {"error": error, "d_star": d_star, "gain": gain}
    write(pb.table(spectra, names, **snrs, digits=digits, workers=context.workers, **choices))


@app.command()
@with_context()
def bracket(
    context: Context,
    codes: o.Codes,
    ebn0: o.Ebn0 = None,
    esn0: o.Esn0 = None,
    digits: o.Digits = 15,
    format: o.Format = None,
    output: o.Output = None,
) -> None:
    """Prove limits on the true ML word error probability.

    \b
    Examples:
      precise-bounds bracket golay:24,12 --ebn0 20 --digits 50
      precise-bounds bracket ebch:128,64 --ebn0 0:8 --digits 4
    """
    snrs = _snrs(ebn0, esn0, digits)
    write = context.writer(format, output)
    spectra = [context.spectrum(code) for code in codes]
    write(pb.bracket(spectra, **snrs, digits=digits, workers=context.workers))


@app.command()
@with_context()
def solve(
    context: Context,
    codes: o.Codes,
    target: Annotated[str, Option(metavar="P,...", help="Error probabilities to reach.")],
    bound: o.Bounds = None,
    error: o.Error = "word",
    digits: o.Digits = 15,
    format: o.Format = None,
    output: o.Output = None,
) -> None:
    """Find the Eb/N0 at which a bound meets a target.

    It is rounded to the safe side.

    \b
    Examples:
      precise-bounds solve bch:63,39 --target 1e-15,1e-5000
      precise-bounds solve golay:24,12 --target 1e-9 --bound best,de-caen --digits 5
    """
    checked_digits(digits)
    names, write = _names(bound), context.writer(format, output)
    spectra = [context.spectrum(code, error) for code in codes]
    write(
        pb.required_ebn0(
            spectra, names, target, digits=digits, error=error, workers=context.workers
        )
    )


@app.command()
@with_context()
def spectrum(
    context: Context,
    code: o.OneCode,
    iowe: Annotated[bool, Option("--iowe", help="Count by input and output weight.")] = False,
    format: o.Format = None,
    output: o.Output = None,
) -> None:
    """Count a code's words by weight, exactly.

    \b
    Examples:
      precise-bounds spectrum bch:63,39
      precise-bounds spectrum ztcc:100,133,171 --iowe -o spectrum.json
      precise-bounds spectrum checks.alist --max-weight 10
    """
    write = context.writer(format, output)
    write(context.spectrum(code, "bit" if iowe else "word"))


@app.command()
@with_context()
def expand(
    context: Context,
    code: o.OneCode,
    bound: Annotated[str, Option(metavar="NAME", help="union, or a theorem.")] = DEFAULT_BOUND,
    error: o.Error = "word",
    weights: Annotated[int, Option(metavar="N", help="How many of the lightest weights.")] = 2,
    order: Annotated[int, Option(metavar="N", help="Terms in N0/Eb for each weight.")] = 2,
    latex: Annotated[bool, Option("--latex", help="Print the expression alone, in LaTeX.")] = False,
) -> None:
    """Expand a bound at high SNR, with the coding gain.

    \b
    Example:
      precise-bounds expand golay:24,12 --weights 1 --order 3 --latex
    """
    series = pb.expansion(
        context.spectrum(code, error), bound, error=error, weights=weights, order=order
    )
    context.say(f"{series.latex if latex else series}\n")


@app.command()
@with_context()
def certify(
    context: Context,
    code: o.OneCode,
    below: Annotated[str, Option(metavar="P", help="The claim: the probability is at most P.")],
    ebn0: Annotated[list[str] | None, Option(metavar="DB", help="Eb/N0 in dB.")] = None,
    esn0: o.Esn0 = None,
    error: o.Error = "word",
    output: Annotated[
        str | None, Option("--output", "-o", metavar="FILE", help="Write the certificate here.")
    ] = None,
) -> None:
    """Prove that the error probability is at most P.

    \b
    Example:
      precise-bounds certify golay:24,12 --ebn0 12 --below 1e-25 -o proof.json
    """
    snrs = _snrs(ebn0, esn0)
    write = context.writer("json", output)
    certificate = pb.certify(context.spectrum(code, error), below=below, **snrs, error=error)
    if certificate and output is not None:
        write(certificate)
    unwritten = f"{printable(output)} was not written.\n" if output and not certificate else ""
    context.say(f"{certificate}\n{unwritten}")
    if not certificate:
        raise typer.Exit(FAILED)


@app.command()
@with_context(only=())
def verify(
    context: Context,
    file: Annotated[str, Argument(metavar="FILE", help="What certify wrote.", show_default=False)],
) -> None:
    """Re-derive a certificate's claim with independent code.

    \b
    Example:
      precise-bounds verify proof.json
    """
    verdict = pb.verify(file)
    context.say(f"{verdict}\n")
    if not verdict:
        raise typer.Exit(FAILED)


@app.command()
@with_context()
def check(
    context: Context,
    file: Annotated[str, Argument(metavar="FILE", help="Your results.", show_default=False)],
    code: Annotated[str, Option("--code", metavar="CODE", help="As for table.")],
    bound: Annotated[str, Option(metavar="NAME", help="The bound you computed.")] = DEFAULT_BOUND,
    rtol: Annotated[str, Option(metavar="X", help="The relative error allowed.")] = "1e-9",
    error: o.Error = "word",
    column: Annotated[
        str | None, Option(metavar="COLUMN", help="The values' title, or number from 1.")
    ] = None,
    snr_column: Annotated[str | None, Option(metavar="COLUMN", help="The SNRs', likewise.")] = None,
    scale: Annotated[
        str | None, Option(metavar="linear|log|log10", help="Whether the values are logarithms.")
    ] = None,
    esn0: Annotated[bool, Option("--esn0", help="The SNRs are Es/N0, not Eb/N0.")] = False,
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
        context.spectrum(code, error),
        name,
        rtol=rtol,
        error=error,
        column=column,
        snr_column=snr_column,
        scale=scale,
        esn0=esn0,
        workers=context.workers,
    )
    write(comparison)
    if not comparison:
        raise typer.Exit(FAILED)


@app.command()
@with_context(only=("n", "k", "matrix", "jobs", "scheduler"))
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
            context.code(code), **_snrs(ebn0, esn0), seed=seed, workers=context.workers, **stops
        )
    )


@app.command()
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
    snrs = _snrs(ebn0, esn0)
    names, overlays = _names(bound), overlay or []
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


@app.command()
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
