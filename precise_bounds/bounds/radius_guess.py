"""A float guess at the best radius of `list`. It only tells the search where to start."""

from bisect import bisect_left
from functools import cached_property
from math import erfc, exp, lgamma, log, pi, sqrt

from precise_bounds.arithmetic.printing import estimate
from precise_bounds.bounds.channel import Channel
from precise_bounds.bounds.problem import Problem
from precise_bounds.bounds.theorems import both_listed

_CLEAR_FACTOR = 2  # by which the total must be seen to fall on one side, and to rise on the other
_LARGEST_LOG = 50  # a greater term decides nothing more, and might overflow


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
