"""Count every word up to a weight D, by information sets (notes/proofs.md, P11).

Take information sets I_1, …, I_m, and let S be the most that D positions can weigh when each
counts once for every set that holds it. With depths that satisfy Σ (t_j + 1) > S, a word of weight
at most D has at most t_j ones in I_j for some j. It is a sum of at most t_j rows of the generator
that is systematic on I_j, so that set's search meets it exactly once; it is counted by the first
such set only.
"""

import random
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import comb
from typing import Any

import numpy as np
from gmpy2 import mpz

from precise_bounds.arithmetic.exact import Count
from precise_bounds.codes.algebra.gf2 import (
    MAX_MATRIX_ENTRIES,
    Bits,
    Words,
    first_position,
    from_bits,
    mask_of,
    reduced_echelon,
    to_bits,
    to_words,
)
from precise_bounds.codes.counting.plans import Plan, seconds_for
from precise_bounds.codes.counting.subset_sums import (
    SubsetSums,
    light_sums,
    pieces_of,
    screened_limbs,
)
from precise_bounds.parallel import Progress, Workers, report, run

_MAX_SETS = 24
_MAX_ATTEMPTS = 200
_PLANNING_SECONDS = 0.5


@dataclass(frozen=True)
class _Search:
    """One set's share. Its rows hold the positions outside the set first, then those inside."""

    sums: SubsetSums
    word: Words  # which bits of a row are the codeword; the others are its message
    earlier: Sequence[tuple[Words, int]]  # the sets searched before, and their depths
    top: int
    iowe: bool


def is_quick_to_plan(n: int, k: int) -> bool:
    """Whether the sets can be chosen before the user hears how long the count will take."""
    return _elimination_seconds(n, k) < _PLANNING_SECONDS / 8


def typical_seconds(n: int, k: int, top: int) -> float:
    """The time if the information sets cover the positions evenly."""
    if n * k > MAX_MATRIX_ENTRIES:
        return float("inf")
    return min(
        2 * m * _elimination_seconds(n, k)
        + _seconds(n, k, top, _depths(top * (m * k // n) + min(top, m * k % n), m))
        for m in range(1, _MAX_SETS + 1)
    )


def truncated_plan(encoder: Sequence[int], n: int, top: int, iowe: bool) -> Plan:
    """Choose information sets and depths for the words of weight up to `top`."""
    k = len(encoder)
    if top % 2 and not any(row.bit_count() % 2 for row in encoder):
        top -= 1
    generator, shuffler = to_bits(encoder, n), random.Random(0)
    best: tuple[float, list[list[int]], list[int]] = (float("inf"), [], [])
    spent = 0.0
    for _ in range(_MAX_ATTEMPTS):  # the order of the positions decides how much the sets overlap
        sets: list[list[int]] = []
        coverage = np.zeros(n, np.int64)
        while len(sets) < _MAX_SETS:
            order = sorted(shuffler.sample(range(n), n), key=coverage.__getitem__)
            pivots = reduced_echelon(from_bits(generator[:, order]), first_position)
            sets.append([order[pivot] for pivot in pivots])
            coverage[sets[-1]] += 1
            depths = _depths(int(np.sort(coverage)[n - top :].sum()), len(sets))
            seconds = 2 * len(sets) * _elimination_seconds(n, k) + _seconds(n, k, top, depths)
            best = min(best, (seconds, sets[:], depths))
            spent += _elimination_seconds(n, k)
            if 2 * (len(sets) + 1) * _elimination_seconds(n, k) > best[0]:
                break
        if spent > min(best[0] / 4, _PLANNING_SECONDS):
            break
    seconds, sets, depths = best
    return Plan(seconds, lambda workers: _count(generator, sets, depths, top, iowe, workers))


def _depths(reach: int, sets: int) -> list[int]:
    """The most even depths with Σ (t_j + 1) = reach + 1. A depth of −1 searches nothing."""
    return [(reach + sets - j) // sets - 1 for j in range(sets)]


def _sums_up_to(k: int, depth: int) -> int:
    return sum(comb(k, t) for t in range(min(depth, k, 200) + 1))


def _elimination_seconds(n: int, k: int) -> float:
    return 1e-6 * n + 5e-9 * n * k + k * k * (1.5e-7 + 5e-11 * n)


def _search_seconds(n: int, k: int, top: int, depth: int) -> float:
    return seconds_for(_sums_up_to(k, depth), 1.1e-9 * screened_limbs(n - k, top - depth))


def _seconds(n: int, k: int, top: int, depths: list[int]) -> float:
    return sum(_search_seconds(n, k, top, t) * many for t, many in Counter(depths).items())


def _count(
    generator: Bits,
    sets: list[list[int]],
    depths: list[int],
    top: int,
    iowe: bool,
    workers: Workers | None,
) -> dict[Any, Count]:
    k = len(generator)
    total, done = sum(_sums_up_to(k, depth) for depth in depths), 0
    searches = (
        search
        for j in range(len(sets))
        for search in _searches(generator, sets, depths, j, top, iowe)
    )
    counts: Counter[int] = Counter()
    for visited, found in run(workers, _search, searches, label=None, releases_gil=True):
        counts.update(found)
        done += visited
        report(workers, Progress("counting", done, total))
    return {divmod(key, top + 1) if iowe else key: mpz(count) for key, count in counts.items()}


def _searches(
    generator: Bits, sets: list[list[int]], depths: list[int], j: int, top: int, iowe: bool
) -> Iterator[_Search]:
    k, n = generator.shape
    order = sorted(set(range(n)) - set(sets[j])) + sets[j]
    place = {position: index for index, position in enumerate(order)}
    rows = from_bits(generator[:, order])
    width = n + k * iowe
    if iowe:
        rows = [row | 1 << (n + i) for i, row in enumerate(rows)]
    rows = _systematic(rows, n - k)
    earlier = [
        (to_words([mask_of(place[position] for position in sets[i])], width), depths[i])
        for i in range(j)
    ]
    table, word = to_words(rows, width), to_words([(1 << n) - 1], width)
    for size in range(min(depths[j], k, top) + 1):
        whole = SubsetSums(table, size, np.zeros_like(word), n - k, top - size)
        search = _Search(whole, word, earlier, top, iowe)
        yield from (replace(search, sums=piece) for piece in pieces_of(whole))


def _systematic(rows: list[int], start: int) -> list[int]:
    """The same span, with an identity matrix in the positions from `start` on."""
    tail = max(rows).bit_length()
    low = (1 << start) - 1
    rotated = reduced_echelon((row >> start | (row & low) << tail for row in rows), first_position)
    return [(row & ((1 << tail) - 1)) << start | row >> tail for row in rotated.values()]


def _search(search: _Search) -> tuple[int, Counter[int]]:
    """How many sums were visited, and the light words among them that no earlier set meets."""
    counts: Counter[int] = Counter()
    for words in light_sums(search.sums):
        weights = _weights(words & search.word)
        wanted = weights <= search.top
        for members, depth in search.earlier:
            wanted &= _weights(words & members) > depth
        if search.iowe:
            weights += (search.top + 1) * _weights(words & ~search.word)
        keys, found = np.unique(weights[wanted], return_counts=True)
        counts.update(dict(zip(keys.tolist(), found.tolist(), strict=True)))
    return comb(search.sums.rows.shape[1], search.sums.size), counts


def _weights(words: Words) -> Any:
    return np.bitwise_count(words).sum(axis=0, dtype=np.int64)
