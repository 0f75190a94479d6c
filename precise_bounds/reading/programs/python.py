"""What a program assigns and how it uses its names, and how to find that in Python's syntax."""

import ast
import warnings
from collections.abc import Mapping
from typing import NamedTuple

MEASURES = {"len", "size", "sizeof", "shape", "ndim", "length", "numel", "nnz", "count_nonzero"}
MEASURES |= {"rank", "matrix_rank", "gfrank", "sum", "mean", "dtype"}
SAVING = {"save", "savez", "savetxt", "writematrix", "csvwrite", "dlmwrite"}
"""A part of an array that is saved may be the matrix that the program is about."""
HARMLESS = MEASURES | {
    *("print", "pprint", "printf", "fprintf", "sprintf", "disp", "display", "num2str", "mat2str"),
    *("format", "str", *SAVING),
    *("plot", "semilogy", "semilogx", "loglog", "errorbar", "scatter", "bar", "stem", "spy"),
    *("imshow", "imagesc", "matshow", "xticks", "set_xticks", "xlim", "ylim", "min", "max"),
}
"""The functions that only print, plot or measure their arguments."""


class Assignment(NamedTuple):
    """A name and its new value. `sizes` are those that are declared, where the language has any."""

    name: str
    value: ast.expr
    source: list[bytes]  # the lines that `value` was parsed from
    line: int
    last_line: int
    sizes: tuple[str, ...] = ()


class Program(NamedTuple):
    """`uses` has each name and line at which a variable does more than be shown or measured."""

    language: str
    assignments: list[Assignment]
    uses: list[tuple[str, int]]


def parsed(text: str) -> ast.Module | None:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None


def name_of(node: ast.AST) -> str:
    """The last part of a name such as np.array, and nothing for any other expression."""
    return str(getattr(node, "id", None) or getattr(node, "attr", ""))


def python_program(text: str) -> Program | None:
    """The program, if the text is valid Python."""
    if (tree := parsed(text)) is None:
        return None
    parents = {child: node for node in ast.walk(tree) for child in ast.iter_child_nodes(node)}
    source, assignments, targets = text.encode().split(b"\n"), [], set[ast.AST]()
    for node in parents:
        if not isinstance(node, ast.Assign | ast.AnnAssign | ast.Return) or node.value is None:
            continue
        if isinstance(node, ast.Return):
            name = "a value to return"
        else:
            first, *aliases = node.targets if isinstance(node, ast.Assign) else [node.target]
            name = ast.unparse(first)
            targets.update([] if aliases else [first])
        lines = node.lineno, node.end_lineno or node.lineno
        assignments.append(Assignment(name, node.value, source, *lines))
    names = [node for node in parents if isinstance(node, ast.Name | ast.Attribute)]
    uses = [(name_of(x), x.lineno) for x in names if x not in targets and _may_change(x, parents)]
    return Program("Python", sorted(assignments, key=lambda each: each.line), uses)


def _may_change(node: ast.AST, parents: Mapping[ast.AST, ast.AST]) -> bool:
    """Whether more is done than to print, plot or measure it, or to save or return all of it."""
    parent, is_whole = parents[node], name_of(node) not in ("", "T")
    match parent:
        case ast.Subscript(ctx=ast.Load()) | ast.Attribute(attr="T", ctx=ast.Load()):
            return _may_change(parent, parents)
        case ast.Attribute(attr=attribute):
            return attribute not in HARMLESS or not isinstance(parent.ctx, ast.Load)
        case ast.Call(func=ast.Name(id="zip" | "enumerate")):
            return _may_change(parent, parents)
        case ast.Call(func=function):
            allowed = HARMLESS if is_whole else HARMLESS - SAVING
            return function is node or name_of(function) not in allowed
        case ast.For(iter=source, target=row, body=body) if source is node:  # only to show rows
            calls = (getattr(getattr(each, "value", None), "func", each) for each in body)
            rows = {name_of(x) for x in ast.walk(row)} - {""}
            uses = (x for each in body for x in ast.walk(each) if name_of(x) in rows)
            is_shown = all(name_of(call) in HARMLESS for call in calls)
            return not is_shown or any(_may_change(x, parents) for x in uses)
        case ast.Return():
            return not is_whole
    return not isinstance(parent, ast.Expr | ast.FormattedValue)
