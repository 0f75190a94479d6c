"""Proven limits on the Eb/N0 at which ML decoding reaches a target."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Self

from precise_bounds.facts import for_console
from precise_bounds.results.ranking import by_rank, rank_field, rank_notes, target_cell
from precise_bounds.results.report import Field, Row, basis_fields
from precise_bounds.results.sheet import Sheet
from precise_bounds.results.statements import TwoSided
from precise_bounds.results.subject import (
    decimal_text,
    float_notes,
    outward_float,
    shown,
)
from precise_bounds.results.threshold import TARGET_COLUMN, Threshold
from precise_bounds.results.wording import Wording


@dataclass(frozen=True, repr=False)
class Ebn0Bracket(TwoSided[Threshold], Row):
    """The Eb/N0 at which ML decoding reaches a target lies between `lower_db` and `upper_db`.

    Attributes:
        lower_result: Where the lower limit of `bracket` crosses the target. Its Eb/N0 is
            `lower_db`, at which the code is proven to miss the target.
        upper_result: The same for the upper limit. At `upper_db` the target is proven to be met.
        any_code_db: No code of this length and dimension reaches the target with less Eb/N0, under
            any decoder. It is None if nothing of the kind is proven.
        rank: The code's place among those of its call, from the best. Codes whose intervals overlap
            share a rank.

    Examples:
        >>> import precise_bounds as pb
        >>> first, second = pb.ebn0_bracket(["hamming:7,4", "spc:3"], "1e-9", digits=3)
        >>> first.upper_db, second.lower_db, first.is_better_than(second)
        (Decimal('10.7'), Decimal('11.5'), True)
    """

    lower_result: Threshold
    upper_result: Threshold
    any_code_db: Decimal | None
    _values_only: bool = field(default=False, compare=False)
    rank: int = field(default=1, compare=False)

    _schema = "ebn0-bracket"

    @property
    def target(self) -> str:
        """The error probability, as an exact decimal or fraction."""
        return self.upper_result.target

    @property
    def lower_db(self) -> Decimal:
        """The lower limit on Eb/N0 in dB, rounded down."""
        return self.lower_result.ebn0_db

    @property
    def upper_db(self) -> Decimal:
        """The upper limit on Eb/N0 in dB, rounded up."""
        return self.upper_result.ebn0_db

    @property
    def interval_db(self) -> tuple[Decimal, Decimal]:
        """Both limits."""
        return self.lower_db, self.upper_db

    def is_better_than(self, other: "Ebn0Bracket") -> bool:
        """Whether this code is proven to reach the same target with less Eb/N0 than another.

        Parameters:
            other: The other code's limits.

        Returns:
            True if this interval lies wholly below the other. False proves nothing.
        """
        is_comparable = (self.target, self.error) == (other.target, other.error)
        return is_comparable and self.upper_db < other.lower_db

    def __repr__(self) -> str:
        what = shown(self.target) + (" for bit errors" if self.error == "bit" else "")
        between = f"between {self.lower_db:f} and {self.upper_db:f} dB{self.code._but_for}"
        return for_console(f"<Ebn0Bracket {self.code.name} reaches {what} {between}>")

    def _bare(self) -> Self:
        return replace(self, _values_only=True)

    @classmethod
    def _fields_of(cls, rows: Sequence[Self]) -> list[Field]:
        def limit(name: str, title: str, upward: bool) -> Field:
            def value(row: Self) -> Decimal | None:
                return None if row._values_only and name == "any_code_db" else getattr(row, name)

            title *= any(value(row) is not None for row in rows)
            text, safe = lambda x: decimal_text(value(x)), lambda x: outward_float(value(x), upward)
            return Field(name, "number", text, title, safe=safe, attached=name != "lower_db")

        def beaten(row: Self) -> list[str]:
            return list(dict.fromkeys(x.code.name for x in rows if row.is_better_than(x)))

        return [
            Field("target", "scientific"),
            limit("lower_db", "lower", False),
            limit("upper_db", "upper", True),
            limit("any_code_db", "any code", False),
            Field("better_than", get=beaten),
            Field("error"),
            *basis_fields(rows),
            rank_field(rows),
        ]

    @classmethod
    def _sheet_of(cls, rows: Sequence[Self], words: Wording) -> Sheet:
        notes = [
            *rank_notes(rows, words, "proven"),
            *float_notes("Targets", (x.target for x in rows)),
        ]
        if any(row.any_code_db is not None and not row._values_only for row in rows):
            notes.insert(0, "Any code: no code of the same length and dimension can do with less.")
        return words.sheet(
            "Proven limits on the Eb/N0 in dB at which ML decoding reaches a target "
            f"{' or '.join(dict.fromkeys(row.error for row in rows))} error rate, for",
            "The limits are rounded outward.",
            cls._by_code(by_rank(rows, words), words, TARGET_COLUMN, target_cell(words)),
            [replace(side, bound="the bracket") for row in rows for side in row._sides],
            notes,
            ["ebn0"],
            by_bound=False,
        )
