"""The counts in a table's cells, and the total below them."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from gmpy2 import mpz

from precise_bounds.arithmetic.exact import exact_sum
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.display import brief
from precise_bounds.doubts import doubt
from precise_bounds.reading.cells import is_finite, number_in
from precise_bounds.reading.page import (
    TOTAL,
    Line,
)

_THOUSANDS = re.compile(r"[0-9]{1,3}+(?:,[0-9]{3})++(?:\.0++)?")


def with_total_checked(
    spectrum: Spectrum, counts: Mapping[int, Any], lines: Sequence[Line]
) -> Spectrum:
    """A table's total is all that can show a row missing from part of a spectrum."""
    is_partial = spectrum.known_up_to is not None and not spectrum.ensemble
    if not (is_partial and all(re.fullmatch("[0-9]+", str(count)) for count in counts.values())):
        return spectrum
    found = exact_sum(mpz(str(count)) for d, count in counts.items() if d)
    for line in (line for line in lines if TOTAL.match(line.text) and "^" not in line.text):
        cells = re.findall(rf"{_THOUSANDS.pattern}(?![0-9])|[0-9]++", line.text)
        totals = {mpz(cell.replace(",", "").partition(".")[0]) for cell in cells}
        if totals and not totals & {found, found + 1, 2**spectrum.k, 2**spectrum.k - 1}:
            doubt(
                f"the counts of {spectrum.name} sum to {brief(found)}, and not to the total on "
                f"line {line.number}",
                "check that no row is missing, or remove that line",
            )
    return spectrum


def count_in(cell: str, ensemble: bool) -> str:
    """A count in plain digits. In an average, 1,234 may mean two things, and is left to fail."""
    if _THOUSANDS.fullmatch(cell):
        return cell if ensemble else cell.replace(",", "")
    return str(number_in(cell)) if is_finite(cell) else cell
