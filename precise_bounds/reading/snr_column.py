"""What a column of SNRs or noise levels holds, and its values in dB."""

import math
import re
from decimal import Decimal, localcontext
from pathlib import Path
from typing import NamedTuple

from precise_bounds.display import brief
from precise_bounds.doubts import doubt
from precise_bounds.errors import InputError
from precise_bounds.reading.cells import is_finite
from precise_bounds.reading.table import Grid, excerpt, numbers, title_words, titled

MEASURES = {"ebn0": "Eb/N0", "esn0": "Es/N0", "inverse-variance": "1/σ²"}
_SIGMA = r"(noise )?(sigma|σ)"
_VARIANCE = rf"{_SIGMA} ?(2|²|sq|squared?)|(noise )?variance|noise var|n ?0 2"
_MEASURE_TITLES = {
    "ebn0": r".*\beb ?(over )?n ?[0o].*",
    "esn0": r".*\be[sc] ?(over )?n ?[0o].*",
    "inverse-variance": rf"(.* )?(1|inv|inverse|1 over) ({_VARIANCE})( db| lin| linear)?",
}
SNR_TITLES = (*_MEASURE_TITLES.values(), r"(.* )?snr(s| ?db| .*)?", r"(x )?db")
NOISE_TITLES = {  # N0 is this factor times this power of what the column holds
    rf"{_SIGMA}( n| noise)?|noise (std( dev)?|standard deviation)": (2, 2),
    _VARIANCE: (2, 1),
    r"(noise )?n ?0": (1, 1),
}
_UNTITLED = r"(x|var|column|col|unnamed|index)? ?[0-9]*|(x )?db"
_CROSSOVER = r"(?!.*db)((.* )?(crossover|cross over|epsilon|eps|ε|flip)( .*)?|p|p bsc|bsc p)"
UNTITLED = "the SNRs have no title, and were taken as Eb/N0"
_SPARE_DIGITS = 30  # beyond those of the values


class Snrs(NamedTuple):
    """Eb/N0 in dB, or Es/N0 if `per_symbol`. `reading` says what was converted or assumed.

    `slack_db` is how much higher each may be, since its column was rounded for printing.
    """

    decibels: list[str]
    per_symbol: bool
    slack_db: list[float]
    reading: str


def checked_measure(snr: object) -> str | None:
    if snr is not None and not (isinstance(snr, str) and snr in MEASURES):
        raise InputError(f"`snr=` is {' or '.join(MEASURES)}, not '{brief(snr)}'")
    return snr


def snrs_in(grid: Grid, x: int, y: int, snr: str | None, default: str | None) -> Snrs:
    """The SNRs of column x. `snr` says what they are, and `default` does unless their title does.

    Noise levels are converted for symbols of ±1, so that Es/N0 = 1/N0 = 1/(2σ²).
    """
    refuse_crossovers(grid, x)
    title, cells = grid.title(x) or "", numbers(grid, x)
    words = "" if title.endswith((":", ",:)")) or "(:," in title else title_words(title)
    law = next((law for each, law in NOISE_TITLES.items() if re.fullmatch(each, words)), None)
    if words == "no" and not all(map(str.isdigit, cells)):  # Sionna's N0, and no row's number
        law = 1, 1
    if law is not None:
        if snr is not None:
            doubt(f"{grid.name} gives the noise as {excerpt(title)}", "leave out `snr=`")
        measure, (factor, power) = "esn0", (law[0], -law[1])
    else:
        measure, power = _measure(grid, title, words, snr, default), 1
        factor = 2 if measure == "inverse-variance" else 1
    is_ratio = law is not None or bool(
        re.fullmatch(r"(?!.*db)(.* )?(lin|linear|ratio)( .*)?", words)
    )
    slack = _ratio_slack(grid, x, cells, power) if is_ratio else list(map(_decibel_slack, cells))
    reading = UNTITLED if re.fullmatch(_UNTITLED, words) and not (snr or default) else ""
    if is_ratio or factor > 1:
        with localcontext(prec=_SPARE_DIGITS + min(max(len(r.cells[y]) for r in grid.rows), 100)):
            given = (10 * power * Decimal(c).log10() if is_ratio else Decimal(c) for c in cells)
            cells = [f"{db - 10 * Decimal(factor).log10():f}".lower() for db in given]
        symbols = "" if measure == "ebn0" else ", for symbols of ±1"
        reading = f"SNR from {title if is_ratio else '1/σ² in dB'}{symbols}"
    return Snrs(cells, measure != "ebn0", slack, reading)


def refuse_crossovers(grid: Grid, x: int) -> None:
    if x in titled(grid, _CROSSOVER):
        raise InputError(
            f"{grid.name} gives results by a crossover probability, {excerpt(str(grid.title(x)))}, "
            "but the bounds are for the AWGN channel: give results by Eb/N0"
        )


def _measure(grid: Grid, title: str, words: str, snr: str | None, default: str | None) -> str:
    told = next((key for key, each in _MEASURE_TITLES.items() if re.fullmatch(each, words)), None)
    name = title_words(Path(grid.name).stem, whole=True)
    if told and snr not in (None, told):
        fix = "correct the title, or leave out `snr=`"
        doubt(f"the column {excerpt(title)} of {grid.name} was read as {MEASURES[str(snr)]}", fix)
    elif not (told or snr or default) and (
        not re.fullmatch(_UNTITLED, words) or re.fullmatch(_MEASURE_TITLES["esn0"], name)
    ):
        doubt_about_measure(title, grid.name)
    return snr or told or default or "ebn0"


def doubt_about_measure(title: str, name: str) -> None:
    doubt(
        f"the column {excerpt(title) if title else 'of SNRs'} in {name} was read as Eb/N0 in dB, "
        "but may hold Es/N0 or 1/σ²",
        'say which with `snr="ebn0"`, `snr="esn0"` or `snr="inverse-variance"`',
    )


def _decibel_slack(cell: str) -> float:
    """2.2 may be 2.25, but 2.5 is no 2.55."""
    return 0.05 if re.fullmatch(r"-?[0-9]++\.[1-46-9]0*+", cell) else 0.005


def _ratio_slack(grid: Grid, x: int, cells: list[str], power: int) -> list[float]:
    """From half a unit in the last place. A short cell among long ones has only lost zeros."""
    for row, cell in zip(grid.rows, cells, strict=True):
        if not is_finite(cell) or not 1e-30 < float(cell) < 1e30:
            raise InputError(
                f"{grid.place(row.number)}: {excerpt(row.cells[x])} is no noise level or ratio; "
                "give a positive number, or choose another column with `snr_column=`"
            )
    places = [int(Decimal(cell).as_tuple().exponent) for cell in cells]
    if not any("e" in cell for cell in cells):
        places = [min(places)] * len(cells)
    shares = (10.0**place / 2 / float(cell) for place, cell in zip(places, cells, strict=True))
    return [10 * power * math.log10(1 + math.copysign(share, power)) for share in shares]
