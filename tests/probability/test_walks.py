"""Walks against exact fractions, at so few bits that each rounding shows."""

import random
from collections import Counter
from fractions import Fraction

import pytest
from gmpy2 import mpq

from precise_bounds.arithmetic.interval import Interval, hull
from precise_bounds.probability.lattice import Lattice
from precise_bounds.probability.walks import Walk


def exact_wins(weights, length, limit, decay):
    ends = {(0, 0): Fraction(1)}
    for _ in range(length):
        ends, before = Counter(), ends
        for (g, t), mass in before.items():
            for (cost, level), weight in weights.items():
                if g + cost <= limit:
                    ends[g + cost, t + level] += mass * Fraction(weight, sum(weights.values()))
    wins = [Fraction(0)] * (limit + 1)
    for (g, t), mass in ends.items():
        wins[g] += mass * decay**-t if t < 0 else mass / 2 if t == 0 else 0
    return wins


def assert_holds(lattice, truth):
    lows = lattice.masses(range(len(truth) + 9))
    pairs = zip([*truth, *[0] * 9], lows, strict=True)
    gaps = [mass * 2**lattice.bits - int(low) for mass, low in pairs]
    assert min(gaps) >= 0 and sum(gaps) <= lattice.missing


def walk_and_step(weights, limit, longest, bits):
    falls = [(-q, g) for g, q in weights if q < 0]
    if all(g for _, g in falls):
        walk = Walk(limit, max((mpq(*fall) for fall in falls), default=0), 0, bits)
    else:
        walk = Walk(limit, 0, longest * max(abs(q) for _, q in weights), bits)
    return walk, walk.step({pair: Interval.of(weight, 80) for pair, weight in weights.items()})


@pytest.mark.parametrize("bits", [7, 12, 50])
def test_wins_of_any_lengths_hold_and_are_narrow(bits):
    rng = random.Random(bits)
    for _ in range(120):
        levels = range(-rng.randint(0, 3), rng.randint(1, 5))
        weights = {(rng.randint(0, 4), q): rng.randint(1, 30) for q in levels}
        unit, limit = rng.randint(1, 3), rng.randint(0, 9)
        lengths = sorted(unit * d for d in rng.sample(range(1, 8), rng.randint(1, 7)))
        decay = Fraction(rng.randint(0, 10), 10)
        walk, step = walk_and_step(weights, limit, lengths[-1], bits)
        found = walk.wins(step, lengths, Interval.of(mpq(decay), 80))
        for length, wins in zip(lengths, found, strict=True):
            assert_holds(wins, exact_wins(weights, length, limit, decay))
            assert wins.missing < 2**18


@pytest.mark.parametrize("lengths", [[1, 2], [2, 3]])
def test_what_the_long_part_and_the_short_part_miss_both_count(lengths):
    weights = {(1, -1): 1}
    walk, step = walk_and_step(weights, 3, 3, 30)
    lossy = Lattice(step.packed - 2**20, step.first, 30, 2**20)
    for length, wins in zip(lengths, walk.wins(lossy, lengths, Interval.of(1, 40)), strict=True):
        assert_holds(wins, exact_wins(weights, length, 3, 1))


def test_doubt_in_the_decay_counts_at_every_level():
    weights = {(1, -9): 1}
    walk, step = walk_and_step(weights, 1, 1, 30)
    ends = [1 - Fraction(1, 1024), Fraction(1)]
    (wins,) = walk.wins(step, [1], hull(Interval.of(mpq(end), 40) for end in ends))
    for decay in ends:
        assert_holds(wins, exact_wins(weights, 1, 1, decay))


def test_the_floors_at_every_level_and_cost_are_counted():
    """The step is whole units, and each of its 16 masses loses one at each of 7 levels."""
    weights = {(g, -8): 1 for g in range(16)}
    walk, step = walk_and_step(weights, 15, 1, 10)
    (wins,) = walk.wins(step, [1], Interval.of(mpq(1023, 1024), 40))
    assert step.missing == 0
    assert_holds(wins, exact_wins(weights, 1, 15, Fraction(1023, 1024)))


def test_the_floors_of_a_join_are_counted():
    walk, chances = Walk(3, 1, 0, 3), Lattice.of([7] * 4, 0, 3, 0).packed
    assert_holds(walk._joined({0: 1}, {0: chances}, 0), [Fraction(7, 64)] * 4)
