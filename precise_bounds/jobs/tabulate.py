"""Bounds at given SNRs."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from precise_bounds.arithmetic.exact import Real
from precise_bounds.arithmetic.precision import checked_digits
from precise_bounds.bounds import registry
from precise_bounds.bounds.problem import Problem
from precise_bounds.cache import caching
from precise_bounds.errors import InputError
from precise_bounds.jobs.arguments import (
    DEFAULT_BOUND,
    BoundLike,
    CodeLike,
    bounds_of,
    codes_of,
)
from precise_bounds.jobs.defaults import FOR_ANY_CODE, choice, needs_other_default
from precise_bounds.jobs.snr import single_snr, snr_points
from precise_bounds.jobs.sweep import sweep
from precise_bounds.parallel import Workers
from precise_bounds.planning.candidates import is_too_costly
from precise_bounds.planning.counts import plan_learning
from precise_bounds.planning.request import Request
from precise_bounds.reading import loading
from precise_bounds.results.result import Result
from precise_bounds.results.table import Table


class _DefaultName(str):
    """The default bound's name, which can be told from the same name given by the user."""


_NOT_NAMED = _DefaultName(DEFAULT_BOUND)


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
    digits, request = checked_digits(digits), Request(error, cap, effort, allow_long, d_star)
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
    bounds: BoundLike | Iterable[BoundLike] | None = _NOT_NAMED,
    ebn0_db: Any = None,
    *,
    esn0_db: Any = None,
    digits: int = 15,
    error: str = "word",
    d_star: int | None = None,
    gain: bool = False,
    cap: bool = False,
    effort: str = "normal",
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
    is_named = bounds is not None and bounds is not _NOT_NAMED
    chosen = bounds_of(DEFAULT_BOUND if bounds is None else bounds)
    snrs, digits = snr_points(ebn0_db, esn0_db), checked_digits(digits)
    codes, request = codes_of(code, accept_reading), Request(error, cap, effort, allow_long, d_star)
    with caching(cache):
        if is_named or gain or not needs_other_default(codes, request):
            return Table(sweep(codes, chosen, snrs, digits, request, workers, gain=bool(gain)))
        rows = sweep(codes, [FOR_ANY_CODE], snrs, digits, request, workers)
    note = choice(f"{FOR_ANY_CODE}, the least of the upper bounds that apply")
    return Table(row._noting([note, *row._facts]) for row in rows)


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
    count = replace(registry.find("union"), counts="affordable")
    known = plan_learning(
        loading.code(code, accept_reading=accept_reading), [count], Request(error)
    ).counted(None)
    problem, rows = Problem(known, error), registry.applicable(known, error)
    return tuple(row.name for row in rows if not is_too_costly(row, problem))
