"""Particular codes that a plausible implementation gets wrong."""

from fractions import Fraction
from math import comb

import pytest

import precise_bounds as pb
from precise_bounds.arithmetic.exact import exact
from precise_bounds.arithmetic.interval import Interval, hull
from precise_bounds.arithmetic.sums import power_of_two
from precise_bounds.bounds import best, good_region, registry, term_sums, theorems
from precise_bounds.bounds.channel import Channel, Snr
from precise_bounds.bounds.divsalar import Divsalar
from precise_bounds.bounds.gain import TheoremSavings
from precise_bounds.bounds.problem import Problem, Value
from precise_bounds.bounds.row import Bound, Candidate
from precise_bounds.jobs.evaluation import Evaluator
from precise_bounds.probability.binomial_table import BinomialTable
from tests import oracle
from tests.intervals import contains, meets
from tests.random_cases import assert_encloses


def test_words_heavier_than_half_the_length_are_not_dropped():
    assert pb.evaluate("bch:15,5", "improved-union", 2, digits=3).text == "7.63e-2"


def test_the_main_job_ends_where_it_should():
    assert pb.evaluate("bch:63,39", ebn0_db=60, digits=8).text == "5.3577437e-2419642"


def test_an_exact_value_prints_as_itself():
    assert pb.evaluate("bch:31,26", "divsalar", 0, digits=6).text == "4.00000e0"


def test_a_bound_just_below_one_does_not_print_above_it():
    rows = pb.table("random:200,100", ["improved-union", "tsb", "refined-sphere"], -50, digits=6)
    assert {row.text for row in rows} == {"1.00000e0"}


def test_the_gain_at_60_db_is_the_q_squared_term():
    gain = pb.evaluate("golay:24,12", "improved-union", 60, digits=30, gain=True).gain
    q = pb.q_function((pb.q_function(0, digits=50) * 16_000_000).sqrt())
    ratio = gain / (379 * q**2) - 1
    assert -1e-29 < ratio.lower < ratio.upper < 1e-29


@pytest.mark.parametrize(
    "spectrum", ["golay:24,12", "repetition:1", pb.Spectrum(3, 1, {1: 1}), "random:12,6"]
)
def test_a_gain_can_be_exactly_zero(spectrum):
    gain = pb.evaluate(spectrum, "pairwise", 60, gain=True).gain
    assert gain.lower == gain.upper == 0


@pytest.mark.parametrize("counts", [{1: 4, 2: 6, 3: 4, 4: 1}, {1: 2, 2: 1}])
@pytest.mark.parametrize("name", ["triplet", "improved-union", "list"])
def test_a_gain_whose_leading_order_cancels(counts, name):
    k = counts[1]
    result = pb.evaluate(pb.Spectrum(4, k, counts), name, 60, digits=20, gain=True)
    assert_encloses(result.gain, oracle.gain(name, 4, k, counts, 60, bits=150))


@pytest.mark.parametrize(("n", "name"), [(2, "triplet"), (3, "improved-union"), (3, "triplet")])
def test_a_gain_at_radius_one_whose_p_squared_terms_cancel(n, name):
    spectrum = pb.code(f"cyclic:{n},0x1").spectrum()
    gain = pb.evaluate(spectrum, name, 60, digits=20, d_star=1, gain=True).gain
    assert_encloses(gain, oracle.gain(name, n, n, spectrum.counts, 60, bits=150, d_star=1))


def test_gains_by_subtraction():
    union, tsb = pb.table("golay:24,12", ["union", "tsb"], 8, digits=30, gain=True)
    assert tsb.gain in union.enclosure - tsb.enclosure
    with pytest.raises(pb.LimitError, match="Gains at any SNR exist for: union, "):
        pb.evaluate("hamming:7,4", "tsb", 60, gain=True)


def test_the_refined_divsalar_gain_is_the_difference():
    for db in (0, 2, 6):
        union, refined = pb.table("bch:31,21", ["union", "refined-divsalar"], db, gain=True)
        assert 0 in union.enclosure - refined.enclosure - refined.gain


def test_the_parameters_are_reported():
    # In three dimensions cap = (1 − c)/2, so the sphere of the even-weight code has √2/r = 1/3.
    radius = pb.evaluate("spc:3", "sphere", 0, digits=20).parameters["radius"]
    assert 18 in radius**2
    angle = pb.evaluate("cyclic:2,0x1", "sphere-packing", 0).parameters["half_angle"]
    assert 0 in 2 * angle - pb.angle_bound(4, 1, 1)
    betas = pb.evaluate("golay:24,12", "divsalar", 2).parameters
    assert set(betas) == {"beta_8", "beta_12"} and 0 < betas["beta_12"].lower < 1


