"""The value of a literal, with its conversions, transposes and changes of shape."""

import ast
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from precise_bounds.limits import MAX_POINTS
from precise_bounds.reading.programs.python import name_of

_CONTAINERS = {"array", "asarray", "matrix", "mat", "tensor", "constant", "vector", "list", "tuple"}
_CONTAINERS |= {"sparse", "full", "csr_matrix", "csc_matrix", "csr_array", "csc_array"}
_WIDE_TYPES = {"double", "single", "float", "float32", "float64", "object"}
_BIT_TYPES = {"logical", "bool", "bool_", "gf", "gf2"}
_WHOLE_TYPES = {f"{sign}int{bits}" for sign in ("", "u") for bits in ("", 8, 16, 32, 64)} | {"mpz"}
_TYPES = _WIDE_TYPES | _BIT_TYPES | _WHOLE_TYPES


class ComputedError(Exception):
    """The expression does more than write out an array."""


@dataclass(frozen=True)
class Values:
    """Reads the literals of one statement, as lists of entries or of rows. An entry is text.

    An entry that starts a line begins with a newline. `runs` are the entries that were folded
    into one name before parsing, and `scalars` are the variables that may give a size.
    """

    language: str
    source: Sequence[bytes]
    runs: Mapping[str, list[str]]
    scalars: Mapping[str, int]

    def of(self, node: ast.expr, declared: Sequence[str] = ()) -> list[Any]:
        match node:
            case ast.List(elts=items) | ast.Tuple(elts=items):
                return self._items(items)
            case ast.Dict(keys=keys, values=counts) if None not in keys:  # counts by weight
                pairs = [self._items([d, a]) for d, a in zip(keys, counts, strict=True) if d]
                if all(isinstance(d, str) and d.isdecimal() for d, *_ in pairs):
                    return pairs
            case ast.Attribute(value=inner, attr="T"):
                return self._turned(self.of(inner))
            case ast.Call(func=ast.Attribute(value=ast.Call() | ast.Attribute(attr="T") as inner)):
                return self._call(node, [inner, *node.args], declared)
            case ast.Call(args=arguments):
                return self._call(node, arguments, declared)
        raise ComputedError

    def _call(
        self, call: ast.Call, arguments: list[ast.expr], declared: Sequence[str]
    ) -> list[Any]:
        function = name_of(call.func).lower()
        options = {option.arg: ast.unparse(option.value) for option in call.keywords}
        if function in ("range", "arange") and 0 < len(arguments) < 4 and not options:
            numbers = [self._entry(each) for each in arguments]
            start, stop, step, *_ = ["0", *numbers, "1"] if len(numbers) == 1 else [*numbers, "1"]
            return [x for x in _range(start, step, stop) if Decimal(x) != Decimal(stop)]
        if arguments and ast.unparse(arguments[0]) == "GF(2)":  # Sage's and Magma's
            *sizes, last = arguments[1:] or arguments
            rows = _converted(self.of(last), "gf2")
            return self._reshaped(rows, list(map(ast.unparse, sizes)), False) if sizes else rows
        first, *rest = arguments or [call.func]
        value, texts = self.of(first, declared), [ast.unparse(each) for each in rest]
        if function == "reshape" and options.keys() <= {"order"}:
            # MATLAB's and Fortran's call may be valid Python, but has no module and no tuple.
            is_numpy = isinstance(call.func, ast.Attribute) or "(" in "".join(texts)[:1]
            by_columns = {None: not is_numpy, "'F'": True, "'C'": False}
            by_columns |= {"['2', '1']": False}  # Fortran's
            lengths = ",".join(texts).replace("[]", "-1").strip("[()]").split(",")
            if options.get("order") in by_columns:
                shape = declared if lengths[0].startswith("shape(") else lengths
                return self._reshaped(value, shape, by_columns[options.get("order")])
        elif function == "transpose" and not (texts or options):
            return self._turned(value)
        elif function in _CONTAINERS | _TYPES | {"astype"}:
            kinds = [function] if function in _TYPES else []
            kinds += [x.rpartition(".")[2].strip("'") for x in (*texts, *options.values())]
            if function == "gf" and options == {"order": "2"}:  # as galois prints it
                kinds.pop()
            for kind in kinds:
                value = _converted(value, kind)
            return value
        raise ComputedError

    def _items(self, items: Sequence[ast.expr]) -> list[Any]:
        found: list[Any] = []
        for before, item in zip([*items[:1], *items], items, strict=False):
            if isinstance(item, ast.List | ast.Tuple):
                found.append(self._items(item.elts))
                continue
            text = self._entry(item)
            first, *others = self.runs.get(text) or _range(*text.split(":")) or [""]
            found += ["\n" * (item.lineno > before.lineno) + first, *others]
        if len({isinstance(item, list) for item in found}) > 1:
            raise ComputedError
        return found

    def _entry(self, node: ast.expr) -> str:
        match node:
            case ast.Constant(value=bool(value)):
                return str(int(value))
            case ast.Constant(value=str(text)):
                return text
            case ast.Constant(value=int() | float()):
                text = self.source[node.lineno - 1][node.col_offset : node.end_col_offset].decode()
                return str(node.value) if text[:2].lower() == "0o" else text.replace("_", "")
            case ast.UnaryOp(op=ast.USub(), operand=ast.Constant() | ast.Attribute() as operand):
                return "-" + self._entry(operand)
            case ast.BinOp(
                op=ast.Div(), left=ast.Constant() as top, right=ast.Constant() as bottom
            ):
                return f"{self._entry(top)}/{self._entry(bottom)}"
            case ast.Call(func=function, args=[inner]) if name_of(function) in _TYPES:
                return str(_converted([self._entry(inner)], name_of(function))[0])
        if name_of(node).lower() in ("nan", "inf", *self.runs):
            return name_of(node)
        raise ComputedError

    def size(self, text: str) -> int | None:
        text = text.strip(" '")
        return int(text) if text.removeprefix("-").isdecimal() else self.scalars.get(text)

    def _reshaped(self, value: list[Any], sizes: Sequence[str], by_columns: bool) -> list[Any]:
        shape: Any = list(map(self.size, sizes))
        if len(shape) != 2 or None in shape:
            raise ComputedError
        return list(_array(value, shape, "F" if by_columns else "C").tolist())

    def _turned(self, value: list[Any]) -> list[Any]:
        array = _array(value)
        return list((array if self.language == "Python" else np.atleast_2d(array)).T.tolist())

    def declared(self, value: list[Any], sizes: Sequence[str]) -> list[Any]:
        """A list in the shape that its declaration gives. C fills what is left out with zeros."""
        is_flat = not isinstance(value[0], list)
        if self.language == "Fortran":
            return self._reshaped(value, sizes, True) if is_flat and len(sizes) == 2 else value
        *outer, width = map(self.size, sizes)
        if width is None and outer:  # the rows may be longer than they are written
            raise ComputedError
        if width is None or not 0 < width <= MAX_POINTS:
            return value
        rows = [value[i : i + width] for i in range(0, len(value), width)] if is_flat else value
        if outer not in ([None], [len(rows)]) and (outer or len(rows) > 1):
            raise ComputedError
        if max(map(len, rows)) > width or len(rows) * width > 2**24:
            raise ComputedError
        rows = [row + ["0"] * (width - len(row)) for row in rows]
        return rows if outer else rows[0]


