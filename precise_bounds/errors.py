"""The errors and warnings that users meet. Each message names the cause and the fix."""

import inspect
import warnings


class InputError(ValueError):
    """An argument or a file that cannot be used as it stands. The message says how to fix it.

    Examples:
        >>> import precise_bounds as pb
        >>> pb.evaluate("golay:24,12", "union", ebn0_db=3, error="frame")
        Traceback (most recent call last):
        precise_bounds.errors.InputError: `error=` is word or bit, not 'frame'
    """


class LimitError(InputError):
    """Well-formed input that asks for more work, memory or precision than is allowed.

    Examples:
        >>> import precise_bounds as pb
        >>> pb.code("repetition:100000")
        Traceback (most recent call last):
        precise_bounds.errors.LimitError: the length 100000 is past the limit of 65,536
    """


class ReadingWarning(UserWarning):
    """An input was read in one way, and there is a sign that another was meant.

    The message says which option to add. The result stays as the input was read.

    Examples:
        >>> with warnings.catch_warnings():
        ...     warnings.simplefilter("error", ReadingWarning)  # so that no script overlooks one
    """


def warn(message: str) -> None:
    """Issue a `ReadingWarning` that points at the user's own line."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__name__", "").startswith(f"{__package__}."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, ReadingWarning, stacklevel=level)
