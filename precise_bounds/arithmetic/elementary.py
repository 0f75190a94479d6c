"""exp, log, atan, tan and their constants. mpmath's own interval versions miss the true value."""

from collections.abc import Callable
from functools import lru_cache, wraps
from math import isqrt

from precise_bounds.arithmetic.interval import Interval, UndecidedError, hull
from precise_bounds.arithmetic.series import ratio_series

_GUARD_BITS = 10  # for the dozen roundings of a reduction and its undoing
_NARROW_BITS = 8  # an interval this accurate needs only one reduction of its logarithm


def shared_bits(bits: int, step: int = 64) -> int:
    """The next multiple of `step`, so that nearby precisions share what is remembered."""
    return bits - bits % step + step


def _constant(compute: Callable[[int], Interval]) -> Callable[[int], Interval]:
    """Remember a constant by precision, so that no result depends on what was asked before."""
    coarsely = lru_cache(maxsize=32)(compute)

    @wraps(compute)
    def constant(precision: int) -> Interval:
        return coarsely(shared_bits(precision + _GUARD_BITS, 128)).at(precision)

    return constant


@_constant
def pi(precision: int) -> Interval:
    """Machin's formula."""
    one = Interval.of(1, precision)
    return 16 * _euler_atan(one / 5) - 4 * _euler_atan(one / 239)


@_constant
def root_two_pi(precision: int) -> Interval:
    return pi(precision).shifted(1).sqrt()


@_constant
def log_two(precision: int) -> Interval:
    return _log_near_one(Interval.of(2, precision))


@_constant
def log_ten(precision: int) -> Interval:
    return log(Interval.of(10, precision))


def on_ends(monotone: Callable[[Interval], Interval], x: Interval) -> Interval:
    """The range of a monotone function, from its values at the two exact ends."""
    if x.low == x.high:
        return monotone(x)
    return hull([monotone(x.lower_end()), monotone(x.upper_end())])


def exp(x: Interval) -> Interval:
    """e^x = 2^k (e^{r/2^s})^{2^s}, where r = x − k ln 2 ≥ 0."""
    if (x.upper_end() - x.lower_end()).magnitude > 0:
        return on_ends(exp, x)
    halvings = isqrt(x.precision) // 2
    bits = x.precision + halvings + _GUARD_BITS  # each squaring doubles the error
    ln2 = log_two(bits + max(x.magnitude, 0))
    k = int((x / ln2).scaled(0)[0])
    reduced = (x - ln2 * k).at(bits).shifted(-halvings)
    power = ratio_series(reduced, (1, 0), (1, 1)) ** (1 << halvings)
    return power.shifted(k).at(x.precision)


def log(x: Interval) -> Interval:
    """ln x = k ln 2 + ln m, with m between 3/4 and 3/2."""
    if not x.is_positive:
        raise UndecidedError("the logarithm of an interval that reaches zero")
    if x.accuracy < _NARROW_BITS:
        return on_ends(lambda end: log(end.at(end.precision + _NARROW_BITS)), x).at(x.precision)
    bits = x.precision + _GUARD_BITS
    k = (x.at(bits) / 3).magnitude + 1
    return (log_two(bits) * k + _log_near_one(x.at(bits).shifted(-k))).at(x.precision)


def _log_near_one(x: Interval) -> Interval:
    """ln x = 2 z Σ z^{2j} / (2j + 1), with z = (x − 1)/(x + 1)."""
    z = (x - 1) / (x + 1)
    return z.shifted(1) * ratio_series(z**2, (1, 2), (3, 2))


def atan(x: Interval) -> Interval:
    """The arc tangent of x ≥ 0."""

    def at_point(point: Interval) -> Interval:
        if point.is_above(1):
            return pi(point.precision).shifted(-1) - _euler_atan(1 / point)
        return _euler_atan(point)

    return on_ends(at_point, x.at(x.precision + _GUARD_BITS)).at(x.precision)


def _euler_atan(x: Interval) -> Interval:
    """atan x = x/(1 + x²) Σ [(2j)!!/(2j + 1)!!] (x²/(1 + x²))^j."""
    square = x**2
    return x / (square + 1) * ratio_series(square / (square + 1), (2, 2), (3, 2))


def tan(x: Interval) -> Interval:
    """The tangent of 0 ≤ x ≤ 1."""
    sine = _sine(x.at(x.precision + _GUARD_BITS))
    return (sine / (1 - sine**2).sqrt()).nonnegative().at(x.precision)


def _sine(x: Interval) -> Interval:
    """Taylor's series. Its terms alternate and shrink, so the rest is below the next one."""
    sine, square, order = x, x**2, 3
    term = x * square / 6
    while not term.is_zero and term.magnitude > x.magnitude - x.precision:
        sine = sine - term if order % 4 == 3 else sine + term
        order += 2
        term = term * square / (order * (order - 1))
    return sine + hull([-term, term])
