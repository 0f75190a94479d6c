"""The errors and warnings that users meet. Each message names the cause and the mend."""

import inspect
import warnings


class InputError(ValueError):
    """An argument or a file that cannot be used as it stands."""


class LimitError(InputError):
    """Well-formed input that asks for more work, memory or precision than is allowed."""


class ReadingWarning(UserWarning):
    """An input was read in one way, and there is a sign that another was meant."""


def warn(message: str) -> None:
    """Issue a `ReadingWarning` that points at the user's own line."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__name__", "").startswith(f"{__package__}."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, ReadingWarning, stacklevel=level)
