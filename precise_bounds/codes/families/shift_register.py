"""A convolutional encoder of rate 1/v, which may be recursive and punctured."""

from collections.abc import Sequence
from dataclasses import dataclass

from precise_bounds.codes.algebra.gf2 import first_position, mask_of
from precise_bounds.display import brief
from precise_bounds.doubts import doubt
from precise_bounds.errors import InputError, LimitError

_MAX_MEMORY = 64


@dataclass(frozen=True)
class ShiftRegister:
    """Generators aligned as in MATLAB's `poly2trellis`: bit 2^memory taps the newest input.

    `feedback`, unless it is 0, divides every generator. `puncture` has a row for each generator,
    with "1" where its bit is sent, or no rows.
    """

    generators: Sequence[int]
    feedback: int = 0
    puncture: Sequence[str] = ()

    @property
    def memory(self) -> int:
        return max(self.feedback, *self.generators).bit_length() - 1

    @property
    def period(self) -> int:
        return len(self.puncture[0]) if self.puncture else 1

    def sent(self, time: int) -> Sequence[int]:
        """The generators whose bits are sent at this time."""
        if not self.puncture:
            return self.generators
        rows = zip(self.generators, self.puncture, strict=True)
        return [generator for generator, row in rows if row[time % len(row)] == "1"]

    def length(self, steps: int) -> int:
        """The bits sent in the first steps."""
        periods, rest = divmod(steps, self.period)
        rows = self.puncture or ["1"] * len(self.generators)
        return sum(periods * row.count("1") + row[:rest].count("1") for row in rows)

    def response(self, time: int) -> int:
        """The bits sent from this time on, as a single 1 moves through the register."""
        memory = self.memory
        taps = (g >> memory - age & 1 for age in range(memory + 1) for g in self.sent(time + age))
        return mask_of(place for place, tap in enumerate(taps) if tap)


def shift_register(
    generators: Sequence[int], feedback: int | None = None, puncture: Sequence[str] = ()
) -> ShiftRegister:
    """A checked encoder. Signs of another notation than right-justified octal are doubts."""
    if not all(generators) or feedback == 0:
        raise InputError("a convolutional generator can't be 0")
    register = ShiftRegister(tuple(generators), feedback or 0, puncture)
    if register.memory > _MAX_MEMORY:
        raise LimitError(f"the memory {register.memory} is past the limit of {_MAX_MEMORY}")
    if feedback and not feedback >> register.memory:
        raise InputError(
            f"the feedback {feedback:o} is shorter than the generator {max(generators):o}, so it "
            f"doesn't tap the newest input: pad it on the right, as "
            f"{feedback << register.memory + 1 - feedback.bit_length():o}, or reverse the bits of "
            "all if they are written as in komm"
        )
    if puncture:
        _check_puncture(puncture, len(generators))
    _doubt_about_other_notations([*generators, feedback] if feedback else generators)
    return register


def _check_puncture(rows: Sequence[str], v: int) -> None:
    if len(rows) == 1 < v and len(rows[0]) % v == 0:
        raise InputError(
            "puncture= has a row for each generator, parted by slashes. If this is MATLAB's "
            f"puncture vector, write puncture={brief('/'.join(rows[0][j::v] for j in range(v)))}"
        )
    if len(rows) != v or len(set(map(len, rows))) > 1:
        raise InputError(
            f"puncture= needs {v} rows of one length, a row for each generator, as in "
            "ztcc:96,133,171,puncture=110/101"
        )


def _doubt_about_other_notations(taps: Sequence[int]) -> None:
    written, memory = [f"{tap:o}" for tap in taps], max(taps).bit_length() - 1
    read = f"{brief(','.join(written))} was read as right-justified octal, of memory {memory}"
    if not any(tap % 2 for tap in taps):
        width = max(map(len, written))
        padded = [int(text.ljust(width, "0"), 8) for text in written]
        idle = min(map(first_position, padded))
        meant = ",".join(f"{tap >> idle:o}" for tap in padded)
        doubt(
            f"{read}, though no generator taps the oldest bit",
            f"if it is left-justified, as in some books' tables, write {brief(meant)}",
        )
    elif memory > 3 and set("".join(written)) <= {"0", "1"}:
        meant = ",".join(f"{int(text, 2):o}" for text in written)
        doubt(read, f"if it is binary, write {brief(meant)}")
