"""The trellis, the tree, the Plotkin splits and the information sets, each against brute force."""

import pickle
from dataclasses import dataclass
from functools import reduce

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from precise_bounds.codes.algebra.gf2 import echelon, from_bits, to_bits
from precise_bounds.codes.counting import (
    cover_search,
    every_word,
    information_sets,
    plotkin,
    subset_sums,
    tree,
    trellis,
    trellis_paths,
)
from precise_bounds.codes.counting.cover_costs import even_depths
from precise_bounds.codes.counting.input_weights import InputWeights, summed
from precise_bounds.codes.counting.plans import CountRequest
from precise_bounds.codes.linear import EncodedCode
from precise_bounds.reading.loading import code
from tests.codes.brute_force import brute_counts, brute_iowe, generators, sums_of, up_to


def request(generator, top=None, iowe=False):
    k, n = generator.shape
    found = EncodedCode(n, k, from_bits(generator))
    return CountRequest(found, {}, n if top is None else min(top, n), iowe)


def expected(generator, top, iowe):
    if iowe == "sums":
        sums = sums_of(up_to(brute_iowe(generator), top))
        return {d: InputWeights(*values) for d, values in sums.items()}
    return up_to((brute_iowe if iowe else brute_counts)(generator), top)


def polar_rows(m):
    return reduce(np.kron, [np.array([[1, 0], [1, 1]], np.uint8)] * m)


tops = st.integers(0, 12) | st.integers(0, 150)
kinds = st.sampled_from([False, "sums", True])


@given(generators(), tops, kinds, st.sampled_from([2**30, 2000]), st.booleans())
def test_the_trellis(generator, top, iowe, memory, in_pieces):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(trellis, "MAX_TABLE_BYTES", memory * (21 if iowe else 1))
        if in_pieces:
            patch.setattr(trellis, "_CACHE_BYTES", 0)
            patch.setattr(trellis_paths, "_BLOCK_LIMBS", 16)
            patch.setattr(trellis_paths, "_KEPT_BRANCHES", 4)
        plan = trellis.plan(request(generator, top, iowe))
        assume(plan.seconds < 1)
        assert plan.count(None) == expected(generator, top, iowe)


@pytest.mark.parametrize("name", ["hamming:255,247", "bch:127,120", "spc:700", "crc:300,0x107"])
def test_the_trellis_carries_its_limbs(name):
    found = code(name)
    assert trellis.plan(request(found.generator_matrix(), 60)).count(None) == up_to(
        found.spectrum().counts, 60
    )


def test_the_trellis_carries_input_weights():
    found = code("hamming:127,120")
    plan = trellis.plan(request(found.generator_matrix(), 24, iowe=True))
    assert plan.count(None) == up_to(found.spectrum(iowe=True).iowe, 24)


@pytest.mark.parametrize(
    ("name", "top"),
    [
        ("ztcc:110,7,5", 224),
        ("ztcc:900,171,133", 16),
        ("ztcc:700,23,35,puncture=110/101", 14),
        ("ztcc:120,13,15,feedback=13", 70),
        ("tbcc:150,15,17", 60),
        ("ztcc:80,7,5,crc=0x13", 50),
        ("hamming:127,120", 24),
    ],
)
def test_the_trellis_carries_the_sums_of_input_weights(name, top):
    sums, table = (
        trellis.plan(CountRequest(code(name)._source, {}, top, kind)).count(None)
        for kind in ("sums", True)
    )
    assert sums == summed(table)


@given(generators(max_redundancy=8), tops, kinds)
def test_every_word(generator, top, iowe):
    counts = every_word.plan(request(generator, top, iowe)).count(None)
    assert up_to(counts, top) == expected(generator, top, iowe)


def test_the_trellis_finds_a_better_order():
    generator = code("ztcc:60,23,35").generator_matrix()
    streams = np.hstack([generator[:, 0::2], generator[:, 1::2]])
    plan = trellis.plan(request(streams))
    assert plan.seconds < 0.1
    assert plan.count(None) == code("ztcc:60,23,35").spectrum().counts


