"""A piece of work that runs only on the very code that sent it."""

import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Generic, TypeVar

from precise_bounds.cache import caching, is_enabled
from precise_bounds.errors import InputError
from precise_bounds.installed import source_digest

Result = TypeVar("Result")

_PACKAGE = __name__.partition(".")[0]
_FIX = "install the same precise-bounds here, on the scheduler and on every worker"


@dataclass(frozen=True, eq=False, repr=False)
class Task(Generic[Result]):
    """`function(piece)`, to be called here or pickled and called elsewhere.

    It travels as bytes in a call of `pickle.loads`, which any Python can receive. So a process
    with other code fails inside the task, where we hear of it: Dask would wait for ever on one
    that can't unpickle its work.
    """

    function: Callable[[Any], Result]
    piece: Any
    uses_cache: bool = field(default_factory=is_enabled)

    def __call__(self) -> Result:
        return _call(self.function, self.piece, self.uses_cache)

    def __reduce__(self) -> tuple[Any, ...]:
        from cloudpickle import dumps  # type: ignore[import-untyped]

        sealed = _Sealed(_version(), dumps((self.function, self.piece, self.uses_cache)))
        return partial, (pickle.loads, pickle.dumps(sealed))


@dataclass(frozen=True)
class _Sealed:
    version: str
    work: bytes

    def __reduce__(self) -> tuple[Any, ...]:
        return _open_and_run, (self.version, self.work)


def _open_and_run(version: str, work: bytes) -> Any:
    """Other versions call this too, so it keeps its module, its name and its arguments."""
    if version != _version():
        raise InputError(
            f"a worker or its scheduler has precise-bounds {_version()}, and this is {version}: "
            f"{_FIX}"
        )
    return _call(*pickle.loads(work))


def _call(function: Callable[[Any], Result], piece: Any, uses_cache: bool) -> Result:
    with caching(uses_cache):
        return function(piece)


@contextmanager
def refusing_older_versions() -> Iterator[None]:
    """Name the cause when a task finds no `_open_and_run` where it arrives."""
    try:
        yield
    except ImportError as error:
        if not f"{__name__}.".startswith(f"{error.name}."):
            raise
        raise InputError(
            f"a worker or its scheduler has an older precise-bounds, or none: {_FIX}"
        ) from error


def _version() -> str:
    return f"{sys.modules[_PACKAGE].__version__} (source {source_digest()})"
