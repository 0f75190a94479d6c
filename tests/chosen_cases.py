"""Random comparisons with the oracle of the bounds that hold for any parameters.

`check_any` draws the parameters, and asks for very few bits, where a dropped tail or a wrong
rounding is not hidden by spare ones. `check_reported` takes those that a result reports.
"""

import random
from unittest.mock import patch

import numpy as np
from gmpy2 import mpq

import precise_bounds as pb
from precise_bounds.arithmetic.enclosure import enclose
from precise_bounds.arithmetic.exact import exact
from precise_bounds.arithmetic.interval import UndecidedError
from precise_bounds.arithmetic.printing import bits_for
from precise_bounds.bounds import meta_converse, pair_counts, second_moment, soft_list
from precise_bounds.bounds.channel import Channel, Snr
from precise_bounds.bounds.parameters.meta_converse import Test
from precise_bounds.bounds.parameters.second_moment import Weighting
from precise_bounds.bounds.parameters.soft_list import Quantiser
from precise_bounds.jobs.evaluation import single_evaluator
from precise_bounds.planning.plan import Request
from tests.oracle import chosen
from tests.random_cases import assert_encloses, assert_narrow, random_decibels

NAMES = ("soft-list", "meta-converse", "second-moment")


def small_code(rng, longest):
    """A code with its matrix, its spectrum alone, whole or cut, or the random ensemble."""
    n = rng.randint(1, longest)
    k = rng.randint(1, min(n, 7))
    if rng.random() < 0.2:
        return pb.code(f"random:{n},{k}")
    parities = [[rng.randint(0, 1) for _ in range(n - k)] for _ in range(k)]
    matrix = np.hstack([np.eye(k, dtype=int), np.array(parities, int).reshape(k, n - k)])
    code = pb.code(matrix, matrix="generator")
    if rng.random() < 0.4:
        return code
    spectrum = code.spectrum(iowe=True)
    return pb.code(spectrum.truncated(rng.choice([n, rng.randint(spectrum.minimum_weight, n)])))


def problem_of(name, code, error="word"):
    return single_evaluator(code, name, Request(error), 1, 15, None).problem


def at_any_parameters(name, problem, channel, rng):
    """The engine's interval at random parameters, and those parameters."""
    n = problem.n
    if name == "soft-list":
        reach, top = rng.randint(1, 3), rng.choice([0, 2, 5])
        costs = [rng.randint(0, top) for _ in range(2 * reach + 1)]
        if rng.random() < 0.6:
            costs = sorted((cost + (q < 0) for q, cost in enumerate(costs, -reach)), reverse=True)
        limit = rng.randint(0, n * max(costs) + 1)
        quantiser = Quantiser(mpq(rng.randint(1, 12), 8), tuple(costs), limit)
        tilts = (mpq(rng.randint(0, 3), 4), mpq(rng.randint(0, 4), 2))
        return soft_list.soft_list_at(problem, channel, quantiser, *tilts), quantiser.choices()
    if name == "meta-converse":
        last, step = rng.randint(1, 6), mpq(rng.randint(1, 16), 8)
        offsets = sorted((rng.randint(0, 2) for _ in range(last + 1)), reverse=True)
        test = Test(step, tuple(offsets), rng.randint(0, n * (last + 2)))
        tilt = step * mpq(rng.randint(0, 4), 4)
        return meta_converse.meta_converse_at(channel, test, tilt), test.choices()
    pairs = rng.choice(list(pair_counts.sources(problem.knowledge)))
    weights = rng.sample(sorted(pairs.sizes), min(len(pairs.sizes), rng.randint(1, 2)))
    gaussian = rng.choice([(), (mpq(rng.randint(1, 30), 10), mpq(rng.randint(5, 15), 10))])
    weighting = Weighting({d: mpq(rng.randint(1, 20), 8) for d in weights}, *gaussian)
    return second_moment.second_moment_at(channel, pairs, weighting), weighting.choices(pairs)


def written_caps(choices):
    return {int(w): int(cap) for w, cap in choices.get("caps", {}).items()}


def truth(name, problem, db, choices, bits):
    spectrum = problem.knowledge.spectrum
    n, k, known = spectrum.n, spectrum.k, spectrum.known_up_to
    counts = {d: count for d, count in spectrum.counts.items() if d}
    if name == "meta-converse":
        return chosen.meta_converse(n, k, db, choices, bits)
    if name == "second-moment":
        return chosen.second_moment(n, k, counts, db, choices, bits, known)
    caps = {} if known is None else chosen.caps(n, k, counts, known, spectrum.ensemble)
    if "caps" in choices:  # the value must follow from what was reported
        assert written_caps(choices).items() <= caps.items()
        caps = written_caps(choices)
    if problem.error == "bit":
        pairs = spectrum.iowe.items()
        counts = {d: sum(mpq(i, k) * a for (i, e), a in pairs if e == d) for d in counts}
    return chosen.soft_list(n, k, counts | caps, db, choices, bits)


def _drawn(rng, names, longest):
    name = rng.choice(names)
    error = "bit" if name == "soft-list" and rng.random() < 0.3 else "word"
    return name, error, small_code(rng, longest)


def check_any(seed, names=NAMES):
    rng = random.Random(seed)
    name, error, code = _drawn(rng, names, 8)
    problem, db = problem_of(name, code, error), mpq(rng.randint(-48, 80), 8)
    channel = Channel(code.n, code.k, Snr(exact(db)), rng.choice([2, 6, 12, 40]))
    spare = rng.choice([-2, 0, 4, 10])
    with (
        patch.multiple(soft_list, _CHERNOFF_BITS=spare + 2, _FLOOR_BITS=0),
        patch.object(meta_converse, "_CHERNOFF_BITS", spare),
    ):
        try:
            value, choices = at_any_parameters(name, problem, channel, rng)
        except UndecidedError:
            return f"{name}, undecided"
    ball = truth(name, problem, db, choices, channel.bits + 30)
    assert_encloses(enclose(value, 1), ball, (name, problem.spectrum, error, db, choices))
    return f"{name}, any parameters"


def check_reported(seed, names=NAMES):
    rng = random.Random(seed)
    name, error, code = _drawn(rng, names, 7 if "second-moment" in names else 5)
    db, digits = random_decibels(rng), rng.choice([1, 6, rng.randint(1, 25)])
    result = pb.evaluate(code, name, db, digits=digits, error=error, effort="quick")
    context = (name, code, error, str(db), digits, result.choices)
    assert result.value > 0, context
    assert_narrow(result.enclosure, context)
    ball = truth(name, problem_of(name, code, error), db, result.choices, bits_for(digits) + 30)
    assert_encloses(result.enclosure, ball, context)
    return f"{name}, as reported"
