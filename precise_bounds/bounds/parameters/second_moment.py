"""The weights, their coefficients and the Gaussian of `second-moment`."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import combinations_with_replacement
from typing import Any

import numpy as np
from gmpy2 import mpq

from precise_bounds.arithmetic.interval import Rational
from precise_bounds.bounds.channel import Channel
from precise_bounds.bounds.pair_counts import Pairs
from precise_bounds.bounds.parameters.floats import (
    Floats,
    inverse_sigma,
    log_count,
    log_sum,
    short,
    written,
)

_MOST_WEIGHTS = 12
_MOST_TERMS = (
    2400  # about the number of values of Ψ, which is the weight times the pairs of weights
)
_PLAIN_LOSS = 1e-3  # nats. If the overlaps cost no more, no weighting could win much back
_LEAST_SHARE = 0.01  # of E X, for a weight to be worth its overlaps
_SHARPEST = 100.0  # μ past which overlaps are negligible, and logarithms too large to compare


@dataclass(frozen=True)
class Weighting:
    """The `coefficients` a_d > 0, and the `mean` μ₁ and `variance` v₁ < 2. With no mean, m is 1."""

    coefficients: Mapping[int, Rational]
    mean: Rational | None = None
    variance: Rational = 1

    def choices(self, pairs: Pairs) -> dict[str, Any]:
        weights = sorted(self.coefficients)
        choices: dict[str, Any] = {
            "mu1": None if self.mean is None else written(self.mean),
            "v1": written(self.variance),
            "a": {str(d): written(self.coefficients[d]) for d in weights},
            "overlaps": pairs.kind,
        }
        if pairs.kind == "counted":
            choices["words"] = {str(d): str(pairs.sizes[d]) for d in weights}
            choices["N"] = [
                [d, e, j, str(count)]
                for d, e in combinations_with_replacement(weights, 2)
                for j, count in sorted(pairs.overlaps(d, e).items())
            ]
        return choices


class WeightingChooser:
    def __init__(self, pairs: Pairs) -> None:
        self.pairs, self.weights = pairs, sorted(pairs.sizes)
        self.log_sizes = np.array([log_count(pairs.sizes[d]) for d in self.weights])
        self._form = lru_cache(maxsize=64)(lambda weights: _Form(pairs, weights))

    def weighting(self, channel: Channel) -> tuple[float, Weighting]:
        """About the logarithm of the bound, and the weighting that gives it."""
        n, mu = channel.n, inverse_sigma(channel)
        peak = int(np.argmax(self.log_sizes - np.array(self.weights) * mu * mu / 2))
        if peak < _MOST_WEIGHTS or mu > 2 or self.weights[peak] < 4 * n // 10:
            form = self._around(peak)
            plain, loss = form.plain(mu)
            if loss < _PLAIN_LOSS or mu > _SHARPEST:
                return plain, Weighting(dict.fromkeys(form.weights, mpq(1)))

        # The best single weight is no heavier than the union bound's, and its value has one peak.
        @cache
        def alone(index: int) -> float:
            return self._form((self.weights[index],)).optimised(n, mu, 30)[0]

        low, high = 0, peak
        while high - low > _MOST_WEIGHTS // 3:
            third = (high - low) // 3
            if alone(low + third) < alone(high - third):
                low += third
            else:
                high -= third
        form = self._around((low + high) // 2)
        size, mean, variance = form.optimised(n, mu, 120)
        exact = short(mean, 5 + max(round(math.log10(mu)), 0)), short(variance, 5)
        return size, Weighting(form.coefficients(n, mu, *map(float, exact)), *exact)

    def _around(self, index: int) -> "_Form":
        many = min(max(math.isqrt(2 * _MOST_TERMS // self.weights[index]), 1), _MOST_WEIGHTS)
        start = max(min(index - many // 2, len(self.weights) - many), 0)
        return self._form(tuple(self.weights[start : start + many]))


class _Form:
    """E X and E X² as a linear and a quadratic form in the coefficients of some weights."""

    def __init__(self, pairs: Pairs, weights: Sequence[int]) -> None:
        self.weights, self.roots = weights, np.sqrt(weights)
        self.log_sizes = np.array([log_count(pairs.sizes[d]) for d in weights])
        log_scale = log_count(pairs.scale) if pairs.scale else -1e6
        wedges = [
            (row, column, log_count(count) + log_scale, (e - j) / math.sqrt(d * e - j * j))
            for row, d in enumerate(weights)
            for column, e in enumerate(weights)
            for j, count in pairs.overlaps(min(d, e), max(d, e)).items()
        ]
        rows, columns, self.log_counts, self.slopes = np.array(wedges).reshape(-1, 4).T
        self.rows, self.columns = rows.astype(int), columns.astype(int)

    def _matrix(self, x: float) -> tuple[Floats, Floats]:
        """The quadratic form with 1 on its diagonal, and the logarithm of that diagonal."""
        from scipy.special import log_ndtr

        size = len(self.weights)
        singles = self.log_sizes + log_ndtr(-self.roots * x)
        logs = self.log_counts + _log_wedges(self.roots[self.rows] * x, self.slopes)
        own = self.rows == self.columns
        diagonal = singles.copy()
        np.logaddexp.at(diagonal, self.rows[own], logs[own] + math.log(2))
        scaled = np.minimum(logs - (diagonal[self.rows] + diagonal[self.columns]) / 2, 50)
        half = np.bincount(self.rows * size + self.columns, np.exp(scaled), size * size)
        matrix = half.reshape(size, size) + half.reshape(size, size).T
        return np.where(np.eye(size, dtype=bool), 1.0, matrix), diagonal

    def _linear(self, x: float) -> Floats:
        from scipy.special import log_ndtr

        return np.asarray(self.log_sizes + log_ndtr(-self.roots * x))

    def plain(self, mu: float) -> tuple[float, float]:
        """The logarithm of the bound with m and every a_d at 1, and what the overlaps cost it."""
        matrix, diagonal = self._matrix(mu)
        mean = float(log_sum(self._linear(mu)))
        parts = np.exp((diagonal - diagonal.max()) / 2)
        loss = diagonal.max() - mean + math.log((np.outer(parts, parts) * matrix).sum())
        return mean - loss, float(loss)

    def _solved(self, n: int, mu: float, mu1: float, v1: float) -> tuple[float, Floats, Floats]:
        """The logarithm of the bound, each weight's share of E X, and the logarithms of the a_d."""
        from scipy.optimize import nnls

        v2 = v1 / (2 - v1)
        mu2 = v2 * (2 * mu1 / v1 - mu)
        log_z = math.log(v2) / 2 - math.log(v1) + (mu1 - mu) ** 2 / (2 - v1)
        matrix, diagonal = self._matrix(mu2 / math.sqrt(v2))
        logs = self._linear(mu1 / math.sqrt(v1)) - diagonal / 2
        linear = np.exp(logs - logs.max())
        a = (linear == 1).astype(float)
        if len(a) > 1:  # worst-case overlaps need not make a positive definite form
            values, vectors = np.linalg.eigh(matrix)
            roots = np.sqrt(np.maximum(values, 1e-3))
            a = nnls((vectors * roots).T, vectors.T @ linear / roots, maxiter=500)[0]
        mean = float(a @ linear)
        size = 2 * (math.log(mean) + logs.max()) - math.log(a @ matrix @ a) - n * log_z
        return size, a * linear / mean, np.log(np.maximum(a, 1e-300)) - diagonal / 2

    def optimised(self, n: int, mu: float, steps: int) -> tuple[float, float, float]:
        """The logarithm of the bound, μ₁ and v₁, by Nelder and Mead's method from (μ, 1)."""
        from scipy.optimize import minimize

        def loss(point: Floats) -> float:
            mu1, v1 = mu + point[0], 1 + point[1]
            allowed = 0.2 < v1 < 1.8 and 2 * mu1 / v1 > 1.001 * mu
            return -self._solved(n, mu, mu1, v1)[0] if allowed else 1e300

        stride = min(1.5 / math.sqrt(n), 0.3)
        simplex = [[0, 0], [stride, 0], [0, -stride]]
        options = {"initial_simplex": simplex, "maxfev": steps, "xatol": 1, "fatol": 1e-4}
        best = minimize(loss, np.zeros(2), method="Nelder-Mead", options=options)
        return -float(best.fun), mu + float(best.x[0]), 1 + float(best.x[1])

    def coefficients(self, n: int, mu: float, mu1: float, v1: float) -> dict[int, Rational]:
        _, shares, logs = self._solved(n, mu, mu1, v1)
        decades = (logs - logs[np.argmax(shares)]) / math.log(10)
        return {
            d: short(10 ** (decade % 1)) * mpq(10) ** math.floor(decade)
            for d, share, decade in zip(self.weights, shares, decades.tolist(), strict=True)
            if share >= _LEAST_SHARE * shares.max()
        }


@cache
def _nodes() -> tuple[Floats, Floats]:
    """Gauss and Legendre's rule, moved to the positive numbers."""
    nodes, weights = np.polynomial.legendre.leggauss(12)
    return (1 + nodes) / (1 - nodes), 2 * weights / (1 - nodes) ** 2


def _log_wedges(x: Floats, a: Floats) -> Floats:
    """ln(Q(x)/2 − T(x, a)), which is (1/2π) ∫ e^{−x²(1 + t²)/2}/(1 + t²) over t > a."""
    nodes, weights = _nodes()
    scale = 1.5 / (x * x * a + x + 1.5 / (1 + a))
    beyond, start = np.outer(scale, nodes), a[:, None]
    values = np.exp(-(x * x)[:, None] * beyond * (start + beyond / 2)) / (1 + (start + beyond) ** 2)
    integral = (values * weights).sum(axis=1) * scale
    return np.asarray(np.log(integral / (2 * math.pi)) - x * x * (1 + a * a) / 2)
