"""The tightest of several bounds, without computing those that provably can't win."""

from collections.abc import Mapping
from dataclasses import replace

from precise_bounds.arithmetic.interval import Interval, UndecidedError, hull, maximum, minimum
from precise_bounds.bounds.channel import Channel
from precise_bounds.bounds.problem import Curve, Value

_SCOUTING_BITS = 20


def least(upper_bounds: Mapping[str, Curve], floor: Curve | None) -> Curve:
    """The minimum of upper bounds, given cheapest first. The first of any that tie is named.

    `floor` is a lower bound on the error probability: once it is met, nothing can do better.
    """

    def curve(channel: Channel) -> Value:
        (name, first), *others = upper_bounds.items()
        best = replace(first(channel), winner=name)
        lowest = best.interval
        truth = None if floor is None or not others else floor(channel).interval
        scout = Channel(channel.n, channel.k, channel.snr, min(_SCOUTING_BITS, channel.bits))
        apart = False  # a rough value rules a bound out only where the bounds are seen to differ
        for name, bound in others:
            enough = _just_below(best.interval, channel.bits)
            if truth is not None and truth.is_at_least(enough):
                lowest = minimum(lowest, truth)
                break
            if apart and _is_ruled_out(bound, scout, best.interval):
                continue
            value = bound(channel)
            lowest = minimum(lowest, value.interval)
            apart |= hull([value.interval, best.interval]).accuracy < scout.bits - 4
            if value.interval.is_below(enough):
                best = replace(value, winner=name)
        return replace(best, interval=hull([lowest.lower_end(), best.interval.upper_end()]))

    return curve


def greatest(lower_bounds: Mapping[str, Curve]) -> Curve:
    """The maximum of lower bounds."""

    def curve(channel: Channel) -> Value:
        best, *others = (replace(f(channel), winner=name) for name, f in lower_bounds.items())
        highest = best.interval
        for value in others:
            highest = maximum(highest, value.interval)
            if best.interval.is_below(value.interval):
                best = value
        return replace(best, interval=hull([best.interval.lower_end(), highest.upper_end()]))

    return curve


def _is_ruled_out(bound: Curve, scout: Channel, best: Interval) -> bool:
    try:
        return bound(scout).interval.is_at_least(best)
    except UndecidedError:
        return False


def _just_below(value: Interval, bits: int) -> Interval:
    return (value.lower_end() - value.shifted(-bits)).lower_end()
