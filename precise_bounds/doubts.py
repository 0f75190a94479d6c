"""Doubts about what an input means. Each stops the work, unless the user accepts the reading.

A reader calls `doubt` and reads on, so that no attempt at another format can swallow the doubt.
The block of `settling` around the reader then decides.
"""

import inspect
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from precise_bounds.display import printable
from precise_bounds.errors import InputError, LimitError, ReadingWarning

ACCEPTED = "doubt accepted: "
"""In a `reading`, this stands before the cause of each doubt that the user has overridden."""

_found: ContextVar[dict[str, str]] = ContextVar("doubts")


def doubt(cause: str, fix: str) -> None:
    """Record that the input may mean something else, with the change or option that settles it."""
    if (found := _found.get(None)) is None:
        raise InputError(f"{cause}: {fix}")
    found.setdefault(printable(cause), printable(fix))


@contextmanager
def settling(accept_reading: object) -> Iterator[Iterable[str]]:
    """Refuse what was read within the block if there is any doubt about it, or else warn.

    It yields the causes, which the caller must add to its result with `with_doubts`.

    >>> with settling(False):
    ...     doubt("it may be octal", "give its base")
    Traceback (most recent call last):
    precise_bounds.errors.InputError: it may be octal: give its base. To go on with this reading, give `accept_reading=True`
    """  # noqa: E501
    if not isinstance(accept_reading, bool):
        raise InputError("`accept_reading=` must be True or False")
    found: dict[str, str] = {}
    token = _found.set(found)
    try:
        yield found
    except InputError as error:
        if accept_reading or not found or isinstance(error, LimitError):
            raise
        cause, fix = next(iter(found.items()))  # the error may only follow from the doubt
        raise InputError(f"{cause}: {fix}. Read so, it fails: {error}") from None
    finally:
        _found.reset(token)
    messages = [f"{cause}: {fix}" for cause, fix in found.items()]
    if messages and not accept_reading:
        raise InputError(
            f"{'. Also, '.join(messages)}. To go on with this reading, give `accept_reading=True`"
        )
    for message in messages:
        warn(message, ReadingWarning)


def with_doubts(reading: str, causes: Iterable[str]) -> str:
    """The reading, followed by the doubts that were accepted."""
    notes = (ACCEPTED + cause for cause in causes if ACCEPTED + cause not in reading)
    return "; ".join(filter(None, (reading, *notes)))


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Issue a warning that points at the user's own line."""
    level, frame, ours = 1, inspect.currentframe(), (f"{__package__}.", "contextlib")
    while frame is not None and frame.f_globals.get("__name__", "").startswith(ours):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)
