"""Pools of threads and of processes on this machine."""

import os
import signal
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager

Pool = tuple[Executor, int]  # an executor, and how many pieces it works on at once

POLL_SECONDS = 0.2

_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def cores() -> int:
    """The cores that we may use, heeding affinity and the quota of a container."""
    from loky import cpu_count  # type: ignore[import-untyped]

    return int(cpu_count())


@contextmanager
def threads(jobs: int) -> Iterator[Pool]:
    executor = ThreadPoolExecutor(jobs)
    try:
        yield executor, jobs
    finally:
        executor.shutdown(wait=False, cancel_futures=True)


@contextmanager
def processes(jobs: int) -> Iterator[Pool]:
    """Fresh interpreters which, unlike multiprocessing's, don't run the user's script again."""
    from loky import ProcessPoolExecutor

    executor = ProcessPoolExecutor(
        jobs,
        initializer=_serve,
        initargs=(os.getpid(),),
        env=dict.fromkeys(_THREAD_VARIABLES, "1"),
    )
    try:
        with interrupts_deferred(), _interrupts_masked():
            executor.submit(int)  # the first submission starts the processes
        yield executor, jobs
    finally:
        executor.shutdown(kill_workers=True)


@contextmanager
def interrupts_deferred() -> Iterator[None]:
    """Act on Ctrl-C only when the block ends.

    Inside a method of a pool or a future, it can leave a lock held, and the pool then never closes.
    """
    handler = signal.getsignal(signal.SIGINT)
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        yield
        return
    received: list[int] = []
    signal.signal(signal.SIGINT, lambda number, _: received.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if received:
            handler(signal.SIGINT, None)


@contextmanager
def _interrupts_masked() -> Iterator[None]:
    """Processes that are started in this block inherit the mask, and never hear Ctrl-C."""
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
            time.sleep(POLL_SECONDS)
        os._exit(1)

    if os.name == "posix":  # elsewhere an orphan keeps its parent's id
        threading.Thread(target=leave_with_parent, daemon=True).start()
