"""All that is known of one code: its counts, caps on the rest, and a set of its words."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from precise_bounds.arithmetic.exact import Count
from precise_bounds.codes.caps import Structure, caps, least_distance
from precise_bounds.codes.counting.plans import Construction
from precise_bounds.codes.overlaps import WordSet
from precise_bounds.codes.spectrum import Spectrum, known_weight
from precise_bounds.effort import NORMAL, Effort
from precise_bounds.facts import Capped
from precise_bounds.parallel import Workers


@dataclass(eq=False)
class Knowledge:
    """A spectrum, the construction behind it if we have that, and what else the planner ordered.

    `find_structure` and `find_words` are steps of the plan. Each is run when it is first needed,
    and without it there is only the spectrum to go by. `is_cut_short` tells that the effort, and
    not the user, decided how far to count.
    """

    spectrum: Spectrum
    construction: Construction | None = None
    effort: Effort = NORMAL
    is_cut_short: bool = False
    find_structure: Callable[[Spectrum, Workers | None], Structure] | None = None
    find_words: Callable[[Spectrum, Workers | None], WordSet | None] | None = None
    _found: dict[str, Any] = field(default_factory=dict)

    @cached_property
    def is_systematic(self) -> bool:
        """Whether the encoder is proven to send every message bit as it is."""
        return self.construction is not None and self.construction.is_systematic()

    def structure(self, workers: Workers | None = None) -> Structure:
        """What the code, its dual and its supercodes show of the weights that are not known."""
        structure: Structure | None = self._result_of("structure", self.find_structure, workers)
        return Structure() if structure is None else structure

    def caps(self, workers: Workers | None = None) -> dict[int, Count]:
        """Upper bounds on the counts beyond the known weight."""
        if "caps" not in self._found and self.spectrum.known_up_to is not None:
            self._found["caps"] = caps(self.spectrum, self.structure(workers))
        return dict(self._found.get("caps", {}))

    def words(self, workers: Workers | None = None) -> WordSet | None:
        """Low-weight codewords, with their overlaps."""
        words: WordSet | None = self._result_of("words", self.find_words, workers)
        return words

    def what_is_capped(self) -> Capped:
        spectrum, structure = self.spectrum, self.structure()
        return Capped(
            spectrum.n,
            spectrum.k,
            counted=known_weight(spectrum),
            distance=least_distance(spectrum, structure),
            designed_distance=structure.distance,
            divisor=structure.divisor,
            all_ones=structure.complemented,
            sources=structure.sources,
            ensemble=spectrum.ensemble,
        )

    def _result_of(self, name: str, step: Any, workers: Workers | None) -> Any:
        if step is None or self.construction is None:
            return None
        if name not in self._found:
            self._found[name] = step(self.spectrum, workers)
        return self._found[name]


def knowledge_of(code: Knowledge | Spectrum) -> Knowledge:
    return code if isinstance(code, Knowledge) else Knowledge(code)
