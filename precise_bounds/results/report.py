"""How a result lists its fields once, and how JSON, CSV, pandas and text follow from them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from fractions import Fraction
from functools import partial
from operator import attrgetter
from typing import Any, ClassVar, Literal, NamedTuple, Self, TypeVar, overload

from gmpy2 import mpz

from precise_bounds.arithmetic.exact import exact
from precise_bounds.doubts import ACCEPTED
from precise_bounds.errors import InputError
from precise_bounds.facts import Risk, for_console, sentences
from precise_bounds.frames import data_frame
from precise_bounds.results.curves import Layout
from precise_bounds.results.sheet import Column, Kind, Sheet
from precise_bounds.results.subject import distinct_codes, shown
from precise_bounds.results.wording import PLAIN, Line, Wording


class Field(NamedTuple):
    """One thing that a result gives for each of its rows. Every format follows from these.

    Attributes:
        name: Its key in JSON, and its column in CSV and pandas. CSV leaves out a column that is
            None throughout, unless it `is_kept`.
        get: Its value in a row, as JSON holds it. By default that is the attribute of that name.
        title: Its heading in a table for people, which has only the fields with a title.
        only: The one kind of output that has it, if not all do.
        safe: For a proven number, its float on the safe side.
        attached: Whether it means nothing without the column before it.
    """

    name: str
    kind: Kind = "text"
    get: Callable[[Any], Any] | None = None
    title: str = ""
    only: Literal["json", "csv", "people", None] = None
    safe: Callable[[Any], float] | None = None
    attached: bool = False
    is_kept: bool = False

    def value(self, row: Any) -> Any:
        return getattr(row, self.name) if self.get is None else self.get(row)

    def cell(self, row: Any) -> str | None:
        value = self.value(row)
        if isinstance(value, list | tuple):
            return " ".join(value) or None
        if isinstance(value, bool):
            return str(value).lower()
        return None if value is None else str(value)


def interval_fields(
    name: str, kind: Kind, get: Callable[[Any], Any], column: str, titles: Sequence[str] = ("", "")
) -> list[Field]:
    """A list of two ends in JSON, and two columns elsewhere. `column` has {} for the side."""

    def end(side: int, row: Any) -> str | None:
        return (get(row) or (None, None))[side]

    ends = (
        Field(column.format(side), kind, partial(end, i), titles[i], "csv", attached=True)
        for i, side in enumerate(("lower", "upper"))
    )
    return [Field(name, kind, get, only="json"), *ends]


class Report(ABC):
    """A result that prints, renders in a notebook, and can be written in every format."""

    _schema: ClassVar[str]

    @property
    @abstractmethod
    def _entries(self) -> Sequence[Any]:
        """What each line of its table is made from."""

    @abstractmethod
    def _fields(self) -> list[Field]: ...

    @abstractmethod
    def _head(self) -> dict[str, Any]:
        """What its JSON document has beside the schema and the rows."""

    @abstractmethod
    def _sheet(self, words: Wording = PLAIN) -> Sheet:
        """The table for people: text, Markdown, LaTeX and HTML."""

    def _layout(self, words: Wording) -> Layout:
        fields = [field for field in self._fields() if field.title]
        columns = [words.column(Column(x.title, x.kind, attached=x.attached)) for x in fields]
        return columns, [[field.cell(row) or "" for field in fields] for row in self._entries]

    def _columns(self) -> Iterator[tuple[Field, list[str]]]:
        for field in self._fields():
            cells = [field.cell(row) for row in self._entries if field.only in (None, "csv")]
            if field.is_kept or any(cell is not None for cell in cells):
                yield field, [cell or "" for cell in cells]

    def _records(self) -> Sheet:
        """The table for programs (CSV)."""
        fields, cells = zip(*self._columns(), strict=True)
        return Sheet("", [Column(x.name, x.kind) for x in fields], list(zip(*cells, strict=True)))

    def _document(self) -> dict[str, Any]:
        """The JSON document, with a versioned schema, and reals and counts as strings."""
        fields = [field for field in self._fields() if field.only in (None, "json")]
        rows = [{field.name: field.value(row) for field in fields} for row in self._entries]
        return {"schema": f"precise-bounds/{self._schema}/1", **self._head(), "rows": rows}

    def to_pandas(self) -> Any:
        """The table as a pandas DataFrame, with the CSV's columns. It needs pandas.

        Returns:
            A DataFrame in which a proven number, such as `value`, is a float on its safe side, and
            `value_text` has all its digits. Any other number that may lie beyond the range of
            floats has its text beside it too. `log10_value` stays usable at any size.

        Examples:
            >>> import precise_bounds as pb
            >>> frame = pb.table("hamming:7,4", "union", [0, 30], digits=3).to_pandas()
            >>> list(frame.value_text)
            ['3.41e-1', '1.50e-746']
        """
        data: dict[str, Sequence[object]] = {}
        for (name, kind, *_, safe, _, _), cells in self._columns():
            data[name] = list(map(safe, self._entries)) if safe else _values(name, kind, cells)
            if (safe or kind == "scientific") and not name.startswith("log10_"):
                data[f"{name}_text"] = [(cell if safe else shown(cell)) or None for cell in cells]
        return data_frame(data)

    def __str__(self) -> str:
        return for_console(str(self._sheet()))

    def _repr_html_(self) -> str:
        return self._sheet()._repr_html_()


def _values(name: str, kind: Kind, cells: Sequence[str]) -> list[object]:
    """A CSV's column as texts, truth values, whole numbers or the nearest floats."""
    if kind == "text":
        return [cell == "true" if name == "capped" else cell or None for cell in cells]
    is_count = kind == "number" and not name.endswith("_db")
    if is_count and all(cell.isdecimal() for cell in cells if cell):
        return [int(mpz(cell)) if cell else None for cell in cells]
    return [float(Fraction(cell) if "/" in cell else cell) if cell else math.nan for cell in cells]


