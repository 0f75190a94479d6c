import pickle
from decimal import Decimal

import mpmath
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import precise_bounds as pb
from precise_bounds.arithmetic.formatting import number
from tests.results.made import ESTIMATE, threshold

SPECS = (
    ".2e",
    ".0e",
    "e",
    ".30E",
    "+12.3e",
    "012.1e",
    "*^20.4g",
    "g",
    ".1g",
    ".25g",
    ".0f",
    ",.3f",
)
SPECS += (" .40f", "<9.2f")


def of(value):
    return number(mpmath.mpf(value)._mpf_)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.floats().map(lambda x: x + 0.0))  # mpmath has no negative zero
@example(0.125)
@example(2.5)
@example(9.9999e-5)
@example(0.0)
def test_a_number_is_formatted_as_the_same_float_is(x):
    assert [format(of(x), spec) for spec in SPECS] == [format(x, spec) for spec in SPECS]


@pytest.mark.parametrize("x", [1.236e-300, -1.236e300, 9.9951e-5, 0.125])
def test_directed_formats_lie_on_their_sides(x):
    for kind in ("e", "f", "g"):
        lower, upper = (Decimal(format(of(x), f".2{side}{kind}")) for side in "DU")
        assert lower <= Decimal(x) <= upper


def test_no_exponent_is_too_small():
    result = pb.evaluate("hamming:7,4", "union", 200, digits=3)
    assert f"{result.value:.2Ue}" == result.text and len(result.text) > 25
    assert f"{result.value:.3f} {result.value:.3Uf} {result.value:.1U%}" == "0.000 0.001 0.1%"
    with pytest.raises(OverflowError, match=r"\.3e"):
        format(result.value**-1, "f")


def test_every_returned_number_is_an_mpf_that_formats_computes_and_pickles():
    limits, q = pb.bracket("spc:3", 30, digits=40, effort="quick"), pb.q_function(40)
    thresholds = [threshold("a", side).value for side in ("upper", "lower", "estimate")]
    for x in (limits.lower, limits.upper, q.lower, (2 * q).upper, ESTIMATE.value, *thresholds):
        copy = pickle.loads(pickle.dumps(x))
        assert isinstance(x, mpmath.mpf) and copy._mpf_ == x._mpf_ and f"{x}" == str(x)
        assert (
            f"{copy:.2e}"[:4] == mpmath.nstr(x, 3, strip_zeros=False, min_fixed=1, max_fixed=0)[:4]
        )
        assert f"{-(3 * x) / x:.1f}" == "-3.0" and hash(x) == hash(mpmath.mp.make_mpf(x._mpf_))
    assert type(mpmath.mpf(1) + 1) is mpmath.mpf
