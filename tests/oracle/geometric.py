"""The sphere, tangential-sphere and sphere-packing bounds.

A word has an offset, √d for the sphere and τ_d for the cone, and the region has an inverse size
s, which is 1/r or 1/t. The word cuts the share cap(N, offset · s) off the region's boundary.
"""

from itertools import count as count_from
from itertools import islice

from flint import acb, arb, arb_poly, ctx, fmpq

from tests.oracle.balls import OutOfReach
from tests.oracle.tails import HALF, gaussian_tail, integral, owen, sphere_density, sphere_share

MAX_TERMS = 500_000


def _covered(dimension, words, s):
    return sum((count * sphere_share(dimension, offset * s) for count, offset in words), arb(0))


def _root(dimension, words):
    """A ball around the s at which the caps, which shrink as s grows, add up to 1."""
    low, high = arb(0), (1 / min(offset.mid() for _, offset in words)).upper()
    s, density = (high / 2).mid(), sphere_density(dimension)
    tolerance = arb(2) ** (20 - ctx.prec)
    for _ in range(4 * ctx.prec):  # Newton's method on the logarithm, kept inside a bracket
        covered = _covered(dimension, words, s)
        if covered.contains(1):
            break
        low, high = (s, high) if covered > 1 else (low, s)
        slope = sum(
            count * offset * (1 - (offset * s) ** 2).sqrt() ** (dimension - 3)
            for count, offset in words
            if offset * s < 1
        )
        step = covered.log() * covered / (density * slope)
        if abs(step) < tolerance:
            break
        s = (s + step if low < s + step < high else (low + high) / 2).mid()
    while tolerance < s:
        low, high = (s - 2 * tolerance).mid(), (s + 2 * tolerance).mid()
        if _covered(dimension, words, low) > 1 > _covered(dimension, words, high):
            return low.union(high)
        tolerance *= 256
    return arb.nan()


def _inverse_size(dimension, words, first_unknown):
    """The best s that keeps unknown words outside the region, or None if it is unbounded."""
    if first_unknown is not None and _covered(dimension, words, 1 / first_unknown) < 1:
        return 1 / first_unknown
    if sum(count for count, _ in words) <= 2:
        return None if first_unknown is None else 1 / first_unknown
    root = _root(dimension, words)
    return root if first_unknown is None else root.max(1 / first_unknown)


def _squeeze(case, offsets, s, outside):
    """The bound, if leaving the region is too rare to matter; otherwise None.

    A word's share lies between Q_d - outside and Q_d, and is 0 if it misses the region. That
    always holds, so a precision too low to tell gives a wide ball, never a long series.
    """
    inside = [d for d, offset in offsets.items() if not offset * s >= 1]
    union = sum((case.counts[d] * case.q[d] for d in inside), arb(0))
    slack = outside * sum(case.counts[d] for d in inside)
    if not slack > union * arb(2) ** (-case.bits - 8):
        return outside + union.union(union - slack)
    return None


