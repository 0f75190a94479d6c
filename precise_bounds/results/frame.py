"""A table as a pandas DataFrame."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from precise_bounds.arithmetic.exact import exact
from precise_bounds.arithmetic.printing import safe_float
from precise_bounds.errors import InputError
from precise_bounds.results.sheet import Sheet

_WHOLE = ("d_star", "curve", "pinned_digits", "known_up_to")


def frame(records: Sheet, floats: Sequence[Mapping[str, float]]) -> Any:
    """The CSV's columns. Those in `floats` hold them, and all but logarithms keep their text."""
    try:
        import pandas
    except ImportError:
        raise InputError("to_pandas needs pandas: pip install pandas") from None

    data: dict[str, Any] = {}
    for index, column in enumerate(records.columns):
        name, cells = column.title, [cell or None for cell in records.cells(index)]
        if name in floats[0]:
            data[name] = [row[name] for row in floats]
            if not name.startswith("log10_"):
                data[f"{name}_text"] = cells
        elif name in _WHOLE:
            data[name] = pandas.array([cell and int(cell) for cell in cells], dtype="Int64")
        elif name == "capped":
            data[name] = [cell == "true" for cell in cells]
        elif column.kind == "text":
            data[name] = cells
        else:
            data[name] = [float(Fraction(cell)) if cell else math.nan for cell in cells]
    return pandas.DataFrame(data)


def float_of(text: str, side: str) -> float:
    """A float on that side of a printed number; for any other `side`, the nearest."""
    if side not in ("upper", "lower"):
        return float(Fraction(text) if "/" in text else text)
    return safe_float(exact(text).interval(64), side == "upper")
