"""Ways to find a spectrum, each priced before any work starts."""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from precise_bounds.arithmetic.exact import Count
from precise_bounds.errors import InputError, LimitError
from precise_bounds.parallel import Workers

MINUTE = 60.0
HOUR = 3600.0
YEAR = 365.25 * 24 * HOUR
HOPELESS = 1000 * YEAR
"""Seconds of one core past which a count is refused whatever the flags."""

_MAX_RESULT_BYTES = 2**30
_BYTES_PER_ENTRY = 300


@dataclass(frozen=True)
class Plan:
    """A way to count: about how many seconds it takes on one core, and the call that does it.

    The call returns counts by weight d, or by (i, d) if an input-output enumerator was asked for.
    """

    seconds: float
    count: Callable[[Workers | None], Mapping[Any, Count]]
    origin: str = "computed"

    def then(
        self, step: Callable[[Mapping[Any, Count]], Mapping[Any, Count]], seconds: float = 0.0
    ) -> "Plan":
        """This plan, followed by `step` on its counts."""
        return Plan(self.seconds + seconds, lambda workers: step(self.count(workers)), self.origin)

    def or_quicker(self, other: "Plan") -> "Plan":
        """This plan, unless the other takes less time."""
        return other if other.seconds < self.seconds else self


class Construction(ABC):
    """How a code or an ensemble is made, and so how its words can be counted."""

    n: int
    k: int
    ensemble = False

    @abstractmethod
    def plan(self, top: int, iowe: bool) -> Plan:
        """The quickest way to count every word of weight up to `top`."""

    def generator_rows(self) -> list[int]:
        """The encoder: k rows, in which bit j is position j."""
        raise InputError("an ensemble is many codes, and has no one matrix: give a specific code")

    def check_rows(self) -> list[int]:
        """n − k independent parity checks."""
        return self.generator_rows()

    def affordable_weight(self, seconds: float, iowe: bool) -> int:
        """The greatest weight, n if all, whose plan is priced at no more than that."""

        def is_too_dear(top: int) -> bool:
            try:
                return self.plan(top, iowe).seconds > seconds
            except LimitError:
                return True

        if not is_too_dear(self.n):
            return self.n
        return bisect_left(range(1, self.n), True, key=is_too_dear)

    def reachable_weight(self) -> int | None:
        """About the greatest weight up to which a truncated count takes a few minutes."""
        return None


def seconds_for(steps: int, each: float) -> float:
    """The time of that many steps, however many they are."""
    return min(steps, 2**200) * each


def check_result_size(entries: int, bits_each: int) -> None:
    """Refuse an enumerator that would not fit in memory."""
    if entries * (_BYTES_PER_ENTRY + bits_each // 8) > _MAX_RESULT_BYTES:
        raise LimitError(
            "this enumerator would take over 1 GB of memory: ask for the low weights only, "
            "with --max-weight D (max_weight=D)"
        )


def duration(seconds: float) -> str:
    """A rough time in words.

    >>> duration(200)
    'about 3 minutes of one core'
    """
    units = (("years", YEAR), ("days", 24 * HOUR), ("hours", HOUR), ("minutes", MINUTE))
    name, unit = next((unit for unit in units if seconds >= 2 * unit[1]), ("seconds", 1.0))
    return f"about {seconds / unit:,.0f} {name} of one core"
