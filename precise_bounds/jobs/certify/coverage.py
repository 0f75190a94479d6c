"""The bounds that the verifier covers, and putting a certificate to it."""

import json
from collections.abc import Collection
from dataclasses import replace
from functools import partial

from precise_bounds import verifier
from precise_bounds.bounds import registry
from precise_bounds.codes.code import Code
from precise_bounds.codes.knowledge import Knowledge
from precise_bounds.codes.spectrum import altered
from precise_bounds.errors import LimitError
from precise_bounds.parallel import Workers, announce
from precise_bounds.planning.counts import plan_learning
from precise_bounds.planning.plan import Plan, start
from precise_bounds.planning.request import Request
from precise_bounds.results.certificate import Certificate

COVERED = (*verifier.UPPER_BOUNDS, "de-caen", *verifier.LOWER_BOUNDS)
_CONVENIENT_SECONDS = 60  # for the verifier, for one value


def any_applies(names: Collection[str], known: Knowledge, error: str, side: str) -> bool:
    """Whether `best` or `best-lower` has one of the named bounds to choose."""
    rows = registry.applicable(known, error, True)
    return any(row.name in names and row.side == side for row in rows)


def counted(code: Code, request: Request, workers: Workers | None) -> Knowledge:
    """The counts that the effort allows. Caps and codewords are found once they are asked for."""
    rows = [registry.find(name) for name in ("best", "second-moment")]
    plan = Plan(code, request, plan_learning(code, rows, request), (), ())
    start([plan], workers)
    return plan.learning.counted(workers)


def needs_floor(known: Knowledge) -> bool:
    """Whether `ensemble-floor`, which is not covered, applies where `second-moment` does not."""
    names = {row.name for row in registry.applicable(known, "word")}
    return "ensemble-floor" in names and "second-moment" not in names


def size_of(code: Code, request: Request) -> Knowledge:
    """Only n and k, so that a certificate carries no counts that it does not rest on."""
    known = plan_learning(code, [registry.find("meta-converse")], request).counted(None)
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
