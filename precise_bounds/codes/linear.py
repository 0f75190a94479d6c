"""Specific codes: their matrices, and what a family can tell the counting methods."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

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
    OUT_OF_REACH,
    Construction,
    CountPlan,
    CountRequest,
    Inputs,
    check_result_size,
    enumerator,
    typical_bits,
)
from precise_bounds.errors import LimitError

_MAX_QUICK_ENTRIES = 2**21
_MOST_SPARSE_DEGREE = 8  # the ones in an average column
_WORKED_OUT = ("_prepared", "_rows")  # left out of pickles, and found again when needed


class SparseChecks(NamedTuple):
    """A sparse check matrix of so many `columns`, and those of them that are `sent`, in order."""

    rows: Sequence[int]
    columns: int
    sent: Sequence[int]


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

    def has_own_encoder(self) -> bool:
        """Whether the encoder may be another than the reduced echelon form."""
        return False

    def encoder(self) -> str:
        return "systematic on the first information set"

    def is_systematic(self) -> bool:
        try:
            return not self.has_own_encoder() or _by_own_position(self.generator_rows()) is not None
        except LimitError:  # the matrix is too large to look at
            return False

    def systematic_checks(self) -> list[int] | None:
        """Checks with an identity matrix outside the message's positions, if it has positions."""
        if not self.has_own_encoder():
            return list(reduced_echelon(self.dual_basis(), last_position).values())
        rows = _by_own_position(self.generator_rows())
        return None if rows is None else orthogonal_rows(rows, self.n)

    def sparse_checks(self) -> SparseChecks | None:
        """An LDPC code's matrix as it was designed, from before any puncturing."""
        return None

    def free_positions(self) -> Sequence[int]:
        """A polar code's unfrozen positions, where a systematic encoder puts the message."""
        return ()

    def shortcut(self, top: int, iowe: Inputs) -> CountPlan | None:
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
        """The encoder's rows as (start, bits), for bits << start; None if making them is slow.

        A long code with short rows gives them without making integers of its whole length.
        """
        is_small = self.n * self.k <= _MAX_QUICK_ENTRIES
        return ((0, row) for row in self.generator_rows()) if is_small else None

    def before_rate_matching(self) -> tuple[Sequence[int], Sequence[int]] | None:
        """An encoder of length 2^m, and how often each of its positions is sent, in any order."""
        return None

    def plan(self, top: int, iowe: Inputs) -> CountPlan:
        return self._plan(CountRequest(self, self._prepared, top, iowe))

    def is_affordable(self, top: int, iowe: Inputs, seconds: float) -> bool:
        request = CountRequest(self, self._prepared, top, iowe, seconds, is_hurried=True)
        return self._plan(request).seconds <= seconds

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in _WORKED_OUT}

    @cached_property
    def _prepared(self) -> dict[Any, Any]:
        return {}

    def _plan(self, request: CountRequest) -> CountPlan:
        top, iowe = request.top, request.iowe
        if iowe is True:
            entries = min(top * min(self.k, self.n - self.k + 1), 2 ** min(self.k, 40))
            check_result_size(entries, min(self.k, top * self.n.bit_length()))
        if top < self.n and top < self.distance_bound():
            return replace(known(enumerator({(0, 0): 1}, iowe)), method="known distance")
        plan = quickest(request, self._shortcut(request) or OUT_OF_REACH)
        if 2 * self.k <= self.n:
            return plan
        # At a rate above 1/2, not all weights are multiples of 4: about every other has words.
        return replace(plan, result_bits=top // 2 * typical_bits(self.n, self.k, top))

    def _plan_for(self, request: CountRequest) -> CountPlan:
        """The plan for a request that was made of a code derived from this one."""
        return self._plan(replace(request, code=self, prepared=self._prepared))

    def _shortcut(self, request: CountRequest) -> CountPlan | None:
        return self.shortcut(request.top, request.iowe)


def _by_own_position(rows: Sequence[int]) -> dict[int, int] | None:
    """Each row under the first position where it alone has a 1, or None if some row has none."""
    seen = repeated = 0
    for row in rows:
        repeated |= seen & row
        seen |= row
    if not all(row & ~repeated for row in rows):
        return None
    return {first_position(row & ~repeated): row for row in rows}


def known(counts: Mapping[Any, Any]) -> CountPlan:
    """The plan for counts that are at hand."""
    return CountPlan(0.0, lambda _: counts)


def from_dual(dual: Mapping[int, Count], n: int, top: int) -> CountPlan:
    """The plan for a code whose dual's spectrum is at hand."""
    seconds = transform_seconds(n, n.bit_length(), len(dual), top)
    return CountPlan(seconds, lambda _: dual_counts(dual, n, top))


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

    def has_own_encoder(self) -> bool:
        return True

    def encoder(self) -> str:
        return "the generator matrix as given"


@dataclass(frozen=True)
class SpannedCode(LinearCode):
    """The span of independent rows that are no encoder, such as some of a list of all its words."""

    n: int
    k: int
    rows: Sequence[int]

    def basis(self) -> Sequence[int]:
        return self.rows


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

    def sparse_checks(self) -> SparseChecks | None:
        rows = self.given or self.checks
        ones = sum(row.bit_count() for row in rows)
        is_sparse = 0 < ones <= self.n * min(_MOST_SPARSE_DEGREE, len(rows) / 3)
        return SparseChecks(rows, self.n, range(self.n)) if is_sparse else None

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

    def shortcut(self, top: int, iowe: Inputs) -> CountPlan | None:
        return self._shortcut(CountRequest(self, self._prepared, top, iowe))

    def _shortcut(self, request: CountRequest) -> CountPlan | None:
        def extend(counts: Mapping[int, Count]) -> Mapping[int, Count]:
            even = {d + d % 2 for d in counts}
            return {d: counts.get(d, 0) + counts.get(d - 1, 0) for d in even}

        if request.iowe:
            return None
        top = min(request.top - request.top % 2, self.inner.n)
        return self.inner._plan_for(replace(request, top=top)).then(extend)


@dataclass(frozen=True)
class _QuasiCyclicCode(CheckedCode):
    """The code of a check matrix made of circulants of this size."""

    size: int

    def symmetries(self) -> Sequence[Sequence[int]]:
        return [[j - j % self.size + (j + 1) % self.size for j in range(self.n)]]


def checked_code(
    rows: Sequence[int], basis: Sequence[int], n: int, lifting: int | None = None
) -> CheckedCode:
    """The code of these checks, of which `basis` are independent, in circulants of that size."""
    if lifting:
        return _QuasiCyclicCode(n, n - len(basis), basis, lifting, given=rows)
    return CheckedCode(n, n - len(basis), basis, given=rows)


def systematic_code(parity_rows: Sequence[int], checks: int) -> EncodedCode:
    """The code of G = [I P], for a block P with these rows of `checks` bits.

    >>> systematic_code([0b1, 0b1], 1).rows == (0b101, 0b110)
    True
    """
    k = len(parity_rows)
    return EncodedCode(k + checks, k, tuple(1 << i | row << k for i, row in enumerate(parity_rows)))
