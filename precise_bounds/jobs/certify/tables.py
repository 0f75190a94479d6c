"""One certificate for every printed value of a table."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from precise_bounds import verifier
from precise_bounds.bounds import registry
from precise_bounds.bounds.channel import Snr
from precise_bounds.codes.code import Code
from precise_bounds.codes.knowledge import Knowledge
from precise_bounds.errors import InputError, LimitError
from precise_bounds.facts import listed
from precise_bounds.jobs.arguments import BoundLike
from precise_bounds.jobs.certify.coverage import (
    COVERED,
    any_applies,
    bounds_behind,
    counted,
    is_convenient,
    needs_floor,
    proven_by,
    remarked,
    size_of,
    verified,
)
from precise_bounds.jobs.evaluation import Evaluator, evaluator_for
from precise_bounds.parallel import Workers, run
from precise_bounds.planning.plan import checked_seconds, start
from precise_bounds.planning.request import Request
from precise_bounds.results.certificate import Certificate
from precise_bounds.results.result import Result
from precise_bounds.results.table import Table

_MAY_BE_SLOW = (*verifier.FIXED_POINT_BOUNDS, "hard-decision")  # to check
_NO_FLOOR = (
    "Certificates don't cover ensemble-floor, which gives bracket its lower limit for this "
    "ensemble at high SNR. The lower limits that they do cover can be many decades below it."
)
_NO_LOWER = "second-moment has no words to use, and any meta-converse would take long to check"
_REMARK = (
    "For {}, only the bounds that certificates cover are compared here. Where another one wins, "
    "such as tsb or sphere-packing, table and bracket print a tighter value."
)


def certify_table(
    code: Code,
    snrs: Sequence[Snr],
    bounds: Sequence[BoundLike] | None,
    digits: int,
    request: Request,
    workers: Workers | None,
) -> Certificate:
    default = ("best",) if request.error == "bit" else ("best-lower", "best")
    names = default if bounds is None else _covered(bounds)
    if all(registry.find(name).counts == "nothing" for name in names):
        known = size_of(code, request)
    else:
        known = counted(code, request, workers)
    if any(registry.find(name).takes_caps(True) for name in names):
        known.caps(workers)
    line = _Line(known, names, digits, request)
    evaluators = [line.evaluator(name, COVERED) for name in names]
    times = (checked_seconds(x.bound, x.problem, request, len(snrs), digits) for x in evaluators)
    start([], workers, sum(times))
    if any(x.wants_words(min(snrs, key=lambda snr: snr.db.ratio), digits) for x in evaluators):
        known.words(workers)
    lines = run(workers, line, snrs, label=f"bounds of {known.spectrum.name}")
    floor = _NO_FLOOR if "best-lower" in names and needs_floor(known) else ""
    if not (rows := [row for each in lines for row in each]):
        raise LimitError(f"there is no value to certify, as {_NO_LOWER}. {floor}".rstrip(". "))
    certificate = remarked(line.certificate(rows), floor)
    if len(rows) < len(snrs) * len(names):
        certificate = remarked(certificate, f"A lower limit is left out where {_NO_LOWER}.")
    return verified(certificate, request, workers)


def _covered(bounds: Sequence[BoundLike]) -> tuple[str, ...]:
    for bound in bounds:
        row = registry.find(bound)
        if not isinstance(bound, str) or row.name not in (*COVERED, *registry.COMPARING):
            cause = "it is an estimate" if row.side == "estimate" else "verify can't recompute it"
            raise InputError(
                f"certificates don't cover {row.name}, as {cause}. Leave out `bounds=` for "
                f"the tightest covered limits, or name some of: {', '.join(COVERED)}"
            )
    return tuple(registry.find(bound).name for bound in bounds)


@dataclass(frozen=True)
class _Line:
    """The function that workers run: it gives the table's values at one SNR."""

    known: Knowledge
    names: Sequence[str]
    digits: int
    request: Request

    def __call__(self, snr: Snr) -> list[Result]:
        values = (self._value(name, snr) for name in self.names)
        return [value for value in values if value is not None]

    def evaluator(self, name: str, among: Sequence[str]) -> Evaluator:
        return evaluator_for(registry.find(name), self.known, self.request, among)

    def certificate(self, rows: Sequence[Result]) -> Certificate:
        choosing = [x for x in self.names if x in (*registry.COMPARING, *verifier.FROM_WORDS)]
        remark = _REMARK.format(listed(choosing)) if choosing else ""
        return replace(proven_by(self.known, rows), remark=remark, table=Table(rows))

    def _value(self, name: str, snr: Snr) -> Result | None:
        """The tightest limit gives way to the next, or to none, if it would take long to check."""
        among = list(COVERED)
        while True:
            result = self.evaluator(name, among).result(snr, self.digits)
            bound = bounds_behind(result)[-1]
            may_give_way = bound != name and bound in _MAY_BE_SLOW
            if not may_give_way or is_convenient(self.certificate([result])):
                break
            among.remove(bound)
            if not any_applies(among, self.known, self.request.error, result.side):
                return None
        has_no_words = (result.winner or name) == "second-moment" and not result.choices
        return None if has_no_words else result
