"""Weighted sums of spherical caps, S(N) = Σ A cap(N, c), and the scale at which one equals 1.

Each cap has a rational size s, and c² = s × inverse_scale: a sphere of radius r or a cone of
tangent t has the inverse scale 1/r² or 1/t². None of this depends on the noise.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from precise_bounds.arithmetic.elementary import log
from precise_bounds.arithmetic.interval import Interval, Rational, UndecidedError, hull, total
from precise_bounds.arithmetic.printing import estimate
from precise_bounds.arithmetic.sums import dominant_sum
from precise_bounds.probability.caps import cap, step_constant, step_shape

Caps = Sequence[tuple[Interval, Interval]]  # (size, count), by rising size

_LOG_STEPS = 256  # log₂ z is bounded to 1/256
_DECAY_BITS = 24  # from z to this many places
_ROUGH_BITS = 4
_RATIO_BITS = 24  # a run's j-th term has j times the error of its ratio z, which may be small
_ROOT_BITS = 8  # S must be this much finer than its change across the root's enclosure
_FIRST_RUN, _LONGEST_RUN = 64, 1024
_MOST_NEWTON_STEPS = 400


class CapSum:
    """S(N) at one scale, to about `bits` bits. The scale needs log₂ N more."""

    def __init__(self, caps: Caps, inverse_scale: Interval, bits: int) -> None:
        self._bits = bits
        self._counts: list[Interval] = []
        self._squares: list[Interval] = []
        self._decays: list[int] = []  # upper bounds on 256 log₂ z
        for size, number in caps:
            square = size * inverse_scale
            z = (1 << _DECAY_BITS) - square.scaled(-_DECAY_BITS)[0]
            if z <= 0:
                break
            self._counts.append(number)
            self._squares.append(square)
            self._decays.append((z**_LOG_STEPS).bit_length() - _DECAY_BITS * _LOG_STEPS)
        self._runs: dict[int, list[Interval]] = {}

    def __len__(self) -> int:
        """How many of the caps may be non-empty."""
        return len(self._counts)

    @property
    def decay(self) -> Interval:
        """S(N + 2)/S(N) is at most this, the z of the largest cap."""
        return (1 - self._squares[0]).nonnegative()

    def _ceilings(self, dimension: int) -> list[tuple[int, int]]:
        """From cap(N, c) ≤ z^{(N−1)/2}; they bound A c z^{(N−1)/2} too."""
        return [
            (number.magnitude + 1 + decay * (dimension - 1) // (2 * _LOG_STEPS), index)
            for index, (number, decay) in enumerate(zip(self._counts, self._decays, strict=True))
        ]

    def at(self, dimension: int) -> Interval:
        """S(N)."""
        return self._sum(dimension, 0, self._bits)

    def share_from(self, first: int, dimension: int) -> Interval:
        """The part of S(N) from that cap on, to a few bits."""
        return self._sum(dimension, first, _ROUGH_BITS)

    def _sum(self, dimension: int, first: int, bits: int) -> Interval:
        def term(index: int, needed: int) -> Interval:
            return self._counts[index] * cap(dimension, self._squares[index], needed)

        return dominant_sum(self._ceilings(dimension)[first:], term, bits)

    def steepness(self, dimension: int) -> Interval:
        """About −u dS/du, where u² is the inverse scale. It only steers Newton's method."""

        def term(index: int, _bits: int) -> Interval:
            square = self._squares[index].lower_end()
            return self._counts[index] * step_shape(dimension, square) / (1 - square)

        shapes = dominant_sum(self._ceilings(dimension), term, self._bits // 2)
        return shapes * step_constant(dimension, self._bits) * (dimension - 1)

    def rising_dimensions(self, dimension: int) -> Iterator[Interval]:
        """S(N), S(N + 2), S(N + 4) and so on without end. What is computed is kept."""
        length = _FIRST_RUN
        while True:
            if dimension not in self._runs:
                self._runs[dimension] = self._run(dimension, length)
            yield from self._runs[dimension]
            dimension += 2 * len(self._runs[dimension])
            length = min(2 * length, _LONGEST_RUN)

    def _run(self, dimension: int, length: int) -> list[Interval]:
        """S(N + 2j) for j < length, downward from S(N + 2 length) by positive steps."""
        bits = self._bits + length.bit_length()  # every step adds a rounding, and every cap a floor
        value = self.at(dimension + 2 * length)
        if value.is_zero:
            return [value] * length
        unit = value.magnitude - bits - (len(self) * length).bit_length()
        return self._downward(value, dimension, length, unit)

    def _downward(self, value: Interval, dimension: int, length: int, unit: int) -> list[Interval]:
        """Add the steps to that `value`, in multiples of 2^unit."""
        bits = self._bits + length.bit_length()
        kept = [index for ceiling, index in self._ceilings(dimension) if ceiling > unit]
        value += Interval.from_scaled(0, len(self) - len(kept), unit, bits)  # all their steps

        # Σ A c z^{(N−1)/2 + j} in fixed point. Upper ends are held negated, to round outward.
        scale = bits + _RATIO_BITS
        starts = [
            (self._counts[i] * step_shape(dimension, self._squares[i])).scaled(unit) for i in kept
        ]
        ratios = [(1 - self._squares[i]).nonnegative().scaled(-scale) for i in kept]
        lows, highs = [low for low, _ in starts], [-high for _, high in starts]
        low_ratios, high_ratios = [low for low, _ in ratios], [high for _, high in ratios]
        constant, steps = step_constant(dimension, bits), []
        for current in range(dimension, dimension + 2 * length, 2):
            steps.append(constant * Interval.from_scaled(sum(lows), -sum(highs), unit, bits))
            constant = constant * current / (current + 1)
            lows = [x * z >> scale for x, z in zip(lows, low_ratios, strict=True)]
            highs = [x * z >> scale for x, z in zip(highs, high_ratios, strict=True)]
        values = []
        for step in reversed(steps):
            value += step
            values.append(value)
        return values[::-1]


def enclosed_caps(caps: Sequence[tuple[Rational, Rational]], bits: int) -> Caps:
    return [(Interval.of(size, bits), Interval.of(number, bits)) for size, number in caps]


def unit_sum_scale(
    exact_caps: Sequence[tuple[Rational, Rational]], dimension: int, bits: int
) -> Interval | None:
    """The inverse scale at which S(N) = 1, or None if Σ A ≤ 2, when there is none.

    S falls as the inverse scale grows. Newton's method finds the root, and a change of sign
    between two points beside it proves the enclosure.
    """
    surplus = _surplus(exact_caps)
    if surplus is None:
        return None
    bits = max(bits, 32)
    flatness = max(-surplus.magnitude, 0) + _ROOT_BITS  # S hardly moves with u when Σ A is near 2
    guard = flatness + dimension.bit_length() + _ROOT_BITS  # a cap has N times the error of u
    caps = enclosed_caps(exact_caps, bits + guard)

    def sum_at(u: Interval, precision: int) -> CapSum:
        return CapSum(caps, u.at(precision + guard) ** 2, precision + flatness)

    def brackets_root(left: Interval, right: Interval) -> bool:
        above, below = (sum_at(end, bits).at(dimension) for end in (left, right))
        return above.is_above(1) and below.is_below(1)

    low, high = Interval.of(0, bits + guard), (1 / caps[0][0].sqrt()).upper_end()
    u, precision = _rough_root(caps, dimension).at(bits + guard), 16
    for _ in range(_MOST_NEWTON_STEPS):
        sums = sum_at(u, precision)
        value = sums.at(dimension)
        low, high = (u, high) if value.is_above(1) else (low, u if value.is_below(1) else high)
        step = _newton_step(sums, value, dimension)
        u = (u + u * step).upper_end()
        next_error = 2 * step.magnitude + dimension.bit_length()  # about N step²
        if precision == bits and next_error < -bits - _ROOT_BITS:
            left, right = (u - u.shifted(-bits)).lower_end(), (u + u.shifted(-bits)).upper_end()
            if brackets_root(left, right):
                return hull([left, right]) ** 2
        elif u.is_above(low) and u.is_at_most(high):
            precision = min(bits, max(precision, -4 * step.magnitude))  # for two more steps
        else:
            u = (low + high).shifted(-1).upper_end()
    raise UndecidedError("the best sphere or cone was not found")


def _surplus(caps: Sequence[tuple[Rational, Rational]]) -> Interval | None:
    """Σ A − 2 if that is positive, to at least one bit. Exact sums are slow, so they come last."""
    rough = total((Interval.of(number, 64) for _, number in caps), 64) - 2
    if rough.accuracy < 1:
        rough = Interval.of(sum(number for _, number in caps) - 2, 64)
    return rough if rough.is_positive else None


def _newton_step(sums: CapSum, value: Interval, dimension: int) -> Interval:
    """The relative change of u that brings ln S to zero, to first order; −1 if there is none."""
    try:
        middle = (value.lower_end() + value.upper_end()).shifted(-1).upper_end()
        return (log(middle) * middle / sums.steepness(dimension)).upper_end()
    except UndecidedError:
        return Interval.of(-1, value.precision)


def _rough_root(caps: Caps, dimension: int) -> Interval:
    """A first guess at u, in floats, from cap(N, c) ≈ z^{(N−1)/2} / (2 + c √(2πN))."""
    roots = np.sqrt([estimate(size) for size, _ in caps])
    logs = np.array(
        [math.log(estimate(a.shifted(-a.magnitude))) + a.magnitude * math.log(2) for _, a in caps]
    )
    low, high = 0.0, 1 / float(roots[0])
    for _ in range(32):
        u = (low + high) / 2
        c = roots[roots * u < 1] * u
        shares = (dimension - 1) / 2 * np.log1p(-c * c) - np.log(2 + c * (6.3 * dimension) ** 0.5)
        low, high = (u, high) if np.logaddexp.reduce(logs[: len(c)] + shares) > 0 else (low, u)
    mantissa = int(math.ldexp(u, 80))
    return Interval.from_scaled(mantissa, mantissa, -80, 64)
