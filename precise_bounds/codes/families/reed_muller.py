"""Reed–Muller codes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import accumulate, combinations
from math import comb
from operator import and_

from gmpy2 import mpz

from precise_bounds.arithmetic.exact import Count
from precise_bounds.codes.algebra.polynomials import remainder
from precise_bounds.codes.counting.plans import CountPlan, Inputs
from precise_bounds.codes.counting.published import published_plan
from precise_bounds.codes.families.bch import PRIMITIVE_POLYNOMIALS
from precise_bounds.codes.families.sizes import nearest
from precise_bounds.codes.linear import LinearCode, from_dual, known
from precise_bounds.display import brief
from precise_bounds.errors import InputError, LimitError
from precise_bounds.limits import MAX_LENGTH


@dataclass(frozen=True)
class ReedMullerCode(LinearCode):
    """The polynomials of degree at most `order` in m variables, at the points 0 … 2^m − 1."""

    n: int
    k: int
    order: int
    m: int

    def basis(self) -> Sequence[int]:
        return _monomials(self.order, self.m)

    def dual_basis(self) -> Sequence[int]:
        return _monomials(self.m - self.order - 1, self.m)

    def distance_bound(self) -> int:
        return self.n >> self.order

    def symmetries(self) -> Sequence[Sequence[int]]:
        """y → αy, y → y + 1 and y → y² in GF(2^m), and a shear: all affine maps follow."""
        points, m = range(self.n), self.m
        if m < 2:
            return [[1, 0]] if m else []
        modulus = PRIMITIVE_POLYNOMIALS[self.n - 1]
        squares = [0]
        for b in range(m):
            square = remainder(1 << 2 * b, modulus)
            squares += [other ^ square for other in squares]
        multiples = [min(2 * y, 2 * y ^ modulus) for y in points]
        return [multiples, [y ^ 1 for y in points], squares, [y ^ (y >> 1 & 1) for y in points]]

    def shortcut(self, top: int, iowe: Inputs) -> CountPlan | None:
        if iowe:
            return None
        if self.order <= 2:
            return known(_low_order_counts(self.order, self.m))
        if (dual_order := self.m - self.order - 1) <= 2:
            return from_dual(_low_order_counts(dual_order, self.m), self.n, top)
        return published_plan("rm", self.n, self.k)


def reed_muller(order: int, m: int) -> ReedMullerCode:
    """RM(order, m), of length 2^m."""
    if not 0 <= order <= m:
        raise InputError(
            "rm:R,M takes the order R ≤ M and then M, for length 2^M: " + _meant(order, m)
        )
    if m >= MAX_LENGTH.bit_length():
        raise LimitError(f"rm:R,M has length 2^{brief(m)}, past the limit of {MAX_LENGTH:,}")
    return ReedMullerCode(1 << m, sum(comb(m, i) for i in range(order + 1)), order, m)


def _meant(first: int, second: int) -> str:
    """What numbers in the wrong order stand for: N and K, or else M and R."""
    m = first.bit_length() - 1
    if 0 < first <= MAX_LENGTH and first == 1 << m and second > 0:
        dimensions = list(accumulate(comb(m, i) for i in range(m + 1)))

        def write(k: int) -> str:
            return f"rm:{dimensions.index(k)},{m} is [{first}, {k}]"

        return write(second) if second in dimensions else nearest(second, dimensions, write)
    return f"try rm:{second},{first}" if 0 <= first <= 16 else "rm:3,7 is [128, 64]"


def _monomials(order: int, m: int) -> list[int]:
    ones = (1 << (1 << m)) - 1
    variables = [ones // ((1 << (1 << i)) + 1) << (1 << i) for i in range(m)]
    return [
        reduce(and_, chosen, ones)
        for degree in range(order + 1)
        for chosen in combinations(variables, degree)
    ]


def _low_order_counts(order: int, m: int) -> dict[int, Count]:
    """Orders −1 to 2. For order 2 (Sloane and Berlekamp), the forms of rank 2h give

    A_{2^(m−1) ± 2^(m−1−h)} = 2^(h(h+1)) Π_{i<2h} (2^(m−i) − 1) / Π_{1≤i≤h} (4^i − 1).
    """
    n = 1 << m
    counts = {0: mpz(1)} | ({n: mpz(1)} if order >= 0 else {})
    words = mpz(1)
    for h in range(1, m // 2 + 1 if order == 2 else 0):
        words = words * 4**h * (2 ** (m - 2 * h + 2) - 1) * (2 ** (m - 2 * h + 1) - 1) // (4**h - 1)
        counts[n // 2 - (n >> h + 1)] = counts[n // 2 + (n >> h + 1)] = words
    if order >= 1:
        counts[n // 2] = mpz(2) ** sum(comb(m, i) for i in range(order + 1)) - sum(counts.values())
    return counts
