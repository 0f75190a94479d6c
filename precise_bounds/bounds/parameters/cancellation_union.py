"""The positions that take the union bound in `cancellation-union`."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from precise_bounds.bounds.channel import Channel
from precise_bounds.bounds.parameters.floats import Floats, inverse_sigma, log_count
from precise_bounds.bounds.problem import Problem
from precise_bounds.codes.polar_cosets import HALVINGS
from precise_bounds.codes.polar_structure import PolarSegment
from precise_bounds.codes.polar_tree import subtrees
from precise_bounds.codes.spectrum import known_weight

_MOST_WEIGHTS = 256  # whose counts are taken into account
_HUGE = 1e100  # sums are held at this, so that their products don't overflow

_Pair = tuple[Floats, Floats]
_Operation = Callable[[Floats, Floats], Floats]


def union_positions(
    problem: Problem,
    segments: Sequence[PolarSegment],
    channel: Channel,
    terms: Sequence[float],
    top: int,
) -> list[list[int]]:
    """S in each segment, from each free position's term, for caps that are exact up to `top`.

    The counted weights cost little however many positions share them. So the positions are ranked
    by what their cosets' other weights add, against their terms, and the best first few are taken.
    """
    mu, sizes = inverse_sigma(channel), np.array(terms)
    known = min(known_weight(problem.knowledge.spectrum), _MOST_WEIGHTS)
    decay = mu * mu / 2
    # Q(x) is about e^{−x²/2}/√(2π(x² + 1)). The first factor is in the cosets' sums already.
    factors = 1 / np.sqrt(2 * math.pi * (np.arange(known + 2) * mu * mu + 1))
    cosets = _by_weight(segments, decay, known) * factors
    beyond = _past_top(segments, decay, top) * factors[-1]
    counted = np.zeros(known + 1)
    for shell in problem.shells[: problem.shells_up_to(known)]:
        size = log_count(shell.words) - shell.d * decay
        counted[shell.d] = math.exp(min(size, math.log(_HUGE))) * factors[shell.d]

    added = cosets[:, -1] + beyond.min(axis=1)
    order = np.argsort(added / np.maximum(sizes, 1 / _HUGE**2), kind="stable")
    inside, far = (np.cumsum(np.vstack([0 * x[0], x[order]]), axis=0) for x in (cosets, beyond))
    union = np.minimum(inside[:, :-1], counted).sum(axis=1) + inside[:, -1] + far.min(axis=1)
    values = union + np.append(np.cumsum(sizes[order][::-1])[::-1], 0)
    taken = set(order[: len(order) - int(np.argmin(values[::-1]))].tolist())  # a tie takes more
    numbers = iter(range(len(order)))
    return [[i for i in segment.free if next(numbers) in taken] for segment in segments]


def _by_weight(segments: Sequence[PolarSegment], decay: float, known: int) -> Floats:
    """For each free position, the terms of b_i(e^−decay) up to a weight, and the others' sum."""

    def power(weight: int) -> Floats:
        terms = np.zeros(known + 2)
        terms[min(weight, known + 1)] = math.exp(-decay * weight)
        return terms

    def product(left: Floats, right: Floats) -> Floats:
        whole = np.convolve(left, right)
        whole[known + 1] = whole[known + 1 :].sum()
        return np.minimum(whole[: known + 2], _HUGE)

    return _cosets(segments, 0 * power(0), power, np.add, product)


def _past_top(segments: Sequence[PolarSegment], decay: float, top: int) -> Floats:
    """Σ_{d > top} b_i(z) z^−d e^{−decay d}, for the two least z = 2^−s at which that converges."""
    rest = sum(times or 0 for segment in segments for times in segment.times) - top
    if not rest:
        return np.zeros((sum(len(segment.free) for segment in segments), 1))
    halvings = min(int(decay / math.log(2)), HALVINGS)
    log_z = -math.log(2) * np.array([halvings, max(halvings - 1, 0)])
    logs = _cosets(segments, np.full(2, -np.inf), lambda t: t * log_z, np.logaddexp, np.add)
    slopes = np.maximum(decay + log_z, 1 / rest)
    logs += math.log(2) - slopes * (top + 1) - np.log(-np.expm1(-slopes))
    return np.asarray(np.exp(np.minimum(logs, math.log(_HUGE))))


def _cosets(
    segments: Sequence[PolarSegment],
    zero: Floats,
    power: Callable[[int], Floats],
    plus: _Operation,
    times: _Operation,
) -> Floats:
    """A row for each free position: its b_i in this arithmetic, where x^t is `power(t)`."""

    def start(copies: int | None) -> _Pair:
        return power(0), zero if copies is None else power(copies)

    def on_zero(left: _Pair, right: _Pair) -> _Pair:
        (a, b), (c, d) = left, right
        return plus(times(a, c), times(b, d)), plus(times(a, d), times(b, c))

    def on_one(left: _Pair, right: _Pair) -> _Pair:
        return times(left[0], right[0]), times(left[1], right[1])

    leaves = (leaf for x in segments for leaf in subtrees(x, start, on_zero, on_one))
    return np.array([leaf.values[0][1] for leaf in leaves])
