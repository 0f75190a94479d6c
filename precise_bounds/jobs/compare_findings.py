"""Whether measured points lie below what any decoder can do, and why (notes/questions.md)."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from statistics import fmean, pstdev
from typing import NamedTuple

from gmpy2 import mpq

from precise_bounds.arithmetic.exact import Exact, exact
from precise_bounds.arithmetic.printing import round_down, round_up
from precise_bounds.codes.linear import LinearCode
from precise_bounds.errors import LimitError
from precise_bounds.facts import Hint, listed
from precise_bounds.jobs.crossings import Crossings
from precise_bounds.jobs.solve import scaled
from precise_bounds.results.gap import FALSE_ALARM, Cause, Gap
from precise_bounds.results.subject import Decibels, shown_snr
from precise_bounds.simulation.intervals import confidence_interval

_GUESS_DB = 0.1  # counts against a mistake with a parameter that was chosen to fit
_AS_LIKELY_DB = 0.05
_MOST_POINTS = 100  # that the distance is measured at
_USUAL_ERRORS = 100
_FEW_POINTS = (
    "Most points lie above the limit, so first check the others for a mistake in copying or "
    "counting. What follows assumes one mistake in all the points."
)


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


class _Mistake(NamedTuple):
    """To undo it, add `shift_db` to each Eb/N0 and multiply each rate by `factor`."""

    cause: Cause
    shift_db: float = 0
    factor: float = 1
    is_guess: bool = False


def likely_causes(judge: Judge, lower: Crossings, upper: Crossings) -> tuple[Cause, ...]:
    """The mistakes that explain every point about as well as the best one does, that one first."""
    uncounted = [replace(point, counts=None) for point in judge.points]  # they would count bits
    as_bits = replace(judge, points=uncounted, bits=lower.evaluator.spectrum.k)
    points = [point for point in judge.points if 0 < point.rate < 1]
    points = points[:: len(points) // _MOST_POINTS + 1]
    ranked = sorted(
        (
            (_distance(mistake, points, lower, upper), mistake)
            for mistake in _mistakes(judge, lower)
        ),
        key=lambda pair: pair[0],
    )
    causes: dict[str, Cause] = {}
    least = math.inf
    for distance, mistake in ranked:
        if distance <= least + _AS_LIKELY_DB and mistake.cause.name not in causes:
            test = as_bits if mistake.cause.name == "bit-errors" else judge
            if not any(test.is_impossible(point, mistake.shift_db) for point in test.points):
                causes[mistake.cause.name], least = mistake.cause, min(least, distance)
    return tuple(causes.values())


def _mistakes(judge: Judge, lower: Crossings) -> Iterator[_Mistake]:
    known = lower.evaluator.knowledge
    n, k = known.spectrum.n, known.spectrum.k

    def shifted(name: str, what: str, ratio: float) -> _Mistake:
        shift = 10 * math.log10(ratio)
        cause = Cause(name, f"{what}, which makes each SNR {shift:.2f} dB too low")
        return _Mistake(cause, shift)

    if judge.points[0].esn0_db is None:
        yield shifted("esn0", "Es/N0 given for Eb/N0", n / k)
        mothers = (
            known.construction.supercodes() if isinstance(known.construction, LinearCode) else ()
        )
        if 2 * k < n:  # at a higher rate, this mistake makes a decoder look worse
            yield shifted("inverse-variance", "1/σ² given for Eb/N0", n / (2 * k))
        for bits in (mother.k - k for mother in mothers if mother.n == n and mother.k > k):
            what = f"a rate that counts the CRC ({k + bits}/{n} for {k}/{n})"
            yield shifted("crc-rate", what, (k + bits) / k)
    yield shifted(
        "noise-variance", "N0 confused with N0/2, so that the noise has half its variance", 2
    )
    if lower.evaluator.problem.error == "word":
        # A wrong word has half of its message bits wrong, or about d/n of them if it is systematic.
        distance = known.spectrum.minimum_weight or n // 8 or 1
        cause = Cause("bit-errors", "bit errors given for word errors")
        for factor in (2, math.sqrt(2 * n / distance), n / distance):
            yield _Mistake(cause, factor=min(factor, k), is_guess=True)


def _distance(
    mistake: _Mistake, points: Sequence[Measured], lower: Crossings, upper: Crossings
) -> float:
    """In dB: how far the corrected points lie outside the bracket, and how much that varies."""
    outside = []
    for point in points:
        rate, db = scaled(exact(point.rate), mpq(mistake.factor)), float(point.ebn0_db)
        with suppress(LimitError):  # the rate is more than ML decoding has at any SNR
            least, most = (side.roughly(rate) - mistake.shift_db for side in (lower, upper))
            outside.append(db - min(max(db, least), most))
    spread = fmean(map(abs, outside)) + 2 * pstdev(outside) if outside else 0
    return spread + (_GUESS_DB if mistake.is_guess else 0)


def with_findings(
    rows: Sequence[Gap], judge: Judge, lower: Crossings, upper: Crossings
) -> list[Gap]:
    """The rows with the likely causes of any impossible points, and with notes that explain."""
    pairs = zip(judge.points, rows, strict=True)
    impossible = [point for point, row in pairs if row.verdict == "impossible"]
    causes = likely_causes(judge, lower, upper) if impossible else ()
    if impossible:
        found = [_evidence(judge, impossible), _explanation(causes)]
        if 2 * sum(map(_is_below, rows)) < sum(row.gap_db[1] is not None for row in rows):
            found.insert(1, _FEW_POINTS)
    else:
        found = _about_possible_points(rows, judge, lower, upper)
    if any(None in row.gap_db for row in rows):
        found.append("A limit is blank where the bracket never reaches the rate, as for 0 or 1.")
    if rows[0].code.ensemble:
        found.append(
            "The gap is to the ensemble's average, which one of its codes may beat. So a point is "
            "impossible only if no code of this length and dimension can reach it."
        )
    names, hints = tuple(cause.name for cause in causes), list(map(Hint, found))
    return [
        replace(
            row, causes=names if row.verdict == "impossible" else (), _facts=(*hints, *row._facts)
        )
        for row in rows
    ]


def _evidence(judge: Judge, impossible: Sequence[Measured]) -> str:
    point = impossible[-1]
    ceiling = judge.ceiling(point)
    assert ceiling is not None
    floor = judge.floor.probe(judge.position(point), ceiling).value.interval
    return (
        f"FAILED: {_share(impossible, judge)} below what any decoder can reach. At "
        f"{shown_snr(point.ebn0_db, point.esn0_db)} dB, the result allows a word error probability "
        f"of at most {round_up(ceiling.interval(64), 3)}, but it is proven to be at least "
        f"{round_down(floor, 3)}."
    )


def _explanation(causes: Sequence[Cause]) -> str:
    if not causes:
        return (
            "None of the usual mistakes explains every point. Check that this is the code that was "
            "simulated, that the channel is BPSK on AWGN, and that a decoding "
            "failure counts as an error."
        )
    first, *others = causes
    also = f" These fit about as well: {'; '.join(x.text for x in others)}." if others else ""
    return f"The likely cause is {first.text}. With that undone, every point is possible.{also}"


def _about_possible_points(
    rows: Sequence[Gap], judge: Judge, lower: Crossings, upper: Crossings
) -> list[str]:
    """Why a negative gap was let pass."""
    if not any(map(_is_below, rows)):
        return []
    stricter = replace(judge, least_errors=max(judge.least_errors, _USUAL_ERRORS))
    if doubtful := [point for point in judge.points if stricter.is_impossible(point)]:
        errors = (
            "one word error" if judge.least_errors == 1 else f"{judge.least_errors} word errors"
        )
        return [
            f"DOUBTFUL: {_share(doubtful, judge)} well below the proven lower limit. Without "
            f"counts, a point is taken to rest on only {errors}; with {_USUAL_ERRORS} this would "
            "be impossible. Add columns of errors and frames, or give the least number of errors "
            "behind a point with `errors=N`.",
            _explanation(likely_causes(stricter, lower, upper)),
        ]
    reasons = ["its statistical error", "its few digits"]
    if rows[0].error == "bit":
        reasons.append("the fact that other decoders can make fewer bit errors than ML decoding")
    return [f"A point with a negative gap is still possible, given {listed(reasons)}."]


def _is_below(row: Gap) -> bool:
    return row.gap_db[1] is not None and row.gap_db[1] < 0


def _share(some: Sequence[Measured], judge: Judge) -> str:
    if len(judge.points) == 1:
        return "the point lies"
    return f"{len(some)} of the {len(judge.points)} points {'lies' if len(some) == 1 else 'lie'}"