class Row(Report):
    """A result that shows as a table of one row, and lays out any number of its kind."""

    @classmethod
    @abstractmethod
    def _fields_of(cls, rows: Sequence[Self]) -> list[Field]: ...

    @classmethod
    @abstractmethod
    def _sheet_of(cls, rows: Sequence[Self], words: Wording) -> Sheet: ...

    @classmethod
    def _head_of(cls, rows: Sequence[Any]) -> dict[str, Any]:
        """With several codes, "code" is null."""
        codes = [asdict(code) for code in distinct_codes(row.code for row in rows)]
        return {"code": codes[0] if len(codes) == 1 else None, "codes": codes}

    @classmethod
    def _by_code(
        cls, rows: Sequence[Any], words: Wording, key: Column, cell: Callable[[Any], str]
    ) -> Layout:
        """The fields that have a title, for each code and each value of the `key` column."""
        fields = [field for field in cls._fields_of(rows) if field.title]
        is_mixed = len({row.error for row in rows}) > 1
        lines = [
            Line(
                row.code,
                cell(row),
                [field.cell(row) or "" for field in fields],
                f"{row.error} errors" if is_mixed else "",
            )
            for row in rows
        ]
        columns = [Column(field.title, field.kind, attached=field.attached) for field in fields]
        return words.by_code(key, columns, lines)

    def _bare(self) -> Self:
        """The row for `values_only`, without what explains its values."""
        return self

    @property
    def _entries(self) -> Sequence[Any]:
        return (self,)

    def _fields(self) -> list[Field]:
        return self._fields_of([self])

    def _head(self) -> dict[str, Any]:
        return self._head_of([self])

    def _sheet(self, words: Wording = PLAIN) -> Sheet:
        return self._sheet_of([self], words)


R = TypeVar("R", bound=Row)


@dataclass(frozen=True, init=False, repr=False)
class Table(Report, Sequence[R]):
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
    def _schema(self) -> str:  # type: ignore[override]
        return self.rows[0]._schema

    @property
    def _entries(self) -> Sequence[Any]:
        return [entry for row in self.rows for entry in row._entries]

    def _fields(self) -> list[Field]:
        return self.rows[0]._fields_of(self.rows)

    def _head(self) -> dict[str, Any]:
        return self.rows[0]._head_of(self.rows)

    def _sheet(self, words: Wording = PLAIN) -> Sheet:
        return self.rows[0]._sheet_of(self.rows, words)


def code_fields() -> list[Field]:
    """The code's name, and in CSV its reading, where the numbers mean nothing without that.

    It names the encoder of a bit error rate, an ensemble's rate, and any doubt that was accepted.
    """

    def reading(row: Any) -> str | None:
        is_needed = row.error == "bit" or row.code.ensemble or ACCEPTED in row.code.reading
        return ((is_needed or row.code._but_for) and row.code.reading) or None

    return [Field("code", get=attrgetter("code.name")), Field("reading", get=reading, only="csv")]


def basis_fields(rows: Sequence[Any]) -> list[Field]:
    """What proven values rest on. CSV has a column only where there is something to say."""
    only: Any = None if any(row.capped for row in rows) else "json"
    return [
        Field("capped", only=only),
        Field("known_up_to", "number", attrgetter("code.known_up_to"), only=only),
        *([Field("risk", "scientific", _risk)] if any(map(_risk, rows)) else []),
        Field("notes", get=lambda row: sentences(row._facts)),
        *code_fields(),
    ]


def snr_fields(rows: Sequence[Any]) -> list[Field]:
    def text(name: str, row: Any) -> str | None:
        return None if getattr(row, name) is None else str(exact(getattr(row, name)))

    has_esn0 = any(row.esn0_db is not None for row in rows)
    return [
        Field(name, "number", partial(text, name))
        for name in ("ebn0_db", "esn0_db")[: 1 + has_esn0]
    ]


def _risk(row: Any) -> str | None:
    return risk.chance if (risk := Risk.of(row.code.reading)) else None
