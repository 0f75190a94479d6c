"""Any text as ASCII that pdflatex prints as it stands, with no package and in any font encoding."""

import re
import unicodedata

from precise_bounds.display import printable
from precise_bounds.results.sheet import code_point

_SIGNS = {
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": "{}`",
    "–": "{--}",
    "—": "{---}",
    "−": "$-$",
    "×": r"$\times$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "²": "$^2$",
    "ß": r"\ss{}",
    **{
        c: f"\\{name}{{}}"
        for c, name in zip("æÆøØłŁ", ("ae", "AE", "o", "O", "l", "L"), strict=True)
    },
    **{
        c: f"$\\{unicodedata.name(c).split()[-1].lower()}$"
        for c in "αβγδεζηθικμνξπρστυφχψω"  # Unicode's names for these are TeX's too
    },
    "λ": r"$\lambda$",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_LIGATURE = re.compile(r"(?<=[-',])(?=[-',])")
_LONGEST_WORD = 24
_LONG_WORD = re.compile(rf"\S{{{_LONGEST_WORD}}}(?=\S)")


def latex_text(text: str) -> str:
    r"""Escape `text`. A letter that TeX's own fonts lack is shown by its code point.

    >>> print(latex_text("50%_é$ 中"))
    50\%\_\'{e}\$ (U+4E2D)
    """
    text = unicodedata.normalize("NFC", printable(text))
    escaped = "{}".join("".join(map(_character, part)) for part in _LIGATURE.split(text))
    return "{}" + escaped if escaped.lstrip().startswith(("[", "*")) else escaped  # after a \\


def latex_paragraph(text: str) -> str:
    """Escape `text`, and let lines break inside a word as long as a path."""
    pieces = _LONG_WORD.sub("\\g<0>\n", printable(text)).split("\n")
    return r"\allowbreak{}".join(map(latex_text, pieces))


def _character(character: str) -> str:
    if character in _SIGNS:
        return _SIGNS[character]
    if character.isascii():
        return character
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return code_point(character)
