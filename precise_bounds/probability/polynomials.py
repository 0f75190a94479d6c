"""Polynomials with exact coefficients that are not negative, of which few terms matter."""

from collections.abc import Mapping

import numpy as np

from precise_bounds.arithmetic.elementary import log, log_two
from precise_bounds.arithmetic.interval import Interval, Rational
from precise_bounds.arithmetic.sums import power_of_two, rational_magnitude

_PLACES = 20  # binary places of the logarithms that rank the terms


class Polynomial:
    """Σ c_e x^e, for x ≥ 0.

    >>> Polynomial({0: 1, 3: 5}).at(Interval.of(2, 20)).scaled(0)
    (mpz(41), mpz(41))
    """

    def __init__(self, coefficients: Mapping[int, Rational]) -> None:
        self.terms = sorted((e, c) for e, c in coefficients.items() if c)
        self._exponents = np.array([e for e, _ in self.terms], np.int64)
        self._sizes = np.array([rational_magnitude(c) for _, c in self.terms], np.int64)

    def at(self, x: Interval) -> Interval:
        """Horner's rule on the terms that can reach the last bit, and a ceiling on the others."""
        bits = x.precision
        if x.is_zero or not self.terms:
            return Interval.of(sum(c for e, c in self.terms if not e), bits)
        slope = int((log(x.upper_end().at(64)) / log_two(64)).scaled(-_PLACES)[1])
        ceilings = self._sizes - (-slope * self._exponents >> _PLACES)  # a term is below 2^this
        floor = int(ceilings.max()) - bits - len(ceilings).bit_length() - 4
        kept = np.flatnonzero(ceilings > floor).tolist()
        total, last = Interval.of(0, bits), self.terms[kept[-1]][0]
        for exponent, coefficient in (self.terms[i] for i in reversed(kept)):
            total, last = total * x ** (last - exponent) + coefficient, exponent
        rest = power_of_two(floor, bits) * (len(ceilings) - len(kept))
        return total * x**last + rest.from_zero()
