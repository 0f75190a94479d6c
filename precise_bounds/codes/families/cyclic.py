"""Codes whose words are the multiples of a polynomial.

A word is written from its highest power down, as a CRC is sent.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from gmpy2 import mpz

from precise_bounds.codes.algebra import polynomials
from precise_bounds.codes.counting.plans import CountPlan, Inputs
from precise_bounds.codes.counting.published import published_plan
from precise_bounds.codes.linear import LinearCode, from_dual, known
from precise_bounds.display import brief
from precise_bounds.errors import InputError
from precise_bounds.limits import check_length


@dataclass(frozen=True)
class PolynomialCode(LinearCode):
    """The multiples of degree below n of a polynomial, which is found only when it is needed."""

    n: int
    k: int
    polynomial: Callable[[], int]
    family: str = ""
    designed_distance: int = 1

    def basis(self) -> Sequence[int]:
        first = polynomials.reverse(self.polynomial())
        return [first << i for i in range(self.k)]

    def dual_basis(self) -> Sequence[int]:
        """The sequences that obey the polynomial's recurrence: x^i / g(x), cut at length n."""
        series = polynomials.inverse_series(self.polynomial(), self.n)
        return [(series << i) & ((1 << self.n) - 1) for i in range(self.n - self.k)]

    def distance_bound(self) -> int:
        return self.designed_distance

    def shortcut(self, top: int, iowe: Inputs) -> CountPlan | None:
        if iowe:
            return None
        n, k = self.n, self.k
        if self.family == "simplex":
            return known({0: mpz(1), (n + 1) // 2: mpz(n)})
        if self.family == "bch" and n - k == n.bit_length():
            return from_dual({0: mpz(1), (n + 1) // 2: mpz(n)}, n, top)
        return published_plan(self.family, n, k)

    def symmetries(self) -> Sequence[Sequence[int]]:
        """A cyclic code's shift and, at an odd length, c(x) → c(x)² = c(x²)."""
        n = self.n
        if not self.family and polynomials.remainder((1 << n) | 1, self.polynomial()):
            return ()
        shift = by_exponent(n, lambda e: e - 1)
        return [shift, by_exponent(n, lambda e: 2 * e)] if n % 2 else [shift]

    def shortened(self, count: int) -> tuple[LinearCode, str]:
        n, k = self.n - count, self.k - count
        return _ShortenedPolynomialCode(n, k, self.polynomial, "", self.designed_distance, self), ""


@dataclass(frozen=True)
class _ShortenedPolynomialCode(PolynomialCode):
    parent: LinearCode | None = None

    def supercodes(self) -> Sequence[LinearCode]:
        return () if self.parent is None else (self.parent,)


def by_exponent(n: int, move: Callable[[int], int]) -> list[int]:
    """The permutation of positions that takes the coefficient of x^e to x^move(e), modulo n."""
    return [n - 1 - move(n - 1 - j) % n for j in range(n)]


def repetition(n: int) -> LinearCode:
    """One bit, sent n times."""
    check_length(n)
    return cyclic(n, (1 << n) - 1)


def single_parity_check(n: int) -> LinearCode:
    """All words of even weight."""
    if n < 2:
        raise InputError("spc:N has N − 1 information bits, so N must be at least 2")
    return cyclic(n, 0b11)


def cyclic(n: int, polynomial: int) -> LinearCode:
    """The cyclic code with this generator polynomial."""
    check_length(n)
    if not 0 <= polynomials.degree(polynomial) < n:
        raise InputError(f"the generator polynomial must be nonzero, and of degree below {n}")
    k = n - polynomials.degree(polynomial)
    if polynomials.remainder((1 << n) | 1, polynomial):
        written = brief(hex(polynomial))
        raise InputError(
            f"{written} does not divide x^{n} + 1, so it makes no cyclic code of length {n}. "
            f"Write the whole polynomial, top bit included; its shortened code is crc:{k},{written}"
        )
    distance = n if k == 1 else 1 + (k < n)  # no x^i is a multiple of another polynomial than 1
    return PolynomialCode(n, k, partial(int, polynomial), "", distance)
