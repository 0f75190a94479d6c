"""The geometric bounds by SciPy quadrature of their defining integrals, to about 1e-9.

Nothing here is shared with the series, and nothing is proven. On each sphere around the sent word,
or each cone around its axis, errors take at most min(1, Σ A_d cap) of the surface. That minimum
is the best radius or cone; from the nearest unknown word outward, it is 1.
"""

from itertools import pairwise
from math import acos, atan, cos, exp, inf, lgamma, log, pi, sin, sqrt, tan

from scipy import integrate, optimize, special


def _cap(dimension, c):
    if c >= 1:
        return 0.0
    return 0.5 if dimension == 1 else special.betaincc(0.5, (dimension - 1) / 2, c * c) / 2


def _integral(function, breaks):
    pieces = pairwise(sorted(set(breaks)))
    return sum(integrate.quad(function, *ends, epsabs=0, epsrel=1e-10)[0] for ends in pieces)


def _chi(dimension, radius):
    """The density of the length of a standard normal vector."""
    scale = (dimension / 2 - 1) * log(2) + lgamma(dimension / 2)
    return exp((dimension - 1) * log(radius) - radius * radius / 2 - scale)


def _angle_density(n, mu, angle):
    """The density of the angle between the received vector and the sent one."""

    def along_ray(length):
        axial = exp(-((length * cos(angle) - mu) ** 2) / 2) / sqrt(2 * pi)
        return length * axial * _chi(n - 1, length * sin(angle))

    return _integral(along_ray, [0, mu + sqrt(n) + 12])


def _snr(n, k, ebn0_db):
    return 2 * k / n * 10 ** (float(ebn0_db) / 10)


def _capped(density, covered, breaks, last):
    """The integral of density · covered until `last`, or until covered is 1, and that end."""
    if covered(last) > 1:
        last = optimize.brentq(lambda size: covered(size) - 1, min(breaks), last, xtol=1e-14)
    breaks = [last, *(point for point in breaks if point < last)]
    return _integral(lambda size: density(size) * covered(size), breaks), last


def sphere(n, k, counts, ebn0_db, known_up_to=None):
    """The sphere bound, with lengths in units of σ."""
    snr = _snr(n, k, ebn0_db)
    words = {sqrt(d * snr): float(count) for d, count in counts.items()}
    complete = known_up_to is None
    inside, radius = _capped(
        lambda radius: _chi(n, radius),
        lambda radius: sum(count * _cap(n, x / radius) for x, count in words.items()),
        words,
        sqrt(n * snr) + sqrt(n) + 12 if complete else sqrt((known_up_to + 1) * snr),
    )
    return inside + _integral(lambda radius: _chi(n, radius), [radius, inf])


def tangential_sphere(n, k, counts, ebn0_db, known_up_to=None):
    """The tangential-sphere bound, for n >= 2."""
    mu = sqrt(n * _snr(n, k, ebn0_db))
    words = {sqrt(d / (n - d)): float(count) for d, count in counts.items() if d < n}
    unknown = n if known_up_to is None else known_up_to + 1
    inside, angle = _capped(
        lambda angle: _angle_density(n, mu, angle),
        lambda angle: sum(count * _cap(n - 1, tau / tan(angle)) for tau, count in words.items()),
        [atan(tau) for tau in words],
        atan(sqrt(unknown / (n - unknown))) if unknown < n else pi / 2,
    )
    return inside + _integral(lambda angle: _angle_density(n, mu, angle), [angle, pi])


def sphere_packing(n, k, ebn0_db):
    """Shannon's bound, for n >= 2."""
    mu = sqrt(n * _snr(n, k, ebn0_db))
    angle = acos(optimize.brentq(lambda c: _cap(n, c) - 2.0**-k, 0, 1, xtol=1e-14))
    return _integral(lambda angle: _angle_density(n, mu, angle), [angle, pi])
