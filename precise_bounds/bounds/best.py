"""The tightest of several bounds, without computing those that provably can't win."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial

from precise_bounds.arithmetic.interval import Interval, UndecidedError, hull, minimum
from precise_bounds.bounds import lower
from precise_bounds.bounds.channel import Channel
from precise_bounds.bounds.problem import Curve, Problem, Value
from precise_bounds.bounds.row import Bound
from precise_bounds.codes.counting.plans import duration
from precise_bounds.effort import QUICK, USUAL_BITS

_SCOUTING_BITS = 20
_APART_BITS = 16  # two values that agree further are not told apart by scouting
_SCOUTED_FROM = 100  # bits, below which a costly bound takes nearly as long to scout as to compute
_PATIENCE = 30  # times the effort's budget for a point, which many digits may take


def best_upper(problem: Problem, rows: Sequence[Bound]) -> Curve:
    """`best`: the least of the upper bounds among `rows` that no other one is known to beat."""
    names = {row.name for row in rows}
    contenders = [row for row in rows if row.upper and row.beaten_by not in names]
    contenders.sort(key=lambda row: (bool(row.price), row.name != "list", "tsb" not in row.name))
    counted = Problem(problem.knowledge, problem.error) if problem.capped else problem
    floor = lower.de_caen(counted) if "de-caen" in names else None
    curve = _tightest(
        [(row, problem if row.takes_caps(True) else counted) for row in contenders],
        None if floor is None else lambda channel: floor(channel).interval,
    )

    def plainly_named(channel: Channel) -> Value:
        value = curve(channel)
        if value.winner and value.winner.startswith("refined-") and value.d_star == problem.n:
            return replace(value, winner=value.winner.removeprefix("refined-"), d_star=None)
        return value

    return plainly_named


def best_lower(problem: Problem, rows: Sequence[Bound]) -> Curve:
    """`best-lower`: the greatest of the lower bounds among `rows`."""
    capped = cache(partial(Problem, problem.knowledge, cap=True))

    def union(channel: Channel) -> Interval:
        return capped().union(channel, len(capped().shells))

    # Without a known word nothing could meet the union bound, and its caps are not worth finding.
    has_words = problem.spectrum.minimum_weight is not None
    names = {row.name for row in rows}
    contenders = [row for row in rows if row.side == "lower" and row.beaten_by not in names]
    contenders.sort(key=lambda row: row.name != "de-caen")  # at high SNR it ends the search
    return _tightest([(row, problem) for row in contenders], union if has_words else None)


def is_pinned(problem: Problem, channel: Channel) -> bool:
    """Whether `de-caen` meets the union bound, so that `best-lower` will want no words."""
    if problem.spectrum.ensemble or problem.spectrum.minimum_weight is None:
        return False
    capped = Problem(problem.knowledge, cap=True)
    least = -lower.de_caen(problem)(channel).interval
    return (-capped.union(channel, len(capped.shells))).is_at_least(_just_below(least, channel))


def is_too_costly(row: Bound, problem: Problem) -> bool:
    """Whether an upper bound's coarsest lattice is past the effort's budget."""
    budget = problem.knowledge.effort.lattice
    return row.upper and row.price is not None and row.price(problem, USUAL_BITS) > budget


def most_seconds(problem: Problem, rows: Sequence[Bound], bits: int) -> float:
    """The price of a point, if none of the costly bounds among `rows` can be skipped."""
    effort = problem.knowledge.effort
    prices = (r.price(problem, bits) for r in rows if r.price and not is_too_costly(r, problem))
    return sum(x for x in prices if x <= _PATIENCE * effort.lattice and effort != QUICK)


def _tightest(
    contenders: Sequence[tuple[Bound, Problem]], truth: Callable[[Channel], Interval] | None
) -> Curve:
    """The tightest of bounds of one side, given cheapest first. The first of any that tie is named.

    `truth` is a bound of the other side: once it is met, nothing can do better. Lower bounds are
    negated throughout, so that the tightest is always the least.
    """
    effort = contenders[0][1].knowledge.effort
    contenders = [(row, x) for row, x in contenders if not (row.price and effort == QUICK)]
    curves = {row.name: cache(partial(row.prepare, x)) for row, x in contenders}
    first = contenders[0][0]

    def signed(interval: Interval) -> Interval:
        return interval if first.upper else -interval

    def value_of(row: Bound, channel: Channel) -> Value:
        value = curves[row.name]()(channel)
        return replace(value, interval=signed(value.interval), winner=row.name)

    def is_ruled_out(row: Bound, scout: Channel, best: Interval) -> bool:
        try:
            return value_of(row, scout).interval.is_at_least(best)
        except UndecidedError:
            return False

    def curve(channel: Channel) -> Value:
        best = value_of(first, channel)
        lowest, notes = best.interval, []
        limit = None if truth is None or len(contenders) == 1 else signed(truth(channel))
        scout = Channel(channel.n, channel.k, channel.snr, min(_SCOUTING_BITS, channel.bits))
        apart = False  # a rough value rules a bound out only where the bounds are seen to differ
        for row, problem in contenders[1:]:
            enough = _just_below(best.interval, channel)
            if limit is not None and limit.is_at_least(enough):
                lowest = minimum(lowest, limit)
                break
            if row.price and is_too_costly(row, problem):
                notes.append(_left_out(row, row.price(problem, USUAL_BITS), ""))
                continue
            scouted = channel.bits > _SCOUTED_FROM if row.price else apart and first.upper
            if scouted and is_ruled_out(row, scout, best.interval):
                continue
            if (
                row.price
                and (time := row.price(problem, channel.bits)) > _PATIENCE * effort.lattice
            ):
                notes.append(_left_out(row, time, " at so many digits"))
                continue
            value = value_of(row, channel)
            lowest = minimum(lowest, value.interval)
            apart |= hull([value.interval, best.interval]).accuracy < min(_APART_BITS, scout.bits)
            if value.interval.is_below(enough):
                best = value
        interval = signed(hull([lowest.lower_end(), best.interval.upper_end()]))
        return replace(best, interval=interval, notes=tuple(notes))

    return curve


def _left_out(row: Bound, seconds: float, condition: str) -> str:
    return (
        f"{row.name} is left out, as a point would take {duration(seconds)}{condition}. "
        f"Ask for it with --bound {row.name}."
    )


def _just_below(value: Interval, channel: Channel) -> Interval:
    return (value.lower_end() - abs(value).shifted(-channel.bits)).lower_end()
