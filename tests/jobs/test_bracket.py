import pytest

import precise_bounds as pb
from precise_bounds.jobs.simulate.simulation import confidence_interval
from precise_bounds.reading.simulation_file import read_simulation
from tests.listed_spectra import listed_spectra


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
    assert pb.bracket("golay:24,12", 12, digits=70).pinned_digits > 7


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


@pytest.mark.parametrize(
    ("file", "code", "options"),
    [
        ("BCH_N31_K21", "bch:31,21", {}),
        ("BCH_N31_K26", "bch:31,26", {}),
        ("BCH_N63_K39", "bch:63,39", {}),
        ("Golay_N24_K12", "golay:24,12", {}),
        ("RM_3_7_", "rm:3,7", {}),
        ("ArrayCode_N49_K24", "ecct_LDPC_N49_K24.alist", {}),
        ("MacKay_96.33.964", "ecct_MACKAY_N96_K48.alist", {"max_weight": 8}),
        ("ccsds_N128_K64", "ecct_CCSDS_N128_K64.alist", {"max_weight": 6}),
    ],
)
def test_published_simulations_agree_with_the_bracket(shared, file, code, options):
    points = read_simulation(shared / f"data/ml_simulations/{file}_ML.txt")
    source = code if ":" in code else shared / "data/matrices" / code
    brackets = pb.bracket(pb.code(source, **options), points.ebn0_db, digits=3)
    for limits, errors, frames in zip(brackets, points.errors, points.frames, strict=True):
        # There are 80 points in all, so each gets a 99.9% interval.
        low, high = confidence_interval(errors, frames, 0.999)
        assert limits.lower <= high and low <= limits.upper, limits.ebn0_db


def test_a_sample_of_the_listed_spectra(shared):
    for _, _, spectrum in listed_spectra(shared, step=71):
        low, middle, high = pb.bracket(spectrum, [-2, 5, 100], digits=5)
        assert 0 < high.lower <= high.upper < middle.lower <= middle.upper <= low.upper <= 1
        assert low.lower <= low.upper and high.pinned_digits == 5
