"""Ensembles of codes, whose average spectra have closed forms."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice

from gmpy2 import comb, divexact, lcm, mpq, mpz

from precise_bounds.arithmetic.exact import Count
from precise_bounds.codes.algebra.macwilliams import binomials
from precise_bounds.codes.counting.plans import Construction, Plan, check_result_size
from precise_bounds.errors import InputError
from precise_bounds.limits import check_length, check_size
from precise_bounds.parallel import Progress, Workers, report, run

_PIECES = 32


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

    def plan(self, top: int, iowe: bool) -> Plan:
        if not iowe:
            return Plan(0.0, lambda _: {0: 1} | self._spread(mpz(2) ** self.k - 1, top))
        check_result_size(self.k * top, self.n + self.k)
        return Plan(self.k * top * 3e-6, lambda _: self._iowe(top))

    def _spread(self, messages: Count, top: int) -> dict[int, Count]:
        """That many messages shared evenly among the nonzero words.

        Stepping from weight to weight multiplies by small fractions, which cancel cheaply.
        """
        row = [mpq(messages, mpz(2) ** self.n - 1)]
        for d in range(1, top + 1):
            row.append(row[self.n - d] if 2 * d > self.n else row[-1] * mpq(self.n - d + 1, d))
        return dict(enumerate(row[1:], 1))

    def _iowe(self, top: int) -> dict[tuple[int, int], Count]:
        iowe = {(0, 0): 1}
        for i, messages in islice(enumerate(binomials(self.k, self.k)), 1, None):
            iowe |= {(i, d): count for d, count in self._spread(messages, top).items()}
        return iowe


@dataclass(frozen=True)
class GallagerEnsemble(Construction):
    """Gallager's regular LDPC codes: J layers of n/W disjoint checks on W positions each.

    A_d = L_d^J / C(n, d)^(J−1), where L_d words of weight d satisfy one layer.
    """

    n: int
    k: int
    column_weight: int
    row_weight: int
    ensemble = True

    def plan(self, top: int, iowe: bool) -> Plan:
        if iowe:
            raise InputError(
                "Gallager's ensemble has no encoder, so no input-output enumerator and no bit "
                "errors: use word errors, or give one code's check matrix"
            )
        bits = self.column_weight * min(self.n, top * self.n.bit_length())
        weights = top // 2 + 1
        check_result_size(weights, bits)
        layer = weights * min(weights, self.row_weight // 2) * (3e-7 + bits * 3e-11)
        return Plan(layer + weights * 3e-11 * bits**1.5, partial(self._counts, top))

    def _counts(self, top: int, workers: Workers | None) -> dict[int, Count]:
        layer, words = self._layer(top // 2), islice(binomials(self.n, top), 0, None, 2)
        counts = {}
        for j, (satisfying, all_words) in enumerate(zip(layer, words, strict=True)):
            counts[2 * j] = satisfying * mpq(satisfying, all_words) ** (self.column_weight - 1)
            if j % 64 == 0 or j + 1 == len(layer):
                report(workers, Progress("averaging", j + 1, len(layer)))
        return counts

    def _layer(self, top: int) -> list[Count]:
        """L_0, L_2, …: the coefficients of P = c^e for c = Σ C(W, 2i) y^i, from c P′ = e c′ P."""
        check = list(islice(binomials(self.row_weight, min(self.row_weight, 2 * top)), 0, None, 2))
        exponent = self.n // self.row_weight
        layer = [mpz(1)]
        for j in range(1, top + 1):
            reach = range(1, min(j + 1, len(check)))
            total = sum(((exponent + 1) * i - j) * check[i] * layer[j - i] for i in reach)
            layer.append(total // j)
        return layer


def gallager(n: int, column_weight: int, row_weight: int) -> GallagerEnsemble:
    """The ensemble `ldpc:N,J,W`, at its design rate."""
    check_length(n)
    if not 1 <= column_weight < row_weight <= n:
        raise InputError(
            "ldpc:N,J,W needs 1 ≤ J < W ≤ N, with column weight J and row weight W, "
            "as in ldpc:96,3,6"
        )
    if spare := n % row_weight:
        raise InputError(
            f"the row weight {row_weight} must divide the length: "
            f"try N = {n - spare} or {n - spare + row_weight}"
        )
    return GallagerEnsemble(n, n - n // row_weight * column_weight, column_weight, row_weight)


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

    def plan(self, top: int, iowe: bool) -> Plan:
        inputs = range(1, min(self.k, 2 * top * self.k // self.n) + 1)
        entries = len(inputs) * top // 2 + 1
        bits = 2 * min(self.n, 2 * top * self.n.bit_length())
        check_result_size(entries if iowe else top, bits)
        if iowe:
            return Plan(entries * (3e-6 + bits * 2e-9), lambda _: self._iowe(inputs, top))
        return Plan(entries * (4e-7 + bits * 6e-11), partial(self._counts, inputs, top))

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

    def _counts(self, inputs: range, top: int, workers: Workers | None) -> dict[int, Count]:
        denominator = lcm(1, *(self._share(i).denominator for i in inputs))
        pieces = [inputs[start::_PIECES] for start in range(min(_PIECES, len(inputs)))]
        totals: defaultdict[int, Count] = defaultdict(mpz, {0: denominator})
        for part in run(
            workers, partial(self._scaled, denominator, top), pieces, label="averaging"
        ):
            for d, count in part.items():
                totals[d] += count
        return {d: mpq(total, denominator) for d, total in totals.items()}

    def _scaled(self, denominator: Count, top: int, inputs: range) -> dict[int, Count]:
        totals: defaultdict[int, Count] = defaultdict(mpz)
        for i in inputs:
            for d, words in self._row(i, top, mpz(self._share(i) * denominator)):
                totals[d] += words
        return totals
