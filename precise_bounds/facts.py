"""What a result says about itself, as values that each output format words for itself.

`str(fact)` is the full sentence, which `.notes`, CSV and JSON give. A table for people says less,
in `results/wording.py` and `writing/journal.py`.
"""

import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

from precise_bounds.costs import duration

Decoder = Literal["ML", "bit-optimal"]
"""Whose errors a bound is about: the ML word decoder's, or those of the best guess at each bit."""


class Fact:
    """Something that a reader should know about a value."""


class Advice(Fact):
    """How to get a better value. It is for the author of a paper, and not for its reader."""


class CapSource(StrEnum):
    """Where upper bounds on the uncounted A_w came from, beyond Johnson's bounds."""

    SUPERCODE = "a supercode's counts"
    LINEAR_PROGRAM = "Delsarte's linear program"
    POLAR_COSETS = "the counts of polar cosets"
    SAMPLING = "sampling"


class Origin(StrEnum):
    """How a spectrum's `origin` starts, for the kinds that output treats apart."""

    NOT_COUNTED = "not counted"
    PUBLISHED = "published"
    FILE = "file: "


@dataclass(frozen=True)
class Capped(Fact):
    """The weights up to `counted` are known exactly, and proven caps stand for the others.

    `distance` is the minimum distance that Johnson's bounds assumed, and `designed_distance` the
    one that the construction guarantees. Every weight is a multiple of `divisor`. An `ensemble` is
    capped by the binomial coefficients alone.

    >>> print(Capped(63, 39, counted=12, distance=9, sources=(CapSource.SUPERCODE,)))
    ... # doctest: +NORMALIZE_WHITESPACE
    Weights up to 12 are counted, and 13 to 63 are capped by Johnson's bounds for distance 9,
    the 2^39 words in all and a supercode's counts.
    """

    n: int
    k: int
    counted: int
    distance: int
    designed_distance: int = 1
    divisor: int = 1
    all_ones: bool = False
    sources: tuple[str, ...] = ()
    ensemble: bool = False

    @property
    def first_capped(self) -> int:
        return max(self.counted + 1, self.designed_distance)

    def __str__(self) -> str:
        known = f"Weights up to {self.counted} are counted"
        if self.first_capped == 1:
            known = "No weight is counted"
        elif self.counted < self.designed_distance:
            known = f"The designed distance rules out weights below {self.designed_distance}"
        by = [f"Johnson's bounds for distance {self.distance}", f"the 2^{self.k} words in all"]
        if self.divisor > 1:
            by.append(f"the code's weights being multiples of {self.divisor}")
        if self.all_ones:
            by.append("its all-ones word")
        sources = "C(n, w)" if self.ensemble else listed([*by, *self.sources])
        return f"{known}, and {self.first_capped} to {self.n} are capped by {sources}."


@dataclass(frozen=True)
class Risk(Fact):
    """Some counts and caps come from sampling, and are wrong with at most this `chance`.

    It is part of the spectrum's reading, and so goes wherever that does, into files too.

    >>> Risk.of(f"5G order; {Risk('1e-9', 1).reading}")
    Risk(chance='1e-9', seed=1)
    """

    chance: str
    seed: int

    @classmethod
    def of(cls, reading: str) -> "Risk | None":
        found = re.search(
            r"sampled at a risk of ([0-9][0-9.e/-]{0,99}) with seed ([0-9]{1,40})", reading
        )
        return cls(found[1], int(found[2])) if found else None

    @property
    def reading(self) -> str:
        return f"sampled at a risk of {self.chance} with seed {self.seed}"

    def __str__(self) -> str:
        return (
            f"This is proven but for a risk of {self.chance} for each code: sampling gave a wrong "
            "count or upper bound on a count with at most that chance."
        )


@dataclass(frozen=True)
class Distance(Fact):
    """What is known of a minimum distance that the count did not reach.

    A search found so many `words` of the weight `most`, and none lighter.

    >>> print(Distance(9, 15, 27))
    The minimum distance is at least 9 and at most 15: a search found 27 words of weight 15.
    """

    least: int
    most: int | None = None
    words: int = 0

    def __str__(self) -> str:
        if self.most is None:
            return f"The minimum distance is at least {self.least}."
        limits = f"at least {self.least} and at most " * (self.least < self.most)
        words = f"{self.words:,} word{'s' * (self.words > 1)} of weight {self.most}"
        return f"The minimum distance is {limits}{self.most}: a search found {words}."


