"""Any result as text or as a file."""

import json
from typing import Any

from precise_bounds.codes.spectrum import Spectrum, check_printed_size
from precise_bounds.display import FilePath, checked_path
from precise_bounds.errors import InputError
from precise_bounds.results.certificate import Certificate
from precise_bounds.results.result import Result
from precise_bounds.results.sheet import Report
from precise_bounds.results.table import Table
from precise_bounds.writing.files import format_for, write_atomically
from precise_bounds.writing.spectrum import spectrum_csv, spectrum_document, spectrum_sheet
from precise_bounds.writing.tables import render_sheet


def render(item: Any, format: str = "text", *, values_only: bool = False) -> str:
    """A result, table, spectrum or certificate as "text", "csv", "json", "latex" or "markdown".

    `values_only` leaves out d* and the other parameters. The same input gives the same text.

    >>> import precise_bounds as pb
    >>> print(render(pb.table("hamming:7,4", "union", ebn0_db=[0, 30], digits=3), "csv"), end="")
    ebn0_db,bound,value,log10_value,curve,error,code
    0,union,3.41e-1,-0.468,1,word,hamming:7;4
    30,union,1.50e-746,-745.826,1,word,hamming:7;4
    """
    format = format_for(None, format)
    if isinstance(item, Spectrum):
        check_printed_size(item)
        if format == "json":
            return _json(spectrum_document(item))
        return spectrum_csv(item) if format == "csv" else render_sheet(spectrum_sheet(item), format)
    if isinstance(item, Certificate):
        if format not in ("json", "text"):
            raise InputError("a certificate is JSON: end its name in .json")
        return _json(item._document()) if format == "json" else f"{item}\n"
    if not isinstance(item, Report):
        raise InputError(
            f"a {type(item).__name__} can't be written: give a result, a table, a spectrum, "
            "a comparison, a simulation or a certificate"
        )
    if values_only:
        rows: Any = item if isinstance(item, Table) else [item]
        item = Table(row._bare() for row in rows) if isinstance(rows[0], Result) else item
    if format == "json":
        return _json(item._document())
    return render_sheet(item._records() if format == "csv" else item._sheet(), format)


def save(
    item: Any,
    path: FilePath,
    format: str | None = None,
    *,
    values_only: bool = False,
) -> None:
    """Write `render`'s text to a file, whole or not at all. The extension picks the format."""
    path = checked_path(path)
    if format is None and isinstance(item, Certificate):
        format = "json"
    text = render(item, format_for(path, format), values_only=values_only)
    write_atomically(path, text.encode("utf-8", "backslashreplace"))


def _json(document: dict[str, Any]) -> str:
    return json.dumps(document, indent=2) + "\n"