@given(generators(max_redundancy=40), tops, kinds, st.booleans())
def test_the_tree(generator, top, iowe, in_pieces):
    with pytest.MonkeyPatch.context() as patch:
        if in_pieces:
            patch.setattr(tree, "_BATCH_PATHS", 24)
        plan = tree.tree_plan(request(generator, top, iowe))
        assert plan.count(None) == expected(generator, top, iowe)


@pytest.mark.parametrize("iowe", [False, "sums", True])
def test_the_tree_s_shares_miss_and_double_nothing(iowe, monkeypatch):
    generator = code("polar:32,14,conv=1011011").generator_matrix()
    whole = tree.tree_plan(request(generator, 12, iowe)).count.args[0]
    monkeypatch.setattr(tree, "_BATCH_PATHS", 64)
    for cut in (0, 13, 16, 26, 31):
        share = tree.replace(whole, cut=cut, shares=3)
        assert tree._count(share, iowe, None) == expected(generator, 12, iowe)


@given(generators(max_k=6, max_redundancy=10), st.data(), tops, kinds)
def test_the_tree_weighs_a_position_as_often_as_it_is_sent(generator, data, top, iowe):
    mother = np.pad(generator, ((0, 0), (0, 16 - generator.shape[1])))
    times = data.draw(st.lists(st.sampled_from([0, 1, 1, 2, 40]), min_size=16, max_size=16))
    sent = np.repeat(mother, times, axis=1)
    assume(sent.size and len(echelon(from_bits(sent))) == len(sent))

    @dataclass(frozen=True)
    class Matched(EncodedCode):
        def before_rate_matching(self):
            return from_bits(mother), times

    found = Matched(sent.shape[1], len(sent), from_bits(sent))
    assert tree.tree_plan(CountRequest(found, {}, top, iowe)).count(None) == expected(
        sent, top, iowe
    )


@pytest.mark.parametrize(("name", "top"), [("pac:128,64", 18), ("polar:256,128,crc=0xe21", 14)])
def test_the_tree_s_sample_tells_its_size(name, top, monkeypatch):
    asked = CountRequest(code(name)._source, {}, top, False)
    sampled = tree._visits(asked, 32)[:, : top + 1].sum()
    monkeypatch.setattr(tree, "_SAMPLE", 2**30)
    assert 1 / 2 < sampled / tree._visits(asked, top).sum() < 2


@given(st.integers(2, 6), st.data(), st.booleans())
def test_plotkin_splits(m, data, in_pieces):
    """The rows are those of greatest merit, where each bit of the index has a merit of its own."""
    merits = data.draw(st.lists(st.integers(1, 9), min_size=m, max_size=m))
    order = sorted(range(2**m), key=lambda i: -sum(x for j, x in enumerate(merits) if i >> j & 1))
    generator = polar_rows(m)[order[: data.draw(st.integers(1, min(2**m, 14)))]]
    generator = np.bitwise_xor.accumulate(generator)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(plotkin, "_PIECE_BITS", 0 if in_pieces else 22)
        assert plotkin.plan(request(generator)).count(None) == brute_counts(generator)


@given(st.sets(st.integers(0, 15), min_size=1, max_size=12), st.integers(0, 15))
def test_plotkin_splits_take_only_what_they_can_count(indices, spoiled):
    generator = polar_rows(4)[sorted(indices)]
    generator[-1, spoiled] ^= spoiled < 4
    assume(len(echelon(from_bits(generator))) == len(indices))
    plan = plotkin.plan(request(generator))
    assert plan.seconds == float("inf") or plan.count(None) == brute_counts(generator)


def test_plotkin_splits_give_a_published_spectrum():
    for name in ("rm:2,7", "rm:4,7", "rm:3,6"):
        found = code(name)
        assert (
            plotkin.plan(request(found.generator_matrix())).count(None) == found.spectrum().counts
        )


