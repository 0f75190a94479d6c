"""`soft-list`, `meta-converse` and `second-moment`: their digits, their sides and their reach."""

import json
import random
from collections import Counter
from itertools import product

import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

import precise_bounds as pb
from precise_bounds.arithmetic.exact import exact
from precise_bounds.arithmetic.printing import round_down, round_up
from precise_bounds.bounds.channel import Channel, Snr
from precise_bounds.bounds.meta_converse import meta_converse_at
from precise_bounds.bounds.pair_counts import Pairs, sources, worst_overlaps
from precise_bounds.bounds.parameters.meta_converse import Test
from precise_bounds.bounds.parameters.second_moment import Weighting
from precise_bounds.bounds.parameters.soft_list import Quantiser
from precise_bounds.bounds.problem import Problem
from precise_bounds.bounds.second_moment import second_moment_at
from precise_bounds.bounds.soft_list import soft_list, soft_list_at
from precise_bounds.codes.algebra.gf2 import from_bits
from tests import chosen_cases as cases
from tests.oracle import chosen
from tests.random_cases import assert_encloses

GOLAY_AT_3_DB = Channel(24, 12, Snr(exact(3)), 90)
seeds = st.integers(0, 10**6)


def test_the_worked_value_of_soft_list():
    quantiser = Quantiser(mpq(1, 4), (8, 7, 6, 4, 3, 2, 1, 1, 0, 0, 0, 0, 0), 24 * 8)
    problem = Problem(pb.code("golay:24,12").spectrum())
    value = soft_list_at(problem, GOLAY_AT_3_DB, quantiser, 0, mpq(1, 2))
    assert round_down(value, 22) == "1.625047112623685849047e-2" and value.accuracy > 80


def test_the_worked_value_of_the_meta_converse():
    test = Test(mpq(1, 2), (2, 2, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0), 31)
    value = meta_converse_at(GOLAY_AT_3_DB, test, mpq(1, 8))
    assert round_down(value, 22) == "5.707495464778438687253e-3" and value.accuracy > 80


def test_the_worked_value_of_the_second_moment():
    overlaps = {
        (8, 8): {0: 22770, 2: 340032, 4: 212520},
        (8, 12): {2: 340032, 4: 1275120, 6: 340032},
        (12, 12): {0: 2576, 4: 1275120, 6: 4080384, 8: 1275120},
    }
    pairs = Pairs("counted", {8: 759, 12: 2576}, lambda *weights: overlaps[weights])
    weighting = Weighting({8: 1, 12: mpq(1, 4)}, mpq(155, 100), mpq(9, 10))
    value = second_moment_at(GOLAY_AT_3_DB, pairs, weighting)
    assert round_down(value, 22) == "1.021921673750617188998e-2" and value.accuracy > 80


@pytest.mark.parametrize(("a", "variance"), [(-1, 1), (1, 0), (1, -1), (1, 2), (1, 3)])
def test_the_second_moment_refuses_parameters_that_prove_nothing(a, variance):
    pairs = Pairs("counted", {8: 1, 12: 1}, lambda d, e: {6: 1} if d < e else {})
    with pytest.raises(AssertionError, match="proven only for"):
        second_moment_at(GOLAY_AT_3_DB, pairs, Weighting({8: 1, 12: a}, mpq(3, 2), variance))


@pytest.mark.parametrize("name", cases.NAMES)
def test_any_parameters_against_the_oracle(name):
    checked = Counter(cases.check_any(f"{name} {seed}", [name]) for seed in range(150))
    assert checked[f"{name}, any parameters"] > 120


@pytest.mark.parametrize("name", cases.NAMES)
def test_the_reported_parameters_against_the_oracle(name):
    for seed in range(10):
        assert cases.check_reported(f"{name} {seed}", [name]) == f"{name}, as reported"


