"""From whatever a user has to a `Code`."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from precise_bounds.any_code import Code, with_accepted, with_systematic_encoder
from precise_bounds.arithmetic.exact import weight_limit, whole_number
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.display import brief, printable
from precise_bounds.doubts import settling
from precise_bounds.errors import InputError
from precise_bounds.limits import MAX_LENGTH, check_length
from precise_bounds.reading.code_names import is_name, named_code, named_files, suggestion
from precise_bounds.reading.content import as_code
from precise_bounds.reading.matrices.matrix import ROLES
from precise_bounds.reading.polar import frozen_positions
from precise_bounds.reading.stated import Stated, listed_positions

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
    systematic: bool | None = None,
    frozen: Iterable[int] | None = None,
    info: Iterable[int] | None = None,
    accept_reading: bool = False,
) -> Code:
    """A code from its name, a file, a matrix, a spectrum or an object of another library.

    Nothing is counted before `spectrum()` is called. If the source might describe a different
    code, it is refused, and the error says which option to add.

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
            False confirms the usual encoder, where a file leaves that in doubt.
        frozen: For a polar code's name, the frozen positions, counted from 0, or their mask.
        info: The same for the information positions, which include those of a CRC.
        accept_reading: Go on despite a doubt about the source. The doubt is then a
            `ReadingWarning`, and part of `reading`.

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
        stated = replace(stated, puncture=listed_positions(puncture))
    stated = replace(stated, variable=None if variable is None else str(variable))
    lists = {key: x for key, x in (("frozen", frozen), ("info", info)) if x is not None}
    with settling(accept_reading) as doubts:
        found = _read(source, stated, lists)
        stated.with_size(found.n, found.k)
    found = with_accepted(found, doubts)
    if ensemble and not found.ensemble:
        raise InputError(
            f"{found.name} is a specific code, not an average: leave out `ensemble=True`"
        )
    if systematic is not None:
        found = replace(found, _encoder_doubt="")
    if systematic is not None and _flag(systematic, "systematic"):
        found = with_systematic_encoder(found)
    if accept_reading and found._encoder_doubt:
        found = replace(found, _accepts_encoder=True)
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


def _file_code(path: str, stated: Stated) -> Code:
    if not path or not os.path.exists(path):  # noqa: PTH110 (Path.exists raises on long names)
        shown = path if len(path) < 300 and path.isprintable() else brief(path)
        raise InputError(f"'{shown}' is neither a file nor a code's name. {suggestion(path)}")
    from precise_bounds.reading.code_files import read_code  # a name needs none of the readers

    return read_code(path, stated)


def _read(source: Any, stated: Stated, lists: Mapping[str, Iterable[int]]) -> Code:
    is_named = isinstance(source, str) and is_name(source)
    is_file = isinstance(source, str | os.PathLike) and not is_named
    if lists and not is_named:
        raise InputError("frozen= and info= go with a polar code's name, such as polar:16,6")
    if is_file:
        return _file_code(os.fsdecode(source), stated)
    if stated.variable is not None and not (is_named and named_files(source)):
        raise InputError("`variable=` chooses among the parts of a file: leave it out")
    if is_named:
        return as_code(named_code(source, partial(_frozen, stated.variable), lists), stated)
    if isinstance(source, Code | Spectrum):
        return as_code(source, stated)
    from precise_bounds.reading.objects import read_object  # a name needs none of the readers

    return as_code(read_object(source, stated), stated)


def _frozen(variable: str | None, option: str, given: Any, n: int) -> list[int]:
    """A polar code's frozen positions, from the file or the list that an option gives."""
    from precise_bounds.reading.code_files import read_positions

    if isinstance(given, str | os.PathLike):
        name, numbers = printable(os.fspath(given)), read_positions(os.fspath(given), n, variable)
    else:
        name = f"the list for {option}="
        items = islice(given if isinstance(given, Iterable) else [given], MAX_LENGTH + 1)
        numbers = [
            whole_number(int(x) if isinstance(x, bool | np.bool_) else x, name) for x in items
        ]
    return frozen_positions(numbers, n, option, name)
