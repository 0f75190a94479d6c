"""The overlaps of whole orbits, from one word of each compared with every image of the others."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from precise_bounds import costs
from precise_bounds.codes.counting.enumeration import histogram
from precise_bounds.codes.overlaps import WordSet
from precise_bounds.parallel import Workers, run
from precise_bounds.search.words.group import Group, Supports, row_sums

_BLOCK = 2**17
_TABLE = 2**20
_MIN_COLUMNS = 2**9
_PIECE = 2**26
_RARE = 0.002


@dataclass(frozen=True)
class Orbits:
    """One word from each of some orbits. They have one weight, and `fixing` symmetries fix each."""

    supports: Supports
    fixing: int

    @property
    def weight(self) -> int:
        """The weight of every word."""
        return int(self.supports.shape[1])


def pair_seconds(weight: int) -> float:
    """About how long it takes to compare a word of this weight with a heavier one."""
    return costs.seconds(numpy_element=0.8 + 0.05 * weight * (1 if weight < 256 else 2))


def imaging_seconds(n: int) -> float:
    """About how long it takes to make an image of a word, ready to be compared."""
    return costs.seconds(numpy_element=20 + 0.1 * n)


def counted_set(
    orbits: Sequence[Orbits], group: Group, origin: str, workers: Workers | None
) -> WordSet:
    """The union of distinct orbits, which are given from the lightest.

    If s and t symmetries fix u and v, then the pairs (u, gv) over all g stand for the pairs of
    their orbits, |G|/st each. Of two batches, only the earlier is compared with the later.
    """
    order, n = group.shape
    columns = max(_TABLE // n, _MIN_COLUMNS)
    sizes: Counter[int] = Counter()
    for part in orbits:
        sizes[part.weight] += len(part.supports) * order // part.fixing
    words = sum(len(part.supports) for part in orbits)
    size = min(max(words // 16, 32), columns)
    batches = [
        Orbits(part.supports[start : start + size], part.fixing)
        for part in orbits
        for start in range(0, len(part.supports), size)
    ]
    steps, earlier = [], 0
    for batch in batches:
        earlier += len(batch.supports)
        steps.append(max(_PIECE // (max(earlier, n) * len(batch.supports)), 1))
    pieces = (
        (batches[: last + 1], group[start : start + step])
        for last, step in enumerate(steps)
        for start in range(0, order, step)
    )
    total = sum(-(-order // step) for step in steps)
    found: Counter[tuple[int, int, int, int]] = Counter()
    for counts in run(workers, _compare, pieces, label="overlaps", total=total, releases_gil=True):
        found.update(counts)
    overlaps: defaultdict[tuple[int, int], Counter[int]] = defaultdict(Counter)
    for (d, e, j, fixing), count in found.items():
        overlaps[d, e][j] += count * order // fixing
    return WordSet.of_all_pairs(sizes, overlaps, origin)


def _compare(piece: tuple[Sequence[Orbits], Group]) -> Counter[tuple[int, int, int, int]]:
    """Pairs of any batch's word and an image of the last's, by (d, e, j, st)."""
    batches, elements = piece
    last = batches[-1]
    counts = np.zeros((len(batches), last.weight + 1), np.int64)
    for table in _images(last.supports, elements):
        for batch, row in zip(batches, counts, strict=True):
            for _, shared in row_sums(table, batch.supports, _BLOCK):
                is_sparse = 2 * batch.weight * last.weight < len(table)
                some = (_sparse_histogram if is_sparse else histogram)(shared.ravel())
                row[: len(some)] += some
    found: Counter[tuple[int, int, int, int]] = Counter()
    for index, j in np.argwhere(counts).tolist():
        batch = batches[index]
        orders = 2 if batch.weight == last.weight and index < len(batches) - 1 else 1
        key = (batch.weight, last.weight, j, batch.fixing * last.fixing)
        found[key] += orders * int(counts[index, j])
    return found


def _sparse_histogram(indices: NDArray[np.unsignedinteger]) -> NDArray[np.int64]:
    """For indices that are mostly 0, where each step of `histogram` would wait for the last.

    The common values are counted one at a time, and then the few others together.
    """
    common: list[int] = []
    while len(indices) - sum(common) > len(indices) * _RARE:
        common.append(int(np.count_nonzero(indices == len(common))))
    counts = np.bincount(indices[indices >= len(common)].astype(np.intp), minlength=len(common))
    counts[: len(common)] = common
    return counts


def _images(supports: Supports, elements: Group) -> Iterator[NDArray[np.unsignedinteger]]:
    """Tables of 0s and 1s, whose columns are the words' images. Their type holds a weight.

    Many words are moved by the inverses instead, which is quicker, and the same over a group.
    """
    n, (words, weight) = elements.shape[1], supports.shape
    bits: NDArray[np.unsignedinteger] = np.zeros((n, words), np.min_scalar_type(weight))
    bits[supports, np.arange(words)[:, None]] = 1
    step = max(max(_TABLE // n, _MIN_COLUMNS) // words, 1)
    for start in range(0, len(elements), step):
        some = elements[start : start + step].T
        if supports.size > n:
            yield bits.take(some, axis=0).reshape(n, -1)
        else:
            places = some[supports.T].reshape(weight, -1)
            table = np.zeros_like(bits, shape=(n, places.shape[1]))
            table[places, np.arange(places.shape[1])] = 1
            yield table
