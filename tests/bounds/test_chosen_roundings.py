"""Each allowance in the lattice bounds, shown alone: everything else is made nearly exact."""

import random
from dataclasses import replace

import pytest
from gmpy2 import mpq

import precise_bounds as pb
from precise_bounds.arithmetic.enclosure import enclose
from precise_bounds.arithmetic.exact import exact
from precise_bounds.arithmetic.interval import Interval
from precise_bounds.bounds import meta_converse, soft_list
from precise_bounds.bounds.channel import Channel, Snr
from precise_bounds.bounds.parameters.soft_list import Quantiser
from precise_bounds.bounds.problem import Problem
from precise_bounds.probability.lattice import Discount, Lattice
from tests import chosen_cases as cases
from tests.random_cases import assert_encloses

PROBLEM = Problem(pb.code("hamming:7,4").spectrum())


def assert_hold(name, seeds=8):
    for seed in range(seeds):
        channel = Channel(7, 4, Snr(exact(seed % 3)), 40)
        value, choices = cases.at_any_parameters(name, PROBLEM, channel, random.Random(seed))
        assert_encloses(enclose(value, 1), cases.truth(name, PROBLEM, seed % 3, choices, 60))


@pytest.mark.parametrize("name", ["soft-list", "meta-converse"])
@pytest.mark.parametrize("victim", [0, 1, 2])
def test_a_distribution_may_miss_as_much_as_it_says(name, victim, monkeypatch):
    normalised, calls = Lattice.normalised, []

    def lossy(masses, bits):
        lattice, whole = normalised(masses, bits)
        calls.append(bits)
        if (len(calls) - 1) % 3 != victim:
            return lattice, whole
        kept = [mass - (mass >> 12) for mass in lattice.masses(lattice.support)]
        return Lattice.of(kept, lattice.first, bits, lattice.missing + (1 << bits - 12)), whole

    monkeypatch.setattr(Lattice, "normalised", lossy)
    assert_hold(name)


@pytest.mark.parametrize("victim", [0, 1])
def test_a_discount_may_fall_short_by_its_whole_error(victim, monkeypatch):
    made = []

    class Coarse(Discount):
        def __init__(self, ratio, count, bits):
            super().__init__(ratio, count, bits)
            made.append(self)
            if len(made) % 2 == victim:
                self.weights = [weight - (weight >> 12) for weight in self.weights]
                self.error += 1 << bits - 12

    monkeypatch.setattr(meta_converse, "Discount", Coarse)
    assert_hold("meta-converse")


@pytest.mark.parametrize("bits", [3, 4, 6])
def test_the_mixtures_floors_and_negligible_weights_are_counted(bits, monkeypatch):
    """The wins are given exactly, and the other positions cost nothing."""
    times, unit = Lattice.times, 1 << bits
    monkeypatch.setattr(
        Lattice, "times", lambda x, y, window=None: replace(times(x, y, window), missing=x.missing)
    )
    for counts, win in (
        ({1: 3, 2: 3, 3: 1}, unit),
        ({1: 1, 2: 1}, 1),
        ({1: 30, **dict.fromkeys(range(2, 30), 1)}, unit),
    ):
        wins = Lattice.of([win], 0, bits, 0)
        monkeypatch.setattr(soft_list, "_wins", lambda *given, wins=wins: [wins] * len(given[3]))
        problem = Problem(pb.Spectrum(30, 1, counts, ensemble=True))
        quantiser = Quantiser(mpq(1), (0, 0, 0), 0)
        cells = {q: Interval.of(mpq(1, 4 if q else 2), 40) for q in (-1, 0, 1)}
        (mass,) = soft_list._winning_masses(problem, quantiser, cells, 0, 0, bits)
        assert mpq(sum(counts.values()) * win, unit) in enclose(mass, 9)
