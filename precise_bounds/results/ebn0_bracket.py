"""Proven limits on the Eb/N0 at which ML decoding reaches a target."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import MAX_PREC, Context, Decimal
from typing import Any, Self

from precise_bounds.arithmetic.exact import exact
from precise_bounds.arithmetic.printing import safe_float
from precise_bounds.facts import for_console, listed
from precise_bounds.results.sheet import Column, Kind, Sheet
from precise_bounds.results.statements import BASIS_FIELDS, CODE_FIELDS, basis, basis_cells
from precise_bounds.results.subject import CodeSummary, document, float_notes, shown
from precise_bounds.results.table import Row, records
from precise_bounds.results.threshold import TARGET_COLUMN, Threshold, scientific_target
from precise_bounds.results.wording import Line, Wording

_FIELDS: dict[str, Kind] = {
    "target": "scientific",
    "lower_db": "number",
    "upper_db": "number",
    "any_code_db": "number",
    "better_than": "text",
    "error": "text",
    **BASIS_FIELDS,
    **CODE_FIELDS,
}
_TITLES = {"lower_db": "lower", "upper_db": "upper", "any_code_db": "any code"}


@dataclass(frozen=True, repr=False)
class Ebn0Bracket(Row):
    """The Eb/N0 at which ML decoding reaches a target lies between `lower_db` and `upper_db`.

    Attributes:
        lower_result: Where the lower limit of `bracket` crosses the target. Its Eb/N0 is
            `lower_db`, at which the code is proven to miss the target.
        upper_result: The same for the upper limit. At `upper_db` the target is proven to be met.
        any_code_db: No code of this length and dimension reaches the target with less Eb/N0, under
            any decoder. It is None if nothing of the kind is proven.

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

    @property
    def code(self) -> CodeSummary:
        """Which code it is for."""
        return self.upper_result.code

    @property
    def target(self) -> str:
        """The error probability, as an exact decimal or fraction."""
        return self.upper_result.target

    @property
    def error(self) -> str:
        """The kind of error: "word" or "bit"."""
        return self.upper_result.error

    @property
    def lower_db(self) -> Decimal:
        """The lower limit on Eb/N0 in dB, rounded down."""
        return self.lower_result.ebn0_db

    @property
    def upper_db(self) -> Decimal:
        """The upper limit on Eb/N0 in dB, rounded up."""
        return self.upper_result.ebn0_db

    @property
    def notes(self) -> tuple[str, ...]:
        """Which weights were counted and which capped, and what would tighten the limits."""
        return tuple(dict.fromkeys((*self.upper_result.notes, *self.lower_result.notes)))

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
        between = f"between {self.lower_db:f} and {self.upper_db:f} dB"
        return for_console(f"<Ebn0Bracket {self.code.name} reaches {what} {between}>")

    @property
    def _sides(self) -> tuple[Threshold, Threshold]:
        return self.upper_result, self.lower_result

    def _bare(self) -> Self:
        return replace(self, _values_only=True)

    def _safe_floats(self) -> dict[str, float]:
        limits = {"lower_db": float(self.lower_result), "upper_db": float(self.upper_result)}
        return limits | {"any_code_db": outward_float(self.any_code_db, upward=False)}

    def _fields(self) -> dict[str, Any]:
        return {
            "target": self.target,
            "lower_db": f"{self.lower_db:f}",
            "upper_db": f"{self.upper_db:f}",
            "any_code_db": None if self._values_only else decimal_text(self.any_code_db),
            "error": self.error,
            "code": self.code.name,
        }

    def _beaten(self, rows: Sequence[Self]) -> list[str]:
        beaten = (row.code for row in rows if self.is_better_than(row))
        return list(dict.fromkeys(_label(code, rows, Wording()) for code in beaten))

    @classmethod
    def _document_of(cls, rows: Sequence[Self]) -> dict[str, Any]:
        entries = [x._fields() | {"better_than": x._beaten(rows)} | basis(*x._sides) for x in rows]
        return document("ebn0-bracket", (row.code for row in rows), entries)

    @classmethod
    def _records_of(cls, rows: Sequence[Self]) -> Sheet:
        entries = [
            row._fields() | {"better_than": " ".join(row._beaten(rows)) or None} | rests_on
            for row, rests_on in zip(rows, basis_cells([row._sides for row in rows]), strict=True)
        ]
        return records(_FIELDS, entries)

    @classmethod
    def _sheet_of(cls, rows: Sequence[Self], words: Wording) -> Sheet:
        names = [name for name in _TITLES if any(row._fields()[name] for row in rows)]
        errors = dict.fromkeys(row.error for row in rows)
        target = scientific_target if words.for_journal else shown
        lines = [
            Line(
                row.code,
                target(row.target),
                [row._fields()[name] or "" for name in names],
                f"{row.error} errors" if len(errors) > 1 else "",
            )
            for row in rows
        ]
        columns = [Column(_TITLES[name], "number", attached=i > 0) for i, name in enumerate(names)]
        notes = [*_rankings(rows, words), *float_notes("Targets", (row.target for row in rows))]
        if "any_code_db" in names:
            notes.insert(0, "Any code: no code of the same length and dimension can do with less.")
        return words.sheet(
            "Proven limits on the Eb/N0 in dB at which ML decoding reaches a target "
            f"{' or '.join(errors)} error rate, for",
            "The limits are rounded outward.",
            words.by_code(TARGET_COLUMN, columns, lines),
            [replace(side, bound="the bracket") for row in rows for side in row._sides],
            notes,
            ["ebn0"],
            by_bound=False,
        )


def decimal_text(value: Decimal | None) -> str | None:
    return None if value is None else f"{value:f}"


def outward_float(value: Decimal | None, upward: bool) -> float:
    """A proven limit as a float on its safe side, or nan if there is none."""
    return float("nan") if value is None else safe_float(exact(value).interval(64), upward)


def _rankings(rows: Sequence[Ebn0Bracket], words: Wording) -> list[str]:
    """For each target that several codes have, which is proven better than which."""
    groups: dict[tuple[str, str], list[Ebn0Bracket]] = {}
    for row in rows:
        groups.setdefault((row.target, row.error), []).append(row)
    targets: dict[str, list[str]] = {}
    for (target, _), group in groups.items():
        claims = [
            f"{_label(row.code, group, words)} is proven better than {listed(beaten)}"
            for row in sorted(group, key=lambda row: row.upper_db)
            if (beaten := [_margin(row, x, group, words) for x in group if row.is_better_than(x)])
        ]
        if len(group) > 1:
            claim = "; ".join(claims) or "the intervals overlap, and no code is proven better"
            targets.setdefault(claim, []).append(shown(target))
    return [f"At {listed(where)}, {claim}." for claim, where in targets.items()]


def _margin(
    better: Ebn0Bracket, worse: Ebn0Bracket, rows: Sequence[Ebn0Bracket], words: Wording
) -> str:
    """The worse code's name, and on the screen how much worse it is."""
    margin = Context(MAX_PREC).subtract(worse.lower_db, better.upper_db)
    name = _label(worse.code, rows, words)
    return name if words.for_journal else f"{name} by at least {margin:f} dB"


def _label(code: CodeSummary, rows: Sequence[Ebn0Bracket], words: Wording) -> str:
    """The code's name, and its reading if another code in the table has that name too."""
    has_namesake = any(x.code.name == code.name and x.code.reading != code.reading for x in rows)
    return words.code(code) + (f" ({code.reading})" if has_namesake and code.reading else "")
