"""From the weights of pairs of words, in a code or in its dual, to the code's overlaps."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

Triples = Mapping[tuple[int, int, int], int]
"""The number of ordered pairs (u, v) of words for each (wt u, wt v, wt (u + v))."""

Overlaps = dict[tuple[int, int], dict[int, int]]
"""The number of ordered pairs for each (wt u, wt v), and each number of shared positions."""


def overlaps_of(triples: Triples) -> Overlaps:
    """The same pairs, by shared positions.

    >>> overlaps_of({(3, 4, 3): 42, (3, 4, 7): 7})
    {(3, 4): {2: 42, 0: 7}}
    """
    overlaps: Overlaps = {}
    for (a, b, c), count in triples.items():
        overlaps.setdefault((a, b), {})[(a + b - c) // 2] = count
    return overlaps


def dual_overlaps(overlaps: Overlaps, n: int, dimension: int, weights: Sequence[int]) -> Overlaps:
    """The dual's overlaps among these weights, from all the overlaps of a code."""
    mixed = _exchanged(overlaps, n, dimension, weights)
    return _exchanged(mixed, n, dimension, weights)


def _exchanged(overlaps: Overlaps, n: int, dimension: int, weights: Sequence[int]) -> Overlaps:
    """From pairs (u, v), with v anywhere in a code, to pairs (c, u), with c in its dual.

    For each u, this is the MacWilliams identity for the weights inside and outside u's support.
    """
    by_first: defaultdict[int, defaultdict[int, dict[int, int]]]
    by_first = defaultdict(lambda: defaultdict(dict))
    for (a, b), row in overlaps.items():
        for inside, count in row.items():
            by_first[a][inside][b - inside] = count
    top = max(weights)

    @cache
    def krawtchouk(length: int, x: int) -> NDArray[Any]:
        values = [0, 1]  # K_j(x), from j = −1
        for j in range(top):
            values.append(
                ((length - 2 * x) * values[-1] - (length - j + 1) * values[-2]) // (j + 1)
            )
        return np.array(values[1:], object)

    result: Overlaps = {}
    for a, table in by_first.items():
        inner = np.array([krawtchouk(a, inside) for inside in table])
        outer = np.array(
            [
                sum(count * krawtchouk(n - a, outside) for outside, count in row.items())
                for row in table.values()
            ]
        )
        for d in weights:
            sums = (inner[:, : d + 1] * outer[:, d::-1]).sum(axis=0)
            result[d, a] = {j: total >> dimension for j, total in enumerate(sums) if total}
    return result
