"""Timed work. Each job runs in a process of its own, so every cache is cold."""

import gc
import os
import re
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

import precise_bounds as pb

CURVE = [f"{half / 2:g}" for half in range(21)]


class Timing(NamedTuple):
    seconds: float
    result: object
    peak_memory: int | None = None  # of the whole process, in kB


def measure(*jobs, repeats=3):
    """Run jobs (function, *arguments) in turns, as load varies; keep the round of median ratio."""
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        rounds = [[pool.submit(*job).result() for job in jobs] for _ in range(repeats)]
    rounds.sort(key=lambda runs: (runs[0].seconds / runs[-1].seconds, runs[0].seconds))
    return rounds[repeats // 2]


def _peak_memory():
    """From Linux's own record: getrusage would count the parent that this process came from."""
    status = Path("/proc/self/status")
    return int(re.search(r"VmHWM:\s*(\d+)", status.read_text())[1]) if status.exists() else None


def finish_imports():
    """The package imports each name on first use, and neither side's imports are timed."""
    for name in ("table", "bracket"):
        getattr(pb, name)
    gc.collect()  # of all that was imported, which takes longer than some of the work


def ours(code, bound, ebn0_db=CURVE, digits=30):
    """A curve as proven decimal text, on one core. With no bound, the bracket's upper limit."""
    spectrum, options = pb.code(code).spectrum(), {"digits": digits, "workers": pb.Workers(jobs=1)}
    finish_imports()
    start = time.perf_counter()
    if bound is None:
        texts = [row.upper_result.text for row in pb.bracket(spectrum, ebn0_db, **options)]
    else:
        texts = [row.text for row in pb.table(spectrum, bound, ebn0_db, **options)]
    return Timing(time.perf_counter() - start, texts, _peak_memory())


def peer(function, code, *options):
    """A curve from one of the peers, as decimal text."""
    import mpmath

    from benchmarks import peers

    spectrum = pb.code(code).spectrum()
    finish_imports()
    start = time.perf_counter()
    values = getattr(peers, function)(spectrum.n, spectrum.k, spectrum.counts, CURVE, *options)
    seconds = time.perf_counter() - start
    texts = [x.str(35, radius=False) if hasattr(x, "rad") else mpmath.nstr(x, 35) for x in values]
    return Timing(seconds, texts)


def our_count(code, scrambled):
    """Counting on all cores. With its columns scrambled, a code hides its cyclic symmetry."""
    found = pb.code(generator(code, scrambled), matrix="generator") if scrambled else pb.code(code)
    start = time.perf_counter()
    counts = found.spectrum().counts
    return Timing(time.perf_counter() - start, {d: int(count) for d, count in counts.items()})


def peer_count(function, code):
    from benchmarks import peers

    answer = getattr(peers, function)(generator(code, scrambled=True))
    return Timing(float("nan"), None) if answer is None else Timing(answer[1], answer[0])


def generator(code, scrambled):
    import numpy as np

    matrix = pb.code(code).generator_matrix()
    return matrix[:, np.random.default_rng(1).permutation(matrix.shape[1])] if scrambled else matrix
