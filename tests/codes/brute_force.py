"""Counting by the definition, with nothing of the package."""

from collections import Counter

import numpy as np
from hypothesis import strategies as st


def brute_iowe(generator):
    generator = np.asarray(generator, dtype=np.int64)
    k = len(generator)
    messages = (np.arange(2**k)[:, None] >> np.arange(k)) & 1
    weights = (messages @ generator % 2).sum(axis=1)
    return dict(Counter(zip(messages.sum(axis=1).tolist(), weights.tolist(), strict=True)))


def brute_counts(generator):
    counts = Counter()
    for (_, d), count in brute_iowe(generator).items():
        counts[d] += count
    return dict(counts)


def sums_of(iowe):
    """For each weight, the words, and the sum, the least and the greatest of the input weights."""
    columns = {d: {i: a for (i, e), a in iowe.items() if e == d and a} for _, d in iowe}
    return {
        d: (sum(c.values()), sum(i * a for i, a in c.items()), min(c), max(c))
        for d, c in columns.items()
    }


def plain_sums(sums):
    return {d: (s.words, s.total, s.least, s.greatest) for d, s in sums.items()}


def up_to(counts, top):
    return {key: a for key, a in counts.items() if np.atleast_1d(key)[-1] <= top and a}


@st.composite
def generators(draw, max_k=9, max_redundancy=140):
    """Full-rank matrices of any density, systematic or not, with positions in any order."""
    k = draw(st.integers(1, max_k))
    redundancy = draw(st.integers(0, 10) | st.integers(0, max_redundancy))
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    parity = random.random((k, redundancy)) < draw(st.sampled_from([0.1, 0.5, 0.9]))
    matrix = np.hstack([np.eye(k, dtype=int), parity])
    if draw(st.booleans()):
        mixer = np.tril(random.integers(0, 2, (k, k)), -1) + np.eye(k, dtype=int)
        matrix = mixer @ matrix % 2
    return random.permutation(matrix[:, random.permutation(k + redundancy)])
