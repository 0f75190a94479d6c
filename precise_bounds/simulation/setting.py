"""What all the points of a simulation share, found when it is first needed."""

from collections.abc import Callable
from dataclasses import dataclass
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
from precise_bounds.codes.linear import LinearCode
from precise_bounds.costs import duration, elimination_seconds
from precise_bounds.effort import effort_named
from precise_bounds.errors import InputError, LimitError
from precise_bounds.parallel import Progress, Workers, report
from precise_bounds.planning.counts import Counting
from precise_bounds.planning.plan import Request, make_plan
from precise_bounds.planning.progress import Meter
from precise_bounds.search.exact_decoders import MAX_STATE_BITS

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

    name: str
    code: LinearCode
    seed: int
    confidence: float
    budget: Budget
    workers: Workers | None
    meter: Meter

    @classmethod
    def of(
        cls,
        counting: Counting,
        seed: Any,
        confidence: Any,
        effort: Any,
        workers: Workers | None,
        points: int = 0,
    ) -> "Setting":
        """Check the user's options."""
        seed = whole_number(seed, "seed", 0, _MAX_SEED)
        if not (isinstance(confidence, Real) and 0 < float(confidence) < 1):
            raise InputError("confidence must be a number between 0 and 1, such as 0.95")
        budget, code = BUDGETS[effort_named(effort).name], counting.construction
        if not isinstance(code, LinearCode):
            what = "only a spectrum" if code is None else "an ensemble"
            raise InputError(
                f"{counting.name} is {what}, which doesn't tell the codewords: give one code's "
                "name or a matrix, or use `bracket`"
            )
        meter = Meter(workers, 2 + SAMPLING_SHARE + points)
        return cls(counting.name, code, seed, float(confidence), budget, workers, meter)

    @property
    def is_small(self) -> bool:
        """Whether the code or its dual has so few words that every frame is decoded exactly."""
        return min(self.code.k, self.code.n - self.code.k) <= MAX_STATE_BITS

    @cached_property
    def proven(self) -> tuple[dict[int, Count], dict[int, Count]]:
        """The exact counts, and the proven caps on the others."""
        request = Request(effort=self.budget.counts)
        plan = make_plan(Counting(self.code, self.name), [registry.find("best")], request)
        known = plan.capped(Meter(self.meter.step("counting", 1), plan.seconds))
        return dict(known.spectrum.counts), dict(known.caps)

    @cached_property
    def form(self) -> "SystematicForm":
        """The code as the search takes it."""
        from precise_bounds.search.forms import SystematicForm  # this imports numba

        return SystematicForm.of(self.code)

    def check_size(self) -> None:
        """Refuse a code that the search could hardly start on."""
        n, k = self.code.n, self.code.k
        time = elimination_seconds(n, k) * _LEAST_FRAMES
        if n * min(k, n - k) > MAX_MATRIX_ENTRIES or time > self.budget.point:
            raise LimitError(
                f"{self.name} is too large for the search for codewords: only {_LEAST_FRAMES} "
                f"frames would take {duration(time)}. Use `bracket`, or a shorter code"
            )

    def finish(self, label: str) -> None:
        """Bring the progress to its end, past the stages that were not needed."""
        report(self.meter.step(label, self.meter.seconds_left), Progress(label, 1, 1))

    @cached_property
    def weigh(self) -> Callable[[int], int]:
        return message_weigher(self.code)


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
