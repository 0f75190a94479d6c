"""Gather the lightest orbits that a budget allows, in rounds, and count their overlaps."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import isqrt

import numpy as np
from numpy.typing import NDArray

from precise_bounds import costs
from precise_bounds.codes.algebra.gf2 import Words
from precise_bounds.codes.linear import LinearCode
from precise_bounds.codes.overlaps import MAX_WEIGHTS, WordSet
from precise_bounds.parallel import Progress, Workers, report, run
from precise_bounds.search.compiling import warm_up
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
from precise_bounds.search.words.walks import Start, Walk, walk

_WALKING, _MARKING, _COMPARING = 0.35, 0.2, 0.4  # shares of the budget
_ROUNDS = (1, 1, 2, 4, 8, 16, 16, 16)  # each round's share of the walking and of the marking
_WALK_SECONDS = 0.5
_TRIES_PER_ORBIT = 8  # of a weight, before heavier ones get their share: e^−8 is then missing
_MAX_GROUP_ENTRIES = 2**25
_GROUP_ENTRIES_PER_SECOND = 2**23
_MAX_POSITIONS = 2**24  # in the words of one round and weight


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
    entries = min(_MAX_GROUP_ENTRIES, int(_GROUP_ENTRIES_PER_SECOND * seconds))
    group = listed_group(symmetries, code.n, entries // max(code.n, 64))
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
