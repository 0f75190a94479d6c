"""The identities that the code relies on, proven by sympy."""

import pytest
from sympy import (
    Rational,
    binomial,
    cos,
    diff,
    erf,
    erfc,
    exp,
    expand_func,
    expand_trig,
    factorial2,
    gamma,
    gammasimp,
    integrate,
    log,
    oo,
    pi,
    series,
    simplify,
    sin,
    sqrt,
    symbols,
    tan,
)

x, a, u, c, p, theta, xi = symbols("x a u c p theta xi", positive=True)
n, t, j = symbols("n t j", positive=True, integer=True)


def q(z):
    return erfc(z / sqrt(2)) / 2


def phi(z):
    return exp(-(z**2) / 2) / sqrt(2 * pi)


def test_lemma_3_the_inner_limit_rises_with_the_angle():
    limit = (x - xi * cos(theta)) / sin(theta)
    assert simplify(diff(limit, theta) - (xi - x * cos(theta)) / sin(theta) ** 2) == 0


def test_lemma_3_has_the_derivative_of_q_plus_twice_owens_function():
    # Under the integral over ξ from x up, the derivative in θ is an exact differential.
    limit = (x - xi * cos(theta)) / sin(theta)
    primitive = -phi(xi) * phi(limit)
    assert simplify(diff(primitive, xi) / (phi(xi) * phi(limit)) - diff(limit, theta)) == 0
    # So the derivative is φ(x) φ(x tan(θ/2)), as is that of 2 T(x, tan(θ/2)).
    assert simplify(expand_trig(limit.subs(xi, x).subs(theta, 2 * u)) - x * tan(u)) == 0
    owen_integrand = exp(-(x**2) * (1 + a**2) / 2) / (2 * pi * (1 + a**2))
    slope = 2 * owen_integrand * diff(tan(theta / 2), theta).subs(tan(theta / 2), a)
    assert simplify(slope - phi(x) * phi(a * x)) == 0


def owen_slope(h, b):
    """The derivative of T(h, b) in h."""
    return -phi(h) * (Rational(1, 2) - q(h * b))


def test_owens_slope():
    integrand = diff(exp(-(x**2) * (1 + u**2) / 2) / (2 * pi * (1 + u**2)), x)
    assert simplify((diff(owen_slope(x, a), a) - integrand.subs(u, a)).rewrite(erf)) == 0
    assert owen_slope(x, a).subs(a, 0) == 0


def test_lemma_4_and_the_reflection_of_owens_function():
    # Both sides vanish at infinity, so equal derivatives prove them. a = 1 is Lemma 4.
    left = owen_slope(x, a) + a * owen_slope(a * x, 1 / a)
    right = q(x) / 2 + q(a * x) / 2 - q(x) * q(a * x)
    assert simplify(left - diff(right, x)) == 0
    assert simplify(q(x) + right.subs(a, 1) - (2 * q(x) - q(x) ** 2)) == 0


def test_owens_series_to_order_eight():
    mean, r = (1 + a**2) * x**2 / 2, a**2 / (1 + a**2)
    terms = (
        factorial2(2 * k)
        / factorial2(2 * k + 1)
        * r**k
        * sum(mean**i / gamma(i + 1) for i in range(k + 1))
        for k in range(4)
    )
    ours = a * exp(-(a**2) * x**2 / 2) / (1 + a**2) * sum(terms)
    integrand = exp(-(a**2) * x**2 / 2) / (1 + a**2)
    assert series(diff(ours, a) - integrand, a, 0, 8).removeO().expand() == 0


def test_the_taylor_series_of_q_telescopes():
    term = phi(x) * x ** (2 * j + 1)  # over (2j + 1)!!
    assert simplify(diff(term, x) - phi(x) * ((2 * j + 1) * x ** (2 * j) - x ** (2 * j + 2))) == 0


