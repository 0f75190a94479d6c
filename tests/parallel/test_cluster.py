"""The same results from a real Dask cluster on loopback, also when a worker is killed."""

import json
import logging
import os
import subprocess
import sys
import threading
import time
import uuid
from contextlib import contextmanager
from decimal import Decimal

import numpy as np
import pytest

from precise_bounds import __version__, bracket, cache, table
from precise_bounds.errors import InputError
from precise_bounds.jobs.simulate import simulate
from precise_bounds.parallel import Workers, run
from precise_bounds.reading.loading import code

distributed = pytest.importorskip("distributed")


@contextmanager
def started(module, *arguments, **options):
    command = [sys.executable, "-m", f"distributed.cli.{module}", *arguments]
    command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@contextmanager
def worker_of(cluster):
    """One more worker. LocalCluster would close one of its own that is absent 15 s after a kill."""
    name = uuid.uuid4().hex
    arguments = (cluster.scheduler_address, "--no-nanny", "--nthreads", "1", "--name", name)
    with started("dask_worker", *arguments) as process:
        wait_until(lambda: name in cluster.scheduler.aliases)
        yield process
    wait_until(lambda: name not in cluster.scheduler.aliases)


@pytest.fixture(scope="module")
def cluster():
    with (
        distributed.LocalCluster(
            n_workers=0,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            silence_logs=logging.CRITICAL,
        ) as running,
        worker_of(running),
    ):
        yield running


def with_a_worker_killed(cluster, job):
    """The result of `job(workers)`, during which one of two workers is killed."""
    killed = []

    def kill_once(progress):
        if not killed and 0 < progress.done < progress.total:
            victim.kill()
            killed.append(progress)

    with worker_of(cluster) as victim:
        result = job(Workers(scheduler=cluster.scheduler_address, progress=kill_once))
    assert killed
    return result


def test_pieces_are_done_again_in_order(cluster):
    def square(piece):
        time.sleep(0.02)
        return piece * piece

    def job(workers):
        return list(run(workers, square, range(30), label="x"))

    assert with_a_worker_killed(cluster, job) == [piece * piece for piece in range(30)]


def test_simulation(cluster):
    def job(workers):
        return simulate(code("bch:31,21"), [Decimal(1), Decimal(5)], errors=60, workers=workers)

    assert with_a_worker_killed(cluster, job) == job(Workers(jobs=1))


def test_counting(cluster):
    generator = np.random.default_rng(1).integers(0, 2, (28, 60))

    def job(workers):
        return code(generator, matrix="generator").spectrum(workers=workers)

    assert with_a_worker_killed(cluster, job) == job(Workers(jobs=1))


def test_a_sweep(cluster):
    def job(workers):
        return table("golay:24,12", ["list", "tsb"], "0:0.25:8", workers=workers)

    assert with_a_worker_killed(cluster, job) == job(Workers(jobs=1))


def test_a_bracket_with_caps_words_and_lattices(cluster):
    def job(workers):
        cache._in_memory.clear()  # so that the caps and the words are found again
        cut = code("bch:31,16", max_weight=8)
        return bracket(cut, [1, 3, 5], digits=4, cache=False, workers=workers)

    assert with_a_worker_killed(cluster, job) == job(Workers(jobs=1))


def test_an_error_arrives_as_itself(cluster):
    def refuse(piece):
        raise InputError(f"piece {piece} is bad")

    with pytest.raises(InputError) as caught:
        list(run(Workers(scheduler=cluster.scheduler_address), refuse, range(20), label="x"))
    assert str(caught.value) == "piece 0 is bad"


def set_version(version):
    """As a function that Dask sends whole, since workers can't import this file."""
    return lambda: setattr(sys.modules["precise_bounds"], "__version__", version)


def test_a_worker_with_another_version_is_refused(cluster):
    with worker_of(cluster), distributed.Client(cluster, set_as_default=False) as client:
        by_address = Workers(scheduler=cluster.scheduler_address)
        assert list(run(by_address, abs, [-1], label="x")) == [1]
        client.run(set_version("0.9"), workers=list(client.nthreads())[:1])
        try:
            for workers in (by_address, Workers(executor=client.get_executor(pure=False))):
                with pytest.raises(InputError, match=r"has precise-bounds 0\.9 .* on every worker"):
                    list(run(workers, time.sleep, [0.01] * 200, label="x"))
        finally:
            client.run(set_version(__version__))


@pytest.fixture
def older_package(tmp_path):
    """An environment in which the package has none of today's modules."""
    (tmp_path / "precise_bounds").mkdir()
    for name in ("__init__.py", "parallel.py"):
        (tmp_path / "precise_bounds" / name).touch()
    return {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path)}}


def test_an_older_worker_that_joins_later_is_refused(cluster, older_package):
    address = cluster.scheduler_address
    results = run(Workers(scheduler=address), time.sleep, [0.05] * 2000, label="x")
    assert next(results) is None
    with (
        started("dask_worker", address, "--no-nanny", **older_package),
        pytest.raises(InputError, match="an older precise-bounds, or none"),
    ):
        list(results)


def test_an_older_scheduler_is_refused(older_package):
    file = older_package["cwd"] / "scheduler.json"
    with started("dask_scheduler", "--port", "0", "--scheduler-file", file, **older_package):
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        with pytest.raises(InputError, match="an older precise-bounds, or none"):
            list(run(Workers(scheduler=address), abs, [1], label="x"))


def test_a_scheduler_that_dies_is_named_as_the_cause(tmp_path):
    file = tmp_path / "scheduler.json"
    with started("dask_scheduler", "--port", "0", "--scheduler-file", file) as scheduler:
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        workers = Workers(scheduler=address, progress=lambda x: x.message and timer.start())
        timer = threading.Timer(0.3, scheduler.kill)  # once the work waits for its first worker
        with pytest.raises(InputError, match=r"scheduler at .* stopped answering") as caught:
            list(run(workers, abs, [1], label="x"))
    assert "memory" not in str(caught.value)
