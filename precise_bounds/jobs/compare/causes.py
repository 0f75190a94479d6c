"""Which of the usual mistakes would explain points that no decoder can reach.

Each mistake is undone, and the points are tested again. Several may pass, since a large shift hides
a small one. The likeliest leaves the points nearest to the bracket, and at the steadiest distance.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from statistics import fmean, pstdev
from typing import NamedTuple

from gmpy2 import mpq

from precise_bounds.arithmetic.exact import exact
from precise_bounds.codes.linear import LinearCode
from precise_bounds.errors import LimitError
from precise_bounds.jobs.compare.verdicts import Judge, Measured
from precise_bounds.jobs.crossings import Crossings
from precise_bounds.jobs.ebn0_bracket import scaled
from precise_bounds.results.gap import Cause

_GUESS_DB = 0.1  # counts against a mistake with a parameter that was chosen to fit
_AS_LIKELY_DB = 0.05
_MOST_POINTS = 100  # that the distance is measured at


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
