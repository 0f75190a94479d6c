"""Proofs that a referee can check: of one claim, or of a whole table."""

import json
import os
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

from precise_bounds import verifier
from precise_bounds.any_code import Code
from precise_bounds.arithmetic.exact import Exact, Real, checked_probability, exact
from precise_bounds.arithmetic.interval import Interval
from precise_bounds.arithmetic.precision import checked_digits, working_bits
from precise_bounds.arithmetic.printing import bits_for
from precise_bounds.bounds import registry
from precise_bounds.bounds.candidates import is_too_costly
from precise_bounds.bounds.channel import Snr
from precise_bounds.cache import caching
from precise_bounds.codes.caps import Structure
from precise_bounds.codes.knowledge import Knowledge
from precise_bounds.codes.spectrum import known_weight
from precise_bounds.display import FilePath, printable
from precise_bounds.errors import InputError, LimitError
from precise_bounds.facts import listed
from precise_bounds.jobs.arguments import BoundLike, CodeLike, bounds_of, snr_points
from precise_bounds.jobs.evaluation import Evaluator, evaluator_for, planned
from precise_bounds.limits import MAX_DIGITS
from precise_bounds.parallel import Workers, announce, run
from precise_bounds.planning.plan import Plan, Request, checked_seconds, start
from precise_bounds.planning.progress import Meter
from precise_bounds.reading import loading
from precise_bounds.reading.text import read_text
from precise_bounds.results.certificate import Certificate
from precise_bounds.results.report import Table
from precise_bounds.results.result import Result
from precise_bounds.verifier import Verdict

COVERED = (*verifier.UPPER_BOUNDS, "de-caen", *verifier.LOWER_BOUNDS)
_CONVENIENT_SECONDS = 60  # for the verifier, for one value
_FIRST_DIGITS, _FIRST_COSTLY_DIGITS = 20, 6
_SPARE_DIGITS = 40  # beyond the claim's own, before a tie is given up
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
_TABLE_DIGITS = 15  # as in `table` and `bracket`


def any_applies(names: Collection[str], known: Knowledge, error: str, side: str) -> bool:
    """Whether `best` or `best-lower` has one of the named bounds to choose."""
    rows = registry.applicable(known, error, True)
    return any(row.name in names and row.side == side for row in rows)


def plan_for(code: Code, request: Request, workers: Workers | None) -> tuple[Plan, Meter]:
    """The counts, caps and codewords that the effort allows, each found only once it is needed."""
    plan = planned(code, (*registry.LIMITS[request.error], "second-moment"), request)
    return plan, start([plan], workers)


def size_of(code: Code, request: Request) -> Knowledge:
    """No counts, so that a certificate carries none that it does not rest on."""
    counting = code._counting()
    return Knowledge(counting.forecast, counting.construction, request.budgets)


def needs_floor(known: Knowledge) -> bool:
    """Whether `ensemble-floor`, which is not covered, applies where `second-moment` does not."""
    names = {row.name for row in registry.applicable(known, "word")}
    return "ensemble-floor" in names and "second-moment" not in names


def bounds_behind(result: Result) -> list[str]:
    """The bound that gave the value, and the bound on word errors that it may rest on."""
    inner = result.choices.get("word_bound")
    return [result.winner or result.bound, *([inner] if inner else [])]


def proven_by(known: Knowledge, results: Sequence[Result]) -> Certificate:
    """A certificate with all that the results rest on. The caller adds the claim or the table."""
    is_capped, structure = any(result.capped for result in results), None
    if is_capped:
        structure = known.structure
    elif any("bounded-distance" in bounds_behind(result) for result in results):
        structure = known.with_own_structure().structure
    has_few_ones = results[0].error == "bit" and known_weight(known.spectrum) + 1 < known.spectrum.k
    is_systematic = is_capped and has_few_ones and known.is_systematic
    return Certificate(
        "proven", None, known.spectrum, results[0], _structure=structure, _systematic=is_systematic
    )


