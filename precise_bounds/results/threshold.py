"""The Eb/N0 at which a bound meets a target."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Self

import mpmath

from precise_bounds.arithmetic.enclosure import enclose
from precise_bounds.arithmetic.exact import exact
from precise_bounds.arithmetic.precision import working_bits
from precise_bounds.arithmetic.printing import safe_float
from precise_bounds.facts import Decoder, Note
from precise_bounds.results.frame import float_of
from precise_bounds.results.sheet import Column, Kind, Sheet
from precise_bounds.results.statements import (
    BASIS_FIELDS,
    Annotated,
    basis,
    basis_cells,
    marked,
    statement_notes,
    status,
)
from precise_bounds.results.subject import (
    EBN0_COLUMN,
    CodeSummary,
    caption,
    code_labels,
    document,
)
from precise_bounds.results.table import Row, records

_FIELDS: dict[str, Kind] = {
    "target": "scientific",
    "bound": "text",
    "ebn0_db": "number",
    "side": "text",
    "error": "text",
    "decoder": "text",
    **BASIS_FIELDS,
    "code": "text",
}


@dataclass(frozen=True, repr=False)
class Threshold(Annotated, Row):
    """`ebn0_db` is proven enough for an upper bound, and not more than needed for a lower one.

    If `side` is "estimate", it is rounded to nearest and proves nothing. `capped` and `notes` are
    as in a `Result`.
    """

    code: CodeSummary
    bound: str
    side: str
    error: str
    target: str
    ebn0_db: Decimal
    capped: bool = False
    notes: tuple[str, ...] = ()
    _facts: tuple[Note, ...] = field(default=(), compare=False)
    _decoder: Decoder | None = field(default=None, compare=False)

    @property
    def value(self) -> mpmath.mpf:
        """`ebn0_db` as an mpmath number, rounded to the same side."""
        digits = len(self.ebn0_db.as_tuple().digits)
        if self.side == "estimate":
            top, bottom = self.ebn0_db.as_integer_ratio()
            return mpmath.fdiv(top, bottom, prec=working_bits(digits), rounding="n")
        ends = enclose(exact(self.ebn0_db).interval(working_bits(digits)), digits)
        return ends.upper if self.side == "upper" else ends.lower

    def __float__(self) -> float:
        """`ebn0_db` as a float, rounded to the same side."""
        if self.side == "estimate":
            return float(self.ebn0_db)
        return safe_float(exact(self.ebn0_db).interval(64), self.side == "upper")

    def __repr__(self) -> str:
        meets = f"meets {self.target} at {self.ebn0_db:f} dB"
        return f"<{self.bound} of {self.code.name} {meets}{status(self)}>"

    @property
    def _argument(self) -> str:
        return self.target

    def _floats(self) -> dict[str, float]:
        return {"target": float_of(self.target, "nearest"), "ebn0_db": float(self)}

    def _fields(self) -> dict[str, Any]:
        return {
            "target": self.target,
            "bound": self.bound,
            "ebn0_db": f"{self.ebn0_db:f}",
            "side": self.side,
            "error": self.error,
            "decoder": self.decoder,
            "code": self.code.name,
        }

    @classmethod
    def _document_of(cls, rows: Sequence[Self]) -> dict[str, Any]:
        entries = [row._fields() | basis(row) for row in rows]
        return document("solve", (row.code for row in rows), entries)

    @classmethod
    def _records_of(cls, rows: Sequence[Self]) -> Sheet:
        bases = basis_cells([basis(row) for row in rows])
        return records(_FIELDS, [row._fields() | b for row, b in zip(rows, bases, strict=True)])

    @classmethod
    def _sheet_of(cls, rows: Sequence[Self]) -> Sheet:
        codes = [row.code for row in rows]
        labels = code_labels(codes)
        several = any(labels.values())
        columns = [
            *[Column("code", "text")] * several,
            Column("target", "scientific"),
            Column("bound", "text"),
            EBN0_COLUMN,
        ]
        cells = [
            (*[labels[row.code]] * several, row.target, marked(row), f"{row.ebn0_db:f}")
            for row in rows
        ]
        rounding = threshold_rounding(rows)
        errors = " and ".join(dict.fromkeys(row.error for row in rows))
        kinds = dict.fromkeys(
            "an estimate of" if r.side == "estimate" else "a bound on" for r in rows
        )
        which = f"{' or '.join(kinds)} the {errors} error probability"
        what = f"The Eb/N0 at which {which} meets a target,"
        return Sheet(caption(what, codes, False, rounding), columns, cells, statement_notes(rows))


def threshold_rounding(rows: Sequence[Threshold]) -> str:
    roundings = {
        "upper": "For an upper bound it is rounded up, and is enough.",
        "lower": "For a lower bound it is rounded down, and no less can do.",
        "estimate": "For an estimate it is rounded to nearest, and is no bound.",
    }
    return " ".join(roundings[side] for side in dict.fromkeys(row.side for row in rows))
