"""mpmath numbers that take a format such as ".2e", which mpmath's own do only from version 1.4."""

import re
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Decimal, localcontext
from typing import Any

import mpmath
from mpmath.libmp import MPZ

from precise_bounds.arithmetic.interval import Interval, Raw
from precise_bounds.arithmetic.printing import round_down, round_up

_FORMAT = re.compile(
    r"(?P<align>.?[<>^])?(?P<sign>[-+ ]?)(?P<zeros>0?)(?P<width>[0-9]*)(?P<grouping>,?)"
    r"(?:\.(?P<places>[0-9]+))?(?P<direction>[UDN]?)(?P<kind>[eEfFgG%]?)"
)
_DIRECTIONS = {"U": ROUND_CEILING, "D": ROUND_FLOOR, "N": ROUND_HALF_EVEN, "": ROUND_HALF_EVEN}
_LONGEST_WHOLE_PART = 10**6  # bits


class Number(mpmath.mpf):  # type: ignore[misc]
    """An `mpf` that formats as a float does, at any exponent, and stays one under arithmetic.

    As in mpmath 1.4, U or D before the format's last letter rounds up or down.

    >>> x = number((mpmath.mpf("1.236e-5000"))._mpf_)
    >>> f"{x:.2e} {x:.2De} {x / (8 * x):.1%}"
    '1.24e-5000 1.23e-5000 12.5%'
    """

    __slots__ = ()

    def __format__(self, spec: str) -> str:
        parts = _FORMAT.fullmatch(spec)
        if parts is None:
            return str(super().__format__(spec))
        if not mpmath.isfinite(self):
            return format(float(self), spec)
        with localcontext(rounding=_DIRECTIONS[parts["direction"]]):
            is_plain = not (parts["kind"] or parts["places"])
            text = str(self) if is_plain else _digits(self._mpf_, parts)
        if parts["sign"] in ("+", " ") and not text.startswith("-"):
            text = parts["sign"] + text
        if parts["zeros"] and not parts["align"]:
            return text.zfill(int(parts["width"] or 0))
        return format(text, (parts["align"] or ">") + parts["zeros"] + parts["width"])

    def __reduce__(self) -> tuple[Any, ...]:
        return number, (tuple(map(int, self._mpf_)),)


# mpmath's operators take the class of their result from here.
Number._ctxdata = [Number, *mpmath.mpf._ctxdata[1:]]


def number(raw: Raw) -> mpmath.mpf:
    """The number with exactly this sign, mantissa and exponent, whatever mpmath's precision."""
    value = object.__new__(Number)
    value._mpf_ = (raw[0], MPZ(raw[1]), *raw[2:])
    return value


def _digits(raw: Raw, parts: re.Match[str]) -> str:
    """The number without padding. `Decimal` rounds, and never sees an exponent beyond its range."""
    places, kind, grouping = int(parts["places"] or 6), parts["kind"], parts["grouping"]
    if kind in ("f", "F", "%"):
        bits = raw[2] + raw[3]
        if bits > _LONGEST_WHOLE_PART:
            raise OverflowError("the number is too large for a fixed point: use a format like .3e")
        mantissa, exponent = _decimal(raw, max(bits, 0) // 3 + places + 4)
        return format(
            Decimal(f"{mantissa}e{max(exponent, -places - 5)}"), f"{grouping}.{places}{kind}"
        )
    is_general = kind not in ("e", "E")
    places = max(places - 1, 0) if is_general else places
    mantissa, exponent = _decimal(raw, places + 2)
    digits, _, carry = format(Decimal(mantissa), f".{places}e").partition("e")
    exponent += int(carry) if raw[1] else 0
    power = f"{'E' if kind.isupper() else 'e'}{exponent:+03d}"
    if is_general and -4 <= exponent <= places:
        digits, power = format(Decimal(f"{digits}e{exponent}"), f"{grouping}f"), ""
    if is_general and "." in digits:
        digits = digits.rstrip("0").removesuffix(".")
    return digits + power


def _decimal(raw: Raw, digits: int) -> tuple[str, int]:
    """A mantissa and a power of ten that round to fewer digits just as the number itself does."""
    x = Interval(raw, raw, max(raw[3], 2))
    lower, upper = round_down(x, digits), round_up(x, digits)
    mantissa, _, exponent = (upper if raw[0] else lower).partition("e")
    return mantissa + ("" if lower == upper else "1"), int(exponent or 0)
