"""From whatever a user has to a `Code`."""

import os
import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from precise_bounds.arithmetic.exact import weight_limit, whole_number
from precise_bounds.codes.code import Code, with_systematic_encoder
from precise_bounds.codes.families.names import is_name, named_code, suggestion
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.display import brief
from precise_bounds.errors import InputError
from precise_bounds.limits import MAX_LENGTH, check_length
from precise_bounds.reading.content import as_code
from precise_bounds.reading.matrices.matrix import ROLES
from precise_bounds.reading.stated import Stated

_MATRICES = (*ROLES.values(), "parity")


def code(
    source: Any,
    *,
    n: int | None = None,
    k: int | None = None,
    matrix: str | None = None,
    max_weight: int | None = None,
    ensemble: bool = False,
    lifting: int | None = None,
    puncture: str | Iterable[int] | None = None,
    variable: str | None = None,
    systematic: bool = False,
) -> Code:
    """A code from its name, a file, a matrix, a spectrum or an object of another library.

    Nothing is counted before `spectrum()` is called. If the source might describe a different
    code, a `ReadingWarning` says which option to add.

    Parameters:
        source: A name such as "bch:63,39", the path of a matrix or a spectrum, a komm or galois
            code, a NumPy or SciPy matrix, a sympy weight enumerator, a `Spectrum`, bare counts,
            or a `Code`.
        n: The length that is sent, where the source can't tell it. Otherwise they must agree.
        k: The dimension, likewise.
        matrix: What a matrix is: "generator", "check", or "parity" for the block P of
            G = [I P] or its transpose, between which `k` or the file's title decides.
        max_weight: The weight up to which the spectrum is known, or is to be counted.
        ensemble: Whether the counts are an average over codes of dimension k or more.
        lifting: The size of a base graph's circulants.
        puncture: The positions that are not sent, counted from 0, also as text such as "0:15,20".
        variable: Which of a file's variables, sheets, lines or groups of rows holds the code.
        systematic: Whether to give the code a systematic encoder. Only bit errors depend on it.

    Returns:
        The `Code`. Its `reading` says how a source that could mean several codes was taken.

    Examples:
        >>> code("hamming:7,4").spectrum()
        Spectrum(7, 4, {0: 1, 3: 7, 4: 7, 7: 1})
        >>> code([[1, 1, 0], [0, 1, 1]], matrix="check").spectrum()
        Spectrum(3, 1, {0: 1, 3: 1})
    """
    stated = _checked_options(n, k, matrix, max_weight, ensemble)
    if lifting is not None:
        stated = replace(stated, lifting=whole_number(lifting, "`lifting=`", 1, MAX_LENGTH))
    if puncture is not None:
        stated = replace(stated, puncture=_positions(puncture))
    is_named = isinstance(source, str) and is_name(source)
    if isinstance(source, str | os.PathLike) and not is_named:
        choice = None if variable is None else str(variable)
        found = _file_code(os.fsdecode(source), replace(stated, variable=choice))
    elif variable is not None:
        raise InputError("`variable=` chooses among the parts of a file: leave it out")
    elif is_named:
        found = as_code(named_code(source, _read_frozen), stated)
    elif isinstance(source, Code | Spectrum):
        found = as_code(source, stated)
    else:
        from precise_bounds.reading.objects import read_object  # a name needs none of the readers

        found = as_code(read_object(source, stated), stated)
    stated.with_size(found.n, found.k)
    if ensemble and not found.ensemble:
        raise InputError(
            f"{found.name} is a specific code, not an average: leave out `ensemble=True`"
        )
    if _flag(systematic, "systematic"):
        found = with_systematic_encoder(found)
    return found if stated.max_weight is None else replace(found, _max_weight=stated.max_weight)


def _checked_options(n: Any, k: Any, matrix: Any, max_weight: Any, ensemble: Any) -> Stated:
    if n is not None:
        check_length(n := whole_number(n, "`n=`"))
    if k is not None and (k := whole_number(k, "`k=`")) < 1:
        raise InputError(f"`k=` must be at least 1, not {brief(k)}")
    if matrix is not None and not (isinstance(matrix, str) and matrix in _MATRICES):
        raise InputError(
            f"`matrix=` is 'generator', 'check' or 'parity', not '{brief(matrix)}'. A parity-check "
            "matrix is 'check', and 'parity' is the block P of G = [I P]"
        )
    return Stated(n, k, matrix, weight_limit(max_weight), _flag(ensemble, "ensemble"))


def _flag(value: Any, name: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not '{brief(value)}'")
    return bool(value)


def _positions(given: Any) -> tuple[int, ...]:
    """Positions, or text that lists them and ranges. As in MATLAB, a range includes its end."""
    name = "a position in `puncture=`"
    if isinstance(given, str):
        parts = [] if given.strip().lower() in ("", "none") else given.split(",")
        given = (position for part in parts for position in _range(part))
    elif not isinstance(given, Iterable) or getattr(given, "ndim", 1) != 1:
        given = [given]
    places = [whole_number(j, name, 0, MAX_LENGTH - 1) for j in islice(given, MAX_LENGTH + 1)]
    if len(set(places)) < len(places):
        raise InputError(
            "`puncture=` names a position twice: list the positions that are not sent, "
            "counted from 0, and not a pattern of 0s and 1s"
        )
    return tuple(places)


def _range(text: str) -> range:
    if re.fullmatch(r" *+[0-9]{1,9} *+(?:: *+[0-9]{1,9} *+){0,2}", text):
        first, *step, last = map(int, text.split(":") if ":" in text else (text, text))
        if first <= last and step != [0]:
            return range(first, last + 1, *step)
    raise InputError(
        f"`puncture=` lists positions from 0, as in 0:15,20 or 0:4:63, not "
        f"'{brief(text)}'. A convolutional code's pattern goes in its name, after puncture="
    )


def _file_code(path: str, stated: Stated) -> Code:
    if not path or not os.path.exists(path):  # noqa: PTH110 (Path.exists raises on long names)
        shown = path if len(path) < 300 and path.isprintable() else brief(path)
        raise InputError(f"'{shown}' is neither a file nor a code's name. {suggestion(path)}")
    from precise_bounds.reading.code_files import read_code  # a name needs none of the readers

    return read_code(path, stated)


def _read_frozen(path: str, n: int) -> list[int]:
    from precise_bounds.reading.code_files import read_frozen

    return read_frozen(path, n)
