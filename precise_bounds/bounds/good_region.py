"""Proposition 2 for any of the theorems, in O(n) integer steps a radius.

A term is a short sum of products coefficient × B. The coefficients don't depend on d*, so they are
enclosed once, as multiples of a unit just below the result's last bit; a weight whose A_d Q_d is
below one unit counts as one unit. The choice of unit decides the width, never the truth.
"""

from bisect import bisect_right
from functools import cache
from typing import NamedTuple

from gmpy2 import mpz

from precise_bounds.arithmetic.interval import Interval, floor_shift, minimum
from precise_bounds.arithmetic.sums import LEAST_BITS, power_of_two
from precise_bounds.bounds.channel import Channel
from precise_bounds.bounds.problem import Problem, Value
from precise_bounds.bounds.radius_guess import ValleyGuess, crossover_guess
from precise_bounds.bounds.radius_search import SEARCH_BITS, Visit, minimise
from precise_bounds.bounds.theorems import LIST, Theorem, lemma_4, theorems_4_and_6

_COUNT_BITS = 32  # beyond the result's, so that a count's own rounding never shows
_LOW_SNR_FROM = 8  # while a union term is within this many bits of 1, the best radius is small
_LOW_SNR_BITS = 24  # and the result is often this far below 1
_GUESS_BITS = 4  # a result may be this far below the guess of its magnitude
_CEILING_BITS = 4  # a ceiling is about this far above its term, so Q_d needs that much less
_VALLEY_BITS = 8  # a valley this far above the last bit is no tie with the radii at the ends
_STAGE_BITS = (128, 1024, 8192)  # the light shells, up to such ceilings, are tried alone first

_Counts = list[tuple[Interval | None, ...]]  # the branches' exact factors enclosed; None for zero
_ZERO = (mpz(0), mpz(0))


class _Coefficients(NamedTuple):
    """A branch is single·B(p, n−d, 0, t) + paired·B(p, n−2d, 0, t) + plain, in units."""

    single: int
    paired: int
    plain: int


_Row = list[_Coefficients]  # one weight's branches: all at their lower ends, or all at their upper


class GoodRegionBound:
    """min over d* of T(d*) + Σ_{d ≤ 2d*} term."""

    def __init__(self, theorem: Theorem, problem: Problem) -> None:
        self.theorem, self.problem = theorem, problem
        self.pairs_save_square = theorem.branches is theorems_4_and_6 and theorem.overlap is lemma_4
        """Whether the second branch can beat the first by no more than paired × Q_d²/2 (P4)."""
        self._counts: dict[tuple[int, int], _Counts] = {}
        self._valley = ValleyGuess(problem)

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
        if self.theorem is LIST and len(radii) > 1:
            size = 0 if scale == -_LOW_SNR_BITS else scale  # at low SNR the result may be near 1
            first = self._valley(channel, size - channel.bits + _VALLEY_BITS) or first
        step, search_bits = channel.bits, channel.bits + SEARCH_BITS
        while True:
            sums = _StagedSums(self, channel, ceilings, scale)
            slack = power_of_two(scale - _GUESS_BITS - channel.bits, channel.bits)
            value, first = minimise(
                radii, sums.visit, sums.tail, [first], search_bits, slack, sums.sift
            )
            if value.magnitude >= scale - _GUESS_BITS:
                if len(radii) > 1 and not value.is_at_most(1):
                    return Value(minimum(value, 1), 0)  # Proposition 1: d* = 0 gives less than 1
                return Value(value, first)
            step = 2 * step if value.accuracy < 1 else 0
            scale = value.magnitude - step

    def _first_guess(self, channel: Channel, ceilings: list[int]) -> tuple[int, int]:
        """The result's magnitude, and a radius to start from."""
        widest = self.problem.radii[-1]
        scale = None
        if ceilings:
            top = ceilings.index(max(ceilings))
            bits = _term_bits(channel, ceilings) - _CEILING_BITS  # as its row will ask
            scale = self.problem.union_term(channel, top, bits).magnitude
            if scale > -_LOW_SNR_FROM:
                return -_LOW_SNR_BITS, int(channel.n * crossover_guess(channel)) + 1
            if widest == channel.n:
                return scale, widest
        tail = channel.bad_region.more_than(widest).magnitude
        return tail if scale is None else max(scale, tail), widest


def _term_bits(channel: Channel, ceilings: list[int]) -> int:
    """The accuracy of a term: the search's, after a poor guess and a rounding of every term."""
    return channel.bits + SEARCH_BITS + _GUESS_BITS + len(ceilings).bit_length()


class _StagedSums:
    """B needs as many bits as the largest coefficient has, and capped counts make that thousands.

    So the light shells are summed first. They may be all that a radius holds, or already bring
    its total to 1, where it can't beat d* = 0.
    """

    def __init__(
        self, bound: GoodRegionBound, channel: Channel, ceilings: list[int], scale: int
    ) -> None:
        self._problem, self._bits = bound.problem, channel.bits + SEARCH_BITS
        self._top = top = max(ceilings, default=0)
        self._stages = [
            next(shells for shells, ceiling in enumerate(ceilings) if ceiling > limit)
            for limit in _STAGE_BITS
            if top > 4 * limit  # or the stage would cost about as much as the whole
        ] + [len(ceilings)]
        self._sums = cache(lambda shells: _Sums(bound, channel, ceilings[:shells], scale))
        lightest = self._sums(self._stages[0])
        self.tail, self.sift = lightest.errors.more_than, lightest.sift

    def visit(self, d_star: int) -> Visit:
        for shells in self._stages:
            total, floor = visit = self._sums(shells).visit(d_star)
            left_out = self._problem.shells_up_to(2 * d_star) - shells
            if left_out <= 0:
                break
            nearly_one = 1 - power_of_two(-self._bits, self._bits)
            if len(self._problem.radii) > 1 and total.is_at_least(nearly_one):
                rest = power_of_two(self._top, self._bits) * left_out
                return Visit(total + rest.from_zero(), floor)
        return visit


