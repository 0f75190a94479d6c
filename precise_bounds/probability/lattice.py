"""Distributions on the integers, each packed into one `mpz` (notes/proofs.md, P13).

A distribution of total mass at most 1 is held as lower limits on its masses, and a limit on all
the mass that they miss, which may lie anywhere. Rounding only ever moves mass from the first to
the second, so windows need no bound of their own: a mass below one unit is floored to nothing.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from operator import mul

from gmpy2 import f_mod_2exp, mpz, pack, unpack

from precise_bounds.arithmetic.interval import Interval, total


@dataclass(frozen=True)
class Window:
    """The points that a distribution is restricted to, as a mask from `first` up to `stop`."""

    mask: int
    first: int
    stop: int

    @staticmethod
    def of(runs: Iterable[range], bits: int) -> "Window":
        """The points of these ranges, which ascend and don't overlap."""
        runs = list(runs)
        slots = [0] * (runs[-1].stop - runs[0].start)
        for run in runs:
            slots[run.start - runs[0].start : run.stop - runs[0].start] = [_full(bits)] * len(run)
        return Window(pack(slots, slot_bits(bits)), runs[0].start, runs[-1].stop)


@dataclass(frozen=True)
class Lattice:
    """Slot i of `packed` is at most the mass at `first` + i, and they miss at most `missing`.

    Both are in units of 2^−bits.

    >>> half = Interval.of(1, 20) / 2
    >>> coin, _ = Lattice.normalised({0: half, 1: half}, 8)
    >>> [int(mass) for mass in coin.power(3).masses(range(5))]
    [32, 96, 96, 32, 0]
    """

    packed: int
    first: int
    bits: int
    missing: int

    @staticmethod
    def of(masses: list[int], first: int, bits: int, missing: int) -> "Lattice":
        return Lattice(pack(masses, slot_bits(bits)), first, bits, missing)._stripped()

    @staticmethod
    def normalised(masses: Mapping[int, Interval], bits: int) -> tuple["Lattice", Interval]:
        """The masses over their sum, and that sum."""
        whole = total(masses.values(), bits)
        scale = 1 / whole
        lows = {x: mass.scaled_product(scale, -bits)[0] for x, mass in masses.items()}
        kept = {x: low for x, low in lows.items() if low > 0} or {0: 0}
        first = min(kept)
        slots = [mpz(0)] * (max(kept) - first + 1)
        for x, low in kept.items():
            slots[x - first] = low
        return Lattice.of(slots, first, bits, (1 << bits) - sum(kept.values())), whole

    def times(self, other: "Lattice", window: Window | None = None) -> "Lattice":
        """The distribution of a sum, on the window. Each slot's floor loses under one unit."""
        first, slots = self.first + other.first, len(self.support) + len(other.support)
        window = window or Window(_mask(self.bits, slots.bit_length()), first, first + slots)
        slots = max(min(slots, window.stop - first), 0)  # no later one reaches the window
        ours, theirs = (f_mod_2exp(x.packed, slots * slot_bits(self.bits)) for x in (self, other))
        product = ours * (ours if other is self else theirs)  # GMP squares faster
        missing = self.missing + other.missing + slots
        return Lattice(product >> self.bits, first, self.bits, missing).on(window)

    def power(self, exponent: int, window: Window | None = None) -> "Lattice":
        """The sum of that many. No partial sum that leaves the window may ever return to it."""
        if not exponent:
            return Lattice(mpz(1) << self.bits, 0, self.bits, 0)
        result = self
        for bit in bin(exponent)[3:]:
            result = result.times(result, window)
            if bit == "1":
                result = result.times(self, window)
        return result

    def on(self, window: Window) -> "Lattice":
        """The part on a window. What lies outside is no longer part of it, and is not missing."""
        offset = (self.first - window.first) * slot_bits(self.bits)
        if offset < 0:
            return replace(self, packed=self.packed >> -offset, first=window.first).on(window)
        return replace(self, packed=self.packed & window.mask >> offset)._stripped()

    def masses(self, points: range) -> list[int]:
        """The lower limits at consecutive points."""
        slots = unpack(self.packed, slot_bits(self.bits))
        start = points.start - self.first
        inside = [0] * min(max(-start, 0), len(points))
        inside += slots[max(start, 0) : max(start + len(points), 0)]
        return inside + [0] * (len(points) - len(inside))

    @property
    def support(self) -> range:
        """The points from the first to the last whose lower limit is not 0."""
        return range(self.first, self.first + -(-self.packed.bit_length() // slot_bits(self.bits)))

    def _stripped(self) -> "Lattice":
        empty = (mpz(self.packed).bit_scan1() or 0) // slot_bits(self.bits)
        if not empty:
            return self
        packed = self.packed >> empty * slot_bits(self.bits)
        return replace(self, packed=packed, first=self.first + empty)


class Discount:
    """The weights 1, r, r², … for 0 ≤ r ≤ 1, from below, each short by at most `error` units."""

    def __init__(self, ratio: Interval, count: int, bits: int) -> None:
        low, high = ratio.nonnegative().scaled(-bits)
        self.bits, self.weights = bits, [mpz(1) << bits]
        while len(self.weights) < count and self.weights[-1]:
            self.weights.append(self.weights[-1] * low >> bits)
        self.error = len(self.weights) * (high - low + 1)

    def __call__(self, masses: Iterable[int]) -> int:
        """Σ masses[i] r^i from below, for at most `count` masses. Its floor costs one unit more."""
        return int(sum(map(mul, masses, self.weights))) >> self.bits


def powers(base: Interval, exponents: Iterable[int]) -> dict[int, Interval]:
    """base^e for each exponent, each from the one before."""
    found: dict[int, Interval] = {}
    latest, value = 0, Interval.of(1, base.precision)
    for exponent in sorted(set(exponents)):
        value = found[exponent] = value * base ** (exponent - latest)
        latest = exponent
    return found


def slot_bits(bits: int) -> int:
    """A product's masses are at most 1, which is 2^(2 bits) before it is rounded."""
    return 2 * bits + 1


def _full(bits: int) -> int:
    return (2 << bits) - 1


@lru_cache(maxsize=32)
def _mask(bits: int, doublings: int) -> int:
    """2^doublings slots, each open to a rounded mass."""
    mask: int = mpz(_full(bits))
    for done in range(doublings):
        mask |= mask << (slot_bits(bits) << done)
    return mask
