"""The plan for one code: what to count, cap and search for, and the time that it will take."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from gmpy2 import comb, mpq

from precise_bounds.arithmetic.exact import checked_probability, exact, whole_number
from precise_bounds.arithmetic.precision import working_bits
from precise_bounds.bounds import registry
from precise_bounds.bounds.candidates import with_candidates
from precise_bounds.bounds.problem import Problem, widest_radius
from precise_bounds.bounds.row import Bound
from precise_bounds.cache import remembered
from precise_bounds.codes import derived
from precise_bounds.codes.caps import (
    Structure,
    bound_counts,
    johnson,
    least_distance,
    structure_of,
    with_fewer_checks,
)
from precise_bounds.codes.counting.plans import Inputs
from precise_bounds.codes.delsarte import program_seconds
from precise_bounds.codes.knowledge import Knowledge
from precise_bounds.codes.linear import LinearCode
from precise_bounds.codes.spectrum import Spectrum, altered, known_weight, with_reading
from precise_bounds.costs import DAY, HOUR, MINUTE, duration
from precise_bounds.display import brief
from precise_bounds.effort import QUICK, THOROUGH, Effort, effort_named
from precise_bounds.errors import InputError, LimitError
from precise_bounds.facts import CapSource, Risk
from precise_bounds.parallel import Workers, announce
from precise_bounds.planning.counts import NEGLIGIBLE_SECONDS, Counting
from precise_bounds.planning.progress import Meter
from precise_bounds.results.subject import shown

_HOPELESS_POINT = DAY  # such a table would not fit in memory either
_LONGEST_RISK = 40  # characters
_LONGEST_SAMPLED = 2048
_CHECKS_A_SECOND = 2**24  # dual words of a supercode, for each second of the budget
_LONGEST_WITH_DUAL = 2048  # a longer code's MacWilliams transform costs more than it is worth


@dataclass(frozen=True)
class Request:
    """The options of a public call, as the user gave them."""

    error: str = "word"
    cap: bool = False
    effort: str = "normal"
    allow_long: bool = False
    d_star: int | None = None
    risk: Any = None
    seed: Any = 1

    def __post_init__(self) -> None:
        if self.risk is not None:  # which asks for caps, and is kept as the user would write it
            chance = shown(str(checked_probability(self.risk, "`risk=`")))
            if len(chance) > _LONGEST_RISK or exact(chance).compare(mpq(1, 10**300)) < 0:
                raise InputError("`risk=` is a short number of at least 1e-300, such as 1e-9")
            vars(self).update(risk=chance, cap=True)
        vars(self).update(seed=whole_number(self.seed, "seed", 0, 2**128 - 1))
        if self.error not in ("word", "bit"):
            raise InputError(f"`error=` is word or bit, not '{brief(self.error)}'")
        effort_named(self.effort)

    @property
    def budgets(self) -> Effort:
        return effort_named(self.effort)

    @property
    def inputs(self) -> Inputs:
        """What must be counted of the messages' weights."""
        return "sums" if self.error == "bit" else False


@dataclass(frozen=True)
class Capping:
    """Count the supercodes and the dual, and derive upper bounds on the uncounted A_w.

    `relaxed` is the supercode of a few random sums of the checks. It is skipped if the count shows
    so large a minimum distance that Johnson's bound will be tighter.
    """

    code: LinearCode
    program_seconds: float  # the budget of Delsarte's linear program
    supercodes: tuple["Plan", ...]
    relaxed: "Plan | None" = None
    dual: Counting | None = None

    @property
    def seconds(self) -> float:
        counts = sum(step.seconds for step in (*self.supercodes, self.relaxed, self.dual) if step)
        return counts + program_seconds(self.code.n, self.program_seconds)

    def __call__(self, spectrum: Spectrum, workers: Workers | None) -> Structure:
        question = ("caps", known_weight(spectrum), spectrum.counts, self)
        return remembered(question, lambda: self._structure(spectrum, workers))

    def _structure(self, spectrum: Spectrum, workers: Workers | None) -> Structure:
        meter, plans = Meter(workers, self.seconds), list(self.supercodes)
        if self.relaxed is not None:
            checks = spectrum.n - self.relaxed.counting.source.k
            distance = least_distance(spectrum, structure_of(self.code))
            if _may_beat_johnson(spectrum.n, checks, known_weight(spectrum), distance):
                plans.append(self.relaxed)
        supercodes = [(x.spectrum, x.structure) for x in (plan.capped(meter) for plan in plans)]
        dual = self.dual(meter.step("counting the dual", self.dual.seconds)) if self.dual else None
        return bound_counts(spectrum, self.code, supercodes, dual, self.program_seconds)


