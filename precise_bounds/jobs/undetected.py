"""The probability of an undetected error, from a code's counts or from those of its dual."""

from decimal import Decimal
from fractions import Fraction
from itertools import islice
from math import inf
from typing import Any, NamedTuple

from gmpy2 import mpq

from precise_bounds.any_code import Code
from precise_bounds.arithmetic.enclosure import enclose
from precise_bounds.arithmetic.exact import Exact, exact, whole_number
from precise_bounds.arithmetic.interval import Interval, Rational, hull, maximum, minimum
from precise_bounds.arithmetic.precision import checked_digits, settled, working_bits
from precise_bounds.bounds.detection import (
    FromCounts,
    FromDual,
    WrongWord,
    of_any_code,
    word_error,
    worst_case,
)
from precise_bounds.bounds.registry import LIMITS
from precise_bounds.cache import caching
from precise_bounds.codes.algebra.macwilliams import dual_counts
from precise_bounds.codes.caps import least_distance
from precise_bounds.codes.derived import dual_of
from precise_bounds.codes.knowledge import Knowledge
from precise_bounds.codes.linear import LinearCode
from precise_bounds.codes.spectrum import altered
from precise_bounds.errors import InputError, LimitError
from precise_bounds.jobs.arguments import CodeLike, codes_of, is_several
from precise_bounds.jobs.evaluation import planned
from precise_bounds.limits import MAX_LENGTH, MAX_POINTS
from precise_bounds.parallel import Workers, run
from precise_bounds.planning.counts import Counting
from precise_bounds.planning.plan import Plan, Request, start
from precise_bounds.results.report import Table
from precise_bounds.results.subject import summary_of
from precise_bounds.results.undetected import Undetected, WorstCase

USUAL_CROSSOVERS = "1e-9,1e-8,1e-7,1e-6,1e-5,1e-4,1e-3,0.01,0.1,0.5"
_WORST_DIGITS, _MOST_WORST_DIGITS = 3, 8
_MOST_PLACES = 1000  # of a crossover, each of which may cancel as often as the minimum distance
_MOST_PRODUCTS = 2**25  # for the patterns near all the words


class _Limits(NamedTuple):
    """The probability with the words that are known, and with the caps too."""

    known: Knowledge
    lower: WrongWord
    upper: WrongWord


