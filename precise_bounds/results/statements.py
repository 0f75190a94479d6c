"""What results and thresholds say beside a value: its side, its decoder, and what it rests on."""

from collections.abc import Iterable, Sequence
from typing import Generic, TypeVar

from precise_bounds.facts import Decoder, Note, for_console
from precise_bounds.results.subject import CodeSummary
from precise_bounds.stored import Upgraded


class Statement(Upgraded):
    """What a result and a threshold have in common."""

    code: CodeSummary
    bound: str
    side: str
    error: str
    capped: bool
    _facts: tuple[Note, ...]
    _decoder: Decoder

    @property
    def decoder(self) -> str:
        """Whose errors are bounded: "ML", or "bit-optimal" for Theorem 6 and its kin."""
        return self._decoder

    @property
    def risk(self) -> float | None:
        """At most the chance that it is wrong, if it rests on sampled counts or caps."""
        return self.code.risk

    @property
    def _argument(self) -> object:
        """What varies along a curve."""
        raise NotImplementedError

    @property
    def notes(self) -> tuple[str, ...]:
        """Which weights were counted and which capped, and what would tighten the result."""
        return tuple(dict.fromkeys(map(str, self._facts)))

    def _repr(self, value: str) -> str:
        parts = [f"{self.bound} of {self.code.name} {value}"]
        if self.error == "bit":
            parts.append(f"bit errors of the {self.decoder} decoder")
        if self.capped:
            parts.append("capped")
        if self.code._but_for:
            parts.append(f"proven{self.code._but_for}")
        if self.side == "estimate":
            parts.append("an estimate and no bound")
        return for_console(f"<{', '.join(parts)}>")


S = TypeVar("S", bound=Statement)


class TwoSided(Generic[S]):
    """What a lower and an upper limit of one code say together."""

    lower_result: S
    upper_result: S

    @property
    def code(self) -> CodeSummary:
        """Which code it is for."""
        return self.upper_result.code

    @property
    def error(self) -> str:
        """The kind of error: "word" or "bit"."""
        return self.upper_result.error

    @property
    def capped(self) -> bool:
        """Whether upper bounds stood for the counts beyond `code.known_up_to`."""
        return self.upper_result.capped or self.lower_result.capped

    @property
    def notes(self) -> tuple[str, ...]:
        """Which weights were counted and which capped, and what would tighten the limits."""
        return tuple(dict.fromkeys(map(str, self._facts)))

    @property
    def risk(self) -> float | None:
        """At most the chance that the limits are wrong, if they rest on sampled counts or caps."""
        return self.code.risk

    @property
    def _facts(self) -> tuple[Note, ...]:
        return self.upper_result._facts + self.lower_result._facts

    @property
    def _sides(self) -> tuple[S, S]:
        return self.upper_result, self.lower_result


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
