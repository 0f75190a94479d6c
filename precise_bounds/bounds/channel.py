"""The BPSK-AWGN channel at one signal-to-noise ratio."""

from dataclasses import dataclass
from functools import cached_property

from gmpy2 import mpq

from precise_bounds.arithmetic.elementary import exp, log_ten, log_two, root_two_pi
from precise_bounds.arithmetic.exact import Exact
from precise_bounds.arithmetic.interval import Interval, Rational
from precise_bounds.probability.binomial_table import BinomialTable
from precise_bounds.probability.gaussian import input_bits, tail_from_density

_SPARE_BITS = 80  # Q_d can be had to this many bits more than the channel was made for
GUARD_BITS = 8  # for the roundings of one formula, of up to a hundred operations


@dataclass(frozen=True)
class Snr:
    """Eb/N0 in dB, or Es/N0 if `per_symbol`."""

    db: Exact
    per_symbol: bool = False
    factor: Rational = 1  # on 1/σ², to reproduce a mistaken convention


class Channel:
    """σ² = 1 / (2 (k/n) Eb/N0), and what follows from it, for results of `bits` bits."""

    def __init__(self, n: int, k: int, snr: Snr, bits: int) -> None:
        self.n, self.k, self.snr, self.bits = n, k, snr, bits
        self.exponent_bits = n.bit_length() + max(int(snr.db.ratio) // 3, 0) + 2
        """n/σ² < 2^exponent_bits, so an exponential loses that many bits of its argument."""
        wide = input_bits(bits + _SPARE_BITS) + self.exponent_bits
        ratio = exp(log_ten(wide) * snr.db.ratio / 10)
        rate: Rational = mpq(n if snr.per_symbol else k, n)
        self.inverse_variance = ratio * (2 * rate * snr.factor)
        self._powers: dict[int, Interval] = {}
        self._latest = (0, self.distance(1) / root_two_pi(wide))
        self._tails: dict[int, tuple[int, Interval]] = {}

    def distance(self, d: int) -> Interval:
        """√d/σ."""
        return (self.inverse_variance * d).sqrt()

    def q(self, d: int, bits: int) -> Interval:
        """Q_d = Q(√d/σ), to at least about that many bits."""
        known = self._tails.get(d)
        if known is None or known[0] < bits:
            if bits > self.bits + _SPARE_BITS:
                value = Channel(self.n, self.k, self.snr, bits).q(d, bits)
            else:
                value = tail_from_density(self.inverse_variance, self._density(d), bits, d)
            known = self._tails[d] = bits, value
        return known[1]

    def _density(self, d: int) -> Interval:
        """φ(√d/σ)/σ, from the one before: weights mostly come in equal steps."""
        previous, value = self._latest
        step = d - previous
        if step not in self._powers:
            self._powers[step] = self._decay**step
        self._latest = d, value * self._powers[step]
        return self._latest[1]

    @cached_property
    def _decay(self) -> Interval:
        return exp(-self.inverse_variance.shifted(-1))

    def q_ceilings(self, weights: list[int]) -> list[int]:
        """Integers m with Q_d ≤ 2^m, from Q(x) ≤ e^{−x²/2} / (2 max(1, x))."""
        # 1/(2σ² ln 2) in units of 2^−32, so that d times its error is far below one.
        slope = int((self.inverse_variance / log_two(self.exponent_bits + 32)).scaled(-31)[0])
        offset = -1 - max(self.inverse_variance.lower_end().magnitude - 1, 0) // 2
        return [offset - (d * slope >> 32) if d else -1 for d in weights]

    def hard_errors(self, bits: int) -> BinomialTable:
        """The number of wrong hard decisions, with p = Q(1/σ). Its tail is the paper's T(d*)."""
        bits += self.n.bit_length() + 4  # qⁿ has n times the error of p, and its own roundings
        return BinomialTable(self.q(1, bits).at(bits), self.n)

    @cached_property
    def bad_region(self) -> BinomialTable:
        """`hard_errors`, precise enough for T(d*) alone. Its error grows as n² at most, and a
        second guard lets a difference of two tails keep the first."""
        return self.hard_errors(self.bits + 2 * self.n.bit_length() + 2 * GUARD_BITS)
