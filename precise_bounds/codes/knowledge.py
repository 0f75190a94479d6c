"""All that is known of one code: its counts, caps on the rest, and a set of its words."""

import hashlib
import pickle
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from gmpy2 import comb

from precise_bounds.arithmetic.exact import Count
from precise_bounds.codes.caps import (
    Structure,
    caps,
    johnson,
    least_distance,
    structure_of,
    with_fewer_checks,
)
from precise_bounds.codes.code import Code
from precise_bounds.codes.counting.plans import HOPELESS, Construction
from precise_bounds.codes.linear import LinearCode
from precise_bounds.codes.moment_caps import MOST_MOMENTS, moment_caps
from precise_bounds.codes.overlaps import WordSet
from precise_bounds.codes.spectrum import Spectrum, known_weight, unchecked_spectrum
from precise_bounds.effort import NORMAL, THOROUGH, Effort
from precise_bounds.errors import LimitError
from precise_bounds.parallel import Workers

T = TypeVar("T")

_AT_HAND_SECONDS = 0.05
_CHECKS_A_SECOND = 2**24  # dual words of a supercode, for each second of the budget
_LONGEST_RELAXED = 2048  # a longer code's MacWilliams transform costs more than it is worth
_MOST_REMEMBERED = 16
_remembered: dict[bytes, Any] = {}


@dataclass(eq=False)
class Knowledge:
    """A spectrum, and the construction behind it if we have that. The rest is found on demand.

    `unasked` tells that the effort, and not the user, decided how far to count.
    """

    spectrum: Spectrum
    construction: Construction | None = None
    effort: Effort = NORMAL
    unasked: bool = False
    _found: dict[str, Any] = field(default_factory=dict)

    def structure(self, workers: Workers | None = None) -> Structure:
        """What the code and its supercodes show of the weights that are not known."""
        code = self.construction
        if not isinstance(code, LinearCode) or self.spectrum.known_up_to is None:
            return Structure()
        return self._once("structure", lambda: self._structure(code, workers))

    def caps(self, workers: Workers | None = None) -> dict[int, Count]:
        """Limits on the counts beyond the known weight."""
        if "caps" not in self._found:
            complete = self.spectrum.known_up_to is None
            found = {} if complete else caps(self.spectrum, self.structure(workers))
            self._found["caps"] = found
        return dict(self._found["caps"])

    def words(self, workers: Workers | None = None) -> WordSet | None:
        """Light words of the code, with their overlaps."""
        code = self.construction
        if not isinstance(code, LinearCode):
            return None
        from precise_bounds.codes.counting.words.search import word_set  # slow to import

        return self._once(
            "words", lambda: word_set(code, self.spectrum, self.effort.words, workers)
        )

    def cap_note(self) -> str:
        """Which weights were counted and which capped, and by what."""
        spectrum, structure = self.spectrum, self.structure()
        known, distance = known_weight(spectrum), least_distance(spectrum, structure)
        sources = [
            f"Johnson's bounds for distance {distance}",
            f"the 2^{spectrum.k} words in all",
            *[f"the code's weights being multiples of {structure.divisor}"]
            * (structure.divisor > 1),
            *["its all-ones word"] * structure.complemented,
            *structure.sources,
        ]
        by = "C(n, w)" if spectrum.ensemble else f"{', '.join(sources[:-1])} and {sources[-1]}"
        counted = f"Weights up to {known} are counted"
        if known < structure.distance:
            counted = f"The designed distance rules out weights below {structure.distance}"
            known = structure.distance - 1
        if not known:
            counted = "No weight is counted"
        return f"{counted}, and {known + 1} to {spectrum.n} are capped by {by}."

    def effort_note(self) -> str | None:
        """What would take a count further that the effort has cut short."""
        if not self.unasked:
            return None
        more = "--effort thorough, " * (self.effort != THOROUGH)
        return (
            f"The count went as far as --effort {self.effort.name} allows. For a tighter result, "
            f"give {more}a larger --max-weight, or the spectrum as a file."
        )

    def _once(self, kind: str, find: Callable[[], T]) -> T:
        """Seconds of work, which a later call about the same code and effort need not repeat."""
        if kind not in self._found:
            subject = (kind, self.construction, self.spectrum.known_up_to, self.effort)
            key = hashlib.sha256(pickle.dumps(subject)).digest()
            found = _remembered.pop(key) if key in _remembered else find()
            self._found[kind] = _remembered[key] = found
            for oldest in list(_remembered)[:-_MOST_REMEMBERED]:
                _remembered.pop(oldest, None)
        result: T = self._found[kind]
        return result

    def _structure(self, code: LinearCode, workers: Workers | None) -> Structure:
        structure = structure_of(code)
        own, least, sources = caps(self.spectrum, structure), dict[int, Count](), []
        for source, limits in self._limits(code, structure, workers):
            lower = {w: limits[w] for w, cap in own.items() if limits[w] < least.get(w, cap)}
            least |= lower
            sources += [source] * bool(lower)
        return replace(structure, supercode=least, sources=tuple(dict.fromkeys(sources)))

    def _limits(
        self, code: LinearCode, structure: Structure, workers: Workers | None
    ) -> Iterator[tuple[str, Mapping[int, Count]]]:
        """Limits on all the unknown counts from other codes' counts, and what to call them."""
        seconds = self.effort.light_count
        for supercode in self._supercodes(code, structure):
            effort = replace(self.effort, whole_count=3 * seconds, light_count=seconds / 3)
            larger = affordable(Code("a supercode", supercode), False, effort, workers, False)
            limits = {**larger.spectrum.counts, **larger.caps(workers)}
            yield "a supercode's counts", defaultdict(int, limits)
        if code.k < code.n <= _LONGEST_RELAXED:
            dual = Code("the code", code).dual()
            top = min(dual._construction(0).affordable_weight(seconds / 2, False), MOST_MOMENTS)
            counted = dual.spectrum(max_weight=top - top % 2, workers=workers)
            yield "the dual's light words", moment_caps(self.spectrum, counted)

    def _supercodes(self, code: LinearCode, structure: Structure) -> Iterator[LinearCode]:
        """The family's own, and one with fewer checks if that may beat Johnson's bound."""
        yield from code.supercodes()
        n, distance = code.n, least_distance(self.spectrum, structure)
        dual_words = int(_CHECKS_A_SECOND * self.effort.light_count * 64 / max(n, 64))
        checks = max(dual_words.bit_length() - 1, 0)  # a supercode's budget may pay for none
        w = min(max(known_weight(self.spectrum) + 1, distance), n)
        is_better = comb(n, w) >> checks < johnson(n, w, distance)
        if is_better and n <= _LONGEST_RELAXED and code.k < n:
            yield with_fewer_checks(code, min(checks, n - code.k - 1))


