"""Gallager's ensemble of regular LDPC codes."""

from dataclasses import dataclass
from functools import partial
from itertools import islice

from gmpy2 import mpq, mpz

from precise_bounds.arithmetic.exact import Count
from precise_bounds.codes.algebra.macwilliams import binomials
from precise_bounds.codes.counting.plans import (
    Construction,
    CountPlan,
    Inputs,
    check_result_size,
    typical_bits,
)
from precise_bounds.codes.spectrum import design_rate_reading
from precise_bounds.costs import seconds
from precise_bounds.errors import InputError
from precise_bounds.limits import check_length
from precise_bounds.parallel import Progress, Workers, report

_NO_ENCODER = (
    "Gallager's ensemble has no encoder, so no input-output enumerator and no bit errors: use "
    "word errors, or give one code's check matrix"
)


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

    def encoder(self) -> str:
        raise InputError(_NO_ENCODER)

    def plan(self, top: int, iowe: Inputs) -> CountPlan:
        if iowe:
            raise InputError(_NO_ENCODER)
        bits = self.column_weight * min(self.n, top * self.n.bit_length())
        weights = top // 2 + 1
        check_result_size(weights, bits)
        terms = weights * min(weights, self.row_weight // 2)
        words = typical_bits(self.n, self.n, top)  # the mean size of C(n, d)
        bits = int(self.column_weight * words)
        time = seconds(layer_term=terms, layer_bit=terms * bits, gallager_gcd=weights * bits**1.5)
        written = weights * (self.column_weight - 1) * words
        return CountPlan(time, partial(self._counts, top), result_bits=written)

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


def gallager(n: int, column_weight: int, row_weight: int) -> tuple[GallagerEnsemble, str]:
    """The ensemble `ldpc:N,J,W`, at its design rate.

    The checks of every layer have the same sum, so for J > 1 every member has over 2^k words.
    """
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
    k = n - n // row_weight * column_weight
    return GallagerEnsemble(n, k, column_weight, row_weight), design_rate_reading(n, k)
