"""One bound at one SNR."""

import json
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from types import MappingProxyType
from typing import Any, Self

import mpmath

from precise_bounds.arithmetic.enclosure import Enclosure, interval_of, outward_text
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
from precise_bounds.results.curves import Filled, curve_titles, curves_of, side_by_side
from precise_bounds.results.frame import float_of
from precise_bounds.results.sheet import Column, Kind, Sheet
from precise_bounds.results.statements import (
    BASIS_FIELDS,
    Annotated,
    basis,
    basis_cells,
    statement_notes,
    status,
)
from precise_bounds.results.subject import (
    EBN0_COLUMN,
    ESN0_COLUMN,
    CodeSummary,
    Decibels,
    caption,
    document,
    shown_snr,
    snr_fields,
    snr_notes,
)
from precise_bounds.results.table import Row, records

_PARAMETER_DIGITS = 6
_FLOAT_DIGITS = 25
_FIELDS: dict[str, Kind] = {
    "ebn0_db": "number",
    "esn0_db": "number",
    "bound": "text",
    "value": "scientific",
    "log10_value": "number",
    "d_star": "number",
    "gain": "scientific",
    "winner": "text",
    "parameter": "text",
    "curve": "number",
    "error": "text",
    "decoder": "text",
    "side": "text",
    **BASIS_FIELDS,
    "code": "text",
}
_DETAILS: dict[str, Kind] = {
    "d*": "number",
    "gain": "scientific",
    "winner": "text",
    "parameter": "text",
}


@dataclass(frozen=True, repr=False)
class Result(Annotated, Row):
    """A bound's value: `enclosure` holds it, and `value` and `text` are on its safe side.

    `side` is "upper" or "lower", or "estimate" for a value that bounds nothing and is rounded to
    nearest. `capped` tells that caps stood for the counts beyond `code.known_up_to`, and `notes`
    say which, and what would tighten the result.
    `d_star` is a list radius that attains the enclosure. `gain` is
    the union bound less this one, if it was asked for. `winner` is the bound that `best` chose.
    If Es/N0 was given, `ebn0_db` is within 10^−15 of its equivalent.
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
    notes: tuple[str, ...] = ()
    _choices: str = "{}"  # JSON, so that a result stays immutable
    _facts: tuple[Note, ...] = field(default=(), compare=False)
    _decoder: Decoder | None = field(default=None, compare=False)

    @property
    def value(self) -> mpmath.mpf:
        """The enclosure's upper or lower end, by the bound's side; for an estimate, its middle."""
        lower, upper = self.enclosure.lower, self.enclosure.upper
        if self.side == "estimate":
            return mpmath.ldexp(mpmath.fadd(lower, upper, exact=True), -1)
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
        return (
            f"<{self.bound} of {self.code.name} at {snr} = "
            f"{shown_snr(self.ebn0_db, self.esn0_db)} dB: {self.text}{radius}{status(self)}>"
        )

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
        return float_of(text, self.side) if text else -math.inf

    def _floats(self) -> dict[str, float]:
        gain = math.nan if self.gain is None else safe_float(interval_of(self.gain), False)
        return {"value": float(self), "log10_value": self._log10_float(), "gain": gain}

    def _bare(self) -> Self:
        return replace(self, d_star=None, winner=None, _parameters=())

    def _gain_text(self) -> str | None:
        return None if self.gain is None else round_down(interval_of(self.gain), self.gain.digits)

    def _parameter_text(self) -> str | None:
        """The first parameter, which for Divsalar's bound is that of the largest union term."""
        for name, value in self._parameters:
            return f"{name}={leading_digits(interval_of(value), _PARAMETER_DIGITS)}"
        return None

    def _fields(self) -> dict[str, Any]:
        return {
            **snr_fields(self.ebn0_db, self.esn0_db),
            "bound": self.bound,
            "value": self.text,
            "d_star": self.d_star,
            "gain": self._gain_text(),
            "winner": self.winner,
            "error": self.error,
            "decoder": self.decoder,
            "code": self.code.name,
        }

    @classmethod
    def _document_of(cls, rows: Sequence[Self]) -> dict[str, Any]:
        entries = [
            row._fields()
            | {
                "side": row.side,
                "enclosure": list(outward_text(row.enclosure)),
                "parameters": {name: list(outward_text(x)) for name, x in row._parameters},
                **basis(row),
                "choices": row.choices,
            }
            for row in rows
        ]
        return document("table", (row.code for row in rows), entries)

    @classmethod
    def _records_of(cls, rows: Sequence[Self]) -> Sheet:
        curves = enumerate(curves_of(rows).values(), 1)
        numbers = {id(row): number for number, curve in curves for row in curve}
        estimates = any(row.side == "estimate" for row in rows)
        entries = [
            row._fields()
            | rests_on
            | {
                "log10_value": row._log10_text(),
                "parameter": row._parameter_text(),
                "curve": numbers[id(row)],
                "decoder": row.decoder if row.error == "bit" else None,
                "side": row.side if estimates else None,
            }
            for row, rests_on in zip(rows, basis_cells([basis(row) for row in rows]), strict=True)
        ]
        return records(_FIELDS, entries)

    @classmethod
    def _sheet_of(cls, rows: Sequence[Self]) -> Sheet:
        """A line for each SNR, and a group of columns for each code and bound."""
        snr_column, snr = shown_snrs(rows)
        filled: list[Filled] = []
        titles, notes = curve_titles(rows), list[str]()
        for key, curve in curves_of(rows).items():
            details, region = cls._details(curve, snr)
            values = {snr(row): row.text for row in curve}
            filled += [(Column(titles[key], "scientific"), values), *details]
            notes += [f"The region of {titles[key]} has {region}."] * bool(region)
        notes += statement_notes(rows)
        notes += snr_notes((row.ebn0_db, row.esn0_db) for row in rows)
        if any(row.gain is not None for row in rows):
            notes.append("The gain is the union bound less the bound, rounded down.")
        codes = [row.code for row in rows]
        title = caption(subject(rows), codes, snr_column is ESN0_COLUMN, rounding(rows))
        return Sheet(title, *side_by_side(snr_column, map(snr, rows), filled), notes)

    @classmethod
    def _details(
        cls, curve: Sequence[Self], snr: Callable[[Self], str]
    ) -> tuple[list[Filled], str]:
        """The columns beside a curve, and its sphere or cone, if that is the same all along."""
        found = {
            snr(row): (row.d_star, row._gain_text(), row.winner, row._parameter_text())
            for row in curve
        }
        text, *others = {parameter or "" for *_, parameter in found.values()}
        name, _, value = text.partition("=")
        words = {"radius": f"radius {value}", "half_angle": f"half-angle {value} rad"}
        region = "" if others else words.get(name, "")
        filled: list[Filled] = []
        for i, (title, kind) in enumerate(_DETAILS.items()):
            cells = {x: str(entry[i]) for x, entry in found.items() if entry[i] is not None}
            if cells and not (region and title == "parameter"):
                filled.append((Column(title, kind, attached=True), cells))
        return filled, region


