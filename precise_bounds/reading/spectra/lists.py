"""Spectra as other programs print them: lists, pairs, OEIS entries and reports in words."""

import re

from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.display import brief
from precise_bounds.doubts import doubt
from precise_bounds.errors import InputError
from precise_bounds.limits import MAX_LENGTH, check_length
from precise_bounds.reading.matrices.printed import WRAPPER
from precise_bounds.reading.page import MAX_TITLE_LINES, TOTAL, Page, distinct, joined, natural
from precise_bounds.reading.spectra.columns import count_in, with_total_checked
from precise_bounds.reading.spectra.counts import stated_spectrum
from precise_bounds.reading.spectra.enumerator import read_enumerator
from precise_bounds.reading.stated import Stated

_NUMBER = r"""["']?+([0-9][0-9./eE+-]*+)["']?+"""
_PAIR_LISTS = (  # what stands before the first pair, and a pair
    (r"<(?=\s*+[0-9]++\s*+,)", rf"<\s*+([0-9]++)\s*+,\s*+{_NUMBER}\s*+>"),
    (r"\[\s*+[(\[](?=\s*+[0-9]++\s*+,)", rf"[(\[]\s*+([0-9]++)\s*+,\s*+{_NUMBER}\s*+[)\]]"),
    (
        r"""\{\s*+(?=["']?+[0-9]++["']?+\s*+:)""",
        rf"""["']?\b([0-9]++)["']?\s*+:\s*+{_NUMBER}(?!\Z)""",
    ),
)
_TYPED = re.compile(r"(?:np\.u?int[0-9]{1,2}|mpz)\(([0-9]++)\)")
_OPENING = re.compile(rf"(?:[^\[\n=:]*+[:=]++\s*+)?{WRAPPER}[\[({{]")
_WEIGHT = r"(?:(?:hamming )?weight|wt|[dw]) *+[=:]?+ *+(?P<weight>[0-9]++)"
_COUNT = r"(?P<count>[0-9](?:[0-9./_'e+]|,(?=[0-9]{3}\b))*(?<!\.))"
_WORDS = r"(?:(?:code ?)?words?|vectors?)"
_COUNT_WORD = rf"(?:count|number|multiplicity|{_WORDS}|a_?[dw]?)"
_SENTENCES = [
    re.compile(rf'[-*" ]*+{sentence}[.,;" ]*+', re.IGNORECASE)
    for sentence in (
        rf"(?:(?:number of )?{_WORDS} (?:of|with) )?{_WEIGHT}(?:[\s:,;=]|->|has\b|is\b)++"
        rf"(?:{_COUNT_WORD}[\s:=]++)?{_COUNT}(?:\s++{_WORDS})?",
        rf"(?:there (?:is|are) |found )?{_COUNT}\s++{_WORDS} (?:of|with) {_WEIGHT}",
    )
]


def read_pairs(page: Page, stated: Stated) -> Spectrum | None:
    """Magma's [<d, A>, …], and the same as Python's tuples, nested lists or dict.

    >>> read_pairs(Page("[ <0, 1>, <2, 3> ]"), Stated(n=3))
    Spectrum(3, 2, {0: 1, 2: 3})
    """
    body = _TYPED.sub(r"\1", joined(page.lines))
    for opening, pair in _PAIR_LISTS:
        if start := re.search(opening, body):
            parts = re.split(pair, body[start.end() - 1 :], maxsplit=MAX_LENGTH + 2)
            weights = (natural(d, "a weight") for d in parts[1::3])
            counts = distinct(zip(weights, parts[2::3], strict=True))
            for gap in parts[::3]:
                if stray := gap.strip(" \t\n,;]{}>"):
                    raise InputError(f"'{brief(stray)}' is not a weight and a count: correct it")
            return stated_spectrum(counts, page.caption(stated))
    return None


