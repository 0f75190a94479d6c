"""Simulated points, placed on a figure's axis."""

import math
import os
from collections.abc import Collection, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from fractions import Fraction
from typing import Any

import mpmath
import numpy as np

from precise_bounds.arithmetic.exact import Real, exact
from precise_bounds.arithmetic.printing import estimate
from precise_bounds.display import brief, kind_of
from precise_bounds.doubts import doubt, settling
from precise_bounds.errors import InputError, LimitError
from precise_bounds.parallel import Workers, announce
from precise_bounds.reading.error_counts import Counts
from precise_bounds.reading.simulation_file import Points, read_simulation
from precise_bounds.reading.sizes import Size
from precise_bounds.reading.snr_column import UNTITLED, checked_measure
from precise_bounds.results.chart import Samples
from precise_bounds.results.simulation import Simulation
from precise_bounds.simulation.intervals import confidence_interval
from precise_bounds.writing.names import code_name

MAX_OVERLAYS = 1000
_ANNOUNCED_OVERLAYS = 200

_LOWEST_RATE = 1e-9


@dataclass(frozen=True)
class Overlay:
    """Simulated error rates, with how `plot` reads and names them.

    Attributes:
        source: What `simulate` returns, the path of a file of results, a pandas DataFrame, a
            mapping of titles to columns, or a pair of the SNRs and the error rates.
        legend: Its name in the legend; by default the file's.
        column: The error rates' column: a title, a variable's name, or a number from 1. In a
            table of several curves it may end with the rows to keep, as in "FER,decoder=OSD".
        snr_column: The SNRs' column, likewise.
        snr: What the SNRs are, in dB: "ebn0", "esn0" or "inverse-variance", which is 1/σ². A
            column that is titled just SNR needs it. One with no title is in the measure that the
            bounds were asked in.
        esn0: Whether the SNRs are Es/N0, where their title doesn't say.
        accept_reading: Go on despite a doubt about the source, with a `ReadingWarning`.
        rate: The k/n that converts between Eb/N0 and Es/N0; by default that of the codes drawn.

    Examples:
        >>> overlay = Overlay({"Eb/N0": [2, 4], "FER": [0.06, 0.012]}, "OSD")
        >>> read_overlay(overlay, "word").rates
        (0.06, 0.012)
    """

    source: Any
    legend: str | None = None
    _: KW_ONLY
    column: int | str | None = None
    snr_column: int | str | None = None
    esn0: bool | None = None
    rate: Real = None
    snr: str | None = None
    accept_reading: bool = False

    def __post_init__(self) -> None:
        if not (is_overlay(self.source) or isinstance(self.source, list | tuple)):
            raise InputError(
                "an overlay is a simulation, a file's path, a DataFrame, a mapping of columns or a "
                f"pair of SNRs and rates, not {kind_of(self.source)}"
            )
        if not isinstance(self.legend, str | None):
            raise InputError(f"a legend is text, not {brief(self.legend)}")
        checked_measure(self.snr)
        self._rate()

    def _rate(self) -> float | None:
        if self.rate is None:
            return None
        rate = estimate(exact(self.rate, "an overlay's rate").interval(64))
        if not _LOWEST_RATE <= rate <= 1:
            raise InputError(f"a code's rate is k/n, such as 1/2, and not {brief(self.rate)}")
        return rate


def is_overlay(source: Any) -> bool:
    """Whether this can only be an overlay's source. A pair of lists needs `Overlay` around it."""
    kinds = (Simulation, str, os.PathLike, Mapping, np.ndarray)
    return isinstance(source, kinds) or hasattr(source, "reset_index")


def check_overlay_count(count: int, workers: Workers | None = None) -> None:
    """Announce many overlays, and refuse far too many, before any is read."""
    if count > MAX_OVERLAYS:
        raise LimitError(
            f"{count:,} overlays are past the limit of {MAX_OVERLAYS:,} in one figure: draw "
            "several figures, or put the points of one curve into one file"
        )
    if count > _ANNOUNCED_OVERLAYS:
        announce(workers, f"Reading and drawing {count} overlays may take minutes.")


