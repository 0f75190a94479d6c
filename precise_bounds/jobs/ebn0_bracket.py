"""Proven limits on the Eb/N0 that a code needs."""

from dataclasses import replace
from decimal import Decimal
from typing import Any

from precise_bounds.arithmetic.exact import Exact
from precise_bounds.arithmetic.precision import checked_digits
from precise_bounds.bounds import registry
from precise_bounds.cache import caching
from precise_bounds.codes.knowledge import Knowledge
from precise_bounds.errors import LimitError
from precise_bounds.jobs.arguments import CodeLike, codes_of
from precise_bounds.jobs.crossings import Crossings, ticker
from precise_bounds.jobs.evaluation import NOISY, Evaluator, prepare
from precise_bounds.jobs.snr import is_several
from precise_bounds.jobs.solve import targets_of
from precise_bounds.parallel import Workers
from precise_bounds.planning.plan import Plan, make_plan, start
from precise_bounds.planning.progress import Meter
from precise_bounds.planning.request import Request
from precise_bounds.results.ebn0_bracket import Ebn0Bracket
from precise_bounds.results.table import Table
from precise_bounds.results.threshold import Threshold

PLACES = 3  # of a dB, unless digits are asked for
_FIRST_PROBES, _PROBES_A_TARGET = 3, 5


def ebn0_bracket(
    code: CodeLike,
    target: Any = None,
    *,
    digits: int | None = None,
    error: str = "word",
    effort: str = "normal",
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
    targets, request = targets_of(target), Request(error, effort=effort, allow_long=allow_long)
    digits = None if digits is None else checked_digits(digits)
    places, rows = digits or PLACES, []
    probes = _FIRST_PROBES + (_PROBES_A_TARGET + places // 2) * len(targets)
    limits = [registry.find(name) for name in registry.LIMITS[error]]
    with caching(cache):
        plans = [
            make_plan(each, limits, request, probes, places)
            for each in codes_of(code, accept_reading)
        ]
        meter = start(plans, workers)
        for plan in plans:
            lower, upper = limit_crossings(plan, places, 3 * probes, meter)
            any_code = Crossings(any_code_limit(lower.evaluator.knowledge), places, lower.tick)
            for each in targets:
                least, most = (_limit(side, each, digits) for side in (lower, upper))
                as_word_errors = scaled(each, plan.code.k if error == "bit" else 1)
                rows.append(Ebn0Bracket(least, most, _reached(any_code, as_word_errors, digits)))
    return Table(rows) if is_several(target) or len(rows) > 1 else rows[0]


def limit_crossings(
    plan: Plan, places: int, values: int, meter: Meter
) -> tuple[Crossings, Crossings]:
    """Prepare a plan of the bracket's two limits, for searches of about so many values in all."""
    lower, upper = prepare(plan, NOISY, places, meter)
    label = f"bounds of {plan.code.name}"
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
