"""Count the paths of a trellis by weight, a section at a time, in exact limbs."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import prod
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from precise_bounds.codes.algebra.gf2 import Words, span_words, to_words, weights_of
from precise_bounds.codes.algebra.spans import Band
from precise_bounds.codes.counting.plans import Tally
from precise_bounds.errors import LimitError

LIMB_BITS = 40
MAX_DIMENSION = 23  # of a section: 2^23 limbs that have just been carried sum to less than 2^64
MAX_TABLE_BYTES = 2**30
LONG_ROW = 2**10  # limbs past which a state is worth a call of its own

_BLOCK_LIMBS = 2**14
_KEPT_BRANCHES = 2**20

_Section = TypeVar("_Section", bound="Section")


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


class SectionRows(NamedTuple):
    """What determines a section. In `rows`, bit `width` says that the row goes on."""

    width: int
    old: int  # how many of the rows started earlier
    rows: tuple[int, ...]
    offset: int
    inputs: int


class Section:
    """Entry [b, s] tells branch b into state s: where it comes from, and its two weights."""

    def __init__(self, window: SectionRows, top: int) -> None:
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
        self.inputs: NDArray[np.intp] | int = 0
        self.states = self.sources.shape[1]
        self.growth = self.merges  # the most bits that a limb can gain
        self.starts: tuple[object, NDArray[np.intp]] = None, self.sources  # for one table layout
        self.weight, self.input = int(self.weights.max()), 0
        self.take_messages((words[:-1] & inputs).reshape(limbs, *self.sources.shape), window)

    def take_messages(self, messages: Words, window: SectionRows) -> None:
        """Take in the limbs of each branch's message bits."""
        if window.inputs:
            self.inputs = weights_of(messages)
            self.input = int(self.inputs.max())

    def add_branches(self, windows: NDArray[np.uint64], rows: NDArray[np.uint64]) -> None:
        """Fill each state's row from the windows at which its branches start."""
        add_windows(windows, self.starts[1], rows)


def count_paths(coset: Coset) -> Tally:
    """The number of words of each input weight and weight."""
    table = PathTable(coset.top, [1])
    for section in sections_of(coset, Section):
        table.advance(section)
    return table.totals(0)


def sections_of(coset: Coset, make: Callable[[SectionRows, int], _Section]) -> Iterator[_Section]:
    """The sections in turn. Those that recur are made once, as far as memory allows."""
    sections: dict[tuple[int, int, tuple[int, ...], int, int], _Section] = {}
    kept = 0
    for window in _windows(coset):
        if (section := sections.get(window)) is None:
            section = make(SectionRows(*window), coset.top)
            if (kept := kept + section.sources.size) > _KEPT_BRANCHES:
                sections.clear()
                kept = section.sources.size
            sections[window] = section
        yield section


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


