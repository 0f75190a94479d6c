"""Successive-cancellation list decoding with min-sum costs, for polar, PAC and 5G codes.

A CRC, a precoder and parity-check bits are all frozen bits that are sums of earlier ones. A
finished path costs exactly Σ |y_j| over the positions where it differs from the hard decision.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from precise_bounds import costs
from precise_bounds.codes.algebra.gf2 import (
    Bits,
    first_position,
    packed,
    polar_transform,
    reduced_echelon,
    to_bits,
)
from precise_bounds.codes.polar_structure import PolarPart
from precise_bounds.compiling import helper, kernel, ones
from precise_bounds.search.decoding import Decoded, Decoder, Integers, Reals

_CERTAIN = 1e6  # what is received at a shortened position
_MOST_ENTRIES = 2**22  # in all the paths' words


class Segment(NamedTuple):
    """`free[i]` counts the free bits of u before i.

    Row i of `later` has, in limbs, the frozen bits that a 1 at the free bit i turns over. It has no
    columns if all frozen bits are 0.
    """

    free: Integers
    later: Integers
    sent: Integers
    shortened: Integers

    @classmethod
    def of(cls, part: PolarPart) -> "Segment":
        rows = reduced_echelon(polar_transform(part.words, part.n), first_position)
        later = [rows[i] ^ 1 << i if i in rows else 0 for i in range(part.n)]
        return cls(
            np.cumsum([0, *(i in rows for i in range(part.n))], dtype=np.int64),
            packed(to_bits(later, part.n)) if any(later) else np.zeros((part.n, 0), np.int64),
            np.array(part.sent, np.int64),
            np.array(sorted(part.shortened), np.int64),
        )


class _Paths(NamedTuple):
    """The memory of each path.

    A node of 2^level bits has the entries from 2^level on. Paths share what they had before they
    split, so `owners[path, 0 or 1, level]` says whose beliefs or sums to read.
    """

    beliefs: Reals
    sums: Bits  # the word of the last finished left child
    owners: Integers
    frozen: Integers  # the values of the frozen bits, as far as the path has set them
    costs: Reals
    order: Integers  # the live paths, and then the others
    scratch: Reals


@dataclass(frozen=True, eq=False)
class ListDecoder(Decoder):
    """It keeps the best `paths`, and none that costs over `margin` more than the best."""

    segments: Sequence[Segment]
    paths: int
    margin: float = inf

    @property
    def name(self) -> str:  # type: ignore[override]
        return "successive-cancellation list decoding"

    @property
    def most_seconds(self) -> float:
        return costs.seconds(list_entry=25 * self.paths * sum(len(x.free) for x in self.segments))

    def decode(self, received: Reals, sigma: float, enough: Reals | None = None) -> Decoded:
        words, start, work = np.zeros(received.shape, np.uint8), 0, 0
        for free, later, sent, shortened in self.segments:
            n, places = len(later), slice(start, start := start + len(sent))
            most = max(min(self.paths, _MOST_ENTRIES // n), 1)
            paths = _Paths(
                np.empty((most, 2 * n)),
                np.empty((most, 2 * n), np.uint8),
                np.empty((most, 2, n.bit_length()), np.int64),
                np.empty((most, later.shape[1]), np.int64),
                np.empty(most),
                np.arange(most),
                np.empty((2, 2 * most)),
            )
            part, found = np.ascontiguousarray(received[:, places]), words[:, places].copy()
            work += _decode(free, later, sent, shortened, float(self.margin), paths, part, found)
            words[:, places] = found
        return Decoded(words, np.ones(len(words), bool), costs.seconds(list_entry=work))


@helper
def _descend(paths: _Paths, live: int, level: int, is_right: bool) -> None:
    """Each path's beliefs about the left or the right child, which is at this level."""
    size = 1 << level
    for path in paths.order[:live]:
        parent = paths.beliefs[paths.owners[path, 0, level + 1]]
        first, second, child = parent[2 * size :], parent[3 * size :], paths.beliefs[path, size:]
        if is_right:
            left = paths.sums[paths.owners[path, 1, level], size:]
            for j in range(size):
                child[j] = second[j] + (-first[j] if left[j] else first[j])
        else:
            for j in range(size):
                a, b = first[j], second[j]
                least = abs(a) if abs(a) < abs(b) else abs(b)
                child[j] = -least if a * b < 0 else least
        paths.owners[path, 0, level] = path


@helper
def _may_split(paths: _Paths, live: int, size: int, margin: float) -> bool:
    """Whether any path that leaves the hard decision in this node of free bits could be kept."""
    best, worst = inf, 0.0
    for path in paths.order[:live]:
        best, worst = min(best, paths.costs[path]), max(worst, paths.costs[path])
    limit = min(best + margin, worst if live == len(paths.order) else inf)
    for path in paths.order[:live]:
        room, beliefs, doubtful = limit - paths.costs[path], paths.beliefs[path, size:], 0
        for j in range(size):
            doubtful += abs(beliefs[j]) < room
        if doubtful:
            return True
    return False


