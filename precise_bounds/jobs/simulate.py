"""Estimates of the error rates of ML decoding, by the method that suits each point."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import inf
from typing import Any

import mpmath

from precise_bounds.any_code import Code
from precise_bounds.arithmetic.exact import whole_number
from precise_bounds.bounds.channel import Snr
from precise_bounds.cache import caching
from precise_bounds.costs import HOUR, MINUTE, duration
from precise_bounds.display import brief
from precise_bounds.doubts import with_doubts
from precise_bounds.errors import InputError, LimitError
from precise_bounds.jobs.arguments import CodeLike, codes_of, decibels, snr_points
from precise_bounds.jobs.tabulate import bracket
from precise_bounds.parallel import Workers, announce
from precise_bounds.planning.progress import Meter
from precise_bounds.results.bracket import Bracket
from precise_bounds.results.estimates import Number, number
from precise_bounds.results.report import Table
from precise_bounds.results.simulation import SimulatedPoint, Simulation
from precise_bounds.simulation.frames import Limits
from precise_bounds.simulation.intervals import confidence_interval as confidence_interval
from precise_bounds.simulation.points import Simulator
from precise_bounds.simulation.setting import Setting

SMALL_ERRORS, SMALL_FRAMES = 100, 10_000_000  # for plain frames of a small code
ERRORS = 300

_METHODS = ("auto", "plain", "importance")
_MAX_COUNT = 10**15
RARE = 1e-4  # below this rate, a small code's plain frames are slower than importance sampling
_DIGITS = 6
_LONGEST_HELPED = 320  # a longer code's bracket is wider than an interval that has an estimate
_NARROW = 1.15  # a lower bound may be tighter than an interval whose limits have less of a ratio
_WIDE = 2  # and either bound may be, if they have more of a ratio


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a simulation. Its attribute `simulation` has the points that were finished."""

    def __init__(self, simulation: Any) -> None:
        super().__init__("the points that were finished are in this exception's .simulation")
        self.simulation = simulation


def simulate(
    code: CodeLike,
    ebn0_db: Any = None,
    *,
    esn0_db: Any = None,
    errors: int | None = None,
    frames: int | None = None,
    seed: int = 1,
    confidence: float = 0.95,
    method: str = "auto",
    effort: str = "normal",
    allow_long: bool = False,
    cache: bool = True,
    workers: Workers | None = None,
    accept_reading: bool = False,
) -> Any:
    """Estimate the word and bit error rates of ML decoding, with confidence intervals.

    The code's structure chooses the decoder, which is exact for a convolutional code and where k or
    n − k is at most 16. Low rates are measured by importance sampling, which needs a few thousand
    frames at any rate. Where the decoder is too weak, the interval is wide and the point says why.
    Nothing here is proven; `bracket` proves limits on the same probability.

    After Ctrl-C, the `KeyboardInterrupt` has the finished points, if any, as its `simulation`.

    Parameters:
        code: A specific code, as `code` takes it, or several, but no ensemble or bare spectrum.
        ebn0_db: Eb/N0 in dB: a number, several, or a range such as "0:0.5:8".
        esn0_db: Es/N0 in dB, in place of `ebn0_db`.
        errors: A point stops at this many errors and undecided frames. By default that is 300, or
            100 for plain frames of a code whose k or n − k is at most 16.
        frames: A point stops at this many frames. By default, plain frames of such a small
            code stop at 10,000,000, and other points at the time that `effort` allows.
        seed: One seed gives one result, whatever the workers and the other points.
        confidence: The probability that an interval holds the true rate.
        method: "plain", "importance", or "auto" to choose at each point.
        effort: "quick", "normal" or "thorough": about 2, 20 or 300 seconds of one core for a
            point at most, after 3, 40 or 600 at most for sampling the spectrum.
        allow_long: Allow a search of over an hour.
        cache: Whether to use and save counts in the cache folder.
        workers: Where the work runs, and who is told of its progress.
        accept_reading: Go on despite a doubt about the input, as in `code`.

    Returns:
        A `Simulation`, with a `SimulatedPoint` for each SNR, or for several codes a `Table`.

    Examples:
        >>> (point,) = simulate("golay:24,12", ebn0_db=1, errors=50).rows
        >>> point.method, point.errors, point.interval[0] < 0.13 < point.interval[1]
        ('plain', 50, True)
        >>> (point,) = simulate("golay:24,12", ebn0_db=12).rows
        >>> point.method, f"{point.word_error_rate:.2e}"
        ('importance', '7.83e-27')
    """
    snrs, codes = snr_points(ebn0_db, esn0_db), codes_of(code, accept_reading)
    stops = [
        None if value is None else whole_number(value, name, 1, _MAX_COUNT)
        for name, value in (("errors", errors), ("frames", frames))
    ]
    if not isinstance(method, str) or method not in _METHODS:
        raise InputError(f"`method=` is auto, plain or importance, not '{brief(method)}'")
    options = seed, confidence, effort
    jobs = [
        _Job(each, simulator, snrs, stops[0], stops[1], method, bool(allow_long))
        for each, simulator in simulators(codes, "bit", *options, workers, len(snrs))
    ]

    def finished() -> Any:
        done = [job.simulation() for job in jobs if job.points]
        return done[0] if len(jobs) == 1 else Table(done)

    try:
        with caching(cache):
            for job in jobs:
                job.run()
    except KeyboardInterrupt:
        if not jobs[0].points:
            raise
        raise Interrupted(finished()) from None
    return finished()


