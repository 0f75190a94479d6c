"""Simulated points, placed on a figure's axis."""

import math
import os
from collections.abc import Collection, Iterable
from dataclasses import KW_ONLY, dataclass
from fractions import Fraction

from precise_bounds.arithmetic.exact import Real, exact
from precise_bounds.arithmetic.printing import estimate
from precise_bounds.display import FilePath, brief, kind_of
from precise_bounds.errors import InputError
from precise_bounds.jobs.simulate.simulation import confidence_interval
from precise_bounds.reading.simulation_file import read_simulation
from precise_bounds.results.chart import Samples
from precise_bounds.results.simulation import Simulation
from precise_bounds.writing.names import code_name

_LOWEST_RATE = 1e-9


@dataclass(frozen=True)
class Overlay:
    """A simulation, or the path of a file that holds one, with how `plot` reads and names it.

    `column` and `snr_column` are titles, variables' names, or numbers from 1. `esn0` says whether
    a file's SNRs are Es/N0, where their title doesn't; by default they are in the measure that the
    bounds were asked in. `rate` is the k/n that converts them, by default that of the codes drawn.
    """

    source: Simulation | FilePath
    legend: str | None = None
    _: KW_ONLY
    column: int | str | None = None
    snr_column: int | str | None = None
    esn0: bool | None = None
    rate: Real = None

    def __post_init__(self) -> None:
        if not isinstance(self.source, Simulation | str | os.PathLike):
            kind = kind_of(self.source)
            raise InputError(f"an overlay is a simulation or a file's path, not {kind}")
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


@dataclass(frozen=True)
class Points:
    """An overlay once it is read. `code` is the simulated one's name, if that is known."""

    label: str
    snr_db: Collection[float]
    per_symbol: bool
    rate: float | None
    error_rates: Collection[float]
    limits: Collection[tuple[float, float]]
    code: str = ""

    def samples(self, per_symbol: bool, rates: Collection[Fraction], name_code: bool) -> Samples:
        """The points against Es/N0 or Eb/N0, in a figure of codes with these rates."""
        shift = self.shift(per_symbol, rates)
        label = ", ".join(filter(None, (self.code * name_code, self.label)))
        bars = (_logs(side) for side in zip(*self.limits, strict=True))
        return Samples(label, [x + shift for x in self.snr_db], _logs(self.error_rates), *bars)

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
        return Points(
            "ML simulation" if legend is None else legend,
            [float(row.ebn0_db) for row in source.rows],
            False,
            source.k / source.n,
            [r.word_error_rate if error == "word" else r.bit_error_rate for r in source.rows],
            [row.interval for row in source.rows if error == "word"],
            code_name(source._code) * (legend is None),
        )
    found = read_simulation(
        source,
        error=error,
        esn0=esn0 if overlay.esn0 is None else overlay.esn0,
        column=overlay.column,
        snr_column=overlay.snr_column,
    )
    limits = list(map(confidence_interval, found.errors or (), found.frames or ()))
    label = found.label if legend is None else legend
    return Points(label, found.snr_db, found.per_symbol, overlay._rate(), found.rates, limits)


def _logs(values: Iterable[float]) -> list[float]:
    return [-math.inf if value == 0 else math.log10(value) for value in values]
