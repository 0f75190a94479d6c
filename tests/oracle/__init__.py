"""The formulas written literally in Arb (python-flint), sharing no code with the package.

Every function that takes `bits` returns a ball that contains the exact value and has a relative
width below 2^-bits, or raises OutOfReach. FLINT's precision is global: it is restored after each
call, but the oracle must not run on several threads at once.
"""

from tests.oracle.balls import OutOfReach, as_ball, overlaps, relative_width
from tests.oracle.bounds import BOUND_NAMES, GAIN_NAMES, bound, gain
from tests.oracle.tails import binomial_sum, cap, owen_t, q_function, triplet_error

__all__ = [
    "BOUND_NAMES",
    "GAIN_NAMES",
    "OutOfReach",
    "as_ball",
    "binomial_sum",
    "bound",
    "cap",
    "gain",
    "overlaps",
    "owen_t",
    "q_function",
    "relative_width",
    "triplet_error",
]
