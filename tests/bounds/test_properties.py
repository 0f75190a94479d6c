"""What the theorems promise of each other, on random small codes and ensembles."""

import random
from itertools import pairwise

from hypothesis import given, settings
from hypothesis import strategies as st

import precise_bounds as pb
from precise_bounds.arithmetic.exact import exact
from precise_bounds.bounds import registry
from precise_bounds.bounds.channel import Channel, Snr
from precise_bounds.bounds.geometric import Sphere, TangentialSphere
from precise_bounds.bounds.problem import Problem
from tests.random_cases import random_code, random_ensemble

codes = st.integers(0, 10**6).map(lambda seed: random_code(random.Random(seed), 16))
ensembles = st.integers(0, 10**6).map(lambda seed: random_ensemble(random.Random(seed), 16))
spectra = codes | ensembles
decibels = st.fractions(-12, 14, max_denominator=4)


def values(spectrum, db, names=None, **options):
    rows = pb.table(spectrum, names or pb.applicable_bounds(spectrum), db, digits=20, **options)
    return {row.bound: row for row in rows}


def at_most(first, second):
    return first.enclosure.lower <= second.enclosure.upper


@settings(max_examples=40)
@given(spectra, decibels)
def test_the_order_of_the_bounds(spectrum, db):
    rows = values(spectrum, db, effort="quick")
    chains = [
        ("list", "improved-union", "pairwise", "truncated-union", "union"),
        ("improved-union-angle", "improved-union"),
        *((f"refined-{name}", name) for name in ("divsalar", "sphere", "tsb")),
    ]
    for chain in chains:
        assert all(at_most(rows[a], rows[b]) for a, b in pairwise(chain)), chain
    uppers = [row for row in rows.values() if row.side == "upper"]
    for row in rows.values():
        assert row.side == "upper" or all(at_most(row, upper) for upper in uppers), row
        assert row.d_star is None or row.value <= 1


@settings(max_examples=20)
@given(spectra, decibels | st.sampled_from([-50, 30, 200]), st.none() | st.integers(0, 16))
def test_best_is_the_least_and_names_a_bound_that_attains_it(spectrum, db, max_weight):
    spectrum = spectrum if max_weight is None else spectrum.truncated(max_weight)
    names = [row.name for row in registry.applicable(spectrum, "word", cap=True)]
    rows = values(spectrum, db, names, cap=True)
    best, lower = rows.pop("best"), rows.pop("best-lower")
    for row in rows.values():
        assert at_most(best, row) if row.side == "upper" else at_most(row, lower)
    for each in (best, lower):
        assert at_most(rows[each.winner], each) and at_most(each, rows[each.winner])
    uncapped = values(spectrum, db, ["list", "tsb", "refined-tsb", "refined-divsalar"])
    assert all(at_most(best, row) for row in uncapped.values())


@given(spectra, decibels, st.sampled_from(["truncated-union", "improved-union", "list"]))
def test_as_the_radius_grows_the_sum_never_falls_and_the_tail_never_rises(spectrum, db, name):
    n, k = spectrum.n, spectrum.k
    ratio = ((pb.q_function(0, digits=40) * 20).log() * db / 10).exp()
    p = pb.q_function((ratio * 2 * k / n).sqrt())
    totals = [values(spectrum, db, name, d_star=radius)[name] for radius in range(n + 1)]
    tails = [pb.binomial_sum(p, n, radius + 1, n) for radius in range(n + 1)]
    sums = [total.enclosure - tail for total, tail in zip(totals, tails, strict=True)]
    assert all(a.lower <= b.upper for a, b in pairwise(sums))
    assert all(b.lower <= a.upper for a, b in pairwise(tails))
    optimum = values(spectrum, db, name)[name]
    assert all(at_most(optimum, total) for total in totals)
    assert at_most(totals[optimum.d_star], optimum)


@given(spectra, decibels, st.sampled_from([Sphere, TangentialSphere]))
def test_dropping_heavy_words_loses_no_more_than_stated(spectrum, db, kind):
    bound, channel = kind(Problem(spectrum)), Channel(spectrum.n, spectrum.k, Snr(exact(db)), 40)
    shells = len(bound.problem.shells)
    whole = bound(channel, shells).interval
    for fewer in range(1, shells):
        lost = whole - bound(channel, fewer).interval
        assert not lost.is_negative and not lost.is_above(bound.loss(channel, shells, fewer, whole))


@given(codes, decibels)
def test_bit_errors_are_bounded_below_word_errors(spectrum, db):
    names = ["union", "improved-union", "list", "tsb", "best"]
    bits = values(spectrum, db, names, error="bit", effort="quick")
    words = values(spectrum, db, names[:4])
    assert all(at_most(bits[name], words[name]) for name in words)
    assert at_most(bits["list"], bits["improved-union"])
    assert all(at_most(bits["best"], bits[name]) for name in words)
    assert bits["best"].winner not in ("union", "improved-union")  # `list` is never above them


@given(spectra)
def test_the_tsb_is_finite_and_narrow_at_100_db(spectrum):
    rows = values(spectrum, 100, ["tsb", "union"])
    tsb = rows["tsb"].enclosure
    assert tsb.lower > 0 and (tsb / tsb).upper - 1 < 1e-19 and at_most(rows["tsb"], rows["union"])
