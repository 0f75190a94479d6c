"""One bound for one code, to a number of proven digits."""

import json
from dataclasses import replace
from functools import cached_property

from precise_bounds.arithmetic.enclosure import enclose
from precise_bounds.arithmetic.interval import Interval
from precise_bounds.arithmetic.precision import settle, settled, working_bits
from precise_bounds.bounds import best, registry
from precise_bounds.bounds.channel import Channel, Snr
from precise_bounds.bounds.problem import Curve, Problem, Value
from precise_bounds.bounds.row import Bound
from precise_bounds.codes.knowledge import Knowledge, knowledge_of
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.effort import QUICK
from precise_bounds.errors import InputError, LimitError
from precise_bounds.jobs.snr import decibels
from precise_bounds.parallel import Workers
from precise_bounds.results.result import Result
from precise_bounds.results.subject import summary_of

_MOST_CANCELLED_BITS = 512  # in a gain that has to be found by subtraction
_LONGEST_TRIED_CAPPED = 512  # a longer code's hint comes from the capped union bound alone


class Evaluator:
    """It keeps what the SNRs of a curve can share. `cap` asks for caps on the unknown counts."""

    def __init__(
        self,
        bound: Bound,
        code: Knowledge | Spectrum,
        error: str = "word",
        d_star: int | None = None,
        cap: bool = False,
    ) -> None:
        registry.check_applies(bound, code, error, cap)
        self.bound, self.knowledge, self.cap = bound, knowledge_of(code), cap
        self.spectrum = self.knowledge.spectrum
        radius = d_star if bound.has_radius else None
        self.problem = Problem(self.knowledge, error, radius, bound.takes_caps(cap))
        self._curve: Curve = bound.prepare(self.problem)

    def channel(self, snr: Snr, bits: int) -> Channel:
        return Channel(self.spectrum.n, self.spectrum.k, snr, bits)

    def find_words(self, noisiest: Snr, digits: int, workers: Workers | None) -> None:
        """Seek the code's words now, with the workers, if the bound is going to want them."""
        if self.bound.name == "second-moment" or (
            self.bound.name == "best-lower"
            and self.knowledge.effort != QUICK
            and not best.is_pinned(self.problem, self.channel(noisiest, working_bits(digits)))
        ):
            self.knowledge.words(workers)

    def value(self, snr: Snr, digits: int, *, rounded: bool = False) -> Value:
        """With `rounded`, go on until the last digit is decided too."""
        return settle(
            lambda bits: self._curve(self.channel(snr, bits)),
            lambda value: value.interval,
            digits + (self.bound.side == "estimate"),  # one more, cut off, decides the nearest
            self.bound.upper if rounded else None,
        )

    def result(self, snr: Snr, digits: int, *, gain: bool = False) -> Result:
        value = self.value(snr, digits, rounded=True)
        return Result(
            summary_of(self.spectrum),
            self.bound.name,
            self.bound.side,
            self.problem.error,
            *decibels(snr, self.spectrum.n, self.spectrum.k),
            enclose(value.interval, digits),
            value.d_star,
            enclose(self._gain(snr, digits), digits) if gain and self.bound.upper else None,
            value.winner,
            tuple((name, enclose(x, digits)) for name, x in value.parameters.items()),
            self.problem.capped,
            self.notes(snr, value),
            json.dumps(value.choices),
        )

    def named_winner(self, snr: Snr, digits: int) -> Result:
        return under_winner(self.result(snr, digits))

    def notes(self, snr: Snr, value: Value) -> tuple[str, ...]:
        """What was counted and capped, what was left out, and what would tighten the value."""
        name = self.bound.name
        notes = [*self._count_notes, *value.notes]
        if self.cap and self.bound.caps == "never" and self.spectrum.known_up_to is not None:
            notes.append(f"{name} needs exact counts, and takes no caps.")
        if self._capped and (self._capped.value(snr, 1).interval * 10).is_below(value.interval):
            notes.append(
                f"Proven caps on the uncounted weights would make {name} over ten times "
                "smaller, at one or more of these SNRs: add --cap (cap=True)."
            )
        return tuple(notes)

    @cached_property
    def _count_notes(self) -> tuple[str, ...]:
        caps = [self.knowledge.cap_note()] if self.problem.capped else []
        return (*caps, *filter(None, [self.knowledge.effort_note()]))

    @cached_property
    def _capped(self) -> "Evaluator | None":
        """This bound with the caps that are quick to find, if it could have had them."""
        bound, problem = self.bound, self.problem
        is_free = problem.d_star is None and bound.takes_caps(True) and bound in registry.ROWS
        if problem.capped or self.spectrum.known_up_to is None or not is_free:
            return None
        if self.spectrum.n > _LONGEST_TRIED_CAPPED:
            bound = registry.find("union")
        quick = Knowledge(self.spectrum, self.knowledge.construction, QUICK)
        return Evaluator(bound, quick, problem.error, cap=True)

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


def under_winner(result: Result) -> Result:
    """The result of `best` or `best-lower`, under the name of the bound that won."""
    return replace(result, bound=result.winner or result.bound, winner=None)


def best_lower(code: Knowledge | Spectrum) -> Evaluator:
    return Evaluator(registry.find("best-lower"), code)


def checked_error(error: object) -> str:
    if error not in ("word", "bit"):
        raise InputError(f"the kind of error is 'word' or 'bit', not {str(error)[:30]!r}")
    return str(error)
