"""What a bound saves over the union bound, summed from small parts and never subtracted.

At a radius d* the gain is Σ_d saving − T(d*). A weight above 2d* saves all of A_d Q_d; a lighter
one saves what its binomial factors and its Ψ take away. See notes/proofs.md, P10.
"""

from abc import ABC, abstractmethod
from functools import reduce

from gmpy2 import mpq

from precise_bounds.arithmetic.interval import Interval, Rational, maximum
from precise_bounds.arithmetic.sums import dominant_sum, rational_magnitude
from precise_bounds.bounds.channel import GUARD_BITS, Channel
from precise_bounds.bounds.problem import Problem
from precise_bounds.bounds.radius_search import SEARCH_BITS, Visit, minimise
from precise_bounds.bounds.theorems import Theorem
from precise_bounds.probability.binomial import binomial_range


class Savings(ABC):
    """What each weight saves at one SNR."""

    def __init__(self, problem: Problem, channel: Channel) -> None:
        self.problem, self.channel = problem, channel
        # One guard is for a saving's roundings, one for taking T(d*) away, and log n for the sum.
        self.bits = channel.bits + 2 * GUARD_BITS + channel.n.bit_length()
        self.union_ceilings = problem.ceilings(channel)
        self._p = channel.q(1, self.bits + channel.n.bit_length())  # it has powers up to n

    @abstractmethod
    def listed(self, index: int, d_star: int) -> Interval:
        """The saving of a shell with d ≤ 2d*."""

    def unit_words_less_tail(self, d_star: int) -> Interval:
        """The saving of the words of weight 1, less T(d*), for d* ≥ 1."""
        return self.listed(0, d_star) - self.channel.bad_region.more_than(d_star)

    def listed_ceilings(self, shells: int, d_star: int) -> list[int]:
        """Powers of two above the savings of the first shells."""
        return self.union_ceilings[:shells]

    def hard_errors(self, positions: int, first: int, last: int) -> Interval:
        return binomial_range(self._p, 1 - self._p, max(positions, 0), first, last)

    def greatest_gain(self, radii: range) -> Interval:
        """The maximum over d*. It has its own search, as radii that tie as bounds differ here."""
        tail = self.channel.bad_region.more_than
        ends = [radii[0], radii[-1]]
        return -minimise(radii, self._visit, tail, ends, self.channel.bits + SEARCH_BITS).interval

    def _visit(self, d_star: int) -> Visit:
        """Minus the gain, and minus the savings."""
        problem, tail = self.problem, self.channel.bad_region.more_than(d_star)
        listed = problem.shells_up_to(2 * d_star)
        ceilings = self.listed_ceilings(listed, d_star) + self.union_ceilings[listed:]

        def saved(index: int, bits: int) -> Interval:
            if index >= listed:
                return problem.union_term(self.channel, index, bits)
            return self.listed(index, d_star)

        has_unit_words = problem.weights[0] == 1
        others = list(zip(ceilings, range(len(ceilings)), strict=True))[has_unit_words:]
        savings = dominant_sum(others, saved, self.bits)
        if not has_unit_words:
            return Visit(tail - savings, -savings)
        unit_words = problem.shells[0].error_count
        net = self.unit_words_less_tail(d_star) if listed else self.merged(unit_words, 0, 0)
        return Visit(-(savings + net), -(savings + saved(0, self.bits)))

    def merged(self, single: Rational, paired: Rational, d_star: int) -> Interval:
        """What the binomial factors and Ψ save on words of weight 1, less T(d*).

        Both are polynomials in p that can cancel, so their coefficients are subtracted exactly.
        """
        n, tail = self.problem.n, self.channel.bad_region.more_than
        later = Interval.of(0, self.bits)
        for j in range(d_star + 1, n):
            if tail(j).magnitude + n.bit_length() < later.magnitude - self.bits:
                later += (tail(j) * (n - j)).from_zero()
                break
            later += tail(j)
        share: Rational = mpq(single + paired, n)
        both: Rational = mpq(paired * d_star * (d_star + 1), 2 * n * (n - 1) or 1)
        net = tail(d_star) * (share * (d_star + 1) - 1 - both) + tail(d_star + 1) * both
        few = (self._p * self._p * self.hard_errors(n - 2, 0, d_star - 2)).shifted(-1)
        return net + later * share + few * paired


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

    def listed(self, index: int, d_star: int) -> Interval:
        shell, n = self.problem.shells[index], self.problem.n
        d, t = shell.d, self.theorem.outside_errors(shell.d, d_star)
        q, savings = self.channel.q(d, self.bits), []
        for branch in self.theorem.branches(shell):
            saving = q * (shell.error_count - sum(branch))  # never positive
            if branch.single:
                saving += q * self.hard_errors(n - d, t + 1, n) * branch.single
            if branch.paired:
                overlap = self.theorem.overlap(self.channel, d, self.bits).shifted(-1)
                lost, kept = (
                    self.hard_errors(n - 2 * d, t + 1, n),
                    self.hard_errors(n - 2 * d, 0, t),
                )
                saving += (q * lost + overlap * kept) * branch.paired
            savings.append(saving)
        return reduce(maximum, savings).nonnegative()

    def unit_words_less_tail(self, d_star: int) -> Interval:
        shell = self.problem.shells[0]
        nets = (
            self.merged(single, paired, d_star)
            + self._p * (shell.error_count - single - paired - plain)
            for single, paired, plain in self.theorem.branches(shell)
        )
        return reduce(maximum, nets)

    def listed_ceilings(self, shells: int, d_star: int) -> list[int]:
        """A saving is at most A_d Q_d T(t) + A_d Ψ_d/2, and A_d ≤ k A′_d."""
        tail, spread = self.channel.bad_region.more_than, self.problem.k.bit_length()
        return [
            max(union + spread + tail(self.theorem.outside_errors(d, d_star)).magnitude, overlap)
            + 1
            for d, union, overlap in zip(
                self.problem.weights[:shells],
                self.union_ceilings,
                self._overlap_ceilings,
                strict=False,
            )
        ]
