"""The Eb/N0 at which a bound meets a target."""

import math
from decimal import Decimal
from typing import NamedTuple

from gmpy2 import mpq, mpz

from precise_bounds.analysis.evaluation import Evaluator
from precise_bounds.arithmetic.elementary import log
from precise_bounds.arithmetic.exact import Exact, Real, exact
from precise_bounds.arithmetic.interval import Interval, UndecidedError
from precise_bounds.arithmetic.precision import working_bits
from precise_bounds.arithmetic.printing import fixed_point
from precise_bounds.bounds.channel import Snr
from precise_bounds.errors import InputError, LimitError
from precise_bounds.limits import MAX_EBN0_DB, MIN_EBN0_DB
from precise_bounds.results.subject import summary_of
from precise_bounds.results.threshold import Threshold

_UPWARD = (5, 10, 20, 40, 70, 100, 150, MAX_EBN0_DB)
_DOWNWARD = (-5, -10, -20, MIN_EBN0_DB)
_EXTRA_DIGITS = (4, 20, 60, 300)


class _Probe(NamedTuple):
    position: int  # Eb/N0 in units of the last decimal place
    meets: bool  # whether this counts as at or above the answer
    decided: bool
    excess: Interval  # about ln(bound / target), to steer by


def checked_probability(value: Real, name: str) -> Exact:
    number = exact(value, name)
    if number.compare(0) <= 0 or number.compare(1) >= 0:
        raise InputError(
            f"{name} is a probability: give a value between 0 and 1, such as 1e-15, "
            f"not {number.brief()}"
        )
    return number


def required_ebn0(evaluator: Evaluator, target: Exact, digits: int) -> Threshold:
    """Find neighbouring decimals with the bound above the target at one and below at the next.

    The safe one is returned, and it is safe by a proven comparison: an undecided one counts
    against it. The true error probability falls with the SNR, so the guarantee extends from there
    even if the bound itself does not fall everywhere.
    """
    target_text, places, upper = str(target), digits, evaluator.bound.upper
    unit = mpz(10) ** places

    def probe(position: int) -> _Probe:
        snr = Snr(Exact(mpq(position, unit)))
        for extra in _EXTRA_DIGITS:
            value = evaluator.value(snr, digits + extra).interval
            goal = target.interval(working_bits(digits + extra))
            if decided := value.is_at_most(goal) or value.is_above(goal):
                break
        meets = value.is_at_most(goal) if upper else not value.is_above(goal)
        return _Probe(position, meets, decided, _excess(value, goal))

    low = high = probe(0)
    for db in _DOWNWARD if high.meets else _UPWARD:
        low, high = (probe(db * unit), low) if high.meets else (high, probe(db * unit))
        if high.meets and not low.meets:
            break
    else:
        reach = f"meets it even at {MIN_EBN0_DB}" if low.meets else f"misses it at {MAX_EBN0_DB}"
        raise LimitError(
            f"{evaluator.bound.name} does not cross {target.brief()} in the range of Eb/N0: it "
            f"{reach} dB. Choose a {'smaller' if low.meets else 'larger'} target"
        )

    # The secant method on the last two probes, with bisection whenever it stops gaining.
    previous, latest, steps = low, high, [math.inf, math.inf]
    while high.position - low.position > 1:
        position = _secant(previous, latest)
        if position is not None and low.position <= position <= high.position:
            position = min(max(position, low.position + 1), high.position - 1)
        else:
            position = None
        if position is None or abs(position - latest.position) * 2 > steps[-2]:
            position = (low.position + high.position) // 2
        steps.append(abs(position - latest.position))
        previous, latest = latest, probe(position)
        low, high = (low, latest) if latest.meets else (latest, high)

    # One undecided decimal is a tie, and costs a unit at most. Two mean that the bound is flat.
    beyond = low.position - 1 if upper else high.position + 1
    if not (low if upper else high).decided and not probe(beyond).decided:
        raise LimitError(
            f"{evaluator.bound.name} is too flat near {target.brief()} to tell where it crosses: "
            "choose a target further from 1"
        )

    # Drop the places that the whole part takes up, rounding the safe way.
    position = high.position if upper else low.position
    spare = max(len(str(mpz(abs(position)))) - digits, 0)
    sign = -1 if upper else 1
    position = sign * (sign * position // 10**spare)
    text = fixed_point(position * 10 ** max(spare - places, 0), max(places - spare, 0))
    return Threshold(
        summary_of(evaluator.spectrum),
        evaluator.bound.name,
        "upper" if upper else "lower",
        evaluator.problem.error,
        target_text,
        Decimal(text),
    )


def _excess(value: Interval, goal: Interval) -> Interval:
    return log(value / goal).upper_end() if value.is_positive else Interval.of(0, goal.precision)


def _secant(first: _Probe, second: _Probe) -> int | None:
    try:
        share = second.excess / (second.excess - first.excess)
    except UndecidedError:
        return None
    if share.magnitude > 64:
        return None
    return second.position - (share * (second.position - first.position)).scaled(0)[0]
