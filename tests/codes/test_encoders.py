"""Encoders: their names in results, the systematic one, and the sums of input weights."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from scipy.integrate import quad
from scipy.stats import norm

import precise_bounds as pb
from precise_bounds.any_code import Code, with_systematic_encoder
from precise_bounds.codes.algebra.gf2 import from_bits, to_bits
from precise_bounds.codes.bit_weights import bit_weights, has_input_weights, input_weights
from precise_bounds.codes.counting import tree
from precise_bounds.codes.counting.plans import CountRequest
from precise_bounds.codes.families.nr_polar import SegmentedCode
from precise_bounds.codes.linear import SpannedCode
from precise_bounds.reading.code_names import FAMILIES
from tests.codes.brute_force import brute_iowe, generators, plain_sums, sums_of, up_to
from tests.helpers import spectrum_of

EXAMPLES = [f"{key}:{family.example}" for key, family in FAMILIES.items() if key != "ldpc"]


def has_identity(generator):
    return generator[:, generator.sum(axis=0) == 1].any(axis=1).all()


@pytest.mark.parametrize("name", EXAMPLES)
def test_only_a_count_of_input_weights_names_the_encoder(name):
    code = pb.code(name, max_weight=2)
    assert code.spectrum(iowe=True).reading == code._counting(True).reading
    assert "encoder: " in spectrum_of(code, None, "sums").reading
    assert "as given" not in code._counting(True).reading
    assert code.spectrum().reading == code.reading
    assert not has_input_weights(code.spectrum())
    if not code.ensemble:
        assert code._source.is_systematic() == has_identity(code.generator_matrix())


def test_a_given_table_names_its_encoder_once():
    given = pb.code(pb.Spectrum(3, 2, {2: 3}, iowe={(1, 2): 2, (2, 2): 1})).spectrum(iowe=True)
    assert given.reading == "encoder: that of the given input-output enumerator"
    assert pb.code(given).spectrum(iowe=True).reading == given.reading


@given(generators(max_k=6, max_redundancy=12))
def test_the_systematic_encoder_sends_the_same_words(generator):
    code = pb.code(generator, matrix="generator")
    assert code._source.is_systematic() == has_identity(generator)
    systematic = with_systematic_encoder(code)
    rows = systematic.generator_matrix()
    assert has_identity(rows)
    assert not (rows.astype(int) @ code.check_matrix().T % 2).any()
    assert systematic.spectrum(iowe=True).iowe == brute_iowe(rows)
    assert np.array_equal(rows, generator) == has_identity(generator)


@pytest.mark.parametrize(
    ("name", "positions"),
    [
        ("polar:32,16", "the unfrozen positions"),
        ("polar:32,12,crc=0x13", "the first 12 independent unfrozen positions"),
        ("pac:32,16", "unfrozen positions"),
    ],
)
def test_a_polar_code_is_systematic_on_its_free_positions(name, positions):
    code = with_systematic_encoder(pb.code(name))
    rows, free = code.generator_matrix(), list(code._source.free_positions())
    assert positions in code._counting(True).reading
    assert has_identity(rows if "others" in code._counting(True).reading else rows[:, free])
    assert code.spectrum() == pb.code(name).spectrum()
    assert np.array_equal(pickle.loads(pickle.dumps(code)).generator_matrix(), rows)


def test_the_systematic_polar_encoder_has_fewer_bit_errors():
    code = pb.code("polar:32,16")
    plain, systematic = (
        pb.evaluate(each, "union", ebn0_db=6, error="bit", digits=4)
        for each in (code, with_systematic_encoder(code))
    )
    assert (plain.text, systematic.text) == ("2.056e-6", "1.305e-6")


def test_a_systematic_rate_matched_code_is_counted_on_its_mother_s_tree():
    code = with_systematic_encoder(pb.code("nr-polar:40,12"))
    plan = tree.tree_plan(CountRequest(code._source, {}, 14, True))
    assert plan.count(None) == up_to(brute_iowe(code.generator_matrix()), 14)


def test_only_a_systematic_ensemble_has_a_systematic_encoder():
    assert (
        "encoder: systematic" in with_systematic_encoder(pb.code("rs:7,5"))._counting(True).reading
    )
    for source in ("random:8,4", "ra:12,4", pb.Spectrum(3, 2, {2: 3})):
        with pytest.raises(pb.InputError, match="only a specific code"):
            with_systematic_encoder(pb.code(source))


def test_a_list_of_words_has_no_encoder_until_it_is_given_one():
    rows = from_bits(pb.code("polar:16,5").generator_matrix())
    listed = Code("words", SpannedCode(16, 5, rows), _has_encoder=False).punctured([0])
    for call in (listed.generator_matrix, lambda: listed.spectrum(iowe=True)):
        with pytest.raises(pb.InputError, match="has no encoder"):
            call()
    assert has_identity(with_systematic_encoder(listed).generator_matrix())
    assert has_identity(listed.dual().generator_matrix())


@pytest.mark.parametrize("top", [0, 1, 9, 14, None])
@pytest.mark.parametrize(
    "name",
    [
        *("random:20,7", "ra:24,8", "ra:9,9", "ra:20,5", "turbo:9,7,5", "rs:7,3", "rs:7,7"),
        *("rs:15,11,shorten=8", "hamming:31,26", "golay:24,12", "tbcc:30,7,5", "rs:7,1", "rs:15,2"),
    ],
)
def test_the_sums_are_those_of_the_whole_table(name, top):
    sums, table = (spectrum_of(pb.code(name), top, kind) for kind in ("sums", True))
    assert sums.iowe is None
    assert sums.counts == table.counts
    assert plain_sums(input_weights(sums)) | {0: (1, 0, 0, 0)} == sums_of(table.iowe)
    assert bit_weights(sums) == bit_weights(table)
    assert bit_weights(pickle.loads(pickle.dumps(sums))) == bit_weights(table)


def test_sums_come_from_an_earlier_table_but_no_table_from_sums():
    code = pb.code("golay:24,12")
    sums = spectrum_of(code, None, "sums")
    assert code.spectrum(iowe=True).iowe == brute_iowe(code.generator_matrix())
    other = pb.code("golay:24,12")
    other.spectrum(iowe=True)
    assert spectrum_of(other, 12, "sums") == sums.truncated(12)
    with pytest.raises(pb.InputError, match="without an input-output"):
        pb.code(sums).spectrum(iowe=True)


def test_an_ensemble_that_may_have_more_words_states_its_design_rate():
    words = "Eb and the number of words taken from the design rate "
    spectrum = pb.code("ldpc:12,11,12").spectrum()
    assert spectrum.reading == words + "1/12"
    assert words in str(pb.bracket("ldpc:12,11,12", [10], effort="quick"))
    for limit in (None, 4):
        given = pb.Spectrum(12, 1, spectrum.counts, ensemble=True, known_up_to=limit)
        assert given.reading == spectrum.reading
    for name in ("random:12,5", "ra:12,4", "turbo:4,7,5", "rs:7,3"):
        exact = pb.code(name).spectrum()
        assert sum(exact.counts.values()) == 2**exact.k
        assert pb.Spectrum(exact.n, exact.k, exact.counts, ensemble=True).reading == ""


@pytest.mark.parametrize("ebn0_db", [0, 10, 20])
def test_lower_bounds_hold_at_the_design_rate(ebn0_db):
    """Every member is spc:12, of 11 message bits, at the noise that 1 message bit would have."""
    received = norm((2 * 10 ** (ebn0_db / 10) / 12) ** 0.5)
    # Wagner's rule is right if no value is negative, or only one that is the least in size.
    one_wrong = quad(lambda y: 12 * received.pdf(-y) * received.sf(y) ** 11, 0, 20, epsabs=1e-13)[0]
    truth = 1 - received.sf(0) ** 12 - one_wrong
    for bound in ("sphere-packing", "meta-converse", "ensemble-floor"):
        assert 0 < pb.evaluate("ldpc:12,11,12", bound, ebn0_db, effort="quick").value < truth


def test_a_spectrum_as_a_data_frame():
    frame = pb.code("random:2000,1900").spectrum().to_pandas().set_index("weight")
    assert frame["count"][1] == Fraction(2000 * (2**1900 - 1), 2**2000 - 1)
    assert frame["log10_count"][1000] == pytest.approx(570.208, abs=1e-3)
    assert frame.attrs["k"] == 1900
    table = pb.code("spc:3").spectrum(iowe=True).to_pandas()
    rows = table[["input_weight", "weight", "count"]].to_numpy().tolist()
    assert rows == [[0, 0, 1], [1, 2, 2], [2, 2, 1]]


@pytest.mark.filterwarnings("ignore:3 was read as the number of message bits")
def test_the_sums_of_two_segments_multiply():
    one, other = (
        pb.code(name, accept_reading=True)._source for name in ("polar:8,4", "ztcc:3,7,5")
    )
    rows = [*one.generator_rows(), *(row << 8 for row in other.generator_rows())]
    both = SegmentedCode(18, 7, rows, segments=(one, other))
    table = up_to(brute_iowe(to_bits(rows, 18)), 12)
    assert plain_sums(both.shortcut(12, "sums").count(None)) == sums_of(table)
