"""Estimates of a spectrum, with limits and with uniform words of each weight.

The method is in notes/simulation.md. A round with r added checks, whose s positions form halves of
a and b, lists a word of weight w with the probability

    2^−r Σ_{i,j ≤ p} C(a, i) C(b, j) C(n − s, w − i − j) / C(n, w).

Its words weigh about 2p + (n − s)/2, so r serves to reach higher weights. Counts are held as
logarithms, since they may pass 1e308.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from math import inf, isqrt, log
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammainccinv, gammaincinv

from precise_bounds.arithmetic.exact import Count
from precise_bounds.codes.algebra.gf2 import limbs
from precise_bounds.compiling import warm_up
from precise_bounds.parallel import Progress, Workers, report, run
from precise_bounds.search.forms import SystematicForm
from precise_bounds.search.kernels import Integers, Reals
from precise_bounds.search.rounds import WHOLE_DIMENSION, RoundDesign, list_words

Flags = NDArray[np.bool_]

MISS_SHARE = 0.01
"""A word may be missed with this share of the probability that the confidence leaves."""

_FEWEST_KEPT, _MOST_KEPT = 32, 2048  # words of each weight
_KEPT_LIMBS = 2**24  # in the words of all weights
_FIRST_ROUNDS = 32  # enough to estimate their variance
_FIRST_SECONDS = 0.01
_PIECE_SECONDS = 0.25
_PIECE_POSITIONS = 2**20
_WHOLE_LIMBS = 2**25  # a code of no more limbs than this is listed whole
_MOST_DESIGNS = 64
_FIRST_STEPS, _LATER_STEPS = 32, 2048  # the steps allowed to a round, over those expected
_LOG_WHOLE = 30.0  # smaller counts are rounded to whole numbers


@dataclass(frozen=True)
class ProvenCounts:
    """The exact nonzero `counts` up to some weight, and `caps` for all others that may occur."""

    counts: Mapping[int, Count]
    caps: Mapping[int, Count]


@dataclass(frozen=True, eq=False)
class WordSample:
    """For each weight, the logarithms of an estimate of A_w and of its limits.

    `words[w]` is a uniform sample of the words of weight w, and is all of them if `is_whole[w]`.
    `log_listings[w]` is the logarithm of how often any one such word was to be listed, on average.
    """

    estimate: Reals
    lower: Reals
    upper: Reals
    words: Mapping[int, Integers]
    is_whole: Flags
    log_listings: Reals


class _Rounds(NamedTuple):
    """A piece of work, with its own stream of random numbers."""

    design: RoundDesign
    number: int
    most_steps: int
    key: tuple[int, ...]


@dataclass
class _Kept:
    """Each word listed has a random rank, and a weight keeps the `quota` of the least ranks."""

    quota: int
    words: dict[int, tuple[Reals, Integers]] = field(default_factory=dict)

    def take(self, other: "_Kept") -> None:
        while other.words:
            weight, (ranks, words) = other.words.popitem()
            if weight in self.words:
                ranks = np.concatenate([self.words[weight][0], ranks])
                words = np.concatenate([self.words[weight][1], words])
            least = np.argsort(ranks, kind="stable")[: self.quota]
            self.words[weight] = ranks[least], words[least]


@dataclass
class _Sums:
    """Over some rounds of one design: for each weight, sums of the numbers of words listed."""

    rounds: int
    total: Reals
    squares: Reals
    most: Reals
    short: int
    seconds: float
    kept: _Kept

    def add(self, other: "_Sums") -> "_Sums":
        self.rounds += other.rounds
        self.total, self.squares = self.total + other.total, self.squares + other.squares
        self.most = np.maximum(self.most, other.most)
        self.short += other.short
        self.seconds += other.seconds
        self.kept.take(other.kept)
        return self


def _run_rounds(
    code: SystematicForm, wanted: Flags, quota: int, seed: int, piece: _Rounds
) -> _Sums:
    random = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=piece.key))
    orders = random.permuted(np.tile(np.arange(code.n), (piece.number, 1)), axis=1)
    listed = list_words(code, piece.design, orders, wanted, quota, piece.most_steps, random)
    counts = np.pad(listed.counts, ((0, 0), (0, code.n + 1 - len(wanted)))).astype(float)
    total, words = counts.sum(axis=0), {}
    for weight, some in listed.words.items():
        # The least of as many exponential variables as there were words.
        gaps = random.exponential(size=len(some)) / (total[weight] - np.arange(len(some)))
        words[weight] = gaps.cumsum(), random.permutation(some)
    squares, most = (counts**2).sum(axis=0), counts.max(axis=0)
    return _Sums(
        piece.number, total, squares, most, listed.short, listed.seconds, _Kept(quota, words)
    )


def sample_words(
    code: SystematicForm,
    proven: ProvenCounts,
    uncertain: Callable[[WordSample], Flags],
    top: int,
    seconds: float,
    seed: int,
    confidence: float,
    workers: Workers | None,
) -> WordSample:
    """Sample the weights up to `top`, until none is `uncertain` or the estimated time is spent.

    Each pass doubles the rounds of the designs that suit the uncertain weights best.
    """
    designs = _designs(code.n, code.k, seconds)
    worth = _worth(designs)
    limits = _log_limits(proven, code.n)
    wanted = (limits[1][: top + 1] > -inf) & (np.arange(top + 1) > 0)
    quota = _KEPT_LIMBS // (limbs(code.n) * max(int(wanted.sum()), 1))
    kept = _Kept(min(max(quota, _FEWEST_KEPT), _MOST_KEPT))
    work = partial(_run_rounds, code, wanted, kept.quota, seed)
    found: dict[RoundDesign, _Sums] = {}
    spent, passes = 0.0, 0
    while True:
        sample = _estimated(found, kept, limits, wanted, confidence)
        chosen = np.unique(worth[:, uncertain(sample)].argmax(axis=0)).tolist()
        pieces = _pieces([designs[index] for index in chosen], found, seconds - spent, passes)
        if not pieces:
            report(workers, Progress("sampling the spectrum", 100, 100))
            return sample
        if not passes:
            warm_up(partial(work, _Rounds(designs[0], 1, 0, ())), workers)
        new: dict[RoundDesign, _Sums] = {}
        done = run(workers, work, pieces, label=None, releases_gil=True)
        for piece, sums in zip(pieces, done, strict=True):
            spent += sums.seconds
            report(
                workers, Progress("sampling the spectrum", int(min(spent / seconds, 1) * 99), 100)
            )
            new[piece.design] = new[piece.design].add(sums) if piece.design in new else sums
        for design, sums in new.items():
            if not sums.short:
                kept.take(sums.kept)
                found[design] = found[design].add(sums) if design in found else sums
            elif design in designs:
                designs = _widened(designs, design, found)
                worth = _worth(designs)
        passes += 1


def _designs(n: int, k: int, seconds: float) -> list[RoundDesign]:
    """With more and more checks. The weights that one lists have a spread of √(n − reach) / 2."""
    if limbs(n) << k <= _WHOLE_LIMBS:
        return [RoundDesign(n, k, 0, 0, 0)]
    designs: list[RoundDesign] = []
    checks = 0
    while checks < k - WHOLE_DIMENSION and len(designs) < _MOST_DESIGNS:
        designs.append(RoundDesign.of(n, k, checks))
        checks += max(isqrt(n - designs[-1].reach), 3)
    designs.append(RoundDesign(n, k, max(k - WHOLE_DIMENSION, 0), 0, 0))
    return [d for d in designs if not d.checks or d.seconds() * _FIRST_ROUNDS < seconds / 8]


def _worth(designs: list[RoundDesign]) -> Reals:
    """For each design and weight, the logarithm of the listings of a word in a second."""
    return np.array([design.log_chances() - log(design.seconds()) for design in designs])


def _widened(
    designs: list[RoundDesign], short: RoundDesign, found: Mapping[RoundDesign, _Sums]
) -> list[RoundDesign]:
    """Give more positions to a design whose rounds fell short, as they do far from full rank.

    The untried designs with about as few checks would fall short too.
    """
    if short.reach == short.n:  # fewer ones give fewer matches, and none gives one
        return [replace(d, ones=d.ones - 1) if d == short else d for d in designs]
    window = max(short.reach - short.k + short.checks, 2)
    alike = [d for d in designs if d.reach and d not in found and d.checks < short.checks + window]
    return [
        design.widened(window // 2) if design == short or design in alike else design
        for design in designs
    ]


def _is_exhaustive(design: RoundDesign) -> bool:
    return not design.reach and not design.checks


def _pieces(
    designs: list[RoundDesign], found: Mapping[RoundDesign, _Sums], seconds: float, passes: int
) -> list[_Rounds]:
    """As many rounds again as each design has had, or as the seconds allow."""
    pieces: list[_Rounds] = []
    each = {d: found[d].seconds / found[d].rounds if d in found else d.seconds() for d in designs}
    for done, design in enumerate(
        sorted(designs, key=lambda d: found[d].seconds if d in found else 0)
    ):
        rounds, steps = max(_FIRST_ROUNDS, int(_FIRST_SECONDS / each[design])), _FIRST_STEPS
        if design in found:
            rounds, steps = found[design].rounds, _LATER_STEPS
        rounds = min(rounds, int(seconds / (len(designs) - done) / each[design]))
        if _is_exhaustive(design):
            rounds = int(design not in found)
        elif rounds < _FIRST_ROUNDS:
            continue
        seconds -= rounds * each[design]
        size = max(min(int(_PIECE_SECONDS / each[design]), _PIECE_POSITIONS // design.n), 1)
        for start in range(0, rounds, size):
            key = (passes, len(pieces))
            pieces.append(_Rounds(design, min(size, rounds - start), steps * design.matches, key))
    return pieces


def _log_limits(proven: ProvenCounts, n: int) -> tuple[Reals, Reals]:
    lower, upper = np.full((2, n + 1), -inf)
    for limits, counts in ((lower, proven.counts), (upper, {**proven.caps, **proven.counts})):
        for weight, count in counts.items():
            limits[weight] = log(int(count)) if weight and count else -inf
    return lower, upper


def _estimated(
    found: Mapping[RoundDesign, _Sums],
    kept: _Kept,
    proven: tuple[Reals, Reals],
    wanted: Flags,
    confidence: float,
) -> WordSample:
    """Divide all finds by all chances, and keep within what is proven and what was seen."""
    size, miss = len(proven[0]), (1 - confidence) * MISS_SHARE
    total, variance, jump = np.zeros(size), np.zeros(size), np.ones(size)
    log_listings = np.full(size, -inf)
    for design, sums in found.items():
        log_listings = np.logaddexp(log_listings, design.log_chances() + log(sums.rounds))
        mean = sums.total / sums.rounds
        total += sums.total
        # A variance that is itself estimated needs a margin, as in Student's t.
        variance += (sums.squares - sums.total * mean) * (1 + 5 / sums.rounds)
        jump = np.maximum(jump, sums.most - mean)
    log_listings[len(wanted) :] = -inf
    is_exhaustive = any(map(_is_exhaustive, found))
    lower, upper = count_limits(total, np.maximum(variance, 1), jump, confidence)
    upper[total == 0] = -log(miss)
    if is_exhaustive:
        lower = upper = total
    words, distinct, stored = {}, np.zeros(size), np.ones(size)
    for weight, (_, some) in kept.words.items():
        distinct[weight] = len(np.unique(some.view(f"V{some[0].nbytes}")))
        words[weight], stored[weight] = some, len(some) / total[weight]
    stored[(total > 0) & (distinct == 0)] = 0
    is_reached, divisor = log_listings > -inf, np.where(log_listings > -inf, log_listings, 0)
    with np.errstate(divide="ignore"):
        estimate, lower, upper = (np.log(x) - divisor for x in (total, lower, upper))
        # One word is missed with a probability of at most e^−listings.
        is_whole = np.exp(log_listings) * stored >= np.log((distinct + 1) / miss)
        seen = np.log(distinct)
    upper = np.where(is_whole, seen, np.where(is_reached, _whole(upper, np.floor), inf))
    lower = np.where(is_whole, seen, np.maximum(_whole(lower, np.ceil), seen))
    lower, upper = (np.clip(x, *proven) for x in (lower, np.maximum(lower, upper)))
    is_whole = upper <= seen + 1e-9
    for weight in words:
        if is_whole[weight]:
            words[weight] = np.unique(words[weight], axis=0)
    return WordSample(np.clip(estimate, lower, upper), lower, upper, words, is_whole, log_listings)


def count_limits(
    total: Reals, variance: Reals, jump: Reals, confidence: float
) -> tuple[Reals, Reals]:
    """Limits on the mean of a sum of counts, from gamma laws as in Fay and Feuer (1997).

    The upper limit allows for one more round that adds `jump`. For a Poisson count, whose variance
    is the count and whose jump is 1, these are the exact limits.

    >>> [x.round(3).tolist() for x in count_limits(np.array([4.0]), np.array([4.0]), 1, 0.95)]
    [[1.09], [10.242]]
    """
    tail, least, more = (1 - confidence) / 2, np.maximum(total, 1), total + jump
    wider = variance + jump**2
    lower = gammaincinv(least**2 / variance, tail) * variance / least
    return np.where(total > 0, lower, 0), gammainccinv(more**2 / wider, tail) * wider / more


def _whole(logs: Reals, rounding: Callable[[Reals], Reals]) -> Reals:
    """A limit on a count may be rounded inwards to a whole number."""
    with np.errstate(divide="ignore"):
        rounded = np.log(rounding(np.exp(np.minimum(logs, _LOG_WHOLE)).round(3)))
    return np.where(logs < _LOG_WHOLE, rounded, logs)
