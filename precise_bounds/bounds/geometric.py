"""The sphere bound (Herzberg and Poltyrev) and the tangential-sphere bound (Poltyrev).

Both are Pr{outside a region} + Σ A_d Pr{inside it, and a word of weight d wins}. The best region
is the one where Σ A_d cap = 1, whatever the SNR, so it is found once for a whole curve.
For bit errors A′_d stands for A_d (notes/bit-errors.md).
"""

import math
from abc import abstractmethod
from functools import lru_cache
from typing import NamedTuple

from gmpy2 import mpq

from precise_bounds.arithmetic.elementary import atan, pi, shared_bits
from precise_bounds.arithmetic.interval import Interval, Rational, maximum, minimum
from precise_bounds.arithmetic.printing import estimate
from precise_bounds.arithmetic.sums import power_of_two
from precise_bounds.bounds.channel import GUARD_BITS, Channel
from precise_bounds.bounds.problem import Problem, Value
from precise_bounds.bounds.refinement import SubcodeBound
from precise_bounds.limits import MAX_LENGTH
from precise_bounds.probability.cap_sums import CapSum, enclosed_caps, unit_sum_scale
from precise_bounds.probability.regions import Split, cone_split, mixture, sphere_split
from precise_bounds.probability.triplet import either_exceeds
from precise_bounds.probability.wide_cone import WideCone

_SHARED_STEP = 32  # a wide cone's unit and shells are multiples of this, for a curve to share


def region_bits(channel: Channel) -> int:
    """The accuracy that a region's size needs: one value for most of a curve, so it is shared.

    The size will stand in an exponent. Up to 16 bits for that are always given, and more by eights.
    """
    return channel.bits + GUARD_BITS + shared_bits(max(channel.exponent_bits, 16) - 1, 8)


class _Region(NamedTuple):
    inverse_scale: Interval  # 1/r² or 1/t²
    caps: CapSum
    is_root: bool


class _RegionBound(SubcodeBound):
    def __init__(self, problem: Problem, dimension: int, shells: int) -> None:
        super().__init__(problem)
        self.dimension = dimension
        self._caps = [(self.size(x.d), x.error_count) for x in problem.shells[:shells]]
        self._regions: dict[tuple[int, int, int | None], _Region | None] = {}

    @abstractmethod
    def size(self, d: int) -> Rational:
        """The r² or t² from which a word of weight d reaches into the region."""

    @abstractmethod
    def split(self, channel: Channel, inverse_scale: Interval) -> Split: ...

    @abstractmethod
    def parameters(self, inverse_scale: Interval) -> dict[str, Interval]: ...

    @abstractmethod
    def without_root(self, channel: Channel, shells: int) -> Value:
        """The bound when the best region is the largest possible."""

    def whole_code(self, channel: Channel) -> Value:
        """The bound, with the region kept clear of any words that are not known."""
        known = self.problem.spectrum.known_up_to
        unknown = None if known is None or known >= self.dimension else known + 1
        return self(channel, len(self.problem.shells), unknown)

    def __call__(self, channel: Channel, shells: int, unknown: int | None = None) -> Value:
        shells = min(shells, len(self._caps))
        region = self._region(shells, region_bits(channel), unknown)
        if region is None:
            return self.without_root(channel, shells)
        split = self.split(channel, region.inverse_scale)
        value = self._squeezed(channel, len(region.caps), split.outside)
        if value is None:
            value = self.by_series(channel, region, split)
        return Value(minimum(value, 1), parameters=self.parameters(region.inverse_scale))

    def loss(self, channel: Channel, shells: int, fewer: int, value: Interval) -> Interval | None:
        """At most the dropped words' union bound, and at most their share of the caps (P8)."""
        ceilings = self.problem.ceilings(channel)[fewer:shells]
        union = power_of_two(max(ceilings), channel.bits) * len(ceilings)
        region = self._region(min(shells, len(self._caps)), region_bits(channel), None)
        if region is None:
            return union
        return minimum(union, region.caps.share_from(fewer, self.dimension) * value)

    def by_series(self, channel: Channel, region: _Region, split: Split) -> Interval:
        shares = region.caps.rising_dimensions(self.dimension + 2)
        return mixture(split, shares, region.caps.decay, channel.bits + GUARD_BITS)

    def _region(self, shells: int, bits: int, unknown: int | None) -> _Region | None:
        key = (shells, bits, unknown)
        if key not in self._regions:
            self._regions[key] = self._best_region(shells, bits, unknown)
        return self._regions[key]

    def _best_region(self, shells: int, bits: int, unknown: int | None) -> _Region | None:
        caps = self._caps[:shells]
        inverse_scale = unit_sum_scale(caps, self.dimension, bits)
        if unknown is not None:
            least = 1 / Interval.of(self.size(unknown), bits)
            inverse_scale = least if inverse_scale is None else maximum(inverse_scale, least)
        if inverse_scale is None:
            return None
        wide = inverse_scale.at(bits + GUARD_BITS)
        sum_bits = bits - MAX_LENGTH.bit_length() + 1  # a cap has N times the error of its scale
        sums = CapSum(enclosed_caps(caps, bits + GUARD_BITS), wide, sum_bits)
        return _Region(wide, sums, unknown is None)

    def _squeezed(self, channel: Channel, shells: int, outside: Interval) -> Interval | None:
        """At high SNR the series is long, but each word's share is Q_d less at most `outside`."""
        problem, bits = self.problem, channel.bits + GUARD_BITS
        ceilings = problem.ceilings(channel)[:shells]
        if not ceilings:
            return outside
        loss = shells.bit_length() + max(
            min(ceiling, size + outside.magnitude)
            for ceiling, size in zip(ceilings, problem.sizes, strict=False)
        )
        if loss > max(*ceilings, outside.magnitude) - bits:
            return None
        value = outside + problem.union(channel, shells)
        if loss > value.magnitude - bits:
            return None
        return value - power_of_two(loss, bits).from_zero()


