"""Bounds to a number of proven digits, one SNR or a sweep at a time."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from precise_bounds.arithmetic.enclosure import enclose
from precise_bounds.arithmetic.exact import whole_number
from precise_bounds.arithmetic.interval import Interval
from precise_bounds.arithmetic.precision import settle, settled
from precise_bounds.bounds import registry
from precise_bounds.bounds.channel import Channel, Snr
from precise_bounds.bounds.problem import Curve, Problem, Value, widest_radius
from precise_bounds.bounds.refinement import RefinedBound
from precise_bounds.bounds.registry import Bound
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.errors import InputError, LimitError
from precise_bounds.jobs.snr import decibels
from precise_bounds.parallel import Workers, run
from precise_bounds.results.bracket import Bracket
from precise_bounds.results.result import Result
from precise_bounds.results.subject import CodeSummary, summary_of

_MOST_PIECES = 200
_MOST_CANCELLED_BITS = 512  # in a gain that has to be found by subtraction


class Evaluator:
    """One bound for one spectrum. It keeps what the SNRs of a curve can share."""

    def __init__(
        self, bound: Bound, spectrum: Spectrum, error: str = "word", d_star: int | None = None
    ) -> None:
        registry.check_applies(bound, spectrum, error)
        self.bound, self.spectrum = bound, spectrum
        self.problem = Problem(spectrum, error, d_star if bound.has_radius else None)
        self._curve: Curve = bound.prepare(self.problem)

    def channel(self, snr: Snr, bits: int) -> Channel:
        return Channel(self.spectrum.n, self.spectrum.k, snr, bits)

    def value(self, snr: Snr, digits: int, *, rounded: bool = False) -> Value:
        """With `rounded`, go on until the last digit of the safe side is decided too."""
        return settle(
            lambda bits: self._curve(self.channel(snr, bits)),
            lambda value: value.interval,
            digits,
            self.bound.upper if rounded else None,
        )

    def result(self, snr: Snr, digits: int, *, gain: bool = False) -> Result:
        value = self.value(snr, digits, rounded=True)
        return Result(
            summary_of(self.spectrum),
            self.bound.name,
            "upper" if self.bound.upper else "lower",
            self.problem.error,
            *decibels(snr, self.spectrum.n, self.spectrum.k),
            enclose(value.interval, digits),
            value.d_star,
            enclose(self._gain(snr, digits), digits) if gain and self.bound.upper else None,
            value.winner,
            tuple((name, enclose(x, digits)) for name, x in value.parameters.items()),
        )

    def named_winner(self, snr: Snr, digits: int) -> Result:
        """The result of `best` or its like, under the name of the bound that won."""
        result = self.result(snr, digits)
        return replace(result, bound=result.winner or result.bound, winner=None)

    def _gain(self, snr: Snr, digits: int) -> Interval:
        problem, summed = self.problem, self.bound.gain
        if summed is not None:
            return settled(lambda bits: summed(problem, self.channel(snr, bits)), digits, False)

        def subtracted(bits: int) -> Interval:
            channel = self.channel(snr, bits)
            return problem.union(channel, len(problem.shells)) - self._curve(channel).interval

        try:
            return settle(subtracted, lambda x: x, digits, False, _MOST_CANCELLED_BITS)
        except LimitError:
            names = ", ".join(row.name for row in registry.ROWS if row.gain)
            raise LimitError(
                f"at {snr.db.brief()} dB, {self.bound.name} equals the union bound to over 150 "
                f"digits, and its gain is not resolved. Gains at any SNR exist for: {names}"
            ) from None


def best_lower(spectrum: Spectrum) -> Evaluator:
    return Evaluator(registry.BEST_LOWER, spectrum)


def checked_error(error: object) -> str:
    if error not in ("word", "bit"):
        raise InputError(f"the kind of error is 'word' or 'bit', not {str(error)[:30]!r}")
    return str(error)


@dataclass(frozen=True)
class Sweep:
    """What to compute at each SNR: the bounds named, or with none, the bracket."""

    spectrum: Spectrum
    bounds: tuple[str | RefinedBound, ...]
    digits: int
    error: str = "word"
    d_star: int | None = None
    gain: bool = False

    def run(self, snrs: Sequence[Snr], workers: Workers | None) -> list[Any]:
        self._check()
        size = -(-len(snrs) // _MOST_PIECES)
        pieces = [snrs[start : start + size] for start in range(0, len(snrs), size)]
        label = f"bounds of {self.spectrum.name}"
        done = run(workers, _Sweeper(self), pieces, label=label)
        return [row for piece in done for row in piece]

    def _check(self) -> None:
        spectrum, rows = self.spectrum, [registry.find(bound) for bound in self.bounds]
        if self.gain and not any(row.upper for row in rows):
            raise InputError("a gain is what an upper bound saves: name one, or drop --gain")
        if self.gain and spectrum.known_up_to is not None:
            raise InputError(
                "a gain is measured from the union bound, which needs the complete spectrum: "
                "drop --gain or --max-weight"
            )
        if self.d_star is None:
            return
        if not any(row.has_radius for row in rows):
            names = ", ".join(row.name for row in registry.ROWS if row.has_radius)
            raise InputError(f"--d-star (d_star) is the list radius of one of: {names}")
        name = "d*"
        if spectrum.known_up_to is not None:
            name = f"with weights known up to {spectrum.known_up_to}, d*"
        whole_number(self.d_star, name, 0, widest_radius(spectrum))


class _Sweeper:
    """The function that workers run. A worker keeps the latest one, and with it the shared work."""

    def __init__(self, sweep: Sweep) -> None:
        self.sweep = sweep
        spectrum, d_star = sweep.spectrum, None if sweep.d_star is None else int(sweep.d_star)
        rows = [registry.find(bound) for bound in sweep.bounds]
        self.evaluators = [Evaluator(row, spectrum, sweep.error, d_star) for row in rows] or [
            best_lower(spectrum),
            Evaluator(registry.find("best"), spectrum),
        ]

    def __call__(self, snrs: Sequence[Snr]) -> list[Result] | list[Bracket]:
        digits, gain = self.sweep.digits, self.sweep.gain
        if self.sweep.bounds:
            return [each.result(snr, digits, gain=gain) for snr in snrs for each in self.evaluators]
        lower, upper = self.evaluators
        return [Bracket(lower.named_winner(x, digits), upper.named_winner(x, digits)) for x in snrs]

    def __reduce__(self) -> tuple[Any, ...]:
        return _received, (self.sweep, summary_of(self.sweep.spectrum))


@lru_cache(maxsize=1)
def _received(sweep: Sweep, _labels: CodeSummary) -> _Sweeper:
    """Equal spectra may differ in name, so the labels are part of the key."""
    return _Sweeper(sweep)
