"""Arrays as codes: what one array is, and which of a file's variables is meant."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import reduce
from operator import xor
from random import Random
from typing import Any

import numpy as np

from precise_bounds.any_code import Code
from precise_bounds.codes.algebra.sparse import independent_rows
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.errors import InputError, LimitError
from precise_bounds.limits import MAX_LENGTH, check_length
from precise_bounds.reading.content import Content, as_code
from precise_bounds.reading.matrices.index_lists import MAX_INDICES, index_matrix
from precise_bounds.reading.matrices.matrix import ROLES, Matrix, array_matrix
from precise_bounds.reading.matrices.quasi_cyclic import MAX_BLOCKS, declared_lifting, shifts_matrix
from precise_bounds.reading.misreadings import EVENTS_HINT
from precise_bounds.reading.names import chosen, leaf, quoted
from precise_bounds.reading.page import distinct
from precise_bounds.reading.polar import ordered_code
from precise_bounds.reading.sizes import sizes_in
from precise_bounds.reading.spectra.columns import heading
from precise_bounds.reading.spectra.counts import stated_spectrum
from precise_bounds.reading.stated import Stated

_TRIAL_WORDS = 64


def array_content(array: Any, stated: Stated) -> Content:
    """A matrix, lists of positions, shifts, counts, weights with counts, or a polar order."""
    if array.ndim == 1 and not stated.matrix and not stated.lifting:
        return counts_content(array, stated)
    array = np.atleast_2d(array) if array.ndim == 1 else array
    if array.ndim != 2 or not isinstance(array, np.ndarray) or not array.size:
        return array_matrix(array)
    if _may_be_lists(array, stated) and (
        matrix := index_matrix(array.astype(np.int64).tolist(), stated)
    ):
        return matrix
    if stated.lifting or (min(array.shape) > 1 and _holds_shifts(array)):
        array = _with_zero_blocks(array)
        if array.size > MAX_BLOCKS:
            raise LimitError(f"a table of shifts has at most {MAX_BLOCKS:,}: check the array")
        if not _is_whole(array):
            raise InputError("a table of shifts holds whole numbers, with -1 for a zero block")
        return shifts_matrix(array.astype(np.int64).tolist(), stated)
    if not stated.matrix and array.dtype.kind in "iufO" and not _is_binary(array):
        if 1 in array.shape:
            return counts_content(array.ravel(), stated)
        for pairs in (array, array.T):
            if pairs.shape[1] == 2 and _are_weights(pairs[:, 0]):
                return _paired(pairs[:, 0], pairs[:, 1], stated)
    return array_matrix(array)


def variables_code(arrays: Mapping[str, Any], words: Iterable[str], stated: Stated) -> Code:
    """What the variable chosen holds; or else G or H; or else the only one that could be a code."""
    if {"dfree", "event"} <= set(map(leaf, arrays)):
        raise InputError(f"this is what MATLAB's distspec returns. {EVENTS_HINT}")
    if stated.variable is not None:
        names = [chosen(arrays, part) for part in stated.variable.split(",", 1)]
    elif (name := _named_matrix(arrays, stated)) is not None:
        names = [name]
    else:
        names = _candidates(arrays, stated)
    if len(arrays) > 1:
        stated = stated.noting(f"variable {' and '.join(names)}")
    scalars = _scalars_beside(names[0], arrays)
    prose = "\n".join([*words, "", *(f"{name} = {value}" for name, value in scalars.items())])
    stated = stated.telling(" ".join(names), sizes_in(prose))
    stated = replace(stated, declared_lifting=declared_lifting(scalars))
    if len(names) == 2:
        return as_code(_paired(arrays[names[0]], arrays[names[1]], stated), stated)
    array, role = arrays[names[0]], ROLES.get(leaf(names[0]))
    content = array_content(array, replace(stated, matrix=stated.matrix or role))
    if isinstance(content, Matrix) and not content.lifting:
        content = replace(content, role=role)
    return as_code(content, stated)


def _scalars_beside(name: str, arrays: Mapping[str, Any]) -> dict[str, int]:
    """The whole numbers that stand alone, or in the same struct as this variable."""
    owners = ("", name.rpartition(".")[0])
    return {
        leaf(key): int(array.item())
        for key, array in arrays.items()
        if isinstance(array, np.ndarray) and array.size == 1 and _is_whole(array)
        if key.rpartition(".")[0] in owners
    }


def _named_matrix(arrays: Mapping[str, Any], stated: Stated) -> str | None:
    """G or H. If there are both, they must agree."""
    if stated.matrix == "parity":
        return "P" if "P" in arrays else None
    names = [name for name in ROLES if name in arrays]
    names = names or [name for name in arrays if leaf(name) in ROLES]
    roles = {ROLES[leaf(name)]: name for name in names}
    if not names or len(roles) < len(names) or stated.lifting:
        return None
    if len(roles) == 2 and not stated.matrix:
        _check_duals(*(array_matrix(arrays[roles[role]]) for role in ROLES.values()))
    return roles[stated.matrix if stated.matrix in roles else max(roles)]  # G, as it is the encoder


def _check_duals(generator: Matrix, check: Matrix) -> None:
    ranks = len(independent_rows(generator.rows)) + len(independent_rows(check.rows))
    # A check that fails on some row of G fails on half of all their sums.
    draw = Random(0)
    words = (
        reduce(xor, (row for row in generator.rows if draw.getrandbits(1)), 0)
        for _ in range(_TRIAL_WORDS)
    )
    if not generator.columns == check.columns == ranks or any(
        (word & row).bit_count() % 2 for word in words for row in check.rows
    ):
        raise InputError(
            'G and H describe different codes: choose one with `matrix="generator"` or '
            '`matrix="check"`'
        )


def _candidates(arrays: Mapping[str, Any], stated: Stated) -> list[str]:
    """The one variable that could be a code, or the two that are named as weights and counts."""
    sizes = {name: math.prod(array.shape) for name, array in arrays.items()}
    names = [name for name, size in sizes.items() if size > 1] or list(arrays)[: len(arrays) == 1]
    headed = [[name for name in names if heading(leaf(name)) == key] for key in ("weight", "count")]
    if list(map(len, headed)) == [1, 1] and sizes[headed[0][0]] == sizes[headed[1][0]]:
        return [*headed[0], *headed[1]]
    likely = names if len(names) == 1 else [n for n in names if _may_be_code(arrays[n], stated)]
    if len(likely) == 1:
        return likely
    if not names:
        raise InputError(
            "the file holds no array of real numbers: save a matrix or the counts as one, with "
            "double(…) for a gf or sym object"
        )
    shapes = [f"{name} ({'×'.join(map(str, arrays[name].shape))})" for name in likely or names]
    raise InputError(
        f"the file has {len(shapes)} matrices or vectors, {quoted(shapes)}: choose one with "
        '`variable="NAME"`, or weights and their counts with `variable="NAME,NAME"`'
    )


def _may_be_code(array: Any, stated: Stated) -> bool:
    if array.ndim > 2 or not isinstance(array, np.ndarray):
        return bool(array.ndim == 2)
    is_vector, is_binary = array.size == max(array.shape), _is_binary(array)
    if stated.lifting:
        return not is_vector and not is_binary and _is_whole(_with_zero_blocks(array))
    if stated.matrix:
        return is_binary and array.shape[-1] > 1
    if not is_vector:
        return _is_whole(array) or 2 in array.shape
    first, last = float(array.flat[0]), float(array.flat[-1])
    is_order = abs(first - last) == array.size - 1 and array.size.bit_count() == 1
    return float(array.max()) > 1 and (first == 1 or is_order)  # counts start with A_0 = 1


def counts_content(vector: Any, stated: Stated) -> Content:
    """The counts from weight 0 on, unless they are every position once, as a polar order is."""
    check_length(max(len(vector) - 1, 1))
    small = all(
        isinstance(x, int | float | np.integer | np.floating)
        and 0 <= x <= MAX_LENGTH
        and x == int(x)
        for x in vector
    )
    code = ordered_code(list(map(int, vector)), stated) if small else None
    return code or stated_spectrum(list(vector), stated)


def _paired(weights: Any, counts: Any, stated: Stated) -> Spectrum:
    dense = isinstance(weights, np.ndarray) and isinstance(counts, np.ndarray)
    if not (dense and weights.size == counts.size and _are_weights(weights.ravel())):
        raise InputError(
            "the weights must be whole and ascending, and as many as the counts: name the weights "
            'first, as in `variable="d,A"`'
        )
    pairs = zip(map(int, weights.flat), counts.flat, strict=True)
    return stated_spectrum(distinct(pairs), stated.noting("read as weights and counts"))


def _are_weights(vector: Any) -> bool:
    if vector.size > MAX_LENGTH + 1:
        return False
    vector = np.array(vector.tolist())  # counts of many digits make a table of Python's ints
    return _is_whole(vector) and vector.min() >= 0 and bool((vector[1:] > vector[:-1]).all())


def _holds_shifts(array: Any) -> bool:
    array = _with_zero_blocks(array)
    return _is_whole(array) and array.min() == -1


def _with_zero_blocks(array: Any) -> Any:
    """With −1 for NaN, which some tables of shifts have for a zero block."""
    return np.where(np.isnan(array), -1, array) if array.dtype.kind == "f" else array


def _may_be_lists(array: Any, stated: Stated) -> bool:
    return bool(
        stated.matrix and array.size <= MAX_INDICES and _is_whole(array) and array.max() > 1
    )


def _is_binary(array: Any) -> bool:
    return bool(((array == 0) | (array == 1)).all())


def _is_whole(array: Any) -> bool:
    """Whether it holds only whole numbers of ordinary size, and some."""
    if array.dtype.kind not in "biuf" or not array.size:
        return False
    small = float(array.min()) > -(2**31) and float(array.max()) < 2**31
    return small and (array.dtype.kind != "f" or bool((np.rint(array) == array).all()))
