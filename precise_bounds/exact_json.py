"""Exact numbers, containers and the package's own records as JSON, with their types kept.

Reading builds plain data only. It imports nothing, and calls no constructor of a record.

>>> from gmpy2 import mpq
>>> loads(dumps({(1, 3): mpq(7, 2)}, 100))
{(1, 3): mpq(7,2)}
"""

import json
import sys
from collections.abc import Callable
from dataclasses import fields
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from types import MappingProxyType
from typing import Any

from gmpy2 import mpq, mpz

_SEQUENCES = {kind.__name__: kind for kind in (tuple, list, frozenset)}
_NUMBERS: dict[str, Callable[[str], Any]] = {
    "int": lambda text: int(mpz(text, 16)),
    "mpz": lambda text: mpz(text, 16),
    "mpq": lambda text: mpq(*(mpz(part, 16) for part in text.split("/"))),
    "Fraction": lambda text: Fraction(*(int(mpz(part, 16)) for part in text.split("/"))),
}


class _TooLargeError(Exception):
    """The text would be longer than allowed."""


def dumps(value: Any, most_bytes: int) -> bytes | None:
    """The value as JSON, or None if that would take more than about so many bytes."""
    size = 0

    def encoded(item: Any) -> Any:
        nonlocal size
        kind = type(item).__name__
        size += 8 + (item.numerator.bit_length() // 4 if kind in _NUMBERS else 0)
        size += item.denominator.bit_length() // 4 if kind == "mpq" else 0
        if size > most_bytes:
            raise _TooLargeError
        if item is None or type(item) in (bool, str, float):
            return item
        if kind in _NUMBERS:
            return item if kind == "int" and abs(item) < 2**53 else [kind, mpq(item).digits(16)]
        if kind == "Decimal":
            return [kind, str(item)]
        if kind in _SEQUENCES:
            return [kind, [encoded(part) for part in item]]
        if kind in ("dict", "mappingproxy"):
            return [kind, [[encoded(key), encoded(part)] for key, part in item.items()]]
        return [f"{type(item).__module__}:{kind}", [encoded(part) for part in _parts(item)]]

    try:
        return json.dumps(encoded(value), separators=(",", ":")).encode()
    except _TooLargeError:
        return None


def _parts(record: Any) -> list[Any]:
    """Of an enumeration's member, a named tuple, a dataclass or an mpf. Others are a TypeError."""
    if hasattr(record, "_mpf_"):
        return list(record._mpf_)
    if isinstance(record, Enum):
        return [record.name]
    if isinstance(record, tuple):
        return list(record)
    return [getattr(record, field.name) for field in fields(record)]


def loads(text: bytes) -> Any:
    """What `dumps` wrote. Anything else raises a ValueError."""
    try:
        return _decoded(json.loads(text))
    except (TypeError, LookupError, ArithmeticError, RecursionError) as error:
        raise ValueError("this is not exact JSON") from error


def _decoded(item: Any) -> Any:
    if not isinstance(item, list):
        return item
    kind, content = item
    if kind in _NUMBERS:
        return _NUMBERS[kind](content)
    if kind == "Decimal":
        return Decimal(content)
    if kind in _SEQUENCES:
        return _SEQUENCES[kind](map(_decoded, content))
    if kind in ("dict", "mappingproxy"):
        mapping = {_decoded(key): _decoded(part) for key, part in content}
        return mapping if kind == "dict" else MappingProxyType(mapping)
    module, _, name = str(kind).partition(":")
    record_type, parts = vars(sys.modules[module])[name], list(map(_decoded, content))
    if not (module.startswith(f"{__package__}.") and isinstance(record_type, type)):
        raise ValueError(f"{kind} is none of our records")
    if issubclass(record_type, Enum):
        return record_type[parts[0]]
    if issubclass(record_type, tuple):
        return tuple.__new__(record_type, parts)
    record: Any = object.__new__(record_type)
    if hasattr(record_type, "_mpf_"):
        record._mpf_ = tuple(parts)
        return record
    for field, part in zip(fields(record), parts, strict=True):
        object.__setattr__(record, field.name, part)
    return record
