"""The outcome of trying to prove a claim, and the document that `verify` reads."""

from dataclasses import dataclass
from typing import Any

from precise_bounds.codes.caps import Structure
from precise_bounds.codes.spectrum import Spectrum, check_printed_size
from precise_bounds.display import printable
from precise_bounds.errors import InputError
from precise_bounds.results.result import Result
from precise_bounds.results.subject import given_snr, origin_notes
from precise_bounds.results.table import Table

_SPARE_DIGITS = 12  # for the verifier, as a printed value may lie very near the bound itself


@dataclass(frozen=True, repr=False)
class Certificate:
    """The claim that the error probability is at most `below`, and what became of it.

    A lower claim has `above` in its place. With neither, each value of `table` is a claim.
    `status` is "proven", "unproven" or "disproved"; only a proven one is true, and can be saved.
    `result` is the bound that proves it, the best that fails to, or the table's first row.
    `evidence` is the bound of the other side that disproves it, or one that proves it but that
    `verify` does not cover. `remark` is anything else that the user should know.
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

    def __bool__(self) -> bool:
        return self.status == "proven"

    def __repr__(self) -> str:
        return str(self)

    def __str__(self) -> str:
        if self.table is not None:
            values = f"each of the {len(self.table)} values" if len(self.table) > 1 else "the value"
            heading = f"PROVEN: {values} of this table."
            return "\n".join(filter(None, [heading, str(self.table), printable(self.remark)]))
        result = self.result
        snr = "Eb/N0" if result.esn0_db is None else "Es/N0"
        radius = "" if result.d_star is None else f" at d* = {result.d_star}"
        limit = f"most {self.below}" if self.above is None else f"least {self.above}"
        lines = [
            f"{self.status.upper()}: the claim that the {result.error} error probability of the "
            f"{result.decoder} decoder for {result.code} at {snr} = "
            f"{given_snr(result.ebn0_db, result.esn0_db)} dB is at {limit}.",
            f"The {result.side} bound {result.bound}{radius} gives {result.text}.",
            self._outcome(),
            *result.notes,
            *origin_notes([result.code]),
            self.remark,
        ]
        return "\n".join(map(printable, filter(None, lines)))

    def _outcome(self) -> str:
        evidence, is_upper = self.evidence, self.above is None
        if evidence is None:
            other, mend = ("lower", "Raise") if is_upper else ("upper", "Lower")
            hope = f"No {other} bound refutes the claim: it may be true. {mend} it, or the SNR."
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
        """In version 1 if that can say it, so that the first verifier still reads it."""
        if not self:
            raise InputError(f"the claim is {self.status}, so there is no certificate to write")
        result = self.result
        if self.below is not None and not result.capped and result.bound != "soft-list":
            return {
                "schema": "precise-bounds/certificate/1",
                "claim": {"error": result.error, **_snr(result), "below": self.below},
                "proof": {
                    "bound": result.bound,
                    "d_star": result.d_star,
                    "digits": result.enclosure.digits,
                    "value": result.text,
                },
                "spectrum": self._spectrum_document(),
            }
        structure, rows = self._structure or Structure(), self.table or [result]
        return {
            "schema": "precise-bounds/certificate/2",
            "error": result.error,
            "spectrum": self._spectrum_document(),
            "structure": {
                "distance": 1 if self.spectrum.minimum_weight else structure.distance,
                "divisor": structure.divisor,
                "all_ones": structure.complemented,
                "supercode": {str(w): str(a) for w, a in sorted(structure.supercode.items())},
            },
            "claims": [self._claim(row, self.below or self.above or row.text) for row in rows],
        }

    def _spectrum_document(self) -> dict[str, Any]:
        spectrum = self.spectrum
        check_printed_size(spectrum)
        labels = ["name", "origin", "n", "k", "ensemble", "known_up_to"]
        labels += ["reading"] * bool(spectrum.reading)
        document = {label: getattr(spectrum, label) for label in labels}
        document["counts"] = {str(d): str(a) for d, a in spectrum.counts.items()}
        if self.result.error == "bit" and spectrum.iowe is not None:
            document["iowe"] = [[i, d, str(a)] for (i, d), a in spectrum.iowe.items()]
        return document

    def _claim(self, row: Result, limit: str) -> dict[str, Any]:
        claim = {**_snr(row), "below" if row.side == "upper" else "above": limit}
        digits, choices = row.enclosure.digits + _SPARE_DIGITS, row.choices
        bound = row.winner or row.bound
        if bound in ("soft-list", "meta-converse"):
            places = digits - int(row.text.partition("e")[2] or 0)
            return claim | {"bound": bound, "places": places} | choices
        if bound == "de-caen":  # the case m = 1, with overlaps that are no better than these
            lightest = {str(self.spectrum.minimum_weight): "1"}
            bound = "second-moment"
            choices = {"mu1": None, "v1": "1", "a": lightest, "overlaps": "worst-case"}
        return claim | {"bound": bound, "digits": digits} | (choices or {"d_star": row.d_star})


def _snr(result: Result) -> dict[str, str]:
    scale = "ebn0_db" if result.esn0_db is None else "esn0_db"
    return {scale: given_snr(result.ebn0_db, result.esn0_db)}
