import pytest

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
