"""One measure of progress for all the steps of a plan."""

from dataclasses import replace

from precise_bounds.parallel import Progress, Workers, checked_workers, report

_TOTAL = 1000


class Meter:
    """It reports thousandths of the estimated time, and never goes back."""

    def __init__(self, workers: Workers | None, seconds: float) -> None:
        self._workers, self._seconds = checked_workers(workers), seconds
        self._assigned = 0.0  # the seconds of the steps that have started
        self._done = 0

    @property
    def seconds_left(self) -> float:
        return max(self._seconds - self._assigned, 0)

    def step(self, label: str, seconds: float) -> Workers:
        """Start the next step. The workers that are returned report within its share."""
        self._reach(label, self._assigned)
        return self.later(seconds, label)

    def later(self, seconds: float, label: str | None = None) -> Workers:
        """The same for a step that has yet to start. Without a `label`, it keeps its own labels."""
        start = self._assigned
        self._assigned += seconds

        def within_share(progress: Progress) -> None:
            if progress.message is not None:
                report(self._workers, progress)
            elif progress.total:
                self._reach(
                    label or progress.label, start + seconds * progress.done / progress.total
                )

        if self._workers.progress is None:
            return self._workers
        return replace(self._workers, progress=within_share)

    def _reach(self, label: str, seconds: float) -> None:
        share = min(seconds / self._seconds, 1) if self._seconds else 0
        self._done = max(self._done, round(_TOTAL * share))
        report(self._workers, Progress(label, self._done, _TOTAL))
