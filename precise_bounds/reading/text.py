"""The one place that reads users' files and decodes their text."""

import json
import os
from pathlib import Path

from precise_bounds.display import FilePath
from precise_bounds.errors import InputError, LimitError
from precise_bounds.limits import MAX_FILE_BYTES

_NEWLINES = ("\r\r\n", "\r\n", "\r", "\x85", "\u2028", "\u2029", "\f")


def read_bytes(path: FilePath) -> bytes:
    """The content of a file, or of a pipe, within the size limit."""
    try:
        if Path(path).is_dir():
            raise IsADirectoryError(0, "it is a folder, not a file")
        with Path(path).open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}. Check the path") from None
    except ValueError:
        raise InputError(f"{os.fspath(path)!r} is not a valid path") from None
    if len(data) > MAX_FILE_BYTES:
        raise LimitError(f"{path} is larger than the limit of {MAX_FILE_BYTES >> 20} MB")
    return data


def read_text(path: FilePath) -> str:
    """The text of a file, with "\\n" for every kind of newline."""
    return with_plain_newlines(decode(read_bytes(path), str(path)))


def decode(data: bytes, name: str) -> str:
    """Bytes as text. All Western code pages agree on digits and punctuation.

    >>> decode("1 0".encode("utf-16"), "example")
    '1 0'
    """
    from bs4.dammit import UnicodeDammit

    encodings = [json.detect_encoding(data), "cp1252", "latin-1"]
    text = (data and UnicodeDammit(data, user_encodings=encodings).unicode_markup) or ""
    if "\0" in text:
        raise InputError(f"{name} is not a text file, or is damaged: save it as text, such as CSV")
    return text.replace("\ufeff", "").removesuffix("\x1a")


def with_plain_spaces(text: str) -> str:
    return text.replace("\N{NO-BREAK SPACE}", " ").replace("\N{NARROW NO-BREAK SPACE}", " ")


def with_plain_newlines(text: str) -> str:
    for newline in _NEWLINES:
        text = text.replace(newline, "\n")
    return text