@settings(max_examples=40)
@given(seeds, st.integers(-6, 10))
def test_at_any_parameters_no_lower_bound_passes_an_upper_one(seed, db):
    rng = random.Random(seed)
    code = cases.small_code(rng, 12)
    channel = Channel(code.n, code.k, Snr(exact(db)), 40)
    upper, *lowers = (
        cases.at_any_parameters(name, cases.problem_of(name, code), channel, rng)[0]
        for name in cases.NAMES
    )
    limits = pb.bracket(code, db, digits=6, effort="quick")
    assert exact(round_up(upper, 9)).ratio >= exact(limits.lower).ratio
    for lower in lowers:
        assert not lower.is_above(upper)
        assert exact(round_down(lower, 9)).ratio <= exact(limits.upper).ratio


@given(seeds)
def test_worst_case_overlaps_never_beat_the_true_ones(seed):
    rng = random.Random(seed)
    n = rng.randint(2, 16)
    k = rng.randint(1, min(n, 6))
    matrix = [[int(i == j) if j < k else rng.randint(0, 1) for j in range(n)] for i in range(k)]
    code, words = pb.code(matrix, matrix="generator"), [0]
    for row in from_bits(code.generator_matrix()):
        words += [word ^ row for word in words]
    pairs = Counter(
        (a.bit_count(), b.bit_count(), (a & b).bit_count())
        for a, b in product(words[1:], repeat=2)
        if a != b
    )
    spectrum = code.spectrum(max_weight=rng.randint(code.spectrum().minimum_weight, n))
    for d, e in product(list(spectrum.counts)[1:], repeat=2):
        worst = worst_overlaps(spectrum, min(d, e), max(d, e))
        for least in range(n):
            true = sum(pairs[d, e, j] for j in range(least, n))
            assumed = sum(count for j, count in worst.items() if j >= least)
            assert assumed == true if least == 0 else assumed >= true


def test_the_codes_own_words_give_more_than_its_spectrum():
    code = pb.code("bch:31,21")
    counted, assumed = pb.table([code, code.spectrum()], "second-moment", 2, digits=4)
    assert (counted.choices["overlaps"], assumed.choices["overlaps"]) == ("counted", "worst-case")
    assert counted.value > 1.2 * assumed.value


def test_the_meta_converse_is_within_5_percent_of_the_continuous_channels():
    rows = pb.table("random:128,64", "meta-converse", [2, 3, 4], digits=3)
    for row, continuous in zip(rows, (4.24e-3, 3.02e-5, 1.46e-8), strict=True):
        assert 0.95 < float(row) / continuous < 1.003


@pytest.mark.parametrize("name", cases.NAMES)
def test_the_parameters_do_not_depend_on_the_digits_and_reach_json(name):
    few, many = (pb.evaluate("bch:15,7", name, "2.5", digits=digits) for digits in (2, 40))
    assert few.choices == many.choices == json.loads(pb.render(many, "json"))["rows"][0]["choices"]
    assert many.enclosure in few.enclosure


@pytest.mark.parametrize("db", [-50, 30, 200])
def test_they_hold_their_digits_at_the_ends_of_the_range(db):
    names = [*cases.NAMES, "best-lower", "best"]
    soft, *lowers, best = pb.table("random:40,30", names, db, digits=12, effort="quick")
    assert all(0 < row.enclosure.lower <= best.value <= soft.value * 1.001 for row in lowers)


def test_soft_list_beats_the_tsb_at_a_high_rate():
    soft, tsb, best = pb.table("bch:255,239", ["soft-list", "tsb", "best"], "4.5", digits=4)
    assert 2 * soft.value < tsb.value and (best.winner, best.text) == ("soft-list", soft.text)
    assert pb.evaluate("bch:255,239", "best", "4.5", digits=4, effort="quick").value > soft.value


def test_costs_are_dropped_only_where_they_save_next_to_nothing():
    low, high = pb.table("bch:31,21", "soft-list", [4, 8], digits=4)
    assert any(low.choices["g"]) and not any(high.choices["g"])
    assert high.value < 1.1 * pb.evaluate("bch:31,21", "tsb", 8).value


