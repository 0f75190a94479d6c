from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from precise_bounds.codes.algebra.gf2 import echelon, from_bits, mask_of, unpacked
from precise_bounds.reading.loading import code
from precise_bounds.search.forms import SystematicForm
from precise_bounds.search.rounds import RoundDesign, list_words
from tests.codes.brute_force import generators
from tests.search import twin
from tests.search.words.brute_pairs import all_words, code_of


def listed(linear, design, rounds=1, quota=4096, steps=2**20, seed=0, top=None):
    random, n = np.random.default_rng(seed), linear.n
    orders = random.permuted(np.tile(np.arange(n), (rounds, 1)), axis=1)
    wanted = np.arange((top or n) + 1) > 0
    found = list_words(SystematicForm.of(linear), design, orders, wanted, quota, steps, random)
    words = [word for some in found.words.values() for word in from_bits(unpacked(some, n))]
    assert all((unpacked(some, n).sum(axis=1) == w).all() for w, some in found.words.items())
    return orders[0].tolist(), found, sorted(words)


def halves_of(order, reach):
    return order[:reach:2], order[1:reach:2]


@given(generators(max_k=8), st.sampled_from([1, 17]), st.floats(0, 1), st.integers(0, 3))
def test_a_round_lists_exactly_the_words_that_it_should_at_any_rank(generator, repeats, part, ones):
    linear = code_of(np.tile(generator, repeats))
    reach, ones = int(part * linear.n), min(ones, 1) if repeats > 1 else ones
    order, found, words = listed(linear, RoundDesign(linear.n, linear.k, 0, reach, ones))
    masks = [mask_of(half) for half in halves_of(order, reach)]
    every = from_bits(all_words(linear))
    assert words == sorted(w for w in every if all((w & m).bit_count() <= ones for m in masks))
    assert (found.counts.sum(), found.short) == (len(words), 0)


@pytest.mark.parametrize(
    "name, reach, top",
    [
        ("lte-turbo:40", 46, None),
        ("lte-turbo:40", 46, 28),
        ("rm:2,8", 35, None),
        ("rm:4,7", 106, 12),
    ],
)
def test_a_round_equals_the_twin(name, reach, top):
    linear = code(name)._source
    n, ones = linear.n, 1 if reach < linear.k else 2
    order, _, words = listed(linear, RoundDesign(n, linear.k, 0, reach, ones), quota=2**14, top=top)
    every = twin.search(linear.check_rows(), n, halves_of(order, reach), [1] * n, ones + 0.5)
    assert words == sorted(word for word in every if 0 < word.bit_count() <= (top or n))
    assert len(words) > 10


def test_the_chances_are_those_of_every_choice_of_positions():
    chances = np.exp(RoundDesign(n=9, k=4, checks=2, reach=5, ones=1).log_chances())
    for weight in range(10):
        words = [set(word) for word in combinations(range(9), weight)]
        passing = sum(len(word & {0, 1, 2}) <= 1 and len(word & {3, 4}) <= 1 for word in words)
        assert chances[weight] == pytest.approx(passing / len(words) / 4)


def test_random_checks_leave_a_subcode():
    linear = code("rm:3,7")._source
    _, _, words = listed(linear, RoundDesign(128, 64, 58, 0, 0))
    assert len(words) == 2 ** len(echelon(words)) - 1 == 63
    assert not any((word & row).bit_count() % 2 for word in words for row in linear.check_rows())


@pytest.mark.parametrize("checks, reach", [(0, 6), (3, 5), (6, 2)])
def test_every_word_is_listed_with_its_chance(checks, reach):
    linear = code("crc:5,0x13")._source  # its positions are not alike
    design, every = RoundDesign(9, 5, checks, reach, 1), from_bits(all_words(linear))
    _, _, words = listed(linear, design, rounds=20_000, quota=2**16)
    counts = np.bincount(words, minlength=512)
    expected = 20_000 * np.exp(design.log_chances())[[word.bit_count() for word in every]]
    assert counts.sum() == counts[every].sum()
    assert (abs(counts[every] - expected) <= 4 * np.sqrt(expected)).all()


def test_the_words_kept_are_a_uniform_choice_of_those_listed():
    linear, design = code("hamming:7,4")._source, RoundDesign(7, 4, 0, 0, 0)
    kept = [word for seed in range(350) for word in listed(linear, design, quota=2, seed=seed)[2]]
    counts = np.bincount(kept)[:-1]
    assert np.count_nonzero(counts) == 14
    assert (abs(counts[counts > 0] - 100) < 30).all()


@pytest.mark.parametrize("reach, steps", [(0, 2**20), (64, 100)])
def test_a_round_that_cannot_list_everything_says_so(reach, steps):
    design = RoundDesign(128, 64, 0, reach, 2)
    assert listed(code("rm:3,7")._source, design, rounds=3, steps=steps)[1].short == 1
