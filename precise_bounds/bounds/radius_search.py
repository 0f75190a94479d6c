"""The minimum over the list radius d*, proven by branch and bound (notes/proofs.md, P4).

The total is a sum that never falls plus a tail that never rises, so on a ≤ d* ≤ b it is at least
sum(a) + tail(b). It need not have one valley, and nothing here assumes that it does.
"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import cached_property
from math import erfc, exp, lgamma, log, pi, sqrt
from typing import NamedTuple

from precise_bounds.arithmetic.interval import Interval, hull, maximum, minimum
from precise_bounds.arithmetic.printing import estimate
from precise_bounds.bounds.channel import Channel
from precise_bounds.bounds.problem import Problem
from precise_bounds.bounds.theorems import both_listed

SEARCH_BITS = 2  # beyond the result's: the search takes a quarter of the width allowed
_CLEAR_FACTOR = 2  # by which the total must be seen to fall on one side, and to rise on the other
_LARGEST_LOG = 50  # a greater term decides nothing more, and might overflow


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


def crossover_guess(channel: Channel) -> float:
    """p = Q(1/σ), or zero where that underflows."""
    return erfc(sqrt(estimate(channel.inverse_variance) / 2)) / 2


class ValleyGuess:
    """A step up to d* adds about Σ A_d Q_d b(n−d, t) to the sum, and takes b(n, d*) from the tail.

    The best radius is the last at which the first is the smaller.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._rows: list[tuple[int, int, float]] = []

    @cached_property
    def _log_factorials(self) -> list[float]:
        return [lgamma(m + 1) for m in range(self._problem.n + 1)]

    def _rows_of(self, radius: int) -> list[tuple[int, int, float]]:
        """For each listed weight: d, t − d*, and ln(A_d (n − d)! / (n! √(2πd)))."""
        problem, factorials = self._problem, self._log_factorials
        shells = problem.shells_up_to(2 * radius)
        for d, _, count, _ in problem.shells[len(self._rows) : shells]:
            size = factorials[problem.n - d] - factorials[problem.n] - log(2 * pi * d) / 2
            size += _log(count.numerator) - _log(count.denominator)
            self._rows.append((d, both_listed(d, 0), size))
        return self._rows[:shells]

    def __call__(self, channel: Channel, negligible: int) -> int | None:
        """The radius, if the total clearly has a valley whose sides are above 2^negligible."""
        n, factorials, p = channel.n, self._log_factorials, crossover_guess(channel)
        if not p:
            return None
        snr, log_odds, log_q = estimate(channel.inverse_variance), log(p / (1 - p)), log(1 - p)
        decay = snr / 2 + log_q  # of Q_d q^−d ≈ e^{−d decay} / √(2πd snr)

        def matters(radius: int) -> bool:
            choices = factorials[n] - factorials[radius] - factorials[n - radius]
            return choices + radius * log_odds + n * log_q > negligible * log(2)

        def rise_over_fall(radius: int) -> float:
            common, ratio = factorials[radius] + factorials[n - radius] - log(snr) / 2, 0.0
            for d, offset, size in self._rows_of(radius):
                if (t := radius + offset) <= n - d:
                    size += common - d * decay + offset * log_odds
                    size -= factorials[t] + factorials[n - d - t]
                    ratio += exp(size if size < _LARGEST_LOG else _LARGEST_LOG)
            return ratio

        radii, mode = self._problem.radii, int(n * p)
        first = bisect_left(radii[:mode], True, key=matters)
        radii = radii[first : mode + bisect_left(radii[mode:], True, key=lambda r: not matters(r))]
        if not radii or rise_over_fall(radii[-1]) < _CLEAR_FACTOR:
            return None
        if rise_over_fall(radii[0]) > 1 / _CLEAR_FACTOR:
            return None
        return radii[bisect_left(radii, 1.0, key=rise_over_fall) - 1]


def _log(whole: int) -> float:
    excess = max(whole.bit_length() - 64, 0)
    return log(int(whole >> excess)) + excess * log(2)
