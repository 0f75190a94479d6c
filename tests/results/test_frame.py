import math
import sys
from fractions import Fraction

import pytest

import precise_bounds as pb
from precise_bounds.frames import data_frame
from tests.results.made import CAPPED, ESTIMATE, NOTE, result, threshold

pytest.importorskip("pandas")


def test_the_proven_text_stands_beside_safe_floats_and_logarithms():
    rows = pb.table("hamming:7,4", ["list", "de-caen"], "1/3,60", digits=30, gain=True)
    frame = rows.to_pandas()
    assert list(frame.value_text) == [row.text for row in rows]
    assert list(frame.ebn0_db) == [1 / 3, 1 / 3, 60, 60] and set(frame.code) == {"hamming:7,4"}
    assert Fraction(frame.value[0]) > Fraction(rows[0].text) > Fraction(frame.value[1])
    assert frame.value[2] > 0 == frame.value[3]
    x = math.sqrt(2 * 3 * 4 / 7 * 1e6)  # the seven words of weight 3, where Q(x) is φ(x)/x
    expected = math.log10(7 / x / math.sqrt(2 * math.pi)) - x**2 / 2 / math.log(10)
    assert frame.log10_value[2] > frame.log10_value[3] == pytest.approx(expected, abs=1e-3)
    assert frame.d_star[2] == 7 and frame.d_star.isna()[3] and math.isnan(frame.gain[1])


def test_brackets_thresholds_and_estimates():
    (limits,) = pb.Table([pb.Bracket(result("a", "lower", "0"), CAPPED)]).to_pandas().itertuples()
    assert (limits.lower, limits.log10_lower, limits.upper_text) == (0, -math.inf, "1.24e-2")
    assert (limits.capped, limits.notes, limits.pinned_digits) == (True, NOTE, 0)
    (needed,) = pb.Table([threshold("best", "upper")]).to_pandas().itertuples()
    assert (needed.target, needed.ebn0_db_text) == (1e-9, "7.1")
    assert needed.ebn0_db == math.nextafter(7.1, 8)
    assert list(pb.Table([CAPPED, ESTIMATE]).to_pandas().side) == ["upper", "estimate"]


def test_without_pandas_the_fix_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(pb.InputError, match="pip install"):
        pb.Table([CAPPED]).to_pandas()


def test_every_tabular_result_has_a_frame():
    assert CAPPED.to_pandas().equals(pb.Table([CAPPED]).to_pandas())
    compared = pb.cross_check(lambda x: 0.5, "q_function", [0, 40]).to_pandas()
    assert list(compared.verdict) == ["agrees", "too high"]
    assert compared.proven[1] == 0 and compared.proven_text[1].endswith("e-350")


def test_whole_numbers_keep_every_digit():
    frame = data_frame({"small": [2**62 + 1, None], "large": [2**63 + 1, None]})
    assert (frame.small[0], frame.large[0]) == (2**62 + 1, 2**63 + 1)
    assert str(frame.small.dtype) == "Int64" and frame.isna().loc[1].all()