def _array(value: list[Any], shape: Any = None, order: Any = "C") -> Any:
    try:
        array = np.char.strip(np.array(value, str))
        return array if shape is None else array.reshape(shape, order=order)
    except ValueError:  # its rows differ in length, or it has another number of entries
        raise ComputedError from None


def _converted(value: list[Any], kind: str) -> list[Any]:
    """The entries, if a conversion to this type leaves each as it is."""
    if kind in _WIDE_TYPES:
        return value
    if kind not in _TYPES:
        raise ComputedError
    limits = np.iinfo(kind) if kind[-1].isdigit() and kind in _WHOLE_TYPES else None
    least, most = (limits.min, limits.max) if limits else (-np.inf, np.inf)
    least, most = (0, 1) if kind in _BIT_TYPES else (0 if kind == "uint" else least, most)
    for entry in {x for row in value for x in (row if isinstance(row, list) else [row])}:
        try:
            number = int(entry, 0) if "x" in entry or "b" in entry else float(entry)
        except (ValueError, TypeError):
            raise ComputedError from None
        if not least <= number <= most or number % 1 > 0:
            raise ComputedError
    return value


def _range(*parts: str) -> list[str]:
    """The numbers of MATLAB's start:step:stop or start:stop. One part is an entry as it stands."""
    if len(parts) == 1:
        return list(parts)
    try:
        start, step, stop = map(Decimal, parts if len(parts) == 3 else (parts[0], "1", *parts[1:]))
        steps = (stop - start) / step
        if not 0 <= steps < MAX_POINTS:
            raise ComputedError
    except (ArithmeticError, ValueError):
        raise ComputedError from None
    return [str(start + i * step) for i in range(int(steps) + 1)]
