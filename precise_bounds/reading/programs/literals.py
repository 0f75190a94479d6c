"""The arrays of a program or a transcript, each with any doubt that it is the one written out.

Only a plain assignment of a literal is fully understood, and only if its name is otherwise used
just to print, plot or measure it.
"""

import ast
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from precise_bounds.display import brief
from precise_bounds.doubts import doubt
from precise_bounds.errors import InputError, LimitError
from precise_bounds.reading.matrices.printed import row_texts
from precise_bounds.reading.names import leaf
from precise_bounds.reading.packed.guards import MAX_VARIABLES
from precise_bounds.reading.programs.python import (
    HARMLESS,
    Assignment,
    Program,
    name_of,
    python_program,
)
from precise_bounds.reading.programs.values import ComputedError, Values

_OCTAVE = re.compile(r"(?m)^# name: (\w++)\n# type: (.*+)")
_OCTAVE_SCALAR = re.compile(r"# name: (\w++)\n# type: scalar\n")
_PAIR_LIST = re.compile(r"\[ *+[<(\[] *+0 *+, *+1 *+[>)\]].*\]")
_ASSIGNS = re.compile(r"[\w)\]] *+:?=\s*+[^=\n]{0,200}?[\[{(]|(?im:^[ \t]*+data +\w++[\s&]*+/)")
_PRINTED = re.compile(  # as MATLAB and Sage print an array
    r"(?m)^([A-Za-z_][\w.]*+) *+=(?: *+\n(?=\s*+(?:[-0-9]|Column))|(?=\s*+\[[^\[\],\n]++\]\n *+\[))"
    r"(?:[^=\n]*+(?:\n|\Z))++"
)
_RUN = re.compile(  # many plain numbers, which are folded into one name so that parsing is quick
    r"(?<=[\[{, ])(?:-?(?:0|[1-9][0-9]*+)(?:\.[0-9]++)?(?:, *+| ++)(?=-?[0-9])){16,}+"
)
_SPELLINGS = {
    r"<\s*+([0-9]++),\s*+([0-9]++)\s*+>": r"[\1, \2]",
    r"0\*Z\(2\)": "0",
    r"Z\(2\)\^0": "1",
}
_ROW = re.compile(r"[ \t|]*+-?[0-9][0-9.]*+(?:[\s,;|]++-?\.?[0-9]|\s*+$)")
_NUMBERS = re.compile(r"[0-9]\D{1,40}?[0-9]|[01]{4}")
_SCALAR = re.compile(
    r"(?m)(?<![\w.])(?:#define +(\w++) |(\w++) *+[-+*/:]*+=(?!=))"
    r"(?:(?<![-+*/]=) *+\(?([0-9]{1,9})(?= *+(?:$|[;,)]|[#!]|(?:%|//)(?! *+[0-9]))))?"
)
_NO_MATRICES = (HARMLESS - {"min", "max"}) | {
    *("sqrt", "log", "log2", "log10", "exp", "floor", "ceil", "round", "abs", "int", "float"),
    *("figure", "subplot", "subplots", "gca", "legend", "open", "fopen", "Path", "time"),
}
"""The functions whose result is no new matrix."""
_RUNS_TEXT = {"eval", "evalc", "evalin", "assignin", "exec", "globals", "locals", "vars", "load"}
_MAX_LITERALS = 500
_MAX_PROGRAM = 2**20  # characters, once the runs of numbers are folded
SAVE_IT = "nothing in a file is evaluated, so let the program save the array, as .mat or CSV"


@dataclass(frozen=True)
class Literal:
    """An array's text, the lines that it spans, and the text between it and the one before.

    `change` says why the program's array may differ from it, and `other` names another matrix that
    the program computes. `columns` is its transpose, where lists of positions stand in columns.
    """

    name: str
    body: str
    line: int = 1
    last_line: int = 1
    before: str = ""
    change: str = ""
    other: str = ""
    columns: str = ""

    @property
    def is_one_list(self) -> bool:
        """Whether its lines only wrap one list, as those that end in a comma do."""
        lines = [line.rstrip() for line in self.body.strip(" []\n").split("\n")]
        return self.body.count("[") == 1 and all(x.endswith(",") for x in lines[:-1] if x)

    def rows(self) -> list[list[str]]:
        cells = (re.findall(r"[^\s,;\[\]{}()]++", row) for row in row_texts(self.body))
        return [row for row in cells if row]

    def text(self, as_lists: bool = False) -> str:
        """The array on its own line of the file, under what stands before it as comments."""
        comments = [line and f"# {line}" for line in self.before.split("\n")[:-1]]
        above = "\n" * (self.line - 1 - len(comments)) + "".join(f"{x}\n" for x in comments)
        body = self.columns if as_lists and self.columns else self.body
        return above + body if self.name.isdigit() else f"{above}{leaf(self.name)} ={body}"

    def raise_doubts(self, option: str | None) -> None:
        """`option` would choose this array, and is None if the user has done so."""
        if self.change:
            doubt(f"{self.name} was read as it is written, but {self.change}", SAVE_IT)
        if self.other and option:
            doubt(
                f"{self.name} was read, but the program also computes {self.other}",
                f"{SAVE_IT}; or if {self.name} is meant, choose it with `{option}=`",
            )


