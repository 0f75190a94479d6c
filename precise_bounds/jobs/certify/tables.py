"""One certificate for every printed value of a table."""

from collections.abc import Sequence
from dataclasses import dataclass

from precise_bounds.bounds import registry
from precise_bounds.bounds.channel import Snr
from precise_bounds.codes.code import Code
from precise_bounds.codes.knowledge import Knowledge
from precise_bounds.errors import InputError
from precise_bounds.jobs.arguments import BoundLike
from precise_bounds.jobs.certify.coverage import COVERED, is_convenient, tightest_of, verified
from precise_bounds.jobs.evaluation import Evaluator, under_winner
from precise_bounds.jobs.request import Request
from precise_bounds.parallel import Workers, run
from precise_bounds.results.certificate import Certificate
from precise_bounds.results.result import Result
from precise_bounds.results.table import Table

_TIGHTEST = ("best-lower", "best")
_REMARK = (
    "Here best and best-lower choose among the bounds that certificates cover. Where another one "
    "wins, such as tsb or sphere-packing, table and bracket print a tighter value."
)


def certify_table(
    code: Code,
    snrs: Sequence[Snr],
    bounds: Sequence[BoundLike] | None,
    digits: int,
    request: Request,
    workers: Workers | None,
) -> Certificate:
    names = _TIGHTEST[request.error == "bit" :] if bounds is None else _covered(bounds)
    needs_counts = any(registry.find(name).counts != "nothing" for name in names)
    known = request.knowledge(code, [registry.find("best" if needs_counts else names[0])], workers)
    if any(registry.find(name).takes_caps(True) for name in names):
        known.caps(workers)
    line = _Line(known, names, digits, request)
    evaluators = [line.evaluator(name, COVERED) for name in names]
    request.price(evaluators, len(snrs), digits, workers)
    for each in evaluators:
        each.find_words(min(snrs, key=lambda snr: snr.db.ratio), digits, workers)
    lines = run(workers, line, snrs, label=f"bounds of {known.spectrum.name}")
    return verified(line.certificate([row for rows in lines for row in rows]), request, workers)


def _covered(bounds: Sequence[BoundLike]) -> tuple[str, ...]:
    for bound in bounds:
        row = registry.find(bound)
        if not isinstance(bound, str) or row.name not in (*COVERED, *_TIGHTEST):
            cause = "it is an estimate" if row.side == "estimate" else "verify can't recompute it"
            raise InputError(
                f"certificates don't cover {row.name}, as {cause}. Leave out --bound (bounds) for "
                f"the tightest covered limits, or name some of: {', '.join(COVERED)}"
            )
    return tuple(map(str, bounds))


@dataclass(frozen=True)
class _Line:
    """The function that workers run: it gives the table's values at one SNR."""

    known: Knowledge
    names: Sequence[str]
    digits: int
    request: Request

    def __call__(self, snr: Snr) -> list[Result]:
        return [self._value(name, snr) for name in self.names]

    def evaluator(self, name: str, among: Sequence[str]) -> Evaluator:
        row = registry.find(name)
        if name in _TIGHTEST:
            row = tightest_of(among, self.known, self.request.error, row.side) or row
        return self.request.evaluator(row, self.known)

    def certificate(self, rows: Sequence[Result]) -> Certificate:
        return Certificate(
            "proven",
            None,
            self.known.spectrum,
            rows[0],
            remark=_REMARK * any(name in _TIGHTEST for name in self.names),
            table=Table(rows),
            _structure=self.known.structure() if any(row.capped for row in rows) else None,
        )

    def _value(self, name: str, snr: Snr) -> Result:
        """The tightest limit gives way to the next, if it would take long to check."""
        result = self.evaluator(name, COVERED).result(snr, self.digits)
        if result.winner in ("soft-list", "meta-converse") and not is_convenient(
            self.certificate([result])
        ):
            others = [other for other in COVERED if other != result.winner]
            if tightest_of(others, self.known, self.request.error, result.side):
                result = self.evaluator(name, others).result(snr, self.digits)
        if under_winner(result).bound == "second-moment" and not result.choices:
            raise InputError(
                f"no word of {result.code.name} was found, which second-moment needs: "
                "name meta-converse, or give more --effort (effort)"
            )
        return result
