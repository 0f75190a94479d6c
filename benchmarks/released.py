"""Today's version against version 1.2.0, each in a process of its own."""

import io
import json
import os
import resource
import subprocess
import sys
import tarfile
import tempfile
from decimal import Decimal
from functools import cache
from pathlib import Path

import precise_bounds as pb
from benchmarks.report import line

COMMIT = "767cbfd"
FOLDER_VARIABLE = "PRECISE_BOUNDS_RELEASED"
TODAY = Path(pb.__file__).parents[1]
BRACKET_CODES = (
    "bch:63,39",
    "bch:255,223",
    "ebch:128,64",
    "pac:128,64",
    "ccsds:128,64",
    "polar:1024,512",
)
COMMANDS = {  # each with the most that its time may be, over the released version's
    "table golay:24,12 --ebn0 3": 1,
    "table bch:63,39 --ebn0 0:0.5:10 --bound improved-union,tsb --digits 30": 1,
    "solve bch:63,39 --target 1e-15": 1,
    "spectrum pac:128,64 --max-weight 22": 1,
    "spectrum bch:63,30 --iowe": 1,
    "spectrum ccsds:128,64 --sample --effort quick": 1,
    "expand golay:24,12": 1,
    "certify golay:24,12 --ebn0 12 --below 1e-25 -o {folder}/proof.json": 1,
    "verify {folder}/proof.json": 1,
    "plot golay:24,12 --ebn0 0:8 -o {folder}/figure.pdf": 1,
    "check {folder}/union.csv --code hamming:7,4 --bound union": 1,
    "compare {folder}/results.csv --code hamming:7,4": 1,
    "bracket bch:63,39 --target 1e-9": 1,
    "simulate ccsds:128,64 --ebn0 2,4": 1,
    "simulate bch:31,16 --ebn0 2.75 --errors 3000": 1 / 20,
    "simulate bch:255,239 --ebn0 5 --errors 3000": 1 / 20,
}

_ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1", "PYTHONDONTWRITEBYTECODE": ""}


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


def _cpu_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _python(folder, *arguments, **variables):
    """The CPU seconds and the output of a process that imports the package from that folder."""
    start = _cpu_seconds()
    done = subprocess.run(
        [sys.executable, *arguments],
        cwd=folder,
        env=os.environ | _ENVIRONMENT | {"PYTHONPATH": str(folder)} | variables,
        capture_output=True,
        text=True,
    )
    if done.returncode:
        sys.exit(f"the version in {folder} failed: {done.stderr}")
    return _cpu_seconds() - start, done.stdout


def _in_turns(ours, theirs, repeats):
    """The two (seconds, output) of the round of median ratio."""
    for folder in (TODAY, _released()):
        _python(folder, "-c", "import precise_bounds.cli")  # so that neither compiles while timed
    rounds = [(ours(TODAY), theirs(_released())) for _ in range(repeats)]
    return sorted(rounds, key=lambda pair: pair[0][0] / pair[1][0])[repeats // 2]


def _bracket(code):
    command = f"bracket {code} --ebn0 0:0.5:10 --digits 4 --format json --jobs 1"
    return ["-m", "precise_bounds", *command.split()]


def bracket():
    for folder in (TODAY, _released()):  # so that the search is compiled
        _python(folder, "-m", "precise_bounds", "bracket", "rm:3,7", "--ebn0", "3")
    for code in BRACKET_CODES:

        def run(folder, code=code):
            return _python(folder, *_bracket(code))

        (mine, new), (other, old) = _in_turns(run, run, repeats=1)
        for now, was in zip(json.loads(new)["rows"], json.loads(old)["rows"], strict=True):
            limits = [Decimal(x) for x in (was["lower"], now["lower"], now["upper"], was["upper"])]
            if limits != sorted(limits):
                print(f"{code} at {now['ebn0_db']} dB: {limits[1:3]} is not within {limits[::3]}")
        line(f"a whole `bracket {code}`, against version 1.2.0", mine, other, 1)


def saved_counts():
    for code in BRACKET_CODES:
        folder = {"PRECISE_BOUNDS_CACHE": str(Path(_scratch().name, "cache"))}
        (first, fresh), (again, saved) = (_python(TODAY, *_bracket(code), **folder) for _ in "12")
        if saved != fresh:
            sys.exit(f"the cache changes the bracket of {code}")
        line(f"`bracket {code}` again with the cache, against its first time", again, first, 1 / 3)


def commands():
    Path(_scratch().name, "results.csv").write_text("Eb/N0,FER\n6,1e-3\n8,5e-5\n")
    pb.save(pb.table("hamming:7,4", "union", "0:10"), Path(_scratch().name, "union.csv"))
    for command, target in COMMANDS.items():
        arguments = [word.format(folder=_scratch().name) for word in command.split()]

        def run(folder, arguments=arguments):
            return _python(folder, "-m", "precise_bounds", *arguments)

        (first, _), _ = _in_turns(run, run, repeats=1)  # it compiles what the command needs
        (mine, _), (other, _) = _in_turns(run, run, repeats=5 if first < 2 and target == 1 else 1)
        line(f"`{command.replace('{folder}/', '')}`, against version 1.2.0", mine, other, target)


SECTIONS = (bracket, saved_counts, commands)