def _series(dimension, words, s, outside, weights):
    """outside + Σ_j weights_j S_j, where S_j = Σ_d A_d cap(N+2+2j, c_d), summed by parts.

    That is outside + (1 - outside) S_0 - Σ_j left_j (S_j - S_{j+1}), where left_j is the weight
    after j. Both left_j and S_j fall, so the terms from J on add up to at most left_J S_J.
    The differences of one word's caps fall faster than (1-c²)^j, which bounds S_J.
    """
    cuts = [
        (count, offset * s, (1 - (offset * s) ** 2).nonnegative_part())
        for count, offset in words
        if not offset * s >= 1
    ]
    cuts = [(count * c * y.sqrt() ** (dimension + 1), c, y) for count, c, y in cuts]
    first = _covered(dimension + 2, words, s)
    factor, left, coefficients = sphere_density(dimension + 2) / (dimension + 1), 1 - outside, []
    while len(coefficients) < MAX_TERMS:
        for weight in islice(weights, 32 + len(coefficients) // 4):
            left -= weight
            coefficients.append(left * factor)
            size = dimension + 2 * len(coefficients)
            factor = factor * size / (size + 1)
        last = factor * sum(lead * y ** len(coefficients) / (c * c) for lead, c, y in cuts)
        if not left > 0 or not left * last > first * arb(2) ** -ctx.prec:
            polynomial = arb_poly(coefficients)
            lost = sum(lead * polynomial(y) for lead, _, y in cuts)
            return outside + (1 - outside) * first - lost - (left * last.min(first)).union(0)
    raise OutOfReach(f"the series needs more than {MAX_TERMS} terms")


def _poisson_weights(a, mean):
    weight = (-mean).exp() * mean**a / arb.gamma_fmpq(a + 1)
    for j in count_from(1):
        yield weight
        weight = weight * mean / (a + j)


def sphere(case):
    """Herzberg and Poltyrev's sphere bound at its best radius."""
    offsets = {d: arb(d).sqrt() for d in case.counts}
    words = [(case.counts[d], offset) for d, offset in offsets.items()]
    first_unknown = None if case.known_up_to is None else arb(case.known_up_to + 1).sqrt()
    s = _inverse_size(case.n, words, first_unknown)
    if s is None:
        return sum((count * case.q[d] for d, count in case.counts.items()), arb(0))
    if not s > 0:
        return arb.nan()
    # Γ(n/2, R)/Γ(n/2) as a finite sum: Arb's own goes through erfc for odd n.
    mean = case.snr / (2 * s * s)
    weights = _poisson_weights(fmpq(case.n % 2, 2), mean)
    base = 2 * gaussian_tail((2 * mean).sqrt()) if case.n % 2 else arb(0)
    outside = sum(islice(weights, case.n // 2), base)
    squeezed = _squeeze(case, offsets, s, outside)
    if squeezed is not None:
        return squeezed
    return _series(case.n, words, s, outside, weights)


def _cone_weights(n, mu, s):
    """The mean of exp(-y) y^b / Γ(b+1) over u > 0, with y = u²t²/2 and u normal about μ.

    b starts at 0 or ½ and rises by 1; W_0 is at b = (n-1)/2.
    """
    v = s * s / (1 + s * s)
    centre, half_square = mu * v, 1 / (2 * s * s)
    moment = v.sqrt() * gaussian_tail(-mu * v.sqrt())
    following = centre * moment + v * (-mu * centre / 2).exp() / (2 * arb.pi()).sqrt()
    start = fmpq((n - 1) % 2, 2)
    scale = (-mu * mu / (2 + 2 * s * s)).exp() * half_square**start / arb.gamma_fmpq(start + 1)
    for i in count_from():
        if i % 2 != n % 2:
            yield scale * moment
            scale = scale * half_square * 2 / (i + 2)
        moment, following = following, centre * following + (i + 1) * v * moment


def _cone(n, mu, s):
    """The probability of landing outside the cone, and the weights W_0, W_1, ..."""
    weights = _cone_weights(n, mu, s)
    x = mu / (1 + s * s).sqrt()
    base = gaussian_tail(mu) if n % 2 else gaussian_tail(x) + 2 * owen(x, s)
    return sum(islice(weights, (n - 1) // 2), base), weights


def _half_space(case, offsets):
    """The tangential-sphere bound for t = ∞."""
    behind = gaussian_tail(case.distance(case.n))
    return behind + sum(
        case.counts[d] * ((case.q[d] - behind) / 2 + owen(case.distance(d), 1 / offset))
        for d, offset in offsets.items()
    )


def _rim(n, mu, words, s):
    """What narrowing the half-space to a wide cone adds, where the series would need t² terms.

    It is the integral, over the cotangent w of the angle to the axis from 0 to s, of w's density
    times 1 - Σ A_d cap(n-1, τ_d w).
    """
    a, density = fmpq(n, 2), sphere_density(n - 1)
    even, odd = arb.gamma_fmpq(a), arb.gamma_fmpq(a + HALF) * arb(2).sqrt()
    excess = 1 - sum(count for count, _ in words) / 2
    reach = 1 / max(1, *(offset.upper() for _, offset in words))

    def integrand(w, _):
        if not abs(w) < reach:
            return acb("nan")
        root = (1 + w * w).rsqrt()
        z = mu * w * root
        y = z * z / 2
        radial = even * y.hypgeom_1f1(a, HALF) + odd * z * y.hypgeom_1f1(a + HALF, 3 * HALF)
        slabs = sum(
            count * offset * (offset * offset * w * w).hypgeom_2f1(HALF, 2 - a, 3 * HALF)
            for count, offset in words
        )
        return root**n * radial * (excess + density * w * slabs)

    scale = (-mu * mu / 2).exp() / (arb.const_sqrt_pi() * arb.gamma_fmpq(a - HALF))
    return scale * integral(integrand, s)


def tangential_sphere(case):
    """Poltyrev's tangential-sphere bound at its best cone."""
    n, mu = case.n, case.distance(case.n)
    offsets = {d: arb(fmpq(d, n - d)).sqrt() for d in case.counts if d < n}
    words = [(case.counts[d], offset) for d, offset in offsets.items()]
    unknown = n if case.known_up_to is None else case.known_up_to + 1
    first_unknown = arb(fmpq(unknown, n - unknown)).sqrt() if unknown < n else None
    s = _inverse_size(n - 1, words, first_unknown)
    if s is None:
        return _half_space(case, offsets)
    if not s > 0:
        return arb.nan()
    outside, weights = _cone(n, mu, s)
    squeezed = _squeeze(case, offsets, s, outside)
    if squeezed is not None:
        return squeezed
    if 4 * s < 1 and all(3 * offset * s < 1 for offset in offsets.values()):
        return _half_space(case, offsets) + _rim(n, mu, words, s)
    return _series(n - 1, words, s, outside, weights)


def sphere_packing(case):
    """Shannon's bound: landing outside a cone that holds 2^-k of all directions."""
    mu = case.distance(case.n)
    if case.k == 1:
        return gaussian_tail(mu)
    cosine = _root(case.n, [(2**case.k, arb(1))])
    if not cosine.is_finite():
        return cosine
    return _cone(case.n, mu, cosine / (1 - cosine * cosine).sqrt())[0]
