"""Excel's .xlsx. Each sheet becomes text, and is then read as a CSV file would be."""

import csv
import io
import re
import warnings
from collections.abc import Iterable, Mapping
from itertools import repeat
from typing import Any, NamedTuple

from precise_bounds.errors import InputError, LimitError
from precise_bounds.reading.packed.guards import UNCALCULATED, Variables, reading, rezipped

_MAX_XML_BYTES = 2**25  # which take openpyxl about ten seconds
_MAX_CELLS = 2**22  # with the empty ones before and between them
_EXCEL_EXACT = 10**15
_FORMULA = re.compile(rb"<(?:\w++:)?f[ >/]")
_NOT_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")


class _Cell(NamedTuple):
    row: int
    column: int
    coordinate: str


def read_xlsx(members: Mapping[str, bytes]) -> Variables:
    """The sheets that hold a number. A formula stands for the value that was saved with it."""
    parts = [data for name, data in members.items() if not name.startswith("xl/media/")]
    if sum(map(len, parts)) > _MAX_XML_BYTES:
        raise LimitError(
            f"the workbook unpacks to over {_MAX_XML_BYTES >> 20} MB: save the sheet as CSV"
        )
    if any(b"<!ENTITY" in data.replace(b"\0", b"") for data in parts):
        raise InputError("the workbook defines XML entities, as Excel never does: save it as CSV")
    from openpyxl import load_workbook

    def sheets(data_only: bool) -> Any:
        book = load_workbook(rezipped(members), True, data_only=data_only, keep_links=False)
        for sheet in book.worksheets:
            sheet.reset_dimensions()
        return book.worksheets

    # XlsxWriter saves 0 for a formula, and marks the workbook. LibreOffice keeps that 0 unless it
    # is told to recalculate, and drops the mark. openpyxl saves no value.
    is_marked = any(map(_NOT_CALCULATED.search, parts))
    keeps_zeros = b"LibreOffice" in members.get("docProps/app.xml", b"")
    found = Variables()
    with reading(".xlsx"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of styles and extensions, which are not needed
        written = sheets(data_only=False)
        saved = sheets(data_only=True) if any(map(_FORMULA.search, parts)) else repeat(None)
        spanned = 0
        for sheet, values in zip(written, saved, strict=False):
            rows = []
            for row in (values or sheet).iter_rows(values_only=True):
                if (spanned := spanned + len(row) + 1) > _MAX_CELLS:
                    raise LimitError(
                        f"the workbook spans over {_MAX_CELLS:,} cells: save it as CSV"
                    )
                rows.append(list(row))
            formulas = _formulas(sheet, values) if values else {}
            zeros = [cell for cell, value in formulas.items() if value == 0]
            missing = [cell for cell, value in formulas.items() if value is None]
            if is_marked and not any(formulas.values()):
                missing += zeros
            elif is_marked or (keeps_zeros and not any(formulas.values())):
                found.doubtful[sheet.title] = [cell.coordinate for cell in zeros]
            for cell in missing:
                rows[cell.row - 1][cell.column - 1] = UNCALCULATED
            text = _sheet_text(rows, found)
            if missing or any(digit in text for digit in "0123456789"):
                found.sheets[sheet.title] = text
                found.uncalculated[sheet.title] = [cell.coordinate for cell in missing]
    if not found.sheets:
        raise InputError("the workbook holds no numbers: check that it is the right file")
    return found


def _formulas(sheet: Any, values: Any) -> dict[_Cell, Any]:
    """The cells that hold a formula, with their saved values. Empty text is such a value too."""
    return {
        _Cell(cell.row, cell.column, cell.coordinate): "" if _is_empty_text(saved) else saved.value
        for row, saved_row in zip(sheet.iter_rows(), values.iter_rows(), strict=True)
        for cell, saved in zip(row, saved_row, strict=True)
        if cell.data_type == "f"
    }


def _is_empty_text(cell: Any) -> bool:
    return cell.value is None and cell.data_type == "str"


def _sheet_text(rows: Iterable[list[Any]], found: Variables) -> str:
    writer = csv.writer(text := io.StringIO(), delimiter=";", lineterminator="\n")
    for row in rows:
        found.unpack(writer.writerow(map(_text, row)))
    return text.getvalue()


def _text(value: object) -> str:
    """Excel keeps 15 digits, so a longer number is shown as the rounded one that it is."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return f"{value:.14e}" if abs(value) >= _EXCEL_EXACT else repr(value)
    return "" if value is None else str(int(value) if isinstance(value, bool) else value)