class Sphere(_RegionBound):
    """The region is a ball of radius r around the sent point."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem, problem.n, len(problem.shells))

    def size(self, d: int) -> Rational:
        return d

    def split(self, channel: Channel, inverse_scale: Interval) -> Split:
        return sphere_split(channel.n, (channel.inverse_variance / inverse_scale).sqrt())

    def parameters(self, inverse_scale: Interval) -> dict[str, Interval]:
        return {"radius": 1 / inverse_scale.sqrt()}

    def without_root(self, channel: Channel, shells: int) -> Value:
        """The sphere is all of space, which leaves the union bound."""
        return Value(self.problem.union(channel, shells))


class TangentialSphere(_RegionBound):
    """The region is a cone of tangent t around the sent point, with its apex at the origin.

    The all-ones word wins only behind the apex, so it needs no term of its own.
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem, problem.n - 1, problem.shells_up_to(problem.n - 1))
        self._wide_cone = lru_cache(maxsize=4)(self._make_wide_cone)

    def size(self, d: int) -> Rational:
        tangent_squared: Rational = mpq(d, self.problem.n - d)
        return tangent_squared

    def split(self, channel: Channel, inverse_scale: Interval) -> Split:
        return cone_split(channel.n, channel.distance(channel.n), 1 / inverse_scale.sqrt())

    def parameters(self, inverse_scale: Interval) -> dict[str, Interval]:
        return {"half_angle": atan(1 / inverse_scale.sqrt())}

    def without_root(self, channel: Channel, shells: int) -> Value:
        """The cone is a half-space: Q(μ), and Q_d/2 − Q(μ)/2 + T(√d/σ, 1/τ_d) for each word."""
        problem, behind = self.problem, channel.q(channel.n, region_bits(channel))

        def term(index: int, bits: int) -> Interval:
            # One guard is for the roundings, and one for taking Q(μ) away.
            shell, bits = problem.shells[index], bits + channel.exponent_bits + 2 * GUARD_BITS
            cotangent = 1 / Interval.of(self.size(shell.d), bits).sqrt()
            either = either_exceeds(channel.distance(shell.d).at(bits), cotangent)
            return (either - behind).shifted(-1) * shell.error_count

        value = behind + problem.sum_of_terms(channel, shells, term)
        return Value(value, parameters={"half_angle": pi(channel.bits).shifted(-1)})

    def by_series(self, channel: Channel, region: _Region, split: Split) -> Interval:
        """The usual series grows as t², so a wide cone is summed word by word (P9)."""
        problem, n = self.problem, channel.n
        ceilings = problem.ceilings(channel)[: len(region.caps)]
        # The bound is at least its outside, and at least min(A_d, 1) Q_d for every d.
        alone = (top - max(size, 0) for top, size in zip(ceilings, problem.sizes, strict=False))
        unit = max(split.outside.magnitude, *alone) - channel.bits - GUARD_BITS
        unit = (unit - len(ceilings).bit_length()) // _SHARED_STEP * _SHARED_STEP
        kept = [index for index, ceiling in enumerate(ceilings) if ceiling > unit]
        if not (region.is_root and kept and self._is_wide(channel, region, kept, unit)):
            return super().by_series(channel, region, split)
        first = kept[0] - kept[0] % _SHARED_STEP
        stop = min(shared_bits(kept[-1], _SHARED_STEP), len(ceilings))
        words = self._wide_cone(region, first, stop, unit).share(channel.distance(n))
        others = power_of_two(unit, channel.bits) * (len(ceilings) - (stop - first))
        return channel.q(n, region_bits(channel)) + words + others.from_zero()

    def _make_wide_cone(self, region: _Region, first: int, stop: int, unit: int) -> WideCone:
        words = [(shell.d, shell.error_count) for shell in self.problem.shells[first:stop]]
        return WideCone(self.problem.n, words, 1 / region.inverse_scale.sqrt(), unit)

    def _is_wide(self, channel: Channel, region: _Region, kept: list[int], unit: int) -> bool:
        """Whether the words' series take fewer integer steps than the usual one."""
        problem, n = self.problem, channel.n
        reach = estimate(channel.distance(n)) + math.sqrt(2 * channel.bits * math.log(2))
        usual = estimate(1 / region.inverse_scale) * reach**2 / 2 - n / 2
        terms = [(problem.sizes[index] - unit) * n / problem.weights[index] for index in kept]
        return 2 * sum(terms) + 400 * len(kept) + 15 * max(terms) < usual * (25 + len(kept) / 4)
