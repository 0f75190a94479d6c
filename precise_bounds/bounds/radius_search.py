"""The minimum over the list radius d*, proven by branch and bound (notes/proofs.md, P4).

The total is a sum that never falls plus a tail that never rises, so on a ≤ d* ≤ b it is at least
sum(a) + tail(b). It need not have one valley, and nothing here assumes that it does.
"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from typing import NamedTuple

from precise_bounds.arithmetic.interval import Interval, hull, maximum, minimum

SEARCH_BITS = 2  # beyond the result's: the search takes a quarter of the width allowed


class Visit(NamedTuple):
    """One radius: its total, and a value that the sum does not fall below from here on."""

    total: Interval
    floor: Interval


class Optimum(NamedTuple):
    interval: Interval  # contains the least total of all
    d_star: int  # its total is at most the interval's upper end


def minimise(
    radii: range,
    visit: Callable[[int], Visit],
    tail: Callable[[int], Interval],
    first: Sequence[int],
    bits: int,
    slack: Interval | None = None,
    prune: Callable[[range, Interval], range] | None = None,
) -> Optimum:
    """The least total, to 2^−bits of itself or to within `slack`.

    The search begins at the radii `first`. Below the least of them the sum is taken to be ≥ 0.
    `prune` may drop from a run of radii some whose totals it proves to be at least a value.
    """
    first = sorted({min(max(radius, radii[0]), radii[-1]) for radius in first})
    visits = [visit(radius) for radius in first]
    best, d_star, lowest = visits[-1].total, first[-1], visits[-1].total
    for radius, (total, _) in zip(first, visits, strict=True):
        lowest = minimum(lowest, total)
        if total.upper_end().is_below(best.upper_end()):
            best, d_star = total, radius

    def goal() -> Interval:
        """A radius whose total is at least this cannot matter."""
        margin = abs(best.upper_end()).shifted(-bits)
        return (
            best.upper_end() - (margin if slack is None else maximum(margin, slack))
        ).lower_end()

    # Runs of radii not yet ruled out, each with a floor under its sum.
    floors = [Interval.of(0, bits), *(floor for _, floor in visits)]
    starts, stops = [radii.start, *(radius + 1 for radius in first)], [*first, radii.stop]
    gaps = [
        (range(a, b), floor) for a, b, floor in zip(starts, stops, floors, strict=True) if a < b
    ]
    stride, enough = 0, goal()
    while gaps:
        gaps.sort(key=lambda gap: -min(abs(gap[0][0] - d_star), abs(gap[0][-1] - d_star)))
        gap, floor = gaps.pop()
        gap = _not_ruled_out(gap, tail, enough - floor.lower_end())
        if gap and prune:
            gap = prune(gap, enough)
        if not gap:
            continue
        position = min(stride, len(gap) // 2)
        total, higher_floor = visit(gap[position])
        lowest = minimum(lowest, total)
        if total.upper_end().is_below(best.upper_end()):
            best, d_star, stride = total, gap[position], 2 * stride + 1
            enough = minimum(enough, goal())
        else:
            stride = 0
        parts = ((gap[:position], floor), (gap[position + 1 :], higher_floor))
        gaps += [part for part in parts if part[0]]
    if len(radii) > 1:
        lowest = minimum(lowest, enough)
    return Optimum(hull([lowest.lower_end(), best.upper_end()]), d_star)


def _not_ruled_out(gap: range, tail: Callable[[int], Interval], allowance: Interval) -> range:
    """Drop the radii whose tail alone is proven to fill the allowance."""
    if allowance.is_at_most(0):
        return range(0)
    # Bisection only ever discards up to a radius that it has tested, and tails never rise.
    return gap[bisect_left(gap, True, key=lambda radius: not tail(radius).is_at_least(allowance)) :]
