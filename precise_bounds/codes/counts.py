"""Users' counts as exact numbers. Rounded ones are allowed only beyond the weights in use."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from gmpy2 import mpq, mpz

from precise_bounds.arithmetic.exact import Count, exact_count, exact_sum, whole_number
from precise_bounds.display import brief, kind_of
from precise_bounds.errors import InputError

_FLOAT_EXACT = 2**53
_FLOAT_DIGITS = 17
_SURELY_THERE = mpq(4, 5)  # of a count that was rounded, even to one digit


def exact_counts(
    counts: Any, n: int, ensemble: bool, top: int | None = None, k: int | None = None
) -> dict[int, Count]:
    """A user's counts as exact numbers, by ascending weight and without zeros.

    Rounded counts beyond the weight `top` become lower bounds, which can still show a wrong k.
    """
    if isinstance(counts, Mapping):
        given = {0: 1} | {_weight(d, n): count for d, count in counts.items()}
    elif isinstance(counts, list | tuple) or (isinstance(counts, np.ndarray) and counts.ndim == 1):
        _weight(max(len(counts) - 1, 0), n)
        given = dict(enumerate(counts))
    else:
        raise InputError(
            "counts must map weights to counts, as in {3: 7, 4: 7, 7: 1}, or list them from "
            f"weight 0; this is {kind_of(counts)}"
        )
    top = n if top is None else top
    exact, rounded = {}, False
    for d in sorted(given):
        try:
            exact[d] = _count(given[d], f"A_{d}", ensemble)
        except InputError as error:
            if (value := _rounded(given[d])) is None:
                raise
            if d <= top:
                first = next((j for j in exact if exact[j] >= _FLOAT_EXACT and not ensemble), d)
                fix = f"; or use the exact ones only, with {_stop_before(first)}"
                raise InputError(f"{error}{fix}" if first > 1 else str(error)) from None
            exact[d], rounded = mpz(value * _SURELY_THERE), True
    large = [d for d in exact if exact[d] >= _FLOAT_EXACT and not ensemble]
    if not rounded and k is not None and large and large[-1] > top:
        rounded = exact_sum(exact.values()) > mpz(2) ** k and all(
            _fits_a_float(exact[d]) for d in large
        )
    for d in large if rounded else ():
        if d <= top:
            raise InputError(
                f"the counts were rounded as floats, so A_{d}, which is past 2^53, may have lost "
                f"digits: get the exact counts, or stop before it, with {_stop_before(d)}"
            )
        exact[d] = mpz(exact[d] * _SURELY_THERE)
    return {d: count for d, count in exact.items() if count}


def _stop_before(d: int) -> str:
    return f"`max_weight={d - 1}`"


def _rounded(value: Any) -> Count | None:
    """About the value of a float that is no exact count; 0 if it overflowed."""
    if isinstance(value, float | np.floating):
        return None if not value > 0 else mpq(float(value)) if math.isfinite(value) else mpq(0)
    if isinstance(value, str) and value.strip().lower() == "inf":
        return mpq(0)
    if isinstance(value, str) and "e" in value.lower():
        with suppress(InputError):
            number = exact_count(value, ensemble=True)
            return number if number >= 1 else None
    return None


def _fits_a_float(count: Count) -> bool:
    """Whether this is a float64 written out, in full or as 17 digits and zeros."""
    return bool(count >> count.bit_scan1() < _FLOAT_EXACT) or (
        len(str(count).rstrip("0")) <= _FLOAT_DIGITS
    )


def exact_iowe(iowe: Any, n: int, top: int, ensemble: bool) -> dict[tuple[int, int], Count]:
    """A user's input-output enumerator up to the weight `top`, likewise."""
    if not isinstance(iowe, Mapping) or any(
        type(key) is not tuple or len(key) != 2 for key in iowe
    ):
        raise InputError("iowe must map (input weight, output weight) to counts: {(1, 3): 3, ...}")
    given = {(0, 0): 1} | {(_weight(i, n), _weight(d, n)): iowe[i, d] for i, d in iowe}
    exact = {key: _count(value, f"A_{key}", ensemble) for key, value in given.items()}
    return {key: count for key, count in exact.items() if count and key[1] <= top}


def _weight(value: Any, n: int) -> int:
    d = whole_number(value, "a weight")
    if not 0 <= d <= n:
        raise InputError(
            f"a word of length {n} can't have weight {brief(d)}: check the length (`n=`), "
            "and that each weight comes before its count"
        )
    return d


def _count(value: Any, label: str, ensemble: bool) -> Count:
    try:
        count = exact_count(value, ensemble=ensemble)
    except InputError as error:
        raise type(error)(f"{label}: {error}") from None
    if count < 0:
        raise InputError(f"{label} is negative ({brief(count)}): perhaps an integer overflowed")
    if not ensemble and count.denominator != 1:
        raise InputError(
            f"{label} is {brief(value)}, which is not whole. Write thousands without points; for "
            "an average over an ensemble, give `ensemble=True`"
        )
    return count if ensemble else count.numerator
