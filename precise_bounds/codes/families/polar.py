"""Polar and PAC codes: x = u F^⊗m with F = [1 0; 1 1], and no bit reversal.

The message and its CRC fill the information positions of v in ascending order, and the rest are 0.
A precoder c makes u_i = Σ c_j v_{i−j}. Without one, u = v.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import accumulate
from math import comb

from precise_bounds.codes.algebra.gf2 import polar_transform
from precise_bounds.codes.algebra.polynomials import degree
from precise_bounds.codes.families import standards
from precise_bounds.codes.families.crc import with_crc
from precise_bounds.codes.families.encoders import DesignedCode, LazyRows
from precise_bounds.codes.families.sizes import nearest
from precise_bounds.codes.polar_structure import PolarPart
from precise_bounds.display import brief
from precise_bounds.errors import InputError
from precise_bounds.limits import MAX_LENGTH, check_length, check_size

ORDERS = {"5g": "5G order", "rm": "Reed-Muller order", "pw": "polarization-weight order"}
PAC_PRECODER = 0b1101101
"""1011011, with c_j as bit j."""

_LONGEST_5G = 1024


@dataclass(frozen=True)
class PrecodedCode(DesignedCode):
    """A polar code with any CRC and precoder, whose v fills these ascending `positions`."""

    positions: Sequence[int] = ()

    def polar_parts(self) -> Sequence[PolarPart]:
        """As c_0 = 1, u starts where v does, and that is at one of the first k positions."""
        return [PolarPart(self.n, self.rows, self.positions[: self.k], range(self.n))]

    def free_positions(self) -> Sequence[int]:
        """All that aren't frozen, the CRC's too. A systematic encoder puts the message there."""
        return self.positions

    def encoder(self) -> str:
        return "non-systematic, with the message in the unfrozen bits of u"


@dataclass(frozen=True)
class PolarCode(PrecodedCode):
    """A polar code with no CRC and no precoder: the span of these rows of F^⊗m."""

    def symmetries(self) -> Sequence[Sequence[int]]:
        """Translations, and shears of neighbouring variables, where they keep the code.

        Row i is the product of the y_b with bit b not in i, where y is the complement of a
        position's bits. So y_a → y_a + 1 adds row i|a to it, and y_a → y_a + y_b adds row (i|a)∖b.
        """
        chosen, bits = set(self.positions), [1 << b for b in range(self.n.bit_length() - 1)]
        moves = [(a, b) for a in bits for b in (0, a >> 1, a << 1) if b < self.n]
        return [
            [j if j & b else j ^ a for j in range(self.n)]
            for a, b in dict.fromkeys(moves)
            if all((i | a) & ~b in chosen for i in chosen if not i & a)
        ]


def polar_code(n: int, positions: Iterable[int], crc: int = 1, conv: int = 1) -> DesignedCode:
    """The code of these information positions, with a whole CRC polynomial and a precoder.

    A word whose u starts at i weighs at least as much as row i, and u starts at a message bit.

    >>> polar_code(4, [1, 3]).generator_rows() == [0b0011, 0b1111]
    True
    """
    check_power_of_two(n)
    chosen = tuple(sorted(positions))
    if len(set(chosen)) < len(chosen) or not all(0 <= i < n for i in chosen):
        raise InputError(f"a polar code's positions must be distinct, from 0 to {n - 1}")
    check_size(n, k := len(chosen) - degree(crc))
    rows = LazyRows(k, n, partial(_rows, n, chosen, crc, conv))
    distance = 1 << min(i.bit_count() for i in chosen[:k])
    if crc == conv == 1:
        return PolarCode(n, k, rows, distance, (), chosen)
    mothers = [polar_code(n, chosen, 1, conv)] if crc > 1 else []
    return PrecodedCode(n, k, rows, distance, mothers, chosen)


def _rows(n: int, chosen: Sequence[int], crc: int, conv: int) -> list[int]:
    return polar_transform(with_crc([(conv << i) % (1 << n) for i in chosen], crc), n)


def check_power_of_two(n: int) -> None:
    check_length(n)
    if n & (n - 1):
        lengths = (1 << m for m in range(MAX_LENGTH.bit_length()))
        raise InputError(
            f"a polar code's length is a power of 2, not {n}: try {nearest(n, lengths)}, or "
            "nr-polar:E,A, which is matched to any length"
        )


def reliability_order(n: int, order: str) -> list[int]:
    """The positions, from the least reliable on."""
    if order == "5g":
        if n > _LONGEST_5G:
            raise InputError(
                f"the 5G order ends at length {_LONGEST_5G}: for length {n}, add order=pw, "
                "order=rm or frozen=FILE"
            )
        return [i for i in standards.sequence("nr_polar_reliability") if i < n]
    weights = [0.0]
    for b in range(n.bit_length() - 1):  # distinct sums of 2^(b/4) differ far above rounding
        weights += [weight + (2 ** (b / 4) if order == "pw" else 1) for weight in weights]
    return sorted(range(n), key=weights.__getitem__)


def polar(
    n: int,
    k: int,
    *,
    order: str | None = None,
    frozen: Sequence[int] | None = None,
    crc: int = 1,
    conv: int = 1,
    default_order: str = "5g",
) -> tuple[DesignedCode, str]:
    """The code `polar:N,K`, in which K leaves out the CRC, and how it was read."""
    check_power_of_two(n)
    check_size(n, k)
    size = k + degree(crc)
    if size > n:
        raise InputError(
            f"{k} message bits and a CRC of degree {degree(crc)} don't fit in length {n}: K counts "
            "the message alone"
        )
    if frozen is None:
        order = order or default_order
        if order == "rm":
            _check_whole_weights(n, size, degree(crc))
        positions, reading = reliability_order(n, order)[n - size :], ORDERS[order]
    elif order is not None:
        raise InputError("order= chooses the positions, and so do frozen= and info=: give only one")
    else:
        positions, reading = _unfrozen(n, size, frozen, degree(crc)), "no bit reversal"
    if conv > 1:
        reading += f"; precoder {brief(f'{conv:b}'[::-1])}"
    return polar_code(n, positions, crc, conv), reading


def _check_whole_weights(n: int, size: int, checks: int) -> None:
    m = n.bit_length() - 1
    sizes = list(accumulate(comb(m, i) for i in range(m + 1)))
    if size not in sizes:
        options = nearest(size - checks, (whole - checks for whole in sizes if whole > checks))
        raise InputError(
            f"the Reed–Muller order takes all rows of a weight or none, and {size} positions of "
            f"{n} would split one: try K = {options}, or add order=5g, order=pw or frozen=FILE"
        )


def _unfrozen(n: int, size: int, frozen: Sequence[int], checks: int) -> list[int]:
    positions = sorted(set(range(n)).difference(frozen))
    if len(positions) + len(frozen) != n:
        raise InputError(f"the frozen positions must be distinct, from 0 to {n - 1}")
    if len(positions) != size:
        fix = f"write K = {len(positions) - checks}, or " if len(positions) > checks else ""
        raise InputError(
            f"this set freezes {len(frozen)} of {n} positions, but this code has {n - size} "
            f"frozen: {fix}check that frozen= gives the frozen positions, or info= the others"
        )
    return positions
