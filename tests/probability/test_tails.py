import math
from fractions import Fraction

import mpmath
import pytest
from flint import arb, ctx
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

import precise_bounds as pb
from tests import oracle
from tests.random_cases import assert_encloses, assert_narrow, check_tail

sizes = st.fractions(0, 50, max_denominator=100)
angles = st.fractions(0, Fraction(157, 100), max_denominator=1000)


def test_random_arguments_against_the_oracle():
    assert {check_tail(seed) for seed in range(400)} == {
        "q_function",
        "binomial_sum",
        "triplet_error",
    }


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("q_function", (-(10**6),)),
        ("q_function", (10**40,)),
        ("q_function", (Fraction(1, 10**500),)),
        ("binomial_sum", (1 - Fraction(1, 10**300), 50, 0, 48)),
        ("binomial_sum", (Fraction(1, 2), 5000, 2400, 2600)),
        ("triplet_error", (10**6, Fraction(1, 10**6))),
        ("triplet_error", (0, 1)),
        ("triplet_error", (5, 0)),
    ],
)
def test_hard_arguments(name, arguments):
    enclosure = getattr(pb, name)(*arguments, digits=120)
    assert_encloses(enclosure, getattr(oracle, name)(*arguments, 500))
    assert_narrow(enclosure)


@given(sizes, angles, angles)
def test_the_triplet_probability_never_falls_as_the_angle_grows(x, first, second):
    narrow, wide = (pb.triplet_error(x, theta, digits=25) for theta in sorted((first, second)))
    assert narrow.lower <= wide.upper
    if first != second and x < 5:
        assert narrow.upper < wide.lower


@given(sizes)
def test_at_a_right_angle_it_is_lemma_4(x):
    right_angle = pb.angle_bound(4, 1, 1, digits=40)
    q, triplet = pb.q_function(x, digits=40), pb.triplet_error(x, right_angle)
    difference = (triplet - (2 * q - q**2)) / q
    assert 0 in difference and difference.upper < 1e-33


def test_the_triplet_probability_is_the_papers_integral():
    x, theta = 1.5, 0.7

    def inner(u):
        return stats.norm.pdf(u) * stats.norm.cdf((x - u * math.cos(theta)) / math.sin(theta))

    expected = stats.norm.sf(x) + integrate.quad(inner, x, 40, epsabs=0, epsrel=1e-12)[0]
    assert float(pb.triplet_error(x, theta).upper) == pytest.approx(expected, rel=1e-11)


def test_a_rounded_right_angle_is_accepted():
    with mpmath.workdps(30):
        for theta in (math.pi / 2, mpmath.pi / 2, "1.5707963268"):
            assert pb.triplet_error(0, theta, digits=9).upper == pytest.approx(0.75)


@given(st.integers(1, 200), st.data())
def test_lemma_1(n, data):
    d1, d2 = (data.draw(st.integers(1, n)) for _ in range(2))
    with ctx.workprec(300):
        angles = [(arb(n - d) / d).sqrt().atan() for d in (d1, d2)]
        assert_encloses(pb.angle_bound(n, d1, d2, digits=30), sum(angles).min(arb.pi() / 2))
    shared = max(d1 + d2 - n, 0)  # the fewest positions that two such words can share
    assert math.acos(shared / math.sqrt(d1 * d2)) <= pb.angle_bound(n, d1, d2).upper + 1e-7


def test_binomial_ranges_that_are_empty_or_certain():
    for arguments, value in [((0.3, 5, 3, 2), 0), ((0.3, 5, -4, 9), 1), ((0, 5, 1, 5), 0)]:
        enclosure = pb.binomial_sum(*arguments)
        assert enclosure.lower == enclosure.upper == value


@pytest.mark.parametrize(
    ("call", "fix"),
    [
        (lambda: pb.q_function("1e999999999"), "1e100"),
        (lambda: pb.q_function(1, digits=10_001), "10,000"),
        (lambda: pb.binomial_sum("1.5", 3, 0, 1), "0 to 1"),
        (lambda: pb.binomial_sum("1e999999999", 3, 0, 1), "0 to 1"),
        (lambda: pb.binomial_sum(0.5, 10**19, 0, 1), "1,000,000,000,000,000,000"),
        (lambda: pb.binomial_sum(0.5, 10**15, 0, 5 * 10**14), "terms that matter"),
        (lambda: pb.binomial_sum(0.5, 10**8, 0, 5 * 10**7, digits=9000), "fewer digits"),
        (lambda: pb.triplet_error(1, 90), "radians"),
        (lambda: pb.triplet_error(-1, 1), "at least 0"),
        (lambda: pb.angle_bound(5, 6, 1), "d1"),
    ],
)
def test_bad_arguments(call, fix):
    with pytest.raises(pb.InputError, match=fix):
        call()


def test_binomial_sums_at_sizes_where_scipy_has_failed():
    n, p, trials = 2 * 10**8, 1.0477878413173978e-18, 1541096362225563
    with ctx.workprec(300):
        central = arb(n + 1).gamma() / arb(n // 2 + 1).gamma() ** 2 / arb(2) ** n
        cases = [
            (pb.binomial_sum("0.5", n, n // 2, n), (1 + central) / 2),
            (pb.binomial_sum(p, trials, 1, 1), trials * arb(p) * (1 - arb(p)) ** (trials - 1)),
            (pb.binomial_sum(p, trials, 1, trials), 1 - (1 - arb(p)) ** trials),
        ]
        for result, truth in cases:
            assert_encloses(result, truth)
            assert_narrow(result)


def test_a_long_binomial_sum_is_taken_from_its_tails(monkeypatch):
    arguments = ("0.5", 10**6, 494_000, 506_500)
    direct = pb.binomial_sum(*arguments, digits=40)
    monkeypatch.setattr("precise_bounds.probability.tails._ANY_SUM_UP_TO", 0)
    monkeypatch.setattr("precise_bounds.probability.tails._MOST_TERMS", 10_000)
    assert 0 in pb.binomial_sum(*arguments, digits=40) - direct and direct < 1
    with pytest.raises(pb.LimitError):
        pb.binomial_sum("0.5", 10**6, 494_000, 506_500, digits=400)
