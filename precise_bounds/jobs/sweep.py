"""Bounds at many SNRs, shared among the workers."""

import uuid
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from precise_bounds.bounds import registry
from precise_bounds.bounds.channel import Snr
from precise_bounds.codes.code import Code
from precise_bounds.codes.knowledge import Knowledge
from precise_bounds.errors import InputError
from precise_bounds.jobs.arguments import BoundLike
from precise_bounds.jobs.evaluation import Evaluator
from precise_bounds.jobs.request import Request
from precise_bounds.parallel import Workers, run
from precise_bounds.results.result import Result

_MOST_PIECES = 200


def sweep(
    code: Code,
    bounds: Sequence[BoundLike],
    snrs: Sequence[Snr],
    digits: int,
    request: Request,
    workers: Workers | None,
    *,
    gain: bool = False,
) -> list[Result]:
    """The results by SNR, then by bound."""
    if gain and not any(registry.find(bound).upper for bound in bounds):
        raise InputError("a gain is what an upper bound saves: name one, or drop --gain")
    evaluators = request.evaluators(code, bounds, workers)
    known = evaluators[0].knowledge
    if gain and known.spectrum.known_up_to is not None:
        raise InputError(
            "a gain is measured from the union bound, which needs the complete spectrum: "
            "drop --gain or --max-weight"
        )
    request.price(evaluators, len(snrs), digits, workers)
    for each in evaluators:
        each.find_words(min(snrs, key=lambda snr: snr.db.ratio), digits, workers)
    size = -(-len(snrs) // _MOST_PIECES)
    pieces = [snrs[start : start + size] for start in range(0, len(snrs), size)]
    sweeper = _Sweeper(_Order(known, tuple(bounds), digits, request, gain), evaluators)
    done = run(workers, sweeper, pieces, label=f"bounds of {known.spectrum.name}")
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
    return _Sweeper(order, [order.request.evaluator(row, order.known) for row in rows])
