"""Caps on the counts that are not known, and how far a code is counted by default."""

import random
from dataclasses import replace
from math import comb

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import precise_bounds as pb
from precise_bounds.codes.algebra.gf2 import echelon
from precise_bounds.codes.caps import Structure, caps, structure_of
from precise_bounds.codes.counting.published import published_table
from precise_bounds.codes.knowledge import Knowledge
from precise_bounds.effort import NORMAL, QUICK
from tests.codes.brute_force import brute_counts
from tests.helpers import with_caps
from tests.listed_spectra import listed_spectra
from tests.oracle import chosen

CAPPED = ["union", "pairwise", "improved-union", "list", "divsalar", "tsb", "refined-sphere"]


@st.composite
def small_codes(draw):
    """Often with structure: extended by a parity bit, repeated, or given by its checks."""
    rng = random.Random(draw(st.integers(0, 10**6)))
    n = rng.randint(2, 14)
    k = rng.randint(1, min(n - 1, 7))
    rows = [[int(i == j) if j < k else rng.randint(0, 1) for j in range(n)] for i in range(k)]
    code = pb.code(rows, matrix="generator")
    code = rng.choice([code, code.extended(), code.dual(), code.extended().dual()])
    if rng.random() < 0.25:
        return pb.code(np.tile(code.generator_matrix(), 2), matrix="generator")
    return pb.code(code.check_matrix(), matrix="check") if rng.random() < 0.3 else code


def assert_caps_hold(whole, limits, known):
    assert min(limits, default=whole.n + 1) > known
    assert all(limits.get(d, 0) >= count for d, count in whole.counts.items() if d > known)


@given(small_codes())
def test_each_cap_is_at_least_the_true_count_wherever_the_spectrum_is_cut(code):
    whole = code.spectrum()
    for known in range(code.n):
        cut = whole.truncated(known)
        assert_caps_hold(whole, with_caps(cut, code._source, QUICK).caps, known)
        counts = {d: count for d, count in cut.counts.items() if d}
        literal = chosen.caps(code.n, code.k, counts, known, False)
        assert Knowledge(cut).caps == {w: cap for w, cap in literal.items() if cap}


@settings(max_examples=6)
@given(small_codes(), st.integers(-3, 12))
def test_a_capped_bound_is_at_least_the_bound_of_the_whole_spectrum(code, db):
    options = {"ebn0_db": db, "digits": 8, "cap": True, "effort": "quick"}
    for error, names in (("word", CAPPED), ("bit", ["union", "list"])):
        whole = pb.table(code, names, error=error, **options)
        for known in range(code.n):
            cut = pb.table(pb.code(code, max_weight=known), names, error=error, **options)
            for capped, true in zip(cut, whole, strict=True):
                assert capped.capped and capped.enclosure.upper >= true.enclosure.lower


