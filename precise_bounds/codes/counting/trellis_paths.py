"""Count the paths of a trellis by weight, a section at a time, in exact limbs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from precise_bounds.codes.algebra.gf2 import span_words, to_words, weights_of
from precise_bounds.codes.algebra.spans import Band
from precise_bounds.codes.counting.plans import Tally
from precise_bounds.errors import LimitError

LIMB_BITS = 40
MAX_DIMENSION = 23  # of a section: 2^23 limbs that have just been carried sum to less than 2^64
MAX_TABLE_BYTES = 2**30
LONG_ROW = 2**10  # limbs past which a state is worth a call of its own

_BLOCK_LIMBS = 2**14
_KEPT_BRANCHES = 2**20


@dataclass(frozen=True)
class Coset:
    """The words offset + span(rows), for rows of minimal spans, up to weight `top`.

    The positions in the mask `inputs` hold the message, and are weighed apart.
    """

    rows: Sequence[Band]
    offset: int
    length: int
    inputs: int
    top: int
    rows_per_section: int


class _Window(NamedTuple):
    """What determines a section. In `rows`, bit `width` says that the row goes on."""

    width: int
    old: int  # how many of the rows started earlier
    rows: tuple[int, ...]
    offset: int
    inputs: int


class _Section:
    """Entry [b, s] tells branch b into state s: where it comes from, and its two weights."""

    def __init__(self, window: _Window, top: int) -> None:
        limbs, mask = -(-window.width // 64), (1 << window.width) - 1
        # A state is the coefficients of the rows under way. The last limb tells the old state.
        tagged = [
            row & mask | (j < window.old) << 64 * limbs + j for j, row in enumerate(window.rows)
        ]
        order = sorted(range(len(tagged)), key=lambda j: window.rows[j] <= mask)
        size = 64 * limbs + 64
        words = span_words(
            to_words([tagged[j] for j in order], size), to_words([window.offset], size)
        )
        self.merges = sum(row <= mask for row in window.rows)
        shape = 1 << self.merges, -1
        inputs = to_words([window.inputs], 64 * limbs)
        self.sources = words[-1].astype(np.intp).reshape(shape)
        self.weights = np.minimum(weights_of(words[:-1] & ~inputs), top + 1).reshape(shape)
        self.inputs = weights_of(words[:-1] & inputs).reshape(shape) if window.inputs else 0
        self.states = self.sources.shape[1]
        self.weight, self.input = int(self.weights.max()), int(np.max(self.inputs))


def count_paths(coset: Coset) -> Tally:
    """The number of words of each input weight and weight."""
    table = _Table(coset.top)
    sections: dict[tuple[int, int, tuple[int, ...], int, int], _Section] = {}
    kept = 0
    for window in _windows(coset):
        if (section := sections.get(window)) is None:
            section = _Section(_Window(*window), coset.top)
            if (kept := kept + section.sources.size) > _KEPT_BRANCHES:
                sections.clear()
                table.starts.clear()
                kept = section.sources.size
            sections[window] = section
        table.advance(section)
    counts = table.counts()[0]
    weights, inputs = np.nonzero(counts.any(axis=2))
    totals = 0
    for limb in counts[weights, inputs].T[::-1]:
        totals = (totals << LIMB_BITS) + limb.astype(object)
    keys = zip(inputs.tolist(), weights.tolist(), strict=True)
    return dict(zip(keys, np.asarray(totals).tolist(), strict=True))


def _windows(coset: Coset) -> Iterator[tuple[int, int, tuple[int, ...], int, int]]:
    rows, step, offset, inputs = coset.rows, coset.rows_per_section, coset.offset, coset.inputs
    active: list[int] = []
    start = 0
    for first in range(0, len(rows), step):
        stop = rows[first + step][0] if first + step < len(rows) else coset.length
        width, old = stop - start, len(active)
        mask = (1 << width) - 1
        active += [bits << place - start for place, bits in rows[first : first + step]]
        seen = tuple([row & mask | mask + 1 if row > mask else row for row in active])
        yield width, old, seen, offset & mask, inputs & mask
        active = [row >> width for row in active if row > mask]
        start, offset, inputs = stop, offset >> width, inputs >> width


class _Table:
    """For each state, zeros and then the counts [weight, input weight, limb] of the paths to it.

    Adding to a path's weights moves its count along the row, so a branch reads its source's row
    through a window that begins among the zeros. Limbs are carried only when they near 2^64.
    """

    def __init__(self, top: int) -> None:
        self.top = top
        self.states = self.capacity = 1
        self.bits = 1  # no limb has more
        self.margin = 0, 0  # the greatest weight and input weight that the zeros allow a branch
        self._lay_out(np.ones((1, 1, 1, 1), np.uint64), 0, 0)

    def counts(self) -> NDArray[np.uint64]:
        return self.rows[0][: self.states].reshape(self.states, *self.shape)

    def advance(self, section: _Section) -> None:
        if self.bits + section.merges > 64:
            self.bits = int(self.rows[0][: self.states].max()).bit_length()
            if self.bits + max(section.merges, 12) > 64:
                self._make_room(section)
        if (
            self.shape[0] <= min(self.weight + section.weight, self.top)
            or self.shape[1] <= self.input + section.input
            or (section not in self.starts and not self._holds(section))
        ):
            self._make_room(section)
        if (starts := self.starts.get(section)) is None:
            shifts = (section.weights * self.shape[1] + section.inputs) * self.shape[2]
            starts = self.starts[section] = section.sources * self.stride + (self.zeros - shifts)
        _add_windows(self.windows[0], starts, self.rows[1][: section.states])
        self.rows.reverse()
        self.windows.reverse()
        self.states = section.states
        self.bits += section.merges
        self.weight += section.weight
        self.input += section.input

    def _holds(self, section: _Section) -> bool:
        weight, inputs = self.margin
        return (
            section.states <= self.capacity and section.weight <= weight and section.input <= inputs
        )

    def _make_room(self, section: _Section) -> None:
        counts = self.counts()
        self.capacity = max(self.capacity, section.states)
        self.margin = max(self.margin[0], section.weight), max(self.margin[1], section.input)
        ahead = max(MAX_DIMENSION // max(section.merges, 1), 1) // (2 if section.input else 1) or 1
        self._lay_out(counts, ahead * section.weight, ahead * section.input)

    def _lay_out(self, counts: NDArray[np.uint64], more_weight: int, more_input: int) -> None:
        """Carry, and copy into a table with room for that much more."""
        self.rows: list[NDArray[np.uint64]] = []
        self.windows: list[NDArray[np.uint64]] = []
        self.starts: dict[_Section, NDArray[np.intp]] = {}
        greatest = counts.max(axis=0)
        reached = np.nonzero(greatest.any(axis=2))
        self.weight, self.input = (int(axis.max(initial=0)) for axis in reached)
        counts = counts[:, : self.weight + 1, : self.input + 1]
        old = counts.shape[3]
        limbs = old + (int(greatest[..., -1].max()) >> LIMB_BITS > 0)
        weights = min(self.weight + more_weight, self.top) + 1
        self.shape: tuple[int, int, int] = weights, self.input + more_input + 1, limbs
        size = self.shape[0] * self.shape[1] * limbs
        self.zeros = (self.margin[0] * self.shape[1] + self.margin[1]) * limbs
        self.stride = self.zeros + size
        if 8 * self.capacity * self.stride > 2 * MAX_TABLE_BYTES:
            raise LimitError(
                "this count would take over 4 GB of memory: ask for fewer weights, with "
                "--max-weight D (max_weight=D)"
            )
        for _ in range(2):
            memory = np.zeros((self.capacity, self.stride), np.uint64)
            self.rows.append(memory[:, self.zeros :])
            self.windows.append(
                np.ndarray((memory.size - size + 1, size), np.uint64, memory, 0, (8, 8))
            )
        target = self.counts()[:, : self.weight + 1, : self.input + 1]
        np.bitwise_and(counts, (1 << LIMB_BITS) - 1, out=target[..., :old])
        counts >>= LIMB_BITS
        target[..., 1:] += counts[..., : limbs - 1]
        self.bits = LIMB_BITS + 1


def _add_windows(
    windows: NDArray[np.uint64], starts: NDArray[np.intp], sums: NDArray[np.uint64]
) -> None:
    """sums[s] = Σ_b windows[starts[b, s]]."""
    size = sums.shape[1]
    if starts.size * size <= _BLOCK_LIMBS:
        np.add.reduce(windows[starts], axis=0, out=sums)
    elif size > LONG_ROW or len(starts) * size > 64 * _BLOCK_LIMBS:
        for total, (first, *others) in zip(sums, starts.T.tolist(), strict=True):
            np.add(windows[first], windows[others.pop()] if others else 0, out=total)
            for start in others:
                total += windows[start]
    else:
        step = max(_BLOCK_LIMBS // size // len(starts), 1)
        for state in range(0, len(sums), step):
            block, total = windows[starts[:, state : state + step]], sums[state : state + step]
            if len(block) == 2:
                np.add(block[0], block[1], out=total)
            else:
                np.add.reduce(block, axis=0, out=total)
