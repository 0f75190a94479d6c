"""Quadratic-residue codes, of which the Golay code is one."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from math import isqrt

from gmpy2 import is_prime

from precise_bounds.codes.algebra import polynomials
from precise_bounds.codes.algebra.gf2 import mask_of
from precise_bounds.codes.families.cyclic import PolynomialCode, by_exponent
from precise_bounds.codes.families.sizes import require_size
from precise_bounds.codes.linear import ExtendedCode, LinearCode
from precise_bounds.errors import InputError
from precise_bounds.limits import check_length


@dataclass(frozen=True)
class ExtendedResidueCode(ExtendedCode):
    """The coefficient of x^e stands for e modulo p, and the parity bit for ∞."""

    def symmetries(self) -> Sequence[Sequence[int]]:
        """The cyclic code's and y → −1/y, which generate PSL(2, p) (Gleason and Prange)."""
        p = self.inner.n
        inversion = [*by_exponent(p, lambda e: -pow(e, -1, p) if e else 0), p - 1]
        inversion[p - 1] = p
        return [*([*image, p] for image in self.inner.symmetries()), inversion]


def golay(n: int, k: int) -> LinearCode:
    """The Golay code or its extension."""
    if (n, k) not in ((23, 12), (24, 12)):
        raise InputError("the Golay codes are golay:23,12 and golay:24,12")
    return quadratic_residue(n, k)


def quadratic_residue(n: int, k: int) -> LinearCode:
    """The quadratic-residue code of a prime length p ≡ ±1 (mod 8), or its extension."""
    check_length(n)
    p = n - 1 + n % 2
    near = range(max(p - 400, 0), p + 400)
    primes = [q for q in near if q % 8 in (1, 7) and is_prime(q)]
    require_size("qr", n, k, {q + extra: (q + 1) // 2 for q in primes for extra in (0, 1)})
    code = PolynomialCode(p, k, partial(_residue_polynomial, p), "qr", isqrt(p) + 1)  # d² ≥ p
    return code if n == p else ExtendedResidueCode(n, k, code)


def _residue_polynomial(p: int) -> int:
    """Σ x^r over the squares r is 0 on one class of nonzero exponents, and 1 on the other."""
    squares = mask_of({i * i % p for i in range(1, p)})
    return polynomials.gcd((1 << p) - 1, squares)
