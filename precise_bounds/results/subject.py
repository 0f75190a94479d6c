"""What a result is about: the code and the SNR, and the words that say so."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from operator import attrgetter
from typing import Any

from precise_bounds.arithmetic.exact import exact
from precise_bounds.arithmetic.printing import safe_float
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.facts import Origin, Risk
from precise_bounds.results.sheet import Column

Decibels = Decimal | Fraction

_LONGEST_FLOAT = 24  # characters

EBN0_COLUMN = Column("Eb/N0 (dB)", "number")
ESN0_COLUMN = Column("Es/N0 (dB)", "number")


@dataclass(frozen=True)
class CodeSummary:
    """Which code a result is for, and where its spectrum came from.

    Attributes:
        name: The code's name, as it was given.
        n: The length.
        k: The dimension.
        ensemble: Whether the result is the average over an ensemble of codes.
        known_up_to: The largest weight whose count is known, or None if all are.
        origin: How the counts were found.
        reading: Any choice that was made in understanding the input, and any assumption that the
            result rests on, such as the encoder or an ensemble's rate.

    Examples:
        >>> import precise_bounds as pb
        >>> print(pb.evaluate("hamming:7,4", "union", 3).code)
        hamming:7,4 (n = 7, k = 4)
    """

    name: str
    n: int
    k: int
    ensemble: bool
    known_up_to: int | None
    origin: str
    reading: str = ""

    @property
    def risk(self) -> float | None:
        """At most the chance that a count or a cap is wrong, if any came from sampling."""
        risk = Risk.of(self.reading)
        return float(Fraction(risk.chance)) if risk else None

    @property
    def _but_for(self) -> str:
        """The words that follow "proven", or a label, if there is a risk."""
        return f" but for a risk of {risk.chance}" if (risk := Risk.of(self.reading)) else ""

    @property
    def _origin(self) -> Origin | None:
        """Documents and pickles keep the origin as text, so its kind is read from that."""
        return next((kind for kind in Origin if self.origin.startswith(kind)), None)

    @property
    def _counted(self) -> bool:
        """False where a result needs only n and k."""
        return self._origin != Origin.NOT_COUNTED

    @property
    def _extent(self) -> str:
        is_partial = self._counted and self.known_up_to is not None
        return f"weights up to {self.known_up_to}" if is_partial else ""

    def __str__(self) -> str:
        known = self._extent and f", {self._extent}"
        average = "the average over the ensemble " if self.ensemble else ""
        reading = self.reading and f"; {self.reading}"
        return f"{average}{self.name} (n = {self.n}, k = {self.k}{known}{reading})"


def summary_of(spectrum: Spectrum) -> CodeSummary:
    return CodeSummary(
        spectrum.name,
        spectrum.n,
        spectrum.k,
        spectrum.ensemble,
        spectrum.known_up_to,
        spectrum.origin,
        spectrum.reading,
    )


def distinct_codes(codes: Iterable[CodeSummary]) -> list[CodeSummary]:
    """The codes in order. One that needed no count is not another than the same code counted."""
    listed = dict.fromkeys(codes)
    counted = {(code.name, code.n, code.k) for code in listed if code._counted}
    return [c for c in listed if c._counted or (c.name, c.n, c.k) not in counted]


def origin_notes(
    codes: Iterable[CodeSummary], name: Callable[[CodeSummary], str] = attrgetter("name")
) -> list[str]:
    """Credit for spectra that were looked up and not computed."""
    published = (code for code in codes if code._origin == Origin.PUBLISHED)
    return list(dict.fromkeys(f"The spectrum of {name(c)} is {c.origin}." for c in published))


def given_snr(ebn0_db: Decibels, esn0_db: Decibels | None) -> str:
    """The SNR in the measure that the user chose."""
    return str(exact(ebn0_db if esn0_db is None else esn0_db))


def shown_snr(ebn0_db: Decibels, esn0_db: Decibels | None) -> str:
    return shown(given_snr(ebn0_db, esn0_db))


def shown(text: str) -> str:
    """A user's exact number for the eye: a float as it was typed, without its fifty exact digits.

    >>> shown(str(exact(1e-5))), shown("1.0000000000000000000000001e-5")
    ('1e-5', '1.0000000000000000000000001e-5')
    """
    if len(text) <= _LONGEST_FLOAT or "/" in text:
        return text
    nearest = float(text)
    return str(exact(repr(nearest))) if exact(nearest) == exact(text) else text


def float_notes(what: str, texts: Iterable[str]) -> list[str]:
    """The note that is due if `shown` has shortened any of these numbers."""
    if all(shown(text) == text for text in texts):
        return []
    return [f"{what} given as floats are taken at their exact binary values."]


def shown_snrs(rows: Sequence[Any]) -> tuple[Column, Callable[[Any], str], list[str]]:
    """The SNR's column, a row's cell in it, and its notes. It is Es/N0 if all were given so."""
    notes = float_notes("SNRs", (given_snr(row.ebn0_db, row.esn0_db) for row in rows))
    if all(row.esn0_db is not None for row in rows):
        return ESN0_COLUMN, lambda row: shown_snr(row.ebn0_db, row.esn0_db), notes
    return EBN0_COLUMN, lambda row: shown_snr(row.ebn0_db, None), notes


def decimal_text(value: Decimal | None) -> str | None:
    return None if value is None else f"{value:f}"


def outward_float(value: Decimal | None, upward: bool) -> float:
    """A proven limit as a float on its safe side, or nan if there is none."""
    return float("nan") if value is None else safe_float(exact(value).interval(64), upward)