@pytest.mark.parametrize("key", published_table())
def test_every_published_spectrum_keeps_to_its_caps(key):
    family, _, size = key.partition(":")
    n, k = map(int, size.split(","))
    m = n.bit_length() - 1
    order = next((r for r in range(m) if sum(comb(m, i) for i in range(r + 1)) == k), None)
    code = pb.code({"bch": f"ebch:{n},{k}", "qr": f"qr:{n},{k}", "rm": f"rm:{order},{m}"}[family])
    whole, structure = code.spectrum(), structure_of(code._source)
    for known in (0, whole.minimum_weight - 1, whole.minimum_weight, n // 3, n // 2):
        assert_caps_hold(whole, caps(whole.truncated(known), structure), known)


def test_the_listed_spectra_keep_to_their_caps(shared):
    for _, _, whole in listed_spectra(shared, step=5):
        for known in (min(whole.minimum_weight + depth, whole.n - 1) for depth in (0, 4, 9)):
            assert_caps_hold(whole, caps(whole.truncated(known), Structure()), known)


def test_the_worked_caps():
    cut = pb.code("bch:63,39").spectrum(max_weight=12)
    limits = Knowledge(cut).caps
    assert (limits[13], limits[14]) == (33_101_664, 127_677_847)
    union = pb.evaluate(cut, "union", 7, digits=24, cap=True).text
    assert union.startswith("1.12663343768356009971") and union.endswith("e-10")


def test_a_few_low_weight_words_do_not_spoil_the_caps():
    rows = np.pad(pb.code("bch:63,24").generator_matrix(), ((0, 1), (0, 2)))
    rows[-1, -2:] = 1
    whole = pb.code(rows, matrix="generator").spectrum()
    limits = Knowledge(whole.truncated(16)).caps
    assert_caps_hold(whole, limits, 16)
    assert limits[18] < 2**25 // 5 and chosen.packings(65, 25, {2: 1}, 16)[18] == 2**25


def test_only_the_code_shows_structure_and_never_a_list_of_even_weights():
    golay = pb.code("golay:24,12")
    cut = golay.spectrum(max_weight=8)
    assert set(Knowledge(cut).caps) == set(range(9, 25))
    assert with_caps(cut, golay._source, NORMAL).caps.keys() == {12, 16, 24}
    assert with_caps(cut, golay._source, NORMAL).caps[16] == 759


def test_an_ensemble_is_capped_by_binomials_alone():
    cut = pb.code("random:12,3").spectrum(max_weight=9)
    assert Knowledge(cut).caps == {10: 66, 11: 12, 12: 1}


def test_a_mother_code_caps_a_crc_aided_one():
    code, mother = pb.code("polar:32,10,crc=0x13"), pb.code("polar:32,14").spectrum()
    limits = with_caps(code.spectrum(max_weight=4), code._source, NORMAL).caps
    assert_caps_hold(code.spectrum(), limits, 4)
    assert all(limit <= mother[d] for d, limit in limits.items())


@pytest.mark.parametrize(
    "name",
    [
        *("polar:32,10,crc=0x13", "pac:32,12,crc=0x13", "ztcc:8,13,17,crc=0xb,shorten=2"),
        *("tbcc:8,7,5,crc=0xb", "nr-polar:64,20", "nr-polar:48,20", "nr-polar:140,30,link=down"),
    ],
)
def test_a_supercode_of_the_same_length_contains_the_code(name):
    code = pb.code(name)._source
    holders = [larger for larger in code.supercodes() if larger.n == code.n]
    assert holders
    for larger in holders:
        assert len(echelon([*larger.basis(), *code.basis()])) == larger.k


@pytest.mark.parametrize("seconds", [0.01, 1e-9])  # a distant ancestor's budget is next to nothing
@pytest.mark.parametrize("name", ["polar:32,10,crc=0x13", "tbcc:10,13,17,crc=0xb", "golay:23,12"])
def test_caps_hold_after_each_of_several_derivations(name, seconds):
    code, effort = pb.code(name), replace(QUICK, partial_count=seconds)
    for step in ("shortened", "extended", "punctured", "shortened", "punctured", "shortened"):
        code = code.extended() if step == "extended" else getattr(code, step)([3])
        whole = pb.Spectrum(code.n, code.k, brute_counts(code.generator_matrix()))
        for known in (0, whole.minimum_weight):
            limits = with_caps(whole.truncated(known), code._source, effort).caps
            assert_caps_hold(whole, limits, known)


def test_the_output_says_what_was_counted_and_what_was_capped():
    limits = pb.bracket(pb.code("golay:24,12", max_weight=8), 9, digits=3, effort="quick")
    assert "weights up to 8" in str(limits) and "Johnson" not in str(limits)
    text = pb.render(limits, "json").replace('"ensemble": false', "")
    assert "Weights up to 8 are counted, and 9 to 24 are capped" in text
    assert "multiples of 4" in text and "ensemble" not in text


def test_a_named_bound_keeps_its_value_and_says_when_caps_would_help():
    cut = pb.code("golay:24,12", max_weight=8)
    low, high = pb.table(cut, "improved-union", [0, 15], digits=4)
    assert not low.notes and not high.capped and "add `cap=True`" in high.notes[0]
    assert pb.evaluate(cut, "improved-union", 15, cap=True).value < high.value / 10
    assert "takes no caps" in pb.evaluate(cut, "triplet", 15, cap=True).notes[0]


@pytest.mark.parametrize(
    ("name", "known", "db", "most"),
    [("ebch:128,64", 24, 10, 1.265e-44), ("bch:255,131", 36, 12, 3.05e-115)],
)
def test_caps_give_the_right_exponent(name, known, db, most):
    assert pb.evaluate(pb.code(name, max_weight=known), "best", db, effort="quick").value < most


def test_the_bracket_of_a_cut_spectrum_closes_to_every_digit():
    assert pb.bracket(pb.code("bch:63,39", max_weight=9), 30, digits=100).pinned_digits == 100


def test_a_code_too_large_to_count_is_bracketed_and_told_what_would_tighten_it():
    limits = pb.bracket("bch:255,131", 12, digits=3, effort="quick")
    assert 0 < limits.lower < limits.upper < 1e-100
    assert "designed distance" in limits.notes[0] and 'effort="thorough"' in str(limits)


def test_a_bound_of_the_length_and_dimension_waits_for_no_count():
    result = pb.evaluate("bch:1023,523", "sphere-packing", 1, digits=4)
    assert (result.text, result.code.origin) == ("4.856e-4", "not counted")


def test_an_unknown_effort_is_told_the_three():
    with pytest.raises(pb.InputError, match="quick, normal or thorough"):
        pb.bracket("golay:24,12", 3, effort="high")
