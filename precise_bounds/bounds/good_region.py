"""Proposition 2 for any of the theorems: the minimum over d* of T(d*) + Σ_{d ≤ 2d*} term.

The sums are taken in integers, as multiples of a unit just below the result's last bit
(`term_sums.py`). So the size of the result is guessed first, and the work is repeated with a
smaller unit if the guess was too large. The unit decides the width of the enclosure, never its
truth. Throughout, a *ceiling* is an integer m with A_d Q_d < 2^m, and a *scale* is the same for
the result.
"""

from functools import cache
from typing import NamedTuple

from precise_bounds.arithmetic.interval import minimum
from precise_bounds.arithmetic.sums import power_of_two
from precise_bounds.bounds.channel import Channel
from precise_bounds.bounds.problem import Problem, Value
from precise_bounds.bounds.radius_search import (
    SEARCH_BITS,
    Optimum,
    ValleyGuess,
    Visit,
    crossover_guess,
    minimise,
)
from precise_bounds.bounds.term_sums import GUESS_BITS, Terms, TermSums, largest_term
from precise_bounds.bounds.theorems import LIST, Theorem

_LOW_SNR_FROM = 8  # while a union term is within this many bits of 1, the best radius is small
_LOW_SNR_BITS = 24  # and the result is often this many bits below 1
_VALLEY_BITS = 8  # a valley this far above the last bit is no tie with the radii at the ends
_STAGE_CEILINGS = (128, 1024, 8192)  # the low weights, up to such ceilings, are tried alone first


class _Guess(NamedTuple):
    scale: int
    d_star: int


class GoodRegionBound:
    """One theorem for one problem. It is called with a channel."""

    def __init__(self, theorem: Theorem, problem: Problem) -> None:
        self._theorem, self._problem = theorem, problem
        self._terms, self._valley = Terms(theorem, problem), ValleyGuess(problem)

    def __call__(self, channel: Channel) -> Value:
        problem = self._problem
        ceilings = problem.ceilings(channel)[: problem.shells_up_to(2 * problem.radii[-1])]
        guess = self._with_best_radius(self._first_guess(channel, ceilings), channel)
        extra_drop = channel.bits
        while True:
            value, d_star = self._least_total(channel, ceilings, guess)
            if value.magnitude >= guess.scale - GUESS_BITS:
                break
            # With no correct bit, the value may lie any distance below its upper end.
            extra_drop = 2 * extra_drop if value.accuracy < 1 else 0
            guess = _Guess(value.magnitude - extra_drop, d_star)
        if len(problem.radii) > 1 and not value.is_at_most(1):
            return Value(minimum(value, 1), 0)  # Proposition 1: d* = 0 gives less than 1
        return Value(value, d_star)

    def _first_guess(self, channel: Channel, ceilings: list[int]) -> _Guess:
        """The largest union term or the tail at the widest radius, unless the SNR is low."""
        widest, scales = self._problem.radii[-1], []
        if ceilings:
            scales.append(largest_term(self._problem, channel, ceilings).magnitude)
            if scales[0] > -_LOW_SNR_FROM:
                return _Guess(-_LOW_SNR_BITS, int(channel.n * crossover_guess(channel)) + 1)
        if widest < channel.n or not scales:
            scales.append(channel.bad_region.more_than(widest).magnitude)
        return _Guess(max(scales), widest)

    def _with_best_radius(self, guess: _Guess, channel: Channel) -> _Guess:
        """The best radius of `list` lies in a valley, which floats can find."""
        if self._theorem is not LIST or len(self._problem.radii) == 1:
            return guess
        scale = 0 if guess.scale == -_LOW_SNR_BITS else guess.scale  # the result may be near 1
        valley = self._valley(channel, scale - channel.bits + _VALLEY_BITS)
        return _Guess(guess.scale, valley or guess.d_star)

    def _least_total(self, channel: Channel, ceilings: list[int], guess: _Guess) -> Optimum:
        sums = _StagedSums(self._terms, channel, ceilings, guess.scale)
        bits = channel.bits + SEARCH_BITS
        slack = power_of_two(guess.scale - GUESS_BITS - channel.bits, channel.bits)
        radii = self._problem.radii
        return minimise(radii, sums.visit, sums.tail, [guess.d_star], bits, slack, sums.prune)


class _StagedSums:
    """The sums, taken over the low weights first.

    A binomial sum needs as many bits as its largest coefficient has, and caps make that thousands.
    But the low weights may be all that a radius holds, or may already bring its total to 1, where
    it can't beat d* = 0.
    """

    def __init__(self, terms: Terms, channel: Channel, ceilings: list[int], scale: int) -> None:
        self._problem, self._bits = terms.problem, channel.bits + SEARCH_BITS
        self._highest = max(ceilings, default=0)
        self._stages = [
            next(shells for shells, ceiling in enumerate(ceilings) if ceiling > limit)
            for limit in _STAGE_CEILINGS
            if self._highest > 4 * limit  # or the stage would cost about as much as the whole
        ] + [len(ceilings)]
        self._sums = cache(lambda shells: TermSums(terms, channel, ceilings[:shells], scale))
        first = self._sums(self._stages[0])
        self.tail, self.prune = first.errors.more_than, first.prune

    def visit(self, d_star: int) -> Visit:
        for shells in self._stages:
            total, floor = visit = self._sums(shells).visit(d_star)
            left_out = self._problem.shells_up_to(2 * d_star) - shells
            if left_out <= 0:
                break
            nearly_one = 1 - power_of_two(-self._bits, self._bits)
            if len(self._problem.radii) > 1 and total.is_at_least(nearly_one):
                rest = power_of_two(self._highest, self._bits) * left_out
                return Visit(total + rest.from_zero(), floor)
        return visit
