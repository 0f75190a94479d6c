"""Q, binomial sums, Owen's T and spherical caps, from their definitions.

Functions that take `bits` return a ball of relative width below 2^-bits. The others take balls
and work at the current precision.
"""

from flint import acb, arb, ctx, fmpq

from tests.oracle.balls import narrow, real

HALF = fmpq(1, 2)


def gaussian_tail(x):
    """Q(x). Arb's erfc fails near 10^6, where erfc(z) = exp(-z²) U(½, ½, z²) / √π does not."""
    if x < -16:
        return 1 - gaussian_tail(-x)
    if x > 16:
        square = x * x / 2
        return (-square).exp() * square.hypgeom_u(HALF, HALF) / (2 * arb.const_sqrt_pi())
    return (x / arb(2).sqrt()).erfc() / 2


def binomial_masses(p, n, first, last):
    """C(n, m) p^m (1-p)^(n-m) for m from first to last."""
    q, choices = 1 - p, arb.bin_uiui(n, first)
    for m in range(first, last + 1):
        yield choices * p**m * q ** (n - m)
        choices = choices * (n - m) / (m + 1)


def integral(function, length):
    """The integral from 0 to length of a function that is meromorphic or flags its own cuts."""
    tolerance = arb(2) ** (16 - ctx.prec)
    scaled = acb.integral(
        lambda t, analytic: function(length * t, analytic), 0, 1, rel_tol=tolerance, abs_tol=0
    )
    return length * scaled.real


def _owen_integral(x, start, length):
    """1/(2π) times the integral of exp(-x²(1+t²)/2) / (1+t²) from start >= 0 over length.

    With t = start + s, the exponent falls by x² s (start + s/2). Beyond a point where that is
    `fall`, the rest is at most exp(-fall) over the slope x² (start + s) there.
    """
    square, rest = x * x, arb(0)
    if square > 0:
        reach = 2 * ctx.prec * arb.const_log2() / square
        cut = (reach / (start + (start * start + reach).sqrt())).mid()
        if cut < length:
            fall = square * cut * (start + cut / 2)
            length, rest = cut, rest.union((-fall).exp() / (square * (start + cut)))

    def integrand(s, _):
        t = start + s
        return (-square * s * (start + s / 2)).exp() / (1 + t * t)

    scale = (-square * (1 + start * start) / 2).exp() / (2 * arb.pi())
    return scale * (integral(integrand, length) + rest)


def owen(x, a):
    """Owen's T(x, a) for a >= 0."""
    return arb(0) if a.is_zero() else _owen_integral(x, arb(0), a)


def joint_tail(x, a):
    """Ψ = Q(x) - 2T(x, a): two normals at an angle 2 atan(a) both exceed x >= 0."""
    if x * a > 4:
        return 2 * _owen_integral(x, a, arb.pos_inf())
    return gaussian_tail(x) - 2 * owen(x, a)


def sphere_share(dimension, c):
    """cap(N, c) for c >= 0: the share of the unit sphere whose first coordinate exceeds c."""
    if c >= 1:
        return arb(0)
    if not c < 1:
        return sphere_share(dimension, c.lower()).union(0) if c.is_finite() else c
    if dimension == 1:
        return arb(HALF)
    a = fmpq(dimension - 1, 2)
    if c * c * dimension < 1:
        slab = (c * c).hypgeom_2f1(HALF, 1 - a, 3 * HALF)
        return HALF - sphere_density(dimension) * c * slab
    return ((1 - c) * (1 + c)).beta_lower(a, HALF, regularized=True) / 2


def sphere_density(dimension):
    """K, where a coordinate on the unit sphere has the density K (1-c²)^((N-3)/2)."""
    ratio = arb.gamma_fmpq(fmpq(dimension, 2)) / arb.gamma_fmpq(fmpq(dimension - 1, 2))
    return ratio / arb.const_sqrt_pi()


def q_function(x, bits):
    """The probability that a standard normal exceeds x."""
    return narrow(lambda: gaussian_tail(real(x)), bits)


def binomial_sum(p, n, first, last, bits):
    """The probability of first to last errors in n positions."""
    first, last = max(first, 0), min(last, n)
    return narrow(lambda: sum(binomial_masses(real(p), n, first, last), arb(0)), bits)


def owen_t(x, a, bits):
    """Owen's T(x, a) for a >= 0, by quadrature of its definition."""
    return narrow(lambda: owen(real(x), real(a)), bits)


def triplet_error(x, theta, bits):
    """Lemma 3: one of two normals at an angle theta exceeds x."""
    return narrow(lambda: gaussian_tail(real(x)) + 2 * owen(real(x), (real(theta) / 2).tan()), bits)


def cap(dimension, c, bits):
    """The share of the unit sphere in `dimension` dimensions with first coordinate above c >= 0."""
    return narrow(lambda: sphere_share(dimension, real(c)), bits)
