"""The JSON documents that `verify` reads (notes/certificates.md)."""

from collections.abc import Mapping, Sequence
from typing import Any

from precise_bounds.codes.bit_weights import input_weights
from precise_bounds.codes.caps import Structure
from precise_bounds.codes.spectrum import Spectrum, check_printed_size
from precise_bounds.facts import Risk
from precise_bounds.results.result import Result
from precise_bounds.results.subject import given_snr
from precise_bounds.stored import with_trusted_caps


def certificate_document(
    spectrum: Spectrum, structure: Structure, systematic: bool, claims: Sequence[tuple[Result, str]]
) -> dict[str, Any]:
    """Each claim is a result and the claimed limit."""
    error = claims[0][0].error
    counts, shown = _spectrum(spectrum, error), _structure(spectrum, structure)
    entries = [_claim(spectrum, row, limit) for row, limit in claims]
    for entry in entries:
        if segments := entry.get("word", entry).pop("segments", None):
            shown["polar"] = segments
    document = {
        "schema": "precise-bounds/certificate/3",
        "error": error,
        "spectrum": counts | ({"systematic": True} if systematic else {}),
        "structure": shown,
        "claims": entries,
    }
    if risk := Risk.of(spectrum.reading):
        shown["sampled"] = {
            "risk": risk.chance,
            "seed": str(risk.seed),
            "caps": _strings(structure.supercode),
        }
        return document | {"schema": "precise-bounds/certificate/4"}
    is_derived = structure.polar or structure.larger or structure.dual or not structure.supercode
    return document if is_derived else with_trusted_caps(document, _strings(structure.supercode))


_WITH_RADIUS = ("union", "truncated-union", "pairwise", "triplet", "improved-union", "list")
_FIXED_POINT_BOUNDS = (
    "soft-list",
    "meta-converse",
    "successive-cancellation",
    "cancellation-union",
)
_DERIVED_AGAIN = ("known_up_to", "caps", "exponents")  # of a result's choices
_SPARE_DIGITS = 12  # for the verifier, as a printed value may lie very near the bound itself


def _strings(numbers: Mapping[int, Any]) -> dict[str, str]:
    return {str(key): str(number) for key, number in sorted(numbers.items())}


def _spectrum(spectrum: Spectrum, error: str = "word") -> dict[str, Any]:
    check_printed_size(spectrum)
    labels = ["name", "origin", "n", "k", "ensemble", "known_up_to"]
    document = {label: getattr(spectrum, label) for label in labels}
    if spectrum.reading:
        document["reading"] = spectrum.reading
    document["counts"] = _strings(spectrum.counts)
    if error == "bit" and spectrum.iowe is not None:
        document["iowe"] = [[i, d, str(a)] for (i, d), a in spectrum.iowe.items()]
    elif error == "bit":
        rows = input_weights(spectrum).items()
        document["input_weights"] = [[d, x.least, x.greatest, str(x.total)] for d, x in rows]
    return document


def _structure(spectrum: Spectrum, structure: Structure) -> dict[str, Any]:
    """What the code shows, and all that the verifier needs to derive the caps again."""
    shown = {
        "distance": 1 if spectrum.minimum_weight else structure.distance,
        "divisor": structure.divisor,
        "all_ones": structure.complemented,
    }
    evidence = {
        "polar": [segment.to_json() for segment in structure.polar],
        "coset_weight": structure.coset_weight,
        "supercodes": [
            {"spectrum": _spectrum(larger), "structure": _structure(larger, its)}
            for larger, its in structure.larger
        ],
        "dual": None if structure.dual is None else _spectrum(structure.dual),
        "multipliers": [_strings(y) for y in structure.multipliers],
    }
    return shown | {key: value for key, value in evidence.items() if value not in (None, [])}


def _claim(spectrum: Spectrum, row: Result, limit: str) -> dict[str, Any]:
    digits = row.enclosure.digits + _SPARE_DIGITS
    places = digits - int(row.text.partition("e")[2] or 0)

    def proof(bound: str, d_star: int | None, choices: dict[str, Any]) -> dict[str, Any]:
        choices = {key: value for key, value in choices.items() if key not in _DERIVED_AGAIN}
        if bound in _FIXED_POINT_BOUNDS:
            return {"bound": bound, "places": places} | choices
        if bound == "de-caen":  # the case m = 1, with overlaps that are no better than these
            bound, least = "second-moment", {str(spectrum.minimum_weight): "1"}
            choices = {"mu1": None, "v1": "1", "a": least, "overlaps": "worst-case"}
            choices["name"] = "de-caen"
        elif bound in _WITH_RADIUS:
            choices = {"d_star": d_star}
        elif "tau" in choices:
            word = (choices[f"word_{key}"] for key in ("bound", "d_star", "choices"))
            choices = {"tau": choices["tau"]} | ({"word": proof(*word)} if choices["tau"] else {})
        return {"bound": bound, "digits": digits} | choices

    claim = {**_snr(row), "below" if row.side == "upper" else "above": limit}
    return claim | proof(row.winner or row.bound, row.d_star, row.choices)


def _snr(result: Result) -> dict[str, str]:
    scale = "ebn0_db" if result.esn0_db is None else "esn0_db"
    return {scale: given_snr(result.ebn0_db, result.esn0_db)}
