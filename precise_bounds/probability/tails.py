"""The tails as users call them: exact arguments in, an enclosure of proven width out."""

from collections.abc import Callable

from gmpy2 import mpq

from precise_bounds.arithmetic.elementary import pi, tan
from precise_bounds.arithmetic.enclosure import Enclosure, argument, enclose
from precise_bounds.arithmetic.exact import Real, exact, whole_number
from precise_bounds.arithmetic.interval import Interval, UndecidedError, total
from precise_bounds.arithmetic.precision import checked_digits, settled, working_bits
from precise_bounds.errors import InputError, LimitError
from precise_bounds.limits import MAX_LENGTH
from precise_bounds.probability.binomial import binomial_range, series_length
from precise_bounds.probability.gaussian import tail
from precise_bounds.probability.triplet import either_exceeds, widest_angle

_MOST_TRIALS = 10**18
_ANY_SUM_UP_TO = 10**7  # trials: under a minute even at the most digits
_MOST_TERMS = 2 * 10**7  # beyond that, at few digits: about twenty seconds
_LARGEST_X = 10**100
_ONE_TRY_BITS = 16  # with an enclosure as argument there is no second attempt, so be generous
_ROUNDED_RIGHT_ANGLE = 1 + mpq(1, 2**20)  # π/2 rounded up in float32 still counts as π/2


def q_function(x: Real, digits: int = 15) -> Enclosure:
    """Q(x), the probability that a standard normal exceeds x, to full relative accuracy.

    Here and in the other tails an argument may also be an `Enclosure`; the result is then as
    narrow as that argument allows.

    Parameters:
        x: Any real number of size up to 1e100. Text such as "0.1" is read exactly.
        digits: The number of significant digits to prove.

    Returns:
        An `Enclosure` of Q(x).

    Examples:
        >>> print(q_function(38, digits=10))
        [2.885428360068e-316, 2.885428360069e-316]
    """
    extra = _exponent_bits(x)
    return _enclosed(lambda bits: tail(argument(x, "x", bits + extra)), digits, x)


def binomial_sum(p: Real, n: int, first: int, last: int, digits: int = 15) -> Enclosure:
    """B(p, n, first, last), the probability of first to last successes in n trials.

    The range may reach past 0 or n, or be empty. n is at most 10^18. A range that ends near the
    mean is refused once n p (1 − p) is above about 10^12, or less for hundreds of digits.

    Parameters:
        p: The probability of a success, from 0 to 1.
        n: The number of trials.
        first: The least number of successes that is included.
        last: The greatest number of successes that is included.
        digits: The number of significant digits to prove.

    Returns:
        An `Enclosure` of the sum of C(n, i) p^i (1 − p)^(n − i) over that range.

    Examples:
        >>> print(binomial_sum("0.01", 1000, 501, 1000, digits=10))
        [1.808439534175e-705, 1.808439534176e-705]
    """
    n = whole_number(n, "n", 0, _MOST_TRIALS)
    first = whole_number(first, "first", -_MOST_TRIALS, _MOST_TRIALS)
    last = whole_number(last, "last", -_MOST_TRIALS, _MOST_TRIALS)

    def attempt(bits: int) -> Interval:
        bits += 2 * n.bit_length()  # for pⁿ, and for the roundings of up to n terms
        success = failure = argument(p, "p", bits)
        if isinstance(p, Enclosure) or exact(p).exponent:
            failure = 1 - success
        else:
            failure = Interval.of(1 - exact(p).ratio, bits)
        if not (success.is_at_least(0) and failure.is_at_least(0)):
            raise InputError(f"p is a probability: give a value from 0 to 1, not {p}")
        return _affordable_sum(success, failure, n, first, last)

    return _enclosed(attempt, digits, p)


def _affordable_sum(p: Interval, q: Interval, n: int, first: int, last: int) -> Interval:
    """The sum itself, or else 1 less the two tails beside it."""
    most = _MOST_TERMS / (1 + (p.precision / 700) ** 1.6) if n > _ANY_SUM_UP_TO else n
    terms = series_length(p, q, n, first, last)
    if terms <= most:
        return binomial_range(p, q, n, first, last)
    tails = [(0, first - 1), (last + 1, n)]
    if sum(series_length(p, q, n, *ends) for ends in tails) <= most:
        return 1 - total((binomial_range(p, q, n, *ends) for ends in tails), p.precision)
    raise LimitError(
        f"this sum has about {terms:.1e} terms that matter, and {most:.1e} are allowed at this "
        "precision: ask for fewer digits or trials, or a shorter range"
    )


def triplet_error(x: Real, theta: Real, digits: int = 15) -> Enclosure:
    """Lemma 3: the probability that either of two words of weight d beats the sent word.

    Parameters:
        x: √d/σ, which is at least 0.
        theta: The angle between the words as seen from the sent one, from 0 to π/2 radians.
        digits: The number of significant digits to prove.

    Returns:
        An `Enclosure` of the probability.

    Examples:
        >>> print(triplet_error(20, "1.25", digits=10))
        [5.507248237212e-89, 5.507248237213e-89]
    """
    extra = _exponent_bits(x)
    if not argument(x, "x", 64).is_at_least(0):
        raise InputError(f"x is sqrt(d)/sigma: give a value of at least 0, not {x}")
    angle = argument(theta, "theta", 64)
    if not (angle.is_at_least(0) and angle.shifted(1).is_below(pi(64) * _ROUNDED_RIGHT_ANGLE)):
        raise InputError(f"theta is an angle in radians: give a value from 0 to pi/2, not {theta}")

    def attempt(bits: int) -> Interval:
        half_angle = argument(theta, "theta", bits + extra).shifted(-1)
        return either_exceeds(argument(x, "x", bits + extra), tan(half_angle))

    return _enclosed(attempt, digits, x, theta)


def angle_bound(n: int, d1: int, d2: int, digits: int = 15) -> Enclosure:
    """Lemma 1: the widest angle between words of weights d1 and d2, seen from the zero word.

    Parameters:
        n: The length of the code.
        d1: The weight of one word, from 1 to n.
        d2: The weight of the other.
        digits: The number of significant digits to prove.

    Returns:
        An `Enclosure` of min(π/2, arccos √(d1/n) + arccos √(d2/n)), in radians.

    Examples:
        >>> print(angle_bound(15, 8, 10, digits=5))
        [1.3675197e0, 1.3675198e0]
    """
    n = whole_number(n, "n", 1, MAX_LENGTH)
    weights = whole_number(d1, "d1", 1, n), whole_number(d2, "d2", 1, n)
    return _enclosed(lambda bits: widest_angle(n, *weights, bits), digits)


def _exponent_bits(x: Real) -> int:
    """e^{−x²/2} magnifies the relative error of x by x²."""
    rough = abs(argument(x, "x", 64))
    if rough.upper_end().is_above(_LARGEST_X):
        raise LimitError("x must be at most 1e100 in size: check its exponent")
    return 2 * max(rough.magnitude, 0) + 4  # and 4 for reading x and θ


def _enclosed(attempt: Callable[[int], Interval], digits: int, *arguments: Real) -> Enclosure:
    digits = checked_digits(digits)
    given = [value.digits for value in arguments if isinstance(value, Enclosure)]
    if not given:
        return enclose(settled(attempt, digits), digits)
    digits = max(digits, *given)
    try:
        return enclose(attempt(working_bits(digits) + _ONE_TRY_BITS), digits)
    except UndecidedError:
        raise InputError("the enclosure given is too wide: compute it to more digits") from None
