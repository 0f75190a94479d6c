"""Simulated points, placed on a figure's axis."""

import math
import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from fractions import Fraction
from typing import Any

import mpmath
import numpy as np

from precise_bounds.arithmetic.exact import Real, exact
from precise_bounds.arithmetic.printing import estimate
from precise_bounds.display import brief, kind_of
from precise_bounds.errors import InputError, LimitError, warn
from precise_bounds.jobs.simulate.simulation import confidence_interval
from precise_bounds.parallel import Workers, announce
from precise_bounds.reading.results_file import warn_of_other_code
from precise_bounds.reading.simulation_file import read_simulation
from precise_bounds.reading.sizes import Size
from precise_bounds.results.chart import Samples
from precise_bounds.results.simulation import Simulation
from precise_bounds.results.subject import CodeSummary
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
        esn0: Whether the SNRs are Es/N0, where their title doesn't say. By default they are in
            the measure that the bounds were asked in.
        rate: The k/n that converts between Eb/N0 and Es/N0; by default that of the codes drawn.

    Examples:
        >>> overlay = Overlay({"Eb/N0": [2, 4], "FER": [0.06, 0.012]}, "OSD")
        >>> read_overlay(overlay, "word", esn0=False).error_rates
        (0.06, 0.012)
    """

    source: Any
    legend: str | None = None
    _: KW_ONLY
    column: int | str | None = None
    snr_column: int | str | None = None
    esn0: bool | None = None
    rate: Real = None

    def __post_init__(self) -> None:
        if not (is_overlay(self.source) or isinstance(self.source, list | tuple)):
            raise InputError(
                "an overlay is a simulation, a file's path, a DataFrame, a mapping of columns or a "
                f"pair of SNRs and rates, not {kind_of(self.source)}"
            )
        if not isinstance(self.legend, str | None):
            raise InputError(f"a legend is text, not {brief(self.legend)}")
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


@dataclass(frozen=True)
class Points:
    """An overlay once it is read.

    A rate or a limit is a float, or an mpmath number below 1e-300; a blank rate is nan. `limits`
    has each rate's confidence interval, or is empty. `counts` has each point's word errors and
    frames, likewise. `code` is the simulated code's name and `summary` that code, if it is our own
    simulation; `sizes` are those that a file gives for it, and `reading` says what was converted.
    """

    label: str
    snr_db: Collection[float]
    per_symbol: bool
    rate: float | None
    error_rates: Collection[Any]
    limits: Collection[tuple[Any, Any]]
    code: str = ""
    counts: Sequence[tuple[int, int] | None] = ()
    sizes: tuple[Size, ...] = ()
    reading: str = ""
    summary: CodeSummary | None = None

    def samples(self, per_symbol: bool, rates: Collection[Fraction], name_code: bool) -> Samples:
        """The points against Es/N0 or Eb/N0, in a figure of codes with these rates."""
        shift = self.shift(per_symbol, rates)
        own = [size for size in self.sizes if size.kinship in ("same", "name")]
        is_known = self.rate or any(Fraction(x.k or 0, x.n or 1) in rates for x in own)
        if own and rates and not is_known and self.summary is None:
            warn(
                f"the overlay {brief(self.label)} gives the size {own[0]}, which no code drawn "
                "has: if that is meant, confirm it with `rate=`"
            )
        label = ", ".join(filter(None, (self.code if name_code else "", self.label)))
        bars = (_logs(side) for side in zip(*self.limits, strict=True))
        return Samples(label, [x + shift for x in self.snr_db], _logs(self.error_rates), *bars)

    def warn_if_not_of(self, n: int, k: int) -> None:
        """Warn if the source gives another size than that of the code that it is compared with."""
        warn_of_other_code(self.sizes, self.label, n, k)

    def shift(self, per_symbol: bool, rates: Collection[Fraction]) -> float:
        """What to add to the SNRs, in dB."""
        if per_symbol == self.per_symbol:
            return 0
        return 10 * math.log10(self.rate or self._only(rates)) * (1 if per_symbol else -1)

    def _only(self, rates: Collection[Fraction]) -> Fraction:
        if len(rates) == 1:
            return next(iter(rates))
        given, wanted = ("Es/N0", "Eb/N0") if self.per_symbol else ("Eb/N0", "Es/N0")
        drawn = f"the codes drawn have the rates {', '.join(map(str, sorted(rates)))}"
        raise InputError(
            f"the overlay {brief(self.label)} gives {given}, and its code's rate is needed to draw "
            f"it against {wanted}, but {drawn if rates else 'no code is drawn'}: give it with "
            "`rate=`"
        )


def read_overlay(overlay: Overlay, error: str, esn0: bool) -> Points:
    """Its points of that kind of error. `esn0` is the default for the overlay's own."""
    source, legend = overlay.source, overlay.legend
    if isinstance(source, Simulation):
        return _simulated_points(source, legend, error)
    found = read_simulation(
        source,
        error=error,
        esn0=esn0 if overlay.esn0 is None else overlay.esn0,
        column=overlay.column,
        snr_column=overlay.snr_column,
    )
    counts = list(zip(found.errors or (), found.frames or (), strict=True))
    limits: Collection[tuple[Any, Any]] = found.limits or ()
    if not limits and error == "word":  # a word's bit errors are not independent of each other
        limits = [confidence_interval(*pair) for pair in counts]
    return Points(
        found.label if legend is None else legend,
        found.snr_db,
        found.per_symbol,
        overlay._rate(),
        found.rates,
        limits,
        counts=counts,
        sizes=found.sizes,
        reading=found.reading,
    )


def _simulated_points(simulation: Simulation, legend: str | None, error: str) -> Points:
    rows, by_words = simulation.rows, error == "word"
    limits = [row.interval if by_words else row.bit_interval for row in rows]
    return Points(
        "ML simulation" if legend is None else legend,
        [float(row.ebn0_db) for row in rows],
        False,
        simulation.k / simulation.n,
        [row.word_error_rate if by_words else row.bit_error_rate for row in rows],
        [pair for pair in limits if pair] if all(limits) else [],
        code_name(simulation._code) if legend is None else "",
        [(x.errors, x.frames) if x.method == "plain" and not x.undecided else None for x in rows],
        (Size(simulation.n, simulation.k),),
        summary=simulation._code,
    )


def _logs(values: Iterable[Any]) -> list[float]:
    with mpmath.workprec(53):  # whatever precision the user has set
        return [float(mpmath.log10(value)) for value in values]
