"""Whether a measured point lies below what any decoder can do (notes/questions.md)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from gmpy2 import mpq

from precise_bounds.arithmetic.exact import Exact, exact
from precise_bounds.jobs.crossings import Crossings
from precise_bounds.jobs.ebn0_bracket import scaled
from precise_bounds.jobs.simulate.intervals import confidence_interval
from precise_bounds.results.gap import FALSE_ALARM
from precise_bounds.results.subject import Decibels


@dataclass(frozen=True)
class Measured:
    """One of the user's points. `counts` are its word errors and frames, if they are known.

    `upper_limit` is that of a confidence interval that came with the rate, or else 0.
    """

    ebn0_db: Decibels
    esn0_db: Decibels | None
    rate: Decimal
    counts: tuple[int, int] | None
    upper_limit: Decimal = Decimal(0)
    slack_db: float = 0
    interval: tuple[Decimal, Decimal] | None = None  # where there is no rate, but only its limits

    @property
    def greatest_ebn0_db(self) -> Fraction:
        """The SNR may have been rounded for printing."""
        return Fraction(self.ebn0_db) + Fraction(self.slack_db)

    @property
    def greatest_rate(self) -> Exact:
        """The rate may have been cut to few digits: 1e-3 may be nearly 2e-3."""
        rate = max(self.rate, self.upper_limit)
        digits = "".join(map(str, rate.as_tuple().digits)).rstrip("0")
        return scaled(exact(rate), 1 + mpq(1, int(digits or 1)))


@dataclass(frozen=True)
class Judge:
    """The test of each point. `floor` bounds the word errors of every decoder from below.

    A point without counts is taken to rest on `least_errors` word errors. `bits` is 1 for word
    error rates, and k for bit error rates.
    """

    floor: Crossings
    points: Sequence[Measured]
    least_errors: int
    bits: int

    def ceiling(self, point: Measured) -> Exact | None:
        """The greatest word error probability that could have given the point, if there is one.

        Words are the independent trials. However the wrong bits bunch, the share of wrong words is
        at most k times that of wrong bits.
        """
        from scipy.special import gammainccinv

        chance = FALSE_ALARM / len(self.points)  # Bonferroni's, which needs no independence
        word_rate = scaled(point.greatest_rate, self.bits)
        if point.counts is not None:
            errors, frames = point.counts
            if self.bits > 1 and point.rate:
                errors = min(errors, math.ceil(word_rate.ratio * frames))
            upper = confidence_interval(errors, frames, 1 - 2 * chance)[1]
            return exact(upper) if upper > 0 else None
        if word_rate.compare(0) == 0:  # no error, in an unknown number of frames
            return None
        errors = self.least_errors  # Poisson's limit is above Clopper and Pearson's
        return scaled(word_rate, mpq(float(gammainccinv(errors + 1, chance))) / errors)

    def is_impossible(self, point: Measured, shift_db: float = 0) -> bool:
        """Whether the floor is proven to lie above the point's ceiling, at its SNR plus a shift."""
        ceiling = self.ceiling(point)
        if ceiling is None or ceiling.compare(1) >= 0:
            return False
        return not self.floor.is_met(self.position(point, shift_db), ceiling)

    def position(self, point: Measured, shift_db: float = 0) -> int:
        return math.ceil((point.greatest_ebn0_db + Fraction(shift_db)) * self.floor.unit)
