"""Proposition 2 for any of the theorems, in O(n) integer steps a radius.

A term is a short sum of products coefficient × B. The coefficients don't depend on d*, so they are
enclosed once, as multiples of a unit just below the result's last bit; a weight whose A_d Q_d is
below one unit counts as one unit. The choice of unit decides the width, never the truth.
"""

from bisect import bisect_right

from gmpy2 import mpz

from precise_bounds.arithmetic.interval import Interval, minimum
from precise_bounds.arithmetic.sums import LEAST_BITS, power_of_two
from precise_bounds.bounds.channel import GUARD_BITS, Channel
from precise_bounds.bounds.problem import Problem, Value
from precise_bounds.bounds.radius_search import Visit, minimise
from precise_bounds.bounds.theorems import Theorem

_COUNT_BITS = 32  # beyond the result's
_LOW_SNR_FROM = 8  # while a union term is within this many bits of 1, the best radius is small
_LOW_SNR_BITS = 24  # and the result is often this far below 1

_Row = tuple[int, ...]  # one end of the coefficients (single, paired, plain) of two branches
_Counts = list[tuple[Interval | None, ...]]  # the branches' exact factors enclosed; None for zero
_ZERO = (mpz(0), mpz(0))


class GoodRegionBound:
    """min over d* of T(d*) + Σ_{d ≤ 2d*} term."""

    def __init__(self, theorem: Theorem, problem: Problem) -> None:
        self.theorem, self.problem = theorem, problem
        self._counts: dict[tuple[int, int], _Counts] = {}

    def counts(self, index: int, bits: int) -> _Counts:
        if (index, bits) not in self._counts:
            self._counts[index, bits] = [
                tuple(Interval.of(count, bits) if count else None for count in branch)
                for branch in self.theorem.branches(self.problem.shells[index])
            ]
        return self._counts[index, bits]

    def __call__(self, channel: Channel) -> Value:
        problem, radii = self.problem, self.problem.radii
        ceilings = problem.ceilings(channel)[: problem.shells_up_to(2 * radii[-1])]
        scale, first = self._first_guess(channel, ceilings)
        step = channel.bits
        while True:
            sums = _Sums(self, channel, ceilings, scale)
            slack = power_of_two(scale - channel.bits - GUARD_BITS // 2, channel.bits)
            value, first = minimise(
                radii, sums.visit, sums.errors.more_than, [first], channel.bits + 2, slack
            )
            if value.magnitude >= scale - GUARD_BITS // 2:
                # Proposition 1: d* = 0 gives less than 1.
                return Value(minimum(value, 1) if len(radii) > 1 else value, first)
            step = 2 * step if value.accuracy < 1 else 0
            scale = value.magnitude - step

    def _first_guess(self, channel: Channel, ceilings: list[int]) -> tuple[int, int]:
        """The result's magnitude, and a radius to start from."""
        widest = self.problem.radii[-1]
        scale = None
        if ceilings:
            top = ceilings.index(max(ceilings))
            scale = self.problem.union_term(channel, top, channel.bits + 2 * GUARD_BITS).magnitude
            if scale > -_LOW_SNR_FROM:
                mean_errors = channel.q(1, channel.bits + 2 * GUARD_BITS) * channel.n
                return -_LOW_SNR_BITS, int(mean_errors.scaled(0)[1])
            if widest == channel.n:
                return scale, widest
        tail = channel.bad_region.more_than(widest).magnitude
        return tail if scale is None else max(scale, tail), widest


class _Sums:
    """The good region's sum at one SNR, for any radius."""

    def __init__(
        self, bound: GoodRegionBound, channel: Channel, ceilings: list[int], scale: int
    ) -> None:
        self.bound, self.channel, self.ceilings = bound, channel, ceilings
        self.bits = channel.bits + GUARD_BITS + len(ceilings).bit_length() + 2
        self.unit = unit = scale - self.bits
        self.indices = [index for index, ceiling in enumerate(ceilings) if ceiling > unit]
        self.weights = [bound.problem.weights[index] for index in self.indices]
        self.negligible = len(ceilings) - len(self.indices)
        # B is right to an absolute error, which the largest coefficient multiplies.
        span = max([scale, *ceilings]) - unit
        self.errors = channel.hard_errors(span + 2 * channel.n.bit_length() + 6)
        self.lows: list[_Row] = []
        self.highs: list[_Row] = []
        self.uses_single = self.uses_paired = False

    def visit(self, d_star: int) -> Visit:
        good = self._sum(d_star)
        return Visit(good + self.errors.more_than(d_star), good)

    def _sum(self, d_star: int) -> Interval:
        n, errors = self.channel.n, self.errors
        weights = self.weights[: bisect_right(self.weights, 2 * d_star)]
        for index in self.indices[len(self.lows) : len(weights)]:
            self._add_row(index)
        limits = [self.bound.theorem.outside_errors(d, d_star) for d in weights]
        singles = paireds = [0] * len(weights)
        if self.uses_single:
            singles = errors.at_most(zip([n - d for d in weights], limits, strict=True))
        if self.uses_paired:
            paireds = errors.at_most(zip([n - 2 * d for d in weights], limits, strict=True))
        low = _sum_of_least(self.lows, singles, paireds, -errors.error)
        high = _sum_of_least(self.highs, singles, paireds, errors.error)
        high += self.negligible << errors.bits
        return Interval.from_scaled(max(low, 0), high, self.unit - errors.bits, self.bits)

    def _add_row(self, index: int) -> None:
        d, unit = self.bound.problem.weights[index], self.unit
        bits = max(min(self.ceilings[index] - unit, self.bits - 4), LEAST_BITS)
        q = self.channel.q(d, bits)
        ends = []
        for single, paired, plain in self.bound.counts(index, self.channel.bits + _COUNT_BITS):
            row = [_ZERO] * 3
            if single is not None:
                self.uses_single = True
                row[0] = q.scaled_product(single, unit)
            if paired is not None:
                self.uses_paired = True
                overlap = self.bound.theorem.overlap(self.channel, d, bits)
                least, most = q.scaled_product(paired, unit)
                least_half, most_half = overlap.scaled_product(paired, unit + 1)
                row[1] = max(least - most_half, 0), most - least_half
            if plain is not None:
                row[2] = q.scaled_product(plain, unit - self.errors.bits)
            ends.append(row)
        low, high = zip(*ends[0], *ends[-1], strict=True)
        self.lows.append(low)
        self.highs.append(high)


def _sum_of_least(rows: list[_Row], singles: list[int], paireds: list[int], error: int) -> int:
    total = 0
    for (a, b, c, x, y, z), single, paired in zip(rows, singles, paireds, strict=False):
        single += error
        paired += error
        first, second = a * single + b * paired + c, x * single + y * paired + z
        total += first if first < second else second
    return total
