"""Costly bounds that can tell cheaply when `best` need not compute them.

That may go by floats, since leaving a bound out of a comparison never makes a limit false.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from precise_bounds.arithmetic.interval import Interval
from precise_bounds.arithmetic.printing import estimate
from precise_bounds.bounds.channel import Channel
from precise_bounds.bounds.problem import Curve, Value

_MARGIN = 0.03  # nats
_RELATIVE_MARGIN = 0.003  # of a logarithm. Rounding μ to 4 digits can change it by a third of this


@dataclass(frozen=True)
class ScreenedCurve:
    """A curve, and a test of whether it `cannot_beat` the value of another bound of its side."""

    curve: Curve
    cannot_beat: Callable[[Channel, Interval], bool]

    def __call__(self, channel: Channel) -> Value:
        return self.curve(channel)


def falls_short(log_forecast: float, value: Interval) -> bool:
    """Whether a float, given as its logarithm, is below a value by more than it could be wrong."""
    if not value.is_positive:
        return False
    size = value.magnitude
    log_value = math.log(estimate(value.shifted(-size))) + size * math.log(2)
    return bool(log_forecast + _MARGIN + _RELATIVE_MARGIN * abs(log_value) < log_value)
