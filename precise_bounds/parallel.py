"""Independent pieces of work, run on threads, processes or a cluster through one `Executor`."""

import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sized
from concurrent.futures import (
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ThreadPoolExecutor,
    wait,
)
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from dataclasses import dataclass
from itertools import chain, islice
from numbers import Integral
from pkgutil import resolve_name
from typing import TypeVar

from precise_bounds.errors import InputError, LimitError

Piece = TypeVar("Piece")
Result = TypeVar("Result")
_Pool = tuple[Executor, int]  # an executor, and how many pieces it works on at once

_MAX_JOBS = 1024
_LOOK_AHEAD = 4  # pieces in flight for each worker
_POOL_SECONDS = 0.6  # about what it costs to start processes and import the package in them
_CONNECT_SECONDS = 3
_POLL_SECONDS = 0.2
_PROBE = f"{__name__}:__name__"
_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


@dataclass(frozen=True)
class Progress:
    """`done` steps of the task `label` are finished, of `total` (None if that is unknown).

    A report that has a `message` is a remark for the user, and its other fields mean nothing.
    """

    label: str
    done: int
    total: int | None
    message: str | None = None


@dataclass(frozen=True)
class Workers:
    """Where long work runs. Results never depend on it.

    `jobs` is a number of local workers; by default all cores are used once the work proves long
    enough. `scheduler` is the address of a Dask scheduler. `executor` is any
    `concurrent.futures.Executor`, which is left open; with it, `jobs` says how many workers it
    has. `progress` is called with a `Progress`, in the calling thread.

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
            if int(jobs) > _MAX_JOBS:
                raise LimitError(f"jobs may be at most {_MAX_JOBS}; omit it to use all cores")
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


def report(workers: Workers | None, progress: Progress) -> None:
    """Tell whoever watches the work how far it is."""
    if workers is not None and workers.progress is not None:
        workers.progress(progress)


def announce(workers: Workers | None, message: str) -> None:
    """Send a remark, such as how long the work will take, to whoever watches it."""
    report(workers, Progress("", 0, None, message))


def run(
    workers: Workers | None,
    function: Callable[[Piece], Result],
    pieces: Iterable[Piece],
    *,
    label: str | None,
    total: int | None = None,
    releases_gil: bool = False,
) -> Generator[Result, None, None]:
    """Yield `function(piece)` for each piece, in order.

    `pieces` may be endless: only a few for each worker are drawn ahead. Closing the generator
    cancels the rest. Progress is counted in pieces under `label`; a caller with a better measure
    passes None and calls `report`. Threads can't be interrupted, so with `releases_gil` a piece
    should take a second at most.

    >>> list(run(None, abs, [-1, 2, -3], label="sizes"))
    [1, 2, 3]
    """
    if workers is None:
        workers = Workers()
    if not isinstance(workers, Workers):
        raise InputError("workers must be a Workers, such as Workers(jobs=2)")
    if total is None and isinstance(pieces, Sized):
        total = len(pieces)
    if label is not None:
        report(workers, Progress(label, 0, total))
    with closing(_results(workers, function, iter(pieces), total, releases_gil)) as results:
        for done, result in enumerate(results, 1):
            if label is not None:
                report(workers, Progress(label, done, total))
            yield result


def _results(
    workers: Workers,
    function: Callable[[Piece], Result],
    pieces: Iterator[Piece],
    total: int | None,
    releases_gil: bool,
) -> Generator[Result, None, None]:
    pool: AbstractContextManager[_Pool]
    if workers.executor is not None:
        pool = nullcontext((workers.executor, workers.jobs or _cores()))
    elif workers.scheduler is not None:
        pool = _cluster(workers.scheduler, workers)
    else:
        if workers.jobs is None:
            patience = _POOL_SECONDS / 100 if releases_gil else _POOL_SECONDS
            yield from _until_a_pool_pays(function, pieces, total, patience)
        first = list(islice(pieces, 2))
        pieces = chain(first, pieces)
        jobs = 1 if len(first) < 2 else min(workers.jobs or _cores(), total or _MAX_JOBS)
        if jobs == 1:
            yield from map(function, pieces)
            return
        pool = _threads(jobs) if releases_gil else _processes(jobs)
    with pool as (executor, width):
        pending: deque[Future[Result]] = deque()
        try:
            for piece in pieces:
                pending.append(executor.submit(function, piece))
                if len(pending) >= _LOOK_AHEAD * width:
                    yield _first_result(pending)
            while pending:
                yield _first_result(pending)
        except (BrokenExecutor, CancelledError) as error:
            raise LimitError(
                "the workers stopped before the work was done, perhaps for lack of memory; "
                "try again, with fewer jobs if they are local"
            ) from error
        finally:
            if executor is workers.executor:  # our own pools drop their work as they close
                for future in pending:
                    future.cancel()


def _first_result(pending: deque[Future[Result]]) -> Result:
    while not pending[0].done():  # on Windows, Ctrl-C can't break a wait that has no timeout
        wait([pending[0]], timeout=_POLL_SECONDS)
    return pending.popleft().result()


def _until_a_pool_pays(
    function: Callable[[Piece], Result], pieces: Iterator[Piece], total: int | None, cost: float
) -> Iterator[Result]:
    """Work in this process until what is left looks like twice the `cost` of starting a pool."""
    spent = 0.0
    for done, piece in enumerate(pieces, 1):
        start = time.perf_counter()
        result = function(piece)
        spent += time.perf_counter() - start
        yield result
        left = spent if total is None else spent / done * (total - done)
        if spent > cost / 2 and left > 2 * cost:  # the first pieces fill caches, and mislead
            return


def _cores() -> int:
    """The cores that we may use, heeding affinity and the quota of a container."""
    from loky import cpu_count  # type: ignore[import-untyped]

    return int(cpu_count())


@contextmanager
def _threads(jobs: int) -> Iterator[_Pool]:
    executor = ThreadPoolExecutor(jobs)
    try:
        yield executor, jobs
    finally:
        executor.shutdown(wait=False, cancel_futures=True)


@contextmanager
def _processes(jobs: int) -> Iterator[_Pool]:
    """Fresh interpreters which, unlike multiprocessing's, don't run the user's script again."""
    from loky import ProcessPoolExecutor

    executor = ProcessPoolExecutor(
        jobs,
        initializer=_serve,
        initargs=(os.getpid(),),
        env=dict.fromkeys(_THREAD_VARIABLES, "1"),
    )
    try:
        with _interrupts_held():
            executor.submit(int)  # the first submission starts the processes
        yield executor, jobs
    finally:
        executor.shutdown(kill_workers=True)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Hold Ctrl-C back. Processes started meanwhile inherit that, and are deaf from birth."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    from multiprocessing import resource_tracker

    resource_tracker.ensure_running()  # starting it later would lift the mask
    previous = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, previous)


