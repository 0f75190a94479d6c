"""Independent pieces of work, run on threads, processes or a cluster through one `Executor`."""

import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sized
from concurrent.futures import BrokenExecutor, CancelledError, Future, wait
from contextlib import AbstractContextManager, closing, nullcontext
from itertools import chain, islice
from typing import TypeVar

from precise_bounds.errors import LimitError
from precise_bounds.parallel.cluster import cluster
from precise_bounds.parallel.local import (
    POLL_SECONDS,
    Pool,
    cores,
    interrupts_deferred,
    processes,
    threads,
)
from precise_bounds.parallel.tasks import Task, refusing_older_versions
from precise_bounds.parallel.workers import MAX_JOBS, Progress, Workers, checked_workers, report

Piece = TypeVar("Piece")
Result = TypeVar("Result")

_LOOK_AHEAD = 4  # pieces in flight for each worker
_POOL_SECONDS = 0.6  # about what it costs to start processes and import the package in them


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
    workers = checked_workers(workers)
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
    pool: AbstractContextManager[Pool]
    if workers.executor is not None:
        pool = nullcontext((workers.executor, workers.jobs or cores()))
    elif workers.scheduler is not None:
        pool = cluster(workers.scheduler, workers)
    else:
        if workers.jobs is None:
            patience = _POOL_SECONDS / 100 if releases_gil else _POOL_SECONDS
            yield from _until_a_pool_pays(function, pieces, total, patience)
        first = list(islice(pieces, 2))
        pieces = chain(first, pieces)
        jobs = 1 if len(first) < 2 else min(workers.jobs or cores(), total or MAX_JOBS)
        if jobs == 1:
            yield from map(function, pieces)
            return
        pool = threads(jobs) if releases_gil else processes(jobs)
    with refusing_older_versions(), pool as (executor, width):
        pending: deque[Future[Result]] = deque()
        try:
            for piece in pieces:
                with interrupts_deferred():
                    pending.append(executor.submit(Task(function, piece)))
                if len(pending) >= _LOOK_AHEAD * width:
                    yield _first_result(pending)
            while pending:
                yield _first_result(pending)
        except (BrokenExecutor, CancelledError) as error:
            cause = "; try again"
            if workers.scheduler is None:
                cause = ", perhaps for lack of memory; try again, with fewer jobs if they are local"
            raise LimitError(f"the workers stopped before the work was done{cause}") from error
        finally:
            if executor is workers.executor:  # our own pools drop their work as they close
                with interrupts_deferred():
                    for future in pending:
                        future.cancel()


def _first_result(pending: deque[Future[Result]]) -> Result:
    while True:
        with interrupts_deferred():
            if pending[0].done():
                return pending.popleft().result()
            wait([pending[0]], timeout=POLL_SECONDS)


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
