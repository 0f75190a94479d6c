"""Results sorted into curves, which are a table's columns and a figure's lines."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from precise_bounds.results.sheet import Column
from precise_bounds.results.statements import S
from precise_bounds.results.subject import CodeSummary

K = TypeVar("K", bound=Hashable)
T = TypeVar("T")
Filled = tuple[Column, Mapping[str, str]]
"""A column, and its cell for each key that it has one for."""
Layout = tuple[Sequence[Column], Sequence[Sequence[str]]]
"""A table's columns and its rows of cells."""


class CurveKey(NamedTuple):
    """`capped` is set only to tell a curve from the same one without caps.

    `repeat` is as `separated` gives it.
    """

    code: CodeSummary
    bound: str
    error: str
    capped: bool = False
    repeat: str = ""

    @property
    def suffix(self) -> str:
        """What a title needs beyond the code, the bound and the kind of error."""
        return (", capped" if self.capped else "") + self.repeat


def separated(entries: Iterable[tuple[K, object, T]]) -> dict[tuple[K, str], list[T]]:
    """Rows by key, from triples (key, argument, row), so that none hides another.

    Two codes may have one name. Rows that give other values for the same key and arguments make
    a further group, and get a mark such as " (2)".
    """
    seen: Counter[tuple[K, object]] = Counter()
    first: dict[tuple[K, object], T] = {}
    numbered, differing = [], set()
    for key, argument, row in entries:
        seen[key, argument] += 1
        numbered.append((key, number := seen[key, argument], row))
        if number > 1 and first[key, argument] != row:
            differing.add((key, number))
        first.setdefault((key, argument), row)
    groups: dict[tuple[K, str], list[T]] = {}
    for key, number, row in numbered:
        mark = f" ({number})" if (key, number) in differing else ""
        groups.setdefault((key, mark), []).append(row)
    return groups


def curves_of(rows: Sequence[S]) -> dict[CurveKey, list[S]]:
    """The rows of each code, bound and kind of error."""
    keys = [CurveKey(row.code, row.bound, row.error) for row in rows]
    pairs = list(zip(keys, rows, strict=True))
    plain = {(key, row._argument) for key, row in pairs if not row.capped}
    twofold = {key for key, row in pairs if row.capped and (key, row._argument) in plain}
    groups = separated(
        (key._replace(capped=row.capped and key in twofold), row._argument, row)
        for key, row in pairs
    )
    return {key._replace(repeat=repeat): curve for (key, repeat), curve in groups.items()}


def side_by_side(key_column: Column, keys: Iterable[str], filled: Sequence[Filled]) -> Layout:
    """The columns, with those of one group together, and a row for each key."""
    places = {group: i for i, group in enumerate(dict.fromkeys(c.group for c, _ in filled))}
    filled = sorted(filled, key=lambda each: places[each[0].group])
    rows = [[key, *(cells.get(key, "") for _, cells in filled)] for key in dict.fromkeys(keys)]
    return [key_column, *(column for column, _ in filled)], rows