def is_convenient(certificate: Certificate) -> bool:
    """Whether its claims are quick enough to check that no other proof need be sought.

    The derived caps are left out, as they take long to derive and barely change the estimate.
    """
    shown = certificate._structure or Structure()
    plain = Structure(shown.distance, shown.divisor, shown.complemented)
    try:
        text = json.dumps(replace(certificate, _structure=plain)._document())
        return verifier.estimated_seconds(text) <= _CONVENIENT_SECONDS
    except (verifier.CertificateError, LimitError):
        return False


def remarked(certificate: Certificate, remark: str) -> Certificate:
    return replace(certificate, remark=f"{certificate.remark} {remark}".strip())


def verified(certificate: Certificate, request: Request, workers: Workers | None) -> Certificate:
    """No certificate leaves without having been put to the verifier."""
    try:
        text = json.dumps(certificate._document())
        verdict = verifier.verify_text(text, request.allow_long, partial(announce, workers))
    except (verifier.CertificateError, verifier.LibraryError, LimitError) as error:
        return remarked(certificate, f"verify can't re-check this certificate: {error}.")
    if verdict.valid:
        return certificate
    if verdict.out_of_range:
        return remarked(certificate, f"verify can't re-check this: {verdict.reason}.")
    raise LimitError(f"the verifier does not confirm the proof, so none is given: {verdict.reason}")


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

# The proofs that are quickest to find and to check come first.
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
    def _plan(self) -> tuple[Plan, Meter]:
        return plan_for(self.code, self.request, self.workers)

    @cached_property
    def _counted(self) -> Knowledge:
        plan, meter = self._plan
        return plan.counted(meter)

    @cached_property
    def _capped(self) -> Knowledge:
        plan, meter = self._plan
        return plan.capped(meter, self._counted)

    @cached_property
    def _searched(self) -> Knowledge:
        plan, meter = self._plan
        return plan.searched(meter, self._capped)

    def evaluator(self, step: _Step) -> Evaluator | None:
        """The step's evaluator, or None if it doesn't apply."""
        error, takes_caps = self.request.error, step.given in ("plain caps", "caps")
        row = registry.find(step.names[0] if len(step.names) == 1 else registry.BEST[step.side])
        # What the counts alone rule out needs no caps and no search.
        if step.given != "size" and not any_applies(step.names, self._counted, error, step.side):
            return None
        known = self._knowledge("words" if step.side == "lower" and takes_caps else step.given)
        if (
            not any_applies(step.names, known, error, step.side)
            or row.unmet_need(known, error, takes_caps)
            or (step == _FLOOR and not needs_floor(known))
            or (step == _PLAIN and known.spectrum.known_up_to is None)
            or (step.given == "words" and known.words is None)
        ):
            return None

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
        known = self._counted
        if given == "counts":
            return known if known.spectrum.ensemble else replace(known, construction=None)
        if given == "plain caps":
            return known.with_own_structure()
        return self._searched if given == "words" else self._capped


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
    plan, meter = None, Meter(workers, 0)
    if all(registry.find(name).counts == "nothing" for name in names):
        known = size_of(code, request)
    else:
        plan, meter = plan_for(code, request, workers)
        has_caps = any(registry.find(name).needs_caps(True) for name in names)
        known = plan.capped(meter) if has_caps else plan.counted(meter)
    line = _Line(known, names, digits, request)
    evaluators = [line.evaluator(name, COVERED) for name in names]
    times = (checked_seconds(x.bound, x.problem, request, len(snrs), digits) for x in evaluators)
    start([], workers, sum(times))
    noisiest = min(snrs, key=lambda snr: snr.db.ratio)
    if plan and any(each.wants_words(noisiest, digits) for each in evaluators):
        line = replace(line, known=plan.searched(meter, known))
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


