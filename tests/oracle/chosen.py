"""The bounds that hold for any parameters, literally, from the `choices` that a result reports.

Also the caps, and the normal approximation by quadrature.
"""

from collections import defaultdict
from math import comb

from flint import acb, arb, arb_poly, ctx, fmpq

from tests.oracle.balls import narrow, rational, real
from tests.oracle.tails import gaussian_tail, integral, joint_tail


def johnson(n, w, distance):
    u, h = min(w, n - w), -(-distance // 2)
    return comb(n, u - h + 1) // comb(u, h - 1) if u >= h else 1


def packings(n, k, counts, known_up_to, ensemble=False):
    """Johnson's caps and 2^k, or an ensemble's."""
    distance = min(counts, default=known_up_to + 1)
    return {
        w: comb(n, w) if ensemble else min(johnson(n, w, distance), 2**k)
        for w in range(known_up_to + 1, n + 1)
    }


def caps(n, k, counts, known_up_to, ensemble):
    """The caps that a spectrum alone gives."""
    limits = packings(n, k, counts, known_up_to, ensemble)
    if ensemble or known_up_to < min(counts, default=n) + 4:
        return limits
    t, counts = known_up_to // 2, {0: 1, **counts}
    for w, limit in limits.items():
        if (u := min(w, n - w)) >= t:
            close = sum(int(counts.get(2 * i, 0)) * comb(u - i, t - i) for i in range(t + 1))
            limits[w] = min(limit, comb(n, u - t) * close // comb(u, t) ** 2)
    return limits


def inverse_sigma(n, k, ebn0_db):
    return (fmpq(2 * k, n) * arb(10) ** (real(ebn0_db) / 10)).sqrt()


def normal_between(low, high):
    """Pr{low ≤ Z < high}, where None is infinite."""
    if high is None or (low is not None and low > 0):
        return gaussian_tail(low) - (0 if high is None else gaussian_tail(high))
    return gaussian_tail(-high) - (0 if low is None else gaussian_tail(-low))


def _polynomial(terms):
    terms = list(terms)
    coefficients = [arb(0)] * (1 + max(power for power, _ in terms))
    for power, mass in terms:
        coefficients[power] += mass
    return arb_poly(coefficients)


def soft_list(n, k, counts, ebn0_db, choices, bits):
    """`counts` are A_d, or A′_d for bit errors. (G, T) is the power G × stride + T + dL."""
    w, reach, limit = rational(choices["w"]), choices["L"], choices["limit"]
    costs, stride = dict(enumerate(choices["g"], -reach)), 2 * reach * n + 1

    def compute():
        mu = inverse_sigma(n, k, ebn0_db)
        edges = [None, *((w * fmpq(2 * q + 1, 2) - 1) * mu for q in range(-reach, reach)), None]
        cells = {q: normal_between(edges[q + reach], edges[q + reach + 1]) for q in costs}
        cost = _polynomial((costs[q], mass) for q, mass in cells.items())
        pair = _polynomial((costs[q] * stride + q + reach, mass) for q, mass in cells.items())
        table, winning = arb_poly([1]), arb_poly([0])
        for d in range(1, max(counts, default=0) + 1):
            masses = (table * pair).coeffs()[: (limit + 1) * stride]
            table, masses = arb_poly(masses), masses + [arb(0)] * ((limit + 1) * stride)
            if d in counts:
                starts = range(0, (limit + 1) * stride, stride)
                wins = [sum(masses[g : g + d * reach]) + masses[g + d * reach] / 2 for g in starts]
                winning += arb_poly(wins) * cost ** (n - d) * arb(rational(counts[d]))
        totals = enumerate((cost**n).coeffs())
        return sum(mass.min(winning[g]) if g <= limit else mass for g, mass in totals)

    return narrow(compute, bits)


def meta_converse(n, k, ebn0_db, choices, bits):
    h, last, e, gamma = rational(choices["h"]), choices["L"], choices["e"], choices["gamma"]

    def compute():
        mu, x = inverse_sigma(n, k, ebn0_db), [arb(0)] * (last + 1)

        def ratio_between(low, high):
            return normal_between(
                *(None if j is None else j * h / (2 * mu) - mu for j in (low, high))
            )

        def growth(j):
            return arb(j * h).exp()

        for j in range(last):
            a, b = ratio_between(j, j + 1), ratio_between(-j - 1, -j)
            determinant = growth(-j) - growth(-j - 1)
            x[j] += (b - a * growth(-j - 1)) / determinant
            x[j + 1] += (a * growth(-j) - b) / determinant
        x[last] += ratio_between(None, -last) * growth(last)
        certain = ratio_between(last, None) - ratio_between(None, -last) * growth(last)
        outputs = [(0, certain), *zip(e, x, strict=True)]
        outputs += [(e[j] + j, x[j] * growth(-j)) for j in range(last + 1)]
        z = sum(mass * growth(g) for g, mass in outputs) + certain
        totals = enumerate((_polynomial(outputs) ** n).coeffs())
        value = sum(mass * growth(min(g - gamma, 0)) for g, mass in totals)
        value -= z**n * growth(-gamma) / 2**k
        return arb(0) if value < 0 else value

    return narrow(compute, bits)


def _both_exceed(x, y, rho):
    """Ψ(x, y; ρ) by Plackett's integral over the correlation; far out, by Owen's two wedges."""
    if x > 8:
        root = (1 - rho * rho).sqrt()
        return (joint_tail(x, (y / x - rho) / root) + joint_tail(y, (x / y - rho) / root)) / 2

    def density(angle, _):
        return (-(x * x + y * y - 2 * x * y * angle.sin()) / (2 * angle.cos() ** 2)).exp()

    shared = arb(0) if rho.is_zero() else integral(density, rho.asin()) / (2 * arb.pi())
    return gaussian_tail(x) * gaussian_tail(y) + shared


def worst_pairs(n, k, counts, known_up_to, d, e):
    distance = min(counts)
    limits = defaultdict(int, counts | packings(n, k, counts, known_up_to))
    left, pairs = limits[d] * (limits[e] - (d == e)), {}
    for j in range(d - (d == e), max(d + e - n, 0) - 1, -1):
        f, most = d + e - 2 * j, left
        for a, b, c in ((d, e, f), (e, d, f), (f, d, e)):
            i = (a + b - c) // 2
            each = min(limits[b], limits[c], comb(a, i) * johnson(n - a, b - i, distance))
            most = min(most, limits[a] * each)
        pairs[j], left = most, left - most
    assert left == 0
    return pairs


def _pairs(n, k, counts, known_up_to, choices, d, e):
    if choices["overlaps"] == "counted":
        return {j: int(count) for *weights, j, count in choices["N"] if weights == [d, e]}
    if choices["overlaps"] == "worst-case":
        whole = {w: int(count) for w, count in counts.items()}
        return worst_pairs(n, k, whole, n if known_up_to is None else known_up_to, d, e)
    if choices["overlaps"] == "all vectors":
        first, second = rational(counts[d]), rational(counts[e])
        return {
            j: min(
                first * comb(d, j) * comb(n - d, e - j), second * comb(e, j) * comb(n - e, d - j)
            )
            for j in range(d + (d < e))
        }
    both = fmpq((2**k - 1) * (2**k - 2), max((2**n - 1) * (2**n - 2), 1))
    return {j: comb(n, d) * comb(d, j) * comb(n - d, e - j) * both for j in range(d + (d < e))}


def second_moment(n, k, counts, ebn0_db, choices, bits, known_up_to=None):
    a = {int(d): rational(value) for d, value in choices["a"].items()}
    sizes = {d: rational(choices["words"][str(d)] if "words" in choices else counts[d]) for d in a}

    def compute():
        mu, v1 = inverse_sigma(n, k, ebn0_db), real(choices["v1"])
        x1, x2, log_z = mu, mu, arb(0)
        if choices["mu1"] is not None:
            mu1, v2 = real(choices["mu1"]), v1 / (2 - v1)
            mu2 = v2 * (2 * mu1 / v1 - mu)
            x1, x2 = mu1 / v1.sqrt(), mu2 / v2.sqrt()
            log_z = v2.log() / 2 - v1.log() + mu2 * mu2 / (2 * v2) - mu1 * mu1 / v1 + mu * mu / 2
        mean = sum(a[d] * sizes[d] * gaussian_tail(arb(d).sqrt() * x1) for d in a)
        square = sum(a[d] ** 2 * sizes[d] * gaussian_tail(arb(d).sqrt() * x2) for d in a)
        for d, e in ((d, e) for d in a for e in a if d <= e):
            for j, count in _pairs(n, k, counts, known_up_to, choices, d, e).items():
                if count:
                    x, y, rho = arb(d).sqrt() * x2, arb(e).sqrt() * x2, j / arb(d * e).sqrt()
                    square += (1 + (d < e)) * a[d] * a[e] * count * _both_exceed(x, y, rho)
        return mean**2 / ((n * log_z).exp() * square)

    return narrow(compute, bits)


def normal_approximation(n, k, ebn0_db, bits):
    """Beyond ±reach, the loss is below |λ| + 1, and its square against φ below the rest added."""

    def compute():
        mu = inverse_sigma(n, k, ebn0_db)
        reach = (arb(2 * ctx.prec).sqrt() + mu).upper()
        rest = (2 * mu * (mu + reach) + 1) ** 2 * (-reach * reach / 2).exp()

        def moment(power):
            def integrand(z, analytic):
                loss = (1 + (-2 * mu * (mu + z)).exp()).log(analytic=analytic)
                return loss**power * (-z * z / 2).exp()

            inside = acb.integral(integrand, -reach, reach).real / (2 * arb.pi()).sqrt()
            return (inside + arb(0).union(rest)) / arb.const_log2() ** power

        loss = moment(1)
        margin = n * (1 - loss) - k + arb(n).log() / (2 * arb.const_log2())
        return gaussian_tail(margin / (n * (moment(2) - loss**2)).sqrt())

    return narrow(compute, bits)
