"""The probabilities that a normal variable falls between equally spaced edges."""

from itertools import pairwise

from precise_bounds.arithmetic.elementary import exp
from precise_bounds.arithmetic.interval import Interval
from precise_bounds.probability.gaussian import density, tail, tail_from_density


def normal_cells(first: Interval, step: Interval, edges: int, bits: int) -> list[Interval]:
    """The edges + 1 probabilities that the edges first, first + step, … cut off, from the left.

    Each is a difference of two tails of that many bits, taken on the side where they are small.
    The densities follow from φ(x + δ) = φ(x) e^{−xδ − δ²/2}.
    """
    phi, growth = density(first), exp(-step * (first + step.shifted(-1)))
    bend = exp(-(step**2))
    tails = []  # whether the edge is negative, and the tail beyond it
    for index in range(edges):
        x = first + step * index
        if x.is_negative or x.is_positive:
            size = -x if x.is_negative else x
            tails.append((x.is_negative, tail_from_density(size * size, size * phi, bits)))
        else:
            tails.append((False, tail(x.at(bits))))
        phi, growth = phi * growth, growth * bend
    nothing = Interval.of(0, bits)
    sides = pairwise([(True, nothing), *tails, (False, nothing)])
    return [
        (high - low if ends_left else 1 - low - high if starts_left else low - high).nonnegative()
        for (starts_left, low), (ends_left, high) in sides
    ]
