"""Simulated points against the proven bracket."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from precise_bounds.bounds.channel import Snr
from precise_bounds.jobs.bracket import bracket
from precise_bounds.jobs.simulate.setting import Setting
from precise_bounds.parallel import Workers
from precise_bounds.results.bracket import Bracket
from precise_bounds.results.estimates import Number, number
from precise_bounds.results.simulation import SimulatedPoint

_DIGITS = 6
_WIDE = 2  # and either bound may be, if they have more of a ratio
_NARROW = 1.15  # a lower bound may be tighter than an interval whose limits have less of a ratio


def brackets(
    setting: Setting, snrs: Sequence[Snr], effort: str, workers: Workers, error: str = "word"
) -> list[Bracket]:
    """The bracket at each SNR."""
    options: dict[str, Any] = {"digits": _DIGITS, "error": error, "effort": effort}
    options["esn0_db" if snrs[0].per_symbol else "ebn0_db"] = [snr.db.number() for snr in snrs]
    return list(bracket(setting.code, workers=workers, **options))


def beside(point: SimulatedPoint, quick: Bracket) -> SimulatedPoint:
    """The point as it was counted, with a remark if its estimate can't be the true rate."""
    remark = f"The estimate is outside {_text(quick)}"
    if point.interval[0] <= quick.upper and quick.lower <= point.interval[1]:
        remark += ", but its interval reaches the bracket, so chance explains that"
    is_inside = quick.lower <= point.word_error_rate <= quick.upper
    return replace(point, remark="" if is_inside else f"{remark}.", bracket_effort="quick")


def within(
    setting: Setting, snr: Snr, point: SimulatedPoint, quick: Bracket, workers: Workers
) -> SimulatedPoint:
    """The point cut to the quick bracket, or to the usual one where that may well be tighter.

    That is so if the whole spectrum is known, and if the interval is very narrow or wide. For other
    points it takes far longer than the simulation, and adds nothing.
    """
    assert point.bit_interval is not None
    effort, words, remarks = "quick", quick, [point.remark]
    has_estimate = point.errors >= max(point.undecided, 1)
    rate, bit_rate = (
        x if has_estimate else math.nan for x in (point.word_error_rate, point.bit_error_rate)
    )
    is_tight = not quick.capped or point.interval[1] < _NARROW * point.interval[0]
    bit_interval = point.bit_interval
    if is_tight or point.interval[1] > _WIDE * point.interval[0]:
        effort = setting.budget.bracket
        (words,) = brackets(setting, [snr], effort, workers)
    if is_tight:
        (bits,) = brackets(setting, [snr], effort, workers, "bit")
        bit_rate, bit_interval = _cut("bit", bit_rate, bit_interval, bits, remarks)
    rate, (lower, upper) = _cut("word", rate, point.interval, words, remarks)
    # A word error has from 1 to k bit errors.
    least, most = (min(max(limit, lower / setting.code.k), upper) for limit in bit_interval)
    if not has_estimate:
        remarks.append("The frames support no estimate, but only the interval.")
    return replace(
        point,
        word_error_rate=number(rate),
        interval=(number(lower), number(upper)),
        bit_error_rate=number(min(max(bit_rate, least), most)),
        bit_interval=(number(least), number(most)),
        remark=" ".join(remarks).strip(),
        bracket_effort=effort,
    )


def _cut(
    error: str, rate: Number, interval: tuple[Number, Number], proven: Bracket, remarks: list[str]
) -> tuple[Number, tuple[Number, Number]]:
    """An interval that misses the bracket is a sign of a fault, and is left for the user to see."""
    lower, upper = max(interval[0], proven.lower), min(interval[1], proven.upper)
    if lower > upper:
        remarks.append(f"The {error} error rate's interval misses {_text(proven)}, so it is wrong.")
        return rate, interval
    if rate < proven.lower or rate > proven.upper:
        remarks.append(f"The estimated {error} error rate was moved into {_text(proven)}.")
    return min(max(rate, lower), upper), (lower, upper)


def _text(proven: Bracket) -> str:
    return f"the proven bracket [{proven.lower_result.text}, {proven.upper_result.text}]"
