"""Simulated error rates. Unlike the bounds, these are estimates and not proven."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from precise_bounds.arithmetic.exact import exact
from precise_bounds.doubts import ACCEPTED
from precise_bounds.results.estimates import Number, printed
from precise_bounds.results.sheet import Column, Kind, Report, Sheet
from precise_bounds.results.subject import EBN0_COLUMN, CodeSummary, shown_snr

_COLUMNS: dict[str, tuple[str, Kind]] = {
    "ebn0_db": (EBN0_COLUMN.title, "number"),
    "frames": ("frames", "number"),
    "errors": ("errors", "number"),
    "word_error_rate": ("word error rate", "scientific"),
    "interval_lower": ("lower limit", "scientific"),
    "interval_upper": ("upper limit", "scientific"),
    "bit_errors": ("bit errors", "number"),
    "bit_error_rate": ("bit error rate", "scientific"),
    "confidence": ("", "number"),
    "seed": ("", "number"),
    "status": ("", "text"),
    "code": ("", "text"),
    "bit_interval_lower": ("lower limit", "scientific"),
    "bit_interval_upper": ("upper limit", "scientific"),
    "undecided": ("undecided", "number"),
    "method": ("method", "text"),
    "encoder": ("", "text"),
    "bracket_effort": ("", "text"),
    "remark": ("", "text"),
}
"""The CSV's columns, and the titles of those that a table for people has."""


@dataclass(frozen=True)
class SimulatedPoint:
    """The estimated ML error rates at one Eb/N0.

    A rate or a limit is a float, or an `mpmath.mpf` if it is below 1e-300.

    Attributes:
        ebn0_db: Eb/N0 in dB.
        frames: The number of frames counted.
        errors: The frames in which the decoder returned a word that beats the sent one. In
            importance sampling, that is the word that was made to win.
        bit_errors: The wrong message bits in those frames.
        word_error_rate: The estimate. In importance sampling it is not `errors / frames`. It is
            nan where the frames support no estimate, but only the interval.
        bit_error_rate: The estimate for the message bits.
        interval: Confidence limits on the word error probability.
        method: "plain" or "importance".
        undecided: The frames in which the search could not tell whether ML decoding errs.
        bit_interval: Confidence limits on the bit error probability, or None in a point that
            version 1.1.0 stored.
        remark: Why the interval is wide, and how the point stands to the proven bracket, if there
            is anything to say.
        bracket_effort: The effort of the proven bracket against which the point was checked.

    Examples:
        >>> import precise_bounds as pb
        >>> (point,) = pb.simulate("hamming:7,4", ebn0_db=1, errors=20).rows
        >>> point.errors, point.frames, point.method, point.undecided
        (20, 136, 'plain', 0)
    """

    ebn0_db: Decimal | Fraction
    frames: int
    errors: int
    bit_errors: int
    word_error_rate: Number
    bit_error_rate: Number
    interval: tuple[Number, Number]
    method: str = "plain"
    undecided: int = 0
    bit_interval: tuple[Number, Number] | None = None
    remark: str = ""
    bracket_effort: str = ""

    def _fields(self) -> dict[str, Any]:
        rate, *interval = printed(self.word_error_rate, self.interval)
        bit_rate, *bit_interval = printed(self.bit_error_rate, self.bit_interval or (0, 0))
        return {
            "ebn0_db": str(exact(self.ebn0_db)),
            "frames": str(self.frames),
            "errors": str(self.errors),
            "word_error_rate": rate or None,
            "bit_errors": str(self.bit_errors),
            "bit_error_rate": bit_rate or None,
            "interval": interval,
            "bit_interval": None if self.bit_interval is None else bit_interval,
            "undecided": str(self.undecided),
            "method": self.method,
            "remark": self.remark,
            "bracket_effort": self.bracket_effort,
        }

    def _cells(self) -> dict[str, str]:
        cells = self._fields()
        for name in ("interval", "bit_interval"):
            cells[f"{name}_lower"], cells[f"{name}_upper"] = cells.pop(name) or ("", "")
        return {name: cell or "" for name, cell in cells.items()}


