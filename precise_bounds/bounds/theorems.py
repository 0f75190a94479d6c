"""The bounds of Ma, Liu and Bai, and the `list` extension, as their terms for one weight d.

Each bound is the minimum over d* of T(d*) + Σ_{d ≤ 2d*} term, and each term is the least of a
few branches. `term_sums` sums them; nothing here computes.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from gmpy2 import mpq

from precise_bounds.arithmetic.interval import Interval, Rational
from precise_bounds.bounds.channel import Channel
from precise_bounds.bounds.problem import Shell
from precise_bounds.probability.triplet import both_exceed


class Branch(NamedTuple):
    """single · Q_d B(p, n−d, 0, t)  +  paired · (Q_d − Ψ_d/2) B(p, n−2d, 0, t)  +  plain · Q_d.

    Ψ_d is a lower limit on the probability that two words of weight d both beat the sent one,
    and t is the most hard errors that may lie outside the wrong words' supports.
    """

    single: Rational = 0
    paired: Rational = 0
    plain: Rational = 0


def theorem_1(shell: Shell) -> list[Branch]:
    """A_d Q_d."""
    return [Branch(plain=shell.words)]


def theorem_2(shell: Shell) -> list[Branch]:
    """A_d Q_d B(p, n−d, 0, t)."""
    return [Branch(single=shell.words)]


def theorem_3(shell: Shell) -> list[Branch]:
    """The words in pairs, and the odd one out alone."""
    odd = shell.words % 2
    return [Branch(paired=shell.words - odd, single=odd)]


def theorems_4_and_6(shell: Shell) -> list[Branch]:
    """h(A_d) for word errors, and h′(A_d) for bit errors. For A_d ≤ 1 the first branch wins."""
    _, count, error_count, share = shell
    pairwise = Branch(single=error_count)
    return [pairwise, Branch(paired=share * (count - 1), plain=share)] if count > 1 else [pairwise]


def lemma_2(d: int, d_star: int) -> int:
    """A wrong word wins only with a hard error in its support, which leaves d* − 1 outside."""
    return d_star - 1


def both_listed(d: int, d_star: int) -> int:
    """With the wrong word listed too, at most d* − ⌈d/2⌉ hard errors lie outside its support."""
    return d_star - (d + 1) // 2


def lemma_4(channel: Channel, d: int, bits: int) -> Interval:
    """Ψ_d = Q_d², as two words are at most at a right angle."""
    q = channel.q(d, bits)
    return q * q


def lemma_1(channel: Channel, d: int, bits: int) -> Interval:
    """Ψ_d at the angle θ = 2 arccos √(d/n), where that is less than a right angle."""
    if 2 * d <= channel.n:
        return lemma_4(channel, d, bits)
    bits += channel.exponent_bits  # √d/σ will stand in an exponent
    half_angle_tangent = Interval.of(mpq(channel.n - d, d), bits).sqrt()
    return both_exceed(channel.distance(d).at(bits), half_angle_tangent)


@dataclass(frozen=True)
class Theorem:
    branches: Callable[[Shell], list[Branch]]
    outside_errors: Callable[[int, int], int] = lemma_2
    overlap: Callable[[Channel, int, int], Interval] = lemma_4


TRUNCATED_UNION = Theorem(theorem_1)
PAIRWISE = Theorem(theorem_2)
TRIPLET = Theorem(theorem_3)
IMPROVED_UNION = Theorem(theorems_4_and_6)
IMPROVED_UNION_ANGLE = Theorem(theorems_4_and_6, overlap=lemma_1)
LIST = Theorem(theorems_4_and_6, outside_errors=both_listed)
