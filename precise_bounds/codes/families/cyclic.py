"""Codes whose words are the multiples of a polynomial: BCH, Hamming, Golay, QR, CRC and others.

A word is written from its highest power down, as a CRC is sent.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from gmpy2 import is_prime, mpz

from precise_bounds.codes.algebra import polynomials
from precise_bounds.codes.algebra.gf2 import mask_of, relations
from precise_bounds.codes.counting.plans import Plan
from precise_bounds.codes.counting.published import published_plan
from precise_bounds.codes.linear import LinearCode, extended, from_dual, known
from precise_bounds.display import brief
from precise_bounds.errors import InputError
from precise_bounds.limits import check_length, check_size

PRIMITIVE_POLYNOMIALS = {
    (1 << polynomials.degree(polynomial)) - 1: polynomial
    for polynomial in (
        *(0x7, 0xB, 0x13, 0x25, 0x43, 0x89, 0x11D, 0x211),
        *(0x409, 0x805, 0x1053, 0x201B, 0x4443, 0x8003, 0x1100B),
    )
}
"""The polynomial that defines GF(n + 1), for each BCH length n."""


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

    def shortcut(self, top: int, iowe: bool) -> Plan | None:
        if iowe:
            return None
        n, k = self.n, self.k
        if self.family == "simplex":
            return known({0: mpz(1), (n + 1) // 2: mpz(n)})
        if self.family == "bch" and n - k == n.bit_length():
            return from_dual({0: mpz(1), (n + 1) // 2: mpz(n)}, n, top)
        return published_plan(self.family, n, k)


def _nearest(value: int, options: Iterable[int], write: Callable[[int], str] = str) -> str:
    """The options on either side of a value, in words."""
    ordered = sorted(options)
    sides = [option for option in ordered if option < value][-1:]
    sides += [option for option in ordered if option > value][:1]
    return " or ".join(map(write, sides))


def bch(n: int, k: int, *, extend: bool = False) -> LinearCode:
    """The primitive narrow-sense BCH code, or its extension by a parity bit."""
    family = "ebch" if extend else "bch"
    check_length(n)
    length = n - extend
    if length not in PRIMITIVE_POLYNOMIALS:
        lengths = [size + extend for size in PRIMITIVE_POLYNOMIALS]
        raise InputError(
            f"no {family} code has length {n}: try {_nearest(n, lengths)}. "
            "bch has lengths 2^m − 1, ebch has 2^m, and cyclic:N,POLY has any"
        )
    cosets = _cyclotomic_cosets(length)
    dimensions = [length]
    for coset in cosets:
        dimensions.append(dimensions[-1] - len(coset))
    if k not in dimensions[1:]:
        options = _nearest(k, dimensions[1:], lambda dimension: f"{family}:{n},{dimension}")
        raise InputError(f"no {family} code of length {n} has dimension {brief(k)}: try {options}")
    factors = dimensions.index(k)
    distance = cosets[factors][0] if k > 1 else length  # α, α², … are zeros up to this power
    code = PolynomialCode(length, k, partial(_bch_polynomial, length, factors), "bch", distance)
    return extended(code) if extend else code


def _cyclotomic_cosets(n: int) -> list[list[int]]:
    """The nonzero classes of exponents under doubling modulo n = 2^m − 1, by least member."""
    cosets, seen = [], set[int]()
    for leader in range(1, n, 2):
        if leader not in seen:
            cosets.append(sorted({(leader << j) % n for j in range(n.bit_length())}))
            seen.update(cosets[-1])
    return cosets


def _bch_polynomial(n: int, factors: int) -> int:
    """The product of the minimal polynomials of the first few classes of powers of α."""
    powers = [1]
    while len(powers) < n:
        powers.append(polynomials.remainder(powers[-1] << 1, PRIMITIVE_POLYNOMIALS[n]))
    product = 1
    for coset in _cyclotomic_cosets(n)[:factors]:
        elements = [powers[coset[0] * i % n] for i in range(len(coset) + 1)]
        product = polynomials.multiply(product, relations(elements)[0])
    return product


def hamming(n: int, k: int) -> LinearCode:
    """The Hamming code of length 2^m − 1, or the extended one of length 2^m."""
    check_length(n)
    sizes = {
        length + extra: length - length.bit_length()
        for length in PRIMITIVE_POLYNOMIALS
        for extra in (0, 1)
    }
    _require_size("hamming", n, k, sizes)
    return bch(n, k, extend=n % 2 == 0)


def simplex(n: int, k: int) -> LinearCode:
    """The dual of a Hamming code: every nonzero word has weight 2^(k−1)."""
    check_length(n)
    _require_size(
        "simplex", n, k, {length: length.bit_length() for length in PRIMITIVE_POLYNOMIALS}
    )
    check = polynomials.reverse(PRIMITIVE_POLYNOMIALS[n])
    return PolynomialCode(n, k, partial(int, polynomials.divide((1 << n) | 1, check)[0]), "simplex")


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
    _require_size("qr", n, k, {q + extra: (q + 1) // 2 for q in primes for extra in (0, 1)})
    code = PolynomialCode(p, k, partial(_residue_polynomial, p), "qr")
    return code if n == p else extended(code)


def _residue_polynomial(p: int) -> int:
    """Σ x^r over the squares r is 0 on one class of nonzero exponents, and 1 on the other."""
    squares = mask_of({i * i % p for i in range(1, p)})
    return polynomials.gcd((1 << p) - 1, squares)


def _require_size(family: str, n: int, k: int, sizes: dict[int, int]) -> None:
    if n not in sizes:
        options = _nearest(n, sizes, lambda size: f"{family}:{size},{sizes[size]}")
        raise InputError(f"no {family} code has length {n}: try {options}")
    if sizes[n] != k:
        raise InputError(f"the {family} code of length {n} is {family}:{n},{sizes[n]}")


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
    return PolynomialCode(n, k, partial(int, polynomial))


def crc(k: int, polynomial: int) -> LinearCode:
    """k message bits followed by their remainder."""
    if polynomial % 2 == 0:
        raise InputError(
            "a CRC polynomial has constant term 1. Write it whole, with its top and bottom bits "
            "and unreflected: CRC-16-CCITT is 0x11021"
        )
    if k < 1:
        raise InputError("crc:K,POLY needs at least one message bit")
    check_size(k + polynomials.degree(polynomial), k)
    return PolynomialCode(k + polynomials.degree(polynomial), k, partial(int, polynomial))
