"""What people would otherwise run, written as a competent user of each tool would write it.

A curve function takes the length, the dimension, the counts (weight to int or fraction) and Eb/N0
values in dB, and returns one value for each. A counting function takes the rows of a generator
matrix, and returns the counts and the seconds that the count itself took.
"""

import json
import math
import shutil
import subprocess
import time
from fractions import Fraction
from functools import reduce

import flint
import mpmath
import numpy as np
from scipy import integrate, optimize, special, stats

GUARD_BITS = 28  # with these, Arb's balls keep the digits asked for at lengths up to 1000
INNER_NODES = 40  # enough for 1e-13 on the benchmark's curves


def _nonzero(counts):
    """The weights from 1 up, each with its count as a Fraction."""
    return {
        d: Fraction(int(count.numerator), int(count.denominator))
        for d, count in sorted(counts.items())
        if d and count
    }


def _limit(bound, d, d_star):
    """The last argument of B in the paper's h, or in the list bound's."""
    return {"improved-union": d_star - 1, "list": d_star - (d + 1) // 2}[bound]


def float64_curve(n, k, counts, ebn0_db, bound="improved-union"):
    """Theorem 5, or the list bound, vectorised over (d, d*) with scipy.stats.binom."""
    counts = _nonzero(counts)
    d, d_star = np.array(list(counts))[:, None], np.arange(n + 1)
    logs = [[math.log(a.numerator) - math.log(a.denominator)] for a in counts.values()]
    log_counts, included = np.array(logs), d <= 2 * d_star
    limit = np.where(included, _limit(bound, d, d_star), -1)  # SciPy skips those outside
    values = []
    for decibels in ebn0_db:
        snr = 2 * k / n * 10 ** (float(decibels) / 10)
        p, log_q = stats.norm.sf(math.sqrt(snr)), stats.norm.logsf(np.sqrt(d * snr))
        q, union = np.exp(log_q), np.exp(log_counts + log_q)
        pairwise = union * stats.binom.cdf(limit, n - d, p)
        triplet = (union - q) * (1 - q / 2) * stats.binom.cdf(limit, np.maximum(n - 2 * d, 0), p)
        terms = np.where(log_counts > 0, np.minimum(pairwise, triplet + q), pairwise)
        values.append(float(np.min(terms.sum(axis=0) + stats.binom.sf(d_star, n, p))))
    return values


def _masses(size, p):
    """The binomial distribution, by the ratio of neighbouring terms."""
    masses, odds = [(1 - p) ** size], p / (1 - p)
    for m in range(size):
        masses.append(masses[-1] * odds * (size - m) / (m + 1))
    return masses


def _running_sums(terms, length):
    """Cumulative sums, with the last one repeated up to the length."""
    sums = [terms[0]]
    for term in terms[1:]:
        sums.append(sums[-1] + term)
    return sums + sums[-1:] * (length - len(sums))


def _literal_point(n, counts, bound, q_of, smaller):
    """The minimum over every d* of the sum over d, in the arithmetic of counts and q_of(d)."""
    p = q_of(1)
    sizes = {max(n - multiple * d, 0) for d in counts for multiple in (1, 2)}
    at_most = {size: _running_sums(_masses(size, p), n + 1) for size in sizes}
    totals = [*_running_sums(_masses(n, p)[:0:-1], n)[::-1], 0 * p]
    for d, count in counts.items():
        q, offset = q_of(d), _limit(bound, d, 0)
        union, paired = count * q, (count - 1) * (q - q * q / 2)
        single, double = at_most[n - d], at_most[max(n - 2 * d, 0)]
        for d_star in range((d + 1) // 2, n + 1):
            t = d_star + offset
            totals[d_star] += smaller(union * single[t], paired * double[t] + q)
    return reduce(smaller, totals)


def _literal_curve(n, k, counts, ebn0_db, bound, number, erfc, smaller):
    def exact(value):
        return number(value.numerator) / value.denominator

    def point(decibels):
        es_over_n0 = number(10) ** exact(Fraction(decibels) / 10) * k / n
        return _literal_point(
            n, rounded, bound, lambda d: erfc((d * es_over_n0).sqrt()) / 2, smaller
        )

    rounded = {d: exact(count) for d, count in _nonzero(counts).items()}
    return [point(decibels) for decibels in ebn0_db]


def _bits(digits):
    return math.ceil(digits * math.log2(10)) + GUARD_BITS


def flint_curve(n, k, counts, ebn0_db, bound="improved-union", digits=30):
    """The literal formula in python-flint; the values are Arb balls."""
    with flint.ctx.workprec(_bits(digits)):
        return _literal_curve(
            n, k, counts, ebn0_db, bound, flint.arb, flint.arb.erfc, flint.arb.min
        )


def mpmath_curve(n, k, counts, ebn0_db, bound="improved-union", digits=30):
    """The literal formula in plain mpmath; the values are mpf numbers, and are not proven."""
    with mpmath.workprec(_bits(digits)):
        return _literal_curve(n, k, counts, ebn0_db, bound, mpmath.mpf, mpmath.erfc, min)


def tsb_quadrature_curve(n, k, counts, ebn0_db):
    """Poltyrev's tangential-sphere bound in float64, for a code with more than two rival words.

    The cone is found once. The integral along its axis is adaptive; the inner integrals of all
    weights are one vectorised Gauss-Legendre rule.
    """
    counts = {d: float(count) for d, count in _nonzero(counts).items() if d < n}
    weights, amounts = np.array(list(counts)), np.array(list(counts.values()))
    slopes = np.sqrt(weights / (n - weights))

    def excess(inverse):
        sines = np.maximum(1 - (slopes * inverse) ** 2, 0)
        return amounts @ special.betainc((n - 2) / 2, 0.5, sines) / 2 - 1

    tangent = 1 / optimize.brentq(excess, 0, 1 / slopes[0], xtol=1e-14)
    amounts, slopes = amounts[slopes < tangent], slopes[slopes < tangent]
    nodes, node_weights = special.roots_legendre(INNER_NODES)
    halves = (tangent - slopes)[:, None] / 2
    across = slopes[:, None] + halves * (nodes + 1)
    rule = (amounts[:, None] * halves * node_weights).ravel() / math.sqrt(2 * math.pi)
    near = across.ravel() ** 2 / 2
    far = tangent**2 / 2 - near

    def section(u, mu):
        """The errors at the distance u σ from the cone's apex, times u's density."""
        inside = u * rule @ (np.exp(-u * u * near) * special.gammainc((n - 2) / 2, u * u * far))
        outside = special.gammaincc((n - 1) / 2, (u * tangent) ** 2 / 2)
        return (inside + outside) * math.exp(-((u - mu) ** 2) / 2) / math.sqrt(2 * math.pi)

    def point(decibels):
        mu = math.sqrt(2 * k * 10 ** (float(decibels) / 10))
        ends = max(mu / (1 + tangent**2) - 9, 0), mu + 9
        return integrate.quad(section, *ends, args=(mu,), epsabs=0, epsrel=1e-12)[0] + special.ndtr(
            -mu
        )

    return [float(point(decibels)) for decibels in ebn0_db]


def komm_count(generator):
    """The weight distribution by komm."""
    import komm

    code = komm.BlockCode(generator_matrix=np.asarray(generator, dtype=int))
    start = time.perf_counter()
    counts = code.codeword_weight_distribution()
    seconds = time.perf_counter() - start
    return {d: int(count) for d, count in enumerate(counts) if count}, seconds


def guava_count(generator):
    """The weight distribution by GUAVA, timed inside GAP; None where they aren't installed."""
    gap = shutil.which("gap")
    if gap is None:
        return None
    script = f"""
        if LoadPackage("guava", false) <> true then QuitGap(0); fi;
        code := GeneratorMatCode({np.asarray(generator, dtype=int).tolist()} * Z(2), GF(2));;
        start := NanosecondsSinceEpoch();;
        counts := WeightDistribution(code);;
        Print([counts, NanosecondsSinceEpoch() - start]);
        QuitGap(0);
    """
    output = subprocess.run(
        [gap, "-q", "-b", "--quitonbreak"], input=script, capture_output=True, text=True, check=True
    ).stdout
    if "[" not in output:
        return None
    counts, nanoseconds = json.loads(output[output.index("[") :].replace("\\\n", ""))
    return {d: count for d, count in enumerate(counts) if count}, nanoseconds / 1e9
