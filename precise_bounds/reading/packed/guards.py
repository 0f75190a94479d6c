"""What the binary formats share. Libraries trust a file's sizes, so each is checked first."""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from precise_bounds.errors import InputError, LimitError
from precise_bounds.limits import MAX_FILE_BYTES

MAX_VARIABLES = 10_000
MAX_DEPTH = 20

_NUMBER_CELL = re.compile(r"(?<![^;\n])-?[0-9][0-9.,e+-]*+(?![^;\n])")


@dataclass
class Variables:
    """A file's real arrays, dense or sparse, by such names as "sim.ebn0"; or its sheets as text.

    `words` are its strings, which may say what it holds.
    """

    arrays: dict[str, Any] = field(default_factory=dict)
    sheets: dict[str, str] = field(default_factory=dict)
    words: list[str] = field(default_factory=list)
    _unpacked: int = 0
    _visited: int = 0

    def unpack(self, size: int) -> None:
        """Count that many more bytes against the limit."""
        self._unpacked += size
        if self._unpacked > MAX_FILE_BYTES:
            raise LimitError(
                f"the file unpacks to over {MAX_FILE_BYTES >> 20} MB: save only what is needed, "
                "and a large matrix as sparse"
            )

    def admit(self, size: int, depth: int = 0) -> None:
        """Count one more part of the file, of `size` bytes once unpacked, against the limits."""
        self.unpack(size)
        self._visited += 1
        if self._visited > MAX_VARIABLES or depth > MAX_DEPTH:
            raise LimitError(
                f"the file has over {MAX_VARIABLES:,} parts, or nests them over {MAX_DEPTH} deep: "
                "save only what is needed"
            )

    @property
    def tables(self) -> list[str]:
        """The sheets that have three numbers or more, as a cover sheet has not; or else all."""
        counts = {
            title: len(_NUMBER_CELL.findall(text, 0, 10**6)) for title, text in self.sheets.items()
        }
        return [title for title in counts if counts[title] > 2] or list(counts)

    @property
    def room(self) -> int:
        """The bytes that may still be unpacked."""
        return MAX_FILE_BYTES - self._unpacked


@contextmanager
def reading(kind: str) -> Iterator[None]:
    """Report a library's failure as damage to a file of this kind."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # these readers have no one class for a damaged file
        reason = " ".join(str(error).split())[:100]
        raise InputError(f"this {kind} file is damaged ({reason!r}): save it again") from None


def unzipped(data: bytes) -> dict[str, bytes]:
    """The members of an archive, none of them unpacked beyond the size that it declares."""
    budget = Variables()
    if data.count(b"PK\x01\x02") > 10 * MAX_VARIABLES:
        raise LimitError(f"the file has over {MAX_VARIABLES:,} parts: save only what is needed")
    with reading("zip"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        for member in archive.infolist():
            budget.admit(member.file_size)
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError("the file is a zip archive: unpack it first")
        return {m.filename: archive.open(m).read(m.file_size) for m in archive.infolist()}


def rezipped(members: Mapping[str, bytes]) -> io.BytesIO:
    """An archive whose sizes are true, for a library to open."""
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    file.seek(0)
    return file
