"""Gather the lightest orbits that a budget allows, in rounds, and count their overlaps."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from math import isqrt

import numpy as np
from numpy.typing import NDArray

from precise_bounds import costs
from precise_bounds.codes.algebra.automorphisms import found_symmetries
from precise_bounds.codes.algebra.gf2 import Words, to_bits, unpacked
from precise_bounds.codes.linear import LinearCode
from precise_bounds.codes.overlaps import MAX_WEIGHTS, WordSet
from precise_bounds.compiling import warm_up
from precise_bounds.parallel import Progress, Workers, report, run
from precise_bounds.search.forms import SystematicForm
from precise_bounds.search.kernels import Integers
from precise_bounds.search.rounds import WHOLE_DIMENSION, RoundDesign, list_words
from precise_bounds.search.words.checking import check_words
from precise_bounds.search.words.group import (
    Group,
    Supports,
    hashes,
    listed_group,
    marking_seconds,
    orbit_marks,
)
from precise_bounds.search.words.pairs import (
    Orbits,
    counted_set,
    imaging_seconds,
    pair_seconds,
)

_WALKING, _MARKING, _COMPARING = 0.35, 0.2, 0.4  # shares of the budget
_ROUNDS = (1, 1, 2, 4, 8, 16, 16, 16)  # each round's share of the walking and of the marking
_WALK_SECONDS = 0.5
_TRIES_PER_ORBIT = 8  # of a weight, before heavier ones get their share: e^−8 is then missing
_MAX_GROUP_ENTRIES = 2**25
_GROUP_ENTRIES_PER_SECOND = 2**23
_MAX_POSITIONS = 2**24  # in the words of one round and weight
_SHORT = 128  # a code of fewer rows gains nothing from where its walks start
_MOST_SWAPS = 64
_MOST_STEPS = 8  # of a round, over those expected
_CALLS = 8  # of the search in a walk; after each, fewer weights may be wanted


@dataclass
class _KnownOrbits:
    """One word from each known orbit of one weight, with what `orbit_marks` says of it."""

    supports: Supports
    tried: int = 0
    marks: Words = field(default_factory=lambda: np.zeros(0, np.uint64))
    fixing: NDArray[np.int64] = field(default_factory=lambda: np.zeros(0, np.int64))

    def add(self, supports: Supports, group: Group, workers: Workers | None) -> None:
        self.tried += len(supports)
        marks, fixing = orbit_marks(supports, group, workers)
        self.marks, firsts = np.unique(np.concatenate([self.marks, marks]), return_index=True)
        self.supports = np.concatenate([self.supports, supports])[firsts]
        self.fixing = np.concatenate([self.fixing, fixing])[firsts]

    def orbits(self, count: int) -> list[Orbits]:
        """That many of the orbits, the longest first."""
        kept = np.argsort(self.fixing, kind="stable")[:count]
        supports, fixing = self.supports[kept], self.fixing[kept]
        return [Orbits(supports[fixing == s], s) for s in np.unique(fixing).tolist()]


def listed_set(
    code: LinearCode,
    counts: Mapping[int, int],
    symmetries: Sequence[Sequence[int]],
    seconds: float,
    workers: Workers | None,
) -> WordSet | None:
    """The lightest words that the search finds. The symmetries are verified.

    `counts` are the first nonzero counts of the spectrum, if any. They only say when to stop.
    """
    group = _group(symmetries, code.n, seconds)
    known = _gathered(code, counts, group, seconds, workers)
    kept = _comparable(known, group, seconds)[0]
    orbits = [part for d, count in kept.items() for part in known[d].orbits(count)]
    if not orbits:
        return None
    check_words((w for part in orbits for w in part.supports.tolist()), code.check_rows(), code.n)
    origin = "a search for low-weight codewords"
    if len(group) > 1:
        origin += f", with {len(group):,} symmetries"
    return counted_set(orbits, group, origin, workers)


def listed_words(
    code: LinearCode, counts: Mapping[int, int], seconds: float, workers: Workers | None
) -> Iterator[list[int]]:
    """The positions of each word that the search finds, from the lightest. Each is checked."""
    group = _group(found_symmetries(code), code.n, seconds)
    known, checks = _gathered(code, counts, group, seconds, workers), code.check_rows()
    for weight in sorted(known):
        check_words(known[weight].supports.tolist(), checks, code.n)
        for support in known[weight].supports:
            yield from np.unique(np.sort(group[:, support], axis=1), axis=0).tolist()


def _group(symmetries: Sequence[Sequence[int]], n: int, seconds: float) -> Group:
    entries = min(_MAX_GROUP_ENTRIES, int(_GROUP_ENTRIES_PER_SECOND * seconds))
    return listed_group(symmetries, n, entries // max(n, 64))


def _comparable(
    known: Mapping[int, _KnownOrbits], group: Group, seconds: float
) -> tuple[dict[int, int], bool]:
    """How many orbits of each weight can be compared, and whether that uses up the time."""
    order, n = group.shape
    kept: dict[int, int] = {}
    left, lighter = _COMPARING * seconds / order, imaging_seconds(n)
    for d in sorted(known)[:MAX_WEIGHTS]:
        each = pair_seconds(d)  # x more orbits cost x · lighter + x² · each / 2
        offset = int(lighter / each)
        fit = isqrt(offset**2 + int(2 * max(left, 0) / each)) - offset
        kept[d] = min(len(known[d].marks), fit)
        if kept[d] == fit:
            return kept, True
        left -= kept[d] * (lighter + kept[d] * each / 2)
        lighter += kept[d] * each
    return kept, False


def _gathered(
    code: LinearCode,
    counts: Mapping[int, int],
    group: Group,
    seconds: float,
    workers: Workers | None,
) -> dict[int, _KnownOrbits]:
    n, order = code.n, len(group)
    start = Start.of(code)
    warm_up(lambda: walk(Walk(start, 0, 0, 1, (), 1)), workers)
    known: dict[int, _KnownOrbits] = {}
    seed = 0
    for done, part in enumerate(_ROUNDS):
        report(workers, Progress("finding words", done, len(_ROUNDS)))
        ceiling, settled = _wanted(known, counts, group, seconds)
        if all(d in settled for d in range(1, ceiling + 1)):
            break
        share = seconds * part / sum(_ROUNDS)
        pieces = int(_WALKING * share / max(_WALK_SECONDS, 32 * start.design.seconds())) + 1
        typical = min(ceiling, max(known, default=n // 8 + 1))
        quota = min(
            int(
                _MARKING
                * share
                / max(marking_seconds(order, typical), costs.seconds(numpy_element=4 * n))
            ),
            _MAX_POSITIONS // typical,
        )
        walks = [
            Walk(start, seed + i, _WALKING * share / pieces, ceiling, settled, quota // pieces + 1)
            for i in range(pieces)
        ]
        seed += pieces
        found = list(
            run(workers if pieces > 1 else None, walk, walks, label=None, releases_gil=True)
        )
        weights = sorted({d for words in found for d in words})[:MAX_WEIGHTS]
        left = _MARKING * share
        for index, d in enumerate(weights):
            if d > _wanted(known, counts, group, seconds)[0]:
                break
            supports = np.concatenate([words[d] for words in found if d in words])
            supports = supports[np.unique(hashes(supports, n), return_index=True)[1]]
            same, each = known.setdefault(d, _KnownOrbits(supports[:0])), marking_seconds(order, d)
            needed = _TRIES_PER_ORBIT * (len(same.marks) + 1) - same.tried
            fair = left / each / (len(weights) - index)
            supports = supports[: int(min(max(needed, fair), left / each)) + 1]
            left = max(left - len(supports) * each, 0)
            same.add(supports, group, workers)
    report(workers, Progress("finding words", len(_ROUNDS), len(_ROUNDS)))
    return known


def _wanted(
    known: Mapping[int, _KnownOrbits], counts: Mapping[int, int], group: Group, seconds: float
) -> tuple[int, set[int]]:
    """The greatest weight worth looking for, and the weights that are absent or whole."""
    order, n = group.shape
    kept, is_full = _comparable(known, group, seconds)
    ceiling = max(kept) - is_full if is_full or len(kept) == MAX_WEIGHTS else n
    sizes = {d: int((order // same.fixing).sum()) for d, same in known.items()}
    counted = range(1, max(counts, default=0) + 1)
    return ceiling, {d for d in counted if sizes.get(d, 0) == counts.get(d, 0)}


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
