"""The public calls."""

import json
import os
from collections.abc import Iterable
from typing import Any

from precise_bounds import verifier
from precise_bounds.arithmetic.exact import Real
from precise_bounds.arithmetic.precision import checked_digits
from precise_bounds.cache import caching
from precise_bounds.display import FilePath, printable
from precise_bounds.errors import InputError
from precise_bounds.jobs.arguments import CodeLike, bounds_of
from precise_bounds.jobs.certify.claims import certify_claim
from precise_bounds.jobs.certify.tables import certify_table
from precise_bounds.jobs.snr import snr_points
from precise_bounds.jobs.solve import checked_probability
from precise_bounds.parallel import Workers, announce
from precise_bounds.planning.request import Request
from precise_bounds.reading import loading
from precise_bounds.reading.text import read_text
from precise_bounds.results.certificate import Certificate
from precise_bounds.verifier import Verdict

_TABLE_DIGITS = 15  # as in `table` and `bracket`


def certify(
    code: CodeLike,
    ebn0_db: Any = None,
    below: Real = None,
    *,
    esn0_db: Any = None,
    error: str = "word",
    above: Real = None,
    bounds: str | Iterable[str] | None = None,
    digits: int | None = None,
    effort: str = "normal",
    allow_long: bool = False,
    workers: Workers | None = None,
    cache: bool = True,
    accept_reading: bool = False,
) -> Certificate:
    """Try to prove that the error probability is at most `below`, or at least `above`.

    With neither, prove every value of a table of bounds. A code that is too large to count whole
    is counted as far as `effort` allows, and proven caps stand for the other counts. `save` writes
    the proof, and `verify` checks it.

    Parameters:
        code: A code, or anything that `code` accepts.
        ebn0_db: Eb/N0 in dB: one value for a claim, or any number of them for a table.
        below: The claim that the error probability is at most this.
        esn0_db: Es/N0 in dB, in place of `ebn0_db`.
        error: "word" or "bit".
        above: The claim that the error probability is at least this.
        bounds: The bounds of a table. By default they are the tightest lower and upper limits that
            certificates cover, or for bit errors the tightest upper limit.
        digits: The significant digits of a table's values, by default 15.
        effort: "quick", "normal" or "thorough": how much time to spend on counting.
        allow_long: Whether to permit a count of over an hour, or a check of over ten minutes.
        workers: Where the work runs, and who hears of its progress.
        cache: Whether to use and to save counts in the cache folder.
        accept_reading: Go on despite a doubt about the input, as in `code`.

    Returns:
        The certificate, whose `status` is "proven", "unproven" or "disproved".

    Examples:
        >>> certify("golay:24,12", ebn0_db=12, below="1e-25").status
        'proven'
        >>> certify("golay:24,12", ebn0_db=12, below="1e-27").status
        'disproved'
        >>> [row.text for row in certify("golay:24,12", ebn0_db=[12], digits=8).table]
        ['7.8312647e-27', '7.8312649e-27']
    """
    snrs, request = snr_points(ebn0_db, esn0_db), Request(error, True, effort, allow_long)
    if below is None and above is None:
        names = None if bounds is None else bounds_of(bounds)
        digits = checked_digits(_TABLE_DIGITS if digits is None else digits)
        with caching(cache):
            return certify_table(
                loading.code(code, accept_reading=accept_reading),
                snrs,
                names,
                digits,
                request,
                workers,
            )
    if below is not None and above is not None:
        raise InputError(
            "a claim has one side: give `below=` or `above=`. With neither, one certificate "
            "proves the tightest limits on both sides"
        )
    if len(snrs) > 1:
        raise InputError(
            f"a claim is about one SNR, not {len(snrs)}. To certify a table of bounds, leave out "
            "`below=` and `above=`"
        )
    if bounds is not None or digits is not None:
        raise InputError(
            "`bounds=` and `digits=` shape a table, and a claim gets whichever bound proves it: "
            "leave out either them or the claim"
        )
    side, name, limit = ("upper", "below", below) if above is None else ("lower", "above", above)
    claim = checked_probability(limit, f"`{name}=`")
    with caching(cache):
        return certify_claim(
            loading.code(code, accept_reading=accept_reading),
            snrs[0],
            side,
            claim,
            request,
            workers,
        )


def verify(
    certificate: Certificate | FilePath, *, allow_long: bool = False, workers: Workers | None = None
) -> Verdict:
    """Re-derive a certificate's claims in MPFR, with none of the code that made it.

    Parameters:
        certificate: What `certify` returned, or the path of a saved certificate of any version.
        allow_long: Whether to permit over ten minutes of work.
        workers: Who hears how long the check will take. It all runs in this process.

    Returns:
        The verdict, which is true in a condition exactly when every claim is proven.

    Examples:
        >>> verify(certify("golay:24,12", ebn0_db=12, below="1e-25")).valid
        True
    """
    if isinstance(certificate, Certificate):
        name, text = "the certificate", json.dumps(certificate._document())
    elif isinstance(certificate, str | os.PathLike):
        name, text = printable(os.fspath(certificate)), read_text(certificate)
    else:
        raise InputError("verify takes the path of a certificate, or what certify returned")
    try:
        return verifier.verify_text(text, bool(allow_long), lambda x: announce(workers, x))
    except verifier.CertificateError as error:
        raise InputError(f"{name}: {error}. Give a file that certify wrote") from None
    except verifier.LibraryError as error:
        raise InputError(str(error)) from None
