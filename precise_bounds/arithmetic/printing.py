"""Decimal output, rounded outward, at any exponent."""

from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP, Context
from math import inf, isfinite, ldexp, nextafter

from gmpy2 import mpz

from precise_bounds.arithmetic.elementary import log, log_ten, log_two
from precise_bounds.arithmetic.interval import Interval, Raw, floor_shift

_EXACT_POWERS = 400  # beyond the digits asked for; larger powers of ten are enclosed instead
_SPARE_BITS = 64  # so that an enclosed logarithm or power of ten hardly ever costs a last digit


def bits_for(digits: int) -> int:
    """A number of bits b with 2^−b ≤ 10^−digits."""
    return -(-digits * 3322 // 1000)


def round_up(x: Interval, digits: int) -> str:
    """A decimal of that many significant digits that is at least the whole interval."""
    return _scientific(x.high, digits, upward=True)


def round_down(x: Interval, digits: int) -> str:
    """A decimal of that many significant digits that is at most the whole interval."""
    return _scientific(x.low, digits, upward=False)


def round_nearest(x: Interval, digits: int) -> str:
    """The decimal of that many significant digits that is nearest to the interval's lower end."""
    mantissa, _, exponent = round_down(x, digits + 1).partition("e")
    if not exponent:
        return mantissa
    nearest = Context(digits, ROUND_HALF_UP).create_decimal(mantissa)
    text, _, carry = f"{nearest:.{digits - 1}e}".partition("e")
    return f"{text}e{int(exponent) + int(carry)}"


def rounded(x: Interval, digits: int, upward: bool) -> str:
    return round_up(x, digits) if upward else round_down(x, digits)


def rounds_alike(x: Interval, digits: int, upward: bool) -> bool:
    """Whether every value in the interval gives the same decimal."""
    return _scientific(x.low, digits, upward) == _scientific(x.high, digits, upward)


def leading_digits(x: Interval, digits: int) -> str:
    """A value with no safe side, such as a parameter: to nearest, as far as it is known."""
    digits = max(min(digits, x.accuracy * 3 // 10 - 1), 1)
    return f"{Context(digits, ROUND_HALF_EVEN).create_decimal(round_up(x, digits + 5)):f}"


def digits_within(relative_error: Interval, most: int) -> int:
    """The largest m from 0 to `most` for which the error is proven to be at most 10^−m."""
    size = abs(relative_error)
    if size.is_zero:
        return most
    leading, _, exponent = round_up(size, 1).partition("e")
    return min(max(-int(exponent) - (leading != "1"), 0), most)


def fixed_point(scaled: int, places: int) -> str:
    """The decimal scaled / 10^places, with all its places."""
    text = str(mpz(abs(scaled))).rjust(places + 1, "0")
    point = len(text) - places
    return f"{'-' if scaled < 0 else ''}{text[:point]}.{text[point:]}".rstrip(".")


def log10(x: Interval) -> Interval:
    """The common logarithm, with enough bits for its whole part too."""
    wide = x.at(x.precision + abs(x.magnitude).bit_length())
    return log(wide) / log_ten(wide.precision)


def rounded_log10(x: Interval, places: int, upward: bool) -> str:
    """log10 of the interval's upper or lower end, rounded the same way."""
    end = x.upper_end() if upward else x.lower_end()
    end = end.at(max(x.precision, bits_for(places) + _SPARE_BITS // 2))
    return fixed_point((log10(end) * 10**places).scaled(0)[upward], places)


def safe_float(x: Interval, upward: bool) -> float:
    """A float on that side of the whole interval. An upper one never underflows to zero."""
    nearest = float(rounded(x, 20, upward))
    if not isfinite(nearest):
        return nearest if (nearest > 0) == upward else nextafter(nearest, 0)
    top, bottom = nearest.as_integer_ratio()
    value = Interval.of(top, 64) / bottom
    is_safe = value.is_at_least(x) if upward else value.is_at_most(x)
    return nearest if is_safe else nextafter(nearest, inf if upward else -inf)


def estimate(x: Interval) -> float:
    """A float near the upper end, kept within 2^±1000. For choosing or drawing, never for proof."""
    sign, mantissa, exponent, bit_count = x.high
    leading = float(floor_shift(mantissa, 60 - bit_count))
    return ldexp(-leading if sign else leading, min(max(exponent + bit_count, -1000), 1000) - 60)


def _scientific(number: Raw, digits: int, upward: bool) -> str:
    negative, mantissa, exponent, bit_count = number
    if not mantissa:
        return "0"
    # Round |x| × 10^shift to an integer of at least `digits` digits, away from zero or toward it.
    away = upward != bool(negative)
    shift = digits - 1 - _decimal_exponent_below(exponent + bit_count - 1)
    sign = -1 if away else 1  # flooring the negative rounds the size up
    if abs(shift) <= 3 * digits + bit_count + _EXACT_POWERS:
        top = floor_shift(sign * mantissa * mpz(10) ** max(shift, 0), exponent)
        whole = sign * (top // mpz(10) ** max(-shift, 0))
    else:
        bits = max(bits_for(digits), bit_count) + shift.bit_length() + _SPARE_BITS
        size = Interval.from_scaled(mantissa, mantissa, exponent, bits)
        whole = (size * Interval.of(10, bits) ** shift).scaled(0)[away]
    while whole >= mpz(10) ** digits:  # two roundings in one direction make one
        whole, shift = sign * (sign * whole // 10), shift - 1
    text = str(mpz(whole))
    return (
        f"{'-' if negative else ''}{text[0]}.{text[1:]}".rstrip(".") + f"e{len(text) - 1 - shift}"
    )


def _decimal_exponent_below(binary_exponent: int) -> int:
    """An integer e, at most two short of the largest, with 10^e < 2^binary_exponent."""
    if abs(binary_exponent) < 10**9:
        return binary_exponent * 30102999566 // 10**11 - 1
    bits = binary_exponent.bit_length() + 16  # the whole part, and 16 bits of the fraction
    return int((log_two(bits) * binary_exponent / log_ten(bits)).scaled(0)[0]) - 1
