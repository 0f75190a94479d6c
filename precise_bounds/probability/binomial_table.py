"""Many binomial sums at one p, each from its neighbour (notes/proofs.md, P5).

The inner loops hold a mass b(N, t) = C(N, t) p^t q^{N−t} as an integer mantissa of more than
`bits` bits and an exponent. A step multiplies it by one factor that is right to 2^−bits and
truncates it twice, and no mass is more than 2n steps from the start, so one bound covers them all.
"""

from collections.abc import Iterable
from typing import NamedTuple

from gmpy2 import mpz

from precise_bounds.arithmetic.interval import (
    LONGEST_SHIFT,
    Interval,
    UndecidedError,
    floor_shift,
    minimum,
)

_REFILL_BITS = 64  # added to a mantissa that has grown short, which is exact


class _Float(NamedTuple):
    """mantissa × 2^exponent, where the mantissa was floored."""

    mantissa: int
    exponent: int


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
        self._length = length = bits + 2  # of a mantissa: a floor then costs under 2^−bits / 2
        start, odds, self._inverse_p, self._inverse_q = (_floored(x, length + 1) for x in factors)

        self._masses: list[tuple[int, int]] = [start]
        mantissa, exponent = start
        for t in range(n):  # b(n, t + 1) = b(n, t) (p/q) (n − t)/(t + 1)
            mantissa = mantissa * odds.mantissa * (n - t) // (t + 1)
            excess = mantissa.bit_length() - length
            mantissa >>= excess
            exponent += odds.exponent + excess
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
        self._cumulative = [floor_shift(start.mantissa, start.exponent + bits)]

    def more_than(self, t: int) -> Interval:
        """B(p, n, t + 1, n) for t ≥ 0, to full relative accuracy."""
        value = Interval.from_scaled(*self.scaled_more_than(t), self.bits)
        return value if value.magnitude <= 0 else minimum(value, 1)

    def scaled_more_than(self, t: int) -> tuple[int, int, int]:
        """`more_than` as two ends and their exponent."""
        if t >= self.n:
            return 0, 0, 0
        total, unit = self._tails[self.n - t]
        slack = ((total >> self.bits) + 1) * 16 * (self.n + 1)  # every rounding was downward
        return total, total + slack, unit

    def at_most(self, path: Iterable[tuple[int, int]]) -> list[int]:
        """2^bits × B(p, N, 0, t) at each (N, t) of a path, right to `error`.

        Along the path N ≤ n and t ≥ 0, and neither t nor N − t ever rises. The walk stands at
        N = `trials` and t = `limit`, where 2^bits B is `total` and 2^bits b is mass / 2^shift.
        """
        one = mpz(1) << self.bits
        shortest = mpz(4 * self.n) << self._length  # a step shrinks a mantissa by under 4n
        (over_p, p_exponent), (over_q, q_exponent) = self._inverse_p, self._inverse_q
        p_length = self._length + 1  # of `over_p`, and so of what a product by it must shed
        values: list[int] = []
        trials, limit, total, mass, shift = self.n, -1, 0, 0, 0
        for next_trials, next_limit in path:
            if next_trials <= next_limit:  # no free positions are left, or too few to exceed t
                values.append(one)
                continue
            if limit < 0:  # the walk starts from the table's own row, N = n
                limit, total = next_limit, self._below(next_limit)
                mass, shift = self._masses[limit][0], -self._masses[limit][1] - self.bits
            while trials > next_trials:
                if mass < shortest:
                    mass, shift = mass << _REFILL_BITS, shift + _REFILL_BITS
                last_clean = mass * (trials - limit) // trials  # q b(N − 1, t)
                if limit > next_limit:  # B(N − 1, t − 1) = B(N, t) − q b(N − 1, t)
                    if shift < LONGEST_SHIFT:
                        total -= last_clean >> shift
                    mass = mass * over_p * limit // trials >> p_length
                    shift -= p_exponent + p_length
                    limit -= 1
                else:  # B(N − 1, t) = B(N, t) + p b(N − 1, t)
                    mass = last_clean * over_q >> -q_exponent
                    if shift < LONGEST_SHIFT:
                        total += mass - last_clean >> shift
                trials -= 1
            values.append(total)
        return values

    def _below(self, t: int) -> int:
        """2^bits × B(p, n, 0, t)."""
        sums = self._cumulative
        for mantissa, exponent in self._masses[len(sums) : t + 1]:
            sums.append(sums[-1] + floor_shift(mantissa, exponent + self.bits))
        return sums[t]


def _floored(x: Interval, length: int) -> _Float:
    exponent = x.magnitude - length
    return _Float(x.scaled(exponent)[0], exponent)
