"""What stands around a matrix: its name, and signs that the numbers read are not its entries."""

import re
from collections.abc import Sequence

from precise_bounds.doubts import doubt
from precise_bounds.reading.matrices.matrix import ROLES
from precise_bounds.reading.page import Line, Page, joined
from precise_bounds.reading.stated import Stated

_ROWS = 20  # that are enough to show a layout
_ENTRY = re.compile(r"[-−–]?[0-9.eE+]*+")
_NAMES_A_MATRIX = re.compile(r"(?i:(?:generator|check)[ _-]?matrix)|^\W*+[GH] *+[:=]?$")
_LABEL = re.compile(r"(?m)^(\w++) *+:?= *+(?:$|(?:[\w.]++\()?+\[)")
_TITLED = re.compile(r"(generator|check|dual)(?:(?<=dual)|[ _-]?matrix)", re.IGNORECASE)


def told_role(page: Page) -> tuple[str | None, bool]:
    """What the name G or H says that the matrix is, or else a title, and whether it is a title."""
    label = _LABEL.search(joined(page.lines[: len(page.titles) + 1]))
    if label and label[1] in ROLES:
        return ROLES[label[1]], False
    titled = {word.lower() for word in _TITLED.findall(page.heading)}
    return (titled.pop(), True) if titled in ({"generator"}, {"check"}) else (None, False)


def doubt_about_empty_cells(page: Page, rows: Sequence[Line], stated: Stated, zero: str) -> None:
    """An empty cell in each row leaves the rows equally long. It may also be a mere margin."""
    if stated.n is not None:
        return
    sample = rows[:_ROWS]
    texts = page.text.split("\n", sample[-1].number)
    for separator in "\t;,|&":
        # A page keeps no tab at its very end.
        kept = sample[:-1] if separator == "\t" and len(sample) > 1 else sample
        places = (_empty_cell(texts[row.number - 1], separator) for row in kept)
        if (first := next(places)) and all(places):
            doubt(
                f"{stated.name} has empty cells, as in column {first} of line {rows[0].number}, "
                "which were passed over",
                f"write {zero}, or confirm the length with `n=`",
            )
            return


def _empty_cell(text: str, separator: str) -> int | None:
    """The first, counted from 1, if this separator stands between single entries."""
    if separator == "|":
        text = text.strip().strip("|").replace("||", "|")
    cells = [cell.strip(' "\\') for cell in text.split(separator)]
    if "" in cells and sum(map(bool, cells)) > 1 and all(map(_ENTRY.fullmatch, cells)):
        return cells.index("") + 1
    return None


def doubt_about_titled_row(page: Page, width: int, stated: Stated) -> None:
    """A first row of 0s and 1s is lost with the words that stand before it."""
    for title in page.titles[-1:]:
        ending = re.search(r"[\s:=]([01](?:[ \t,]*+[01])*+)[\s,;]*+$", title.text[-2000:])
        if stated.k is None and ending and len(re.findall("[01]", ending[1])) == width > 3:
            doubt(
                f"line {title.number} of {stated.name} was read as a title, but ends like a row",
                "give the row a line of its own, or start the title with #",
            )


def doubt_about_second_matrix(page: Page, stated: Stated) -> None:
    """A comment between the rows may head another matrix, which was then read as more rows."""
    rows = {line.number for line in page.data}
    if stated.k is not None or not rows:
        return
    first, last = min(rows), max(rows)
    for line in page.written:
        is_between = first < line.number < last and line.number not in rows
        if is_between and _NAMES_A_MATRIX.search(line.text[:200]):
            doubt(
                f"{stated.name} was read as one matrix, but line {line.number} seems to start "
                "another",
                "keep one in the file, or confirm the dimension with `k=`",
            )
            return


def doubt_about_numbering(table: Sequence[Sequence[int]], stated: Stated) -> None:
    """Spreadsheets and pandas number their rows and columns, and the numbers pass for shifts."""
    for kind, other, numbers in (
        ("row", "columns", list(table[0])),
        ("column", "rows", [row[0] for row in table]),
    ):
        counted = list(range(numbers[0], numbers[0] + len(numbers)))
        if stated.k is None and len(numbers) > 3 and numbers[0] in (0, 1) and numbers == counted:
            doubt(
                f"the first {kind} of {stated.name or 'the array'} was read as shifts, but seems "
                f"to number the {other}",
                "remove it, or confirm the dimension with `k=`",
            )
