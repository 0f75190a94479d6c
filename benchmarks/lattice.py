"""`soft-list` and `meta-converse` against the same sums in NumPy's float64.

The peer is handed the parameters that we choose, and makes the same exact cuts. Our time includes
choosing them.
"""

import sys
import time
from fractions import Fraction

import numpy as np
from scipy.signal import fftconvolve
from scipy.special import ndtr

import precise_bounds as pb
from benchmarks.jobs import Timing, finish_imports, measure
from benchmarks.report import line

POINTS = {"bch:63,39": [2, 3, 4], "bch:255,231": [4, 5, 6], "random:128,64": [2, 3, 4]}


def _cells(edges):
    edges = np.concatenate([[-np.inf], edges, [np.inf]])
    return np.where(edges[:-1] > 0, -np.diff(ndtr(-edges)), np.diff(ndtr(edges)))


def _power(masses, exponent, product):
    result = np.ones(1)
    for bit in bin(exponent)[2:]:
        result = product(result, result)
        result = product(result, masses) if bit == "1" else result
    return result


def soft_list(spectrum, mu, choices):
    n, w, reach, limit = spectrum.n, float(choices["w"]), choices["L"], choices["limit"]
    levels, costs = np.arange(-reach, reach + 1), np.array(choices["g"])
    cells = _cells(((levels[:-1] + 0.5) * w - 1) * mu)
    exchange = max(Fraction(-int(q), int(g)) for q, g in zip(levels[:reach], costs, strict=False))
    heaviest = min(int(limit / (costs + levels / (2 * float(exchange))).min()), n)
    half, single = int(exchange * limit), np.bincount(costs, cells)

    def product(first, second):
        return np.convolve(first, second)[: limit + 1]

    table, rivals = np.zeros((limit + 1, 2 * half + 1)), np.zeros(limit + 1)
    table[0, half] = 1
    for d in range(1, heaviest + 1):
        following = np.zeros_like(table)
        for q, g, mass in zip(levels, costs, cells, strict=True):
            if g <= limit and abs(q) <= 2 * half:
                source = table[: limit + 1 - g, max(-q, 0) : table.shape[1] - max(q, 0)]
                following[g:, max(q, 0) : table.shape[1] - max(-q, 0)] += mass * source
        table = following
        wins = table[:, :half].sum(axis=1) + table[:, half] / 2
        rivals = product(rivals, single) + float(spectrum[d]) * wins
    rivals = product(rivals, _power(single, n - heaviest, product))
    totals = _power(single, n, product)
    return np.minimum(totals, rivals).sum() + 1 - totals.sum()


def meta_converse(spectrum, mu, choices):
    n, h, last, gamma = spectrum.n, float(choices["h"]), choices["L"], choices["gamma"]
    j, e = np.arange(last + 1), np.array(choices["e"])
    cells = _cells(np.arange(-last, last + 1) * h / (2 * mu) - mu)
    a, mirrored = cells[last + 1 :], cells[last::-1] * np.exp(j * h)
    upper = (a - mirrored)[:-1] / -np.expm1(-h)
    x = np.append(a[:-1] - upper, mirrored[-1]) + np.append(0, upper)
    certain = a[-1] - mirrored[-1]
    single = np.bincount([*e, *(e + j), 0], [*x, *(x * np.exp(-j * h)), certain])
    z = (single * np.exp(h * np.arange(len(single)))).sum() + certain
    totals = _power(single, n, lambda *pair: fftconvolve(*pair)[:gamma])
    below = (totals * -np.expm1(h * (np.arange(len(totals)) - gamma))).sum()
    return 1 - below - np.exp(n * np.log(z) - h * gamma - spectrum.k * np.log(2))


def _ours(code, bound):
    spectrum, workers = pb.code(code).spectrum(), pb.Workers(jobs=1)
    finish_imports()
    start = time.perf_counter()
    rows = pb.table(spectrum, bound, POINTS[code], workers=workers)
    return Timing(time.perf_counter() - start, [float(row) for row in rows])


def _peer(code, bound):
    spectrum, formula = pb.code(code).spectrum(), globals()[bound.replace("-", "_")]
    rows = pb.table(spectrum, bound, POINTS[code], digits=1, workers=pb.Workers(jobs=1))
    finish_imports()
    rate, start = spectrum.k / spectrum.n, time.perf_counter()
    values = [
        formula(spectrum, np.sqrt(2 * rate * 10 ** (float(row.ebn0_db) / 10)), row.choices)
        for row in rows
    ]
    return Timing(time.perf_counter() - start, values)


def lattices():
    for bound in ("soft-list", "meta-converse"):
        for code in POINTS:
            mine, other = measure((_ours, code, bound), (_peer, code, bound))
            # float64 takes each tail from 1, so it has an absolute error.
            if not np.allclose(mine.result, other.result, rtol=1e-9, atol=1e-12):
                sys.exit(f"float64 gives {other.result} for {bound} of {code}, not {mine.result}")
            line(f"{bound}, {code}, against float64", mine.seconds, other.seconds, 3)


SECTIONS = (lattices,)
