import csv
import io
import json
from dataclasses import replace
from fractions import Fraction

import mpmath
import pytest

import precise_bounds as pb
from tests.results.made import BCH, CAPPED, CONVERSE, ESTIMATE, NOTE, UNCOUNTED, result, threshold

FORMATS = ["text", "markdown", "latex", "csv", "json", "html"]


def shown(item, format):
    return item._repr_html_() if format == "html" else pb.render(item, format)


def records(item):
    return list(csv.DictReader(io.StringIO(pb.render(item, "csv"))))


@pytest.mark.parametrize(
    ("value", "text", "logarithm"),
    [
        ("0.01234", "1.23e-2", "-1.909"),
        ("0.01236", "1.24e-2", "-1.908"),
        ("9.996", "1.00e1", "1.000"),
    ],
)
def test_an_estimate_is_rounded_to_nearest(value, text, logarithm):
    row = result("partial-union", "estimate", value)
    (record,) = records(row)
    assert (row.text, record["value"], record["log10_value"]) == (text, text, logarithm)
    assert float(row) == float(value)
    assert row.enclosure.lower < row.value < row.enclosure.upper


def test_an_estimated_threshold_is_rounded_to_nearest():
    row = threshold("partial-union", "estimate")
    lower, upper = (replace(row, side=side).value for side in ("lower", "upper"))
    assert float(row) == 7.1 and lower <= row.value <= upper
    error = abs(Fraction(*mpmath.libmp.to_rational(row.value._mpf_)) - Fraction(71, 10))
    assert error <= float(upper - lower) / 2


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize(
    "item",
    [ESTIMATE, pb.Table([CAPPED, ESTIMATE]), threshold("partial-union", "estimate")],
    ids=["alone", "mixed", "threshold"],
)
def test_an_estimate_is_called_one_everywhere(item, format):
    text = shown(item, format)
    assert "estimate" in text and "estimate" in repr(item)
    assert "Proven bounds on the" not in text and "which a bound on the" not in text
    assert format in ("csv", "json") or "no bound" in text


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize(
    "item",
    [CAPPED, pb.Bracket(CONVERSE, CAPPED), threshold("best", "upper", capped=True, _facts=(NOTE,))],
    ids=["result", "bracket", "threshold"],
)
def test_caps_and_notes_reach_every_format(item, format):
    text = shown(item, format)
    assert NOTE in text.replace(";", ",") and "ensemble" not in text.replace(
        '"ensemble": false', ""
    )
    (record,), (entry,) = records(item), json.loads(pb.render(item, "json"))["rows"]
    assert (record["capped"], record["known_up_to"], entry["capped"]) == ("true", "12", True)


def test_notes_say_which_code_they_are_about():
    other = replace(CAPPED, code=replace(BCH, name="mine.alist"))
    assert f"mine.alist: {NOTE}" in str(pb.Table([replace(CAPPED, _facts=()), other]))
    assert str(pb.Table([CAPPED, other])).count(NOTE) == 1


@pytest.mark.parametrize(
    "rows",
    [[CONVERSE], [CONVERSE, CAPPED], [threshold("a", "lower", UNCOUNTED), threshold("b", "upper")]],
)
def test_a_code_that_needed_no_count_is_no_second_code(rows):
    table = pb.Table(rows)
    assert str(table).count("bch:63,39") == 1 and "up to 0" not in str(table)
    assert str(table).count("weights up to") == len(rows) - 1
    assert json.loads(pb.render(table, "json"))["code"]["known_up_to"] == rows[-1].code.known_up_to


def test_a_bound_with_and_without_caps_makes_two_curves():
    plain = result("soft-list", "upper", "0.5")
    both = pb.Table([plain, CAPPED])
    assert [record["curve"] for record in records(both)] == ["1", "2"]
    assert "soft-list, capped" in str(both) and plain.text in str(both)
    along = pb.Table([replace(plain, ebn0_db=Fraction(0)), CAPPED])
    assert [record["curve"] for record in records(along)] == ["1", "1"]


@pytest.mark.parametrize("format", ["text", "latex"])
def test_two_codes_with_one_name_hide_none_of_each_others_values(format):
    first, second = (result("tsb", "upper", value) for value in ("0.1111", "0.2222"))
    for rows in ([first, second], [pb.Bracket(CONVERSE, row) for row in (first, second)]):
        text = pb.render(pb.Table(rows), format)
        assert "1.12" in text and "2.23" in text
    assert [record["curve"] for record in records(pb.Table([first, first, second]))] == [*"112"]


