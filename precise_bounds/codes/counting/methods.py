"""The ways to count any linear code. Each gives its price, and the quickest is used."""

from collections.abc import Callable
from dataclasses import replace

from precise_bounds.codes.counting import every_word, information_sets, plotkin, tree, trellis
from precise_bounds.codes.counting.plans import QUICK_SECONDS, Plan, Request

METHODS: dict[str, Callable[[Request], Plan]] = {  # those that are quickest to price come first
    "every word": every_word.plan,
    "trellis": trellis.plan,
    "Plotkin splits": plotkin.plan,
    "tree": tree.plan,
    "information sets": information_sets.plan,
}


def quickest(request: Request, best: Plan) -> Plan:
    """The quickest of a plan at hand and those of the methods."""
    for method in METHODS.values():
        if best.seconds > QUICK_SECONDS:
            rival = min(request.rival, best.seconds)
            best = best.or_quicker(method(replace(request, rival=rival)))
    return best
