"""Spectra as programs report them in words, a weight to a line."""

import re

from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.limits import check_length
from precise_bounds.reading.page import MAX_TITLE_LINES, TOTAL, Page, distinct, natural
from precise_bounds.reading.spectra.count_cells import count_in, with_total_checked
from precise_bounds.reading.spectra.counts import stated_spectrum
from precise_bounds.reading.stated import Stated

_WEIGHT = r"(?:(?:hamming )?weight|wt|[dw]) *+[=:]?+ *+(?P<weight>[0-9]++)"
_COUNT = r"(?P<count>[0-9](?:[0-9./_'e+]|,(?=[0-9]{3}\b))*(?<!\.))"
_WORDS = r"(?:(?:code ?)?words?|vectors?)"
_NUMBER = rf"(?:count|number|multiplicity|{_WORDS}|a_?[dw]?)"
_SENTENCES = [
    re.compile(rf'[-*" ]*+{sentence}[.,;" ]*+', re.IGNORECASE)
    for sentence in (
        rf"(?:(?:number of )?{_WORDS} (?:of|with) )?{_WEIGHT}(?:[\s:,;=]|->|has\b|is\b)++"
        rf"(?:{_NUMBER}[\s:=]++)?{_COUNT}(?:\s++{_WORDS})?",
        rf"(?:there (?:is|are) |found )?{_COUNT}\s++{_WORDS} (?:of|with) {_WEIGHT}",
    )
]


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
