"""The bracket on the ML word decoder's bit errors."""

import json
import random
from collections import defaultdict
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import precise_bounds as pb
from precise_bounds.arithmetic.exact import exact
from precise_bounds.bounds import bit_errors, registry
from precise_bounds.bounds.channel import Snr
from precise_bounds.bounds.problem import Problem
from precise_bounds.codes.knowledge import Knowledge
from precise_bounds.effort import QUICK
from precise_bounds.jobs.evaluation import Evaluator
from tests import oracle
from tests.bit_cases import FORMULAS, QUICKLY, check_bit_errors, random_code
from tests.helpers import spectrum_of, with_caps
from tests.oracle.bits import table_of


def knowledge(code, top, inputs):
    return with_caps(spectrum_of(code, top, inputs), code._source, QUICK)


@pytest.mark.parametrize("seed", range(8))
def test_the_best_tau_gives_the_sums_over_t(seed):
    check_bit_errors(seed)


@pytest.mark.parametrize("seed", range(12))
def test_sums_and_caps_never_understate_the_excess_or_the_shortfall(seed):
    code = random_code(random.Random(seed), seed % 2)
    columns = defaultdict(dict)
    for (i, d), count in table_of(code.generator_matrix()).items():
        columns[d][i] = count
    for top, inputs in ((code.n, "sums"), (4, "sums"), (2, True), (0, "sums")):
        problem = Problem(knowledge(code, top, inputs), "bit", cap=True)
        weights = bit_errors._MessageWeights(problem)
        assert set(columns) <= set(problem.weights)
        for tau in range(code.k + 1):
            limits = zip(problem.weights, weights.excess(tau), weights.shortfall(tau), strict=True)
            for d, excess, shortfall in limits:
                assert excess >= sum(max(i - tau, 0) * x for i, x in columns[d].items())
                assert shortfall >= sum(max(tau - i, 0) * x for i, x in columns[d].items())


def test_a_capped_word_has_at_most_d_message_bits_only_if_the_encoder_is_systematic():
    def shares(code):
        problem = Problem(knowledge(code, 3, "sums"), "bit", cap=True)
        return {x.d: (x.error_count / x.words, x.worst_share) for x in problem.shells}

    assert shares(pb.code("golay:24,12"))[8] == (Fraction(8, 12), Fraction(8, 12))
    assert shares(pb.code("golay:24,12"))[16] == (1, 1)
    assert shares(pb.code("polar:16,11"))[4] == (1, 1)


@pytest.mark.parametrize("name", ["golay:23,12", "polar:16,11"])
def test_less_knowledge_never_gives_a_tighter_limit(name):
    code = pb.code(name)
    whole, cut = (knowledge(code, top, True) for top in (code.n, 7 if code.n == 23 else 4))
    for db in (0, 4):
        for side, bound in FORMULAS.items():
            row, snr = registry.find(bound), Snr(exact(db))
            tight, loose = (
                Evaluator(row, known, "bit", among=(bound, "union", "de-caen")).result(snr, 8)
                for known in (whole, cut)
            )
            assert loose.value > tight.value if side == "upper" else loose.value <= tight.value
            assert loose.capped == (side == "upper" or loose.choices["tau"] > 1)
            if side == "upper":
                assert loose.choices["word_bound"] == "union"


@pytest.mark.parametrize(("name", "n"), [("repetition:5", 5), ("repetition:1", 1)])
def test_a_repetition_code_has_the_rate_of_uncoded_bits(name, n):
    for db in (-5, 3, 30):
        limits = pb.bracket(name, db, digits=25, **QUICKLY)
        truth = oracle.bound("union", n, 1, {n: 1}, db, bits=120)
        assert oracle.overlaps(limits.lower, limits.upper, truth) and limits.pinned_digits >= 24


def test_uncoded_bits():
    for db, agreeing in ((0, 0), (8, 2), (20, 20)):
        limits = pb.bracket(pb.code(np.eye(6, dtype=int), k=6), db, digits=20, **QUICKLY)
        truth = oracle.bound("union", 1, 1, {1: 1}, db, bits=120)
        assert oracle.overlaps(limits.lower, limits.upper, truth)
        assert limits.pinned_digits >= agreeing


