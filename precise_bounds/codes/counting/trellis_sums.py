"""The sum, the least and the greatest of the input weights at each weight, on a trellis.

Each state appears twice in the table of paths. Its first copy counts the paths to it, and its
second adds up their input weights, so a branch with a message ones takes (A, S) to (A, S + aA).
"""

import numpy as np
from numpy.typing import NDArray

from precise_bounds.codes.algebra.gf2 import Words, weights_of
from precise_bounds.codes.counting.input_weights import InputWeights
from precise_bounds.codes.counting.trellis_paths import (
    MAX_DIMENSION,
    Coset,
    PathTable,
    Section,
    SectionRows,
    add_windows,
    blocks,
    sections_of,
)

_KEPT_BYTES = 2**22


class _DoubledSection(Section):
    """A section followed by its copy, whose states add up the input weights.

    A message bit is linear in the branch. So it is the same on all the branches into a state, and
    then adds the state's new count to its sum if it is 1; or it is 1 on half of them, and those
    become further branches from the counts to the sum.
    """

    def take_messages(self, messages: Words, window: SectionRows) -> None:
        ones, shared = weights_of(messages), weights_of(np.bitwise_and.reduce(messages, axis=1))
        self.branches, states = ones.shape
        each = np.tile(np.arange(self.branches), states)
        further = np.repeat(each, (ones - shared).T.ravel()).reshape(states, -1).T
        chosen = np.vstack([np.indices(ones.shape)[0], further]), np.arange(states)
        self.sources, self.weights = (
            np.tile(part[chosen], 2) for part in (self.sources, self.weights)
        )
        self.sources[: self.branches, states:] += 1 << window.old
        self.states = 2 * states
        self.gains = np.hstack([ones, -ones])[..., None]
        self.first = int(np.argmax(shared > 0)) if shared.any() else states
        self.shared = shared[self.first :, None].astype(np.uint64)
        self.is_single = bool((self.shared == 1).all())
        self.growth += int(ones.max()).bit_length()
        assert self.growth <= MAX_DIMENSION, "a sum could overflow"

    def add_branches(self, windows: NDArray[np.uint64], rows: NDArray[np.uint64]) -> None:
        starts, half = self.starts[1], len(rows) // 2
        if len(starts) == self.branches:
            add_windows(windows, starts, rows)
        else:
            add_windows(windows, starts[: self.branches, :half], rows[:half])
            add_windows(windows, starts[:, half:], rows[half:])
        counts, sums = rows[self.first : half], rows[half + self.first :]
        if self.is_single:
            sums += counts
            return
        for _, states in blocks((1, len(sums)), rows.shape[1]):
            sums[states] += self.shared[states] * counts[states]


class _Extremes:
    """For each state and weight, the greatest input weight i of a path; for its copy, that of −i.

    Where there is no path, the entry stays below every other. Each row has a margin of such entries
    on both sides, so that a branch reads its source's row through a window.
    """

    def __init__(self, top: int, k: int) -> None:
        self.top, self.missing = top, -2 * k - 1
        self.table = np.zeros((2, 1), np.min_scalar_type(-3 * k - 2))
        self.margin, self.width = 0, 1
        self.key = b""  # the table's bytes, once it has reached its full width
        self.steps: dict[tuple[bytes, Section], tuple[bytes, NDArray[np.signedinteger]]] = {}

    def values(self) -> NDArray[np.signedinteger]:
        return self.table[:, self.margin : self.margin + self.width]

    def advance(self, section: _DoubledSection) -> None:
        """In a long code the tables soon recur, so the step from each is remembered."""
        if section.weight > self.margin:
            sides = (0, 0), (section.weight, section.weight)
            self.table = np.pad(self.values(), sides, constant_values=self.missing)
            self.margin, self.key, self.steps = section.weight, b"", {}
        if (known := self.steps.get(step := (self.key, section))) is not None:
            self.key, self.table = known
            return
        self._step(section)
        is_kept = self.width > self.top and self.table.nbytes <= _KEPT_BYTES // 16
        self.key = self.table.tobytes() if is_kept else b""
        if len(self.steps) * len(self.key) > _KEPT_BYTES:
            self.steps.clear()
        if step[0] and self.key:
            self.steps[step] = self.key, self.table

    def _step(self, section: _DoubledSection) -> None:
        old, margin, size = self.table, self.margin, self.table.itemsize
        self.width = width = min(self.width + section.weight, self.top + 1)
        windows = np.ndarray((old.size - width + 1, width), old.dtype, old, 0, (size, size))
        starts = (section.sources * old.shape[1] + (margin - section.weights))[: section.branches]
        self.table = np.empty((section.states, width + 2 * margin), old.dtype)
        self.table[:, :margin] = self.table[:, margin + width :] = self.missing
        new, gains = self.values(), section.gains.astype(old.dtype)
        for branches, states in blocks(starts.shape, width * size // 8 + 1):
            paths = windows[starts[branches, states]]
            paths += gains[branches, states]
            if branches.start:
                np.maximum(paths[0], new[states], out=paths[0])
            if len(paths) == 2:  # which is quicker than a reduction
                np.maximum(paths[0], paths[1], out=new[states])
            else:
                paths.max(axis=0, out=new[states])


def sum_inputs(coset: Coset) -> dict[int, InputWeights]:
    """The input weights of the words of each weight."""
    table, extremes = PathTable(coset.top, [1, 0]), _Extremes(coset.top, coset.inputs.bit_count())
    for section in sections_of(coset, _DoubledSection):
        table.advance(section)
        extremes.advance(section)
    totals, (greatest, negated) = table.totals(1), extremes.values().tolist()
    return {
        d: InputWeights(words, totals.get((0, d), 0), -negated[d], greatest[d])
        for (_, d), words in table.totals(0).items()
    }
