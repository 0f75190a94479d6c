from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from precise_bounds.reading.cells import NOT_FINITE, number_in

SPELLINGS = {
    "1.50e-03": ["1,50D-03", "+1.50E-03", "1.50q−03", "１．５０e－０３", '"1.50e-03"'],
    "1.5e-3": ["1.5×10^-3", "1.5 x 10^{-3}", "1.5*^-3", "1.5·10⁻³", "1.5*10^(-3)"],
    "1.234e-105": ["1.234-105"],
    "-0.5": ["-.5", "−0,5", "-0.5 dB"],
    "5": ["5.", "5dB"],
    "2.50e-2": ["2.50%", "2,50 %"],
    "1234.5": ["1,234.5", "1.234,5", "1\u00a0234,5", "1'234.5"],
    "1234567": ["1,234,567"],
    "nan": ["", "NaN", "-nan(ind)", "NA", "#NUM!", "#DIV/0!", "#N/A", "*****", "-1.#IND00"],
    "inf": ["Inf", "+Infinity", "1.#INF"],
    "-inf": ["-inf", "−∞"],
    None: ["FER", ".", "1e", "2024-01-02", "12-105", "1.2.3", "1 2", "1_0", "0x10", "2x105", "10³"],
}


@pytest.mark.parametrize(("number", "cells"), SPELLINGS.items())
def test_spellings(number, cells):
    assert {cell: number_in(cell) for cell in cells} == dict.fromkeys(cells, number)


def test_thousands_of_digits_are_kept():
    number = "1." + "37" * 5000 + "e-" + "9" * 30
    assert number_in(number) == number


@given(st.lists(st.text("0123456789.,eD+- %x^'", max_size=8), min_size=20))
def test_any_answer_is_a_plain_decimal(cells):
    for number in set(map(number_in, cells)) - {None, *NOT_FINITE}:
        assert Decimal(number).is_finite()
