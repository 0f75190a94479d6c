"""Small spectra made without the package, for tests that must stay independent of it."""

from collections import Counter
from fractions import Fraction
from math import comb

from hypothesis import strategies as st

GOLAY = {8: 759, 12: 2576, 16: 759, 24: 1}
HAMMING = {3: 7, 4: 7, 7: 1}


def random_ensemble(n, k):
    """The average counts of a random [n, k] code."""
    return {d: Fraction(comb(n, d) * (2**k - 1), 2**n - 1) for d in range(1, n + 1)}


def enumerate_code(rows):
    """The counts and the input-output enumerator of the span of independent rows, given as ints."""
    words = [0]
    for row in rows:
        words += [word ^ row for word in words]
    iowe = Counter((i.bit_count(), word.bit_count()) for i, word in enumerate(words) if i)
    return dict(Counter(word.bit_count() for word in words[1:])), dict(iowe)


@st.composite
def systematic_codes(draw, longest=20):
    """(n, k, counts, iowe) of a code with at most 2^7 words."""
    n = draw(st.integers(1, longest))
    k = draw(st.integers(1, min(n, 7)))
    rows = [1 << i | draw(st.integers(0, 2 ** (n - k) - 1)) << k for i in range(k)]
    return n, k, *enumerate_code(rows)
