"""Users' text and paths, checked and made safe to show."""

import os

from gmpy2 import mpz

from precise_bounds.errors import InputError

FilePath = str | os.PathLike[str]


def printable(text: str) -> str:
    r"""`text` on one line, with control characters and undecodable bytes spelled out.

    >>> print(printable("a\nb\x1b"))
    a\nb\x1b
    """
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def brief(value: object) -> str:
    """A number or a user's text, cut to fit in a message.

    >>> brief(10**50)
    '100000000000…000000000000 (51 characters)'
    """
    text = str(mpz(value)) if type(value) is int else str(value)
    if len(text) > 48:
        text = f"{text[:12]}…{text[-12:]} ({len(text)} characters)"
    return printable(text)


def kind_of(value: object) -> str:
    """The value's type, with its article.

    >>> kind_of(3), kind_of([])
    ('an int', 'a list')
    """
    name = type(value).__name__
    return f"{'an' if name[0] in 'aeiouAEIOU' else 'a'} {name}"


def checked_path(path: object) -> str | os.PathLike[str]:
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f"a file's path was expected, not {kind_of(path)}: check the order of the "
            "arguments, and give a name such as 'table.csv'"
        )
    return path
