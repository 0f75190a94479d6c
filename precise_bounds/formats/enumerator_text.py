"""Weight enumerators written as polynomials. The text is matched, never evaluated."""

import re

from precise_bounds.codes.enumerators import enumerator_spectrum
from precise_bounds.codes.exact import brief, check_length
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.codes.stated import Stated
from precise_bounds.errors import InputError
from precise_bounds.formats.code_text import content_lines, distinct, natural, with_caption
from precise_bounds.limits import MAX_LENGTH

_VARIABLE = r"(?:[A-Za-z](?:_?[0-9]++)?+|\$\.[12])"
_EXPONENT = r"(?: ?\^ ?[({]?+([0-9]++)[)}]?+)?+"
_POWER = re.compile(rf"({_VARIABLE}){_EXPONENT}")
_TERM = re.compile(
    r"(?:\(?+(?P<count>[0-9]++(?:\.[0-9]++)?+(?:/[0-9]++)?+)\)?+)?+"
    rf"(?P<powers>(?: ?\*?+ ?{_VARIABLE}{_EXPONENT}){{0,2}}+)(?:/(?P<divisor>[0-9]++))?+"
)
_ORDER = re.compile(rf"O\({_VARIABLE}(?:\^([0-9]++))?+\)")
_SIGN_OF_ONE = re.compile(
    r"\+\s*+[0-9/()]*+ ?\*?+ ?(?:[A-Za-z](?![A-Za-z]{2})|\$\.)|[A-Za-z]\w?\w? ?\^ ?[({]?[0-9]"
)
_PROSE = re.compile(r"[^\W\d_]{3}|\bis\b|[=:]")


def read_enumerator(text: str, stated: Stated) -> Spectrum | None:
    """A sum of terms such as 759*x^8*y^16, 759x^{8} or 7*x**3/2, after any title or "W(x) =".

    >>> read_enumerator("W(x, y) = x^3 + 3*x*y^2", Stated())
    Spectrum(3, 2, {0: 1, 2: 3})
    """
    lines = [line.text for line in content_lines(text.replace("**", "^"))]
    start = next((i for i, line in enumerate(lines) if _holds_terms(line)), None)
    if start is None:
        return None
    body = " ".join(lines[start:])
    prose = [match.end() for match in _PROSE.finditer(lines[start].partition("+")[0][:1000])]
    body = (
        re.sub(r"^[^\W\d_]*+", "", body[prose[-1] :])
        if prose and body[prose[-1] - 1].isalpha()
        else body[max(prose, default=0) :]
    )
    pieces = re.sub(r"\s++", " ", body).strip(' .;"').split("+", MAX_LENGTH + 2)
    check_length(max(len(pieces) - 2, 1))
    stated = with_caption(stated, text)
    terms = []
    for piece in map(str.strip, pieces):
        if order := _ORDER.fullmatch(piece):
            stated = stated.known_up_to(natural(order[1] or "1", "an exponent") - 1)
        else:
            terms.append(_term(piece))
    variables = sorted({variable for powers, _ in terms for variable in powers})[:3] or ["x"]
    keyed = ((tuple(powers.get(name, 0) for name in variables), count) for powers, count in terms)
    return enumerator_spectrum(distinct(keyed), stated)


def _holds_terms(line: str) -> bool:
    """Whether a polynomial starts on this line, which a title that mentions 2^k doesn't."""
    first, plus, rest = line.partition("+")
    if plus and re.search(r"[0-9.][eE]$", first[-2:]):  # a float's exponent
        return False
    return bool(plus and _SIGN_OF_ONE.search(line) and not _PROSE.search(rest[:1000])) or (
        _SIGN_OF_ONE.search(line) is not None and _TERM.fullmatch(line) is not None
    )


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
