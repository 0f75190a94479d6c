"""The Eb/N0 at which a bound meets a target."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Self

import mpmath

from precise_bounds.arithmetic.enclosure import enclose
from precise_bounds.arithmetic.exact import exact
from precise_bounds.arithmetic.formatting import number
from precise_bounds.arithmetic.precision import working_bits
from precise_bounds.arithmetic.printing import safe_float
from precise_bounds.facts import Decoder, Note
from precise_bounds.results.curves import Layout, side_by_side
from precise_bounds.results.report import Field, Row, basis_fields
from precise_bounds.results.sheet import Column, Sheet
from precise_bounds.results.statements import Statement, probability
from precise_bounds.results.subject import EBN0_COLUMN, CodeSummary, float_notes, shown
from precise_bounds.results.wording import Wording, marked

TARGET_COLUMN = Column("target", "scientific")
_ROUNDINGS = {
    "upper": "For an upper bound {} is rounded up, and is enough.",
    "lower": "For a lower bound {} is rounded down, and no less can do.",
    "estimate": "For an estimate {} is rounded to nearest, and is no bound.",
}


@dataclass(frozen=True, repr=False)
class Threshold(Statement, Row):
    """The Eb/N0 at which a bound meets a target error probability.

    Attributes:
        code: Which code it is for.
        bound: The bound's name.
        side: "upper", "lower" or "estimate".
        error: "word" or "bit". `decoder` says whose errors these are.
        target: The error probability, as an exact decimal or fraction. For a float, that has all
            the digits of its binary value, though tables show it as it was typed.
        ebn0_db: Eb/N0 in dB. For an upper bound it is proven to be enough, and for a lower bound no
            less can do. For an estimate it is rounded to nearest, and proves nothing.
        capped: Whether proven upper bounds stood for the counts beyond `code.known_up_to`.
        notes: Which weights were counted and which capped, and what would tighten the result.

    Examples:
        >>> import precise_bounds as pb
        >>> pb.required_ebn0("hamming:7,4", "union", target=1e-5, digits=3)
        <union of hamming:7,4 meets 1e-5 at 8.07 dB>
    """

    code: CodeSummary
    bound: str
    side: str
    error: str
    target: str
    ebn0_db: Decimal
    capped: bool = False

    _facts: tuple[Note, ...] = field(default=(), compare=False)
    _decoder: Decoder = "ML"

    _schema = "solve"

    @property
    def value(self) -> mpmath.mpf:
        """`ebn0_db` as an mpmath number, rounded to the same side."""
        digits = len(self.ebn0_db.as_tuple().digits)
        if self.side == "estimate":
            top, bottom = self.ebn0_db.as_integer_ratio()
            return number(mpmath.fdiv(top, bottom, prec=working_bits(digits), rounding="n")._mpf_)
        ends = enclose(exact(self.ebn0_db).interval(working_bits(digits)), digits)
        return ends.upper if self.side == "upper" else ends.lower

    def __float__(self) -> float:
        """`ebn0_db` as a float, rounded to the same side."""
        if self.side == "estimate":
            return float(self.ebn0_db)
        return safe_float(exact(self.ebn0_db).interval(64), self.side == "upper")

    def __repr__(self) -> str:
        return self._repr(f"meets {shown(self.target)} at {self.ebn0_db:f} dB")

    @property
    def _argument(self) -> str:
        return self.target

    @classmethod
    def _fields_of(cls, rows: Sequence[Self]) -> list[Field]:
        return [
            Field("target", "scientific"),
            Field("bound"),
            Field("bound", get=lambda row: marked(row.bound, row), title="bound", only="people"),
            Field(
                "ebn0_db", "number", lambda row: f"{row.ebn0_db:f}", EBN0_COLUMN.title, safe=float
            ),
            *map(Field, ("side", "error", "decoder")),
            *basis_fields(rows),
        ]

    @classmethod
    def _sheet_of(cls, rows: Sequence[Self], words: Wording) -> Sheet:
        if words.for_journal:
            what, layout = (
                f"Eb/N0 in dB at a target {probability(rows)}, for",
                _by_bound(rows, words),
            )
        else:
            kinds = dict.fromkeys(
                "an estimate of" if row.side == "estimate" else "a bound on" for row in rows
            )
            which = f"{' or '.join(kinds)} the {probability(rows)}"
            what = f"The Eb/N0 at which {which} meets a target, for"
            layout = cls._by_code(rows, words, TARGET_COLUMN, lambda row: shown(row.target))
        sides = dict.fromkeys(row.side for row in rows)
        rounding = " ".join(
            _ROUNDINGS[side].format("Eb/N0" if words.for_journal and not i else "it")
            for i, side in enumerate(sides)
        )
        notes = float_notes("Targets", (row.target for row in rows))
        return words.sheet(
            what, rounding, layout, rows, notes, ["target", *(x.bound for x in rows)]
        )


def scientific_target(target: str) -> str:
    """A target as a journal prints it, with a power of ten even if it was given as 0.01."""
    text = shown(target)
    return f"{Decimal(text):e}" if text.startswith("0.") else text


def _by_bound(rows: Sequence[Threshold], words: Wording) -> Layout:
    """A line for each target, and a column for each code and bound."""
    filled = [
        (
            replace(column, kind="number"),
            {scientific_target(row.target): f"{row.ebn0_db:f}" for row in curve},
        )
        for column, curve in words.curves(rows)
    ]
    targets = (scientific_target(row.target) for row in rows)
    return side_by_side(words.column(TARGET_COLUMN), targets, filled)
