"""What the text formats of matrices and spectra share: comments, titles and numbers."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from precise_bounds.codes.exact import brief
from precise_bounds.codes.stated import Stated
from precise_bounds.errors import InputError, LimitError

_MAX_LINES = 2**22
_COMMENT = re.compile(r"#|%|(?<!:)//")
_WORD = re.compile(r"[^\W\d_]{3}")
_LETTER = re.compile(r"(?<![\d.])[^\W\d_]")
_FILLER = ' \t,;|"-=+*_:\xa0'
_SIZE = re.compile(r"\bn ?= ?([0-9]{1,9})[,; ]++k ?= ?([0-9]{1,9})\b", re.IGNORECASE)
_EXTENT = re.compile(r"up to weight ([0-9]{1,9})\b")


@dataclass(frozen=True)
class Line:
    """A line without its comment and margins, and its number in the file."""

    number: int
    text: str

    def error(self, problem: str) -> InputError:
        """An error that quotes this line."""
        return InputError(f"line {self.number} ('{brief(self.text)}') {problem}")


def content_lines(text: str) -> list[Line]:
    """The lines that hold more than comments, separators and rules."""
    if text.count("\n") > _MAX_LINES:
        raise LimitError(f"the file has over {_MAX_LINES:,} lines, more than any code needs")
    lines = (_COMMENT.split(line, maxsplit=1)[0].strip() for line in text.split("\n"))
    return [Line(number, line) for number, line in enumerate(lines, 1) if line.strip(_FILLER)]


def without_titles(lines: list[Line]) -> list[Line]:
    """The lines from the first that holds data. A damaged row is not taken for a title."""
    for index, line in enumerate(lines):
        start = line.text[:1000].lstrip(_FILLER)
        cells = re.findall(r"[\w.]+", start)
        mostly_bits = len(cells) > 2 and 2 * sum(cell in ("0", "1") for cell in cells) > len(cells)
        worded = _WORD.search(start) or _LETTER.match(start)
        if mostly_bits or not worded or re.search(r"\[[\s\[]*+[01]\b[^\]]*+(\]\W*+)?$", start):
            return lines[index:]
    return []


def with_caption(stated: Stated, text: str) -> Stated:
    """The options, completed by a caption such as "n = 63, k = 39, spectrum up to weight 10"."""
    caption = text[:2000]
    if size := _SIZE.search(caption):
        stated = replace(stated, n=stated.n or int(size[1]), k=stated.k or int(size[2]))
    extent = _EXTENT.search(caption)
    return stated.known_up_to(int(extent[1])) if extent else stated


def natural(text: str, what: str) -> int:
    """A weight, a size or an index, perhaps written as a float."""
    if re.fullmatch(r"[0-9]{1,4000}", text):
        return int(text)
    if re.fullmatch(r"\+?[0-9]{1,20}(\.[0-9]{0,30})?([eE]\+?[0-9]{1,2})?", text):
        value = Fraction(text)
        if value.denominator == 1:
            return int(value)
    raise InputError(f"{what} must be a whole number, not '{brief(text)}'")


def distinct(pairs: Iterable[tuple[Any, Any]]) -> dict[Any, Any]:
    """Pairs as a mapping. A repeated key is refused, since one of its values would be lost."""
    mapping = {}
    for key, value in pairs:
        if key in mapping:
            raise InputError(
                f"the entry for {brief(key)} appears twice: give each weight once, "
                "and one spectrum in a file"
            )
        mapping[key] = value
    return mapping
