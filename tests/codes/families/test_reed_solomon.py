"""The average binary image against every word of small Reed–Solomon codes."""

from collections import Counter
from fractions import Fraction
from itertools import product

import pytest

from precise_bounds.reading.loading import code
from tests.codes.brute_force import up_to


def times(a, b, m):
    result = 0
    for bit in f"{b:b}":
        result = min(2 * result, 2 * result ^ {2: 7, 3: 11}[m]) ^ a * int(bit)
    return result


def evaluated(coefficients, x, m):
    value = 0
    for coefficient in coefficients:
        value = times(value, x, m) ^ coefficient
    return value


@pytest.mark.parametrize(("m", "k", "cut"), [(2, 1, 0), (2, 2, 0), (2, 3, 0), (3, 3, 0), (3, 4, 2)])
def test_the_average_over_every_scaling(m, k, cut):
    n, supports, average = 2**m - 1, Counter(), Counter()
    for coefficients in product(range(2**m), repeat=k):
        word = [evaluated(coefficients, x, m) for x in range(1, n + 1)]
        if not any(word[:cut]):
            supports[sum(map(bool, word[:k])), sum(map(bool, word))] += 1
    for (a, w), count in supports.items():
        weights = Counter({(0, 0): Fraction(count, n**w)})
        for place in range(w):
            before, weights = weights, Counter()
            for ((i, d), share), symbol in product(before.items(), range(1, n + 1)):
                weights[i + symbol.bit_count() * (place < a), d + symbol.bit_count()] += share
        average.update(weights)
    name = f"rs:{n},{k},shorten={cut * m}"
    for top in range(n * m + 1):
        spectrum = code(name).spectrum(max_weight=top, iowe=True)
        assert spectrum.iowe == up_to(average, top)
        assert code(name).spectrum(max_weight=top).counts == spectrum.counts
