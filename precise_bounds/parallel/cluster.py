"""A Dask cluster as a pool."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

from precise_bounds.errors import InputError, LimitError
from precise_bounds.parallel.local import Pool, cores
from precise_bounds.parallel.tasks import Task
from precise_bounds.parallel.workers import Workers, announce

_CONNECT_SECONDS = 3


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
def cluster(address: str, workers: Workers) -> Iterator[Pool]:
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
        probe = Task(int, 0)  # refuses other code at once; later workers refuse their own tasks
        client.run_on_scheduler(probe)  # type: ignore[no-untyped-call]
        with suppress(OSError):  # a worker has just gone, and the scheduler will see to that
            client.run(probe)
        width = sum(client.nthreads().values())  # type: ignore[no-untyped-call]
        if width == 0:
            announce(workers, f"waiting for workers: start some with `dask worker {address}`")
        try:
            yield client.get_executor(pure=False), max(width, cores())  # type: ignore[no-untyped-call]
        except KilledWorker as error:
            raise LimitError(
                "a piece of work killed every Dask worker that took it; give them more memory"
            ) from error
        except Exception as error:  # Dask reports a lost scheduler in several ways
            if _answers(address):
                raise
            raise LimitError(
                f"the Dask scheduler at {address!r} stopped answering before the work was done; "
                "start it again, and then repeat the call"
            ) from error


def _answers(address: str) -> bool:
    try:
        _shake_hands(address)
    except Exception:
        return False
    return True
