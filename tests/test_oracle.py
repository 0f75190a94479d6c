"""The oracle against reference values, quadrature, closed forms and its own inequalities."""

import csv
from fractions import Fraction
from math import comb

import mpmath
import pytest
from flint import arb, ctx
from hypothesis import given, settings
from hypothesis import strategies as st

from precise_bounds.reading.loading import code
from tests import oracle
from tests.oracle import quadrature
from tests.oracle.small_codes import GOLAY, HAMMING, random_ensemble, systematic_codes

BITS = 110
WIDE = {3: 1, 5: Fraction(1001, 1000)}


def rows(shared, name):
    with (shared / "reference" / name).open(newline="") as file:
        return list(csv.DictReader(file))


def rounds_to(ball, text):
    with ctx.workprec(2 * BITS):
        return abs(ball - arb(text)) < arb(f"0.501e{int(text.split('e')[1]) - 29}")


def agree(ball, expected, bits=BITS - 4):
    """The ball meets a narrow expected() worked out at a higher precision."""
    with ctx.workprec(4 * BITS):
        other = expected()
        return other.rel_accuracy_bits() > bits and ball.overlaps(other)


def test_reference_tails(shared):
    for row in rows(shared, "tails.csv"):
        first, *rest = row["arguments"].split()
        rest = map(int, rest) if row["function"] == "binomial_sum" else rest
        assert rounds_to(getattr(oracle, row["function"])(first, *rest, BITS), row["value"]), row


def test_reference_gains(shared):
    for row in rows(shared, "gains.csv"):
        s = code(row["code"]).spectrum()
        ball = oracle.gain(row["bound"], s.n, s.k, s.counts, row["ebn0_db"], bits=BITS)
        assert rounds_to(ball, row["union_minus_bound"]), row


def test_a_sample_of_the_reference_bounds(shared):
    slow = ("random:1000,500", "hamming:1023,1013", "random:100,95")
    for row in [row for row in rows(shared, "bounds.csv") if row["code"] not in slow][::3]:
        s = code(row["code"]).spectrum(iowe=row["error"] == "bit")
        ball = oracle.bound(
            *(row["bound"], s.n, s.k, s.counts, row["ebn0_db"]),
            bits=BITS,
            known_up_to=int(row["known_up_to"]) if row["known_up_to"] else None,
            iowe=s.iowe if row["error"] == "bit" else None,
        )
        assert rounds_to(ball, row["value"]), row


@pytest.mark.parametrize(
    ("n", "k", "counts", "ebn0_db", "known_up_to"),
    [
        (24, 12, GOLAY, "3", None),
        (24, 12, {8: 759}, "6", 9),
        (24, 12, {}, "6", 7),
        (7, 4, HAMMING, "-50", None),
        (2, 2, {1: 2, 2: 1}, "1", None),
        (3, 3, {1: 3, 2: 3, 3: 1}, "1", None),  # the cone just touches the words of weight 2
        (6, 2, {3: 2, 6: 1}, "2", None),  # a sphere, but no cone
        (8, 1, random_ensemble(8, 1), "0", None),  # neither
        (9, 2, random_ensemble(9, 2), "0", None),
        (8, 1, WIDE, "-3", None),
    ],
)
def test_geometric_bounds_match_their_integrals(n, k, counts, ebn0_db, known_up_to):
    for name, expected in {
        "sphere": quadrature.sphere(n, k, counts, ebn0_db, known_up_to),
        "tsb": quadrature.tangential_sphere(n, k, counts, ebn0_db, known_up_to),
        "sphere-packing": quadrature.sphere_packing(n, k, ebn0_db),
    }.items():
        ball = oracle.bound(name, n, k, counts, ebn0_db, bits=60, known_up_to=known_up_to)
        assert float(ball) == pytest.approx(expected, rel=1e-9, abs=0), name


@pytest.mark.parametrize("name", ["sphere", "tsb"])
def test_the_squeeze_agrees_with_the_series(name):
    """At 16 dB, 20 bits come from the squeeze and 400 from the series."""
    coarse, fine = (oracle.bound(name, 24, 12, GOLAY, 16, bits=bits) for bits in (20, 400))
    assert coarse.overlaps(fine)


