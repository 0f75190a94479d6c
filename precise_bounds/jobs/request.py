"""The planner under its earlier interface, for the calls that have not moved to it yet."""

from collections.abc import Sequence
from typing import Any

from precise_bounds.bounds import registry
from precise_bounds.jobs.evaluation import Evaluator, single_evaluator
from precise_bounds.planning import plan, request


class Request(request.Request):
    def evaluators(self, code: Any, bounds: Sequence[Any], workers: Any = None) -> list[Evaluator]:
        return [single_evaluator(code, registry.find(x), self, 1, 15, workers) for x in bounds]

    def price(self, evaluators: Sequence[Evaluator], points: int, digits: int, _: Any) -> None:
        for each in evaluators:
            plan.checked_seconds(each.bound, each.problem, self, points, digits)
