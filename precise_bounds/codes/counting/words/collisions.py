"""Light words by a seeded walk over information sets, with Stern's collisions at each.

A light word has few 1s on some information set, and none on a window of other positions. So it is
the sum of two short sums of rows that agree on the window, and sorting makes those neighbours.
"""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from math import comb

import numpy as np
from numpy.typing import NDArray

from precise_bounds.codes.algebra.gf2 import Bits, Words
from precise_bounds.codes.counting.words.group import Supports
from precise_bounds.codes.overlaps import MAX_WEIGHTS

Indices = NDArray[np.intp]

_PAIRED_ROWS = 512
_SHORT = 128  # a code of fewer rows gains nothing from where its walks start
_NEIGHBOURS = 3
_MAX_FOLDS = 8
_SHORTLIST_LIMBS = 2**17


@dataclass(frozen=True)
class Systematic:
    """Generator rows in 64-bit limbs. Only row i has a 1 at position `pivots[i]`."""

    n: int
    rows: Words
    pivots: Indices

    def pivot(self, row: int, position: int) -> None:
        """Make a position where the row has a 1 its pivot."""
        column = self.rows[:, position // 64] & np.uint64(1 << position % 64)
        column[row] = 0
        self.rows[column.nonzero()[0]] ^= self.rows[row]
        self.pivots[row] = position

    def wander(self, swaps: int, random: np.random.PCG64) -> None:
        """Move that many random rows' pivots to random places."""
        for draw, choice in random.random_raw((swaps, 2)).tolist():
            ones = _ones(self.rows[row := draw % len(self.rows)])
            self.pivot(row, int(ones[choice % len(ones)]))


@dataclass(frozen=True)
class Walk:
    """A piece of the search. It keeps up to `quota` words of each wanted weight."""

    start: Systematic
    seed: int
    steps: int
    ceiling: int
    unwanted: Collection[int]
    quota: int


def systematic(generator: Bits) -> Systematic:
    """A systematic form that keeps an encoder's own message positions, if it has them."""
    k, n = generator.shape
    rows = np.zeros((k, -(-n // 64) * 8), np.uint8)
    rows[:, : -(-n // 8)] = np.packbits(generator, axis=1, bitorder="little")
    form = Systematic(n, rows.view("<u8"), np.zeros(k, np.intp))
    density = generator.sum(axis=0, dtype=np.uint32)
    for row in range(k):
        ones = _ones(form.rows[row])
        form.pivot(row, int(ones[density[ones].argmin()]))
    return form


def step_seconds(n: int, k: int) -> float:
    """About how long one step of a walk takes."""
    limbs, sums = -(-n // 64), _sums(k)
    shortlist = min(sums * _NEIGHBOURS * limbs, _SHORTLIST_LIMBS)
    return 1e-4 + 1e-9 * (
        _swaps(k) * (8000 + 0.8 * k * limbs) + 500 * k + 45 * sums + 8 * shortlist
    )


def walk(piece: Walk) -> dict[int, Supports]:
    """Distinct words of the lightest wanted weights that the walk meets."""
    form = Systematic(piece.start.n, piece.start.rows.copy(), piece.start.pivots.copy())
    k, random = len(form.rows), np.random.PCG64(piece.seed)
    paired = np.triu_indices(min(k, _PAIRED_ROWS), 1)
    wanted = np.arange(form.n + 1) <= piece.ceiling
    wanted[[0, *piece.unwanted]] = False
    found: defaultdict[int, list[Words]] = defaultdict(list)
    if piece.seed % 2 or k < _SHORT:  # the rest start at the encoder's own message positions
        form.wander(_swaps(k) * min(piece.steps // 4, 16), random)
    for _ in range(piece.steps):
        words = _candidates(form, paired, random)
        weights = np.bitwise_count(words) @ np.ones(words.shape[1], np.int32)
        present = np.flatnonzero(wanted & (np.bincount(weights, minlength=form.n + 1) > 0))
        for d in present[:MAX_WEIGHTS].tolist():
            found[d].append(words[weights == d])
            if sum(map(len, found[d])) > 2 * piece.quota:
                found[d] = [_distinct(found[d], piece)]
                wanted[d] = len(found[d][0]) < piece.quota
        if len(found) > MAX_WEIGHTS:
            wanted[sorted(found)[MAX_WEIGHTS] :] = False
        if not wanted.any():
            break
        form.wander(_swaps(k), random)
    return {d: _supports(_distinct(found[d], piece), d) for d in sorted(found)[:MAX_WEIGHTS]}


def _sums(k: int) -> int:
    return 1 + k + comb(min(k, _PAIRED_ROWS), 2)


def _swaps(k: int) -> int:
    return min(k // 6 + 1, 64)


def _ones(word: Words) -> Indices:
    return np.unpackbits(word.view(np.uint8), bitorder="little").view(bool).nonzero()[0]


def _shuffled(size: int, random: np.random.PCG64) -> Indices:
    """A permutation from the raw stream, which NumPy keeps from version to version."""
    return np.argsort(random.random_raw(size), kind="stable")


def _candidates(form: Systematic, paired: tuple[Indices, ...], random: np.random.PCG64) -> Words:
    """The rows, and the sums of up to four that look lightest on a random window."""
    k, limbs = form.rows.shape
    rows = np.concatenate([form.rows[_shuffled(k, random)], np.zeros((1, limbs), np.uint64)])
    first = np.concatenate([np.arange(k + 1), paired[0]])
    second = np.concatenate([np.full(k + 1, k), paired[1]])
    index_bits = len(first).bit_length()
    keys = _window_keys(rows, np.delete(np.arange(form.n), form.pivots), 64 - index_bits, random)
    ranked = np.sort(keys[first] ^ keys[second] | np.arange(len(first), dtype=np.uint64))
    order = (ranked & np.uint64((1 << index_bits) - 1)).astype(np.intp)
    first, second, ranked = first[order], second[order], ranked >> np.uint64(index_bits)
    distances = np.full((_NEIGHBOURS, len(order)), 255, np.uint8)
    for gap, row in enumerate(distances, 1):
        row[:-gap] = np.bitwise_count(ranked[gap:] ^ ranked[:-gap])
    room = _SHORTLIST_LIMBS // limbs
    cut = np.count_nonzero(np.bincount(distances.ravel())[:64].cumsum() < room)
    gaps, left = np.divmod(np.flatnonzero(distances <= cut)[:room], len(order))
    right = left + gaps + 1
    words = rows.take(first[left], axis=0)
    for chosen in (second[left], first[right], second[right]):
        words ^= rows.take(chosen, axis=0)
    return np.concatenate([rows, words])


def _window_keys(rows: Words, free: Indices, size: int, random: np.random.PCG64) -> Words:
    """Each row on a random window of the free positions, in the top `size` bits of a key.

    Sparse rows would all be 0 there, so a long code's window is often wider, and is folded.
    """
    folds = 1 << int(random.random_raw()) % max((len(free) // size // 2).bit_length(), 1)
    folds = min(folds, _MAX_FOLDS)
    window = free[_shuffled(len(free), random)[: size * folds]]
    bits = rows.view(np.uint8)[:, window // 8] >> (window % 8).astype(np.uint8) & 1
    folded = np.bitwise_xor.reduce(bits.reshape(len(rows), folds, -1), axis=1)
    places = np.arange(63, 63 - folded.shape[1], -1, dtype=np.uint64)
    return folded @ (np.uint64(1) << places)  # type: ignore[no-any-return]


def _distinct(found: list[Words], piece: Walk) -> Words:
    """Up to the quota of these words, chosen by a hash that changes with the seed."""
    words = np.concatenate(found)
    keys = np.random.PCG64(piece.seed).random_raw(words.shape[1]) | np.uint64(1)
    mixed = (words ^ words >> np.uint64(32)) * keys
    _, firsts = np.unique((mixed ^ mixed >> np.uint64(29)) @ keys, return_index=True)
    return words[firsts[: piece.quota]]


def _supports(words: Words, weight: int) -> Supports:
    positions = _ones(words.ravel()) % (64 * words.shape[1])
    return np.array(positions.reshape(-1, weight), np.uint16)
