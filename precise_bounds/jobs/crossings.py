"""The search for the Eb/N0 at which a bound crosses a target."""

import math
from bisect import bisect_left, insort
from collections.abc import Callable
from decimal import Decimal
from itertools import count
from typing import NamedTuple

from gmpy2 import mpq, mpz

from precise_bounds.arithmetic.elementary import log
from precise_bounds.arithmetic.exact import Exact
from precise_bounds.arithmetic.interval import Interval, UndecidedError
from precise_bounds.arithmetic.precision import working_bits
from precise_bounds.arithmetic.printing import estimate, fixed_point
from precise_bounds.bounds.channel import Snr
from precise_bounds.bounds.problem import Value
from precise_bounds.errors import LimitError
from precise_bounds.facts import RateAssumedToFall
from precise_bounds.jobs.evaluation import Evaluator
from precise_bounds.limits import MAX_EBN0_DB, MIN_EBN0_DB
from precise_bounds.parallel import Progress, Workers, report
from precise_bounds.results.subject import summary_of
from precise_bounds.results.threshold import Threshold

_UPWARD = (5, 10, 20, 40, 70, 100, 150, MAX_EBN0_DB)
_DOWNWARD = (-5, -10, -20, MIN_EBN0_DB)
_EXTRA_DIGITS = (4, 20, 60, 300)


class Probe(NamedTuple):
    """A bound's value at one Eb/N0, compared with a target."""

    position: int  # Eb/N0 in units of the last decimal place
    value: Value
    meets: bool  # whether this counts as at or above the answer
    decided: bool
    excess: Interval  # about ln(bound / target), to steer by


