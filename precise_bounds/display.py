"""Users' text, made safe to show."""


def printable(text: str) -> str:
    r"""`text` on one line, with control characters and undecodable bytes spelled out.

    >>> print(printable("a\nb\x1b"))
    a\nb\x1b
    """
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
