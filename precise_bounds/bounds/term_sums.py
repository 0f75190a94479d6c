"""A theorem's sum over the weights, in O(n) integer steps a radius (notes/proofs.md, P4).

The term of weight d is the least of a few branches, and a branch is

    single · B(p, n − d, 0, t)  +  paired · B(p, n − 2d, 0, t)  +  plain.

Only t depends on d*. So the coefficients are enclosed once for each SNR, as whole multiples of a
unit, and a weight whose A_d Q_d is below the unit counts as one unit.
"""

from bisect import bisect_right
from typing import NamedTuple

from gmpy2 import mpz

from precise_bounds.arithmetic.interval import Interval, floor_shift
from precise_bounds.arithmetic.sums import LEAST_BITS
from precise_bounds.bounds.channel import Channel
from precise_bounds.bounds.problem import Problem
from precise_bounds.bounds.radius_search import SEARCH_BITS, Visit
from precise_bounds.bounds.theorems import Theorem, lemma_4, theorems_4_and_6

GUESS_BITS = 4  # a result may be this far below the guess of its scale
_COUNT_BITS = 32  # beyond the result's, so that a count's own rounding never shows
_CEILING_BITS = 4  # a ceiling is about this far above its term, so Q_d needs that much less

_Ends = tuple[int, int]  # the lower and the upper end of an enclosure, in units
_ZERO: _Ends = (mpz(0), mpz(0))


class _Factors(NamedTuple):
    """The part of a branch's coefficients that comes from the counts. None stands for zero."""

    single: Interval | None
    paired: Interval | None
    plain: Interval | None


class _Coefficients(NamedTuple):
    """One end of a branch's coefficients, in units. `plain` includes the scale of B."""

    single: int
    paired: int
    plain: int


_Term = list[_Coefficients]  # one weight's branches, all at their lower or all at their upper ends


class Terms:
    """What a theorem's terms for one problem have in common at every SNR."""

    def __init__(self, theorem: Theorem, problem: Problem) -> None:
        self.theorem, self.problem = theorem, problem
        self._factors: dict[tuple[int, int], list[_Factors]] = {}

    def factors(self, index: int, bits: int) -> list[_Factors]:
        if (index, bits) not in self._factors:
            self._factors[index, bits] = [
                _Factors(*[Interval.of(count, bits) if count else None for count in branch])
                for branch in self.theorem.branches(self.problem.shells[index])
            ]
        return self._factors[index, bits]

    def pairs_save_less(self, branches: list[_Factors], q: Interval, unit: int) -> bool:
        """Whether the second branch is within 2^unit of the first, or above it.

        In Theorems 4 and 6 it is below the first by at most paired × Q_d²/2.
        """
        theorem, paired = self.theorem, branches[-1].paired
        if theorem.branches is not theorems_4_and_6 or theorem.overlap is not lemma_4:
            return False
        return paired is not None and paired.magnitude + 2 * q.magnitude <= unit


def largest_term(problem: Problem, channel: Channel, ceilings: list[int]) -> Interval:
    """A_d Q_d at the highest ceiling, to the accuracy at which the sums will want its Q_d."""
    bits = _term_bits(channel, ceilings) - _CEILING_BITS
    return problem.union_term(channel, ceilings.index(max(ceilings)), bits)


def _term_bits(channel: Channel, ceilings: list[int]) -> int:
    """The accuracy of a term: the search's, after a poor guess and a rounding of every term."""
    return channel.bits + SEARCH_BITS + GUESS_BITS + len(ceilings).bit_length()


