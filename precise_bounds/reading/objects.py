"""What a Python object means as a code: an array, counts, an enumerator, or a library's code."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from precise_bounds.display import kind_of
from precise_bounds.errors import InputError
from precise_bounds.reading.arrays import array_content, counts_content
from precise_bounds.reading.content import Content
from precise_bounds.reading.matrices.matrix import array_matrix, as_array, check_binary
from precise_bounds.reading.other_content import SAMPLED
from precise_bounds.reading.spectra.counts import stated_spectrum
from precise_bounds.reading.spectra.enumerator import sympy_spectrum
from precise_bounds.reading.stated import Stated


def read_object(source: Any, stated: Stated) -> Content:
    """Other libraries' objects are known by their attributes, so none of them is imported."""
    if type(source).__name__ == "SampledSpectrum":
        raise InputError(SAMPLED)
    if hasattr(source, "iloc"):  # pandas, whose titles say as much as those of a file
        titles = [source.name] if source.ndim == 1 else source.columns
        stated = stated.telling(" ".join(title for title in titles if isinstance(title, str)))
    if getattr(source, "is_Poly", False) is True or getattr(source, "is_scalar", False) is True:
        return sympy_spectrum(source, stated)
    if isinstance(source, Mapping) and not hasattr(source, "tocoo"):
        return stated_spectrum(source, stated)
    for size, generator, check in (("dimension", "generator_matrix", "check_matrix"), "kGH"):
        if hasattr(source, size) and hasattr(source, generator):
            role = stated.matrix or "generator"
            if role == "parity":
                raise InputError("this object is a whole code, and no block P: leave out `matrix=`")
            return array_matrix(getattr(source, check if role == "check" else generator), role)
    if isinstance(source, list | tuple | np.ndarray) or hasattr(source, "shape"):
        flat = isinstance(source, list | tuple) or getattr(source, "ndim", 2) == 1
        if flat and not any(isinstance(row, list | tuple | np.ndarray) for row in source):
            check_binary(source)
            if not (stated.matrix or stated.lifting):
                return counts_content(list(source), stated)
            source = [source]
        return array_content(as_array(source), stated)
    raise InputError(
        f"{kind_of(source)} is not a code: give a name such as 'bch:63,39', a path, a "
        "matrix, a Spectrum, a sympy enumerator, or a block code of komm or galois (terminate "
        "a convolutional code first, or name it with ztcc: or tbcc:)"
    )
