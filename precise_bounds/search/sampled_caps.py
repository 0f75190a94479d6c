"""Caps and exact counts from sampling, which are wrong only with a stated chance.

The proof is in notes/sampled-caps.md. Pilot rounds, which are not counted, fix every test first.
"""

import hashlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import combinations
from math import exp, inf, log, prod, sqrt
from typing import NamedTuple

import numpy as np
from gmpy2 import is_prime, mpq

from precise_bounds.arithmetic.exact import Count
from precise_bounds.codes.algebra.automorphisms import cycles, found_symmetries
from precise_bounds.codes.algebra.gf2 import echelon, from_bits, to_bits, unpacked
from precise_bounds.codes.linear import CheckedCode, LinearCode
from precise_bounds.compiling import warm_up
from precise_bounds.parallel import Workers, run
from precise_bounds.search.decoding import Integers
from precise_bounds.search.forms import SystematicForm
from precise_bounds.search.refutation import WeightTest, pair_chance
from precise_bounds.search.rounds import Listed, RoundDesign, list_words

_DESIGNS = 16
_FIRST_SHARE = 3  # of the time, for the rounds with no added check; design i has 1/i
_PILOT_ROUNDS, _PILOT_STEPS = 48, 16  # the steps allowed to a round, over those expected
_LATER_STEPS = 2**28
_PIECE_SECONDS, _PIECE_POSITIONS = 0.25, 2**20
_KEPT, _MOST_KEPT = 8192, 2**18  # words of one weight, in a piece and in all
_MOST_WEIGHTS = 160  # that are tested


class _Piece(NamedTuple):
    design: RoundDesign
    rounds: int
    most_steps: int
    key: tuple[int, ...]
    heaviest_kept: int = 0


@dataclass
class _Finds:
    """What all the rounds of a design listed.

    For some weights, `words` has all that the first `kept` rounds listed. That stops growing with
    the first piece of work whose words were too many to keep.
    """

    totals: Integers
    words: dict[int, list[Integers]]
    kept: Counter[int] = field(default_factory=Counter)
    rounds: int = 0
    is_void: bool = False

    def add(self, rounds: int, listed: Listed) -> None:
        self.totals = self.totals + listed.counts
        self.is_void |= bool(listed.short)
        for weight, words in self.words.items():
            is_whole = len(listed.words.get(weight, ())) == listed.counts[weight]
            if is_whole and self.kept[weight] == self.rounds and self.totals[weight] <= _MOST_KEPT:
                self.kept[weight] += rounds
                words += [listed.words[weight]] if listed.counts[weight] else []
        self.rounds += rounds


