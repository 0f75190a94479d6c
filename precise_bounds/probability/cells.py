"""The probabilities that a normal variable falls between equally spaced edges."""

from collections.abc import Iterator
from itertools import pairwise

from precise_bounds.arithmetic.elementary import exp
from precise_bounds.arithmetic.interval import Interval, maximum
from precise_bounds.arithmetic.series import ratio_series
from precise_bounds.probability.gaussian import density, tail, tail_from_density

_GUARD_BITS = 4  # for the floors of a polynomial, whose later steps damp them


def normal_cells(first: Interval, step: Interval, edges: int, bits: int) -> list[Interval]:
    """The edges + 1 probabilities that the edges first, first + step, … cut off, from the left."""
    last, half = first + step * (edges - 1), step.shifted(-1)
    reach = maximum(maximum(-first, last), 1) * half
    if not reach.is_at_most(1):
        return _wide_cells(first, step, edges, bits)
    inner = _narrow_cells(first + half, half, edges - 1, _coefficients(half, reach, bits))
    # e^{−x²/2} magnifies the relative error of x by x².
    left, right = (tail(x.at(bits + 2 * max(x.magnitude, 0))) for x in (-first, last))
    return [left, *inner, right]


def _densities(first: Interval, step: Interval, count: int) -> Iterator[Interval]:
    """φ at first, first + step, …, from φ(x + δ) = φ(x) e^{−xδ − δ²/2}."""
    phi, growth = density(first), exp(-step * (first + step.shifted(-1)))
    bend = exp(-(step**2))
    for _ in range(count):
        yield phi
        phi, growth = phi * growth, growth * bend


def _wide_cells(first: Interval, step: Interval, edges: int, bits: int) -> list[Interval]:
    """Each is a difference of two tails of that many bits, on the side where they are small."""
    tails = []  # whether the edge is negative, and the tail beyond it
    for index, phi in enumerate(_densities(first, step, edges)):
        x = first + step * index
        if x.is_negative or x.is_positive:
            size = -x if x.is_negative else x
            tails.append((x.is_negative, tail_from_density(size * size, size * phi, bits)))
        else:
            tails.append((False, tail(x.at(bits))))
    nothing = Interval.of(0, bits)
    sides = pairwise([(True, nothing), *tails, (False, nothing)])
    return [
        (high - low if ends_left else 1 - low - high if starts_left else low - high).nonnegative()
        for (starts_left, low), (ends_left, high) in sides
    ]


def _coefficients(half: Interval, reach: Interval, bits: int) -> list[Interval]:
    """The mean of e^{−t²/2} cosh(ct) over |t| ≤ η, as a polynomial in z = (cη)² ≤ reach² ≤ 1.

    That of z^m is e^{−η²/2} R_m/(2m + 1)!, where R_m = 1 + η² R_{m+1}/(2m + 3). They fall by a
    factor of 6 or more, so the rest of the series is at most twice its first term (P13).
    """
    bits += _GUARD_BITS
    square = (half**2).at(bits)
    factors, most = [exp(-square.shifted(-1))], Interval.of(1, bits)
    while most.magnitude > -bits:
        divisor = 2 * len(factors) * (2 * len(factors) + 1)
        factors.append(factors[-1] / divisor)
        most = most * reach**2 / divisor
    series = ratio_series(square, (1, 0), (2 * len(factors) + 1, 2))
    from_highest = [(factors.pop() * series).shifted(1).from_zero()]
    while factors:
        series = square * series / (2 * len(factors) + 1) + 1
        from_highest.append(factors.pop() * series)
    return from_highest


def _narrow_cells(
    middle: Interval, half: Interval, count: int, coefficients: list[Interval]
) -> Iterator[Interval]:
    """The cell c ± η holds 2η φ(c) times the polynomial, which is summed in fixed point."""
    bits, step = coefficients[0].precision, half.shifted(1)
    scale = bits + count.bit_length()  # cη gains a unit of doubt at each cell
    ends = [each.scaled(-scale) for each in coefficients]
    (least, most), (least_step, most_step) = ((x * half).scaled(-scale) for x in (middle, step))
    for phi in _densities(middle, step, count):
        z_low, z_high = max(least, -most, 0) ** 2 >> scale, (max(most, -least) ** 2 >> scale) + 1
        low = high = 0  # the upper end is held negated, so that flooring rounds it outward too
        for on_low, on_high in ends:
            low, high = (low * z_low >> scale) + on_low, (high * z_high >> scale) - on_high
        yield Interval.from_scaled(low, -high, -scale, bits) * phi * step
        least, most = least + least_step, most + most_step
