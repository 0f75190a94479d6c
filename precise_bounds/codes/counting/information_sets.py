"""Choose information sets and depths for the words up to a weight, and price their search."""

import random
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import lru_cache, partial
from math import comb
from typing import Any

import numpy as np

from precise_bounds.arithmetic.exact import Count
from precise_bounds.codes.algebra.automorphisms import found_symmetries
from precise_bounds.codes.algebra.gf2 import MAX_MATRIX_ENTRIES, Bits, Words, to_bits, weights_of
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
    Plan,
    Request,
    Study,
    seconds_for,
)
from precise_bounds.codes.counting.subset_sums import screen, screened_limbs
from precise_bounds.parallel import Workers

_MAX_SETS = 24
_MAX_ATTEMPTS = 50
_SEARCH_SECONDS = 0.04  # spent on trying for better sets
_MAX_PRICED_SIZE = 30
_SAMPLE = 256


def plan(request: Request) -> Plan:
    """The search, with the sets chosen now if there is time, and else when it starts."""
    n, k, top = request.code.n, request.code.k, request.top
    if top == n or n * k > MAX_MATRIX_ENTRIES:
        return OUT_OF_REACH
    typical, elimination = _typical_seconds(n, k, top), _elimination_seconds(n, k)
    if request.is_worth(8 * elimination):
        is_in_the_race = typical < 4 * n * min(request.rival, HOPELESS)  # symmetry may save n
        return sets_plan(request) if is_in_the_race else Plan(typical, partial(_late, request))
    # Unseen sets may overlap badly: only what one set takes is sure.
    sure = 3 * elimination + _plain_seconds(n, k, top, top)
    seconds = sure if request.is_hurried else min(sure, 3 * typical)
    return Plan(seconds, partial(_late, request))


def _late(request: Request, workers: Workers | None) -> Mapping[Any, Count]:
    return sets_plan(request).count(workers)


def sets_plan(request: Request) -> Plan:
    """The best sets that a short search finds, with a rotation of the code or without."""
    top = request.top - (request.top % 2 and request.once(_is_even))
    request, best = replace(request, top=top), OUT_OF_REACH
    for kind in range(len(request.once(_rotations))):
        best = best.or_quicker(_turned_plan(replace(request, rival=best.seconds), kind))
    return best


def _generator(study: Study) -> Bits:
    return to_bits(study.code.generator_rows(), study.code.n)


def _is_even(study: Study) -> bool:
    return not np.bitwise_xor.reduce(study.once(_generator), axis=1).any()


def _rotations(study: Study) -> list[Rotation]:
    """The rotation of greatest order, if there is one, and then the identity."""
    turns = [turn for image in found_symmetries(study.code) if (turn := rotation(image))]
    turns.sort(key=lambda turn: -turn.order * int((turn.phases < turn.order).sum()))
    return [*(turn for turn in turns[:1] if turn.order > 1), identity(study.code.n)]


def _covers(study: Study, kind: int, attempt: int, count: int) -> tuple[list[Cover], Any]:
    """The first covers of one attempt, and how many hold each position. Attempt −1 takes all."""
    generator, turn = study.once(_generator), study.once(_rotations)[kind]
    if count == 0:
        return [], np.zeros(study.code.n, np.intp)
    covers, coverage = study.once(_covers, kind, attempt, count - 1)
    if attempt < 0:
        cover = cover_of(generator, turn, coverage == 0)
    else:
        cover = next_cover(generator, turn, coverage, random.Random(attempt * _MAX_SETS + count))
    return [*covers, cover], coverage + cover.region


