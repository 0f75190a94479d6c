"""Counts, caps, codewords and tables that were slow to find, saved in the user's cache folder.

An entry is named by a hash of the exact question and of the software that answered it, and it
holds JSON behind a checksum. A missing or damaged entry is computed again, and a folder that can't
be written is passed over. So the cache changes how long a call takes, and never its result.
"""

import hashlib
import os
import pickle
import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import fields, is_dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from types import MappingProxyType, SimpleNamespace
from typing import Any, NamedTuple, TypeVar

from precise_bounds import exact_json
from precise_bounds.errors import InputError
from precise_bounds.installed import source_digest

T = TypeVar("T")

FOLDER_VARIABLE = "PRECISE_BOUNDS_CACHE"
MAX_BYTES = 256 * 2**20
_MAX_ENTRY_BYTES = MAX_BYTES // 8
_WORTH_SAVING_SECONDS = 0.05
_KEPT_IN_MEMORY = 64
_LIBRARIES = ("gmpy2", "mpmath", "numba", "numpy", "scipy")
_OUR_FILES = re.compile(r"[0-9a-f]{64}\.(entry|[0-9a-f]{16}\.part)")

_is_enabled = ContextVar("is_enabled", default=True)
_in_memory: dict[str, Any] = {}


class Usage(NamedTuple):
    """How many entries there are, and their size in bytes."""

    entries: int
    size: int


def folder() -> Path:
    """The folder that PRECISE_BOUNDS_CACHE names, or else the platform's usual one."""
    if chosen := os.environ.get(FOLDER_VARIABLE):
        return Path(chosen)
    from platformdirs import user_cache_path

    return user_cache_path("precise-bounds", appauthor=False) / "counts"


def is_enabled() -> bool:
    """Whether the folder is in use here. Threads and other processes have to be told."""
    return _is_enabled.get()


@contextmanager
def caching(is_wanted: bool) -> Iterator[None]:
    """Keep away from the cache folder within the block, unless it is wanted here and outside."""
    token = _is_enabled.set(bool(is_wanted) and _is_enabled.get())
    try:
        yield
    finally:
        _is_enabled.reset(token)


def remembered(question: tuple[Any, ...], compute: Callable[[], T]) -> T:
    """`compute()`, or its earlier answer. The question must hold all that the answer depends on.

    The answer is made of what `exact_json` can write, and nobody may change it afterwards.
    """
    key = _key(question)
    answer: T
    if key in _in_memory:
        answer = _in_memory.pop(key)
    else:
        answer, is_worth_keeping = _read_or_computed(key, compute)
        if not is_worth_keeping:
            return answer
    _in_memory[key] = answer
    for oldest in list(_in_memory)[:-_KEPT_IN_MEMORY]:
        _in_memory.pop(oldest, None)
    return answer


def saved(question: tuple[Any, ...], compute: Callable[[], T]) -> T:
    """As `remembered`, for an answer that is kept only in the folder, and not in memory too."""
    return _read_or_computed(_key(question), compute)[0] if _is_enabled.get() else compute()


def _read_or_computed(key: str, compute: Callable[[], T]) -> tuple[T, bool]:
    """The answer, and whether it was slow to find."""
    if _is_enabled.get() and (found := _read(key)):
        return found[0], True
    start = time.perf_counter()
    answer = compute()
    is_slow = time.perf_counter() - start >= _WORTH_SAVING_SECONDS
    if is_slow and _is_enabled.get():
        _write(key, answer)
    return answer, is_slow


def usage() -> Usage:
    sizes = [status.st_size for _, status in _entries()]
    return Usage(len(sizes), sum(sizes))


def clear() -> None:
    """Delete every entry, and no other file of the folder."""
    _in_memory.clear()
    for path, _ in _entries():
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            raise InputError(
                f"the cache can't be cleared: {error.strerror}. Allow writing to {folder()}"
            ) from None


class _Hasher(pickle.Pickler):
    """Pickling is only a way to list an object's contents here. Nothing is ever unpickled."""

    def reducer_override(self, item: Any) -> Any:
        if is_dataclass(item) and not isinstance(item, type):  # without what it has cached
            names = (field.name for field in fields(item) if field.hash is not False)
            return type(item), tuple(getattr(item, name) for name in names)
        return (dict, (dict(item),)) if isinstance(item, MappingProxyType) else NotImplemented


def fingerprint(item: Any) -> str:
    """A hash that two codes or spectra share just if they have exactly the same contents."""
    return _key((item,))


def remember(question: tuple[Any, ...], answer: Any) -> None:
    """Keep an answer from elsewhere for `remembered`, in this process only."""
    _in_memory[_key(question)] = answer


def _key(question: tuple[Any, ...]) -> str:
    digest = hashlib.sha256(_software())
    hasher = _Hasher(SimpleNamespace(write=digest.update), protocol=5)
    hasher.fast = True  # equal parts are written alike, whether or not they are one object
    hasher.dump(question)
    return digest.hexdigest()


@cache
def _software() -> bytes:
    """Our source, and the installed libraries that compute or choose for us."""
    origins = (getattr(find_spec(name), "origin", None) for name in _LIBRARIES)
    libraries = [(origin, Path(origin).stat().st_mtime_ns) for origin in origins if origin]
    return repr((source_digest(), libraries)).encode()


def _checksum(key: str, content: bytes) -> bytes:
    """It covers the name too, so that an entry can't pass for another."""
    return hashlib.sha256(key.encode() + content).hexdigest().encode()


def _read(key: str) -> list[Any]:
    """The saved answer in a list, or an empty list."""
    with suppress(OSError, ValueError, RuntimeError):  # the last, if there is no home folder
        path = folder() / f"{key}.entry"
        if path.is_file() and path.stat().st_size <= 2 * _MAX_ENTRY_BYTES:
            checksum, _, content = path.read_bytes().partition(b"\n")
            if checksum == _checksum(key, content):
                with suppress(OSError):
                    os.utime(path)  # the entries that were used least recently go first
                return [exact_json.loads(content)]
    return []


def _write(key: str, answer: Any) -> None:
    content = exact_json.dumps(answer, _MAX_ENTRY_BYTES)
    if content is None:
        return
    with suppress(OSError, ValueError, RuntimeError):
        folder().mkdir(mode=0o700, parents=True, exist_ok=True)
        partial = folder() / f"{key}.{os.urandom(8).hex()}.part"
        try:
            partial.write_bytes(_checksum(key, content) + b"\n" + content)
            partial.replace(folder() / f"{key}.entry")
        finally:
            partial.unlink(missing_ok=True)
        _trim()


def _trim() -> None:
    size = 0
    for path, status in sorted(_entries(), key=lambda entry: -entry[1].st_mtime_ns):
        size += status.st_size
        if size > MAX_BYTES:
            path.unlink(missing_ok=True)


def _entries() -> list[tuple[Path, os.stat_result]]:
    entries = []
    with suppress(OSError, RuntimeError):
        for path in folder().iterdir():
            if _OUR_FILES.fullmatch(path.name):
                with suppress(OSError):  # another process has just deleted it
                    entries.append((path, path.stat()))
    return entries
