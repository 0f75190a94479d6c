"""Proven limits on the true ML word error probability."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import mpmath

from precise_bounds.arithmetic.enclosure import interval_of
from precise_bounds.arithmetic.printing import digits_within
from precise_bounds.results.result import Result
from precise_bounds.results.sheet import Column, Kind, Sheet
from precise_bounds.results.statements import BASIS_FIELDS, basis, basis_cells, statement_notes
from precise_bounds.results.subject import (
    EBN0_COLUMN,
    ESN0_COLUMN,
    CodeSummary,
    Decibels,
    caption,
    code_labels,
    document,
    shown_snr,
    snr_fields,
    snr_notes,
)
from precise_bounds.results.table import Row, records

_FIELDS: dict[str, Kind] = {
    "ebn0_db": "number",
    "esn0_db": "number",
    "lower": "scientific",
    "upper": "scientific",
    "log10_lower": "number",
    "log10_upper": "number",
    "pinned_digits": "number",
    "lower_bound": "text",
    "upper_bound": "text",
    **BASIS_FIELDS,
    "code": "text",
}


@dataclass(frozen=True, repr=False)
class Bracket(Row):
    """The best lower and the best upper bound at one SNR. The true probability lies between."""

    lower_result: Result
    upper_result: Result
    _all_digits: bool = field(default=True, compare=False)

    @property
    def code(self) -> CodeSummary:
        return self.upper_result.code

    @property
    def ebn0_db(self) -> Decibels:
        return self.upper_result.ebn0_db

    @property
    def lower(self) -> mpmath.mpf:
        return self.lower_result.value

    @property
    def upper(self) -> mpmath.mpf:
        return self.upper_result.value

    @property
    def lower_bound(self) -> str:
        """The name of the bound that gave `lower`."""
        return self.lower_result.bound

    @property
    def upper_bound(self) -> str:
        """The name of the bound that gave `upper`."""
        return self.upper_result.bound

    @property
    def capped(self) -> bool:
        """Whether proven caps stood for the counts beyond `code.known_up_to`."""
        return self.upper_result.capped or self.lower_result.capped

    @property
    def notes(self) -> tuple[str, ...]:
        """Which weights were counted and which capped, and what would tighten the limits."""
        return tuple(dict.fromkeys((*self.upper_result.notes, *self.lower_result.notes)))

    @property
    def pinned_digits(self) -> int:
        """The largest m, up to the digits asked for, with upper − lower ≤ 10^−m × lower."""
        lower = interval_of(self.lower_result.enclosure, 64).lower_end()
        upper = interval_of(self.upper_result.enclosure).upper_end()
        if not lower.is_positive:
            return 0
        return digits_within((upper - lower) / lower, self.upper_result.enclosure.digits)

    def __repr__(self) -> str:
        limits = f"[{self.lower_result.text}, {self.upper_result.text}]"
        return f"<Bracket {limits}{', capped' * self.capped}>"

    def _basis(self) -> dict[str, Any]:
        return basis(self.upper_result, self.lower_result)

    def _floats(self) -> dict[str, float]:
        lower, upper = self.lower_result, self.upper_result
        logarithms = {"log10_lower": lower._log10_float(), "log10_upper": upper._log10_float()}
        return {"lower": float(lower), "upper": float(upper), **logarithms}

    def _fields(self) -> dict[str, Any]:
        return {
            **snr_fields(self.ebn0_db, self.upper_result.esn0_db),
            "lower": self.lower_result.text,
            "upper": self.upper_result.text,
            "lower_bound": self.lower_bound,
            "upper_bound": self.upper_bound,
            "pinned_digits": self.pinned_digits,
            "code": self.code.name,
        }

    @classmethod
    def _document_of(cls, rows: Sequence[Self]) -> dict[str, Any]:
        entries = [
            row._fields()
            | row._basis()
            | {"lower_choices": row.lower_result.choices, "upper_choices": row.upper_result.choices}
            for row in rows
        ]
        return document("bracket", (row.code for row in rows), entries)

    @classmethod
    def _records_of(cls, rows: Sequence[Self]) -> Sheet:
        entries = [
            row._fields()
            | rests_on
            | {
                "log10_lower": row.lower_result._log10_text(),
                "log10_upper": row.upper_result._log10_text(),
            }
            for row, rests_on in zip(rows, basis_cells([row._basis() for row in rows]), strict=True)
        ]
        return records(_FIELDS, entries)

    @classmethod
    def _sheet_of(cls, rows: Sequence[Self]) -> Sheet:
        codes = [row.code for row in rows]
        labels = code_labels(codes)
        several = any(labels.values())
        per_symbol = all(row.upper_result.esn0_db is not None for row in rows)
        columns = [
            *[Column("code", "text")] * several,
            ESN0_COLUMN if per_symbol else EBN0_COLUMN,
            Column("lower", "scientific"),
            Column("upper", "scientific"),
            Column("digits pinned", "number"),
            Column("lower bound", "text", attached=True),
            Column("upper bound", "text", attached=True),
        ]
        cells = [
            (
                *[labels[row.code]] * several,
                shown_snr(row.ebn0_db, row.upper_result.esn0_db if per_symbol else None),
                row.lower_result.text,
                row.upper_result.text,
                str(row.pinned_digits),
                row.lower_bound,
                row.upper_bound,
            )
            for row in rows
        ]
        what = "Proven limits on the true ML word error probability"
        title = caption(what, codes, per_symbol, "Both are rounded outward.")
        snrs = ((row.ebn0_db, row.upper_result.esn0_db) for row in rows)
        sides = [side for row in rows for side in (row.upper_result, row.lower_result)]
        return Sheet(title, columns, cells, [*statement_notes(sides), *snr_notes(snrs)])
