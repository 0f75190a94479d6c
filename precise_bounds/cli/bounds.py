"""The commands that compute bounds."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, Any

from typer import Option

import precise_bounds as pb
from precise_bounds.arithmetic.precision import checked_digits
from precise_bounds.cli import options as o
from precise_bounds.cli.context import Context, with_context
from precise_bounds.jobs.arguments import DEFAULT_BOUND


def _work(
    context: Context, digits: int | None, effort: str, risk: str | None, seed: int
) -> dict[str, Any]:
    limits = {"digits": digits, "effort": effort, "allow_long": context.source.allow_long}
    return limits | {"risk": risk, "seed": seed, "workers": context.workers}


@with_context()
def table(
    context: Context,
    codes: o.Codes,
    ebn0: o.Ebn0 = None,
    esn0: o.Esn0 = None,
    bound: o.TableBounds = None,
    error: o.Error = "word",
    digits: o.Digits = 15,
    d_star: o.DStar = None,
    gain: Annotated[
        bool, Option("--gain", help="Also show how far each lies below the union bound.")
    ] = False,
    values_only: Annotated[
        bool, Option("--values-only", help="Leave out d* and the other parameters.")
    ] = False,
    cap: o.Cap = False,
    effort: o.Effort = "normal",
    risk: o.Risk = None,
    seed: o.Seed = 1,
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
    snrs = o.snrs(ebn0, esn0, digits)
    names = o.names(bound) if bound else None
    write = context.writer(format, output, values_only=values_only)
    found, work = list(map(context.code, codes)), _work(context, digits, effort, risk, seed)
    write(pb.table(found, names, **snrs, error=error, d_star=d_star, gain=gain, cap=cap, **work))


@with_context()
def bracket(
    context: Context,
    codes: o.Codes,
    ebn0: o.Ebn0 = None,
    esn0: o.Esn0 = None,
    target: Annotated[
        list[str] | None,
        o.option("--target", "P,...", "In place of SNRs: find the Eb/N0 for these error rates."),
    ] = None,
    error: o.Error = "word",
    digits: Annotated[
        int | None,
        o.option("--digits", "N", "Proven digits; by default text shows those that help."),
    ] = None,
    values_only: Annotated[
        bool, Option("--values-only", help="Show the two limits and nothing beside them.")
    ] = False,
    effort: o.Effort = "normal",
    risk: o.Risk = None,
    seed: o.Seed = 1,
    format: o.Format = None,
    output: o.Output = None,
) -> None:
    """Prove limits on the true error probability of ML decoding, for any code.

    With --target, prove limits on the Eb/N0 that each code needs, and say which code is better.

    \b
    Examples:
      precise-bounds bracket golay:24,12 --ebn0 20 --digits 50
      precise-bounds bracket ebch:128,64 --ebn0 0:8 --digits 4
      precise-bounds bracket bch:255,131 --ebn0 12
      precise-bounds bracket pac:128,64 ebch:128,64 --target 1e-5,1e-9 -o table.tex
    """
    if bool(target) == bool(ebn0 or esn0):
        raise pb.InputError(
            "give either SNRs, with --ebn0 or --esn0, or error rates to reach, with --target"
        )
    call: Callable[..., Any]
    where: dict[str, Any]
    if target:
        call, where = pb.ebn0_bracket, {"target": ",".join(target)}
    else:
        call, where = pb.bracket, o.snrs(ebn0, esn0, 1 if digits is None else digits)
    write = context.writer(format, output, values_only=values_only)
    write(
        call(
            list(map(context.code, codes)),
            **where,
            error=error,
            **_work(context, digits, effort, risk, seed),
        )
    )


@with_context()
def solve(
    context: Context,
    codes: o.Codes,
    target: Annotated[str, Option(metavar="P,...", help="Error probabilities to reach.")],
    bound: o.Bounds = None,
    error: o.Error = "word",
    digits: o.Digits = 15,
    cap: o.Cap = False,
    effort: o.Effort = "normal",
    risk: o.Risk = None,
    seed: o.Seed = 1,
    format: o.Format = None,
    output: o.Output = None,
) -> None:
    """Find the Eb/N0 at which a bound meets a target.

    It is rounded up for an upper bound, and down for a lower one. For the Eb/N0 that the code
    itself needs, use bracket --target.

    \b
    Examples:
      precise-bounds solve bch:63,39 --target 1e-15,1e-5000
      precise-bounds solve golay:24,12 --target 1e-9 --bound best,best-lower --digits 5
    """
    checked_digits(digits)
    names, write = o.names(bound), context.writer(format, output)
    found, work = list(map(context.code, codes)), _work(context, digits, effort, risk, seed)
    write(pb.required_ebn0(found, names, target, error=error, cap=cap, **work))


@with_context()
def expand(
    context: Context,
    code: o.OneCode,
    bound: Annotated[
        str, Option(metavar="NAME", help="union, or one of its improvements.")
    ] = DEFAULT_BOUND,
    error: o.Error = "word",
    weights: Annotated[
        int, Option(metavar="N", help="How many of the lowest weights to include.")
    ] = 2,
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


@with_context()
def undetected(
    context: Context,
    codes: o.Codes,
    crossover: Annotated[
        list[str] | None,
        o.option("--crossover", "P,...", "That a bit is flipped; by default from 1e-9 to 1/2."),
    ] = None,
    correct: Annotated[int, o.option("--correct", "T", "How many errors are corrected.")] = 0,
    digits: Annotated[
        int | None, o.option("--digits", "N", "By default 15, and 3 of the worst case.")
    ] = None,
    effort: o.Effort = "normal",
    risk: o.Risk = None,
    seed: o.Seed = 1,
    format: o.Format = None,
    output: Annotated[
        str | None, o.option("--output -o", "FILE", "A table, or a .pdf, .svg or .png figure.")
    ] = None,
) -> None:
    """Prove the probability of an undetected error, on a binary symmetric channel.

    It also gives the minimum distance, and the worst case over all crossovers up to 1/2.

    \b
    Examples:
      precise-bounds undetected crc:12112,CRC-32 --crossover 1e-8,1e-5
      precise-bounds undetected golay:24,12 --crossover 0.01 --correct 3
      precise-bounds undetected crc:32,CRC-16/ARC crc:32,CRC-16/CCITT -o figure.pdf
    """
    points = ",".join(crossover) if crossover else None
    if output and o.is_figure(output) and not format:
        context.writes(output)
        write: Callable[[Any], None] = partial(pb.plot, path=output)
        points = points or ",".join(f"{0.5 / 10 ** (i / 8):.3g}" for i in range(54))
    else:
        write = context.writer(format, output)
    found, work = list(map(context.code, codes)), _work(context, digits, effort, risk, seed)
    write(pb.undetected(found, points, correct=correct, **work))
