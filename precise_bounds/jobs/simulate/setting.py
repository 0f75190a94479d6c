"""What all the points of a simulation share, found when it is first needed."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING, Any

from precise_bounds.arithmetic.exact import Count, whole_number
from precise_bounds.bounds import registry
from precise_bounds.codes.algebra.gf2 import (
    MAX_MATRIX_ENTRIES,
    echelon,
    first_position,
    mask_of,
)
from precise_bounds.codes.code import Code, construction_of
from precise_bounds.codes.linear import LinearCode
from precise_bounds.costs import duration, seconds
from precise_bounds.effort import effort_named
from precise_bounds.errors import InputError, LimitError
from precise_bounds.parallel import Progress, Workers, report
from precise_bounds.planning.counts import plan_learning
from precise_bounds.planning.progress import Meter
from precise_bounds.planning.request import Request

if TYPE_CHECKING:
    from precise_bounds.search.forms import SystematicForm

SAMPLING_SHARE = 3
"""Of the progress, where the counts, the brackets and each point have a share of 1."""

_MAX_SEED = 2**128 - 1
_LEAST_FRAMES = 50  # that a point's time must allow


@dataclass(frozen=True)
class Budget:
    """Estimated seconds of one core, and the efforts of the counts and of a tight bracket."""

    sampling: float
    point: float
    counts: str
    bracket: str


BUDGETS = {
    "quick": Budget(sampling=3, point=2, counts="quick", bracket="quick"),
    "normal": Budget(sampling=40, point=20, counts="quick", bracket="normal"),
    "thorough": Budget(sampling=600, point=300, counts="normal", bracket="normal"),
}


@dataclass(frozen=True)
class Setting:
    """A specific code, and the options that sampling and simulation have in common."""

    code: Code
    linear: LinearCode
    seed: int
    confidence: float
    budget: Budget
    workers: Workers | None
    meter: Meter

    @classmethod
    def of(
        cls,
        code: Code,
        seed: Any,
        confidence: Any,
        effort: Any,
        workers: Workers | None,
        points: int = 0,
    ) -> "Setting":
        """Check the user's options. What was counted earlier is set aside, to keep one result."""
        seed = whole_number(seed, "seed", 0, _MAX_SEED)
        if not (isinstance(confidence, Real) and 0 < float(confidence) < 1):
            raise InputError("confidence must be a number between 0 and 1, such as 0.95")
        budget, linear = BUDGETS[effort_named(effort).name], construction_of(code)
        if not isinstance(linear, LinearCode):
            what = "only a spectrum" if linear is None else "an ensemble"
            raise InputError(
                f"{code.name} is {what}, which doesn't tell the codewords: give one code's name or "
                "a matrix, or use `bracket`"
            )
        fresh = replace(code, _max_weight=None, _found=[])
        return cls(
            fresh,
            linear,
            seed,
            float(confidence),
            budget,
            workers,
            Meter(workers, 2 + SAMPLING_SHARE + points),
        )

    @cached_property
    def proven(self) -> tuple[dict[int, Count], dict[int, Count]]:
        """The exact counts, and the proven caps on the others."""
        request = Request(effort=self.budget.counts)
        learning = plan_learning(self.code, [registry.find("best")], request)
        known = learning(Meter(self.meter.step("counting", 1), learning.seconds))
        return dict(known.spectrum.counts), known.caps()

    @cached_property
    def form(self) -> "SystematicForm":
        """The code as the search takes it."""
        from precise_bounds.search.forms import SystematicForm  # this imports numba

        return SystematicForm.of(self.linear)

    @property
    def elimination_seconds(self) -> float:
        """The estimated time to put the code in systematic form on other positions."""
        n, k = self.code.n, self.code.k
        return seconds(search_limb=k * (n - k) / n * k * ((n - k) / 64 + 3), search_position=4 * n)

    def check_size(self) -> None:
        """Refuse a code that the search could hardly start on."""
        n, k, time = self.code.n, self.code.k, self.elimination_seconds * _LEAST_FRAMES
        if n * min(k, n - k) > MAX_MATRIX_ENTRIES or time > self.budget.point:
            raise LimitError(
                f"{self.code.name} is too large for the search for codewords: only {_LEAST_FRAMES} "
                f"frames would take {duration(time)}. Use `bracket`, or a shorter code"
            )

    def finish(self, label: str) -> None:
        """Bring the progress to its end, past the stages that were not needed."""
        report(self.meter.step(label, self.meter.seconds_left), Progress(label, 1, 1))

    @cached_property
    def weigh(self) -> Callable[[int], int]:
        return message_weigher(self.linear)


def message_weigher(code: LinearCode) -> Callable[[int], int]:
    """A function from a codeword (bit j is position j) to the weight of the message it encodes."""
    n = code.n
    if not code.has_own_encoder() and 2 * code.k > n:
        # The echelon encoder's message stands wherever the last check positions don't.
        parities = mask_of(echelon(code.check_rows()))
        return lambda word: (word & ~parities).bit_count()
    rows = code.generator_rows()
    tagged = echelon((row | 1 << n + i for i, row in enumerate(rows)), first_position)

    def weigh(word: int) -> int:
        while word and (pivot := first_position(word)) < n:
            word ^= tagged[pivot]
        return word.bit_count()

    return weigh
