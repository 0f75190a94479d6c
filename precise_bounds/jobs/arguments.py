"""From users' arguments to codes and bounds."""

from collections.abc import Iterable
from numbers import Number
from typing import Any

from precise_bounds.bounds import registry
from precise_bounds.bounds.refinement import RefinedBound
from precise_bounds.codes.code import Code
from precise_bounds.codes.namesakes import told_apart
from precise_bounds.errors import InputError
from precise_bounds.reading import loading

CodeLike = Any  # whatever `code` takes
BoundLike = str | RefinedBound

DEFAULT_BOUND = "improved-union"


class Default(int):
    """A default value that can be told from the same number given by the user."""


DEFAULT_DIGITS = Default(15)


def codes_of(codes: CodeLike, accept_reading: bool = False) -> list[Code]:
    """One code, or a list or tuple of them."""
    listed = isinstance(codes, list | tuple)  # a list of counts or of rows is one code
    several = listed and not any(isinstance(c, list | tuple | Number) for c in codes)
    if several and not codes:
        raise InputError("the list of codes is empty: give at least one, such as 'golay:24,12'")
    given = codes if several else [codes]
    return told_apart([loading.code(code, accept_reading=accept_reading) for code in given])


def bounds_of(bounds: BoundLike | Iterable[BoundLike]) -> tuple[BoundLike, ...]:
    """One bound, several, or names between commas. Each is checked and kept once."""
    if isinstance(bounds, str):
        bounds = bounds.split(",")
    given = list(bounds) if isinstance(bounds, Iterable) else [bounds]
    if not given:
        raise InputError(f"name at least one bound: {', '.join(registry.BOUND_NAMES)}")
    named = [(registry.find(bound).name, bound) for bound in given]
    kept = tuple(dict.fromkeys(name if isinstance(b, str) else b for name, b in named))
    if len(kept) != len(dict(named)):
        raise InputError("two bounds have one name: tell them apart with refine(..., name=...)")
    return kept
