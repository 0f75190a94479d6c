"""A spectrum as a table, or as JSON or CSV, both of which are read back whole."""

from typing import Any

from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.results.sheet import Column, Sheet
from precise_bounds.results.subject import summary_of
from precise_bounds.writing.tables import csv_text

SCHEMA = "precise-bounds/spectrum/1"


def spectrum_document(spectrum: Spectrum) -> dict[str, Any]:
    """The JSON document. Counts are strings, and `iowe` is keyed by input, then output weight.

    >>> spectrum_document(Spectrum(3, 1, {3: 1}))["counts"]
    {'0': '1', '3': '1'}
    """
    document = {
        "schema": SCHEMA,
        **_facts(spectrum),
        "counts": {str(d): str(count) for d, count in spectrum.counts.items()},
    }
    if spectrum.iowe is not None:
        iowe = document["iowe"] = {}
        for (i, d), count in spectrum.iowe.items():
            iowe.setdefault(str(i), {})[str(d)] = str(count)
    return document


def spectrum_csv(spectrum: Spectrum) -> str:
    """One row a weight, or a pair of weights. Every row carries the facts about the code.

    >>> print(spectrum_csv(Spectrum(3, 1, {3: 1}, name="triple")), end="")
    weight,count,n,k,ensemble,known_up_to,name,origin,reading
    0,1,3,1,false,,triple,given,
    3,1,3,1,false,,triple,given,
    """
    facts = {key: "" if fact is None else str(fact) for key, fact in _facts(spectrum).items()}
    facts["ensemble"] = facts["ensemble"].lower()
    sheet = spectrum_sheet(spectrum)
    titles = [column.title.replace(" ", "_") for column in sheet.columns]
    return csv_text([[*titles, *facts], *([*row, *facts.values()] for row in sheet.rows)])


def _facts(spectrum: Spectrum) -> dict[str, Any]:
    keys = ("n", "k", "ensemble", "known_up_to", "name", "origin", "reading")
    return {key: getattr(spectrum, key) for key in keys}


def spectrum_sheet(spectrum: Spectrum) -> Sheet:
    """Every count in full: A_d, or A_{i,d} if the spectrum has an input-output enumerator."""
    columns = [Column("weight", "number"), Column("count", "number")]
    rows = [[str(d), str(count)] for d, count in spectrum.counts.items()]
    what = "Weight spectrum"
    if spectrum.iowe is not None:
        columns = [Column("input weight", "number"), *columns]
        rows = [[str(i), str(d), str(count)] for (i, d), count in spectrum.iowe.items()]
        what = "Input-output weight enumerator"
    return Sheet(f"{what} for {summary_of(spectrum)}; {spectrum.origin}.", columns, rows)
