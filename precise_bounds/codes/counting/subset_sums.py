"""Among all sums of a given number of rows, find those that may have a low weight."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate
from math import comb

import numpy as np

from precise_bounds.codes.algebra.gf2 import Words

_PIECE_LIMBS = 2**27
_TABLE_LIMBS = 2**22
_BLOCK_WORDS = 2**17


@dataclass(frozen=True)
class SubsetSums:
    """`offset` plus each choice of rows whose i-th has an index of at least earliest[i], in limbs.

    A sum is of no interest if it has over `allowance` ones in its first `screen` positions.
    """

    rows: Words
    earliest: tuple[int, ...]
    offset: Words
    screen: int
    allowance: int

    @property
    def count(self) -> int:
        """How many sums there are."""
        return choices(self.earliest, self.rows.shape[1])[-1]


@lru_cache(maxsize=2**10)
def choices(earliest: tuple[int, ...], rows: int) -> Sequence[int]:
    """Entry m is the number of choices among the first m rows.

    >>> choices((0, 2), 4)
    [0, 0, 0, 2, 5]
    """
    ways = [1] * (rows + 1)
    for least in earliest:
        ways = [0] * min(least, rows) + [0, *accumulate(ways[least:-1])]
    return ways


def screened_limbs(screen: int, allowance: int) -> int:
    """How many limbs it takes to reject nearly every sum, were its bits random."""
    return max(min(-(-screen // 64), allowance // 20 + 1), 1)


def pieces_of(sums: SubsetSums) -> Iterator[SubsetSums]:
    """The same sums in pieces of bounded time and memory, split by the last row chosen."""
    (limbs, count), size = sums.rows.shape, len(sums.earliest)
    ways, half = choices(sums.earliest, count), size // 2
    most = _PIECE_LIMBS // screened_limbs(sums.screen, sums.allowance)
    fits = count
    while size > 1 and ways[fits] and fits > size:
        if ways[fits] <= most and comb(fits - size + half, half) * limbs <= _TABLE_LIMBS:
            break
        fits -= 1
    if ways[fits]:
        yield replace(sums, rows=sums.rows[:, :fits])
    for last in range(fits, count):
        offset = sums.offset ^ sums.rows[:, last : last + 1]
        rest = replace(sums, rows=sums.rows[:, :last], earliest=sums.earliest[:-1], offset=offset)
        yield from pieces_of(rest)


def screened_sums(sums: SubsetSums) -> Iterator[Words]:
    """Batches that hold every sum of interest once, and perhaps some other sums.

    Each choice is a middle row, some rows before it and some after it, and the sums of those
    come from two tables.
    """
    count, size = sums.rows.shape[1], len(sums.earliest)
    if size == 0:
        yield sums.offset
        return
    places = [range(least, count - size + i + 1) for i, least in enumerate(sums.earliest)]
    mirrored = [range(count - place.stop, count - place.start) for place in places[::-1]]
    before, before_sizes = _table(sums.rows, places[: size // 2])
    after, after_sizes = _table(sums.rows[:, ::-1], mirrored[: (size - 1) // 2])
    tables = before, after, sums.rows ^ sums.offset
    screens = [screen(table, sums.screen, sums.allowance) for table in tables]
    for middle in places[size // 2]:
        first = screens[0][:, : before_sizes[middle]]
        second = screens[1][:, : after_sizes[count - 1 - middle]]
        for i, j in _close_pairs(first, second ^ screens[2][:, middle, None], sums.allowance):
            yield before[:, i] ^ after[:, j] ^ (sums.rows[:, middle, None] ^ sums.offset)


def _table(rows: Words, places: list[range]) -> tuple[Words, list[int]]:
    """All sums of ascending rows from these ranges. Those of the first m come first: sizes[m]."""
    table, sizes = np.zeros((len(rows), 1), np.uint64), [1] * (rows.shape[1] + 1)
    for lasts in places:
        table = np.hstack([table[:, : sizes[last]] ^ rows[:, last, None] for last in lasts])
        sizes = [0, *accumulate(many * (last in lasts) for last, many in enumerate(sizes[:-1]))]
    return table, sizes


def screen(words: Words, width: int, allowance: int) -> Words:
    """The leading limbs, without any position from `width` on."""
    limbs = screened_limbs(width, allowance)
    leading = words[:limbs].copy()
    leading[-1] &= np.uint64((1 << min(width - 64 * (limbs - 1), 64)) - 1)
    return leading


def _close_pairs(first: Words, second: Words, allowance: int) -> Iterator[tuple[Words, Words]]:
    """The indices (i, j) at which first[i] + second[j] has at most `allowance` ones."""
    if first.shape[1] > second.shape[1]:  # the longer list goes on the vectorised axis
        yield from ((i, j) for j, i in _close_pairs(second, first, allowance))
        return
    limbs = len(first)
    width = min(second.shape[1], max(_BLOCK_WORDS // limbs, 1))
    height = max(_BLOCK_WORDS // limbs // width, 1)
    for left in range(0, second.shape[1], width):
        columns = second[:, None, left : left + width]
        for start in range(0, first.shape[1], height):
            ones = np.bitwise_count(first[:, start : start + height, None] ^ columns)
            total = (
                ones[0] if limbs == 1 else ones.sum(axis=0, dtype=np.min_scalar_type(64 * limbs))
            )
            if int(total.min()) <= allowance:
                i, j = np.divmod(np.flatnonzero(total <= allowance), total.shape[1])
                yield i + start, j + left
