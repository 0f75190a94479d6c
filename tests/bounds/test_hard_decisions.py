"""`bounded-distance` and `hard-decision`."""

from itertools import product

import numpy as np
import pytest

import precise_bounds as pb
from precise_bounds.arithmetic.exact import exact
from precise_bounds.arithmetic.printing import round_down, round_up
from precise_bounds.bounds.channel import Channel, Snr
from precise_bounds.bounds.hard_decisions import bounded_distance, hard_decision
from precise_bounds.bounds.problem import Problem
from precise_bounds.reading.simulation_file import read_simulation
from tests import decoder_cases as cases


def value_of(bound, problem, db, bits=90):
    return bound(problem)(Channel(problem.n, problem.k, Snr(exact(db)), bits))


def test_the_worked_values():
    problem = Problem(pb.code("bch:63,39").spectrum())
    bounded, hard = (value_of(x, problem, 6).interval for x in (bounded_distance, hard_decision))
    assert round_up(bounded, 22) == "1.494624851839804125116e-3" and bounded.accuracy > 90
    assert round_down(hard, 22) == "5.141596006479893281101e-4" and hard.accuracy > 90


def test_against_the_oracle():
    for seed in range(120):
        cases.check_hard_decisions(seed)


@pytest.mark.parametrize(
    ("name", "t"), [("bch:1023,923", 10), ("rm:4,10", 31), ("ebch:128,64", 10)]
)
def test_the_designed_distance_needs_no_count(name, t):
    assert value_of(bounded_distance, cases.uncounted(pb.code(name)), 5).choices == {"t": t}


@pytest.mark.parametrize("name", ["hamming:7,4", "rm:1,3", "polar:8,5", "repetition:6", "spc:5"])
def test_both_lie_above_ml_decoding_of_every_pattern(name):
    code = pb.code(name)
    words = np.array(list(product((0, 1), repeat=code.k))) @ code.generator_matrix() % 2
    patterns = np.array(list(product((0, 1), repeat=code.n)))
    distances = (patterns[:, None] != words).sum(axis=2)
    nearest = distances == distances.min(axis=1, keepdims=True)
    p, e = float(pb.q_function((2 * code.k / code.n * 10**0.4) ** 0.5).upper), distances[:, 0]
    truth = (1 - nearest[:, 0] / nearest.sum(axis=1)) @ (p**e * (1 - p) ** (code.n - e))
    hard, bounded = (
        float(round_down(value_of(x, Problem(code.spectrum()), 4).interval, 15))
        for x in (hard_decision, bounded_distance)
    )
    assert truth * (1 - 1e-12) < hard <= bounded < 10 * truth


def test_aff3ct_s_simulation_of_a_bch_decoder_agrees(shared):
    run = read_simulation(shared / "data/ml_simulations/aff3ct_BCH_N63_K39_hard_decision.txt")
    bounded, hard = (
        pb.table("bch:63,39", name, run.snr_db, digits=4)
        for name in ("bounded-distance", "hard-decision")
    )
    assert len(bounded) > 20
    for row, other, (errors, frames) in zip(bounded, hard, run.counts, strict=True):
        assert abs(errors - frames * float(row)) < 4 * errors**0.5 and other.value < row.value
