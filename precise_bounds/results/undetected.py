"""Proven limits on the probability that a wrong word is delivered."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from operator import attrgetter
from typing import Any, Self

import mpmath

from precise_bounds.arithmetic.enclosure import Enclosure, interval_of
from precise_bounds.arithmetic.exact import exact
from precise_bounds.arithmetic.printing import round_nearest, rounded, safe_float
from precise_bounds.arithmetic.sums import power_of_two
from precise_bounds.facts import Note, Said, for_console
from precise_bounds.results.report import Field, Row, basis_fields
from precise_bounds.results.sheet import Column, Sheet
from precise_bounds.results.subject import CodeSummary, float_notes, shown
from precise_bounds.results.wording import Wording

_SIDES = {"lower": False, "upper": True}  # whether each is rounded up


def _text(enclosure: Enclosure, upward: bool) -> str:
    return rounded(interval_of(enclosure), enclosure.digits, upward)


@dataclass(frozen=True)
class WorstCase:
    """The greatest probability of a wrong word, over all crossover probabilities up to 1/2.

    Attributes:
        crossover: A crossover probability at which it is proven to be at least `lower`.
        enclosure: `lower` and `upper`, between which it lies.

    Examples:
        >>> import precise_bounds as pb
        >>> worst = pb.undetected("crc:32,0x18005", "0.01").worst
        >>> f"{worst.crossover:.2f}", f"{worst.upper:.2e}"
        ('0.09', '1.68e-04')
    """

    crossover: Decimal
    enclosure: Enclosure

    @property
    def lower(self) -> mpmath.mpf:
        return self.enclosure.lower

    @property
    def upper(self) -> mpmath.mpf:
        return self.enclosure.upper

    def _texts(self) -> dict[str, str]:
        limits = {side: _text(self.enclosure, upward) for side, upward in _SIDES.items()}
        return {"crossover": str(exact(self.crossover)), **limits}


@dataclass(frozen=True, repr=False)
class Undetected(Row):
    """The probability that a wrong word is delivered, at one crossover probability.

    Attributes:
        code: Which code it is for.
        crossover: The probability that the binary symmetric channel flips a bit.
        correct: How many errors the receiver corrects.
        enclosure: `lower` and `upper`. They agree to the digits asked for, unless it is `capped`.
        word_error: The probability that the right word is not delivered, rounded up.
        worst: The code's `WorstCase`.
        distance: The minimum distance, if a word of that weight was counted.
        multiplicity: The number of words of that weight.
        capped: Whether upper bounds stood for the counts beyond `code.known_up_to`.

    Examples:
        >>> import precise_bounds as pb
        >>> pb.undetected("golay:24,12", "0.01", digits=5)
        <Undetected golay:24,12 at crossover 0.01: [6.4625e-14, 6.4626e-14]>
    """

    code: CodeSummary
    crossover: Decimal | Fraction
    correct: int
    enclosure: Enclosure
    _word_error: Enclosure
    worst: WorstCase
    distance: int | None
    multiplicity: int | Fraction | None
    capped: bool
    _facts: tuple[Note, ...] = field(default=(), compare=False)
    _schema = "undetected"
    error = "word"
    bound = "the upper limit"  # for the note on caps

    @property
    def lower(self) -> mpmath.mpf:
        return self.enclosure.lower

    @property
    def upper(self) -> mpmath.mpf:
        return self.enclosure.upper

    @property
    def word_error(self) -> mpmath.mpf:
        return self._word_error.upper

    @property
    def notes(self) -> tuple[str, ...]:
        """Which weights were counted and which capped, and what would tighten the limits."""
        return tuple(map(str, self._facts))

    def __repr__(self) -> str:
        limits = ", ".join(_text(self.enclosure, upward) for upward in _SIDES.values())
        where = f"{self.code.name} at crossover {shown(self._crossover_text())}"
        return for_console(f"<Undetected {where}: [{limits}]{self.code._but_for}>")

    def _crossover_text(self) -> str:
        return str(exact(self.crossover))

    def _crossover_cell(self) -> str:
        text = shown(self._crossover_text())
        return text if "/" in text or text == "0" else f"{Decimal(text):e}".replace("e+", "e")

    def _summary(self) -> list[str]:
        """The minimum distance and the worst case, in sentences."""
        checks, worst = self.code.n - self.code.k, self.worst._texts()
        words = f"{exact(self.multiplicity or 0).brief()} word{'s' * (self.multiplicity != 1)}"
        distance = f"The minimum distance is {self.distance}, with {words}."
        if self.code.ensemble:
            distance = f"The lowest weight is {self.distance}, with {words} on average."
        return [distance] * bool(self.distance) + [
            f"The worst case for crossovers up to 1/2 is from {worst['lower']} to "
            f"{worst['upper']}, and the lower limit is reached at {worst['crossover']}. For "
            f"comparison, 2^-{checks} is about {round_nearest(power_of_two(-checks, 32), 4)}."
        ]

    @classmethod
    def _fields_of(cls, rows: Sequence[Self]) -> list[Field]:
        def limit(name: str, get: Callable[[Any], Enclosure], upward: bool, **more: Any) -> Field:
            def safe(row: Self) -> float:
                return safe_float(interval_of(get(row)), upward)

            return Field(name, "scientific", lambda x: _text(get(x), upward), safe=safe, **more)

        own, worst = attrgetter("enclosure"), attrgetter("worst.enclosure")
        return [
            Field("crossover", "scientific", cls._crossover_text),
            *(limit(side, own, upward, title=side) for side, upward in _SIDES.items()),
            limit("word_error", attrgetter("_word_error"), True, title="word error"),
            Field("correct", "number", title="corrected" * (len({x.correct for x in rows}) > 1)),
            Field("distance", "number"),
            Field("multiplicity", "number", lambda x: x.distance and str(exact(x.multiplicity))),
            Field("worst_crossover", "scientific", attrgetter("worst.crossover"), only="csv"),
            *(limit(f"worst_{side}", worst, up, only="csv") for side, up in _SIDES.items()),
            *basis_fields(rows),
        ]

    @classmethod
    def _head_of(cls, rows: Sequence[Self]) -> dict[str, Any]:
        worst = {(row.code, row.correct): row.worst._texts() for row in rows}
        listed = [{"code": code.name, "correct": t, **x} for (code, t), x in worst.items()]
        return super()._head_of(rows) | {"worst": listed}

    def _kind(self) -> str:
        errors = f"{self.correct} error{'s' * (self.correct > 1)}"
        return f"corrects up to {errors}" if self.correct else "only detects errors"

    @classmethod
    def _sheet_of(cls, rows: Sequence[Self], words: Wording) -> Sheet:
        key, kinds = Column("crossover", "scientific"), dict.fromkeys(map(cls._kind, rows))
        notes = [
            f"The receiver {' or '.join(kinds)}. The word error is the probability that the right "
            "word is not delivered.",
            *float_notes("Crossovers", map(cls._crossover_text, rows)),
        ]
        summed_up: list[Any] = [
            replace(row, _facts=(*map(Said, row._summary()), *row._facts)) for row in rows
        ]
        return words.sheet(
            f"Proven limits on the probability of an undetected error {words.of}",
            "The limits are rounded outward.",
            cls._by_code(rows, words, key, cls._crossover_cell),
            summed_up,
            notes,
            ["undetected"],
            by_bound=False,
            channel="binary symmetric channel",
        )