def certify(
    code: CodeLike,
    ebn0_db: Any = None,
    below: Real = None,
    *,
    esn0_db: Any = None,
    error: str = "word",
    above: Real = None,
    bounds: str | Iterable[str] | None = None,
    digits: int | None = None,
    effort: str = "normal",
    risk: Any = None,
    seed: int = 1,
    allow_long: bool = False,
    workers: Workers | None = None,
    cache: bool = True,
    accept_reading: bool = False,
) -> Certificate:
    """Try to prove that the error probability is at most `below`, or at least `above`.

    With neither, prove every value of a table of bounds. A code that is too large to count whole
    is counted as far as `effort` allows, and proven caps stand for the other counts. `save` writes
    the proof, and `verify` checks it.

    Parameters:
        code: A code, or anything that `code` accepts.
        ebn0_db: Eb/N0 in dB: one value for a claim, or any number of them for a table.
        below: The claim that the error probability is at most this.
        esn0_db: Es/N0 in dB, in place of `ebn0_db`.
        error: "word" or "bit".
        above: The claim that the error probability is at least this.
        bounds: The bounds of a table. By default they are the tightest lower and upper limits that
            certificates cover, or for bit errors the tightest upper limit.
        digits: The significant digits of a table's values, by default 15.
        effort: "quick", "normal" or "thorough": how much time to spend on counting.
        risk: Also use counts and caps from sampling, which are wrong with at most this chance.
        seed: The seed of that sampling.
        allow_long: Whether to permit a count of over an hour, or a check of over ten minutes.
        workers: Where the work runs, and who hears of its progress.
        cache: Whether to use and to save counts in the cache folder.
        accept_reading: Go on despite a doubt about the input, as in `code`.

    Returns:
        The certificate, whose `status` is "proven", "unproven" or "disproved".

    Examples:
        >>> certify("golay:24,12", ebn0_db=12, below="1e-25").status
        'proven'
        >>> certify("golay:24,12", ebn0_db=12, below="1e-27").status
        'disproved'
        >>> [row.text for row in certify("golay:24,12", ebn0_db=[12], digits=8).table]
        ['7.8312647e-27', '7.8312649e-27']
    """
    snrs, request = (
        snr_points(ebn0_db, esn0_db),
        Request(error, True, effort, allow_long, risk=risk, seed=seed),
    )
    if below is None and above is None:
        names = None if bounds is None else bounds_of(bounds)
        digits = checked_digits(_TABLE_DIGITS if digits is None else digits)
        with caching(cache):
            return certify_table(
                loading.code(code, accept_reading=accept_reading),
                snrs,
                names,
                digits,
                request,
                workers,
            )
    if below is not None and above is not None:
        raise InputError(
            "a claim has one side: give `below=` or `above=`. With neither, one certificate "
            "proves the tightest limits on both sides"
        )
    if len(snrs) > 1:
        raise InputError(
            f"a claim is about one SNR, not {len(snrs)}. To certify a table of bounds, leave out "
            "`below=` and `above=`"
        )
    if bounds is not None or digits is not None:
        raise InputError(
            "`bounds=` and `digits=` shape a table, and a claim gets whichever bound proves it: "
            "leave out either them or the claim"
        )
    side, name, limit = ("upper", "below", below) if above is None else ("lower", "above", above)
    claim = checked_probability(limit, f"`{name}=`")
    with caching(cache):
        return certify_claim(
            loading.code(code, accept_reading=accept_reading),
            snrs[0],
            side,
            claim,
            request,
            workers,
        )


def verify(
    certificate: Certificate | FilePath, *, allow_long: bool = False, workers: Workers | None = None
) -> Verdict:
    """Re-derive a certificate's claims in MPFR, with none of the code that made it.

    Parameters:
        certificate: What `certify` returned, or the path of a saved certificate of any version.
        allow_long: Whether to permit over ten minutes of work.
        workers: Who hears how long the check will take. It all runs in this process.

    Returns:
        The verdict, which is true in a condition exactly when every claim is proven.

    Examples:
        >>> verify(certify("golay:24,12", ebn0_db=12, below="1e-25")).valid
        True
    """
    if isinstance(certificate, Certificate):
        name, text = "the certificate", json.dumps(certificate._document())
    elif isinstance(certificate, str | os.PathLike):
        name, text = printable(os.fspath(certificate)), read_text(certificate)
    else:
        raise InputError("verify takes the path of a certificate, or what certify returned")
    try:
        return verifier.verify_text(text, bool(allow_long), lambda x: announce(workers, x))
    except verifier.CertificateError as error:
        raise InputError(f"{name}: {error}. Give a file that certify wrote") from None
    except verifier.LibraryError as error:
        raise InputError(str(error)) from None
