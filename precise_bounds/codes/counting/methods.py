"""The ways to count any linear code. Each estimates its time, and the quickest is used."""

from collections.abc import Callable
from dataclasses import replace

from precise_bounds.codes.counting import every_word, information_sets, plotkin, tree, trellis
from precise_bounds.codes.counting.plans import QUICK_SECONDS, CountPlan, CountRequest

METHODS: dict[str, Callable[[CountRequest], CountPlan]] = {  # the quickest to estimate come first
    "every word": every_word.plan,
    "trellis": trellis.plan,
    "Plotkin splits": plotkin.plan,
    "tree": tree.plan,
    "information sets": information_sets.plan,
}


def quickest(request: CountRequest, best: CountPlan) -> CountPlan:
    """The quickest of a plan at hand and those of the methods."""
    for name, method in METHODS.items():
        if best.seconds > QUICK_SECONDS:
            plan = method(replace(request, to_beat=min(request.to_beat, best.seconds)))
            if plan.seconds < best.seconds:
                best = replace(plan, method=name)
    return best
