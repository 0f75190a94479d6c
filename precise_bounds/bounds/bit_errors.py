"""Limits on the ML word decoder's bit errors, from limits on its word errors (notes/bit-errors.md).

Let i(c) be the weight of a word's message, and let the decoder get i message bits wrong. The word
that it returns in error beats the sent one. So for any whole τ ≥ 0,

    τ 1{error} − Σ_c (τ − i(c))⁺ 1{c wins}  ≤  i  ≤  τ 1{error} + Σ_c (i(c) − τ)⁺ 1{c wins}.

The expectations of the two sides are the bounds. The best τ gives the sums over t of
max(0, L − U_{i<t}) and of min(U, U_{i≥t}), where U_S is the union bound on the words of S.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from gmpy2 import mpq

from precise_bounds.arithmetic.exact import Count, exact_sum
from precise_bounds.arithmetic.interval import Interval, Rational
from precise_bounds.bounds import best
from precise_bounds.bounds.channel import Channel
from precise_bounds.bounds.problem import Curve, Problem, Value
from precise_bounds.bounds.row import Candidate
from precise_bounds.codes.bit_weights import input_weights
from precise_bounds.codes.counting.input_weights import InputWeights

_Factors = Callable[[int], list[Rational]]


def upper_from_word_errors(problem: Problem, candidates: Sequence[Candidate]) -> Curve:
    """k P_b ≤ τ U + Σ_d E_d Q_d, where U bounds word errors and E_d sums (i − τ)⁺ at weight d."""
    words = best.best_upper(Problem(problem.knowledge, cap=True), candidates)
    excess = _Sums(problem, _MessageWeights(problem).excess)

    def curve(channel: Channel) -> Value:
        word = words(channel)
        tau = _first(problem.k, lambda t: not excess.step(t, channel).is_above(word.interval))
        unproven = _further_gain(excess.step(tau, channel) - word.interval, problem.k - tau)
        value = (word.interval * tau + excess.at(tau, channel) - unproven) / problem.k
        return Value(value, choices=_choices(tau, word), facts=word.facts)

    return curve


def lower_from_word_errors(problem: Problem, candidates: Sequence[Candidate]) -> Curve:
    """k P_b ≥ τ L − Σ_d F_d Q_d, where L bounds word errors and F_d sums (τ − i)⁺ at weight d."""
    words = best.best_lower(Problem(problem.knowledge), candidates)
    capped = Problem(problem.knowledge, "bit", cap=True)
    shortfall = _Sums(capped, _MessageWeights(capped).shortfall)

    def curve(channel: Channel) -> Value:
        word = words(channel)
        tau = _first(problem.k, lambda t: not shortfall.step(t, channel).is_below(word.interval))
        unproven = _further_gain(word.interval - shortfall.step(tau, channel), problem.k - tau)
        value = word.interval * tau - shortfall.at(tau, channel) + unproven
        value = value.nonnegative() / problem.k
        result = Value(value, choices=_choices(tau, word), facts=word.facts)
        return replace(result, capped=capped.capped and tau > 1)

    return curve


def _first(k: int, is_past_best: Callable[[int], bool]) -> int:
    """The least τ from which a further step is not proven to gain. Any τ would give a bound."""
    return bisect_left(range(k), True, key=is_past_best)


def _further_gain(next_gain: Interval, steps: int) -> Interval:
    """What a greater τ may gain where the precision cannot tell. The steps gain less and less."""
    return next_gain.nonnegative().from_zero() * steps


def _choices(tau: int, word: Value) -> dict[str, Any]:
    chosen = {"word_bound": word.winner, "word_d_star": word.d_star, "word_choices": word.choices}
    return {"tau": tau, **chosen}


class _MessageWeights:
    """Upper bounds on E_d and F_d for every shell of a problem, from all that is known of it."""

    def __init__(self, problem: Problem) -> None:
        spectrum = problem.knowledge.spectrum
        self._counted = input_weights(spectrum)
        self._capped = [shell for shell in problem.shells if shell.d not in self._counted]
        self._k = problem.k
        self._columns: defaultdict[int, list[tuple[int, Count]]] = defaultdict(list)
        for (i, d), count in (spectrum.iowe or {}).items():
            self._columns[d].append((i, count))

    def excess(self, tau: int) -> list[Rational]:
        capped = (x.words * max(x.worst_share * self._k - tau, 0) for x in self._capped)
        return [*(self._excess(d, inputs, tau) for d, inputs in self._in_order()), *capped]

    def shortfall(self, tau: int) -> list[Rational]:
        """(τ − i)⁺ = (i − τ)⁺ + τ − i, and a word that was not counted has i ≥ 1."""
        counted = (self._excess(d, x, tau) + tau * x.words - x.total for d, x in self._in_order())
        return [*counted, *(x.words * max(tau - 1, 0) for x in self._capped)]

    def _in_order(self) -> list[tuple[int, InputWeights]]:
        return sorted(self._counted.items())

    def _excess(self, d: int, inputs: InputWeights, tau: int) -> Count:
        """It is exact from the whole table. Without that, (i − τ)⁺ lies below its chord."""
        if tau <= inputs.least:
            return inputs.total - tau * inputs.words
        if tau >= inputs.greatest:
            return 0
        if d in self._columns:
            return exact_sum((i - tau) * count for i, count in self._columns[d] if i > tau)
        above_least = inputs.total - inputs.least * inputs.words
        return above_least * mpq(inputs.greatest - tau, inputs.greatest - inputs.least)


class _Sums:
    """Σ_d f_d(τ) Q_d, and the size of its step from τ to τ + 1, at any SNR."""

    def __init__(self, problem: Problem, factors: _Factors) -> None:
        def steps(tau: int) -> list[Rational]:
            return [abs(x - y) for x, y in zip(factors(tau + 1), factors(tau), strict=True)]

        self._at = lru_cache(maxsize=4)(lambda tau: problem.weighted(factors(tau)))
        self._step = lru_cache(maxsize=32)(lambda tau: problem.weighted(steps(tau)))

    def at(self, tau: int, channel: Channel) -> Interval:
        return self._at(tau).union(channel)

    def step(self, tau: int, channel: Channel) -> Interval:
        return self._step(tau).union(channel)
