import csv
import io
import json
from dataclasses import replace

import pytest

import precise_bounds as pb
from tests.results.made import BCH, result

ENCODED = replace(BCH, reading="systematic encoder")


def bracket(lower, upper, all_digits=False, **more):
    def side(name, which, value):
        row = result(name, which, value, **more)
        return replace(row, enclosure=replace(row.enclosure, digits=15))

    return pb.Bracket(side("de-caen", "lower", lower), side("tsb", "upper", upper), all_digits)


def bits(**more):
    return bracket("0.001234", "0.005678", error="bit", code=ENCODED, _decoder="ML", **more)


@pytest.mark.parametrize(
    ("lower", "upper", "shown"),
    [
        ("0.41485566", "0.63306079", "[4.14e-1, 6.34e-1], ratio 1.53"),
        ("1.23456e-9", "1.24561e-9", "[1.2345e-9, 1.2457e-9], ratio 1.0090"),
        (
            "7.8312647689e-27",
            "7.8312648912e-27",
            "[7.831264768e-27, 7.831264892e-27], ratio 1 + 1.6e-8",
        ),
        ("0.99999", "1.00001", "[9.999900e-1, 1.000011e0], ratio 1 + 2.1e-5"),
        ("1.2345e-400", "0.5001", "[1.23e-400, 5.01e-1], ratio 4.06e399"),
        ("0.001001", "0.5001", "[1.00e-3, 5.01e-1], ratio 500"),
        ("0", "0.5001", "[0, 5.01e-1]"),
    ],
)
def test_only_the_digits_that_help_are_shown_and_rounded_outward(lower, upper, shown):
    limits = bracket(lower, upper)
    assert repr(limits) == f"<Bracket {shown}>"
    texts = shown[1:].partition("]")[0].split(", ")
    assert all(f" {text} " in pb.render(limits, f) for text in texts for f in ("text", "markdown"))


def test_limits_that_meet_show_all_the_digits_that_were_computed_and_no_more():
    limits = bracket("0.1234567890123456789", "0.1234567890123456799")
    assert repr(limits).startswith("<Bracket [1.23456789012345e-1, 1.23456789012346e-1], ratio 1 +")


def test_digits_that_were_asked_for_are_shown_and_programs_always_get_all():
    short, whole = (bracket("0.41485566", "0.63306079", x) for x in (False, True))
    assert whole.upper_result.text in str(whole) and whole.upper_result.text not in str(short)
    assert "digits that agree" in str(whole) and "ratio" not in str(whole) + repr(whole)
    assert all(pb.render(short, f) == pb.render(whole, f) for f in ("csv", "json"))


@pytest.mark.parametrize("format", ["text", "markdown", "latex", "csv", "json"])
def test_values_only_leaves_the_two_limits(format):
    limits = bracket("0.41485566", "0.63306079")
    whole, bare = (pb.render(limits, format, values_only=x).lower() for x in (False, True))
    assert "caen" in whole and "caen" not in bare and "ratio" not in bare and "4.14" in bare


def test_bit_error_rows_have_the_keys_of_word_error_rows_and_the_error():
    words, bit = (json.loads(pb.render(x, "json")) for x in (bracket("0.1", "0.2"), bits()))
    assert set(bit["rows"][0]) == {*words["rows"][0], "error"} != set(words["rows"][0])
    assert (bit["rows"][0]["error"], bit["decoder"], bits().error) == ("bit", "ML", "bit")
    (record,) = csv.DictReader(io.StringIO(pb.render(bits(), "csv")))
    assert (record["error"], record["reading"]) == ("bit", "systematic encoder")


@pytest.mark.parametrize("format", ["text", "markdown", "latex"])
def test_a_bit_error_bracket_names_its_decoder_and_encoder(format):
    text = pb.render(bits(), format, values_only=True)
    assert "ML word decoder's" in text and "bit error rate" in text
    assert "systematic encoder" in text and "word error" not in text


@pytest.mark.parametrize("format", ["text", "latex"])
def test_word_and_bit_errors_in_one_table_are_told_apart(format):
    text = pb.render(pb.Table([bracket("0.1111", "0.2222", code=ENCODED), bits()]), format)
    assert all(part in text for part in ("word errors", "bit errors", "2.23", "5.68"))


def test_a_bound_for_another_decoder_or_error_makes_no_bracket():
    lower, upper = bits().lower_result, bits().upper_result
    for wrong in (replace(upper, _decoder="bit-optimal"), replace(upper, error="word")):
        with pytest.raises(pb.InputError, match="ML decoder"):
            pb.Bracket(lower, wrong)
