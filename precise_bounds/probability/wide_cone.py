"""The bound of the best cone as a series whose length does not grow with the cone's tangent.

It is Q(μ) + Σ_i Π_i C_i, where C_i = Σ_d A_d ω_i I_{1−y}(n/2 − 1, i/2 + 1). Only Π depends on the
noise, so a whole curve shares the C_i. See notes/proofs.md, P9.
"""

import math
from collections.abc import Iterable

from gmpy2 import mpq

from precise_bounds.arithmetic.elementary import exp, shared_bits
from precise_bounds.arithmetic.interval import Interval, Rational, minimum
from precise_bounds.arithmetic.sums import LEAST_BITS, rational_magnitude
from precise_bounds.probability.caps import cap, half_power, step_constant
from precise_bounds.probability.gaussian import density

_GUARD_BITS = 40  # each of up to 2^18 terms carries the floors of all before it


class WideCone:
    """Words (d, A_d) with d < n against a cone in n ≥ 3 dimensions, each to about 2^unit."""

    def __init__(
        self, n: int, words: Iterable[tuple[int, Rational]], tangent: Interval, unit: int
    ) -> None:
        self._n, self._unit, self._bits = n, unit, LEAST_BITS
        # The even C_i and the odd ones, in guarded units. Upper ends are held negated.
        self._lows: tuple[list[int], ...] = ([], [])
        self._highs: tuple[list[int], ...] = ([], [])
        self._rest = Interval.of(0, LEAST_BITS)  # above all the terms that were cut off
        cosine_squared = 1 / (tangent**2 + 1)
        for d, count in words:
            self._add(d, count, cosine_squared)

    def share(self, mu: Interval) -> Interval:
        """Σ Π_i C_i, with Π_i = π_i + π_{i−2} + … and π_{i+2} = π_i μ²/(i + 2)."""
        mu = mu.at(self._bits + 2 * max(mu.magnitude, 0))  # e^{−μ²/2} magnifies an error by μ²
        value, square = self._rest.from_zero(), mu**2
        for parity, mass in enumerate((exp(-square.shifted(-1)).shifted(-1), mu * density(mu))):
            cumulative = mass
            for j, (low, high) in enumerate(
                zip(self._lows[parity], self._highs[parity], strict=True)
            ):
                shares = Interval.from_scaled(low, -high, self._unit - _GUARD_BITS, self._bits)
                value += cumulative * shares
                mass = mass * square / (2 * j + parity + 2)
                cumulative += mass
        return value

    def _add(self, d: int, count: Rational, cosine_squared: Interval) -> None:
        n, needed = self._n, max(rational_magnitude(count) - self._unit, LEAST_BITS)
        bits = needed + _GUARD_BITS
        self._bits = max(self._bits, bits)
        share, decay = Interval.of(mpq(d, n), bits), Interval.of(mpq(n - d, n), bits)
        y = minimum(cosine_squared.at(bits) / decay, 1)
        if y.is_at_least(1):  # the word's plane misses the cone
            return
        power, shared = half_power(1 - y, n - 2), shared_bits(bits)
        # I and its next step, at second argument 1 and at 3/2, and A_d ω over g_{i+2}.
        half_step = (step_constant(n - 1, shared) * (n - 2) * y.sqrt() * power).shifted(1)
        starts = [
            (power, (y * power * (n - 2)).shifted(-1), (share * decay).sqrt() * count),
            (
                cap(n - 1, y, needed + LEAST_BITS).shifted(1) + half_step,
                half_step * y * (n - 1) / 3,
                share.sqrt() * decay * count,
            ),
        ]
        # Π and I are at most 1 and ω_{i+2} ≤ (1 − d/n) ω_i: the rest is below the next ω times n/d.
        terms = math.ceil((needed + math.log2(n / d)) / math.log2(n / (n - d)))
        for parity, (beta, step, shape) in enumerate(starts):
            omega = step_constant(parity + 2, shared) * shape
            self._rest += omega.at(LEAST_BITS) * decay**terms / share
            self._add_terms(parity, terms, omega, beta, step, decay, y * decay)

    def _add_terms(
        self,
        parity: int,
        terms: int,
        omega: Interval,
        beta: Interval,
        step: Interval,
        decay: Interval,
        step_decay: Interval,
    ) -> None:
        """From i to i + 2, ω gains the factor decay (i + 2)/(i + 3), I gains its step, and the step
        gains the factor y (n + i)/(i + 4). `term` is ω I, and `rise` is ω times the step."""
        finer = 0 if step.is_zero else max(-step.magnitude, 0)  # a step may yet grow up to 1
        unit, scale = (
            self._unit - _GUARD_BITS - finer,
            decay.precision - min(step_decay.magnitude, 0),
        )
        ends = zip(
            (self._lows[parity], self._highs[parity]),
            (1, -1),
            omega.scaled_product(beta, unit),
            omega.scaled_product(step, unit),
            decay.scaled(-scale),
            step_decay.scaled(-scale),
            strict=True,
        )
        n = self._n
        for sums, sign, term, rise, term_ratio, rise_ratio in ends:
            sums += [0] * (terms - len(sums))
            term, rise, i = sign * term, sign * rise, parity
            for j in range(terms):
                sums[j] += term >> finer
                term = ((term + rise) * term_ratio * (i + 2) >> scale) // (i + 3)
                rise = (rise * rise_ratio * ((n + i) * (i + 2)) >> scale) // ((i + 4) * (i + 3))
                i += 2
