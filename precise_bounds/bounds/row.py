"""What the registry records of a bound: its side, what it needs, and how it is computed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from precise_bounds.arithmetic.interval import Interval
from precise_bounds.bounds import pair_counts, successive_cancellation, timing
from precise_bounds.bounds.channel import Channel
from precise_bounds.bounds.problem import Curve, Problem
from precise_bounds.bounds.theorems import Theorem
from precise_bounds.codes.knowledge import Knowledge, knowledge_of
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.facts import Decoder

Gain = Callable[[Problem, Channel], Interval]
Side = Literal["upper", "lower", "estimate"]
Counts = Literal["asked", "affordable", "nothing"]


@dataclass(frozen=True)
class Need:
    """Something that a bound asks of the code and the kind of error, and why."""

    is_met: Callable[[Knowledge, str], bool]
    reason: str
    depends_on_counts: bool = False


WORD_ERRORS = Need(lambda _, error: error == "word", "it is proven for word errors only")
BIT_ERRORS = Need(lambda _, error: error == "bit", 'it is for bit errors, with `error="bit"`')
COMPLETE = Need(
    lambda code, _: code.spectrum.known_up_to is None,
    "it sums over the complete spectrum, and a partial sum bounds nothing. Add `cap=True` "
    "to put proven caps for the other weights, or ask for the estimate partial-union",
)
SPECIFIC = Need(
    lambda code, _: not code.spectrum.ensemble,
    "it needs the whole counts of one code, not an ensemble's average",
)
ENSEMBLE = Need(
    lambda code, _: code.spectrum.ensemble, "it is for an ensemble, and second-moment for a code"
)
MINIMUM_WEIGHT = Need(
    lambda code, _: code.spectrum.minimum_weight is not None,
    "it needs the words of minimum weight, and none is known",
    depends_on_counts=True,
)
PAIRS = Need(
    lambda code, _: pair_counts.may_exist(code),
    "it needs pairs of words: one code's matrix or its count at the minimum weight, or the name "
    "random:N,K. Another ensemble's average doesn't tell them, and has ensemble-floor",
    depends_on_counts=True,
)
POLAR = Need(
    lambda code, _: successive_cancellation.applies(code),
    "it needs a polar code's positions, which a matrix or a spectrum doesn't show: give a name "
    "such as polar:N,K, pac:N,K or nr-polar:E,A, a frozen set or an order",
)


class Candidate(NamedTuple):
    """A bound that the planner lets `best` try, at a working precision of up to `most_bits`."""

    row: "Bound"
    most_bits: float = float("inf")


class Combination(NamedTuple):
    """How a bound is made from others. With `error`, those are bounds for that kind of error.

    It takes only bounds that hold for its own decoder.
    """

    prepare: Callable[[Problem, Sequence[Candidate]], Curve]
    error: str | None = None


@dataclass(frozen=True)
class Bound:
    """One row of the registry.

    Attributes:
        prepare: Makes the bound ready for a problem. For a `Combination` of other bounds, the
            planner first chooses those, and puts a plain function here.
        counts: What is counted for it. "asked" is the whole spectrum or the weights that the user
            named, and "affordable" is as much as the effort allows unless the user named some.
        caps: When upper bounds stand for the counts that are not known. A bound that would
            be false with them has "never", and one that has no use for them "unused".
        gain: Its saving over the union bound, term by term. Without one, that is a subtraction.
        beaten_by: `best` skips this bound where that one applies (notes/bounds.md says why).
        seconds: The estimated time of one point, at so many bits.
        tried: When `best` tries it. The quick bounds come "first". The slower ones come "last", or
            last and only "within the budget" of the effort, which at quick effort is never.
        uses_words: It may ask for a set of low-weight codewords.
        uses_table: For bit errors it gains from the whole input-output table.
        bit_decoder: Whose bit errors it bounds.
    """

    name: str
    prepare: Callable[[Problem], Curve] | Combination
    needs: tuple[Need, ...] = (WORD_ERRORS,)
    side: Side = "upper"
    counts: Counts = "asked"
    caps: Literal["if asked", "always", "never", "unused"] = "if asked"
    has_radius: bool = False
    gain: Gain | None = None
    beaten_by: str | None = None
    theorem: Theorem | None = None
    seconds: Callable[[Problem, int], float] = timing.sum_over_weights
    tried: Literal["first", "last", "within the budget"] = "first"
    uses_words: bool = False
    uses_table: bool = False
    bit_decoder: Decoder = "bit-optimal"

    @property
    def upper(self) -> bool:
        return self.side == "upper"

    @property
    def is_costly(self) -> bool:
        return self.tried != "first"

    @property
    def is_combination(self) -> bool:
        return isinstance(self.prepare, Combination)

    def curve(self, problem: Problem) -> Curve:
        assert not isinstance(self.prepare, Combination), "the planner has not chosen its parts"
        return self.prepare(problem)

    def decoder(self, error: str) -> Decoder:
        return self.bit_decoder if error == "bit" else "ML"

    def takes_caps(self, cap: bool) -> bool:
        """Whether caps stand for the unknown counts, given whether the user asked for that."""
        return self.upper and (self.caps == "always" or (cap and self.caps == "if asked"))

    def needs_caps(self, cap: bool) -> bool:
        """A combination of lower bounds stops once it meets the union bound, which needs caps."""
        return self.takes_caps(cap) or self.is_combination

    def counts_wanted(self, cap: bool) -> Counts:
        return "affordable" if self.counts == "asked" and self.takes_caps(cap) else self.counts

    def unmet_need(
        self, code: Knowledge | Spectrum, error: str, cap: bool = False, is_counted: bool = True
    ) -> Need | None:
        """Before the count, a need that depends on it is taken to be met."""
        for need in self.needs:
            is_waived = need is COMPLETE and self.takes_caps(cap)
            is_open = need.depends_on_counts and not is_counted
            if not (is_waived or is_open or need.is_met(knowledge_of(code), error)):
                return need
        return None