class TermSums:
    """The sum over the weights that have these ceilings, at one SNR, for any radius."""

    def __init__(self, terms: Terms, channel: Channel, ceilings: list[int], scale: int) -> None:
        self._terms, self._channel, self._ceilings = terms, channel, ceilings
        self._bits = _term_bits(channel, ceilings)
        self._unit = unit = scale - self._bits
        self._indices = [index for index, ceiling in enumerate(ceilings) if ceiling > unit]
        self._weights = [terms.problem.weights[index] for index in self._indices]
        self._negligible = len(ceilings) - len(self._indices)
        # B is right to 64 (n + 1)² of its last bits, which the largest coefficient multiplies.
        span = max([scale, *ceilings]) - unit
        self.errors = channel.hard_errors(span + (64 * (channel.n + 1) ** 2).bit_length())
        self._lows: list[_Term] = []
        self._highs: list[_Term] = []
        self._running_totals = [0]  # of the lower ends of the terms, if every B were 1
        self._single_trials: list[int] = []  # n − d, up to the last weight that has such a B
        self._paired_trials: list[int] = []  # n − 2d, likewise

    def visit(self, d_star: int) -> Visit:
        """T(d*) + Σ_{d ≤ 2d*} term, and the sum alone."""
        errors, size = self.errors, bisect_right(self._weights, 2 * d_star)
        for index in self._indices[len(self._lows) : size]:
            self._add_term(index)
        limits = [self._terms.theorem.outside_errors(d, d_star) for d in self._weights[:size]]
        singles = errors.at_most(zip(self._single_trials, limits, strict=False))
        paireds = errors.at_most(zip(self._paired_trials, limits, strict=False))
        low = _sum_of_least(self._lows[:size], singles, paireds, -errors.error)
        high = _sum_of_least(self._highs[:size], singles, paireds, errors.error)
        high += self._negligible << errors.bits
        total = Interval.from_scaled(max(low, 0), high, self._unit - errors.bits, self._bits)
        return Visit(total + errors.more_than(d_star), total)

    def prune(self, radii: range, enough: Interval) -> range:
        """Drop the first radii whose totals are proven to reach `enough` without a visit.

        That takes one product a radius, and rules most out where the union bound is small.
        """
        self._extend_running_totals()
        goal = enough.scaled(self._unit)[1]
        for index, d_star in enumerate(radii):
            floor = self._sum_at_least(d_star)
            if floor >= goal:  # and the sum never falls
                break
            least, _, exponent = self.errors.scaled_more_than(d_star)
            if floor + floor_shift(least, exponent - self._unit) < goal:
                return radii[index:]
        return range(0)

    def _extend_running_totals(self) -> None:
        totals, bits = self._running_totals, self.errors.bits
        for term in self._lows[len(totals) - 1 :]:
            least = min([x.single + x.paired + (x.plain >> bits) for x in term])
            totals.append(totals[-1] + max(least, 0))

    def _sum_at_least(self, d_star: int) -> int:
        """Every B in the sum is at least 1 − T(t), for the t of weight 2d*."""
        size = min(bisect_right(self._weights, 2 * d_star), len(self._lows))
        if not (total := self._running_totals[size]):
            return 0
        limit = self._terms.theorem.outside_errors(2 * d_star, d_star)
        _, most, exponent = self.errors.scaled_more_than(limit)
        return total + floor_shift(-total * most, exponent)

    def _add_term(self, index: int) -> None:
        """Enclose the coefficients of the next weight, to as many bits as it contributes."""
        channel, d = self._channel, self._terms.problem.weights[index]
        bits = max(min(self._ceilings[index] - self._unit, self._bits) - _CEILING_BITS, LEAST_BITS)
        q = channel.q(d, bits)
        branches, saving = self._terms.factors(index, channel.bits + _COUNT_BITS), _ZERO
        if self._terms.pairs_save_less(branches, q, self._unit):
            branches, saving = branches[:1], (-1 << self.errors.bits, 0)
        low: _Term = []
        high: _Term = []
        for factors in branches:
            single, paired, plain = _ZERO, _ZERO, saving
            if factors.single is not None:
                single = q.scaled_product(factors.single, self._unit)
                self._extend_trials(self._single_trials, 1)
            if factors.paired is not None:
                paired = self._paired_coefficient(factors.paired, q, d, bits)
                self._extend_trials(self._paired_trials, 2)
            if factors.plain is not None:
                plain = q.scaled_product(factors.plain, self._unit - self.errors.bits)
            low.append(_Coefficients(single[0], paired[0], plain[0]))
            high.append(_Coefficients(single[1], paired[1], plain[1]))
        self._lows.append(low)
        self._highs.append(high)

    def _paired_coefficient(self, factor: Interval, q: Interval, d: int, bits: int) -> _Ends:
        """factor × (Q_d − Ψ_d/2)."""
        overlap = self._terms.theorem.overlap(self._channel, d, bits)
        least, most = q.scaled_product(factor, self._unit)
        least_half, most_half = overlap.scaled_product(factor, self._unit + 1)
        return max(least - most_half, 0), most - least_half

    def _extend_trials(self, trials: list[int], words: int) -> None:
        """List the positions outside so many words, up to the weight that is being added."""
        for d in self._weights[len(trials) : len(self._lows) + 1]:
            trials.append(self._channel.n - words * d)


def _sum_of_least(terms: list[_Term], singles: list[int], paireds: list[int], error: int) -> int:
    """The sum of each term's least branch, with every B moved by `error`."""
    total, unused = 0, [0] * len(terms)
    for term, single, paired in zip(terms, singles + unused, paireds + unused, strict=False):
        least = None
        for branch in term:
            value = branch.plain
            if branch.single:
                value += branch.single * (single + error)
            if branch.paired:
                value += branch.paired * (paired + error)
            if least is None or value < least:
                least = value
        total += least or 0
    return total
