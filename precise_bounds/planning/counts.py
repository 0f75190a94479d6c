"""What to count for a set of bounds, and how far (notes/caps.md)."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from precise_bounds.bounds.row import Bound, Combination
from precise_bounds.cache import remembered
from precise_bounds.codes.caps import with_fewer_checks
from precise_bounds.codes.code import Code, construction_of, planned_count, requested_weight
from precise_bounds.codes.counting.plans import Inputs
from precise_bounds.codes.knowledge import Knowledge
from precise_bounds.codes.linear import LinearCode
from precise_bounds.codes.spectrum import Spectrum, known_weight
from precise_bounds.effort import QUICK, Effort
from precise_bounds.errors import InputError, LimitError
from precise_bounds.planning.request import Request
from precise_bounds.planning.steps import (
    NEGLIGIBLE_SECONDS,
    Capping,
    Counting,
    Learning,
    Searching,
    may_beat_johnson,
)

_CHECKS_A_SECOND = 2**24  # dual words of a supercode, for each second of the budget
_LONGEST_WITH_DUAL = 2048  # a longer code's MacWilliams transform costs more than it is worth


def plan_learning(code: Code, rows: Sequence[Bound], request: Request) -> Learning:
    """As much as the most demanding of the bounds needs. Too long a count is refused."""
    effort, counting = request.budgets, _counting(code, rows, request)
    construction = construction_of(code)
    if not isinstance(construction, LinearCode):
        return Learning(effort, counting)
    capping = searching = None
    if any(row.needs_caps(request.cap) for row in rows):
        capping = _capping(construction, counting.top or 0, effort)
    if any(_may_search(row, effort) for row in rows):
        searching = Searching(construction, effort.words)
    return Learning(effort, counting, capping, searching)


def with_caps(spectrum: Spectrum, construction: object, effort: Effort) -> Knowledge:
    """A spectrum that is at hand, with the caps that the effort allows for its code."""
    if not isinstance(construction, LinearCode):
        return Knowledge(spectrum, effort=effort)
    capping = _capping(construction, known_weight(spectrum), effort)
    return Knowledge(spectrum, construction, effort, find_structure=capping)


def _may_search(row: Bound, effort: Effort) -> bool:
    """At quick effort, a combination leaves out the costly bound that uses the words."""
    return row.uses_words and (effort != QUICK or not isinstance(row.prepare, Combination))


def _counting(code: Code, rows: Sequence[Bound], request: Request) -> Counting:
    wanted = {row.counts_wanted(request.cap) for row in rows}
    if wanted == {"nothing"}:
        quick = _within(code, _requested_top(code), False, NEGLIGIBLE_SECONDS)
        return quick or Counting(code, None)
    inputs: Inputs = "sums" if request.error == "bit" else False
    if "asked" in wanted:
        counting = _as_asked(code, rows, inputs, request)
    else:
        counting = _affordable(code, inputs, request.budgets, request.allow_long)
    if not inputs or counting.top is None:
        return counting
    # The whole input-output table makes the bracket on bit errors tighter than its sums do.
    seconds, effort = NEGLIGIBLE_SECONDS, request.budgets
    if any(row.uses_table for row in rows):
        seconds = effort.whole_count / 3 if counting.top == code.n else effort.partial_count
    table = _within(code, counting.top, True, seconds)
    return counting if table is None else replace(table, is_cut_short=counting.is_cut_short)


def _as_asked(code: Code, rows: Sequence[Bound], inputs: Inputs, request: Request) -> Counting:
    """The whole spectrum, or all of it up to the user's `max_weight`."""
    try:
        return _exactly(code, _requested_top(code), inputs, request.allow_long)
    except LimitError as error:
        if requested_weight(code) is not None:
            raise
        all_take_caps = all(row.counts_wanted(True) != "asked" for row in rows)
        ways = "add `cap=True`, or use" if all_take_caps else "use"
        raise LimitError(
            f"{error}. Proven caps can stand for the weights that are out of reach: {ways} "
            "bracket or the bound best"
        ) from None


def _affordable(code: Code, inputs: Inputs, effort: Effort, allow_long: bool) -> Counting:
    """As much of the spectrum as the effort allows, unless the user has said how much."""
    construction = construction_of(code)
    if construction is None or requested_weight(code) is not None:
        return _exactly(code, _requested_top(code), inputs, allow_long)
    whole = _within(code, code.n, inputs, float("inf") if allow_long else effort.whole_count)
    return whole or replace(_deepest(code, inputs, effort.partial_count), is_cut_short=True)


def _deepest(code: Code, inputs: Inputs, seconds: float) -> Counting:
    construction = construction_of(code)
    assert construction is not None
    question = ("depth", construction, seconds, inputs)
    top = remembered(question, lambda: construction.affordable_weight(seconds, inputs))
    return _exactly(code, top, inputs, True)


def _within(code: Code, top: int, inputs: Inputs, seconds: float) -> Counting | None:
    with suppress(InputError):  # it is hopeless, would not fit in memory, or was not given
        if (counting := _exactly(code, top, inputs, True)).seconds <= seconds:
            return counting
    return None


def _exactly(code: Code, top: int, inputs: Inputs, allow_long: bool) -> Counting:
    return Counting(code, top, inputs, planned_count(code, top, inputs, allow_long).seconds)


def _requested_top(code: Code) -> int:
    if construction_of(code) is None:
        return known_weight(code.spectrum())
    weight = requested_weight(code)
    return code.n if weight is None else min(weight, code.n)


def _capping(code: LinearCode, top: int, effort: Effort) -> Capping | None:
    """The dual gets half the budget of the count, and a supercode up to three times it."""
    if top >= code.n:
        return None
    seconds = effort.partial_count
    lesser = replace(effort, whole_count=3 * seconds, partial_count=seconds / 3)
    supercodes = tuple(_supercode(each, lesser) for each in code.supercodes())
    if not code.k < code.n <= _LONGEST_WITH_DUAL:
        return Capping(code, supercodes, None, None, seconds / 3)
    dual_words = int(_CHECKS_A_SECOND * seconds * 64 / max(code.n, 64))
    checks = min(max(dual_words.bit_length() - 1, 0), code.n - code.k - 1)
    relaxed = None
    if may_beat_johnson(code.n, checks, top, code.distance_bound()):
        relaxed = _supercode(with_fewer_checks(code, checks), lesser)
    dual = _deepest(Code("the code", code).dual(), False, seconds / 2)
    return Capping(code, supercodes, relaxed, dual, seconds / 3)


def _supercode(code: LinearCode, effort: Effort) -> Learning:
    counting = _affordable(Code("a supercode", code), False, effort, False)
    return Learning(effort, counting, _capping(code, counting.top or 0, effort))
