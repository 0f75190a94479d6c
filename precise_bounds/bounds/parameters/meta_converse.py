"""The lattice, the costs and the threshold of `meta-converse`."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from precise_bounds.arithmetic.interval import Rational
from precise_bounds.bounds.channel import Channel
from precise_bounds.bounds.parameters.floats import (
    Floats,
    inverse_sigma,
    log_cells,
    log_sum,
    rising_root,
    series_growth,
    short,
    written,
)
from precise_bounds.bounds.problem import Problem
from precise_bounds.costs import seconds as estimated_seconds
from precise_bounds.effort import Effort

_STEP = 0.7  # h √n. What the lattice loses is about n h²/50 of the bound
_DEVIATIONS = 11  # to each side of the total's mean, past which its masses are floored to nothing
_MOST_SLOTS = 2**19
_MARGIN = 1e-6  # by which the threshold's test must pass 2^−k, so that the bound is clear of 0
_NOISE = 1e-9  # nats for each position


@dataclass(frozen=True)
class Test:
    """The `step` h between ratios, the `offsets` e_0, …, e_L, and the `threshold` Γ."""

    __test__ = False  # for pytest

    step: Rational
    offsets: tuple[int, ...]
    threshold: int

    def choices(self) -> dict[str, Any]:
        last = len(self.offsets) - 1
        return {"h": written(self.step), "L": last, "e": self.offsets, "gamma": self.threshold}


def seconds(problem: Problem, bits: int) -> float:
    """The estimated time of one point."""
    n = problem.n
    slots, cells = min(20 * n + 2000, _MOST_SLOTS), 40 * math.sqrt(n) + 100
    return estimated_seconds(
        lattice_slot=slots * (bits / 64) ** 1.2, normal_cell=cells * series_growth(bits)
    )


def chosen_test(channel: Channel, effort: Effort) -> tuple[Test, Rational]:
    """e_j = ln(1 + e^{−sjh})/(sh) for the s of the continuous channel, and the best Γ for them.

    The second value is the tilt under which the total is about Γ.
    """
    n, k, mu = channel.n, channel.k, inverse_sigma(channel)
    slope, spread = _continuous(n, k, mu)
    reach = min(2 * mu * (mu + 6), (math.log(n) + 3) / slope)
    fine = min(_STEP / math.sqrt(min(n, 4 * (n - k) + 24)), mu / 8) / effort.fineness
    coarse = max(reach / (25 * math.sqrt(n) + 200), 2 * _DEVIATIONS * spread / _MOST_SLOTS)
    step = short(max(fine, coarse / effort.fineness), 2)
    h = float(step)
    ratios = np.arange(math.ceil(reach / h) + 1, dtype=np.float64) * h
    offsets = np.rint(np.logaddexp(0, -slope * ratios) / (slope * h)).astype(np.int64)
    offsets -= offsets[-1]

    # The output distribution that is tested against, over the costs. −∞ has no cost, but a share.
    levels, certain = _log_levels(mu, ratios, h)
    costs = np.concatenate([offsets, offsets + np.arange(len(offsets)), [0]])
    logs = np.concatenate([levels + h * offsets] * 2 + [[certain]])
    logs -= logs.max()
    logs -= np.logaddexp(log_sum(logs), logs[-1])
    tilt = rising_root(lambda t: _excess_rate(logs, t * costs, n, k), 1e-9, 1e3)
    test = Test(step, tuple(offsets.tolist()), _threshold(logs, costs, tilt, n, k))
    return test, max(step - short(tilt, 6), 0)


def log_ceiling(channel: Channel, test: Test, tilt: Rational) -> float:
    """The logarithm of Chernoff's E[e^{t(G−Γ)}], which exceeds the bound for any t from 0 to h."""
    h, t, offsets = float(test.step), float(tilt), np.array(test.offsets)
    ratios = np.arange(len(offsets), dtype=np.float64) * h
    levels, certain = _log_levels(inverse_sigma(channel), ratios, h)
    right = levels + t * offsets
    logs = np.concatenate([right, right - ratios * (1 - t / h), [certain]])
    return channel.n * float(log_sum(logs)) - t * test.threshold


