"""What a bound saves over the union bound, summed from small parts and never subtracted.

At a radius d* the gain is Σ_d saving − T(d*). A weight above 2d* saves all of A_d Q_d; a lighter
one saves what its binomial factors and its Ψ take away. See notes/proofs.md, P10.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import reduce

from gmpy2 import mpq

from precise_bounds.arithmetic.interval import Interval, Rational, maximum
from precise_bounds.arithmetic.sums import dominant_sum, rational_magnitude
from precise_bounds.bounds.channel import GUARD_BITS, Channel
from precise_bounds.bounds.problem import Problem
from precise_bounds.bounds.radius_search import Visit, minimise
from precise_bounds.bounds.theorems import Theorem
from precise_bounds.probability.binomial import binomial_range

Saving = list[tuple[Rational, Interval]]
"""The greatest of x Q_d B(p, n−d, t+1, n−d) + rest, over the pairs (x, rest)."""


class Savings(ABC):
    """What each weight saves at one SNR."""

    def __init__(self, problem: Problem, channel: Channel) -> None:
        self.problem, self.channel = problem, channel
        self.bits = channel.bits + 2 * GUARD_BITS + channel.n.bit_length()
        self.union_ceilings = problem.ceilings(channel)
        self._p = channel.q(1, self.bits + channel.n.bit_length())

    @abstractmethod
    def listed(self, index: int, d_star: int) -> Saving:
        """The saving of a shell with d ≤ 2d*."""

    def listed_ceilings(self, shells: int, d_star: int) -> list[int]:
        """Powers of two above the savings of the first shells."""
        return self.union_ceilings[:shells]

    def outside_errors(self, d: int, d_star: int) -> int:
        return d_star - 1

    def hard_errors(self, positions: int, first: int, last: int) -> Interval:
        return binomial_range(self._p, 1 - self._p, max(positions, 0), first, last)

    def greatest_gain(self, radii: range) -> Interval:
        """The maximum over d*. It has its own search, as radii that tie as bounds differ here."""
        tail = self.channel.bad_region.more_than
        ends = [radii[0], radii[-1]]
        return -minimise(radii, self._visit, tail, ends, self.channel.bits + 2).interval

    def _visit(self, d_star: int) -> Visit:
        """Minus the gain, and minus the savings."""
        problem, tail = self.problem, self.channel.bad_region.more_than(d_star)
        listed = problem.shells_up_to(2 * d_star)
        ceilings = self.listed_ceilings(listed, d_star) + self.union_ceilings[listed:]

        def saved(index: int, bits: int) -> Interval:
            if index >= listed:
                return problem.union_term(self.channel, index, bits)
            d = problem.weights[index]
            n, t = problem.n - d, self.outside_errors(d, d_star)
            lost = self.channel.q(d, self.bits) * self.hard_errors(n, t + 1, n)
            return _greatest(self.listed(index, d_star), lambda x: lost * x).nonnegative()

        has_unit_words = problem.weights[0] == 1
        others = list(zip(ceilings, range(len(ceilings)), strict=True))[has_unit_words:]
        savings = dominant_sum(others, saved, self.bits)
        if not has_unit_words:
            return Visit(tail - savings, -savings)
        zero = Interval.of(0, self.bits)
        parts = self.listed(0, d_star) if listed else [(problem.shells[0].error_count, zero)]
        net = _greatest(parts, lambda x: self._unit_words_less_tail(x, d_star))
        return Visit(-(savings + net), -(savings + saved(0, self.bits)))

    def _unit_words_less_tail(self, x: Rational, d_star: int) -> Interval:
        """x p B(p, n−1, d*, n−1) − T(d*), whose two parts can cancel exactly.

        It equals (x (d* + 1)/n − 1) T(d*) + (x/n) Σ_{j > d*} T(j).
        """
        n, tail = self.problem.n, self.channel.bad_region.more_than
        later = Interval.of(0, self.bits)
        for j in range(d_star + 1, n):
            if tail(j).magnitude + n.bit_length() < later.magnitude - self.bits:
                later += (tail(j) * (n - j)).from_zero()
                break
            later += tail(j)
        share: Rational = mpq(x, n)
        return tail(d_star) * (share * (d_star + 1) - 1) + later * share


def _greatest(saving: Saving, first_part: Callable[[Rational], Interval]) -> Interval:
    return reduce(maximum, (first_part(x) + rest for x, rest in saving))


class TheoremSavings(Savings):
    """The savings of one of the theorems."""

    def __init__(self, theorem: Theorem, problem: Problem, channel: Channel) -> None:
        super().__init__(problem, channel)
        self.theorem = theorem
        # Ψ_d ≤ 2 Q_d Q_e, where e = min(d, n − d).
        partners = [min(d, problem.n - d) for d in problem.weights]
        self._overlap_ceilings = [
            rational_magnitude(shell.words) + first + second
            for shell, first, second in zip(
                problem.shells,
                channel.q_ceilings(problem.weights),
                channel.q_ceilings(partners),
                strict=True,
            )
        ]

    def outside_errors(self, d: int, d_star: int) -> int:
        return self.theorem.outside_errors(d, d_star)

    def listed(self, index: int, d_star: int) -> Saving:
        shell = self.problem.shells[index]
        q = self.channel.q(shell.d, self.bits)
        n, t = self.problem.n - 2 * shell.d, self.outside_errors(shell.d, d_star)
        saving = []
        for single, paired, plain in self.theorem.branches(shell):
            rest = q * (shell.error_count - single - paired - plain)  # never positive
            if paired:
                overlap = self.theorem.overlap(self.channel, shell.d, self.bits).shifted(-1)
                lost, kept = self.hard_errors(n, t + 1, n), self.hard_errors(n, 0, t)
                rest += (q * lost + overlap * kept) * paired
            saving.append((single, rest))
        return saving

    def listed_ceilings(self, shells: int, d_star: int) -> list[int]:
        """A saving is at most A_d Q_d T(t) + A_d Ψ_d/2, and A_d ≤ k A′_d."""
        tail, spread = self.channel.bad_region.more_than, self.problem.k.bit_length()
        return [
            max(union + spread + tail(self.outside_errors(d, d_star)).magnitude, overlap) + 1
            for d, union, overlap in zip(
                self.problem.weights[:shells],
                self.union_ceilings,
                self._overlap_ceilings,
                strict=False,
            )
        ]