def _serve(parent: int) -> None:
    """Set up a worker process: it leaves Ctrl-C to its parent, and does not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def leave_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(_POLL_SECONDS)
        os._exit(1)

    if os.name == "posix":  # elsewhere an orphan keeps its parent's id
        threading.Thread(target=leave_with_parent, daemon=True).start()


def _shake_hands(address: str) -> None:
    """Dask's own timeout ends at the connection, and a silent listener would hold it for ever."""
    import asyncio

    from distributed import Security
    from distributed.comm.core import connect

    async def greet() -> None:
        options = Security().get_connection_args("client")  # type: ignore[no-untyped-call]
        greeting = connect(address, _CONNECT_SECONDS, **options)  # type: ignore[no-untyped-call]
        await (await asyncio.wait_for(greeting, _CONNECT_SECONDS)).close()

    with ThreadPoolExecutor(1) as thread:  # a notebook's own thread already runs a loop
        thread.submit(asyncio.run, greet()).result()


@contextmanager
def _cluster(address: str, workers: Workers) -> Iterator[_Pool]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError('a scheduler needs Dask: install it with pip install ".[dask]"') from None
    try:
        _shake_hands(address)
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except Exception as error:  # Dask has no one class for bad addresses and failed handshakes
        raise InputError(
            f"no Dask scheduler answers at {address!r}; check the address, which looks like "
            "tcp://127.0.0.1:8786, and that `dask scheduler` is running there"
        ) from error
    with client:
        try:  # Dask would wait for ever on workers that can't unpickle their work
            client.run_on_scheduler(resolve_name, _PROBE)  # type: ignore[no-untyped-call]
            client.run(resolve_name, _PROBE)
        except (ImportError, AttributeError) as error:
            raise InputError(
                f"the Dask cluster can't run our code ({error}); install this version of "
                "precise-bounds on its scheduler and on every worker"
            ) from error
        except OSError:  # a worker has just gone, and the scheduler will see to that
            pass
        width = sum(client.nthreads().values())  # type: ignore[no-untyped-call]
        if width == 0:
            announce(workers, f"waiting for workers: start some with `dask worker {address}`")
        try:
            yield client.get_executor(pure=False), max(width, _cores())  # type: ignore[no-untyped-call]
        except KilledWorker as error:
            raise LimitError(
                "a piece of work killed every Dask worker that took it; give them more memory"
            ) from error
