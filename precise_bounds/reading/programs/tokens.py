"""MATLAB, C and Fortran, split into tokens. Each assigned value is respelled in Python's syntax.

So one reader of literals serves every language. A number becomes a string, with its own digits.
"""

import ast
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, ClassVar, NamedTuple

from pygments.lexer import inherit
from pygments.lexers.c_cpp import CppLexer
from pygments.lexers.fortran import FortranLexer
from pygments.lexers.matlab import OctaveLexer
from pygments.token import Comment, String, Text

from precise_bounds.reading.programs.python import HARMLESS, SAVING, Assignment, Program, parsed

_C = re.compile(r"[\]>]\s*+\w*+\s*+=\s*+(?:new [\w\[\]]++\s*+)?\{")
_FORTRAN = re.compile(
    r"(?im)^[ \t]*+(?:data +\w++[\s&]*+/|(?:integer|real|logical)\b.*::)|= *+[\w(]*\(/|, *+&$"
)
_DECLARATION = re.compile(r"(?i)integer|real|logical|dimension|parameter|common|save")
_OUTPUT = {"print", "write", "cout", "cerr"}
_HEADS = {"for", "while", "if", "elseif", "do", "function"}
_PIECE = re.compile(r"\w[\w.]*+|\.\w[\w.]*+|\n|\S")
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_ENTRY = re.compile(  # a number, a quotient or a range, or a folded run of numbers
    r"(?i)(?:[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[ed][-+]?[0-9]++)?(?:[/:](?!$)|$))++"
    r"|0x[0-9a-f]++|0b[01]++|-?inf|nan|_run[0-9]++_"
)


class _MatlabLexer(OctaveLexer):  # type: ignore[misc]
    """It also knows the comments of data files, and no string of it runs past the end of a line."""

    tokens: ClassVar[dict[str, Any]] = {
        "root": [
            (r"(?://|(?<!\S)! ).*", Comment),
            (r"\.\.\..*\n+", Text.Continuation),
            (r"""(?<![\w)\].'])'[^'\n]*'?|"[^"\n]*"?""", String),
            inherit,
        ]
    }


class _Token(NamedTuple):
    """A word, a number, a sign or a string; or a bracket, with the tokens `inside` it."""

    text: str
    line: int
    is_spaced: bool
    inside: list["_Token"]


def tokenized_program(text: str) -> Program:
    """The program in a text that is not Python. A line of prose is one more unknown statement."""
    language = "C" if _C.search(text) else "Fortran" if _FORTRAN.search(text) else "MATLAB"
    if language == "Fortran":
        text = re.sub(r"\n {5}[+$*&]", " &\n", text)  # the continuation of fixed form
        text = re.sub(r"(?is)(\bdata +\w++)([\s&]*+)/(.*?)/", r"\1 =\2[\3]", text)
        text = text.replace("(/", "[").replace("/)", "]")
    assignments, uses = list[Assignment](), list[tuple[str, int]]()
    if language == "C":
        text = text.replace("std::", "")
        for line, directive in enumerate(text.split("\n"), 1):
            if macro := re.match(r"\s*+#\s*+define\s++\w++(.*)", directive):
                uses += [(name, line) for name in re.findall(r"\w++", macro[1])]
    for statement in _statements(_nested(text, language), language):
        first, split = statement[0].text, [token.text for token in statement].count("=") == 1
        if first.lower() in _OUTPUT:  # only a function that is called here can change anything
            for name, bracket in pairwise(statement):
                uses += _uses(bracket.inside, name.text) if name.text.isidentifier() else ()
            continue
        if len(statement) == 1 + (first == "return"):
            continue
        found = _assignment(statement, language) if split and first not in _HEADS else None
        if found is not None:
            assignments.append(found[0])
        elif language == "Fortran" and _DECLARATION.fullmatch(first):
            continue
        uses += _uses(found[1] if found else statement, "")
    return Program(language, assignments, uses)


