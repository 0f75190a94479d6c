"""Cyclic redundancy checks, alone or as an outer code, and the ways to spell their polynomials.

A CRC is appended to the message, highest power first, from a register of zeros.
"""

from collections.abc import Iterator, Sequence
from functools import partial

from precise_bounds.codes.algebra import polynomials
from precise_bounds.codes.algebra.gf2 import positions
from precise_bounds.codes.families.cyclic import PolynomialCode
from precise_bounds.display import brief
from precise_bounds.doubts import doubt
from precise_bounds.errors import InputError
from precise_bounds.limits import check_length, check_size

FORMS = ("whole", "normal", "koopman")

_WELL_KNOWN = (
    *(0xB, 0x13, 0x19, 0x25, 0x29, 0x2B, 0x35, 0x43, 0x47, 0x59, 0x61, 0x67, 0x6F),
    *(0x89, 0xB7, 0xC5, 0xCF, 0xE5),
    *(0x107, 0x11D, 0x12F, 0x131, 0x139, 0x149, 0x14D, 0x19B, 0x1A7, 0x1CF, 0x1D5),
    *(0x233, 0x297, 0x575, 0x633, 0x64F, 0x7D9, 0xB07, 0xB85, 0xE21),
    *(0x11E7, 0x180B, 0x180D, 0x180F, 0x1D31, 0x1F13, 0x3CF5, 0x4805, 0x602D, 0xC599, 0xE815),
    *(0x10589, 0x11021, 0x11DCF, 0x13D65, 0x15935, 0x1755B, 0x18005, 0x18BB7, 0x1A097),
    *(0x1A2EB, 0x1C867, 0x3685B, 0x302899),
    *(0x100065B, 0x1328B63, 0x15D6DCB, 0x1800063, 0x1864CFB, 0x1B2B117, 0x1FFF409, 0x6030B9C7),
    *(0x1000000AF, 0x104C11DB7, 0x11EDC6F41, 0x132583499, 0x1741B8CD7, 0x1814141AB),
    *(0x1A833982B, 0x1F4ACFB13, 0x10004820009, 0x1000000000000001B, 0x142F0E1EBA9EA3693),
    0x1AD93D23594C93659,
)
"""Whole polynomials of standards (ITU, 3GPP, CAN, ISO and others) and of Koopman's tables."""

_USUAL_DEGREES = (8, 16, 24, 32, 64)


def crc(k: int, polynomial: int) -> PolynomialCode:
    """k message bits followed by their remainder."""
    if k < 1:
        raise InputError("crc:K,POLY needs at least one message bit")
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
    """The whole polynomial of one written, with its base, in one of `FORMS`.

    >>> hex(crc_polynomial("0x1021", "normal", 16)), hex(crc_polynomial("0x8810", "koopman", None))
    ('0x11021', '0x11021')
    """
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


def _known_as(value: int) -> Iterator[str]:
    """The well-known CRCs that are written so in another form than whole, each with its fix."""
    for whole in _WELL_KNOWN:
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
    if not padded and (value in _WELL_KNOWN or degree < 2):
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
