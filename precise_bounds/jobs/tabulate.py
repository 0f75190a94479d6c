"""Bounds and brackets at given SNRs."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from precise_bounds.any_code import Code
from precise_bounds.arithmetic.exact import Real
from precise_bounds.arithmetic.precision import checked_digits
from precise_bounds.bounds import registry
from precise_bounds.bounds.candidates import is_too_costly
from precise_bounds.bounds.problem import Problem
from precise_bounds.bounds.registry import LIMITS
from precise_bounds.cache import caching
from precise_bounds.codes.knowledge import Knowledge
from precise_bounds.codes.linear import LinearCode
from precise_bounds.errors import InputError, LimitError
from precise_bounds.facts import Hint
from precise_bounds.jobs.arguments import (
    DEFAULT_BOUND,
    BoundLike,
    CodeLike,
    bounds_of,
    codes_of,
    is_several,
    single_snr,
    snr_points,
)
from precise_bounds.jobs.evaluation import sweep, under_winner
from precise_bounds.limits import MAX_EBN0_DB, MIN_EBN0_DB
from precise_bounds.parallel import Workers
from precise_bounds.planning.plan import Request
from precise_bounds.reading import loading
from precise_bounds.results.bracket import Bracket
from precise_bounds.results.report import Table
from precise_bounds.results.result import Result

FOR_ANY_CODE = "best"
_MOST_STEPS = 24


def needs_other_default(codes: Sequence[Code], request: Request) -> bool:
    """Whether a count for the default bound would be refused as too long.

    A list radius is meant for that bound, so with one the bound stays, and its refusal is shown.
    """
    try:
        for code in codes:
            code._counting(request.inputs).as_asked(request.allow_long)
    except LimitError:
        return request.d_star is None
    return False


def choice(shown: str) -> Hint:
    """The note that says what is shown in place of the default bound, and why."""
    return Hint(
        f"No bound was named, so this shows {shown}. The usual default, {DEFAULT_BOUND}, needs the "
        "whole spectrum, which would take too long to count. Choose bounds with `bounds=`."
    )


def default_range(snrs_db: Sequence[float]) -> str:
    """A range of Eb/N0 in round steps that spans these SNRs, or the usual one if there are none.

    >>> default_range([1.1, 3.5]), default_range([2]), default_range([])
    ('1:0.25:3.5', '1.5:0.25:2.5', '0:0.5:8')
    """
    if not snrs_db:
        return "0:0.5:8"
    first, last = min(snrs_db), max(snrs_db)
    margin = 0.5 if first == last else 0
    first, last = (min(max(x, MIN_EBN0_DB), MAX_EBN0_DB) for x in (first - margin, last + margin))
    step = next((x for x in (0.25, 0.5, 1, 2, 5) if last - first <= _MOST_STEPS * x), 10)
    return f"{math.floor(first / step) * step:g}:{step:g}:{math.ceil(last / step) * step:g}"


def evaluate(
    code: CodeLike,
    bound: BoundLike = DEFAULT_BOUND,
    ebn0_db: Real = None,
    *,
    esn0_db: Real = None,
    digits: int = 15,
    error: str = "word",
    d_star: int | None = None,
    gain: bool = False,
    cap: bool = False,
    effort: str = "normal",
    risk: Any = None,
    seed: int = 1,
    allow_long: bool = False,
    cache: bool = True,
    accept_reading: bool = False,
) -> Result:
    """Compute one bound on the error probability at one SNR, with every digit proven.

    Parameters:
        code: A name such as "bch:63,39", a file's path, a `Code` or a `Spectrum`.
        bound: A name that `applicable_bounds` lists, an estimate's name, or the result of `refine`.
        ebn0_db: Eb/N0 in dB. A string such as "0.1" is exact, and a float is its binary value.
        esn0_db: Es/N0 in dB, in place of `ebn0_db`.
        digits: The number of proven significant digits.
        error: "word" or "bit".
        d_star: The list radius d*, for a bound that has one. By default the best is found.
        gain: Also compute the union bound less this bound, to full relative accuracy.
        cap: Let proven upper bounds stand for the counts A_w that are not known.
        effort: How much time to spend on counting: "quick", "normal" or "thorough".
        risk: Also use counts and caps from sampling, which are wrong with at most this chance.
        seed: The seed of that sampling.
        allow_long: Permit work of over an hour.
        cache: Whether to read and write saved counts. The result is the same either way.
        accept_reading: Go on despite a doubt about the input, as in `code`.

    Returns:
        A `Result`, whose `value` and `text` are rounded to the safe side.

    Examples:
        >>> result = evaluate("golay:24,12", "improved-union", ebn0_db="30", digits=20)
        >>> result.text, result.d_star
        ('2.2471132749173031402e-1737', 24)
    """
    chosen, snr = bounds_of(bound), single_snr(ebn0_db, esn0_db)
    if len(chosen) > 1:
        raise InputError("evaluate takes one bound; for several, use table")
    digits, request = (
        checked_digits(digits),
        Request(error, cap, effort, allow_long, d_star, risk=risk, seed=seed),
    )
    with caching(cache):
        return sweep(
            [loading.code(code, accept_reading=accept_reading)],
            chosen,
            [snr],
            digits,
            request,
            None,
            gain=bool(gain),
        )[0]


def table(
    code: CodeLike,
    bounds: BoundLike | Iterable[BoundLike] | None = None,
    ebn0_db: Any = None,
    *,
    esn0_db: Any = None,
    digits: int = 15,
    error: str = "word",
    d_star: int | None = None,
    gain: bool = False,
    cap: bool = False,
    effort: str = "normal",
    risk: Any = None,
    seed: int = 1,
    allow_long: bool = False,
    cache: bool = True,
    workers: Workers | None = None,
    accept_reading: bool = False,
) -> Table[Result]:
    """Compute several bounds at several SNRs, for one code or more, with every digit proven.

    Parameters:
        code: A name such as "bch:63,39", a file's path, a `Code` or a `Spectrum`, or several.
        bounds: A list of bounds as for `evaluate`, or their names between commas. By default it is
            "improved-union". If a spectrum is too large to count for that, it is "best", and a
            note says so.
        ebn0_db: Eb/N0 in dB: a number, a list, or text such as "0:0.5:8" (start:step:stop).
        esn0_db: Es/N0 in dB, in place of `ebn0_db`.
        digits: The number of proven significant digits.
        error: "word" or "bit".
        d_star: The list radius d*, for the bounds that have one. By default the best is found.
        gain: Also compute the union bound less each bound, to full relative accuracy.
        cap: Let proven upper bounds stand for the counts A_w that are not known.
        effort: How much time to spend on counting: "quick", "normal" or "thorough".
        risk: Also use counts and caps from sampling, which are wrong with at most this chance.
        seed: The seed of that sampling.
        allow_long: Permit work of over an hour.
        cache: Whether to read and write saved counts. The result is the same either way.
        workers: Where the work runs, and who is told of its progress.
        accept_reading: Go on despite a doubt about the input, as in `code`.

    Returns:
        A `Table` with a `Result` for each code, SNR and bound, in that order.

    Examples:
        >>> [row.text for row in table("hamming:7,4", ["union", "tsb"], ebn0_db=[0, 10], digits=3)]
        ['3.41e-1', '1.84e-1', '1.68e-8', '1.68e-8']
    """

    chosen = bounds_of(DEFAULT_BOUND if bounds is None else bounds)
    snrs, digits = snr_points(ebn0_db, esn0_db), checked_digits(digits)
    codes, request = (
        codes_of(code, accept_reading),
        Request(error, cap, effort, allow_long, d_star, risk=risk, seed=seed),
    )
    with caching(cache):
        if bounds is not None or gain or not needs_other_default(codes, request):
            return Table(sweep(codes, chosen, snrs, digits, request, workers, gain=bool(gain)))
        rows = sweep(codes, [FOR_ANY_CODE], snrs, digits, request, workers)
    note = choice(f"{FOR_ANY_CODE}, the least of the upper bounds that apply")
    return Table(replace(row, _facts=(note, *row._facts)) for row in rows)


def applicable_bounds(
    code: CodeLike, error: str = "word", *, accept_reading: bool = False
) -> tuple[str, ...]:
    """List the bounds that apply to a code, but for one that `best` leaves out as too costly.

    Parameters:
        code: A name, a file's path, a `Code` or a `Spectrum`. It is counted as for `bracket`.
        error: "word" or "bit".
        accept_reading: Go on despite a doubt about the input, as in `code`.

    Returns:
        The names of the bounds. Estimates are not among them.

    Examples:
        >>> applicable_bounds("bch:15,7", "bit")[:4]
        ('union', 'improved-union', 'list', 'sphere')
    """
    request, code = Request(error), loading.code(code, accept_reading=accept_reading)
    counting = code._counting(request.inputs).affordable(request.budgets)
    known = Knowledge(counting(None), counting.construction)
    problem, rows = Problem(known, error), registry.applicable(known, error)
    return tuple(row.name for row in rows if not is_too_costly(row, problem))


def bracket(
    code: CodeLike,
    ebn0_db: Any = None,
    *,
    esn0_db: Any = None,
    digits: int | None = None,
    error: str = "word",
    effort: str = "normal",
    risk: Any = None,
    seed: int = 1,
    allow_long: bool = False,
    cache: bool = True,
    workers: Workers | None = None,
    accept_reading: bool = False,
) -> Any:
    """Prove a lower and an upper limit on the true error probability of ML decoding.

    The limits are the tightest of all the bounds that apply. A code that is too large to count
    whole has its low weights counted, and proven upper bounds stand for its other counts.

    Parameters:
        code: A name such as "bch:63,39", a file's path, a `Code` or a `Spectrum`, or several.
        ebn0_db: Eb/N0 in dB: a number, a list, or text such as "0:0.5:8".
        esn0_db: Es/N0 in dB, in place of `ebn0_db`.
        digits: The number of proven significant digits of each limit. If it is not given, there
            are 15, and text shows only those that help.
        error: "word", or "bit" for the message bits that the ML word decoder gets wrong.
        effort: How much time to spend on counting: "quick", "normal" or "thorough".
        risk: Also use counts and caps from sampling, which are wrong with at most this chance.
        seed: The seed of that sampling.
        allow_long: Permit work of over an hour, and count the whole spectrum if that can be done.
        cache: Whether to read and write saved counts. The result is the same either way.
        workers: Where the work runs, and who is told of its progress.
        accept_reading: Go on despite a doubt about the input, as in `code`.

    Returns:
        A `Bracket` for one SNR, or a `Table` of them for a list of SNRs or of codes.

    Examples:
        >>> limits = bracket("golay:24,12", ebn0_db=12, digits=9)
        >>> limits, limits.pinned_digits
        (<Bracket [7.83126476e-27, 7.83126490e-27]>, 7)
    """
    snrs, places = snr_points(ebn0_db, esn0_db), checked_digits(15 if digits is None else digits)
    request = Request(error, effort=effort, allow_long=allow_long, risk=risk, seed=seed)
    codes = codes_of(code, accept_reading)
    with caching(cache):
        sides = list(map(under_winner, sweep(codes, LIMITS[error], snrs, places, request, workers)))
    rows = [
        Bracket(lower, _with_hint(codes[i // len(snrs)], lower, upper, risk), digits is not None)
        for i, (lower, upper) in enumerate(zip(sides[::2], sides[1::2], strict=True))
    ]
    return Table(rows) if is_several(ebn0_db) or is_several(esn0_db) or len(rows) > 1 else rows[0]


def _with_hint(code: Code, lower: Result, upper: Result, risk: Any) -> Result:
    """The upper limit, with a word on sampling where that is likely to lower it by far."""
    is_reached = isinstance(code._source, LinearCode) and code.n <= 400 and code.k <= 192
    if risk is None and is_reached and upper.capped and upper.value > 20 * lower.value:
        hint = Hint('Caps from sampling may narrow this bracket by far: add `risk="1e-9"`.')
        return replace(upper, _facts=(*upper._facts, hint))
    return upper
