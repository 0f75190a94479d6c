"""The series and recurrences on their own, where no spare bits hide a fault."""

import random
from fractions import Fraction
from itertools import islice, pairwise, repeat
from math import comb

import pytest
from flint import arb, ctx

from precise_bounds.arithmetic.interval import Interval, hull
from precise_bounds.probability import cap_sums, gaussian, regions, triplet, wide_cone
from precise_bounds.probability.binomial import binomial_range
from precise_bounds.probability.binomial_table import BinomialTable
from precise_bounds.probability.cap_sums import CapSum, enclosed_caps, unit_sum_scale
from precise_bounds.probability.caps import cap
from precise_bounds.probability.regions import cone_split, mixture, sphere_split
from precise_bounds.probability.wide_cone import WideCone
from tests import oracle
from tests.intervals import contains, dyadic, ends, meets
from tests.oracle.balls import real


@pytest.fixture(autouse=True)
def _precise_oracle():
    with ctx.workprec(500):
        yield


def binomial(p, n, first, last):
    return sum(comb(n, m) * p**m * (1 - p) ** (n - m) for m in range(first, min(last, n) + 1))


def test_the_gaussian_tail_at_any_precision():
    rng = random.Random(1)
    for _ in range(400):
        bits = rng.randint(4, 200)
        x = rng.choice([1, 1, -1]) * dyadic(rng, min(bits, 20), -3, 5)
        result = gaussian.tail(Interval.of(x, bits))
        assert meets(result, oracle.q_function(x, 400)) and result.accuracy >= bits - 5


def test_the_continued_fraction_encloses_from_any_depth():
    rng = random.Random(2)
    for _ in range(1500):
        x = dyadic(rng, 3, 0, 3)
        truth = (
            real(x) * (-real(x * x) / 2).exp() / (2 * arb.pi()).sqrt() / oracle.q_function(x, 300)
        )
        depth, bits = rng.choice([0, 1, 2, 30, 60]), rng.randint(0, 30)
        square = Interval.of(x * x, 60).scaled(-bits - 8)
        low, high = gaussian._continued_fraction(*square, bits + 8, depth)
        assert meets(Interval.from_scaled(low, high, -bits - 8, 99), truth)


def test_the_quotient_by_the_continued_fraction_rounds_outward(monkeypatch):
    square, one = Interval.of(100, 90), Interval.of(1, 90)
    for u in range(101, 160):
        monkeypatch.setattr(gaussian, "_continued_fraction", lambda *a, u=u: (u << a[2],) * 2)
        assert contains(gaussian.tail_from_density(square, one, 20), Fraction(1, u))


def between(low, high):
    return hull([Interval.of(Fraction(low), 90), Interval.of(Fraction(high), 90)])


def test_the_continued_fraction_of_a_wide_argument():
    result = gaussian.tail_from_density(between(16, 25), Interval.of(1, 90), 40)
    for x in (4, 5):
        density = (-arb(x * x) / 2).exp() / (2 * arb.pi()).sqrt()
        assert meets(result, oracle.q_function(x, 100) / (x * density))


def test_owens_sum_keeps_its_rest_and_the_width_of_its_arguments():
    def truth(r):  # at h = 0
        return real(r).sqrt().asin() / real(r * (1 - r)).sqrt()

    low, high, zero = Fraction(1, 4), Fraction(1, 2), Interval.of(0, 90)
    assert meets(triplet._owen_sum(between(high, high), zero, 10), truth(high))
    assert all(
        meets(triplet._owen_sum(between(low, high), zero, 40), truth(r)) for r in (low, high)
    )


def test_the_overlap_of_a_wide_argument():
    low, high, one = 2, Fraction(2001, 1000), Interval.of(1, 90)
    result = triplet.both_exceed(between(low, high), one)
    assert all(meets(result, oracle.q_function(x, 200) ** 2) for x in (low, high))


def test_a_neglected_overlap_is_still_enclosed(monkeypatch):
    monkeypatch.setattr(triplet, "_is_far", lambda *_: True)
    q = oracle.q_function(2, 200)
    assert meets(triplet.either_exceeds(between(2, 2), between(1, 1)), 2 * q - q * q)


def test_binomial_sums_of_a_wide_probability():
    p = hull([Interval.of(Fraction(30, 128), 30), Interval.of(Fraction(31, 128), 30)])
    for first, last in [(0, 3), (5, 30), (20, 22)]:
        result = binomial_range(p, 1 - p, 30, first, last)
        assert all(contains(result, binomial(end, 30, first, last)) for end in ends(p))


