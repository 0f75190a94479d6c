import itertools

import numpy as np
from hypothesis import assume, given
from hypothesis import strategies as st

from precise_bounds.codes.algebra.gf2 import echelon, from_bits, to_bits
from precise_bounds.reading.loading import code
from precise_bounds.search.decoder import ExhaustiveSearch, SearchDecoder
from precise_bounds.search.exact_decoders import (
    CorrelationDecoder,
    TrellisDecoder,
    _labels,
    exact_decoder,
)
from precise_bounds.search.forms import SystematicForm
from precise_bounds.simulation.setting import message_weigher


@st.composite
def codes(draw):
    n = draw(st.integers(1, 11))
    rows = draw(st.lists(st.integers(1, 2**n - 1), min_size=1, max_size=n))
    assume(len(echelon(rows)) == len(rows))
    return code(to_bits(rows, n), matrix="generator")


def all_words(chosen):
    messages = np.array(list(itertools.product((0, 1), repeat=chosen.k)))
    return messages, messages @ chosen.generator_matrix() % 2


def both_decoders(chosen):
    generator, checks = chosen.generator_matrix(), chosen.check_matrix()
    return (
        CorrelationDecoder(_labels(generator), len(generator)),
        TrellisDecoder(_labels(checks), len(checks)),
    )


@given(codes() | st.sampled_from(["bch:15,7", "golay:23,12"]).map(code), st.floats(0.3, 5))
def test_both_decoders_match_exhaustive_search(chosen, sigma):
    _, words = all_words(chosen)
    received = np.random.default_rng(0).normal(1, sigma, (100, chosen.n))
    best = words[(received @ words.T).argmin(axis=1)]
    exhaustive = ExhaustiveSearch(SystematicForm.of(chosen._source), both_decoders(chosen)[0])
    for decoder in (*both_decoders(chosen), exhaustive):
        assert np.array_equal(decoder.decode(received, sigma).words, best)


def test_a_frame_that_the_search_cannot_exhaust_is_still_decoded_exactly():
    checks = np.random.default_rng(0).integers(0, 2, (10, 400))
    checks[0, 2:] = 0  # only a costly flip of position 0 or 1 can meet this check
    checks[0, :2] = 1
    linear = code(checks, matrix="check")._source
    received = np.random.default_rng(1).normal(1, 1, (5, 400))
    received[:, :2] = 3, -2
    form, exact = SystematicForm.of(linear), exact_decoder(linear)
    assert (SearchDecoder(form, (4, 14)).search(received, 1, None)[1] >= 0).all()
    words = ExhaustiveSearch(form, exact).decode(received, 1).words
    assert np.array_equal(words, exact.best_words(received))


@given(codes())
def test_ties_and_erasures_give_one_of_the_best_words(chosen):
    _, words = all_words(chosen)
    received = np.random.default_rng(0).integers(-1, 2, (50, chosen.n)).astype(float)
    for decoder in both_decoders(chosen):
        decoded = decoder.best_words(received)
        assert not (decoded @ chosen.check_matrix().T % 2).any()
        assert np.array_equal((decoded * received).sum(axis=1), (received @ words.T).min(axis=1))


def test_the_decoders_agree_at_the_largest_size():
    received = np.random.default_rng(0).normal(1, 1, (10, 32))
    correlation, trellis = both_decoders(code("ebch:32,16"))
    assert correlation.best_words(received).any()
    assert np.array_equal(correlation.best_words(received), trellis.best_words(received))


def test_the_longest_code_is_decoded():
    chosen = code("hamming:65535,65519")
    decoder, received = exact_decoder(chosen._source), np.ones((2, chosen.n))
    word = np.flatnonzero(np.isin(decoder.columns, [1, 2, 3]))
    received[0, word[0]] = received[1, word[:2]] = -0.9
    zero, decoded = decoder.best_words(received)
    assert not zero.any() and np.flatnonzero(decoded).tolist() == word.tolist()
    assert 1 <= message_weigher(chosen._source)(from_bits(decoded[None])[0]) <= 3


NAMES = ["hamming:15,11", "rm:2,4", "rm:1,4", "crc:8,0x13", "ztcc:5,7,5", "tbcc:6,7,5", "spc:5"]


@given(codes() | st.sampled_from(NAMES).map(code))
def test_messages_are_those_of_the_codes_own_encoder(chosen):
    messages, words = all_words(chosen)
    weights = map(message_weigher(chosen._source), from_bits(words.astype(np.uint8)))
    assert list(weights) == messages.sum(axis=1).tolist()


def test_the_cheaper_decoder_is_chosen():
    assert exact_decoder(code("bch:31,21")._source).bits == 10
    assert exact_decoder(code("bch:31,6")._source).bits == 6
    assert exact_decoder(code("bch:63,39")._source) is None
