"""The ensemble of all linear codes of one size."""

from dataclasses import dataclass
from itertools import islice

from gmpy2 import mpq, mpz

from precise_bounds.arithmetic.exact import Count
from precise_bounds.codes.algebra.macwilliams import binomials
from precise_bounds.codes.counting.input_weights import InputWeights
from precise_bounds.codes.counting.plans import Construction, CountPlan, Inputs, check_result_size
from precise_bounds.costs import seconds
from precise_bounds.limits import check_size


@dataclass(frozen=True)
class RandomEnsemble(Construction):
    """All [n, k] codes, equally likely: A_d = C(n, d) (2^k − 1) / (2^n − 1).

    The encoder is a uniformly random generator matrix of full rank, which sends each nonzero
    message to a uniformly random nonzero word: A_{i,d} = C(k, i) C(n, d) / (2^n − 1).
    """

    n: int
    k: int
    ensemble = True

    def __post_init__(self) -> None:
        check_size(self.n, self.k)

    def encoder(self) -> str:
        return "a uniformly random generator matrix of full rank"

    def plan(self, top: int, iowe: Inputs) -> CountPlan:
        time = seconds(fraction=top, random_bit=top * self.n)
        if not iowe:
            return CountPlan(time, lambda _: {0: 1} | self._spread(mpz(2) ** self.k - 1, top))
        if iowe == "sums":
            return CountPlan(2 * time, lambda _: self._sums(top))
        check_result_size(self.k * top, self.n + self.k)
        return CountPlan(
            seconds(fraction=self.k * top),
            lambda _: self._iowe(top),
            result_bits=self.k * top * self.n,
        )

    def _spread(self, messages: Count, top: int) -> dict[int, Count]:
        """That many messages shared evenly among the nonzero words.

        Stepping from weight to weight multiplies by small fractions, which cancel cheaply.
        """
        row = [mpq(messages, mpz(2) ** self.n - 1)]
        for d in range(1, top + 1):
            row.append(row[self.n - d] if 2 * d > self.n else row[-1] * mpq(self.n - d + 1, d))
        return dict(enumerate(row[1:], 1))

    def _sums(self, top: int) -> dict[int, InputWeights]:
        """All the messages together have k 2^(k−1) ones, and any of them may give any word."""
        words = self._spread(mpz(2) ** self.k - 1, top)
        ones = self._spread(self.k * mpz(2) ** (self.k - 1), top)
        sums = {d: InputWeights(words[d], ones[d], 1, self.k) for d in words}
        return {0: InputWeights(1, 0, 0, 0)} | sums

    def _iowe(self, top: int) -> dict[tuple[int, int], Count]:
        iowe = {(0, 0): 1}
        for i, messages in islice(enumerate(binomials(self.k, self.k)), 1, None):
            iowe |= {(i, d): count for d, count in self._spread(messages, top).items()}
        return iowe
