"""All that one figure shows of some codes, from one plan."""

from collections.abc import Sequence

from precise_bounds.bounds.channel import Snr
from precise_bounds.bounds.registry import LIMITS
from precise_bounds.codes.code import Code
from precise_bounds.jobs.evaluation import under_winner
from precise_bounds.jobs.sweep import sweep
from precise_bounds.parallel import Workers
from precise_bounds.planning.request import Request
from precise_bounds.results.bracket import Bracket
from precise_bounds.results.result import Result

_DIGITS = 6


def curves_and_brackets(
    codes: Sequence[Code],
    names: Sequence[str],
    has_band: bool,
    snrs: Sequence[Snr],
    request: Request,
    workers: Workers | None,
) -> tuple[list[Result], list[Bracket]]:
    """The named bounds and the bracket. Each code is counted once, and each value found once."""
    limits = LIMITS[request.error] if has_band else ()
    bounds = list(dict.fromkeys([*names, *limits]))
    rows = sweep(codes, bounds, snrs, _DIGITS, request, workers)
    sides = (map(under_winner, rows[bounds.index(name) :: len(bounds)]) for name in limits)
    brackets = [Bracket(lower, upper) for lower, upper in zip(*sides, strict=True)]
    return [row for row in rows if row.bound in names], brackets
