"""Information sets that cover the positions evenly, and suit a cyclic symmetry if there is one."""

import random
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from precise_bounds.codes.algebra.automorphisms import cycles
from precise_bounds.codes.algebra.gf2 import Bits, echelon, from_bits
from precise_bounds.codes.counting.subset_sums import choices

Positions = NDArray[np.intp]


@dataclass(frozen=True)
class Rotation:
    """An automorphism of this order: position j goes to image[j].

    A position's phase is its place in its cycle, or `order` if that cycle is shorter.
    """

    order: int
    image: Positions
    phases: Positions
    cycle: Positions  # the number of each position's cycle


def rotation(image: Sequence[int]) -> Rotation | None:
    """The permutation as a rotation, if its order is the length of its longest cycle."""
    found = cycles(image)
    order = max(map(len, found))
    if any(order % len(cycle) for cycle in found):
        return None
    phases, numbers = np.empty((2, len(image)), np.intp)
    for number, cycle in enumerate(found):
        phases[cycle], numbers[cycle] = range(order) if len(cycle) == order else order, number
    return Rotation(order, np.array(image), phases, numbers)


def identity(n: int) -> Rotation:
    """The rotation of a code with no known symmetry."""
    return Rotation(1, np.arange(n), np.zeros(n, np.intp), np.arange(n))


@dataclass(frozen=True)
class Cover:
    """Whole cycles, marked in `region`, and an information set among them, by ascending phase."""

    region: NDArray[np.bool_]
    information: Positions
    firsts: tuple[int, ...]  # for each phase, how many positions of the set have an earlier one

    def earliest(self, size: int, depth: int) -> tuple[int, ...]:
        """For a balanced word with `size` ones in the set, the least index that each can have.

        If it has u ≤ depth ones in the region, then by phase p it has at most (p + 1) u / order.
        """
        order, spare = len(self.firsts), int(self.region.sum()) - len(self.information)
        most, limits = min(depth, size + spare), [-1]
        for i in range(1, size + 1):
            limits.append(max(self.firsts[-(-i * order // most) - 1], limits[-1] + 1))
        return tuple(limits[1:])

    def deepest(self, depth: int) -> int:
        """The most ones that a balanced word can have in the set."""
        k = len(self.information)
        sizes = range(1, min(depth, k) + 1)
        return bisect_left(sizes, k, key=lambda size: self.earliest(size, depth)[-1])

    def sums(self, size: int, depth: int) -> int:
        """How many sums of `size` rows have to be visited."""
        return choices(self.earliest(size, depth), len(self.information))[-1]


def next_cover(
    generator: Bits, turn: Rotation, coverage: Positions, shuffler: random.Random
) -> Cover:
    """A cover made of the cycles that the earlier ones hold least often."""
    count = int(turn.cycle.max()) + 1
    ranks = np.array(shuffler.sample(range(count), count))[turn.cycle]
    pivots = _pivots(generator, np.lexsort((ranks, coverage)))
    return cover_of(generator, turn, np.isin(turn.cycle, turn.cycle[pivots]))


def cover_of(generator: Bits, turn: Rotation, region: NDArray[np.bool_]) -> Cover:
    """The cover with the earliest phases, in a region that holds an information set."""
    places = np.flatnonzero(region)
    places = places[np.argsort(turn.phases[places], kind="stable")]
    if len(places) > len(generator):
        places = _pivots(generator, places)
    firsts = np.searchsorted(turn.phases[places], np.arange(turn.order))
    return Cover(region, places, tuple(firsts.tolist()))


def _pivots(generator: Bits, order: Positions) -> Positions:
    """The first information set among these positions, in their order."""
    backwards = order[::-1]
    return backwards[sorted(echelon(from_bits(generator.take(backwards, axis=1))), reverse=True)]
