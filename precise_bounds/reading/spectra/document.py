"""Our own spectrum documents."""

import json
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from precise_bounds.codes.spectrum import Spectrum, altered
from precise_bounds.display import brief
from precise_bounds.errors import InputError, LimitError
from precise_bounds.reading.page import Page, distinct, natural
from precise_bounds.reading.spectra.counts import stated_spectrum
from precise_bounds.reading.stated import Stated
from precise_bounds.writing.spectrum import SCHEMA

LABELS = ("name", "origin", "reading")

_MAX_ENTRIES = 2**22
_OPENING = re.compile(r'(?:\s*+(?:#|//).*+)*+\s*+(?=\{\s*+"(?![0-9]))')


def read_json(page: Page, stated: Stated) -> Spectrum | None:
    """A JSON object with "counts".

    >>> read_json(Page('{"n": 3, "k": 1, "counts": {"0": "1", "3": "1"}}'), Stated())
    Spectrum(3, 1, {0: 1, 3: 1})
    """
    opening = _OPENING.match(page.text)
    if not opening:
        return None
    document = parsed_json(page.text[opening.end() :])
    schema = document.get("schema", SCHEMA)
    if schema != SCHEMA:
        newer = isinstance(schema, str) and schema.startswith(SCHEMA.rpartition("/")[0] + "/")
        fix = "upgrade precise-bounds" if newer else "give what the spectrum command writes"
        raise InputError(f"the schema is '{brief(schema)}', and only {SCHEMA} can be read: {fix}")
    counts = document.get("counts")
    iowe = None
    if document.get("iowe") is not None:
        rows = _by_weight(document["iowe"], "iowe")
        iowe = {(i, d): count for i in rows for d, count in _by_weight(rows[i], "iowe").items()}
    listed = counts if isinstance(counts, list) else _by_weight(counts, "counts")
    return described_spectrum(listed, iowe, document, stated)


def parsed_json(text: str) -> Any:
    """Numbers are kept as text, so that none passes through a float."""
    if text.count(",") > _MAX_ENTRIES:
        raise LimitError(f"the JSON has over {_MAX_ENTRIES:,} entries: save only what is needed")
    try:
        return json.loads(text, parse_int=str, parse_float=str, object_pairs_hook=distinct)
    except json.JSONDecodeError as error:
        raise InputError(f"the JSON is damaged at line {error.lineno}: {error.msg}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply: save only what is needed") from None


def described_spectrum(
    counts: Any, iowe: Any, facts: Mapping[str, Any], stated: Stated
) -> Spectrum:
    """The spectrum of counts that come with the facts that our own files carry."""
    n, k, limit = (
        None if facts.get(key) in (None, "") else natural(str(facts[key]).strip(), key)
        for key in ("n", "k", "known_up_to")
    )
    ensemble = str(facts.get("ensemble") or False).strip().lower()
    if ensemble not in ("true", "false"):
        raise InputError(f"ensemble must be true or false, not '{brief(ensemble)}'")
    stated = replace(stated.with_size(n, k), ensemble=stated.ensemble or ensemble == "true")
    if limit is not None and limit < (stated.n or 0):
        stated = stated.known_up_to(limit)
    if "origin" in facts:  # our own file, whose name is only a label
        stated = replace(stated, about="", vouched=True)
    labels = {key: facts[key] for key in LABELS if isinstance(facts.get(key), str)}
    spectrum = stated_spectrum(counts, replace(stated, **labels), iowe)
    if spectrum.ensemble and not stated.ensemble and "ensemble" in facts:
        raise InputError("some counts are fractions, so ensemble must be true: correct one of them")
    is_family = labels.get("origin") == "computed" and not spectrum.name.startswith("ldpc:")
    # Of our own ensembles only that one rests on a design rate, which a user's is presumed to do.
    return altered(spectrum, reading=labels.get("reading", "")) if is_family else spectrum


def _by_weight(entries: Any, key: str) -> dict[int, Any]:
    if not isinstance(entries, dict):
        raise InputError(f'the JSON needs "{key}" keyed by weight, as in {{"0": "1", "8": "759"}}')
    return distinct((natural(d.strip(), "a weight"), value) for d, value in entries.items())
