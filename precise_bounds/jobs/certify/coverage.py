"""The bounds that the verifier covers, and putting a certificate to it."""

import json
from collections.abc import Collection
from dataclasses import replace
from functools import partial

from precise_bounds import verifier
from precise_bounds.bounds import best, registry
from precise_bounds.bounds.row import Bound
from precise_bounds.codes.code import Code
from precise_bounds.codes.knowledge import Knowledge
from precise_bounds.codes.spectrum import altered
from precise_bounds.effort import QUICK
from precise_bounds.errors import LimitError
from precise_bounds.jobs.request import Request
from precise_bounds.parallel import Workers, announce
from precise_bounds.results.certificate import Certificate

COVERED = (*verifier.UPPER_BOUNDS, "de-caen", *verifier.LOWER_BOUNDS)
_CONVENIENT_SECONDS = 60  # for the verifier, for one value


def tightest_of(names: Collection[str], known: Knowledge, error: str, side: str) -> Bound | None:
    """`best` or `best-lower` among the named bounds, if any of them applies."""
    rows = [row for row in registry.applicable(known, error, True) if row.name in names]
    if not (own := [row for row in rows if row.side == side]):
        return None
    if known.effort == QUICK and all(row.price for row in own):  # which `best` would all leave out
        return own[-1]
    name, among = ("best", best.best_upper) if side == "upper" else ("best-lower", best.best_lower)
    return replace(registry.find(name), prepare=partial(among, rows=rows))


def needs_floor(known: Knowledge) -> bool:
    """Whether `ensemble-floor`, which is not covered, applies where `second-moment` does not."""
    names = {row.name for row in registry.applicable(known, "word")}
    return "ensemble-floor" in names and "second-moment" not in names


def size_of(code: Code, request: Request) -> Knowledge:
    """Only n and k, so that a certificate carries no counts that it does not rest on."""
    known = request.knowledge(code, [registry.find("meta-converse")], None)
    bare = altered(known.spectrum, counts={0: 1}, known_up_to=0, iowe=None, origin="not counted")
    return Knowledge(bare, effort=known.effort)


def is_convenient(certificate: Certificate) -> bool:
    """Whether it is quick enough to check that no other proof need be sought."""
    try:
        return (
            verifier.estimated_seconds(json.dumps(certificate._document())) <= _CONVENIENT_SECONDS
        )
    except (verifier.CertificateError, LimitError):
        return False


def remarked(certificate: Certificate, remark: str) -> Certificate:
    return replace(certificate, remark=f"{certificate.remark} {remark}".strip())


def verified(certificate: Certificate, request: Request, workers: Workers | None) -> Certificate:
    """No certificate leaves without having been put to the verifier."""
    try:
        text = json.dumps(certificate._document())
        verdict = verifier.verify_text(text, request.allow_long, partial(announce, workers))
    except (verifier.CertificateError, verifier.LibraryError, LimitError) as error:
        return remarked(certificate, f"verify can't re-check this certificate: {error}.")
    if verdict.valid:
        return certificate
    if verdict.out_of_range:
        return remarked(certificate, f"verify can't re-check this: {verdict.reason}.")
    raise LimitError(f"the verifier does not confirm the proof, so none is given: {verdict.reason}")
