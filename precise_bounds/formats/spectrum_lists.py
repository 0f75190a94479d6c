"""Spectra as other programs print them: lists, lists of pairs, and OEIS entries."""

import re

from precise_bounds.codes.exact import brief, check_length
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.codes.stated import Stated, stated_spectrum
from precise_bounds.errors import InputError
from precise_bounds.formats.code_text import (
    content_lines,
    distinct,
    natural,
    with_caption,
    without_titles,
)
from precise_bounds.formats.enumerator_text import read_enumerator
from precise_bounds.limits import MAX_LENGTH

_NUMBER = r"""["']?+([0-9][0-9./eE+-]*+)["']?+"""
_ANGLED = re.compile(rf"<\s*+([0-9]++)\s*+,\s*+{_NUMBER}\s*+>")
_BRACKETED = re.compile(rf"[(\[]\s*+([0-9]++)\s*+,\s*+{_NUMBER}\s*+[)\]]")
_KEYED = re.compile(rf"""(?<![0-9])["']?+([0-9]++)["']?+\s*+:\s*+{_NUMBER}""")
_TYPED = re.compile(r"(?:np\.u?int[0-9]++|mpz)\(([0-9]++)\)")


def read_pairs(text: str, stated: Stated) -> Spectrum | None:
    """Magma's [<d, A>, …], and the same as Python's tuples, nested lists or dict.

    >>> read_pairs("[ <0, 1>, <2, 3> ]", Stated(n=3))
    Spectrum(3, 2, {0: 1, 2: 3})
    """
    body = "\n".join(line.text for line in content_lines(text))
    if _ANGLED.search(body):
        pattern = _ANGLED
    elif re.match(r"\[\s*+[(\[]\s*+[0-9]++\s*+,", body):
        pattern = _BRACKETED
    elif re.match(r"""\{\s*+["']?[0-9]""", body):
        pattern = _KEYED
    else:
        return None
    before, *parts = pattern.split(_TYPED.sub(r"\1", body), maxsplit=MAX_LENGTH + 2)
    if not parts:
        return None
    counts = distinct(zip((natural(d, "a weight") for d in parts[::3]), parts[1::3], strict=True))
    gaps = [re.split(r"[\[{:\n]", before)[-1] * ("<" in before[-40:]), *parts[2::3]]
    if pattern is not _ANGLED:
        gaps[0] = before[1:]
        if not parts[-1].strip():
            raise InputError("the list has no closing bracket: the file may be cut short")
    for gap in gaps:
        if stray := gap.strip(" \t\n,;]}>"):
            raise InputError(f"'{brief(stray)}' is not a pair of a weight and a count: correct it")
    return stated_spectrum(counts, with_caption(stated, text))


def read_list(text: str, stated: Stated) -> Spectrum | None:
    """The counts from weight 0 on: in brackets, on one line, or one to a line.

    >>> read_list("[ 1, 0, 3, 0 ]", Stated())
    Spectrum(3, 2, {0: 1, 2: 3})
    """
    lines = [line.text for line in without_titles(content_lines(text))]
    body = _TYPED.sub(r"\1", "\n".join(lines))
    opening = re.match(r"(?:\w++\s*+:?=\s*+)?(?:[\w.]++\((?=\[))?[\[({]", body)
    if opening:
        body, *after = re.split(r"[\])}]", body[opening.end() :], maxsplit=1)
        if not after or re.search(r"(?<!\w)[0-9]", after[0]):
            raise InputError(
                "this is not one list of counts in brackets: it may be cut short. "
                "If it is a matrix, it may hold only 0s and 1s"
            )
    cells = re.split(r"""[\s,;"']++""", body.strip(" \t\n,;\"'"), maxsplit=MAX_LENGTH + 1)
    wrapped = all(line.endswith(",") for line in lines[:-1]) and re.fullmatch(r"1(\.0*)?", cells[0])
    if not opening and not (lines and (len(cells) == len(lines) or wrapped)):
        return None
    check_length(max(len(cells) - 1, 1))
    return stated_spectrum(cells, with_caption(stated, text))


def read_oeis(text: str, stated: Stated) -> Spectrum | None:
    """An entry's example: a table, or else a polynomial. Its terms skip weights, so go unused."""
    if not re.search(r"(?m)^[ \t]*+%[ISN] A[0-9]{6}", text):
        return None
    examples = [line.strip() for line in re.findall(r"(?m)^[ \t]*+%e A[0-9]{6}(.*+)", text)]
    if size := re.search(r"%N A[0-9]{6}[^\[\n]{0,200}+\[ ?([0-9]{1,9}), ?([0-9]{1,9})[,\]]", text):
        stated = stated.with_size(int(size[1]), int(size[2]))
    rows = [
        line.split(maxsplit=1) for line in examples if re.fullmatch(r"[0-9]++\s++[^\s+]++", line)
    ]
    if rows:
        return stated_spectrum(distinct((natural(d, "a weight"), a) for d, a in rows), stated)
    if spectrum := read_enumerator("\n".join(examples), stated):
        return spectrum
    raise InputError(
        "this OEIS entry has no table or polynomial in its %e lines, and its terms may skip "
        "weights: write the weights and counts in two columns"
    )
