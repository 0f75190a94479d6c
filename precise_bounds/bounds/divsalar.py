"""Divsalar's bound: Σ min(e^{−nE}, A_d Q_d) over d ≤ n − k + 1."""

from functools import lru_cache

from gmpy2 import mpq

from precise_bounds.arithmetic.elementary import exp, log, shared_bits
from precise_bounds.arithmetic.interval import Interval, minimum
from precise_bounds.bounds.channel import Channel
from precise_bounds.bounds.gain import Savings
from precise_bounds.bounds.problem import Problem, Value
from precise_bounds.bounds.refinement import SubcodeBound

_CANCELLED_BITS = 32  # 1 − e^{−2r} and E are differences: each may lose log₂ n, 16 bits at most
_HOPELESS_BITS = 64  # a union term this far above 1 is expected to have e^{−nE} near 1


class Divsalar(SubcodeBound):
    """Words heavier than n − k + 1 are sums of two with disjoint supports, and add no errors."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.useful_shells = problem.shells_up_to(problem.n - problem.k + 1)
        self._growth = lru_cache(maxsize=None)(self._growth_rate)
        self.exponential = lru_cache(maxsize=len(problem.shells))(self._exponential)

    def __call__(self, channel: Channel, shells: int) -> Value:
        betas: dict[str, Interval] = {}

        def term(index: int, bits: int) -> Interval:
            union = self.problem.union_term(channel, index, bits)
            beta, exponential = self.exponential(channel, index)
            betas[f"beta_{self.problem.weights[index]}"] = beta
            return union if exponential is None else minimum(exponential, union)

        value = self.problem.sum_of_terms(channel, min(shells, self.useful_shells), term)
        return Value(value, parameters=betas)

    def useful_radii(self, channel: Channel) -> range:
        """With capped counts, a few low weights often exceed 1, and thousands need no term."""
        problem, ceilings = self.problem, self.problem.ceilings(channel)
        few = next((index + 2 for index, top in enumerate(ceilings) if top > _HOPELESS_BITS), 0)
        if 0 < 8 * few < self.useful_shells and self(channel, few).interval.is_above(1):
            return problem.radii[: problem.weights[few] // 2 + 2]
        return problem.radii

    def _growth_rate(self, index: int, bits: int) -> tuple[Interval, Interval]:
        """r = ln(A_d)/n, and e^{2r}."""
        r = log(Interval.of(self.problem.shells[index].words, bits)) / self.problem.n
        return r, exp(r.shifted(1))

    def _exponential(self, channel: Channel, index: int) -> tuple[Interval, Interval | None]:
        """The best β, and e^{−nE}. At β = 1 that is Chernoff's bound, which A_d Q_d beats."""
        n, (d, count, _, _) = channel.n, self.problem.shells[index]
        bits = shared_bits(channel.bits + channel.exponent_bits + _CANCELLED_BITS, 32)
        one = Interval.of(1, bits)
        if count <= 1 or d == n:
            return one, None
        r, growth = self._growth(index, bits)
        c, delta, u = channel.inverse_variance.shifted(-1), mpq(d, n), mpq(n - d, d)
        # β = √(x + u²((1 + c)² − 1)) − u(1 + c), written without the subtraction.
        x = c * (2 * u) / (1 - 1 / growth)
        beta = (x - u * u) / ((x + c * (c + 2) * (u * u)).sqrt() + (c + 1) * u)
        if beta.is_at_least(1):
            return one, None
        beta = minimum(beta.nonnegative(), 1)
        if beta.is_zero:
            return beta, one
        exponent = log(beta + (1 - beta) * growth).shifted(-1) - r
        exponent += beta * c * delta / (1 - (1 - beta) * delta)
        return beta, exp(exponent * -n)


class DivsalarSavings(Savings):
    """A weight up to n − k + 1 saves max(0, A_d Q_d − e^{−nE}), and a higher one all of it."""

    def __init__(self, divsalar: Divsalar, channel: Channel) -> None:
        super().__init__(divsalar.problem, channel)
        self.divsalar = divsalar

    def listed(self, index: int, d_star: int) -> Interval:
        union = self.problem.union_term(self.channel, index, self.bits)
        if index >= self.divsalar.useful_shells:
            return union
        _, exponential = self.divsalar.exponential(self.channel, index)
        return union * 0 if exponential is None else (union - exponential).nonnegative()
