"""Simulated error rates. Unlike every other result, these are estimates and not proven."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from typing import Any

from precise_bounds.arithmetic.exact import exact
from precise_bounds.results.sheet import Column, Kind, Report, Sheet
from precise_bounds.results.subject import EBN0_COLUMN, CodeSummary

_DIGITS = 4
_COLUMNS: dict[str, tuple[str, Kind]] = {
    "ebn0_db": (EBN0_COLUMN.title, "number"),
    "frames": ("frames", "number"),
    "errors": ("errors", "number"),
    "word_error_rate": ("word error rate", "scientific"),
    "interval_lower": ("lower limit", "scientific"),
    "interval_upper": ("upper limit", "scientific"),
    "bit_errors": ("bit errors", "number"),
    "bit_error_rate": ("bit error rate", "scientific"),
}


@dataclass(frozen=True)
class SimulatedPoint:
    """The counts at one Eb/N0, and a confidence `interval` for the word error probability."""

    ebn0_db: Decimal | Fraction
    frames: int
    errors: int
    bit_errors: int
    word_error_rate: float
    bit_error_rate: float
    interval: tuple[float, float]

    def _cells(self) -> dict[str, str]:
        return {
            "ebn0_db": str(exact(self.ebn0_db)),
            "frames": str(self.frames),
            "errors": str(self.errors),
            "word_error_rate": _scientific(self.word_error_rate, ROUND_HALF_EVEN),
            "interval_lower": _scientific(self.interval[0], ROUND_FLOOR),
            "interval_upper": _scientific(self.interval[1], ROUND_CEILING),
            "bit_errors": str(self.bit_errors),
            "bit_error_rate": _scientific(self.bit_error_rate, ROUND_HALF_EVEN),
        }


@dataclass(frozen=True)
class Simulation(Report):
    """Estimates of the error rates of exact ML decoding: one of `rows` for each Eb/N0."""

    name: str
    n: int
    k: int
    seed: int
    confidence: float
    rows: tuple[SimulatedPoint, ...]
    reading: str = ""

    @property
    def _code(self) -> CodeSummary:
        return CodeSummary(self.name, self.n, self.k, False, None, "simulated", self.reading)

    def _sheet(self) -> Sheet:
        columns = [
            EBN0_COLUMN if field == "ebn0_db" else Column(title, kind)
            for field, (title, kind) in _COLUMNS.items()
        ]
        return Sheet(
            f"Estimated error rates of {self._code}: ML decoding, BPSK, AWGN",
            columns,
            [list(row._cells().values()) for row in self.rows],
            [
                f"These are estimates from a simulation with seed {self.seed}, and are not proven.",
                f"The limits are a {100 * self.confidence:.12g}% confidence interval for the word "
                "error probability.",
            ],
        )

    def _records(self) -> Sheet:
        columns = [Column(field, kind) for field, (_, kind) in _COLUMNS.items()]
        columns += [Column("confidence", "number"), Column("seed", "number")]
        columns += [Column("status", "text"), Column("code", "text")]
        shared = (str(self.confidence), str(self.seed), "estimate", self.name)
        return Sheet("", columns, [(*row._cells().values(), *shared) for row in self.rows])

    def _document(self) -> dict[str, Any]:
        rows: list[dict[str, Any]] = [row._cells() for row in self.rows]
        for row in rows:
            row["interval"] = [row.pop("interval_lower"), row.pop("interval_upper")]
        return {
            "schema": "precise-bounds/simulate/1",
            "status": "estimate",
            "code": {"name": self.name, "n": self.n, "k": self.k, "reading": self.reading},
            "seed": str(self.seed),
            "confidence": str(self.confidence),
            "rows": rows,
        }


def _scientific(value: float, rounding: str) -> str:
    rounded = Context(_DIGITS, rounding).create_decimal_from_float(value)
    return f"{rounded:.{_DIGITS - 1}e}".replace("e+", "e") if value else "0"
