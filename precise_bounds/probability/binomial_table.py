"""Many binomial sums at one p, each from its neighbour (notes/proofs.md, P5).

The inner loops hold a mass b(N, t) = C(N, t) p^t q^{N−t} as an integer mantissa of more than
`bits` bits and an exponent. A step multiplies it by one factor that is right to 2^−bits and
truncates it twice, and no mass is more than 2n steps from the start, so one bound covers them all.
"""

from collections.abc import Iterable
from itertools import accumulate

from gmpy2 import mpz

from precise_bounds.arithmetic.interval import (
    LONGEST_SHIFT,
    Interval,
    UndecidedError,
    floor_shift,
    minimum,
)


class BinomialTable:
    """The binomial distribution of n trials with 0 < p ≤ 1/2, and those of fewer trials."""

    def __init__(self, p: Interval, n: int) -> None:
        q = 1 - p
        factors = (q**n, p / q, 1 / p, 1 / q)
        self.n = n
        self.bits = bits = min(p.precision, *(factor.accuracy for factor in factors)) - 1
        self.error = mpz(64 * (n + 1) ** 2)
        """`at_most` is right to this many units of 2^−bits."""
        if self.error.bit_length() >= bits:
            raise UndecidedError("the crossover probability is too wide for a binomial table")
        self._length = length = bits + 2
        start, odds, self._inverse_p, self._inverse_q = (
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

        # The tails, from the top down, each in the units of the largest mass that it holds.
        self._tails = [(0, exponent)]
        total, unit = self._tails[0]
        for mantissa, exponent in self._masses[:0:-1]:
            if exponent > unit:
                total, unit = floor_shift(total, unit - exponent) + mantissa, exponent
            else:
                total += floor_shift(mantissa, exponent - unit)
            self._tails.append((total, unit))
        self._cumulative: list[int] = []

    def more_than(self, t: int) -> Interval:
        """B(p, n, t + 1, n) for t ≥ 0, to full relative accuracy."""
        if t >= self.n:
            return Interval.of(0, self.bits)
        total, unit = self._tails[self.n - t]
        slack = ((total >> self.bits) + 1) * 16 * (self.n + 1)  # every rounding was downward
        value = Interval.from_scaled(total, total + slack, unit, self.bits)
        return value if value.magnitude <= 0 else minimum(value, 1)

    def at_most(self, path: Iterable[tuple[int, int]]) -> list[int]:
        """2^bits × B(p, N, 0, t) at each (N, t) of a path, right to `error`.

        Along the path N ≤ n and t ≥ 0, and neither t nor N − t ever rises.
        """
        length = self._length + self.n.bit_length()  # so that a division by N leaves enough bits
        one, shortest = mpz(1) << self.bits, mpz(1) << length
        inverse_q, q_shift = self._inverse_q[0], -self._inverse_q[1]
        inverse_p, p_exponent = self._inverse_p
        values: list[int] = []
        trials, limit, total, mass, shift = self.n, -1, 0, 0, 0  # 2^bits b = mass / 2^shift
        for target, t in path:
            if target <= t:  # no free positions are left, or too few to exceed t
                values.append(one)
                continue
            if limit < 0:
                limit, total, mass = t, self._below(t), self._masses[t][0]
                shift = -self._masses[t][1] - self.bits
            while trials > target:
                if mass < shortest:
                    mass, shift = mass << 64, shift + 64
                clean = mass * (trials - limit) // trials  # q b(N − 1, t)
                if limit > t:  # B(N − 1, t − 1) = B(N, t) − q b(N − 1, t)
                    total -= floor_shift(clean, -shift)
                    mass = mass * inverse_p * limit // trials
                    excess = mass.bit_length() - length - 32
                    mass, shift = floor_shift(mass, -excess), shift - excess - p_exponent
                    limit -= 1
                else:  # B(N − 1, t) = B(N, t) + p b(N − 1, t)
                    mass = clean * inverse_q >> q_shift
                    if shift < LONGEST_SHIFT:
                        total += mass - clean >> shift
                trials -= 1
            values.append(total)
        return values

    def _below(self, t: int) -> int:
        if not self._cumulative:
            shifted = (floor_shift(mass, exponent + self.bits) for mass, exponent in self._masses)
            self._cumulative = list(accumulate(shifted))
        return self._cumulative[t]
