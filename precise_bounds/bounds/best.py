"""The tightest of several bounds, without computing those that can't win."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial

from precise_bounds.arithmetic.interval import Interval, UndecidedError, hull, minimum
from precise_bounds.arithmetic.printing import estimate
from precise_bounds.bounds import lower
from precise_bounds.bounds.channel import Channel
from precise_bounds.bounds.problem import Curve, Problem, Value
from precise_bounds.bounds.row import Bound, Candidate
from precise_bounds.effort import USUAL_BITS
from precise_bounds.facts import Fact, LeftOut

_LOW_PRECISION_BITS = 20
_DIFFERENT_BITS = 16  # two values that agree further are not told apart at low precision
_HIGH_PRECISION_BITS = 100  # below this, a costly bound is hardly quicker at low precision

Limit = Callable[[Channel], Interval]
_MARGIN = 0.03  # nats
_RELATIVE_MARGIN = 0.003  # of a logarithm. Rounding μ to 4 digits can change it by a third of this


def best_upper(problem: Problem, candidates: Sequence[Candidate]) -> Curve:
    """`best`: the least of the upper bounds."""
    counted = Problem(problem.knowledge, problem.error) if problem.capped else problem
    problems = [problem if each.row.takes_caps(True) else counted for each in candidates]
    tightest = _Tightest(candidates, problems, _de_caen(counted))

    def plainly_named(channel: Channel) -> Value:
        value = tightest(channel)
        if value.winner and value.winner.startswith("refined-") and value.d_star == problem.n:
            return replace(value, winner=value.winner.removeprefix("refined-"), d_star=None)
        return value

    return plainly_named


def best_lower(problem: Problem, candidates: Sequence[Candidate]) -> Curve:
    """`best-lower`: the greatest of the lower bounds."""
    return _Tightest(candidates, [problem] * len(candidates), _capped_union(problem))


def is_closed_without_words(problem: Problem, channel: Channel) -> bool:
    """Whether `de-caen` meets the union bound, so that no search for codewords can add a digit."""
    floor, ceiling = _de_caen(problem), _capped_union(problem)
    if floor is None or ceiling is None:
        return False
    return (-ceiling(channel)).is_at_least(_just_below(-floor(channel), channel))


def _de_caen(problem: Problem) -> Limit | None:
    spectrum = problem.spectrum
    if problem.error != "word" or spectrum.ensemble or spectrum.minimum_weight is None:
        return None
    curve = lower.de_caen(problem)
    return lambda channel: curve(channel).interval


def _capped_union(problem: Problem) -> Limit | None:
    if problem.spectrum.minimum_weight is None:  # then no lower bound could meet it
        return None
    capped = cache(partial(Problem, problem.knowledge, problem.error, cap=True))
    return lambda channel: capped().union(channel)


@dataclass
class _Standing:
    """The comparison so far, at one SNR."""

    leader: Value
    least: Interval  # it holds the least of all the values, also of those that tie with the leader
    values_differ: bool = False
    left_out: list[Fact] = field(default_factory=list)

    def enter(self, value: Value, channel: Channel) -> None:
        """A value takes the lead only if it is less within the working precision."""
        self.least = minimum(self.least, value.interval)
        agreement = hull([value.interval, self.leader.interval]).accuracy
        self.values_differ |= agreement < min(_DIFFERENT_BITS, channel.bits)
        if value.interval.is_below(_just_below(self.leader.interval, channel)):
            self.leader = value

    def meets(self, limit: Interval, channel: Channel) -> bool:
        return limit.is_at_least(_just_below(self.leader.interval, channel))


class _Tightest:
    """The tightest of bounds of one side, given quickest first. The first of any that tie is named.

    `other_side` is a bound of the other side: once it is met, nothing can do better. Lower bounds
    are negated throughout, so that the tightest is always the least.
    """

    def __init__(
        self, candidates: Sequence[Candidate], problems: Sequence[Problem], other_side: Limit | None
    ) -> None:
        self._first, *self._others = candidates
        self._other_side = other_side if self._others else None
        self._problems = {x.row.name: y for x, y in zip(candidates, problems, strict=True)}
        self._curves: dict[str, Curve] = {}

    def __call__(self, channel: Channel) -> Value:
        first = self._value(self._first.row, channel)
        standing = _Standing(first, first.interval)
        limit = None if self._other_side is None else self._signed(self._other_side(channel))
        rough = Channel(channel.n, channel.k, channel.snr, min(_LOW_PRECISION_BITS, channel.bits))
        for row, most_bits in self._others:
            if limit is not None and standing.meets(limit, channel):
                standing.least = minimum(standing.least, limit)
                break
            if not most_bits:
                standing.left_out.append(self._too_slow(row, USUAL_BITS, for_digits=False))
            elif self._is_ruled_out(row, standing, channel, rough):
                continue
            elif channel.bits > most_bits:
                standing.left_out.append(self._too_slow(row, channel.bits, for_digits=True))
            else:
                standing.enter(self._value(row, channel), channel)
        leader = standing.leader
        interval = self._signed(hull([standing.least.lower_end(), leader.interval.upper_end()]))
        return replace(leader, interval=interval, facts=(*leader.facts, *standing.left_out))

    def _is_ruled_out(
        self, row: Bound, standing: _Standing, channel: Channel, rough: Channel
    ) -> bool:
        """Whether the bound's own screening, or its value at low precision, shows that it loses."""
        curve, leader = self._curve(row), self._signed(standing.leader.interval)
        if isinstance(curve, ScreenedCurve) and curve.cannot_beat(channel, leader):
            return True
        return self._is_worth_a_trial(row, standing, channel) and self._loses(row, standing, rough)

    def _is_worth_a_trial(self, row: Bound, standing: _Standing, channel: Channel) -> bool:
        """Whether a value at low precision is likely to save more time than it takes."""
        if row.is_costly:
            return channel.bits > _HIGH_PRECISION_BITS
        return row.upper and standing.values_differ

    def _loses(self, row: Bound, standing: _Standing, rough: Channel) -> bool:
        """Whether the bound is seen to be no tighter than the leader, at low precision."""
        try:
            return self._value(row, rough).interval.is_at_least(standing.leader.interval)
        except UndecidedError:
            return False

    def _too_slow(self, row: Bound, bits: int, for_digits: bool) -> Fact:
        return LeftOut(row.name, row.seconds(self._problems[row.name], bits), for_digits)

    def _curve(self, row: Bound) -> Curve:
        if row.name not in self._curves:
            self._curves[row.name] = row.curve(self._problems[row.name])
        return self._curves[row.name]

    def _value(self, row: Bound, channel: Channel) -> Value:
        value = self._curve(row)(channel)
        return replace(value, interval=self._signed(value.interval), winner=row.name)

    def _signed(self, interval: Interval) -> Interval:
        return interval if self._first.row.upper else -interval


def _just_below(value: Interval, channel: Channel) -> Interval:
    return (value.lower_end() - abs(value).shifted(-channel.bits)).lower_end()


@dataclass(frozen=True)
class ScreenedCurve:
    """A curve, and a test of whether it `cannot_beat` the value of another bound of its side."""

    curve: Curve
    cannot_beat: Callable[[Channel, Interval], bool]

    def __call__(self, channel: Channel) -> Value:
        return self.curve(channel)


def falls_short(log_forecast: float, value: Interval) -> bool:
    """Whether a float, given as its logarithm, is below a value by more than it could be wrong."""
    if not value.is_positive:
        return False
    size = value.magnitude
    log_value = math.log(estimate(value.shifted(-size))) + size * math.log(2)
    return bool(log_forecast + _MARGIN + _RELATIVE_MARGIN * abs(log_value) < log_value)
