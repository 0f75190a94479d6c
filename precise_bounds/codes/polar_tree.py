"""The recursion over the bits of a polar code's positions, for values of any kind.

The root holds a value for each position of x. Reading a bit of a position of u, from the top,
halves the list: entry j is combined with the entry half a list later, in one way for a 0 and in
another for a 1. Positions that start with the same bits share the work.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

from precise_bounds.codes.polar_structure import PolarSegment

T = TypeVar("T")


@dataclass(frozen=True)
class Subtree(Generic[T]):
    """The `size` positions of u from `first` on, of which `free` are free, and their list.

    Few of its entries differ: entry j is `values[pattern[j % len(pattern)]]`.
    """

    first: int
    size: int
    free: int
    values: list[T]
    pattern: list[int]

    def entries(self) -> list[tuple[T, int]]:
        """Each value, with the number of entries that hold it."""
        periods = self.size // len(self.pattern)
        return [(self.values[i], many * periods) for i, many in Counter(self.pattern).items()]


def subtrees(
    segment: PolarSegment,
    start: Callable[[int | None], T],
    on_zero: Callable[[T, T], T],
    on_one: Callable[[T, T], T],
    stop: Callable[[Subtree[T]], bool] = lambda _: False,
) -> Iterator[Subtree[T]]:
    """Subtrees that hold each free position once, in order: single positions, unless `stop` says.

    `start` takes the times that a position is sent. The other two must not depend on the order of
    their arguments. These are the least weights of the words that start at each free position:

    >>> segment = PolarSegment(free=(1, 2, 3), times=(0, 1, 1, 1))
    >>> [(leaf.first, *leaf.values) for leaf in subtrees(segment, int, min, int.__add__)]
    [(1, 1), (2, 1), (3, 3)]
    """

    def visit(node: Subtree[T]) -> Iterator[Subtree[T]]:
        if node.size == 1 or stop(node):
            yield node
            return
        half = node.size // 2
        pairs, pattern = _paired(node.pattern, half)
        for first, combine in ((node.first, on_zero), (node.first + half, on_one)):
            if free := bisect_left(segment.free, first + half) - bisect_left(segment.free, first):
                values = [combine(node.values[i], node.values[j]) for i, j in pairs]
                yield from visit(Subtree(first, half, free, values, pattern))

    if segment.free:
        kinds, pattern = _numbered(list(segment.times))
        values = [start(times) for times in kinds]
        yield from visit(Subtree(0, len(segment.times), len(segment.free), values, pattern))


def _paired(pattern: list[int], half: int) -> tuple[list[tuple[int, int]], list[int]]:
    """The distinct pairs of entries that lie `half` apart, and the pattern that they make."""
    if len(pattern) <= half:
        return [(i, i) for i in range(max(pattern) + 1)], pattern
    pairs = zip(pattern[:half], pattern[half:], strict=True)
    return _numbered([(min(pair), max(pair)) for pair in pairs])


def _numbered(entries: list[T]) -> tuple[list[T], list[int]]:
    """The distinct entries, and the shortest period of their numbers that is a power of 2."""
    numbers = {entry: i for i, entry in enumerate(dict.fromkeys(entries))}
    pattern = [numbers[entry] for entry in entries]
    while (half := len(pattern) // 2) and pattern[:half] == pattern[half:]:
        pattern = pattern[:half]
    return list(numbers), pattern
