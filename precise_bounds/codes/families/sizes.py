"""Telling a size that doesn't exist the nearest that do."""

from collections.abc import Callable, Iterable

from precise_bounds.display import brief
from precise_bounds.errors import InputError


def nearest(value: int, options: Iterable[int], write: Callable[[int], str] = str) -> str:
    """The options on either side of a value, in words."""
    ordered = sorted(options)
    sides = [option for option in ordered if option < value][-1:]
    sides += [option for option in ordered if option > value][:1]
    return " or ".join(map(write, sides))


def require_size(family: str, n: int, k: int, sizes: dict[int, int], hint: str = "") -> None:
    """Refuse a size that is not among a family's, which has one dimension for each length."""
    if n not in sizes:
        options = nearest(n, sizes, lambda size: f"{family}:{size},{sizes[size]}")
        raise InputError(f"no {family} code has length {brief(n)}: try {options}{hint}")
    if sizes[n] != k:
        raise InputError(f"the {family} code of length {n} is {family}:{n},{sizes[n]}")