def _nested(text: str, language: str) -> list[_Token]:
    """The tokens. A bracket ends with its closing one, unless the file is cut short."""
    lexer = {"C": CppLexer, "Fortran": FortranLexer, "MATLAB": _MatlabLexer}[language]()
    stack = [_Token("", 1, False, [])]
    line, is_spaced, is_continued = 1, False, False
    for _, kind, value in lexer.get_tokens_unprocessed(text + "\n"):
        is_directive = kind in Comment.Preproc and stack[-1].text == "{"
        if (kind in Comment and not is_directive) or kind in Text.Continuation:
            line, is_spaced = line + value.count("\n"), True
            continue
        end = 0
        for piece in re.finditer(r"(?s).+" if kind in String else _PIECE, value):
            token = _Token(piece[0], line, is_spaced or piece.start() > end, [])
            line, end, is_spaced = line + piece[0].count("\n"), piece.end(), False
            if token.text == "\n" and stack[-1].text == "(" and language == "MATLAB":
                stack.pop()  # a parenthesis of prose
            if token.text == "&" and language == "Fortran":
                is_continued = True
            elif token.text == "\n" and (is_continued or language == "C"):
                is_continued, is_spaced = False, True
            else:
                is_continued = False
                stack[-1].inside.append(token)
                if token.text in _CLOSING:
                    stack.append(token)
                elif token.text == _CLOSING.get(stack[-1].text):
                    stack.pop()
        is_spaced |= end < len(value)
    return stack[0].inside


def _statements(tokens: Sequence[_Token], language: str) -> Iterator[list[_Token]]:
    statement: list[_Token] = []
    for token in tokens:
        texts = {each.text for each in statement} if token.text in "{(" else set()
        is_block = language == "C" and token.text == "{" and "=" not in texts
        is_end = token.text in (";", "\n", "}") or (token.text == "," and language != "Fortran")
        if not (is_block or is_end):
            statement.append(token)
        is_head = language != "MATLAB" and token.text == "(" and texts and texts <= _HEADS
        if statement and (is_block or is_end or is_head):
            yield statement
            statement = []
        if is_block:
            yield from _statements(token.inside, language)
    if statement:
        yield statement


def _assignment(statement: list[_Token], language: str) -> tuple[Assignment, list[_Token]] | None:
    """The assignment, and the tokens that use other variables."""
    split = [token.text for token in statement].index("=")
    left, right = statement[:split], statement[split + 1 :]
    names = [i for i, token in enumerate(left) if re.match(r"[A-Za-z_]", token.text)]
    if not right or not left:
        return None
    start = names[-1] if names else 0
    while start > 1 and left[start - 1].text == ".":
        start -= 2
    stop = names[-1] + 1 if names else 1
    name, after = "".join(token.text for token in left[start:stop]), left[stop:]
    if language == "C" and right[0].text == "new":
        right = right[-1:]
    is_declared = right[-1].text == "{" if language == "C" else language == "Fortran" and start > 0
    is_plain = is_declared or [token.text for token in after] in ([], [":"])
    sizes = [_spelled(x.inside[:-1], language) for x in after if x.text == "[" and is_declared]
    source = f"({_spelled(right, language)})"
    if (tree := parsed(source)) is None:
        lists = [_list(token, language) for token in _brackets(right)]
        source = f"computed({', '.join(lists)})" if any(x.inside for x in right) else "text"
        tree = parsed(source) or ast.parse("computed()")
    (expression,) = tree.body
    assert isinstance(expression, ast.Expr)
    lines = statement[0].line, (right[-1].inside or right)[-1].line
    target = name if is_plain else f"{name}[…]"
    found = Assignment(target, expression.value, source.encode().split(b"\n"), *lines, tuple(sizes))
    return found, right if is_plain else statement


def _brackets(tokens: Sequence[_Token]) -> Iterator[_Token]:
    for token in tokens:
        yield from [token] if token.text in ("[", "{") else _brackets(token.inside)


