import pytest

import precise_bounds as pb
from precise_bounds.bounds import registry
from tests.oracle import chosen
from tests.random_cases import assert_encloses, assert_narrow

ESTIMATES = ["partial-union", "normal-approximation"]


def test_the_worked_normal_approximation():
    result = pb.evaluate("random:128,64", "normal-approximation", 3, digits=17)
    assert (result.text, result.side) == ("6.1739109914811580e-5", "estimate")


@pytest.mark.parametrize(
    ("n", "k", "db", "digits"),
    [(1, 1, 0, 9), (8, 1, -50, 20), (7, 7, 9, 5), (65536, 32768, "0.3", 30), (24, 12, 14, 12)],
)
def test_the_normal_approximation_against_quadrature(n, k, db, digits):
    code = pb.Spectrum(n, k, {}, known_up_to=0, ensemble=True)
    result = pb.evaluate(code, "normal-approximation", db, digits=digits)
    assert_narrow(result.enclosure)
    assert_encloses(result.enclosure, chosen.normal_approximation(n, k, db, 4 * digits + 20))


@pytest.mark.parametrize("options", [{"ebn0_db": 60}, {"ebn0_db": 3, "digits": 1000}])
def test_a_normal_approximation_out_of_reach_is_refused(options):
    with pytest.raises(pb.LimitError, match="normal-approximation"):
        pb.evaluate("hamming:7,4", "normal-approximation", **options)


def test_the_partial_union_sums_the_known_weights_and_rounds_to_nearest():
    cut = pb.code("golay:24,12", max_weight=8)
    sum_ = pb.q_function((pb.q_function(0, digits=40) * 16).sqrt(), digits=30) * 759
    assert 1.7752004 < sum_.lower < sum_.upper < 1.7752005
    texts = [pb.evaluate(cut, "partial-union", 0, digits=digits).text for digits in (2, 4, 6)]
    assert texts == ["1.8e0", "1.775e0", "1.77520e0"]
    assert pb.evaluate(cut, "partial-union", 0, digits=6, cap=True).text == "1.77520e0"


def test_the_union_of_a_cut_spectrum_names_both_ways_on():
    with pytest.raises(pb.InputError, match=r"`cap=True`.*partial-union"):
        pb.evaluate(pb.code("golay:24,12", max_weight=8), "union", 3)


@pytest.mark.parametrize("name", ESTIMATES)
def test_an_estimates_threshold_is_the_nearest_decimal(name):
    fine = pb.required_ebn0("golay:24,12", name, "1e-5", digits=6)
    for digits in (2, 4):
        coarse = pb.required_ebn0("golay:24,12", name, "1e-5", digits=digits)
        assert (coarse.side, coarse.ebn0_db) == ("estimate", round(fine.ebn0_db, digits - 1))


def test_no_estimate_is_among_the_bounds_that_best_compares():
    spectrum = pb.code("golay:24,12").spectrum(max_weight=8)
    assert not set(ESTIMATES) & {row.name for row in registry.applicable(spectrum, "word", True)}
    best, partial = pb.table(spectrum, ["best", "partial-union"], 7, digits=6)
    assert best.value > partial.value
