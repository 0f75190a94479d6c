"""A spectrum on a channel, as the oracle's formulas read it."""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from flint import arb, fmpq

from tests.oracle.balls import real
from tests.oracle.tails import binomial_masses, gaussian_tail


@dataclass(frozen=True)
class Case:
    """One evaluation at one precision: the balls are cached, so a case is not reused."""

    n: int
    k: int
    counts: dict  # d -> A_d > 0 as fmpq, for d >= 1
    ebn0_db: object
    bits: int
    known_up_to: int | None
    d_star: int | None
    iowe: dict | None  # (i, d) -> A_{i,d} > 0 as fmpq

    @cached_property
    def snr(self):
        """1/σ²."""
        return fmpq(2 * self.k, self.n) * arb(10) ** (real(self.ebn0_db) / 10)

    def distance(self, d):
        """√d/σ."""
        return (d * self.snr).sqrt()

    @cached_property
    def q(self):
        """d -> Q_d; q[1] is the crossover probability p."""
        return {d: gaussian_tail(self.distance(d)) for d in {1, *self.counts}}

    @cached_property
    def shares(self):
        """d -> (A_d, 1) for word errors, and (A'_d, î_d / k) for bit errors."""
        if self.iowe is None:
            return {d: (count, 1) for d, count in self.counts.items()}
        shares = {}
        for (i, d), count in sorted(self.iowe.items()):
            shares[d] = (shares.get(d, [0])[0] + count * i / self.k, fmpq(i, self.k))
        return shares

    @cached_property
    def escape(self):
        """T(d*) for d* from 0 to n."""
        masses = list(binomial_masses(self.q[1], self.n, 1, self.n))
        return list(accumulate(reversed(masses), initial=arb(0)))[::-1]

    @property
    def radii(self):
        """The values of d* to minimise over."""
        largest = self.n if self.known_up_to is None else self.known_up_to // 2
        if self.d_star is None:
            return range(largest + 1)
        if not 0 <= self.d_star <= largest:
            raise ValueError(f"d* must lie between 0 and {largest}")
        return [self.d_star]
