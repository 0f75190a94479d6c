"""Every bound by name: its side, what it needs, and how it is computed."""

import difflib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from precise_bounds.arithmetic.interval import Interval
from precise_bounds.bounds import best, lower, theorems
from precise_bounds.bounds.channel import Channel
from precise_bounds.bounds.divsalar import Divsalar, DivsalarSavings
from precise_bounds.bounds.gain import TheoremSavings
from precise_bounds.bounds.geometric import Sphere, TangentialSphere
from precise_bounds.bounds.good_region import GoodRegionBound
from precise_bounds.bounds.problem import Curve, Problem, Value
from precise_bounds.bounds.refinement import (
    RefinedBound,
    SubcodeBound,
    UsersBound,
    proposition_1,
)
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.errors import InputError

Gain = Callable[[Problem, Channel], Interval]


@dataclass(frozen=True)
class Need:
    """Something that a bound asks of its input, and why."""

    is_met: Callable[[Spectrum, str], bool]
    reason: str


WORD_ERRORS = Need(lambda _, error: error == "word", "it is proven for word errors only")
COMPLETE = Need(
    lambda spectrum, _: spectrum.known_up_to is None,
    "it sums over the complete spectrum, and a partial sum bounds nothing",
)
SPECIFIC = Need(
    lambda spectrum, _: not spectrum.ensemble,
    "it needs the whole counts of one code, not an ensemble's average",
)
LIGHTEST_WORDS = Need(
    lambda spectrum, _: spectrum.minimum_weight is not None,
    "it needs the words of minimum weight, and none is known",
)


@dataclass(frozen=True)
class Bound:
    name: str
    prepare: Callable[[Problem], Curve]
    needs: tuple[Need, ...] = (WORD_ERRORS,)
    upper: bool = True
    has_radius: bool = False
    gain: Gain | None = None  # summed term by term; without one, the gain is a subtraction
    beaten_by: str | None = None  # `best` skips this one for that (notes/bounds.md says why)
    theorem: theorems.Theorem | None = None

    def unmet_need(self, spectrum: Spectrum, error: str) -> Need | None:
        return next((need for need in self.needs if not need.is_met(spectrum, error)), None)


def _theorem(
    name: str, theorem: theorems.Theorem, needs: tuple[Need, ...], beaten_by: str | None
) -> Bound:
    def gain(problem: Problem, channel: Channel) -> Interval:
        return TheoremSavings(theorem, problem, channel).greatest_gain(problem.radii)

    prepare = partial(GoodRegionBound, theorem)
    return Bound(
        name, prepare, needs, has_radius=True, gain=gain, beaten_by=beaten_by, theorem=theorem
    )


def _refined(
    name: str,
    bound: Callable[[Problem], SubcodeBound],
    gain: Gain | None = None,
    beaten_by: str | None = None,
) -> Bound:
    def prepare(problem: Problem) -> Curve:
        return proposition_1(bound(problem))

    return Bound(name, prepare, has_radius=True, gain=gain, beaten_by=beaten_by)


def _union(problem: Problem) -> Curve:
    """The conventional union bound Σ A_d Q_d, not clipped at 1."""
    return lambda channel: Value(problem.union(channel, len(problem.shells)))


def _divsalar_gain(problem: Problem, channel: Channel, refined: bool) -> Interval:
    radii = problem.radii if refined else range(problem.n, problem.n + 1)
    return DivsalarSavings(Divsalar(problem), channel).greatest_gain(radii)


