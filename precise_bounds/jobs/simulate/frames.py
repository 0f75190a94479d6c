"""Frames through the search, in blocks, with a search that is strong enough for the point.

A frame has a reference word: the zero word in a plain frame, and in importance sampling the word
that was made to win. The decoder returns that word, a better one, or a worse one. A worse one
leaves the frame undecided.
"""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from math import inf, log, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from precise_bounds import costs
from precise_bounds.codes.algebra.gf2 import Bits, from_bits
from precise_bounds.jobs.simulate.noise import Reals, deviation, frames_won_by, stream
from precise_bounds.jobs.simulate.setting import Setting
from precise_bounds.parallel import Progress, Workers, report, run
from precise_bounds.search.compiling import warm_up
from precise_bounds.search.decoder import Decoded, SearchDecoder
from precise_bounds.search.exact_decoders import ExactDecoder
from precise_bounds.search.forms import unpacked
from precise_bounds.search.kernels import Integers

_WEAK, _FAIR = (7, 10, 11, 11), (7, 10, 11, 12, 12, 13, 13, 13)
_STRONG = (*_FAIR, 14, 14, 14, 14, 14, 15, 15)
_STRONGEST = (*_STRONG, 15, 15, 15, 16, 16, 16, 16, 16, 16)
PLAIN_SEARCHES = ((_STRONG, -6.0), (_STRONG, -11.0), (_STRONGEST, -11.0), (_STRONGEST, -20.0))
IMPORTANCE_SEARCHES = tuple((passes, -inf) for passes in (_WEAK, _FAIR, _STRONG, _STRONGEST))
"""The passes and the least doubt of the decoders that are tried, from the cheapest."""

_TRIAL_ERRORS = 50
_TRIAL_SHARE = 0.1  # of a point's time, for each decoder that is tried
_BLOCK_SECONDS = 0.5
_BLOCK_SAMPLES = 2**17
_FIRST_BLOCK = 16


@dataclass(frozen=True)
class Limits:
    """A point stops at the first of these. Undecided frames count towards `errors`."""

    errors: int
    frames: float
    seconds: float


class Proposal(NamedTuple):
    """Words in limbs, and the running sum of the probabilities with which they are drawn."""

    words: Integers
    cumulative: Reals


class Failure(NamedTuple):
    """A frame that is an error or is undecided. `word` is the wrong word, if there is one."""

    frame: int
    is_decided: bool
    is_settled: bool  # the word is taken for the ML word
    word: int


@dataclass(frozen=True)
class Run:
    """The frames of a point. In importance sampling, `drawn` has each frame's word's index."""

    frames: int
    failures: list[Failure]
    drawn: Integers
    seconds: float

    @property
    def errors(self) -> int:
        return sum(failure.is_decided for failure in self.failures)

    @property
    def undecided(self) -> int:
        return len(self.failures) - self.errors


class _Block(NamedTuple):
    first: int
    frames: int
    random: np.random.Generator
    drawn: Integers
    words: Bits | None


@dataclass(frozen=True)
class _Decoding:
    """The work on one block."""

    decoder: SearchDecoder | ExactDecoder
    n: int
    sigma: float

    def __call__(self, block: _Block) -> Run:
        if block.words is None:
            reference = np.zeros((block.frames, self.n), np.uint8)
            received = block.random.normal(1, self.sigma, reference.shape)
            decoded = self._decode(received, None)
        else:
            reference, received = block.words, frames_won_by(block.words, self.sigma, block.random)
            cost = (np.abs(received) * (reference ^ (received < 0))).sum(axis=1)
            decoded = self._decode(received, cost)
        margins = (received * (decoded.words - reference.astype(float))).sum(axis=1)
        is_same = (decoded.words == reference).all(axis=1)
        margins[~decoded.is_codeword] = inf  # the decoder failed, and the frame is undecided
        is_error = margins < 0 if block.words is None else is_same
        failed = np.flatnonzero(is_error | (~is_same & (margins >= 0)))
        is_settled = decoded.is_settled
        wrong = decoded.words * decoded.is_codeword[:, None] if block.words is None else reference
        words = from_bits(wrong[failed])
        failures = [
            Failure(block.first + frame, bool(is_error[frame]), bool(is_settled[frame]), word)
            for frame, word in zip(failed.tolist(), words, strict=True)
        ]
        return Run(block.frames, failures, block.drawn, decoded.seconds)

    def _decode(self, received: Reals, cost: Reals | None) -> Decoded:
        """`cost` is the reference word's, if it is enough to know that some word is better."""
        if isinstance(self.decoder, SearchDecoder):
            enough = None if cost is None else cost * (1 - 1e-12)
            return self.decoder.decode(received, self.sigma, enough)
        if cost is not None:  # no better word differs there, and the sums keep their precision
            most = 2 * cost[:, None] + self.sigma
            received = received.clip(-most, most)
        words = np.concatenate(list(self.decoder.batches(received)))
        every = np.ones(len(words), bool)
        return Decoded(words, every, every, len(words) * self.most_seconds())

    def most_seconds(self) -> float:
        """The estimated time of a frame that takes the whole search."""
        if isinstance(self.decoder, SearchDecoder):
            return costs.seconds(search_pattern=sum(4 << bits for bits in self.decoder.passes))
        return costs.seconds(
            numpy_element=2 * (self.decoder.bits << self.decoder.bits) + 50 * self.n
        )


