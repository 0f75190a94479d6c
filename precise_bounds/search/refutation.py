"""The test that refutes a count from the words that some rounds listed (notes/sampled-caps.md)."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, product

from gmpy2 import comb, isqrt, mpq, mpz

from precise_bounds.arithmetic.elementary import log
from precise_bounds.arithmetic.exact import Count
from precise_bounds.arithmetic.interval import Interval
from precise_bounds.search.rounds import RoundDesign

_BITS = 128
_CAP_BITS = 20  # to which the least refuted count is found


def pair_chance(design: RoundDesign, weight: int, shared: int) -> mpq:
    """q₂: that two words of this weight, with so many positions in common, both have few enough
    ones in each half. For one word it is q, with `shared` = `weight`."""
    n, first, second = design.n, (design.reach + 1) // 2, design.reach // 2
    own, rest, ways = weight - shared, n - 2 * weight + shared, mpz(0)
    few = range(design.ones + 1)
    halves = [
        (both, one, other)
        for both, one, other in product(few, few, few)
        if both + max(one, other) <= design.ones and both <= shared and max(one, other) <= own
    ]
    for a in halves:
        if 0 <= (zeros := first - sum(a)) <= rest:
            chosen = comb(shared, a[0]) * comb(own, a[1]) * comb(own, a[2]) * comb(rest, zeros)
            ways += chosen * sum(
                comb(shared - a[0], b[0])
                * comb(own - a[1], b[1])
                * comb(own - a[2], b[2])
                * comb(rest - zeros, second - sum(b))
                for b in halves
                if sum(b) <= second
            )
    return mpq(ways, comb(n, first) * comb(n - first, second))


@dataclass(frozen=True)
class WeightTest:
    """So many `rounds` of one design, for one weight, that may err with the chance `risk`.

    `lighter` has a cap on each lower weight that may have words.
    """

    design: RoundDesign
    rounds: int
    weight: int
    lighter: Mapping[int, Count]
    risk: mpq

    def cap(self, listed: int, known: Count) -> Count:
        """A count that is refuted, less 1, if that is below the cap that is `known`."""
        low, high = mpz(0), mpz(known)
        if not (high and self.refutes(high, listed)):
            return known
        while high - low > max(1, low >> _CAP_BITS):
            middle = isqrt((low + 1) * high) if high > 4 * low + 4 else (low + high) // 2
            low, high = (low, middle) if self.refutes(middle, listed) else (middle, high)
        return high - 1

    def refutes(self, count: Count, listed: int) -> bool:
        """Whether so many words would give `listed` or fewer only within the risk."""
        mean, t = self._moments(count)
        if listed >= self.rounds * mean:
            return False
        f = listed * t / (self.rounds * mean)
        divergence = _log((1 - f) / (1 - t)) * (1 - f) + (_log(f / t) * f if f else 0)
        return bool((divergence * self.rounds + _log(self.risk)).is_positive)

    def misses_none(self, sets: Count, size: int) -> bool:
        """Whether each of so many sets of `size` words has one listed, but for the risk."""
        _, t = self._moments(size)
        return (_log(self.risk / sets) - _log(1 - t) * self.rounds).is_positive

    def _moments(self, count: Count) -> tuple[mpq, mpq]:
        """The mean m of the number that a round lists, and a t < 1 that is at most m² / E X²."""
        passing, left, pairs = mpq(1, 1 << self.design.checks), count - 1, mpq(0)
        for neighbours, chance in self._neighbours:
            placed = left if neighbours is None else min(left, neighbours)
            pairs, left = pairs + placed * chance, left - placed
        mean = count * self._chance * passing
        t = mean and mean**2 / (mean + count * pairs * passing**2)
        return mean, min(t, 1 - mpq(1, 1 << 40))

    @cached_property
    def _chance(self) -> mpq:
        return pair_chance(self.design, self.weight, self.weight)

    @cached_property
    def _neighbours(self) -> list[tuple[Count | None, mpq]]:
        """From the greatest overlap down: the most neighbours of a word, and a limit on q₂."""
        weight, least = self.weight, max(2 * self.weight - self.design.n, 0)
        chances = (pair_chance(self.design, weight, j) for j in range(least, weight))
        rising, last = dict(enumerate(accumulate(chances, max), least)), max(weight // 2, least)
        near = (j for j in range(weight - 1, last, -1) if 2 * (weight - j) in self.lighter)
        rest = rising.get(last, mpq(0))
        return [*((self.lighter[2 * (weight - j)], rising[j]) for j in near), (None, rest)]


def _log(x: mpq) -> Interval:
    return log(Interval.of(x, _BITS))
