"""Which bounds `best` and the other combinations try, in which order, and at what cost."""

from bisect import bisect_right
from dataclasses import replace
from functools import partial

from precise_bounds.arithmetic.precision import working_bits
from precise_bounds.bounds import registry
from precise_bounds.bounds.problem import Problem
from precise_bounds.bounds.row import Bound, Candidate, Combination
from precise_bounds.effort import QUICK, USUAL_BITS
from precise_bounds.limits import MAX_DIGITS

_PATIENCE = 30  # times the effort's budget for a point, which many digits may take
_TURNS = ("first", "last", "within the budget")
_FIRST = ("list", "de-caen", "refined-tsb", "tsb", "meta-converse")  # these often win early


def with_candidates(row: Bound, problem: Problem, is_counted: bool = True) -> Bound:
    """The row itself, or a combination with its parts chosen."""
    if not isinstance(row.prepare, Combination):
        return row
    chosen = candidates(row, problem, is_counted)

    def seconds(problem: Problem, bits: int) -> float:
        return sum(x.row.seconds(problem, bits) for x in chosen if bits <= x.most_bits)

    prepare = partial(row.prepare.prepare, candidates=chosen)  # type: ignore[call-arg]
    return replace(row, prepare=prepare, seconds=seconds)


def candidates(row: Bound, problem: Problem, is_counted: bool = True) -> list[Candidate]:
    """The bounds of a combination's side that apply, and that no other is known to beat."""
    assert isinstance(row.prepare, Combination)
    error = row.prepare.error or problem.error
    rows = [
        other
        for other in registry.applicable(problem.knowledge, error, True, is_counted)
        if other.side == row.side and other.name not in registry.COMPARING
        if row.decoder(error) != "ML" or other.decoder(error) == "ML"
        if problem.among is None or other.name in problem.among
    ]
    names = {other.name for other in rows}
    rows = sorted((other for other in rows if other.beaten_by not in names), key=_place)
    if problem.knowledge.effort == QUICK:
        rows = [other for other in rows if other.tried != "within the budget"] or rows[-1:]
    return [
        Candidate(with_candidates(other, problem, is_counted), _most_bits(other, problem))
        for other in rows
    ]


def is_too_costly(row: Bound, problem: Problem) -> bool:
    """Whether an upper bound's coarsest lattice is past the effort's budget."""
    budget = problem.knowledge.effort.lattice
    return (
        row.upper and row.tried == "within the budget" and row.seconds(problem, USUAL_BITS) > budget
    )


def _place(row: Bound) -> tuple[bool, int, int]:
    place = _FIRST.index(row.name) if row.name in _FIRST else len(_FIRST)
    return isinstance(row.prepare, Combination), _TURNS.index(row.tried), place


def _most_bits(row: Bound, problem: Problem) -> float:
    """The greatest working precision at which a point is affordable, or 0 if none is."""
    if not row.is_costly:
        return float("inf")
    if is_too_costly(row, problem):
        return 0
    budget, precisions = _PATIENCE * problem.knowledge.effort.lattice, 4 * working_bits(MAX_DIGITS)
    return bisect_right(range(1, precisions), budget, key=partial(row.seconds, problem))
