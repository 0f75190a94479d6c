"""From whatever a user has to a `Code`."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from precise_bounds.arithmetic.exact import weight_limit, whole_number
from precise_bounds.codes.code import Code
from precise_bounds.codes.enumerators import sympy_spectrum
from precise_bounds.codes.families.names import is_name, named_code, suggestion
from precise_bounds.codes.matrices import ROLES, Matrix, array_matrix, matrix_code
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.codes.stated import Stated, stated_spectrum
from precise_bounds.display import brief, printable
from precise_bounds.errors import InputError
from precise_bounds.limits import check_length
from precise_bounds.reading.code_files import read_code


def code(
    source: Any,
    *,
    n: int | None = None,
    k: int | None = None,
    matrix: str | None = None,
    max_weight: int | None = None,
    ensemble: bool = False,
) -> Code:
    """A code from its name, a file, a matrix, a spectrum or an object of another library.

    `source` is a name such as "bch:63,39", the path of a matrix or a spectrum, a komm or galois
    code, a NumPy or SciPy matrix, a sympy weight enumerator, a `Spectrum`, bare counts, or a
    `Code`. `n`, `k` and `ensemble` supply what it can't tell, and `matrix` says whether a matrix is
    a "generator" or a "check" matrix. `max_weight` says that the spectrum is known, or is to be
    counted, up to that weight only. Nothing is counted before `spectrum()` is called.

    >>> code("hamming:7,4").spectrum()
    Spectrum(7, 4, {0: 1, 3: 7, 4: 7, 7: 1})
    >>> code([[1, 1, 0], [0, 1, 1]], matrix="check").spectrum()
    Spectrum(3, 1, {0: 1, 3: 1})
    """
    stated = _checked_options(n, k, matrix, max_weight, ensemble)
    if isinstance(source, str) and is_name(source):
        found = named_code(source)
    elif isinstance(source, str | os.PathLike):
        found = _file_code(os.fsdecode(source), stated)
    else:
        found = (
            source if isinstance(source, Code) else _as_code(_read_object(source, stated), stated)
        )
    stated.with_size(found.n, found.k)
    if ensemble and not found.ensemble:
        raise InputError(
            f"{found.name} is a specific code, not an average: leave out --ensemble (ensemble=)"
        )
    return found if stated.max_weight is None else replace(found, _max_weight=stated.max_weight)


def _checked_options(n: Any, k: Any, matrix: Any, max_weight: Any, ensemble: Any) -> Stated:
    if n is not None:
        check_length(n := whole_number(n, "--n (n=)"))
    if k is not None and (k := whole_number(k, "--k (k=)")) < 1:
        raise InputError(f"--k (k=) must be at least 1, not {brief(k)}")
    if matrix is not None and not (isinstance(matrix, str) and matrix in ROLES.values()):
        raise InputError(f"--matrix (matrix=) is 'generator' or 'check', not '{brief(matrix)}'")
    if not isinstance(ensemble, bool | np.bool_):
        raise InputError(f"ensemble must be True or False, not '{brief(ensemble)}'")
    return Stated(n, k, matrix, weight_limit(max_weight), bool(ensemble))


def _file_code(path: str, stated: Stated) -> Code:
    if not path or not os.path.exists(path):  # noqa: PTH110 (Path.exists raises on long names)
        shown = path if len(path) < 300 and path.isprintable() else brief(path)
        raise InputError(f"'{shown}' is neither a file nor a code's name. {suggestion(path)}")
    return _as_code(read_code(path, stated), stated, path)


def _as_code(content: Matrix | Spectrum, stated: Stated, path: str | None = None) -> Code:
    if isinstance(content, Spectrum):
        return Code(content.name, content)
    built = matrix_code(content, stated)
    return Code(printable(Path(path).name) if path else f"[{built.n}, {built.k}] code", built)


def _read_object(source: Any, stated: Stated) -> Matrix | Spectrum:
    """Other libraries' objects are known by their attributes, so none of them is imported."""
    if isinstance(source, Spectrum):
        return source
    if getattr(source, "is_Poly", False) is True or getattr(source, "is_scalar", False) is True:
        return sympy_spectrum(source, stated)
    if isinstance(source, Mapping) and not hasattr(source, "tocoo"):
        return stated_spectrum(source, stated)
    for size, generator, check in (("dimension", "generator_matrix", "check_matrix"), "kGH"):
        if hasattr(source, size) and hasattr(source, generator):
            return array_matrix(
                getattr(source, check if stated.matrix == "check" else generator), "generator"
            )
    if isinstance(source, list | tuple | np.ndarray) or hasattr(source, "shape"):
        flat = isinstance(source, list | tuple) or getattr(source, "ndim", 2) == 1
        if flat and not any(isinstance(row, list | tuple | np.ndarray) for row in source):
            return (
                array_matrix([source]) if stated.matrix else stated_spectrum(list(source), stated)
            )
        return array_matrix(source)
    raise InputError(
        f"a {type(source).__name__} is not a code: give a name such as 'bch:63,39', a path, a "
        "matrix, a Spectrum, a sympy enumerator, or a block code of komm or galois (terminate "
        "a convolutional code first, or name it with ztcc: or tbcc:)"
    )
