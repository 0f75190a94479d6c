"""Many binomial sums at one p, each from its neighbour (notes/proofs.md, lemma 5).

The inner loops hold a mass b(N, t) = C(N, t) p^t q^{N−t} as an integer mantissa of more than
`bits` bits and an exponent. A step multiplies it by one factor that is right to 2^−bits and
truncates it twice, and no mass is more than 3n steps from the start, so one bound covers them all.
"""

from collections.abc import Iterable
from itertools import accumulate

from precise_bounds.arithmetic.interval import Interval, UndecidedError, floor_shift, minimum


class BinomialTable:
    """The binomial distribution of n trials with 0 < p ≤ 1/2, and those of fewer trials."""

    def __init__(self, p: Interval, n: int) -> None:
        q = 1 - p
        factors = (q**n, p / q, q / p, 1 / q, p)
        self.n = n
        self.bits = bits = min(p.precision, *(factor.accuracy for factor in factors)) - 1
        self.error = 64 * (n + 1) ** 2
        """`at_most` is right to this many units of 2^−bits."""
        if self.error.bit_length() >= bits:
            raise UndecidedError("the crossover probability is too wide for a binomial table")
        self.mode = int((p * (n + 1)).scaled(0)[0])
        self._length = length = bits + 2
        start, odds, self._inverse_odds, self._inverse_q, self._p = (
            (factor.scaled(factor.magnitude - length - 1)[0], factor.magnitude - length - 1)
            for factor in factors
        )

        self._masses = [start]
        mantissa, exponent = start
        for t in range(n):
            mantissa = mantissa * odds[0] * (n - t) // (t + 1)
            excess = mantissa.bit_length() - length
            mantissa >>= excess
            exponent += odds[1] + excess
            self._masses.append((mantissa, exponent))
        self._cumulative: list[int] = []
        self._tails: dict[int, Interval] = {}

    def more_than(self, t: int) -> Interval:
        """B(p, n, t + 1, n), to full relative accuracy."""
        if t not in self._tails:
            self._tails[t] = self._tail(t)
        return self._tails[t]

    def _tail(self, t: int) -> Interval:
        if not 0 <= t < self.n:
            return Interval.of(int(t < 0), self.bits)
        peak = max(t + 1, self.mode)
        unit = self._masses[peak][1]
        total = 0
        # The masses fall on both sides of the peak: once one is below a unit, the rest are too.
        for side in (range(peak, self.n + 1), range(peak - 1, t, -1)):
            for errors in side:
                mantissa, exponent = self._masses[errors]
                if unit - exponent > self._length + 1:
                    break
                total += floor_shift(mantissa, exponent - unit)
        slack = ((total >> self.bits) + 1) * 16 * (self.n + 1)
        return minimum(Interval.from_scaled(total - slack, total + slack, unit, self.bits), 1)

    def at_most(self, path: Iterable[tuple[int, int]]) -> list[int]:
        """2^bits × B(p, N, 0, t) at each (N, t) of a path, right to `error`.

        Along the path, N ≤ n, t ≥ 0 and N − t never rise, and nor does t.
        """
        bits, length = self.bits, self._length
        (p, p_exponent), (inverse_q, q_exponent) = self._p, self._inverse_q
        inverse_odds, odds_exponent = self._inverse_odds
        values: list[int] = []
        trials, limit, total, mass, exponent = self.n, -1, 0, 0, 0
        for target, t in path:
            if target <= t:  # no free positions are left, or too few to exceed t
                values.append(1 << bits)
                continue
            if limit < 0:
                limit, total, (mass, exponent) = t, self._below(t), self._masses[t]
                exponent += bits
            while limit > t:  # B(N, t − 1) = B(N, t) − b(N, t)
                if exponent > -length:
                    total -= mass >> -exponent
                mass = mass * inverse_odds * limit // (trials - limit + 1)
                excess = mass.bit_length() - length
                mass >>= excess
                exponent += odds_exponent + excess
                limit -= 1
            while trials > target:  # B(N − 1, t) = B(N, t) + p b(N − 1, t)
                mass = mass * inverse_q * (trials - limit) // trials
                excess = mass.bit_length() - length
                mass >>= excess
                exponent += q_exponent + excess
                trials -= 1
                if exponent + p_exponent > -2 * length - 1:
                    total += mass * p >> -exponent - p_exponent
            values.append(total)
        return values

    def _below(self, t: int) -> int:
        if not self._cumulative:
            shifted = (floor_shift(mass, exponent + self.bits) for mass, exponent in self._masses)
            self._cumulative = list(accumulate(shifted))
        return self._cumulative[t]
