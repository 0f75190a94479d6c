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


def printed(
    estimate: Number, limits: tuple[Number, Number], digits: int = _DIGITS
) -> tuple[str, str, str]:
    """An estimate rounded to nearest, or nothing for nan, and its limits rounded outwards.

    >>> printed(0.125, (0, 2**9999))
    ('1.250e-1', '0', '9.976e3009')
    """
    lower, upper = (exact(x).interval(64) for x in limits)
    is_missing = isinstance(estimate, float) and math.isnan(estimate)
    value = "" if is_missing else round_nearest(exact(estimate).interval(64), _DIGITS)
    return value, round_down(lower, digits), round_up(upper, digits)


def estimate_head(result: Any) -> dict[str, Any]:
    """What the JSON of a simulation or a sampled spectrum says of all its rows."""
    return {
        "status": "estimate",
        "code": {name: getattr(result, name) for name in ("name", "n", "k", "reading")},
        "seed": str(result.seed),
        "confidence": str(result.confidence),
        "assumptions": list(result.assumptions),
    }


def estimate_notes(result: Any, source: str) -> list[str]:
    return [
        f"These are estimates from {source} with seed {result.seed}, and are not proven.",
        f"The limits are {100 * result.confidence:.12g}% confidence intervals.",
    ]
