"""Exact numbers as Arb balls, the precision loop, and comparisons with enclosures."""

from fractions import Fraction

from flint import arb, ctx, fmpq

GUARD_BITS = 48
SPARE_BITS = 8192


class OutOfReach(ArithmeticError):
    """The oracle cannot give a narrow ball for these arguments."""


def fraction(number):
    """An int, Fraction, mpz, mpq, Decimal, float or decimal string, exactly."""
    if hasattr(number, "denominator"):
        return Fraction(int(number.numerator), int(number.denominator))
    return Fraction(number)


def rational(number):
    """The same as FLINT's rational."""
    return fmpq(*fraction(number).as_integer_ratio())


def real(number):
    """A ball around the number at the current precision; an mpf of any exponent is kept exactly."""
    if isinstance(number, arb):
        return number
    if hasattr(number, "_mpf_"):
        sign, mantissa, exponent, _ = number._mpf_
        if not mantissa and exponent:
            raise ValueError(f"{number} is not finite")
        return arb((-int(mantissa) if sign else int(mantissa), int(exponent)))
    return arb(rational(number))


def narrow(compute, bits):
    """Run compute() at rising precision until its ball has a relative width below 2^-bits."""
    precision = bits + GUARD_BITS
    while precision <= 32 * bits + SPARE_BITS:
        with ctx.workprec(precision):
            ball = compute()
        if ball.is_finite() and ball.rel_accuracy_bits() > bits + 1:
            return ball
        precision *= 2
    raise OutOfReach(f"{ball} is not good to {bits} bits after {precision // 2} working bits")


def as_ball(lower, upper=None):
    """A ball around two mpmath numbers; exact for one, and otherwise wider by a part in 10^8."""
    lower, upper = real(lower), real(lower if upper is None else upper)
    with ctx.workprec(max(lower.bits(), upper.bits()) + GUARD_BITS):
        return lower.union(upper)


def overlaps(lower, upper, ball):
    """Whether the interval between two mpmath numbers meets the ball, decided exactly."""
    if not ball.is_finite():
        raise ValueError(f"{ball} would overlap anything")
    lower, upper = real(lower), real(upper)
    return lower <= upper and not (upper < ball or lower > ball)


def relative_width(ball):
    """An exact arb not below diameter / |value|: 0 for a point, infinite around zero."""
    if ball.is_exact():
        return arb(0)
    if not ball.is_finite() or ball.contains(0):
        return arb.pos_inf()
    with ctx.workprec(GUARD_BITS):
        return (2 * ball.rad() / ball.abs_lower()).upper()
