"""The quantiser and the costs of `soft-list`, chosen by Chernoff's bounds, and its time."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from precise_bounds.arithmetic.interval import Rational
from precise_bounds.bounds.channel import Channel
from precise_bounds.bounds.parameters.floats import (
    Floats,
    inverse_sigma,
    log_cells,
    log_count,
    log_sum,
    short,
    written,
)
from precise_bounds.bounds.problem import Problem
from precise_bounds.costs import seconds as estimated_seconds
from precise_bounds.effort import USUAL_BITS

_CLIP = 4.5  # standard deviations
_FIRST_SLOPE, _LEAST_SLOPE = 0.7, 0.55
_SHARPEST = 4.0  # μ past which the costs keep their scale in y, so that the limit stays small
_SPARE_NATS = 3.0  # the two sums cross about this much later than Chernoff's bounds on them
_COSTLESS_BELOW = -150.0  # nats of the union bound, where the minimum no longer gains anything
_TILTS = np.append(0, np.geomspace(0.03, 6, 24))  # for each nat of cost
_GENTLE = 6  # of those tilts give the mean and the variance of a win's cost
_IDLE_DEVIATIONS = 2.5
_SLOTS_A_SECOND = 1 / 4.5e-7  # of the effort's budget. It sets the values, so it is never refitted


@dataclass(frozen=True)
class Quantiser:
    """Cells of `width` w, the costs g(−L), …, g(L) ≥ 0, and the limit on their total G."""

    width: Rational
    costs: tuple[int, ...]
    limit: int

    @property
    def reach(self) -> int:
        """L."""
        return len(self.costs) // 2

    def cost(self, q: int) -> int:
        return self.costs[q + self.reach]

    def exchange(self) -> Rational | None:
        """The most that a unit of cost can lower the sum of q, or None if that can be free."""
        negative = range(-self.reach, 0)
        if not all(map(self.cost, negative)):
            return None
        most: Rational = max(mpq(-q, self.cost(q)) for q in negative)
        return most

    def heaviest_winner(self, n: int) -> int:
        """A weight above which no word wins within the limit.

        With T ≤ 0, G ≥ Σ (g(q) + c q) ≥ d min(g(q) + c q) for any c ≥ 0.
        """
        if (exchange := self.exchange()) is None:
            return n
        levels = range(-self.reach, self.reach + 1)
        least = min(self.cost(q) + q / (2 * exchange) for q in levels)
        return min(int(self.limit / least), n) if least > 0 else n

    def choices(self) -> dict[str, Any]:
        return {"w": written(self.width), "L": self.reach, "g": self.costs, "limit": self.limit}


class Resolution(NamedTuple):
    """How fine the lattice is: cells in a standard deviation, and units of cost in a nat."""

    cells: float
    units: float

    def slots(self, problem: Problem, bits: int = USUAL_BITS) -> float:
        """About the work of one point: the table's slots, times the weights and the precision."""
        nats = (problem.n - problem.k) * math.log(2) + _SPARE_NATS
        # Below rate 1/2 the lowest level costs less, so a unit of cost spans more levels.
        lowest, usual = (
            math.log1p(math.exp(5 * math.sqrt(x))) for x in (2 * problem.k / problem.n, 1)
        )
        width = 0.55 * nats * max(usual / lowest, 1)
        slots = nats * self.units * self.cells * (width + 1.3 * _CLIP)
        steps = max(min(problem.n, nats / math.log(2)) / (math.gcd(*problem.weights) or 1), 2)
        return float(steps * slots * ((bits + 36) / 100) ** 1.3)


_RESOLUTIONS = tuple(
    Resolution(*resolution)
    for resolution in ((16, 12), (12, 8), (10, 6), (8, 5), (6, 4), (5, 3), (4, 2.5), (3, 2))
)


def resolution_for(problem: Problem) -> Resolution:
    """The finest resolution that the effort allows, or else the coarsest of all."""
    effort = problem.knowledge.effort
    allowed = (each for each in _RESOLUTIONS if each.cells <= 10 * effort.fineness + 1)
    most = effort.lattice * _SLOTS_A_SECOND
    return next((each for each in allowed if each.slots(problem) <= most), _RESOLUTIONS[-1])


def seconds(problem: Problem, bits: int) -> float:
    """The estimated time of one point."""
    return estimated_seconds(walk_slot=resolution_for(problem).slots(problem, bits))


