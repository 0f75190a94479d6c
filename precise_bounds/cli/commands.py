"""The commands, in the order of the help. Each reads its arguments and makes one public call."""

from typing import Annotated

import typer
from typer import Option

import precise_bounds as pb
from precise_bounds.cli import bounds, cache, certify, check, codes, figures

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
      precise-bounds bracket pac:128,64 ebch:128,64 --target 1e-5
      precise-bounds undetected crc:12112,CRC-32 --crossover 1e-8
      precise-bounds compare results.csv --code pac:128,64
      precise-bounds certify golay:24,12 --ebn0 12 --below 1e-25 -o proof.json
      precise-bounds check results.csv --code golay:24,12 --bound tsb

    The exit status is 0 on success, 1 if a claim, check or certificate fails or a result is
    impossible, and 2 for bad input.
    """


for command in (
    *(bounds.table, bounds.bracket, check.compare, figures.plot, bounds.solve),
    *(codes.spectrum, codes.simulate, bounds.undetected, codes.export, bounds.expand),
    *(certify.certify, certify.verify, check.check, figures.paper, cache.cache),
):
    app.command()(command)
