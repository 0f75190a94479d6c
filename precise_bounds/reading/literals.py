"""The arrays that are written out in a MATLAB, Python, C or Fortran source, or in a transcript.

The text is only matched. An array that the program computes or changes is refused.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice

from precise_bounds.display import brief
from precise_bounds.errors import InputError, warn
from precise_bounds.reading.matrices.printed import row_texts
from precise_bounds.reading.packed.guards import MAX_VARIABLES
from precise_bounds.reading.page import COMMENT

_COMMENT = re.compile(rf"(?!#(?:if|el|endif))(?:{COMMENT.pattern}).*+")
_OCTAVE = re.compile(r"(?m)^# name: (\w++)\n# type: (.*+)")
_PAIR_LIST = re.compile(r"\[ *+[<(\[] *+0 *+, *+1 *+[>)\]].*\]")
_HEAD = re.compile(
    r"(?<![\w.])(?P<name>[A-Za-z_][\w.]{0,99}+)(?P<sizes>(?:\[[\w *]{0,40}+\])++(?= *+=\s*+\{))?"
    r"(?:\([\w, ]{1,40}+\)(?= *+= *+(?i:reshape|transpose|\(/))|: *+[\w.\[\]]{1,40}+)? *+:?=(?!=)"
    r"|(?i:^[ \t]*+data) ++(?P<data>\w++)[\s&]*+/",
    re.MULTILINE,
)
_OPENING = re.compile(r"[\s&]*+(?P<calls>(?:[\w.]++\((?!/)[\s&]*+(?:GF\(2\), *+)?){0,3})[\[{(]")
_BRACKET = re.compile(r"[\[\]{}()]")
_KEEPS_ENTRIES = re.compile(  # conversions of type
    r"(?i:\w*(?:array|matrix|tensor)|constant|mat|vector|list|sparse|full|logical|double|single|"
    r"u?int[0-9]*|gf2?|reshape|transpose)"
)
_ENDING = re.compile(  # what may follow the closing bracket in its statement
    r"(?:\.reshape\(\(?(?P<rows>[-\w ,]{1,40}+)"
    r"|,[\s&]*+order *+= *+(?:\[|\(/) *+(?P<order>2), *+1 *+(?:\]|/\))"
    r"|,[\s&]*+(?:shape *+= *+)?(?:\[|\(/?)(?P<shape>[-\w ,]{1,40}+)(?:\]|/?\))"
    r"|,[\s&]*+(?P<declared>shape\(\w++\))|, *+(?P<numbers>[0-9]++(?:, *+[0-9]++)*+)"
    r"""|,\s*+(?:\w++ *+= *+)?[\w."']++|\.astype\([\w.]++|\s*+\)|,(?=\s*+\))"""
    r"|(?P<turned>\.?'|\.T\b)|[ \t])*+"
)
_OPERATION = re.compile(r"(?:\.?[-+*/\\^@|&<>~(\[]|\.\w|for\b|if\b)(?![A-Za-z]++ \w)[^;\n]*+")
_OCTAVE_SCALAR = re.compile(r"# name: (\w++)\n# type: scalar\n")
_MAX_LITERALS = 500
_SPARSE = "is in Octave's text format for a sparse matrix: save it with -v7"
_SAVE_IT = ", and nothing in a file is evaluated: let the program save the array, as .mat or CSV"
_ROW = re.compile(r"[ \t|]*+-?[0-9][0-9.]*+(?:[\s,;|]++-?\.?[0-9]|\s*+$)")
_NUMBERS = re.compile(r"[0-9]\D{1,40}?[0-9]|[01]{4}")
_NOT_A_NUMBER = re.compile(r"""(?i)(?<![\w."'])(?!nan\b|inf\b|np\.u?int|mpz|Z\(2)[a-z_#]\w*+""")
_SCALAR = re.compile(
    r"(?<![\w.])(?:#define +(\w++) |(\w++) *+:?=) *+\(?([0-9]{1,9})(?= *+(?:$|[;,)]|[#%!]|//))",
    re.MULTILINE,
)


