"""Text files that hold several candidates: a script's or Octave's variables, or a code a line."""

import re
from itertools import islice

from precise_bounds.reading.packed.guards import MAX_VARIABLES

_OCTAVE = re.compile(r"(?m)^# name: (\w++)\n# type: .*+")
_ASSIGNED = re.compile(r"(?m)^[ \t]*+(?:>> *+)?([A-Za-z]\w*+) *+:?=(?!=)")
_OPENING = re.compile(r" *+(?:[\w.]++\()?+[\[{\n]")
_ARRAY = re.compile(r"[0-9]\D{1,40}+[0-9]|[01]{4}")
_PAIR_LIST = re.compile(r"\[ *+[<(\[] *+0 *+, *+1 *+[>)\]].*\]")


def is_octave(text: str) -> bool:
    """Whether this is Octave's text format, in which only comments part the variables."""
    return _OCTAVE.search(text, 0, 2000) is not None


def text_parts(text: str) -> dict[str, str]:
    """The arrays by their names, or the lines that are each a spectrum by their numbers."""
    lines = enumerate(text.split("\n", MAX_VARIABLES)[:MAX_VARIABLES], 1)
    spectra = {str(number): line for number, line in lines if _PAIR_LIST.search(line, 0, 10**6)}
    if len(spectra) > 1:
        return spectra
    heads = list(islice((_OCTAVE if is_octave(text) else _ASSIGNED).finditer(text), MAX_VARIABLES))
    parts = {}
    for index, head in enumerate(heads, 1):
        body = text[head.end() : heads[index].start() if index < len(heads) else None]
        if _OPENING.match(body) and _ARRAY.search(re.sub(r"[#%].*+", "", body[:2000])):
            name = head[1] if head[1] not in parts else f"{head[1]}({index})"
            parts[name] = f"{head[1]} ={body}"
    return parts
