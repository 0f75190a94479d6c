"""The one progress bar of a command."""

import sys
import time
from collections.abc import Iterable
from typing import Any

import precise_bounds as pb
from precise_bounds.cli.spelling import with_flags
from precise_bounds.display import printable

_HIDDEN_SECONDS = 0.5  # a quicker command shows no bar


class ProgressBar:
    """Progress on standard error, on a terminal only. Remarks are shown anywhere.

    The bar never goes back. If a task that no plan foresaw starts from zero, the length of the
    whole is unknown, and the bar pulses in place of showing a share.
    """

    def __init__(self) -> None:
        self._display: Any = None
        self._shown_from = time.monotonic() + _HIDDEN_SECONDS

    def show(self, progress: pb.Progress) -> None:
        if progress.message is not None:
            print(printable(with_flags(progress.message)), file=sys.stderr)
        elif self._display or sys.stderr.isatty():  # an open bar puts a proxy in stderr's place
            display = self._display or self._open()
            (task,) = display.tasks
            share = progress.done / progress.total if progress.total else None
            if not self._is_shown():
                task.total = 1
            elif share is None or share < task.completed:
                task.total = None
            # A full bar would stop its clock, and look finished while the output is being made.
            completed = min(share or 0, 0.99)
            display.update(task.id, completed=completed, description=printable(progress.label))

    def _is_shown(self) -> bool:
        return time.monotonic() >= self._shown_from

    def _open(self) -> Any:
        from rich import progress
        from rich.console import Console, RenderableType

        is_shown = self._is_shown

        class Delayed(progress.Progress):
            def get_renderables(self) -> Iterable[RenderableType]:
                return super().get_renderables() if is_shown() else ()

        self._display = Delayed(
            progress.BarColumn(bar_width=24),
            progress.TaskProgressColumn(),
            progress.TimeElapsedColumn(),
            progress.TextColumn("{task.description}", markup=False),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
        )
        self._display.add_task("", total=1)
        self._display.start()
        return self._display

    def close(self) -> None:
        if self._display is not None:
            self._display.stop()
        self._display = None