@dataclass(frozen=True)
class Literal:
    """An array's text, the lines that it spans, and the text between it and the one before.

    `width` is the number of entries that are declared to stand together, and `by_columns` says
    that those are a column. `problem` says why the program's array is not the one written.
    """

    name: str
    body: str
    line: int = 1
    last_line: int = 1
    before: str = ""
    width: int | None = None
    entries: int | None = None
    by_columns: bool = False
    calls: tuple[str, ...] = ()
    problem: str = ""
    has_code_after: bool = False

    @property
    def is_misleading(self) -> bool:
        """Whether its lines, read as they stand, may give another array."""
        is_changed = self.problem.startswith(("is computed with", "is changed"))
        return bool(self.width or self.by_columns or self.calls or is_changed)

    @property
    def is_one_list(self) -> bool:
        """Whether its lines only wrap one list, as those that end in a comma or dots do."""
        lines = [line.rstrip() for line in self.body.strip(" []\n").split("\n")]
        is_wrapped = all(line.endswith((",", "...")) for line in lines[:-1] if line)
        return is_wrapped and not self.width and self.body.count("[") == 1 and ";" not in self.body

    def rows(self, as_lists: bool = False) -> list[list[str]]:
        """The entries. `as_lists` keeps Fortran's columns of positions together."""
        self._check()
        body = re.sub(r"\.\.\. *+\n", " ", self.body)
        cells = (re.findall(r"[^\s,;\[\]{}()]++", row) for row in row_texts(body))
        rows = [row for row in cells if row]
        flat = [cell for row in rows for cell in row]
        are_bits = set(flat) <= {"0", "1"}
        if self.width and self.body.count("[") == 1:
            rows = [flat[i : i + self.width] for i in range(0, len(flat), self.width)]
        elif self.width and are_bits:  # C fills a short row with zeros
            rows = [row + ["0"] * (self.width - len(row)) for row in rows]
        if self.width and self.entries not in (None, len(rows) * self.width):
            raise InputError(
                f"{self.name} is declared with {self.entries} entries, but {len(flat)} are "
                "written: write out every one"
            )
        if not self.by_columns or (as_lists and self.width and not are_bits):
            return rows
        if len(set(map(len, rows))) > 1:
            raise InputError(f"the rows of {self.name} differ in length: make them equally long")
        return [list(column) for column in zip(*rows, strict=True)]

    def text(self, as_lists: bool = False) -> str:
        """The array under its comments, on the lines that it has in the file."""
        if self.width or self.by_columns:
            body = "[" + ",\n".join(f"[{', '.join(row)}]" for row in self.rows(as_lists)) + "]"
            body = body[1:-1] if body.count("[") == 2 else body
        else:
            self._check()
            body = self.body
        comments = [x if COMMENT.match(x.lstrip()) else "" for x in self.before.split("\n")[:-1]]
        above = "\n" * (self.line - 1 - len(comments)) + "".join(f"{x}\n" for x in comments)
        return above + body if self.name.isdigit() else f"{above}{self.name.split('.')[-1]} ={body}"

    def _check(self) -> None:
        if self.problem:
            fix = "" if self.problem == _SPARSE else _SAVE_IT
            raise InputError(f"{self.name} {self.problem}{fix}")
        for call in self.calls:
            warn(
                f"{self.name} was read as it is written, without the call of {brief(call)}: if "
                "that changes it, let the program save the array"
            )


def is_octave(text: str) -> bool:
    """Whether this is Octave's text format, in which only comments part the variables."""
    return _OCTAVE.search(text, 0, 2000) is not None


def literals_in(text: str) -> dict[str, Literal]:
    """The arrays by their names, or the lines that are each a spectrum by their numbers.

    >>> literals_in("int H[2][3] = {1, 1, 0, 0, 1, 1};")["H"].rows()
    [['1', '1', '0'], ['0', '1', '1']]
    """
    lines = enumerate(text.split("\n", MAX_VARIABLES)[:MAX_VARIABLES], 1)
    found = [Literal(str(i), line, i, i) for i, line in lines if _PAIR_LIST.search(line, 0, 10**6)]
    if len(found) < 2:
        found = list(islice(_saved(text) if is_octave(text) else _assigned(text), _MAX_LITERALS))
    named: dict[str, Literal] = {}
    for index, literal in enumerate(found, 1):
        named[f"{literal.name}({index})" if literal.name in named else literal.name] = literal
    return named


