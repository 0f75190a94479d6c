"""What the bit-error bounds need to know about an encoder."""

from collections.abc import Mapping

from gmpy2 import mpq

from precise_bounds.arithmetic.exact import Count
from precise_bounds.codes.counting.input_weights import InputWeights, summed
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.errors import InputError


def has_input_weights(spectrum: Spectrum) -> bool:
    """Whether the spectrum has the input-output enumerator, or the sums that stand for it."""
    return spectrum.iowe is not None or spectrum._input_sums is not None


def input_weights(spectrum: Spectrum) -> Mapping[int, InputWeights]:
    """For each weight d ≥ 1 that has words, Σ_i i A_{i,d} and the least and the greatest i."""
    if not has_input_weights(spectrum):
        raise InputError(
            f"bit errors need an input-output enumerator, and this spectrum of {spectrum.name} has "
            "none: give the code itself, or a spectrum made with `iowe=True`"
        )
    sums = spectrum._input_sums or summed(spectrum.iowe or {})
    return {d: inputs for d, inputs in sums.items() if d}


def bit_weights(spectrum: Spectrum) -> Mapping[int, tuple[Count, int]]:
    """Theorem 6's A′_d = Σ_i (i/k) A_{i,d} and î_d = max{i : A_{i,d} > 0}, for each d ≥ 1.

    >>> bit_weights(Spectrum(3, 2, {2: 3}, iowe={(1, 2): 2, (2, 2): 1}))
    {2: (mpq(2,1), 2)}
    """
    return {
        d: (mpq(inputs.total) / spectrum.k, inputs.greatest)
        for d, inputs in input_weights(spectrum).items()
    }
