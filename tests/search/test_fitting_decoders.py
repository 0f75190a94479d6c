"""The decoders that use a code's structure, against brute force and against each other."""

import numpy as np
import pytest
from scipy.stats import chisquare

import precise_bounds as pb
from precise_bounds.codes.algebra.gf2 import unpacked
from precise_bounds.codes.polar_structure import polar_parts
from precise_bounds.search.belief_propagation import BeliefPropagation, Graph
from precise_bounds.search.decoder import InTurn, SearchDecoder
from precise_bounds.search.forms import SystematicForm
from precise_bounds.search.list_decoding import ListDecoder, Segment
from precise_bounds.search.trellis_words import trellis_sample
from precise_bounds.search.viterbi import ViterbiDecoder
from precise_bounds.simulation.decoders import decoders_for
from precise_bounds.simulation.setting import Setting
from tests.search.words.brute_pairs import all_words

ALONE = pb.Workers(jobs=1)


def noise(frames, n, sigma):
    return np.random.default_rng(0).normal(1, sigma, (frames, n))


def assert_is_ml(decoder, linear, sigma=1.2):
    words, received = (
        np.vstack([np.zeros(linear.n, np.uint8), all_words(linear)]),
        noise(200, linear.n, sigma),
    )
    best = words[(received @ words.T).argmin(axis=1)]
    assert best.any() and np.array_equal(decoder.decode(received, sigma).words, best)


@pytest.mark.parametrize("family", ["ztcc", "tbcc"])
@pytest.mark.parametrize(
    "rest",
    ["7,5", "13,15,17", "171,133", "7,5,puncture=110/101", "13,15,feedback=13", "7,5,crc=0x13",
     "13,15,feedback=13,crc=0xb,puncture=11/10"],
)  # fmt: skip
def test_viterbi_equals_brute_force(family, rest):
    linear = pb.code(f"{family}:9,{rest}")._source
    assert_is_ml(ViterbiDecoder.of(linear, 2**22), linear)


def test_a_list_of_paths_that_runs_out_is_not_settled():
    linear = pb.code("ztcc:40,7,5,crc=0x11021")._source
    found = ViterbiDecoder.of(linear, 200).decode(noise(50, linear.n, 1.5), 1.5)
    assert not found.is_settled.all()
    assert SystematicForm.of(linear).contains(found.words)[found.is_settled].all()


@pytest.mark.parametrize(
    "code",
    [
        *("polar:32,10", "polar:64,8,crc=0x13", "pac:32,6", "polar:128,9,conv=1101"),
        *("nr-polar:28,12", "nr-polar:60,12", "nr-polar:150,12", "polar:16,11,shorten=3"),
        pb.code("polar:32,9").punctured([0, 5]),
    ],
    ids=str,
)
def test_a_long_enough_list_equals_brute_force(code):
    linear = pb.code(code)._source
    segments = list(map(Segment.of, polar_parts(linear)))
    assert_is_ml(ListDecoder(segments, 2**linear.k), linear, (linear.n / linear.k) ** 0.5)


def test_belief_propagation_with_a_long_search_equals_brute_force():
    linear = pb.code("nr-ldpc:36,12")._source
    graph, form = Graph.of(linear.sparse_checks()), SystematicForm.of(linear)
    stages = [BeliefPropagation(graph, 9, False), BeliefPropagation(graph, 9)]
    stages.append(BeliefPropagation(graph, 0, search=SearchDecoder(form, (4, 14))))
    assert_is_ml(InTurn(form, [(stage, -np.inf) for stage in stages]), linear)


def test_sum_product_gives_each_bits_best_guess_on_a_tree():
    checks = np.array([[1, 1, 1, 0, 0, 0, 0], [0, 0, 1, 1, 1, 0, 0], [0, 0, 0, 0, 1, 1, 1]])
    linear = pb.code(checks, matrix="check")._source
    words = np.vstack([np.zeros(7, np.uint8), all_words(linear)])
    graph = Graph(np.array([0, 3, 6, 9]), np.flatnonzero(checks) % 7, np.arange(7), 7)
    received = noise(300, 7, 1)
    odds = np.exp(-2 * received @ words.T)
    guesses = odds @ words > odds @ (1 - words)
    found = BeliefPropagation(graph, 5).decode(received, 1)
    assert (~found.is_settled).sum() > 5
    assert np.array_equal(found.words[~found.is_settled], guesses[~found.is_settled])


@pytest.mark.parametrize(
    ("name", "decoder"),
    [
        ("ztcc:170,7,5", "Viterbi"),
        ("tbcc:160,7,5,crc=0x107", "list of paths"),
        ("nr-polar:360,180", "successive-cancellation"),
        ("nr-polar:1100,361", "successive-cancellation"),
        ("nr-ldpc:340,170", "belief propagation"),
    ],
)
def test_the_structure_chooses_a_decoder_that_treats_all_codewords_alike(name, decoder):
    setting = Setting.of(pb.code(name)._counting(), 1, 0.95, "quick", ALONE)
    chosen, form = decoders_for(setting, True)[0], setting.form
    sigma = (0.5 if "ztcc" in name else 0.62) * (form.n / form.k) ** 0.5
    received, sent = noise(30, form.n, sigma), form.random_word(np.random.default_rng(1))
    found, other = (chosen.decode(y, sigma).words for y in (received, received * (1.0 - 2 * sent)))
    assert decoder in chosen.name and 0 < found.any(axis=1).sum() < 30
    assert np.array_equal(other ^ sent, found) and form.contains(found).sum() > 20


def test_a_sparse_matrix_from_a_file_gets_belief_propagation(tmp_path):
    pb.export("wifi:648,324", "check", tmp_path / "h.alist")
    (point,) = pb.simulate(
        tmp_path / "h.alist", 1.5, frames=20, method="plain", effort="quick"
    ).rows
    assert point.decoder.startswith("belief propagation") and point.undecided < 5


def test_low_weight_words_give_a_lower_limit_where_frames_give_none():
    (point,) = pb.simulate("wifi:648,324", 1.8, frames=3000, effort="quick").rows
    assert point.errors == 0 < point.undecided and "low-weight codewords" in point.remark
    assert 1e-6 < point.interval[0] < 2e-4 < point.interval[1] < 0.02


@pytest.mark.parametrize("name", ["ztcc:7,7,5,puncture=110/101", "tbcc:8,13,15,feedback=13"])
def test_words_drawn_on_the_trellis_are_uniform_and_come_with_their_counts(name):
    code = pb.code(name)
    sample = trellis_sample(ViterbiDecoder.of(code._source, 1), code.n, 0)
    counts = {w: a for w, a in code.spectrum().counts.items() if w}
    assert {w: round(np.exp(sample.lower[w])) for w in sample.words} == counts
    for weight, limbs in sample.words.items():
        words, times = np.unique(unpacked(limbs, code.n), axis=0, return_counts=True)
        assert (words.sum(axis=1) == weight).all() and not (words @ code.check_matrix().T % 2).any()
        times = np.pad(times, (0, counts[weight] - len(times)))
        assert len(times) == 1 or chisquare(times).pvalue > 1e-4


def test_the_heavier_counts_of_a_trellis_are_capped():
    code = pb.code("tbcc:60,7,5")
    sample = trellis_sample(ViterbiDecoder.of(code._source, 1), code.n, 0)
    heavy = {w: int(a) for w, a in code.spectrum().counts.items() if w > max(sample.words)}
    assert heavy and all(np.log(float(a)) <= sample.upper[w] for w, a in heavy.items())