def test_a_method_that_does_not_apply_never_says_that_there_are_no_words():
    with pytest.raises(AssertionError, match="out of reach"):
        plotkin.plan(request(code("hamming:7,4").generator_matrix())).count(None)


@given(generators(), tops, kinds)
def test_information_sets_miss_and_double_nothing(generator, top, iowe):
    plan = information_sets.sets_plan(request(generator, top, iowe))
    assert plan.count(None) == expected(generator, top, iowe)


@st.composite
def turning_codes(draw):
    """A generator of any rank, and a symmetry of it that may have some shorter cycles."""
    order = draw(st.integers(2, 8))
    sizes = [order] * draw(st.integers(1, 4))
    sizes += draw(st.lists(st.sampled_from([d for d in (1, 2, 3) if order % d == 0]), max_size=2))
    starts = np.cumsum([0, *sizes[:-1]])
    image = np.concatenate(
        [s + np.roll(np.arange(z), -1) for s, z in zip(starts, sizes, strict=True)]
    )
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    block = random.random((draw(st.integers(1, 2)), len(image))) < draw(st.sampled_from([0.2, 0.5]))
    if draw(st.booleans()):
        block ^= block[:, image]
    rows = []
    for _ in range(order):
        rows += from_bits(block := block[:, image])
    basis = list(echelon(rows).values())
    assume(0 < len(basis) <= 14)
    return to_bits(basis, len(image)), image.tolist()


@given(turning_codes(), st.integers(0, 16), kinds, st.integers(-1, 1), st.integers(1, 3))
def test_balanced_turns_stand_for_every_word(turning, top, iowe, attempt, sets):
    generator, image = turning

    @dataclass(frozen=True)
    class Turning(EncodedCode):
        def symmetries(self):
            return [image]

    k, n = generator.shape
    top = min(top, n)
    asked = CountRequest(Turning(n, k, from_bits(generator)), {}, top, iowe)
    turn = asked.once(information_sets._rotations)[0]
    assert turn.image.tolist() == image
    covers, coverage = asked.once(information_sets._covers, 0, attempt, 1 if attempt < 0 else sets)
    depths = even_depths(int(np.sort(coverage)[n - top :].sum()), len(covers))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(subset_sums, "_PIECE_LIMBS", 200)
        patch.setattr(cover_search, "_BATCH_BITS", 2**13)
        pairs = list(zip(covers, depths, strict=True))
        counts = cover_search.count_words(generator, turn, pairs, top, iowe, None)
    assert counts == expected(generator, top, iowe)
    assert information_sets.sets_plan(asked).count(None) == counts


@pytest.mark.parametrize(
    ("name", "top"),
    [("qr:48,24", 16), ("bch:63,30", 15), ("bch:63,39", 10), ("bch:127,22", 48), ("rm:2,6", 24)],
)
def test_truncated_counts_agree_with_complete_ones(name, top):
    found = code(name)
    plan = information_sets.sets_plan(request(found.generator_matrix(), top))
    assert plan.count(None) == up_to(found.spectrum().counts, top)


def test_circulants_cut_the_time_of_information_sets():
    generator = code("ccsds:128,64").generator_matrix()
    scrambled = generator[:, np.random.default_rng(1).permutation(128)]
    turned, plain = (information_sets.plan(request(g, 18)) for g in (generator, scrambled))
    assert turned.seconds < plain.seconds / 10


@pytest.mark.parametrize("name", ["pac:128,64", "ccsds:128,64", "ztcc:300,133,171", "qr:90,45"])
def test_an_affordable_weight_is_so_estimated_whatever_was_asked_before(name):
    used = code(name)._source
    for seconds, iowe in [(3, False), (0.3, True)]:
        top, fresh = used.affordable_weight(seconds, iowe), pickle.loads(pickle.dumps(used))
        assert top > 4
        assert fresh.plan(top, iowe).seconds == used.plan(top, iowe).seconds <= seconds
        assert top == used.n or fresh.plan(top + 1, iowe).seconds > seconds
