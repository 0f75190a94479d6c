"""Texts that are no code: what each looks like, and what to give in its place."""

import re

from precise_bounds.errors import InputError
from precise_bounds.reading.matrices.index_lists import MAX_INDICES
from precise_bounds.reading.matrices.printed import array_lines, number_rows
from precise_bounds.reading.misreadings import EVENTS_HINT
from precise_bounds.reading.page import Page, joined
from precise_bounds.reading.stated import Stated

NOTHING_FOUND = "no matrix or spectrum was found"
SAMPLED = (
    "this is a sampled spectrum, which is an estimate, and no proof may rest on it: give the code "
    "itself"
)

RESULTS = r"(?is)\A(?=.*\b(?:[fwb]er|bler)\b).*\b(?:e_?[bs]\W?n_?[0o]|snr)"
"""The titles of a simulation's results."""

_SAMPLE = 20_000
_NEVER_READ = {  # they would pass for a spectrum
    r"Weight spectrum for .*sampled at a risk": (
        "these counts were sampled at a risk, which only JSON and CSV keep: save them so"
    ),
    r"(?is:\bdfree\b.{0,9999}\bevent *+[:=])|\bweight\W++events\W++input.bits"
    r"|precise-bounds/events/": f"these are error events. {EVENTS_HINT}",
    r"precise-bounds/sampled-spectrum/|Estimated weight spectrum|(?i:\bweight\W++estimate\W++"
    r"(?:interval_lower|lower limit))": SAMPLED,
}
_LIKENESSES = {
    r"(?i)\A\s*+<(?:!doctype|html|\?xml)": "a web page or XML: save the table itself, as CSV",
    r"\Aversion https://git-lfs": "a pointer to a file in Git LFS: fetch that with git lfs pull",
    RESULTS: ("the results of a simulation: give the code here, and this file as an overlay"),
    r"(?m)^\s*+(?:import|def|function|#include|subroutine|integer|for)\b|\w *+= *+[\w.]++\(": (
        "a program, in which no array is written out in full. Nothing is evaluated, so let it "
        "save the array, as .mat, .npy or CSV"
    ),
}


def refuse_other_content(text: str) -> None:
    """Refuse error events, as distspec or we print them, and our own estimates of a spectrum."""
    for pattern, problem in _NEVER_READ.items():
        if re.search(pattern, text[:_SAMPLE]):
            raise InputError(problem)


def refuse_other_array(page: Page, stated: Stated) -> None:
    """Refuse rows of three numbers or more in brackets, which the readers of lists would join."""
    lines = array_lines(page)
    has_rows = re.search(r"\[\s*+\[|\[[^\];]*+;\s*+[-0-9]", joined(lines[:99])[:_SAMPLE])
    rows = (number_rows(lines, _SAMPLE) or []) if has_rows else []
    if len(rows) > 1 and max(map(len, rows)) > 2:
        table = _table_likeness(len(rows), max(map(len, rows)), is_whole=True)
        raise InputError(f"{NOTHING_FOUND}. {table}")


def likeness(page: Page) -> str:
    """What a text that no reader knows looks like, and what to do about it."""
    for pattern, kind in _LIKENESSES.items():
        if re.search(pattern, page.text[:_SAMPLE]):
            return f"It looks like {kind}"
    widths = [len(re.findall(r"[^\s,;|&\[\]{}]++", line.text[:9999])) for line in page.data[:99]]
    if len(widths) < 2 or max(widths) < 3:
        return (
            "A matrix is an alist, rows of 0s and 1s, a table of shifts, .npy, .mat or Matrix "
            "Market; a spectrum is a table of weights and counts, a list or a polynomial"
        )
    has_other = re.search(r"[0-9]\.[0-9]*[1-9]|[A-Za-z]{2}", joined(page.data[:99])[:_SAMPLE])
    return _table_likeness(len(page.data), max(widths), is_whole=not has_other)


def _table_likeness(height: int, width: int, is_whole: bool) -> str:
    table = f"It looks like a table of {height} rows and {width} columns"
    counts = (
        'a spectrum, title two columns "weight" and "count", or name the counts\' column with '
        "`variable=`"
    )
    if is_whole and height * width > MAX_INDICES:
        return (
            f"{table}. Lists of positions may have {MAX_INDICES:,} entries at most: save a larger "
            "matrix as an alist"
        )
    if not is_whole:
        return (
            f"{table}, not all of whole numbers. A matrix holds only 0s and 1s. If it is {counts}"
        )
    return (
        f'{table}. If each row lists the distinct positions of a check, give `matrix="check"`; if '
        f"they are circulants' shifts, give `lifting=Z`; if it is {counts}; and otherwise save the "
        "matrix with only 0s and 1s"
    )
