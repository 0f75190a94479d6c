"""The positions that take the union bound in `cancellation-union`."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from precise_bounds.bounds.channel import Channel
from precise_bounds.bounds.parameters.floats import Floats, inverse_sigma, log_count
from precise_bounds.bounds.problem import Problem
from precise_bounds.codes.polar_structure import PolarSegment
from precise_bounds.codes.polar_tree import subtrees
from precise_bounds.codes.spectrum import known_weight

_MOST_WEIGHTS = 256  # whose counts are taken into account
_HUGE = 1e100  # sums are held at this, so that their products don't overflow

_Pair = tuple[Floats, Floats]


def union_positions(
    problem: Problem, segments: Sequence[PolarSegment], channel: Channel, terms: Sequence[float]
) -> list[list[int]]:
    """S in each segment, given about each free position's term of successive cancellation.

    The counted weights cost little however many positions share them. So the positions are ranked
    by what their cosets' other weights add, against their terms, and the best first few are taken.
    """
    mu = inverse_sigma(channel)
    known = min(known_weight(problem.knowledge.spectrum), _MOST_WEIGHTS)
    # Q(x) is about e^{−x²/2}/√(2π(x² + 1)). The first factor is in the cosets' sums already.
    rest = 1 / np.sqrt(2 * math.pi * (np.arange(known + 2) * mu * mu + 1))
    cosets = np.array([b for x in segments for b in _cosets(x, mu * mu / 2, known)]) * rest
    counted = np.zeros(known + 1)
    for shell in problem.shells[: problem.shells_up_to(known)]:
        size = log_count(shell.words) - shell.d * mu * mu / 2
        counted[shell.d] = math.exp(min(size, math.log(_HUGE)))
    sizes = np.array(terms)
    order = np.argsort(cosets[:, -1] / np.maximum(sizes, 1 / _HUGE**2), kind="stable")
    inside = np.cumsum(np.vstack([0 * rest, cosets[order]]), axis=0)
    outside = np.append(np.cumsum(sizes[order][::-1])[::-1], 0)
    values = np.minimum(inside[:, :-1], counted * rest[:-1]).sum(axis=1) + inside[:, -1] + outside
    taken = set(order[: len(order) - int(np.argmin(values[::-1]))].tolist())  # a tie takes more
    numbers = iter(range(len(order)))
    return [[i for i in segment.free if next(numbers) in taken] for segment in segments]


def _cosets(segment: PolarSegment, decay: float, known: int) -> Iterator[Floats]:
    """For each free position, the terms of b_i(e^−decay) up to a weight, and the others' sum."""

    def power(weight: int) -> Floats:
        return np.bincount([min(weight, known + 1)], [math.exp(-decay * weight)], known + 2)

    def product(left: Floats, right: Floats) -> Floats:
        whole = np.convolve(left, right)
        whole[known + 1] = whole[known + 1 :].sum()
        return np.minimum(whole[: known + 2], _HUGE)

    def start(times: int | None) -> _Pair:
        return power(0), 0 * power(0) if times is None else power(times)

    def on_zero(left: _Pair, right: _Pair) -> _Pair:
        (a, b), (c, d) = left, right
        return product(a, c) + product(b, d), product(a, d) + product(b, c)

    def on_one(left: _Pair, right: _Pair) -> _Pair:
        return product(left[0], right[0]), product(left[1], right[1])

    return (leaf.values[0][1] for leaf in subtrees(segment, start, on_zero, on_one))
