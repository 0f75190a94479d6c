"""About how long a search of information sets takes."""

import random
from collections import Counter
from collections.abc import Callable, Iterator
from functools import lru_cache
from math import comb

import numpy as np

from precise_bounds.codes.algebra.gf2 import Words, weights_of
from precise_bounds.codes.algebra.macwilliams import binomials
from precise_bounds.codes.counting.covers import Cover
from precise_bounds.codes.counting.subset_sums import screen, screened_limbs
from precise_bounds.costs import MOST_OPERATIONS, seconds

MAX_SETS = 24
_MAX_ESTIMATED_SIZE = 30
_SAMPLE = 256


def even_depths(reach: int, sets: int) -> list[int]:
    """The most even depths with Σ (t_j + 1) = reach + 1. A depth of −1 searches nothing."""
    return [(reach + sets - j) // sets - 1 for j in range(sets)]


def elimination_seconds(n: int, k: int) -> float:
    """One elimination of a dense matrix."""
    return seconds(
        elimination=1, numpy_call=n, numpy_element=2 * n * k, pivot=k * k, pivot_bit=k * k * n
    )


@lru_cache(maxsize=2**12)
def _subsets(k: int, most: int) -> int:
    return sum(comb(k, size) for size in range(min(most, k, 100) + 1))


def plain_seconds(n: int, k: int, top: int, depth: int) -> float:
    """The search of one set, with no rotation."""
    limbs = _subsets(k, depth) * screened_limbs(n - k, top - depth)
    return seconds(screened_limb=limbs, table_row=k * max(depth - 1, 0))


def cover_seconds(cover: Cover, depth: int, n: int, top: int) -> float:
    """The search of one cover, if no sum passes the screen."""
    k = len(cover.information)
    if len(cover.firsts) == 1 or (size := cover.deepest(depth)) > _MAX_ESTIMATED_SIZE:
        return plain_seconds(n, k, top, depth)
    sums = _main_sums(cover, depth, 10)
    limbs = sum(many * screened_limbs(n - k, top - fewer) for fewer, many in sums)
    return seconds(screened_limb=limbs, table_row=k * max(size - 1, 0))


def _main_sums(cover: Cover, depth: int, share: int) -> Iterator[tuple[int, int]]:
    """Sizes from the greatest down, and their numbers of sums, while those are a share of all."""
    total = 0
    for size in range(min(cover.deepest(depth), _MAX_ESTIMATED_SIZE), -1, -1):
        yield size, (many := cover.sums(size, depth))
        if share * many < (total := total + many):
            return


def even_seconds(n: int, k: int, top: int) -> Iterator[float]:
    """The time with 1, 2, … sets, if they cover the positions evenly."""
    for m in range(1, MAX_SETS + 1):
        depths = Counter(even_depths(top * (m * k // n) + min(top, m * k % n), m))
        searches = sum(plain_seconds(n, k, top, t) * many for t, many in depths.items())
        yield 2 * m * elimination_seconds(n, k) + searches


def sampled_sums(rows: Words, size: int) -> Words:
    """A seeded sample of the sums of that many rows."""
    sampler = random.Random(0)
    chosen = [sampler.sample(range(rows.shape[1]), size) for _ in range(_SAMPLE)]
    return np.bitwise_xor.reduce(rows[:, np.array(chosen, np.intp)], axis=2)  # type: ignore[no-any-return]


def passing_seconds(
    cover: Cover, depth: int, top: int, iowe: bool, sample: Callable[[int], Words]
) -> float:
    """What the sums that pass the screen add: as many as in a random code, or in `sample(size)`."""
    n, k, order = len(cover.region), len(cover.information), len(cover.firsts)
    each = seconds(found_word=1)
    if order > 1 or iowe:
        each += seconds(unpacked_bit=n, turned_one=top + order)
    if iowe:
        turns = order if cover.region.sum() == k else order / 5  # about so many are balanced
        each += seconds(turned_message=turns, message_limb=turns * top * (1 + k // 64))
    time = seconds(turned_batch=order * max(depth, 0) if iowe else 0)
    for size, many in _main_sums(cover, depth, 200):
        words, allowance = sample(size), top - size
        screened = weights_of(screen(words, n - k, allowance))
        width = min(64 * screened_limbs(n - k, allowance), n - k)
        passing = max(float(np.mean(screened <= allowance)), _chance(width, allowance))
        found = max(float(np.mean(weights_of(words) <= top)), _chance(n - k, allowance))
        mean = seconds(passed_sum=passing, passed_limb=passing * len(words)) + found * each
        time += min(many, MOST_OPERATIONS) * mean
    return time


@lru_cache(maxsize=2**10)
def _chance(bits: int, most: int) -> float:
    """That so many random bits have at most that many ones."""
    return int(sum(binomials(bits, min(most, bits)))) / (1 << bits)
