"""Primitive BCH codes and their kin: extended BCH, Hamming and simplex codes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import accumulate
from operator import sub

from precise_bounds.codes.algebra import polynomials
from precise_bounds.codes.algebra.gf2 import relations
from precise_bounds.codes.families.cyclic import PolynomialCode
from precise_bounds.codes.families.sizes import nearest, require_size
from precise_bounds.codes.linear import ExtendedCode, LinearCode
from precise_bounds.display import brief
from precise_bounds.errors import InputError
from precise_bounds.limits import check_length

PRIMITIVE_POLYNOMIALS = {
    (1 << polynomials.degree(polynomial)) - 1: polynomial
    for polynomial in (
        *(0x7, 0xB, 0x13, 0x25, 0x43, 0x89, 0x11D, 0x211),
        *(0x409, 0x805, 0x1053, 0x201B, 0x4443, 0x8003, 0x1100B),
    )
}
"""The polynomial that defines GF(n + 1), for each BCH length n."""


@dataclass(frozen=True)
class ExtendedBchCode(ExtendedCode):
    """The coefficient of x^e stands for α^e, and the parity bit for 0."""

    def symmetries(self) -> Sequence[Sequence[int]]:
        """y → αy and y → y + 1, the affine group (Kasami, Lin and Peterson), and y → y²."""
        n = self.inner.n
        elements = [*reversed(_powers(n)), 0]
        places = {element: j for j, element in enumerate(elements)}
        shift, squaring = ([*image, n] for image in self.inner.symmetries())
        return [shift, [places[element ^ 1] for element in elements], squaring]


def bch(n: int, k: int, *, extend: bool = False) -> LinearCode:
    """The primitive narrow-sense BCH code, or its extension by a parity bit."""
    family = "ebch" if extend else "bch"
    check_length(n)
    length = n - extend
    if length not in PRIMITIVE_POLYNOMIALS:
        lengths = [size + extend for size in PRIMITIVE_POLYNOMIALS]
        raise InputError(
            f"no {family} code has length {n}: try {nearest(n, lengths)}. "
            f"bch has lengths 2^m − 1, ebch has 2^m, and cyclic:N,POLY has any"
            f"{_shortening(family, n, k, extend)}"
        )
    cosets, dimensions = _cyclotomic_cosets(length), _dimensions(length)
    if k not in dimensions[1:]:
        options = nearest(k, dimensions[1:], lambda dimension: f"{family}:{n},{dimension}")
        correcting = dimensions[sum(coset[0] <= 2 * k for coset in cosets)]
        hint = f". The one that corrects {brief(k)} errors is {family}:{n},{correcting}"
        raise InputError(
            f"no {family} code of length {n} has dimension {brief(k)}: try {options}"
            + (hint if 0 < 4 * k <= n else "")
        )
    factors = dimensions.index(k)
    distance = cosets[factors][0] if k > 1 else length  # α, α², … are zeros up to this power
    code = PolynomialCode(length, k, partial(_bch_polynomial, length, factors), "bch", distance)
    return ExtendedBchCode(n, k, code) if extend else code


def _dimensions(n: int) -> list[int]:
    """The dimensions left by the first 0, 1, 2, … classes of zeros."""
    return list(accumulate(map(len, _cyclotomic_cosets(n)), sub, initial=n))


def _shortening(family: str, n: int, k: int, extend: bool) -> str:
    """The name of the shortened code of this size, as a sentence, if there is one."""
    length = (1 << (n - extend).bit_length()) - 1
    cut = length + extend - n
    if k < 1 or length not in PRIMITIVE_POLYNOMIALS:
        return ""
    if k + cut not in _dimensions(length)[1 : 2 if family == "hamming" else None]:
        return ""
    return f". A shortened one of your size is {family}:{n + cut},{k + cut},shorten={cut}"


def _cyclotomic_cosets(n: int) -> list[list[int]]:
    """The nonzero classes of exponents under doubling modulo n = 2^m − 1, by least member."""
    cosets, seen = [], set[int]()
    for leader in range(1, n, 2):
        if leader not in seen:
            cosets.append(sorted({(leader << j) % n for j in range(n.bit_length())}))
            seen.update(cosets[-1])
    return cosets


def _powers(n: int) -> list[int]:
    """1, α, …, α^(n−1) in GF(n + 1)."""
    powers = [1]
    while len(powers) < n:
        powers.append(polynomials.remainder(powers[-1] << 1, PRIMITIVE_POLYNOMIALS[n]))
    return powers


def _bch_polynomial(n: int, factors: int) -> int:
    """The product of the minimal polynomials of the first few classes of powers of α."""
    powers, product = _powers(n), 1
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
    shortened = _shortening("hamming", n, k, False) or _shortening("hamming", n, k, True)
    require_size("hamming", n, k, sizes, shortened)
    return bch(n, k, extend=n % 2 == 0)


def simplex(n: int, k: int) -> LinearCode:
    """The dual of a Hamming code: every nonzero word has weight 2^(k−1)."""
    check_length(n)
    require_size("simplex", n, k, {length: length.bit_length() for length in PRIMITIVE_POLYNOMIALS})
    check = polynomials.reverse(PRIMITIVE_POLYNOMIALS[n])
    generator = polynomials.divide((1 << n) | 1, check)[0]
    return PolynomialCode(n, k, partial(int, generator), "simplex", (n + 1) // 2)
