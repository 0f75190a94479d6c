"""The verdict on one of a user's values."""

from dataclasses import dataclass

from precise_bounds.arithmetic.elementary import exp, log, log_ten
from precise_bounds.arithmetic.exact import Exact, exact
from precise_bounds.arithmetic.interval import Interval, minimum
from precise_bounds.arithmetic.printing import (
    digits_within,
    round_down,
    round_nearest,
    round_up,
    rounded,
)
from precise_bounds.arithmetic.sums import power_of_two
from precise_bounds.errors import InputError
from precise_bounds.limits import MAX_DIGITS
from precise_bounds.results.comparison import ComparedValue

SCALES = ("linear", "log", "log10")
FLOAT_DIGITS = 17
NOT_VALID = "not a valid bound"
_SMALLEST_NORMAL, _SMALLEST_FLOAT, _FLOAT_BITS = -1022, -1074, 53
_LOG_ULPS = 4  # a logarithm held in a float can't be expected to be closer than this
_LARGEST_LOG_BITS = 110


@dataclass(frozen=True)
class Observation:
    """A user's number: its text, how many digits it shows, and the unit of the last one.

    A `step` of None means that the number is a float as it stands, not a rounding of one.
    """

    text: str
    number: Exact | None  # None for nan and the infinities
    digits: int = FLOAT_DIGITS
    step: Exact | None = None
    remark: str | None = None


@dataclass(frozen=True)
class Standard:
    """How values are judged. `safe_side` is "upper", "lower" or "estimate"; None for a tail."""

    rtol: Exact
    scale: str
    safe_side: str | None

    def digits_needed(self, observation: Observation) -> int:
        """Enough that the reference's own width never decides a verdict that matters."""
        tolerance = digits_within(self.rtol.interval(64), 60)
        return min(max(observation.digits, tolerance, FLOAT_DIGITS) + 6, MAX_DIGITS)

    def probability(self, observation: Observation, bits: int) -> Interval | None:
        """The value that the user's number stands for, or None if it is no finite number."""
        if observation.number is None:
            is_zero = self.scale != "linear" and observation.text == "-inf"
            return Interval.of(0, bits) if is_zero else None
        value = observation.number.interval(bits + _LARGEST_LOG_BITS)
        if self.scale == "linear":
            return value
        return exp(self._in_nats(value)) if value.magnitude < _LARGEST_LOG_BITS else None

    def agrees(self, observation: Observation, truth: Interval) -> bool:
        """Within the tolerance, plus half a printed unit, or a whole one on a bound's safe side."""
        value = self.probability(observation, truth.precision)
        if value is None or value.is_zero or truth.is_zero:
            return value is not None and value.is_zero and truth.is_zero
        unit = self._resolution(observation, value)
        on_safe_side = self.safe_side == ("upper" if value.is_above(truth) else "lower")
        printing = minimum(unit if on_safe_side else unit.shifted(-1), truth)  # 1 is no 1e-9
        allowed = truth * self.rtol.interval(64) + printing
        return not abs(value - truth).is_above(allowed)  # a fault is reported only if proven

    def against_one(self, observation: Observation) -> int:
        """The sign of the value less 1, which is negative for anything but a number."""
        number = observation.number
        return -1 if number is None else number.compare(int(self.scale == "linear"))

    def judge(self, argument: str, observation: Observation, truth: Interval) -> ComparedValue:
        value = self.probability(observation, truth.precision)
        verdict, remark = self._verdict(observation, value, truth), observation.remark
        ulps, sign = self._ulps(observation, truth), self.against_one(observation)
        if verdict == "too low" and sign == 0:
            verdict, remark, value, ulps = "agrees", "clipped at 1", None, None
        if (self.safe_side, verdict) == ("lower", "too high") or (
            (self.safe_side, verdict) == ("upper", "too low") and sign < 0
        ):
            remark = NOT_VALID
        if self.safe_side == "estimate":
            remark = "; ".join(filter(None, (remark, "an estimate and no bound")))
        error = None if value is None or truth.is_zero else value / truth - 1
        shown = min(max(observation.digits + 2, 6), self.digits_needed(observation) - 3)
        return ComparedValue(
            argument,
            observation.text,
            round_nearest(truth, shown)
            if self.safe_side == "estimate"
            else rounded(truth, shown, self.safe_side != "lower"),
            None if error is None else _three_digits(error),
            ulps,
            None if error is None else self._right_digits(observation, truth, error),
            verdict,
            remark,
        )

    def _verdict(self, observation: Observation, value: Interval | None, truth: Interval) -> str:
        if self.agrees(observation, truth):
            return "agrees"
        if value is None:
            return "not a number"
        tiny = self.scale == "linear" and max(value.magnitude, truth.magnitude) <= _SMALLEST_NORMAL
        if value.is_zero or (tiny and value.magnitude >= _SMALLEST_FLOAT):
            return "underflowed"
        return "too low" if value.is_below(truth) else "too high"

    def _right_digits(self, observation: Observation, truth: Interval, error: Interval) -> int:
        """All that are printed, if the printing explains the error; else those within it."""
        exact_print = Standard(exact(0), self.scale, self.safe_side)
        if self.scale == "linear" and observation.step and exact_print.agrees(observation, truth):
            return observation.digits
        return digits_within(error, observation.digits)

    def _in_nats(self, value: Interval) -> Interval:
        return value * log_ten(value.precision) if self.scale == "log10" else value

    def _resolution(self, observation: Observation, value: Interval) -> Interval:
        """What one unit in the last place of the user's number means for the probability."""
        step = (observation.step or exact(0)).interval(64)
        if self.scale == "linear" or observation.number is None:
            return step
        step = self._in_nats(step + _ulp(observation.number.interval(64)) * 2 * _LOG_ULPS)
        return value * (exp(step) - 1 if step.magnitude < 0 else 1)

    def _ulps(self, observation: Observation, truth: Interval) -> str | None:
        """The error of a float, in units in the last place of the float that it should be."""
        if observation.number is None or observation.step is not None:
            return None
        if self.scale != "linear":
            if not truth.is_positive:
                return None
            truth = log(truth) / self._in_nats(Interval.of(1, truth.precision))
        error = observation.number.interval(truth.precision) - truth
        return _three_digits(abs(error) / _ulp(truth))


def checked_standard(rtol: object, scale: str, safe_side: str | None) -> Standard:
    tolerance = exact(str(rtol) if isinstance(rtol, float) else rtol, "`rtol=`")
    if tolerance.compare(0) < 0 or tolerance.compare(1) >= 0:
        raise InputError("`rtol=` is a relative error: give 0 up to below 1, such as 1e-9")
    if scale not in SCALES:
        raise InputError(f"scale says what the values are: give one of {', '.join(SCALES)}")
    return Standard(tolerance, scale, safe_side)


def _ulp(x: Interval) -> Interval:
    return power_of_two(max(x.magnitude - _FLOAT_BITS, _SMALLEST_FLOAT), 64)


def _three_digits(x: Interval) -> str:
    """Rounded away from zero. An error that is not told from zero is shown by its limit."""
    return round_down(x, 3) if x.is_negative else round_up(abs(x), 3)
