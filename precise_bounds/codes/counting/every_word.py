"""Visit every word of the code, or of its dual and then use the MacWilliams identities."""

from collections.abc import Mapping, Sequence
from functools import partial

from precise_bounds.arithmetic.exact import Count
from precise_bounds.codes.algebra.macwilliams import dual_counts, dual_iowe, transform_seconds
from precise_bounds.codes.counting.enumeration import count_input_output, enumeration_seconds
from precise_bounds.codes.counting.plans import (
    OUT_OF_REACH,
    QUICK_SECONDS,
    Analysis,
    CountPlan,
    CountRequest,
    enumerator,
)
from precise_bounds.codes.counting.symmetry import weight_plan
from precise_bounds.parallel import Workers

_MAX_DIMENSION = 64


def plan(request: CountRequest) -> CountPlan:
    """The smaller of the code and its dual."""
    n, k, top = request.code.n, request.code.k, request.top
    redundancy = n - k
    if min(k, redundancy) > _MAX_DIMENSION + n.bit_length():
        return OUT_OF_REACH
    if request.iowe:
        return _iowe_plan(request).then(partial(enumerator, iowe=request.iowe))
    smaller = request.once(_smaller_plan)
    if k <= redundancy:
        return smaller
    weights = min(1 << redundancy, 4 * int(n**0.5))  # about, if the dual is like a random code
    if smaller.seconds < QUICK_SECONDS < transform_seconds(n, redundancy, weights, top):
        weights = len(request.once(_dual_counts))
    seconds = transform_seconds(n, redundancy, weights, top)
    return smaller.then(partial(dual_counts, n=n, top=top), seconds)


def _dual_counts(analysis: Analysis) -> Mapping[int, Count]:
    """A small dual is counted for the estimate, since a designed code's has very few weights."""
    return analysis.once(_smaller_plan).count(Workers(jobs=1))


def _smaller_plan(analysis: Analysis) -> CountPlan:
    code = analysis.code
    return weight_plan(code.basis() if 2 * code.k <= code.n else code.dual_basis(), code.n)


def _iowe_plan(request: CountRequest) -> CountPlan:
    n, k, top = request.code.n, request.code.k, request.top
    if n - k < min(k, _MAX_DIMENSION) and (checks := request.once(_systematic_checks)) is not None:
        weights = min(k, 1 << n - k, n - k + 4 * int(n**0.5))
        dual = _iowe_of(checks, n)
        if dual.seconds < QUICK_SECONDS:
            weights = request.once(_dual_information_weights)
        seconds = (n - k + 1) * transform_seconds(k, n - k, weights, min(k, top))
        return dual.then(partial(dual_iowe, n=n, k=k, top=top), seconds)
    return _iowe_of(request.code.generator_rows(), n) if k <= _MAX_DIMENSION else OUT_OF_REACH


def _dual_information_weights(analysis: Analysis) -> int:
    """How many weights a small dual has on the positions of the message."""
    checks = analysis.once(_systematic_checks) or []
    table = count_input_output(checks, analysis.code.n, Workers(jobs=1))
    return len({d - i for i, d in table})


def _systematic_checks(analysis: Analysis) -> list[int] | None:
    return analysis.code.systematic_checks()


def _iowe_of(rows: Sequence[int], n: int) -> CountPlan:
    seconds = enumeration_seconds(1 << len(rows), n, iowe=True)
    return CountPlan(seconds, partial(count_input_output, rows, n))
