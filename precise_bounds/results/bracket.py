"""Proven limits on the ML decoder's true word or bit error probability."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import groupby
from typing import Any, Self

import mpmath

from precise_bounds.arithmetic.enclosure import interval_of
from precise_bounds.arithmetic.interval import Interval
from precise_bounds.arithmetic.printing import digits_within, round_down, round_up
from precise_bounds.errors import InputError
from precise_bounds.facts import listed
from precise_bounds.results.result import Result, shown_snrs
from precise_bounds.results.sheet import Column, Kind, Sheet
from precise_bounds.results.statements import BASIS_FIELDS, CODE_FIELDS, basis, basis_cells
from precise_bounds.results.subject import CodeSummary, Decibels, document, snr_fields
from precise_bounds.results.table import Row, records
from precise_bounds.results.wording import Line, Wording

_DIFFERING_DIGITS = 3  # shown beyond those in which the limits agree
_PLAIN_RATIO_DIGITS = 3  # if so many agree, the ratio is written as 1 + 2.5e-4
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
    "error": "text",
    **BASIS_FIELDS,
    **CODE_FIELDS,
}
_COLUMNS: dict[str, Kind] = {
    "lower": "scientific",
    "upper": "scientific",
    "ratio": "text",
    "digits that agree": "number",
    "lower bound": "text",
    "upper bound": "text",
}


@dataclass(frozen=True, repr=False)
class Bracket(Row):
    """The best lower and the best upper bound at one SNR. The true probability lies between.

    It is about the ML word decoder: its word error probability, or its bit error rate if `error` is
    "bit". Unless digits were asked for, it prints only those that help, rounded outward.

    Attributes:
        lower_result: The lower bound. `lower` is its value, and `lower_bound` its name.
        upper_result: The upper bound. `upper` is its value, and `upper_bound` its name.

    Examples:
        >>> import precise_bounds as pb
        >>> limits = pb.bracket("hamming:7,4", ebn0_db=14, digits=4)
        >>> limits, f"{limits.upper / limits.lower:.3f}"
        (<Bracket [5.921e-20, 5.922e-20]>, '1.000')
    """

    lower_result: Result
    upper_result: Result
    _all_digits: bool = field(default=True, compare=False)
    _values_only: bool = field(default=False, compare=False)

    def __post_init__(self) -> None:
        if self.lower_result.error != self.error or self.decoder != "ML":
            raise InputError("a bracket needs two bounds on the same errors of the ML decoder")

    @property
    def error(self) -> str:
        """The kind of error: "word" or "bit"."""
        return self.upper_result.error

    @property
    def decoder(self) -> str:
        """Whose errors are bracketed, which is always "ML"."""
        return self.upper_result.decoder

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
        gap = self._gap()
        return 0 if gap is None else digits_within(gap, self.upper_result.enclosure.digits)

    def __repr__(self) -> str:
        parts = ["[{}, {}]".format(*self._limits())]
        if not self._all_digits and (ratio := self._ratio()):
            parts.append(f"ratio {ratio}")
        if self.error == "bit":
            parts.append("bit errors of the ML decoder")
        if self.capped:
            parts.append("capped")
        return f"<Bracket {', '.join(parts)}>"

    @property
    def _sides(self) -> tuple[Result, Result]:
        return self.upper_result, self.lower_result

    def _gap(self) -> Interval | None:
        """(upper − lower) / lower, unless the lower limit is zero."""
        lower = interval_of(self.lower_result.enclosure, 64).lower_end()
        upper = interval_of(self.upper_result.enclosure).upper_end()
        return (upper - lower) / lower if lower.is_positive else None

    def _limits(self) -> tuple[str, str]:
        """Both limits for the eye, rounded outward."""
        lower, upper = self.lower_result.enclosure, self.upper_result.enclosure
        helpful = self.pinned_digits + _DIFFERING_DIGITS
        if self._all_digits or helpful >= upper.digits:
            return self.lower_result.text, self.upper_result.text
        return round_down(interval_of(lower), helpful), round_up(interval_of(upper), helpful)

    def _ratio(self) -> str:
        """upper / lower, rounded up. A lower limit of zero gives none."""
        gap, agreeing = self._gap(), self.pinned_digits
        if gap is None:
            return ""
        if agreeing >= _PLAIN_RATIO_DIGITS:
            return "1" if gap.is_zero else f"1 + {round_up(gap, 2)}"
        ratio = round_up(gap + 1, agreeing + _DIFFERING_DIGITS)
        return f"{Decimal(ratio):f}" if gap.is_at_most(998) else ratio

    def _bare(self) -> Self:
        return replace(self, _values_only=True)

    def _safe_floats(self) -> dict[str, float]:
        lower, upper = self.lower_result, self.upper_result
        logarithms = {"log10_lower": lower._log10_float(), "log10_upper": upper._log10_float()}
        return {"lower": float(lower), "upper": float(upper), **logarithms}

    def _fields(self) -> dict[str, Any]:
        details = {
            "lower_bound": self.lower_bound,
            "upper_bound": self.upper_bound,
            "pinned_digits": self.pinned_digits,
        }
        return {
            **snr_fields(self.ebn0_db, self.upper_result.esn0_db),
            "lower": self.lower_result.text,
            "upper": self.upper_result.text,
            **(dict.fromkeys(details) if self._values_only else details),
            "code": self.code.name,
        }

    @classmethod
    def _entries(cls, rows: Sequence[Self]) -> list[dict[str, Any]]:
        """The fields of JSON and CSV. They name the kind of error if any is a bit error."""
        has_bits = any(row.error == "bit" for row in rows)
        return [row._fields() | ({"error": row.error} if has_bits else {}) for row in rows]

    @classmethod
    def _document_of(cls, rows: Sequence[Self]) -> dict[str, Any]:
        entries = [
            fields
            | basis(*row._sides)
            | {"lower_choices": row.lower_result.choices, "upper_choices": row.upper_result.choices}
            for row, fields in zip(rows, cls._entries(rows), strict=True)
        ]
        whole = document("bracket", (row.code for row in rows), entries)
        return whole | {"decoder": "ML"} if "error" in entries[0] else whole

    @classmethod
    def _records_of(cls, rows: Sequence[Self]) -> Sheet:
        bases = basis_cells([row._sides for row in rows])
        entries = [
            fields
            | rests_on
            | {
                "log10_lower": row.lower_result._log10_text(),
                "log10_upper": row.upper_result._log10_text(),
            }
            for row, fields, rests_on in zip(rows, cls._entries(rows), bases, strict=True)
        ]
        return records(_FIELDS, entries)

    def _cells(self) -> dict[str, str]:
        lower, upper = self._limits()
        return {
            "lower": lower,
            "upper": upper,
            "ratio": self._ratio(),
            "digits that agree": str(self.pinned_digits),
            "lower bound": self.lower_bound,
            "upper bound": self.upper_bound,
        }

    @classmethod
    def _sheet_of(cls, rows: Sequence[Self], words: Wording) -> Sheet:
        snr_column, snr, notes = shown_snrs([row.upper_result for row in rows])
        titles, comments = ["lower", "upper"], list[str]()
        if not rows[0]._values_only:
            titles.append("digits that agree" if all(r._all_digits for r in rows) else "ratio")
            if words.for_journal:  # it has no columns for the names of the bounds
                notes, comments = [*_sources(rows, words), *notes], _stretches(rows, words)
            else:
                titles += ["lower bound", "upper bound"]
        errors = dict.fromkeys(row.error for row in rows)
        lines = [
            Line(
                row.code,
                snr(row.upper_result),
                list(map(row._cells().__getitem__, titles)),
                f"{row.error} errors" if len(errors) > 1 else "",
            )
            for row in rows
        ]
        columns = [Column(x, _COLUMNS[x], attached=i > 1) for i, x in enumerate(titles)]
        true = "" if words.for_journal else "true "
        quantity = f"the {true}ML word error probability {words.of}"
        if "bit" in errors:
            quantity = f"the ML word decoder's {true}{' and '.join(errors)} error rate for"
        sheet = words.sheet(
            f"Proven limits on {quantity}",
            "Both limits are rounded outward.",
            words.by_code(snr_column, columns, lines),
            [side for row in rows for side in row._sides],
            notes,
            ["bracket"],
            by_bound=False,
        )
        return replace(sheet, advice=(*comments, *sheet.advice))


def _sources(rows: Sequence[Bracket], words: Wording) -> list[str]:
    """Which bounds give the limits, for the reader of a paper."""
    return [
        f"Lower limits: {listed(words.the_bound(row.lower_bound) for row in rows)}.",
        f"Upper limits: {listed(words.the_bound(row.upper_bound) for row in rows)}.",
    ]


def _stretches(rows: Sequence[Bracket], words: Wording) -> list[str]:
    """Which bound gives which limit where, for its author."""
    _, snr, _ = shown_snrs([row.upper_result for row in rows])
    comments = []
    for (code, lower, upper), run in groupby(
        rows, lambda x: (x.code, x.lower_bound, x.upper_bound)
    ):
        where = ", ".join(snr(row.upper_result) for row in run)
        comments.append(f"{words.code(code)} at {where} dB: lower {lower}, upper {upper}.")
    return comments
