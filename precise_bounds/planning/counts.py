"""A count of a code's words: how far it goes, how long it will take, and making it."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from math import inf
from operator import attrgetter
from typing import Any

from precise_bounds.cache import remember, remembered
from precise_bounds.codes.bit_weights import has_input_weights
from precise_bounds.codes.counting.input_weights import summed
from precise_bounds.codes.counting.plans import (
    HOPELESS,
    OUT_OF_REACH,
    Construction,
    CountPlan,
    Inputs,
)
from precise_bounds.codes.spectrum import (
    Spectrum,
    altered,
    known_weight,
    unchecked_spectrum,
    with_reading,
)
from precise_bounds.costs import HOUR, MINUTE, duration
from precise_bounds.effort import Effort
from precise_bounds.errors import InputError, LimitError
from precise_bounds.facts import Origin
from precise_bounds.parallel import Workers

ENCODER = "encoder: "
NEGLIGIBLE_SECONDS = 0.05  # a count this quick is made while planning, and even if none is needed
_WORTH_SAVING_SECONDS = 0.03
_ALWAYS_QUICK_LENGTH = 32


@dataclass(frozen=True)
class Counting:
    """A count up to the weight `top`, with as much of the messages' weights as `inputs` says.

    Before it is planned, `top` is the user's limit, if any. Planning chooses the `method`, or
    leaves none if only the length and the dimension are wanted. `is_cut_short` says that the
    effort, and not the user, decided how far to count.
    """

    source: Construction | Spectrum
    name: str = "a related code"
    reading: str = ""
    top: int | None = None
    inputs: Inputs = False
    is_cut_short: bool = False
    method: CountPlan | None = field(default=None, hash=False)

    @property
    def construction(self) -> Construction | None:
        return None if isinstance(self.source, Spectrum) else self.source

    @property
    def seconds(self) -> float:
        return 0.0 if self.method is None else self.method.seconds

    def as_asked(self, allow_long: bool) -> "Counting":
        """The plan for all that the user asked for. One that would take too long is refused."""
        if (planned := self._planned()).seconds > (HOPELESS if allow_long else HOUR):
            raise LimitError(planned._too_long())
        return planned

    def _planned(self) -> "Counting":
        source, top, inputs = self.source, self.top, self.inputs
        if isinstance(source, Spectrum):
            top = known_weight(self._given())  # which refuses what the spectrum doesn't tell
            return replace(self, top=top, method=replace(OUT_OF_REACH, seconds=0.0))
        top = source.n if top is None else min(top, source.n)
        return replace(self, top=top, method=_saved_plan(source, top, inputs))

    def within(self, seconds: float) -> "Counting | None":
        """The same plan, if it takes no longer than that."""
        with suppress(InputError):  # it would not fit in memory, or was not given
            if (planned := self._planned()).seconds <= min(seconds, HOPELESS):
                return planned
        return None

    def deepest(self, seconds: float) -> "Counting":
        """The plan for as many of the low weights as that time allows."""
        source, inputs = self.source, self.inputs
        assert not isinstance(source, Spectrum)
        question = ("depth", source, seconds, inputs)
        top = remembered(question, lambda: source.affordable_weight(seconds, inputs))
        return replace(self, top=top).as_asked(True)

    def affordable(self, effort: Effort, allow_long: bool = False) -> "Counting":
        """As much of the spectrum as the effort allows, unless the user has said how much."""
        if self.construction is None or self.top is not None:
            return self.as_asked(allow_long)
        whole = self.within(inf if allow_long else effort.whole_count)
        return whole or replace(self.deepest(effort.partial_count), is_cut_short=True)

    @cached_property
    def forecast(self) -> Spectrum:
        """The spectrum as far as it can be told beforehand: a quick count, or else its extent."""
        if self.method is not None and self.seconds <= NEGLIGIBLE_SECONDS:
            return self._counted(self.method, None)
        top = 0 if self.method is None else self.top
        sums = summed({(0, 0): 1}) if self.inputs else None
        return self._spectrum({0: 1}, top, Origin.NOT_COUNTED, _input_sums=sums)

    def __call__(self, workers: Workers | None) -> Spectrum:
        is_made = "forecast" in vars(self) and self.seconds <= NEGLIGIBLE_SECONDS
        if self.method is None or is_made:
            return self.forecast
        return self._counted(self.method, workers)

    def __str__(self) -> str:
        extent = "every weight" if self.top == self.source.n else f"the weights up to {self.top}"
        return f"counting {extent}"

    def _counted(self, method: CountPlan, workers: Workers | None) -> Spectrum:
        if isinstance(self.source, Spectrum):
            return self._given()
        if method.seconds > _WORTH_SAVING_SECONDS:
            question = "counts", self.source, self.top, self.inputs
            result = remembered(question, lambda: dict(method.count(workers)))
        else:
            result = dict(method.count(workers))
        if not self.inputs:
            return self._spectrum(result, self.top, method.origin)
        sums = result if self.inputs == "sums" else summed(result)
        counts = {d: each.words for d, each in sums.items()}
        inputs = {"_input_sums" if self.inputs == "sums" else "iowe": result}
        return self._spectrum(counts, self.top, method.origin, **inputs)

    def _spectrum(self, counts: Any, top: int | None, origin: str, **inputs: Any) -> Spectrum:
        size = {"n": self.source.n, "k": self.source.k, "ensemble": self.source.ensemble}
        labels = {"name": self.name, "origin": origin, "reading": self.reading, "iowe": None}
        return unchecked_spectrum(counts=counts, known_up_to=top, **size, **labels | inputs)

    def _given(self) -> Spectrum:
        spectrum, inputs = self.source, self.inputs
        assert isinstance(spectrum, Spectrum)
        if (inputs and not has_input_weights(spectrum)) or (inputs is True and not spectrum.iowe):
            raise InputError(
                f"{spectrum.name} is a spectrum without an input-output enumerator, which bit "
                "errors need: give the code itself, or a spectrum made with `iowe=True`"
            )
        if inputs and ENCODER not in spectrum.reading:
            encoder = f"{ENCODER}that of the given input-output enumerator"
            spectrum = altered(spectrum, reading=with_reading(spectrum.reading, encoder))
        return spectrum if self.top is None else spectrum.truncated(self.top)

    def _too_long(self) -> str:
        source, top, seconds = self.construction, self.top, self.seconds
        assert source is not None and top is not None
        extent = "" if top == source.n else f" up to weight {top}"
        reach = source.affordable_weight(MINUTE, self.inputs)
        hint = f" (D = {reach} should take a few minutes at most)" if 0 < reach < top else ""
        cost, insist = "far too much time or memory", ""
        if seconds <= HOPELESS:
            cost, insist = duration(seconds), ", or insist with `allow_long=True`"
        return (
            f"counting {self.name}{extent} would take {cost}. Count "
            f"{'fewer' if extent else 'only the low'} weights with `max_weight=D`{hint}, or give a "
            f"published spectrum as a file{insist}"
        )


def remember_counts(source: Construction, spectrum: Spectrum) -> None:
    """Keep a spectrum of this code, so that this process does not count it again."""
    if not has_input_weights(spectrum):
        remember(("counts", source, known_weight(spectrum), False), dict(spectrum.counts))
    elif spectrum.iowe is not None:
        remember(("counts", source, known_weight(spectrum), True), dict(spectrum.iowe))


def _saved_plan(source: Construction, top: int, inputs: Inputs) -> CountPlan:
    """Estimating may itself take seconds, so the estimate is saved, and the plan is made late."""
    plan = cache(partial(source.plan, top, inputs))
    if source.n <= _ALWAYS_QUICK_LENGTH:
        return plan()
    fields = attrgetter("seconds", "origin", "method", "result_bits")
    seconds, *labels = remembered(("estimate", source, top, inputs), lambda: fields(plan()))
    return CountPlan(seconds, lambda workers: plan().count(workers), *labels)