def samples_of(
    points: Points, per_symbol: bool, rates: Collection[Fraction], name: bool
) -> Samples:
    """The points against Es/N0 or Eb/N0, in a figure of codes with these rates."""
    shift = shift_of(points, per_symbol, rates)
    label = f"{code_name(points.code)}, {points.label}" if name and points.code else points.label
    bars = (_logs(side) for side in zip(*points.limits, strict=True))
    return Samples(label, [x + shift for x in points.snr_db], _logs(points.rates), *bars)


def with_rate_checked(points: Points, rates: Collection[Fraction], accept_reading: bool) -> Points:
    """A file that gives its code's size should be about one of the codes that are drawn."""
    own = [size for size in points.sizes if size.kinship in ("same", "name")]
    is_known = points.code_rate or any(Fraction(x.k or 0, x.n or 1) in rates for x in own)
    with settling(accept_reading) as doubts:
        if own and rates and not is_known:
            doubt(
                f"{brief(points.label)} gives the size {own[0]}, which no code drawn has",
                "if that is meant, confirm it with `rate=`",
            )
    return replace(points, sizes=(), doubts=(*points.doubts, *doubts))


def shift_of(points: Points, per_symbol: bool, rates: Collection[Fraction]) -> float:
    """What to add to the SNRs, in dB."""
    if per_symbol == points.per_symbol:
        return 0
    if points.code_rate or len(rates) == 1:
        return 10 * math.log10(points.code_rate or min(rates)) * (1 if per_symbol else -1)
    given, wanted = ("Es/N0", "Eb/N0") if points.per_symbol else ("Eb/N0", "Es/N0")
    drawn = f"the codes drawn have the rates {', '.join(map(str, sorted(rates)))}"
    raise InputError(
        f"the overlay {brief(points.label)} gives {given}, and its code's rate is needed to draw "
        f"it against {wanted}, but {drawn if rates else 'no code is drawn'}: give it with `rate=`"
    )


def read_overlay(overlay: Overlay, error: str, esn0: bool = False, accept: bool = False) -> Points:
    """Its points of that kind of error. `esn0` says what SNRs with no title are."""
    source, legend = overlay.source, overlay.legend
    if isinstance(source, Simulation):
        return _simulated_points(source, legend, error)
    default = None if overlay.esn0 is None else "esn0" if overlay.esn0 else "ebn0"
    choices = {"column": overlay.column, "snr_column": overlay.snr_column}
    with settling(accept or overlay.accept_reading) as doubts:
        found = read_simulation(source, error=error, snr=overlay.snr, default=default, **choices)
    if esn0 and found.reading == UNTITLED:
        found = replace(found, per_symbol=True, reading="")
    if not found.limits and error == "word":  # a word's bit errors are not independent
        counts = map(Counts.completed, found.counts, found.rates)
        found = replace(found, limits=[confidence_interval(*x) if x else (0, 0) for x in counts])
    label = found.label if legend is None else legend
    return replace(found, label=label, doubts=tuple(doubts), code_rate=overlay._rate())


def _simulated_points(simulation: Simulation, legend: str | None, error: str) -> Points:
    rows, by_words = simulation.rows, error == "word"
    limits = [row.interval if by_words else row.bit_interval for row in rows]
    uncounted = Counts(None, None)
    return Points(
        "ML simulation" if legend is None else legend,
        [float(row.ebn0_db) for row in rows],
        False,
        [row.word_error_rate if by_words else row.bit_error_rate for row in rows],
        [pair for pair in limits if pair] if all(limits) else [],
        [
            Counts(row.errors, row.frames)
            if row.method == "plain" and not row.undecided
            else uncounted
            for row in rows
        ],
        sizes=(Size(simulation.n, simulation.k),),
        code_rate=simulation.k / simulation.n,
        code=simulation._code if legend is None else None,
    )


def _logs(values: Iterable[Any]) -> list[float]:
    with mpmath.workprec(53):  # whatever precision the user has set
        return [float(mpmath.log10(value)) for value in values]
