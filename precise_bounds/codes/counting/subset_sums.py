"""Among all sums of a given number of rows, find those that may be light."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import comb

import numpy as np

from precise_bounds.codes.algebra.gf2 import Words

_PIECE_LIMBS = 2**27
_TABLE_LIMBS = 2**22
_BLOCK_WORDS = 2**17


@dataclass(frozen=True)
class SubsetSums:
    """`offset` plus each choice of `size` rows, in limbs.

    A sum is of no interest if it has over `allowance` ones in its first `screen` positions.
    """

    rows: Words
    size: int
    offset: Words
    screen: int
    allowance: int


def screened_limbs(screen: int, allowance: int) -> int:
    """How many limbs it takes to reject nearly every sum, were its bits random."""
    return max(min(-(-screen // 64), allowance // 20 + 1), 1)


def pieces_of(sums: SubsetSums) -> Iterator[SubsetSums]:
    """The same sums in pieces of bounded time and memory, split by the last row chosen."""
    limbs, count = sums.rows.shape
    fits = count
    while fits > sums.size > 1 and not _is_small(fits, sums, limbs):
        fits -= 1
    yield replace(sums, rows=sums.rows[:, :fits])
    for last in range(fits, count):
        offset = sums.offset ^ sums.rows[:, last : last + 1]
        rest = replace(sums, rows=sums.rows[:, :last], size=sums.size - 1, offset=offset)
        yield from pieces_of(rest)


def _is_small(count: int, sums: SubsetSums, limbs: int) -> bool:
    half = sums.size // 2
    return (
        comb(count, sums.size) * screened_limbs(sums.screen, sums.allowance) <= _PIECE_LIMBS
        and comb(count - sums.size + half, half) * limbs <= _TABLE_LIMBS
    )


def light_sums(sums: SubsetSums) -> Iterator[Words]:
    """Batches that hold every sum of interest once, and perhaps some other sums.

    Each choice is a middle row, `below` rows before it and `above` rows after it, and the sums of
    rows before and after come from two tables.
    """
    if sums.size == 0:
        yield sums.offset
        return
    count = sums.rows.shape[1]
    below, above = sums.size // 2, (sums.size - 1) // 2
    spare = count - sums.size
    before = _table(sums.rows[:, : below + spare], below)
    after = _table(sums.rows[:, ::-1][:, : above + spare], above)
    screens = [_screen(table, sums) for table in (before, after, sums.rows ^ sums.offset)]
    for middle in range(below, count - above):
        sizes = comb(middle, below), comb(count - 1 - middle, above)
        first, second = screens[0][:, : sizes[0]], screens[1][:, : sizes[1]]
        for i, j in _light_pairs(first, second ^ screens[2][:, middle, None], sums.allowance):
            yield before[:, i] ^ after[:, j] ^ (sums.rows[:, middle, None] ^ sums.offset)


def _table(rows: Words, size: int) -> Words:
    """All sums of `size` rows. Those of the first m rows come first, C(m, size) of them."""
    table = np.zeros((len(rows), 1), np.uint64)
    spare = rows.shape[1] - size
    for chosen in range(size):
        lasts = range(chosen, chosen + spare + 1)
        table = np.hstack([table[:, : comb(last, chosen)] ^ rows[:, last, None] for last in lasts])
    return table


def _screen(words: Words, sums: SubsetSums) -> Words:
    """The leading limbs, without any position past the screen."""
    limbs = screened_limbs(sums.screen, sums.allowance)
    leading = words[:limbs].copy()
    leading[-1] &= np.uint64((1 << min(sums.screen - 64 * (limbs - 1), 64)) - 1)
    return leading


def _light_pairs(first: Words, second: Words, allowance: int) -> Iterator[tuple[Words, Words]]:
    """The indices (i, j) at which first[i] + second[j] has at most `allowance` ones."""
    if first.shape[1] > second.shape[1]:  # the longer list goes on the vectorised axis
        yield from ((i, j) for j, i in _light_pairs(second, first, allowance))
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
