"""Estimates of the error rates of ML decoding, by the method that suits each point."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import TYPE_CHECKING, Any

import mpmath

from precise_bounds.arithmetic.exact import whole_number
from precise_bounds.bounds.channel import Snr
from precise_bounds.cache import caching
from precise_bounds.costs import HOUR, MINUTE, duration
from precise_bounds.display import brief
from precise_bounds.doubts import with_doubts
from precise_bounds.errors import InputError, LimitError
from precise_bounds.jobs.arguments import CodeLike, Default
from precise_bounds.jobs.simulate.exact import exact_points
from precise_bounds.jobs.simulate.intervals import confidence_interval as confidence_interval
from precise_bounds.jobs.simulate.proven import beside, brackets, within
from precise_bounds.jobs.simulate.setting import Setting
from precise_bounds.jobs.snr import decibels, snr_points
from precise_bounds.parallel import Workers, announce
from precise_bounds.reading import loading
from precise_bounds.results.bracket import Bracket
from precise_bounds.results.simulation import SimulatedPoint, Simulation
from precise_bounds.search.exact_decoders import ExactDecoder, exact_decoder

if TYPE_CHECKING:
    from precise_bounds.jobs.simulate.searched import Searcher

EXACT_ERRORS, EXACT_FRAMES = Default(100), Default(10_000_000)
SEARCH_ERRORS = 300

_METHODS = ("auto", "plain", "importance")
_MAX_COUNT = 10**15
_HOPELESS = 1e-9  # plain frames are not tried if their chance of reaching the errors is less
_RARE = 1e-3  # nor are they given up, at a greater error rate
_SECOND_TRY = 0.02  # of the chance of a miss, for a point whose plain frames fell short


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a simulation. Its attribute `simulation` has the points that were finished."""

    def __init__(self, simulation: Simulation) -> None:
        super().__init__("the points that were finished are in this exception's .simulation")
        self.simulation = simulation


def simulate(
    code: CodeLike,
    ebn0_db: Any = None,
    *,
    esn0_db: Any = None,
    errors: int = EXACT_ERRORS,
    frames: int = EXACT_FRAMES,
    seed: int = 1,
    confidence: float = 0.95,
    method: str = "auto",
    effort: str = "normal",
    allow_long: bool = False,
    cache: bool = True,
    workers: Workers | None = None,
    accept_reading: bool = False,
) -> Simulation:
    """Estimate the word and bit error rates of ML decoding, with confidence intervals.

    A code whose k or n − k is at most 16 has an exact decoder, and any other is decoded by a
    search. Low rates are measured by importance sampling, which needs a few thousand frames at any
    rate. Where the search is too weak for the code, the interval is wide and the point says why.
    Nothing here is proven; `bracket` proves limits on the same probability.

    After Ctrl-C, the `KeyboardInterrupt` has the finished points, if any, as its `simulation`.

    Parameters:
        code: One specific code, as `code` takes it. An ensemble or a bare spectrum is refused.
        ebn0_db: Eb/N0 in dB: a number, several, or a range such as "0:0.5:8".
        esn0_db: Es/N0 in dB, in place of `ebn0_db`.
        errors: A point stops at this many errors and undecided frames. If it is not given, that
            is 100 for plain frames through an exact decoder, and 300 otherwise.
        frames: A point stops at this many frames. If it is not given, plain frames through an
            exact decoder stop at 10,000,000, and other points at the time that `effort` allows.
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
        A `Simulation`, with a `SimulatedPoint` for each SNR.

    Examples:
        >>> (point,) = simulate("golay:24,12", ebn0_db=1, errors=50).rows
        >>> point.method, point.errors, point.interval[0] < 0.13 < point.interval[1]
        ('plain', 50, True)
        >>> (point,) = simulate("golay:24,12", ebn0_db=12).rows
        >>> point.method, f"{point.word_error_rate:.2e}"
        ('importance', '7.83e-27')
    """
    snrs, code = snr_points(ebn0_db, esn0_db), loading.code(code, accept_reading=accept_reading)
    given = [decibels(snr, code.n, code.k)[0] for snr in snrs]
    stops = [
        None if isinstance(value, Default) else whole_number(value, name, 1, _MAX_COUNT)
        for name, value in (("errors", errors), ("frames", frames))
    ]
    if not isinstance(method, str) or method not in _METHODS:
        raise InputError(f"`method=` is auto, plain or importance, not '{brief(method)}'")
    distinct = dict(zip(map(float, given), snrs, strict=True))
    setting = Setting.of(code, seed, confidence, effort, workers, len(distinct))
    job = _Job(setting, distinct, stops[0], stops[1], method, bool(allow_long))
    points: dict[float, SimulatedPoint] = {}
    code._require_encoder()
    reading = with_doubts(code.reading, filter(None, [code._encoder_doubt]))

    def finished() -> Simulation:
        rows = (replace(points[float(db)], ebn0_db=db) for db in given if float(db) in points)
        labels = (reading, setting.linear.encoder(), job.assumptions(points.values()))
        return Simulation(
            code.name, code.n, code.k, setting.seed, setting.confidence, tuple(rows), *labels
        )

    try:
        with caching(cache):
            for point in job.points():
                points[float(point.ebn0_db)] = point
    except KeyboardInterrupt:
        if not points:
            raise
        raise Interrupted(finished()) from None
    setting.finish("simulating")
    return finished()


