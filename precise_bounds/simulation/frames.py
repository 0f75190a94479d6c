"""Frames through a decoder, in blocks.

A frame has a reference word: the zero word in a plain frame, and in importance sampling the word
that was made to win. The decoder returns that word, a better one, or a worse one. A worse one, or
a failure, leaves the frame undecided. A block's noise depends on the seed, the SNR and the block's
place alone, and blocks are counted in order. So neither workers nor other SNRs affect a result.
"""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from math import ceil, inf, log, sqrt
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from precise_bounds import costs
from precise_bounds.codes.algebra.gf2 import from_bits, unpacked
from precise_bounds.parallel import Progress, Workers, report, run
from precise_bounds.search.decoding import Decoded, Decoder, Flags, Integers, Reals
from precise_bounds.search.exact_decoders import ExactDecoder
from precise_bounds.simulation.noise import deviation, frames_won_by, stream
from precise_bounds.simulation.setting import Setting

if TYPE_CHECKING:
    from precise_bounds.search.forms import SystematicForm


_PILOT_ERRORS = 50
_PILOT_SHARE = 0.1  # of a point's time, for each decoder that is tried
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


class Run(NamedTuple):
    """The frames of a point. The next four fields describe each that is an error or is undecided.

    In importance sampling, `drawn` has each frame's word's index.
    """

    frames: int
    failed: Integers
    is_error: Flags
    is_settled: Flags  # the word is taken for the ML word
    wrong_bits: Integers  # of the message
    drawn: Integers
    seconds: float
    decoder: Decoder

    @property
    def errors(self) -> int:
        return int(self.is_error.sum())

    @property
    def undecided(self) -> int:
        return len(self.failed) - self.errors


class _Block(NamedTuple):
    first: int
    frames: int
    random: np.random.Generator
    drawn: Integers
    words: Integers | None


@dataclass(frozen=True)
class _Decoding:
    """The work on one block. Only a decoder that is not exact needs the code's `form`."""

    decoder: Decoder
    n: int
    distance: int  # at most the minimum distance
    sigma: float
    form: "SystematicForm | None"

    def __call__(self, block: _Block) -> tuple[_Block, Integers, Flags, Flags, list[int], float]:
        """The block, its failed frames with their flags and wrong words, and the time."""
        numbers, enough = np.arange(block.frames), None
        if block.words is None:
            received = block.random.normal(1, self.sigma, (block.frames, self.n))
            if self.decoder.is_exact:
                # If the d least values sum to more than 0, so do any d or more: the zero word wins.
                least = np.partition(received, self.distance - 1, axis=1)[:, : self.distance]
                numbers = numbers[least.sum(axis=1) <= 0]
            received, reference = received[numbers], np.zeros((len(numbers), self.n), np.uint8)
        else:
            reference = unpacked(block.words, self.n)
            received = frames_won_by(reference, self.sigma, block.random)
            cost = (np.abs(received) * (reference ^ (received < 0))).sum(axis=1)
            enough = cost * (1 - 1e-12)
            if self.decoder.is_exact:  # no better word differs there, and sums keep their precision
                most = 2 * cost[:, None] + self.sigma
                received = received.clip(-most, most)
        (words, is_settled, seconds), is_codeword = self._decode(received, enough, block.random)
        is_same = (words == reference).all(axis=1)
        is_better = is_codeword & (np.einsum("ij,ij->i", received, words - 1.0 * reference) < 0)
        is_error = is_better if block.words is None else is_same
        failed = is_error | ~(is_same | is_better)
        wrong = from_bits((words * is_codeword[:, None] if enough is None else reference)[failed])
        return (
            block,
            block.first + numbers[failed],
            is_error[failed],
            is_settled[failed],
            wrong,
            seconds,
        )

    def _decode(
        self, received: Reals, enough: Reals | None, random: np.random.Generator
    ) -> tuple[Decoded, Flags]:
        """Also whether each word is a codeword.

        The decoder sees the frames with a random codeword added, so that it gains nothing by
        favouring the zero word, for example when it breaks a tie.
        """
        if self.form is None:
            return self.decoder.decode(received, self.sigma, enough), np.ones(len(received), bool)
        sent = self.form.random_word(random)
        decoded = self.decoder.decode(received * (1.0 - 2 * sent), self.sigma, enough)
        words = decoded.words ^ sent
        return decoded._replace(words=words), self.form.contains(words)


