"""The probability that a wrong word is delivered on a binary symmetric channel.

The receiver corrects up to t errors, with 2t below the minimum distance, and otherwise reports a
failure. The formulas and the proof of the worst case are P17 of notes/proofs.md.
"""

import heapq
from collections import defaultdict
from collections.abc import Mapping
from decimal import Context, Decimal
from math import isqrt
from typing import NamedTuple

from gmpy2 import mpq, mpz

from precise_bounds.arithmetic.elementary import exp, log
from precise_bounds.arithmetic.exact import Count
from precise_bounds.arithmetic.interval import Interval, Rational, hull, maximum, minimum
from precise_bounds.arithmetic.precision import settle
from precise_bounds.arithmetic.printing import estimate, log10
from precise_bounds.codes.algebra.macwilliams import binomials, transform
from precise_bounds.probability.binomial import binomial_range
from precise_bounds.probability.polynomials import Polynomial

# Of the range of crossovers, for three digits and for more. The limits hold wherever that stops.
_MOST_SPLITS, _MOST_FURTHER_SPLITS = 2000, 300
_SPARE_DIGITS = 2


def word_error(n: int, t: int, p: Rational, bits: int) -> Interval:
    """That there are more than t errors, so that the right word is not delivered."""
    return binomial_range(Interval.of(p, bits), Interval.of(1 - p, bits), n, t + 1, n)


class WrongWord:
    """The probability of a wrong word as a function of the crossover probability p."""

    n: int

    def at(self, p: Rational, bits: int) -> Interval:
        raise NotImplementedError

    def limit(self, low: Rational, high: Rational, bits: int) -> Interval:
        """An upper limit for all p from `low` to `high` ≤ 1/2."""
        return Interval.of(1, bits)

    def settled(self, p: Rational, digits: int, upward: bool | None = None) -> Interval:
        """The value to so many digits. It is at least 2^−n (p (1 − p))^n, if it is not zero."""
        cancelled = 2 * self.n * (mpq(p).denominator.bit_length() + 1) + 64
        return settle(lambda bits: self.at(p, bits), lambda x: x, digits, upward, cancelled)


class FromCounts(WrongWord):
    """Σ N_e p^e (1 − p)^(n−e), where N_e patterns of e errors lie within t of a nonzero word."""

    def __init__(self, counts: Mapping[int, Count], n: int, t: int) -> None:
        patterns: defaultdict[int, Count] = defaultdict(mpz)
        for w, words in counts.items():
            near: defaultdict[int, Count] = defaultdict(mpz)
            outside = list(binomials(n - w, min(t, n - w)))
            for i, inside in enumerate(binomials(w, t) if w else ()):
                for j, ways in enumerate(outside[: t - i + 1]):
                    near[w - i + j] += inside * ways
            for errors, ways in near.items():
                patterns[errors] += words * ways
        self.n, self._patterns, self._all_wrong = n, Polynomial(patterns), patterns[n]

    def at(self, p: Rational, bits: int) -> Interval:
        bits += self.n.bit_length()
        if p == 1:
            return Interval.of(self._all_wrong, bits)
        odds = Interval.of(mpq(p, 1 - p), bits)
        return self._patterns.at(odds) * Interval.of(1 - p, bits) ** self.n


class FromDual(WrongWord):
    """2^−(n−k) Σ B_j L_j (1 − 2p)^j, less the probability of at most t errors.

    L_j is the sum of the Krawtchouk polynomials K_0(j) to K_t(j).
    """

    def __init__(self, dual: Mapping[int, Count], n: int, k: int, t: int) -> None:
        self.n, self._t, self._checks = n, t, n - k
        terms = {j: words * (sum(transform({j: 1}, n, t)) if t else 1) for j, words in dual.items()}
        self._parts = {  # by the sign of 1 − 2p: the positive terms, and the negative ones
            sign: [
                Polynomial({j: max(side * sign**j * c, 0) for j, c in terms.items()})
                for side in (1, -1)
            ]
            for sign in (1, -1)
        }

    def at(self, p: Rational, bits: int) -> Interval:
        return self.limit(p, p, bits + self.n.bit_length() + self._checks)

    def limit(self, low: Rational, high: Rational, bits: int) -> Interval:
        """Each of the three parts falls as p rises to 1/2."""
        plus, minus = self._parts[1 if 2 * low <= 1 else -1]
        first, last = (Interval.of(abs(1 - 2 * p), bits) for p in (low, high))
        right = binomial_range(
            Interval.of(high, bits), Interval.of(1 - high, bits), self.n, 0, self._t
        )
        return (plus.at(first) - minus.at(last)).shifted(-self._checks) - right


def of_any_code(n: int, k: int, t: int, p: Rational, bits: int) -> Interval:
    """Limits for every linear code. At p = 1/2 they meet, since all patterns are equally likely."""
    if 2 * p == 1:
        return Interval.of((mpz(2) ** k - 1) * sum(binomials(n, t)), bits).shifted(-n)
    lost = word_error(n, t, p, bits)  # a wrong word is one way to lose the right one
    if t or 2 * p > 1:
        return lost.from_zero()
    return hull([FromDual({0: 1}, n, k, 0).at(p, bits).nonnegative(), lost])


class Peak(NamedTuple):
    """Limits on the greatest value for p up to 1/2. The lower one is reached at `crossover`."""

    crossover: Decimal
    value: Interval


def worst_case(wrong: WrongWord, digits: int) -> Peak:
    """Split the range that may hold the highest value, until it can't exceed the highest seen.

    Every term rises up to p = 1/n, so the search starts at a power of ten below that.
    """
    values: dict[Decimal, Interval] = {}
    ranges: list[tuple[float, Decimal, Decimal, Interval]] = []

    def value(p: Decimal) -> Interval:
        if p not in values:
            values[p] = wrong.settled(mpq(p), digits + _SPARE_DIGITS)
        return values[p]

    def add(low: Decimal, high: Decimal) -> None:
        ends, a, b = maximum(value(low), value(high)), mpq(low), mpq(high)
        # As a function of the logarithm of the odds, ln P has a curvature of at least −n p (1 − p).
        width = log(Interval.of(b * (1 - a) / (a * (1 - b)), ends.precision))
        curved = ends * exp(width**2 * (wrong.n * b * (1 - b) / 8))
        limit = minimum(curved, wrong.limit(a, b, ends.precision)).upper_end()
        heapq.heappush(ranges, (-estimate(log10(limit)), low, high, limit))

    best = Decimal("0.5")
    if value(best).is_zero:
        return Peak(best, value(best))
    add(Decimal(f"1e-{len(str(wrong.n))}"), best)
    for splits in range(_MOST_SPLITS):
        wanted = digits if splits < _MOST_FURTHER_SPLITS else min(digits, 3)
        if ranges[0][-1].is_at_most(value(best) * (1 + mpq(1, 2 * 10**wanted))):
            break
        _, low, high, _ = heapq.heappop(ranges)
        middle = _between(low, high)
        add(low, middle)
        add(middle, high)
        best = middle if value(middle).is_above(value(best)) else best
    highest = hull(limit for *_, limit in ranges).upper_end()
    return Peak(best, hull([value(best), highest]))


def _between(low: Decimal, high: Decimal) -> Decimal:
    """A short decimal near the geometric mean."""
    places = 2 - Context().subtract(high, low).adjusted() + high.adjusted() - low.adjusted()
    return Decimal(f"{isqrt(int(mpq(low) * mpq(high) * 100**places))}e-{places}")
