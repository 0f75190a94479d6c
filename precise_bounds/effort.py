"""How much time may be spent where the user has not said how far to count.

The budgets are compared with estimates (`costs.py`), so no result depends on the clock.
"""

from dataclasses import dataclass

from precise_bounds.display import brief
from precise_bounds.errors import InputError

USUAL_BITS = 64  # the precision at which a point is held to its budget


@dataclass(frozen=True)
class Effort:
    """Budgets in estimated seconds of one core, and how fine the lattices are against `normal`."""

    name: str
    whole_count: float  # the whole spectrum is counted if it costs no more than this
    partial_count: float  # otherwise the low weights get this, and related codes a share of it
    words: float  # for finding low-weight codewords and their overlaps
    lattice: float  # for one point of `soft-list` or `successive-cancellation`
    fineness: float
    sampling: float  # for sampled caps at length 128


QUICK = Effort("quick", 10, 0.3, 0.3, 0.3, 0.5, 2)
NORMAL = Effort("normal", 60, 3, 4, 0.8, 1, 15)
THOROUGH = Effort("thorough", 3600, 60, 120, 30, 1.5, 200)


def effort_named(name: object) -> Effort:
    for effort in (QUICK, NORMAL, THOROUGH):
        if isinstance(name, str) and name.strip().lower() == effort.name:
            return effort
    raise InputError(f"`effort=` is quick, normal or thorough, not '{brief(name)}'")
