"""The distributions of a min-sum decoder, against exact fractions."""

from fractions import Fraction
from itertools import product
from random import Random

import pytest

from precise_bounds.arithmetic.interval import Interval
from precise_bounds.probability.min_sum import FixedPoint, Floating
from tests.intervals import contains

RULES = {
    "signed_minimum": lambda a, b, _: min(abs(a), abs(b)) * (1 if a * b > 0 else -1),
    "clipped_sum": lambda a, b, clip: max(-clip, min(a + b, clip)),
}


def drawn(random, clip):
    weights = [random.choice([0, 1, random.randint(1, 999)]) for _ in range(2 * clip + 1)]
    weights[random.randrange(len(weights))] += 1
    return [Fraction(weight, sum(weights)) for weight in weights]


@pytest.mark.parametrize("kind", [FixedPoint, Floating])
@pytest.mark.parametrize("name", RULES)
def test_every_mass_and_the_error_are_enclosed(kind, name):
    for random in map(Random, range(150)):
        clip, bits = random.randint(1, 4), random.choice([3, 6, 10, 50])
        a, is_same = drawn(random, clip), random.random() < 0.4
        b = a if is_same else drawn(random, clip)
        exact = [0] * len(a)
        for (i, x), (j, y) in product(enumerate(a, -clip), enumerate(b, -clip)):
            exact[RULES[name](i, j, clip) + clip] += x * y
        left, right = (kind.of([Interval.of(x, bits + 9) for x in xs], bits) for xs in (a, b))
        found = getattr(left, name)(left if is_same else right)
        for held, truth in ((left, a), (found, exact)):
            for mass, value in zip(held.masses, truth, strict=True):
                assert contains(mass, value) if kind is Floating else int(mass) <= value * 2**bits
            error = sum(truth[:clip]) + truth[clip] / 2
            assert contains(held.error(), error)
            assert bits < 50 or not error or held.error().accuracy > 20
