"""Today's version against the first release, each in a process of its own."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from decimal import Decimal
from functools import cache
from pathlib import Path

import numpy as np
from scipy import sparse

import precise_bounds as pb
from benchmarks.report import line

COMMIT = "679c2c6"
FOLDER_VARIABLE = "PRECISE_BOUNDS_RELEASED"
TODAY = Path(pb.__file__).parents[1]
BRACKET_CODES = ("bch:63,39", "bch:255,223", "ebch:128,64")

_ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1", "PYTHONDONTWRITEBYTECODE": ""}
_TIMED = """
import json, time, precise_bounds as pb
{setup}
start = time.perf_counter()
result = {work}
print(json.dumps([time.perf_counter() - start, str(result)]))
"""


@cache
def _scratch():
    return tempfile.TemporaryDirectory()  # removed when the benchmark ends


@cache
def _released():
    """The folder that holds the released package: the one given, or a copy out of git."""
    folder = Path(os.environ.get(FOLDER_VARIABLE) or Path(_scratch().name, "released")).resolve()
    if not os.environ.get(FOLDER_VARIABLE):
        command = ["git", "archive", COMMIT, "precise_bounds"]
        try:
            done = subprocess.run(
                command, cwd=Path(__file__).parents[1], capture_output=True, check=True
            )
        except (OSError, subprocess.CalledProcessError):
            sys.exit(f"git can't give commit {COMMIT} here: give a copy with --released FOLDER")
        with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
            archive.extractall(folder, filter="data")
    if not (folder / "precise_bounds" / "__init__.py").is_file():
        sys.exit(f"{folder} holds no package precise_bounds: give the top of a copy of {COMMIT}")
    return folder


def _python(folder, *arguments):
    """The seconds and the output of a whole process that imports the package from that folder."""
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, *arguments],
        cwd=folder,
        env=os.environ | _ENVIRONMENT | {"PYTHONPATH": str(folder)},
        capture_output=True,
        text=True,
    )
    if done.returncode:
        sys.exit(f"the version in {folder} failed: {done.stderr}")
    return time.perf_counter() - start, done.stdout


def _in_turns(ours, theirs, repeats):
    """The two (seconds, output) of the round of median ratio."""
    for folder in (TODAY, _released()):
        _python(folder, "-c", "import precise_bounds.cli")  # so that neither compiles while timed
    rounds = [(ours(TODAY), theirs(_released())) for _ in range(repeats)]
    return sorted(rounds, key=lambda pair: pair[0][0] / pair[1][0])[repeats // 2]


def _compare(label, setup, work, target, repeats=3):
    """Time an expression in both versions, which must give the same value."""

    def timed(folder):
        return json.loads(_python(folder, "-c", _TIMED.format(setup=setup, work=work))[1])

    (mine, result), (other, expected) = _in_turns(timed, timed, repeats)
    if result != expected:
        sys.exit(f"{label}: the released version gives {expected}, and today's {result}")
    line(f"{label}, against the release", mine, other, target)


def _brackets(ebn0, target, *options, repeats=3):
    for code in BRACKET_CODES:
        command = ["-m", "precise_bounds", "bracket", code, "--ebn0", ebn0, "--digits", "6"]
        command += ["--format", "json"]
        (mine, new), (other, old) = _in_turns(
            lambda folder, command=command: _python(folder, *command, *options),
            lambda folder, command=command: _python(folder, *command),
            repeats,
        )
        for now, was in zip(json.loads(new)["rows"], json.loads(old)["rows"], strict=True):
            limits = [Decimal(x) for x in (was["lower"], now["lower"], now["upper"], was["upper"])]
            if limits != sorted(limits):
                sys.exit(f"the bracket of {code} is not within the released one: {now} and {was}")
        work = " ".join(["bracket", code, "--ebn0", ebn0, *options])
        line(f"the whole command `{work}`, against the release", mine, other, target)


def bracket():
    _brackets("0:0.5:10", 15, repeats=1)


def quick_bracket():
    _brackets("0:0.5:10", 1.2, "--effort", "quick")
    _brackets("30:0.5:40", 1.2)


def ccsds():
    path = Path(_scratch().name, "ccsds.alist")
    path.write_text(_alist(pb.code("ccsds:128,64").check_matrix()))
    work = f"dict(pb.code({str(path)!r}).spectrum(max_weight=18, allow_long=True).counts)"
    _compare("the CCSDS [128,64] alist to weight 18", "", work, 1 / 8, repeats=1)


def _alist(checks):
    columns, rows = ([np.flatnonzero(one) + 1 for one in side] for side in (checks.T, checks))
    degrees = [[len(one) for one in side] for side in (columns, rows)]
    lines = [map(len, degrees), map(max, degrees), *degrees, *columns, *rows]
    return "".join(" ".join(map(str, numbers)) + "\n" for numbers in lines)


def convolutional():
    for code, options in (
        ("ztcc:400,171,133", ""),
        ("ztcc:100,171,133", "iowe=True"),
        ("ztcc:1000,561,753", "max_weight=30"),
        ("tbcc:48,171,133", ""),
        ("tbcc:128,171,133", "max_weight=20"),
    ):
        work = f"hash(tuple(pb.code({code!r}).spectrum({options}).counts.items()))"
        _compare(f"counting {code} {options}".strip(), "", work, 1)


def wide_cone():
    setup = "spectrum, one = pb.code('random:1000,3').spectrum(), pb.Workers(jobs=1)"
    work = "[row.text for row in pb.table(spectrum, 'tsb', '0:0.5:10', digits=30, workers=one)]"
    _compare("tsb, random:1000,3", setup, work, 1 / 5, repeats=1)


def rank():
    """A random (3, 6)-regular matrix, which unlike a standard's has no triangle to start from."""
    n, path = 64_800, Path(_scratch().name, "checks.npz")
    places = np.random.default_rng(1).permutation(3 * n) // 6, np.arange(3 * n) // 3
    checks = sparse.csr_array((np.ones(3 * n, dtype=int), places))
    checks.data %= 2
    checks.eliminate_zeros()
    sparse.save_npz(path, checks)
    setup = f"from scipy import sparse; checks = sparse.load_npz({str(path)!r})"
    work = "pb.code(checks, matrix='check').k"
    _compare("the rank of a sparse matrix of 64,800 columns", setup, work, 1 / 5, repeats=1)


SECTIONS = (bracket, quick_bracket, ccsds, convolutional, wide_cone, rank)
