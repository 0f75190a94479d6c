"""Radii that are ruled out without a visit."""

import pytest

import precise_bounds as pb
from precise_bounds.arithmetic.exact import exact
from precise_bounds.bounds import term_sums, theorems
from precise_bounds.bounds.channel import Channel, Snr
from precise_bounds.bounds.problem import Problem

THEOREMS = ["TRUNCATED_UNION", "PAIRWISE", "TRIPLET", "IMPROVED_UNION", "LIST"]


@pytest.mark.parametrize("theorem", THEOREMS)
@pytest.mark.parametrize("name", ["hamming:7,4", "bch:31,21", "rm:1,4", "golay:23,12"])
def test_a_radius_below_the_goal_is_never_dropped(theorem, name):
    problem = Problem(pb.code(name).spectrum())
    terms, n = term_sums.Terms(getattr(theorems, theorem), problem), problem.n

    def sums(db, bits):
        channel = Channel(n, problem.k, Snr(exact(db)), bits)
        return term_sums.TermSums(terms, channel, problem.ceilings(channel), -20)

    for db in (-10, 0, 3, 7):
        coarse, fine = sums(db, 3), sums(db, 200)
        coarse.visit(n)
        for radius in range(n + 1):
            total = fine.visit(radius).total
            just_above = (total + total.shifted(-150)).upper_end()
            assert radius in coarse.prune(range(n + 1), just_above)
            assert radius in coarse.prune(range(radius, n + 1), just_above)


@pytest.mark.parametrize("db", [4, 7, 10])
def test_one_visit_is_enough_where_the_union_bound_is_small(db, monkeypatch):
    visit, visited = term_sums.TermSums.visit, []
    monkeypatch.setattr(
        term_sums.TermSums,
        "visit",
        lambda sums, d_star: visited.append(d_star) or visit(sums, d_star),
    )
    assert pb.evaluate("bch:63,39", "improved-union", db, digits=30).d_star == 63
    assert visited == [63]


def test_a_value_clipped_to_one_names_a_radius_that_attains_it():
    free = pb.evaluate("random:226,63", "truncated-union", "-33.47")
    fixed = pb.evaluate("random:226,63", "truncated-union", "-33.47", d_star=free.d_star)
    assert free.text == fixed.text == "1.00000000000000e0"