def test_the_binomial_table_keeps_its_stated_error():
    rng = random.Random(3)
    for _ in range(60):
        n, p = rng.randint(1, 50), dyadic(rng, 12, -rng.choice([2, 60]), -1)
        table = BinomialTable(Interval.of(p, rng.randint(30, 70)), n)
        for t in rng.sample(range(n + 1), min(n, 6)):
            assert contains(table.more_than(t), binomial(p, n, t + 1, n))
            assert table.more_than(t).accuracy >= table.bits - 14
        d_star, step = rng.randint(1, n), rng.choice([1, 2])
        weights = sorted(rng.sample(range(1, min(n, 2 * d_star) + 1), min(n, 2 * d_star, 6)))
        for limit in (lambda d: d_star - 1, lambda d: d_star - (d + 1) // 2):  # noqa: B023
            path = [(n - step * d, limit(d)) for d in weights]
            for (trials, t), value in zip(path, table.at_most(path), strict=True):
                truth = binomial(p, max(trials, 0), 0, t)
                assert abs(int(value) - truth * 2**table.bits) < table.error / 4


@pytest.mark.parametrize("guard", [24, 4])
def test_owens_function_and_the_overlap(guard, monkeypatch):
    monkeypatch.setattr(triplet, "_GUARD_BITS", guard)
    rng = random.Random(4)
    for _ in range(250):
        bits = rng.choice([rng.randint(8, 14), rng.randint(8, 80)])
        x, a = dyadic(rng, 6, -2, 4), dyadic(rng, 6, -4, rng.choice([0, 0, 4]))
        bits_needed = 200 + int((a * x) ** 2) * (a <= 1)
        q, owen = oracle.q_function(x, bits_needed), oracle.owen_t(x, a, bits_needed)
        arguments = Interval.of(x, bits + 10), Interval.of(a, bits + 10)
        assert meets(triplet.either_exceeds(*arguments), q + 2 * owen)
        if a <= 1:
            assert meets(triplet.both_exceed(*arguments), q - 2 * owen)
            assert guard < 24 or triplet.both_exceed(*arguments).accuracy >= bits - 4


def test_the_asymptotic_overlap_is_enclosed_where_it_diverges_early():
    for x, a, bits in [
        (3, 1, 4),
        (3, 1, 40),
        (3, 1, 5),
        (4, 1, 6),
        (4, 1, 7),
        (8, Fraction(1, 2), 8),
    ]:
        truth = oracle.q_function(x, 200) - 2 * oracle.owen_t(x, a, 200)
        assert meets(triplet._asymptotic_overlap(Interval.of(x, bits), Interval.of(a, 60)), truth)


def test_caps():
    rng = random.Random(5)
    for _ in range(200):
        dimension, bits = rng.choice([2, 3, rng.randint(2, 2000)]), rng.randint(8, 150)
        c = rng.choice([dyadic(rng, 8, -9, 0), 1 - dyadic(rng, 4, -12, -3)])
        result = cap(dimension, Interval.of(c * c, bits + 40), bits)
        assert meets(result, oracle.cap(dimension, c, 300)) and result.accuracy >= bits - 8
    assert cap(5, Interval.of(1, 30), 20).is_zero


def test_sums_of_caps_over_rising_dimensions(monkeypatch):
    monkeypatch.setattr(cap_sums, "_FIRST_RUN", 4)
    rng = random.Random(6)
    for _ in range(40):
        cosines = sorted({Fraction(rng.randint(1, 40), 32) for _ in range(5)})
        caps = [(c * c, 2 ** rng.randint(0, 30)) for c in cosines]
        bits, dimension = rng.choice([2, 4, 8, 60]), rng.randint(2, 30)
        sums = CapSum(enclosed_caps(caps, 100), Interval.of(1, 100), bits)
        for j, value in enumerate(islice(sums.rising_dimensions(dimension), 14)):
            pairs = zip(cosines, caps, strict=True)
            truth = sum(a * oracle.cap(dimension + 2 * j, c, 200) for c, (_, a) in pairs)
            assert meets(value, truth) and value.accuracy >= bits - 8


@pytest.mark.parametrize("unit", [3, 0, -5, -9, -14])
def test_a_coarse_unit_costs_the_run_of_caps_width_and_not_truth(unit):
    c = Fraction(3, 8)
    sums = CapSum(enclosed_caps([(c * c, 1)], 100), Interval.of(1, 100), 80)
    values = sums._downward(sums.at(44), 4, 20, unit)
    assert all(meets(value, oracle.cap(4 + 2 * j, c, 200)) for j, value in enumerate(values))


@pytest.mark.parametrize("bits", [4, 20, 200])
def test_roots_that_are_known_exactly(bits):
    # cap(3, c) = (1 − c)/2, and the second has its root where a further cap begins.
    cases = [([(1, 8)], 3, Fraction(9, 16)), ([(1, 4), (2, 1)], 2, Fraction(1, 2))]
    cases.append(([(1, 2 + Fraction(2, 10**30 - 1))], 3, Fraction(1, 10**60)))
    for caps, dimension, expected in cases:
        root = unit_sum_scale(caps, dimension, bits)
        assert contains(root, expected) and root.accuracy >= bits - 4
    assert unit_sum_scale([(1, Fraction(2, 3)), (2, Fraction(4, 3))], 5, bits) is None


@pytest.mark.parametrize("step", [Fraction(1, 2**45), Fraction(-1, 2**45)])
def test_a_root_is_not_accepted_without_a_change_of_sign(step, monkeypatch):
    monkeypatch.setattr(cap_sums, "_newton_step", lambda *_: Interval.of(step, 9))
    monkeypatch.setattr(cap_sums, "_MOST_NEWTON_STEPS", 5)
    for u in (Fraction(5, 8), Fraction(7, 8)):
        monkeypatch.setattr(cap_sums, "_rough_root", lambda *_, u=u: Interval.of(u, 40))
        with pytest.raises(ArithmeticError):
            unit_sum_scale([(1, 8)], 3, 30)


@pytest.mark.parametrize("n", [2, 3, 4, 9])
def test_a_regions_weights_and_its_outside_make_one(n):
    one, two, three = (Interval.of(value, 90) for value in (1, 2, 3))
    for bits in (1, 70):  # cut early, the rest is most of the sum
        for split in (sphere_split(n, three * 2), cone_split(n, three, two)):
            whole = mixture(split, repeat(one), one, bits)
            assert contains(whole, 1) and whole.accuracy >= bits - 3


@pytest.mark.parametrize("n", [2, 3, 20])
@pytest.mark.parametrize("size", [Fraction(1, 8), 2, 30])
def test_weights_grow_no_faster_than_stated(n, size):
    x, one = Interval.of(size, 90), Interval.of(1, 90)
    for split in (sphere_split(n, x), cone_split(n, x, one), cone_split(n, one, x)):
        for j, (weight, following) in enumerate(pairwise(islice(split.weights, 60))):
            assert not (following / weight).is_above(split.growth(j))
            assert (following / weight * 4).is_above(split.growth(j))
            assert split.growth(j + 1).is_below(split.growth(j))


def test_the_cones_recurrence_carries_the_width_of_its_start_and_its_factors():
    def weights(start, drift):
        half = between("1/2", "1/2")
        return islice(regions._cone_weights(start, start, 0, drift, half, half), 9)

    one, wide = between(1, 1), between(1, 2)
    for whole, end in [((wide, one), (one * 2, one)), ((one, wide), (one, one * 2))]:
        for x, low, high in zip(weights(*whole), weights(one, one), weights(*end), strict=True):
            assert contains(x - low, 0) and contains(x - high, 0)


@pytest.mark.parametrize(("n", "d"), [(3, 2), (12, 8), (30, 3)])
@pytest.mark.parametrize("bits", [1, 4, 80])
def test_the_wide_cone_series_agrees_with_the_usual_one(n, d, bits):
    caps = [(Fraction(d, n - d), 3)]
    inverse, mu = unit_sum_scale(caps, n - 1, 140), Interval.of(2, 140)
    tangent = 1 / inverse.sqrt()
    sums = CapSum(enclosed_caps(caps, 140), inverse, 120)
    usual = mixture(cone_split(n, mu, tangent), sums.rising_dimensions(n + 1), sums.decay, 110)
    wide = gaussian.tail(mu) + WideCone(n, [(d, 3)], tangent, usual.magnitude - bits).share(mu)
    assert contains(wide - usual, 0) and wide.accuracy >= bits - 4


def test_a_narrow_argument_keeps_its_width():
    for x in (Fraction(1, 4), Fraction(3), Fraction(-3), Fraction(20)):
        limits = x, x + Fraction(1, 2**30)
        result = gaussian.tail(between(*limits))
        assert all(meets(result, oracle.q_function(end, 200)) for end in limits)
        assert result.accuracy >= 22


@pytest.mark.parametrize(
    ("x", "a"), [(0, 0), (Fraction(1, 8), Fraction(1, 8)), (6, Fraction(3, 4))]
)
@pytest.mark.parametrize(("x_width", "a_width"), [(1, 0), (0, 1)])
def test_the_overlap_falls_no_faster_than_allowed_for(x, a, x_width, a_width):
    far_x, far_a = x + Fraction(x_width, 2**30), a + Fraction(a_width, 2**30)
    result = triplet.both_exceed(between(x, far_x), between(a, far_a))
    for y, b in ((x, a), (far_x, far_a)):
        assert meets(result, oracle.q_function(y, 200) - 2 * oracle.owen_t(y, b, 200))
    assert result.accuracy >= 22


@pytest.mark.parametrize("guard", [0, 3])
def test_the_wide_cones_floors_cost_width_and_not_truth(guard, monkeypatch):
    mu, tangent = Interval.of(1, 200), Interval.of(9, 200)
    words = [(2, 5), (6, Fraction(1, 3)), (11, 1)]
    truth = WideCone(12, words, tangent, -90).share(mu)
    monkeypatch.setattr(wide_cone, "_GUARD_BITS", guard)
    for unit in range(-22, -4):
        assert contains(WideCone(12, words, tangent, unit).share(mu) - truth, 0)
