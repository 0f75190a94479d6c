"""The commands that make and re-check certificates."""

from typing import Annotated

import typer
from typer import Argument

import precise_bounds as pb
from precise_bounds.cli import options as o
from precise_bounds.cli.context import FAILED, Context, with_context
from precise_bounds.display import printable


@with_context()
def certify(
    context: Context,
    code: o.OneCode,
    below: Annotated[str | None, o.option("--below", "P", "Claim that it is at most P.")] = None,
    above: Annotated[str | None, o.option("--above", "P", "Claim that it is at least P.")] = None,
    ebn0: o.Ebn0 = None,
    esn0: o.Esn0 = None,
    error: o.Error = "word",
    bound: Annotated[
        list[str] | None,
        o.option("--bound", "NAME,...", "For a table; by default the tightest that is covered."),
    ] = None,
    digits: Annotated[int | None, o.option("--digits", "N", "For a table; by default 15.")] = None,
    effort: o.Effort = "normal",
    risk: o.Risk = None,
    seed: o.Seed = 1,
    output: Annotated[
        str | None, o.option("--output -o", "FILE", "Write the certificate here.")
    ] = None,
) -> None:
    """Prove a limit on the error probability, or with no claim a whole table.

    \b
    Examples:
      precise-bounds certify golay:24,12 --ebn0 12 --below 1e-25 -o proof.json
      precise-bounds certify golay:24,12 --ebn0 3 --above 0.005 -o proof.json
      precise-bounds certify golay:24,12 --ebn0 0:4:12 --digits 4 -o supplement.json
    """
    snrs = o.snrs(ebn0, esn0)
    is_table = below is None and above is None
    if is_table and output and output.lower().endswith((".tex", ".csv", ".md")):
        raise pb.InputError(
            "a certificate is JSON: end its name in .json. To typeset the values, use table"
        )
    write = context.writer("json", output)
    certificate = pb.certify(
        context.code(code),
        **snrs,
        below=below,
        above=above,
        error=error,
        bounds=",".join(bound) if bound else None,
        digits=digits,
        effort=effort,
        risk=risk,
        seed=seed,
        allow_long=context.source.allow_long,
        workers=context.workers,
    )
    if certificate and output is not None:
        write(certificate)
    unwritten = f"{printable(output)} was not written.\n" if output and not certificate else ""
    context.say(f"{certificate}\n{unwritten}")
    if not certificate:
        raise typer.Exit(FAILED)


@with_context(only=())
def verify(
    context: Context,
    file: Annotated[str, Argument(metavar="FILE", help="What certify wrote.", show_default=False)],
    insist: Annotated[bool, o.option("--allow-long", None, "Allow over ten minutes.")] = False,
) -> None:
    """Re-derive a certificate's claims with independent code.

    \b
    Example:
      precise-bounds verify proof.json
    """
    verdict = pb.verify(file, allow_long=insist, workers=context.workers)
    context.say(f"{verdict}\n")
    if not verdict:
        raise typer.Exit(FAILED)
