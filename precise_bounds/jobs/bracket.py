"""Proven limits on the true error probability."""

from typing import Any

from precise_bounds.arithmetic.precision import checked_digits
from precise_bounds.bounds.registry import LIMITS
from precise_bounds.cache import caching
from precise_bounds.jobs.arguments import DEFAULT_DIGITS, CodeLike, Default, codes_of
from precise_bounds.jobs.evaluation import under_winner
from precise_bounds.jobs.snr import is_several, snr_points
from precise_bounds.jobs.sweep import sweep
from precise_bounds.parallel import Workers
from precise_bounds.planning.request import Request
from precise_bounds.results.bracket import Bracket
from precise_bounds.results.table import Table


def bracket(
    code: CodeLike,
    ebn0_db: Any = None,
    *,
    esn0_db: Any = None,
    digits: int = DEFAULT_DIGITS,
    error: str = "word",
    effort: str = "normal",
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
    snrs, places = snr_points(ebn0_db, esn0_db), checked_digits(digits)
    request = Request(error, effort=effort, allow_long=allow_long)
    with caching(cache):
        results = sweep(
            codes_of(code, accept_reading), LIMITS[error], snrs, places, request, workers
        )
    sides = list(map(under_winner, results))
    all_digits = not isinstance(digits, Default)
    rows = [Bracket(*pair, all_digits) for pair in zip(sides[::2], sides[1::2], strict=True)]
    return Table(rows) if is_several(ebn0_db) or is_several(esn0_db) or len(rows) > 1 else rows[0]
