import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from precise_bounds.codes.algebra.gf2 import from_bits, positions
from precise_bounds.reading.loading import code
from precise_bounds.search.decoder import SearchDecoder
from precise_bounds.search.exact_decoders import exact_decoder
from precise_bounds.search.forms import SystematicForm
from tests.codes.brute_force import generators
from tests.search import twin
from tests.search.words.brute_pairs import all_words, code_of


def decoded(linear, received, passes, sigma=1.0, **options):
    return SearchDecoder(SystematicForm.of(linear), passes).decode(received, sigma, **options)


def noise(frames, n, sigma):
    return np.random.default_rng(0).normal(1, sigma, (frames, n))


@given(generators(max_k=8), st.sampled_from([1, 23]), st.floats(0.3, 5))
def test_the_search_equals_brute_force(generator, repeats, sigma):
    linear = code_of(np.tile(generator, repeats))  # which gives several limbs
    words = np.vstack([np.zeros(linear.n, np.uint8), all_words(linear)])
    received = noise(20, linear.n, sigma * repeats**0.5)
    found = decoded(linear, received, (2, 4, 10), sigma)
    assert np.array_equal(found.words, words[(received @ words.T).argmin(axis=1)])
    assert found.is_settled.all()


def test_ties_and_erasures_give_one_of_the_best_words():
    linear = code("bch:15,7")._source
    received = np.random.default_rng(0).integers(-1, 2, (200, 15)).astype(float)
    received[0] = 0
    least = (received @ all_words(linear).T).min(axis=1).clip(max=0)
    assert np.array_equal((decoded(linear, received, (3, 10)).words * received).sum(axis=1), least)


@pytest.mark.parametrize("name, sigma", [("bch:1023,1013", 0.4), ("rm:1,10", 9), ("ebch:32,16", 1)])
def test_the_search_equals_the_exact_decoders(name, sigma):
    linear = code(name)._source
    received = noise(25, linear.n, sigma)
    best = exact_decoder(linear).best_words(received)
    assert best.any()
    assert np.array_equal(decoded(linear, received, (7, 16), sigma).words, best)


def test_the_twin_finds_no_better_word():
    linear = code("bch:63,39")._source
    received = noise(30, 63, 0.65)
    words = decoded(linear, received, (7, 13), 0.65).words
    assert words.any()
    for y, word, hard in zip(received, from_bits(words), from_bits(received < 0), strict=True):
        costs, order = np.abs(y), np.argsort(-np.abs(y)).tolist()
        limit = costs[list(positions(word ^ hard))].sum() + 1e-9
        halves = order[:48:2], order[1:48:2]
        found = twin.search(linear.check_rows(), 63, halves, costs, limit, hard)
        assert min(found, key=lambda e: costs[list(positions(e))].sum()) == word ^ hard


@pytest.mark.parametrize("least_doubt", [-np.inf, -3.0])
def test_a_weak_search_is_a_real_decoder_which_cannot_tell_what_was_sent(least_doubt):
    chosen = code("ccsds:256,128")
    decoder = SearchDecoder(SystematicForm.of(chosen._source), (4, 6, 8), least_doubt)
    received = noise(200, 256, 0.8)
    sent = np.random.default_rng(1).integers(0, 2, (200, 128)) @ chosen.generator_matrix() % 2
    found = decoder.decode(received, 0.8)
    assert 20 < found.words.any(axis=1).sum() < 180
    assert not (found.words @ chosen.check_matrix().T % 2).any()
    assert np.array_equal(decoder.decode(received * (1 - 2 * sent), 0.8).words, found.words ^ sent)


def test_stopping_at_a_better_word_changes_no_other_frame():
    linear, received = code("ebch:64,36")._source, noise(300, 64, 0.85)
    cost = (-received).clip(0).sum(axis=1) * (1 - 1e-12)
    whole, stopped = (decoded(linear, received, (3, 5, 7), enough=e) for e in (None, cost))
    wins = (whole.words * received).sum(axis=1) < 0
    assert np.array_equal((stopped.words * received).sum(axis=1) < 0, wins)
    assert np.array_equal(stopped.words[~wins], whole.words[~wins])
    assert wins.any() and stopped.seconds < whole.seconds
