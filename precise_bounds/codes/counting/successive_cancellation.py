"""Search the successive-cancellation tree breadth-first, dropping prefixes that are too heavy.

A word is x = uF^⊗m. If each position's input is the number of times that it is sent, the min-sum
metric of a prefix of u is the least weight of any x that begins so (notes/counting.md).
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from precise_bounds.codes.algebra.gf2 import Words

Indices = NDArray[np.intp]


@dataclass(frozen=True)
class Tree:
    """A code as rules for u. A path keeps what its free bits owe to later ones, in limbs."""

    sent: NDArray[np.int32]  # how often each position is sent
    free: dict[int, Words | None]  # what setting a free bit adds to a path's limbs, if anything
    owed: dict[int, int]  # which bit of the limbs tells a bit that is neither free nor always 0
    busy: list[int]  # how many bits before each are not always 0
    limbs: int


class Paths(NamedTuple):
    """Prefixes of u, one in each column. `origin` tells which path each was on entering a node."""

    metric: NDArray[np.int32]
    debts: Words
    origin: Indices
    bits: NDArray[np.int8]  # the node's part of x, with −1 for a 1

    def take(self, chosen: Indices) -> "Paths":
        return Paths._make(part.take(chosen, axis=-1) for part in self)


Thinning = Callable[[int, int, Paths], Paths]
"""Shown the paths that have just passed the bits of u from `start` to `stop`; may drop some."""


@dataclass(frozen=True)
class TreeSearch:
    """A walk that holds at most twice `batch` paths at each level."""

    tree: Tree
    top: int
    batch: int
    thin: Thinning

    def words(self, debts: Words) -> Iterator[Paths]:
        """Batches of whole words, whose metric is their weight, from the root with these limbs."""
        return self._node(0, self.tree.sent[:, None], np.zeros(1, np.int32), debts)

    def _node(
        self, start: int, inputs: NDArray[Any], metric: NDArray[np.int32], debts: Words
    ) -> Iterator[Paths]:
        size = len(inputs)
        if size == 1 or self.tree.busy[start] == self.tree.busy[start + size]:
            paths = self.thin(start, start + size, self._leaf(start, inputs, metric, debts))
            if len(paths.metric):
                yield paths
            return
        half, is_last = size // 2, start + size == len(self.tree.sent)
        kind = np.min_scalar_type(-1 - 2 * int(self.tree.sent.max()) * len(self.tree.sent) // size)
        inputs = inputs.astype(kind, copy=False)
        a, b = inputs[:half], inputs[half:]
        least = np.maximum(np.minimum(a, b), -np.maximum(a, b))  # sign(ab) min(|a|, |b|)
        for left in self._rebatched(self._node(start, least, metric, debts)):
            both = inputs.take(left.origin, axis=1)
            summed = both[half:] + ((both[:half] ^ left.bits) - left.bits)
            for right in self._node(start + half, summed, left.metric, left.debts):
                if is_last:  # nothing waits for these bits
                    yield right
                    continue
                bits = np.concatenate(
                    [left.bits.take(right.origin, axis=1) ^ right.bits, right.bits]
                )
                yield Paths(right.metric, right.debts, left.origin.take(right.origin), bits)

    def _leaf(
        self, start: int, inputs: NDArray[Any], metric: NDArray[np.int32], debts: Words
    ) -> Paths:
        """One bit, or a run of bits that are always 0. Going against an input costs its size."""
        if start in self.tree.free:
            zero, one = metric - np.minimum(inputs[0], 0), metric + np.maximum(inputs[0], 0)
            metric = np.stack([zero, one], axis=1).ravel()
            kept = np.flatnonzero(metric <= self.top)
            origin, bits = kept >> 1, -(kept.astype(np.int8) & 1)
            debts = debts.take(origin, axis=1)
            if (debt := self.tree.free[start]) is not None:
                debts ^= debt & bits.astype(np.uint64)
            return Paths(metric.take(kept), debts, origin, bits[None])
        if start in self.tree.owed:
            limb, place = divmod(self.tree.owed[start], 64)
            bits = -((debts[limb] >> place).astype(np.int8) & 1)[None]
            inputs = (inputs ^ bits) - bits
        else:
            bits = np.zeros(inputs.shape, np.int8)
        metric = metric - np.minimum(inputs, 0).sum(axis=0, dtype=np.int32)
        kept = np.flatnonzero(metric <= self.top)
        return Paths(metric.take(kept), debts.take(kept, axis=1), kept, bits.take(kept, axis=1))

    def _rebatched(self, batches: Iterable[Paths]) -> Iterator[Paths]:
        """The same paths, with small batches joined and large ones halved."""
        waiting: list[Paths] = []
        for paths in batches:
            waiting.append(paths)
            if 2 * sum(len(paths.metric) for paths in waiting) >= self.batch:
                yield from self._joined(waiting)
                waiting = []
        if waiting:
            yield from self._joined(waiting)

    def _joined(self, batches: list[Paths]) -> Iterator[Paths]:
        paths = batches[0]
        if len(batches) > 1:
            paths = Paths._make(
                np.concatenate(parts, axis=-1) for parts in zip(*batches, strict=True)
            )
        if (count := len(paths.metric)) <= self.batch:
            yield paths
            return
        step = -(-count // -(-count // self.batch))
        for first in range(0, count, step):
            yield Paths._make(part[..., first : first + step] for part in paths)
