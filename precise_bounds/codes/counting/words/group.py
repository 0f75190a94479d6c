"""A group of symmetries, listed in full, and what it tells of each word's orbit."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from precise_bounds.codes.algebra.gf2 import Words
from precise_bounds.parallel import Workers, run

Group = NDArray[np.uint16]
"""Row g is a permutation of the positions. Row 0 is the identity."""

Supports = NDArray[np.uint16]
"""Each row lists the positions of a word. All have one weight."""

_BLOCK = 2**15
_TABLE = 2**17
_PIECE = 2**26


def listed_group(generators: Sequence[Sequence[int]], n: int, limit: int) -> Group:
    """The group of those generators that, taken in turn, keep its order within the limit.

    >>> len(listed_group([[1, 2, 0], [1, 0, 2]], 3, 6)), len(listed_group([[1, 2, 0]], 3, 2))
    (6, 1)
    """
    group = np.arange(n, dtype=np.uint16)[None]
    taken: list[Group] = []
    for generator in np.array(generators, np.uint16):
        if (larger := _extended(group, [*taken, generator], limit)) is not None:
            group = larger
            taken.append(generator)
    return group


def _extended(subgroup: Group, generators: Sequence[Group], limit: int) -> Group | None:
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
    return (order * 0.4e-9 + 1e-8) * (weight + 3)


def orbit_marks(
    supports: Supports, group: Group, workers: Workers | None
) -> tuple[Words, NDArray[np.int64]]:
    """The least hash in each word's orbit, and how many symmetries keep the word's hash.

    Words with different marks lie in different orbits.
    """
    own = hashes(supports, group.shape[1])
    step = max(_PIECE // supports.size, _TABLE // group.shape[1])
    pieces = [(supports, own, group[at : at + step]) for at in range(0, len(group), step)]
    marks, fixing = own, np.zeros(len(own), np.int64)
    for least, equal in run(workers, _marks, pieces, label=None, releases_gil=True):
        marks, fixing = np.minimum(marks, least), fixing + equal
    return marks, fixing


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


def _keys(n: int) -> Words:
    return np.random.PCG64(0).random_raw(n)


def _marks(piece: tuple[Supports, Words, Group]) -> tuple[Words, NDArray[np.int64]]:
    supports, own, elements = piece
    keys, step = _keys(elements.shape[1]), max(_TABLE // elements.shape[1] // 2, 32)
    least, equal = own.copy(), np.zeros(len(own), np.int64)
    for start in range(0, len(elements), step):
        table = np.ascontiguousarray(keys.take(elements[start : start + step].T))
        for words, images in row_sums(table, supports, _BLOCK):
            least[words] = np.minimum(least[words], images.min(axis=1))
            np.add.at(equal[words], np.flatnonzero(images == own[words, None]) // table.shape[1], 1)
    return least, equal
