"""What the families with an encoder of their own share."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from precise_bounds.codes.linear import EncodedCode, LinearCode
from precise_bounds.codes.rows import check_rows_size


@dataclass(frozen=True)
class LazyRows(Sequence[int]):
    """A k × n matrix that is built when a row is first needed: some bounds need only n and k."""

    k: int
    n: int
    build: Callable[[], Sequence[int]]

    @cached_property
    def _rows(self) -> Sequence[int]:
        check_rows_size(self.k, self.n)
        return self.build()

    def __len__(self) -> int:
        return self.k

    def __getitem__(self, index: Any) -> Any:
        return self._rows[index]

    def __iter__(self) -> Iterator[int]:
        return iter(self._rows)


@dataclass(frozen=True)
class DesignedCode(EncodedCode):
    """An encoder, a weight below which it sends nothing, and the codes that hold all its words."""

    distance: int = 1
    mothers: Sequence[LinearCode] = ()

    def encoder(self) -> str:
        return "that of the code's definition"

    def distance_bound(self) -> int:
        return self.distance

    def supercodes(self) -> Sequence[LinearCode]:
        return self.mothers
