"""Choose information sets and depths for the words up to a weight."""

import random
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from precise_bounds.arithmetic.exact import Count
from precise_bounds.codes.algebra.automorphisms import found_symmetries
from precise_bounds.codes.algebra.gf2 import MAX_MATRIX_ENTRIES, Bits, Words, to_bits
from precise_bounds.codes.counting.cover_costs import (
    MAX_SETS,
    cover_seconds,
    elimination_seconds,
    even_depths,
    even_seconds,
    passing_seconds,
    plain_seconds,
    sampled_sums,
)
from precise_bounds.codes.counting.cover_search import count_words, systematic
from precise_bounds.codes.counting.covers import (
    Cover,
    Rotation,
    cover_of,
    identity,
    next_cover,
    rotation,
)
from precise_bounds.codes.counting.plans import (
    HOPELESS,
    OUT_OF_REACH,
    Analysis,
    CountPlan,
    CountRequest,
)
from precise_bounds.parallel import Workers

_MAX_ATTEMPTS = 50
_SEARCH_SECONDS = 0.03  # spent on trying for better sets


def plan(request: CountRequest) -> CountPlan:
    """The search, with the sets chosen now if there is time, and else when it starts."""
    n, k, top = request.code.n, request.code.k, request.top
    if top == n or n * k > MAX_MATRIX_ENTRIES:
        return OUT_OF_REACH
    typical, elimination = min(even_seconds(n, k, top)), elimination_seconds(n, k)
    if request.is_worth(8 * elimination):
        is_in_the_race = typical < 4 * n * min(request.to_beat, HOPELESS)  # symmetry may save n
        return sets_plan(request) if is_in_the_race else CountPlan(typical, partial(_late, request))
    # Unseen sets may overlap badly: only what one set takes is sure.
    sure = 8 * elimination + plain_seconds(n, k, top, top)
    seconds = sure if request.is_hurried else min(sure, 8 * elimination + 2 * typical)
    return CountPlan(seconds, partial(_late, request))


def _late(request: CountRequest, workers: Workers | None) -> Mapping[Any, Count]:
    return sets_plan(request).count(workers)


def sets_plan(request: CountRequest) -> CountPlan:
    """The best sets that a short search finds, with a rotation of the code or without."""
    top = request.top - (request.top % 2 and request.once(_is_even))
    request, best = replace(request, top=top), OUT_OF_REACH
    for kind in range(len(request.once(_rotations))):
        best = best.or_quicker(_turned_plan(replace(request, to_beat=best.seconds), kind))
    return best


def _generator(analysis: Analysis) -> Bits:
    return to_bits(analysis.code.generator_rows(), analysis.code.n)


def _is_even(analysis: Analysis) -> bool:
    return not np.bitwise_xor.reduce(analysis.once(_generator), axis=1).any()


def _rotations(analysis: Analysis) -> list[Rotation]:
    """The rotation of greatest order, if there is one, and then the identity."""
    turns = [turn for image in found_symmetries(analysis.code) if (turn := rotation(image))]
    turns.sort(key=lambda turn: -turn.order * int((turn.phases < turn.order).sum()))
    return [*(turn for turn in turns[:1] if turn.order > 1), identity(analysis.code.n)]


def _covers(analysis: Analysis, kind: int, attempt: int, count: int) -> tuple[list[Cover], Any]:
    """The first covers of one attempt, and how many hold each position. Attempt −1 takes all."""
    generator, turn = analysis.once(_generator), analysis.once(_rotations)[kind]
    if count == 0:
        return [], np.zeros(analysis.code.n, np.intp)
    covers, coverage = analysis.once(_covers, kind, attempt, count - 1)
    if attempt < 0:
        cover = cover_of(generator, turn, coverage == 0)
    else:
        cover = next_cover(generator, turn, coverage, random.Random(attempt * MAX_SETS + count))
    return [*covers, cover], coverage + cover.region


def _turned_plan(request: CountRequest, kind: int) -> CountPlan:
    n, k, top = request.code.n, request.code.k, request.top
    turn = request.once(_rotations)[kind]
    ideals = [seconds / turn.order for seconds in even_seconds(n, k, top)]
    if min(ideals) > 2 * request.to_beat:
        return OUT_OF_REACH
    seconds, covers = _best_covers(request, kind, ideals)
    sample = partial(request.once, _sample)
    seconds += sum(passing_seconds(*cover, top, bool(request.iowe), sample) for cover in covers)
    generator = request.once(_generator)
    return CountPlan(seconds, partial(count_words, generator, turn, covers, top, request.iowe))


def _best_covers(
    request: CountRequest, kind: int, ideals: list[float]
) -> tuple[float, list[tuple[Cover, int]]]:
    """Add covers while even ones would be quicker, and start again while that costs little."""
    n, top, turn = request.code.n, request.top, request.once(_rotations)[kind]
    cycles, elimination = int(turn.cycle.max()) + 1, elimination_seconds(n, request.code.k)
    seconds, best, spent = float("inf"), list[tuple[Cover, int]](), 0.0
    attempts = range(-1, cycles * (cycles - 1)) if turn.order > 1 else range(_MAX_ATTEMPTS)
    for attempt in attempts[:_MAX_ATTEMPTS]:
        for count in range(1, min(MAX_SETS, cycles) + 1 if attempt >= 0 else 2):
            covers, coverage = request.once(_covers, kind, attempt, count)
            depths = even_depths(int(np.sort(coverage)[n - top :].sum()), count)
            pairs = list(zip(covers, depths, strict=True))
            time = sum(2 * elimination + cover_seconds(*pair, n, top) for pair in pairs)
            if time < seconds:
                seconds, best = time, pairs
            spent += elimination / 2
            if min(ideals[count:], default=seconds) > 0.8 * seconds or spent > seconds / 8:
                break
            if count > 2 and spent > (_SEARCH_SECONDS if attempt else 3 * _SEARCH_SECONDS):
                break
        if attempt >= 0 and spent > min(seconds / 8, _SEARCH_SECONDS):
            break
    return seconds, best


def _systematic_rows(analysis: Analysis) -> Words:
    cover = analysis.once(_covers, len(analysis.once(_rotations)) - 1, 0, 1)[0][0]
    return systematic(analysis.once(_generator), cover)[1]


def _sample(analysis: Analysis, size: int) -> Words:
    return sampled_sums(analysis.once(_systematic_rows), size)
