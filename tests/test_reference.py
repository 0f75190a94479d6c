"""Values computed separately in Arb, rounded to nearest at 30 digits."""

import csv
from functools import cache

import pytest

import precise_bounds as pb
from precise_bounds.arithmetic.enclosure import interval_of
from precise_bounds.arithmetic.exact import exact


def rows_of(shared, name):
    with (shared / "reference" / name).open(newline="") as file:
        return list(csv.DictReader(file))


@cache
def spectrum(name, error="word"):
    return pb.code(name).spectrum(iowe=error == "bit")


def rounds_to(enclosure, reference):
    """Whether the whole enclosure lies within half a unit of the reference's 30th digit."""
    half_unit = exact(f"5e{int(reference.partition('e')[2]) - 30}").interval(200)
    return abs(interval_of(enclosure, 200) - exact(reference).interval(200)).is_at_most(half_unit)


def test_the_comparison_sees_the_last_digit():
    q = pb.q_function(1, digits=36)
    assert rounds_to(q, "1.58655253931457051414767454368e-1")
    assert not rounds_to(q, "1.58655253931457051414767454367e-1")


@pytest.mark.parametrize("part", range(4))
def test_bounds(shared, part):
    rows = rows_of(shared, "bounds.csv")[part::4]
    assert rows
    for row in rows:
        known = spectrum(row["code"], row["error"])
        if row["known_up_to"]:
            known = known.truncated(int(row["known_up_to"]))
        result = pb.evaluate(known, row["bound"], row["ebn0_db"], digits=36, error=row["error"])
        assert rounds_to(result.enclosure, row["value"]), row


def test_gains(shared):
    for row in rows_of(shared, "gains.csv"):
        result = pb.evaluate(row["code"], row["bound"], row["ebn0_db"], digits=36, gain=True)
        assert rounds_to(result.gain, row["union_minus_bound"]), row


def test_tails(shared):
    for row in rows_of(shared, "tails.csv"):
        first, *others = row["arguments"].split()
        if row["function"] == "binomial_sum":
            others = map(int, others)
        assert rounds_to(getattr(pb, row["function"])(first, *others, digits=36), row["value"]), row