@dataclass(frozen=True)
class Frames:
    """The frames at one Eb/N0: plain ones, or with a `proposal` those of importance sampling."""

    setting: Setting
    ebn0_db: float
    workers: Workers
    proposal: Proposal | None = None

    def run(self, decoders: Sequence[Decoder], limits: Limits) -> Run:
        """The frames that are counted.

        The decoder, and the number of frames that the time allows, are chosen on pilot frames. So
        neither can bias the count.
        """
        if len(decoders) == 1 and limits.seconds == inf:
            return self._counted(decoders[0], limits, 0)
        share = 1 if decoders[1:] else 0.2  # only the time of a frame is wanted of a lone decoder
        time = min(limits.seconds, self.setting.budget.point) * _PILOT_SHARE * share
        pilot = Limits(ceil(_PILOT_ERRORS * share), limits.frames, time)
        best, spent = None, 0.0
        for index, decoder in enumerate(decoders, 1):
            tried = self._counted(decoder, pilot, index)
            spent += tried.seconds
            if not (best and tried.errors) or _width(tried, limits) < _width(best, limits):
                best = tried
            if not tried.undecided or spent > limits.seconds / 2:
                break
        assert best is not None
        affordable = max(limits.seconds - spent, limits.seconds / 2) * best.frames / best.seconds
        frames = min(limits.frames, np.ceil(affordable))
        return self._counted(best.decoder, Limits(limits.errors, frames, inf), 0)

    def _counted(self, decoder: Decoder, limits: Limits, pilot: int) -> Run:
        """Count the blocks in order, up to the very frame of the last failure that is wanted."""
        setting, code = self.setting, self.setting.code
        sigma, form = (
            deviation(code.k / code.n, self.ebn0_db),
            None if decoder.is_exact else setting.form,
        )
        decoding = _Decoding(decoder, code.n, max(code.distance_bound(), 1), sigma, form)
        if not isinstance(decoder, ExactDecoder):
            from precise_bounds.compiling import warm_up  # this imports numba

            warm_up(lambda: decoder.decode(np.ones((1, code.n)), sigma), self.workers)
        most = max(min(int(_BLOCK_SECONDS / decoder.most_seconds), _BLOCK_SAMPLES // code.n), 1)
        blocks, parts = self._blocks(limits.frames, most, pilot), []
        frames, failures, seconds = 0, 0, 0.0
        results = run(self.workers, decoding, blocks, label=None, releases_gil=not setting.is_small)
        with closing(results):
            for block, failed, is_error, is_settled, words, time in results:
                bits = np.array([setting.weigh(word) for word in words], np.int64)
                parts.append((failed, is_error, is_settled, bits, block.drawn))
                frames, failures = frames + block.frames, failures + len(failed)
                seconds += time + costs.seconds(search_position=block.frames * code.n)
                done = max(
                    failures / limits.errors, frames / limits.frames, seconds / limits.seconds
                )
                report(self.workers, Progress("", 0 if pilot else int(100 * min(done, 1)), 100))
                if done >= 1:
                    break
        *columns, drawn = (np.concatenate(column) for column in zip(*parts, strict=True))
        failed, is_error, is_settled, bits = (column[: limits.errors] for column in columns)
        counted = int(failed[-1]) + 1 if failures >= limits.errors else frames
        seconds *= counted / frames
        return Run(counted, failed, is_error, is_settled, bits, drawn[:counted], seconds, decoder)

    def _blocks(self, frames: float, most: int, pilot: int) -> Iterator[_Block]:
        """Blocks that grow to `most` frames, so that little is decoded past the point's end."""
        first, proposal = 0, self.proposal
        while first < frames:
            size = int(min(_FIRST_BLOCK + first // 16, most, frames - first))
            random = stream(self.setting.seed, self.ebn0_db, first, pilot, proposal is not None)
            drawn, words = np.zeros(0, np.int64), None
            if proposal is not None:
                drawn = np.searchsorted(proposal.cumulative, random.random(size), side="right")
                words = proposal.words[drawn]
            yield _Block(first, size, random, drawn, words)
            first += size


def _width(pilot: Run, limits: Limits) -> float:
    """About the logarithm of the upper limit over the lower, if the pilot ran on to the limits."""
    failures = len(pilot.failed) + 0.5
    reached = min(limits.errors, failures * limits.seconds / pilot.seconds)
    return log(failures / (pilot.errors + 0.5)) + 4 / sqrt(reached)
