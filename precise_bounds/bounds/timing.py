"""The operations of one point of the classical bounds, as estimated seconds.

They depend on the length and the precision alone, so they can be told before any count. The work
that a curve does only once is spread over twenty points.
"""

from precise_bounds.bounds.problem import Problem
from precise_bounds.costs import seconds


def sum_over_weights(problem: Problem, bits: int) -> float:
    """The union bound and the paper's theorems: a few values of Q, and O(n) integer steps."""
    return seconds(python_step=(5_000 + 100 * problem.n) * _slowdown(bits))


def region(problem: Problem, bits: int) -> float:
    """The sphere and the cone, whose series and whose sums over the weights both grow with n."""
    return seconds(python_step=(50_000 + 100 * problem.n**1.25) * _slowdown(bits))


def _slowdown(bits: int) -> float:
    return float(1 + (bits / 400) ** 1.8)