def test_the_continued_fraction_of_q():
    # Integration by parts, the first step, and two steps taken as one.
    weight = exp(-x * u - u**2 / 2)
    parts = (j * u ** (j - 1) - x * u**j - u ** (j + 1)) * weight
    assert simplify(diff(u**j * weight, u) - parts) == 0
    assert simplify(integrate(weight, (u, 0, oo)).rewrite(erfc) - q(x) / phi(x)) == 0
    odd_tail = x + (2 * j + 1) / (x + (2 * j + 2) / c)
    contracted = x**2 + 4 * j + 1 - (2 * j + 1) * (2 * j + 2) / (x * c + 2 * j + 2)
    assert simplify(x * odd_tail + 2 * j - contracted) == 0


def mass(trials, errors):
    return binomial(trials, errors) * p**errors * (1 - p) ** (trials - errors)


def test_the_binomial_steps():
    assert simplify(gammasimp((1 - p) * mass(n - 1, t) / mass(n, t))) == (n - t) / n
    assert simplify(gammasimp(p * mass(n - 1, t - 1) / mass(n, t))) == t / n


@pytest.mark.parametrize("size", [2, 3, 6])
def test_the_binomial_sums_steps_and_the_merged_gain(size):
    def below(trials, limit):
        return sum(mass(trials, m) for m in range(min(limit, trials) + 1))

    for limit in range(size + 1):
        edge = mass(size - 1, limit) if limit < size else 0
        assert (below(size - 1, limit) - below(size, limit) - p * edge).expand() == 0
        assert (below(size - 1, limit - 1) - below(size, limit) + (1 - p) * edge).expand() == 0
        tail, following = 1 - below(size, limit), 1 - below(size, limit + 1)
        later = sum(1 - below(size, m) for m in range(limit + 1, size))
        kept = below(size - 2, limit - 1)
        saving = a * p * (1 - below(size - 1, limit - 1)) + c * (p * (1 - kept) + p**2 / 2 * kept)
        share, both = (a + c) / size, c * limit * (limit + 1) / (2 * size * (size - 1))
        merged = (share * (limit + 1) - 1 - both) * tail + both * following + share * later
        assert (saving - tail - merged - c * p**2 / 2 * below(size - 2, limit - 2)).expand() == 0


def test_the_step_between_caps():
    def density(dimension):
        scale = gamma(dimension / 2) / (sqrt(pi) * gamma((dimension - 1) / 2))
        return scale * u ** ((dimension - 3) / 2)  # u is 1 − c²

    constant = gamma(n / 2) / (2 * sqrt(pi) * gamma((n + 1) / 2))
    slope = constant * (u ** ((n - 1) / 2) - (n - 1) * (1 - u) * u ** ((n - 3) / 2))
    assert diff(c * (1 - c**2) ** a, c).equals(
        (1 - c**2) ** a - 2 * a * c**2 * (1 - c**2) ** (a - 1)
    )
    assert simplify(expand_func(((density(n + 2) - density(n)) / slope).subs(n, 2 * a + 1))) == 1


def test_the_moments_of_the_cone():
    weight = exp(-((u - x * c) ** 2) / (2 * c))  # x is μ and c is v
    step = (u ** (j + 1) - x * c * u**j - j * c * u ** (j - 1)) * weight
    assert simplify(diff(-c * u**j * weight, u) - step) == 0
    v = 1 / (1 + a**2)
    assert simplify((u - x) ** 2 + a**2 * u**2 - (u - x * v) ** 2 / v - x**2 * a**2 * v) == 0


def test_divsalars_beta_is_stationary_and_its_stable_form_is_equal():
    beta, growth, root = symbols("beta growth root", positive=True)
    delta = 1 / (1 + u)
    exponent = log(beta + (1 - beta) * growth) / 2 + delta * beta * c / (1 - delta * (1 - beta))
    square = 2 * c * u / (1 - 1 / growth) + u**2 * ((1 + c) ** 2 - 1)
    slope = diff(exponent, beta).subs(beta, root - u * (1 + c)).together().as_numer_denom()[0]
    assert simplify(slope.expand().subs(root**2, square)) == 0
    assert simplify(square - (u * (1 + c)) ** 2 - (2 * c * u / (1 - 1 / growth) - u**2)) == 0
