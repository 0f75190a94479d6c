"""The bounds made of Q-functions and binomial sums, term by term for every d and d*."""

from functools import reduce
from itertools import accumulate
from math import comb

from flint import arb, arb_poly, fmpq, fmpq_poly

from tests.oracle.tails import binomial_masses, joint_tail

WITH_RADIUS = (
    "truncated-union",
    "pairwise",
    "triplet",
    "improved-union",
    "improved-union-angle",
    "list",
)


def union(case):
    """The conventional union bound."""
    return sum((case.shares[d][0] * case.q[d] for d in case.counts), arb(0))


def _limit(name, d, d_star):
    """The most hard errors that the positions outside the competing words may hold."""
    return d_star - (d + 1) // 2 if name == "list" else d_star - 1


def _masses(case, positions):
    positions = max(positions, 0)
    return list(binomial_masses(case.q[1], positions, 0, positions))


def _at_most(case, positions):
    """B(p, N, 0, t) for t from 0 to n."""
    sums = list(accumulate(_masses(case, positions)[:-1]))
    return sums + [1] * (case.n + 1 - len(sums))


def _more_than(masses, n):
    """1 - B(p, N, 0, t) for t from 0 to n, without subtracting."""
    sums = list(accumulate(reversed(masses[1:])))[::-1]
    return sums + [0] * (n + 1 - len(sums))


def _both(name, case, d):
    """The probability that both words of a pair beat the sent one, at their widest angle."""
    if name == "improved-union-angle" and 2 * d > case.n and case.counts[d] > 1:
        return joint_tail(case.distance(d), arb(fmpq(case.n - d, d)).sqrt())
    return case.q[d] ** 2


def _term(name, count, shares, q, both, single, double):
    """A weight's term, given the binomial factors of one competing word and of two."""
    mean, most = shares
    if name == "truncated-union":
        return mean * q
    if name == "triplet":
        odd = int(count) % 2
        return (count - odd) * (q - both / 2) * double + odd * q * single
    if name == "pairwise" or count <= 1:  # the second branch is then at least most * count * q
        return mean * q * single
    return (mean * q * single).min(most * ((count - 1) * (q - both / 2) * double + q))


def with_radius(name, case):
    """The minimum over d* of T(d*) plus the terms up to weight 2d*."""
    totals = {d_star: case.escape[d_star] for d_star in case.radii}
    for d, count in case.counts.items():
        single, double = _at_most(case, case.n - d), _at_most(case, case.n - 2 * d)
        weight = (count, case.shares[d], case.q[d], _both(name, case, d))
        for d_star in totals:
            if d <= 2 * d_star:
                limit = _limit(name, d, d_star)
                totals[d_star] += _term(name, *weight, single[limit], double[limit])
    return reduce(arb.min, totals.values())


def _savings(name, count, shares, q, both, single, double):
    """mean * q minus each branch of the term, given the complements of the binomial factors."""
    mean, most = shares
    paired = q * double + both / 2 * (1 - double)
    if name == "truncated-union":
        return [0 * q]
    if name == "triplet":
        odd = int(count) % 2
        return [(count - odd) * paired + odd * q * single]
    if name == "pairwise" or count <= 1:
        return [mean * q * single]
    return [mean * q * single, (mean - most * count) * q + most * (count - 1) * paired]


def _savings_by_radius(name, case, d, q, both, masses):
    """d* -> the savings of weight d, in the arithmetic of q, both and masses(positions)."""
    single, double = (_more_than(masses(max(case.n - w, 0)), case.n) for w in (d, 2 * d))
    weight = (case.counts[d], case.shares[d], q, both)

    def savings(d_star):
        if d > 2 * d_star:
            return [case.shares[d][0] * q]
        limit = _limit(name, d, d_star)
        return _savings(name, *weight, single[limit], double[limit])

    return {d_star: savings(d_star) for d_star in case.radii}


def _weight_one_gains(name, case):
    """d* -> what weight 1 saves, less T(d*), as exact polynomials in p.

    Q_1 is p, so leading terms cancel where A_1 (d*+1) = n, and everything at A_1 = 1, d* = n-1.
    """
    p = fmpq_poly([0, 1])

    def masses(size):
        return [comb(size, m) * p**m * (1 - p) ** (size - m) for m in range(size + 1)]

    escape = _more_than(masses(case.n), case.n)
    return {
        d_star: reduce(arb.max, (arb_poly(saving - escape[d_star])(case.q[1]) for saving in each))
        for d_star, each in _savings_by_radius(name, case, 1, p, p * p, masses).items()
    }


def gain_with_radius(name, case):
    """The maximum over d* of the union bound minus the total."""
    weights = set(case.counts)
    if case.counts.get(1, 0) >= 1:
        weights.remove(1)
        gains = _weight_one_gains(name, case)
    else:
        gains = {d_star: -case.escape[d_star] for d_star in case.radii}
    for d in weights:
        by_radius = _savings_by_radius(
            name, case, d, case.q[d], _both(name, case, d), lambda size: _masses(case, size)
        )
        for d_star, savings in by_radius.items():
            gains[d_star] += reduce(arb.max, savings)
    return reduce(arb.max, gains.values())


def _divsalar_exponential(case, d):
    """exp(-nE) at the best β."""
    count, c, delta = case.counts[d], case.snr / 2, fmpq(d, case.n)
    r, u = arb(count).log() / case.n, (1 - delta) / delta
    beta = (2 * c * u / -(-2 * r).expm1() + u * u * c * (2 + c)).sqrt() - u * (1 + c)
    beta = beta.max(arb(0)).min(arb(1))
    spread = (beta + (1 - beta) * (2 * r).exp()).log() / 2
    return (-case.n * (spread - r + delta * beta * c / (1 - delta * (1 - beta)))).exp()


def _divsalar_saving(case, d):
    """A_d Q_d, and what Divsalar's bound may take in its place (None if nothing)."""
    plain = case.counts[d] * case.q[d]
    if d > case.n - case.k + 1:
        return plain, arb(0)
    if d == case.n or case.counts[d] <= 1:
        return plain, None
    return plain, _divsalar_exponential(case, d)


def divsalar(case):
    """Divsalar's simple bound."""
    pairs = (_divsalar_saving(case, d) for d in case.counts)
    return sum((plain if other is None else plain.min(other) for plain, other in pairs), arb(0))


def divsalar_gain(case):
    """The union bound minus Divsalar's."""
    pairs = (_divsalar_saving(case, d) for d in case.counts)
    return sum((arb(0).max(plain - other) for plain, other in pairs if other is not None), arb(0))


def de_caen(case):
    """De Caen's lower bound on the union over the words of minimum weight."""
    d = min(case.counts)
    count, q, correlation = case.counts[d], case.q[d], fmpq(d // 2, d)
    both = joint_tail(case.distance(d), arb((1 - correlation) / (1 + correlation)).sqrt())
    return count * q * q / (q + (count - 1) * both)
