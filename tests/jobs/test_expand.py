import pytest
import sympy

import precise_bounds as pb


def at(series, expression, gamma):
    return expression.subs(series.symbol, gamma).evalf(80)


@pytest.mark.parametrize(
    ("code", "bound", "error"),
    [
        ("golay:24,12", "union", "word"),
        ("golay:24,12", "improved-union", "word"),
        ("hamming:7,4", "triplet", "word"),
        ("random:8,3", "list", "word"),
        ("spc:5", "improved-union", "bit"),
        ("bch:15,7", "union", "bit"),
    ],
)
def test_the_closed_form_is_the_engines_value_at_high_snr(code, bound, error):
    series = pb.expansion(code, bound, error=error, weights=30)
    result = pb.evaluate(code, bound, 10, digits=60, error=error)
    assert abs(at(series, series.closed_form, 10) / sympy.Float(result.text, 80) - 1) < 1e-58


@pytest.mark.parametrize("order", [1, 2, 5])
def test_each_order_gains_a_power_of_the_snr(order):
    series = pb.expansion("golay:24,12", order=order)
    for db in (20, 30):
        gamma = 10 ** (db // 10)
        value = sympy.Float(pb.evaluate("golay:24,12", ebn0_db=db, digits=40).text, 50)
        next_term = sympy.factorial2(2 * order - 1) / (8 * gamma) ** order
        assert 0.9 < abs(at(series, series.expression, gamma) / value - 1) / next_term < 1.1


def test_the_two_expansions_differ_by_the_gain():
    union, improved = (pb.expansion("golay:24,12", b, order=6) for b in ("union", "improved-union"))
    gain = pb.evaluate("golay:24,12", ebn0_db=30, gain=True).gain
    difference = sympy.expand(union.expression - improved.expression)
    assert abs(at(union, difference, 1000) / sympy.Float(gain.lower) - 1) < 1e-14


def test_latex_and_the_coding_gain():
    series = pb.expansion("golay:24,12", "union", weights=1, order=1)
    assert series.latex == r"\frac{759 e^{- 4 \gamma}}{4 \sqrt{\pi} \sqrt{\gamma}}"
    assert float(series.coding_gain_db.upper) == pytest.approx(6.020599913279624)
    assert "4, or 6.02060 dB" in str(series)
    assert 0 in pb.expansion("repetition:3").coding_gain_db


@pytest.mark.parametrize(
    ("code", "bound", "cause"),
    [
        ("golay:24,12", "tsb", "Use one of: union"),
        ("cyclic:4,0x1", "list", "weight 1"),
        (pb.code("golay:24,12", max_weight=12), "list", "complete"),
    ],
)
def test_where_it_does_not_hold(code, bound, cause):
    with pytest.raises(pb.InputError, match=cause):
        pb.expansion(code, bound)