def _best(problem: Problem) -> Curve:
    """`best`: the least of the upper bounds that no other one is known to beat."""
    rows = [row for row in applicable(problem.spectrum, problem.error) if row.name != "best"]
    names = {row.name for row in rows}
    if problem.spectrum.known_up_to is not None:
        rows = [replace(row, beaten_by=None) if row.name == "tsb" else row for row in rows]
    free = Problem(problem.spectrum, problem.error)
    contenders = {
        row.name: row.prepare(free) for row in rows if row.upper and row.beaten_by not in names
    }
    order = sorted(contenders, key=lambda name: (name != "list", "tsb" not in name))
    floor = lower.de_caen(free) if "de-caen" in names else None
    curve = best.least({name: contenders[name] for name in order}, floor)

    def plainly_named(channel: Channel) -> Value:
        value = curve(channel)
        if value.winner and value.winner.startswith("refined-") and value.d_star == problem.n:
            return replace(value, winner=value.winner.removeprefix("refined-"), d_star=None)
        return value

    return plainly_named


def _best_lower(problem: Problem) -> Curve:
    rows = applicable(problem.spectrum, problem.error)
    return best.greatest({row.name: row.prepare(problem) for row in rows if not row.upper})


ROWS = (
    Bound(
        "union",
        _union,
        (COMPLETE,),
        gain=lambda _, channel: Interval.of(0, channel.bits),
        beaten_by="list",
    ),
    _theorem("truncated-union", theorems.TRUNCATED_UNION, (WORD_ERRORS,), "list"),
    _theorem("pairwise", theorems.PAIRWISE, (WORD_ERRORS,), "list"),
    _theorem("triplet", theorems.TRIPLET, (WORD_ERRORS, SPECIFIC), None),
    _theorem("improved-union", theorems.IMPROVED_UNION, (), "list"),
    _theorem("improved-union-angle", theorems.IMPROVED_UNION_ANGLE, (WORD_ERRORS,), None),
    _theorem("list", theorems.LIST, (), None),
    Bound(
        "divsalar",
        lambda problem: partial(Divsalar(problem), shells=len(problem.shells)),
        (WORD_ERRORS, COMPLETE),
        gain=partial(_divsalar_gain, refined=False),
        beaten_by="refined-divsalar",
    ),
    _refined("refined-divsalar", Divsalar, partial(_divsalar_gain, refined=True)),
    Bound("sphere", lambda problem: Sphere(problem).whole_code, beaten_by="tsb"),
    Bound("tsb", lambda problem: TangentialSphere(problem).whole_code, beaten_by="refined-tsb"),
    _refined("refined-sphere", Sphere, beaten_by="refined-tsb"),
    _refined("refined-tsb", TangentialSphere),
    Bound("best", _best, ()),
    Bound("sphere-packing", lower.sphere_packing, upper=False),
    Bound("de-caen", lower.de_caen, (WORD_ERRORS, SPECIFIC, LIGHTEST_WORDS), upper=False),
)
BEST_LOWER = Bound("best lower bound", _best_lower, upper=False)
BOUND_NAMES = tuple(row.name for row in ROWS)


def find(bound: str | RefinedBound) -> Bound:
    """The row for a name, or for a user's refined bound."""
    if isinstance(bound, RefinedBound):
        return _refined(bound.name, partial(UsersBound, bound))
    if not isinstance(bound, str):
        raise InputError(
            "a bound is a name such as 'improved-union', or the result of refine(); "
            "give the SNR after it, or as ebn0_db=..."
        )
    name = bound.strip().lower().replace("_", "-")
    for row in ROWS:
        if row.name == name:
            return row
    close = difflib.get_close_matches(name[:40], BOUND_NAMES, n=1)
    hint = f" Did you mean {close[0]}?" if close else ""
    raise InputError(
        f"there is no bound {bound[:40]!r}.{hint} The bounds are: {', '.join(BOUND_NAMES)}"
    )


def applicable(spectrum: Spectrum, error: str) -> list[Bound]:
    return [row for row in ROWS if row.unmet_need(spectrum, error) is None]


def check_applies(bound: Bound, spectrum: Spectrum, error: str) -> None:
    if need := bound.unmet_need(spectrum, error):
        others = ", ".join(row.name for row in applicable(spectrum, error))
        raise InputError(
            f"{bound.name} does not apply to {error} errors of {spectrum.name}: {need.reason}. "
            f"Use one of: {others}"
        )
