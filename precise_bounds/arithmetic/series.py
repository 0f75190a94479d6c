"""The one power series that exp, log, atan, Q, binomial tails and spherical caps all sum."""

from gmpy2 import mpz

from precise_bounds.arithmetic.interval import Interval, UndecidedError

_GUARD_BITS = 24  # for one floor in each of up to 2^18 terms, and 6 to spare
_LAST_TERM_BITS = 6  # the last term is this far below the precision, as the rest may be 2^6 of it


def ratio_series(
    x: Interval, top: tuple[int, int], bottom: tuple[int, int], terms: int = -1
) -> Interval:
    """Σ t_j, where t_0 = 1 and t_{j+1} = t_j · x · (a + b j) / (c + d j), for x ≥ 0.

    `top` is (a, b) and `bottom` is (c, d), with c, d > 0. The sum is over the first `terms` terms,
    or over all; a + b j must not be negative on the way. Its error is about 2^−precision plus
    what the width of x brings (notes/proofs.md, P2).
    """
    (above, above_step), (below, below_step) = top, bottom
    bits = x.precision + _GUARD_BITS + above.bit_length()
    x_low, x_high = x.nonnegative().scaled(-bits)
    negligible = mpz(1) << (bits - x.precision - _LAST_TERM_BITS)

    # Fixed point. Upper ends are held negated, so that flooring rounds them outward too.
    low = low_sum = mpz(1) << bits
    high = high_sum = -low
    terms -= 1
    while terms and low > negligible:
        low = (low * x_low * above >> bits) // below
        high = (high * x_high * above >> bits) // below
        low_sum += low
        high_sum += high
        above += above_step
        below += below_step
        terms -= 1

    if terms:
        # The ratio of terms is monotone in j, so no later one exceeds r, the larger of the next
        # ratio and their limit x b / d. The rest is then at most t_j r / (1 − r).
        if above_step * below > above * below_step:
            above, below = above_step, below_step
        ratio = x_high * above
        slack = (below << bits) - ratio
        if slack <= 0:
            raise UndecidedError("the series is not proven to converge")
        high_sum += high * ratio // slack
    return Interval.from_scaled(low_sum, -high_sum, -bits, x.precision)
