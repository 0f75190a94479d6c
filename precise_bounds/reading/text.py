"""The one place that reads users' files and decodes their text."""

import codecs
import os
from pathlib import Path

from precise_bounds.display import FilePath
from precise_bounds.errors import InputError, LimitError
from precise_bounds.limits import MAX_FILE_BYTES

_MARKS = (  # UTF-32 first: its little-endian mark starts with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_NEWLINES = ("\r\r\n", "\r\n", "\r", "\x85", "\u2028", "\u2029", "\f")
_CHUNK_BYTES = 2**20


def read_bytes(path: FilePath) -> bytes:
    """The content of a file, or of a pipe, within the size limit."""
    too_large = LimitError(f"{path} is larger than the limit of {MAX_FILE_BYTES >> 20} MB")
    chunks: list[bytes] = []
    try:
        if Path(path).is_dir():
            raise IsADirectoryError(0, "it is a folder, not a file")
        with Path(path).open("rb") as file:
            if os.fstat(file.fileno()).st_size > MAX_FILE_BYTES:
                raise too_large
            while chunk := file.read(_CHUNK_BYTES):
                chunks.append(chunk)
                if len(chunks) * _CHUNK_BYTES > MAX_FILE_BYTES:
                    raise too_large
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}. Check the path") from None
    except LimitError:
        raise
    except ValueError:
        raise InputError(f"{os.fspath(path)!r} is not a valid path") from None
    return b"".join(chunks)


def read_text(path: FilePath) -> str:
    """The text of a file in any usual encoding, with "\\n" for every kind of newline."""
    return decode(read_bytes(path), str(path))


def decode(data: bytes, name: str) -> str:
    """Bytes as text: Unicode with or without a byte-order mark, or else a legacy code page.

    All such code pages agree on digits and punctuation, so the choice can only change a title.

    >>> decode("1 0\\r\\n0 1".encode("utf-16"), "example")
    '1 0\\n0 1'
    """
    wide = _wide_encoding(data)
    try:
        text = data.decode(wide or "utf-8")
    except UnicodeDecodeError:
        text = "\0" if wide else data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
    if "\0" in text:
        raise InputError(f"{name} is not a text file, or is damaged: save it as text, such as CSV")
    for newline in _NEWLINES:
        text = text.replace(newline, "\n")
    return text.replace("\ufeff", "").removesuffix("\x1a")


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, told by the mark or by where mostly-ASCII text has its zero bytes."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:4096]
    if 16 * sample.count(0) <= len(sample):
        return None
    zero = [2 * sample[i::4].count(0) > len(sample[i::4]) for i in range(4)]
    if zero[1] and zero[2]:
        return "utf-32-be" if zero[0] else "utf-32-le"
    return "utf-16-be" if sample[0::2].count(0) > sample[1::2].count(0) else "utf-16-le"
