import itertools
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from precise_bounds.errors import InputError, LimitError
from precise_bounds.parallel import Progress, Workers, announce, run
from tests.helpers import hear_ctrl_c

posix_only = pytest.mark.skipif(os.name != "posix", reason="signals a process group")


def test_results_keep_the_order_of_the_pieces():
    def slow_first(piece):
        time.sleep(0.02 if piece % 5 == 0 else 0)
        return piece * piece

    results = run(Workers(jobs=3), slow_first, range(20), label="x", releases_gil=True)
    assert list(results) == [piece * piece for piece in range(20)]


@pytest.mark.parametrize("jobs", [None, 1, 2])
def test_no_pieces_give_no_results(jobs):
    assert list(run(Workers(jobs=jobs), abs, [], label="x")) == []


def test_endless_pieces_are_drawn_only_a_little_ahead():
    pieces = itertools.count()
    results = run(Workers(jobs=2), abs, pieces, label="x", releases_gil=True)
    assert list(itertools.islice(results, 5)) == [0, 1, 2, 3, 4]
    results.close()
    assert next(pieces) <= 5 + 8


def test_a_users_executor_is_used_cleared_and_left_open():
    gate, started = threading.Event(), []

    def work(piece):
        started.append(piece)
        return piece == 0 or gate.wait()

    with ThreadPoolExecutor(1) as executor:
        results = run(Workers(executor=executor, jobs=4), work, itertools.count(), label="x")
        next(results)
        results.close()
        gate.set()
        assert executor.submit(abs, -1).result() == 1
    assert started in ([0], [0, 1])


def test_short_work_starts_no_pool():
    assert set(run(None, lambda _: os.getpid(), range(50), label="x")) == {os.getpid()}


def test_long_work_moves_to_processes_which_end_with_it(monkeypatch):
    monkeypatch.setattr("precise_bounds.parallel.running._POOL_SECONDS", 0)
    monkeypatch.setattr("precise_bounds.parallel.running.cores", lambda: 2)
    first, *rest = run(None, lambda _: os.getpid(), range(6), label="x")
    assert first == os.getpid()
    assert len(rest) == 5
    assert not any(psutil.pid_exists(pid) for pid in rest)


def test_an_error_in_a_process_arrives_as_itself():
    def refuse(piece):
        raise LimitError(f"piece {piece} is too large")

    with pytest.raises(LimitError) as caught:
        list(run(Workers(jobs=2), refuse, range(9), label="x"))
    assert str(caught.value) == "piece 0 is too large"


def test_a_process_that_dies_is_reported():
    with pytest.raises(LimitError, match="fewer jobs"):
        list(run(Workers(jobs=2), os._exit, [1, 1, 1], label="x"))


def test_progress_and_messages():
    seen = []
    workers = Workers(jobs=1, progress=seen.append)
    announce(workers, "about 4 minutes")
    announce(None, "nobody listens")
    list(run(workers, abs, [1, 2], label="sweep"))
    list(run(workers, abs, [1, 2], label=None))
    assert seen[0].message == "about 4 minutes"
    assert seen[1:] == [Progress("sweep", done, 2) for done in range(3)]


@pytest.mark.parametrize(
    "arguments",
    [
        *({"jobs": jobs} for jobs in (0, -1, 1.5, True, "2", 10**9)),
        {"scheduler": ""},
        {"scheduler": 8786},
        {"scheduler": "tcp://127.0.0.1:1", "jobs": 2},
        {"executor": "threads"},
        {"progress": True},
    ],
)
def test_bad_workers_are_refused(arguments):
    with pytest.raises(InputError, match=next(iter(arguments))):
        Workers(**arguments)


def test_a_number_is_not_workers():
    with pytest.raises(InputError, match=r"Workers\(jobs=2\)"):
        list(run(2, abs, [1], label="x"))


UNGUARDED_SCRIPT = """
import itertools, time
from precise_bounds.parallel import Workers, run

def pieces():
    yield from (0, 0)
    print("starting", flush=True)
    yield from itertools.repeat(600)

try:
    for _ in run(Workers(jobs=2), time.sleep, pieces(), label="x"):
        print("working", flush=True)
except KeyboardInterrupt:
    print("stopped")
"""


INTERRUPT_WITH_A_LOCK_HELD = """
import concurrent.futures, signal

def interrupted(future, done=concurrent.futures.Future.done):
    future._condition.acquire()
    signal.raise_signal(signal.SIGINT)
    future._condition.release()
    return done(future)

concurrent.futures.Future.done = interrupted
"""


def script_at(stage, folder, preamble=""):
    script = folder / "script.py"
    script.write_text(preamble + UNGUARDED_SCRIPT)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    process = subprocess.Popen(
        [sys.executable, script], text=True, start_new_session=True, preexec_fn=hear_ctrl_c, **pipes
    )
    assert stage + "\n" in iter(process.stdout.readline, "")
    return process


@posix_only
@pytest.mark.parametrize("stage", ["starting", "working"])
def test_ctrl_c_stops_an_unguarded_script_quietly(stage, tmp_path):
    process = script_at(stage, tmp_path)
    os.killpg(process.pid, signal.SIGINT)
    output, errors = process.communicate(timeout=60)
    assert output.endswith("stopped\n")
    assert errors == ""


@posix_only
def test_ctrl_c_inside_a_future_does_not_hang_the_pool(tmp_path):
    process = script_at("starting", tmp_path, INTERRUPT_WITH_A_LOCK_HELD)
    try:
        assert (process.wait(timeout=30), process.stdout.read()) == (0, "stopped\n")
    finally:
        process.kill()
        process.communicate()


@posix_only
def test_workers_do_not_outlive_a_killed_parent(tmp_path):
    process = script_at("working", tmp_path)
    process.kill()
    process.communicate(timeout=60)  # the pipes close only when every worker has gone
    assert process.returncode == -signal.SIGKILL


def test_missing_dask_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r'pip install "\.\[dask\]"'):
        list(run(Workers(scheduler="nowhere"), abs, [1], label="x"))


@pytest.mark.parametrize("listens", [False, True])
def test_a_scheduler_that_does_not_answer(listens, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("precise_bounds.parallel.cluster._CONNECT_SECONDS", 0.2)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        if listens:
            reserved.listen()
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            list(run(Workers(scheduler=address), abs, [1], label="x"))
