"""Two normals that may exceed one threshold: Lemma 3's integral, through Owen's T function.

Two unit normals at an angle θ, with a = tan(θ/2), exceed x
    - either one with probability Q(x) + 2 T(x, a),
    - both with probability Ψ(x, a) = Q(x) − 2 T(x, a).
The series and their remainders are in notes/proofs.md, P6.
"""

from functools import lru_cache

from gmpy2 import mpq

from precise_bounds.arithmetic.elementary import atan, exp, pi
from precise_bounds.arithmetic.interval import Interval, Raw, UndecidedError, maximum, minimum
from precise_bounds.arithmetic.printing import estimate
from precise_bounds.probability.gaussian import tail

_GUARD_BITS = 24  # for a few floors in each of up to 2^18 terms
_SHARED_BITS = 32  # precisions are rounded up to a multiple of this, so that values of Q recur


def either_exceeds(x: Interval, a: Interval) -> Interval:
    """Q(x) + 2 T(x, a), for x, a ≥ 0."""
    q = tail(x)
    if _is_far(x, a, x.precision):
        return q.shifted(1) - (q * tail(a * x)).shifted(1).from_zero()  # Ψ ≤ 2 Q(x) Q(ax)
    if a.is_above(1):  # T(x, a) + T(ax, 1/a) = Q(x)/2 + Q(ax)/2 − Q(x) Q(ax)
        other = tail(a * x)
        return (q * (1 - other) - _owen_series(a * x, 1 / a)[0]).shifted(1) + other
    return q + _owen_series(x, a)[0].shifted(1)


def both_exceed(x: Interval, a: Interval) -> Interval:
    """Ψ(x, a) to full relative accuracy, for x ≥ 0 and 0 ≤ a ≤ 1."""
    bits = x.precision
    if _is_far(x, a, bits):
        return _asymptotic_overlap(x, a)
    # The subtraction loses (ax)²/(2 ln 2) bits, and the exponential log₂ x². So work at a corner.
    wide = bits + int(0.73 * estimate(a * x) ** 2) + max(x.magnitude, 0) * 2 + _GUARD_BITS
    wide += -wide % _SHARED_BITS
    y, b = x.lower_end().at(wide), a.lower_end().at(wide)
    owen, decay = _owen_series(y, b)
    greatest = _tail_at(y.low, wide) - owen.shifted(1)
    # From there Ψ falls, by at most e^{−λ}/(2 max(1, ax)) for a step in x, and e^{−λ}/3 in a.
    fall = decay * ((x - y) / maximum(b * y, 1).shifted(1) + (a - b) / 3)
    return (greatest - fall).nonnegative().at(bits)


def widest_angle(n: int, first_weight: int, second_weight: int, bits: int) -> Interval:
    """Lemma 1: min(π/2, arccos √(d₁/n) + arccos √(d₂/n))."""
    first, second = (
        atan(Interval.of(mpq(n - d, d), bits).sqrt()) for d in (first_weight, second_weight)
    )
    return minimum(first + second, pi(bits).shifted(-1))


def _is_far(x: Interval, a: Interval, bits: int) -> bool:
    """Whether e^{−(ax)²/2} is well below 2^−bits: (ax)² > 2 ln 2 bits, with 11 bits to spare."""
    return (a * x).lower_end().is_above(Interval.of(3 * bits // 2 + 16, 32).sqrt())


@lru_cache(maxsize=256)
def _tail_at(x: Raw, bits: int) -> Interval:
    """Q at one point, which the angles of all the pairs of words of one weight share."""
    return tail(Interval(x, x, bits))


def _owen_series(x: Interval, a: Interval) -> tuple[Interval, Interval]:
    """T(x, a) = a e^{−λ} / (2π (1 + a²)) Σ s_j, and e^{−λ}, with λ = (1 + a²) x²/2.

    It is for a not much above 1.
    """
    bits, spread = max(x.precision, a.precision), a**2 + 1
    series = _owen_sum((1 - 1 / spread).nonnegative(), ((a * x) ** 2).shifted(-1), bits)
    decay = exp(-(spread * x**2).shifted(-1))
    return a * decay * series / (pi(bits).shifted(1) * spread), decay


def _owen_sum(share: Interval, peak: Interval, bits: int) -> Interval:
    """Σ s_j, where s_j = [(2j)!!/(2j + 1)!!] r^j Σ_{i ≤ j} λ^i/i!, from r and h = r λ.

    As s_{j+1} ≤ s_j (r + h/(j + 1)), a geometric series bounds the rest.
    """
    scale = bits + _GUARD_BITS
    ratios, peaks = share.scaled(-scale), peak.scaled(-scale)
    sums, count = [], 0
    for side, sign in enumerate((1, -1)):  # the upper end is held negated, to round outward
        r, h = ratios[side], peaks[side]
        term = newest = total = sign << scale  # `newest` is the part of s_j that has i = j
        j = 0
        while j < count if side else term > total >> bits + 4:  # the rest is a few terms' worth
            newest = (newest * h >> scale) * 2 // (2 * j + 3)
            term = (term * r >> scale) * (2 * j + 2) // (2 * j + 3) + newest
            total += term
            j += 1
        sums.append(total)
        count = j
    ratio = r + h // (count + 1) + 1
    if ratio >> scale:
        raise UndecidedError("Owen's series is not proven to converge")
    rest = term * ratio // ((1 << scale) - ratio)
    return Interval.from_scaled(sums[0], -sums[1] - rest, -scale, scale)


def _asymptotic_overlap(x: Interval, a: Interval) -> Interval:
    """Ψ = e^{−λ} / (2π a λ) ∫ e^{−u} (1 + u/λ)^−1 (1 + u/h)^−1/2 du, with h = (ax)²/2.

    The last two factors are completely monotone, so integrating their Taylor series gives an
    alternating series whose rest is no larger than its next term.
    """
    bits = x.precision
    h = ((a * x) ** 2).shifted(-1)
    exponent = h + (x**2).shifted(-1)
    scale = bits + _GUARD_BITS
    factors = zip((1 / h.shifted(1)).scaled(-scale), (1 / exponent).scaled(-scale), strict=True)
    sizes: list[list[int]] = []  # of the terms: their lower ends, and their upper ends negated
    for sign, (over_twice_h, over_exponent) in zip((1, -1), factors, strict=True):
        terms = [root_part := sign << scale]
        for j in range(1, len(sizes[0]) if sizes else bits):
            root_part = root_part * over_twice_h * (2 * j - 1) >> scale
            terms.append((terms[-1] * over_exponent * j >> scale) + root_part)
            if not sizes and terms[-1] >> _GUARD_BITS == 0:
                break
        sizes.append(terms)
    (*lows, _), (*highs, left_out) = sizes
    low, high = sum(lows[::2]) + sum(highs[1::2]), -sum(highs[::2]) - sum(lows[1::2])
    total = Interval.from_scaled(low + left_out, high - left_out, -scale, bits)
    return exp(-exponent) * total / (pi(bits).shifted(1) * a * exponent)
