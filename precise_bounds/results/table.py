"""Rows of one kind, shown and written together."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self, TypeVar, overload

from precise_bounds.errors import InputError
from precise_bounds.results.frame import frame
from precise_bounds.results.sheet import Column, Kind, Report, Sheet


class Row(Report):
    """A result that shows as a table of one row, and knows how to lay out many of its kind."""

    @classmethod
    @abstractmethod
    def _sheet_of(cls, rows: Sequence[Self]) -> Sheet: ...

    @classmethod
    @abstractmethod
    def _records_of(cls, rows: Sequence[Self]) -> Sheet: ...

    @classmethod
    @abstractmethod
    def _document_of(cls, rows: Sequence[Self]) -> dict[str, Any]: ...

    @abstractmethod
    def _floats(self) -> dict[str, float]:
        """The CSV's proven numbers as floats, each on its safe side."""

    def _sheet(self) -> Sheet:
        return self._sheet_of([self])

    def _records(self) -> Sheet:
        return self._records_of([self])

    def _document(self) -> dict[str, Any]:
        return self._document_of([self])


R = TypeVar("R", bound=Row)


@dataclass(frozen=True, init=False, repr=False)
class Table(Report, Sequence[R]):
    """A sequence of results, brackets or thresholds. `Table([*first, *second])` joins two."""

    rows: tuple[R, ...]

    def __init__(self, rows: Iterable[R]) -> None:
        rows = tuple(rows)
        if len({type(row) for row in rows}) != 1 or not isinstance(rows[0], Row):
            raise InputError("a table needs rows of one kind: results, brackets or thresholds")
        object.__setattr__(self, "rows", rows)

    def __len__(self) -> int:
        return len(self.rows)

    @overload
    def __getitem__(self, index: int) -> R: ...

    @overload
    def __getitem__(self, index: slice) -> Sequence[R]: ...

    def __getitem__(self, index: int | slice) -> R | Sequence[R]:
        return self.rows[index]

    def to_pandas(self) -> Any:
        """A DataFrame with the CSV's columns, and names left whole. It needs pandas.

        A proven number is there as a float on its safe side, such as `value`, and with all its
        digits as `value_text`. `log10_value` stays usable where the float can't follow.
        """
        return frame(self._records(), [row._floats() for row in self.rows])

    def __repr__(self) -> str:
        return str(self)

    def _sheet(self) -> Sheet:
        return self.rows[0]._sheet_of(self.rows)

    def _records(self) -> Sheet:
        return self.rows[0]._records_of(self.rows)

    def _document(self) -> dict[str, Any]:
        return self.rows[0]._document_of(self.rows)


def records(kinds: Mapping[str, Kind], rows: Sequence[Mapping[str, object]]) -> Sheet:
    """A sheet of those columns that some row fills."""
    used = [name for name in kinds if any(row.get(name) is not None for row in rows)]
    cells = [[_cell(row.get(name)) for name in used] for row in rows]
    return Sheet("", [Column(name, kinds[name]) for name in used], cells)


def _cell(value: object) -> str:
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
