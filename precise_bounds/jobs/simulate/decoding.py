"""The old home of `message_weigher`."""

from collections.abc import Callable
from typing import Any

from precise_bounds.jobs.simulate import setting


def message_weigher(code: Any) -> Callable[[int], int]:
    return setting.message_weigher(code._source)
