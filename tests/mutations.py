"""Do the tests notice a wrong rounding or a dropped remainder? `python -m tests.mutations [WORDS]`

Each change in `tests/changes/` is made in a copy of the project, and the tests must then fail.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from functools import partial
from importlib import import_module
from pathlib import Path

import precise_bounds as pb
from precise_bounds.parallel import run

ROOT = Path(__file__).parents[1]
_PATIENCE = 3  # times what the same tests take without a change, before a loop counts as endless
_AREAS = [
    import_module(f"tests.changes.{file.stem}") for file in sorted(ROOT.glob("tests/changes/*.py"))
]
TESTS = {name: tests for area in _AREAS for name, tests in area.TESTS.items()}  # by file or folder
CHANGES = {name: changes for area in _AREAS for name, changes in area.CHANGES.items()}


def mutations():
    """(file, the source with one change, a description)."""
    for name, changes in CHANGES.items():
        source = (ROOT / "precise_bounds" / name).read_text(encoding="utf-8")
        for old, new in changes:
            if source.count(old) != 1:
                sys.exit(f"{name} has {old!r} {source.count(old)} times: update the change")
            yield name, source.replace(old, new), f"{name}: {old} -> {new}"
    # Every directed rounding of mpmath's, turned round.
    name = "arithmetic/interval.py"
    source = (ROOT / "precise_bounds" / name).read_text(encoding="utf-8")
    for old, new in ((", DOWN)", ", UP)"), (", UP)", ", DOWN)")):
        parts = source.split(old)
        for cut in range(1, len(parts)):
            before = old.join(parts[:cut])
            line = before.count("\n") + 1
            if parts[cut].startswith("  # either way"):  # a change here is no fault
                continue
            yield name, before + new + old.join(parts[cut:]), f"{name}:{line}: {old} -> {new}"


def _tests_of(name):
    return TESTS.get(name) or TESTS[name.partition("/")[0]]


def is_caught(name, source, seconds=None):
    with tempfile.TemporaryDirectory() as folder:
        for part in ("precise_bounds", "tests"):
            shutil.copytree(ROOT / part, Path(folder, part))
        shutil.copy(ROOT / "pyproject.toml", folder)
        Path(folder, "precise_bounds", name).write_text(source, encoding="utf-8")
        tests = [f"tests/{test}" for test in _tests_of(name)]
        command = [sys.executable, "-m", "pytest", "-qx", "--tb=no", *tests]
        try:
            done = subprocess.run(command, cwd=folder, capture_output=True, timeout=seconds)
        except subprocess.TimeoutExpired:  # the change made a loop endless
            return True
        return done.returncode == 1


def _seconds_unchanged(name):
    start = time.perf_counter()
    if is_caught(name, (ROOT / "precise_bounds" / name).read_text(encoding="utf-8")):
        sys.exit(f"the tests of {name} fail without any change")
    return time.perf_counter() - start


def main(*words):
    chosen = [each for each in mutations() if not words or any(x in each[2] for x in words)]
    names = {tuple(_tests_of(name)): name for name, _, _ in chosen}
    each = partial(run, pb.Workers(jobs=os.cpu_count()), label=None, releases_gil=True)
    usual = dict(zip(names, each(_seconds_unchanged, names.values()), strict=True))

    def verdict(mutation):
        name, source, text = mutation
        caught = is_caught(name, source, _PATIENCE * usual[tuple(_tests_of(name))] + 5)
        print("caught" if caught else "NOT CAUGHT", text, file=sys.stderr, flush=True)
        return caught

    verdicts = each(verdict, chosen)
    survivors = [text for (_, _, text), caught in zip(chosen, verdicts, strict=True) if not caught]
    for text in survivors:
        print(f"not caught: {text}")
    print(f"{len(chosen) - len(survivors)} caught, {len(survivors)} not")
    return bool(survivors)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
