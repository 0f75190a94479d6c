"""The Eb/N0 at which a bound meets a target, and proven limits on the Eb/N0 that a code needs."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import product
from typing import Any

from precise_bounds.any_code import Code
from precise_bounds.arithmetic.exact import Exact, checked_probability
from precise_bounds.arithmetic.precision import checked_digits
from precise_bounds.bounds import registry
from precise_bounds.cache import caching
from precise_bounds.codes.knowledge import Knowledge
from precise_bounds.errors import InputError, LimitError
from precise_bounds.jobs.arguments import (
    DEFAULT_BOUND,
    BoundLike,
    CodeLike,
    bounds_of,
    codes_of,
    is_several,
)
from precise_bounds.jobs.crossings import Crossings, ticker
from precise_bounds.jobs.evaluation import NOISY, Evaluator, planned, prepare
from precise_bounds.parallel import Workers
from precise_bounds.planning.plan import Plan, Request, start
from precise_bounds.planning.progress import Meter
from precise_bounds.results.ebn0_bracket import Ebn0Bracket
from precise_bounds.results.ranking import ranked
from precise_bounds.results.report import Table
from precise_bounds.results.threshold import Threshold

_USUAL_PROBES = 15
PLACES = 3  # of a dB, unless digits are asked for
_FIRST_PROBES, _PROBES_A_TARGET = 3, 5


def required_ebn0(
    code: CodeLike,
    bound: BoundLike | Iterable[BoundLike] = DEFAULT_BOUND,
    target: Any = None,
    *,
    digits: int = 15,
    error: str = "word",
    cap: bool = False,
    effort: str = "normal",
    risk: Any = None,
    seed: int = 1,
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
        risk: Also use counts and caps from sampling, which are wrong with at most this chance.
        seed: The seed of that sampling.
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
    bounds = bounds_of(bound)
    with caching(cache):
        request = Request(error, cap, effort, allow_long, risk=risk, seed=seed)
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
    bounds: Sequence[BoundLike],
    targets: Sequence[Exact],
    digits: int,
    request: Request,
    workers: Workers | None,
) -> list[Threshold]:
    """The crossings by code, then by target, then by bound."""
    points = _USUAL_PROBES * len(targets)
    plans = [planned(code, bounds, request, points, digits) for code in codes]
    meter, rows = start(plans, workers), []
    for plan in plans:
        evaluators, label = prepare(plan, NOISY, digits, meter), f"solving for {plan.name}"
        tick = ticker(meter.step(label, sum(plan.bound_seconds)), label, points * len(bounds))
        # Each search starts afresh, so that no digit depends on the other targets.
        for target, evaluator in product(targets, evaluators):
            rows.append(Crossings(evaluator, digits, tick).threshold(target, digits))
    return rows


def ebn0_bracket(
    code: CodeLike,
    target: Any = None,
    *,
    digits: int | None = None,
    error: str = "word",
    effort: str = "normal",
    risk: Any = None,
    seed: int = 1,
    allow_long: bool = False,
    cache: bool = True,
    workers: Workers | None = None,
    accept_reading: bool = False,
) -> Any:
    """Prove a lower and an upper limit on the Eb/N0 at which ML decoding reaches a target.

    They are where the two limits of `bracket` cross the target, rounded outward. A table of several
    codes says which is proven better than which.

    Parameters:
        code: A name such as "bch:63,39", a file's path, a `Code` or a `Spectrum`, or several.
        target: An error probability such as "1e-5", or a list of them.
        digits: The number of significant digits. By default there are three decimal places.
        error: "word", or "bit" for the message bits that the ML word decoder gets wrong.
        effort: How much time to spend on counting: "quick", "normal" or "thorough".
        risk: Also use counts and caps from sampling, which are wrong with at most this chance.
        seed: The seed of that sampling.
        allow_long: Permit work of over an hour, and count the whole spectrum if that can be done.
        cache: Whether to read and write saved counts. The result is the same either way.
        workers: Where the work runs, and who is told of its progress.
        accept_reading: Go on despite a doubt about the input, as in `code`.

    Returns:
        An `Ebn0Bracket` for one code and target, or else a `Table` of them, by code and target.

    Examples:
        >>> ebn0_bracket("hamming:7,4", "1e-9")
        <Ebn0Bracket hamming:7,4 reaches 1e-9 between 10.644 and 10.645 dB>
    """
    targets, request = (
        targets_of(target),
        Request(error, effort=effort, allow_long=allow_long, risk=risk, seed=seed),
    )
    digits = None if digits is None else checked_digits(digits)
    places, rows = digits or PLACES, []
    probes = _FIRST_PROBES + (_PROBES_A_TARGET + places // 2) * len(targets)
    limits = registry.LIMITS[error]
    with caching(cache):
        plans = [
            planned(each, limits, request, probes, places)
            for each in codes_of(code, accept_reading)
        ]
        meter = start(plans, workers)
        for plan in plans:
            lower, upper = limit_crossings(plan, places, 3 * probes, meter)
            any_code = Crossings(any_code_limit(lower.evaluator.knowledge), places, lower.tick)
            for each in targets:
                least, most = (_limit(side, each, digits) for side in (lower, upper))
                as_word_errors = scaled(each, plan.counting.source.k if error == "bit" else 1)
                rows.append(Ebn0Bracket(least, most, _reached(any_code, as_word_errors, digits)))
    return Table(ranked(rows)) if is_several(target) or len(rows) > 1 else rows[0]


def limit_crossings(
    plan: Plan, places: int, values: int, meter: Meter
) -> tuple[Crossings, Crossings]:
    """Prepare a plan of the bracket's two limits, for searches of about so many values in all."""
    lower, upper = prepare(plan, NOISY, places, meter)
    label = f"bounds of {plan.name}"
    tick = ticker(meter.step(label, sum(plan.bound_seconds)), label, values)
    return Crossings(lower, places, tick), Crossings(upper, places, tick)


def any_code_limit(known: Knowledge) -> Evaluator:
    """The best lower bound on the word errors of every code of this length and dimension."""
    names = [row.name for row in registry.ROWS if row.side == "lower" and row.counts == "nothing"]
    return Evaluator(registry.find("best-lower"), known, among=names)


def scaled(number: Exact, factor: Any) -> Exact:
    """The number times an integer or a rational."""
    return replace(number, ratio=number.ratio * factor)


def _limit(side: Crossings, target: Exact, digits: int | None) -> Threshold:
    try:
        return side.threshold(target, digits)
    except LimitError as error:
        which = f"the {side.evaluator.bound.side} limit of {side.evaluator.spectrum.name}"
        raise LimitError(f"{which} can't be found, as {error}") from None


def _reached(any_code: Crossings, target: Exact, digits: int | None) -> Decimal | None:
    """A target of bit errors, times k, can be more than any word error probability."""
    try:
        return any_code.threshold(target, digits).ebn0_db
    except LimitError:
        return None