def test_a_truncated_spectrum_caps_the_region_and_the_radius():
    spectrum = pb.Spectrum(63, 39, {9: 2170, 10: 11718}, known_up_to=10)
    assert 11 in pb.evaluate(spectrum, "sphere", 5).parameters["radius"] ** 2
    assert pb.evaluate(spectrum, "list", 30).d_star == 5
    with pytest.raises(pb.InputError, match=r"known up to 10, d\* must be from 0 to 5"):
        pb.evaluate(spectrum, "list", 5, d_star=6)


def test_a_parameter_is_shown_to_nearest():
    assert "radius 3.00000." in str(pb.evaluate(pb.code("golay:24,12", max_weight=8), "sphere", 3))


def test_best_survives_a_bound_that_few_bits_cannot_decide():
    counts = {d: Fraction(comb(24, d), 4096) for d in range(1, 25)} | {3: 1 + Fraction(1, 10**40)}
    best, tsb = pb.table(
        pb.Spectrum(24, 12, counts, ensemble=True), ["best", "tsb"], 2, effort="quick"
    )
    assert best.text == tsb.text


def test_cones_of_any_width_take_bounded_time():
    nearly_two = pb.Spectrum(400, 1, {200: 2 + Fraction(1, 10**12)}, ensemble=True)
    two = pb.Spectrum(400, 1, {200: 2}, ensemble=True)
    for db in (-50, 0, 15, 200):
        wide, flat = (pb.evaluate(each, "tsb", db, digits=20).value for each in (nearly_two, two))
        assert 0 < wide / flat - 1 < 1e-11


def test_ceilings_are_above_q():
    weights = [1, 2, 7, 1000, 65_536]
    for db in (-50, -3, 0, "4.7", 33, 200):
        channel = Channel(65_536, 30_000, Snr(exact(db)), 30)
        for d, ceiling in zip(weights, channel.q_ceilings(weights), strict=True):
            q = channel.q(d, 30)
            assert q.is_at_most(power_of_two(ceiling, 30)) and q.magnitude > ceiling - 12


