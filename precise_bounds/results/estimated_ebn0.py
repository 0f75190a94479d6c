"""The Eb/N0 at which a simulation of ML decoding reaches a target. It is not proven."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Self

from precise_bounds.facts import for_console
from precise_bounds.results.estimates import estimate_notes
from precise_bounds.results.ranking import by_rank, rank_field, rank_notes, target_cell
from precise_bounds.results.report import Field, Row, code_fields, interval_fields
from precise_bounds.results.sheet import Sheet
from precise_bounds.results.subject import CodeSummary, decimal_text, shown
from precise_bounds.results.threshold import TARGET_COLUMN
from precise_bounds.results.wording import Wording, said_once


@dataclass(frozen=True, repr=False)
class EstimatedEbn0(Row):
    """The Eb/N0 that one code needs for one target, as `estimated_ebn0` gives it.

    Attributes:
        code: Which code it is for.
        target: The error probability, as an exact decimal or fraction.
        error: "word" or "bit".
        ebn0_db: The estimate in dB, or None if the frames support only the interval.
        interval_db: Its confidence limits, which lie within the proven ones.
        notes: The decoder, and what was assumed of the weights with no word found.
        seed: The seed of the noise and of the sampled words.
        confidence: The probability that the interval holds the true Eb/N0.
        rank: The code's place among those of its call, from the best. Codes whose intervals overlap
            share a rank.

    Examples:
        >>> import precise_bounds as pb
        >>> (row,) = pb.estimated_ebn0("repetition:3", "1e-2")
        >>> round(row.ebn0_db, 1)
        Decimal('4.3')
    """

    code: CodeSummary
    target: str
    error: str
    ebn0_db: Decimal | None
    interval_db: tuple[Decimal, Decimal]
    notes: tuple[str, ...]
    seed: int
    confidence: float
    rank: int = field(default=1, compare=False)

    _schema = "estimated-ebn0"

    def __repr__(self) -> str:
        between = "an estimated {:f} to {:f} dB".format(*self.interval_db)
        return for_console(
            f"<EstimatedEbn0 {self.code.name} reaches {shown(self.target)} at {between}>"
        )

    @classmethod
    def _fields_of(cls, rows: Sequence[Self]) -> list[Field]:
        def limits(row: Self) -> list[str | None]:
            return list(map(decimal_text, row.interval_db))

        return [
            *code_fields(),
            Field("target", "scientific"),
            Field("ebn0_db", "number", lambda x: decimal_text(x.ebn0_db), "estimate", is_kept=True),
            *interval_fields("interval_db", "number", limits, "{}_db", ("lower", "upper")),
            rank_field(rows),
            Field("error"),
            *(Field(name, "number", only="csv") for name in ("confidence", "seed")),
            Field("status", get=lambda _: "estimate", only="csv"),
            Field("notes", get=lambda row: list(row.notes)),
        ]

    @classmethod
    def _head_of(cls, rows: Sequence[Self]) -> dict[str, Any]:
        options = {"seed": str(rows[0].seed), "confidence": str(rows[0].confidence)}
        return {"status": "estimate", **super()._head_of(rows), **options}

    @classmethod
    def _sheet_of(cls, rows: Sequence[Self], words: Wording) -> Sheet:
        about: dict[str, dict[str, None]] = {}
        for row in rows:
            for note in (*estimate_notes(row, "a simulation"), *row.notes, row.code.reading):
                about.setdefault(note, {})[words.code(row.code)] = None
        names = dict.fromkeys(words.code(row.code) for row in rows)
        notes = said_once({x: each for x, each in about.items() if x}, len(names))
        errors = " or ".join(dict.fromkeys(row.error for row in rows))
        caption = f"Estimated Eb/N0 in dB at which ML decoding reaches a target {errors} error rate"
        caption += f", for {min(names)}" if len(names) == 1 else ""
        layout = cls._by_code(by_rank(rows, words), words, TARGET_COLUMN, target_cell(words))
        notes += rank_notes(rows, words, "estimated")
        return Sheet(f"{caption}, on the BPSK-AWGN channel", *layout, notes, "estimated ebn0")
