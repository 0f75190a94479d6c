"""The whole spectrum of a plain polar or Reed–Muller code, by two Plotkin splits.

Such a code is spanned by rows of F^⊗m. Split by two bits of the index, its words are
(a + b + c + d | b + d | c + d | d), with a, b, c and d from four shorter codes A, B, C and D of
that kind. If A lies in B and C, and those in D, and w(x) is the enumerator of the coset x + A, then
the code's is the sum over d in D/B and c in C/A of (Σ_{b in B/A} w(d + b) w(d + b + c))².
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial, reduce
from itertools import permutations
from operator import or_
from typing import Any

import numpy as np
from gmpy2 import mpz, pack, unpack
from numpy.typing import NDArray

from precise_bounds.arithmetic.exact import Count
from precise_bounds.codes.algebra.gf2 import (
    polar_transform,
    positions,
    span_words,
    subset_sums,
    to_words,
)
from precise_bounds.codes.algebra.macwilliams import dual_counts
from precise_bounds.codes.counting.plans import OUT_OF_REACH, Analysis, CountPlan, CountRequest
from precise_bounds.costs import seconds
from precise_bounds.parallel import Workers, run

_LENGTHS = (4, 8, 16, 32, 64, 128, 256)  # a quarter of a word fits in one limb
_MAX_COSET_BITS = 20
_MAX_INNER_BITS = 22
_PIECE_BITS = 22
_BLOCK_BITS = 18


@dataclass(frozen=True)
class _PlotkinSplit:
    """Rows of a quarter's length, by the least of the codes that has them. `offset` adds to d."""

    quarter: int
    a: Sequence[int]
    b_only: Sequence[int]
    b_and_c: Sequence[int]
    c_only: Sequence[int]
    d: Sequence[int]
    offset: int = 0

    @property
    def coset_bits(self) -> int:
        return len(self.b_only) + len(self.b_and_c) + len(self.c_only)

    @property
    def work_bits(self) -> tuple[int, int]:
        """The logarithms of the words visited and of the pairs of cosets, for each d."""
        return self.coset_bits + len(self.a), self.coset_bits + len(self.b_and_c) + len(self.c_only)

    @property
    def seconds(self) -> float:
        words, pairs = self.work_bits
        if self.coset_bits > _MAX_COSET_BITS or len(self.a) > _MAX_INNER_BITS:
            return float("inf")
        sums = pairs - len(self.b_only) - len(self.b_and_c)
        each = seconds(
            plotkin_word=2**words, plotkin_pair=2**pairs, plotkin_coset=2**self.coset_bits + 2**sums
        )
        return seconds(plotkin_split=1) + each * (1 << len(self.d))


def plan(request: CountRequest) -> CountPlan:
    """The best two bits to split the code or its dual by, if it is of this kind."""
    if request.iowe or request.code.n not in _LENGTHS:
        return OUT_OF_REACH
    return request.once(_whole_plan)


def _whole_plan(analysis: Analysis) -> CountPlan:
    code, n = analysis.code, analysis.code.n
    used = set(positions(reduce(or_, polar_transform(code.basis(), n))))
    if len(used) != code.k:
        return OUT_OF_REACH
    best = OUT_OF_REACH
    # The dual, read backwards, is spanned by the rows n − 1 − i for the frozen i.
    for indices in (used, {n - 1 - i for i in range(n) if i not in used}):
        if (split := min(_splits(indices, n), key=lambda s: s.seconds, default=None)) is not None:
            found = CountPlan(split.seconds, partial(_count, split))
            best = best.or_quicker(
                found if indices is used else found.then(partial(dual_counts, n=n, top=n))
            )
    return best


def _splits(indices: set[int], n: int) -> Iterator[_PlotkinSplit]:
    m, rows = n.bit_length() - 1, polar_transform([1 << i for i in range(n // 4)], n // 4)
    for first, second in permutations(range(m), 2):
        rest = [i for i in range(n) if not i & (1 << first | 1 << second)]
        a, b, c, d = (
            {row for row, i in zip(rows, rest, strict=True) if i + high in indices}
            for high in (0, 1 << first, 1 << second, 1 << first | 1 << second)
        )
        if a <= b & c and b | c <= d:
            yield _PlotkinSplit(n // 4, [*a], [*b - c], [*(b & c) - a], [*c - b], [*d - b - c])


def _count(split: _PlotkinSplit, workers: Workers | None) -> dict[int, Count]:
    inner = max(_PIECE_BITS - max(*split.work_bits, split.coset_bits + 6), 0)
    outer = split.d[inner:]
    pieces = (replace(split, d=split.d[:inner], offset=offset) for offset in subset_sums(outer))
    total = sum(run(workers, _count_piece, pieces, label="counting", total=1 << len(outer)))
    return {d: count for d, count in enumerate(unpack(total, _slot(split))) if count}


def _slot(split: _PlotkinSplit) -> int:
    """The bits of one count in an enumerator that is packed into an integer."""
    return 4 * split.quarter + 1


def _count_piece(split: _PlotkinSplit) -> Count:
    """Equal enumerators are merged before anything is multiplied: few are different."""
    kinds, enumerators = _coset_kinds(split)
    size = len(enumerators)
    kinds = kinds.astype(np.min_scalar_type(max(size * size, 2**16)))
    in_b = len(split.b_only) + len(split.b_and_c)
    cosets, halves = np.arange(len(kinds)), Counter[bytes]()
    for c in range(0, 1 << split.coset_bits, 1 << len(split.b_only)):
        pairs = (kinds * size + kinds[cosets ^ c]).reshape(-1, 1 << in_b)
        pairs.sort(axis=1)
        halves.update(_rows(pairs))
    products: dict[int, Count] = {}
    total = mpz(0)
    for text, many in halves.items():
        half = mpz(0)
        for pair, times in Counter(np.frombuffer(text, kinds.dtype).tolist()).items():
            if pair not in products:
                products[pair] = enumerators[pair // size] * enumerators[pair % size]
            half += times * products[pair]
        total += many * half * half
    return total


def _coset_kinds(split: _PlotkinSplit) -> tuple[NDArray[np.intp], list[Count]]:
    """For each coset of A, which of the different enumerators it has; and those, packed."""
    rows = [*split.b_only, *split.b_and_c, *split.c_only, *split.d]
    leaders = span_words(to_words(rows, 64), to_words([split.offset], 64))[0]
    words = span_words(to_words(split.a, 64), to_words([0], 64))[0]
    step, bins = max((1 << _BLOCK_BITS) // max(len(words), 64), 1), split.quarter + 1
    numbers: dict[bytes, int] = {}
    kinds = []
    for first in range(0, len(leaders), step):
        block = leaders[first : first + step, None]
        places = np.bitwise_count(block ^ words) + np.arange(len(block))[:, None] * bins
        counts = np.bincount(places.ravel(), minlength=len(block) * bins).astype(np.uint32)
        kinds += [
            numbers.setdefault(text, len(numbers)) for text in _rows(counts.reshape(-1, bins))
        ]
    packed = [pack(np.frombuffer(text, np.uint32).tolist(), _slot(split)) for text in numbers]
    return np.array(kinds), packed


def _rows(table: NDArray[Any]) -> list[bytes]:
    return table.view(f"V{table.shape[1] * table.itemsize}").ravel().tolist()  # type: ignore[no-any-return]
