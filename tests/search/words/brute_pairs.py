"""Overlaps by the definition, and small codes that have symmetries."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from hypothesis import strategies as st

from precise_bounds.codes.algebra.gf2 import echelon, from_bits, to_bits
from precise_bounds.codes.linear import EncodedCode


@dataclass(frozen=True)
class Claimed(EncodedCode):
    """A code that offers these permutations as its symmetries, rightly or not."""

    claimed: tuple = ()

    def symmetries(self):
        return self.claimed


def code_of(matrix, claimed=()):
    rows = list(echelon(from_bits(np.array(matrix, np.uint8))).values())
    return Claimed(len(matrix[0]), len(rows), rows, tuple(claimed))


def all_words(code):
    messages = (np.arange(1, 2**code.k)[:, None] >> np.arange(code.k)) & 1
    return messages @ to_bits(code.generator_rows(), code.n) % 2


def brute_set(words, weights):
    """The sizes and pairs of those of these distinct words that have one of the weights."""
    classes = {d: words[words.sum(axis=1) == d].astype(float) for d in weights}
    pairs = {}
    for d in weights:
        for e in weights:
            if d <= e:
                shared = (classes[d] @ classes[e].T).astype(int)
                different = shared[~np.eye(len(shared), dtype=bool)] if d == e else shared
                pairs[d, e] = dict(Counter(different.ravel().tolist()))
    return {d: len(classes[d]) for d in weights}, pairs


def lightest_set(code):
    words = all_words(code)
    return brute_set(words, sorted(set(words.sum(axis=1).tolist()))[:10])


@st.composite
def quasi_cyclic_codes(draw):
    """Codes with a shift, in any order of positions, that offer a random permutation as well."""
    size, blocks = draw(st.sampled_from([2, 3, 4, 5, 6, 7, 9])), draw(st.integers(1, 12))
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    first = random.integers(0, 2, (9 // size, blocks, size))
    first[0, 0, 0] = 1
    matrix = np.vstack([np.roll(first, i, axis=2).reshape(len(first), -1) for i in range(size)])
    shift = np.roll(np.arange(blocks * size).reshape(blocks, size), 1, axis=1).ravel()
    order = random.permutation(blocks * size)
    moved = np.argsort(order)[shift[order]]
    return code_of(matrix[:, order], [order.tolist(), moved.tolist()])


def cyclic_code(n, polynomial):
    rows = [polynomial << i for i in range(n + 1 - polynomial.bit_length())]
    claimed = ([(j + 1) % n for j in range(n)], [2 * j % n for j in range(n)])
    return Claimed(n, len(rows), rows, claimed)
