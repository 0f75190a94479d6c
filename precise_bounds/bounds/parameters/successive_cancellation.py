"""The step and the clipping of `successive-cancellation`'s decoder, and its estimated time."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from precise_bounds import costs
from precise_bounds.arithmetic.interval import Rational
from precise_bounds.bounds.channel import Channel
from precise_bounds.bounds.parameters.floats import inverse_sigma, short, written
from precise_bounds.codes.polar_structure import PolarSegment
from precise_bounds.codes.polar_tree import subtrees
from precise_bounds.effort import USUAL_BITS, Effort

_CELLS = 8  # in a standard deviation. The bound loses about E/(12 × 8²) nats, where P ≈ e^−E
_CLIP_SHARE = 0.85  # of E, as a log-likelihood ratio. Below 2√2 − 2, clipping causes most errors
_CLIP_MARGIN = 6.0  # nats
_MOST_DEVIATIONS = 6  # of a sum of d positions, past its mean. This limits M at very low SNR
_WIDEST_STEP = 0.6  # of the amplitude, where σ is less than that
_MOST_BITS = 2**17  # M times the bits of a mass, for a code of `_USUAL_STEPS` or fewer
_USUAL_STEPS = 1500
_DEEPEST = 4096  # bits of fixed point. Past that, every mass has its own exponent and M is small
_SMALL_CLIP = 8
_USUAL_EXPONENT = 20.0  # E at the SNR for which the time is estimated


@dataclass(frozen=True)
class Decoder:
    """The `width` w of a cell, and the `clip` M ≥ 1."""

    width: Rational
    clip: int

    def choices(self) -> dict[str, Any]:
        return {"w": written(self.width), "M": self.clip}


class DecoderChooser:
    """It goes by E = d/2σ², where d is the least weight in the cosets of the free positions."""

    def __init__(self, segments: tuple[PolarSegment, ...], effort: Effort) -> None:
        self.distance, self.steps = _distance_and_steps(segments)
        self.length = max(len(segment.times) for segment in segments)
        self.fineness = effort.fineness

    def decoder(self, channel: Channel) -> Decoder:
        """The step and the clip that lose a few percent, or else the finest that are quick."""
        return self._decoder(inverse_sigma(channel))

    def depth(self, channel: Channel) -> int | None:
        """Bits such that the bound, which is at least Q(√d/σ), is above 2^−bits; None if many."""
        return self._depth(inverse_sigma(channel))

    def seconds(self, bits: int) -> float:
        """The estimated time of one point, at an SNR where the error rate is about 1e-6."""
        mu = math.sqrt(2 * _USUAL_EXPONENT / self.distance)
        masses, limbs = 2 * self._decoder(mu).clip, (bits + USUAL_BITS) / 128
        # Few digits let whole subtrees be skipped, and a longer code has more of those.
        steps = self.steps * min((bits / 6 / self.length**0.25), 1)
        return costs.seconds(
            min_sum_mass=steps * masses * (2 + limbs**1.3),
            normal_cell=masses * (1 + (bits / 1000) ** 2),
        )

    def _depth(self, mu: float) -> int | None:
        x = math.sqrt(self.distance) * mu
        bits = math.ceil(x * x / 2 / math.log(2) + math.log2(3 * x + 3))
        return bits if bits <= _DEEPEST else None

    def _decoder(self, mu: float) -> Decoder:
        exponent, depth = self.distance * mu * mu / 2, self._depth(mu)
        reach = (_CLIP_SHARE * exponent + _CLIP_MARGIN + math.log(self.length)) / (2 * mu * mu)
        reach = min(reach, self.distance + _MOST_DEVIATIONS * math.sqrt(self.distance) / mu)
        fine = 1 / (mu * self.fineness * max(_CELLS, math.sqrt(2 * exponent)))
        most = float(_SMALL_CLIP)
        if depth is not None:
            size = _MOST_BITS * self.fineness * min(_USUAL_STEPS / self.steps, 1) ** 0.5
            most = max(size / (depth + USUAL_BITS), most)
        width = short(min(max(fine, reach / most), max(1 / mu, _WIDEST_STEP)), 2)
        return Decoder(width, math.ceil(min(reach / float(width), most)))


@lru_cache(maxsize=8)
def _distance_and_steps(segments: tuple[PolarSegment, ...]) -> tuple[float, int]:
    """d, taken as 1 if it is 0, and the number of distributions that the whole tree holds."""
    steps, distance = 1, math.inf

    def start(times: int | None) -> float:
        return math.inf if times is None else times

    def counted(weight: float) -> float:
        nonlocal steps
        steps += 1
        return weight

    for segment in segments:
        leaves = subtrees(
            segment, start, lambda a, b: counted(min(a, b)), lambda a, b: counted(a + b)
        )
        distance = min([distance, *(leaf.values[0] for leaf in leaves)])
    return max(distance, 1), steps
