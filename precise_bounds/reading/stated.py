"""What a user says about a code, and what its source adds to that."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from precise_bounds.arithmetic.exact import whole_number
from precise_bounds.display import brief
from precise_bounds.errors import InputError
from precise_bounds.limits import MAX_LENGTH
from precise_bounds.reading.sizes import Size


@dataclass(frozen=True)
class Stated:
    """The options that supply what a code's source can't tell, and the labels for its spectrum."""

    n: int | None = None
    k: int | None = None
    matrix: str | None = None
    max_weight: int | None = None
    ensemble: bool = False
    lifting: int | None = None
    puncture: Sequence[int] | None = None
    variable: str | None = None
    name: str | None = None
    origin: str = "given"
    reading: str = ""
    about: str = ""  # a file's name and titles, which may show what it was meant to be
    sizes: tuple[Size, ...] = ()  # those that its titles, comments and variables give
    declared_lifting: int | None = None  # by a variable such as Z
    vouched: bool = False  # whether the source itself says how far its counts are known

    def noting(self, choice: str) -> "Stated":
        """These options, with one more choice that was made in reading the source."""
        return replace(self, reading=", ".join(filter(None, (self.reading, choice))))

    def telling(self, words: str, sizes: Iterable[Size] = ()) -> "Stated":
        """These options, with more of what the source says about itself."""
        every = tuple(dict.fromkeys((*self.sizes, *sizes)))
        return replace(self, about=f"{self.about}\n{words}", sizes=every)

    def with_size(self, n: int | None, k: int | None = None) -> "Stated":
        """These options and the size that the source tells, which must agree."""
        for size, mine, told in (("n", self.n, n), ("k", self.k, k)):
            if mine is not None and told is not None and mine != told:
                raise InputError(
                    f"`{size}=` is {brief(mine)}, but this code has {size} = "
                    f"{brief(told)}: correct the option, or leave it out"
                )
        return replace(self, n=self.n if n is None else n, k=self.k if k is None else k)

    @property
    def whole_length(self) -> int | None:
        """The stated length, with the positions that are not sent."""
        return self.n and self.n + len(self.puncture or ())

    def known_up_to(self, limit: int | None) -> "Stated":
        """These options, for a source that says how far its counts are known."""
        if limit is None:
            return self
        if self.max_weight is not None and self.max_weight > limit:
            raise InputError(
                f"the counts are known up to weight {brief(limit)} only: lower `max_weight=`, "
                "or leave it out"
            )
        top = limit if self.max_weight is None else self.max_weight
        return replace(self, max_weight=top, vouched=True)


def listed_positions(given: Any) -> tuple[int, ...]:
    """Positions, or text that lists them and ranges. As in MATLAB, a range includes its end."""
    name = "a position in `puncture=`"
    if isinstance(given, str):
        parts = [] if given.strip().lower() in ("", "none") else given.split(",")
        given = (position for part in parts for position in _range(part))
    elif not isinstance(given, Iterable) or getattr(given, "ndim", 1) != 1:
        given = [given]
    places = [whole_number(j, name, 0, MAX_LENGTH - 1) for j in islice(given, MAX_LENGTH + 1)]
    if len(set(places)) < len(places):
        raise InputError(
            "`puncture=` names a position twice: list the positions that are not sent, "
            "counted from 0, and not a pattern of 0s and 1s"
        )
    return tuple(places)


def _range(text: str) -> range:
    if re.fullmatch(r" *+[0-9]{1,9} *+(?:: *+[0-9]{1,9} *+){0,2}", text):
        first, *step, last = map(int, text.split(":") if ":" in text else (text, text))
        if first <= last and step != [0]:
            return range(first, last + 1, *step)
    raise InputError(
        f"`puncture=` lists positions from 0, as in 0:15,20 or 0:4:63, not "
        f"'{brief(text)}'. A convolutional code's pattern goes in its name, after puncture="
    )