@dataclass(frozen=True)
class Said(Fact):
    """Any other fact, as a sentence of ours that holds no user's text."""

    sentence: str

    def __str__(self) -> str:
        return self.sentence


@dataclass(frozen=True)
class RateAssumedToFall(Fact):
    """An Eb/N0 was found for the ML decoder's bit errors, which are not proven to fall with it."""

    def __str__(self) -> str:
        return "The ML decoder's bit error rate is assumed to fall as Eb/N0 rises."


@dataclass(frozen=True)
class CountLimited(Advice):
    """The effort of this name, and not the user, decided how far to count."""

    effort: str

    def __str__(self) -> str:
        more = "" if self.effort == "thorough" else '`effort="thorough"`, '
        return (
            f'The count went as far as `effort="{self.effort}"` allows. For a tighter result, '
            f"give {more}a larger `max_weight=`, or the spectrum as a file."
        )


@dataclass(frozen=True)
class LeftOut(Advice):
    """`best` or `best-lower` did not try a bound, because a point would take so many seconds.

    With `for_digits`, only the number of digits made it so slow.
    """

    bound: str
    seconds: float
    for_digits: bool = False

    def __str__(self) -> str:
        condition = " at so many digits" if self.for_digits else ""
        return (
            f"{self.bound} is left out, as a point would take {duration(self.seconds)}"
            f'{condition}. To see it, use `bounds="{self.bound}"`.'
        )


@dataclass(frozen=True)
class CapsWouldHelp(Advice):
    """The bound was computed without caps, and would be far smaller with them."""

    bound: str

    def __str__(self) -> str:
        return (
            f"Proven caps on the uncounted weights would make {self.bound} over ten times "
            "smaller, at one or more of these SNRs: add `cap=True`."
        )


@dataclass(frozen=True)
class TakesNoCaps(Advice):
    """Caps were asked for, but the bound does not rise with each count and can't use them."""

    bound: str

    def __str__(self) -> str:
        return f"{self.bound} needs exact counts, and takes no caps."


@dataclass(frozen=True)
class Hint(Said, Advice):
    """Any other advice. It may name options."""


Note = Fact | str
"""A plain string is shown as it stands. Results that earlier versions pickled have only those."""

_spelling: ContextVar[Callable[[str], str]] = ContextVar("spelling", default=str)


@contextmanager
def options_spelled(spell: Callable[[str], str]) -> Iterator[None]:
    """Within this block, all output passes its advice, and nothing else, through `spell`."""
    token = _spelling.set(spell)
    try:
        yield
    finally:
        _spelling.reset(token)


def sentences(notes: Iterable[Note]) -> list[str]:
    """The notes as output shows them, each once.

    >>> with options_spelled(str.upper):
    ...     sentences([Hint("Add `cap=True`."), "a file named `cap=True`"])
    ['ADD `CAP=TRUE`.', 'a file named `cap=True`']
    """
    spell = _spelling.get()
    return list(dict.fromkeys(spell(str(x)) if isinstance(x, Advice) else str(x) for x in notes))


def in_brief(note: Note) -> Note:
    """The note as people read it. Where the caps came from is left to JSON and CSV."""
    if not isinstance(note, Capped):
        return note
    return f"Weights above {note.counted} were not counted, so upper bounds replace their counts."


def for_console(text: str) -> str:
    """`text` with an escape for each letter that standard output lacks, so that it prints."""
    encoding = getattr(sys.stdout, "encoding", None)
    if text.isascii() or not isinstance(encoding, str):
        return text
    return text.encode(encoding, "backslashreplace").decode(encoding)


def listed(names: Iterable[str]) -> str:
    """As in "a, b and c". A name that is repeated is given once."""
    *others, last = dict.fromkeys(names)
    return f"{', '.join(others)} and {last}" if others else last
