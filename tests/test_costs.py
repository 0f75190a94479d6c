from functools import partial

import pytest

from benchmarks import estimates
from precise_bounds.costs import HOUR, SECONDS, duration, seconds


def test_operations_add_up():
    expected = 3 * SECONDS["python_step"] + 5 * SECONDS["numpy_call"]
    assert seconds(python_step=3, numpy_call=5) == expected


def test_a_number_of_operations_past_any_float_is_still_a_time():
    assert 1e40 < seconds(python_step=2**5000) < float("inf")


@pytest.mark.parametrize(
    ("time", "words"),
    [(0.01, "1 second"), (1.4, "1 second"), (90, "90 seconds"), (2 * HOUR, "2 hours")],
)
def test_a_duration_agrees_with_its_number(time, words):
    assert duration(time) == f"about {words} of one core"


def test_a_refit_finds_the_seconds_that_the_clock_shows():
    def estimate(rows):
        return seconds(rank_pair=rows**2, rank_bit=rows**3)

    counts = [estimates.operations(partial(estimate, rows)) for rows in range(4000, 99000, 4000)]
    assert counts[0] == pytest.approx({"rank_pair": 4000**2, "rank_bit": 4000**3}, rel=1e-4)
    true = {"rank_pair": 3 * SECONDS["rank_pair"], "rank_bit": SECONDS["rank_bit"] / 2}
    clock = [sum(true[name] * many for name, many in each.items()) for each in counts]
    assert estimates.fitted(list(zip(counts, clock, strict=True))) == pytest.approx(true, rel=0.15)
    text = '    "word": 7e-10,  # one word\n    "word_limb": 9e-10,\n'
    assert estimates.rewritten(text, {"word": 1.24e-9}) == text.replace("7e-10", "1.2e-9")
