"""What the registry records of a bound: its side, what it needs, and how it is computed."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from precise_bounds.arithmetic.interval import Interval
from precise_bounds.bounds import pair_counts
from precise_bounds.bounds.channel import Channel
from precise_bounds.bounds.problem import Curve, Problem
from precise_bounds.bounds.theorems import Theorem
from precise_bounds.codes.knowledge import Knowledge, knowledge_of
from precise_bounds.codes.spectrum import Spectrum

Gain = Callable[[Problem, Channel], Interval]


@dataclass(frozen=True)
class Need:
    """Something that a bound asks of the code and the kind of error, and why."""

    is_met: Callable[[Knowledge, str], bool]
    reason: str


WORD_ERRORS = Need(lambda _, error: error == "word", "it is proven for word errors only")
COMPLETE = Need(
    lambda code, _: code.spectrum.known_up_to is None,
    "it sums over the complete spectrum, and a partial sum bounds nothing. Add --cap (cap=True) "
    "to put proven caps for the other weights, or ask for the estimate partial-union",
)
SPECIFIC = Need(
    lambda code, _: not code.spectrum.ensemble,
    "it needs the whole counts of one code, not an ensemble's average",
)
ENSEMBLE = Need(
    lambda code, _: code.spectrum.ensemble, "it is for an ensemble, and second-moment for a code"
)
LIGHTEST_WORDS = Need(
    lambda code, _: code.spectrum.minimum_weight is not None,
    "it needs the words of minimum weight, and none is known",
)
PAIRS = Need(
    lambda code, _: pair_counts.may_exist(code),
    "it needs pairs of words: one code's matrix or its lightest counts, or the name random:N,K. "
    "Another ensemble's average doesn't tell them, and has ensemble-floor",
)


@dataclass(frozen=True)
class Bound:
    """`counts` is what it has counted for it: what the user "asked", or with no such word as much
    as is "affordable", or "nothing". `caps` is when it takes caps for the counts that aren't known.
    """

    name: str
    prepare: Callable[[Problem], Curve]
    needs: tuple[Need, ...] = (WORD_ERRORS,)
    side: Literal["upper", "lower", "estimate"] = "upper"
    counts: Literal["asked", "affordable", "nothing"] = "asked"
    caps: Literal["if asked", "always", "never"] = "if asked"
    has_radius: bool = False
    gain: Gain | None = None  # summed term by term; without one, the gain is a subtraction
    beaten_by: str | None = None  # `best` skips this one for that (notes/bounds.md says why)
    theorem: Theorem | None = None
    price: Callable[[Problem, int], float] | None = None  # seconds a point at those bits, if costly

    @property
    def upper(self) -> bool:
        return self.side == "upper"

    def takes_caps(self, cap: bool) -> bool:
        """Whether caps stand for the unknown counts, given whether the user asked for that."""
        return self.upper and (self.caps == "always" or (cap and self.caps == "if asked"))

    def unmet_need(self, code: Knowledge | Spectrum, error: str, cap: bool = False) -> Need | None:
        needs = (need for need in self.needs if not (need is COMPLETE and self.takes_caps(cap)))
        return next((need for need in needs if not need.is_met(knowledge_of(code), error)), None)