def _tilted(logs: Floats, penalties: Floats) -> tuple[Floats, float]:
    """The distribution e^{logs − penalties}, and the logarithm of what it was divided by."""
    scale = float(log_sum(logs - penalties))
    return np.exp(logs - penalties - scale), scale


def _moments(masses: Floats, values: Floats) -> tuple[float, float]:
    mean = float((masses * values).sum())
    return mean, float((masses * (values - mean) ** 2).sum())


def _excess_rate(logs: Floats, penalties: Floats, n: int, k: int) -> float:
    """By how many nats the saddle point's tail of n terms lies below 2^−k.

    At rate 1 that levels off at 0, so it is raised a little, or rounding would decide its sign.
    """
    masses, scale = _tilted(logs, penalties)
    mean, variance = _moments(masses, penalties)
    return (
        n * (_NOISE - scale - mean) + math.log1p(2 * math.pi * n * variance) / 2 - k * math.log(2)
    )


def _continuous(n: int, k: int, mu: float) -> tuple[float, float]:
    """The s whose output distribution is the best, and the deviation of the total cost in nats."""
    sizes = (np.arange(160) + 0.5) / 160 * 2 * mu * (mu + 6)
    densities = -((sizes / (2 * mu) - mu) ** 2) / 2

    def outputs(slope: float) -> tuple[Floats, Floats]:
        right = np.logaddexp(0, -slope * sizes)
        logs = densities + right / slope
        logs -= logs.max()
        return (
            np.tile(logs - log_sum(logs) - math.log(2), 2),
            np.concatenate([right, right + slope * sizes]),
        )

    slope = rising_root(lambda s: _excess_rate(*outputs(s), n, k), 0.01 / (1 + mu * mu), 1)
    logs, penalties = outputs(slope)
    return slope, math.sqrt(n * _moments(_tilted(logs, penalties)[0], penalties)[1]) / slope


def _log_levels(mu: float, ratios: Floats, h: float) -> tuple[Floats, float]:
    """The logarithms of the upgraded channel's probabilities."""
    cells = log_cells(np.concatenate([-ratios[:0:-1], ratios]) / (2 * mu) - mu)
    a, mirrored = cells[len(ratios) :], cells[len(ratios) - 1 :: -1] + ratios
    tiny = 1e-9 * min(h, 1)
    share = np.minimum(mirrored - a, -tiny)
    scale = math.log(-math.expm1(-h))
    lower = mirrored[:-1] + np.log(-np.expm1(np.minimum(-h - share[:-1], -tiny))) - scale
    upper = a + np.log(-np.expm1(share))
    levels = np.logaddexp(np.append(lower, mirrored[-1]), np.append(-np.inf, upper[:-1] - scale))
    return levels, float(upper[-1])


def _threshold(logs: Floats, costs: Any, tilt: float, n: int, k: int) -> int:
    """The least Γ with Pr{G ≤ Γ} above 2^−k, under the distribution that is tested against."""
    masses, scale = _tilted(logs, tilt * costs)
    mean, variance = _moments(masses, costs)
    half = math.ceil(_DEVIATIONS * math.sqrt(n * variance)) + 2 * int(costs.max()) + 1
    size, start = 1 << (2 * half).bit_length(), max(round(n * mean) - half, 0)
    single = np.bincount(costs, masses, size)
    totals = np.roll(np.fft.irfft(np.fft.rfft(single) ** n, size), -start)[: 2 * half]
    found = np.flatnonzero(totals > 1e-9 * totals.max())
    tails = np.logaddexp.accumulate(np.log(totals[found]) + tilt * (found + start) + n * scale)
    index = int(np.searchsorted(tails, _MARGIN - k * math.log(2)))
    return start + int(found[min(index, len(found) - 1)])
