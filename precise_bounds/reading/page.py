"""What every text format shares: lines, comments, rules and titles."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import takewhile
from typing import Any

from precise_bounds.display import brief
from precise_bounds.errors import InputError, LimitError
from precise_bounds.reading.cells import number_in
from precise_bounds.reading.sizes import is_of_a_parent
from precise_bounds.reading.stated import Stated
from precise_bounds.reading.text import with_plain_spaces

MAX_TITLE_LINES = 100
TOTAL = re.compile(r"\W*+(total|sum)\b", re.IGNORECASE)

_MAX_LINES = 2**20
_MAX_FOOTER_LINES = 1000
_SAMPLE = 2000  # characters of a line or a caption that are enough to tell what it is
_DECORATION = re.compile(r"\\\n(?<!\\\\\n)|\x1b\[[0-9;]*+m|^```\w*+$", re.MULTILINE)
_BLOCK_COMMENT = re.compile(  # C's and MATLAB's
    r"(?:(?<![^\s,;{}])/\*(?:(?!/\*).){0,20000}?\*/|^[ \t]*+%\{\s*?\n(?:(?!%\{).){0,200000}?%\})"
    r"(?=(?P<last>[ \t]*+$)?)",
    re.MULTILINE | re.DOTALL,
)
COMMENT = re.compile(  # a spreadsheet's #REF! is none
    r"(?:#(?!N/A|[A-Z/0]++[!?]|#{2,40}+[,;\t])|%|(?<!:)//|!(?<!\S!))[#%!]*+"
)
_WORDED = re.compile(r"(?!(?i:nan)\b)(?:[^\W\d_]{3}|^[^\W\d_])")
_OPENS_DATA = re.compile(r"\[[\s\[]*+[01]\b|^[0-9]++[\s,;|]++[0-9]")
_FILLER = ' \t,;|"-=+*_:' + "".join(map(chr, range(0x2500, 0x2580)))  # rules, also of box drawings
_SIZE = re.compile(r"\bn ?= ?([0-9]{1,9})[,; ]++k ?= ?([0-9]{1,9})\b", re.IGNORECASE)
_ENTRY = re.compile(r"(?i)(?<![\w.])(?:(?:0x)?[0-9a-f][0-9a-f.]*+|nan)(?!\w)")
_EXTENT = re.compile(r"(?:up to weight|weights up to) ([0-9]{1,9})\b")


@dataclass(frozen=True, slots=True)
class Line:
    """A line's number in the file, counted from 1, its text, and in a table its cells."""

    number: int
    text: str
    cells: Sequence[str] = ()

    def error(self, problem: str) -> InputError:
        """An error that quotes this line."""
        return InputError(f"line {self.number} ('{brief(self.text)}') {problem}")


