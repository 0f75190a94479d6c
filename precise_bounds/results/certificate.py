"""The outcome of trying to prove a claim."""

from dataclasses import dataclass
from typing import Any

from precise_bounds.codes.spectrum import Spectrum, check_printed_size
from precise_bounds.display import printable
from precise_bounds.errors import InputError
from precise_bounds.results.result import Result
from precise_bounds.results.subject import given_snr, origin_notes


@dataclass(frozen=True, repr=False)
class Certificate:
    """The claim that the error probability is at most `below`, and what became of it.

    `status` is "proven", "unproven" or "disproved"; only a proven one is true, and can be saved.
    `result` is the upper bound that proves it, or the best that fails to. `evidence` is the lower
    bound that disproves it, or an upper bound that proves it but that `verify` does not cover.
    `remark` is anything else that the user should know.
    """

    status: str
    below: str
    spectrum: Spectrum
    result: Result
    evidence: Result | None = None
    remark: str = ""

    def __bool__(self) -> bool:
        return self.status == "proven"

    def __repr__(self) -> str:
        return str(self)

    def __str__(self) -> str:
        result, evidence = self.result, self.evidence
        snr = "Eb/N0" if result.esn0_db is None else "Es/N0"
        radius = "" if result.d_star is None else f" at d* = {result.d_star}"
        lines = [
            f"{self.status.upper()}: the claim that the {result.error} error probability of the "
            f"{result.decoder} decoder for {result.code} at {snr} = "
            f"{given_snr(result.ebn0_db, result.esn0_db)} dB is at most {self.below}.",
            f"The upper bound {result.bound}{radius} gives {result.text}.",
        ]
        if evidence is not None and evidence.side == "lower":
            lines.append(
                f"The claim is false: the lower bound {evidence.bound} shows that the probability "
                f"is at least {evidence.text}."
            )
        elif evidence is not None:
            lines.append(
                f"The claim is true, as {evidence.bound} gives {evidence.text}, but certificates "
                "cover only the bounds built from Q and binomial sums."
            )
        elif not self:
            lines.append("No lower bound refutes the claim: it may be true. Raise it, or the SNR.")
        return "\n".join(
            map(printable, filter(None, [*lines, *origin_notes([result.code]), self.remark]))
        )

    def _document(self) -> dict[str, Any]:
        if not self:
            raise InputError(f"the claim is {self.status}, so there is no certificate to write")
        spectrum, result = self.spectrum, self.result
        check_printed_size(spectrum)
        snr = "ebn0_db" if result.esn0_db is None else "esn0_db"
        counts: dict[str, Any] = {"counts": {str(d): str(a) for d, a in spectrum.counts.items()}}
        if result.error == "bit" and spectrum.iowe is not None:
            counts["iowe"] = [[i, d, str(a)] for (i, d), a in spectrum.iowe.items()]
        labels = ("name", "origin", "n", "k", "ensemble", "known_up_to")
        counts = ({"reading": spectrum.reading} if spectrum.reading else {}) | counts
        return {
            "schema": "precise-bounds/certificate/1",
            "claim": {
                "error": result.error,
                snr: given_snr(result.ebn0_db, result.esn0_db),
                "below": self.below,
            },
            "proof": {
                "bound": result.bound,
                "d_star": result.d_star,
                "digits": result.enclosure.digits,
                "value": result.text,
            },
            "spectrum": {label: getattr(spectrum, label) for label in labels} | counts,
        }
