"""The sizes past which a request is refused before any work starts."""

from precise_bounds.display import brief
from precise_bounds.errors import InputError, LimitError

MAX_LENGTH = 65_536
MAX_DIGITS = 10_000
MIN_EBN0_DB = -50
MAX_EBN0_DB = 200
MAX_POINTS = 100_000
MAX_FILE_BYTES = 256 * 2**20


def check_length(n: int) -> None:
    """Refuse a length that no code has, or that is past the limit."""
    if n > MAX_LENGTH:
        raise LimitError(f"the length {brief(n)} is past the limit of {MAX_LENGTH:,}")
    if n < 1:
        raise InputError(f"the length n must be at least 1, not {brief(n)}")


def check_size(n: int, k: int) -> None:
    """Refuse a length and dimension that no code has."""
    check_length(n)
    if not 1 <= k <= n:
        raise InputError(
            f"the dimension k must lie between 1 and the length {n}, not {brief(k)} "
            "(the length comes first)"
        )
