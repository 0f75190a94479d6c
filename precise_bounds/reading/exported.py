"""The lines by which a file that `export` wrote says what it holds."""

import re
from dataclasses import replace

from precise_bounds.doubts import ACCEPTED
from precise_bounds.errors import InputError
from precise_bounds.reading.stated import Stated, listed_positions
from precise_bounds.reading.text import with_plain_spaces

HEADINGS = {
    "generator": "precise-bounds export: a generator matrix",
    "check": "precise-bounds export: a check matrix",
    "frozen": "precise-bounds export: frozen positions",
    "words": "precise-bounds export: low-weight codewords",
}
NOT_SENT = "The columns that are not sent, counted from 0: "
_OUR_LINES = r'(?m)^["# ]*+(?:precise-bounds export:|The code has n|The columns that).*'


def with_export(stated: Stated, text: str) -> tuple[Stated, str]:
    """The options that these lines stand for, and the text without them."""
    text = with_plain_spaces(text)
    part = next((part for part, heading in HEADINGS.items() if heading in text), None)
    if part is None:
        return stated, text
    if part in ("frozen", "words"):
        fix = "name the code as polar:N,K,frozen=FILE" if part == "frozen" else "give its matrix"
        raise InputError(f"the file holds a code's {HEADINGS[part].split(': ')[1]} only: {fix}")
    if stated.matrix not in (None, part):
        raise InputError(f"the file says that it holds a {part} matrix: leave out `matrix=`")
    if NOT_SENT in text:
        unsent = listed_positions(re.split(r"[^0-9:,]", text.partition(NOT_SENT)[2])[0].strip(","))
        if stated.puncture is not None and set(stated.puncture) != set(unsent):
            raise InputError("the file says which positions are not sent: leave out `puncture=`")
        stated = replace(stated, puncture=unsent)
    if size := re.search(r"The code has n = ([0-9]{1,9}), k = ([0-9]{1,9})", text):
        is_cut = stated.puncture and NOT_SENT not in text
        stated = stated.with_size(None if is_cut else int(size[1]), int(size[2]))
    if accepted := re.search(rf"(?m)The code has n.*?({ACCEPTED}.*)\)\"?$", text):
        stated = stated.noting(accepted[1])
    return replace(stated, matrix=part), re.sub(_OUR_LINES, "", text)
