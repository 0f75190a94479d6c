import os
import subprocess
import sys
import tempfile

import numba
import pytest
from numba.core import caching

from precise_bounds import compiling
from precise_bounds.parallel import Workers
from tests.helpers import WITH_PACKAGE


def doubled(x):
    return 2 * x


@pytest.fixture
def private(tmp_path, monkeypatch):
    """The temporary folder, where neither the package's nor the user's can be written."""

    def refuse(_):
        raise PermissionError

    for name in ("InTreeCacheLocator", "UserWideCacheLocator"):  # private in older numba
        locator = getattr(caching, name, None) or getattr(caching, f"_{name}")
        monkeypatch.setattr(locator, "ensure_cache_path", refuse)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return compiling._private_folder()


def test_only_a_first_run_compiles_and_it_says_so(private, monkeypatch):
    for expected in (1, 0):
        monkeypatch.setattr(compiling._Announcer, "has_spoken", False)
        seen = []
        compiling.warm_up(lambda: compiling.kernel(doubled)(2), Workers(progress=seen.append))
        assert ["compiling" in each.message for each in seen] == [True] * expected
    assert list(private.rglob("*.nbc")) and numba.config.CACHE_DIR == ""


@pytest.mark.skipif(os.name != "posix", reason="permissions")
def test_a_folder_that_others_can_write_is_not_used(private):
    private.chmod(0o777)
    assert compiling.kernel(doubled)(2) == 4
    assert not list(private.iterdir())


def test_an_empty_file_in_the_cache_only_costs_a_compilation(tmp_path):
    source = "from precise_bounds.compiling import kernel\n@kernel\ndef f(x):\n    return x\n"
    (tmp_path / "small.py").write_text(source + "assert f(2) == 2")
    for pattern in ("none", "*.nbi", "*.nbc"):
        for path in tmp_path.rglob(pattern):
            path.write_bytes(b"")
        subprocess.run([sys.executable, "small.py"], cwd=tmp_path, check=True, env=WITH_PACKAGE)
        assert all(path.stat().st_size for path in tmp_path.rglob("*.nb?"))
    assert list(tmp_path.rglob("*.nbi"))
