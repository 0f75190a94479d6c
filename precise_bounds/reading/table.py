"""Finds the table of numbers in a text: its separator, its header and its rows.

Titles above the table and footers below it are passed over. A line that might be a row but does
not fit is an error, never skipped.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from precise_bounds.display import printable
from precise_bounds.errors import InputError, LimitError
from precise_bounds.limits import MAX_POINTS
from precise_bounds.reading.cells import MAX_COLUMNS, SEPARATORS, is_finite, number_in, split
from precise_bounds.reading.packed.guards import UNCALCULATED, uncalculated_error
from precise_bounds.reading.page import COMMENT, Line, Page

_MAX_OTHER_LINES = 10_000
_MAX_LINE_LENGTH = 130_000
MAX_CELLS = 3_000_000
_SAMPLE_LINES = 300
_SAMPLE_CHARACTERS = 400_000
_PROSE = 20_000  # characters in which a file describes its results
_HEADER_LINES = 8  # how far above the first row a header may stand

_COMMENT = re.compile(r'\s*+"?+' + COMMENT.pattern)
_REMARK = re.compile(rf"(?<=[\s0-9])(?!##|(?<=[0-9])%\W|%[^\w ]|%$){COMMENT.pattern}")  # not 2.5%
_ROW_MARK = re.compile(r"(?<=[0-9]) ++[*x] *+$")  # AFF3CT's, on a point that was cut short
_STARTS_A_NUMBER = re.compile(r"[-+−.\s]*[0-9]")
_UNIT = re.compile(r"|[(\[].*[)\]]|dB")
_TITLE = re.compile(r"(?:\"[^\"]*\"|\S+)(?: (?:\([^()]*\)|\[[^\[\]]*\]|dB\b))?")
_BROKEN_ROW = re.compile(  # from a quoted cell with breaks in it to the end of its row
    r'(?<![^\n,;\t])"[^"\n]*+(?:\n[^"\n]*+){1,3}"(?![^\n,;\t])(?:"[^"]{0,200}+"|.)*+'
)
_LABEL = re.compile(  # the first cell of a header, a title or a summary that has numbers in it
    r"|x|[a-z]+[:=].*|(snr|e_?[bs]\W*n_?[0o]|db|total|sum|mean|average|median|min|max|count)\D*",
    re.IGNORECASE,
)
_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}")
_OWNERS = re.compile(r"^(?:[A-Za-z][\w(){}]*+\.)++(?=[A-Za-z])")  # the structs before a field
_IN_PERCENT = re.compile(r"(?i)(?<![0-9])(?<![0-9] )%|per ?cent|(?<![a-z])pct")
_COMMON_FACTOR = re.compile(r"\s*1\.0e[-+][0-9]+ \*\s*")


@dataclass(frozen=True)
class Grid:
    """Rows of equal width, the titles if there is a header, and which columns hold numbers.

    `floats` says that the cells were stored as binary numbers, and not rounded for print. `prose`
    is what the file says besides.
    """

    name: str
    titles: Sequence[str] | None
    rows: Sequence[Line]
    numeric: Sequence[int]
    unit: str = "line"
    floats: bool = False
    prose: str = ""

    def place(self, number: int) -> str:
        """A row, for a message."""
        return f"{self.name}, {self.unit} {number}"

    def title(self, column: int) -> str | None:
        """The column's header, if it has one."""
        return (self.titles[column] or None) if self.titles else None


@dataclass(frozen=True)
class _Shape:
    separator: str
    width: int
    numeric: list[int]


def find_grid(text: str, name: str) -> Grid:
    """The one table in `text`, which is the content of the file called `name`."""
    lines = _lines(text, name)
    content = [line for line in lines if not _COMMENT.match(line.text)]
    shape = _shape([line.text for line in content], name)
    content = [Line(line.number, line.text, _cells(line.text, shape.separator)) for line in content]
    whole = [i for i, line in enumerate(content) if _is_whole_row(line.cells, shape)]
    if not whole:
        raise InputError(
            f"{name} has no row with a number in each of its columns; correct the rows"
        )
    start, stop = whole[0], whole[-1] + 1
    while start > 0 and _may_be_row(content[start - 1].cells, shape):
        start -= 1
    while stop < len(content) and _may_be_row(content[stop].cells, shape):
        stop += 1
    above = [line.text for line in lines if line.number < content[start].number]
    titles = _header(above[-_HEADER_LINES:], content[start].cells, shape)
    for line in content[stop:] if titles else content[:start] + content[stop:]:
        if _is_numbers(line.cells):
            raise _misfit(name, line, "holds numbers outside the table")
    heads = [line.cells for line in content[:start][-_HEADER_LINES:] if not _is_numbers(line.cells)]
    rows = [_fitted(line, shape, name) for line in content[start:stop] if line.cells not in heads]
    if len(rows) > MAX_POINTS:
        raise _too_long(name)
    return Grid(name, titles, rows, shape.numeric, prose=text[:_PROSE])


