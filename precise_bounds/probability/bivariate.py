"""Two correlated normals that exceed different thresholds (notes/proofs.md, P15)."""

from precise_bounds.arithmetic.interval import Interval, UndecidedError
from precise_bounds.probability.gaussian import tail
from precise_bounds.probability.triplet import both_exceed

_REFLECTION_BITS = 8  # 2 Q(x) Q(ax) is about 1 + a² times what is left of it


def both_sums_exceed(x: Interval, d: int, e: int, j: int) -> Interval:
    """Ψ(√d x, √e x; j/√(de)): two different sums of d and e unit normals, j of them shared,
    both exceed x times their number of terms.

    The ray from the origin through the corner of that quadrant cuts it into two wedges.
    """
    bits = x.precision
    first, second = (x * Interval.of(weight, bits).sqrt() for weight in (d, e))
    if x.is_negative:
        return 1 - tail(-first) - tail(-second) + both_sums_exceed(-x, d, e, j)
    if not x.is_at_least(0):
        raise UndecidedError("the sign of the threshold is not known")
    area = d * e - j * j
    wedge = _double_wedge(first, e - j, area)
    return wedge if d == e else (wedge + _double_wedge(second, d - j, area)).shifted(-1)


def _double_wedge(x: Interval, rise: int, area: int) -> Interval:
    """Q(x) − 2 T(x, a), where a = rise/√area."""
    if rise * rise <= area:
        return both_exceed(x, rise / Interval.of(area, x.precision).sqrt())
    x = x.at(x.precision + _REFLECTION_BITS + (rise * rise // area).bit_length())
    a = rise / Interval.of(area, x.precision).sqrt()
    return ((tail(x) * tail(a * x)).shifted(1) - both_exceed(a * x, 1 / a)).nonnegative()
