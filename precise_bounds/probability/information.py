"""The mean and variance of the information that BPSK carries (notes/proofs.md, P16)."""

from gmpy2 import mpq, mpz

from precise_bounds.arithmetic.elementary import exp
from precise_bounds.arithmetic.interval import Interval, Rational, hull, total
from precise_bounds.probability.gaussian import density, tail

_BITS_A_DEGREE = 2.5  # T_N(3) grows by 2.54 bits with each degree


def loss_moments(mean: Interval, bits: int) -> tuple[Interval, Interval]:
    """E f and E f², where f = ln(1 + e^{−λ}), and λ is normal with variance twice its `mean`.

    Fold λ onto λ > 0, and put x = e^{−λ} and ℓ = ln(1 + x). Then
        E f = E[(1 + x) ℓ + x λ],    E f² = E[(1 + x) ℓ² + 2 x λ ℓ + x λ²].
    ℓ is a polynomial in x to a small relative error, and each power of x has a closed form.
    `mean` needs `working_bits(bits)`.
    """
    logarithm, error = _log_polynomial(int(bits / _BITS_A_DEGREE) + 2)
    factor = 1 + hull([Interval.of(sign * 2 * error, mean.precision) for sign in (-1, 1)])
    squared = [0] * (2 * len(logarithm) - 1)
    for i, first in enumerate(logarithm):
        for j, second in enumerate(logarithm):
            squared[i + j] += first * second
    plain, linear, quadratic = zip(
        *(_folded_moments(mean, j) for j in range(len(squared) + 1)), strict=True
    )

    def expected(polynomial: list[Rational], moments: tuple[Interval, ...]) -> Interval:
        return total((m * c for c, m in zip(polynomial, moments, strict=False)), mean.precision)

    def times_one_plus_x(polynomial: list[Rational]) -> Interval:
        return expected(polynomial, plain) + expected(polynomial, plain[1:])

    cross = expected(logarithm, linear[1:]).shifted(1) * factor
    return (
        times_one_plus_x(logarithm) * factor + linear[1],
        times_one_plus_x(squared) * factor**2 + cross + quadratic[1],
    )


def working_bits(bits: int) -> int:
    """The coefficients of ℓ² alternate, and cancel about as many bits again as they are to give."""
    return 2 * bits + 64


def _log_polynomial(degree: int) -> tuple[list[Rational], Rational]:
    """The coefficients of a polynomial that is ln(1 + x) on [0, 1], and its relative error ε.

    It integrates (1 − T(1 − 2x)/T(3))/(1 + x), where Chebyshev's T is at most 1 in size.
    """
    chebyshev = [mpz(1)]
    for j in range(degree):
        chebyshev.append(chebyshev[-1] * 2 * (j * j - degree**2) // ((2 * j + 1) * (j + 1)))
    peak = sum(map(abs, chebyshev))
    coefficients, quotient = [0], -peak
    for j in range(degree):
        quotient = -chebyshev[j] - quotient
        coefficients.append(mpq(quotient, peak * (j + 1)))
    return coefficients, mpq(1, peak)


def _folded_moments(mean: Interval, j: int) -> tuple[Interval, Interval, Interval]:
    """E[λ^i e^{−jλ}; λ > 0] for i = 0, 1, 2. The factor e^{−jλ} only shifts the normal."""
    deviation = mean.shifted(1).sqrt()
    y, scale = (deviation * (2 * j - 1)).shifted(-1), exp(mean * (j * (j - 1)))
    q, phi = tail(y) * scale, density(y) * scale
    return q, deviation * (phi - y * q), deviation**2 * ((y**2 + 1) * q - y * phi)
