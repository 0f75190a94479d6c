"""`best` leaves a costly bound out only where it would lose."""

import pytest
from gmpy2 import mpq

import precise_bounds as pb
from precise_bounds.arithmetic.exact import exact
from precise_bounds.bounds import registry
from precise_bounds.bounds.channel import Channel, Snr
from tests.chosen_cases import NAMES, problem_of


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("code", ["bch:15,7", "random:12,11"])
def test_a_bound_is_never_ruled_out_by_a_value_that_it_beats(name, code):
    row, problem = registry.find(name), problem_of(name, pb.code(code))
    curve, slack = row.curve(problem), mpq(1001, 1000)
    for db in (-20, 1, 5, 11, 40, 200):
        channel = Channel(problem.n, problem.k, Snr(exact(db)), 20)
        value = curve(channel).interval
        assert not curve.cannot_beat(channel, value * slack if row.upper else value / slack)


@pytest.mark.parametrize(
    ("name", "db", "winner"),
    [
        ("soft-list", 9, "list"),
        ("meta-converse", 9, "de-caen"),
        ("second-moment", 0, "meta-converse"),
    ],
)
def test_a_clear_loser_is_ruled_out(name, db, winner):
    problem = problem_of(name, pb.code(pb.code("bch:31,21").spectrum()))
    channel = Channel(31, 21, Snr(exact(db)), 20)
    leader = registry.find(winner).curve(problem)(channel).interval
    assert registry.find(name).curve(problem).cannot_beat(channel, leader)
