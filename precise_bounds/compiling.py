"""Compiling with numba, and keeping the compiled code for the next run."""

import os
import stat
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import event
from numba.core.caching import FunctionCache
from numba.extending import intrinsic

from precise_bounds.parallel import Workers, announce

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def helper(function: Callable[..., Any]) -> Any:
    """A function that only compiled code calls. It is stored with its callers.

    It allocates nothing, so it needs none of numba's reference counting, which is slow.
    """
    return numba.njit(function, no_cpython_wrapper=True, _nrt=False, **_OPTIONS)


def kernel(function: Callable[..., Any]) -> Any:
    """A function that Python calls, compiled at its first use and then read from a cache.

    numba tries `NUMBA_CACHE_DIR`, the package's folder and the user's cache folder. If none can be
    written we try a private temporary folder, and failing that we compile in every run.
    """
    compiled, chosen = numba.njit(function, **_OPTIONS), numba.config.CACHE_DIR
    with suppress(OSError, RuntimeError):
        try:
            compiled._cache = _Cache(function)
        except RuntimeError:
            numba.config.CACHE_DIR = str(_private_folder())
            compiled._cache = _Cache(function)
    numba.config.CACHE_DIR = chosen
    return compiled


class _Cache(FunctionCache):  # type: ignore[misc]
    """numba's cache, in which a damaged file or a full disk only costs a compilation."""

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return super().load_overload(*arguments)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):
            super().save_overload(*arguments)


def _private_folder() -> Path:
    """A temporary folder that nobody else can write to, since what it holds is run."""
    user = os.getuid() if hasattr(os, "getuid") else 0  # on Windows each user has their own
    folder = Path(tempfile.gettempdir(), f"precise-bounds-{user}")
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    is_shared = os.name == "posix" and (status.st_uid != user or status.st_mode & 0o077)
    if is_shared or not stat.S_ISDIR(status.st_mode):
        raise PermissionError(f"{folder} is not a private folder")
    return folder


def warm_up(call: Callable[[], object], workers: Workers | None) -> None:
    """Make a small call before the workers start, and tell the user if that has to compile."""
    with event.install_listener("numba:compile", _Announcer(workers)):
        call()


class _Announcer(event.Listener):  # type: ignore[misc]
    has_spoken = False

    def __init__(self, workers: Workers | None) -> None:
        self.workers = workers

    def on_start(self, _: object) -> None:
        if not _Announcer.has_spoken:
            announce(self.workers, "compiling to machine code, which only a first run does")
        _Announcer.has_spoken = True

    def on_end(self, _: object) -> None:
        pass


@intrinsic  # type: ignore[untyped-decorator]
def ones(_: Any, limb: Any) -> Any:
    """The number of ones in a 64-bit limb, as one machine instruction."""
    return numba.int64(limb), lambda _, builder, __, values: builder.ctpop(values[0])