def knowledge_of(code: Knowledge | Spectrum) -> Knowledge:
    return code if isinstance(code, Knowledge) else Knowledge(code)


def as_asked(
    code: Code, iowe: bool, effort: Effort, workers: Workers | None, allow_long: bool
) -> Knowledge:
    """The whole spectrum, or all of it up to the user's `max_weight`."""
    spectrum = code.spectrum(iowe=iowe, workers=workers, allow_long=allow_long)
    return Knowledge(spectrum, _construction(code), effort)


def affordable(
    code: Code, iowe: bool, effort: Effort, workers: Workers | None, allow_long: bool
) -> Knowledge:
    """As much of the spectrum as the effort allows, unless the user has said how much."""
    construction = _construction(code)
    if (
        construction is None
        or code._max_weight is not None
        or any(x.known_up_to is None and (x.iowe is not None or not iowe) for x in code._found)
        or _price(construction, code.n, iowe) <= (HOPELESS if allow_long else effort.whole_count)
    ):
        return as_asked(code, iowe, effort, workers, allow_long)
    top = construction.affordable_weight(effort.light_count, iowe)
    spectrum = code.spectrum(max_weight=top, iowe=iowe, workers=workers)
    return Knowledge(spectrum, construction, effort, unasked=True)


def uncounted(code: Code, effort: Effort) -> Knowledge:
    """The length and the dimension, with the spectrum only if that is at hand."""
    construction = _construction(code)
    top = code.n if code._max_weight is None else min(code._max_weight, code.n)
    if construction is None or _price(construction, top, False) <= _AT_HAND_SECONDS:
        return as_asked(code, False, effort, None, False)
    labels = {"name": code.name, "origin": "not counted", "reading": code.reading}
    spectrum = unchecked_spectrum(
        n=code.n,
        k=code.k,
        counts={0: 1},
        known_up_to=0,
        ensemble=code.ensemble,
        iowe=None,
        **labels,
    )
    return Knowledge(spectrum, construction, effort)


def _construction(code: Code) -> Construction | None:
    return None if isinstance(code._source, Spectrum) else code._source


def _price(construction: Construction, top: int, iowe: bool) -> float:
    try:
        return construction.plan(top, iowe).seconds
    except LimitError:  # the enumerator would not fit in memory
        return float("inf")
