"""Upper bounds on A_w from a polar code's cosets (notes/decoders.md).

The words whose u has its first 1 at i lie in a coset with the enumerator b_i(x), whatever a
precoder or a CRC makes of the later bits. So A_w is at most the coefficient of x^w in
B(x) = Σ b_i(x), over the free positions.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from gmpy2 import f_mod_2exp, mpz, unpack

from precise_bounds.arithmetic.exact import Count
from precise_bounds.codes.polar_structure import PolarSegment
from precise_bounds.codes.polar_tree import Subtree, subtrees

_MOST_BITS = 2**18  # of the packed coefficients: all of them fit up to length 512
_MOST_WORK = 2**27  # those bits times the products that they take part in
HALVINGS = 8  # B(2^−s) is found for s up to this. It serves where e^{−1/2σ²} is below 2^−s
_MANTISSA_BITS = 62

_Pair = tuple[Any, Any]


@dataclass(frozen=True)
class CosetCaps:
    """The `coefficients` of B(x) up to some weight, and `exponents` with B(2^−s) < 2^{e_s}."""

    coefficients: tuple[Count, ...]
    exponents: tuple[int, ...]

    @property
    def top(self) -> int:
        """The last weight whose coefficient is exact."""
        return len(self.coefficients) - 1

    def cap(self, w: int) -> Count:
        """An upper bound on A_w, for w ≥ 1. No term of B(2^−s) exceeds their sum."""
        if w <= self.top:
            return self.coefficients[w]
        exponent = _chernoff(self.exponents, w)
        return mpz(1) << exponent if exponent >= 0 else mpz(0)

    def to_json(self) -> dict[str, Any]:
        return {"top": self.top, "exponents": list(self.exponents)}


@lru_cache(maxsize=8)
def coset_caps(segments: tuple[PolarSegment, ...], top: int | None = None) -> CosetCaps:
    """The caps of a code with these segments, exact up to `top` or as far as is quick.

    >>> caps = coset_caps((PolarSegment((6, 7, *range(10, 16)), (1,) * 16),))
    >>> [int(caps.cap(w)) for w in range(3, 9)]
    [0, 44, 0, 128, 0, 486]
    """
    exponents = tuple(_exponent(segments, s) for s in range(HALVINGS + 1))
    if top is None:
        top = _quick_weight(segments, exponents)
    slot = max(_chernoff(exponents, top), 1)
    size = slot * (top + 1)
    # Taking x = 2^slot modulo 2^size keeps sums and products, so only the result must fit.
    packed = _enumerator(
        segments,
        mpz(0),
        lambda t: mpz(1) << slot * t if t <= top else mpz(0),
        lambda x: f_mod_2exp(x, size),
    )
    coefficients = unpack(packed, slot)
    return CosetCaps((*coefficients, *[mpz(0)] * (top + 1 - len(coefficients))), exponents)


def _enumerator(
    segments: Sequence[PolarSegment],
    zero: Any,
    power: Callable[[int], Any],
    reduced: Callable[[Any], Any],
) -> Any:
    """B(x), from x^t = `power(t)`, in numbers that are `reduced` after each step.

    A pair (a, b) holds the enumerators of the bits of x below one entry of a list, given that the
    entry is 0 or 1.
    """

    def start(times: int | None) -> _Pair:
        return power(0), zero if times is None else power(times)

    def on_zero(left: _Pair, right: _Pair) -> _Pair:
        (a, b), (c, d) = left, right
        return reduced(a * c + b * d), reduced(a * d + b * c)

    def on_one(left: _Pair, right: _Pair) -> _Pair:
        return reduced(left[0] * right[0]), reduced(left[1] * right[1])

    def joined(left: _Pair, right: _Pair) -> _Pair:
        """For two sets of entries: that all are 0, and that some are not."""
        (a, b), (c, d) = left, right
        return reduced(a * c), reduced(a * d + b * (c + d))

    def repeated(pair: _Pair, many: int) -> _Pair:
        if many == 1:
            return pair
        half = repeated(pair, many // 2)
        return joined(joined(half, half), pair) if many % 2 else joined(half, half)

    def is_plain(node: Subtree[_Pair]) -> bool:
        """Whether its cosets are all the nonzero lists, or none of them has a word to count."""
        return node.free == node.size or all(b == zero for _, b in node.values)

    whole = power(0), zero
    for segment in segments:
        cosets = zero
        for node in subtrees(segment, start, on_zero, on_one, is_plain):
            first, *others = (repeated(pair, many) for pair, many in node.entries())
            for other in others:
                first = joined(first, other)
            cosets = reduced(cosets + first[1])
        whole = joined(whole, (power(0), cosets))
    return whole[1]


class _RoundedUp(NamedTuple):
    """mantissa × 2^exponent, for sums and products of positive numbers that are rounded up."""

    mantissa: int
    exponent: int

    def __mul__(self, other: Any) -> "_RoundedUp":
        return _RoundedUp(self.mantissa * other.mantissa, self.exponent + other.exponent)

    def __add__(self, other: Any) -> "_RoundedUp":
        if not (self.mantissa and other.mantissa):
            return self if self.mantissa else other
        unit = max(self.magnitude(), other.magnitude()) - _MANTISSA_BITS
        return _RoundedUp(self._in_units(unit) + other._in_units(unit), unit)

    def shortened(self) -> "_RoundedUp":
        unit = self.magnitude() - _MANTISSA_BITS
        return _RoundedUp(self._in_units(unit), unit) if self.mantissa else _RoundedUp(0, 0)

    def magnitude(self) -> int:
        """An integer m with this number below 2^m."""
        return self.exponent + self.mantissa.bit_length()

    def _in_units(self, unit: int) -> int:
        shift = unit - self.exponent
        return -(-self.mantissa >> shift) if shift > 0 else self.mantissa << -shift


def _exponent(segments: Sequence[PolarSegment], s: int) -> int:
    """e_s, with a margin so that another arithmetic that rounds up can confirm it."""
    value = _enumerator(
        segments, _RoundedUp(0, 0), lambda t: _RoundedUp(1, -s * t), _RoundedUp.shortened
    )
    return int((value * _RoundedUp(2**20 + 1, -20)).magnitude())


def _chernoff(exponents: Sequence[int], w: int) -> int:
    """An integer m such that every coefficient up to that of x^w is below 2^m."""
    return min(exponent + s * w for s, exponent in enumerate(exponents))


def _quick_weight(segments: Sequence[PolarSegment], exponents: Sequence[int]) -> int:
    """The greatest weight up to which the exact coefficients take a fraction of a second."""
    products = 1

    def counted(*_: object) -> None:
        nonlocal products
        products += 1

    for segment in segments:
        for node in subtrees(segment, counted, counted, counted, lambda x: x.free == x.size):
            products += len(node.values) * node.size.bit_length()
    most = min(_MOST_BITS, _MOST_WORK // products)
    length = sum(times or 0 for segment in segments for times in segment.times)
    return next((w - 1 for w in range(1, length + 1) if _chernoff(exponents, w) * w > most), length)