def _spelled(tokens: Sequence[_Token], language: str) -> str:
    """An expression in Python's syntax, or something that Python can't parse."""
    plain = "".join(token.text for token in tokens)
    if ":" in plain and _ENTRY.fullmatch(plain):
        return f"[{plain!r}]"
    parts = []
    for token in tokens:
        if token.text in ("[", "{"):
            parts.append(_list(token, language))
        else:
            text = {"'": ".T", ".'": ".T"}.get(token.text, token.text)
            parts.append(" " * token.is_spaced + text + _spelled(token.inside, language))
    return "".join(parts).replace("..T", ".T")


def _list(bracket: _Token, language: str) -> str:
    """A list, or a list of rows. In MATLAB a space parts entries, and a newline parts rows."""
    if not bracket.inside or bracket.inside[-1].text != _CLOSING[bracket.text]:
        return "cut_short([])"
    rows: list[list[list[_Token]]] = [[[]]]
    for token in bracket.inside[:-1]:
        if token.text in (";", "\n"):
            rows.append([[]])
        elif token.text == ",":
            rows[-1].append([])
        elif token.is_spaced and language == "MATLAB":
            rows[-1].append([token])
        else:
            rows[-1][-1].append(token)
    texts, line = [], bracket.line
    for row in filter(any, rows):
        cells = []
        for cell in filter(None, row):
            cells.append("\n" * (cell[0].line > line) + _entry(cell, language))
            line = cell[0].line
        texts.append(", ".join(cells))
    is_nested = all(text.lstrip().startswith("[") for text in texts)
    text = f"[{', '.join(texts if is_nested or len(texts) < 2 else map('[{}]'.format, texts))}]"
    return f"joined({text})" if language == "MATLAB" and _joins_blocks(bracket, rows) else text


def _joins_blocks(bracket: _Token, rows: Sequence[Sequence[Sequence[_Token]]]) -> bool:
    """Whether lists stand side by side as MATLAB's blocks do, and not as GAP's or Magma's rows."""
    lists = max(([cell[0] for cell in row if cell and cell[0].inside] for row in rows), key=len)
    signs = [{token.text for token in x.inside} for x in (bracket, *lists) if len(x.inside) > 2]
    return len(lists) > 1 and any("," not in each or ";" in each for each in signs)


def _entry(cell: Sequence[_Token], language: str) -> str:
    text = "".join(token.text for token in cell)
    if text in ("[", "{"):
        return _list(cell[0], language)
    if text[0] in "\"'" and re.fullmatch(r"""(["'])[\w./+-]*+\1""", text):
        return text
    if language == "C":
        text = text.rstrip("uUlLfF" if "." in text or "e-" in text else "uUlL") or text
        if octal := re.fullmatch(r"(-?)0([0-7]{1,20})", text):
            text = f"{octal[1]}{int(octal[2], 8)}"
    text = {"true": "1", "false": "0"}.get(text.strip(".").lower(), text)
    is_whole_division = "/" in text and language != "MATLAB"
    return repr(text) if _ENTRY.fullmatch(text) and not is_whole_division else "computed()"


def _uses(tokens: Sequence[_Token], function: str) -> Iterator[tuple[str, int]]:
    """The names that are more than a whole argument, perhaps indexed, of a harmless `function`."""
    texts = [",", *(token.text for token in tokens), ","]
    for i, token in enumerate(tokens):
        if token.inside:
            yield from _uses(token.inside, texts[i] if token.text == "(" else "")
        elif re.match(r"[A-Za-z_]", token.text):
            rest = (texts[j] for j in range(i + 2, len(texts)))
            indexing = () if function in SAVING else ("(", "[", "'")
            after = next(text for text in rest if text not in indexing)
            if not (function in HARMLESS and texts[i] in ",." and after in ",)"):
                yield token.text, token.line