@pytest.mark.parametrize("name", ["truncated-union", "pairwise", "list"])
def test_a_poor_choice_of_unit_costs_width_and_not_truth(name, monkeypatch):
    spectrum = pb.code("random:30,15").spectrum()
    problem = Evaluator(registry.find(name), spectrum).problem
    bound = registry.find(name).prepare(problem)
    hard_errors = Channel.hard_errors
    for db, d_star, table_bits in [(0, 4, 18), (-9, 8, 18), (3, 9, 90), (9, 30, 90)]:
        monkeypatch.setattr(Channel, "hard_errors", lambda s, _, b=table_bits: hard_errors(s, b))
        channel = Channel(30, 15, Snr(exact(db)), 50)
        truth = oracle.bound(name, 30, 15, spectrum.counts, db, bits=200, d_star=d_star)
        for scale in range(-30, 80, 7):
            sums = term_sums.TermSums(bound._terms, channel, problem.ceilings(channel), scale)
            assert meets(sums.visit(d_star).total, truth)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_binomial_tables_whole_error_is_allowed_for(sign, monkeypatch):
    at_most, hard_errors = BinomialTable.at_most, Channel.hard_errors

    def as_bad_as_allowed(table, path):
        return [value + sign * table.error // 2 for value in at_most(table, path)]

    monkeypatch.setattr(BinomialTable, "at_most", as_bad_as_allowed)
    monkeypatch.setattr(Channel, "hard_errors", lambda channel, _: hard_errors(channel, 30))
    problem, channel = (
        Problem(pb.code("golay:24,12").spectrum()),
        Channel(24, 12, Snr(exact(3)), 90),
    )
    bound = registry.find("list").prepare(problem)
    total = term_sums.TermSums(bound._terms, channel, problem.ceilings(channel), 0).visit(20).total
    assert meets(
        total, oracle.bound("list", 24, 12, problem.spectrum.counts, 3, bits=200, d_star=20)
    )


@pytest.mark.parametrize("factor", [0, 3])
def test_the_whole_width_of_an_overlap_is_allowed_for(factor):
    def wide_overlap(channel, d, bits):
        overlap = theorems.lemma_4(channel, d, bits)
        return hull([overlap, overlap * factor])

    problem = Problem(pb.code("hamming:7,4").spectrum(), d_star=7)
    theorem = theorems.Theorem(theorems.theorem_3, overlap=wide_overlap)
    value = good_region.GoodRegionBound(theorem, problem)(Channel(7, 4, Snr(exact(3)), 60))
    truth = oracle.bound("triplet", 7, 4, problem.spectrum.counts, 3, bits=200, d_star=7)
    assert meets(value.interval, truth)


def test_the_merged_gain_keeps_the_tails_that_it_does_not_sum():
    channel = Channel(9, 9, Snr(exact(6)), 90)
    savings = TheoremSavings(
        theorems.PAIRWISE, Problem(pb.code("cyclic:9,0x1").spectrum()), channel
    )
    savings.bits = 2
    truth = channel.q(1, 120) * 9 - channel.bad_region.more_than(0)
    assert contains(savings.merged(9, 0, 0) - truth, 0)


def constant(low, high):
    return lambda _: Value(hull([Interval.of(low, 60), Interval.of(high, 60)]))


def test_a_comparison_of_bounds_encloses_those_that_it_cannot_tell_apart():
    channel = Channel(1, 1, Snr(exact(0)), 4)
    problem = Problem(pb.Spectrum(1, 1, {1: 1}))

    def tightest(side, ends, truth=None):
        rows = [Bound(str(x), lambda _, x=x: constant(*x), side=side) for x in ends]
        limit = truth and (lambda _: Interval.of(truth, 60))
        return best._Tightest(list(map(Candidate, rows)), [problem] * 2, limit)(channel).interval

    assert contains(tightest("upper", [(100, 100), (97, 97)]), 97)
    assert contains(tightest("upper", [(100, 100), (97, 97)], truth=96), 97)
    assert contains(tightest("lower", [(5, 7), (6, 9)]), 9)
    assert contains(tightest("lower", [(100, 100), (103, 103)], truth=104), 103)


@pytest.mark.parametrize("name", ["sphere", "tsb"])
def test_the_squeeze_takes_over_without_a_gap(name):
    spectrum = pb.code("hamming:7,4").spectrum()
    evaluator = Evaluator(registry.find(name), spectrum)
    curve = evaluator.bound.prepare(evaluator.problem)
    for db in range(4, 16):
        truth = oracle.bound(name, 7, 4, spectrum.counts, db, bits=200)
        for bits in (2, 10, 30):
            assert meets(curve(evaluator.channel(Snr(exact(db)), bits)).interval, truth)


def test_results_do_not_depend_on_what_was_computed_before():
    names = ["list", "refined-tsb", "divsalar", "sphere-packing", "best"]
    curve = pb.table("golay:24,12", names, [30, 0, 3], digits=12)
    assert list(curve[-5:]) == [pb.evaluate("golay:24,12", name, 3, digits=12) for name in names]


def test_a_channel_gives_more_bits_than_it_was_made_for():
    channel = Channel(7, 4, Snr(exact(3)), 20)
    assert channel.q(3, 20).accuracy < 100 < channel.q(3, 300).accuracy - 190


@pytest.mark.parametrize("name", ["truncated-union", "triplet", "list"])
@pytest.mark.parametrize("db", [-6, 0, 2])
def test_useful_shells_alone_decide_only_what_they_can(name, db, monkeypatch):
    monkeypatch.setattr(good_region, "_STAGE_CEILINGS", (0, 2))
    spectrum = (
        pb.code("rm:4,6").spectrum() if name == "triplet" else pb.code("random:64,56").spectrum()
    )
    problem, channel = Problem(spectrum), Channel(64, spectrum.k, Snr(exact(db)), 60)
    bound = registry.find(name).prepare(problem)
    sums = good_region._StagedSums(bound._terms, channel, problem.ceilings(channel), 0)
    assert len(sums._stages) == 3
    for d_star in (1, 3, 5, 12):
        truth = oracle.bound(name, 64, spectrum.k, spectrum.counts, db, bits=200, d_star=d_star)
        fixed = pb.evaluate(spectrum, name, db, d_star=d_star).enclosure
        assert meets(sums.visit(d_star).total, truth)
        assert_encloses(fixed, truth)
    value = bound(channel).interval
    assert meets(value, oracle.bound(name, 64, spectrum.k, spectrum.counts, db, bits=200))
    assert value.accuracy >= 58


def test_what_pairs_save_is_allowed_for_where_they_are_not_summed():
    problem = Problem(pb.Spectrum(8, 2, {4: 3}, ensemble=True))
    bound, channel = registry.find("list").prepare(problem), Channel(8, 2, Snr(exact(9)), 20)
    q = channel.q(4, 90)
    for scale in range(-6, 8):
        sums = term_sums.TermSums(bound._terms, channel, problem.ceilings(channel), scale)
        assert contains(sums.visit(8).total - (3 * q - q * q), 0)


def test_radii_that_low_weights_rule_out_need_no_terms():
    spectrum = pb.code("random:600,590").spectrum()
    channel, divsalar = Channel(600, 590, Snr(exact(-3)), 30), Divsalar(Problem(spectrum))
    divsalar.useful_shells = 600  # as if the counts were caps for a code of low rate
    widest = divsalar.useful_radii(channel)[-1]
    assert widest < 40 and divsalar(channel, 2 * widest).interval.is_above(1)
    assert divsalar.useful_radii(Channel(600, 590, Snr(exact(9)), 30)) == range(601)
