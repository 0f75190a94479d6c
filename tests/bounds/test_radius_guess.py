import pytest

import precise_bounds as pb
from precise_bounds.arithmetic.exact import exact
from precise_bounds.bounds.channel import Channel, Snr
from precise_bounds.bounds.problem import Problem
from precise_bounds.bounds.radius_search import ValleyGuess


@pytest.mark.parametrize(
    ("name", "db", "has_valley"),
    [
        ("bch:63,39", 1, True),
        ("bch:63,39", 5, True),
        ("random:300,150", 3, True),
        ("bch:63,39", 9, False),
        ("bch:63,39", 200, False),
        ("random:300,150", -30, False),
    ],
)
def test_the_guess_is_beside_the_best_radius(name, db, has_valley):
    spectrum = pb.code(name).spectrum()
    best = pb.evaluate(spectrum, "list", db, digits=20).d_star
    guess = ValleyGuess(Problem(spectrum))(Channel(spectrum.n, spectrum.k, Snr(exact(db)), 80), -80)
    assert guess in ((best - 1, best, best + 1) if has_valley else (None,))


@pytest.mark.parametrize("guess", [1, 30, 63])
def test_a_wrong_guess_changes_no_result(guess, monkeypatch):
    right = pb.evaluate("bch:63,39", "list", 4)
    monkeypatch.setattr(ValleyGuess, "__call__", lambda *_: guess)
    result = pb.evaluate("bch:63,39", "list", 4)
    assert (result.text, result.d_star) == (right.text, right.d_star)
