"""Uniform words of each low weight of a convolutional code, drawn along its trellis.

Their numbers come with them, exact but for the rounding of floats.
"""

from math import inf

import numpy as np

from precise_bounds.codes.algebra.gf2 import Bits, packed
from precise_bounds.search.decoding import Integers, Reals
from precise_bounds.search.sampling import WordSample
from precise_bounds.search.viterbi import ViterbiDecoder

_HEAVIEST = 80
_WORDS = 512  # of each weight, or fewer if they would have more than so many bits in all:
_MOST_BITS = 2**26
_MOST_ENTRIES, _MOST_STEPS = 2**25, 2**29  # in the table for one starting state, and for all


def trellis_sample(trellis: ViterbiDecoder, n: int, seed: int) -> WordSample | None:
    """None if the trellis is too large."""
    top, states = min(_HEAVIEST, n), trellis.outputs.shape[2]
    entries = len(trellis.places) * states * top
    if entries > _MOST_ENTRIES or entries * trellis.starts > _MOST_STEPS:
        return None
    weights = np.tensordot(trellis.places >= 0, trellis.outputs, 1).astype(np.int64)
    counts = np.array([_paths(weights, s, top)[-1, s, : top + 1] for s in range(trellis.starts)])
    counts[0, 0] = 0
    occurring, random = np.flatnonzero(counts.any(axis=0)), np.random.default_rng(seed)
    if not occurring.size:
        return None
    each = min(_WORDS, _MOST_BITS // (n * len(occurring)))
    shares = counts.T[occurring] / counts.T[occurring].sum(axis=1, keepdims=True)
    starts = np.concatenate([random.choice(trellis.starts, each, p=p) for p in shares])
    wanted, words = occurring.repeat(each), np.zeros((len(starts), n), np.uint8)
    for start in np.unique(starts).tolist():
        table = _paths(weights, start, top)
        words[starts == start] = _drawn(
            trellis, weights, table, start, wanted[starts == start], random
        )
    lower = np.full(n + 1, -inf)
    lower[occurring] = np.log(counts.sum(axis=0)[occurring])
    upper = np.where(np.arange(n + 1) > top, _log_caps(weights, n), lower)
    found = {weight: packed(words[wanted == weight]) for weight in occurring.tolist()}
    return WordSample(lower, lower, upper, found, np.zeros(n + 1, bool), np.full(n + 1, inf))


def _before(states: int) -> Integers:
    """Entry [b, s] is the state that ends in the bit b and leads to s."""
    return (2 * np.arange(states) + np.arange(2)[:, None]) % states


def _paths(weights: Integers, start: int, top: int) -> Reals:
    """Entry [t, s, w] counts the paths from `start` to s of t steps and weight w ≤ top.

    Zeros follow, which a negative w picks.
    """
    steps, _, states = weights.shape
    table, before = np.zeros((steps + 1, states, top + 1 + weights.max())), _before(states)
    table[0, start, 0] = 1
    for time in range(steps):
        earlier = np.arange(top + 1) - weights[time, :, :, None]
        table[time + 1, :, : top + 1] = table[time][before[:, :, None], earlier].sum(axis=0)
    return table


def _drawn(
    trellis: ViterbiDecoder,
    weights: Integers,
    table: Reals,
    end: int,
    left: Integers,
    random: np.random.Generator,
) -> Bits:
    """A word of each weight in `left`. Going back, a branch is taken by its share of the paths."""
    state, before = np.full(len(left), end), _before(table.shape[1])
    words = np.zeros((trellis.places.max() + 2, len(left)), np.uint8)  # the last is for unsent bits
    for time in reversed(range(len(weights))):
        odd = table[time, before[1, state], left - weights[time, 1, state]]
        last = (random.random(len(left)) * table[time + 1, state, left] < odd).astype(np.int64)
        words[trellis.places[time]] = trellis.outputs[:, last, state]
        state, left = before[last, state], left - weights[time, last, state]
    return words[:-1].T


def _log_caps(weights: Integers, n: int) -> Reals:
    """A_w ≤ Σ x^(weight − w) over all paths, between any states, for any x > 0."""
    tilts, before = np.linspace(-3, 1, 81), _before(weights.shape[2])
    logs = np.zeros((weights.shape[2], len(tilts)))
    for step in weights:
        logs = np.logaddexp(*(logs[before] + step[:, :, None] * tilts))
    return np.asarray((np.logaddexp.reduce(logs) - np.arange(n + 1)[:, None] * tilts).min(axis=1))
