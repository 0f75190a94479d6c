import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _own_cache_folder(tmp_path_factory):
    """No test reads or writes the user's cache. The workers of one run share a folder.

    Counts are shared through it, but results are not: a test that computes twice means it.
    """
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "cache"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PRECISE_BOUNDS_CACHE", str(folder))
        patch.setattr("precise_bounds.jobs.evaluation._WORTH_SAVING_SECONDS", float("inf"))
        yield


@pytest.fixture(scope="session")
def shared():
    """The folder of reference values and third-party data, which is not part of the project."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "reference").is_dir():
        pytest.skip("the reference data (../shared) is not distributed with the project")
    return folder
