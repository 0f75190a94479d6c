"""The caps that a bound took for unknown counts, as they are written into its `choices`."""

from typing import Any

from precise_bounds.arithmetic.enclosure import enclose, outward_text
from precise_bounds.arithmetic.interval import Interval
from precise_bounds.bounds.problem import Problem
from precise_bounds.codes.spectrum import known_weight

_MOST_EXACT_BITS = 4096  # a long code's caps would otherwise take hundreds of megabytes a point
_DIGITS = 40


class WrittenCaps:
    """Each cap is written once for a whole curve: exactly, or if it is huge then rounded up."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.known = problem, known_weight(problem.knowledge.spectrum)
        self._texts: dict[int, str] = {}

    def choices(self, heaviest: int) -> dict[str, Any]:
        """The caps up to that weight, if caps were taken. A weight that is left out has no word."""
        problem = self.problem
        if not problem.capped:
            return {}
        shells = problem.shells[problem.shells_up_to(self.known) : problem.shells_up_to(heaviest)]
        for shell in shells:
            if shell.d not in self._texts:
                self._texts[shell.d] = _text(shell.words)
        caps = {str(shell.d): self._texts[shell.d] for shell in shells}
        return {"known_up_to": self.known, "caps": caps}


def _text(cap: int) -> str:
    if cap.bit_length() <= _MOST_EXACT_BITS:
        return str(cap)
    return outward_text(enclose(Interval.of(cap, 4 * _DIGITS), _DIGITS))[1]
