"""The average binary image of a Reed–Solomon code."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

from gmpy2 import comb, f_mod_2exp, mpq, mpz, unpack

from precise_bounds.arithmetic.exact import Count
from precise_bounds.codes.counting.input_weights import InputWeights
from precise_bounds.codes.counting.plans import (
    Construction,
    CountPlan,
    Inputs,
    check_result_size,
    typical_bits,
)
from precise_bounds.codes.families.sizes import nearest
from precise_bounds.costs import seconds
from precise_bounds.display import brief
from precise_bounds.errors import InputError
from precise_bounds.limits import MAX_LENGTH, check_length

_LENGTHS = [(1 << m) - 1 for m in range(2, 17) if m * ((1 << m) - 1) <= MAX_LENGTH]


@dataclass(frozen=True)
class ReedSolomonEnsemble(Construction):
    """A systematic MDS code over GF(2^m), with each position scaled at random before it is written
    in m bits. A nonzero symbol then has the enumerator B(x)/(2^m − 1), for B = (1 + x)^m − 1.
    """

    n: int
    k: int
    m: int
    ensemble = True

    def encoder(self) -> str:
        return "systematic"

    def is_systematic(self) -> bool:
        return True

    def plan(self, top: int, iowe: Inputs) -> CountPlan:
        bits = 2 * min(self.n, top * (self.m + self.n.bit_length()))
        entries = min(top, self.n - self.k) * min(top, self.k) + top if iowe is True else top
        check_result_size(entries, 4 * bits)  # the products that are multiplied out take the most
        time = seconds(
            fraction=entries, symbol_gcd=entries * bits**1.5, symbol_bit=entries * bits * self.m
        )
        # From the distance on, a count is a fraction over a power of 2^m − 1 that rises with its
        # weight, and of which a part cancels. A truncated table has at least half of its entries.
        powers = range(top - (self.n - self.k) // self.m)
        denominators = 0.75 * sum(min(self.m * power, self.n) for power in powers)
        written = 2 * denominators + top * typical_bits(self.n, self.k, top)
        if iowe is True:
            written *= entries / max(2 * top, 1)
        count = self._iowe if iowe is True else self._sums if iowe else self._counts
        return CountPlan(time, lambda _: count(top), result_bits=written)

    def shortened(self, count: int) -> tuple[Construction, str]:
        m = self.m
        if count % m:
            raise InputError(
                f"shorten= counts bits, and a symbol here has {m}: for {count} symbols, write "
                f"shorten={count * m}"
            )
        shorter = replace(self, n=self.n - count, k=self.k - count)
        return shorter, f"shortened to [{shorter.n // m}, {shorter.k // m}] symbols"

    def _on_support(self, top: int) -> tuple[list[Count], Count]:
        """The words on one support of w symbols, over (q − 1)^w, as numerators and a denominator.

        An MDS code of distance d has (q − 1) f_w of them, for f_w = Σ_j (−1)^j C(w−1, j) q^(w−d−j).
        """
        units, d = mpz(2) ** self.m - 1, (self.n - self.k) // self.m + 1
        last = min(top, self.n // self.m)
        shares, f = [units**last] + [mpz(0)] * last, mpz(0)
        for w in range(d, last + 1):
            f = units * f + (-1) ** (w - d) * comb(w - 2, w - d) if w > d else mpz(1)
            shares[w] = f * units ** (last - w + 1)
        return shares, shares[0]

    def _counts(self, top: int) -> dict[int, Count]:
        shares, denominator = self._on_support(top)
        counts = _in_bits(shares, self.n // self.m, self.m, top)
        return {d: mpq(count, denominator) for d, count in enumerate(counts) if count}

    def _sums(self, top: int) -> dict[int, InputWeights]:
        """All positions are alike, so a share k/n of the ones lie in the message.

        A word with i ≥ 1 ones there and j elsewhere exists if they can touch enough symbols: with
        K message symbols and the distance D, that takes i + j ≥ D and K + j ≥ D.
        """
        checks = self.n - self.k
        fewest = max(checks // self.m + 1 - self.k // self.m, 0)
        return {0: InputWeights(1, 0, 0, 0)} | {
            d: InputWeights(
                words, words * mpq(d * self.k, self.n), max(d - checks, 1), min(d - fewest, self.k)
            )
            for d, words in self._counts(top).items()
            if d
        }

    def _iowe(self, top: int) -> dict[tuple[int, int], Count]:
        shares, denominator = self._on_support(top)
        message, checks = self.k // self.m, (self.n - self.k) // self.m
        parities = [_in_bits(shares[a:], checks, self.m, top) for a in range(min(message, top) + 1)]
        return {
            (i, i + j): mpq(count, denominator)
            for j, column in enumerate(zip(*parities, strict=True))
            for i, count in enumerate(_in_bits(column, message, self.m, top - j))
            if count
        }


def _in_bits(shares: Sequence[Count], symbols: int, m: int, top: int) -> list[Count]:
    """The coefficients up to x^top of Σ_w shares[w] C(symbols, w) B^w, by halving w's range."""
    top = min(top, symbols * m)
    terms = [share * comb(symbols, w) for w, share in enumerate(shares[: min(symbols, top) + 1])]
    slot = sum(terms).bit_length() + min(symbols * m, top * (symbols * m).bit_length()) + 1
    end = slot * (top + 1)

    @cache
    def power(w: int) -> Count:
        if w == 1:
            return f_mod_2exp(((mpz(1) << slot) + 1) ** m - 1, end)
        return f_mod_2exp(power(w // 2) * power(w - w // 2), end)

    def part(first: int, stop: int) -> Count:
        if stop - first == 1:
            return terms[first]
        middle = (first + stop) // 2
        return part(first, middle) + f_mod_2exp(part(middle, stop) * power(middle - first), end)

    digits: list[Count] = unpack(part(0, len(terms)), slot)
    return digits + [mpz(0)] * (top + 1 - len(digits))


def reed_solomon(n: int, k: int) -> tuple[ReedSolomonEnsemble, str]:
    """The ensemble `rs:N,K`, whose N and K count symbols."""
    m = n.bit_length()
    check_length(n * m)
    if not 1 <= k <= n:
        raise InputError(f"rs:N,K needs 1 ≤ K ≤ N, in symbols: K = {brief(k)} is not")
    if n not in _LENGTHS:
        cut, hint = (1 << m) - 1 - n, ""
        if n + cut in _LENGTHS:
            hint = f". A shortened one of your size is rs:{n + cut},{k + cut},shorten={cut * m}"
        raise InputError(
            f"a Reed–Solomon code has 2^m − 1 symbols, not {n}: try {nearest(n, _LENGTHS)}{hint}"
        )
    return ReedSolomonEnsemble(n * m, k * m, m), f"binary images of {n} symbols of {m} bits"
