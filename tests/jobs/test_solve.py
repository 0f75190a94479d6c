from decimal import Decimal
from fractions import Fraction

import pytest

import precise_bounds as pb
from precise_bounds.arithmetic.enclosure import interval_of
from precise_bounds.arithmetic.exact import exact
from precise_bounds.jobs import crossings


def meets(code, bound, db, target, **options):
    value = interval_of(pb.evaluate(code, bound, db, digits=70, **options).enclosure)
    goal = exact(target).interval(300)
    assert value.is_below(goal) or value.is_above(goal)
    return value.is_below(goal)


@pytest.mark.parametrize("target", ["0.6", "1e-15", "1e-5000", "1e-999999999"])
@pytest.mark.parametrize("digits", [1, 6, 40])
@pytest.mark.parametrize("bound", ["union", "list", "tsb", "sphere-packing"])
def test_the_answer_is_the_nearest_decimal_on_the_safe_side(bound, digits, target):
    found = pb.required_ebn0("hamming:7,4", bound, target, digits=digits)
    db = Fraction(found.ebn0_db)
    unit = Fraction(10) ** (len(str(abs(int(db)))) - digits - (abs(db) < 1))
    if found.side == "upper":
        assert meets("hamming:7,4", bound, db, target)
        assert not meets("hamming:7,4", bound, db - unit, target)
    else:
        assert not meets("hamming:7,4", bound, db, target)
        assert meets("hamming:7,4", bound, db + unit, target)


def test_uncoded_bpsk_needs_the_textbook_snr():
    found = pb.required_ebn0("repetition:1", "union", "1e-5", digits=3)
    assert found.ebn0_db == Decimal("9.59") and 9.59 < float(found) < 9.5901
    assert 0 <= exact(found.value).ratio - Fraction("9.59") < 1e-6


def test_a_bound_too_flat_to_solve_is_refused(monkeypatch):
    target = "0." + "9" * 20
    assert (
        str(pb.required_ebn0("random:160,80", target=target).ebn0_db)
        == str(pb.required_ebn0("random:160,80", target=target, digits=24).ebn0_db)[:17]
    )
    monkeypatch.setattr(crossings, "_EXTRA_DIGITS", (4,))
    with pytest.raises(pb.LimitError, match="too flat"):
        pb.required_ebn0("random:160,80", target=target)


def test_a_tie_counts_against_the_safe_side(monkeypatch):
    monkeypatch.setattr(crossings, "_EXTRA_DIGITS", (4, 20))
    # This is the bound at 3 dB, rounded down far beyond the digits that a comparison tries.
    value = pb.evaluate("hamming:7,4", "union", 3, digits=120).enclosure.lower
    assert pb.required_ebn0("hamming:7,4", "union", value, digits=3).ebn0_db == Decimal("3.01")
    value = pb.evaluate("hamming:7,4", "de-caen", 3, digits=120).enclosure.upper
    assert pb.required_ebn0("hamming:7,4", "de-caen", value, digits=3).ebn0_db == Decimal("2.99")


def test_lists_give_a_table_that_says_which_decoder():
    rows = pb.required_ebn0("bch:15,7", ["union", "list"], ["1e-3", "1e-9"], error="bit", digits=4)
    assert [(row.target, row.bound) for row in rows][1:3] == [("0.001", "list"), ("1e-9", "union")]
    assert "list holds for the bit-optimal decoder" in str(rows)


@pytest.mark.parametrize(
    ("target", "fix"),
    [("1", "between 0 and 1"), ("0", "between"), ("0.99", "smaller"), ("1e-" + "9" * 30, "larger")],
)
def test_targets_out_of_reach(target, fix):
    with pytest.raises(pb.InputError, match=fix):
        pb.required_ebn0("repetition:3", "union", target)
