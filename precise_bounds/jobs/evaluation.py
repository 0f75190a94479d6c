"""Carrying out a plan: bounds to a number of proven digits, at one SNR or at many."""

import json
import uuid
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache, partial
from typing import Any

from precise_bounds.any_code import Code
from precise_bounds.arithmetic.enclosure import enclose
from precise_bounds.arithmetic.exact import exact
from precise_bounds.arithmetic.interval import Interval
from precise_bounds.arithmetic.precision import settle, settled, working_bits
from precise_bounds.bounds import best, registry
from precise_bounds.bounds.candidates import with_candidates
from precise_bounds.bounds.channel import Channel, Snr
from precise_bounds.bounds.problem import Curve, Problem, Value
from precise_bounds.bounds.row import Bound
from precise_bounds.cache import saved
from precise_bounds.codes.knowledge import Knowledge, knowledge_of
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.effort import QUICK
from precise_bounds.errors import InputError, LimitError
from precise_bounds.facts import CapsWouldHelp, Fact, TakesNoCaps
from precise_bounds.jobs.arguments import BoundLike, decibels
from precise_bounds.parallel import Workers, run
from precise_bounds.planning.plan import Plan, Request, checked_radius, make_plan, start
from precise_bounds.planning.progress import Meter
from precise_bounds.results.result import Result
from precise_bounds.results.subject import summary_of

NOISY = Snr(exact(0))
"""Where the SNRs are not known beforehand, the work is prepared for one this low."""

_MOST_CANCELLED_BITS = 512  # in a gain that has to be found by subtraction
_LONGEST_TRIED_CAPPED = 512  # a longer code's hint comes from the capped union bound alone
_MOST_PIECES = 200
_WORTH_SAVING_SECONDS = 1.0  # of a plan's estimated time


class Evaluator:
    """It keeps what the SNRs of a curve can share.

    `cap` asks for caps on the unknown counts. `among` limits the bounds that `best` may try.
    """

    def __init__(
        self,
        bound: Bound,
        code: Knowledge | Spectrum,
        error: str = "word",
        d_star: int | None = None,
        cap: bool = False,
        among: Collection[str] | None = None,
    ) -> None:
        registry.check_applies(bound, code, error, cap)
        self.bound, self.knowledge, self.cap = bound, knowledge_of(code), cap
        self.spectrum = self.knowledge.spectrum
        radius = d_star if bound.has_radius else None
        self.problem = Problem(self.knowledge, error, radius, bound.takes_caps(cap), among)

    @cached_property
    def _curve(self) -> Curve:
        return with_candidates(self.bound, self.problem).curve(self.problem)

    def channel(self, snr: Snr, bits: int) -> Channel:
        return Channel(self.spectrum.n, self.spectrum.k, snr, bits)

    def wants_words(self, noisiest: Snr, digits: int) -> bool:
        """Whether the bound is going to ask for low-weight codewords."""
        if not (self.bound.uses_words and self.bound.is_combination):
            return self.bound.uses_words
        channel = self.channel(noisiest, working_bits(digits))
        is_tried = self.knowledge.effort != QUICK
        return is_tried and not best.is_closed_without_words(Problem(self.knowledge), channel)

    def value(self, snr: Snr, digits: int, *, rounded: bool = False) -> Value:
        """With `rounded`, go on until the last digit is decided too."""
        return settle(
            lambda bits: self._curve(self.channel(snr, bits)),
            lambda value: value.interval,
            digits + (self.bound.side == "estimate"),  # one more, cut off, decides the nearest
            self.bound.upper if rounded else None,
        )

    def result(self, snr: Snr, digits: int, *, gain: bool = False) -> Result:
        value = self.value(snr, digits, rounded=True)
        return Result(
            summary_of(self.spectrum),
            self.bound.name,
            self.bound.side,
            self.problem.error,
            *decibels(snr, self.spectrum.n, self.spectrum.k),
            enclose(value.interval, digits),
            value.d_star,
            enclose(self._gain(snr, digits), digits) if gain and self.bound.upper else None,
            value.winner,
            tuple((name, enclose(x, digits)) for name, x in value.parameters.items()),
            self.is_capped(value),
            _choices=json.dumps(value.choices),
            _facts=tuple(self.facts(snr, value)),
            _decoder=self.bound.decoder(self.problem.error),
        )

    def named_winner(self, snr: Snr, digits: int) -> Result:
        return under_winner(self.result(snr, digits))

    def is_capped(self, value: Value) -> bool:
        return self.problem.capped or value.capped

    def facts(self, snr: Snr, value: Value) -> list[Fact]:
        """What was counted and capped, what was left out, and what would tighten the value."""
        name, facts = self.bound.name, [*self.knowledge.facts(self.is_capped(value)), *value.facts]
        if self.cap and self.bound.caps == "never" and self.spectrum.known_up_to is not None:
            facts.append(TakesNoCaps(name))
        if self._capped and (self._capped.value(snr, 1).interval * 10).is_below(value.interval):
            facts.append(CapsWouldHelp(name))
        return facts

    @cached_property
    def _capped(self) -> "Evaluator | None":
        """This bound with the caps that need no further count, if it could have had them."""
        bound, problem = self.bound, self.problem
        is_free = problem.d_star is None and bound.takes_caps(True) and bound in registry.ROWS
        if problem.capped or self.spectrum.known_up_to is None or not is_free:
            return None
        if self.spectrum.n > _LONGEST_TRIED_CAPPED:
            bound = registry.find("union")
        quick = replace(self.knowledge.with_own_structure(), effort=QUICK)
        return Evaluator(bound, quick, problem.error, cap=True)

    def _gain(self, snr: Snr, digits: int) -> Interval:
        problem, summed = self.problem, self.bound.gain
        if summed is not None:
            return settled(lambda bits: summed(problem, self.channel(snr, bits)), digits, False)

        def subtracted(bits: int) -> Interval:
            channel = self.channel(snr, bits)
            return problem.union(channel) - self._curve(channel).interval

        try:
            return settle(subtracted, lambda x: x, digits, False, _MOST_CANCELLED_BITS)
        except LimitError:
            names = ", ".join(row.name for row in registry.ROWS if row.gain)
            raise LimitError(
                f"at {snr.db.brief()} dB, {self.bound.name} equals the union bound to over 150 "
                f"digits, and its gain is not resolved. Gains at any SNR exist for: {names}"
            ) from None


