"""Columns as a pandas DataFrame. pandas is an extra, and is imported only here."""

from collections.abc import Mapping, Sequence
from typing import Any

from precise_bounds.errors import InputError


def data_frame(columns: Mapping[str, Sequence[object]]) -> Any:
    """A DataFrame in which no whole number loses a digit. None is a missing value.

    Python's integers become a column of type Int64 if they fit, and otherwise stay as they are.
    """
    try:
        import pandas
    except ImportError:
        raise InputError("to_pandas needs pandas: pip install pandas") from None

    def column(cells: Sequence[Any]) -> Any:
        present = [cell for cell in cells if cell is not None]
        if not present or any(type(cell) is not int for cell in present):
            return list(cells)
        fits = all(abs(cell) < 2**63 for cell in present)
        return pandas.Series(list(cells), dtype="Int64" if fits else object)

    return pandas.DataFrame({name: column(cells) for name, cells in columns.items()})