def test_a_lower_limit_may_be_zero(tmp_path):
    limits = pb.Bracket(result("meta-converse", "lower", "0"), CAPPED)
    (record,) = records(limits)
    assert (record["lower"], record["log10_lower"], record["pinned_digits"]) == ("0", "", "0")
    assert float(limits.lower_result) == 0 and records(limits.lower_result)[0]["log10_value"] == ""
    pb.plot([limits, limits.lower_result], tmp_path / "zero.svg")


def test_a_bracket_keeps_both_bounds_choices():
    (entry,) = json.loads(pb.render(pb.Bracket(CONVERSE, CAPPED), "json"))["rows"]
    assert (entry["lower_choices"], entry["upper_choices"]) == ({"h": "1/2"}, {"w": "1/4"})


@pytest.mark.parametrize("format", FORMATS)
def test_the_decoder_is_the_one_that_the_engine_named(format):
    for row in (result("tsb", "upper"), threshold("tsb", "upper")):
        released = replace(row, error="bit", _decoder="bit-optimal")
        named = replace(released, _decoder="ML")
        assert "bit-optimal" in shown(released, format) and "bit-optimal" in repr(released)
        assert "bit-optimal" not in shown(named, format) and "ML" in shown(named, format)


def test_a_curve_with_values_for_both_decoders_is_promised_for_the_bit_optimal_one_only():
    rows = [
        result("best", "upper", db=db, error="bit", _decoder=decoder)
        for db, decoder in enumerate(["ML", "bit-optimal"])
    ]
    assert "best holds for the bit-optimal" in str(pb.Table(rows))
    assert "holds for the ML" not in str(pb.Table(rows))


@pytest.mark.parametrize("format", FORMATS)
def test_a_codes_reading_reaches_every_format(format):
    average = replace(BCH, ensemble=True, reading="design rate")
    for item in (
        result("tsb", "upper", code=average),
        threshold("tsb", "upper", average),
        pb.Bracket(replace(CONVERSE, code=average), replace(CAPPED, code=average)),
    ):
        assert "design rate" in shown(item, format)


def test_two_encoders_of_one_code_have_different_titles():
    codes = [replace(BCH, reading=reading) for reading in ("one encoder", "another")]
    table = pb.Table(result("union", "upper", code=code, error="bit") for code in codes)
    titles = [column.title for column in table._sheet().columns[1:]]
    assert titles[0].endswith("one encoder") and titles[1].endswith("another")


def test_a_float_target_is_shown_as_typed_and_recorded_exactly():
    row = pb.required_ebn0("spc:3", "union", 1e-5, digits=3)
    assert " 1e-5 " in repr(row) and "\n1e-5 " in str(row) and "as floats" in str(row)
    assert r"$1\times10^{-5}$" in pb.render(row, "latex")
    assert Fraction(records(row)[0]["target"]) == Fraction(1e-5) == Fraction(row.target)


@pytest.mark.parametrize(
    "target", ["1.00000000000000000000001e-5", "1.2345678901234567e-999999999"]
)
def test_a_long_target_that_is_no_float_keeps_its_digits(target):
    row = replace(threshold("tsb", "upper"), target=target)
    assert target in str(row) and "floats" not in str(row)


def test_greek_letters_print_on_a_western_console_and_are_saved_whole(monkeypatch, tmp_path):
    greek = replace(BCH, name="σé.txt", reading="column Σ")
    row = result("tsb", "upper", code=greek)
    items = [row, pb.Table([row]), threshold("a", "upper", greek), pb.Bracket(CONVERSE, row)]
    console = io.TextIOWrapper(io.BytesIO(), encoding="cp1252", write_through=True)
    monkeypatch.setattr("sys.stdout", console)
    print(items, *items)
    assert console.buffer.getvalue().count(b"\\u03c3\xe9.txt") == 7
    pb.save(row, tmp_path / "a.txt")
    assert "σé.txt" in (tmp_path / "a.txt").read_text(encoding="utf-8")
    assert pb.render(row, "latex").isascii() and r"$\Sigma$" in pb.render(row, "latex")
