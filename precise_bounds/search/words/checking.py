"""The verifier of words, which shares nothing with the search."""

from collections.abc import Iterable, Sequence

from precise_bounds.codes.algebra.gf2 import from_bits, to_bits


def check_words(supports: Iterable[Sequence[int]], checks: Sequence[int], n: int) -> None:
    """Raise unless each list of distinct positions is a nonzero word that meets every check.

    >>> check_words([[0, 1, 2]], [0b011, 0b110], 3)
    >>> check_words([[0, 1]], [0b011, 0b110], 3)
    Traceback (most recent call last):
    AssertionError: the positions [0, 1] are not a nonzero codeword
    """
    columns = from_bits(to_bits(checks, n).T)
    for support in supports:
        syndrome = 0
        for position in support:
            syndrome ^= columns[position]
        if syndrome or not support or len(set(support)) < len(support) or min(support) < 0:
            raise AssertionError(f"the positions {list(support)} are not a nonzero codeword")
