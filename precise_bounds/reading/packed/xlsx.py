"""Excel's .xlsx. Each sheet becomes text, and is then read as a CSV file would be."""

import csv
import io
import warnings
from collections.abc import Mapping

from precise_bounds.errors import InputError, LimitError
from precise_bounds.reading.packed.guards import Variables, reading, rezipped

_MAX_XML_BYTES = 2**25  # which take openpyxl about ten seconds
_MAX_CELLS = 2**22  # with the empty ones before and between them
_EXCEL_EXACT = 10**15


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

    found, cells = Variables(), 0
    with reading(".xlsx"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of styles and extensions, which are not needed
        book = load_workbook(rezipped(members), read_only=True, data_only=True, keep_links=False)
        for sheet in book.worksheets:
            sheet.reset_dimensions()
            writer = csv.writer(text := io.StringIO(), delimiter=";", lineterminator="\n")
            for row in sheet.iter_rows(values_only=True):
                if (cells := cells + len(row) + 1) > _MAX_CELLS:
                    raise LimitError(
                        f"the workbook spans over {_MAX_CELLS:,} cells: save it as CSV"
                    )
                found.unpack(writer.writerow(map(_text, row)))
            if any(digit in text.getvalue() for digit in "0123456789"):
                found.sheets[sheet.title] = text.getvalue()
    if not found.sheets:
        raise InputError(
            "the workbook holds no numbers. If it has formulas, open and save it, so that their "
            "values are stored"
        )
    return found


def _text(value: object) -> str:
    """Excel keeps 15 digits, so a longer number is shown as the rounded one that it is."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return f"{value:.14e}" if abs(value) >= _EXCEL_EXACT else repr(value)
    return "" if value is None else str(int(value) if isinstance(value, bool) else value)
