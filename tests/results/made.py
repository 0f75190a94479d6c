"""Results with chosen values, so that their presentation is tested apart from any bound."""

from dataclasses import replace
from decimal import Decimal

import mpmath

import precise_bounds as pb
from precise_bounds.facts import Capped
from precise_bounds.results.subject import CodeSummary

BCH = CodeSummary("bch:63,39", 63, 39, False, 12, "computed")
UNCOUNTED = replace(BCH, known_up_to=0, origin="not counted")
CAPS = Capped(63, 39, counted=12, distance=9)
NOTE = "Weights up to 12 were counted, and the rest capped."


def result(bound, side, value="0.01234", code=BCH, db=3, **more):
    with mpmath.workprec(90):
        ends = mpmath.mpf(value), mpmath.mpf(value) * (1 + mpmath.mpf(2) ** -70)
    enclosure = pb.Enclosure(*ends, 3)
    made = pb.Result(code, bound, side, "word", Decimal(db), None, enclosure, None, None, None, ())
    return replace(made, **more)


def threshold(bound, side, code=BCH, **more):
    return pb.Threshold(code, bound, side, "word", "1e-9", Decimal("7.1"), **more)


CAPPED = result("soft-list", "upper", capped=True, _facts=(NOTE,), _choices='{"w": "1/4"}')
CONVERSE = result("meta-converse", "lower", "0.001", UNCOUNTED, _choices='{"h": "1/2"}')
ESTIMATE = result("normal-approximation", "estimate", code=UNCOUNTED)


def noting(row, facts):
    return replace(row, _facts=tuple(facts))
