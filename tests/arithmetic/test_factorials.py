from fractions import Fraction
from math import factorial

import pytest
from flint import arb, ctx
from gmpy2 import comb

from precise_bounds.arithmetic import factorials
from tests.intervals import contains, meets


def test_the_coefficients_are_stirlings():
    expected = [Fraction(1, 12), Fraction(-1, 360), Fraction(1, 1260), Fraction(-1, 1680)]
    assert list(factorials._stirling_coefficients(5)) == [*expected, Fraction(1, 1188)]


@pytest.mark.parametrize("m", [1, 2, 7, 100])
def test_the_series_encloses_from_any_length(m):
    for terms in range(12):
        assert contains(factorials._stirling(m, terms, 90), factorial(m))


@pytest.mark.parametrize("bits", [4, 60, 3000])
@pytest.mark.parametrize("m", [2**16, 2**16 + 1, 10**8, 10**18])
def test_factorials_of_any_size_are_narrow(m, bits):
    result = factorials.factorial(m, bits)
    with ctx.workprec(bits + 200):
        assert meets(result, arb(m + 1).gamma()) and result.accuracy >= bits - 4


def test_binomial_coefficients():
    for n, m in [(9, 4), (70_000, 0), (70_000, 3), (10**18, 10**18 - 2), (70_000, 1000)]:
        result = factorials.choose(n, m, 70)
        assert contains(result, int(comb(n, m))) and result.accuracy >= 64
