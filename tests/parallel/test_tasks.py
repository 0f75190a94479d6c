import pickle
import threading
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module

import pytest

import precise_bounds as pb
from precise_bounds.parallel import run, tasks


def test_a_task_is_refused_by_another_version_or_other_source(monkeypatch):
    sent = pickle.dumps(tasks.Task(lambda x: 2 * x, 21))
    assert pickle.loads(sent)() == 42
    for change in ((pb, "__version__", "0.9"), (tasks, "source_digest", lambda: "edited")):
        with monkeypatch.context() as patch:
            patch.setattr(*change)
            with pytest.raises(pb.InputError, match="install the same precise-bounds"):
                pickle.loads(sent)()


def test_threads_get_the_work_itself_and_its_own_import_errors():
    lock = threading.Lock()  # which can't be pickled
    with ThreadPoolExecutor(2) as pool:
        workers = pb.Workers(executor=pool)
        assert list(run(workers, id, [lock], label=None)) == [id(lock)]
        with pytest.raises(ImportError):
            list(run(workers, import_module, ["precise"], label=None))
