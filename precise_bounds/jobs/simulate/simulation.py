"""Monte Carlo estimates of the error rates of exact ML decoding.

The code is linear and the channel symmetric, so the zero word is sent. Each SNR has its own
endless stream of frames, cut into blocks whose noise depends on the seed, the SNR and the block's
number alone. Blocks are counted in order, and so neither workers nor other SNRs affect a result.
"""

import math
import struct
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import islice
from numbers import Real
from typing import Any

import numpy as np

from precise_bounds.arithmetic.exact import whole_number
from precise_bounds.codes.algebra.gf2 import from_bits
from precise_bounds.errors import InputError
from precise_bounds.jobs.arguments import (
    CodeLike,
)
from precise_bounds.jobs.simulate.decoding import Decoder, decoder_for, message_weigher
from precise_bounds.jobs.snr import decibels, snr_points
from precise_bounds.parallel import Progress, Workers, report, run
from precise_bounds.reading import loading
from precise_bounds.results.simulation import SimulatedPoint, Simulation

DEFAULT_FRAMES = 10_000_000
_MAX_COUNT = 10**15
_MAX_SEED = 2**128 - 1
_BLOCK_SAMPLES = 2**20
_BLOCK_STATES = 2**26
_STEPS_A_POINT = 100


@dataclass(frozen=True)
class _Block:
    """Frames `first` onwards at one SNR, of which only the first `wanted` errors matter."""

    ebn0_db: float
    first: int
    frames: int
    wanted: int


@dataclass
class _Tally:
    """The counts so far at one SNR, and the counts at which it stops."""

    error_limit: int
    frame_limit: int
    errors: int = 0
    frames: int = 0
    bit_errors: int = 0

    @property
    def steps(self) -> int:
        """How near the end is, from 0 to _STEPS_A_POINT."""
        by_errors = _STEPS_A_POINT * self.errors // self.error_limit
        return max(by_errors, _STEPS_A_POINT * self.frames // self.frame_limit)

    @property
    def finished(self) -> bool:
        return self.steps == _STEPS_A_POINT

    def add(self, block: _Block, wrong: list[tuple[int, int]], weigh: Callable[[int], int]) -> None:
        """Count a block, up to the frame of the last error that is wanted."""
        if self.finished:
            return
        wrong = wrong[: self.error_limit - self.errors]
        self.errors += len(wrong)
        self.bit_errors += sum(weigh(word) for _, word in wrong)
        self.frames += wrong[-1][0] + 1 if self.errors == self.error_limit else block.frames


def simulate(
    code: CodeLike,
    ebn0_db: Any = None,
    *,
    esn0_db: Any = None,
    errors: int = 100,
    frames: int = DEFAULT_FRAMES,
    seed: int = 1,
    confidence: float = 0.95,
    workers: Workers | None = None,
) -> Simulation:
    """Estimate the error rates of exact ML decoding, up to `errors` errors or `frames` frames.

    >>> (point,) = simulate("golay:24,12", ebn0_db=1, errors=50).rows
    >>> point.errors, point.interval[0] < 0.13 < point.interval[1]
    (50, True)
    """
    snrs, code = snr_points(ebn0_db, esn0_db), loading.code(code)
    ebn0_db = [decibels(snr, code.n, code.k)[0] for snr in snrs]
    errors = whole_number(errors, "errors", 1, _MAX_COUNT)
    frames = whole_number(frames, "frames", 1, _MAX_COUNT)
    seed = whole_number(seed, "seed", 0, _MAX_SEED)
    if not (isinstance(confidence, Real) and 0 < confidence < 1):
        raise InputError("confidence must be a number between 0 and 1, such as 0.95")
    decoder, weigh = decoder_for(code), message_weigher(code)
    tallies = {float(snr): _Tally(errors, frames) for snr in ebn0_db}
    size = min(_BLOCK_SAMPLES // code.n, _BLOCK_STATES >> decoder.bits)
    work = partial(_decode_block, decoder, code.k / code.n, seed)
    done, total = 0, _STEPS_A_POINT * len(tallies)
    with closing(run(workers, work, _blocks(tallies, size), label=None)) as results:
        for block, wrong in results:
            tally = tallies[block.ebn0_db]
            done -= tally.steps
            tally.add(block, wrong, weigh)
            done += tally.steps
            report(workers, Progress("simulating", done, total))
            if done == total:
                break
    rows = tuple(_point(snr, tallies[float(snr)], code.k, float(confidence)) for snr in ebn0_db)
    return Simulation(code.name, code.n, code.k, seed, float(confidence), rows, code.reading)


def confidence_interval(
    errors: int, frames: int, confidence: float = 0.95, *, stopped_by_errors: bool = False
) -> tuple[float, float]:
    """Exact limits on a probability, each wrong with a chance of at most (1 − confidence) / 2.

    For a fixed number of frames they are Clopper and Pearson's. A run that stopped at an error is
    negative binomial: one as long or longer has under `errors` errors in the frames before its
    last, which lowers the upper limit.

    >>> [round(limit, 4) for limit in confidence_interval(0, 100)]
    [0.0, 0.0362]
    """
    from scipy.special import betainccinv, betaincinv

    tail, correct = (1 - confidence) / 2, frames - errors
    lower = betaincinv(errors, correct + 1, tail) if errors else 0
    upper = betainccinv(errors + (not stopped_by_errors), correct, tail) if correct else 1
    return float(lower), float(upper)


def _blocks(tallies: dict[float, _Tally], size: int) -> Iterator[_Block]:
    """A block of each unfinished SNR in turn, so that little is decoded past an SNR's end."""
    queue = deque((snr, 0) for snr in tallies)
    while queue:
        snr, first = queue.popleft()
        tally = tallies[snr]
        if not tally.finished and first < tally.frame_limit:
            frames = min(size, tally.frame_limit - first)
            yield _Block(snr, first, frames, tally.error_limit - tally.errors)
            queue.append((snr, first + size))


def _decode_block(
    decoder: Decoder, rate: float, seed: int, block: _Block
) -> tuple[_Block, list[tuple[int, int]]]:
    """The block, and the number in it and the decoded word of each wrong frame."""
    key = struct.unpack("<4I", struct.pack("<dQ", block.ebn0_db + 0.0, block.first))  # no −0.0
    random = np.random.Generator(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=key)))
    sigma = 1 / math.sqrt(2 * rate * 10 ** (block.ebn0_db / 10))
    received = random.normal(1, sigma, (block.frames, len(decoder.columns)))
    wrong = islice(decoder.errors(received), min(block.wanted, block.frames))
    return block, [(frame, from_bits(word[None])[0]) for frame, word in wrong]


def _point(ebn0_db: Decimal | Fraction, tally: _Tally, k: int, confidence: float) -> SimulatedPoint:
    errors, frames = tally.errors, tally.frames
    return SimulatedPoint(
        ebn0_db=ebn0_db,
        frames=frames,
        errors=errors,
        bit_errors=tally.bit_errors,
        word_error_rate=errors / frames,
        bit_error_rate=tally.bit_errors / (frames * k),
        interval=confidence_interval(
            errors, frames, confidence, stopped_by_errors=errors == tally.error_limit
        ),
    )
