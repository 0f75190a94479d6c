"""A sheet's columns in LaTeX: the lines of each cell, and how wide they print."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from precise_bounds.results.sheet import Column, split_number
from precise_bounds.writing.latex_text import latex_prose, text_width, wrapped

CONTINUES = r"\backslash"
_DIGITS_A_LINE = 53  # fifty digits, a sign and a point stay whole
TEXT_WIDTH = 26.0
# Widths of Computer Modern's mathematics, in digits.
_POINT, _MINUS, _TIMES_TEN, _SCRIPT = 0.56, 1.56, 4.2, 0.88


@dataclass(frozen=True)
class SetColumn:
    """A column, the lines of each of its cells, and the width of the widest, in digits."""

    column: Column
    side: str
    cells: list[list[str]]
    content_width: float

    def title(self, limit: float) -> tuple[list[str], float]:
        """The title's lines, at most `limit` wide or as wide as the cells, and the whole width."""
        lines = wrapped(self.column.title, max(limit, self.content_width), TEXT_WIDTH)
        width = max([self.content_width, *map(text_width, lines)])
        if self.column.latex and len(lines) == 1:
            return [self.column.latex], width
        return list(map(latex_prose, lines)), width


def set_column(column: Column, cells: Sequence[str]) -> SetColumn:
    """Plain numbers line up at their points, and those with exponents at their first digits."""
    numbers = [None if column.kind == "text" else split_number(cell) for cell in cells]
    found = [number for number in numbers if number]
    longest = max((len(digits) for digits, _ in found), default=0)
    at_points = column.kind == "number" and not any(exponent for _, exponent in found)
    wholes = max((len(digits) - len(_fraction(digits)) for digits, _ in found), default=0)
    decimals = max((len(_fraction(digits)) for digits, _ in found), default=0)
    at_points = at_points and wholes + decimals <= _DIGITS_A_LINE
    signed = longest <= _DIGITS_A_LINE and any(digits[0] == "-" for digits, _ in found)
    lines: list[list[tuple[str, float]]] = []
    for cell, number in zip(cells, numbers, strict=True):
        if number is None:
            lines.append([(latex_prose(x), text_width(x)) for x in wrapped(cell, TEXT_WIDTH)])
        elif at_points:
            padding = ("." + "0" * decimals)[len(_fraction(number[0])) : decimals]
            lines.append([_math("", number[0], "", padding)])
        else:
            lines.append(_number_lines(*number, "-" if signed and number[0][0] != "-" else ""))
    width = max((width for cell in lines for _, width in cell), default=0)
    texts = [[text for text, _ in cell] for cell in lines]
    return SetColumn(column, "r" if at_points else "l", texts, width)


def _fraction(digits: str) -> str:
    """The point and what follows it."""
    return "".join(digits.partition(".")[1:])


def _number_lines(digits: str, exponent: str, indent: str) -> list[tuple[str, float]]:
    step = _DIGITS_A_LINE - 3 if len(digits) > _DIGITS_A_LINE else _DIGITS_A_LINE
    *full, last = (digits[start : start + step] for start in range(0, len(digits), step))
    exponent = re.sub(r"^\+?(-?)0*(?=[0-9])", r"\1", exponent)
    lines = [(f"${piece}{CONTINUES}$", _digits_width(piece) + 1) for piece in full]
    whole = _math(indent, last, exponent, "")
    if whole[1] <= _DIGITS_A_LINE + 12 or len(last) <= 20:
        return [*lines, whole]
    head = f"${last[:-10]}{CONTINUES}$", _digits_width(last) - 9  # the exponent is very long
    return [*lines, head, _math("", last[-10:], exponent, "")]


def _math(before: str, digits: str, exponent: str, after: str) -> tuple[str, float]:
    """A number between two invisible paddings, and its width."""
    left, right = (padding and rf"\phantom{{{padding}}}" for padding in (before, after))
    width = _digits_width(before + digits + after)
    if not exponent:
        return f"${left}{digits}{right}$", width
    width += _TIMES_TEN + _SCRIPT * _digits_width(exponent)
    return rf"${left}{digits}\times10^{{{exponent}}}$", width


def _digits_width(digits: str) -> float:
    signs = digits.count("-") + digits.count("+")
    return len(digits) + (_POINT - 1) * digits.count(".") + (_MINUS - 1) * signs