@helper
def _ranked_value(values: Reals, count: int, rank: int) -> float:
    """The value that has `rank` others below it, by Hoare's selection."""
    low, high = 0, count - 1
    while low < high:
        pivot, i, j = values[rank], low, high
        while i <= j:
            while values[i] < pivot:
                i += 1
            while values[j] > pivot:
                j -= 1
            if i <= j:
                values[i], values[j], i, j = values[j], values[i], i + 1, j - 1
        low, high = i if j < rank else low, j if rank < i else high
    return float(values[rank])


@helper
def _split(paths: _Paths, live: int, margin: float) -> int:
    """At a free bit, keep the best of the paths and their opposites. Gives their number.

    An opposite is a copy whose belief about the bit is turned over.
    """
    order, values, best = paths.order, paths.scratch[0], inf
    for index in range(live):
        cost = values[2 * index] = paths.costs[order[index]]
        values[2 * index + 1], best = cost + abs(paths.beliefs[order[index], 1]), min(best, cost)
    limit = best + margin
    if 2 * live > len(order):
        limit = min(limit, _ranked_value(values, 2 * live, len(order) - 1))
    kept = 0
    for index in range(live):
        if paths.costs[order[index]] <= limit:
            order[kept], order[index], kept = order[index], order[kept], kept + 1
    live = kept
    for index in range(kept):
        path = order[index]
        belief = paths.beliefs[path, 1]
        if paths.costs[path] + abs(belief) <= limit and live < len(order):
            twin, live = order[live], live + 1
            paths.costs[twin] = paths.costs[path] + abs(belief)
            paths.beliefs[twin, 1] = 1.0 if belief < 0 else -1.0
            for level in range(paths.owners.shape[2]):
                paths.owners[twin, 0, level] = paths.owners[path, 0, level]
                paths.owners[twin, 1, level] = paths.owners[path, 1, level]
            for limb in range(paths.frozen.shape[1]):
                paths.frozen[twin, limb] = paths.frozen[path, limb]
    return live


@helper
def _transform(bits: Bits, size: int) -> None:
    """Multiply by F^⊗m, which is its own inverse."""
    step = 1
    while step < size:
        for j in range(size):
            if not j & step:
                bits[j] ^= bits[j + step]
        step *= 2


@helper
def _finish(
    paths: _Paths, path: int, later: Integers, start: int, level: int, is_free: bool, spare: Bits
) -> None:
    """Decide the node at `start`, and put together the words of the nodes that it finishes."""
    size, top = 1 << level, level + ones((~(start >> level) & (start >> level) + 1) - 1)
    beliefs, frozen = paths.beliefs[path, size:], paths.frozen[path]
    word = paths.sums[path, (2 << top) - size :]
    if is_free:
        for j in range(size):
            word[j] = spare[j] = beliefs[j] < 0
        if len(frozen):
            _transform(spare, size)
            for j in range(size):
                for limb in range(start >> 6, len(frozen) if spare[j] else 0):
                    frozen[limb] ^= later[start + j, limb]
    else:
        cost, has_ones = 0.0, 0
        for j in range(size):
            word[j] = frozen[start + j >> 6] >> (start + j & 63) & 1 if len(frozen) else 0
            has_ones |= word[j]
        if has_ones:
            _transform(word, size)
        for j in range(size):
            cost += max(beliefs[j] if word[j] else -beliefs[j], 0.0)
        paths.costs[path] += cost
    for below in range(level, top):
        size = 1 << below
        left = paths.sums[paths.owners[path, 1, below], size:]
        first, second = (
            paths.sums[path, (2 << top) - 2 * size :],
            paths.sums[path, (2 << top) - size :],
        )
        for j in range(size):
            first[j] = left[j] ^ second[j]
    paths.owners[path, 1, top] = path


@kernel
def _decode(
    free: Integers,
    later: Integers,
    sent: Integers,
    shortened: Integers,
    margin: float,
    paths: _Paths,
    received: Reals,
    words: Bits,
) -> int:
    """Gives the work, in entries of a belief, where a visit to a node counts as 24 more."""
    n, work = len(later), 0
    spare, root = np.empty(n, np.uint8), ones(n - 1)
    for frame in range(len(received)):
        first, live, start, level = paths.order[0], np.int64(1), np.int64(0), root
        channel = paths.beliefs[first, n:]
        channel[:], paths.frozen[first], paths.costs[first] = 0.0, 0, 0.0
        paths.owners[first, 0, root] = first
        for j in range(len(sent)):
            channel[sent[j]] += received[frame, j]
        for position in shortened:
            channel[position] = _CERTAIN
        while start < n:
            if start:
                level = ones((start & -start) - 1)
                _descend(paths, live, level, start > 0)
            while True:
                size = 1 << level
                count, work = free[start + size] - free[start], work + live * (size + 24)
                if not count or (count == size and not _may_split(paths, live, size, margin)):
                    break
                if not level:
                    live = _split(paths, live, margin)
                    break
                level -= 1
                _descend(paths, live, level, start < 0)
            for path in paths.order[:live]:
                _finish(paths, path, later, start, level, count > 0, spare)
            start += size
        best = paths.order[0]
        for path in paths.order[:live]:
            best = path if paths.costs[path] < paths.costs[best] else best
        for j in range(len(sent)):
            words[frame, j] = paths.sums[best, n + sent[j]]
    return work
