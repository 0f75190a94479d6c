from fractions import Fraction
from itertools import accumulate

from hypothesis import given, settings
from hypothesis import strategies as st

from precise_bounds.arithmetic.interval import Interval, hull
from precise_bounds.bounds.radius_search import Visit, minimise
from tests.intervals import contains, ends

steps = st.lists(st.tuples(st.integers(0, 50), st.integers(0, 50)), min_size=1, max_size=60)


def search(sums, tails, first, bits):
    visited = []

    def visit(radius):
        visited.append(radius)
        return Visit(Interval.of(sums[radius] + tails[radius], 60), Interval.of(sums[radius], 60))

    found = minimise(range(len(sums)), visit, lambda r: Interval.of(tails[r], 60), [first], bits)
    return found, visited


@settings(max_examples=300)
@given(steps, st.integers(0, 60), st.sampled_from([2, 5, 50]))
def test_the_true_minimum_of_a_total_with_many_valleys(pairs, first, bits):
    sums = list(accumulate(Fraction(up, 3) for up, _ in pairs))
    tails = list(accumulate(Fraction(down, 3) for _, down in pairs))[::-1]
    totals = [a + b for a, b in zip(sums, tails, strict=True)]
    (interval, d_star), visited = search(sums, tails, first, bits)
    low, high = ends(interval)
    assert contains(interval, min(totals)) and totals[d_star] <= high
    assert high - low <= high * Fraction(2, 2**bits)
    assert len(visited) == len(set(visited))


@settings(max_examples=300)
@given(steps, st.integers(0, 60), st.randoms(use_true_random=False))
def test_wide_intervals_rule_nothing_out_that_they_do_not_prove(pairs, first, rng):
    def blurred(value):
        return hull(Interval.of(value + side * rng.randint(0, 60), 60) for side in (-1, 1))

    sums, tails = list(accumulate(a for a, _ in pairs)), list(accumulate(b for _, b in pairs))[::-1]
    totals = [a + b for a, b in zip(sums, tails, strict=True)]
    visits = [Visit(Interval.of(t, 60), blurred(s)) for t, s in zip(totals, sums, strict=True)]
    wide_tails = [blurred(tail) for tail in tails]
    found = minimise(range(len(sums)), visits.__getitem__, wide_tails.__getitem__, [first], 50)
    assert contains(found.interval, min(totals))


def test_few_radii_are_visited():
    sums, tails = [2**r for r in range(2000)], [2 ** (2600 - r) for r in range(2000)]
    (_, d_star), visited = search(sums, tails, 0, 50)
    assert d_star == 1300 and len(visited) < 100
