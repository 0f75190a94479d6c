"""What a result is about: the code and the SNR, and the words that say so."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass
from decimal import Decimal
from fractions import Fraction
from operator import attrgetter
from typing import Any

from precise_bounds.arithmetic.exact import exact
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.results.sheet import Column

Decibels = Decimal | Fraction

_LONGEST_FLOAT = 24  # characters

EBN0_COLUMN = Column("Eb/N0 (dB)", "number")
ESN0_COLUMN = Column("Es/N0 (dB)", "number")


@dataclass(frozen=True)
class CodeSummary:
    """Which code a result is for, and where its spectrum came from."""

    name: str
    n: int
    k: int
    ensemble: bool
    known_up_to: int | None
    origin: str
    reading: str = ""

    @property
    def _counted(self) -> bool:
        """False where a result needs only n and k."""
        return self.origin != "not counted"

    @property
    def _extent(self) -> str:
        cut = self._counted and self.known_up_to is not None
        return f"weights up to {self.known_up_to}" * cut

    def __str__(self) -> str:
        known = self._extent and f", {self._extent}"
        average = "the average over the ensemble " * self.ensemble
        reading = f"; {self.reading}" if self.reading else ""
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


def code_labels(codes: Iterable[CodeSummary]) -> dict[CodeSummary, str]:
    """For each code, the least text that tells it from the others: none, if there is no other."""
    listed = dict.fromkeys(codes)
    named, several = len({code.name for code in listed}) > 1, len(distinct_codes(listed)) > 1
    return {c: ", ".join(filter(None, (c.name * named, c._extent * several))) for c in listed}


def caption(what: str, codes: Sequence[CodeSummary], per_symbol: bool, rounding: str) -> str:
    """A caption that can stand alone: the codes, the SNR convention and the rounding."""
    energy = "Es is the energy per code bit" if per_symbol else "Eb is the energy per message bit"
    return (
        f"{what} for {'; '.join(map(str, distinct_codes(codes)))}, on the BPSK-AWGN channel. "
        f"{energy}, and the noise variance is N0/2. {rounding}"
    )


def origin_notes(
    codes: Iterable[CodeSummary], name: Callable[[CodeSummary], str] = attrgetter("name")
) -> list[str]:
    """Credit for spectra that were looked up and not computed."""
    published = (code for code in codes if code.origin.startswith("published"))
    return list(dict.fromkeys(f"The spectrum of {name(c)} is {c.origin}." for c in published))


def document(kind: str, codes: Iterable[CodeSummary], rows: list[Any]) -> dict[str, Any]:
    """The frame of a JSON document. With several codes, "code" is null."""
    distinct = [asdict(code) for code in distinct_codes(codes)]
    return {
        "schema": f"precise-bounds/{kind}/1",
        "code": distinct[0] if len(distinct) == 1 else None,
        "codes": distinct,
        "rows": rows,
    }


def snr_fields(ebn0_db: Decibels, esn0_db: Decibels | None) -> dict[str, str]:
    """The SNR as JSON and CSV carry it."""
    fields = {"ebn0_db": ebn0_db, "esn0_db": esn0_db}
    return {name: str(exact(value)) for name, value in fields.items() if value is not None}


def given_snr(ebn0_db: Decibels, esn0_db: Decibels | None) -> str:
    """The SNR in the measure that the user chose."""
    return str(exact(ebn0_db if esn0_db is None else esn0_db))


def shown_snr(ebn0_db: Decibels, esn0_db: Decibels | None) -> str:
    """`given_snr`, but a float as Python prints it, without its fifty exact digits."""
    text, number = given_snr(ebn0_db, esn0_db), ebn0_db if esn0_db is None else esn0_db
    is_float = Fraction(float(number)) == Fraction(number)
    return str(float(number)) if is_float and len(text) > _LONGEST_FLOAT else text


def snr_notes(snrs: Iterable[tuple[Decibels, Decibels | None]]) -> list[str]:
    shortened = any(shown_snr(*snr) != given_snr(*snr) for snr in snrs)
    return ["SNRs given as floats are taken at their exact binary values."] * shortened
