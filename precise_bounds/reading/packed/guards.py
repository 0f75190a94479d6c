"""What the binary formats share. Libraries trust a file's sizes, so each is checked first."""

import inspect
import io
import re
import zipfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from precise_bounds.doubts import doubt
from precise_bounds.errors import InputError, LimitError
from precise_bounds.limits import MAX_FILE_BYTES

MAX_VARIABLES = 10_000
MAX_DEPTH = 20
UNCALCULATED = "#UNCALCULATED!"
"""In a sheet's text, a formula whose value was never saved."""

_RECALCULATE = "recalculate the workbook (in LibreOffice with Ctrl+Shift+F9) and save it"
_NUMBER_CELL = re.compile(rf"(?<![^;\n])(?:-?[0-9][0-9.,e+-]*+|{UNCALCULATED})(?![^;\n])")


@dataclass
class Variables:
    """A file's real arrays, dense or sparse, by such names as "sim.ebn0"; or its sheets as text.

    `words` are its strings, which may say what it holds. For each sheet, `uncalculated` names the
    cells whose formulas have no value, and `doubtful` those whose saved 0 may be none.
    """

    arrays: dict[str, Any] = field(default_factory=dict)
    sheets: dict[str, str] = field(default_factory=dict)
    words: list[str] = field(default_factory=list)
    uncalculated: dict[str, list[str]] = field(default_factory=dict)
    doubtful: dict[str, list[str]] = field(default_factory=dict)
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

    def sheet(self, title: str, name: str) -> str:
        """The text of a sheet that is about to be used, from the file called `name`."""
        if cells := self.doubtful.get(title):
            doubt(
                f"the formula in cell {cells[0]} of {name} was read as 0, which may only mean that "
                "it was never calculated",
                f"{_RECALCULATE}, or type the 0 in its place",
            )
        return self.sheets[title]

    @property
    def tables(self) -> list[str]:
        """The sheets that have three numbers or more, as a cover sheet has not; or else all."""
        counts = {
            title: len(_NUMBER_CELL.findall(text, 0, 10**6)) for title, text in self.sheets.items()
        }
        return [title for title in counts if counts[title] > 2] or list(counts)

    @property
    def bytes_left(self) -> int:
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


def uncalculated_error(cells: str) -> InputError:
    """The refusal of a sheet in which these cells are needed."""
    return InputError(f"the formula in {cells} was never calculated: {_RECALCULATE}")


def loaded_by_scipy(load: Callable[..., Any], data: bytes) -> Any:
    """What `loadmat` or `mmread` finds. SciPy 1.18 wants `spmatrix`, which 1.13 doesn't have."""
    options = {"spmatrix": False} if "spmatrix" in inspect.signature(load).parameters else {}
    return load(io.BytesIO(data), **options)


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
