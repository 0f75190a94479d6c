"""Output files: which format a name asks for, and writing that is all or nothing."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from precise_bounds.display import FilePath, printable
from precise_bounds.errors import InputError

FORMATS = {".txt": "text", ".csv": "csv", ".json": "json", ".tex": "latex", ".md": "markdown"}


def format_for(path: FilePath | None, format: str | None) -> str:
    """The `format` if one is given, or else what the extension of `path` says; text for no path.

    >>> format_for("bounds.TEX", None), format_for("bounds.dat", "csv")
    ('latex', 'csv')
    """
    names = ", ".join(FORMATS.values())
    if format is not None:
        if format not in FORMATS.values():
            raise InputError(f"there is no format {format!r}; use one of {names}")
        return format
    if path is None:
        return "text"
    extension = Path(path).suffix.lower()
    if extension not in FORMATS:
        raise InputError(
            f"the name {printable(os.fspath(path))} doesn't say which format to write; end it in "
            f"one of {', '.join(FORMATS)}, or give `format=` ({names})"
        )
    return FORMATS[extension]


def check_writable(path: FilePath) -> None:
    """Refuse now, before any long work, a path that `write_atomically` would refuse."""
    with _explained(path):
        target = _checked(path)
        if not _is_stream(target):
            with _temporary_beside(target.resolve()) as temporary:
                temporary.touch(exist_ok=False)


def write_atomically(path: FilePath, data: bytes) -> None:
    """Write all of `data` to `path`, or leave everything as it was.

    An existing file keeps its permissions, and a symbolic link stays a link to the new content.
    A device or a pipe can't be replaced, and is simply written to.
    """
    with _explained(path):
        target = _checked(path)
        if _is_stream(target):
            with target.open("ab") as stream:
                stream.write(data)
            return
        target = target.resolve()
        with _temporary_beside(target) as temporary:
            with temporary.open("xb") as file:
                if target.exists():
                    temporary.chmod(stat.S_IMODE(target.stat().st_mode))
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            temporary.replace(target)


def _checked(path: FilePath) -> Path:
    name, target = os.fspath(path), Path(path)
    if not name or "\0" in name:
        raise InputError(f"{name!r} is not a file name; give one such as bounds.csv")
    if name.endswith(("/", os.sep)) or target.is_dir():
        raise InputError(f"{printable(name)} is a folder; give the name of a file in it")
    try:
        target.stat()
    except FileNotFoundError:
        return target
    if not os.access(target, os.W_OK):
        raise InputError(f"{printable(name)} is read-only; allow writing, or choose another name")
    return target


def _is_stream(target: Path) -> bool:
    """Whether `target` is a device, a pipe, or a file that our own output is redirected to."""
    if not target.exists():
        return False
    if not target.is_file():
        return True
    return target.is_symlink() and any(_is_open_as(target, descriptor) for descriptor in (1, 2))


def _is_open_as(target: Path, descriptor: int) -> bool:
    try:
        return os.path.samestat(target.stat(), os.fstat(descriptor))
    except OSError:  # the descriptor is closed
        return False


@contextmanager
def _temporary_beside(target: Path) -> Iterator[Path]:
    """An unused name, cleared afterwards. A file of `tempfile` would ignore the user's umask."""
    temporary = target.with_name(f".precise-bounds-{os.urandom(8).hex()}.tmp")
    try:
        yield temporary
    finally:
        temporary.unlink(missing_ok=True)


@contextmanager
def _explained(path: FilePath) -> Iterator[None]:
    name = printable(os.fspath(path))
    try:
        yield
    except BrokenPipeError:  # the reader has had enough, which is no fault in the input
        raise
    except FileNotFoundError as error:
        raise InputError(f"can't write {name}: its folder does not exist; make it first") from error
    except OSError as error:
        reason = error.strerror or error
        raise InputError(f"can't write {name}: {reason}; fix that, or write elsewhere") from error
