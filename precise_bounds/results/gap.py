"""How far a decoder's measured error rate is from that of ML decoding."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple, Self

from precise_bounds.facts import Decoder, Note, for_console
from precise_bounds.results.ebn0_bracket import decimal_text, outward_float
from precise_bounds.results.sheet import Column, Kind, Sheet
from precise_bounds.results.statements import (
    BASIS_FIELDS,
    CODE_FIELDS,
    Statement,
    basis,
    basis_cells,
)
from precise_bounds.results.subject import (
    EBN0_COLUMN,
    ESN0_COLUMN,
    CodeSummary,
    Decibels,
    document,
    shown_snr,
    snr_fields,
)
from precise_bounds.results.table import Row, records
from precise_bounds.results.wording import Line, Wording

FALSE_ALARM = 1e-4
"""The greatest chance that any point of a correct simulation is called impossible."""

_FIELDS: dict[str, Kind] = {
    "ebn0_db": "number",
    "esn0_db": "number",
    "given": "scientific",
    "gap_lower_db": "number",
    "gap_upper_db": "number",
    "verdict": "text",
    "estimated_gap_db": "number",
    "estimated_gap_lower_db": "number",
    "estimated_gap_upper_db": "number",
    "causes": "text",
    "error": "text",
    **BASIS_FIELDS,
    **CODE_FIELDS,
}
_COLUMNS = {
    "given": Column("given", "scientific"),
    "gap_lower_db": Column("gap from", "number"),
    "gap_upper_db": Column("to", "number", attached=True),
    "estimated_gap_db": Column("estimate", "number"),
    "estimated_gap_lower_db": Column("95% from", "number", attached=True),
    "estimated_gap_upper_db": Column("95% to", "number", attached=True),
    "verdict": Column("verdict", "text"),
}


class Cause(NamedTuple):
    """A mistake that would explain impossible points: its name for programs, and in words."""

    name: str
    text: str


@dataclass(frozen=True, repr=False)
class Gap(Statement, Row):
    """One measured point of a decoder, set against the proven limits on ML decoding.

    Attributes:
        code: Which code it is for.
        error: "word" or "bit".
        ebn0_db: The point's Eb/N0 in dB.
        esn0_db: Its Es/N0 in dB, if it was given so.
        given: Its error rate. It is NaN for a point that has only an interval, and the gap then
            covers all of that.
        gap_db: Proven limits (lower, upper) on how much less Eb/N0 ML decoding needs for that rate,
            in dB. A limit is None where there is none, as for a rate of 0 or 1. They take the rate
            as exact, so its statistical error can make them negative.
        verdict: "impossible" if no decoder can do so well, even allowing for the statistical error
            and the printed digits, and otherwise "possible".
        causes: For an impossible point, the mistakes that would explain all the points, the
            likeliest first: "esn0", "inverse-variance", "crc-rate", "noise-variance" or
            "bit-errors".
        estimated_gap_db: The gap to a simulation of ML decoding, if one was asked for. It is an
            estimate, and is not proven.
        estimated_interval_db: 95% confidence limits on that estimate.
        capped: Whether proven upper bounds stood for the counts beyond `code.known_up_to`.
        notes: What was found about all the points, and what the limits rest on.

    Examples:
        >>> import precise_bounds as pb
        >>> (point,) = pb.compare(([8], [1e-4]), "hamming:7,4")
        >>> point.verdict, [round(limit, 1) for limit in point.gap_db]
        ('possible', [Decimal('0.9'), Decimal('0.9')])
    """

    code: CodeSummary
    error: str
    ebn0_db: Decibels
    esn0_db: Decibels | None
    given: Decimal
    gap_db: tuple[Decimal | None, Decimal | None]
    verdict: str
    causes: tuple[str, ...] = ()
    estimated_gap_db: Decimal | None = None
    estimated_interval_db: tuple[Decimal, Decimal] | None = None
    capped: bool = False
    notes: tuple[str, ...] = ()
    _facts: tuple[Note, ...] = field(default=(), compare=False)
    _decoder: Decoder | None = field(default="ML", compare=False)

    bound = "the bracket"

    def __repr__(self) -> str:
        least, most = (decimal_text(limit) or "?" for limit in self.gap_db)
        point = f"{self._shown()['given']} at {shown_snr(self.ebn0_db, self.esn0_db)} dB"
        return for_console(f"<Gap of {point}: {least} to {most} dB from ML, {self.verdict}>")

    def _safe_floats(self) -> dict[str, float]:
        least, most = self.gap_db
        return {
            "gap_lower_db": outward_float(least, False),
            "gap_upper_db": outward_float(most, True),
        }

    def _fields(self) -> dict[str, Any]:
        fields: dict[str, Any] = {
            **snr_fields(self.ebn0_db, self.esn0_db),
            "given": None if self.given.is_nan() else f"{self.given:e}" if self.given else "0",
            "gap_db": list(map(decimal_text, self.gap_db)),
            "verdict": self.verdict,
            "causes": list(self.causes),
        }
        if self.estimated_interval_db is not None:
            fields["estimated_gap_db"] = decimal_text(self.estimated_gap_db)
            fields["estimated_interval_db"] = list(map(decimal_text, self.estimated_interval_db))
        return fields | {"error": self.error, "code": self.code.name}

    def _cells(self) -> dict[str, Any]:
        cells: dict[str, Any] = self._fields() | {"causes": " ".join(self.causes) or None}
        cells["gap_lower_db"], cells["gap_upper_db"] = cells.pop("gap_db")
        interval = cells.pop("estimated_interval_db", (None, None))
        cells["estimated_gap_lower_db"], cells["estimated_gap_upper_db"] = interval
        return cells

    def _shown(self) -> dict[str, Any]:
        """The cells for the eye. A rate that was worked out from counts has 16 digits."""
        is_rate = self.given and not self.given.is_nan()
        return self._cells() | ({"given": f"{self.given:.3e}"} if is_rate else {})

    @classmethod
    def _document_of(cls, rows: Sequence[Self]) -> dict[str, Any]:
        entries = [row._fields() | basis(row) for row in rows]
        return document("compare", (row.code for row in rows), entries)

    @classmethod
    def _records_of(cls, rows: Sequence[Self]) -> Sheet:
        bases = basis_cells([[row] for row in rows])
        always = {"gap_lower_db": "", "gap_upper_db": ""}
        cells = ({k: v for k, v in row._cells().items() if v is not None} for row in rows)
        return records(_FIELDS, [always | x | y for x, y in zip(cells, bases, strict=True)])

    @classmethod
    def _sheet_of(cls, rows: Sequence[Self], words: Wording) -> Sheet:
        is_estimated = any(row.estimated_interval_db for row in rows)
        names = [name for name in _COLUMNS if is_estimated or not name.startswith("estimated")]
        if words.for_journal and all(row.verdict == "possible" for row in rows):
            names.remove("verdict")
        per_symbol = all(row.esn0_db is not None for row in rows)
        errors = dict.fromkeys(row.error for row in rows)
        lines = [
            Line(
                row.code,
                shown_snr(row.ebn0_db, row.esn0_db if per_symbol else None),
                [row._shown().get(name) or "" for name in names],
                f"{row.error} errors" if len(errors) > 1 else "",
            )
            for row in rows
        ]
        notes = ["The gap is how much less Eb/N0 ML decoding needs for the given rate."]
        if is_estimated:
            notes.append(
                "The estimate and its 95% limits come from a simulation, and are not proven."
            )
        key = ESN0_COLUMN if per_symbol else EBN0_COLUMN
        return words.sheet(
            f"Proven limits on the gap in dB from a decoder's {' and '.join(errors)} error rates "
            f"to ML decoding {words.of}",
            "The limits are rounded outward, and take each rate as exact.",
            words.by_code(key, [_COLUMNS[name] for name in names], lines),
            rows,
            notes,
            ["gap"],
            by_bound=False,
        )
