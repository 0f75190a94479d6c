"""All that is known of one code: its counts, caps on the rest, and a set of its words."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from precise_bounds.arithmetic.exact import Count
from precise_bounds.codes.caps import Structure, caps, least_distance, structure_of
from precise_bounds.codes.counting.plans import Construction
from precise_bounds.codes.linear import LinearCode
from precise_bounds.codes.overlaps import WordSet
from precise_bounds.codes.spectrum import Spectrum, known_weight
from precise_bounds.effort import NORMAL, Effort
from precise_bounds.facts import Capped, CountLimited, Distance, Fact, Risk


@dataclass(frozen=True, eq=False)
class Knowledge:
    """A spectrum, the construction behind it if we have that, and what else the plan has found.

    `structure` is what the code, its dual and its supercodes show of the weights that are not
    known. `is_cut_short` tells that the effort, and not the user, decided how far to count.
    """

    spectrum: Spectrum
    construction: Construction | None = None
    effort: Effort = NORMAL
    is_cut_short: bool = False
    structure: Structure = field(default_factory=Structure)
    words: WordSet | None = None

    @cached_property
    def is_systematic(self) -> bool:
        """Whether the encoder is proven to send every message bit as it is."""
        return self.construction is not None and self.construction.is_systematic()

    @cached_property
    def caps(self) -> Mapping[int, Count]:
        """Upper bounds on the counts beyond the known weight."""
        return {} if self.spectrum.known_up_to is None else caps(self.spectrum, self.structure)

    def with_own_structure(self) -> "Knowledge":
        """With only what the code shows by itself, without its dual, supercodes or cosets."""
        code = self.construction
        return replace(self, structure=structure_of(code)) if isinstance(code, LinearCode) else self

    def distance(self) -> Distance | None:
        """Limits on a specific code's minimum distance, if no nonzero word was counted."""
        if self.spectrum.ensemble or self.spectrum.minimum_weight:
            return None
        least = least_distance(self.spectrum, self.structure)
        return Distance(least, *min(self.words.sizes.items())) if self.words else Distance(least)

    def facts(self, is_capped: bool) -> Iterator[Fact]:
        """What a result says of the counts that it rests on."""
        if is_capped:
            yield self.what_is_capped()
        if (is_capped or self.words) and (distance := self.distance()):
            yield distance
        if risk := Risk.of(self.spectrum.reading):
            yield risk
        if self.is_cut_short:
            yield CountLimited(self.effort.name)

    def what_is_capped(self) -> Capped:
        spectrum, structure = self.spectrum, self.structure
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


def knowledge_of(code: Knowledge | Spectrum) -> Knowledge:
    return code if isinstance(code, Knowledge) else Knowledge(code)
