"""Proven limits on the ML decoder's true word or bit error probability."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import compress, groupby
from operator import attrgetter
from typing import Any, Self

import mpmath

from precise_bounds.arithmetic.enclosure import interval_of
from precise_bounds.arithmetic.interval import Interval
from precise_bounds.arithmetic.printing import digits_within, round_down, round_up
from precise_bounds.errors import InputError
from precise_bounds.facts import listed
from precise_bounds.results.report import Field, Row, basis_fields, snr_fields
from precise_bounds.results.result import Result
from precise_bounds.results.sheet import Kind, Sheet
from precise_bounds.results.statements import TwoSided
from precise_bounds.results.subject import Decibels, shown_snrs
from precise_bounds.results.wording import Wording

_SIDES = ("lower", "upper")
_DIFFERING_DIGITS = 3  # shown beyond those in which the limits agree
_PLAIN_RATIO_DIGITS = 3  # if so many agree, the ratio is written as 1 + 2.5e-4


@dataclass(frozen=True, repr=False)
class Bracket(TwoSided[Result], Row):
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

    _schema = "bracket"

    def __post_init__(self) -> None:
        if self.lower_result.error != self.error or self.decoder != "ML":
            raise InputError("a bracket needs two bounds on the same errors of the ML decoder")

    @property
    def decoder(self) -> str:
        """Whose errors are bracketed, which is always "ML"."""
        return self.upper_result.decoder

    @property
    def ebn0_db(self) -> Decibels:
        return self.upper_result.ebn0_db

    @property
    def esn0_db(self) -> Decibels | None:
        return self.upper_result.esn0_db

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
        if self.code._but_for:
            parts.append(f"proven{self.code._but_for}")
        return f"<Bracket {', '.join(parts)}>"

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

    @classmethod
    def _fields_of(cls, rows: Sequence[Self]) -> list[Field]:

        def detail(name: str) -> Callable[[Any], Any]:
            return lambda row: None if row._values_only else getattr(row, name)

        is_bare, shows_ratio = rows[0]._values_only, not all(row._all_digits for row in rows)
        agreement = "" if is_bare or shows_ratio else "digits that agree"
        return [
            *snr_fields(rows),
            *(_side_field(name, "scientific", name, attrgetter("text"), float) for name in _SIDES),
            *(
                _side_field(
                    f"log10_{name}", "number", name, Result._log10_text, Result._log10_float
                )
                for name in _SIDES
            ),
            Field("lower", "scientific", lambda row: row._limits()[0], "lower", "people"),
            Field("upper", "scientific", lambda row: row._limits()[1], "upper", "people"),
            Field("ratio", "text", cls._ratio, "ratio" * (shows_ratio and not is_bare), "people"),
            Field("pinned_digits", "number", detail("pinned_digits"), agreement, attached=True),
            *(
                Field(f"{x}_bound", get=detail(f"{x}_bound"), title=f"{x} bound" * (not is_bare))
                for x in _SIDES
            ),
            *([Field("error")] if any(row.error == "bit" for row in rows) else []),
            *basis_fields(rows),
            *(
                Field(f"{x}_choices", get=attrgetter(f"{x}_result.choices"), only="json")
                for x in _SIDES
            ),
        ]

    @classmethod
    def _head_of(cls, rows: Sequence[Self]) -> dict[str, Any]:
        has_bits = any(row.error == "bit" for row in rows)
        return super()._head_of(rows) | ({"decoder": "ML"} if has_bits else {})

    @classmethod
    def _sheet_of(cls, rows: Sequence[Self], words: Wording) -> Sheet:
        snr_column, snr, notes = shown_snrs(rows)
        columns, lines = cls._by_code(rows, words, snr_column, snr)
        comments, errors = list[str](), dict.fromkeys(row.error for row in rows)
        if (
            words.for_journal and not rows[0]._values_only
        ):  # it has no columns for the bounds' names
            notes, comments = [*_sources(rows, words), *notes], _stretches(rows, words)
            kept = [not column.title.endswith(" bound") for column in columns]
            columns, lines = list(compress(columns, kept)), [list(compress(x, kept)) for x in lines]
        true = "" if words.for_journal else "true "
        quantity = f"the {true}ML word error probability {words.of}"
        if "bit" in errors:
            quantity = f"the ML word decoder's {true}{' and '.join(errors)} error rate for"
        sheet = words.sheet(
            f"Proven limits on {quantity}",
            "Both limits are rounded outward.",
            (columns, lines),
            [side for row in rows for side in row._sides],
            notes,
            ["bracket"],
            by_bound=False,
        )
        return replace(sheet, advice=(*comments, *sheet.advice))


def _side_field(
    name: str, kind: Kind, side: str, text: Callable[[Result], str], safe: Callable[[Result], float]
) -> Field:
    """A number of the lower or the upper result. JSON has no logarithms."""
    result = attrgetter(f"{side}_result")
    only: Any = None if name == side else "csv"
    return Field(name, kind, lambda x: text(result(x)), only=only, safe=lambda x: safe(result(x)))


def _sources(rows: Sequence[Bracket], words: Wording) -> list[str]:
    """Which bounds give the limits, for the reader of a paper."""
    return [
        f"Lower limits: {listed(words.the_bound(row.lower_bound) for row in rows)}.",
        f"Upper limits: {listed(words.the_bound(row.upper_bound) for row in rows)}.",
    ]


def _stretches(rows: Sequence[Bracket], words: Wording) -> list[str]:
    """Which bound gives which limit where, for its author."""
    _, snr, _ = shown_snrs(rows)
    comments = []
    for (code, lower, upper), run in groupby(
        rows, lambda x: (x.code, x.lower_bound, x.upper_bound)
    ):
        where = ", ".join(snr(row.upper_result) for row in run)
        comments.append(f"{words.code(code)} at {where} dB: lower {lower}, upper {upper}.")
    return comments
