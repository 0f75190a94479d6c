"""The options that the public calls share."""

from dataclasses import dataclass

from precise_bounds.display import brief
from precise_bounds.effort import Effort, effort_named
from precise_bounds.errors import InputError


@dataclass(frozen=True)
class Request:
    """The options of a public call, as the user gave them."""

    error: str = "word"
    cap: bool = False
    effort: str = "normal"
    allow_long: bool = False
    d_star: int | None = None

    def __post_init__(self) -> None:
        checked_error(self.error)
        effort_named(self.effort)

    @property
    def budgets(self) -> Effort:
        return effort_named(self.effort)


def checked_error(error: object) -> str:
    if error not in ("word", "bit"):
        raise InputError(f"`error=` is word or bit, not '{brief(error)}'")
    return str(error)