def _turned_plan(request: Request, kind: int) -> Plan:
    n, k, top = request.code.n, request.code.k, request.top
    turn, elimination = request.once(_rotations)[kind], _elimination_seconds(n, k)
    ideals = [seconds / turn.order for seconds in _even_seconds(n, k, top)]
    if min(ideals) > 2 * request.rival:
        return OUT_OF_REACH
    cycles = int(turn.cycle.max()) + 1
    seconds, chosen, spent = float("inf"), list[tuple[Cover, int]](), 0.0
    for attempt in range(
        -(turn.order > 1), min(_MAX_ATTEMPTS, cycles * (cycles - 1) + (turn.order == 1))
    ):
        for count in range(1, min(_MAX_SETS, cycles) + 1 if attempt >= 0 else 2):
            covers, coverage = request.once(_covers, kind, attempt, count)
            depths = _depths(int(np.sort(coverage)[n - top :].sum()), count)
            pairs = list(zip(covers, depths, strict=True))
            price = sum(2 * elimination + _cover_seconds(*pair, n, top) for pair in pairs)
            if price < seconds:
                seconds, chosen = price, pairs
            spent += elimination / 2
            if min(ideals[count:], default=seconds) > 0.8 * seconds or spent > seconds / 8:
                break
            if count > 2 and spent > (_SEARCH_SECONDS if attempt else 3 * _SEARCH_SECONDS):
                break
        if attempt >= 0 and spent > min(seconds / 8, _SEARCH_SECONDS):
            break
    seconds *= _slowdown(request, chosen[0][0].deepest(chosen[0][1]), turn.order)
    generator = request.once(_generator)
    return Plan(seconds, partial(count_words, generator, turn, chosen, top, request.iowe))


def _depths(reach: int, sets: int) -> list[int]:
    """The most even depths with Σ (t_j + 1) = reach + 1. A depth of −1 searches nothing."""
    return [(reach + sets - j) // sets - 1 for j in range(sets)]


def _elimination_seconds(n: int, k: int) -> float:
    return 2e-4 + 1e-6 * n + 2e-9 * n * k + k * k * (6e-8 + 2e-11 * n)


def _sum_seconds(n: int, k: int, allowance: int) -> float:
    return 1.1e-9 * screened_limbs(n - k, allowance)


@lru_cache(maxsize=2**12)
def _plain_seconds(n: int, k: int, top: int, depth: int) -> float:
    sums = sum(comb(k, size) for size in range(min(depth, k, 100) + 1))
    return seconds_for(sums, _sum_seconds(n, k, top - depth)) + 1e-5 * k * max(depth - 1, 0)


def _cover_seconds(cover: Cover, depth: int, n: int, top: int) -> float:
    k = len(cover.information)
    if len(cover.firsts) == 1 or (size := cover.deepest(depth)) > _MAX_PRICED_SIZE:
        return _plain_seconds(n, k, top, depth)
    seconds = 1e-5 * k * max(size - 1, 0)
    for fewer in range(size, -1, -1):
        more = seconds_for(cover.sums(fewer, depth), _sum_seconds(n, k, top - fewer))
        if more < seconds / 20:
            break
        seconds += more
    return seconds


def _even_seconds(n: int, k: int, top: int) -> Iterator[float]:
    """The time with 1, 2, … sets, if they cover the positions evenly."""
    for m in range(1, _MAX_SETS + 1):
        depths = Counter(_depths(top * (m * k // n) + min(top, m * k % n), m))
        searches = sum(_plain_seconds(n, k, top, t) * many for t, many in depths.items())
        yield 2 * m * _elimination_seconds(n, k) + searches


def _typical_seconds(n: int, k: int, top: int) -> float:
    return min(_even_seconds(n, k, top))


def _sample_rows(study: Study) -> Words:
    cover = study.once(_covers, len(study.once(_rotations)) - 1, 0, 1)[0][0]
    return systematic(study.once(_generator), cover)[1]


def _slowdown(request: Request, depth: int, order: int) -> float:
    """How much the sums that pass the screen add to the time, from a seeded sample of sums."""
    n, k, top = request.code.n, request.code.k, request.top
    size, rows = min(depth, (k + 1) // 2), request.once(_sample_rows)
    sampler = random.Random(0)
    chosen = np.array([sampler.sample(range(k), size) for _ in range(_SAMPLE)], np.intp)
    words = np.bitwise_xor.reduce(rows[:, chosen], axis=2)
    passing = np.mean(weights_of(screen(words, n - k, top - size)) <= top - size)
    light = np.mean(weights_of(words) <= top)
    each = 2e-8 + (order > 1 or request.iowe) * (5e-10 * n + 1e-8 * (top + order))
    each += request.iowe * order * top * 4e-9 * (1 + k // 64)
    added = passing * (2e-8 + 1e-8 * len(rows)) + light * each
    return float(1 + added / _sum_seconds(n, k, top - size))
