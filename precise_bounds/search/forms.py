"""A code in the form that the compiled search takes, and the search's working memory."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from precise_bounds import costs
from precise_bounds.codes.algebra.gf2 import (
    Bits,
    first_position,
    last_position,
    limbs,
    packed,
    reduced_echelon,
    to_bits,
    unpacked,
)
from precise_bounds.codes.linear import LinearCode
from precise_bounds.compiling import kernel
from precise_bounds.search.kernels import COST_STEPS, OPERATIONS, Form, Integers, Lists


@dataclass(frozen=True, eq=False)
class SystematicForm:
    """The k rows of a systematic generator matrix on its `parity` positions, in 64-bit limbs."""

    rows: Integers
    information: Integers
    parity: Integers

    @classmethod
    def of(cls, code: LinearCode) -> "SystematicForm":
        """From the generator or the check matrix, whichever is smaller."""
        n, by_checks = code.n, 2 * code.k > code.n
        rows = code.dual_basis() if by_checks else code.basis()
        reduced = reduced_echelon(rows, last_position if by_checks else first_position)
        pivots = np.array(list(reduced), np.int64)
        others = np.delete(np.arange(n, dtype=np.int64), pivots)
        block = to_bits(list(reduced.values()), n)[:, others]
        if by_checks:
            return cls(packed(block.T), others, pivots)
        return cls(packed(block), pivots, others)

    @property
    def k(self) -> int:
        return len(self.information)

    @property
    def n(self) -> int:
        return self.k + len(self.parity)

    def contains(self, words: Bits) -> NDArray[np.bool_]:
        """Whether each word meets every parity check. This shares nothing with the decoders."""
        sums = packed(words.take(self.parity, axis=1))
        _add_rows(sums, words.take(self.information, axis=1), self.rows)
        return np.asarray(~sums.any(axis=1))

    def random_word(self, random: np.random.Generator) -> Bits:
        word, message = np.zeros(self.n, np.uint8), random.integers(2, size=self.k, dtype=np.uint8)
        parities = np.bitwise_xor.reduce(self.rows[message == 1], axis=0, keepdims=True)
        word[self.information], word[self.parity] = message, unpacked(parities, len(self.parity))
        return word

    def form(self, spare: int = 0) -> Form:
        """A copy for the search to change, with space for `spare` more columns."""
        checks = len(self.parity)
        rows = np.zeros((limbs(checks + spare), self.k), np.int64)
        rows[: self.rows.shape[1]] = self.rows.T
        place = np.zeros(self.n + 1, np.int64)
        place[self.information], place[self.parity] = np.arange(self.k), ~np.arange(checks)
        return Form(rows, self.information.copy(), np.pad(self.parity, (0, spare)), place)


def lists_for(form: Form, positions: int, patterns: int, table_bits: int) -> Lists:
    """Memory for so many positions in both halves, and so many patterns in each."""
    half, k = positions // 2 + 1, len(form.information)
    return Lists(
        positions=np.empty((2, half), np.int64),
        vectors=np.empty((2, half, len(form.rows)), np.int64),
        heads=np.empty((2, patterns), np.int64),
        costs=np.empty((2, patterns)),
        odds=np.empty((2, patterns)),
        parents=np.empty((2, patterns), np.int32),
        lasts=np.empty((2, patterns), np.int32),
        first=np.empty(1 << table_bits, np.int32),
        following=np.empty(patterns, np.int32),
        marks=np.empty((2, k + 2), np.int64),
        scratch=np.empty((2, half + COST_STEPS)),
    )


def no_work() -> Integers:
    """The counters to which the search adds its operations."""
    return np.zeros(len(OPERATIONS), np.int64)


def seconds_of(work: Integers) -> float:
    """The estimated time of the operations counted."""
    return costs.seconds(**dict(zip(OPERATIONS, work.tolist(), strict=True)))


@kernel
def _add_rows(sums: Integers, messages: Bits, rows: Integers) -> None:
    for frame in range(len(sums)):
        for limb in range(rows.shape[1]):
            total = 0
            for i in range(len(rows)):
                total ^= rows[i, limb] * messages[frame, i]
            sums[frame, limb] ^= total