@pytest.mark.parametrize("ebn0_db", [-50, 3, 200])
@pytest.mark.parametrize("name", ["union", "tsb", "sphere", "sphere-packing", "de-caen"])
def test_bounds_are_exact_for_a_repetition_code(name, ebn0_db):
    ball = oracle.bound(name, 5, 1, {5: 1}, ebn0_db, bits=BITS)
    assert agree(
        ball, lambda: oracle.q_function((2 * arb(10) ** (arb(ebn0_db) / 10)).sqrt(), 2 * BITS)
    )


@pytest.mark.parametrize("x", ["0", "0.5", "7", "1e6"])
def test_owen_t_at_a_right_angle(x):
    q = oracle.q_function(x, 2 * BITS)
    assert agree(oracle.owen_t(x, 1, BITS), lambda: q * (1 - q) / 2)


@pytest.mark.parametrize("c", ["0", "1e-40", "0.3", "0.9", "0.999999"])
def test_caps_in_two_and_three_dimensions(c):
    assert agree(oracle.cap(2, c, BITS), lambda: arb(c).acos() / arb.pi())
    assert agree(oracle.cap(3, c, BITS), lambda: (1 - arb(c)) / 2)


@settings(max_examples=25)
@given(systematic_codes(10), st.sampled_from([-50, -5, 0, 4, 11, 25, 60, 200]))
def test_lower_bounds_lie_below_narrow_upper_bounds(small, ebn0_db):
    n, k, counts, _ = small
    balls = {
        name: oracle.bound(name, n, k, counts, ebn0_db, bits=40) for name in oracle.BOUND_NAMES
    }
    assert all(oracle.relative_width(ball) < 2.0**-40 for ball in balls.values())
    lower = [balls.pop("sphere-packing"), balls.pop("de-caen")]
    assert not any(low > high for low in lower for high in balls.values())


@settings(max_examples=25)
@given(systematic_codes(10), st.integers(-10, 8), st.booleans())
def test_a_gain_is_the_difference(small, ebn0_db, bit):
    n, k, counts, iowe = small
    arguments, iowe = (n, k, counts, ebn0_db), iowe if bit else None
    union = oracle.bound("union", *arguments, bits=300, iowe=iowe)
    for name in ("improved-union", "list") if bit else oracle.GAIN_NAMES:
        value = oracle.bound(name, *arguments, bits=300, iowe=iowe)
        with ctx.workprec(400):
            assert oracle.gain(name, *arguments, bits=40, iowe=iowe).overlaps(union - value), name


def test_gains_survive_the_cancellation_of_weight_one():
    assert oracle.gain("pairwise", 3, 1, {1: 1}, 200, bits=BITS).is_zero()
    # For two uncoded bits at d* = 0, the gain is 2p + Q_2 - (2p - p²).
    uncoded = {d: comb(2, d) for d in (1, 2)}
    ball = oracle.gain("truncated-union", 2, 2, uncoded, 100, bits=BITS)

    def expected():
        p, q = (oracle.q_function(arb(2 * d * 10**10).sqrt(), 2 * BITS) for d in (1, 2))
        return q + p * p

    assert agree(ball, expected)


def test_comparisons_are_exact_at_any_exponent():
    tiny = mpmath.ldexp(mpmath.mpf(3), -(10**20))
    with mpmath.workprec(5000):
        above = tiny * (1 + mpmath.ldexp(1, -4000))
    point = oracle.as_ball(tiny)
    assert point.man_exp() == (3, -(10**20))
    assert oracle.overlaps(tiny, above, point)
    assert not oracle.overlaps(above, above, point)
    assert not oracle.overlaps(above, tiny, point)
    assert 0 < oracle.relative_width(oracle.as_ball(tiny, above)) < arb(2) ** -3999
    assert oracle.relative_width(oracle.as_ball(-tiny, tiny)) > 1e300


def test_what_cannot_be_done_is_said_and_the_precision_is_restored():
    before = ctx.prec
    with pytest.raises(oracle.OutOfReach):
        oracle.q_function(arb(1, 0.001), BITS)
    with pytest.raises(ValueError, match="whole spectrum"):
        oracle.bound("union", 24, 12, GOLAY, 0, bits=BITS, known_up_to=10)
    with pytest.raises(ValueError, match="between 0 and 5"):
        oracle.bound("list", 24, 12, GOLAY, 0, bits=BITS, known_up_to=11, d_star=6)
    assert ctx.prec == before
