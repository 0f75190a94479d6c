"""Any text as ASCII that pdflatex prints as it stands, with no package and in any font encoding."""

import re
import unicodedata
from collections.abc import Callable
from functools import cache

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
    **{c: f"$\\{unicodedata.name(c).split()[-1].title()}$" for c in "ΓΔΘΞΠΣΥΦΨΩ"},
    "λ": r"$\lambda$",
    "Λ": r"$\Lambda$",
    "′": "$'$",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_LIGATURE = re.compile(r"(?<=[-',])(?=[-',])")
_LONGEST_WORD = 18
_LONG_WORD = re.compile(rf"\S{{{_LONGEST_WORD}}}(?=\S{{3}})|[^\x00-\u017f](?=[^\x00-\u017f])")
_SYMBOLS = {
    r"E([bs])/N0": r"E_\1/N_0",
    r"E(b|s(?= is the energy))": r"E_\1",  # Es alone is a word in other languages
    r"N0/2": r"N_0/2",
    r"2\^([0-9]{1,9})": r"2^{\1}",
    r"d\*": r"d^*",
    r"(?<=weight )([di])": r"\1",
    r"([nk]) = ([0-9]{1,9})": r"\1 = \2",
    r"beta_([0-9]{1,9})=([0-9.]{1,12})": r"\\beta_{\1} = \2",
    r"(-?[0-9](?:\.[0-9]{1,12})?)e\+?(-?)0*([0-9]{1,9})": r"\1\\times10^{\2\3}",
}
_SYMBOL = re.compile(rf"(?<![^ (])(?:{'|'.join(_SYMBOLS)})(?=\)?[,.;:]?(?: |$))")
_SIZED = re.compile(
    r"(?<![^ ])(?:(?:[A-Za-z]{1,8} )?\[[0-9]{1,5}, [0-9]{1,5}\]|\([0-9]{1,5}, [0-9]{1,5}\)(?=-))"
)
_PIECE = re.compile(
    r"(?:\[[0-9]+, (?=[0-9]+\])|(?<=[a-z]{4})-(?![a-z]{4})|(?<![a-z]{4})-|[^ -])*+[ -]?"
)
_WIDTHS = {  # of Computer Modern in digits, rounded up; Times is narrower
    **dict.fromkeys(".,:;[]il!'`|", 0.57),
    **dict.fromkeys(" -fj", 0.68),
    **dict.fromkeys("()rstI", 0.8),
    **dict.fromkeys("cez", 0.9),
    **dict.fromkeys("0123456789ago/*$", 1.0),
    **dict.fromkeys("bdhknpquvxyJS", 1.12),
    **dict.fromkeys("BCEFLPRTZw", 1.48),
    **dict.fromkeys("m#%", 1.7),
    **dict.fromkeys("MW", 2.06),
}
_WIDEST_OTHER, _CODE_POINT_WIDTH = 1.6, 12.0


def latex_text(text: str) -> str:
    r"""Escape `text`. A letter that TeX's own fonts lack is shown by its code point.

    >>> print(latex_text("50%_é$ 中"))
    50\%\_\'{e}\$ (U+4E2D)
    """
    text = unicodedata.normalize("NFC", printable(text))
    escaped = "{}".join("".join(map(_character, part)) for part in _LIGATURE.split(text))
    return "{}" + escaped if escaped.lstrip().startswith(("[", "*")) else escaped  # after a \\


def latex_prose(text: str) -> str:
    r"""Escape `text`, with the field's symbols as mathematics where they stand as words.

    >>> print(latex_prose("Eb/N0 (dB) of d*.wd"))
    $E_b/N_0$ (dB) of d*.wd
    """
    return _with_symbols(text, latex_text)


def latex_paragraph(text: str) -> str:
    """`latex_prose`, with lines that may break inside a word as long as a path."""

    def breakable(part: str) -> str:
        pieces = _LONG_WORD.sub("\\g<0>\n", part).split("\n")
        return r"\allowbreak{}".join(map(latex_text, pieces))

    return _SIZED.sub(r"\\mbox{\g<0>}", _with_symbols(text, breakable))


def _with_symbols(text: str, escape: Callable[[str], str]) -> str:
    text, parts, start = unicodedata.normalize("NFC", printable(text)), [], 0
    for match in _SYMBOL.finditer(text):
        for pattern, latex in _SYMBOLS.items():
            if symbol := re.compile(pattern).match(text, match.start()):
                parts += [escape(text[start : match.start()]), f"${symbol.expand(latex)}$"]
                break
        start = match.end()
    return "".join([*parts, escape(text[start:])])


def text_width(text: str) -> float:
    """At least the width that `latex_prose(text)` prints at, in digits."""
    powers = sum(4 * ("e" in symbol[0]) + ("=" in symbol[0]) for symbol in _SYMBOL.finditer(text))
    return powers + sum(map(_width, text))


@cache
def _width(character: str) -> float:
    unknown = _character(character).startswith("(U+")
    return (
        _CODE_POINT_WIDTH
        if unknown
        else _WIDTHS.get(character, _WIDEST_OTHER + 0.4 * (not character.isascii()))
    )


def wrapped(text: str, limit: float, longest_word: float = 0) -> list[str]:
    """`text` in lines of that many digits' width, or of one word up to `longest_word` wide.

    >>> wrapped("Tangential-sphere bound of BCH [63, 39]", 12)
    ['Tangential-', 'sphere bound', 'of BCH', '[63, 39]']
    """
    lines, width = [""], 0.0
    for word in _PIECE.findall(unicodedata.normalize("NFC", printable(text))):
        too_long = text_width(word.rstrip()) > max(limit, longest_word)
        for piece in word if too_long else [word]:
            if piece.strip() and lines[-1].strip() and width + text_width(piece.rstrip()) > limit:
                lines.append("")
                width = 0
            lines[-1] += piece
            width += text_width(piece)
    return [line.strip() for line in lines]


def _character(character: str) -> str:
    if character in _SIGNS:
        return _SIGNS[character]
    if character.isascii():
        return character
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return code_point(character)