class PathTable:
    """For each state, zeros and then the counts [weight, input weight, limb] of the paths to it.

    Adding to a path's weights moves its count along the row, so a branch reads its source's row
    through a window that begins among the zeros. Limbs are carried only when they near 2^64.
    Two buffers take turns, and the first of each pair below holds the counts.
    """

    def __init__(self, top: int, counts: Sequence[int]) -> None:
        self.top = top
        self.states = self.capacity = len(counts)
        self.weight = self.input = 0  # no path has more
        self.bits = 1  # no limb has more
        self.margin = 0, 0  # the greatest weight and input weight that the zeros allow a branch
        self.shape = 1, 1, 1
        self.zeros, self.stride = 0, 1
        self.buffers = [np.array(counts, np.uint64), np.array(counts, np.uint64)]
        self.rows = [buffer[:, None] for buffer in self.buffers]
        self.windows = list(self.rows)
        self.layout = object()

    def counts(self) -> NDArray[np.uint64]:
        return self.rows[0][: self.states].reshape(self.states, *self.shape)

    def totals(self, state: int) -> dict[tuple[int, int], int]:
        """One state's nonzero counts, by input weight and weight."""
        counts = self.counts()[state]
        weights, inputs = np.nonzero(counts.any(axis=2))
        totals = 0
        for limb in counts[weights, inputs].T[::-1]:
            totals = (totals << LIMB_BITS) + limb.astype(object)
        keys = zip(inputs.tolist(), weights.tolist(), strict=True)
        return dict(zip(keys, np.asarray(totals).tolist(), strict=True))

    def advance(self, section: Section) -> None:
        if not self._fits(section):
            self._enlarge(section)
        if section.starts[0] is not self.layout:
            shifts = (section.weights * self.shape[1] + section.inputs) * self.shape[2]
            section.starts = self.layout, section.sources * self.stride + (self.zeros - shifts)
        section.add_branches(self.windows[0], self.rows[1][: section.states])
        for pair in (self.buffers, self.rows, self.windows):
            pair.reverse()
        self.states = section.states
        self.bits += section.growth
        self.weight += section.weight
        self.input += section.input

    def _fits(self, section: Section) -> bool:
        if self.bits + section.growth > 64:
            self.bits = int(self.rows[0][: self.states].max()).bit_length()
            if self.bits + max(section.growth, 6) > 64:
                return False
        if self.input + section.input >= self.shape[1] and self.weight >= self.top:
            self.input = int(np.nonzero(self.counts().max(axis=0))[1].max(initial=0))
        return (
            min(self.weight + section.weight, self.top) < self.shape[0]
            and self.input + section.input < self.shape[1]
            and section.states <= self.capacity
            and section.weight <= self.margin[0]
            and section.input <= self.margin[1]
        )

    def _enlarge(self, section: Section) -> None:
        """Move into a table that fits this section, and several more that are like it."""
        greatest = self.counts().max(axis=0)
        self.weight, self.input = (int(axis.max(initial=0)) for axis in np.nonzero(greatest)[:2])
        states = max(self.states, section.states)  # earlier needs may return, unless far greater
        self.capacity = max(states, min(self.capacity, 16 * states))
        weight = max(section.weight, min(self.margin[0], 2 * section.weight + 4))
        self.margin = weight, max(self.margin[1], section.input)
        last = int(greatest[..., -1].max()).bit_length()
        limbs = self.shape[2] + (last + max(section.growth, 7) > 63)
        self.bits = max(LIMB_BITS, last if limbs == self.shape[2] else 0) + 1
        steps = min(MAX_DIMENSION, 6 + self.input // 4) if section.input else MAX_DIMENSION
        ahead = max(steps // max(section.merges, 1), 1)
        weights = min(self.weight + ahead * section.weight, self.top) + 1
        inputs = self.input + (ahead if weights <= self.top else min(ahead, 6)) * section.input + 1
        self._move((weights, inputs, limbs))

    def _move(self, shape: tuple[int, int, int]) -> None:
        old = self.counts()[:, : self.weight + 1, : self.input + 1]
        self.shape, self.layout = shape, object()
        self.zeros = (self.margin[0] * shape[1] + self.margin[1]) * shape[2]
        self.stride = self.zeros + prod(shape)
        self.buffers.reverse()
        memory = self._claim(0)[: self.states * self.stride]
        memory.fill(0)
        self.counts()[:, : old.shape[1], : old.shape[2], : old.shape[3]] = old
        spare = self._claim(1)[: len(memory)]
        if shape[2] > 1:  # carry from each limb of a count but its last
            np.right_shift(memory, LIMB_BITS, out=spare)
            spare[shape[2] - 1 :: shape[2]] = 0
            memory[1:] += spare[:-1]  # may wrap round 2^64, which the next line undoes
            memory -= np.left_shift(spare, LIMB_BITS, out=spare)
        for buffer in self.buffers:
            buffer[: self.capacity * self.stride].reshape(-1, self.stride)[:, : self.zeros] = 0

    def _claim(self, which: int) -> NDArray[np.uint64]:
        """Lay one buffer out afresh. Memory is slow to touch first, so it is kept if it will do."""
        total, size = self.capacity * self.stride, self.stride - self.zeros
        if 8 * total > 2 * MAX_TABLE_BYTES:
            raise LimitError(
                "this count would take over 4 GB of memory: ask for fewer weights, with "
                "`max_weight=D`"
            )
        if len(self.buffers[which]) < total:
            self.buffers[which] = np.empty(total + min(16 * total, 2**23), np.uint64)
        buffer = self.buffers[which]
        self.rows[which] = buffer[:total].reshape(-1, self.stride)[:, self.zeros :]
        self.windows[which] = np.ndarray((total - size + 1, size), np.uint64, buffer, 0, (8, 8))
        return buffer


def add_windows(
    windows: NDArray[np.uint64], starts: NDArray[np.intp], sums: NDArray[np.uint64]
) -> None:
    """sums[s] = Σ_b windows[starts[b, s]]."""
    size = sums.shape[1]
    if starts.size * size <= _BLOCK_LIMBS:
        np.add.reduce(windows[starts], axis=0, out=sums)
    elif size > LONG_ROW:
        for total, (first, *others) in zip(sums, starts.T.tolist(), strict=True):
            np.add(windows[first], windows[others.pop()] if others else 0, out=total)
            for start in others:
                total += windows[start]
    else:
        for branches, states in blocks(starts.shape, size):
            total, block = sums[states], windows[starts[branches, states]]
            if branches.start:
                total += block.sum(axis=0)
            elif len(block) == 2:
                np.add(block[0], block[1], out=total)
            else:
                np.add.reduce(block, axis=0, out=total)


def blocks(shape: tuple[int, ...], size: int) -> Iterator[tuple[slice, slice]]:
    """Branches and states in blocks whose rows, each of that many limbs, stay in the cache."""
    branches = max(_BLOCK_LIMBS // size, 2)
    states = max(branches // shape[0], 1)
    for state in range(0, shape[1], states):
        for branch in range(0, shape[0], branches):
            yield slice(branch, branch + branches), slice(state, state + states)
