"""The search of information sets for every word up to a weight D (notes/counting.md).

Take regions U_1, …, U_m that each hold an information set, and let S be the most that D positions
can weigh when each counts once for every region that holds it. With depths that satisfy
Σ (t_j + 1) > S, a word of weight at most D has at most t_j ones in U_j for some j, and the first
such j counts it. Under a rotation that keeps the regions, only its balanced turns are visited.
"""

import random
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from precise_bounds.arithmetic.exact import Count
from precise_bounds.codes.algebra.gf2 import (
    Bits,
    Words,
    from_bits,
    last_position,
    reduced_echelon,
    to_words,
    weights_of,
)
from precise_bounds.codes.counting.covers import Cover, Positions, Rotation
from precise_bounds.codes.counting.plans import Inputs, enumerator, tally
from precise_bounds.codes.counting.subset_sums import SubsetSums, pieces_of, screened_sums
from precise_bounds.parallel import Progress, Workers, report, run

_BATCH_BITS = 2**20

_Found = Counter[tuple[int, int, int]]
"""By input weight, weight, and the number of balanced turns that share in the word."""


@dataclass(frozen=True)
class _CoverShare:
    """One cover's share. Its positions are renumbered: first those outside the information set."""

    sums: SubsetSums
    regions: Sequence[tuple[Words, int]]  # with their depths, up to its own
    top: int
    order: int
    image: Positions
    phases: Positions  # `order` for a position that the balance leaves out
    messages: Words | None  # what a 1 at each position adds to the message


def count_words(
    generator: Bits,
    turn: Rotation,
    covers: Sequence[tuple[Cover, int]],
    top: int,
    iowe: Inputs,
    workers: Workers | None,
) -> dict[Any, Count]:
    """The words up to weight `top`, from covers with depths that leave none out."""
    most = min(len(generator), top)
    total = sum(c.sums(size, t) for c, t in covers for size in range(min(t, most) + 1))
    searches = (
        search
        for j in range(len(covers))
        for search in _searches(generator, turn, covers[: j + 1], top, iowe)
    )
    found: _Found = Counter()
    done = 0
    for visited, more in run(workers, _search, searches, label=None, releases_gil=True):
        found.update(more)
        done += visited
        report(workers, Progress("counting", done, total))
    counts: dict[tuple[int, int], Any] = {}
    for (i, d, turns), many in found.items():
        counts[i, d] = counts.get((i, d), 0) + Fraction(many, turns)
    return enumerator({key: int(count) for key, count in counts.items()}, iowe)


def systematic(generator: Bits, cover: Cover) -> tuple[Positions, Words, Words]:
    """An order of the positions that ends in the set, rows with an identity there, their messages.

    The other positions are shuffled, so that the first few tell much about a word's weight.
    """
    k, n = generator.shape
    others = np.setdiff1d(np.arange(n), cover.information).tolist()
    order = np.array([*random.Random(0).sample(others, n - k), *cover.information])
    tagged = (row << k | 1 << i for i, row in enumerate(from_bits(generator.take(order, axis=1))))
    rows = reduced_echelon(tagged, last_position).values()
    messages = to_words([row & (1 << k) - 1 for row in rows], k)
    return order, to_words([row >> k for row in rows], n), messages


def _searches(
    generator: Bits, turn: Rotation, covers: Sequence[tuple[Cover, int]], top: int, iowe: Inputs
) -> Iterator[_CoverShare]:
    (k, n), (cover, depth) = generator.shape, covers[-1]
    if depth < 0:
        return
    order, rows, messages = systematic(generator, cover)
    regions = [(to_words(from_bits(c.region[None, order].view(np.uint8)), n), t) for c, t in covers]
    image = np.argsort(order)[turn.image[order]]
    phases = np.where(cover.region, turn.phases, turn.order)[order]
    padded = np.pad(messages, ((0, 0), (n - k, 0))) if iowe else None
    for size in range(min(depth, k, top) + 1):
        whole = SubsetSums(rows, cover.earliest(size, depth), to_words([0], n), n - k, top - size)
        search = _CoverShare(whole, regions, top, turn.order, image, phases, padded)
        yield from (replace(search, sums=piece) for piece in pieces_of(whole))


def _search(search: _CoverShare) -> tuple[int, _Found]:
    """How many sums were visited, and the words among them that this cover counts."""
    found: _Found = Counter()
    *earlier, (region, depth) = search.regions
    size = max(_BATCH_BITS // max(len(search.image), 2 * search.order), 1)
    for words in _batches(screened_sums(search.sums), size):
        words = words[:, weights_of(words) <= search.top]
        wanted = weights_of(words & region) <= depth
        for other, other_depth in earlier:
            wanted &= weights_of(words & other) > other_depth
        if wanted.any():
            found.update(_turns(words[:, wanted], search))
    return search.sums.count, found


def _batches(parts: Iterable[Words], size: int) -> Iterator[Words]:
    waiting: list[Words] = []
    held = 0
    for part in parts:
        waiting.append(part)
        if (held := held + part.shape[1]) >= size:
            yield from np.array_split(np.hstack(waiting), held // size, axis=1)
            waiting, held = [], 0
    if waiting:
        yield np.hstack(waiting)


def _turns(words: Words, search: _CoverShare) -> _Found:
    """Every turn of each balanced word, to be divided by the number of turns that are balanced."""
    weights = weights_of(words)
    if search.order == 1 and search.messages is None:
        return Counter({(i, d, 1): many for (i, d), many in tally(0 * weights, weights).items()})
    bits = np.unpackbits(np.ascontiguousarray(words.T, "<u8").view(np.uint8), bitorder="little")
    owners, ones = np.divmod(np.flatnonzero(bits.view(np.bool_)), 64 * len(words))
    balanced = _balanced_turns(owners, search.phases[ones], len(weights), search.order)
    ones, weights = ones[balanced[owners] > 0], weights[balanced > 0]
    keys, ends = balanced[balanced > 0] * (search.top + 1) + weights, np.cumsum(weights)
    counts: Counter[tuple[int, int]] = Counter()
    if search.messages is None:
        counts.update({key: many * search.order for key, many in tally(0 * keys, keys).items()})
    else:
        sums = np.zeros((len(search.messages), len(ones) + 1), np.uint64)
        for _ in range(search.order):
            np.bitwise_xor.accumulate(search.messages.take(ones, axis=1), axis=1, out=sums[:, 1:])
            counts.update(tally(weights_of(sums[:, ends] ^ sums[:, ends - weights]), keys))
            ones = search.image[ones]
    split = ((i, *divmod(key, search.top + 1), many) for (i, key), many in counts.items())
    return Counter({(i, d, turns): many for i, turns, d, many in split})


def _balanced_turns(owners: Positions, phases: Positions, words: int, order: int) -> NDArray[Any]:
    """0 for a word that ever runs ahead of its average; else how often it is level with it."""
    ones = np.bincount(owners * (order + 1) + phases, minlength=words * (order + 1))
    so_far = ones.reshape(words, -1)[:, :order].cumsum(axis=1)
    lead = so_far * order - so_far[:, -1:] * np.arange(1, order + 1)
    return np.where(lead.max(axis=1) > 0, 0, (lead == 0).sum(axis=1))
