import math
import re

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from precise_bounds.writing.log_axis import power_ticks


def height_of(label):
    factor, exponent = re.fullmatch(r"\$(?:([0-9.]+)\{\\times\})?10\^\{(.*)\}\$", label).groups()
    exponent = re.sub(r"^10\^", r"1{\\times}10^", exponent).replace(r"{\times}10^{", "e")
    return float(exponent.rstrip("}")) + math.log10(float(factor or 1))


@given(st.floats(-400, 12), st.floats(-6, 20))
@example(11, 6.4)
@example(0, 20)
@example(-2419641.3, -1)
@example(-0.3, -0.09)
def test_every_label_says_where_its_tick_is(top, log_span):
    span = 10**log_span
    ticks = power_ticks(top - span, top)
    assert 2 <= len(set(ticks.major.values())) == len(ticks.major) <= 11
    for height, label in ticks.major.items():
        assert height_of(label) == pytest.approx(height, rel=0, abs=span * 1e-6)
        assert top - span * 1.000001 <= height <= top + span * 1e-6


def test_minor_ticks_come_with_few_decades():
    expected = [math.log10(m * 10**e) for e in (-2, -1) for m in range(2, 10)]
    assert power_ticks(-2, 0).minor == pytest.approx(expected)
    assert power_ticks(-300, 0).minor == []
