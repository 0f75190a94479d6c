"""The plan for one code: its steps, its bounds, and the time that they will take."""

from collections.abc import Sequence
from dataclasses import dataclass

from precise_bounds.arithmetic.exact import whole_number
from precise_bounds.arithmetic.precision import working_bits
from precise_bounds.bounds import registry
from precise_bounds.bounds.problem import Problem, widest_radius
from precise_bounds.bounds.row import Bound, Combination
from precise_bounds.codes.code import Code
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.costs import DAY, HOUR, MINUTE, duration
from precise_bounds.effort import THOROUGH
from precise_bounds.errors import InputError, LimitError
from precise_bounds.parallel import Workers, announce
from precise_bounds.planning.candidates import with_candidates
from precise_bounds.planning.counts import plan_learning
from precise_bounds.planning.progress import Meter
from precise_bounds.planning.request import Request
from precise_bounds.planning.steps import Learning

_HOPELESS_POINT = DAY  # such a table would not fit in memory either


@dataclass(frozen=True)
class Plan:
    """What will be found out about a code, and then which bounds are computed.

    `bound_seconds` has the estimated time of all the points of each bound.

    >>> from precise_bounds.reading.loading import code
    >>> print(make_plan(code("golay:24,12"), [registry.find("tsb")], Request(), points=5))
    golay:24,12: counting every weight, then tsb
    """

    code: Code
    request: Request
    learning: Learning
    rows: tuple[Bound, ...]
    bound_seconds: tuple[float, ...]

    @property
    def seconds(self) -> float:
        """At most about this long, since a search or a bound may turn out not to be needed."""
        return self.learning.seconds + sum(self.bound_seconds)

    def __str__(self) -> str:
        parts = [(str(step), step.seconds) for step in self.learning.steps]
        parts += zip((row.name for row in self.rows), self.bound_seconds, strict=True)
        texts = (f"{text} ({duration(time)})" if time >= 10 else text for text, time in parts)
        return f"{self.code.name}: {', then '.join(texts)}"


def make_plan(
    code: Code, rows: Sequence[Bound], request: Request, points: int = 1, digits: int = 15
) -> Plan:
    """Decide all the work for so many points of these bounds. What can't be done is refused."""
    if request.d_star is not None and not any(row.has_radius for row in rows):
        names = ", ".join(row.name for row in registry.ROWS if row.has_radius)
        raise InputError(f"`d_star=` is the list radius of one of: {names}")
    learning = plan_learning(code, rows, request)
    forecast = Problem(learning.forecast())
    forecast.error = request.error  # it may have no counts yet, and so no input weights
    times = []
    for row in rows:
        registry.check_applies(row, forecast.knowledge, request.error, request.cap, False)
        checked_radius(row, forecast.spectrum, request)
        times.append(checked_seconds(row, forecast, request, points, digits, is_counted=False))
    return Plan(code, request, learning, tuple(rows), tuple(times))


def start(plans: Sequence[Plan], workers: Workers | None, other_seconds: float = 0) -> Meter:
    """Announce work of over a minute, and return the measure of its progress."""
    seconds = sum(plan.seconds for plan in plans) + other_seconds
    if seconds > MINUTE:
        steps = " ".join(f"For {plan}." for plan in plans if plan.seconds >= seconds / 10)
        announce(workers, f"This may take {duration(seconds)}. {steps}".strip())
    return Meter(workers, seconds)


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
    is_combination = isinstance(row.prepare, Combination)
    is_limited = request.budgets == THOROUGH if is_combination else row.is_costly
    is_hopeless = point > _HOPELESS_POINT
    if is_limited and (is_hopeless or (point * points > HOUR and not request.allow_long)):
        fix = "Use best or best-lower, which leave out what costs too much"
        if is_combination:
            fix = "Lower `effort=`"
        insist = "" if is_hopeless else ", or insist with `allow_long=True`"
        raise LimitError(
            f"{row.name} of {problem.spectrum.name} may take {duration(point * points)}. "
            f"{fix}, or ask for fewer points or digits{insist}"
        )
    return point * points
