import dataclasses
import json
import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import precise_bounds as pb
from precise_bounds.jobs import plot as figures

MAKERS = {
    "result": lambda: pb.evaluate("hamming:7,4", "tsb", 60, digits=50),
    "table": lambda: pb.table(["hamming:7,4", "spc:3"], ["list", "best"], [1, 2]),
    "bracket": lambda: pb.bracket("hamming:7,4", 20),
    "threshold": lambda: pb.required_ebn0("hamming:7,4", "union", "1e-30"),
    "certificate": lambda: pb.certify("hamming:7,4", 9, "1e-3"),
    "comparison": lambda: pb.cross_check(lambda x: 0.5, "q_function", [0, 1]),
    "expansion": lambda: pb.expansion("hamming:7,4"),
}


@pytest.mark.parametrize("kind", MAKERS)
def test_results_are_immutable_pickle_whole_and_print(kind):
    result = MAKERS[kind]()
    copy = pickle.loads(pickle.dumps(result))
    assert (str(copy), repr(copy)) == (str(result), repr(result)) and copy == result
    assert str(result).isascii() and "object at" not in repr(result)
    with pytest.raises(dataclasses.FrozenInstanceError):
        setattr(result, dataclasses.fields(result)[0].name, None)
    if kind not in ("certificate", "expansion"):
        assert "<table>" in result._repr_html_()


def test_a_value_is_the_safe_end_of_its_enclosure():
    upper, lower = pb.table("hamming:7,4", ["union", "de-caen"], 3, digits=5)
    assert isinstance(upper.value, mpmath.mpf) and upper.enclosure.lower < upper.enclosure.upper
    assert (upper.value, lower.value) == (upper.enclosure.upper, lower.enclosure.lower)
    assert float(upper.text) > upper.value and float(lower.text) < lower.value
    limits = pb.bracket("hamming:7,4", 3, digits=5)
    assert limits.lower == limits.lower_result.enclosure.lower
    assert limits.upper == limits.upper_result.enclosure.upper


def test_floats_are_on_the_safe_side():
    for row in pb.table("hamming:7,4", ["union", "de-caen"], "0:3:30", digits=25):
        assert (float(row) > row.value) == (row.side == "upper")
        assert abs(float(row) - row.value) <= math.ulp(float(row))


def test_a_float_snr_is_shown_short_and_recorded_exactly():
    result = pb.evaluate("hamming:7,4", "union", 0.1)
    assert " 0.1 " in str(result) and "floats" in str(result)
    assert "0.1000000000000000055511151231257827" in pb.render(result, "json")


def test_a_parameter_that_the_snr_does_not_move_is_stated_once():
    text = str(pb.table("golay:24,12", ["tsb", "divsalar"], [2, 3], digits=3))
    assert text.count("half-angle") == 1 and text.count("beta_") == 2


def test_a_spectrum_too_large_to_write_is_refused():
    with pytest.raises(pb.LimitError, match="max_weight="):
        pb.render(pb.code("random:32768,16384").spectrum(), "json")


def test_printed_enclosures_logarithms_and_gains_round_outward():
    rows = pb.table("hamming:7,4", ["list", "de-caen"], "0:6", digits=3, gain=True)
    fine = pb.table("hamming:7,4", ["list", "de-caen"], "0:6", digits=20, gain=True)
    records = pb.render(rows, "csv").splitlines()[1:]
    for entry, record, true in zip(
        json.loads(pb.render(rows, "json"))["rows"], records, fine, strict=True
    ):
        low, high = map(float, entry["enclosure"])
        assert low < true.value < high and high / low < 1.001
        assert (float(record.split(",")[3]) > mpmath.log10(true.value)) == (true.side == "upper")
        assert true.gain is None or float(entry["gain"]) < true.gain.lower


def test_every_kind_of_real_argument_is_taken_at_its_exact_value():
    same = [2.5, "2.5", Fraction(5, 2), Decimal("2.50"), mpmath.mpf(2.5), np.float32(2.5)]
    assert len({pb.evaluate("hamming:7,4", "union", db, digits=30) for db in same}) == 1
    tenths = [pb.evaluate("hamming:7,4", "union", db, digits=30).text for db in (0.1, "0.1")]
    assert tenths[0] != tenths[1] and tenths[0][:15] == tenths[1][:15]


def test_workers_change_nothing():
    def table(workers):
        return pb.table("golay:24,12", ["list", "refined-tsb"], "0:6", workers=workers)

    with ThreadPoolExecutor(3) as threads:
        assert (
            table(pb.Workers(jobs=1))
            == table(pb.Workers(jobs=2))
            == table(pb.Workers(executor=threads))
        )


def test_tables_join_and_leave_gaps():
    first, second = (
        pb.table("spc:3", "union", [1, 2], digits=2),
        pb.table("spc:3", "tsb", 2, digits=2),
    )
    lines = pb.render(pb.Table([*first, *second]), values_only=True).splitlines()
    assert [len(line.split()) for line in lines[-2:]] == [2, 3]
    with pytest.raises(pb.InputError, match="one kind"):
        pb.Table([*first, pb.bracket("spc:3", 1)])


def test_a_plot_has_the_right_heights_below_float_range(monkeypatch):
    charts = []
    monkeypatch.setattr(figures, "draw", lambda chart, _: charts.append(chart))
    pb.plot(
        [pb.table("bch:63,39", "list", [60, 0]), pb.bracket("bch:63,39", [0, 60], effort="quick")],
        "f.pdf",
    )
    ((curve,), (band,)) = charts[0].curves, charts[0].bands
    assert curve.x == [0, 60] and curve.log10_y[1] == pytest.approx(-2419641.271, abs=1e-3)
    assert 10 ** band.log10_lower[0] == pytest.approx(0.41485566)
    assert 10 ** band.log10_upper[0] == pytest.approx(0.63306079)


@pytest.mark.parametrize(
    "call",
    [
        lambda: pb.evaluate("spc:3", ["union", "tsb"], 1),
        lambda: pb.evaluate("spc:3", "union", [1, 2]),
        lambda: pb.evaluate("spc:3", 3),
        lambda: pb.table([], "union", 1),
        lambda: pb.table("spc:3", [], 1),
        lambda: pb.required_ebn0("spc:3"),
        lambda: pb.render(3),
        lambda: pb.save("x.csv", pb.evaluate("spc:3", "union", 1)),
        lambda: pb.check([(3, 0.1)], "spc:3"),
        lambda: pb.plot([], "f.pdf"),
        lambda: pb.verify({}),
        lambda: pb.refine("tsb"),
    ],
)
def test_misuse_is_refused(call):
    with pytest.raises(pb.InputError):
        call()
