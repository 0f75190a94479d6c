"""Every bound and estimate by name."""

import difflib
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from precise_bounds.arithmetic.interval import Interval
from precise_bounds.bounds import (
    best,
    estimates,
    lower,
    meta_converse,
    second_moment,
    soft_list,
    theorems,
)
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
from precise_bounds.bounds.row import (
    COMPLETE,
    ENSEMBLE,
    LIGHTEST_WORDS,
    PAIRS,
    SPECIFIC,
    WORD_ERRORS,
    Gain,
    Need,
)
from precise_bounds.bounds.row import Bound as Bound
from precise_bounds.bounds.scouting import meta_converse as meta_converse_scouting
from precise_bounds.bounds.scouting import soft_list as soft_list_scouting
from precise_bounds.codes.knowledge import Knowledge, knowledge_of
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.errors import InputError

_COMPARING = ("best", "best-lower")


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


def _contenders(problem: Problem) -> list[Bound]:
    rows = applicable(problem.knowledge, problem.error, cap=True)
    return [row for row in rows if row.name not in _COMPARING]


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
    replace(_theorem("triplet", theorems.TRIPLET, (WORD_ERRORS, SPECIFIC), None), caps="never"),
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
    Bound(
        "soft-list",
        soft_list.soft_list,
        (),
        counts="affordable",
        caps="always",
        price=soft_list_scouting.seconds,
    ),
    Bound(
        "best",
        lambda problem: best.best_upper(problem, _contenders(problem)),
        (),
        counts="affordable",
        caps="always",
    ),
    Bound("sphere-packing", lower.sphere_packing, side="lower", counts="nothing"),
    Bound("de-caen", lower.de_caen, (WORD_ERRORS, SPECIFIC, LIGHTEST_WORDS), side="lower"),
    Bound(
        "second-moment",
        second_moment.second_moment,
        (WORD_ERRORS, PAIRS),
        side="lower",
        counts="affordable",
        price=second_moment.seconds,
    ),
    Bound(
        "ensemble-floor",
        second_moment.ensemble_floor,
        (WORD_ERRORS, ENSEMBLE, LIGHTEST_WORDS),
        side="lower",
        counts="affordable",
        beaten_by="second-moment",
        price=second_moment.seconds,
    ),
    Bound(
        "meta-converse",
        meta_converse.meta_converse,
        side="lower",
        counts="nothing",
        price=meta_converse_scouting.seconds,
    ),
    Bound(
        "best-lower",
        lambda problem: best.best_lower(problem, _contenders(problem)),
        side="lower",
        counts="affordable",
    ),
    Bound(
        "partial-union",
        estimates.partial_union,
        (LIGHTEST_WORDS,),
        side="estimate",
        counts="affordable",
    ),
    Bound(
        "normal-approximation", estimates.normal_approximation, side="estimate", counts="nothing"
    ),
)
BOUND_NAMES = tuple(row.name for row in ROWS)


def most_seconds(bound: Bound, problem: Problem, bits: int) -> float:
    """The price of a point, as far as it is worth telling."""
    if bound.name in _COMPARING:
        rows = [row for row in _contenders(problem) if row.side == bound.side]
        return best.most_seconds(problem, rows, bits)
    return bound.price(problem, bits) if bound.price else 0


def find(bound: str | RefinedBound) -> Bound:
    """The row for a name, or for a user's refined bound."""
    if isinstance(bound, RefinedBound):
        # Its function is promised the counts of a real subcode, and may rely on that.
        return replace(_refined(bound.name, partial(UsersBound, bound)), caps="never")
    if not isinstance(bound, str):
        raise InputError(
            "a bound is a name such as 'improved-union', or the result of refine(); "
            "give the SNR after it, or as ebn0_db=..."
        )
    name = bound.strip().lower().replace("_", "-")
    for row in ROWS:
        if row.name == name:
            return row
    if name in ("rcu", "random-coding-union"):
        raise InputError(
            "the RCU bound is usually a Monte Carlo estimate. Its proven counterpart is "
            "soft-list of the code random:N,K, which comes within a few percent of it"
        )
    close = difflib.get_close_matches(name[:40], BOUND_NAMES, n=1)
    hint = f" Did you mean {close[0]}?" if close else ""
    raise InputError(
        f"there is no bound {bound[:40]!r}.{hint} The bounds are: {', '.join(BOUND_NAMES)}"
    )


def applicable(code: Knowledge | Spectrum, error: str, cap: bool = False) -> list[Bound]:
    """The bounds that apply. An estimate is none of them."""
    rows = (row for row in ROWS if row.side != "estimate")
    return [row for row in rows if row.unmet_need(code, error, cap) is None]


def check_applies(bound: Bound, code: Knowledge | Spectrum, error: str, cap: bool = False) -> None:
    if need := bound.unmet_need(code, error, cap):
        others = ", ".join(row.name for row in applicable(code, error, cap))
        raise InputError(
            f"{bound.name} does not apply to {error} errors of "
            f"{knowledge_of(code).spectrum.name}: {need.reason}. Use one of: {others}"
        )