def title_words(title: str, whole: bool = False) -> str:
    """In lower case, and unless `whole`, without the structs that hold a variable."""
    title = re.sub(r"(?i)\be_(?=[bs])", "e", title if whole else _OWNERS.sub("", title))
    return " ".join(re.findall(r"[^\W_]+", title.casefold()))


def titled(grid: Grid, pattern: str) -> list[int]:
    """The numeric columns whose titles, as lower-case words between spaces, match `pattern`."""
    titles = grid.titles
    return [c for c in grid.numeric if titles and re.fullmatch(pattern, title_words(titles[c]))]


def numbers(grid: Grid, column: int) -> list[str]:
    """Every cell of a column, as `number_in` spells it. Percentages become fractions."""
    has_points = any("." in row.cells[column] for row in grid.rows)
    found, is_in_percent = [], _IN_PERCENT.search(grid.title(column) or "")
    for row in grid.rows:
        cell = row.cells[column]
        if cell == UNCALCULATED:
            raise uncalculated_error(f"{grid.place(row.number)}, column {column + 1},")
        number = number_in(cell)
        if number is None or (has_points and _THOUSANDS.fullmatch(cell)):
            fault = "is not a number" if number is None else "may hold a decimal comma or thousands"
            raise InputError(
                f"{grid.place(row.number)}, column {column + 1}: {excerpt(cell)} {fault}; "
                "write it like 1.5e-3"
            )
        if is_in_percent and "%" not in cell and is_finite(cell):
            digits, _, exponent = number.partition("e")
            number = f"{digits}e{int(exponent[:99] or 0) - 2}"
        found.append(number)
    return found


def excerpt(text: str) -> str:
    """The start of a cell or a line, for a message."""
    return "'" + printable(text if len(text) <= 50 else text[:47] + "...") + "'"


def _too_long(name: str) -> LimitError:
    return LimitError(f"{name} has more than {MAX_POINTS:,} rows; split it, or keep fewer")


def _misfit(name: str, line: Line, fault: str) -> InputError:
    return InputError(
        f"{name}, line {line.number}: {excerpt(line.text.strip())} {fault}; correct it, or start "
        "it with # to leave it out. A file may hold one table only"
    )


def _lines(text: str, name: str) -> list[Line]:
    if text.count("\n") > 3 * MAX_POINTS:
        raise _too_long(name)
    lines = Page.of(_BROKEN_ROW.sub(_joined, text)).written
    if len(lines) > MAX_POINTS + _MAX_OTHER_LINES:
        raise _too_long(name)
    for line in lines:
        place = f"{name}, line {line.number}"
        if len(line.text) > _MAX_LINE_LENGTH:
            raise LimitError(f"{place} is too long; put each point on its own line")
        if _COMMON_FACTOR.fullmatch(line.text):
            raise InputError(
                f"{place}: MATLAB has scaled and cut these numbers for display; use writematrix"
            )
    return lines


def _joined(row: re.Match[str]) -> str:
    """A row with breaks in its quoted cells, on one line. Blank lines keep the numbering."""
    parts = row[0].split("\n")
    swallows_a_row = any(map(_STARTS_A_NUMBER.match, parts[1:]))
    return row[0] if swallows_a_row else " ".join(parts) + "\n" * (len(parts) - 1)


def _cells(line: str, separator: str) -> list[str]:
    remark = _STARTS_A_NUMBER.match(line) and _REMARK.search(line, line.rfind('"') + 1)
    line = line[: remark.start()] if remark else line
    line = _ROW_MARK.sub("", line) if "|" in line else line
    if separator == "|":
        line = re.sub(r"(?<!\\)\|++", "|", line.strip().removeprefix("|").removesuffix("|"))
    return split(line, separator)