@dataclass(frozen=True)
class Page:
    """A file's text, and its lines that hold more than comments, separators and rules."""

    text: str

    @classmethod
    def of(cls, text: str) -> "Page":
        """The text without GAP's backslashes, a terminal's colours and Markdown's fences."""
        _check_lines(text, 16 * _MAX_LINES)  # Matrix Market has a line for each entry
        if any(mark in text for mark in "\\\x1b`"):
            text = _DECORATION.sub("", text)
        if "/*" in text or "%{" in text:
            text = _BLOCK_COMMENT.sub(_as_line_comments, text)
        return cls(with_plain_spaces(text).rstrip())

    @cached_property
    def written(self) -> list[Line]:
        """The lines that are neither blank nor rules, with their comments."""
        _check_lines(self.text, _MAX_LINES)
        lines = enumerate(map(str.rstrip, self.text.split("\n")), 1)
        return [Line(number, text) for number, text in lines if text.strip(_FILLER + "#%!/")]

    @cached_property
    def lines(self) -> list[Line]:
        """Titles and data, without comments and margins."""
        cut = ((line.number, COMMENT.split(line.text, 1)[0].strip()) for line in self.written)
        return [Line(number, text) for number, text in cut if text.strip(_FILLER)]

    @cached_property
    def data(self) -> list[Line]:
        """The lines after the titles."""
        return self.lines[len(list(takewhile(_is_title, self.lines[:MAX_TITLE_LINES]))) :]

    @cached_property
    def heading(self) -> str:
        """The titles and comments above the data."""
        end = self.data[0].number if self.data else _MAX_LINES
        above = (line.text for line in self.written[:MAX_TITLE_LINES] if line.number < end)
        return "\n".join(text[:_SAMPLE] for text in above)

    @property
    def titles(self) -> list[Line]:
        """The lines before the data, without comments."""
        return self.lines[: len(self.lines) - len(self.data)]

    @property
    def prose(self) -> str:
        """The heading, and the comments among and below the data."""
        start = self.data[0].number if self.data else _MAX_LINES
        ends = self.written[:MAX_TITLE_LINES] + self.written[MAX_TITLE_LINES:][-MAX_TITLE_LINES:]
        comments = (x.text for x in ends if x.number > start and COMMENT.match(x.text.lstrip()))
        return "\n".join([self.heading, *comments])

    @property
    def footer(self) -> list[Line]:
        """The lines from the first words below the data on, unless one of them may be a row."""
        last = range(len(self.data))[-_MAX_FOOTER_LINES:]
        start = next((i for i in last if _is_title(self.data[i])), 0)
        if not start:
            return []
        width, footer = _longest_run(self.data[start - 1].text), self.data[start:]
        may_be_rows = (
            is_mostly_bits(x.text) or 0 < _longest_run(x.text) >= width - 1 for x in footer
        )
        return [] if any(may_be_rows) else footer

    def caption(self, stated: Stated) -> Stated:
        """The options, completed by a title such as "n = 63, k = 39, spectrum up to weight 10"."""
        sizes = _SIZE.finditer(self.text, 0, _SAMPLE)
        if size := next((x for x in sizes if not is_of_a_parent(self.text, x.start())), None):
            stated = replace(stated, n=stated.n or int(size[1]), k=stated.k or int(size[2]))
        extent = _EXTENT.search(self.text, 0, _SAMPLE)
        return stated.known_up_to(int(extent[1])) if extent else stated


def joined(lines: list[Line]) -> str:
    """These lines as one text."""
    return "\n".join(line.text for line in lines)


def is_mostly_bits(text: str) -> bool:
    """Whether this is a row of a matrix, if perhaps a damaged one."""
    cells = re.findall(r"[\w.]+", text[:_SAMPLE])
    bits = sum(len(cell) for cell in cells if not cell.strip("01"))
    return bits > 2 and bits > 2 * sum(bool(cell.strip("01")) for cell in cells)


def _longest_run(text: str) -> int:
    """The most numbers, also hexadecimal ones, that follow each other with no word between."""
    text = re.sub(r"\b[01]{4,}+\b", lambda bits: " ".join(bits[0]), text[:200_000])
    runs = re.split(r"[^\W\d_]++", _ENTRY.sub("0", text))
    return max(len(re.findall("[0-9]+", run)) for run in runs)


def _as_line_comments(block: re.Match[str]) -> str:
    """The same lines as comments. One that has data after it on its line is dropped."""
    if block["last"] is None:
        return " " + "\n" * block[0].count("\n")
    return "// " + block[0].replace("\n", "\n// ")


def _check_lines(text: str, limit: int) -> None:
    if text.count("\n") > limit:
        raise LimitError(f"the file has over {limit:,} lines, more than any code needs")


def _is_title(line: Line) -> bool:
    start = line.text[:_SAMPLE].lstrip(_FILLER)
    return bool(_WORDED.search(start)) and not (is_mostly_bits(start) or _OPENS_DATA.search(start))


def natural(text: str, what: str) -> int:
    """A weight, a size or an index, perhaps written as a float."""
    if re.fullmatch(r"[0-9]{1,4000}", text):
        return int(text)
    number = None if re.search(r"[, ]", text) else number_in(text)
    if number and re.fullmatch(r"[0-9]{1,20}(\.[0-9]{1,30})?(e\+?[0-9]{1,3})?", number):
        value = Fraction(number)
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
