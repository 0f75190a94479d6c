"""A spectrum as a table for people."""

from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.results.sheet import Column, Sheet
from precise_bounds.results.subject import summary_of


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
