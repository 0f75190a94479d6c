"""The same results from a real Dask cluster on loopback, also when a worker is killed."""

import logging
import time
from decimal import Decimal

import numpy as np
import psutil
import pytest

from precise_bounds import table
from precise_bounds.errors import InputError
from precise_bounds.jobs.simulate.simulation import simulate
from precise_bounds.parallel import Workers, run
from precise_bounds.reading.loading import code

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def cluster():
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        silence_logs=logging.CRITICAL,
    ) as running:
        yield running


def with_a_worker_killed(cluster, job):
    """The result of `job(workers)`, during which one of the cluster's own processes is killed."""
    cluster.wait_for_workers(2)
    victim = psutil.Process(cluster.workers[0].pid)
    killed = []

    def kill_once(progress):
        if not killed and 0 < progress.done < progress.total:
            victim.kill()
            killed.append(progress)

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


def test_an_error_arrives_as_itself(cluster):
    def refuse(piece):
        raise InputError(f"piece {piece} is bad")

    with pytest.raises(InputError) as caught:
        list(run(Workers(scheduler=cluster.scheduler_address), refuse, range(20), label="x"))
    assert str(caught.value) == "piece 0 is bad"


def test_a_cluster_without_the_package_is_refused(cluster, monkeypatch):
    monkeypatch.setattr("precise_bounds.parallel.cluster._PROBE", "not_installed:__name__")
    with pytest.raises(InputError, match="on every worker"):
        list(run(Workers(scheduler=cluster.scheduler_address), abs, [1], label="x"))