def read_list(page: Page, stated: Stated) -> Spectrum | None:
    """The counts from weight 0 on: in brackets, or else on one line or one to a line.

    >>> read_list(Page("[ 1, 0, 3, 0 ]"), Stated())
    Spectrum(3, 2, {0: 1, 2: 3})
    """
    lines = [line.text for line in page.data]
    body = _TYPED.sub(r"\1", "\n".join(lines))
    if opening := _OPENING.match(body):
        body, *after = re.split(r"[\])}]", body[opening.end() :], maxsplit=1)
        if not after or re.search(r"(?<!\w)[0-9]", after[0]):
            raise InputError(
                "this is not one list of counts in brackets: it may be cut short. "
                "If it is a matrix, it may hold only 0s and 1s"
            )
    if opening and re.search(r"[0-9][ ,]++[0-9]++ *+;\s*+[0-9]", body):
        return None  # the rows of a matrix
    cells = re.split(r"""[\s,;"']++""", body.strip(" \t\n,;\"'"), maxsplit=MAX_LENGTH + 1)
    one_run = len(cells) == len(lines) or (
        len(cells) > 2 * len(lines) and all(line.endswith(",") for line in lines[:-1])
    )
    if not opening and not (one_run and re.fullmatch(r"1(\.0*+)?([eE]\+0++)?", cells[0])):
        return None
    check_length(max(len(cells) - 1, 1))
    spectrum = stated_spectrum(cells, page.caption(stated))
    if spectrum.known_up_to is not None or spectrum.ensemble:  # no identity vouches for these
        _doubt_about_gaps(body, spectrum.name)
    return spectrum


def _doubt_about_gaps(body: str, name: str) -> None:
    """A cell too few or too many gives every later count another weight."""
    if re.search(r'[0-9]"? *+([,;\t])[ "]*+\1[\s,;"]*+[0-9]', body):
        doubt(f"{name} has an empty cell, which was passed over", "write out every 0, or remove it")
    elif _has_thousands(body):
        doubt(
            f"{name} seems to group a number's digits, and each group was read as a count",
            "write the numbers without commas or spaces, and one kind of separator between them",
        )


def _has_thousands(body: str) -> bool:
    """Whether a bare comma or space is in quotes, or stands only before groups of three digits."""
    return bool(re.search(r'"[0-9]{1,3}+(?:[, ][0-9]{3})++"', body)) or any(
        re.search(rf"[0-9]{mark}[0-9]", body)
        and not re.search(rf"[0-9]{mark}(?![0-9]{{3}}\b)[0-9]", body)
        for mark in ", "
    )


def read_oeis(page: Page, stated: Stated) -> Spectrum | None:
    """An entry's example: a table, or else a polynomial. Its terms skip weights, so go unused."""
    text = page.text
    if not re.search(r"%[ISN] A[0-9]{6}", text):
        return None
    examples = [line.strip() for line in re.findall(r"(?m)^[ \t]*+%e A[0-9]{6}(.*+)", text)]
    if size := re.search(r"%N A[0-9]{6}[^\[\n]{0,200}+\[ ?([0-9]{1,9}), ?([0-9]{1,9})[,\]]", text):
        stated = stated.with_size(int(size[1]), int(size[2]))
    rows = [
        line.split(maxsplit=1) for line in examples if re.fullmatch(r"[0-9]++\s++[^\s+]++", line)
    ]
    if rows:
        return stated_spectrum(distinct((natural(d, "a weight"), a) for d, a in rows), stated)
    if spectrum := read_enumerator(Page("\n".join(examples)), stated):
        return spectrum
    raise InputError(
        "this OEIS entry has no table or polynomial in its %e lines, and its terms may skip "
        "weights: write the weights and counts in two columns"
    )


def read_prose(page: Page, stated: Stated) -> Spectrum | None:
    """Lines such as "weight 8: 759 codewords" or "759 words of weight 8", under any title.

    >>> read_prose(Page("weight 2: 3 codewords"), Stated(n=3))
    Spectrum(3, 2, {0: 1, 2: 3})
    """
    lines = page.lines
    start = next((i for i, line in enumerate(lines[:MAX_TITLE_LINES]) if _match(line.text)), None)
    if start is None or not all(re.search("[A-Za-z]", line.text) for line in lines[start:][:9]):
        return None
    check_length(max(len(lines) - start - 2, 1))
    pairs = []
    for index, line in enumerate(lines):
        if row := _match(line.text):
            count = count_in(row["count"], stated.ensemble)
            pairs.append((natural(row["weight"], "a weight"), count))
        elif index < start and not re.match(rf"\W*+{_WEIGHT}\W++[0-9#]", line.text, re.IGNORECASE):
            continue
        elif not TOTAL.match(line.text):
            raise line.error("is not a weight and its count: correct it, or start it with #")
    counts = distinct(pairs)
    return with_total_checked(stated_spectrum(counts, page.caption(stated)), counts, lines)


def _match(text: str) -> re.Match[str] | None:
    return next(filter(None, (sentence.fullmatch(text) for sentence in _SENTENCES)), None)
