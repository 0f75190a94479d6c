"""The commands that make and re-check certificates."""

from typing import Annotated

import typer
from typer import Argument, Option

import precise_bounds as pb
from precise_bounds.cli import options as o
from precise_bounds.cli.context import FAILED, Context, with_context
from precise_bounds.display import printable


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
    snrs = o.snrs(ebn0, esn0)
    write = context.writer("json", output)
    certificate = pb.certify(context.spectrum(code, error), below=below, **snrs, error=error)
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
