"""The ensemble of repeat-accumulate codes."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from gmpy2 import comb, divexact, lcm, mpq, mpz

from precise_bounds.arithmetic.exact import Count
from precise_bounds.codes.counting.input_weights import InputWeights
from precise_bounds.codes.counting.plans import Construction, CountPlan, Inputs, check_result_size
from precise_bounds.costs import seconds
from precise_bounds.doubts import doubt
from precise_bounds.errors import InputError
from precise_bounds.limits import check_size
from precise_bounds.parallel import Workers, run

_PIECES = 32


@dataclass(frozen=True)
class RepeatAccumulateEnsemble(Construction):
    """Each bit repeated q = n/k times, a uniform interleaver, and an unterminated accumulator.

    A_{i,d} = C(k, i) C(n−d, ⌊qi/2⌋) C(d−1, ⌈qi/2⌉−1) / C(n, qi).
    """

    n: int
    k: int
    ensemble = True

    def __post_init__(self) -> None:
        check_size(self.n, self.k)
        if self.n % self.k:
            q = self.n // self.k
            raise InputError(
                f"ra:N,K repeats each bit N/K times, so K must divide N = {self.n}: "
                f"try N = {q * self.k} or {(q + 1) * self.k}"
            )

    def encoder(self) -> str:
        return "repeat, interleave and accumulate"

    def plan(self, top: int, iowe: Inputs) -> CountPlan:
        inputs = range(1, min(self.k, 2 * top * self.k // self.n) + 1)
        entries = len(inputs) * top // 2 + 1
        bits = 2 * min(self.n, 2 * top * self.n.bit_length())
        check_result_size(entries if iowe is True else top, bits)
        if iowe is True:
            time = seconds(fraction=entries, accumulator_fraction_bit=entries * bits)
            return CountPlan(time, lambda _: self._iowe(inputs, top))
        time = seconds(accumulator_term=entries, accumulator_bit=entries * bits)
        if iowe:
            return CountPlan(2 * time, partial(self._sums, inputs, top))
        return CountPlan(time, partial(self._moments, 0, inputs, top))

    def _row(self, i: int, top: int, scale: Count) -> Iterator[tuple[int, Count]]:
        """(d, scale × the accumulator's words of weight d from inputs of weight qi)."""
        low, high = self.n // self.k * i // 2, -(-self.n // self.k * i // 2)
        words = scale * comb(self.n - high, low)
        for d in range(high, min(top, self.n - low) + 1):
            if d > high:
                growth = (self.n - d + 1 - low) * (d - 1)
                words = divexact(words * growth, (self.n - d + 1) * (d - high))
            yield d, words

    def _share(self, i: int) -> Count:
        """How many messages of weight i there are for each accumulator input of weight qi."""
        return mpq(comb(self.k, i), comb(self.n, self.n // self.k * i))

    def _iowe(self, inputs: range, top: int) -> dict[tuple[int, int], Count]:
        iowe = {(0, 0): 1}
        for i in inputs:
            share = self._share(i)
            iowe |= {(i, d): share * words for d, words in self._row(i, top, mpz(1))}
        return iowe

    def _sums(self, inputs: range, top: int, workers: Workers | None) -> dict[int, InputWeights]:
        """Weight d has every input weight i ≥ 1 with ⌈qi/2⌉ ≤ d and ⌊qi/2⌋ ≤ n − d."""
        words, totals = (self._moments(power, inputs, top, workers) for power in (0, 1))
        q = self.n // self.k
        greatest = {d: min(self.k, 2 * d // q, (2 * (self.n - d) + 1) // q) for d in words}
        return {d: InputWeights(words[d], totals[d], min(d, 1), greatest[d]) for d in words}

    def _moments(
        self, power: int, inputs: range, top: int, workers: Workers | None
    ) -> dict[int, Count]:
        """Σ_i i^power A_{i,d}, for each weight d."""
        denominator = lcm(1, *(self._share(i).denominator for i in inputs))
        pieces = [inputs[start::_PIECES] for start in range(min(_PIECES, len(inputs)))]
        totals: defaultdict[int, Count] = defaultdict(mpz, {0: 0**power * denominator})
        for part in run(
            workers, partial(self._scaled, power, denominator, top), pieces, label="averaging"
        ):
            for d, count in part.items():
                totals[d] += count
        return {d: mpq(total, denominator) for d, total in totals.items()}

    def _scaled(self, power: int, denominator: Count, top: int, inputs: range) -> dict[int, Count]:
        totals: defaultdict[int, Count] = defaultdict(mpz)
        for i in inputs:
            for d, words in self._row(i, top, mpz(i**power * self._share(i) * denominator)):
                totals[d] += words
        return totals


def repeat_accumulate(n: int, k: int) -> RepeatAccumulateEnsemble:
    """The ensemble `ra:N,K`. Papers often give the message's length and the repetitions."""
    ensemble = RepeatAccumulateEnsemble(n, k)
    if 2 <= k <= 8 and n >= 16 * k:
        doubt(
            f"ra:{n},{k} was read as {k} message bits, each repeated {n // k} times",
            f"for {n} bits repeated {k} times, write ra:{n * k},{n}",
        )
    return ensemble
