"""How a set of codewords overlap, which is what the second-moment bound needs of them."""

from collections.abc import Mapping
from dataclasses import dataclass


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
