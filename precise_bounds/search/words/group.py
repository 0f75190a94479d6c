"""A group of symmetries, listed in full, and what it tells of each word's orbit."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from precise_bounds import costs
from precise_bounds.codes.algebra.gf2 import Words
from precise_bounds.parallel import Workers, run

Group = NDArray[np.uint16]
"""Row g is a permutation of the positions. Row 0 is the identity."""

Supports = NDArray[np.uint16]
"""Each row lists the positions of a word. All have one weight."""

_BLOCK = 2**16
_TABLE = 2**18
_PIECE = 2**29


def listed_group(generators: Sequence[Sequence[int]], n: int, limit: int) -> Group:
    """The group of as many of the first generators as keep its order within the limit.

    >>> len(listed_group([[1, 2, 0], [1, 0, 2]], 3, 6)), len(listed_group([[1, 2, 0]], 3, 2))
    (6, 1)
    """
    group, images = np.arange(n, dtype=np.uint16)[None], np.array(generators, np.uint16)
    for count in range(1, len(images) + 1):
        if (larger := _extended(group, images[:count], limit)) is None:
            break
        group = larger
    return np.asfortranarray(group)  # tables are made from it a position at a time


def _extended(subgroup: Group, generators: Group, limit: int) -> Group | None:
    """Dimino's algorithm: add cosets of the subgroup until no generator leads out of them."""
    cosets, known = [subgroup], set(map(bytes, subgroup))
    for coset in cosets:
        for generator in generators:
            if bytes(coset[0].take(generator)) not in known:
                if len(known) + len(subgroup) > limit:
                    return None
                cosets.append(coset.take(generator, axis=1))
                known.update(map(bytes, cosets[-1]))
    return np.concatenate(cosets)


def hashes(supports: Supports, n: int) -> Words:
    """A hash of each word: the sum of its positions' keys."""
    return _keys(n)[supports].sum(axis=1, dtype=np.uint64)  # type: ignore[no-any-return]


def marking_seconds(order: int, weight: int) -> float:
    """About how long `orbit_marks` takes for each word."""
    return costs.seconds(numpy_element=(0.15 * order + 20) * (weight + 3))


def orbit_marks(
    supports: Supports, group: Group, workers: Workers | None
) -> tuple[Words, NDArray[np.int64]]:
    """The least hash in each word's orbit, and how many symmetries give the word that hash.

    Words with different marks lie in different orbits. The number is that of the symmetries that
    fix the word, unless two words of its orbit share the least hash; `WordSet` then raises.
    """
    step = max(_PIECE // supports.size, _TABLE // group.shape[1])
    pieces = [(supports, group[start : start + step]) for start in range(0, len(group), step)]
    marks = _Marks(len(supports))
    for part in run(workers if pieces[1:] else None, _marks, pieces, label=None, releases_gil=True):
        marks.update(np.arange(len(supports)), part.least, part.times)
    return marks.least, marks.times


def row_sums(
    table: NDArray[np.unsignedinteger], supports: Supports, block: int
) -> Iterator[tuple[slice, NDArray[np.unsignedinteger]]]:
    """The sum of the table's rows at each word's positions, about `block` entries at a time."""
    step = max(block // table.shape[1], 1)
    for start in range(0, len(supports), step):
        places = supports[start : start + step].T.astype(np.intp)
        total = table.take(places[0], axis=0)
        term = np.empty_like(total)
        for place in places[1:]:
            total += table.take(place, axis=0, out=term, mode="clip")  # "raise" would buffer
        yield slice(start, start + step), total


class _Marks:
    """The least hash that each word has had, and how many times."""

    def __init__(self, words: int) -> None:
        self.least = np.full(words, 2**64 - 1, np.uint64)
        self.times = np.zeros(words, np.int64)

    def update(self, words: NDArray[np.intp], marks: Words, times: NDArray[np.int64]) -> None:
        before = self.least[words]
        np.minimum.at(self.least, words, marks)
        self.times[words[self.least[words] < before]] = 0
        np.add.at(self.times, words, times * (marks == self.least[words]))


def _marks(piece: tuple[Supports, Group]) -> _Marks:
    """A hash's top 16 bits are a quick hash of their own. The rest is found where that is least."""
    supports, elements = piece
    marks, n = _Marks(len(supports)), elements.shape[1]
    step = max(_TABLE // n, 256)
    for start in range(0, len(elements), step):
        some = elements[start : start + step]
        table = np.multiply(some.T, np.uint16(0x9E35), order="C")
        table ^= table >> 7
        table *= np.uint16(0x6B49)
        table ^= table >> 8
        for words, quick in row_sums(table, supports, _BLOCK):
            least = quick.min(axis=1)
            word, element = np.divmod(np.flatnonzero(quick == least[:, None]), len(some))
            rest = hashes(some[element[:, None], supports[words][word]], n) >> np.uint64(16)
            full = least[word].astype(np.uint64) << np.uint64(48) | rest
            marks.update(word + words.start, full, np.ones_like(word))
    return marks


@lru_cache(maxsize=4)
def _keys(n: int) -> Words:
    return np.random.PCG64(0).random_raw(n)
