"""The numbers of an estimate, which may be far beyond the range of a float."""

import math
from typing import Any

from precise_bounds.arithmetic import formatting
from precise_bounds.arithmetic.exact import exact
from precise_bounds.arithmetic.printing import round_down, round_nearest, round_up

Number = Any  # a float, or an mpf where no float can hold it

_DIGITS = 4
_FLOAT_RANGE = 1e300


def number(value: Number) -> Number:
    """The value as a float, unless it is too small or too large for one."""
    if isinstance(value, float) or not value or 1 / _FLOAT_RANGE < value < _FLOAT_RANGE:
        return float(value)
    return formatting.number(value._mpf_)


def printed(estimate: Number, limits: tuple[Number, Number]) -> tuple[str, str, str]:
    """An estimate rounded to nearest, or nothing for nan, and its limits rounded outwards.

    >>> printed(0.125, (0, 2**9999))
    ('1.250e-1', '0', '9.976e3009')
    """
    lower, upper = (exact(x).interval(64) for x in limits)
    is_missing = isinstance(estimate, float) and math.isnan(estimate)
    value = "" if is_missing else round_nearest(exact(estimate).interval(64), _DIGITS)
    return value, round_down(lower, _DIGITS), round_up(upper, _DIGITS)
