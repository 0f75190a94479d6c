"""Matrix Market. SciPy trusts the sizes that a file declares, so each is checked first."""

import io
import re

from precise_bounds.codes.rows import check_shape
from precise_bounds.errors import InputError
from precise_bounds.reading.matrices.matrix import Matrix, array_matrix
from precise_bounds.reading.packed.guards import loaded_by_scipy, reading
from precise_bounds.reading.page import Page
from precise_bounds.reading.stated import Stated


def read_matrix_market(page: Page, stated: Stated) -> Matrix | None:
    """Coordinates or a dense array. The format doesn't say what the matrix is for."""
    text = page.text.lstrip()
    if text[:14].lower() != "%%matrixmarket":
        return None
    from scipy.io import mminfo, mmread

    banner, _, rest = text.partition("\n")
    rest = re.sub(r"(?m)^[^\S\n]*+(%.*+)?\n", "", rest + "\n")
    with reading("Matrix Market"):
        data = f"%%MatrixMarket{banner[14:]}\n{rest}".encode()
        rows, columns, entries, layout, field, _ = mminfo(io.BytesIO(data))
        check_shape(rows, columns)
        if entries > len(data):
            raise ValueError("it is shorter than its header says")
        # SciPy reads "1.5" as the integer 1, and overlooks extra numbers on a line.
        value = "" if field == "pattern" else r"[01](\.0*+)?([eE][+-]?0++)?"
        entry = rf"[0-9]++[ \t]++[0-9]++[ \t]*+{value}" if layout == "coordinate" else value
        if wrong := re.search(rf"\n(?![ \t]*+{entry}[ \t]*+\n)(.{{1,40}})", rest):
            raise InputError(f"{wrong[1]!r} is not an entry of a matrix of 0s and 1s: correct it")
        array = loaded_by_scipy(mmread, data)
    return array_matrix(array)
