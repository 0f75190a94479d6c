import math
import random
from fractions import Fraction

import pytest

from precise_bounds.arithmetic import series
from precise_bounds.arithmetic.interval import Interval, UndecidedError, hull
from precise_bounds.arithmetic.series import ratio_series
from tests.intervals import contains, dyadic


@pytest.fixture(params=[24, 6])
def guard(request, monkeypatch):
    """With few guard bits, a wrong rounding in the loop reaches the result."""
    monkeypatch.setattr(series, "_GUARD_BITS", request.param)


def test_geometric_series_are_enclosed_with_their_rest(guard):
    rng = random.Random(1)
    for _ in range(300):
        bits = rng.randint(8, 30)
        x = 1 - dyadic(rng, 3, -4, -1)
        assert contains(ratio_series(Interval.of(x, bits), (1, 1), (1, 1)), 1 / (1 - x))


def test_a_rising_ratio_is_bounded_by_its_limit(guard):
    # Σ x^j / C(j + m, m) has ratios x (1 + j)/(m + 1 + j), which rise from x/(m + 1) to x.
    x = 1 - 2**-20
    truth = 2 / x + 2 * (1 - x) * math.log(1 - x) / x**2  # for m = 2
    assert contains(ratio_series(Interval.of(Fraction(x), 20), (1, 1), (3, 1)), truth)


def test_finite_sums_are_exact_to_the_precision(guard):
    rng = random.Random(2)
    for _ in range(600):
        n, bits = rng.randint(1, 40), rng.randint(4, 40)
        x = dyadic(rng, 4, -6, 1)
        result = ratio_series(Interval.of(x, bits), (n, -1), (1, 1), n + 1)
        assert contains(result, (1 + x) ** n)
        assert result.accuracy >= bits - 4


def test_a_wide_argument_gives_the_whole_range():
    x = hull([Interval.of(Fraction(1, 4), 30), Interval.of(Fraction(1, 2), 30)])
    result = ratio_series(x, (1, 1), (1, 1))
    assert contains(result, Fraction(4, 3)) and contains(result, 2)


def test_divergence_is_not_summed():
    x = hull([Interval.of(Fraction(1, 2), 30), Interval.of(1, 30)])
    with pytest.raises(UndecidedError):
        ratio_series(x, (1, 1), (1, 1))
