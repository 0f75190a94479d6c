"""Which copy of the package is running."""

import hashlib
from functools import cache
from pathlib import Path


@cache
def source_digest() -> str:
    """A hash of the source and the standards' tables. Line ends make no difference.

    Installs from two commits may share a version number.
    """
    paths = Path(__file__).parent.rglob("[!.]*")
    texts = (path.read_text("utf-8") for path in paths if path.suffix in (".py", ".csv", ".txt"))
    return hashlib.sha256("".join(sorted(texts)).encode()).hexdigest()[:16]
