"""The Eb/N0 at which a bound meets a target."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Self

import mpmath

from precise_bounds.arithmetic.enclosure import enclose
from precise_bounds.arithmetic.exact import exact
from precise_bounds.arithmetic.precision import working_bits
from precise_bounds.arithmetic.printing import safe_float
from precise_bounds.results.result import decoder_notes, decoder_of
from precise_bounds.results.sheet import Column, Kind, Sheet
from precise_bounds.results.subject import (
    EBN0_COLUMN,
    CodeSummary,
    caption,
    code_labels,
    document,
    origin_notes,
)
from precise_bounds.results.table import Row, records

_FIELDS: dict[str, Kind] = {
    "target": "scientific",
    "bound": "text",
    "ebn0_db": "number",
    "side": "text",
    "error": "text",
    "decoder": "text",
    "code": "text",
}


@dataclass(frozen=True, repr=False)
class Threshold(Row):
    """`ebn0_db` is proven enough for an upper bound, and not more than needed for a lower one."""

    code: CodeSummary
    bound: str
    side: str
    error: str
    target: str
    ebn0_db: Decimal
    capped: bool = False
    notes: tuple[str, ...] = ()

    @property
    def value(self) -> mpmath.mpf:
        """`ebn0_db` as an mpmath number, rounded to the same side."""
        digits = len(self.ebn0_db.as_tuple().digits)
        ends = enclose(exact(self.ebn0_db).interval(working_bits(digits)), digits)
        return ends.upper if self.side == "upper" else ends.lower

    def __float__(self) -> float:
        """`ebn0_db` as a float, rounded to the same side."""
        return safe_float(exact(self.ebn0_db).interval(64), self.side == "upper")

    def __repr__(self) -> str:
        return f"<{self.bound} of {self.code.name} meets {self.target} at {self.ebn0_db:f} dB>"

    def _fields(self) -> dict[str, Any]:
        return {
            "target": self.target,
            "bound": self.bound,
            "ebn0_db": f"{self.ebn0_db:f}",
            "side": self.side,
            "error": self.error,
            "decoder": decoder_of(self.bound, self.error),
            "code": self.code.name,
        }

    @classmethod
    def _document_of(cls, rows: Sequence[Self]) -> dict[str, Any]:
        return document("solve", (row.code for row in rows), [row._fields() for row in rows])

    @classmethod
    def _records_of(cls, rows: Sequence[Self]) -> Sheet:
        return records(_FIELDS, [row._fields() for row in rows])

    @classmethod
    def _sheet_of(cls, rows: Sequence[Self]) -> Sheet:
        codes = [row.code for row in rows]
        labels = code_labels(codes)
        several = len(labels) > 1
        columns = [
            *[Column("code", "text")] * several,
            Column("target", "scientific"),
            Column("bound", "text"),
            EBN0_COLUMN,
        ]
        cells = [
            (*[labels[row.code]] * several, row.target, row.bound, f"{row.ebn0_db:f}")
            for row in rows
        ]
        roundings = {
            "upper": "For an upper bound it is rounded up, and is enough.",
            "lower": "For a lower bound it is rounded down, and no less can do.",
            "estimate": "For an estimate it is rounded to nearest, and proves nothing.",
        }
        rounding = " ".join(roundings[side] for side in dict.fromkeys(row.side for row in rows))
        errors = " and ".join(dict.fromkeys(row.error for row in rows))
        what = f"The Eb/N0 at which a bound on the {errors} error probability meets a target,"
        notes = [*decoder_notes((row.bound, row.error) for row in rows), *origin_notes(codes)]
        notes += dict.fromkeys(note for row in rows for note in row.notes)
        return Sheet(caption(what, codes, False, rounding), columns, cells, notes)
