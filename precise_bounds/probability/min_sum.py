"""The distributions of the integers that a min-sum decoder passes on (notes/decoders.md).

Each lies on −M, …, M, and is held as the list of its masses. `FixedPoint` is quick, and its error
is absolute. `Floating` keeps a relative error however small a mass is, and is for small M.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from operator import add
from typing import Any

from precise_bounds.arithmetic.interval import Interval, total
from precise_bounds.probability.lattice import Lattice


@dataclass(frozen=True)
class FixedPoint:
    """Lower limits on the masses, in units of 2^−bits. What they lack of 1 may lie anywhere.

    >>> coin = FixedPoint([128, 0, 128], 8)
    >>> [int(mass) for mass in coin.clipped_sum(coin).masses], coin.signed_minimum(coin).masses
    ([64, 128, 64], [128, 0, 128])
    """

    masses: list[int]
    bits: int

    @staticmethod
    def of(masses: Sequence[Interval], bits: int) -> "FixedPoint":
        return FixedPoint([mass.nonnegative().scaled(-bits)[0] for mass in masses], bits)

    def signed_minimum(self, other: "FixedPoint") -> "FixedPoint":
        """The distribution of sign(a) sign(b) min(|a|, |b|), for independent a and b."""
        bits = self.bits
        return FixedPoint([x >> bits for x in _signed_minimum(self.masses, other.masses)], bits)

    def clipped_sum(self, other: "FixedPoint") -> "FixedPoint":
        """The distribution of a + b, clipped to ±M."""
        ours = self._lattice()
        product = ours.times(ours if other is self else other._lattice())
        return FixedPoint(_clipped(product.masses(range(2 * len(self.masses) - 1))), self.bits)

    def error(self) -> Interval:
        """Pr{q < 0} + ½ Pr{q = 0}."""
        clip = len(self.masses) // 2
        low = 2 * sum(self.masses[:clip]) + self.masses[clip]
        return Interval.from_scaled(low, low + 2 * self._missing(), -self.bits - 1, self.bits)

    def _missing(self) -> int:
        return (1 << self.bits) - sum(self.masses)

    def _lattice(self) -> Lattice:
        return Lattice.of(self.masses, 0, self.bits, self._missing())


@dataclass(frozen=True)
class Floating:
    """The same operations on an interval for each mass. They only add and multiply."""

    masses: list[Interval]

    @staticmethod
    def of(masses: Sequence[Interval], bits: int) -> "Floating":
        return Floating([mass.nonnegative().at(bits) for mass in masses])

    def signed_minimum(self, other: "Floating") -> "Floating":
        return Floating(_signed_minimum(self.masses, other.masses))

    def clipped_sum(self, other: "Floating") -> "Floating":
        sums = [self.masses[0] * 0] * (2 * len(self.masses) - 1)
        for i, ours in enumerate(self.masses):
            for j, theirs in enumerate(other.masses, i):
                sums[j] += ours * theirs
        return Floating(_clipped(sums))

    def error(self) -> Interval:
        clip = len(self.masses) // 2
        return total(self.masses[:clip], 2) + self.masses[clip].shifted(-1)


def _signed_minimum(a: list[Any], b: list[Any]) -> list[Any]:
    """The result has the size v if |a| = v ≤ |b|, or if |b| = v < |a|."""
    a_up, a_down = _tails(a)
    b_up, b_down = (a_up, a_down) if a is b else _tails(b)
    if a is b:
        signed = _as_smaller(a, map(add, a_up, a_up[1:]), map(add, a_down, a_down[1:]))
    else:
        signed = list(map(add, _as_smaller(a, b_up[1:], b_down[1:]), _as_smaller(b, a_up, a_down)))
    clip = len(a) // 2
    zero = a[clip] * (b_up[-1] + b_down[-1] + b[clip]) + b[clip] * (a_up[-1] + a_down[-1])
    return [*signed[:clip], zero, *signed[clip:]]


def _tails(masses: list[Any]) -> tuple[list[Any], list[Any]]:
    """Pr{q > v} and Pr{q < −v}, for v from M down to 0."""
    clip, nothing = len(masses) // 2, masses[0] * 0
    up, down = (list(accumulate(x, initial=nothing)) for x in (masses[:clip:-1], masses[:clip]))
    return up, down


def _as_smaller(masses: list[Any], keep: Iterable[Any], flip: Iterable[Any]) -> list[Any]:
    """The masses other than at 0, where for each size from M down the sign is kept or flipped."""
    clip = len(masses) // 2
    sizes = list(zip(masses[:clip:-1], masses[:clip], keep, flip, strict=False))
    negative = [down * kept + up * flipped for up, down, kept, flipped in sizes]
    return negative + [up * kept + down * flipped for up, down, kept, flipped in reversed(sizes)]


def _clipped(sums: list[Any]) -> list[Any]:
    """The masses on −M, …, M, from those on −2M, …, 2M."""
    clip = len(sums) // 4
    return [sum(sums[: clip + 1]), *sums[clip + 1 : 3 * clip], sum(sums[3 * clip :])]
