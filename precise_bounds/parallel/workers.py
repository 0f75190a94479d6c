"""Where work runs, and who is told of its progress."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from numbers import Integral

from precise_bounds.errors import InputError, LimitError

MAX_JOBS = 1024


@dataclass(frozen=True)
class Progress:
    """A report of how far the work is, as `Workers(progress=...)` receives it.

    Attributes:
        label: What is being done now.
        done: How many steps are finished. A call that computes bounds counts in thousandths of its
            whole estimated time.
        total: How many steps there are, or None if that is not known.
        message: A remark for the user, such as how long the work will take. If there is one, the
            other attributes mean nothing.

    Examples:
        >>> import precise_bounds as pb
        >>> reports = []
        >>> _ = pb.table("spc:8", "union", [0, 1], workers=Workers(progress=reports.append))
        >>> reports[-1]
        Progress(label='bounds of spc:8', done=1000, total=1000, message=None)
    """

    label: str
    done: int
    total: int | None
    message: str | None = None


@dataclass(frozen=True)
class Workers:
    """Where long work runs. Results never depend on it.

    Parameters:
        jobs: The number of local workers. By default all cores are used once the work proves long
            enough. With `executor`, it says how many workers that has.
        scheduler: The address of a Dask scheduler, such as "tcp://127.0.0.1:8786".
        executor: Any `concurrent.futures.Executor`. It is left open.
        progress: A function that is called with each `Progress`, in the calling thread.

    Examples:
        >>> Workers(jobs=2).jobs
        2
    """

    jobs: int | None = None
    scheduler: str | None = None
    executor: Executor | None = None
    progress: Callable[[Progress], object] | None = None

    def __post_init__(self) -> None:
        jobs: object = self.jobs
        if jobs is not None:
            if isinstance(jobs, bool) or not isinstance(jobs, Integral) or int(jobs) < 1:
                raise InputError("jobs must be a whole number from 1 up; omit it to use all cores")
            if int(jobs) > MAX_JOBS:
                raise LimitError(f"jobs may be at most {MAX_JOBS}; omit it to use all cores")
            object.__setattr__(self, "jobs", int(jobs))
        if self.scheduler is not None:
            if not isinstance(self.scheduler, str) or not self.scheduler.strip():
                raise InputError("scheduler must be an address such as tcp://127.0.0.1:8786")
            if self.executor is not None or jobs is not None:
                raise InputError("a scheduler brings its own workers: omit jobs and executor")
        if self.executor is not None and not isinstance(self.executor, Executor):
            raise InputError(
                "executor must be a concurrent.futures.Executor; "
                "for a Dask client, pass client.get_executor()"
            )
        if self.progress is not None and not callable(self.progress):
            raise InputError("progress must be a function that takes a Progress")


def checked_workers(workers: Workers | None) -> Workers:
    if workers is not None and not isinstance(workers, Workers):
        raise InputError("workers must be a Workers, such as Workers(jobs=2)")
    return workers or Workers()


def report(workers: Workers | None, progress: Progress) -> None:
    """Tell whoever watches the work how far it is."""
    if workers is not None and workers.progress is not None:
        workers.progress(progress)


def announce(workers: Workers | None, message: str) -> None:
    """Send a remark, such as how long the work will take, to whoever watches it."""
    report(workers, Progress("", 0, None, message))
