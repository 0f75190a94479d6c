"""The errors that users meet. Each message names the cause and the mend."""


class InputError(ValueError):
    """An argument or a file that cannot be used as it stands."""


class LimitError(InputError):
    """Well-formed input that asks for more work, memory or precision than is allowed."""
