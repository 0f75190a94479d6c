"""For choosing parameters: logarithms that never underflow, and short exact numbers."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from precise_bounds.arithmetic.exact import Exact
from precise_bounds.arithmetic.interval import Rational
from precise_bounds.bounds.channel import Channel

Floats = NDArray[np.float64]

_ROUNDED_BELOW = 8


def inverse_sigma(channel: Channel) -> float:
    """μ = 1/σ, from the SNR as given, so that no choice depends on the working precision.

    Where choices are not sensitive to it, it is rounded: `solve` then meets a smooth curve.
    """
    snr = channel.snr
    rate = 1 if snr.per_symbol else channel.k / channel.n
    mu = math.sqrt(2 * rate * float(snr.factor) * 10 ** (float(snr.db.ratio) / 10))
    return float(short(mu, 4)) if mu < _ROUNDED_BELOW else mu


def log_count(count: Rational) -> float:
    return math.log(int(count.numerator)) - math.log(int(count.denominator))


def log_sum(logs: Floats, axis: int = -1) -> Any:
    """ln Σ e^logs."""
    top = logs.max(axis=axis, keepdims=True)
    return np.log(np.exp(logs - top).sum(axis=axis)) + top.squeeze(axis)


def log_cells(edges: Floats) -> Floats:
    """The logarithms of the probabilities that these ascending edges cut off a unit normal."""
    from scipy.special import log_ndtr

    low, high = np.append(-np.inf, edges), np.append(edges, np.inf)
    on_right = low > 0
    outer, inner = (
        log_ndtr(np.where(on_right, -high, low)),
        log_ndtr(np.where(on_right, -low, high)),
    )
    return np.asarray(inner + np.log(-np.expm1(np.minimum(outer - inner, -1e-300))))


def rising_root(function: Callable[[float], float], low: float, high: float) -> float:
    """Where a rising function of a positive number meets 0, or else the nearer end."""
    for _ in range(22):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if function(middle) < 0 else (low, middle)
    return high


def series_growth(bits: int) -> float:
    """How many times longer a value of Q or Ψ takes at that precision than at a low one."""
    return float(1 + (bits / 300) ** 2.3)


def short(value: float, digits: int = 3) -> Rational:
    """The nearest decimal of that many significant digits."""
    exact: Rational = mpq(f"{value:.{digits - 1}e}")
    return exact


def written(value: Rational) -> str:
    return str(Exact(mpq(value)))
