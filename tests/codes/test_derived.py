"""Shortened, punctured, extended and dual codes against their definitions."""

import pickle
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import precise_bounds as pb
from precise_bounds.codes.algebra.gf2 import from_bits
from precise_bounds.errors import InputError, LimitError
from precise_bounds.reading.loading import code
from precise_bounds.simulation.setting import message_weigher
from tests.codes.facts import assert_facts

PARENTS = [
    *("hamming:7,4", "ebch:16,7", "bch:15,5", "rm:1,3", "rm:2,3", "spc:5", "crc:6,0x13"),
    *("polar:16,5,crc=0xb", "polar:8,5", "pac:16,5", "ztcc:5,7,5", "tbcc:6,7,5"),
]


def words(found):
    messages = np.array(list(product((0, 1), repeat=found.k)))
    return messages @ found.generator_matrix() % 2


def as_set(rows):
    return set(map(tuple, rows.tolist()))


@settings(max_examples=120, deadline=None, derandomize=True)
@given(st.sampled_from(PARENTS), st.data())
def test_any_chain_of_changes_follows_the_definitions(name, data):
    found = code(name)
    for step in data.draw(st.lists(st.sampled_from("spedc"), min_size=1, max_size=3)):
        old, n, k = words(found), found.n, found.k
        places = data.draw(st.lists(st.integers(0, n - 1), unique=True, max_size=min(3, n - 1)))
        if step == "s":
            expected = np.delete(old[~old[:, places].any(axis=1)], places, axis=1)
            if len(expected) == 1:
                with pytest.raises(InputError, match="only the zero word"):
                    found.shortened(places)
                return
            found = found.shortened(places)
            assert as_set(words(found)) == as_set(expected)
        elif step == "p":
            expected = np.delete(old, places, axis=1)
            if len(as_set(expected)) < len(old):
                with pytest.raises(InputError, match="rank falls"):
                    found.punctured(places)
                return
            found = found.punctured(places)
            assert np.array_equal(words(found), expected)
        elif step == "e":
            found = found.extended()
            assert np.array_equal(words(found), np.c_[old, old.sum(axis=1) % 2])
        elif step == "c":
            found = found.shortened(k // 2)
            assert (found.n, found.k) == (n - k // 2, k - k // 2)
        elif 0 < n - k < 12:
            found = found.dual()
            assert found.k == n - k
            assert not (old @ found.generator_matrix().T % 2).any()
    assert_facts(pickle.loads(pickle.dumps(found)))
    weigh = message_weigher(found._source)
    assert list(map(weigh, from_bits(words(found).astype(np.uint8)))) == [
        message.bit_count() for message in range(2**found.k)
    ]


@pytest.mark.parametrize("name", ["bch:15,7", "ebch:16,11", "rm:1,4", "ccsds:128,64", "ztcc:6,7,5"])
def test_shortening_zeroes_the_first_message_bits_and_drops_their_positions(name):
    generator = code(name).generator_matrix()
    expected = np.delete(generator[3:], generator[:3].argmax(axis=1), axis=1)
    for found in (code(f"{name},shorten=3"), code(name).shortened(3)):
        assert np.array_equal(found.generator_matrix(), expected)
        assert "systematic" not in found.reading


def test_an_encoder_that_sends_no_message_bit_says_how_it_was_shortened():
    assert "shortened in systematic form" in code("polar:16,8,shorten=2").reading


def test_what_theory_knows_carries_over():
    shortened = code("bch:65535,65343,shorten=33135")
    assert (shortened.n, shortened.k) == (32400, 32208)
    assert shortened.spectrum(max_weight=24).counts == {0: 1}
    assert [larger.n for larger in shortened._source.supercodes()] == [65535]
    assert code("ebch:128,64").punctured([127])._source.distance_bound() == 21
    assert len(code("ebch:128,64").punctured([127])._source.symmetries()) == 2
    assert code("bch:127,64").extended().spectrum() == code("ebch:128,64").spectrum()
    assert code("rm:3,8").dual().spectrum() == code("rm:4,8").spectrum()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda c: c.punctured(3), "list or a range"),
        (lambda c: c.punctured([7]), "counted from 0"),
        (lambda c: c.punctured([-1]), "counted from 0"),
        (lambda c: c.punctured(range(10**12)), "counted from 0"),
        (lambda c: c.punctured([1, 1, 0]), "twice"),
        (lambda c: c.punctured(range(7)), "all 7"),
        (lambda c: c.shortened(4), "at most 3"),
        (lambda c: c.shortened(1.5), "whole number"),
        (lambda c: code(c.spectrum()).dual(), "specific code"),
        (lambda c: code("random:8,4").extended(), "specific code"),
        (lambda c: code("rm:2,2").dual(), "only the zero word"),
    ],
)
def test_a_bad_change_is_told_its_mend(change, message):
    with pytest.raises(InputError, match=message):
        change(code("hamming:7,4"))


@pytest.mark.parametrize("name", ["rm:8,16,shorten=1", "polar:65536,32768,order=pw,shorten=1"])
def test_a_vast_matrix_is_not_built(name):
    with pytest.raises(LimitError):
        code(name)


@pytest.mark.parametrize("step", [pb.Code.extended, pb.Code.dual, lambda code: code.punctured([0])])
def test_the_longest_chain_is_counted_and_a_longer_is_refused(step):
    code = pb.code("simplex:255,8")
    for _ in range(100):
        code = step(code)
    assert sum(pickle.loads(pickle.dumps(code)).spectrum().counts.values()) == 2**8
    with pytest.raises(pb.LimitError, match="at most 100 steps"):
        step(code)
