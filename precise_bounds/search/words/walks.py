"""Low-weight codewords, by rounds of the search along a seeded walk over information sets."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from precise_bounds.codes.algebra.gf2 import to_bits
from precise_bounds.codes.linear import LinearCode
from precise_bounds.codes.overlaps import MAX_WEIGHTS
from precise_bounds.search.forms import SystematicForm, unpacked
from precise_bounds.search.kernels import Integers
from precise_bounds.search.rounds import WHOLE_DIMENSION, RoundDesign, list_words
from precise_bounds.search.words.group import Supports

_SHORT = 128  # a code of fewer rows gains nothing from where its walks start
_MOST_SWAPS = 64
_MOST_STEPS = 8  # of a round, over those expected
_CALLS = 8  # of the search in a walk; after each, fewer weights may be wanted


@dataclass(frozen=True, eq=False)
class Start:
    """A code, and its positions with the encoder's own message positions first, if it has any."""

    code: SystematicForm
    order: Integers
    design: RoundDesign

    @classmethod
    def of(cls, code: LinearCode) -> "Start":
        n, k = code.n, code.k
        density = to_bits(code.generator_rows(), n).sum(axis=0, dtype=np.uint32)
        design = RoundDesign.of(n, k, 0)
        design = replace(design, reach=min(design.reach, k + (n - k + 1) // 2))
        if k <= WHOLE_DIMENSION:
            design = RoundDesign(n, k, 0, 0, 0)
        return cls(SystematicForm.of(code), np.argsort(density, kind="stable"), design)


@dataclass(frozen=True)
class Walk:
    """A piece of the search. It keeps up to `quota` words of each wanted weight."""

    start: Start
    seed: int
    seconds: float
    ceiling: int
    unwanted: Collection[int]
    quota: int


def walk(piece: Walk) -> dict[int, Supports]:
    """Distinct words of the lowest wanted weights that the walk meets in its estimated time."""
    code, design, random = piece.start.code, piece.start.design, np.random.default_rng(piece.seed)
    window = design.reach - code.k if design.reach else None
    wanted = np.ones(piece.ceiling + 1, bool)
    wanted[[0, *(weight for weight in piece.unwanted if weight <= piece.ceiling)]] = False
    found: defaultdict[int, list[Integers]] = defaultdict(list)
    orders, rounds, spent = _orders(piece, random), 1, 0.0
    while wanted.any():
        some = np.array(list(islice(orders, rounds)))
        steps = _MOST_STEPS * design.matches
        listed = list_words(code, design, some, wanted, 2 * piece.quota, steps, random, window)
        for weight in sorted(listed.words)[:MAX_WEIGHTS]:
            found[weight].append(listed.words[weight])
            if sum(map(len, found[weight])) > 2 * piece.quota:
                found[weight] = [_distinct(found[weight], piece.quota, random)]
                wanted[weight] = len(found[weight][0]) < piece.quota
        if len(found) >= MAX_WEIGHTS:
            wanted = wanted[: sorted(found)[MAX_WEIGHTS - 1] + 1]
        spent += listed.seconds
        if spent >= piece.seconds or window is None:
            break
        time = min(piece.seconds / _CALLS, piece.seconds - spent)
        rounds = min(int(time * rounds / listed.seconds) + 1, 8 * rounds)
    return {
        weight: _supports(_distinct(found[weight], piece.quota, random), code.n, weight)
        for weight in sorted(found)[:MAX_WEIGHTS]
    }


def _orders(piece: Walk, random: np.random.Generator) -> Iterator[Integers]:
    """Half a long code's walks start at its message, where a turbo code's weak words are sparse."""
    k, order = piece.start.code.k, piece.start.order.copy()
    while piece.seed % 2 or not _SHORT <= k < len(order):
        yield random.permutation(order)
    swaps = min(k // 6, _MOST_SWAPS, len(order) - k)
    while True:
        random.shuffle(order[:k])
        random.shuffle(order[k:])
        yield order.copy()
        order[k - swaps : k + swaps] = order[k - swaps : k + swaps][::-1]


def _distinct(found: list[Integers], quota: int, random: np.random.Generator) -> Integers:
    """Up to the quota of these words, chosen by a random hash. A collision only loses a word."""
    words = np.concatenate(found).view(np.uint64)
    keys = random.bit_generator.random_raw(words.shape[1]) | np.uint64(1)
    mixed = (words ^ words >> np.uint64(32)) * keys
    _, firsts = np.unique((mixed ^ mixed >> np.uint64(29)) @ keys, return_index=True)
    return words[firsts[:quota]].view(np.int64)


def _supports(words: Integers, n: int, weight: int) -> Supports:
    positions = np.flatnonzero(unpacked(words, n).view(bool)) % n
    return positions.reshape(len(words), weight).astype(np.uint16)
