"""Binomial sums B(p, n, first, last): the probability of first to last errors in n positions."""

import math

from precise_bounds.arithmetic.factorials import choose
from precise_bounds.arithmetic.interval import Interval, minimum
from precise_bounds.arithmetic.printing import estimate
from precise_bounds.arithmetic.series import ratio_series


def binomial_range(p: Interval, q: Interval, n: int, first: int, last: int) -> Interval:
    """B(p, n, first, last), where q = 1 − p. Its relative width is about n times theirs.

    The sum runs outward from its largest term, so all terms are positive and falling.
    """
    bits = max(p.precision, q.precision)
    first, last = max(first, 0), min(last, n)
    if first > last or (first, last) == (0, n):
        return Interval.of(int(first <= last), bits)
    if p.is_zero or q.is_zero:
        return Interval.of(int(first == 0 if p.is_zero else last == n), bits)
    peak = _peak(p, n, first, last)
    terms = Interval.of(1, bits)
    if peak < last:
        terms = ratio_series(p / q, (n - peak, -1), (peak + 1, 1), last - peak + 1)
    if peak > first:
        terms += ratio_series(q / p, (peak, -1), (n - peak + 1, 1), peak - first + 1) - 1
    return minimum(p**peak * q ** (n - peak) * choose(n, peak, bits) * terms, 1)


def series_length(p: Interval, q: Interval, n: int, first: int, last: int) -> float:
    """About how many terms `binomial_range` sums."""
    first, last = max(first, 0), min(last, n)
    if first >= last or (first, last) == (0, n) or not (p.is_positive and q.is_positive):
        return 0
    peak, nats = _peak(p, n, first, last), max(p.precision, q.precision) * math.log(2)
    # After j steps, ln of the term has fallen by about slope j + curvature j²/2.
    slope = abs(math.log(estimate(p * (n - peak + 1) / (q * (peak + 1)))))
    curvature = 1 / (peak + nats) + 1 / (n - peak + nats)
    reach = 2 * nats / (slope + math.sqrt(slope * slope + 2 * curvature * nats))
    return min(last - peak, reach) + min(peak - first, reach)


def _peak(p: Interval, n: int, first: int, last: int) -> int:
    """The place of the largest term."""
    return min(max(int((p * (n + 1)).scaled(0)[0]), first), last)
