"""Plain frames through an exact ML decoder, for small codes.

The code is linear and the channel symmetric, so the zero word is sent. Each SNR has its own
endless stream of frames, cut into blocks whose noise depends on the seed, the SNR and the block's
number alone. Blocks are counted in order, and so neither workers nor other SNRs affect a result.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from itertools import islice

from precise_bounds.codes.algebra.gf2 import from_bits
from precise_bounds.jobs.simulate.intervals import Moments, confidence_interval
from precise_bounds.jobs.simulate.noise import deviation, stream
from precise_bounds.jobs.simulate.setting import Setting
from precise_bounds.parallel import Progress, report, run
from precise_bounds.results.simulation import SimulatedPoint
from precise_bounds.search.exact_decoders import ExactDecoder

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
    squared_bit_errors: int = 0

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
        wrong = wrong[: self.error_limit - self.errors]
        self.errors += len(wrong)
        weights = [weigh(word) for _, word in wrong]
        self.bit_errors += sum(weights)
        self.squared_bit_errors += sum(weight**2 for weight in weights)
        self.frames += wrong[-1][0] + 1 if self.errors == self.error_limit else block.frames


def exact_points(
    setting: Setting, decoder: ExactDecoder, snrs: Iterable[float], errors: int, frames: int
) -> Iterator[SimulatedPoint]:
    """The point at each Eb/N0, as soon as it has that many errors or frames."""
    n, k = setting.code.n, setting.code.k
    tallies = {snr: _Tally(errors, frames) for snr in snrs}
    size = min(_BLOCK_SAMPLES // n, _BLOCK_STATES >> decoder.bits)
    work = partial(_decode_block, decoder, k / n, setting.seed)
    workers = setting.meter.step("simulating", len(tallies))
    done, total = 0, _STEPS_A_POINT * len(tallies)
    with closing(run(workers, work, _blocks(tallies, size), label=None)) as results:
        for block, wrong in results:
            if (tally := tallies[block.ebn0_db]).finished:
                continue
            done -= tally.steps
            tally.add(block, wrong, setting.weigh)
            done += tally.steps
            if tally.finished:
                yield _point(block.ebn0_db, tally, k, setting.confidence)
            report(workers, Progress("simulating", done, total))
            if done == total:
                break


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
    decoder: ExactDecoder, rate: float, seed: int, block: _Block
) -> tuple[_Block, list[tuple[int, int]]]:
    """The block, and the number in it and the decoded word of each wrong frame."""
    random, sigma = stream(seed, block.ebn0_db, block.first), deviation(rate, block.ebn0_db)
    received = random.normal(1, sigma, (block.frames, len(decoder.columns)))
    wrong = islice(decoder.errors(received), min(block.wanted, block.frames))
    return block, [(frame, from_bits(word[None])[0]) for frame, word in wrong]


def _point(ebn0_db: float, tally: _Tally, k: int, confidence: float) -> SimulatedPoint:
    errors, frames = tally.errors, tally.frames
    bits = Moments(frames, tally.bit_errors / k, tally.squared_bit_errors / k**2)
    return SimulatedPoint(
        ebn0_db=Decimal(ebn0_db),
        frames=frames,
        errors=errors,
        bit_errors=tally.bit_errors,
        word_error_rate=errors / frames,
        bit_error_rate=tally.bit_errors / (frames * k),
        interval=confidence_interval(
            errors, frames, confidence, stopped_by_errors=errors == tally.error_limit
        ),
        bit_interval=(bits.lower(confidence), bits.upper(confidence)),
    )