@dataclass(frozen=True)
class Plan:
    """What will be found out about a code, and then which bounds are computed.

    `search_seconds` is the budget for finding low-weight codewords, should a bound need them.
    `bound_seconds` has the estimated time of all the points of each of the `rows`.

    >>> import precise_bounds as pb
    >>> print(make_plan(pb.code("golay:24,12")._counting(), [registry.find("tsb")], Request(), 5))
    golay:24,12: counting every weight, then tsb
    """

    counting: Counting
    effort: Effort
    capping: Capping | None = None
    search_seconds: float = 0
    request: Request = field(default_factory=Request)
    rows: tuple[Bound, ...] = field(default=(), hash=False)
    bound_seconds: tuple[float, ...] = ()

    @property
    def name(self) -> str:
        return self.counting.name

    @property
    def seconds(self) -> float:
        """At most about this long, since a search or a bound may turn out not to be needed."""
        return sum(seconds for _, seconds in self._steps())

    def counted(self, meter: Meter) -> Knowledge:
        """The first step alone."""
        counting = self.counting
        spectrum = counting(meter.step(f"counting {self.name}", counting.seconds))
        return Knowledge(spectrum, counting.construction, self.effort, counting.is_cut_short)

    def capped(self, meter: Meter, known: Knowledge | None = None) -> Knowledge:
        """The count, unless it is `known` already, and the caps."""
        known = known or self.counted(meter)
        if self.capping is None:
            return known
        workers = meter.step(f"bounding the counts of {self.name}", self.capping.seconds)
        known = replace(known, structure=self.capping(known.spectrum, workers))
        return self._sampled(meter, known) if self.sampling_seconds else known

    @property
    def sampling_seconds(self) -> float:
        """Up to length 256, the budget grows with the square of the length, as a round does."""
        n = self.counting.source.n
        is_wanted = self.request.risk and self.capping and n <= _LONGEST_SAMPLED
        return self.effort.sampling * min((n / 128) ** 2, 4) if is_wanted else 0

    def _sampled(self, meter: Meter, known: Knowledge) -> Knowledge:
        """What is known, with the counts and caps that hold but for the user's risk.

        A bound on bit errors needs the messages of the counted words, and so gets caps alone.
        """
        from precise_bounds.search.sampled_caps import sampled_caps  # this imports numba

        code, spectrum, request = known.construction, known.spectrum, self.request
        assert isinstance(code, LinearCode)
        workers = meter.step(f"sampling {self.name}", self.sampling_seconds)
        top, risk = known_weight(spectrum), Risk(request.risk, request.seed)
        given = code, dict(spectrum.counts), top, dict(known.caps), mpq(Fraction(risk.chance))
        seconds = self.sampling_seconds
        caps, exact_up_to = remembered(
            ("sampled caps", *given, risk.seed, seconds),
            lambda: sampled_caps(*given, risk.seed, seconds, workers),
        )
        if caps == known.caps and exact_up_to <= max(top, min(caps, default=0) - 1):
            return known
        spectrum = altered(spectrum, reading=with_reading(spectrum.reading, risk.reading))
        if not self.counting.inputs and exact_up_to > top:
            counts = {
                **spectrum.counts,
                **{w: a for w, a in caps.items() if a and w <= exact_up_to},
            }
            origin = f"{spectrum.origin}, and past weight {top} listed by sampling"
            spectrum = altered(spectrum, counts=counts, known_up_to=exact_up_to, origin=origin)
        own = known.with_own_structure().structure
        limits = {w: caps.get(w, 0) for w in range(known_weight(spectrum) + 1, code.n + 1)}
        sources = (*known.structure.sources, CapSource.SAMPLING)
        return replace(
            known, spectrum=spectrum, structure=replace(own, supercode=limits, sources=sources)
        )

    def searched(self, meter: Meter, known: Knowledge) -> Knowledge:
        """What is known, with low-weight codewords and their overlaps."""
        from precise_bounds.search.words.choice import word_set  # slow to import

        code, spectrum, seconds = known.construction, known.spectrum, self.search_seconds
        if not (seconds and isinstance(code, LinearCode)):
            return known
        workers = meter.step(f"finding codewords of {self.name}", seconds)
        question = ("words", code, known_weight(spectrum), spectrum.counts, seconds)
        words = remembered(question, lambda: word_set(code, spectrum, seconds, workers))
        return replace(known, words=words)

    def _steps(self) -> Iterator[tuple[str, float]]:
        yield str(self.counting), self.counting.seconds
        if self.capping is not None:
            yield "bounding the counts of the other weights", self.capping.seconds
        if self.sampling_seconds:
            yield "sampling", self.sampling_seconds
        if self.search_seconds:
            yield "finding low-weight codewords", self.search_seconds
        yield from zip((row.name for row in self.rows), self.bound_seconds, strict=False)

    def __str__(self) -> str:
        texts = (f"{x} ({duration(time)})" if time >= 10 else x for x, time in self._steps())
        return f"{self.name}: {', then '.join(texts)}"


