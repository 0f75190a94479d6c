"""One bound at one SNR."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from operator import attrgetter
from types import MappingProxyType
from typing import Any, Self

import mpmath

from precise_bounds.arithmetic.enclosure import Enclosure, interval_of, outward_text
from precise_bounds.arithmetic.exact import exact
from precise_bounds.arithmetic.formatting import number
from precise_bounds.arithmetic.interval import Interval
from precise_bounds.arithmetic.printing import (
    fixed_point,
    leading_digits,
    round_down,
    round_nearest,
    rounded,
    rounded_log10,
    safe_float,
)
from precise_bounds.facts import Decoder, Note
from precise_bounds.results.curves import Filled, curves_of, side_by_side
from precise_bounds.results.report import Field, Row, basis_fields, snr_fields
from precise_bounds.results.sheet import Column, Kind, Sheet
from precise_bounds.results.statements import Statement, probability
from precise_bounds.results.subject import (
    CodeSummary,
    Decibels,
    shown_snr,
    shown_snrs,
)
from precise_bounds.results.wording import Wording

_PARAMETER_DIGITS = 6
_FLOAT_DIGITS = 25
_DETAILS: dict[str, Kind] = {
    "d*": "number",
    "gain": "scientific",
    "winner": "text",
    "parameter": "text",
}


@dataclass(frozen=True, repr=False)
class Result(Statement, Row):
    """One bound's value at one SNR. `value`, `text` and `float()` are on its safe side.

    Attributes:
        code: Which code it is for.
        bound: The bound's name.
        side: "upper" or "lower", or "estimate" for a value that bounds nothing and is rounded to
            nearest.
        error: "word" or "bit". `decoder` says whose errors these are.
        ebn0_db: Eb/N0 in dB. If Es/N0 was given, it is within 10^−15 of its equivalent.
        esn0_db: Es/N0 in dB, if the SNR was given so.
        enclosure: Two numbers between which the exact value of the bound's formula lies.
        d_star: A list radius that attains the enclosure, if the bound has one.
        gain: The union bound less this one, if that was asked for.
        winner: The bound that `best` or `best-lower` chose.
        capped: Whether proven upper bounds stood for the counts beyond `code.known_up_to`.
        notes: Which weights were counted and which capped, and what would tighten the result.

    Examples:
        >>> import precise_bounds as pb
        >>> result = pb.evaluate("hamming:7,4", "union", ebn0_db=30, digits=3)
        >>> result.text, result.side, f"{result.value:.1e}"
        ('1.50e-746', 'upper', '1.5e-746')
    """

    code: CodeSummary
    bound: str
    side: str
    error: str
    ebn0_db: Decibels
    esn0_db: Decibels | None
    enclosure: Enclosure
    d_star: int | None
    gain: Enclosure | None
    winner: str | None
    _parameters: tuple[tuple[str, Enclosure], ...]
    capped: bool = False

    _choices: str = "{}"  # JSON, so that a result stays immutable
    _facts: tuple[Note, ...] = field(default=(), compare=False)
    _decoder: Decoder = "ML"

    _schema = "table"

    @property
    def value(self) -> mpmath.mpf:
        """The enclosure's upper or lower end, by the bound's side; for an estimate, its middle."""
        lower, upper = self.enclosure.lower, self.enclosure.upper
        if self.side == "estimate":
            return number(mpmath.ldexp(mpmath.fadd(lower, upper, exact=True), -1)._mpf_)
        return upper if self.side == "upper" else lower

    @property
    def text(self) -> str:
        """The value to the digits asked for, rounded to the safe side; an estimate, to nearest."""
        if self.side == "estimate":
            return round_nearest(self._point(), self.enclosure.digits)
        return rounded(interval_of(self.enclosure), self.enclosure.digits, self.side == "upper")

    @property
    def parameters(self) -> Mapping[str, Enclosure]:
        """The best `radius` or `half_angle`, or Divsalar's `beta_d` for the weights that count."""
        return MappingProxyType(dict(self._parameters))

    @property
    def choices(self) -> dict[str, Any]:
        """The exact free parameters of a bound that holds for any, from which to recompute it."""
        return dict(json.loads(self._choices))

    def __float__(self) -> float:
        """The value as a float, rounded to the safe side; an estimate, to nearest."""
        if self.side == "estimate":
            return float(round_nearest(self._point(), _FLOAT_DIGITS))
        return safe_float(interval_of(self.enclosure), self.side == "upper")

    def __repr__(self) -> str:
        snr = "Eb/N0" if self.esn0_db is None else "Es/N0"
        radius = "" if self.d_star is None else f", d* = {self.d_star}"
        db = shown_snr(self.ebn0_db, self.esn0_db)
        return self._repr(f"at {snr} = {db} dB: {self.text}{radius}")

    @property
    def _argument(self) -> Decibels:
        return self.ebn0_db

    def _point(self) -> Interval:
        value = self.value
        return interval_of(Enclosure(value, value, 1), interval_of(self.enclosure).precision)

    def _log10_text(self) -> str:
        """log10 of `value`, rounded as `text` is. Zero has none."""
        x, places = self._point(), self.enclosure.digits
        if not x.is_positive:
            return ""
        if self.side != "estimate":
            return rounded_log10(x, places, self.side == "upper")
        tenths = int(Decimal(rounded_log10(x, places + 1, False).replace(".", "")))
        return fixed_point((tenths + 5) // 10, places)

    def _log10_float(self) -> float:
        text = self._log10_text()
        if not text or self.side == "estimate":
            return float(text or "-inf")
        return safe_float(exact(text).interval(64), self.side == "upper")

    def _bare(self) -> Self:
        return replace(self, d_star=None, winner=None, _parameters=())

    def _gain_text(self) -> str | None:
        return None if self.gain is None else round_down(interval_of(self.gain), self.gain.digits)

    def _parameter(self) -> tuple[str, str] | None:
        """The first parameter, which for Divsalar's bound is that of the largest union term."""
        for name, value in self._parameters:
            return name, leading_digits(interval_of(value), _PARAMETER_DIGITS)
        return None

    @classmethod
    def _fields_of(cls, rows: Sequence[Self]) -> list[Field]:
        curves = enumerate(curves_of(rows).values(), 1)
        numbers = {id(row): number for number, curve in curves for row in curve}
        has_bits, has_estimates = (
            any(row.error == "bit" for row in rows),
            any(row.side == "estimate" for row in rows),
        )
        return [
            *snr_fields(rows),
            Field("bound"),
            Field("value", "scientific", attrgetter("text"), safe=float),
            Field("log10_value", "number", cls._log10_text, only="csv", safe=cls._log10_float),
            Field("enclosure", get=lambda row: list(outward_text(row.enclosure)), only="json"),
            Field("d_star", "number"),
            Field("gain", "scientific", cls._gain_text, safe=cls._gain_float),
            Field("winner"),
            Field("parameter", get=lambda row: _assignment(row._parameter()), only="csv"),
            Field("parameters", get=cls._parameter_texts, only="json"),
            Field("curve", "number", lambda row: numbers[id(row)], only="csv"),
            Field("error"),
            Field("decoder", only=None if has_bits else "json"),
            Field("side", only=None if has_estimates else "json"),
            *basis_fields(rows),
            Field("choices", only="json"),
        ]

    def _gain_float(self) -> float:
        return math.nan if self.gain is None else safe_float(interval_of(self.gain), False)

    def _parameter_texts(self) -> dict[str, list[str]]:
        return {name: list(outward_text(value)) for name, value in self._parameters}

    @classmethod
    def _sheet_of(cls, rows: Sequence[Self], words: Wording) -> Sheet:
        """A line for each SNR, and a group of columns for each code and bound."""
        snr_column, snr, snr_notes = shown_snrs(rows)
        filled: list[Filled] = []
        notes = []
        for column, curve in words.curves(rows):
            filled.append((column, {snr(row): row.text for row in curve}))
            first, *others = {row._parameter() for row in curve}
            region = "" if others else _region(first)
            if region:
                notes.append(f"The region of {words.curve(column, curve[0])} has {region}.")
            found = {snr(row): row._details(words, with_parameter=not region) for row in curve}
            for i, (title, kind) in enumerate(_DETAILS.items()):
                if cells := {x: str(each[i]) for x, each in found.items() if each[i] is not None}:
                    detail = Column(title, kind, attached=True, group=column.group)
                    filled.append((words.column(detail), cells))
        if words.for_journal and any(row.d_star is not None for row in rows):
            notes.append("d* is the list radius.")
        if any(row.gain is not None for row in rows):
            notes.append("The gain is the union bound less the bound, rounded down.")
        layout = side_by_side(snr_column, map(snr, rows), filled)
        what, topics = f"{_subject(rows)} {words.of}", [row.bound for row in rows]
        return words.sheet(what, _rounding(rows, words), layout, rows, notes + snr_notes, topics)

    def _details(self, words: Wording, with_parameter: bool) -> tuple[object, ...]:
        """The cells under `_DETAILS`."""
        parameter = self._parameter() if with_parameter else None
        region = _region(parameter) if words.for_journal else ""
        winner = self.winner and words.bound(self.winner).removesuffix(" bound")
        return self.d_star, self._gain_text(), winner, region or _assignment(parameter)


def _assignment(parameter: tuple[str, str] | None) -> str | None:
    return None if parameter is None else "=".join(parameter)


def _region(parameter: tuple[str, str] | None) -> str:
    """The size of a sphere or a cone in words, and nothing for any other parameter."""
    name, value = parameter or ("", "")
    return {"radius": f"radius {value}", "half_angle": f"half-angle {value} rad"}.get(name, "")


def _subject(rows: Sequence[Result]) -> str:
    """How a caption starts. It calls no estimate a bound."""
    estimates = {row.side == "estimate" for row in rows}
    kinds = "Estimates of" if True in estimates else "Proven bounds on"
    if len(estimates) > 1:
        kinds = "Proven bounds on, and estimates of,"
    return f"{kinds} the {probability(rows)}"


def _rounding(rows: Sequence[Result], words: Wording) -> str:
    upper, lower, estimates = (
        ", ".join(dict.fromkeys(words.bound(row.bound) for row in rows if row.side == side))
        for side in ("upper", "lower", "estimate")
    )
    bounds = "Upper bounds, rounded up." if upper else lower and "Lower bounds, rounded down."
    if upper and lower:
        bounds = f"Upper bounds are rounded up, and lower bounds ({lower}) down."
    nearest = estimates and f"Estimates ({estimates}) are no bounds, and are rounded to nearest."
    return f"{bounds} {nearest}".strip()
