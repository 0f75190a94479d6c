"""Specific codes: the choice among counting the code, its dual, or its light words only."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from precise_bounds.arithmetic.exact import Count
from precise_bounds.codes.algebra.gf2 import (
    first_position,
    last_position,
    orthogonal_rows,
    reduced_echelon,
)
from precise_bounds.codes.algebra.macwilliams import dual_counts, dual_iowe, transform_seconds
from precise_bounds.codes.counting.enumeration import count_input_output, enumeration_seconds
from precise_bounds.codes.counting.information_sets import (
    is_quick_to_plan,
    truncated_plan,
    typical_seconds,
)
from precise_bounds.codes.counting.plans import (
    HOPELESS,
    MINUTE,
    Construction,
    Plan,
    check_result_size,
)
from precise_bounds.codes.counting.symmetry import weight_plan

_MAX_DIMENSION = 64  # of a code whose every word is visited
_QUICK_SECONDS = 0.02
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
        """Codes with at least as many words of every weight, such as a CRC-aided code's mother."""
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
        if iowe:
            entries = min(top * min(self.k, self.n - self.k + 1), 2 ** min(self.k, 40))
            check_result_size(entries, min(self.k, top * self.n.bit_length()))
        if top < self.distance_bound():
            return known({(0, 0) if iowe else 0: 1})
        best = self.shortcut(top, iowe) or _OUT_OF_REACH
        if best.seconds > _QUICK_SECONDS:
            best = best.or_quicker(self._iowe_plan(top) if iowe else self._weight_plan(top))
        if best.seconds > _QUICK_SECONDS and top < self.n:
            best = best.or_quicker(self._truncated_plan(top, iowe, best.seconds))
        return best

    def reachable_weight(self) -> int | None:
        top = 0
        while top < min(self.n, 200) and typical_seconds(self.n, self.k, top + 1) < MINUTE:
            top += 1
        return max(top, self.distance_bound() - 1)

    def _truncated_plan(self, top: int, iowe: bool, rival_seconds: float) -> Plan:
        def choose_sets() -> Plan:
            return truncated_plan(self.generator_rows(), self.n, top, iowe)

        typical = typical_seconds(self.n, self.k, top)
        if is_quick_to_plan(self.n, self.k) and typical < 20 * min(rival_seconds, HOPELESS):
            return choose_sets()
        return Plan(typical, lambda workers: choose_sets().count(workers))

    def _weight_plan(self, top: int) -> Plan:
        redundancy = self.n - self.k
        if min(self.k, redundancy) > _MAX_DIMENSION + self.n.bit_length():
            return _OUT_OF_REACH
        if self.k <= redundancy:
            return weight_plan(self.basis(), self.n)
        weights = min(
            1 << redundancy, 4 * int(self.n**0.5)
        )  # about, if the dual is like a random code
        seconds = transform_seconds(self.n, redundancy, weights, top)
        dual = weight_plan(self.dual_basis(), self.n)
        return dual.then(partial(dual_counts, n=self.n, top=top), seconds)

    def _iowe_plan(self, top: int) -> Plan:
        n, k = self.n, self.k
        if n - k < min(k, _MAX_DIMENSION) and (checks := self.systematic_checks()) is not None:
            seconds = (n - k + 1) * transform_seconds(k, n - k, min(k, 1 << n - k), min(k, top))
            return _iowe_of(checks, n).then(partial(dual_iowe, n=n, k=k, top=top), seconds)
        return _iowe_of(self.generator_rows(), n) if k <= _MAX_DIMENSION else _OUT_OF_REACH


_OUT_OF_REACH = Plan(float("inf"), lambda _: {})


def _iowe_of(rows: Sequence[int], n: int) -> Plan:
    seconds = enumeration_seconds(1 << len(rows), n, iowe=True)
    return Plan(seconds, partial(count_input_output, rows, n))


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
    """The code of independent parity checks."""

    n: int
    k: int
    checks: Sequence[int]

    def basis(self) -> Sequence[int]:
        return self.generator_rows()

    def generator_rows(self) -> list[int]:
        return orthogonal_rows(reduced_echelon(self.checks, last_position), self.n)

    def dual_basis(self) -> Sequence[int]:
        return self.checks

    def rows_at_hand(self) -> Sequence[int]:
        return self.checks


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
        def extend(counts: Mapping[int, Count]) -> Mapping[int, Count]:
            even = {d + d % 2 for d in counts}
            return {d: counts.get(d, 0) + counts.get(d - 1, 0) for d in even}

        return (
            None if iowe else self.inner.plan(min(top - top % 2, self.inner.n), False).then(extend)
        )


def extended(inner: LinearCode) -> ExtendedCode:
    """`inner` with an overall parity bit."""
    return ExtendedCode(inner.n + 1, inner.k, inner)