def _is_numbers(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return len(filled) >= 2 and all(map(is_finite, filled))


def _shape(lines: list[str], name: str) -> _Shape:
    """The separator that lays most numbers bare, and the layout that most such lines have."""
    step = max(len(lines) // _SAMPLE_LINES, sum(map(len, lines)) // _SAMPLE_CHARACTERS) + 1
    sample = lines[min(step, len(lines)) // 2 :: step]

    def rows(separator: str) -> list[list[str | None]]:
        """The sampled lines with two numbers or more: "" for a blank cell and None for text."""
        return [
            [cell and number_in(cell) for cell in cells]
            for cells in (_cells(line, separator) for line in sample)
            if any(map(is_finite, cells)) and sum(bool(c and number_in(c)) for c in cells) >= 2
        ]

    def merit(pair: tuple[str, list[list[str | None]]]) -> tuple[bool, int, int, int]:
        separator, found = pair
        cells = [cell for row in found for cell in row]
        usual = bool(found) and separator not in ":="  # these also stand in times and labels
        return usual, sum(map(bool, cells)), -len(set(map(len, found))), -cells.count(None)

    separator, found = max(((s, rows(s)) for s in SEPARATORS), key=merit)
    if not found:
        raise InputError(
            f"{name} has no table of numbers; each row needs an SNR and a value, separated by "
            "commas, semicolons, tabs or spaces"
        )
    votes = Counter[int]()
    for row in found:  # a title may have numbers in it, but counts for little
        votes[len(row)] += _SAMPLE_LINES if None not in row else 1
    width = votes.most_common(1)[0][0]
    if width > MAX_COLUMNS:
        raise LimitError(f"{name} has over {MAX_COLUMNS} columns; put each point on its own line")
    if width * len(lines) > MAX_CELLS:
        raise LimitError(f"{name} has over {MAX_CELLS:,} cells; keep only the columns needed")
    columns = zip(*(row for row in found if len(row) == width), strict=True)
    numeric = [i for i, c in enumerate(columns) if sum(map(bool, c)) >= max(1, c.count(None))]
    if len(numeric) < 2:
        raise InputError(f"{name} needs two columns of numbers: an SNR and a value")
    return _Shape(separator, width, numeric)


def _is_whole_row(cells: Sequence[str], shape: _Shape) -> bool:
    if len(cells) <= shape.numeric[-1]:
        return False
    numbers = [cells[column] for column in shape.numeric]
    return None not in map(number_in, numbers) and any(map(is_finite, numbers))


def _may_be_row(cells: Sequence[str], shape: _Shape) -> bool:
    """Whether the first numeric column holds a number, or the line is a row but for one cell."""
    key = cells[shape.numeric[0]] if shape.numeric[0] < len(cells) else ""
    if is_finite(key):
        return True
    finite = [cell for cell in cells if is_finite(cell)]
    words = sum(number_in(cell) is None for cell in cells)
    return (
        not _LABEL.fullmatch(key)
        and len(finite) >= len(shape.numeric) - 1
        and words <= shape.width - len(shape.numeric) + 1
        and (len(cells) == shape.width or not all(map(str.isdigit, finite)))
    )


def _fitted(line: Line, shape: _Shape, name: str) -> Line:
    """The row at the table's width. Between spaces, nobody can tell which cell is missing."""
    cells, missing = list(line.cells), shape.width - len(line.cells)
    if not (_may_be_row(cells, shape) or _is_whole_row(cells, shape)):
        raise _misfit(name, line, "is not a row of numbers")
    if any(map(is_finite, cells[shape.width :])) or (
        missing > 0 and shape.separator == " " and 1 < len(cells) <= shape.numeric[-1]
    ):
        raise _misfit(name, line, f"has {len(cells)} cells where other rows have {shape.width}")
    return Line(line.number, line.text, (cells + [""] * missing)[: shape.width])


def _header(above: list[str], first_row: Sequence[str], shape: _Shape) -> list[str] | None:
    """The titles in the last line of text `above` the rows, or else in the nearest comment."""
    plain = [line for line in above if not _COMMENT.match(line)]
    comments = [line[match.end() :] for line in above if (match := _COMMENT.match(line))]
    for lines, reach in ((plain, 1), (comments, len(comments))):
        units: list[str] = []
        for line in reversed(lines):
            titles = _titles(line.rstrip(" \\"), first_row, shape)
            if titles and not units and all(map(_UNIT.fullmatch, titles)):
                units = titles
            elif titles:
                pairs = zip(titles, units or [""] * shape.width, strict=True)
                return [" ".join(pair).strip() for pair in pairs]
            elif (reach := reach - 1) <= 0:
                break
    return None


def _titles(line: str, first_row: Sequence[str], shape: _Shape) -> list[str] | None:
    """One title for each column, if the line can be split that way."""
    readings = [
        _cells(line, "\t" if shape.separator == " " else shape.separator),
        re.split(r"\s{2,}|\t", line.strip()),
        [title.strip('",') for title in _TITLE.findall(line)],
        _cells(line, ","),
    ]
    # R, and pandas when it prints, give the column of row numbers no title.
    if first_row[0] in ("0", "1") and len(shape.numeric) > 2:
        readings += [["", *titles] for titles in readings[: 3 if shape.separator == " " else 1]]
    filled = max(shape.numeric[-1] + 1, shape.width - (first_row[-1] == ""))
    for titles in readings:
        if len(titles) >= filled and not any(titles[shape.width :]):
            titles = (titles + [""] * shape.width)[: shape.width]
            return None if is_finite(titles[shape.numeric[0]]) else titles
    return None
