"""What must be said beside a value: its side, its decoder, and which counts it rests on."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import Any, Protocol, Self

from precise_bounds.facts import Decoder, Note, sentences
from precise_bounds.results.sheet import Kind
from precise_bounds.results.subject import CodeSummary, origin_notes

BASIS_FIELDS: dict[str, Kind] = {"capped": "text", "known_up_to": "number", "notes": "text"}


class Statement(Protocol):
    """A result or a threshold."""

    @property
    def code(self) -> CodeSummary: ...
    @property
    def bound(self) -> str: ...
    @property
    def side(self) -> str: ...
    @property
    def error(self) -> str: ...
    @property
    def capped(self) -> bool: ...
    @property
    def decoder(self) -> str: ...
    @property
    def _said(self) -> tuple[Note, ...]: ...
    @property
    def _argument(self) -> object:
        """What varies along a curve."""


class Annotated:
    """What results and thresholds share: their decoder, and the facts behind their `notes`."""

    bound: str
    error: str
    notes: tuple[str, ...]
    _facts: tuple[Note, ...]
    _decoder: Decoder | None

    def _noting(self, facts: Iterable[Note]) -> Self:
        """A copy whose `notes` say these facts."""
        facts = tuple(dict.fromkeys(facts))
        return replace(self, notes=tuple(map(str, facts)), _facts=facts)  # type: ignore[type-var]

    @property
    def decoder(self) -> str:
        """Whose errors are bounded: "ML", or "bit-optimal" for Theorem 6 and its kin."""
        return self._decoder or decoder_of(self.bound, self.error)

    @property
    def _said(self) -> tuple[Note, ...]:
        """The facts, unless the notes came as plain text or have been replaced."""
        return self._facts if tuple(map(str, self._facts)) == self.notes else self.notes


def marked(row: Statement) -> str:
    """The bound's name, or the estimate's with a warning."""
    return row.bound + " (estimate)" * (row.side == "estimate")


def status(row: Statement) -> str:
    """What a repr adds to its number."""
    return ", capped" * row.capped + ", an estimate and no bound" * (row.side == "estimate")


def decoder_of(bound: str, error: str) -> str:
    return "bit-optimal" if error == "bit" and bound not in ("union", "partial-union") else "ML"


def decoder_notes(
    bounds: Iterable[tuple[str, str]], bound_name: Callable[[str], str] = str
) -> list[str]:
    """Which decoder each bit-error bound holds for, from pairs (bound, error)."""
    names = list(dict.fromkeys(bound for bound, error in bounds if error == "bit"))
    optimal = [bound_name(name) for name in names if decoder_of(name, "bit") != "ML"]
    union = f"For bit errors, {bound_name('union')} holds for the ML decoder."
    notes = [union] * ("union" in names)
    if optimal:
        notes.append(
            f"For bit errors, {', '.join(optimal)} hold{'s' * (len(optimal) == 1)} for the "
            "bit-optimal decoder, not for the ML decoder."
        )
    return notes


def statement_notes(
    rows: Sequence[Statement],
    bound_name: Callable[[str], str] = str,
    code_name: Callable[[CodeSummary], str] = attrgetter("name"),
) -> list[str]:
    """The decoders, the credits, the capped bounds and the rows' own notes, each said once."""
    several = len({row.code.name for row in rows}) > 1
    notes = decoder_notes(((row.bound, row.error) for row in rows), bound_name)
    notes += origin_notes((row.code for row in rows), code_name)
    if capped := dict.fromkeys(bound_name(row.bound) for row in rows if row.capped):
        notes.append(f"Proven caps stand for the uncounted weights in {', '.join(capped)}.")
    for code, note in dict.fromkeys(
        (row.code, note) for row in rows for note in sentences(row._said)
    ):
        notes.append(f"{code_name(code)}: " * several + note)
    return list(dict.fromkeys(notes))


def basis(*rows: Statement) -> dict[str, Any]:
    """What the values of one code rest on, for JSON."""
    return {
        "known_up_to": rows[0].code.known_up_to,
        "capped": any(row.capped for row in rows),
        "notes": sentences(note for row in rows for note in row._said),
    }


def basis_cells(bases: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    """The same for CSV, which has these columns only where there is something to say."""
    capped = any(each["capped"] for each in bases)
    return [(each if capped else {}) | {"notes": " ".join(each["notes"]) or None} for each in bases]