@dataclass(frozen=True)
class Simulation(Report):
    """Estimates of the error rates of ML decoding, as `simulate` returns them.

    Attributes:
        name: The code's name.
        n: Its length.
        k: Its dimension.
        seed: The seed of the noise and of the sampled words.
        confidence: The probability that an interval holds the true rate.
        rows: A `SimulatedPoint` for each Eb/N0.
        reading: How an input that could mean several codes was taken.
        encoder: The encoder whose message bits were counted.
        assumptions: What importance sampling assumed of the weights with no word found.

    Examples:
        >>> import precise_bounds as pb
        >>> result = pb.simulate("hamming:7,4", ebn0_db=[1, 3], errors=20)
        >>> [row.frames for row in result.rows], result.encoder
        ([136, 542], 'systematic on the first information set')
    """

    name: str
    n: int
    k: int
    seed: int
    confidence: float
    rows: tuple[SimulatedPoint, ...]
    reading: str = ""
    encoder: str = ""
    assumptions: tuple[str, ...] = ()

    @property
    def _code(self) -> CodeSummary:
        return CodeSummary(self.name, self.n, self.k, False, None, "simulated", self.reading)

    def _notes(self) -> list[str]:
        notes = [
            f"These are estimates from a simulation with seed {self.seed}, and are not proven.",
            f"The limits are {100 * self.confidence:.12g}% confidence intervals.",
        ]
        if any(row.method == "importance" for row in self.rows):
            notes.append("In importance sampling, a rate is not the errors over the frames.")
        if self.encoder:
            notes.append(f"For the bit errors, the encoder is {self.encoder}.")
        quick = [shown_snr(r.ebn0_db, None) for r in self.rows if r.bracket_effort == "quick"]
        if quick:
            where = "" if len(quick) == len(self.rows) else f" at {', '.join(quick)} dB"
            notes.append(
                f"The word error rates{where} were checked against a bracket of quick effort only. "
                "The command `bracket` may give tighter limits, which could exclude an estimate."
            )
        return [*notes, *self.assumptions]

    def _sheet(self) -> Sheet:
        shown = [field for field, (title, _) in _COLUMNS.items() if title]
        if all(row.method == "plain" and not row.undecided for row in self.rows):
            shown = shown[:-2]
        columns = [Column(*_COLUMNS[field], attached="interval" in field) for field in shown[1:]]
        remarks = [
            f"At {shown_snr(row.ebn0_db, None)} dB: {row.remark}" for row in self.rows if row.remark
        ]
        return Sheet(
            f"Estimated error rates of {self._code}: ML decoding, BPSK, AWGN",
            [EBN0_COLUMN, *columns],
            [[cells[field] for field in shown] for cells in map(SimulatedPoint._cells, self.rows)],
            [*self._notes(), *remarks],
        )

    def _records(self) -> Sheet:
        shared = {"confidence": str(self.confidence), "seed": str(self.seed), "status": "estimate"}
        shared |= {"code": self.name, "encoder": self.encoder}
        rows, doubts = [], [self.reading] if ACCEPTED in self.reading else []
        for row in self.rows:
            assumed = self.assumptions if row.method == "importance" else ()
            cells = (
                row._cells()
                | shared
                | {"remark": " ".join((row.remark, *assumed, *doubts)).strip()}
            )
            rows.append([cells[field] for field in _COLUMNS])
        return Sheet("", [Column(field, kind) for field, (_, kind) in _COLUMNS.items()], rows)

    def _document(self) -> dict[str, Any]:
        return {
            "schema": "precise-bounds/simulate/1",
            "status": "estimate",
            "code": {"name": self.name, "n": self.n, "k": self.k, "reading": self.reading},
            "seed": str(self.seed),
            "confidence": str(self.confidence),
            "encoder": self.encoder,
            "assumptions": list(self.assumptions),
            "rows": [row._fields() for row in self.rows],
        }
