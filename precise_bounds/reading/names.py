"""The names of a file's variables and sheets, as users choose among them."""

import unicodedata
from collections.abc import Collection

from precise_bounds.display import brief
from precise_bounds.errors import InputError

_LISTED = 20


def leaf(name: str) -> str:
    """A variable's name without the structs that hold it."""
    return name.rpartition(".")[2]


def spelling(text: str) -> str:
    """A cell's text without what people vary as they type it: case, width, a final full stop."""
    text = text.replace(";", ",")  # our CSV files write the commas of a code's name so
    return unicodedata.normalize("NFKC", text).casefold().strip().rstrip(".")


def chosen(names: Collection[str], choice: str) -> str:
    """The variable or sheet with this name, or with this as the last part of its name."""
    choice = choice.strip()
    found = [choice] if choice in names else [name for name in names if leaf(name) == choice]
    if len(found) != 1:
        raise InputError(
            f"`variable=` '{brief(choice)}' names {'several' if found else 'none'} of "
            f"{quoted(found or names)}: give one of these"
        )
    return found[0]


def quoted(names: Collection[str]) -> str:
    """Names for a message."""
    shown = ", ".join(f"'{brief(name)}'" for name in list(names)[:_LISTED])
    return f"{shown} and more" if len(names) > _LISTED else shown
