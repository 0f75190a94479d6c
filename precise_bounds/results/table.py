"""Rows of one kind, shown and written together."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self, TypeVar, overload

from precise_bounds.errors import InputError
from precise_bounds.results.sheet import Column, Kind, Report, Sheet
from precise_bounds.results.wording import PLAIN, Wording


class Tabular(Report):
    """One row or many, which their class lays out."""

    @property
    @abstractmethod
    def _rows(self) -> Sequence["Row"]: ...

    def _floats(self) -> list[dict[str, float]]:
        return [row._safe_floats() for row in self._rows]

    def _sheet(self) -> Sheet:
        return self._sheet_in(PLAIN)

    def _sheet_in(self, words: Wording) -> Sheet:
        return self._rows[0]._sheet_of(self._rows, words)

    def _records(self) -> Sheet:
        return self._rows[0]._records_of(self._rows)

    def _document(self) -> dict[str, Any]:
        return self._rows[0]._document_of(self._rows)


class Row(Tabular):
    """A result that shows as a table of one row, and knows how to lay out many of its kind."""

    @classmethod
    @abstractmethod
    def _sheet_of(cls, rows: Sequence[Self], words: Wording) -> Sheet: ...

    @classmethod
    @abstractmethod
    def _records_of(cls, rows: Sequence[Self]) -> Sheet: ...

    @classmethod
    @abstractmethod
    def _document_of(cls, rows: Sequence[Self]) -> dict[str, Any]: ...

    @abstractmethod
    def _safe_floats(self) -> dict[str, float]:
        """The CSV's proven numbers as floats, each on its safe side."""

    def _bare(self) -> Self:
        """The row for `values_only`, without what explains its values."""
        return self

    @property
    def _rows(self) -> Sequence[Self]:
        return (self,)


R = TypeVar("R", bound=Row)


@dataclass(frozen=True, init=False, repr=False)
class Table(Tabular, Sequence[R]):
    """A sequence of results, brackets or thresholds.

    It prints as a table, and `render`, `save`, `plot` and `to_pandas` take it whole.

    Parameters:
        rows: Results of one kind. `Table([*first, *second])` joins two tables.

    Attributes:
        rows: The same, as a tuple.

    Examples:
        >>> import precise_bounds as pb
        >>> table = Table(pb.evaluate("spc:3", "union", db, digits=3) for db in (0, 10))
        >>> [row.text for row in table]
        ['1.54e-1', '3.63e-7']
    """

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

    def __repr__(self) -> str:
        return str(self)

    @property
    def _rows(self) -> Sequence[R]:
        return self.rows


def records(kinds: Mapping[str, Kind], rows: Sequence[Mapping[str, object]]) -> Sheet:
    """A sheet of those columns that some row fills."""
    used = [name for name in kinds if any(row.get(name) is not None for row in rows)]
    cells = [[_cell(row.get(name)) for name in used] for row in rows]
    return Sheet("", [Column(name, kinds[name]) for name in used], cells)


def _cell(value: object) -> str:
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
