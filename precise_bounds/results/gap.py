"""How far a decoder's measured error rate is from that of ML decoding."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from typing import NamedTuple, Self

from precise_bounds.facts import Decoder, Note, for_console
from precise_bounds.results.report import Field, Row, basis_fields, interval_fields, snr_fields
from precise_bounds.results.sheet import Sheet
from precise_bounds.results.statements import Statement
from precise_bounds.results.subject import (
    CodeSummary,
    Decibels,
    decimal_text,
    outward_float,
    shown_snr,
    shown_snrs,
)
from precise_bounds.results.wording import Wording

FALSE_ALARM = 1e-4
"""The greatest chance that any point of a correct simulation is called impossible."""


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

    _facts: tuple[Note, ...] = field(default=(), compare=False)
    _decoder: Decoder = "ML"

    _schema = "compare"

    bound = "the bracket"

    def __repr__(self) -> str:
        least, most = (decimal_text(limit) or "?" for limit in self.gap_db)
        point = f"{self._rate('.3e')} at {shown_snr(self.ebn0_db, self.esn0_db)} dB"
        return for_console(f"<Gap of {point}: {least} to {most} dB from ML, {self.verdict}>")

    def _rate(self, format: str = "e") -> str | None:
        return None if self.given.is_nan() else f"{self.given:{format}}" if self.given else "0"

    @classmethod
    def _fields_of(cls, rows: Sequence[Self]) -> list[Field]:
        def texts(name: str, row: Self) -> list[str | None] | None:
            return getattr(row, name) and list(map(decimal_text, getattr(row, name)))

        gap, lower, upper = interval_fields(
            "gap_db", "number", partial(texts, "gap_db"), "gap_{}_db", ("gap from", "to")
        )
        estimated = [
            Field(
                "estimated_gap_db", "number", lambda x: decimal_text(x.estimated_gap_db), "estimate"
            ),
            *interval_fields(
                "estimated_interval_db",
                "number",
                partial(texts, "estimated_interval_db"),
                "estimated_gap_{}_db",
                ("95% from", "95% to"),
            ),
        ]
        return [
            *snr_fields(rows),
            Field("given", "scientific", cls._rate),
            # A rate that was worked out from counts has 16 digits.
            Field("given", "scientific", lambda row: row._rate(".3e"), "given", "people"),
            gap,
            lower._replace(safe=lambda x: outward_float(x.gap_db[0], False), is_kept=True),
            upper._replace(safe=lambda x: outward_float(x.gap_db[1], True), is_kept=True),
            Field("verdict", title="verdict"),
            *(estimated if any(row.estimated_interval_db for row in rows) else []),
            Field("causes", get=lambda row: list(row.causes)),
            Field("error"),
            *basis_fields(rows),
        ]

    @classmethod
    def _sheet_of(cls, rows: Sequence[Self], words: Wording) -> Sheet:
        errors, (key, snr, _) = dict.fromkeys(row.error for row in rows), shown_snrs(rows)
        notes = ["The gap is how much less Eb/N0 ML decoding needs for the given rate."]
        if any(row.estimated_interval_db for row in rows):
            notes.append(
                "The estimate and its 95% limits come from a simulation, and are not proven."
            )

        return words.sheet(
            f"Proven limits on the gap in dB from a decoder's {' and '.join(errors)} error rates "
            f"to ML decoding {words.of}",
            "The limits are rounded outward, and take each rate as exact.",
            cls._by_code(rows, words, key, snr),
            rows,
            notes,
            ["gap"],
            by_bound=False,
        )
