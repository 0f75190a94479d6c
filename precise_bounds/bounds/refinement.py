"""Proposition 1: any upper bound, applied to the weights up to 2d*, plus T(d*)."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from types import MappingProxyType

from precise_bounds.arithmetic.enclosure import Enclosure, argument, enclose
from precise_bounds.arithmetic.exact import Real
from precise_bounds.arithmetic.interval import Interval, Rational, minimum
from precise_bounds.bounds.channel import GUARD_BITS, Channel
from precise_bounds.bounds.problem import Curve, Problem, Value
from precise_bounds.bounds.radius_search import SEARCH_BITS, Visit, minimise
from precise_bounds.errors import InputError


class SubcodeBound(ABC):
    """A bound on the probability that a word of the first so many shells beats the sent one."""

    monotone = True  # it never falls when words are added, which lets the search skip most radii

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @abstractmethod
    def __call__(self, channel: Channel, shells: int) -> Value: ...

    def useful_radii(self, channel: Channel) -> range:
        """The problem's radii, less any of the widest that are proven not to beat d* = 0."""
        return self.problem.radii

    def loss(self, channel: Channel, shells: int, fewer: int, value: Interval) -> Interval | None:
        """A cheap limit on how far the `value` for `shells` can fall with `fewer` of them."""
        return None


def proposition_1(bound: SubcodeBound) -> Curve:
    """min over d* of bound(weights up to 2d*) + T(d*)."""
    problem = bound.problem

    def curve(channel: Channel) -> Value:
        radii = bound.useful_radii(channel)
        most = problem.shells_up_to(2 * radii[-1])
        zero, tail = Interval.of(0, channel.bits), channel.bad_region.more_than

        @cache
        def value(shells: int) -> Value:
            return bound(channel, shells) if shells else Value(zero)

        def visit(d_star: int) -> Visit:
            shells, widest = problem.shells_up_to(2 * d_star), value(most).interval
            loss = bound.loss(channel, most, shells, widest) if 0 < shells < most else None
            if loss is not None and loss.is_below(tail(d_star) - tail(radii[-1])):
                good = widest - loss.from_zero()  # this radius can't beat the widest
            else:
                good = value(shells).interval
            return Visit(good + tail(d_star), good if bound.monotone else zero)

        ends = [radii[0], radii[-1]]
        total, d_star = minimise(radii, visit, tail, ends, channel.bits + SEARCH_BITS)
        total = minimum(total, 1) if len(radii) > 1 else total
        return replace(value(problem.shells_up_to(2 * d_star)), interval=total, d_star=d_star)

    return curve


@dataclass(frozen=True)
class Subcode:
    """The nonzero words of a code up to some weight, as `refine` hands them to your function.

    Attributes:
        n: The length of the code.
        k: The dimension of the whole code.
        counts: The exact number A_d of words of each weight d that has any.

    Examples:
        >>> sum(Subcode(7, 4, {3: 7, 4: 7}).counts.values())
        14
    """

    n: int
    k: int
    counts: Mapping[int, Rational]


@dataclass(frozen=True)
class RefinedBound:
    """Your own bound under Proposition 1, as `refine` returns it. It stands for a bound's name.

    Attributes:
        function: The bound on the probability that some word of a `Subcode` wins.
        name: Its name in results and tables.
        monotone: Whether adding words never lowers it.

    Examples:
        >>> refine(lambda subcode, sigma: 1, name="trivial").name
        'trivial'
    """

    function: Callable[[Subcode, Enclosure], Real]
    name: str
    monotone: bool


def refine(
    function: Callable[[Subcode, Enclosure], Real],
    *,
    name: str | None = None,
    monotone: bool = False,
) -> RefinedBound:
    """Apply Proposition 1 of Ma, Liu and Bai to a bound of your own.

    The refined bound is the minimum over d* of your bound for the weights up to 2d*, plus the
    probability of more than d* wrong hard decisions.

    Parameters:
        function: `function(subcode, sigma)` must bound the probability that some word of the
            `Subcode` beats the zero word. If it is computed from the `Enclosure` `sigma` with
            enclosure arithmetic, its value is proven. A plain number is taken on trust.
        name: The name in results and tables. By default it is "refined-" and the function's name.
        monotone: Whether adding words never lowers the function, which makes the search quicker.

    Returns:
        A `RefinedBound`, to give to `evaluate`, `table` or `required_ebn0`.

    Examples:
        >>> import precise_bounds as pb
        >>> def bhattacharyya(subcode, sigma):
        ...     return sum(a * (-d / (2 * sigma**2)).exp() for d, a in subcode.counts.items())
        >>> result = pb.evaluate("bch:63,39", pb.refine(bhattacharyya), ebn0_db=3, digits=6)
        >>> result.bound, result.text, result.d_star
        ('refined-bhattacharyya', '2.40607e-1', 5)
    """
    if not callable(function):
        raise InputError(
            "refine takes a function of (subcode, sigma); the built-in bounds are refined by "
            "name: refined-divsalar, refined-sphere, refined-tsb"
        )
    label = f"refined-{getattr(function, '__name__', 'bound')}" if name is None else str(name)
    return RefinedBound(function, label, monotone)


class UsersBound(SubcodeBound):
    def __init__(self, refined: RefinedBound, problem: Problem) -> None:
        super().__init__(problem)
        self.refined, self.monotone = refined, refined.monotone

    def __call__(self, channel: Channel, shells: int) -> Value:
        problem, name = self.problem, self.refined.name
        bits = channel.bits + channel.exponent_bits + GUARD_BITS  # σ will stand in an exponent
        sigma = enclose(1 / channel.distance(1), bits * 3 // 10 + 1)
        counts = MappingProxyType({shell.d: shell.words for shell in problem.shells[:shells]})
        answer = self.refined.function(Subcode(problem.n, problem.k, counts), sigma)
        value = argument(answer, f"the value of {name}", bits)
        if value.is_negative:
            raise InputError(f"{name} gave {answer}, but a bound can't be negative")
        return Value(value.nonnegative())
