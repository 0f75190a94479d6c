"""The Eb/N0 at which a bound meets a target."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import product
from typing import Any, NamedTuple

from gmpy2 import mpq, mpz

from precise_bounds.arithmetic.elementary import log
from precise_bounds.arithmetic.exact import Exact, Real, exact
from precise_bounds.arithmetic.interval import Interval, UndecidedError
from precise_bounds.arithmetic.precision import checked_digits, working_bits
from precise_bounds.arithmetic.printing import fixed_point
from precise_bounds.bounds import registry
from precise_bounds.bounds.channel import Snr
from precise_bounds.bounds.problem import Value
from precise_bounds.bounds.row import Bound
from precise_bounds.cache import caching
from precise_bounds.codes.code import Code
from precise_bounds.errors import InputError, LimitError
from precise_bounds.jobs.arguments import (
    DEFAULT_BOUND,
    BoundLike,
    CodeLike,
    bounds_of,
    codes_of,
)
from precise_bounds.jobs.evaluation import NOISY, Evaluator, prepare
from precise_bounds.jobs.snr import is_several
from precise_bounds.limits import MAX_EBN0_DB, MIN_EBN0_DB
from precise_bounds.parallel import Progress, Workers, report
from precise_bounds.planning.plan import make_plan, start
from precise_bounds.planning.request import Request
from precise_bounds.results.subject import summary_of
from precise_bounds.results.table import Table
from precise_bounds.results.threshold import Threshold

_UPWARD = (5, 10, 20, 40, 70, 100, 150, MAX_EBN0_DB)
_DOWNWARD = (-5, -10, -20, MIN_EBN0_DB)
_USUAL_PROBES = 15
_EXTRA_DIGITS = (4, 20, 60, 300)


class _Probe(NamedTuple):
    position: int  # Eb/N0 in units of the last decimal place
    meets: bool  # whether this counts as at or above the answer
    decided: bool
    excess: Interval  # about ln(bound / target), to steer by


def checked_probability(value: Real, name: str) -> Exact:
    number = exact(value, name)
    if number.compare(0) <= 0 or number.compare(1) >= 0:
        raise InputError(
            f"{name} is a probability: give a value between 0 and 1, such as 1e-15, "
            f"not {number.brief()}"
        )
    return number


def crossing(evaluator: Evaluator, target: Exact, digits: int) -> Threshold:
    """Find neighbouring decimals with the bound above the target at one and below at the next.

    The safe one is returned, and it is safe by a proven comparison: an undecided one counts
    against it. The true error probability falls with the SNR, so the guarantee extends from there
    even if the bound itself does not fall everywhere.
    """
    is_estimate = evaluator.bound.side == "estimate"  # found to one more place, for the nearest
    target_text, places, upper = str(target), digits + is_estimate, evaluator.bound.upper
    unit = mpz(10) ** places
    values: dict[Snr, Value] = {}

    def probe(position: int) -> _Probe:
        snr = Snr(Exact(mpq(position, unit)))
        for extra in _EXTRA_DIGITS:
            values[snr] = evaluator.value(snr, digits + extra)
            value = values[snr].interval
            goal = target.interval(working_bits(digits + extra))
            if decided := value.is_at_most(goal) or value.is_above(goal):
                break
        meets = value.is_at_most(goal) if upper else not value.is_above(goal)
        return _Probe(position, meets, decided, _excess(value, goal))

    low = high = probe(0)
    for db in _DOWNWARD if high.meets else _UPWARD:
        low, high = (probe(db * unit), low) if high.meets else (high, probe(db * unit))
        if high.meets and not low.meets:
            break
    else:
        reach = f"meets it even at {MIN_EBN0_DB}" if low.meets else f"misses it at {MAX_EBN0_DB}"
        raise LimitError(
            f"{evaluator.bound.name} does not cross {target.brief()} in the range of Eb/N0: it "
            f"{reach} dB. Choose a {'smaller' if low.meets else 'larger'} target"
        )

    # The secant method on the last two probes, with bisection whenever it stops gaining.
    previous, latest, steps = low, high, [math.inf, math.inf]
    while high.position - low.position > 1:
        position = _secant(previous, latest)
        if position is not None and low.position <= position <= high.position:
            position = min(max(position, low.position + 1), high.position - 1)
        else:
            position = None
        if position is None or abs(position - latest.position) * 2 > steps[-2]:
            position = (low.position + high.position) // 2
        steps.append(abs(position - latest.position))
        previous, latest = latest, probe(position)
        low, high = (low, latest) if latest.meets else (latest, high)

    # One undecided decimal is a tie, and costs a unit at most. Two mean that the bound is flat.
    beyond = low.position - 1 if upper else high.position + 1
    if not (low if upper else high).decided and not probe(beyond).decided:
        raise LimitError(
            f"{evaluator.bound.name} is too flat near {target.brief()} to tell where it crosses: "
            "choose a target further from 1"
        )

    # Drop the places that the whole part takes up, rounding the safe way.
    position = high.position if upper else low.position
    snr = Snr(Exact(mpq(position, unit)))
    spare = max(len(str(mpz(abs(position)))) - digits, int(is_estimate))
    sign, half = -1 if upper else 1, 10**spare // 2 * is_estimate
    position = sign * ((sign * position + half) // 10**spare)
    text = fixed_point(position * 10 ** max(spare - places, 0), max(places - spare, 0))
    return Threshold(
        summary_of(evaluator.spectrum),
        evaluator.bound.name,
        evaluator.bound.side,
        evaluator.problem.error,
        target_text,
        Decimal(text),
        evaluator.is_capped(values[snr]),
        _decoder=evaluator.bound.decoder(evaluator.problem.error),
    )._noting(evaluator.facts(snr, values[snr]))


def _excess(value: Interval, goal: Interval) -> Interval:
    return log(value / goal).upper_end() if value.is_positive else Interval.of(0, goal.precision)


def _secant(first: _Probe, second: _Probe) -> int | None:
    try:
        share = second.excess / (second.excess - first.excess)
    except UndecidedError:
        return None
    if share.magnitude > 64:
        return None
    return second.position - (share * (second.position - first.position)).scaled(0)[0]


def required_ebn0(
    code: CodeLike,
    bound: BoundLike | Iterable[BoundLike] = DEFAULT_BOUND,
    target: Any = None,
    *,
    digits: int = 15,
    error: str = "word",
    cap: bool = False,
    effort: str = "normal",
    allow_long: bool = False,
    cache: bool = True,
    workers: Workers | None = None,
) -> Any:
    """Find the Eb/N0 at which a bound meets a target error probability.

    It is rounded up for an upper bound, so that the code is proven to meet the target there, and
    down for a lower bound, so that the code is proven to need more.

    Parameters:
        code: A name such as "bch:63,39", a file's path, a `Code` or a `Spectrum`, or several.
        bound: A bound as for `evaluate`, or a list of them.
        target: An error probability such as "1e-15", or a list of them.
        digits: The number of significant digits, or of decimal places below 1 dB.
        error: "word" or "bit".
        cap: Let proven upper bounds stand for the counts A_w that are not known.
        effort: How much time to spend on counting: "quick", "normal" or "thorough".
        allow_long: Permit work of over an hour.
        cache: Whether to read and write saved counts. The result is the same either way.
        workers: Where the work runs, and who is told of its progress.

    Returns:
        A `Threshold` for one code, target and bound, or else a `Table` of them.

    Examples:
        >>> required_ebn0("golay:24,12", "improved-union", target="1e-30", digits=8).ebn0_db
        Decimal('12.570594')
    """
    targets, digits = targets_of(target), checked_digits(digits)
    bounds = [registry.find(each) for each in bounds_of(bound)]
    with caching(cache):
        request = Request(error, cap, effort, allow_long)
        rows = thresholds(codes_of(code), bounds, targets, digits, request, workers)
    return Table(rows) if is_several(target) or is_several(bound) or len(rows) > 1 else rows[0]


def targets_of(target: Any) -> list[Exact]:
    """One error probability, a list of them, or text with commas between them."""
    if target is None:
        raise InputError('give the error probability to reach, as in `target="1e-15"`')
    given = target.split(",") if isinstance(target, str) else target
    listed = given if is_several(given) else [given]
    if not (targets := [checked_probability(value, "the target") for value in listed]):
        raise InputError("the list of targets is empty: give at least one, such as '1e-15'")
    return targets


def thresholds(
    codes: Sequence[Code],
    bounds: Sequence[Bound],
    targets: Sequence[Exact],
    digits: int,
    request: Request,
    workers: Workers | None,
) -> list[Threshold]:
    """The crossings by code, then by target, then by bound."""
    points = _USUAL_PROBES * len(targets)
    plans = [make_plan(code, bounds, request, points, digits) for code in codes]
    meter, rows = start(plans, workers), []
    for plan in plans:
        pairs = list(product(targets, prepare(plan, NOISY, digits, meter)))
        label = f"solving for {plan.code.name}"
        share = meter.step(label, sum(plan.bound_seconds))
        for done, (target, evaluator) in enumerate(pairs, 1):
            rows.append(crossing(evaluator, target, digits))
            report(share, Progress(label, done, len(pairs)))
    return rows
