"""Bounds, brackets, required SNRs and expansions."""

from collections.abc import Iterable
from itertools import product
from typing import Any

from precise_bounds.analysis import expansion as expanding
from precise_bounds.analysis import solving
from precise_bounds.analysis.evaluation import Evaluator, Sweep, checked_error
from precise_bounds.analysis.expansion import Expansion
from precise_bounds.analysis.snr import is_several, single_snr, snr_points
from precise_bounds.api.arguments import (
    DEFAULT_BOUND,
    BoundLike,
    CodeLike,
    bounds_of,
    spectra_of,
    spectrum_of,
)
from precise_bounds.arithmetic.exact import Real, whole_number
from precise_bounds.arithmetic.precision import checked_digits
from precise_bounds.bounds import registry
from precise_bounds.errors import InputError
from precise_bounds.parallel import Progress, Workers, report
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


def bracket(
    code: CodeLike,
    ebn0_db: Any = None,
    *,
    esn0_db: Any = None,
    digits: int = 15,
    workers: Workers | None = None,
) -> Any:
    """Proven limits on the true ML word error probability.

    One SNR gives a `Bracket`; a list of SNRs or of codes gives a `Table` of them.

    >>> limits = bracket("golay:24,12", ebn0_db=12, digits=9)
    >>> limits, limits.pinned_digits
    (<Bracket [7.83126454e-27, 7.83126490e-27]>, 7)
    """
    snrs, digits = snr_points(ebn0_db, esn0_db), checked_digits(digits)
    sweeps = [Sweep(spectrum, (), digits) for spectrum in spectra_of(code, "word", workers)]
    rows = [row for sweep in sweeps for row in sweep.run(snrs, workers)]
    return Table(rows) if is_several(ebn0_db) or is_several(esn0_db) or len(rows) > 1 else rows[0]


def required_ebn0(
    code: CodeLike,
    bound: BoundLike | Iterable[BoundLike] = DEFAULT_BOUND,
    target: Any = None,
    *,
    digits: int = 15,
    error: str = "word",
    workers: Workers | None = None,
) -> Any:
    """The Eb/N0 in dB at which a bound meets a target, rounded to the safe side.

    One target and bound give a `Threshold`; lists of them or of codes give a `Table`.

    >>> required_ebn0("golay:24,12", "improved-union", target="1e-30", digits=8).ebn0_db
    Decimal('12.570594')
    """
    if target is None:
        raise InputError("give the error probability to reach, as in target='1e-15'")
    given = target.split(",") if isinstance(target, str) else target
    listed = given if is_several(given) else [given]
    targets = [solving.checked_probability(value, "the target") for value in listed]
    if not targets:
        raise InputError("the list of targets is empty: give at least one, such as '1e-15'")
    chosen, digits = bounds_of(bound), checked_digits(digits)
    rows = []
    for spectrum in spectra_of(code, error, workers):
        evaluators = [Evaluator(registry.find(each), spectrum, error) for each in chosen]
        for done, (x, each) in enumerate(product(targets, evaluators)):
            report(workers, Progress("solving", done, len(targets) * len(evaluators)))
            rows.append(solving.required_ebn0(each, x, digits))
    return Table(rows) if is_several(target) or is_several(bound) or len(rows) > 1 else rows[0]


def expansion(
    code: CodeLike,
    bound: str = DEFAULT_BOUND,
    *,
    error: str = "word",
    weights: int = 2,
    order: int = 2,
) -> Expansion:
    """A bound at high SNR: its lightest `weights`, each to `order` terms in 1/γ.

    >>> series = expansion("golay:24,12", "union", weights=1, order=1)
    >>> series.expression, series.coding_gain
    (759*exp(-4*gamma)/(4*sqrt(pi)*sqrt(gamma)), Fraction(4, 1))
    """
    weights, order = whole_number(weights, "weights", 1, 200), whole_number(order, "order", 1, 50)
    row = registry.find(bound)
    return expanding.expand(row, spectrum_of(code, error), error, weights, order)


def applicable_bounds(code: CodeLike, error: str = "word") -> tuple[str, ...]:
    """The names of the bounds that apply.

    >>> applicable_bounds("bch:15,7", "bit")
    ('union', 'improved-union', 'list', 'best')
    """
    rows = registry.applicable(spectrum_of(code, error), checked_error(error))
    return tuple(row.name for row in rows)