def make_plan(
    asked: Counting, rows: Sequence[Bound], request: Request, points: int = 0, digits: int = 15
) -> Plan:
    """Decide all the work for so many points of these bounds. What can't be done is refused.

    With no points, it plans only what those bounds would need to know.
    """
    if request.d_star is not None and not any(row.has_radius for row in rows):
        names = ", ".join(row.name for row in registry.ROWS if row.has_radius)
        raise InputError(f"`d_star=` is the list radius of one of: {names}")
    effort, counting = request.budgets, _counting(asked, rows, request)
    plan = Plan(counting, effort, request=request, rows=tuple(rows))
    if isinstance(counting.source, LinearCode):
        if any(row.needs_caps(request.cap) for row in rows):
            plan = replace(plan, capping=_capping(counting, effort))
        # At quick effort, a combination leaves out the costly bound that uses the words.
        if any(x.uses_words and (effort != QUICK or not x.is_combination) for x in rows):
            plan = replace(plan, search_seconds=effort.words)
    if not points:
        return plan
    known = Knowledge(counting.forecast, counting.construction, effort)
    for row in rows:
        registry.check_applies(row, known, request.error, request.cap, False)
        checked_radius(row, known.spectrum, request)
    problem = Problem(known, request.error)
    times = (checked_seconds(row, problem, request, points, digits, False) for row in rows)
    return replace(plan, bound_seconds=tuple(times))


def start(plans: Sequence[Plan], workers: Workers | None, other_seconds: float = 0) -> Meter:
    """Announce work of over a minute, and return the measure of its progress."""
    seconds = sum(plan.seconds for plan in plans) + other_seconds
    if seconds > MINUTE:
        steps = " ".join(f"For {plan}." for plan in plans if plan.seconds >= seconds / 10)
        announce(workers, f"This may take {duration(seconds)}. {steps}".strip())
    return Meter(workers, seconds)


def _counting(asked: Counting, rows: Sequence[Bound], request: Request) -> Counting:
    """As much as the most demanding of the bounds needs."""
    wanted, effort = {row.counts_wanted(request.cap) for row in rows}, request.budgets
    if wanted == {"nothing"}:
        return asked.within(NEGLIGIBLE_SECONDS) or asked
    try:
        if "asked" in wanted:
            counting = asked.as_asked(request.allow_long)
        else:
            counting = asked.affordable(effort, request.allow_long)
    except LimitError as error:
        if asked.top is not None or "asked" not in wanted:
            raise
        all_take_caps = all(row.counts_wanted(True) != "asked" for row in rows)
        raise LimitError(
            f"{error}. Proven caps can stand for the weights that are out of reach: "
            f"{'add `cap=True`, or ' * all_take_caps}use bracket or the bound best"
        ) from None
    if not asked.inputs:
        return counting
    # The whole input-output table makes the bracket on bit errors tighter than its sums do.
    seconds = NEGLIGIBLE_SECONDS
    if any(row.uses_table for row in rows):
        is_whole = counting.top == asked.source.n
        seconds = effort.whole_count / 3 if is_whole else effort.partial_count
    return replace(counting, inputs=True).within(seconds) or counting


