"""The spectrum that follows from bare counts and from what the user says about them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from gmpy2 import mpz

from precise_bounds.arithmetic.exact import Count, exact_count, exact_sum
from precise_bounds.codes.counts import exact_counts
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.codes.validation import TRUNCATION_HINT
from precise_bounds.display import brief
from precise_bounds.errors import InputError
from precise_bounds.limits import MAX_LENGTH, check_length
from precise_bounds.reading.misreadings import EVENTS_HINT, doubt_about_counts
from precise_bounds.reading.stated import Stated

_PARTIAL = f"{TRUNCATION_HINT}. {EVENTS_HINT}"


def stated_spectrum(
    counts: Mapping[int, Any] | Sequence[Any], stated: Stated, iowe: Any = None
) -> Spectrum:
    """The spectrum of bare counts, with n and k taken from them only where they leave no doubt.

    They do if they sum to a power of two and their mean weight is half the length, as that of
    every code with no always-zero position is. Part of a spectrum has a lower mean.

    >>> stated_spectrum({3: 7, 4: 7, 7: 1}, Stated())
    Spectrum(7, 4, {0: 1, 3: 7, 4: 7, 7: 1})
    """
    n, k, listed = stated.n, stated.k, not isinstance(counts, Mapping)
    values = counts.values() if isinstance(counts, Mapping) else counts
    ensemble = stated.ensemble or any(map(_is_fraction, values))
    if n is None or k is None:
        if isinstance(counts, Mapping):
            check_length(max([1, *(d for d in counts if isinstance(d, int))]))
        else:
            check_length(max(len(counts) - 1, 1))
        exact = exact_counts(counts, MAX_LENGTH, ensemble, stated.max_weight)
        last = len(counts) - 1 if listed else max(exact, default=0)
        n, k = _size(exact, last, listed, replace(stated, ensemble=ensemble))
    if stated.max_weight is not None and stated.max_weight < n and not stated.vouched:
        how = " from weight 0" if listed else ", with none at a weight that is left out"
        stated = stated.noting(f"read as numbers of codewords{how}")
    spectrum = Spectrum(
        n,
        k,
        counts,
        known_up_to=stated.max_weight,
        ensemble=ensemble,
        iowe=iowe,
        name=stated.name,
        origin=stated.origin,
        reading=stated.reading,
    )
    given = list(counts) if isinstance(counts, Mapping) else range(len(counts))
    doubt_about_counts(spectrum, given, listed, stated)
    return spectrum


def _is_fraction(count: Any) -> bool:
    """Only an average is written as a fraction."""
    written = "/" in count if isinstance(count, str) else hasattr(count, "denominator")
    return written and exact_count(count, ensemble=True).denominator != 1


def _size(counts: Mapping[int, Count], last: int, listed: bool, stated: Stated) -> tuple[int, int]:
    total = exact_sum(counts.values())
    support = 2 * exact_sum(d * count for d, count in counts.items()) / max(total, 1)
    n = last if stated.n is None else stated.n
    k = int(total + total / 3).bit_length() - 1 if stated.k is None else stated.k
    whole = 0 < k <= n and total == mpz(2) ** k
    truncated = stated.max_weight is not None and stated.max_weight < (stated.n or MAX_LENGTH)
    if truncated and not (whole and support == n and last > (stated.max_weight or 0)):
        raise InputError(
            "counts that are known up to some weight don't tell the code's length and dimension: "
            f"give both `n=` and `k=`. {EVENTS_HINT}"
        )
    if not whole:
        if 0 < k <= n and counts.get(n) == 1 and not stated.ensemble:
            return n, k  # validation will refuse the sum, and say which count is likely wrong
        if stated.ensemble and listed and stated.k is not None:
            return n, k
        raise InputError(_why_no_size(total, support, n, k, stated))
    fractional = any(count.denominator != 1 for count in counts.values())
    if support == n or ((listed or stated.n) and (stated.k or fractional)):
        return n, k
    if listed or stated.n:
        raise InputError(
            f"the counts sum to 2^{k}, but don't fit a code that uses all {n} positions. Check the "
            f"length, and if it is right confirm the dimension with `k=`. {_PARTIAL}"
        )
    likely = f", probably {support}" if support.denominator == 1 and support > last else ""
    raise InputError(
        f"the counts don't tell the code's length for certain: give `n=`{likely}. {_PARTIAL}"
    )


def _why_no_size(total: Count, support: Count, n: int, k: int, stated: Stated) -> str:
    if total == 1:
        return "the counts hold no nonzero word: check them, or give `n=`, `k=` and `max_weight=`"
    if total == mpz(2) ** k and (support == n or stated.n is None):
        return (
            f"the counts sum to 2^{k}, but a code of length {n} has at most 2^{n} words. The "
            "weights look halved, as when only every second or fourth is listed: give each count "
            "its true weight"
        )
    if total == mpz(2) ** k:
        return f"the counts sum to 2^{k}, more than a length of {n} allows: correct `n=`"
    power = "2^k for any k" if stated.k is None else f"2^{brief(k)}"
    return (
        f"the counts sum to {brief(total)}, which is not {power}, so they don't tell the code's "
        f"size: give `n=` and `k=`, and `ensemble=True` for an average. {_PARTIAL}"
    )
