"""Proving or refuting one claim, with the cheapest bound that does."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from precise_bounds.arithmetic.exact import Exact, exact
from precise_bounds.arithmetic.interval import Interval
from precise_bounds.arithmetic.precision import working_bits
from precise_bounds.arithmetic.printing import bits_for
from precise_bounds.bounds import registry
from precise_bounds.bounds.channel import Snr
from precise_bounds.codes.code import Code
from precise_bounds.codes.knowledge import Knowledge
from precise_bounds.jobs.certify.coverage import (
    COVERED,
    any_applies,
    counted,
    is_convenient,
    needs_floor,
    own_structure,
    proven_by,
    remarked,
    size_of,
    verified,
)
from precise_bounds.jobs.evaluation import Evaluator
from precise_bounds.limits import MAX_DIGITS
from precise_bounds.parallel import Workers
from precise_bounds.planning.candidates import is_too_costly
from precise_bounds.planning.plan import checked_seconds
from precise_bounds.planning.request import Request
from precise_bounds.results.certificate import Certificate
from precise_bounds.results.result import Result

_FIRST_DIGITS, _FIRST_COSTLY_DIGITS = 20, 6
_SPARE_DIGITS = 40  # beyond the claim's own, before a tie is given up


class _Step(NamedTuple):
    """Bounds of one side, whose tightest is tried, and what they are `given` of the code.

    That is its "size" and polar positions, its "counts", those with the "plain caps" that rest on
    no other code, all its "caps", or its low-weight "words". A bound that is made from others may
    use those in `parts`.
    """

    side: str
    names: tuple[str, ...]
    given: str
    parts: tuple[str, ...] = ()

    @property
    def is_covered(self) -> bool:
        return {*self.names, *self.parts} <= set(COVERED)


# Of the paper's bounds that the verifier covers, no other beats `list` and `triplet`.
_COUNTED = _Step("upper", ("list", "triplet"), "counts")
_PLAIN, _CAPPED = (_Step("upper", ("list",), given) for given in ("plain caps", "caps"))
_SOFT = _Step("upper", ("soft-list",), "caps")
_DECODERS = [
    _Step("upper", ("successive-cancellation",), "size"),
    *(
        _Step("upper", (x,), "caps")
        for x in ("cancellation-union", "bounded-distance", "hard-decision")
    ),
]
_GEOMETRIC = _Step("upper", ("improved-union-angle", "refined-divsalar", "refined-tsb"), "caps")
_META = _Step("lower", ("meta-converse",), "size")
_PAIRS = [_Step("lower", ("second-moment",), given) for given in ("counts", "words")]
_CLASSIC = _Step("lower", ("sphere-packing", "de-caen"), "counts")
_DE_CAEN, _PACKING = (_CLASSIC._replace(names=(name,)) for name in ("de-caen", "sphere-packing"))
_FLOOR = _Step("lower", ("ensemble-floor",), "counts")
_BITS_UPPER = _Step("upper", ("from-word-errors",), "caps", COVERED)
_BITS_LOWER = _Step("lower", ("from-word-errors-lower",), "caps", COVERED)
_ANY_BITS = [step._replace(parts=registry.BOUND_NAMES) for step in (_BITS_UPPER, _BITS_LOWER)]

# The proofs that an earlier version of certificates can hold come first.
_STEPS = {
    ("word", "upper"): [
        *(_COUNTED, _PLAIN, _CAPPED, _CLASSIC, _SOFT, *_DECODERS),
        *(_GEOMETRIC, _META, *_PAIRS, _FLOOR),
    ],
    ("word", "lower"): [
        *(_META, _DE_CAEN, _CAPPED, *_PAIRS, _PACKING, _FLOOR),
        *(_GEOMETRIC, _SOFT, *_DECODERS),
    ],
    # `union` holds for the ML decoder, and `list` only for the bit-optimal one.
    ("bit", "upper"): [
        *(_Step("upper", (x,), given) for given in ("counts", "caps") for x in ("union", "list")),
        *(_BITS_UPPER, _SOFT, *_ANY_BITS),
    ],
    ("bit", "lower"): [_BITS_LOWER, *_ANY_BITS],
}


def certify_claim(
    code: Code, snr: Snr, side: str, claim: Exact, request: Request, workers: Workers | None
) -> Certificate:
    """`side` is that of the bounds that could prove the claim."""
    search = _Search(code, request, workers)
    below, above = (str(claim), None) if side == "upper" else (None, str(claim))
    closest: dict[str, Certificate] = {}  # the best attempt for each decoder
    slow: Certificate | None = None  # a proof that would take long to check
    for step in _STEPS[request.error, side]:
        can_prove = step.side == side and step.is_covered
        if (slow is not None and not can_prove) or (evaluator := search.evaluator(step)) is None:
            continue
        result = _against(evaluator, snr, claim)
        attempt, passes = closest.get(result.decoder), _passes(result, claim)
        if not can_prove:
            if passes and attempt is not None:
                status = "unproven" if step.side == side else "disproved"
                return replace(attempt, status=status, evidence=result)
            continue
        found = replace(proven_by(evaluator.knowledge, [result]), below=below, above=above)
        if passes and is_convenient(found):
            return verified(found, request, workers)
        if passes:
            slow = slow or found
        elif attempt is None or _is_no_looser(result, attempt.result):
            closest[result.decoder] = replace(found, status="unproven")
    if slow is not None:
        return verified(slow, request, workers)
    return remarked(min(closest.values(), key=lambda x: x.result.value), search.remark)


@dataclass
class _Search:
    """It counts, caps and seeks words only once a step needs that."""

    code: Code
    request: Request
    workers: Workers | None
    remark: str = ""

    @cached_property
    def known(self) -> Knowledge:
        return counted(self.code, self.request, self.workers)

    def evaluator(self, step: _Step) -> Evaluator | None:
        """The step's evaluator, or None if it doesn't apply."""
        error, takes_caps = self.request.error, step.given in ("plain caps", "caps")
        row = registry.find(step.names[0] if len(step.names) == 1 else registry.BEST[step.side])
        known = self._knowledge(step.given)
        if (
            not any_applies(step.names, known, error, step.side)
            or row.unmet_need(known, error, takes_caps)
            or (step == _FLOOR and not needs_floor(known))
            or (step == _PLAIN and known.spectrum.known_up_to is None)
            or (step.given == "words" and known.words(self.workers) is None)
        ):
            return None
        if takes_caps:
            known.caps(self.workers)
        if row.caps != "unused":
            row = replace(row, caps="always" if takes_caps else "never")
        evaluator = Evaluator(row, known, error, among=(*step.names, *step.parts))
        if is_too_costly(row, evaluator.problem):
            self.remark = f"{row.name} is left out, as it costs more than this `effort=` allows."
            return None
        return evaluator

    def _knowledge(self, given: str) -> Knowledge:
        if given == "size":
            return size_of(self.code, self.request)
        known = self.known
        if given == "counts" and not known.spectrum.ensemble:
            return replace(known, construction=None, _found={})
        if given == "plain caps":
            return replace(known, find_structure=lambda *_: own_structure(known), _found={})
        return known


def _against(evaluator: Evaluator, snr: Snr, claim: Exact) -> Result:
    """The bound, to as many digits as it takes to stand clear of the claim."""
    digits = _FIRST_COSTLY_DIGITS if evaluator.bound.is_costly else _FIRST_DIGITS
    most = min(len(str(claim)) + _SPARE_DIGITS, MAX_DIGITS)
    while True:
        result = evaluator.named_winner(snr, digits)
        value, limit = _intervals(result, claim)
        if (abs(value - limit) * 10 ** (digits - 2)).is_above(value) or digits >= most:
            return result
        digits = min(2 * digits, most)
        checked_seconds(evaluator.bound, evaluator.problem, Request(), 1, digits)


def _intervals(result: Result, claim: Exact) -> tuple[Interval, Interval]:
    bits = working_bits(result.enclosure.digits)
    return exact(result.text).interval(bits), claim.interval(bits)


def _passes(result: Result, claim: Exact) -> bool:
    """Whether the printed bound is past the claim, with a margin of 10^−digits for the verifier."""
    value, limit = _intervals(result, claim)
    margin = value.shifted(2 - bits_for(result.enclosure.digits))
    if result.side == "upper":
        return (value + margin).is_at_most(limit)
    return (value - margin).is_at_least(limit)


def _is_no_looser(result: Result, other: Result) -> bool:
    is_less = bool(result.value <= other.value)
    return is_less if result.side == "upper" else not is_less
