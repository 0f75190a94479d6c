"""Any result as text or as a file."""

import json
import re
from dataclasses import replace
from typing import Any

from precise_bounds.codes.families.events import ErrorEvents
from precise_bounds.codes.spectrum import Spectrum, check_printed_size
from precise_bounds.display import FilePath, brief, checked_path, kind_of
from precise_bounds.errors import InputError
from precise_bounds.results.certificate import Certificate
from precise_bounds.results.events import EventsReport
from precise_bounds.results.report import Report, Row, Table
from precise_bounds.writing.files import format_for, write_atomically
from precise_bounds.writing.journal import journal_sheet
from precise_bounds.writing.latex import latex_tables
from precise_bounds.writing.spectrum import spectrum_csv, spectrum_document, spectrum_sheet
from precise_bounds.writing.tables import render_sheet

_LONGEST_CAPTION = 10_000
_LABEL = re.compile(r"[A-Za-z0-9:._/+-]{1,200}")


def render(
    item: Any,
    format: str = "text",
    *,
    values_only: bool = False,
    caption: str | None = None,
    label: str | None = None,
) -> str:
    """A result as text in one of five formats. The same input always gives the same text.

    Parameters:
        item: A result, bracket, threshold or table of them; or a spectrum, error events, a
            comparison, a simulation or a certificate.
        format: "text", "csv", "json", "latex" or "markdown". A certificate is text or JSON.
        values_only: Whether to leave out what explains the values: a bound's list radius and other
            parameters, or a bracket's ratio and the names of its bounds.
        caption: A caption to replace LaTeX's own. It is plain text, and markup in it is escaped.
        label: A label to replace LaTeX's own, such as "tab:bounds".

    Returns:
        The text, which ends in a newline.

    Examples:
        >>> import precise_bounds as pb
        >>> bounds = pb.table("hamming:7,4", "union", ebn0_db=[0, 30], digits=3)
        >>> print(render(bounds, "csv"), end="")
        ebn0_db,bound,value,log10_value,curve,error,code
        0,union,3.41e-1,-0.468,1,word,hamming:7;4
        30,union,1.50e-746,-745.826,1,word,hamming:7;4
    """
    format = format_for(None, format)
    check_heading(format, caption, label)
    if isinstance(item, ErrorEvents):
        item = EventsReport(item)
    if isinstance(item, Certificate):
        if format not in ("json", "text"):
            raise InputError("a certificate is JSON: end its name in .json")
        return _json(item._document()) if format == "json" else f"{item}\n"
    if not isinstance(item, Report | Spectrum):
        raise InputError(
            f"{kind_of(item)} can't be written: give a result, a table, a spectrum, "
            "a comparison, a simulation or a certificate"
        )
    if values_only and isinstance(item, Row | Table):
        item = Table(row._bare() for row in ([item] if isinstance(item, Row) else item))
    if isinstance(item, Spectrum):
        check_printed_size(item)
    if format == "latex":
        sheet = journal_sheet(item)
        if caption is not None:
            sheet = replace(sheet, caption=caption, label=sheet.label or sheet.caption)
        return latex_tables(sheet, label) + "\n"
    if isinstance(item, Spectrum):
        if format == "json":
            return _json(spectrum_document(item))
        return spectrum_csv(item) if format == "csv" else render_sheet(spectrum_sheet(item), format)
    if format == "json":
        return _json(item._document())
    return render_sheet(item._records() if format == "csv" else item._sheet(), format)


def check_heading(format: str, caption: object, label: object) -> None:
    """Refuse a caption or a label that `render` would, before any long work."""
    if format != "latex" and (caption is not None or label is not None):
        raise InputError(
            f"a caption and a label are for LaTeX, not {format}: write a .tex file or give "
            '`format="latex"`, or leave out `caption=` and `label=`'
        )
    if caption is not None and not (isinstance(caption, str) and len(caption) <= _LONGEST_CAPTION):
        raise InputError(
            f"a caption is text of at most {_LONGEST_CAPTION:,} characters, not '{brief(caption)}'"
        )
    if label is not None and not (isinstance(label, str) and _LABEL.fullmatch(label)):
        raise InputError(
            f"'{brief(label)}' can't be a LaTeX label: use up to 200 letters, digits and signs "
            "of :._/+- as in tab:bounds"
        )


def save(
    item: Any,
    path: FilePath,
    format: str | None = None,
    *,
    values_only: bool = False,
    caption: str | None = None,
    label: str | None = None,
) -> None:
    """Write a result to a file in UTF-8, whole or not at all.

    Parameters:
        item: Anything that `render` takes.
        path: The file. Its extension picks the format: .txt, .csv, .json, .tex or .md.
        format: A format to use whatever the extension. A certificate is JSON by default.
        values_only: Whether to leave out what explains the values, as in `render`.
        caption: A caption to replace LaTeX's own, as plain text.
        label: A label to replace LaTeX's own.

    Examples:
        >>> import pathlib, tempfile, precise_bounds as pb
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "bound.tex")
        ...     save(pb.evaluate("hamming:7,4", "union", 3), path, label="tab:mine")
        ...     "tab:mine" in path.read_text()
        True
    """
    path = checked_path(path)
    if format is None and isinstance(item, Certificate):
        format = "json"
    text = render(
        item, format_for(path, format), values_only=values_only, caption=caption, label=label
    )
    write_atomically(path, text.encode("utf-8", "backslashreplace"))


def _json(document: dict[str, Any]) -> str:
    return json.dumps(document, indent=2) + "\n"
