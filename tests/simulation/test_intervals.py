import numpy as np
import pytest
from scipy import stats

from precise_bounds.simulation.intervals import Moments, confidence_interval
from precise_bounds.simulation.noise import frames_won_by


@pytest.mark.parametrize("errors", [0, 1, 17, 39, 40])
def test_values_of_zero_and_one_give_clopper_and_pearsons_limits(errors):
    moments = Moments(40, errors, errors)
    limits = moments.lower(0.9), moments.upper(0.9)
    assert limits == pytest.approx(confidence_interval(errors, 40, 0.9))


def test_frames_that_all_agree_still_leave_doubt():
    moments = Moments(10, 5, 2.5)
    assert moments.lower(0.95) < 0.42 and moments.upper(0.95) > 0.58


@pytest.mark.parametrize("chances", [(0.9, 0.098, 0.002), (0.0, 0.97, 0.03), (0.3, 0.3, 0.4)])
def test_the_limits_hold_for_values_with_a_rare_large_one(chances):
    values = np.array([0, 0.05, 1])
    counts = np.random.default_rng(0).multinomial(100, chances, 1000)
    moments = [Moments(100, row @ values, row @ values**2) for row in counts]
    assert sum(each.lower(0.9) > values @ chances for each in moments) < 65
    assert sum(each.upper(0.9) < values @ chances for each in moments) < 65


def test_forced_frames_are_plain_frames_in_which_the_word_wins():
    random, word = np.random.default_rng(0), np.array([1, 1, 0, 1], np.uint8)
    plain = random.normal(1, 1.2, (600_000, 4))
    plain, forced = plain[plain @ word < 0], frames_won_by(np.tile(word, (40_000, 1)), 1.2, random)
    for direction in (word, [1, 0, 0, 0], [0, 0, 1, 0], [1, -1, 1, 0]):
        assert stats.ks_2samp(plain @ direction, forced @ direction).pvalue > 0.01


def test_a_word_wins_by_the_right_margin_at_200_db():
    sums = frames_won_by(np.ones((4000, 8), np.uint8), 1e-10, np.random.default_rng(0)).sum(axis=1)
    assert stats.kstest(-sums / 1e-20, "expon").pvalue > 0.01
