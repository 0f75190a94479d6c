import pytest

import precise_bounds as pb
from tests.listed_spectra import listed_spectra
from tests.published_points import PUBLISHED, points_outside


def uncoded_bit_error(db):
    ten = pb.q_function(0, digits=80) * 20
    return pb.q_function((2 * (ten.log() * db / 10).exp()).sqrt())


@pytest.mark.parametrize("db", [-50, 0, 7, 60])
@pytest.mark.parametrize("n", [1, 2, 3, 8])
def test_a_repetition_code_is_pinned_at_its_exact_error(n, db):
    limits = pb.bracket(f"repetition:{n}", db, digits=40)
    truth = uncoded_bit_error(db)
    assert limits.lower <= truth.upper and truth.lower <= limits.upper
    assert limits.pinned_digits == 40


@pytest.mark.parametrize("db", [-50, 0, 7, 60])
@pytest.mark.parametrize("n", [2, 3, 8])
def test_uncoded_words_fall_inside_their_bracket(n, db):
    p = uncoded_bit_error(db)
    truth = p * sum((1 - p) ** i for i in range(n))
    limits = pb.bracket(f"cyclic:{n},0x1", db, digits=40)
    assert limits.lower <= truth.upper and truth.lower <= limits.upper
    assert limits.upper <= truth.upper * (1 + 1e-14)  # d* = 0 gives the truth itself


def test_the_golay_code_is_pinned_at_high_snr():
    rows = pb.bracket("golay:24,12", [0, 12, 20], digits=70, effort="quick")
    assert [row.pinned_digits for row in rows] == [0, 7, 56]
    assert [row.lower_bound for row in rows] == ["sphere-packing", "de-caen", "de-caen"]
    assert rows[0].upper_bound == "tsb"
    assert rows[1].lower < pb.bracket("golay:24,12", 12).lower < rows[1].upper


@pytest.mark.parametrize(
    ("code", "db", "most"),
    [("golay:24,12", 2, 1.4), ("bch:31,21", 2, 1.7), ("random:100,95", "4.5", 2)],
)
def test_the_bracket_is_narrow_where_it_is_widest(code, db, most):
    limits = pb.bracket(code, db, digits=3)
    assert limits.upper < most * limits.lower


@pytest.mark.parametrize(("code", "db"), [("bch:15,7", 1), ("hamming:31,26", 3), ("spc:12", 2)])
def test_a_long_simulation_lies_inside_the_bracket(code, db):
    (point,) = pb.simulate(code, db, errors=4000, confidence=0.999).rows
    limits = pb.bracket(code, db, digits=3)
    assert limits.lower < point.interval[1] and point.interval[0] < limits.upper


@pytest.mark.parametrize("file", PUBLISHED)
def test_published_simulations_agree_with_the_quick_bracket(shared, file):
    assert points_outside(shared, file, "quick") == []


@pytest.mark.parametrize("file", ["BCH_N31_K21", "BCH_N31_K26", "BCH_N63_K39", "Golay_N24_K12"])
def test_some_agree_with_the_tight_bracket(shared, file):
    assert points_outside(shared, file, "normal", step=5) == []


def test_a_sample_of_the_listed_spectra(shared):
    for _, _, spectrum in listed_spectra(shared, step=71):
        low, middle, high = pb.bracket(spectrum, [-2, 5, 100], digits=5, effort="quick")
        assert 0 < high.lower <= high.upper < middle.lower <= middle.upper <= low.upper <= 1
        assert low.lower <= low.upper and high.pinned_digits == 5


@pytest.mark.parametrize(("bound", "names_cap"), [("union", True), ("triplet", False)])
def test_a_count_that_is_refused_names_the_caps(bound, names_cap):
    with pytest.raises(pb.LimitError, match="use bracket or the bound best") as refusal:
        pb.evaluate("ccsds:128,64", bound, 8)
    assert ("`cap=True`" in str(refusal.value)) == names_cap