@pytest.mark.parametrize("name", ["polar:32,16", "ra:12,4", "tbcc:12,7,5"])
def test_the_limits_meet_at_high_snr(name):
    assert pb.bracket(name, 36, digits=40, error="bit").pinned_digits >= 39


@pytest.mark.parametrize("name", ["hamming:7,4", "polar:16,8", "tbcc:8,7,5"])
def test_decoding_by_brute_force_lies_inside_the_bracket(name):
    code, rng, frames = pb.code(name), np.random.default_rng(1), 40_000
    messages = (np.arange(2**code.k)[:, None] >> np.arange(code.k)) & 1
    signs = (1 - 2 * (messages @ code.generator_matrix() % 2)).astype(np.float32)
    for limits in pb.bracket(code, [0, 4], digits=3, error="bit"):
        sigma = (2 * code.k / code.n * 10 ** (float(limits.ebn0_db) / 10)) ** -0.5
        received = (1 + sigma * rng.standard_normal((frames, code.n))).astype(np.float32)
        wrong = messages.sum(axis=1)[(received @ signs.T).argmax(axis=1)] / code.k
        margin = 4 * wrong.std() / frames**0.5
        assert limits.lower - margin < wrong.mean() < limits.upper + margin
        assert limits.upper < 5 * limits.lower


@pytest.mark.parametrize("bound", ["sphere", "tsb"])
def test_the_regions_take_the_bit_counts(bound):
    table = table_of(pb.code("bch:15,7").generator_matrix())
    counts = defaultdict(Fraction, {0: Fraction(1)})
    for (i, d), count in table.items():
        counts[d] += Fraction(i * count, 7)
    for db in (0, 6):
        ours = pb.evaluate("bch:15,7", bound, db, digits=20, error="bit")
        truth = oracle.bound(bound, 15, 7, dict(sorted(counts.items())), db, bits=90)
        assert oracle.overlaps(ours.enclosure.lower, ours.enclosure.upper, truth)
        assert ours.decoder == "ML"


def test_no_bound_for_the_bit_optimal_decoder_enters_the_bracket(monkeypatch):
    def refuse(_):
        raise AssertionError("a bound for the bit-optimal decoder was tried")

    def spoiled(row):
        def prepare(problem):
            return refuse(problem) if problem.error == "bit" else row.prepare(problem)

        return row if row.bit_decoder == "ML" else replace(row, prepare=prepare)

    optimal = {row.name for row in registry.applicable(pb.code("spc:3").spectrum(), "bit")}
    optimal -= {row.name for row in registry.ROWS if row.bit_decoder == "ML"}
    assert optimal == {"improved-union", "list", "soft-list", "best"}
    monkeypatch.setattr(registry, "ROWS", tuple(map(spoiled, registry.ROWS)))
    rows = json.loads(pb.render(pb.bracket("bch:15,11", [-2, 3], digits=3, error="bit"), "json"))
    assert {row["error"] for row in rows["rows"]} == {"bit"} and rows["decoder"] == "ML"


def test_an_ensemble_without_an_encoder_is_refused():
    with pytest.raises(pb.InputError, match="encoder"):
        pb.bracket("ldpc:96,3,6", 3, error="bit")


@pytest.mark.parametrize("side", FORMULAS)
def test_the_best_tau_is_enclosed_where_few_bits_cannot_find_it(side):
    spectrum = pb.code("polar:16,11").spectrum(iowe=True)
    evaluator = Evaluator(registry.find(FORMULAS[side]), Knowledge(spectrum, effort=QUICK), "bit")
    for tenths in range(30, 90, 2):
        snr = Snr(exact(f"{tenths}/10"))
        coarse, fine = (evaluator._curve(evaluator.channel(snr, bits)).interval for bits in (2, 60))
        assert not coarse.is_above(fine) and not coarse.is_below(fine), tenths
