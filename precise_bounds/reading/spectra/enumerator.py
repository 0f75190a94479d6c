"""Weight enumerators written as polynomials. The text is matched, never evaluated."""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from precise_bounds.arithmetic.exact import exact_count
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.display import brief
from precise_bounds.errors import InputError
from precise_bounds.limits import MAX_LENGTH, check_length
from precise_bounds.reading.page import MAX_TITLE_LINES, Page, distinct, natural
from precise_bounds.reading.spectra.counts import stated_spectrum
from precise_bounds.reading.stated import Stated

_WRONG_VARIABLES = (
    "a weight enumerator has one variable, or two whose exponents sum to the length in every "
    "term: check the variables and the exponents"
)
_VARIABLE = r"(?:[A-Za-z](?:_?[0-9]++)?+|\$\.[12])"
_EXPONENT = r"(?: ?\^ ?[({]?+([0-9]++)[)}]?+)?+"
_POWER = re.compile(rf"({_VARIABLE}){_EXPONENT}")
_TERM = re.compile(
    r"(?:\(?+(?P<count>[0-9]++(?:\.[0-9]++)?+(?:/[0-9]++)?+)\)?+)?+"
    rf"(?P<powers>(?: ?\*?+ ?{_VARIABLE}{_EXPONENT}){{0,2}}+)(?:/(?P<divisor>[0-9]++))?+"
)
_ORDER = re.compile(rf"O\({_VARIABLE}(?:\^([0-9]++))?+\)")
_PROSE = re.compile(r".*(?:[^\W\d_]{3}\b|\bis\b|[=:])")
_STARTS = re.compile(  # a first term, and a second that has a variable or ends the sum
    rf"[\w^*/.(){{}}$ ]++(?<![0-9.][eE])\+[0-9/.() *]*+(?:(?:O\()?{_VARIABLE}(?![A-Za-z]{{2}})|$)"
)
_SAMPLE = 100_000  # characters that hold the first two terms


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


def read_enumerator(page: Page, stated: Stated) -> Spectrum | None:
    """A sum of terms such as 759*x^8*y^16, 759x^{8} or 7*x**3/2, after any title or "W(x) =".

    >>> read_enumerator(Page("W(x, y) = x^3 + 3*x*y^2"), Stated())
    Spectrum(3, 2, {0: 1, 2: 3})
    """
    if "+" not in page.text:
        return None
    lines = [line.text.replace("**", "^").strip('"') for line in page.lines]
    for index, line in enumerate(lines[:MAX_TITLE_LINES]):
        prose = _PROSE.match(line[:_SAMPLE].partition("+")[0])
        first = line[prose.end() if prose else 0 :].lstrip()
        opening = " ".join([first[:_SAMPLE], *lines[index + 1 : index + 2]])[:_SAMPLE]
        whole_term = "+" in first or opening[len(first) :].startswith(" +")
        if whole_term and _STARTS.match(opening):
            return _read_sum(" ".join([first, *lines[index + 1 :]]), page.caption(stated))
    return None


def _read_sum(text: str, stated: Stated) -> Spectrum:
    pieces = re.sub(r"\s++", " ", text).strip(" .;").split("+", MAX_LENGTH + 2)
    check_length(max(len(pieces) - 2, 1))
    terms = []
    for piece in map(str.strip, pieces):
        if order := _ORDER.fullmatch(piece):
            stated = stated.known_up_to(natural(order[1] or "1", "an exponent") - 1)
        else:
            terms.append(_term(piece))
    variables = sorted({variable for powers, _ in terms for variable in powers})[:3] or ["x"]
    keyed = ((tuple(powers.get(name, 0) for name in variables), count) for powers, count in terms)
    return enumerator_spectrum(distinct(keyed), stated)


def _term(text: str) -> tuple[dict[str, int], str]:
    """The exponent of each variable, and the coefficient."""
    term = _TERM.fullmatch(text)
    if not term or not (term["count"] or term["powers"]):
        raise InputError(
            f"'{brief(text)}' is not a term such as 759*x^8: write the enumerator out in full, "
            "as a sum with no brackets, minus signs or dots"
        )
    factors = _POWER.findall(term["powers"])
    powers = distinct((name, natural(power or "1", "an exponent")) for name, power in factors)
    return powers, (term["count"] or "1") + (f"/{term['divisor']}" if term["divisor"] else "")
