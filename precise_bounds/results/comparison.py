"""A user's numbers beside the proven ones."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from precise_bounds.doubts import ACCEPTED
from precise_bounds.facts import Hint, Note, for_console, sentences
from precise_bounds.results.report import Field, Report
from precise_bounds.results.sheet import Sheet
from precise_bounds.results.subject import CodeSummary
from precise_bounds.results.wording import PLAIN, Wording


@dataclass(frozen=True)
class ComparedValue:
    """One of the user's values. The numbers are text, as floats could not hold them.

    Attributes:
        argument: The SNR, or the function's argument.
        given: The user's value.
        proven: The proven value.
        relative_error: The given value's error, to three digits, rounded away from zero.
        ulps: The same in units of the last place, for floats only.
        right_digits: How many digits are right.
        verdict: "agrees", "too low", "too high", "underflowed" or "not a number".
        remark: Anything else to know about this value.

    Examples:
        >>> import precise_bounds as pb
        >>> pb.cross_check(lambda x: 0.5, "q_function", [1]).rows[0].verdict
        'too high'
    """

    argument: str
    given: str
    proven: str
    relative_error: str | None
    ulps: str | None
    right_digits: int | None
    verdict: str
    remark: str | None


@dataclass(frozen=True, repr=False)
class Comparison(Report):
    """A user's values beside the proven ones. It is true just if all of them agree.

    Attributes:
        reference: What the values were compared with.
        argument_title: What varies along the rows.
        rtol: The relative tolerance.
        rows: A `ComparedValue` for each of the user's values.
        mistakes: The usual mistakes that would explain the values that fail.

    Examples:
        >>> import precise_bounds as pb
        >>> comparison = pb.cross_check(lambda x: 0.5, "q_function", [0, 1])
        >>> comparison.passed, comparison.first_failure.argument
        (False, '1')
    """

    reference: str
    argument_title: str
    rtol: str
    rows: tuple[ComparedValue, ...]
    mistakes: tuple[str, ...] = ()
    _notes: tuple[Note, ...] = ()
    _code: CodeSummary | None = None
    _bound: str = ""
    _error: str = "word"

    _schema = "check"

    @property
    def passed(self) -> bool:
        """Whether every row agrees. A comparison is true just then."""
        return self.first_failure is None

    @property
    def first_failure(self) -> ComparedValue | None:
        """Where the user's values first break down."""
        return next((row for row in self.rows if row.verdict != "agrees"), None)

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        """One line, since pytest shows no more of a failed assertion."""
        failure = self.first_failure
        if failure is None:
            return f"<Comparison {self._summary()}>"
        causes = "".join(f". Likely cause: {text}" for text in self.mistakes[:1])
        return for_console(
            f"<Comparison FAILED at {self.argument_title} = {failure.argument}, {failure.verdict}: "
            f"{failure.given} against {failure.proven}{self._but_for}{causes}>"
        )

    @property
    def _but_for(self) -> str:
        return self._code._but_for if self._code else ""

    def _summary(self) -> str:
        if self.first_failure is None:
            return f"PASSED: all {len(self.rows)} values agree{self._but_for}."
        verdicts = Counter(row.verdict for row in self.rows if row.verdict != "agrees")
        counts = ", ".join(f"{count} {verdict}" for verdict, count in verdicts.items())
        return (
            f"FAILED: of {len(self.rows)} values, {counts}. "
            f"The first is at {self.argument_title} = {self.first_failure.argument}."
        )

    @property
    def _entries(self) -> Sequence[ComparedValue]:
        return self.rows

    def _fields(self) -> list[Field]:
        reading = self._code.reading if self._code else ""
        is_needed = ACCEPTED in reading or self._but_for
        fields = [
            Field("argument", title=self.argument_title),
            Field("given", title="yours"),
            Field("proven", "scientific", title="proven"),
            Field("relative_error", "scientific", title="relative error"),
            Field("ulps", "scientific", title="ulps"),
            Field("right_digits", "number", title="right digits"),
            Field("verdict", title="verdict"),
            Field("remark", title="remark"),
            Field("reading", get=lambda _: reading if is_needed else None, only="csv"),
        ]
        return [x if any(map(x.cell, self.rows)) else x._replace(title="") for x in fields]

    def _head(self) -> dict[str, Any]:
        return {
            "reference": self.reference,
            "argument": self.argument_title,
            "rtol": self.rtol,
            "passed": self.passed,
            "mistakes": list(self.mistakes),
            "notes": sentences(self._notes),
        }

    def _sheet(self, words: Wording = PLAIN) -> Sheet:
        causes = (Hint(f"Likely cause: {text}.") for text in self.mistakes)
        title = f"Your values against {self.reference}, at a relative tolerance of {self.rtol}."
        notes = [self._summary(), *sentences([*causes, *self._notes])]
        return Sheet(title, *self._layout(words), notes)
