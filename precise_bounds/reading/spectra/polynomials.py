"""Weight enumerators, as polynomials in one variable or homogeneous in two."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from precise_bounds.arithmetic.exact import exact_count
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.errors import InputError
from precise_bounds.limits import check_length
from precise_bounds.reading.spectra.counts import stated_spectrum
from precise_bounds.reading.stated import Stated

_WRONG_VARIABLES = (
    "a weight enumerator has one variable, or two whose exponents sum to the length in every "
    "term: check the variables and the exponents"
)


def enumerator_spectrum(terms: Mapping[tuple[int, ...], Any], stated: Stated) -> Spectrum:
    """The spectrum of a polynomial, given as {exponents: coefficient}.

    Of two variables, the weight is on the one that the term with A_0 = 1 lacks.

    >>> enumerator_spectrum({(3, 0): 1, (1, 2): 3}, Stated())
    Spectrum(3, 2, {0: 1, 2: 3})
    """
    variables = {len(exponents) for exponents in terms}
    if variables == {1}:
        return stated_spectrum({d: count for (d,), count in terms.items()}, stated)
    degrees = {sum(exponents) for exponents in terms}
    if variables != {2} or len(degrees) != 1:
        raise InputError(_WRONG_VARIABLES)
    (n,) = degrees
    check_length(n)
    readings = [{exponents[i]: count for exponents, count in terms.items()} for i in (0, 1)]
    fitting = [c for c in readings if exact_count(c.get(0, 0), ensemble=True) == 1]
    if not fitting:
        raise InputError(
            f"the enumerator has no term x^{n} or y^{n} with coefficient 1, for the zero word, "
            "so it doesn't tell which variable carries the weight: add that term"
        )
    if odd := [d for d, count in fitting[0].items() if fitting[-1].get(d) != count]:
        raise InputError(
            f"the enumerator has both x^{n} and y^{n}, so it must be symmetric, but A_{min(odd)} "
            f"and A_{n - min(odd)} differ: check them, or write it in one variable"
        )
    return stated_spectrum(fitting[0], stated.with_size(n))


def sympy_spectrum(expression: Any, stated: Stated) -> Spectrum:
    """The spectrum of a sympy expression or `Poly`. O(x^(D+1)) marks it as known up to D."""
    import sympy

    expression = expression.as_expr()
    if (order := expression.getO()) is not None:
        stated = stated.known_up_to(_degree(order.expr) - 1)
        expression = expression.removeO()
    check_length(max(_degree(expression), 1))
    symbols = sorted(expression.free_symbols, key=str) or [sympy.Dummy()]
    if len(symbols) > 2:
        raise InputError(_WRONG_VARIABLES)
    polynomial = sympy.ring(symbols, sympy.QQ)[0].from_expr(expression)
    terms = {
        exponents: Fraction(int(count.numerator), int(count.denominator))
        for exponents, count in polynomial.items()
    }
    return enumerator_spectrum(terms, stated)


def _degree(expression: Any) -> int:
    """A bound on the total degree, found without expanding anything."""
    if expression.is_Rational or expression.is_Symbol:
        return int(expression.is_Symbol)
    if expression.is_Add or expression.is_Mul:
        degrees = [_degree(part) for part in expression.args]
        return max(degrees) if expression.is_Add else sum(degrees)
    if expression.is_Pow and expression.exp.is_Integer and expression.exp >= 0:
        return max(_degree(expression.base), 1) * int(expression.exp)
    raise InputError(
        "a weight enumerator is a polynomial with exact coefficients: use Integer and Rational, "
        "not Float, and no functions or negative powers"
    )
