from decimal import Decimal
from fractions import Fraction

import gmpy2
import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from precise_bounds import InputError
from precise_bounds.arithmetic.exact import exact, whole_number
from tests.intervals import fractions


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (3, 3),
        (np.int8(-3), -3),
        (" +2.50 ", Fraction(5, 2)),
        ("\N{MINUS SIGN}.5E1", -5),
        ("-7/21", Fraction(-1, 3)),
        (Decimal("0.1"), Fraction(1, 10)),
        (Fraction(1, 3), Fraction(1, 3)),
        (gmpy2.mpq(1, 3), Fraction(1, 3)),
        (gmpy2.mpfr(0), 0),
        (0.1, Fraction(3602879701896397, 2**55)),
        (np.float32(0.1), Fraction(13421773, 2**27)),
        (mpmath.mpf(-3) / 8, Fraction(-3, 8)),
        ("0e99999999999", 0),
    ],
)
def test_every_kind_of_number_is_taken_exactly(value, expected):
    assert exact(value).ratio == expected


def test_a_long_mpf_keeps_all_its_bits():
    with mpmath.workprec(300):
        value = 1 + mpmath.mpf(2) ** -250
    assert exact(value).ratio == 1 + Fraction(1, 2**250)


def test_more_digits_than_int_converts():
    text = "0." + "3" * 6000
    assert str(exact(text)) == text


@given(fractions)
def test_text_reads_back(value):
    assert exact(str(exact(value))).ratio == value
    assert exact(value).number() == value


def test_vast_exponents_are_never_multiplied_out():
    tiny, huge = exact("25e-999999999"), exact("-1e999999999")
    assert str(tiny) == "2.5e-999999998"
    assert [tiny.compare(limit) for limit in (-1, 0, 1)] == [1, 1, -1]
    assert huge.compare(-50) == -1
    with pytest.raises(InputError, match="too large"):
        huge.rational("x")


@pytest.mark.parametrize(
    "value",
    [
        *("", ".", "1e", "1/0", "1,5", "nan", "1+1", "\N{ARABIC-INDIC DIGIT ONE}", "1e" + "9" * 50),
        *(None, True, 1j, [1], float("inf"), float("nan"), Decimal("NaN"), mpmath.nan, mpmath.pi),
        pytest.param("1" * 60_000, id="long"),
    ],
)
def test_what_is_no_number_is_refused_by_name(value):
    with pytest.raises(InputError, match="the gain"):
        exact(value, "the gain")


@given(st.text(alphabet="0123456789.eE+-/ ", max_size=12))
def test_any_text_is_read_as_python_reads_it_or_refused(text):
    try:
        number = exact(text)
    except InputError:
        return
    assert number.exponent or not number.ratio or number.ratio == Fraction(text)


@pytest.mark.parametrize("value", [0, 11, 2.0, "3", True, pytest.param(10**5000, id="vast")])
def test_whole_numbers_out_of_range(value):
    with pytest.raises(InputError, match="digits must be"):
        whole_number(value, "digits", 1, 10)
