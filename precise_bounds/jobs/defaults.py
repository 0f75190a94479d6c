"""What `table` and `plot` show where the user has not chosen."""

import math
from collections.abc import Sequence

from precise_bounds.bounds import registry
from precise_bounds.codes.code import Code
from precise_bounds.errors import LimitError
from precise_bounds.facts import Hint
from precise_bounds.jobs.arguments import DEFAULT_BOUND
from precise_bounds.limits import MAX_EBN0_DB, MIN_EBN0_DB
from precise_bounds.planning.counts import plan_learning
from precise_bounds.planning.request import Request

FOR_ANY_CODE = "best"
_MOST_STEPS = 24


def needs_other_default(codes: Sequence[Code], request: Request) -> bool:
    """Whether a count for the default bound would be refused as too long.

    A list radius is meant for that bound, so with one the bound stays, and its refusal is shown.
    """
    try:
        for code in codes:
            plan_learning(code, [registry.find(DEFAULT_BOUND)], request)
    except LimitError:
        return request.d_star is None
    return False


def choice(shown: str) -> Hint:
    """The note that says what is shown in place of the default bound, and why."""
    return Hint(
        f"No bound was named, so this shows {shown}. The usual default, {DEFAULT_BOUND}, needs the "
        "whole spectrum, which would take too long to count. Choose bounds with `bounds=`."
    )


def default_range(snrs_db: Sequence[float]) -> str:
    """A range of Eb/N0 in round steps that spans these SNRs, or the usual one if there are none.

    >>> default_range([1.1, 3.5]), default_range([2]), default_range([])
    ('1:0.25:3.5', '1.5:0.25:2.5', '0:0.5:8')
    """
    if not snrs_db:
        return "0:0.5:8"
    first, last = min(snrs_db), max(snrs_db)
    margin = 0.5 if first == last else 0
    first, last = (min(max(x, MIN_EBN0_DB), MAX_EBN0_DB) for x in (first - margin, last + margin))
    step = next((x for x in (0.25, 0.5, 1, 2, 5) if last - first <= _MOST_STEPS * x), 10)
    return f"{math.floor(first / step) * step:g}:{step:g}:{math.ceil(last / step) * step:g}"
