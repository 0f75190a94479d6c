"""What results and thresholds say beside a value: its side, its decoder, and what it rests on."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, Self

from precise_bounds.doubts import ACCEPTED
from precise_bounds.facts import Decoder, Note, for_console, sentences
from precise_bounds.results.sheet import Kind
from precise_bounds.results.subject import CodeSummary

BASIS_FIELDS: dict[str, Kind] = {"capped": "text", "known_up_to": "number", "notes": "text"}
CODE_FIELDS: dict[str, Kind] = {"code": "text", "reading": "text"}


class Statement:
    """What a result and a threshold have in common."""

    code: CodeSummary
    bound: str
    side: str
    error: str
    capped: bool
    notes: tuple[str, ...]
    _facts: tuple[Note, ...]
    _decoder: Decoder | None

    @property
    def decoder(self) -> str:
        """Whose errors are bounded: "ML", or "bit-optimal" for Theorem 6 and its kin."""
        return self._decoder or released_decoder(self.bound, self.error)

    @property
    def _argument(self) -> object:
        """What varies along a curve."""
        raise NotImplementedError

    @property
    def _said(self) -> tuple[Note, ...]:
        """The facts, unless the notes came as plain text or have been replaced."""
        return self._facts if tuple(map(str, self._facts)) == self.notes else self.notes

    def _noting(self, facts: Iterable[Note]) -> Self:
        """A copy whose `notes` say these facts."""
        facts = tuple(dict.fromkeys(facts))
        return replace(self, notes=tuple(map(str, facts)), _facts=facts)  # type: ignore[type-var]

    def _repr(self, value: str) -> str:
        parts = [f"{self.bound} of {self.code.name} {value}"]
        if self.error == "bit":
            parts.append(f"bit errors of the {self.decoder} decoder")
        if self.capped:
            parts.append("capped")
        if self.side == "estimate":
            parts.append("an estimate and no bound")
        return for_console(f"<{', '.join(parts)}>")


def released_decoder(bound: str, error: str) -> Decoder:
    """The decoder of a result from version 1.1.0 or before, which did not record it."""
    return "bit-optimal" if error == "bit" and bound not in ("union", "partial-union") else "ML"


def probability(rows: Sequence[Statement]) -> str:
    """What the rows are about. For bit errors, a note names the decoder of each bound."""
    errors = " and ".join(dict.fromkeys(row.error for row in rows))
    return f"{'ML word' if errors == 'word' else errors} error probability"


def decoder_notes(bounds: Iterable[tuple[str, str, str]]) -> list[str]:
    """Which decoder each bit-error bound holds for, from triples (name, error, decoder).

    What bounds the ML decoder bounds the bit-optimal one too, so a name that comes with both, as
    `best` can, is listed with the bit-optimal decoder.
    """
    pairs = [(name, decoder) for name, error, decoder in bounds if error == "bit"]
    optimal = dict.fromkeys(name for name, decoder in pairs if decoder != "ML")
    groups = {
        "the ML decoder": dict.fromkeys(name for name, _ in pairs if name not in optimal),
        "the bit-optimal decoder, not for the ML decoder": optimal,
    }
    return [
        f"For bit errors, {', '.join(names)} {'holds' if len(names) == 1 else 'hold'} for {which}."
        for which, names in groups.items()
        if names
    ]


def basis(*rows: Statement) -> dict[str, Any]:
    """What the values of one code rest on, for JSON."""
    return {
        "known_up_to": rows[0].code.known_up_to,
        "capped": any(row.capped for row in rows),
        "notes": sentences(note for row in rows for note in row._said),
    }


def basis_cells(groups: Sequence[Sequence[Statement]]) -> list[dict[str, Any]]:
    """The same for each line of a CSV, which has a column only where there is something to say.

    The code's reading is given where the numbers mean nothing without it: it names the encoder of
    a bit error rate, the rate that is assumed for an ensemble, and any doubt that was accepted.
    """
    capped = any(row.capped for rows in groups for row in rows)

    def cells(rows: Sequence[Statement]) -> dict[str, Any]:
        facts, code = basis(*rows), rows[0].code
        is_needed = rows[0].error == "bit" or code.ensemble or ACCEPTED in code.reading
        reading = code.reading if is_needed else ""
        texts = {"notes": " ".join(facts["notes"]) or None, "reading": reading or None}
        return (facts if capped else {}) | texts

    return list(map(cells, groups))