def has_table_besides(text: str, literals: Mapping[str, Literal]) -> bool:
    """Whether rows of numbers stand outside the arrays, which are then only part of its titles."""
    inside = {line for x in literals.values() for line in range(x.line, x.last_line + 1)}
    lines = enumerate(text[:200_000].split("\n"), 1)
    return not is_octave(text) and any(_ROW.match(x) for number, x in lines if number not in inside)


def scalars_in(text: str) -> dict[str, int]:
    """The variables and macros that are given one whole number, and no other."""
    values: dict[str, set[int]] = {}
    code = _OCTAVE_SCALAR.sub(r"\1 = ", text[:200_000])
    code = re.sub(r"(?m)^[ \t]*+(?:[%!]|//|#(?!define)).*+", "", code)
    for macro, name, value in _SCALAR.findall(code):
        values.setdefault(macro or name, set()).add(int(value))
    return {name: min(found) for name, found in values.items() if len(found) == 1}


def _saved(text: str) -> Iterator[Literal]:
    """The variables in Octave's text format."""
    _, *parts = _OCTAVE.split(text, MAX_VARIABLES)
    for name, kind, body in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        if "sparse" in kind:
            yield Literal(name, "", problem=_SPARSE)
        elif "matrix" in kind and _NUMBERS.search(numbers := _COMMENT.sub("", body)):
            yield Literal(name, numbers)


def _assigned(text: str) -> Iterator[Literal]:
    if not (("=" in text or "/" in text) and _HEAD.search(text)):
        return
    code = _COMMENT.sub(lambda comment: " " * len(comment[0]), text)
    scalars, position, previous_end, line = scalars_in(text), 0, 0, 1
    for _ in range(10 * MAX_VARIABLES):
        if not (head := _HEAD.search(code, position)):
            return
        literal, position = _literal(code, head, scalars)
        if literal and _NUMBERS.search(literal.body, 0, 2000):
            before = text[previous_end : head.start()]
            line += before.count("\n")
            last = line + text.count("\n", head.start(), position)
            yield replace(literal, line=line, last_line=last, before=before)
            line, previous_end = last, position


def _literal(code: str, head: re.Match[str], scalars: dict[str, int]) -> tuple[Literal | None, int]:
    """What is assigned here, if it is an array, and where it ends."""
    name, start = head["name"] or head["data"], head.end()
    opening = None if head["data"] else _OPENING.match(code, start)
    end = _closing(code, opening.end() - 1) if opening else code.find("/", start) + 1
    if not head["data"] and (not opening or re.match(r"\s*+[\[0-9]", code[end : end + 99])):
        following = _HEAD.search(code, start)  # as MATLAB or Sage prints it, up to the next name
        end = code.rfind("\n", start, following.start()) if following else len(code)
        is_printed = end > start and (opening or re.match(r" *+\n", code[start : start + 99]))
        return (Literal(name, code[start:end]), end) if is_printed else (None, start)
    calls = re.findall(r"([\w.]++)\((?!2\))", opening["calls"]) if opening else []
    functions = [call.rpartition(".")[2].lower() for call in calls]
    inner = _plain(code[opening.end() if opening else start : end - 1])
    if end <= start or {"zeros", "ones", "empty"} & set(functions) or not _NUMBERS.search(inner):
        return None, max(start, end)
    ending = _ENDING.match(code, end)
    assert ending is not None  # it matches the empty text too
    sizes, by_columns = head["sizes"] or ending["rows"] or "", False
    if head["data"] or "reshape" in functions:
        sizes = ending["shape"] or ending["numbers"] or _declared(code, name)
        by_columns = "," in sizes and not ending["order"] and "." not in "".join(calls)
    shape = [_value(size, scalars) for size in re.split(r"\]\[|[,*]", sizes.strip("[]"))]
    width = shape[0 if by_columns else 1] if len(shape) == 2 else None
    is_unclosed = ending[0].count(")") - ending[0].count("(") < len(calls)
    is_reshaped = "reshape" in functions or ending["rows"]
    if is_unclosed or (not width and shape[1:] if is_reshaped else ending["shape"]):
        problem = f"is computed with {brief(''.join(calls[:1]) or 'reshape')}"
    else:
        problem = _problem(code, name, inner, ending.end())
    has_arguments = ending["numbers"] and not is_reshaped
    return Literal(
        name,
        f" {{{inner}}}" if ":" in inner and code[end - 1] == "}" else f" [{inner}]",
        width=width,
        entries=shape[0] * shape[1] if width and shape[0] and shape[1] else None,
        by_columns=by_columns ^ bool(ending["turned"]) ^ ("transpose" in functions),
        calls=tuple(x for x in functions if has_arguments or not _KEEPS_ENTRIES.fullmatch(x)),
        problem=problem,
        has_code_after=bool(re.search(r"\w", code[ending.end() : ending.end() + 10**5])),
    ), ending.end()