def run_point(
    setting: Setting,
    ebn0_db: float,
    limits: Limits,
    proposal: Proposal | None,
    exact: ExactDecoder | None,
) -> Run:
    """Plain frames, or with a proposal importance sampling.

    The decoder is chosen on frames of its own, so that the choice can't bias the count.
    """
    n, sigma = setting.code.n, deviation(setting.code.k / setting.code.n, ebn0_db)
    workers = setting.meter.step(f"simulating at {ebn0_db:g} dB", 1)
    run_with = partial(_run, setting, workers, ebn0_db, proposal)
    if exact is not None:
        return run_with(_Decoding(exact, n, sigma), limits, 0)
    searches = PLAIN_SEARCHES if proposal is None else IMPORTANCE_SEARCHES
    decodings = [_Decoding(SearchDecoder(setting.form, *search), n, sigma) for search in searches]
    warm_up(lambda: decodings[0]._decode(np.ones((1, n)), None), workers)
    time = min(limits.seconds, setting.budget.point) * _TRIAL_SHARE
    trial, best, least, spent = Limits(_TRIAL_ERRORS, limits.frames, time), 0, inf, 0.0
    for index, decoding in enumerate(decodings):
        tried = run_with(decoding, trial, index + 1)
        spent += tried.seconds
        if (width := _expected_width(tried, limits)) < least or not tried.errors:
            best, least = index, width
        if not tried.undecided or spent > limits.seconds / 2:
            break
    left = replace(limits, seconds=max(limits.seconds - spent, limits.seconds / 2))
    return run_with(decodings[best], left, 0)


def _expected_width(trial: Run, limits: Limits) -> float:
    """About the logarithm of the upper limit over the lower, if the trial ran on to the limits."""
    failures = len(trial.failures) + 0.5
    reached = min(limits.errors, failures * limits.seconds / trial.seconds)
    return log(failures / (trial.errors + 0.5)) + 4 / sqrt(reached)


def _run(
    setting: Setting,
    workers: Workers,
    ebn0_db: float,
    proposal: Proposal | None,
    decoding: _Decoding,
    limits: Limits,
    trial: int,
) -> Run:
    """Count the blocks in order, up to the very frame of the last failure that is wanted."""
    slowest = decoding.most_seconds() + setting.elimination_seconds
    most = max(min(int(_BLOCK_SECONDS / slowest), _BLOCK_SAMPLES // decoding.n), 1)
    blocks = _blocks(setting, ebn0_db, limits.frames, most, proposal, trial)
    frames, seconds = 0, 0.0
    failures: list[Failure] = []
    drawn: list[NDArray[np.int64]] = []
    with closing(run(workers, decoding, blocks, label=None, releases_gil=True)) as results:
        for result in results:
            failures += result.failures[: limits.errors - len(failures)]
            frames, seconds = frames + result.frames, seconds + result.seconds
            drawn.append(result.drawn)
            done = max(
                len(failures) / limits.errors, frames / limits.frames, seconds / limits.seconds
            )
            report(workers, Progress("", 0 if trial else int(100 * min(done, 1)), 100))
            if done >= 1:
                break
    if len(failures) == limits.errors:
        frames = failures[-1].frame + 1
    return Run(frames, failures, np.concatenate(drawn)[:frames], seconds)


def _blocks(
    setting: Setting,
    ebn0_db: float,
    frames: float,
    most: int,
    proposal: Proposal | None,
    trial: int,
) -> Iterator[_Block]:
    """Blocks that grow to `most` frames, so that little is decoded past the point's end."""
    first = 0
    while first < frames:
        size = min(_FIRST_BLOCK + first // 16, most)
        random = stream(setting.seed, ebn0_db, first, trial, proposal is not None)
        size, drawn, words = int(min(size, frames - first)), np.zeros(0, np.int64), None
        if proposal is not None:
            drawn = np.searchsorted(proposal.cumulative, random.random(size), side="right")
            words = unpacked(proposal.words[drawn], setting.code.n)
        yield _Block(first, size, random, drawn, words)
        first += size