@dataclass(frozen=True)
class _Job:
    """The points to simulate, by Eb/N0, and the user's choices."""

    setting: Setting
    snrs: Mapping[float, Snr]
    errors: int | None
    frames: int | None
    method: str
    allow_long: bool

    def points(self) -> Iterator[SimulatedPoint]:
        """Each point as it is finished."""
        left, tried = dict(self.snrs), set()
        if self._exact is None:
            self.setting.check_size()
        elif plain := [db for db in self._brackets if self._tries_exact_frames(db)]:
            errors, frames = self.errors or EXACT_ERRORS, self.frames or EXACT_FRAMES
            for point in exact_points(self.setting, self._exact, plain, errors, frames):
                db = float(point.ebn0_db)
                if point.errors < errors and self._may_leave_exact_frames(db):
                    tried.add(db)
                else:
                    del left[db]
                    yield beside(point, self._brackets[db])
        if left:
            yield from self._searched_points(left, tried)

    def assumptions(self, points: Iterable[SimulatedPoint]) -> tuple[str, ...]:
        """What the points that rest on the sampled spectrum assume of it."""
        if not any(point.method == "importance" for point in points):
            return ()
        from precise_bounds.jobs.simulate.spectrum import assumptions

        return assumptions(self.setting, self._searcher.sample, max(self._searcher.sample.words))

    def _searched_points(
        self, snrs: Mapping[float, Snr], tried: set[float]
    ) -> Iterator[SimulatedPoint]:
        from precise_bounds.jobs.simulate.frames import Limits

        setting, errors = self.setting, self.errors or SEARCH_ERRORS
        limits = Limits(errors, self.frames or inf, self._point_seconds(len(snrs), errors))
        for db, snr in snrs.items():
            quick, searcher = self._brackets[db], self._searcher
            is_auto = self.method == "auto"
            prefers = is_auto and (self._exact is not None or searcher.prefers_importance(db))
            with mpmath.workprec(53):
                if (prefers or self.method == "importance") and searcher.sample.words:
                    miss = (1 - setting.confidence) * (_SECOND_TRY if db in tried else 1)
                    point = searcher.importance(snr, db, limits, 1 - miss)
                else:
                    point = searcher.plain(db, limits)
                workers = setting.meter.step(f"proving the bracket at {db:g} dB", 0)
                point = within(setting, snr, point, quick, workers)
            yield point

    def _point_seconds(self, points: int, errors: int) -> float:
        """The time for a point, which grows with the errors asked for. `frames` lifts it."""
        usual = self.setting.budget.point
        seconds = inf if self.frames else usual * max(errors / SEARCH_ERRORS, 1)
        if not self.allow_long:
            if points * usual > HOUR:
                raise LimitError(
                    f"{points:,} points may take {duration(points * usual)}: ask for fewer, lower "
                    "`effort=`, or insist with `allow_long=True`"
                )
            seconds = min(seconds, HOUR / points)
        may_be_long = not self.frames or self.frames > EXACT_FRAMES
        if may_be_long and MINUTE < points * seconds < inf:
            task = f"simulating {self.setting.code.name} will take at most"
            most = duration(points * seconds + self.setting.budget.sampling)
            announce(self.setting.workers, f"{task} {most}, and often far less")
        return seconds

    def _may_leave_exact_frames(self, db: float) -> bool:
        is_free = self.method == "auto" and self.frames is None
        return is_free and self._brackets[db].upper < _RARE

    def _tries_exact_frames(self, db: float) -> bool:
        """Version 1.1.0 had only plain frames, and a point that they can finish keeps them."""
        from scipy.special import gammainc

        if not self._may_leave_exact_frames(db):
            return self.method != "importance"
        expected = float(self._brackets[db].upper) * EXACT_FRAMES
        return bool(gammainc(self.errors or EXACT_ERRORS, expected) > _HOPELESS)

    @cached_property
    def _exact(self) -> ExactDecoder | None:
        return exact_decoder(self.setting.linear)

    @cached_property
    def _searcher(self) -> "Searcher":
        from precise_bounds.jobs.simulate.searched import Searcher  # this imports numba

        return Searcher(self.setting, self._exact)

    @cached_property
    def _brackets(self) -> dict[float, Bracket]:
        workers = self.setting.meter.step("proving the bracket", 1)
        rows = brackets(self.setting, list(self.snrs.values()), "quick", workers)
        return dict(zip(self.snrs, rows, strict=True))
