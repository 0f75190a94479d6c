"""Intervals as exact fractions and against Arb balls."""

from fractions import Fraction

from hypothesis import strategies as st

from precise_bounds.arithmetic.enclosure import enclose
from precise_bounds.arithmetic.interval import Interval, hull
from tests import oracle


def ends(x):
    return tuple((-1) ** s * int(m) * Fraction(2) ** int(e) for s, m, e, _ in (x.low, x.high))


def contains(x, value):
    low, high = ends(x)
    return low <= value <= high


def meets(x, ball):
    enclosure = enclose(x, 1)
    return oracle.overlaps(enclosure.lower, enclosure.upper, ball)


def dyadic(rng, bits, least=-8, most=8):
    """A random positive number that fits the bits, between about 2^least and 2^most."""
    return Fraction(rng.getrandbits(bits) | 1 << bits - 1) * Fraction(2) ** (
        rng.randint(least, most) - bits
    )


fractions = st.builds(
    lambda top, bottom, shift: Fraction(top, bottom) * Fraction(2) ** shift,
    st.integers(-(2**70), 2**70),
    st.integers(1, 1000),
    st.one_of(st.integers(-3, 3), st.integers(-400, 400)),
)


@st.composite
def intervals(draw):
    bits = draw(st.integers(2, 70))
    values = draw(st.lists(fractions, min_size=1, max_size=2))
    return hull(Interval.of(value, bits) for value in values)
