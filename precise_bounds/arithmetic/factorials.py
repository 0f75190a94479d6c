"""Factorials and binomial coefficients far too long to write out (notes/proofs.md, P2)."""

import math
from collections.abc import Iterator

from gmpy2 import comb, fac, mpq, mpz

from precise_bounds.arithmetic.elementary import exp, root_two_pi
from precise_bounds.arithmetic.interval import Interval, Rational, hull

_EXACT_UP_TO = 2**16
_GUARD_BITS = 16  # for the roundings of up to 2^12 terms, a power and an exponential


def choose(n: int, m: int, bits: int) -> Interval:
    """C(n, m), for 0 ≤ m ≤ n."""
    if n <= _EXACT_UP_TO:
        return Interval.of(comb(n, m), bits)
    return factorial(n, bits) / (factorial(m, bits) * factorial(n - m, bits))


def factorial(m: int, bits: int) -> Interval:
    """m!, exactly rounded while that is the quicker way."""
    if m <= max(_EXACT_UP_TO, 16 * bits):
        return Interval.of(fac(m), bits)
    # The j-th term is below (j/(πem))^{2j−1}, and j stays below bits/8.
    return _stirling(m, int(bits / (2 * math.log2(64 * m / bits))) + 2, bits)


def _stirling(m: int, terms: int, bits: int) -> Interval:
    """m! = √(2πm) m^m exp(−m + Σ B_2j / (2j (2j − 1) m^{2j−1})).

    For real m > 0 the rest lies between zero and the first term left out (DLMF 5.11(ii)).
    """
    wide = bits + m.bit_length() + _GUARD_BITS  # the power has m times the error of its roundings
    x = Interval.of(m, wide)
    exponent, power = -x, 1 / x
    *kept, left_out = _stirling_coefficients(terms + 1)
    for coefficient in kept:
        exponent += power * coefficient
        power = power / (m * m)
    exponent = hull([exponent, exponent + power * left_out])
    return (root_two_pi(wide) * x.sqrt() * x**m * exp(exponent)).at(bits)


def _stirling_coefficients(count: int) -> Iterator[Rational]:
    """B_2j / (2j (2j − 1)) = ±T_j / ((2j − 1) 4^j (4^j − 1)), from the tangent numbers T_j.

    Those come by the recurrence of Knuth and Buckholtz.
    """
    tangents = [fac(j) for j in range(count)]
    for k in range(1, count):
        for j in range(k, count):
            tangents[j] = (j - k) * tangents[j - 1] + (j - k + 2) * tangents[j]
    for j, tangent in enumerate(tangents, 1):
        four = mpz(4) ** j
        yield mpq(tangent if j % 2 else -tangent, (2 * j - 1) * four * (four - 1))
