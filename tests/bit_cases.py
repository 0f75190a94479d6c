"""Random comparisons with the oracle of the limits on bit errors that come from word errors."""

import random
from contextlib import suppress
from fractions import Fraction

import numpy as np

import precise_bounds as pb
from precise_bounds.arithmetic.exact import exact
from precise_bounds.arithmetic.interval import UndecidedError
from precise_bounds.bounds import registry
from precise_bounds.bounds.channel import Snr
from precise_bounds.codes.knowledge import Knowledge
from precise_bounds.effort import QUICK
from precise_bounds.jobs.evaluation import Evaluator
from tests import oracle
from tests.helpers import spectrum_of, with_caps
from tests.oracle.bits import sum_over_thresholds, table_of
from tests.random_cases import assert_encloses, enclose

_NEARLY_ONE = (1 - Fraction(1, 10**26), 1 + Fraction(1, 10**26))  # the word limits have 30 digits
QUICKLY = {"error": "bit", "effort": "quick"}
FORMULAS = {"upper": "from-word-errors", "lower": "from-word-errors-lower"}


def random_code(rng, is_systematic):
    k = rng.randint(2, 7)
    generator = np.hstack([np.eye(k, dtype=int), rng.choices([0, 1], k=k) * np.ones((k, 1), int)])
    extra = [[rng.getrandbits(1) for _ in range(6)] for _ in range(k)]
    generator = np.hstack([generator, extra])
    for _ in range(0 if is_systematic else 3 * k):
        a, b = rng.sample(range(k), 2)
        generator[a] ^= generator[b]
    return pb.code(generator, matrix="generator")


def check_bit_errors(seed):
    """One random code and SNR, on both sides."""
    rng = random.Random(seed)
    code, db = random_code(rng, seed % 2), rng.choice([-3, 0, 2, 5, 9, 25])
    table = table_of(code.generator_matrix())
    words = pb.bracket(code, db, digits=30, effort="quick")
    for side, limit in (("upper", words.upper), ("lower", words.lower)):
        ours = pb.evaluate(code, FORMULAS[side], db, digits=20, **QUICKLY).enclosure
        truth = sum_over_thresholds(side, code.n, code.k, table, db, limit)
        truth *= oracle.as_ball(*_NEARLY_ONE)
        assert_encloses(ours, truth, (side, code, db))
        # At very few bits, the best τ can't be told from its neighbours.
        whole = Knowledge(code.spectrum(iowe=True), effort=QUICK)
        evaluator = Evaluator(registry.find(FORMULAS[side]), whole, "bit")
        with suppress(UndecidedError):
            coarse = evaluator._curve(evaluator.channel(Snr(exact(db)), rng.randint(2, 8)))
            assert_encloses(enclose(coarse.interval, 1), truth, (side, code, db, "coarse"))
    if seed % 2:  # the encoder is systematic, so a capped word has min(k, d) message bits at most
        top, name = rng.randint(0, code.n - 1), rng.choice(["union", "list", "tsb"])
        known = with_caps(spectrum_of(code, top, True), code._source, QUICK)
        ours = Evaluator(registry.find(name), known, "bit", cap=True).result(Snr(exact(db)), 20)
        iowe = {(i, d): count for (i, d), count in table.items() if d <= top}
        iowe |= {(min(code.k, d), d): cap for d, cap in known.caps.items()}
        counts = {**known.spectrum.counts, **known.caps}
        truth = oracle.bound(name, code.n, code.k, counts, db, bits=100, iowe=iowe)
        assert_encloses(ours.enclosure, truth, (name, code, top, db))
    return "bit errors from word errors"
