"""Carrying out a plan: bounds at many SNRs, shared among the workers."""

import uuid
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Any

from precise_bounds.bounds import registry
from precise_bounds.bounds.channel import Snr
from precise_bounds.cache import saved
from precise_bounds.codes.code import Code
from precise_bounds.codes.knowledge import Knowledge
from precise_bounds.errors import InputError
from precise_bounds.jobs.arguments import BoundLike
from precise_bounds.jobs.evaluation import Evaluator, evaluator_for, prepare
from precise_bounds.parallel import Workers, run
from precise_bounds.planning.plan import Plan, make_plan, start
from precise_bounds.planning.progress import Meter
from precise_bounds.planning.request import Request
from precise_bounds.results.result import Result

_MOST_PIECES = 200
_WORTH_SAVING_SECONDS = 1.0  # of a plan's estimated time


def sweep(
    codes: Sequence[Code],
    bounds: Sequence[BoundLike],
    snrs: Sequence[Snr],
    digits: int,
    request: Request,
    workers: Workers | None,
    *,
    gain: bool = False,
) -> list[Result]:
    """The results by code, then by SNR, then by bound. Every code is planned before any work."""
    rows = [registry.find(bound) for bound in bounds]
    if gain and not any(row.upper for row in rows):
        raise InputError("a gain is what an upper bound saves: name one, or drop `gain=True`")
    plans = [make_plan(code, rows, request, len(snrs), digits) for code in codes]
    if gain and any(plan.learning.forecast().spectrum.known_up_to is not None for plan in plans):
        raise InputError(
            "a gain is measured from the union bound, which needs the complete spectrum: "
            "drop `gain=True` or `max_weight=`"
        )
    meter = start(plans, workers)
    results: list[Result] = []
    for plan in plans:
        compute = partial(_carry_out, plan, bounds, snrs, digits, meter, gain)
        # A user's own bound may change from one call to the next.
        if plan.seconds < _WORTH_SAVING_SECONDS or not all(isinstance(x, str) for x in bounds):
            results += compute()
        else:
            question = "results", plan.learning, request, list(bounds), list(snrs), digits, gain
            results += saved(question, compute)
            plan.learning.counting(workers)  # the code keeps its count, as if it had been made now
    return results


def _carry_out(
    plan: Plan,
    bounds: Sequence[BoundLike],
    snrs: Sequence[Snr],
    digits: int,
    meter: Meter,
    gain: bool,
) -> list[Result]:
    """One code's results by SNR, then by bound. `bounds` names the plan's rows for the workers."""
    evaluators = prepare(plan, min(snrs, key=lambda snr: snr.db.ratio), digits, meter)
    order = _Order(evaluators[0].knowledge, tuple(bounds), digits, plan.request, gain)
    size = -(-len(snrs) // _MOST_PIECES)
    pieces = [snrs[first : first + size] for first in range(0, len(snrs), size)]
    label = f"bounds of {plan.code.name}"
    workers = meter.step(label, sum(plan.bound_seconds))
    done = run(workers, _Sweeper(order, evaluators), pieces, label=label)
    return [row for piece in done for row in piece]


@dataclass(frozen=True)
class _Order:
    """What travels to a worker. Copies of one order are equal, and no others."""

    known: Knowledge = field(compare=False)
    bounds: tuple[BoundLike, ...] = field(compare=False)
    digits: int
    request: Request = field(compare=False)
    gain: bool
    identity: uuid.UUID = field(default_factory=uuid.uuid4)


@dataclass(frozen=True)
class _Sweeper:
    """The function that workers run. A worker keeps the latest one, and with it the shared work."""

    order: _Order
    evaluators: Sequence[Evaluator]

    def __call__(self, snrs: Sequence[Snr]) -> list[Result]:
        digits, gain = self.order.digits, self.order.gain
        return [each.result(snr, digits, gain=gain) for snr in snrs for each in self.evaluators]

    def __reduce__(self) -> tuple[Any, ...]:
        return _received, (self.order,)


@lru_cache(maxsize=1)
def _received(order: _Order) -> _Sweeper:
    rows = map(registry.find, order.bounds)
    return _Sweeper(order, [evaluator_for(row, order.known, order.request) for row in rows])
