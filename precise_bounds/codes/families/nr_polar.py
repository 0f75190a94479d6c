"""The polar codes of 5G NR's control channels, with their rate matching (3GPP TS 38.212).

The uplink's channel interleaver only permutes the bits, and the downlink's starting register and
RNTI only shift the code to a coset. Neither changes an error probability, so they are left out.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any

from precise_bounds.codes.algebra.gf2 import echelon, first_position, mask_of, polar_transform
from precise_bounds.codes.algebra.polynomials import degree
from precise_bounds.codes.counting.plans import CountPlan, Inputs
from precise_bounds.codes.families import standards
from precise_bounds.codes.families.crc import with_crc
from precise_bounds.codes.families.encoders import DesignedCode
from precise_bounds.codes.families.polar import reliability_order
from precise_bounds.codes.linear import EncodedCode, LinearCode
from precise_bounds.codes.polar_structure import PolarPart, polar_parts
from precise_bounds.codes.rows import columns_of
from precise_bounds.display import brief
from precise_bounds.errors import InputError
from precise_bounds.parallel import Workers

_CRC6, _CRC11, _CRC24C = 0x61, 0xE21, 0x1B2B117
_LEAST_MESSAGE = 12
_MOST_MESSAGE = {"up": 1706, "down": 140}
_MOST_SENT = 8192  # in one segment
_PARITY_BITS = 3
_PARITY_REGISTER = 5
_ENCODER = "that of TS 38.212"


@dataclass(frozen=True)
class RateMatchedCode(DesignedCode):
    """A code of length 2^m, each of whose positions is sent some number of `times`."""

    unmatched: Sequence[int] = ()
    times: Sequence[int] = ()
    parts: Sequence[PolarPart] = ()

    def polar_parts(self) -> Sequence[PolarPart]:
        return self.parts

    def encoder(self) -> str:
        return _ENCODER

    def before_rate_matching(self) -> tuple[Sequence[int], Sequence[int]] | None:
        return self.unmatched, self.times

    def shortcut(self, top: int, iowe: Inputs) -> CountPlan | None:
        """If every 1 is sent equally often, count the code in its own order, where it splits."""
        n, copies = len(self.times), max(self.times)
        uneven = mask_of(j for j, time in enumerate(self.times) if time != copies)
        if iowe or self.mothers or any(row & uneven for row in self.unmatched):
            return None
        plan = EncodedCode(n, self.k, self.unmatched).plan(
            n if top == self.n else top // copies, False
        )
        return plan.then(lambda counts: {copies * d: count for d, count in counts.items()})


@dataclass(frozen=True)
class SegmentedCode(DesignedCode):
    """Two codes side by side, whose enumerators multiply. One more bit, a 0, may pad them."""

    segments: Sequence[LinearCode] = ()

    def polar_parts(self) -> Sequence[PolarPart]:
        return [part for segment in self.segments for part in polar_parts(segment)]

    def encoder(self) -> str:
        return _ENCODER

    def shortcut(self, top: int, iowe: Inputs) -> CountPlan | None:
        one, other = self.segments
        first = one.plan(min(top, one.n), iowe)
        second = None if other is one else other.plan(min(top, other.n), iowe)

        def count(workers: Workers | None) -> Mapping[Any, Any]:
            left = _pairs(first.count(workers), iowe is True)
            right = left if second is None else _pairs(second.count(workers), iowe is True)
            product: defaultdict[Any, Any] = defaultdict(int)
            for (i, d), a in left:
                for (j, e), b in right:
                    if d + e <= top:
                        product[(i + j, d + e) if iowe is True else d + e] += a * b
            return product

        seconds = first.seconds + (0 if second is None else second.seconds)
        return CountPlan(seconds, count, method=first.method)


def _pairs(counts: Mapping[Any, Any], iowe: bool) -> list[tuple[tuple[int, int], Any]]:
    return [(key if iowe else (0, key), count) for key, count in counts.items()]


@dataclass(frozen=True)
class _Segment:
    """One polar code word: E bits sent for K bits of message and CRC."""

    e: int
    k: int
    crc: int

    @property
    def n(self) -> int:
        """The mother code's length (section 5.3.1)."""
        m = (self.e - 1).bit_length()
        m -= 16 * self.e <= 9 << m and 16 * self.k < 9 * self.e
        return 1 << max(5, min(m, (8 * self.k - 1).bit_length(), 9 if self.crc == _CRC24C else 10))

    @property
    def is_punctured(self) -> bool:
        return self.e < self.n and 16 * self.k <= 7 * self.e

    def sent(self) -> list[int]:
        """The mother code's positions in the order that they are sent (sections 5.4.1.1-2)."""
        n, blocks = self.n, standards.sequence("nr_polar_subblock_interleaver")
        order = [block * n // 32 + j for block in blocks for j in range(n // 32)]
        return order[n - self.e :] if self.is_punctured else [order[j % n] for j in range(self.e)]

    def positions(self) -> list[int] | None:
        """Those that aren't frozen, from the least reliable on; None if too few are left."""
        n, e, sent = self.n, self.e, set(self.sent())
        least = 0
        if self.is_punctured:
            least = 3 * n // 4 - e // 2 if 4 * e >= 3 * n else 9 * n // 16 - e // 4
        usable = [i for i in reliability_order(n, "5g") if i in sent and i >= least]
        size = self.k + _PARITY_BITS * (self.crc == _CRC6)
        return usable[-size:] if size <= len(usable) else None

    def inputs(self, positions: list[int]) -> list[int]:
        """The u that each bit of the message and its CRC gives (section 5.3.1.2)."""
        parities: list[int] = []
        if self.crc == _CRC6:
            parities = positions[:_PARITY_BITS]
            if (
                self.e - self.k + 3 > 192
            ):  # the last is the most reliable of the rows of least weight
                parities[-1] = min(reversed(positions[_PARITY_BITS:]), key=int.bit_count)
        rows = [
            1 << i | mask_of(p for p in parities if p > i and (p - i) % _PARITY_REGISTER == 0)
            for i in sorted(set(positions) - set(parities))
        ]
        if self.crc != _CRC24C:
            return rows
        order = standards.sequence("nr_polar_dci_interleaver")
        sources = [p for p in order if p >= len(order) - self.k]
        return [row for _, row in sorted(zip(sources, rows, strict=True))]

    def code(self, inputs: Sequence[int], mothers: Sequence[LinearCode] = ()) -> RateMatchedCode:
        n, sent, rows = self.n, self.sent(), polar_transform(inputs, self.n)
        copies = Counter(sent)
        times = [copies[j] for j in range(n)]
        # A shortened position is 0 in every word, as if a 1 there cost without limit.
        weights = _coset_weights([time or (0 if self.is_punctured else inf) for time in times])
        free = sorted(echelon(inputs, first_position))
        distance = int(min(weights[i] for i in free))
        unsent = frozenset(j for j in range(n) if not copies[j])
        part = PolarPart(n, rows, free, sent, frozenset() if self.is_punctured else unsent)
        matched = tuple(columns_of(rows, n, sent))
        return RateMatchedCode(self.e, len(rows), matched, distance, mothers, rows, times, [part])


def _coset_weights(costs: Sequence[float]) -> list[float]:
    """For each i, the least cost of the 1s in a word whose u starts at i.

    A word is (a + b, b). If u starts in its first half, each 1 of a costs at least the cheaper of
    its two places. Otherwise a = 0, and each 1 of b costs both.
    """
    if len(costs) == 1:
        return list(costs)
    pairs = list(zip(costs[: len(costs) // 2], costs[len(costs) // 2 :], strict=True))
    return _coset_weights(list(map(min, pairs))) + _coset_weights(list(map(sum, pairs)))


def _segment(e: int, a: int, link: str) -> tuple[_Segment, int]:
    """The shape of the segments, and how many there are (section 6.3.1.2.1)."""
    crc = _CRC24C if link == "down" else _CRC6 if a < 20 else _CRC11
    count = 2 if a >= 1013 or (a >= 360 and e >= 1088) else 1
    return _Segment(e // count, -(-a // count) + degree(crc), crc), count


def _exists(e: int, a: int, link: str) -> bool:
    segment, _ = _segment(e, a, link)
    return segment.k <= segment.e <= _MOST_SENT and segment.positions() is not None


def nr_polar(e: int, a: int, link: str = "up") -> tuple[DesignedCode, str]:
    """The code `nr-polar:E,A`, of A message bits in E bits sent, and how it was read."""
    if not _LEAST_MESSAGE <= a <= _MOST_MESSAGE[link]:
        raise InputError(
            f"NR's {link}link polar codes have {_LEAST_MESSAGE} to {_MOST_MESSAGE[link]} message "
            f"bits, not {brief(a)}: write nr-polar:E,A with the bits sent first, or use polar:N,K"
        )
    if not _exists(e, a, link):
        sizes = range(2 * _MOST_SENT + 1, 0, -1) if e > _MOST_SENT else range(e, _MOST_SENT)
        other = next(size for size in sizes if _exists(size, a, link))
        raise InputError(
            f"NR can't send {a} message bits and their CRC in {brief(e)} bits: the nearest is "
            f"nr-polar:{other},{a}"
        )
    segment, count = _segment(e, a, link)
    inputs = segment.inputs(segment.positions() or [])
    aided, mother = with_crc(inputs, segment.crc), segment.code(inputs)
    code: DesignedCode = segment.code(aided, [mother])
    if count == 2:  # an odd message starts with a filler, 0
        first = segment.code(aided[1:], [mother]) if a % 2 else code
        code = _side_by_side(first, code, e, [_side_by_side(mother, mother, e)])
    parts = [f"{link}link", f"CRC of degree {degree(segment.crc)}"]
    if segment.crc == _CRC6:
        parts.append("3 parity-check bits")
    if count == 2:
        parts.append("two segments")
    return code, ", ".join(parts)


def _side_by_side(
    first: DesignedCode, second: DesignedCode, n: int, mothers: Sequence[LinearCode] = ()
) -> SegmentedCode:
    rows = (*first.rows, *(row << first.n for row in second.rows))
    return SegmentedCode(n, len(rows), rows, second.distance, mothers, (first, second))
