"""Polynomials over GF(2). A polynomial is an int whose bit j is the coefficient of x^j."""

from precise_bounds.codes.algebra.gf2 import positions, relations


def degree(a: int) -> int:
    """The degree; −1 for the zero polynomial."""
    return a.bit_length() - 1


def reverse(a: int) -> int:
    """The reciprocal polynomial."""
    return int(f"{a:b}"[::-1], 2)


def multiply(a: int, b: int) -> int:
    """The product; quickest when `b` has few terms."""
    product = 0
    for power in positions(b):
        product ^= a << power
    return product


def divide(a: int, b: int) -> tuple[int, int]:
    """Quotient and remainder.

    >>> divide(0b10000001, 0b1011) == (0b10111, 0)
    True
    """
    quotient = 0
    while (shift := a.bit_length() - b.bit_length()) >= 0:
        quotient |= 1 << shift
        a ^= b << shift
    return quotient, a


def remainder(a: int, b: int) -> int:
    """a modulo b."""
    return divide(a, b)[1]


def gcd(a: int, b: int) -> int:
    """The greatest common divisor."""
    while b:
        a, b = b, remainder(a, b)
    return a


def power(a: int, exponent: int, modulus: int) -> int:
    """a^exponent modulo a polynomial of positive degree."""
    result = 1
    for bit in f"{exponent:b}":
        result = multiply(result, result)
        result = remainder(multiply(result, a) if bit == "1" else result, modulus)
    return result


def inverse_series(a: int, terms: int) -> int:
    """The power series 1/a up to x^(terms − 1), for `a` with constant term 1."""
    return reverse(divide(1 << (terms - 1 + degree(a)), reverse(a))[0])


def irreducible_factors(a: int) -> list[int]:
    """The factors of a square-free polynomial, by Berlekamp's algorithm.

    Each v with v² = v modulo `a` is 0 or 1 modulo every factor, and together they tell the
    factors apart. They are the combinations of the rows x^(2i) + x^i that sum to zero.

    >>> irreducible_factors(0b10000001) == [0b11, 0b1011, 0b1101]
    True
    """
    factors = [a] if degree(a) else []
    for idempotent in relations([remainder((1 << 2 * i) ^ (1 << i), a) for i in range(degree(a))]):
        parts = (gcd(factor, idempotent ^ value) for factor in factors for value in (0, 1))
        factors = [part for part in parts if part != 1]
    return sorted(factors)
