"""Cyclic redundancy checks, alone or as an outer code, and the ways to spell their polynomials.

A CRC is appended to the message, highest power first, from a register of zeros.
"""

import re
import tomllib
from collections.abc import Iterator, Sequence
from functools import cache, partial
from importlib.resources import files

from precise_bounds.codes.algebra import polynomials
from precise_bounds.codes.algebra.gf2 import positions
from precise_bounds.codes.families.cyclic import PolynomialCode
from precise_bounds.display import brief
from precise_bounds.doubts import doubt
from precise_bounds.errors import InputError
from precise_bounds.limits import check_length, check_size

FORMS = ("whole", "normal", "koopman")


_USUAL_DEGREES = (8, 16, 24, 32, 64)


def crc(k: int, polynomial: int) -> PolynomialCode:
    """k message bits followed by their remainder."""
    if k < 1:
        raise InputError("crc:K,CRC needs at least one message bit")
    check_size(n := k + polynomials.degree(polynomial), k)
    return PolynomialCode(n, k, partial(int, polynomial), "", 1 + (k < n))


def with_crc(rows: Sequence[int], polynomial: int) -> list[int]:
    """The encoder that appends a CRC to its message, and sends both through the encoder `rows`."""
    k = len(rows) - polynomials.degree(polynomial)
    aided, remainder = list(rows[:k]), polynomial ^ 1 << polynomials.degree(polynomial)
    for i in reversed(range(k)):
        for power in positions(remainder):
            aided[i] ^= rows[-1 - power]
        remainder = polynomials.remainder(remainder << 1, polynomial)
    return aided


def crc_polynomial(word: str, form: str | None, degree: int | None) -> int:
    """The whole polynomial of a well-known name, or of a number with its base in one of `FORMS`.

    >>> hex(crc_polynomial("0x1021", "normal", 16)), hex(crc_polynomial("0x8810", "koopman", None))
    ('0x11021', '0x11021')
    """
    if word.startswith("crc"):
        if (form, degree) != (None, None):
            raise InputError("a CRC's name gives its whole polynomial: leave out form= and degree=")
        return _named(word)
    value, word = int(word, 0), brief(word)
    whole = value << 1 | 1 if form == "koopman" else value
    if form == "normal":
        if degree is None:
            raise InputError(
                "the normal form leaves out the top bit, so it needs the degree: write "
                "0x1021,form=normal,degree=16"
            )
        check_length(degree + 1)
        if value >> degree:
            raise InputError(
                f"{word} has more than {degree} bits, so it is not the normal form of a CRC of "
                f"degree {degree}. If it has its top bit, leave out form= and degree="
            )
        whole |= 1 << degree
    if whole % 2 == 0 or (form == "koopman" and not value):
        raise InputError(
            "a CRC polynomial has constant term 1. Write it whole, with its top and bottom bits "
            "and unreflected: CRC-16-CCITT is 0x11021. If it is in Koopman's form, add "
            f"form=koopman{''.join(f'. It is {other}' for other in _known_as(value))}"
        )
    if degree not in (None, found := polynomials.degree(whole)):
        raise InputError(
            f"in {form or 'whole'} form, {word} has degree {found}, not {brief(degree)}: say which "
            "form it is in, with form=normal (no top bit) or form=koopman (no bottom bit)"
        )
    if form is None and degree is None and word.startswith("0x"):
        _doubt_about_other_forms(word, value)
    return whole


@cache
def _well_known() -> dict[int, list[str]]:
    table = tomllib.loads(files(__package__).joinpath("crcs.toml").read_text("utf-8"))
    return {int(whole, 0): names for whole, names in table.items()}


def _named(word: str) -> int:
    """Case and punctuation don't matter. Any other name gets the list of those of its degree."""

    def letters(name: str) -> str:
        return re.sub("[^a-z0-9]", "", name.lower())

    named = {whole: names for whole, names in _well_known().items() if names}
    for whole, names in named.items():
        if letters(word) in map(letters, names):
            return whole
    degree = re.search("[0-9]{1,3}|$", word)[0]  # type: ignore[index]
    alike = [f"{x[0]} ({p:#x})" for p, x in named.items() if str(polynomials.degree(p)) == degree]
    raise InputError(
        f"{brief(word.upper())} does not say which polynomial is meant. Give the polynomial, or "
        + (f"one of these names: {', '.join(alike)}" if alike else "a name such as CRC-32")
    )


def _known_as(value: int) -> Iterator[str]:
    """The well-known CRCs that are written so in another form than whole, each with its fix."""
    for whole in _well_known():
        degree = polynomials.degree(whole)
        if value == whole ^ 1 << degree:
            yield f"the normal form of {whole:#x} (add form=normal,degree={degree})"
        elif value == whole >> 1:
            yield f"Koopman's form of {whole:#x} (add form=koopman)"
        elif value == polynomials.reverse(whole) >> 1:
            yield f"the reflected form of {whole:#x} (write that)"


def _doubt_about_other_forms(word: str, value: int) -> None:
    """Catalogues write CRCs in hexadecimal, and pad the normal form to its degree."""
    degree, padded = polynomials.degree(value), word.startswith("0x0")
    if not padded and (value in _well_known() or degree < 2):
        return
    others = list(_known_as(value))
    width = 4 * (len(word) - 2)
    if not others and width in _USUAL_DEGREES and (padded or degree + 1 == width):
        others = [f"a CRC of degree {width} in normal form (add form=normal,degree={width})"]
        if not padded:
            others.append("in Koopman's (add form=koopman)")
    if others:
        doubt(
            f"{word} was read as a whole polynomial, so as a CRC of degree {degree}",
            f"it is also {', or '.join(others)}. If it is whole, add form=whole",
        )
