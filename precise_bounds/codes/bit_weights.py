"""What the bit-error bounds need from an input-output enumerator."""

from collections import defaultdict
from collections.abc import Mapping

from precise_bounds.arithmetic.exact import Count, exact_sum
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.errors import InputError


def bit_weights(spectrum: Spectrum) -> Mapping[int, tuple[Count, int]]:
    """Theorem 6's A′_d = Σ_i (i/k) A_{i,d} and î_d = max{i : A_{i,d} > 0}, for each d ≥ 1.

    >>> bit_weights(Spectrum(3, 2, {2: 3}, iowe={(1, 2): 2, (2, 2): 1}))
    {2: (mpq(2,1), 2)}
    """
    if spectrum.iowe is None:
        raise InputError(
            f"bit errors need an input-output enumerator, and this spectrum of {spectrum.name} has "
            "none: give the code itself, or a spectrum made with --iowe (iowe=True)"
        )
    columns: defaultdict[int, dict[int, Count]] = defaultdict(dict)
    for (i, d), count in spectrum.iowe.items():
        columns[d][i] = count
    return {
        d: (exact_sum(i * count for i, count in column.items()) / spectrum.k, max(column))
        for d, column in sorted(columns.items())
        if d
    }