def evaluator_for(
    row: Bound, known: Knowledge, request: Request, among: Collection[str] | None = None
) -> Evaluator:
    d_star = checked_radius(row, known.spectrum, request)
    return Evaluator(row, known, request.error, d_star, bool(request.cap), among)


def planned(
    code: Code, bounds: Iterable[BoundLike], request: Request, points: int = 0, digits: int = 15
) -> Plan:
    """The plan for so many points of these bounds."""
    rows = list(map(registry.find, bounds))
    return make_plan(code._counting(request.inputs), rows, request, points, digits)


def prepare(plan: Plan, noisiest: Snr, digits: int, meter: Meter) -> list[Evaluator]:
    """Carry out all that comes before the points, and return an evaluator for each bound."""
    known = plan.capped(meter)
    evaluators = [evaluator_for(row, known, plan.request) for row in plan.rows]
    if not (plan.search_seconds and any(x.wants_words(noisiest, digits) for x in evaluators)):
        meter.step(f"finding codewords of {plan.name}", plan.search_seconds)
        return evaluators
    known = plan.searched(meter, known)
    return [evaluator_for(row, known, plan.request) for row in plan.rows]


def single_evaluator(
    code: Code,
    bound: BoundLike,
    request: Request,
    points: int,
    digits: int,
    workers: Workers | None,
) -> Evaluator:
    """Plan so many points of one bound, announce them if they are slow, and prepare for them."""
    plan = planned(code, [bound], request, points, digits)
    return prepare(plan, NOISY, digits, start([plan], workers))[0]


def under_winner(result: Result) -> Result:
    """The result of `best` or `best-lower`, under the name of the bound that won."""
    if result.winner is None:
        return result
    decoder = registry.find(result.winner).decoder(result.error)
    return replace(result, bound=result.winner, winner=None, _decoder=decoder)


def best_lower(code: Knowledge | Spectrum) -> Evaluator:
    return Evaluator(registry.find("best-lower"), code)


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
    if gain and not any(registry.find(bound).upper for bound in bounds):
        raise InputError("a gain is what an upper bound saves: name one, or drop `gain=True`")
    plans = [planned(code, bounds, request, len(snrs), digits) for code in codes]
    if gain and any(plan.counting.forecast.known_up_to is not None for plan in plans):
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
            results += saved(("results", plan, list(bounds), list(snrs), digits, gain), compute)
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
    label = f"bounds of {plan.name}"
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
