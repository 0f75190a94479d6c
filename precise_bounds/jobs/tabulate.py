"""Bounds at given SNRs."""

from collections.abc import Iterable
from typing import Any

from precise_bounds.arithmetic.exact import Real
from precise_bounds.arithmetic.precision import checked_digits
from precise_bounds.bounds import registry
from precise_bounds.errors import InputError
from precise_bounds.jobs.arguments import (
    DEFAULT_BOUND,
    BoundLike,
    CodeLike,
    bounds_of,
    spectra_of,
    spectrum_of,
)
from precise_bounds.jobs.evaluation import Sweep, checked_error
from precise_bounds.jobs.snr import single_snr, snr_points
from precise_bounds.parallel import Workers
from precise_bounds.results.result import Result
from precise_bounds.results.table import Table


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
) -> Result:
    """One bound at one SNR, to `digits` proven digits.

    `code` is a name, a path, a `Code` or a `Spectrum`. `error` is "word" or "bit". `d_star` fixes
    the list radius, which is otherwise the best. `gain` adds the saving over the union bound.

    >>> result = evaluate("golay:24,12", "improved-union", ebn0_db="30", digits=20)
    >>> result.text, result.d_star
    ('2.2471132749173031402e-1737', 24)
    """
    chosen, snr = bounds_of(bound), single_snr(ebn0_db, esn0_db)
    if len(chosen) > 1:
        raise InputError("evaluate takes one bound; for several, use table")
    digits = checked_digits(digits)
    sweep = Sweep(spectrum_of(code, error), chosen, digits, error, d_star, bool(gain))
    result: Result = sweep.run([snr], None)[0]
    return result


def table(
    code: CodeLike,
    bounds: BoundLike | Iterable[BoundLike] = DEFAULT_BOUND,
    ebn0_db: Any = None,
    *,
    esn0_db: Any = None,
    digits: int = 15,
    error: str = "word",
    d_star: int | None = None,
    gain: bool = False,
    workers: Workers | None = None,
) -> Table[Result]:
    """`evaluate` for every code, SNR and bound, with the rows in that order.

    `code` may be a list of codes. The SNRs are any iterable, or text such as "0:0.5:8".

    >>> [row.text for row in table("hamming:7,4", ["union", "tsb"], ebn0_db=[0, 10], digits=3)]
    ['3.41e-1', '1.84e-1', '1.68e-8', '1.68e-8']
    """
    chosen, snrs, digits = bounds_of(bounds), snr_points(ebn0_db, esn0_db), checked_digits(digits)
    sweeps = [
        Sweep(spectrum, chosen, digits, error, d_star, bool(gain))
        for spectrum in spectra_of(code, error, workers)
    ]
    return Table(row for sweep in sweeps for row in sweep.run(snrs, workers))


def applicable_bounds(code: CodeLike, error: str = "word") -> tuple[str, ...]:
    """The names of the bounds that apply.

    >>> applicable_bounds("bch:15,7", "bit")
    ('union', 'improved-union', 'list', 'best')
    """
    rows = registry.applicable(spectrum_of(code, error), checked_error(error))
    return tuple(row.name for row in rows)
