"""Polar codes' cosets, one position at a time. A segment is its `free` and its `times`."""

from flint import fmpz_poly


def last_value(values, i, on_zero, on_one):
    """Read the bits of i from the top. Each halves the list."""
    while half := len(values) // 2:
        combine = on_one if i & half else on_zero
        values = [combine(values[j], values[j + half]) for j in range(half)]
    return values[0]


def coset_enumerator(times, i):
    x = fmpz_poly([0, 1])
    return last_value(
        [(x**0, 0 * x if t is None else x**t) for t in times],
        i,
        lambda p, q: (p[0] * q[0] + p[1] * q[1], p[0] * q[1] + p[1] * q[0]),
        lambda p, q: (p[0] * q[0], p[1] * q[1]),
    )[1]


def coset_sum(segments):
    """The coefficients of B(x), from that of x^0 on."""
    whole = fmpz_poly([1])
    for segment in segments:
        whole *= 1 + sum(coset_enumerator(segment.times, i) for i in segment.free)
    return [int(c) for c in (whole - 1).coeffs()]
