"""The outcome of trying to prove a claim."""

from dataclasses import dataclass
from typing import Any

from precise_bounds.codes.caps import Structure
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.display import printable
from precise_bounds.errors import InputError
from precise_bounds.facts import Hint, for_console, in_brief, sentences
from precise_bounds.results.certificate_layout import certificate_document
from precise_bounds.results.report import Table
from precise_bounds.results.result import Result
from precise_bounds.results.subject import float_notes, given_snr, origin_notes, shown, shown_snr


@dataclass(frozen=True, repr=False)
class Certificate:
    """A claim about a code's error probability, and what became of it.

    It is true in a condition exactly when the claim is proven, and only then can it be saved.

    Attributes:
        status: "proven", "unproven" or "disproved".
        below: The claim that the error probability is at most this, or None.
        spectrum: The counts that the proof rests on.
        result: The bound that proves the claim, the best that fails to, or the table's first row.
        evidence: The bound of the other side that disproves the claim, or one that proves it but
            that `verify` does not cover.
        remark: Anything else that the user should know.
        above: The claim that the error probability is at least this, or None.
        table: With neither claim, the table of bounds, each value of which is a claim.

    Examples:
        >>> import precise_bounds as pb
        >>> certificate = pb.certify("hamming:7,4", ebn0_db=9, below="1e-6")
        >>> certificate.status, certificate.result.bound
        ('proven', 'list')
    """

    status: str
    below: str | None
    spectrum: Spectrum
    result: Result
    evidence: Result | None = None
    remark: str = ""
    above: str | None = None
    table: Table[Result] | None = None
    _structure: Structure | None = None  # what the caps rest on
    _systematic: bool = False  # whether the caps' share of wrong message bits rests on that

    def __bool__(self) -> bool:
        return self.status == "proven"

    def __repr__(self) -> str:
        return str(self)

    def __str__(self) -> str:
        if self.table is not None:
            values = f"each of the {len(self.table)} values" if len(self.table) > 1 else "the value"
            heading = f"PROVEN{self.result.code._but_for}: {values} of this table."
            return "\n".join(
                filter(None, [heading, str(self.table), *sentences([Hint(self.remark)])])
            )
        result = self.result
        snr = "Eb/N0" if result.esn0_db is None else "Es/N0"
        radius = "" if result.d_star is None else f" at d* = {result.d_star}"
        side, limit = ("most", self.below) if self.above is None else ("least", self.above)
        assert limit is not None
        lines = [
            f"{self.status.upper()}{(self.evidence or result).code._but_for}: "
            f"the claim that the {result.error} error probability of the "
            f"{result.decoder} decoder for {result.code} at {snr} = "
            f"{shown_snr(result.ebn0_db, result.esn0_db)} dB is at {side} {shown(limit)}.",
            f"The {result.side} bound {result.bound}{radius} gives {result.text}.",
            self._outcome(),
            *sentences(map(in_brief, result._facts)),
            *float_notes("Numbers", [limit, given_snr(result.ebn0_db, result.esn0_db)]),
            *origin_notes([result.code]),
            *sentences([Hint(self.remark)]),
        ]
        return for_console("\n".join(map(printable, filter(None, lines))))

    def _outcome(self) -> str:
        evidence, is_upper = self.evidence, self.above is None
        if evidence is None:
            other, change = ("lower", "Raise") if is_upper else ("upper", "Lower")
            hope = f"No {other} bound refutes the claim: it may be true. {change} it, or the SNR."
            return "" if self else hope
        if self.status == "disproved":
            return (
                f"The claim is false: the {evidence.side} bound {evidence.bound} shows that the "
                f"probability is at {'least' if is_upper else 'most'} {evidence.text}."
            )
        return (
            f"The claim is true, as {evidence.bound} gives {evidence.text}, but certificates "
            "don't cover that bound."
        )

    def _document(self) -> dict[str, Any]:

        if not self:
            raise InputError(f"the claim is {self.status}, so there is no certificate to write")

        rows = self.table or [self.result]
        claims = [(row, self.below or self.above or row.text) for row in rows]
        structure = self._structure or Structure()
        return certificate_document(self.spectrum, structure, self._systematic, claims)
