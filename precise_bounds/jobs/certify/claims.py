"""Proving or refuting one claim, with the cheapest bound that does."""

from collections.abc import Iterator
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
    """Bounds of one side, whose tightest is tried. `given` is what they are told of the code."""

    side: str
    names: tuple[str, ...]
    given: str  # "size", "counts", "caps" or "words"


# Of the paper's bounds that the verifier covers, no other beats `list` and `triplet`.
_COUNTED = _Step("upper", ("list", "triplet"), "counts")
_CAPPED = _Step("upper", ("list",), "caps")
_SOFT = _Step("upper", ("soft-list",), "caps")
_GEOMETRIC = _Step("upper", ("improved-union-angle", "refined-divsalar", "refined-tsb"), "caps")
_META = _Step("lower", ("meta-converse",), "size")
_PAIRS = [_Step("lower", ("second-moment",), given) for given in ("counts", "words")]
_CLASSIC = _Step("lower", ("sphere-packing", "de-caen"), "counts")
_DE_CAEN, _PACKING = (_CLASSIC._replace(names=(name,)) for name in ("de-caen", "sphere-packing"))
_FLOOR = _Step("lower", ("ensemble-floor",), "counts")
_STEPS = {
    ("word", "upper"): [_COUNTED, _CAPPED, _CLASSIC, _SOFT, _GEOMETRIC, _META, *_PAIRS, _FLOOR],
    ("word", "lower"): [_META, _DE_CAEN, _CAPPED, *_PAIRS, _PACKING, _FLOOR, _GEOMETRIC, _SOFT],
    # `union` comes first, because it alone holds for the ML decoder.
    ("bit", "upper"): [
        *(_Step("upper", (x,), given) for given in ("counts", "caps") for x in ("union", "list")),
        _SOFT,
    ],
}


def certify_claim(
    code: Code, snr: Snr, side: str, claim: Exact, request: Request, workers: Workers | None
) -> Certificate:
    """`side` is that of the bounds that could prove the claim."""
    search = _Search(code, request, workers)
    limits = (str(claim), None) if side == "upper" else (None, str(claim))
    closest: Certificate | None = None
    slow: Certificate | None = None  # a proof that would take long to check
    for step in _STEPS[request.error, side]:
        can_prove = step.side == side and set(step.names) <= set(COVERED)
        for evaluator in search.evaluators(step) if can_prove or slow is None else ():
            result, known = _against(evaluator, snr, claim), evaluator.knowledge
            if not can_prove and closest is not None and _passes(result, claim):
                status = "unproven" if step.side == side else "disproved"
                return replace(closest, status=status, evidence=result)
            if not can_prove:
                continue
            found = Certificate("proven", limits[0], known.spectrum, result, above=limits[1])
            found = replace(found, _structure=known.structure() if result.capped else None)
            if not _passes(result, claim):
                if closest is None or _is_no_looser(result, closest.result):
                    closest = replace(found, status="unproven")
            elif is_convenient(found):
                return verified(found, request, workers)
            else:
                slow = slow or found
    if slow is not None:
        return verified(slow, request, workers)
    assert closest is not None  # `list` and `meta-converse` apply to every code
    return remarked(closest, search.remark)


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

    def evaluators(self, step: _Step) -> Iterator[Evaluator]:
        """The step's evaluator, or none if it doesn't apply."""
        error, first = self.request.error, registry.find(step.names[0])
        known = size_of(self.code, self.request) if step.given == "size" else self.known
        if step.given == "counts" and not known.spectrum.ensemble:
            known = replace(known, construction=None, _found={})
        row = first if len(step.names) == 1 else registry.find(registry.BEST[step.side])
        if not any_applies(step.names, known, error, step.side):
            return
        if row.unmet_need(known, error, step.given == "caps"):
            return
        if step == _FLOOR and not needs_floor(known):
            return
        if step.given == "words" and known.words(self.workers) is None:
            return
        if step.given == "caps":
            known.caps(self.workers)
        evaluator = Evaluator(
            replace(row, caps="always" if step.given == "caps" else "never"),
            known,
            error,
            among=step.names,
        )
        if is_too_costly(row, evaluator.problem):
            self.remark = f"{row.name} is left out, as it costs more than this --effort allows."
        else:
            yield evaluator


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
