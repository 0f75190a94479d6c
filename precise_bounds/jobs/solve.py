"""The Eb/N0 at which a bound meets a target."""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any

from precise_bounds.arithmetic.exact import Exact, Real, exact
from precise_bounds.arithmetic.precision import checked_digits
from precise_bounds.bounds import registry
from precise_bounds.bounds.row import Bound
from precise_bounds.cache import caching
from precise_bounds.codes.code import Code
from precise_bounds.errors import InputError
from precise_bounds.jobs.arguments import (
    DEFAULT_BOUND,
    BoundLike,
    CodeLike,
    bounds_of,
    codes_of,
)
from precise_bounds.jobs.crossings import Crossings, ticker
from precise_bounds.jobs.evaluation import NOISY, prepare
from precise_bounds.jobs.snr import is_several
from precise_bounds.parallel import Workers
from precise_bounds.planning.plan import make_plan, start
from precise_bounds.planning.request import Request
from precise_bounds.results.table import Table
from precise_bounds.results.threshold import Threshold

_USUAL_PROBES = 15


def checked_probability(value: Real, name: str) -> Exact:
    number = exact(value, name)
    if number.compare(0) <= 0 or number.compare(1) >= 0:
        raise InputError(
            f"{name} is a probability: give a value between 0 and 1, such as 1e-15, "
            f"not {number.brief()}"
        )
    return number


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
    accept_reading: bool = False,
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
        accept_reading: Go on despite a doubt about the input, as in `code`.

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
        rows = thresholds(codes_of(code, accept_reading), bounds, targets, digits, request, workers)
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
        evaluators, label = prepare(plan, NOISY, digits, meter), f"solving for {plan.code.name}"
        tick = ticker(meter.step(label, sum(plan.bound_seconds)), label, points * len(bounds))
        # Each search starts afresh, so that no digit depends on the other targets.
        for target, evaluator in product(targets, evaluators):
            rows.append(Crossings(evaluator, digits, tick).threshold(target, digits))
    return rows
