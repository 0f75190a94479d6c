"""Proving that an error probability is at most a given value."""

import json
import os
from dataclasses import replace

from precise_bounds import verifier
from precise_bounds.arithmetic.enclosure import interval_of
from precise_bounds.arithmetic.exact import Exact, Real, exact
from precise_bounds.arithmetic.interval import Interval
from precise_bounds.arithmetic.precision import working_bits
from precise_bounds.arithmetic.printing import bits_for
from precise_bounds.bounds import registry
from precise_bounds.bounds.channel import Snr
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.display import FilePath, printable
from precise_bounds.errors import InputError, LimitError
from precise_bounds.jobs.arguments import (
    CodeLike,
    spectrum_of,
)
from precise_bounds.jobs.evaluation import Evaluator, best_lower
from precise_bounds.jobs.snr import single_snr
from precise_bounds.jobs.solve import checked_probability
from precise_bounds.limits import MAX_DIGITS
from precise_bounds.reading.text import read_text
from precise_bounds.results.certificate import Certificate
from precise_bounds.results.result import Result
from precise_bounds.verifier import Verdict

# Of the bounds that the verifier covers, no other beats these. For bit errors `union` comes
# first, because it alone holds for the ML decoder.
_CANDIDATES = {"word": ("list", "triplet"), "bit": ("union", "list")}
_FIRST_DIGITS = 20
_SPARE_DIGITS = 40  # beyond the claim's own, before a tie is given up


def _certify(spectrum: Spectrum, snr: Snr, below: Exact, error: str) -> Certificate:
    claim = str(below)
    most = min(len(claim) + _SPARE_DIGITS, MAX_DIGITS)
    rows = [registry.find(name) for name in _CANDIDATES[error]]
    results = [
        _against(Evaluator(row, spectrum, error), snr, below, most)
        for row in rows
        if row.unmet_need(spectrum, error) is None
    ]
    proving = [result for result in results if _proves(result, below)]
    if proving:
        result = proving[0] if error == "bit" else _tightest(proving)
        return _verified(Certificate("proven", claim, spectrum, result))
    unproven = Certificate("unproven", claim, spectrum, _tightest(results))
    if error == "bit":
        return unproven
    lower = _against(best_lower(spectrum), snr, below, most)
    if _printed(lower).is_above(_claim(below, lower)):
        return replace(unproven, status="disproved", evidence=lower)
    best = _against(Evaluator(registry.find("best"), spectrum), snr, below, most)
    return replace(unproven, evidence=best) if _proves(best, below) else unproven


def _against(evaluator: Evaluator, snr: Snr, below: Exact, most: int) -> Result:
    """The bound, to as many digits as it takes to stand clear of the claim."""
    digits = _FIRST_DIGITS
    while True:
        result = evaluator.named_winner(snr, digits)
        value, claim = _printed(result), _claim(below, result)
        gap = abs(value - claim) * 10 ** (digits - 2)
        if gap.is_above(value) or digits >= most:
            return result
        digits = min(2 * digits, most)


def _printed(result: Result) -> Interval:
    return exact(result.text).interval(working_bits(result.enclosure.digits))


def _claim(below: Exact, result: Result) -> Interval:
    return below.interval(working_bits(result.enclosure.digits))


def _proves(result: Result, below: Exact) -> bool:
    """The printed bound leaves the verifier a margin of 10^−digits for its own rounding."""
    value = _printed(result)
    margin = value.shifted(2 - bits_for(result.enclosure.digits))
    return (value + margin).is_at_most(_claim(below, result))


def _tightest(results: list[Result]) -> Result:
    best, *others = results
    for result in others:
        if interval_of(result.enclosure).is_below(interval_of(best.enclosure)):
            best = result
    return best


def _verified(certificate: Certificate) -> Certificate:
    """No certificate leaves without having been put to the verifier."""
    try:
        verdict = verifier.verify_text(json.dumps(certificate._document()))
    except (verifier.CertificateError, verifier.LibraryError, LimitError) as error:
        return replace(certificate, remark=f"verify can't re-check this certificate: {error}")
    if verdict.valid:
        return certificate
    if verdict.out_of_range:
        return replace(certificate, remark=f"verify can't re-check this: {verdict.reason}")
    raise LimitError(f"the verifier does not confirm the proof, so none is given: {verdict.reason}")


def certify(
    code: CodeLike,
    ebn0_db: Real = None,
    below: Real = None,
    *,
    esn0_db: Real = None,
    error: str = "word",
) -> Certificate:
    """Try to prove that the error probability is at most `below`. `save` writes the proof.

    >>> certify("golay:24,12", ebn0_db=12, below="1e-25").status
    'proven'
    >>> certify("golay:24,12", ebn0_db=12, below="1e-27").status
    'disproved'
    """
    snr, claim = single_snr(ebn0_db, esn0_db), checked_probability(below, "--below (below)")
    return _certify(spectrum_of(code, error), snr, claim, error)


def verify(certificate: Certificate | FilePath) -> Verdict:
    """Re-derive a certificate's claim in MPFR, with none of the code that made it.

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
        return verifier.verify_text(text)
    except verifier.CertificateError as error:
        raise InputError(f"{name}: {error}. Give a file that certify -o wrote") from None
    except verifier.LibraryError as error:
        raise InputError(str(error)) from None
