from decimal import Decimal
from fractions import Fraction
from itertools import count

import numpy as np
import pytest

import precise_bounds as pb
from precise_bounds.jobs.arguments import snr_points


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("0:0.1:0.3", ["0", "0.1", "0.2", "0.3"]),
        ("-2:0, 10", ["-2", "-1", "0", "10"]),
        ("3:-2:0", ["3", "1"]),
        ("5:1:5", ["5"]),
        (range(2), ["0", "1"]),
        (np.array([0.5, 1]), ["0.5", "1"]),
        (np.array(2.5), ["2.5"]),
        ((Fraction(1, 3), Decimal("-50"), "200"), ["1/3", "-50", "200"]),
    ],
)
def test_values_and_ranges_are_exact(given, expected):
    assert [str(snr.db) for snr in snr_points(given)] == expected


@pytest.mark.parametrize(
    ("given", "fix"),
    [
        ("0:8:0.5", "did you mean 0:0.5:8"),
        ("2:10:1", "did you mean 2:1:10"),
        ("8:1:0", "lead from the start"),
        ("0:0:8", "step"),
        ("0:1:2:3", "start:step:stop"),
        ("0:1e-9:8", "100,000"),
        ("0:1e-999999999:8", "close to zero"),
        (count(0, 0), "100,000"),
        ("200.1", "-50 to 200"),
        ("1e999999999", "-50 to 200"),
        ("3dB", "like 2.5"),
        ([], "at least one"),
        (None, "`ebn0_db=`"),
    ],
)
def test_refusals(given, fix):
    with pytest.raises(pb.InputError, match=fix):
        snr_points(given)


def test_es_over_n0_is_eb_over_n0_times_the_rate():
    tenth = pb.Spectrum(10, 1, {10: 1})
    by_symbol, by_bit = (
        pb.evaluate(tenth, esn0_db=-3, digits=30),
        pb.evaluate(tenth, ebn0_db=7, digits=30),
    )
    assert (by_symbol.text, by_symbol.ebn0_db, by_symbol.esn0_db) == (by_bit.text, 7, -3)
    assert "Es/N0 (dB)" in str(by_symbol)
