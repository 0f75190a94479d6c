"""The operations of one point of the classical bounds, as estimated seconds.

They depend on the length and the precision alone, so they can be told before any count. They are
fitted to the first points of a curve at a few dB, where the most weights matter.
"""

from precise_bounds.bounds.problem import Problem
from precise_bounds.costs import seconds


def sum_over_weights(problem: Problem, bits: int) -> float:
    """The union bound and the paper's theorems: values of Q, and a step for each weight.

    More digits need more of the values, and each of them takes longer.
    """
    n = problem.n
    terms = min(n, (n * bits) ** 0.5)
    return seconds(weight_step=n * (1 + n / 20_000), q_value=terms * _slowdown(bits))


def divsalar(problem: Problem, bits: int) -> float:
    """Divsalar's bound, at each list radius that is tried."""
    return sum_over_weights(problem, bits) + seconds(radius_step=problem.n**1.25)


def region(problem: Problem, bits: int) -> float:
    """The sphere and the cone, whose series and whose sums over the weights both grow with n."""
    n = problem.n
    return seconds(region_term=n**1.25 * (0.5 + bits / 70) + 110 * _slowdown(bits) * n**0.25)


def one_cone(problem: Problem, bits: int) -> float:
    """The sphere-packing bound, which is one series."""
    return seconds(q_value=(20 + problem.n**0.5 / 3) * _slowdown(bits) + problem.n / 30)


def _slowdown(bits: int) -> float:
    return float(1 + (bits / 400) ** 1.8)
