"""A line's cells, and the number in a cell, respelled without changing a digit."""

import re
from itertools import islice

NOT_FINITE = ("nan", "inf", "-inf")
SEPARATORS = "\t;|│&:=, "  # the earlier is the likelier
MAX_COLUMNS = 256

_WORD = re.compile(r'"([^"]*+)"|(\S++)')
_CELLS = {  # the csv module would refuse a count of many digits
    stop: re.compile(
        rf'(?:^|[{stop}]) *+(?:"((?:[^"]++|"")*+)" *+(?![^{stop}])|((?:[^{stop}\\]++|\\\|?+)*+))'
    )
    for stop in SEPARATORS
} | {" ": _WORD}
_SPELLINGS = str.maketrans(
    "−–‐‑－⁻⁺．⁰¹²³⁴⁵⁶⁷⁸⁹０１２３４５６７８９\u00a0\u202f\u2009’",
    "------+.01234567890123456789   '",
)
_SUPERSCRIPT = re.compile("[⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_NUMBER = re.compile(
    r"""(?P<sign>[-+]?) (?P<digits>[0-9.,](?:[0-9.,'_ ]*[0-9.,])?)
    (?: (?:[edq]|\*\^) (?P<exponent>[-+]?[0-9]+)
      | \s*[x×*·]\s*10\^ [{(]? (?P<power>[-+]?[0-9]+) [})]?
      | (?P<fortran>[-+][0-9]{3})
      | \s*(?P<percent>%)
    )? (?:\s*db)?""",
    re.VERBOSE,
)
_NUMPY_REPR = re.compile(r"np\.(?:float|int)[0-9]+\((.*)\)")
_PLAIN = re.compile(r"(?=.*[0-9])([0-9]*)(?:[.,]([0-9]*))?")
_GROUPED = re.compile(r"([1-9][0-9]{0,2}([.,'_ ])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]*))?")
_INFINITY = re.compile(r"([-+]?)(?:inf|infinity|∞|1\.#inf0*)")
_MISSING = re.compile(
    r"|[-+]?(?:[qs]?nan(?:\(\w*\))?|1\.#(?:ind|[qs]nan)0*)|n/?a|<na>|n\.a\.|null|none|missing"
    r"|indeterminate|#n/a|#nv|#[\w/]+[!?]|err:[0-9]+|\*+|#+|-+|—|\?"
)


def split(line: str, separator: str) -> list[str]:
    """The cells of a line, with CSV's quoting, and without MATLAB's or LaTeX's end of a row.

    >>> split('8, "2,576",;', ",")
    ['8', '2,576', '']
    """
    line = line.rstrip(" \\" if separator == ";" else " \\;")
    cells = (cell.groups("") for cell in islice(_CELLS[separator].finditer(line), MAX_COLUMNS + 1))
    return [
        (quoted.replace('""', '"') or plain.strip().rstrip(",;").strip('"')).strip()
        for quoted, plain in cells
    ]


def number_in(cell: str) -> str | None:
    """The cell as a decimal, or "nan", "inf" or "-inf"; None if it is text.

    A lone comma is a decimal comma. An empty cell, or a mark of a failed calculation, is "nan".

    >>> [number_in(cell) for cell in ("1,50D-03", "1.234-105", "np.float64(nan)", "FER")]
    ['1.50e-03', '1.234e-105', 'nan', None]
    """
    if not cell.isascii():
        cell = _SUPERSCRIPT.sub(r"^\g<0>", cell).translate(_SPELLINGS)
    cell = cell.strip().strip("\"'").lower()
    if wrapped := _NUMPY_REPR.fullmatch(cell):
        cell = wrapped[1]
    if match := _NUMBER.fullmatch(cell):
        return _decimal(match)
    if match := _INFINITY.fullmatch(cell):
        return "-inf" if match[1] == "-" else "inf"
    return "nan" if _MISSING.fullmatch(cell) else None


def is_finite(cell: str) -> bool:
    """Whether the cell holds a number that is written in digits."""
    return number_in(cell) not in (None, *NOT_FINITE)


def _decimal(match: re.Match[str]) -> str | None:
    if plain := _PLAIN.fullmatch(match["digits"]):
        whole, fraction = plain[1] or "0", plain[2]
    elif grouped := _GROUPED.fullmatch(match["digits"]):
        whole, fraction = grouped[1].replace(grouped[2], ""), grouped[3]
    else:
        return None
    if match["fortran"] and not fraction:  # Fortran drops the E only after a fraction
        return None
    exponent = match["exponent"] or match["power"] or match["fortran"]
    exponent = "-2" if match["percent"] else exponent
    digits = f"{whole}.{fraction}" if fraction else whole
    return match["sign"].strip("+") + digits + (f"e{exponent}" if exponent else "")
