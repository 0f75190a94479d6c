"""Every bound and estimate by name."""

import difflib
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from precise_bounds.arithmetic.interval import Interval
from precise_bounds.bounds import (
    best,
    bit_errors,
    cancellation_union,
    estimates,
    hard_decisions,
    lower,
    meta_converse,
    second_moment,
    soft_list,
    successive_cancellation,
    theorems,
    timing,
)
from precise_bounds.bounds.channel import Channel
from precise_bounds.bounds.divsalar import Divsalar, DivsalarSavings
from precise_bounds.bounds.gain import TheoremSavings
from precise_bounds.bounds.geometric import Sphere, TangentialSphere
from precise_bounds.bounds.good_region import GoodRegionBound
from precise_bounds.bounds.parameters import meta_converse as meta_converse_parameters
from precise_bounds.bounds.parameters import soft_list as soft_list_parameters
from precise_bounds.bounds.problem import Curve, Problem, Value
from precise_bounds.bounds.refinement import (
    RefinedBound,
    SubcodeBound,
    UsersBound,
    proposition_1,
)
from precise_bounds.bounds.row import (
    BIT_ERRORS,
    COMPLETE,
    ENSEMBLE,
    MINIMUM_WEIGHT,
    PAIRS,
    POLAR,
    SPECIFIC,
    WORD_ERRORS,
    Combination,
    Gain,
    Need,
)
from precise_bounds.bounds.row import Bound as Bound
from precise_bounds.codes.knowledge import Knowledge, knowledge_of
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.errors import InputError

BEST = {"upper": "best", "lower": "best-lower"}
COMPARING = (*BEST.values(), "best-ml")
LIMITS = {"word": ("best-lower", "best"), "bit": ("best-lower", "best-ml")}
"""The two sides of the bracket, which is always about the ML decoder."""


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

    return Bound(
        name, prepare, has_radius=True, gain=gain, beaten_by=beaten_by, seconds=timing.region
    )


def _union(problem: Problem) -> Curve:
    """The conventional union bound Σ A_d Q_d, not clipped at 1."""
    return lambda channel: Value(problem.union(channel))


def _divsalar_gain(problem: Problem, channel: Channel, refined: bool) -> Interval:
    radii = problem.radii if refined else range(problem.n, problem.n + 1)
    return DivsalarSavings(Divsalar(problem), channel).greatest_gain(radii)


ROWS = (
    Bound(
        "union",
        _union,
        (COMPLETE,),
        gain=lambda _, channel: Interval.of(0, channel.bits),
        beaten_by="list",
        bit_decoder="ML",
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
    replace(
        _refined("refined-divsalar", Divsalar, partial(_divsalar_gain, refined=True)),
        seconds=timing.divsalar,
    ),
    Bound(
        "sphere",
        lambda problem: Sphere(problem).whole_code,
        (),
        beaten_by="tsb",
        seconds=timing.region,
        bit_decoder="ML",
    ),
    Bound(
        "tsb",
        lambda problem: TangentialSphere(problem).whole_code,
        (),
        beaten_by="refined-tsb",
        seconds=timing.region,
        bit_decoder="ML",
    ),
    _refined("refined-sphere", Sphere, beaten_by="refined-tsb"),
    _refined("refined-tsb", TangentialSphere),
    Bound(
        "soft-list",
        soft_list.soft_list,
        (),
        counts="affordable",
        caps="always",
        tried="within the budget",
        seconds=soft_list_parameters.seconds,
    ),
    Bound(
        "successive-cancellation",
        successive_cancellation.successive_cancellation,
        (WORD_ERRORS, POLAR),
        counts="nothing",
        caps="unused",
        seconds=successive_cancellation.seconds,
        tried="last",
    ),
    Bound(
        "cancellation-union",
        cancellation_union.cancellation_union,
        (WORD_ERRORS, POLAR),
        counts="affordable",
        caps="always",
        seconds=cancellation_union.seconds,
        tried="last",
    ),
    Bound(
        "bounded-distance",
        hard_decisions.bounded_distance,
        (WORD_ERRORS, SPECIFIC),
        counts="affordable",
        caps="unused",
    ),
    Bound(
        "hard-decision",
        hard_decisions.hard_decision,
        counts="affordable",
        caps="always",
        seconds=hard_decisions.hard_decision_seconds,
        tried="within the budget",
    ),
    Bound(
        "from-word-errors",
        Combination(bit_errors.upper_from_word_errors, "word"),
        (BIT_ERRORS,),
        counts="affordable",
        caps="always",
        uses_table=True,
        bit_decoder="ML",
    ),
    Bound(
        "best-ml",
        Combination(best.best_upper),
        (BIT_ERRORS,),
        counts="affordable",
        caps="always",
        uses_table=True,
        bit_decoder="ML",
    ),
    Bound(
        "best",
        Combination(best.best_upper),
        (),
        counts="affordable",
        caps="always",
        uses_table=True,
    ),
    Bound(
        "sphere-packing",
        lower.sphere_packing,
        side="lower",
        counts="nothing",
        seconds=timing.one_cone,
    ),
    Bound("de-caen", lower.de_caen, (WORD_ERRORS, SPECIFIC, MINIMUM_WEIGHT), side="lower"),
    Bound(
        "second-moment",
        second_moment.second_moment,
        (WORD_ERRORS, PAIRS),
        side="lower",
        counts="affordable",
        tried="within the budget",
        seconds=second_moment.seconds,
        uses_words=True,
    ),
    Bound(
        "ensemble-floor",
        second_moment.ensemble_floor,
        (WORD_ERRORS, ENSEMBLE, MINIMUM_WEIGHT),
        side="lower",
        counts="affordable",
        beaten_by="second-moment",
        tried="within the budget",
        seconds=second_moment.seconds,
    ),
    Bound(
        "meta-converse",
        meta_converse.meta_converse,
        side="lower",
        counts="nothing",
        tried="within the budget",
        seconds=meta_converse_parameters.seconds,
    ),
    Bound(
        "from-word-errors-lower",
        Combination(bit_errors.lower_from_word_errors, "word"),
        (BIT_ERRORS,),
        side="lower",
        counts="affordable",
        uses_words=True,
        uses_table=True,
        bit_decoder="ML",
    ),
    Bound(
        "best-lower",
        Combination(best.best_lower),
        (),
        side="lower",
        counts="affordable",
        uses_words=True,
        uses_table=True,
        bit_decoder="ML",
    ),
    Bound(
        "partial-union",
        estimates.partial_union,
        (MINIMUM_WEIGHT,),
        side="estimate",
        counts="affordable",
        bit_decoder="ML",
    ),
    Bound(
        "normal-approximation", estimates.normal_approximation, side="estimate", counts="nothing"
    ),
)
BOUND_NAMES = tuple(row.name for row in ROWS)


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


def applicable(
    code: Knowledge | Spectrum, error: str, cap: bool = False, is_counted: bool = True
) -> list[Bound]:
    """The bounds that apply. An estimate is none of them."""
    rows = (row for row in ROWS if row.side != "estimate")
    return [row for row in rows if row.unmet_need(code, error, cap, is_counted) is None]


def check_applies(
    bound: Bound, code: Knowledge | Spectrum, error: str, cap: bool = False, is_counted: bool = True
) -> None:
    if need := bound.unmet_need(code, error, cap, is_counted):
        others = ", ".join(row.name for row in applicable(code, error, cap, is_counted))
        raise InputError(
            f"{bound.name} does not apply to {error} errors of "
            f"{knowledge_of(code).spectrum.name}: {need.reason}. Use one of: {others}"
        )
