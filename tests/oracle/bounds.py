"""Every bound by its name, from plain data."""

from dataclasses import replace
from functools import partial

from flint import arb

from tests.oracle import geometric, union
from tests.oracle.balls import narrow, rational
from tests.oracle.case import Case


def _refined(inner, case):
    """Proposition 1. T never rises with d*, so radii that add no word, or too large a T, lose."""
    best, seen = None, None
    for d_star in reversed(case.radii):
        subcode = {d: count for d, count in case.counts.items() if d <= 2 * d_star}
        if best is not None and case.escape[d_star] > best:
            break
        if subcode != seen:
            good = inner(replace(case, counts=subcode, known_up_to=None)) if subcode else arb(0)
            total = good + case.escape[d_star]
            best, seen = total if best is None else best.min(total), subcode
    return best


_BOUNDS = {
    "union": union.union,
    **{name: partial(union.with_radius, name) for name in union.WITH_RADIUS},
    "divsalar": union.divsalar,
    "refined-divsalar": partial(_refined, union.divsalar),
    "sphere": geometric.sphere,
    "tsb": geometric.tangential_sphere,
    "refined-sphere": partial(_refined, geometric.sphere),
    "refined-tsb": partial(_refined, geometric.tangential_sphere),
    "sphere-packing": geometric.sphere_packing,
    "de-caen": union.de_caen,
}
_GAINS = {
    **{name: partial(union.gain_with_radius, name) for name in union.WITH_RADIUS},
    "divsalar": union.divsalar_gain,
}
BOUND_NAMES = tuple(_BOUNDS)
GAIN_NAMES = tuple(_GAINS)


def _case(name, n, k, counts, ebn0_db, bits, known_up_to, d_star, iowe):
    """The arguments as exact numbers, or ValueError where the formula is not defined."""
    if known_up_to is not None and known_up_to >= n:
        known_up_to = None
    known = range(1, 1 + (n if known_up_to is None else known_up_to))
    counts = {d: rational(count) for d, count in counts.items() if count and d in known}
    if iowe is not None:
        iowe = {key: rational(count) for key, count in iowe.items() if count and key[1] in known}
        if name in ("sphere", "tsb"):  # the same formula, with A′_d for A_d
            counts = {d: sum(a * i / k for (i, e), a in iowe.items() if e == d) for d in counts}
            iowe = None
        elif name not in ("union", "improved-union", "list"):
            raise ValueError(f"{name} does not bound bit errors")
    if name in ("union", "divsalar") and known_up_to is not None:
        raise ValueError(f"{name} needs the whole spectrum")
    if name in ("triplet", "de-caen") and any(count.q != 1 for count in counts.values()):
        raise ValueError(f"{name} needs whole counts")
    if name == "de-caen" and not counts:
        raise ValueError("de-caen needs the minimum weight")
    return Case(n, k, counts, ebn0_db, bits, known_up_to, d_star, iowe)


def bound(name, n, k, counts, ebn0_db, *, bits, known_up_to=None, d_star=None, iowe=None):
    """A ball of relative width below 2^-bits around a bound's value.

    counts maps d to A_d; weights beyond known_up_to are ignored. iowe maps (i, d) to A_{i,d} and
    asks for bit errors. Without d_star, a bound that has a radius is minimised over it.
    """
    case = _case(name, n, k, counts, ebn0_db, bits, known_up_to, d_star, iowe)
    return narrow(lambda: _BOUNDS[name](replace(case)), bits)


def gain(name, n, k, counts, ebn0_db, *, bits, known_up_to=None, d_star=None, iowe=None):
    """The union bound minus a bound, as narrow as `bound`; a gain of zero is an exact zero."""
    case = _case(name, n, k, counts, ebn0_db, bits, known_up_to, d_star, iowe)
    if case.known_up_to is not None:
        raise ValueError("a gain needs the whole spectrum")
    return narrow(lambda: _GAINS[name](replace(case)), bits)