def test_a_costly_soft_list_is_left_out_of_best_and_refused_by_name():
    best = pb.evaluate("random:1000,500", "best", 6, digits=3)
    assert "soft-list is left out" in best.notes[0]
    assert "soft-list" not in pb.applicable_bounds("random:1000,500")
    with pytest.raises(pb.LimitError, match=r"may take about \d+ hours.*allow_long=True"):
        pb.table("random:1000,500", "soft-list", "0:0.01:9")


def test_a_long_bracket_says_how_long_before_it_starts():
    def stop(progress):
        raise InterruptedError(progress.message)

    with pytest.raises(InterruptedError, match=r"may take about \d+ minutes.*random:100,50.*best"):
        pb.bracket("random:100,50", "0:0.001:4", workers=pb.Workers(progress=stop))
    with pytest.raises(pb.LimitError, match=r"hours.*effort=.*allow_long=True"):
        pb.bracket("random:100,50", "0:0.0001:9", effort="thorough")


def test_the_rcu_bound_is_told_its_proven_counterpart():
    with pytest.raises(pb.InputError, match="soft-list of the code random:N,K"):
        pb.evaluate("random:128,64", "RCU", 2)


@pytest.mark.parametrize("code", ["ldpc:12,2,4", pb.code("random:8,4").spectrum()])
def test_an_average_spectrum_tells_no_pairs(code):
    with pytest.raises(pb.InputError, match="pairs of words"):
        pb.evaluate(code, "second-moment", 3)


@pytest.mark.parametrize("code", ["ldpc:12,2,4", "ra:12,4", "random:9,4"])
@pytest.mark.parametrize("db", [0, 9, 30])
def test_an_ensembles_floor_against_the_oracle(code, db):
    spectrum = pb.code(code).spectrum()
    floor, union = pb.table(spectrum, ["ensemble-floor", "union"], db, digits=8)
    ball = chosen.second_moment(spectrum.n, spectrum.k, spectrum.counts, db, floor.choices, 50)
    assert_encloses(floor.enclosure, ball)
    assert floor.value < union.value and (pb.bracket(code, db).pinned_digits == 15) == (db == 30)


def test_an_ensembles_floor_is_below_the_true_average_of_two_unequal_codes():
    """Half of the time two uncoded bits and two idle ones, and else two bits sent twice."""
    average = pb.Spectrum(4, 2, {1: 1, 2: "3/2", 4: "1/2"}, ensemble=True)
    for db in (-10, 0, 10):
        ratio = ((pb.q_function(0, digits=30) * 20).log() * db / 10).exp()
        once, twice = (pb.q_function((ratio * d).sqrt()) for d in (1, 2))
        truth = once - once**2 / 2 + twice - twice**2 / 2
        assert truth.lower / 4 < pb.evaluate(average, "ensemble-floor", db).value < truth.lower


def test_the_pairs_of_a_long_code_are_kept_within_memory():
    (pairs,) = sources(cases.problem_of("second-moment", pb.code("random:8192,4096")).knowledge)
    assert max(pairs.sizes) == 2048


@pytest.mark.parametrize("name", ["rm:1,12", "repetition:4000"])
def test_a_lattice_of_gigabytes_is_refused(name):
    problem = Problem(pb.code(name).spectrum())
    with pytest.raises(pb.LimitError, match="gigabytes of memory"):
        soft_list(problem)(Channel(problem.n, problem.k, Snr(exact(-1)), 24))


def test_a_low_rate_is_left_out_of_best():
    assert "soft-list" not in pb.applicable_bounds("repetition:1001")


@pytest.mark.parametrize(
    ("n", "db"), [(1, "45.875"), (1, "47.75"), (5, "40.625"), (5, "50"), (64, "31.75"), (64, "70")]
)
def test_the_meta_converse_is_clear_of_zero_at_rate_one(n, db):
    code = f"random:{n},{n}"
    lower, upper = (pb.evaluate(code, x, db, digits=3).value for x in ("meta-converse", "union"))
    assert 0 < lower < upper
