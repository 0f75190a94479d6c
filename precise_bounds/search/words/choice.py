"""A set of low-weight codewords for the second-moment bound, by the method that time allows.

A larger set gains little. At 2 dB, millions of words of weight 24 add under 1% to the bound that
RM(3, 7) gets from weight 16 alone. `python -m benchmarks.words` shows what a budget finds.
"""

from precise_bounds import costs
from precise_bounds.codes.algebra.automorphisms import found_symmetries
from precise_bounds.codes.algebra.gf2 import MAX_MATRIX_ENTRIES
from precise_bounds.codes.linear import LinearCode
from precise_bounds.codes.overlaps import WordSet
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.errors import LimitError
from precise_bounds.parallel import Workers
from precise_bounds.search.words.complete import complete_set
from precise_bounds.search.words.walsh import MAX_DIMENSION


def word_set(
    code: LinearCode, spectrum: Spectrum | None, seconds: float, workers: Workers | None
) -> WordSet | None:
    """Low-weight codewords and their exact overlaps, or None if none are within reach.

    The work is estimated at up to `seconds` of one core. The spectrum, which may be truncated, only
    tells the search when a weight is whole.

    >>> from precise_bounds.codes.linear import CheckedCode
    >>> hamming = word_set(CheckedCode(7, 4, [0b1010101, 0b1100110, 0b1111000]), None, 1, None)
    >>> hamming.sizes, hamming.pairs[3, 4]
    ({3: 7, 4: 7, 7: 1}, {0: 7, 2: 42})
    """
    n, k = code.n, code.k
    setup = _setup_seconds(n, k)
    can_search = is_searchable(n, k, seconds)
    if not can_search and min(k, n - k) > MAX_DIMENSION:
        return None
    try:
        rows = list(code.dual_basis() if 2 * k > n else code.basis())
    except LimitError:  # the short matrix can only be had from the tall one
        return None
    symmetries = found_symmetries(code)
    if (whole := complete_set(code, rows, symmetries, seconds, workers)) or not can_search:
        return whole
    from precise_bounds.search.words.listing import listed_set  # this imports numba

    counts = {} if spectrum is None else spectrum.counts
    return listed_set(code, counts, symmetries, seconds - setup, workers)


def is_searchable(n: int, k: int, seconds: float) -> bool:
    return n * max(k, n - k) <= MAX_MATRIX_ENTRIES and _setup_seconds(n, k) < seconds / 2


def _setup_seconds(n: int, k: int) -> float:
    """About how long it takes to find both matrices, and to verify the symmetries."""
    return costs.seconds(numpy_element=n * (6 * max(k, n - k) + 0.003 * min(k, n - k) ** 2))
