"""Ways to find a spectrum, each with an estimated time that is known before any work starts."""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NoReturn, Protocol, TypeVar

import numpy as np
from gmpy2 import mpz
from numpy.typing import NDArray

from precise_bounds.codes.algebra.automorphisms import Symmetric
from precise_bounds.codes.counting.input_weights import summed
from precise_bounds.costs import YEAR
from precise_bounds.errors import InputError, LimitError
from precise_bounds.parallel import Workers

HOPELESS = 1000 * YEAR
"""Seconds of one core past which a count is refused whatever the flags."""

QUICK_SECONDS = 0.02
"""A plan this quick is taken without estimating any other."""

Inputs = bool | Literal["sums"]
"""What is counted of the messages' weights, and so what a plan returns.

False gives the counts by weight d, "sums" gives `InputWeights` by d, and True gives the whole
input-output enumerator, as counts by (i, d).
"""

Tally = Mapping[tuple[int, int], int]
"""Numbers of words by (input weight, weight). Input weights are 0 unless they were asked for."""

_Prepared = TypeVar("_Prepared")
_HURRIED_SECONDS = 0.3
_PATIENT_SECONDS = 5.0
_MAX_RESULT_BYTES = 2**30
_BYTES_PER_ENTRY = 300


@dataclass(frozen=True)
class CountPlan:
    """A way to count: about how many seconds it takes on one core, and the call that does it."""

    seconds: float
    count: Callable[[Workers | None], Mapping[Any, Any]]
    origin: str = "computed"
    method: str = "closed form"
    result_bits: float = 0.0  # at least about so many, in all the counts together

    def then(
        self, step: Callable[[Mapping[Any, Any]], Mapping[Any, Any]], seconds: float = 0.0
    ) -> "CountPlan":
        """This plan, followed by `step` on its counts."""
        return replace(
            self, seconds=self.seconds + seconds, count=lambda workers: step(self.count(workers))
        )

    def or_quicker(self, other: "CountPlan") -> "CountPlan":
        """This plan, unless the other takes less time."""
        return other if other.seconds < self.seconds else self


def _no_count(_: Workers | None) -> NoReturn:
    """Empty counts would say that the code has no word up to the weight asked for."""
    raise AssertionError("a count that is out of reach was started")


OUT_OF_REACH = CountPlan(float("inf"), _no_count, method="none")


class Countable(Symmetric, Protocol):
    """What the counting methods need of a code. `LinearCode` has it, and says what each means."""

    def basis(self) -> Sequence[int]: ...

    def dual_basis(self) -> Sequence[int]: ...

    def generator_rows(self) -> list[int]: ...

    def systematic_checks(self) -> list[int] | None: ...

    def bands(self) -> Iterable[tuple[int, int]] | None: ...

    def before_rate_matching(self) -> tuple[Sequence[int], Sequence[int]] | None: ...


@dataclass(frozen=True)
class Analysis:
    """A code, and what has been worked out about it. That saves time and changes no estimate."""

    code: Countable
    prepared: dict[Any, Any]

    def once(self, prepare: Callable[..., _Prepared], *arguments: Any) -> _Prepared:
        """`prepare(analysis, *arguments)`, which is called only the first time."""
        key = prepare, *arguments
        if key not in self.prepared:
            self.prepared[key] = prepare(Analysis(self.code, self.prepared), *arguments)
        return self.prepared[key]  # type: ignore[no-any-return]


@dataclass(frozen=True)
class CountRequest(Analysis):
    """The words up to weight `top` are wanted, and a plan is of use only if it takes less time than
    `to_beat`. A hurried request leaves out the methods that are slow to estimate.
    """

    top: int
    iowe: Inputs
    to_beat: float = float("inf")
    is_hurried: bool = False

    def is_worth(self, seconds: float) -> bool:
        """Whether to spend about that long on an estimate."""
        patience = max(_HURRIED_SECONDS, self.to_beat / 50) if self.is_hurried else self.to_beat
        return seconds < min(self.to_beat, patience, _PATIENT_SECONDS)


class Construction(ABC):
    """How a code or an ensemble is made, and so how its words can be counted."""

    n: int
    k: int
    ensemble = False

    @abstractmethod
    def plan(self, top: int, iowe: Inputs) -> CountPlan:
        """The quickest way to count every word of weight up to `top`."""

    @abstractmethod
    def encoder(self) -> str:
        """The encoder in a few words, for the results that depend on it."""

    def is_systematic(self) -> bool:
        """Whether each message bit is known to be sent as it stands, at a position of its own.

        A word of weight d then has at most d ones in its message.
        """
        return False

    def generator_rows(self) -> list[int]:
        """The encoder: k rows, in which bit j is position j."""
        raise InputError("an ensemble is many codes, and has no one matrix: give a specific code")

    def check_rows(self) -> list[int]:
        """n − k independent parity checks."""
        return self.generator_rows()

    def is_affordable(self, top: int, iowe: Inputs, seconds: float) -> bool:
        """Whether it is quickly seen that `plan` takes no more than that."""
        return self.plan(top, iowe).seconds <= seconds

    def affordable_weight(self, seconds: float, iowe: Inputs) -> int:
        """The greatest weight, n if all, that is quickly seen to take no more than that."""

        def is_too_slow(top: int) -> bool:
            try:
                return not self.is_affordable(top, iowe, seconds)
            except LimitError:
                return True

        if not is_too_slow(self.n):
            return self.n
        low, high = 0, min(8, self.n)
        while high < self.n and not is_too_slow(high):  # high weights are slower to estimate
            low, high = high, min(2 * high, self.n)
        return low + bisect_left(range(low + 1, high), True, key=is_too_slow)


def tally(inputs: NDArray[Any], weights: NDArray[Any]) -> Tally:
    """How often each pair occurs."""
    stride = int(weights.max(initial=0)) + 1
    keys, counts = np.unique(inputs * stride + weights, return_counts=True)
    return {
        divmod(key, stride): many for key, many in zip(keys.tolist(), counts.tolist(), strict=True)
    }


def enumerator(counts: Tally, iowe: Inputs) -> dict[Any, Any]:
    """A tally as a plan returns it."""
    if iowe == "sums":
        return summed(counts)
    return {key if iowe else key[1]: mpz(many) for key, many in sorted(counts.items())}


def typical_bits(n: int, k: int, top: int) -> float:
    """The mean of log₂ A_d over the weights up to `top`, in a code that is like a random one."""
    d = np.arange(1, top + 1)
    return float(np.maximum(np.cumsum(np.log2((n + 1 - d) / d)) - (n - k), 0).sum()) / max(top, 1)


def check_result_size(entries: int, bits_each: int) -> None:
    """Refuse an enumerator that would not fit in memory."""
    if entries * (_BYTES_PER_ENTRY + bits_each // 8) > _MAX_RESULT_BYTES:
        raise LimitError(
            "this enumerator would take over 1 GB of memory: ask for the low weights only, "
            "with `max_weight=D`"
        )