def undetected(
    code: CodeLike,
    crossover: Any = None,
    *,
    correct: int = 0,
    digits: int | None = None,
    effort: str = "normal",
    risk: Any = None,
    seed: int = 1,
    allow_long: bool = False,
    cache: bool = True,
    workers: Workers | None = None,
    accept_reading: bool = False,
) -> Any:
    """Prove limits on the probability of a wrong word, on a binary symmetric channel.

    Parameters:
        code: Whatever `code` takes, or a list of such codes.
        crossover: The probability that a bit is flipped, a list of them, or text with commas
            between them. By default they run from 1e-9 to 1/2.
        correct: How many errors the receiver corrects. Twice that must be below the proven minimum
            distance. With 0 it only checks the word, as with a CRC.
        digits: The number of significant digits, by default 15. The worst case gets as many up to
            8, and by default 3.
        effort: How much time to spend on counting: "quick", "normal" or "thorough".
        risk: Also use counts and caps from sampling, which are wrong with at most this chance.
        seed: The seed of that sampling.
        allow_long: Permit work of over an hour, and count the whole spectrum if that can be done.
        cache: Whether to read and write saved counts. The result is the same either way.
        workers: Where the work runs, and who is told of its progress.
        accept_reading: Go on despite a doubt about the input, as in `code`.

    Returns:
        An `Undetected` for one code and one crossover, or else a `Table` of them.

    Examples:
        >>> row = undetected("crc:1000,CRC-16/CCITT", "1e-6", digits=6)
        >>> f"{row.upper:.5e}", row.distance
        ('1.35866e-18', 4)
    """
    given = USUAL_CROSSOVERS if crossover is None else crossover
    points, t = _crossovers(given), whole_number(correct, "`correct=`", 0, MAX_LENGTH // 2)
    places = checked_digits(15 if digits is None else digits)
    worst_digits = _WORST_DIGITS if digits is None else min(places, _MOST_WORST_DIGITS)
    request = Request(effort=effort, allow_long=allow_long, risk=risk, seed=seed)
    rows: list[Undetected] = []
    with caching(cache):
        for each in codes_of(code, accept_reading):
            _check_distance(each.name, each.n - each.k + 1, t, "at most")
            limits = _by_dual(each, t, request, workers) or _by_counts(each, t, request, workers)
            rows += _rows(limits, points, t, places, worst_digits, workers)
    return Table(rows) if is_several(given) or len(rows) > 1 else rows[0]


def _crossovers(given: Any) -> list[Rational]:
    values = given.split(",") if isinstance(given, str) else given if is_several(given) else [given]
    numbers = [exact(value, "the crossover") for value in islice(values, MAX_POINTS + 1)]
    if not 0 < len(numbers) <= MAX_POINTS:
        raise InputError(f"give from 1 to {MAX_POINTS:,} crossover probabilities, such as 1e-6")
    for p in numbers:
        if p.compare(0) < 0 or p.compare(1) > 0:
            raise InputError(
                "the crossover is the probability that a bit is flipped: give a value from 0 to 1, "
                f"such as 1e-6, not {p.brief()}"
            )
        if p.exponent or p.ratio.denominator > 10**_MOST_PLACES:
            raise LimitError(f"a crossover may have {_MOST_PLACES:,} decimal places, and no more")
    return [mpq(p.ratio) for p in numbers]


def _check_distance(name: str, distance: int, t: int, relation: str) -> None:
    if 2 * t >= distance:
        raise InputError(
            f"`correct={t}` needs a minimum distance of {2 * t + 1}, and that of {name} is "
            f"{relation} {distance}: correct fewer errors"
        )


def _checked(known: Knowledge, t: int, weights: int) -> Knowledge:
    spectrum = known.spectrum
    relation = "only proven to be at least" if spectrum.minimum_weight is None else "only"
    _check_distance(spectrum.name, least_distance(spectrum, known.structure), t, relation)
    if weights * t * t > _MOST_PRODUCTS:
        raise LimitError(f"correcting {t} errors has too many terms to sum: lower `correct=`")
    return known


def _by_dual(code: Code, t: int, request: Request, workers: Workers | None) -> _Limits | None:
    """A high-rate code's dual is smaller, and its counts need no MacWilliams transform."""
    asked, n, k = code._counting(), code.n, code.k
    if not (isinstance(asked.source, LinearCode) and asked.top is None and k < n < 2 * k):
        return None
    dual = Counting(dual_of(asked.source), f"the dual of {code.name}")
    counting = dual.within(inf if request.allow_long else request.budgets.whole_count)
    if counting is None:
        return None
    plan = Plan(counting, request.budgets)
    counted = plan.counted(start([plan], workers)).spectrum
    top = min(n - k + 1, 32)
    while len(low := dual_counts(counted.counts, n, top)) == 1:  # this also checks the count
        top = min(2 * top, n)
    # The dual settles every count, but only the lightest are written out.
    spectrum = altered(asked.forecast, counts=low, known_up_to=None, origin=counted.origin)
    known = _checked(Knowledge(spectrum), t, len(counted.counts) // max(t, 1))
    wrong = FromDual(counted.counts, n, k, t)
    return _Limits(known, wrong, wrong)


def _by_counts(code: Code, t: int, request: Request, workers: Workers | None) -> _Limits:
    """As far as `bracket` would count, with its caps. Words are sought if none was counted."""
    plan = planned(code, LIMITS["word"], request)
    meter = start([plan], workers)
    known = plan.capped(meter)
    counts, caps = known.spectrum.counts, known.caps
    _checked(known, t, len(counts) + len(caps))
    if known.spectrum.minimum_weight is None:
        known = plan.searched(meter, known)
    lower = FromCounts({**(known.words.sizes if known.words else {}), **counts}, code.n, t)
    return _Limits(known, lower, FromCounts({**counts, **caps}, code.n, t) if caps else lower)


def _rows(
    limits: _Limits,
    points: list[Rational],
    t: int,
    digits: int,
    worst_digits: int,
    workers: Workers | None,
) -> list[Undetected]:
    known, lower, upper = limits
    spectrum, is_capped = known.spectrum, lower is not upper
    crossover, peak = worst_case(lower, worst_digits)

    def general(p: Rational) -> Interval:
        limits = of_any_code(spectrum.n, spectrum.k, t, p, working_bits(digits))
        return Interval.of(1, 2).from_zero() if spectrum.ensemble else limits

    if is_capped:
        if (even := general(mpq(1, 2)).lower_end()).is_above(peak.lower_end()):
            crossover, peak = Decimal("0.5"), even
        highest = worst_case(upper, _WORST_DIGITS).value
        peak = hull([peak.lower_end(), highest.upper_end()])
    worst = WorstCase(crossover, enclose(minimum(peak, 1), worst_digits + 1))
    words = spectrum.counts[d] if (d := spectrum.minimum_weight) else None
    if words is not None:
        words = Fraction(int(words.numerator), int(words.denominator))
        words = words if spectrum.ensemble else int(words)
    code, facts = summary_of(spectrum), tuple(known.facts(is_capped))

    def row(p: Rational) -> Undetected:
        failure = settled(lambda bits: word_error(spectrum.n, t, p, bits), digits, True)
        value = minimum(lower.settled(p, digits, False), 1)
        if is_capped:
            least = maximum(value, general(p).lower_end()).lower_end()
            most = minimum(minimum(upper.settled(p, digits, True), general(p).upper_end()), failure)
            value = hull([least, most.upper_end()])
        ends = enclose(value, digits), enclose(failure, digits)
        return Undetected(code, Exact(p).number(), t, *ends, worst, d, words, is_capped, facts)

    return list(run(workers, row, points, label=f"limits for {code.name}"))