def sampled_caps(
    code: LinearCode,
    counts: Mapping[int, Count],
    known: int,
    caps: Mapping[int, Count],
    risk: mpq,
    seed: int,
    seconds: float,
    workers: Workers | None,
) -> tuple[dict[int, Count], int]:
    """Lower the proven `caps` on the weights above `known`, in about so many seconds.

    Returns the new caps, and the weight up to which they are the counts.
    """
    form, shift = SystematicForm.of(code), _free_shift(code)
    weights = sorted(weight for weight in caps if 2 * weight <= code.n + 1)[:_MOST_WEIGHTS]
    if not weights:
        return dict(caps), known
    digest = hashlib.sha256(form.rows.tobytes() + form.information.tobytes()).digest()
    work = partial(_listed, form, weights[-1], [seed, int.from_bytes(digest)])
    warm_up(partial(work, _Piece(RoundDesign(code.n, code.k, 0, 0, 0), 0, 0, ())), workers)
    planned = dict(_designs(work, code, seconds))
    share, order = risk / (len(weights) * (len(planned) + 1)), len(cycles(shift)[0])
    finds, pieces = {}, list[_Piece]()
    for design, (rounds, each) in planned.items():
        chances = np.exp(design.log_chances()) * rounds * order
        whole = [w for w in weights if chances[w] > -_log(share) and not design.checks]
        finds[design] = _Finds(np.zeros(weights[-1] + 1, np.int64), {w: [] for w in whole})
        size = max(min(int(_PIECE_SECONDS / each), _PIECE_POSITIONS // code.n), 1)
        start = 0
        while start < rounds:  # the first pieces are small, so that their light words can be kept
            many = min(size, rounds - start, max(start // 2, 32))
            key, start = (1, len(pieces)), start + many
            pieces.append(_Piece(design, many, _LATER_STEPS, key, max(whole, default=0)))
    done = run(workers, work, pieces, label="sampling", releases_gil=True)
    for piece, listed in zip(pieces, done, strict=True):
        finds[piece.design].add(piece.rounds, listed)
    finds = {design: found for design, found in finds.items() if not found.is_void}

    limits, exact_up_to = {**counts, **caps}, weights[0] - 1
    first = next((design for design in finds if not design.checks), None)
    for index, weight in enumerate(weights):
        for design in sorted(finds, key=lambda x: _likely_cap(x, finds[x], weight, share))[:3]:
            test = WeightTest(design, finds[design].rounds, weight, limits, share)
            limits[weight] = test.cap(int(finds[design].totals[weight]), limits[weight])
        if first and limits[weight] and weight in finds[first].words:
            test = WeightTest(first, finds[first].kept[weight], weight, limits, share)
            count = _exact_count(code, form, shift, test, finds[first].words[weight], seconds)
        else:
            count = None if limits[weight] else 0
        if count is not None:
            limits[weight] = count
            if exact_up_to == weight - 1:
                exact_up_to = [*weights, weight + 1][index + 1] - 1
    return {weight: limits[weight] for weight in caps}, exact_up_to


def _listed(form: SystematicForm, top: int, entropy: Sequence[int], piece: _Piece) -> Listed:
    """With the counts summed over the rounds."""
    random = np.random.default_rng(np.random.SeedSequence(entropy, spawn_key=piece.key))
    orders = random.permuted(np.tile(np.arange(form.n), (piece.rounds, 1)), axis=1)
    quota, wanted = _KEPT if piece.heaviest_kept else 1, np.arange(top + 1) > 0
    listed = list_words(form, piece.design, orders, wanted, quota, piece.most_steps, random)
    words = {w: some for w, some in listed.words.items() if w <= piece.heaviest_kept}
    return listed._replace(counts=listed.counts.sum(axis=0), words=words)


def _designs(
    work: "partial[Listed]", code: LinearCode, seconds: float
) -> Iterator[tuple[RoundDesign, tuple[int, float]]]:
    """Each design with its number of rounds and the time of one.

    A design gets more positions until its pilot rounds are of about the expected size.
    """
    every = range(0, max(code.k - 7, 1), max(code.k // _DESIGNS, 2))
    shares = [1 / i if i else _FIRST_SHARE for i in range(len(every))]
    for checks, share in zip(every, shares, strict=True):
        design, time = RoundDesign.of(code.n, code.k, checks), seconds * share / sum(shares)
        while design.seconds() * _PILOT_ROUNDS < time / 2:
            steps = _PILOT_STEPS * design.matches
            pilot = work(_Piece(design, _PILOT_ROUNDS, steps, (0, checks, design.reach)))
            time -= pilot.seconds
            if not pilot.short:
                each = pilot.seconds / _PILOT_ROUNDS
                yield design, (max(int(time / each), 1), each)
                break
            if design.reach == code.n:
                break
            design = design.widened(max((design.reach - code.k + checks) // 4, 2))


def _likely_cap(design: RoundDesign, found: _Finds, weight: int, risk: mpq) -> float:
    """About the logarithm of the cap that a design's test would give. It only chooses the tests."""
    chance, depth = pair_chance(design, weight, weight), -_log(risk)
    if not chance:
        return inf
    pair = pair_chance(design, weight, min(max(weight // 2, 2 * weight - design.n) + 1, weight))
    # The words come in clusters. A test fails once few rounds are expected to have one.
    scarcity = sqrt(depth * exp(min(_log(pair / chance**2 + 1), 99)) / found.rounds)
    listed = float(found.totals[weight])
    listed += sqrt(2 * depth * listed) + depth
    if scarcity >= 1:
        return inf
    return log(listed / found.rounds / (1 - scarcity) ** 2) - _log(chance) + design.checks * log(2)


def _log(x: mpq) -> float:
    return log(int(x.numerator)) - log(int(x.denominator))


def _free_shift(code: LinearCode) -> Sequence[int]:
    """The automorphism of the greatest order whose cycles all have that length, or the identity."""
    regular = (x for x in found_symmetries(code) if len(set(map(len, cycles(x)))) == 1)
    return max([range(code.n), *regular], key=lambda image: len(cycles(image)[0]))


def _exact_count(
    code: LinearCode,
    form: SystematicForm,
    shift: Sequence[int],
    test: WeightTest,
    listed: Sequence[Integers],
    seconds: float,
) -> Count | None:
    """The count, if a word of every full orbit of the shift was listed, but for the test's risk.

    The words of shorter orbits are counted outright.
    """
    order, weight = len(cycles(shift)[0]), test.weight
    if not test.misses_none(max(test.lighter[weight] // order, 1), order):
        return None
    if (short := _in_short_orbits(code, cycles(shift), weight, seconds / 8)) is None or not listed:
        return short
    words = unpacked(np.unique(np.concatenate(listed), axis=0), code.n)
    if not (form.contains(words).all() and (words.sum(axis=1) == weight).all()):
        raise AssertionError(f"the search listed something that is no word of weight {weight}")
    images = [from_bits(words := words.take(shift, axis=1)) for _ in range(order)]
    full = {min(orbit) for orbit in zip(*images, strict=True) if len(set(orbit)) == order}
    return order * len(full) + short


def _in_short_orbits(
    code: LinearCode, blocks: Sequence[Sequence[int]], weight: int, seconds: float
) -> Count | None:
    """The words that repeat a prime number of times around each cycle, by inclusion and exclusion.

    Those that repeat d times are a code of length n/d. None if counting one would take too long.
    """
    order, total = len(blocks[0]), 0
    primes = [p for p in range(2, order + 1) if order % p == weight % p == 0 and is_prime(p)]
    for chosen in (x for size in range(len(primes)) for x in combinations(primes, size + 1)):
        times, checks = prod(chosen), to_bits(code.check_rows(), code.n)
        sums = np.bitwise_xor.reduce(
            checks[:, np.reshape(blocks, (len(blocks), times, -1))], axis=2
        )
        basis, n = (
            tuple(echelon(from_bits(sums.reshape(len(checks), -1))).values()),
            code.n // times,
        )
        if len(basis) < n:
            plan = CheckedCode(n, n - len(basis), basis).plan(weight // times, False)
            if plan.seconds > seconds:
                return None
            total -= (-1) ** len(chosen) * plan.count(None).get(weight // times, 0)
    return total