def _capping(counting: Counting, effort: Effort) -> Capping | None:
    """The dual gets half the budget of the count, and a supercode up to three times it."""
    code, top, seconds = counting.source, counting.top or 0, effort.partial_count
    if top >= code.n or not isinstance(code, LinearCode):
        return None
    lesser = replace(effort, whole_count=3 * seconds, partial_count=seconds / 3)

    def planned(supercode: LinearCode) -> Plan:
        counting = Counting(supercode, "a supercode").affordable(lesser)
        return Plan(counting, lesser, _capping(counting, lesser))

    capping = Capping(code, seconds / 3, tuple(map(planned, code.supercodes())))
    if not code.k < code.n <= _LONGEST_WITH_DUAL:
        return capping
    dual_words = int(_CHECKS_A_SECOND * seconds * 64 / max(code.n, 64))
    checks = min(max(dual_words.bit_length() - 1, 0), code.n - code.k - 1)
    if _may_beat_johnson(code.n, checks, top, code.distance_bound()):
        capping = replace(capping, relaxed=planned(with_fewer_checks(code, checks)))
    dual = Counting(derived.systematic(derived.dual_of(code)), "the code dualised")
    return replace(capping, dual=dual.deepest(seconds / 2))


def _may_beat_johnson(n: int, checks: int, top: int, distance: int) -> bool:
    """Whether so many random checks leave fewer words than J does, at the first unknown weight."""
    w = min(max(top + 1, distance), n)
    return bool(comb(n, w) >> checks < johnson(n, w, distance))


def checked_radius(row: Bound, spectrum: Spectrum, request: Request) -> int | None:
    """The list radius that the user fixed, if the bound has one."""
    if request.d_star is None or not row.has_radius:
        return None
    if spectrum.known_up_to is None or row.takes_caps(request.cap):
        return whole_number(request.d_star, "d*", 0, spectrum.n)
    name = f"with weights known up to {spectrum.known_up_to}, d*"
    return whole_number(request.d_star, name, 0, widest_radius(spectrum))


def checked_seconds(
    row: Bound,
    problem: Problem,
    request: Request,
    points: int,
    digits: int,
    is_counted: bool = True,
) -> float:
    """The time of a bound's points. Past an hour, a costly bound needs the user's word.

    A combination leaves out what costs too much, so it is refused only at thorough effort.
    """
    point = with_candidates(row, problem, is_counted).seconds(problem, working_bits(digits))
    is_limited = request.budgets == THOROUGH if row.is_combination else row.is_costly
    is_hopeless = point > _HOPELESS_POINT
    if is_limited and (is_hopeless or (point * points > HOUR and not request.allow_long)):
        fix = "Use best or best-lower, which leave out what costs too much"
        insist = "" if is_hopeless else ", or insist with `allow_long=True`"
        raise LimitError(
            f"{row.name} of {problem.spectrum.name} may take {duration(point * points)}. "
            f"{'Lower `effort=`' if row.is_combination else fix}, or ask for fewer points or "
            f"digits{insist}"
        )
    return point * points


def sampled_counts(asked: Counting, request: Request, workers: Workers | None) -> Spectrum:
    """The counts that are exact but for the risk, as far as they were asked for or else go."""
    if asked.inputs:
        raise InputError("sampling counts words by weight alone: leave out `iowe=True` or `risk=`")
    if asked.top is not None and (counting := asked.within(request.budgets.whole_count)):
        return counting(workers)
    plan = make_plan(replace(asked, top=None), [registry.find("best")], request)
    spectrum = plan.capped(start([plan], workers)).spectrum
    return spectrum.truncated(min(asked.top or spectrum.n, known_weight(spectrum)))