def literals_in(text: str) -> dict[str, Literal]:
    """The arrays by their names, or the lines that are each a spectrum by their numbers.

    >>> literals_in("int H[2][3] = {1, 1, 0, 0, 1};")["H"].rows()
    [['1', '1', '0'], ['0', '1', '0']]
    >>> literals_in("H = [1 1 0; 0 1 1];\\nH(1, 3) = 1;")["H"].change
    'line 2 does more with it than print, plot or measure it'
    """
    lines = enumerate(text.split("\n", MAX_VARIABLES)[:MAX_VARIABLES], 1)
    found = [Literal(str(i), line, i, i) for i, line in lines if _PAIR_LIST.search(line, 0, 10**6)]
    if len(found) < 2:
        is_octave = _OCTAVE.search(text, 0, 2000)
        found = list(islice(_saved(text) if is_octave else _written(text), _MAX_LITERALS))
    named: dict[str, Literal] = {}
    for index, literal in enumerate(found, 1):
        named[f"{literal.name}({index})" if literal.name in named else literal.name] = literal
    return named


def has_table_besides(text: str, literals: Mapping[str, Literal]) -> bool:
    """Whether rows of numbers stand outside the arrays, which are then only part of its titles."""
    inside = {line for x in literals.values() for line in range(x.line, x.last_line + 1)}
    lines = enumerate(text[:200_000].split("\n"), 1)
    has_rows = any(_ROW.match(line) for number, line in lines if number not in inside)
    return has_rows and not _OCTAVE.search(text, 0, 2000)


def scalars_in(text: str) -> dict[str, int]:
    """The variables and macros that are given one whole number, and no other value."""
    values: dict[str, set[str]] = {}
    code = _OCTAVE_SCALAR.sub(r"\1 = ", text[:200_000])
    code = re.sub(r"(?m)^[ \t]*+(?:[%!]|//|#(?!define)).*+", "", code)
    for macro, name, value in _SCALAR.findall(code):
        values.setdefault(macro or name, set()).add(value)
    return {name: int(min(x)) for name, x in values.items() if len(x) == 1 and "" not in x}


def _saved(text: str) -> Iterator[Literal]:
    """The variables in Octave's text format."""
    _, *parts = _OCTAVE.split(text, MAX_VARIABLES)
    for name, kind, body in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        if "sparse" in kind:
            raise InputError(f"{name} is a sparse matrix in Octave's text format: save it with -v7")
        if "matrix" in kind and _NUMBERS.search(numbers := re.sub(r"#.*+", "", body)):
            yield Literal(name, numbers)


def _written(text: str) -> Iterator[Literal]:
    """The arrays that are printed under their names, and those that statements assign."""
    found, line, position = [], 1, 0
    for match in islice(_PRINTED.finditer(text), _MAX_LITERALS) if "=" in text else ():
        line, position = line + text.count("\n", position, match.start()), match.start()
        body = re.sub(r"(?m)^>>.*+", "", match[0].partition("=")[2]).rstrip()
        if _NUMBERS.search(body, 0, 2000):
            found.append(Literal(match[1], body, line, line + body.count("\n")))
    code = _PRINTED.sub(lambda match: "\n" * match[0].count("\n"), text) if found else text
    if (found and "=" in code) or (("=" in code or "/" in code) and _ASSIGNS.search(code)):
        found = _assigned(re.sub(r"(?m)^>>>? ?", "", code), found)
    lines, end = text.split("\n", max((x.line for x in found), default=0)), 0
    for literal in sorted(found, key=lambda literal: literal.line):
        yield replace(literal, before="".join(f"{x}\n" for x in lines[end : literal.line - 1]))
        end = literal.last_line


