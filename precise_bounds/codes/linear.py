"""Specific codes: their matrices, and what a family can tell the counting methods."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from precise_bounds.arithmetic.exact import Count
from precise_bounds.codes.algebra.gf2 import (
    echelon,
    first_position,
    last_position,
    orthogonal_rows,
    reduced_echelon,
)
from precise_bounds.codes.algebra.macwilliams import dual_counts, transform_seconds
from precise_bounds.codes.algebra.sparse import distance_from_columns
from precise_bounds.codes.counting.methods import quickest
from precise_bounds.codes.counting.plans import (
    MINUTE,
    OUT_OF_REACH,
    Construction,
    Plan,
    Request,
    check_result_size,
)

_MAX_UNASKED_ENTRIES = 2**21


class LinearCode(Construction):
    """A specific code. Its encoder is its reduced echelon form unless a subclass says otherwise."""

    @abstractmethod
    def basis(self) -> Sequence[int]:
        """k rows that span the code."""

    def dual_basis(self) -> Sequence[int]:
        """n − k rows that span the dual."""
        return orthogonal_rows(reduced_echelon(self.basis(), first_position), self.n)

    def generator_rows(self) -> list[int]:
        if 2 * self.k > self.n:  # the first information set is what the last check set leaves
            return orthogonal_rows(reduced_echelon(self.dual_basis(), last_position), self.n)
        return list(reduced_echelon(self.basis(), first_position).values())

    def check_rows(self) -> list[int]:
        return list(self.dual_basis())

    def systematic_checks(self) -> list[int] | None:
        """Checks with an identity matrix outside the message's positions, if it has positions."""
        return list(reduced_echelon(self.dual_basis(), last_position).values())

    def shortcut(self, top: int, iowe: bool) -> Plan | None:
        """A closed form, a published table, or a method special to the family."""
        return None

    def distance_bound(self) -> int:
        """A weight below which theory says that there is no nonzero word."""
        return 1

    def supercodes(self) -> Sequence["LinearCode"]:
        """Codes with at least as many words of every weight, such as a CRC-aided code's mother.

        One of the same length must contain this code: puncturing and shortening rely on that.
        """
        return ()

    def symmetries(self) -> Sequence[Sequence[int]]:
        """Permutations that generate a group of automorphisms: position j goes to entry j."""
        return ()

    def rows_at_hand(self) -> Sequence[int]:
        """Rows that span the code or its dual, whichever takes less work."""
        return self.dual_basis() if 2 * self.k > self.n else self.basis()

    def bands(self) -> Iterable[tuple[int, int]] | None:
        """The encoder's rows as (start, bits), for bits << start; None if they are dear to make.

        A long code with short rows gives them without making integers of its whole length.
        """
        is_small = self.n * self.k <= _MAX_UNASKED_ENTRIES
        return ((0, row) for row in self.generator_rows()) if is_small else None

    def before_rate_matching(self) -> tuple[Sequence[int], Sequence[int]] | None:
        """An encoder of length 2^m, and how often each of its positions is sent, in any order."""
        return None

    def plan(self, top: int, iowe: bool) -> Plan:
        return self._plan(Request(self, self._prepared, top, iowe))

    def is_affordable(self, top: int, iowe: bool, seconds: float) -> bool:
        request = Request(self, self._prepared, top, iowe, seconds, is_hurried=True)
        return self._plan(request).seconds <= seconds

    def reachable_weight(self) -> int | None:
        return self.affordable_weight(MINUTE, False)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_prepared"}

    @cached_property
    def _prepared(self) -> dict[Any, Any]:
        return {}

    def _plan(self, request: Request) -> Plan:
        top, iowe = request.top, request.iowe
        if iowe:
            entries = min(top * min(self.k, self.n - self.k + 1), 2 ** min(self.k, 40))
            check_result_size(entries, min(self.k, top * self.n.bit_length()))
        if top < self.n and top < self.distance_bound():
            return known({(0, 0) if iowe else 0: 1})
        return quickest(request, self._shortcut(request) or OUT_OF_REACH)

    def _shortcut(self, request: Request) -> Plan | None:
        return self.shortcut(request.top, request.iowe)


def known(counts: Mapping[Any, Count]) -> Plan:
    """The plan for counts that are at hand."""
    return Plan(0.0, lambda _: counts)


def from_dual(dual: Mapping[int, Count], n: int, top: int) -> Plan:
    """The plan for a code whose dual's spectrum is at hand."""
    seconds = transform_seconds(n, n.bit_length(), len(dual), top)
    return Plan(seconds, lambda _: dual_counts(dual, n, top))


@dataclass(frozen=True)
class EncodedCode(LinearCode):
    """The code of a generator matrix, which is its encoder as it stands."""

    n: int
    k: int
    rows: Sequence[int]

    def basis(self) -> Sequence[int]:
        return self.rows

    def generator_rows(self) -> list[int]:
        return list(self.rows)

    def rows_at_hand(self) -> Sequence[int]:
        return self.rows

    def bands(self) -> Iterable[tuple[int, int]] | None:
        return ((0, row) for row in self.rows)

    def systematic_checks(self) -> list[int] | None:
        seen = repeated = 0
        for row in self.rows:
            repeated |= seen & row
            seen |= row
        if not all(row & ~repeated for row in self.rows):
            return None
        return orthogonal_rows({first_position(row & ~repeated): row for row in self.rows}, self.n)


@dataclass(frozen=True)
class CheckedCode(LinearCode):
    """The code of independent parity checks. `given` may hold a user's, redundant ones too."""

    n: int
    k: int
    checks: Sequence[int]
    given: Sequence[int] = field(default=(), kw_only=True, repr=False, compare=False)

    def basis(self) -> Sequence[int]:
        return self.generator_rows()

    def generator_rows(self) -> list[int]:
        return orthogonal_rows(reduced_echelon(self.checks, last_position), self.n)

    def dual_basis(self) -> Sequence[int]:
        return self.checks

    def check_rows(self) -> list[int]:
        return list(echelon(self.checks).values() if self.given else self.checks)

    def rows_at_hand(self) -> Sequence[int]:
        return self.checks

    def distance_bound(self) -> int:
        return self._distance_bound

    @cached_property
    def _distance_bound(self) -> int:
        return distance_from_columns(self.given or self.checks, self.n)


@dataclass(frozen=True)
class ExtendedCode(LinearCode):
    """A code followed by an overall parity bit."""

    n: int
    k: int
    inner: LinearCode

    def basis(self) -> Sequence[int]:
        return [row | (row.bit_count() % 2) << self.inner.n for row in self.inner.basis()]

    def dual_basis(self) -> Sequence[int]:
        return [*self.inner.dual_basis(), (1 << self.n) - 1]

    def distance_bound(self) -> int:
        return (self.inner.distance_bound() + 1) // 2 * 2

    def shortcut(self, top: int, iowe: bool) -> Plan | None:
        return self._shortcut(Request(self, self._prepared, top, iowe))

    def _shortcut(self, request: Request) -> Plan | None:
        def extend(counts: Mapping[int, Count]) -> Mapping[int, Count]:
            even = {d + d % 2 for d in counts}
            return {d: counts.get(d, 0) + counts.get(d - 1, 0) for d in even}

        if request.iowe:
            return None
        inner, top = self.inner, min(request.top - request.top % 2, self.inner.n)
        return inner._plan(replace(request, code=inner, prepared=inner._prepared, top=top)).then(
            extend
        )


def extended(inner: LinearCode) -> ExtendedCode:
    """`inner` with an overall parity bit."""
    return ExtendedCode(inner.n + 1, inner.k, inner)
