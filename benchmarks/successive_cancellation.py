"""`successive-cancellation` against the same sum in NumPy's float64.

The peer is handed the step and the clip that we choose. It shares the work of positions that start
with the same bits, and skips the frozen ones. Our time includes choosing the parameters.
"""

import sys
import time

import numpy as np

import precise_bounds as pb
from benchmarks.jobs import Timing, finish_imports, measure
from benchmarks.lattice import _cells
from benchmarks.report import line

BOUND, CODE, POINTS = "successive-cancellation", "polar:1024,512", [2, 3, 4, 5, 6]


def _signed_minimum(masses, clip):
    up, down = masses[:clip:-1], masses[:clip]
    keep, flip = 2 * np.cumsum(up) - up, 2 * np.cumsum(down) - down
    zero = masses[clip] * (2 - masses[clip])
    return np.concatenate([down * keep + up * flip, [zero], (up * keep + down * flip)[::-1]])


def _clipped_sum(masses, clip):
    sums = np.convolve(masses, masses)
    sums[clip], sums[3 * clip] = sums[: clip + 1].sum(), sums[3 * clip :].sum()
    return sums[clip : 3 * clip + 1]


def _errors(masses, clip, is_free):
    if len(is_free) == 1:
        return masses[:clip].sum() + masses[clip] / 2
    half = len(is_free) // 2
    branches = (_signed_minimum, is_free[:half]), (_clipped_sum, is_free[half:])
    return sum(_errors(step(masses, clip), clip, part) for step, part in branches if True in part)


def _table(digits):
    return pb.table(pb.code(CODE), BOUND, POINTS, digits=digits, workers=pb.Workers(jobs=1))


def _ours():
    pb.evaluate("polar:8,4", BOUND, 3)  # for the imports
    finish_imports()
    start = time.process_time()
    rows = _table(6)
    return Timing(time.process_time() - start, [float(row) for row in rows])


def _peer():
    code, choices = pb.code(CODE), [row.choices for row in _table(1)]
    free = set(choices[0]["segments"][0]["free"])
    finish_imports()
    start, values = time.process_time(), []
    for db, chosen in zip(POINTS, choices, strict=True):
        mu, clip = np.sqrt(2 * code.k / code.n * 10 ** (db / 10)), chosen["M"]
        masses = _cells(((np.arange(-clip, clip) + 0.5) * float(chosen["w"]) - 1) * mu)
        values.append(_errors(masses, clip, [i in free for i in range(code.n)]))
    return Timing(time.process_time() - start, values)


def successive_cancellation():
    mine, other = measure((_ours,), (_peer,), repeats=7)
    if not np.allclose(mine.result, other.result, rtol=1e-6, atol=0):
        sys.exit(f"float64 gives {other.result} for {BOUND}, not {mine.result}")
    line(f"{BOUND}, {CODE}, 6 digits, against float64", mine.seconds, other.seconds, 10)


SECTIONS = (successive_cancellation,)
