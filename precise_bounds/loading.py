"""From whatever a user has to a `Code`."""

from dataclasses import replace
from typing import Any

from precise_bounds.codes.code import Code
from precise_bounds.codes.names import named_code
from precise_bounds.codes.spectrum import Spectrum


def code(
    source: Any,
    *,
    n: int | None = None,
    k: int | None = None,
    matrix: str | None = None,
    max_weight: int | None = None,
    ensemble: bool = False,
) -> Code:
    """The code of a name or a spectrum."""
    if isinstance(source, Spectrum):
        source = Code(source.name, source)
    found = source if isinstance(source, Code) else named_code(source)
    return found if max_weight is None else replace(found, _max_weight=max_weight)