class _Sums:
    """The sum over the shells that have these ceilings, at one SNR, for any radius."""

    def __init__(
        self, bound: GoodRegionBound, channel: Channel, ceilings: list[int], scale: int
    ) -> None:
        self.bound, self.channel, self.ceilings = bound, channel, ceilings
        self.bits = _term_bits(channel, ceilings)
        self.unit = unit = scale - self.bits
        self.indices = [index for index, ceiling in enumerate(ceilings) if ceiling > unit]
        self.weights = [bound.problem.weights[index] for index in self.indices]
        self.negligible = len(ceilings) - len(self.indices)
        # B is right to 64 (n + 1)² of its last bits, which the largest coefficient multiplies.
        span = max([scale, *ceilings]) - unit
        self.errors = channel.hard_errors(span + (64 * (channel.n + 1) ** 2).bit_length())
        self.lows: list[_Row] = []
        self.highs: list[_Row] = []
        self.unreduced = [0]  # at most the sum of so many rows, if every B were 1
        self.single_trials = [channel.n - d for d in self.weights]
        self.paired_trials = [channel.n - 2 * d for d in self.weights]
        self.single_rows = self.paired_rows = 0  # no later row has such a coefficient

    def visit(self, d_star: int) -> Visit:
        errors, outside_errors = self.errors, self.bound.theorem.outside_errors
        rows = bisect_right(self.weights, 2 * d_star)
        for index in self.indices[len(self.lows) : rows]:
            self._add_row(index)
        limits = [outside_errors(d, d_star) for d in self.weights[:rows]]
        singles = errors.at_most(zip(self.single_trials, limits[: self.single_rows], strict=False))
        paireds = errors.at_most(zip(self.paired_trials, limits[: self.paired_rows], strict=False))
        low = _sum_of_least(self.lows[:rows], singles, paireds, -errors.error)
        high = _sum_of_least(self.highs[:rows], singles, paireds, errors.error)
        high += self.negligible << errors.bits
        good = Interval.from_scaled(max(low, 0), high, self.unit - errors.bits, self.bits)
        return Visit(good + errors.more_than(d_star), good)

    def sift(self, radii: range, enough: Interval) -> range:
        """Drop the first radii whose totals reach `enough` even with every B at B(p, n, 0, t).

        That takes one product a radius, and rules most out where the union bound is small (P4).
        """
        tail, unreduced = self.errors.scaled_more_than, self.unreduced
        for row in self.lows[len(unreduced) - 1 :]:
            least = min([x.single + x.paired + (x.plain >> self.errors.bits) for x in row])
            unreduced.append(unreduced[-1] + max(least, 0))
        goal = enough.scaled(self.unit)[1]
        for index, d_star in enumerate(radii):
            floor = unreduced[min(bisect_right(self.weights, 2 * d_star), len(self.lows))]
            if floor:
                _, most, exponent = tail(self.bound.theorem.outside_errors(2 * d_star, d_star))
                floor += floor_shift(-floor * most, exponent)
            if floor >= goal:  # and the sum never falls
                break
            least, _, exponent = tail(d_star)
            if floor + floor_shift(least, exponent - self.unit) < goal:
                return radii[index:]
        return range(0)

    def _add_row(self, index: int) -> None:
        bound, unit, d = self.bound, self.unit, self.bound.problem.weights[index]
        bits = max(min(self.ceilings[index] - unit, self.bits) - _CEILING_BITS, LEAST_BITS)
        q = self.channel.q(d, bits)
        counts, rest = bound.counts(index, self.channel.bits + _COUNT_BITS), _ZERO
        pairs = counts[-1][1] if bound.pairs_save_square else None
        if pairs is not None and pairs.magnitude + 2 * q.magnitude <= unit:
            counts, rest = counts[:1], (-1 << self.errors.bits, 0)  # they save under one unit
        low: _Row = []
        high: _Row = []
        for single, paired, plain in counts:
            on_single, on_paired, on_one = _ZERO, _ZERO, rest
            if single is not None:
                on_single = q.scaled_product(single, unit)
                self.single_rows = len(self.lows) + 1
            if paired is not None:  # paired × (Q_d − Ψ_d/2)
                overlap = bound.theorem.overlap(self.channel, d, bits)
                least, most = q.scaled_product(paired, unit)
                least_half, most_half = overlap.scaled_product(paired, unit + 1)
                on_paired = max(least - most_half, 0), most - least_half
                self.paired_rows = len(self.lows) + 1
            if plain is not None:
                on_one = q.scaled_product(plain, unit - self.errors.bits)
            low.append(_Coefficients(on_single[0], on_paired[0], on_one[0]))
            high.append(_Coefficients(on_single[1], on_paired[1], on_one[1]))
        self.lows.append(low)
        self.highs.append(high)


def _sum_of_least(rows: list[_Row], singles: list[int], paireds: list[int], error: int) -> int:
    """The sum of each row's least branch, with every B moved by `error`."""
    total, unused = 0, [0] * len(rows)
    for row, single, paired in zip(rows, singles + unused, paireds + unused, strict=False):
        least = None
        for branch in row:
            term = branch.plain
            if branch.single:
                term += branch.single * (single + error)
            if branch.paired:
                term += branch.paired * (paired + error)
            if least is None or term < least:
                least = term
        total += least or 0
    return total
