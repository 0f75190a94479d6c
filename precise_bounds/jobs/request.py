"""From a user's code and options to evaluators, counting no more than each bound needs."""

from collections.abc import Sequence
from dataclasses import dataclass

from precise_bounds.arithmetic.exact import whole_number
from precise_bounds.arithmetic.precision import working_bits
from precise_bounds.bounds import registry
from precise_bounds.bounds.problem import widest_radius
from precise_bounds.bounds.row import Bound
from precise_bounds.codes import knowledge
from precise_bounds.codes.code import Code
from precise_bounds.codes.counting.plans import HOUR, MINUTE, duration
from precise_bounds.codes.knowledge import Knowledge
from precise_bounds.effort import THOROUGH, effort_named
from precise_bounds.errors import InputError, LimitError
from precise_bounds.jobs.arguments import BoundLike
from precise_bounds.jobs.evaluation import Evaluator, checked_error
from precise_bounds.parallel import Workers, announce

_HOPELESS_POINT = 24 * HOUR  # such a table would not fit in memory either


@dataclass(frozen=True)
class Request:
    """The options of a public call, as the user gave them."""

    error: str = "word"
    cap: bool = False
    effort: str = "normal"
    allow_long: bool = False
    d_star: int | None = None

    def __post_init__(self) -> None:
        checked_error(self.error)
        effort_named(self.effort)

    def evaluators(
        self, code: Code, bounds: Sequence[BoundLike], workers: Workers | None = None
    ) -> list[Evaluator]:
        rows = [registry.find(bound) for bound in bounds]
        if self.d_star is not None and not any(row.has_radius for row in rows):
            names = ", ".join(row.name for row in registry.ROWS if row.has_radius)
            raise InputError(f"--d-star (d_star) is the list radius of one of: {names}")
        known = self.knowledge(code, rows, workers)
        if any(row.takes_caps(self.cap) for row in rows):
            known.caps(workers)
        return [self.evaluator(row, known) for row in rows]

    def knowledge(self, code: Code, rows: Sequence[Bound], workers: Workers | None) -> Knowledge:
        """As much as the most demanding of the bounds needs."""
        effort = effort_named(self.effort)
        counts = {
            "affordable" if row.counts == "asked" and row.takes_caps(self.cap) else row.counts
            for row in rows
        }
        if counts == {"nothing"}:
            return knowledge.uncounted(code, effort)
        count = knowledge.as_asked if "asked" in counts else knowledge.affordable
        try:
            return count(code, self.error == "bit", effort, workers, bool(self.allow_long))
        except LimitError as error:
            if "asked" not in counts or code._max_weight is not None:
                raise
            takes_caps = all(row.takes_caps(True) for row in rows if row.counts == "asked")
            raise LimitError(
                f"{error}. Proven caps can stand for the weights that are out of reach: "
                f"{'add --cap (cap=True), or ' * takes_caps}use bracket or the bound best"
            ) from None

    def evaluator(self, row: Bound, known: Knowledge) -> Evaluator:
        spectrum, d_star = known.spectrum, self.d_star
        if d_star is not None and row.has_radius:
            name, widest = "d*", spectrum.n
            if spectrum.known_up_to is not None and not row.takes_caps(self.cap):
                name = f"with weights known up to {spectrum.known_up_to}, d*"
                widest = widest_radius(spectrum)
            d_star = whole_number(d_star, name, 0, widest)
        return Evaluator(row, known, self.error, d_star, bool(self.cap))

    def price(
        self, evaluators: Sequence[Evaluator], points: int, digits: int, workers: Workers | None
    ) -> None:
        """Say how long the costly bounds will take, or refuse them without the flag.

        `best` and `best-lower` are refused only at an effort that was raised.
        """
        is_raised = effort_named(self.effort) == THOROUGH
        for each in evaluators:
            point = registry.most_seconds(each.bound, each.problem, working_bits(digits))
            task = f"{each.bound.name} of {each.spectrum.name} may take {duration(point * points)}"
            mend = "Lower --effort (effort=), or ask for fewer points or digits"
            if each.bound.price:
                mend = (
                    "Use best or best-lower, which leave out what costs too much, or ask for fewer "
                    "points or digits"
                )
            is_long = point * points > HOUR and not self.allow_long
            if (each.bound.price or is_raised) and (is_long or point > _HOPELESS_POINT):
                insist = ", or insist with --allow-long (allow_long=True)"
                raise LimitError(f"{task}. {mend}{insist * (point <= _HOPELESS_POINT)}")
            if point * points > MINUTE:
                quick = ". --effort quick leaves the costly bounds out"
                announce(workers, task + quick * (not each.bound.price))