class QuantiserChooser:
    def __init__(self, problem: Problem) -> None:
        self.n, self.resolution = problem.n, resolution_for(problem)
        self.most_nats = 1.5 * ((problem.n - problem.k) * math.log(2) + 4 * _SPARE_NATS)
        self.weights = np.array(problem.weights, float)
        self.log_counts = np.array([log_count(shell.error_count) for shell in problem.shells])

    def quantiser(self, channel: Channel) -> Quantiser:
        """g = ln(1 + e^{−sλ}) in units, at the log-likelihood ratio λ of a cell's middle."""
        mu, resolution = inverse_sigma(channel), self.resolution
        reach = round(_CLIP * resolution.cells)
        width = short(max(_CLIP / mu, 0.6 + 2 / mu) / reach, 2)
        costless = Quantiser(width, (0,) * (2 * reach + 1), 0)
        union = log_sum(self.log_counts - self.weights * mu * mu / 2)
        if union < _COSTLESS_BELOW and mu > 2:
            return costless
        ratios = np.arange(-reach, reach + 1) * float(width) * 2 * min(mu, _SHARPEST) ** 2

        def at_slope(slope: float) -> tuple[Quantiser, float]:
            costs = (
                np.rint(np.logaddexp(0, -slope * ratios) * resolution.units).astype(int).tolist()
            )
            limit, tilt = self._crossing(mu, Quantiser(width, tuple(costs), 0))
            return Quantiser(width, tuple(costs), min(limit, self.n * max(costs))), tilt

        # As in Gallager's random-coding bound, s = 1/(1 + ρ), where ρ is the tail's tilt.
        chosen = at_slope(max(1 / (1 + at_slope(_FIRST_SLOPE)[1]), _LEAST_SLOPE))[0]
        return costless if union < 0 and self._is_idle(mu, chosen) else chosen

    def _is_idle(self, mu: float, quantiser: Quantiser) -> bool:
        """Whether nearly all wins lie well within the limit, so that the minimum saves nothing."""
        tilts, _, moments = self._win_moments(mu, quantiser, self.n * max(quantiser.costs))
        half_variance, minus_mean, _ = np.polyfit(tilts[:_GENTLE], moments[:_GENTLE], 2)
        margin = quantiser.limit + minus_mean
        return bool(margin > _IDLE_DEVIATIONS * math.sqrt(2 * abs(half_variance)))

    def tilts(self, channel: Channel, quantiser: Quantiser) -> tuple[Rational, Rational]:
        """The tilts of cost and level under which the wins within the limit are typical."""
        tilts, levels, moments = self._win_moments(
            inverse_sigma(channel), quantiser, quantiser.limit
        )
        best = int(np.argmin(moments + tilts * quantiser.limit))
        return short(tilts[best]), short(levels[best], 12)

    def _logs(self, mu: float, quantiser: Quantiser) -> Floats:
        edges = np.arange(-quantiser.reach, quantiser.reach) + 0.5
        return log_cells((edges * float(quantiser.width) - 1) * mu)

    def _win_moments(
        self, mu: float, quantiser: Quantiser, limit: int
    ) -> tuple[Floats, Floats, Floats]:
        """Tilts t of the cost and τ of the level, and ln Σ A_d E[e^{−tG − τT}] for each pair."""
        reach, tilts = quantiser.reach, _TILTS / self.resolution.units
        outer = self._logs(mu, quantiser) - np.outer(tilts, quantiser.costs)
        q = min(max(reach // 3, 1), reach)  # τ makes the levels ±q equally likely
        levels = np.maximum(outer[:, reach + q] - outer[:, reach - q], 0) / (2 * q)
        outside = log_sum(outer)
        inside = log_sum(outer - np.outer(levels, np.arange(-reach, reach + 1)))
        heaviest = Quantiser(quantiser.width, quantiser.costs, limit).heaviest_winner(self.n)
        shells = max(int(np.searchsorted(self.weights, heaviest, "right")), 1)
        terms = self.log_counts[:shells] + np.outer(inside - outside, self.weights[:shells])
        return tilts, levels, log_sum(terms) + self.n * outside

    def _crossing(self, mu: float, quantiser: Quantiser) -> tuple[int, float]:
        """A limit past which the minimum is Pr{G}, and the tilt a nat of the tail near it."""
        limits = np.arange(math.ceil(self.most_nats * self.resolution.units))
        tilts, _, moments = self._win_moments(mu, quantiser, int(limits[-1]))
        winning = (moments + np.outer(limits, tilts)).min(axis=1)
        costly = log_sum(self._logs(mu, quantiser) + np.outer(tilts, quantiser.costs))
        rests = self.n * costly - np.outer(limits, tilts)
        crossing = int(np.count_nonzero(winning[:-1] < rests[:-1].min(axis=1)))
        limit = min(crossing + round(_SPARE_NATS * self.resolution.units), int(limits[-1]))
        return limit, float(_TILTS[np.argmin(rests[crossing])])
