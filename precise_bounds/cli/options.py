"""The arguments that several commands share."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from precise_bounds.arithmetic.precision import checked_digits
from precise_bounds.bounds.registry import BOUND_NAMES
from precise_bounds.errors import InputError
from precise_bounds.jobs.arguments import DEFAULT_BOUND, bounds_of, snr_points
from precise_bounds.reading.code_names import FAMILIES

_CODE_HELP = "A spectrum or matrix file, or one of: " + " ".join(
    f"{name}:{family.arguments}" for name, family in FAMILIES.items()
)
_NAMES = ", ".join(BOUND_NAMES)


def option(name: str, metavar: str | None, text: str) -> Any:
    return Option(*name.split(), metavar=metavar, help=text)


OneCode = Annotated[str, Argument(metavar="CODE", help=_CODE_HELP, show_default=False)]
Codes = Annotated[list[str], Argument(metavar="CODE", help=_CODE_HELP, show_default=False)]
Ebn0 = Annotated[
    list[str] | None,
    option("--ebn0", "DB", "Eb/N0 in dB: values and start:step:stop, as in 0:0.5:8,20."),
]
Esn0 = Annotated[list[str] | None, option("--esn0", "DB", "Es/N0 in dB, in place of --ebn0.")]
Bounds = Annotated[
    list[str] | None,
    option("--bound", "NAME,...", f"By default {DEFAULT_BOUND}. Any of: {_NAMES}."),
]
TableBounds = Annotated[
    list[str] | None,
    option(
        "--bound",
        "NAME,...",
        f"By default {DEFAULT_BOUND}, or best for a code too large to count. Any of: {_NAMES}.",
    ),
]
PlotBounds = Annotated[
    list[str] | None,
    option(
        "--bound",
        "NAME,...",
        f"By default {DEFAULT_BOUND}, or none for a code too large to count. Either none, for the "
        f"bracket and the overlays alone, or any of: {_NAMES}.",
    ),
]
Error = Annotated[str, option("--error", "word|bit", "Whether to count word errors or bit errors.")]
Digits = Annotated[int, option("--digits", "N", "Proven significant digits, up to 10,000.")]
DStar = Annotated[int | None, option("--d-star", "N", "Fix the list radius; by default the best.")]
Cap = Annotated[
    bool, option("--cap", None, "Use proven upper bounds for the weight counts that aren't known.")
]
Effort = Annotated[
    str,
    option("--effort", "quick|normal|thorough", "How much time to spend on counting and bounding."),
]
Risk = Annotated[
    str | None,
    option(
        "--risk", "R", "Also use counts and caps from sampling, wrong with at most this chance."
    ),
]
Seed = Annotated[int, option("--seed", "N", "One seed gives one result.")]
MEASURE = "ebn0|esn0|inverse-variance"
Measure = Annotated[
    str | None, option("--snr", MEASURE, "What the file's SNRs are, in dB; the last is 1/sigma^2.")
]
Format = Annotated[str | None, option("--format", "FORMAT", "text, csv, json, latex or markdown.")]
Output = Annotated[
    str | None,
    option("--output -o", "FILE", "Write here; the extension picks the format."),
]


def names(bounds: list[str] | None) -> Any:
    """The bounds that were named, or else the default one."""
    if is_none(bounds):
        raise InputError("--bound none is for plot, which then draws no curve: name a bound here")
    return bounds_of(",".join(bounds or [DEFAULT_BOUND]))


def is_figure(output: str | None) -> bool:
    return Path(output or "").suffix.lower() in (".pdf", ".svg", ".png")


def is_none(bounds: list[str] | None) -> bool:
    return {name.strip().lower() for name in bounds or ()} == {"none"}


def snrs(ebn0: list[str] | None, esn0: list[str] | None, digits: int = 1) -> dict[str, Any]:
    """The SNRs as keyword arguments. A mistake is refused now, and not after a long count."""
    snrs = {
        "ebn0_db": ",".join(ebn0) if ebn0 else None,
        "esn0_db": ",".join(esn0) if esn0 else None,
    }
    snr_points(**snrs)
    checked_digits(digits)
    return snrs
