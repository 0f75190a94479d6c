"""How a set of codewords overlap, which is what the second-moment bound needs of them."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations_with_replacement

MAX_WEIGHTS = 10
"""The most weights that a set is given: heavier ones add little to the bound."""


@dataclass(frozen=True)
class WordSet:
    """Distinct nonzero words of one code, by their numbers alone. No weight need be complete.

    `sizes[d]` of them have weight d. `pairs[d, e][j]`, for d ≤ e, is the number of ordered pairs
    of different words, the first of weight d and the second of weight e, that share j positions.
    `origin` says how they were counted.
    """

    sizes: Mapping[int, int]
    pairs: Mapping[tuple[int, int], Mapping[int, int]]
    origin: str

    @classmethod
    def of_all_pairs(
        cls,
        sizes: Mapping[int, int],
        overlaps: Mapping[tuple[int, int], Mapping[int, int]],
        origin: str,
    ) -> "WordSet":
        """From counts that pair each word with itself too. Counts that don't add up raise.

        >>> WordSet.of_all_pairs({2: 3}, {(2, 2): {1: 6, 2: 3}}, "by eye").pairs
        {(2, 2): {1: 6}}
        """
        pairs = {}
        for d, e in combinations_with_replacement(sorted(sizes), 2):
            row = dict(sorted(overlaps[d, e].items()))
            if sum(row.values()) != sizes[d] * sizes[e] or (d == e and row.pop(d, 0) != sizes[d]):
                raise AssertionError(f"the overlaps of weights {d} and {e} don't add up")
            pairs[d, e] = row
        return cls(dict(sorted(sizes.items())), pairs, origin)
