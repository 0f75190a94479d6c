"""Ways to find a spectrum, each priced before any work starts."""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NoReturn, Protocol, TypeVar

import numpy as np
from gmpy2 import mpz
from numpy.typing import NDArray

from precise_bounds.arithmetic.exact import Count
from precise_bounds.codes.algebra.automorphisms import Symmetric
from precise_bounds.costs import HOUR as HOUR
from precise_bounds.costs import MINUTE as MINUTE
from precise_bounds.costs import YEAR
from precise_bounds.costs import duration as duration
from precise_bounds.errors import InputError, LimitError
from precise_bounds.parallel import Workers

HOPELESS = 1000 * YEAR
"""Seconds of one core past which a count is refused whatever the flags."""

QUICK_SECONDS = 0.02
"""A plan this quick is taken without pricing any other."""

Tally = Mapping[tuple[int, int], int]
"""Numbers of words by (input weight, weight). Input weights are 0 unless they were asked for."""

_Prepared = TypeVar("_Prepared")
_HURRIED_SECONDS = 0.3
_PATIENT_SECONDS = 5.0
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


def _no_count(_: Workers | None) -> NoReturn:
    """Empty counts would say that the code has no word up to the weight asked for."""
    raise AssertionError("a count that is out of reach was started")


OUT_OF_REACH = Plan(float("inf"), _no_count)


class Countable(Symmetric, Protocol):
    """What the counting methods need of a code. `LinearCode` has it, and says what each means."""

    def basis(self) -> Sequence[int]: ...

    def dual_basis(self) -> Sequence[int]: ...

    def generator_rows(self) -> list[int]: ...

    def systematic_checks(self) -> list[int] | None: ...

    def bands(self) -> Iterable[tuple[int, int]] | None: ...

    def before_rate_matching(self) -> tuple[Sequence[int], Sequence[int]] | None: ...


@dataclass(frozen=True)
class Study:
    """A code, and what pricing has worked out about it. That saves time and changes no price."""

    code: Countable
    prepared: dict[Any, Any]

    def once(self, prepare: Callable[..., _Prepared], *arguments: Any) -> _Prepared:
        """`prepare(study, *arguments)`, which is called only the first time."""
        key = prepare, *arguments
        if key not in self.prepared:
            self.prepared[key] = prepare(Study(self.code, self.prepared), *arguments)
        return self.prepared[key]  # type: ignore[no-any-return]


@dataclass(frozen=True)
class Request(Study):
    """The words up to weight `top` are wanted, and a plan is of use only if it beats `rival`."""

    top: int
    iowe: bool
    rival: float = float("inf")
    is_hurried: bool = False

    def is_worth(self, seconds: float) -> bool:
        """Whether to spend about that long on finding a price."""
        patience = max(_HURRIED_SECONDS, self.rival / 50) if self.is_hurried else self.rival
        return seconds < min(self.rival, patience, _PATIENT_SECONDS)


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

    def is_affordable(self, top: int, iowe: bool, seconds: float) -> bool:
        """Whether it is quickly seen that `plan` is priced at no more than that."""
        return self.plan(top, iowe).seconds <= seconds

    def affordable_weight(self, seconds: float, iowe: bool) -> int:
        """The greatest weight, n if all, that is seen to be priced at no more than that."""

        def is_too_dear(top: int) -> bool:
            try:
                return not self.is_affordable(top, iowe, seconds)
            except LimitError:
                return True

        if not is_too_dear(self.n):
            return self.n
        low, high = 0, min(8, self.n)
        while high < self.n and not is_too_dear(high):  # high weights are slower to price
            low, high = high, min(2 * high, self.n)
        return low + bisect_left(range(low + 1, high), True, key=is_too_dear)

    def reachable_weight(self) -> int | None:
        """About the greatest weight up to which a truncated count takes a few minutes."""
        return None


def tally(inputs: NDArray[Any], weights: NDArray[Any]) -> Tally:
    """How often each pair occurs."""
    stride = int(weights.max(initial=0)) + 1
    keys, counts = np.unique(inputs * stride + weights, return_counts=True)
    return {
        divmod(key, stride): many for key, many in zip(keys.tolist(), counts.tolist(), strict=True)
    }


def enumerator(counts: Tally, iowe: bool) -> dict[Any, Count]:
    """A tally as a plan returns it."""
    return {key if iowe else key[1]: mpz(many) for key, many in sorted(counts.items())}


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