def shown_snrs(rows: Sequence[Result]) -> tuple[Column, Callable[[Result], str]]:
    """The SNR's column, which is Es/N0 if every row was given so, and a row's cell in it."""
    if all(row.esn0_db is not None for row in rows):
        return ESN0_COLUMN, lambda row: shown_snr(row.ebn0_db, row.esn0_db)
    return EBN0_COLUMN, lambda row: shown_snr(row.ebn0_db, None)


def subject(rows: Sequence[Result]) -> str:
    """How a caption starts. It calls no estimate a bound."""
    estimates = {row.side == "estimate" for row in rows}
    kinds = "Estimates of" if True in estimates else "Proven bounds on"
    if len(estimates) > 1:
        kinds = "Proven bounds on, and estimates of,"
    errors = " and ".join(dict.fromkeys(row.error for row in rows))
    return f"{kinds} the {'ML ' * (errors == 'word')}{errors} error probability"


def rounding(rows: Sequence[Result], bound_name: Callable[[str], str] = str) -> str:
    upper, lower, estimates = (
        ", ".join(dict.fromkeys(bound_name(row.bound) for row in rows if row.side == side))
        for side in ("upper", "lower", "estimate")
    )
    bounds = "Upper bounds, rounded up." if upper else lower and "Lower bounds, rounded down."
    if upper and lower:
        bounds = f"Upper bounds are rounded up, and lower bounds ({lower}) down."
    nearest = estimates and f"Estimates ({estimates}) are no bounds, and are rounded to nearest."
    return f"{bounds} {nearest}".strip()
