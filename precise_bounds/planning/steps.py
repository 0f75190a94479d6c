"""The steps that find out about a code. Each knows its estimated time."""

from dataclasses import dataclass

from gmpy2 import comb

from precise_bounds.cache import remembered
from precise_bounds.codes.caps import (
    Structure,
    bound_counts,
    bound_counts_seconds,
    johnson,
    least_distance,
    structure_of,
)
from precise_bounds.codes.code import Code, carry_out, construction_of, planned_count
from precise_bounds.codes.counting.plans import Inputs
from precise_bounds.codes.knowledge import Knowledge
from precise_bounds.codes.linear import LinearCode
from precise_bounds.codes.overlaps import WordSet
from precise_bounds.codes.spectrum import Spectrum, known_weight, unchecked_spectrum
from precise_bounds.effort import Effort
from precise_bounds.facts import Origin
from precise_bounds.parallel import Workers
from precise_bounds.planning.progress import Meter

NEGLIGIBLE_SECONDS = 0.05  # a count this quick is made while planning, and even if none is needed


@dataclass(frozen=True)
class Counting:
    """Count the words up to weight `top`, or with None only take the length and dimension."""

    code: Code
    top: int | None
    inputs: Inputs = False
    seconds: float = 0.0
    is_cut_short: bool = False

    def forecast(self) -> Spectrum:
        """The spectrum as far as it can be told beforehand: a quick count, or else its extent."""
        code = self.code
        if self.top is not None and self.seconds <= NEGLIGIBLE_SECONDS:
            return self(None)
        labels = {"name": code.name, "origin": Origin.NOT_COUNTED, "reading": code.reading}
        size = {"n": code.n, "k": code.k, "ensemble": code.ensemble}
        return unchecked_spectrum(
            counts={0: 1}, known_up_to=self.top or 0, iowe=None, **size, **labels
        )

    def __call__(self, workers: Workers | None) -> Spectrum:
        if self.top is None:
            return self.forecast()
        method = planned_count(self.code, self.top, self.inputs, True)
        return carry_out(self.code, method, self.top, self.inputs, workers)

    def __str__(self) -> str:
        extent = "every weight" if self.top == self.code.n else f"the weights up to {self.top}"
        return f"counting {extent}"


@dataclass(frozen=True)
class Capping:
    """Count the supercodes and the dual, and derive upper bounds on the uncounted A_w.

    `relaxed` is the supercode of a few random sums of the checks. It is skipped if the count shows
    so large a minimum distance that Johnson's bound will be tighter.
    """

    code: LinearCode
    supercodes: tuple["Learning", ...]
    relaxed: "Learning | None"
    dual: Counting | None
    program_seconds: float  # the budget of Delsarte's linear program

    @property
    def seconds(self) -> float:
        counts = sum(step.seconds for step in (*self.supercodes, self.relaxed, self.dual) if step)
        return counts + bound_counts_seconds(self.code.n, self.program_seconds)

    def __call__(self, spectrum: Spectrum, workers: Workers | None) -> Structure:
        question = ("caps", known_weight(spectrum), spectrum.counts, self._question())
        return remembered(question, lambda: self._structure(spectrum, workers))

    def _question(self) -> tuple[object, ...]:
        supercodes = [
            (construction_of(x.counting.code), x.counting.top, x.capping and x.capping._question())
            for x in (*self.supercodes, self.relaxed)
            if x
        ]
        return self.code, supercodes, self.dual and self.dual.top, self.program_seconds

    def _structure(self, spectrum: Spectrum, workers: Workers | None) -> Structure:
        meter, steps = Meter(workers, self.seconds), list(self.supercodes)
        if self.relaxed is not None:
            checks = spectrum.n - self.relaxed.counting.code.k
            distance = least_distance(spectrum, structure_of(self.code))
            if may_beat_johnson(spectrum.n, checks, known_weight(spectrum), distance):
                steps.append(self.relaxed)
        supercodes = [(x.spectrum, x.structure()) for x in (step(meter) for step in steps)]
        dual = self.dual(meter.step("counting the dual", self.dual.seconds)) if self.dual else None
        rest = meter.step("bounding the counts", meter.seconds_left)
        return bound_counts(spectrum, self.code, supercodes, dual, self.program_seconds, rest)

    def __str__(self) -> str:
        return "bounding the counts of the other weights"


def may_beat_johnson(n: int, checks: int, top: int, distance: int) -> bool:
    """Whether so many random checks leave fewer words than J does, at the first unknown weight."""
    w = min(max(top + 1, distance), n)
    return bool(comb(n, w) >> checks < johnson(n, w, distance))


@dataclass(frozen=True)
class Searching:
    """Find low-weight codewords and count their overlaps."""

    code: LinearCode
    seconds: float

    def __call__(self, spectrum: Spectrum, workers: Workers | None) -> WordSet | None:
        from precise_bounds.search.words.choice import word_set  # slow to import

        question = ("words", self.code, known_weight(spectrum), spectrum.counts, self.seconds)
        return remembered(question, lambda: word_set(self.code, spectrum, self.seconds, workers))

    def __str__(self) -> str:
        return "finding low-weight codewords"


@dataclass(frozen=True)
class Learning:
    """All the steps for one code. The search runs only if a bound turns out to need its words."""

    effort: Effort
    counting: Counting
    capping: Capping | None = None
    searching: Searching | None = None

    @property
    def steps(self) -> list[Counting | Capping | Searching]:
        return [step for step in (self.counting, self.capping, self.searching) if step is not None]

    @property
    def seconds(self) -> float:
        return sum(step.seconds for step in self.steps)

    def forecast(self) -> Knowledge:
        code = construction_of(self.counting.code)
        return Knowledge(self.counting.forecast(), code, self.effort)

    def counted(self, workers: Workers | None) -> Knowledge:
        """Count now, and leave the other steps until their results are asked for."""
        counting = self.counting
        return Knowledge(
            counting(workers),
            construction_of(counting.code),
            self.effort,
            counting.is_cut_short,
            self.capping,
            self.searching,
        )

    def __call__(self, meter: Meter) -> Knowledge:
        """Count and cap, with progress."""
        name = self.counting.code.name
        known = self.counted(meter.step(f"counting {name}", self.counting.seconds))
        if self.capping is not None:
            known.structure(meter.step(f"bounding the counts of {name}", self.capping.seconds))
        return known