def _plain(entries: str) -> str:
    """Without continuation marks and suffixes of type, with square brackets, and 1 for true."""
    entries = re.sub(r"(?m)&|^ {5}[+$*]|(?<=[0-9])[uUlL]++\b", " ", entries.strip("/"))
    entries = re.sub(r"(?<![\w.\"'])([0-9]*+\.[0-9]*+|[0-9.]++e-[0-9]++)f\b", r"\1", entries)
    entries = re.sub(r"\b(?:np|numpy|math)\.(?=nan|inf)", "", entries)
    entries = re.sub(r"(?i)\.?\b(true|false)\b\.?", lambda x: str(int(x[1][0] in "tT")), entries)
    return entries.replace("{", "[").replace("}", "]")


def _closing(code: str, start: int) -> int:
    """The place after the bracket that closes the one at `start`, or the end of the text."""
    depth = 0
    for bracket in _BRACKET.finditer(code, start):
        if not (depth := depth + (1 if bracket[0] in "[{(" else -1)):
            return bracket.end()
    return len(code)


def _declared(code: str, name: str) -> str:
    """The sizes in Fortran's declaration of this array."""
    kinds = r"(?im)^[ \t]*+(?:integer|real|logical|dimension)"
    found = re.search(rf"{kinds}.{{0,300}}\b{name} *\(([\w, ]++)\)", code[:200_000]) or re.search(
        rf"{kinds}.{{0,99}}dimension *\(([\w, ]++)\).{{0,99}}\b{name}\b", code[:200_000]
    )
    return found[1] if found else ""


def _value(size: str, scalars: dict[str, int]) -> int | None:
    size = size.strip()
    return int(size) if re.fullmatch("[0-9]{1,9}", size) else scalars.get(size)


def _problem(code: str, name: str, inner: str, end: int) -> str:
    """Why the program's array may differ from the one that is written, if it may."""
    rest, variable = code[end : end + 10**6], re.escape(name)
    if end == len(code) and not re.search(r"[\]})/][\s;'T.]*+\Z", code[-99:]):
        return "has no closing bracket, so the file may be cut short"
    if word := _NOT_A_NUMBER.search(inner):
        return f"is computed from '{brief(word[0])}'"
    if operation := _OPERATION.match(rest):
        return f"is computed with '{brief(operation[0].strip())}'"
    if not (mention := re.search(rf"{variable}\b", rest)):  # far quicker than the search below
        return ""
    changing = re.compile(
        rf"(?m)(?:^|[;:)])[ \t]*+{variable}(?:(?:[(\[][^=\n]{{0,80}}[)\]])? *+[-+*/^|&]?=(?!=)(.*+)"
        r"|\.(?:append|extend|insert|pop|remove|reverse|sort)\()"
    )
    kept = rf" *+(?:(?:\w++\.)*+{_KEEPS_ENTRIES.pattern}\()?+(?:{variable}(?:, *+dtype=[\w.]++)?\)?"
    for change in changing.finditer(rest, rest.rfind("\n", 0, mention.start()) + 1):
        is_whole = re.match(rf"\W*+{variable} *+=", change[0]) and "transpose" not in change[0]
        is_new = (
            is_whole and _OPENING.match(change[1]) and not re.search(rf"\b{variable}\b", change[1])
        )
        if not (is_new or (is_whole and re.match(rf"{kept} *+(?:[;,]|$))", change[1]))):
            return f"is changed on line {code.count(chr(10), 0, end + change.end()) + 1}"
    return ""
