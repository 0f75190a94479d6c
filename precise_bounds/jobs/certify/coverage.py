"""The bounds that the verifier covers, and putting a certificate to it."""

import json
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial

from precise_bounds import verifier
from precise_bounds.bounds import registry
from precise_bounds.codes.caps import Structure, structure_of
from precise_bounds.codes.code import Code
from precise_bounds.codes.knowledge import Knowledge
from precise_bounds.codes.linear import LinearCode
from precise_bounds.codes.spectrum import altered, known_weight
from precise_bounds.errors import LimitError
from precise_bounds.facts import Origin
from precise_bounds.parallel import Workers, announce
from precise_bounds.planning.counts import plan_learning
from precise_bounds.planning.plan import Plan, start
from precise_bounds.planning.request import Request
from precise_bounds.results.certificate import Certificate
from precise_bounds.results.result import Result

COVERED = (*verifier.UPPER_BOUNDS, "de-caen", *verifier.LOWER_BOUNDS)
_CONVENIENT_SECONDS = 60  # for the verifier, for one value


def any_applies(names: Collection[str], known: Knowledge, error: str, side: str) -> bool:
    """Whether `best` or `best-lower` has one of the named bounds to choose."""
    rows = registry.applicable(known, error, True)
    return any(row.name in names and row.side == side for row in rows)


def counted(code: Code, request: Request, workers: Workers | None) -> Knowledge:
    """The counts that the effort allows. Caps and codewords are found once they are asked for."""
    rows = [registry.find(name) for name in (*registry.LIMITS[request.error], "second-moment")]
    plan = Plan(code, request, plan_learning(code, rows, request), (), ())
    start([plan], workers)
    return plan.learning.counted(workers)


def needs_floor(known: Knowledge) -> bool:
    """Whether `ensemble-floor`, which is not covered, applies where `second-moment` does not."""
    names = {row.name for row in registry.applicable(known, "word")}
    return "ensemble-floor" in names and "second-moment" not in names


def size_of(code: Code, request: Request) -> Knowledge:
    """No counts, so that a certificate carries none that it does not rest on."""
    known = plan_learning(code, [registry.find("meta-converse")], request).counted(None)
    bare = altered(
        known.spectrum, counts={0: 1}, known_up_to=0, iowe=None, origin=Origin.NOT_COUNTED
    )
    return Knowledge(bare, known.construction, known.effort)


def own_structure(known: Knowledge) -> Structure:
    """What the code shows by itself, without its dual, its supercodes or its cosets."""
    code = known.construction
    return structure_of(code) if isinstance(code, LinearCode) else Structure()


def bounds_behind(result: Result) -> list[str]:
    """The bound that gave the value, and the bound on word errors that it may rest on."""
    inner = result.choices.get("word_bound")
    return [result.winner or result.bound, *([inner] if inner else [])]


def proven_by(known: Knowledge, results: Sequence[Result]) -> Certificate:
    """A certificate with all that the results rest on. The caller adds the claim or the table."""
    is_capped, structure = any(result.capped for result in results), None
    if is_capped:
        structure = known.structure()
    elif any("bounded-distance" in bounds_behind(result) for result in results):
        structure = own_structure(known)
    has_few_ones = results[0].error == "bit" and known_weight(known.spectrum) + 1 < known.spectrum.k
    is_systematic = is_capped and has_few_ones and known.is_systematic
    return Certificate(
        "proven", None, known.spectrum, results[0], _structure=structure, _systematic=is_systematic
    )


def is_convenient(certificate: Certificate) -> bool:
    """Whether its claims are quick enough to check that no other proof need be sought.

    The derived caps are left out, as they take long to derive and barely change the estimate.
    """
    shown = certificate._structure or Structure()
    plain = Structure(shown.distance, shown.divisor, shown.complemented)
    try:
        text = json.dumps(replace(certificate, _structure=plain)._document())
        return verifier.estimated_seconds(text) <= _CONVENIENT_SECONDS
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