def _assigned(text: str, printed: list[Literal]) -> list[Literal]:
    """The arrays that statements assign, and those that were `printed`, each with its doubts."""
    scalars, runs = scalars_in(text), dict[str, list[str]]()

    def folded(run: re.Match[str]) -> str:
        runs[name := f"_run{len(runs)}_"] = run[0].replace(",", " ").split()
        return f"{name}, " if "," in run[0] else f"{name} "

    for spelling, meaning in _SPELLINGS.items():
        text = re.sub(spelling, meaning, text)
    if len(text := _RUN.sub(folded, text)) > _MAX_PROGRAM:
        raise LimitError(f"this program is too long to read: {SAVE_IT}")
    if (program := python_program(text)) is None:
        from precise_bounds.reading.programs.tokens import tokenized_program  # slow to import

        program = tokenized_program(text)
    literals, others = [], []
    for assignment in program.assignments:
        values = Values(program.language, assignment.source, runs, scalars)
        if program.language == "Fortran":
            assignment = assignment._replace(sizes=_declared(text, assignment.name))
        if (literal := _literal(assignment, values)) is not None:
            literals.append(literal)
        else:
            others.append(assignment)
    arrays = {leaf(literal.name) for literal in (*printed, *literals)}
    with_arrays = {line for name, line in program.uses if name in arrays}
    computed = [x for x in others if x.line in with_arrays or _may_be_matrix(x.value)]
    if computed and not (literals or printed) and program.language in ("C", "Fortran"):
        raise InputError(f"line {computed[0].line} computes {brief(computed[0].name)}: {SAVE_IT}")
    # What made a printed array doesn't matter, and what stands above MATLAB's may be prose.
    starts = [(x, x.last_line + 1, x.last_line + 1) for x in printed]
    starts += [(x, x.line if program.language == "MATLAB" else 0, 0) for x in literals]
    return [
        _with_doubts(literal, program, start, others, [x for x in computed if x.line >= first])
        for literal, start, first in starts
    ]


def _literal(assignment: Assignment, values: Values) -> Literal | None:
    """What is assigned, if it is an array. For a computed one, that is the first list in it."""
    name, node, _, line, last_line, sizes = assignment
    if not re.fullmatch(r"[\w.]+", name):
        return None
    for part in ast.walk(node):
        with suppress(ComputedError):
            is_list = part is node or isinstance(part, ast.List | ast.Tuple)
            if not (is_list and isinstance(part, ast.expr) and (value := values.of(part, sizes))):
                continue
            change = "" if part is node else f"line {line} computes with it"
            try:
                value = values.declared(value, sizes) if sizes else value
            except ComputedError:
                change = f"its entries may not fill the size that is declared on line {line}"
            body, columns = _text(value), ""
            if values.language == "Fortran" and len(sizes) == 2 and re.search("[2-9]", body):
                columns = _text([list(column) for column in zip(*value, strict=False)])
            if _NUMBERS.search(body, 0, 2000) and not (
                change and re.fullmatch(r" \[\d+, \d+\]", body)
            ):
                return Literal(name, body, line, last_line, change=change, columns=columns)
    return None


def _text(value: list[Any]) -> str:
    """Rows, or one list. Strings of bits are rows, and a column of other numbers is one list."""
    if any(isinstance(x, list) for row in value if isinstance(row, list) for x in row):
        raise ComputedError
    rows = [[x.strip() for x in row] for row in value if isinstance(row, list)]
    flat = [row[0] for row in rows] if all(len(row) == 1 for row in rows) else []
    flat = flat if rows else value
    if len({len(x.strip()) for x in flat}) == 1 and not "".join(flat).strip("01\n"):
        rows = rows or [[x.strip()] for x in flat if len(x.strip()) > 2]
    elif flat:
        rows = []
    return " [" + (",\n".join(f"[{', '.join(row)}]" for row in rows) or ", ".join(flat)) + "]"


def _may_be_matrix(value: ast.expr) -> bool:
    """Whether the value is made by an unknown function, or is put together in brackets."""
    if isinstance(value, ast.Call) and name_of(value.func) in _NO_MATRICES:
        return False
    calls = {name_of(node.func) for node in ast.walk(value) if isinstance(node, ast.Call)}
    is_built = any(isinstance(node, ast.ListComp | ast.MatMult) for node in ast.walk(value))
    return is_built or not calls <= _NO_MATRICES


def _with_doubts(
    literal: Literal,
    program: Program,
    start: int,
    others: list[Assignment],
    computed: list[Assignment],
) -> Literal:
    """The literal, with the first line from `start` on that may change it."""
    key = str.lower if program.language == "Fortran" else str
    name = key(leaf(literal.name))
    lines = [line for used, line in program.uses if key(used) == name or used in _RUNS_TEXT]
    assigned = [
        x for x in others if key(leaf(x.name)) == name and (x.line > literal.line or x in computed)
    ]
    lines = [line for line in lines if line >= start] + [x.line for x in assigned]
    used = f"line {min(lines)} does more with it than print, plot or measure it" if lines else ""
    other = next((f"{brief(x.name)} on line {x.line}" for x in computed), "")
    return replace(literal, change=literal.change or used, other=other)


def _declared(code: str, name: str) -> tuple[str, ...]:
    """The sizes in Fortran's declaration of this array."""
    kinds, name = r"(?im)^[ \t]*+(?:integer|real|logical|dimension)", re.escape(name)
    found = re.search(rf"{kinds}.{{0,300}}\b{name} *\(([\w, ]++)\)", code) or re.search(
        rf"{kinds}.{{0,99}}dimension *\(([\w, ]++)\).{{0,99}}\b{name}\b", code
    )
    return tuple(found[1].split(",")) if found else ()