def simulators(
    codes: Sequence[Code],
    error: str,
    seed: Any,
    confidence: Any,
    effort: Any,
    workers: Workers | None,
    points: int,
) -> list[tuple[Code, Simulator]]:
    """Each code with its simulator, once all are known to be fit for one."""
    meter, pairs = Meter(workers, len(codes)), []
    for code in codes:
        share = meter.later(1) if len(codes) > 1 else workers
        setting = Setting.of(code._counting(), seed, confidence, effort, share, points)
        if not setting.is_small:
            setting.check_size()
        if error == "bit":
            code._require_encoder()
        pairs.append((replace(code, _max_weight=None), Simulator(setting)))
    return pairs


@dataclass(frozen=True)
class _Job:
    """One code's SNRs, the user's choices, and the `points` that are finished, by Eb/N0."""

    code: Code
    simulator: Simulator
    snrs: Sequence[Snr]
    errors: int | None
    frames: int | None
    method: str
    allow_long: bool
    points: dict[float, SimulatedPoint] = field(default_factory=dict)

    def run(self) -> None:
        """Simulate each point, and check it against the proven bracket."""
        simulator, setting, code = self.simulator, self.simulator.setting, self.code
        snrs = {float(decibels(snr, code.n, code.k)[0]): snr for snr in self.snrs}
        limits, workers = self._limits(len(snrs)), setting.meter.step("proving the bracket", 1)
        proven = brackets(code, list(snrs.values()), "quick", workers)
        for (db, snr), quick in zip(snrs.items(), proven, strict=True):
            method = self.method
            if setting.is_small and method == "auto":
                method = "importance" if self.frames is None and quick.upper < RARE else "plain"
            with mpmath.workprec(53):
                if setting.is_small and method == "plain":
                    exact = Limits(self.errors or SMALL_ERRORS, self.frames or SMALL_FRAMES, inf)
                    self.points[db] = beside(simulator.plain(db, exact), quick)
                    continue
                point = simulator.point(snr, db, limits, method)
                workers = setting.meter.step(f"proving the bracket at {db:g} dB", 0)
                self.points[db] = within(code, snr, point, quick, setting.budget.bracket, workers)
        setting.finish("simulating")

    def simulation(self) -> Simulation:
        code, setting = self.code, self.simulator.setting
        given = (decibels(snr, code.n, code.k)[0] for snr in self.snrs)
        rows = [replace(self.points[float(x)], ebn0_db=x) for x in given if float(x) in self.points]
        reading = with_doubts(code.reading, filter(None, [code._encoder_doubt]))
        labels = reading, setting.code.encoder(), self.simulator.assumptions(rows)
        size = code.name, code.n, code.k
        return Simulation(*size, setting.seed, setting.confidence, tuple(rows), *labels)

    def _limits(self, points: int) -> Limits:
        """The time for a point grows with the errors asked for, and `frames` lifts it."""
        setting, errors = self.simulator.setting, self.errors or ERRORS
        usual = setting.budget.point
        seconds = inf if self.frames else usual * max(errors / ERRORS, 1)
        if not self.allow_long:
            if points * usual > HOUR and not setting.is_small:
                raise LimitError(
                    f"{points:,} points may take {duration(points * usual)}: ask for fewer, lower "
                    "`effort=`, or insist with `allow_long=True`"
                )
            seconds = min(seconds, HOUR / points)
        may_be_long = self.frames > SMALL_FRAMES if self.frames else not setting.is_small
        if may_be_long and MINUTE < points * seconds < inf:
            most = duration(points * seconds + setting.budget.sampling)
            task = f"simulating {setting.name} will take at most {most}"
            announce(setting.workers, f"{task}, and often far less")
        return Limits(errors, self.frames or inf, seconds)


def brackets(
    code: Code, snrs: Sequence[Snr], effort: str, workers: Workers, error: str = "word"
) -> list[Bracket]:
    """The bracket at each SNR."""
    options: dict[str, Any] = {"digits": _DIGITS, "error": error, "effort": effort}
    options["esn0_db" if snrs[0].per_symbol else "ebn0_db"] = [snr.db.number() for snr in snrs]
    return list(bracket(code, workers=workers, **options))


def beside(point: SimulatedPoint, quick: Bracket) -> SimulatedPoint:
    """The point as it was counted, with a remark if its estimate can't be the true rate."""
    remarks = [] if point.errors else ["No frame had an error, so only the interval says anything."]
    if not quick.lower <= point.word_error_rate <= quick.upper:
        remark = f"The estimate is outside {_text(quick)}"
        if point.interval[0] <= quick.upper and quick.lower <= point.interval[1]:
            remark += ", but its interval reaches the bracket, so chance explains that"
        remarks.append(f"{remark}.")
    return replace(point, remark=" ".join(remarks), bracket_effort="quick")


def within(
    code: Code, snr: Snr, point: SimulatedPoint, quick: Bracket, usual: str, workers: Workers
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
    is_wide = point.interval[1] > _WIDE * point.interval[0]
    if is_tight or (is_wide and (code.n <= _LONGEST_HELPED or not has_estimate)):
        effort = usual
        (words,) = brackets(code, [snr], effort, workers)
    if is_tight:
        (bits,) = brackets(code, [snr], effort, workers, "bit")
        bit_rate, bit_interval = _cut("bit", bit_rate, bit_interval, bits, remarks)
    rate, (lower, upper) = _cut("word", rate, point.interval, words, remarks)
    # A word error has from 1 to k bit errors.
    least, most = (min(max(limit, lower / code.k), upper) for limit in bit_interval)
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