class Crossings:
    """Where one bound crosses targets, to so many decimal places of a dB.

    It keeps every value that it computes, so a target near an earlier one costs little. `tick` is
    called after each value.
    """

    def __init__(
        self, evaluator: Evaluator, places: int, tick: Callable[[], None] = lambda: None
    ) -> None:
        self.evaluator, self._digits, self.tick = evaluator, places, tick
        self._is_estimate = evaluator.bound.side == "estimate"
        self._places = places + self._is_estimate  # one more decides which decimal is nearest
        self.unit = int(mpz(10) ** self._places)
        self._positions: list[int] = []
        self._values: dict[tuple[int, int], Value] = {}

    def probe(self, position: int, target: Exact) -> Probe:
        """A comparison that stays undecided counts against the bound's safe side."""
        for extra in _EXTRA_DIGITS:
            value = self._value(position, extra)
            bound, goal = value.interval, target.interval(working_bits(self._digits + extra))
            if decided := bound.is_at_most(goal) or bound.is_above(goal):
                break
        meets = bound.is_at_most(goal) if self.evaluator.bound.upper else not bound.is_above(goal)
        return Probe(position, value, meets, decided, _excess(bound, goal))

    def is_met(self, position: int, target: Exact) -> bool:
        """Whether the bound meets the target there, or was seen to at a lower Eb/N0."""
        earlier = self._positions[: bisect_left(self._positions, position)][-1:]
        return any(self.probe(each, target).meets for each in (*earlier, position))

    def safe_probe(self, target: Exact, slack: int = 0) -> Probe:
        """The probe on the safe side of the crossing, which is safe by a proven comparison.

        It is the nearest decimal, or with `slack` one that seems to be within so many of that. The
        true error probability falls with the SNR, so the guarantee extends from there even if the
        bound itself does not fall everywhere.
        """
        upper = self.evaluator.bound.upper
        low, high = self._straddle(target)
        # The secant method on the last two probes, with bisection whenever it stops gaining.
        previous, latest, steps = low, high, [math.inf, math.inf]
        if slack:
            previous, latest = self._two_nearest(low.position, target)
        while high.position - low.position > max(slack, 1):
            if slack and self._seems_within(slack, high if upper else low, target):
                break
            position = _secant(previous, latest)
            if position is not None and low.position <= position <= high.position:
                position += slack // 2 if upper else -(slack // 2)
                position = min(max(position, low.position + 1), high.position - 1)
            else:
                position = None
            if position is None or abs(position - latest.position) * 2 > steps[-2]:
                position = (low.position + high.position) // 2
            steps.append(abs(position - latest.position))
            previous, latest = latest, self.probe(position, target)
            low, high = (low, latest) if latest.meets else (latest, high)

        # One undecided decimal is a tie, and costs a unit at most. Two mean that the bound is flat.
        beyond = low.position - 1 if upper else high.position + 1
        if not (low if upper else high).decided and not self.probe(beyond, target).decided:
            raise LimitError(
                f"{self.evaluator.bound.name} is too flat near {target.brief()} to tell where it "
                "crosses: choose a target further from 1"
            )
        return high if upper else low

    def threshold(self, target: Exact, digits: int | None = None, slack: int = 0) -> Threshold:
        """The crossing, rounded the safe way to so many significant digits or to every place."""
        evaluator, target_text = self.evaluator, str(target)
        probe, places = self.safe_probe(target, slack), self._places
        length = len(str(mpz(abs(probe.position))))
        spare = max(0 if digits is None else length - digits, int(self._is_estimate))
        sign, half = -1 if evaluator.bound.upper else 1, 10**spare // 2 if self._is_estimate else 0
        position = sign * ((sign * probe.position + half) // 10**spare)
        text = fixed_point(position * 10 ** max(spare - places, 0), max(places - spare, 0))
        error = evaluator.problem.error
        decoder = evaluator.bound.decoder(error)
        facts = evaluator.facts(self._snr(probe.position), probe.value)
        always_falls = self._is_estimate or evaluator.bound.name == "union"
        if error == "bit" and decoder == "ML" and not always_falls:
            facts.append(RateAssumedToFall())
        return Threshold(
            summary_of(evaluator.spectrum),
            evaluator.bound.name,
            evaluator.bound.side,
            error,
            target_text,
            Decimal(text),
            evaluator.is_capped(probe.value),
            tuple(facts),
            decoder,
        )

    def roughly(self, target: Exact) -> float:
        """About where the bound crosses, in dB, from the values at hand. It proves nothing."""
        low, high = self._straddle(target)
        position = _secant(low, high)
        return (low.position if position is None else int(position)) / self.unit

    def _straddle(self, target: Exact) -> tuple[Probe, Probe]:
        """The nearest values on both sides of the crossing, or else ever wider steps from them."""
        known = self._positions or [0]
        index = bisect_left(known, True, key=lambda position: self.probe(position, target).meets)
        low, high = (
            self.probe(known[min(max(i, 0), len(known) - 1)], target) for i in (index - 1, index)
        )
        further = [db * self.unit for db in _UPWARD if db * self.unit > high.position]
        if low.meets:
            further = [db * self.unit for db in _DOWNWARD if db * self.unit < low.position]
        while low.meets or not high.meets:
            if not further:
                reach = (
                    f"meets it even at {MIN_EBN0_DB}"
                    if low.meets
                    else f"misses it at {MAX_EBN0_DB}"
                )
                raise LimitError(
                    f"{self.evaluator.bound.name} does not cross {target.brief()} in the range of "
                    f"Eb/N0: it {reach} dB. Choose a {'smaller' if low.meets else 'larger'} target"
                )
            probe = self.probe(further.pop(0), target)
            low, high = (probe, low) if low.meets else (high, probe)
        return low, high

    def _two_nearest(self, position: int, target: Exact) -> list[Probe]:
        """Of the values around a position, the two that are nearest to the target, nearest last."""
        index = bisect_left(self._positions, position)
        probes = (self.probe(x, target) for x in self._positions[max(index - 1, 0) : index + 3])
        return sorted(probes, key=lambda probe: -abs(estimate(probe.excess)))[-2:]

    def _seems_within(self, slack: int, probe: Probe, target: Exact) -> bool:
        """Whether the line to the nearest other value crosses the target close to this one."""
        index = bisect_left(self._positions, probe.position)
        others = (x for x in self._positions[max(index - 1, 0) : index + 2] if x != probe.position)
        nearest = min(others, key=lambda position: abs(position - probe.position))
        if abs(nearest - probe.position) > self.unit:
            return False
        position = _secant(self.probe(nearest, target), probe)
        return position is not None and abs(position - probe.position) <= slack

    def _value(self, position: int, extra: int) -> Value:
        if (position, extra) not in self._values:
            value = self.evaluator.value(self._snr(position), self._digits + extra)
            self._values[position, extra] = value
            if extra == _EXTRA_DIGITS[0]:
                insort(self._positions, position)
            self.tick()
        return self._values[position, extra]

    def _snr(self, position: int) -> Snr:
        return Snr(Exact(mpq(position, self.unit)))


def ticker(workers: Workers, label: str, expected: int) -> Callable[[], None]:
    """What reports progress after each value, of about so many."""
    counter = count(1)

    def tick() -> None:
        done = next(counter)
        report(workers, Progress(label, done, max(expected, done + 1)))

    return tick


def _excess(value: Interval, goal: Interval) -> Interval:
    return log(value / goal).upper_end() if value.is_positive else Interval.of(0, goal.precision)


def _secant(first: Probe, second: Probe) -> int | None:
    try:
        share = second.excess / (second.excess - first.excess)
    except UndecidedError:
        return None
    if share.magnitude > 64:
        return None
    return second.position - (share * (second.position - first.position)).scaled(0)[0]
