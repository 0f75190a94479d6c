"""Layered belief propagation on a sparse check matrix, alone or to guide the search."""

from dataclasses import dataclass
from math import exp, inf, log
from typing import NamedTuple

import numpy as np

from precise_bounds import costs
from precise_bounds.codes.algebra.gf2 import positions
from precise_bounds.codes.linear import SparseChecks
from precise_bounds.compiling import helper, kernel
from precise_bounds.search.decoding import Decoded, Decoder, Flags, Integers, Reals

_MIN_SUM_SCALE = 0.8
_NEARLY_ONE = 1 - 1e-12


class Graph(NamedTuple):
    """Check i is on the `columns` from `starts[i]` up to `starts[i + 1]`."""

    starts: Integers
    columns: Integers
    sent: Integers
    width: int

    @classmethod
    def of(cls, checks: SparseChecks) -> "Graph":
        starts = np.cumsum([0, *(row.bit_count() for row in checks.rows)], dtype=np.int64)
        columns = np.array([j for row in checks.rows for j in positions(row)], np.int64)
        return cls(starts, columns, np.array(checks.sent, np.int64), checks.columns)


@dataclass(frozen=True, eq=False)
class BeliefPropagation(Decoder):
    """So many rounds at most of the sum-product rule, or else of scaled min-sum.

    With a `search`, that decodes the beliefs, averaged over the rounds, in place of the frame.
    """

    graph: Graph
    rounds: int
    is_sum_product: bool = True
    search: Decoder | None = None

    @property
    def name(self) -> str:  # type: ignore[override]
        return "belief propagation" if self.search is None else f"{self.search.name} on its beliefs"

    @property
    def most_seconds(self) -> float:
        return self._seconds(self.rounds) + (self.search.most_seconds if self.search else 0)

    def decode(self, received: Reals, sigma: float, enough: Reals | None = None) -> Decoded:
        beliefs, is_settled = received * (2 / sigma**2), np.zeros(len(received), bool)
        rule = self.rounds, self.is_sum_product, self.search is not None
        seconds = self._seconds(_propagate(self.graph, *rule, beliefs, is_settled))
        if self.search is None:
            return Decoded((beliefs < 0).astype(np.uint8), is_settled, seconds)
        found = self.search.decode(beliefs, 2**0.5)
        return found._replace(seconds=seconds + found.seconds)

    def _seconds(self, rounds: int) -> float:
        kind = "sum_product_edge" if self.is_sum_product else "min_sum_edge"
        return costs.seconds(**{kind: rounds * len(self.graph.columns)})


@helper
def _min_sum(columns: Integers, beliefs: Reals, messages: Reals) -> None:
    """Renew one check's messages to its columns."""
    least, second, sign = inf, 1e9, 1.0
    for edge in range(len(columns)):
        value = messages[edge] = beliefs[columns[edge]] - messages[edge]
        second, least = min(second, max(least, abs(value))), min(least, abs(value))
        sign = -sign if value < 0 else sign
    for edge in range(len(columns)):
        value = messages[edge]
        size = _MIN_SUM_SCALE * sign * (second if abs(value) == least else least)
        messages[edge] = -size if value < 0 else size
        beliefs[columns[edge]] = value + messages[edge]


@helper
def _sum_product(columns: Integers, beliefs: Reals, messages: Reals, signs: Reals) -> None:
    """The same by the exact rule. `signs` gets each bit's mean as ±1, and `messages` first holds
    the product of the earlier ones."""
    product = _NEARLY_ONE
    for edge in range(len(columns)):
        value = beliefs[columns[edge]] = beliefs[columns[edge]] - messages[edge]
        odds = exp(-abs(value))
        signs[edge] = (odds - 1 if value < 0 else 1 - odds) / (1 + odds)
        messages[edge], product = product, product * signs[edge]
    product = 1.0
    for edge in range(len(columns) - 1, -1, -1):
        others, product = messages[edge] * product, product * signs[edge]
        messages[edge] = log((1 + others) / (1 - others))
        beliefs[columns[edge]] += messages[edge]


@helper
def _meets_checks(graph: Graph, beliefs: Reals) -> bool:
    for check in range(len(graph.starts) - 1):
        parity = False
        for column in graph.columns[graph.starts[check] : graph.starts[check + 1]]:
            parity ^= beliefs[column] < 0
        if parity:
            return False
    return True


@kernel
def _propagate(
    graph: Graph,
    rounds: int,
    is_sum_product: bool,
    averages: bool,
    frames: Reals,
    is_settled: Flags,
) -> int:
    """Replace each frame's log-likelihood ratios by its beliefs. Gives the number of rounds run."""
    beliefs, messages, done = np.empty(graph.width), np.empty(len(graph.columns)), 0
    signs, total = np.empty(graph.width), np.empty(len(graph.sent))
    for frame in range(len(frames)):
        beliefs[:], messages[:] = 0.0, 0.0
        for j in range(len(total)):
            beliefs[graph.sent[j]] = total[j] = frames[frame, j]
        for _ in range(rounds):
            for check in range(len(graph.starts) - 1):
                edges = slice(graph.starts[check], graph.starts[check + 1])
                if is_sum_product:
                    _sum_product(graph.columns[edges], beliefs, messages[edges], signs)
                else:
                    _min_sum(graph.columns[edges], beliefs, messages[edges])
            done += 1
            for j in range(len(total) if averages else 0):
                total[j] += beliefs[graph.sent[j]]
            if not averages and _meets_checks(graph, beliefs):
                is_settled[frame] = True
                break
        for j in range(len(total)):
            frames[frame, j] = total[j] / (rounds + 1) if averages else beliefs[graph.sent[j]]
    return done
