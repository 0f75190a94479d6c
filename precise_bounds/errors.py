"""The errors and warnings that users meet. Each message names the cause and the fix."""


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
    """The input may mean something else than it was read as, and `accept_reading=True` was given.

    Without that option, the same doubt is an `InputError`.

    Examples:
        >>> import warnings
        >>> import precise_bounds as pb
        >>> with warnings.catch_warnings(action="ignore", category=ReadingWarning):
        ...     pb.code("ra:300,3", accept_reading=True).reading
        'doubt accepted: ra:300,3 was read as 3 message bits, each repeated 100 times'
    """
