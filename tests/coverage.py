"""How often the intervals miss the truth: `python -m tests.coverage [SEEDS]`.

The exact counts and the proven bracket are withheld, so that the sampler and the search stand
alone. The truth is a tight bracket, or a long simulation with an exact decoder. The intervals in dB
are checked as a user gets them, cut to the proven limits.
It also counts how often the caps from sampling are wrong, at a large risk.
"""

import sys
from dataclasses import replace
from math import comb, inf, log

import numpy as np
from scipy.stats import binom

import precise_bounds as pb
from precise_bounds.jobs.arguments import single_snr
from precise_bounds.simulation.frames import Limits
from precise_bounds.simulation.points import Simulator
from precise_bounds.simulation.setting import Budget, Setting
from tests.search.test_sampled_caps import FOOLING, fooling_matrix, wrong_runs

ALONE = pb.Workers(jobs=1)
CONFIDENCE = 0.9

RATES = (  # a code, Eb/N0, the method, the seconds of sampling, and the errors
    ("bch:63,39", 7, "importance", 0.004, 300),
    ("bch:63,39", 7, "importance", 0.05, 10),
    ("hamming:63,57", 4.5, "importance", 0.02, 100),
    ("hamming:63,57", 3, "plain", 0, 30),
    ("ztcc:40,7,5", 9, "importance", 0.1, 100),
    ("rm:3,7", 8, "importance", 0.02, 100),
    ("polar:64,56,order=pw", 4.5, "importance", 0.02, 300),
    ("ztcc:200,7,5", 3, "plain", 0, 30),
    ("tbcc:100,13,17", 9, "importance", 0.1, 100),
    ("polar:512,32", 9, "importance", 0.2, 30),  # which is decoded by lists
)
TARGETS = (  # a code, the Eb/N0 whose rate is the target, and the kind of error
    ("hamming:63,57", 3, "word"),
    ("hamming:63,57", 3, "bit"),
    ("bch:31,21", 4.5, "word"),
    ("ztcc:200,7,5", 3, "word"),
)
SPECTRA = (
    ("rm:3,7", 0.1),
    ("ebch:128,64", 0.1),
    ("polar:128,100,order=pw", 0.1),
    ("ztcc:40,7,5", 0.1),
)


def blind_searcher(name, seed, seconds, confidence=CONFIDENCE):
    """One that knows no count."""
    setting = Setting.of(pb.code(name)._counting(), seed, confidence, "quick", ALONE)
    setting, n = replace(setting, budget=Budget(seconds, 1, "quick", "quick")), setting.code.n
    vars(setting)["proven"] = {0: 1}, {w: comb(n, w) for w in range(1, n + 1)}
    return Simulator(setting)


def blind_point(name, ebn0_db, method, seconds, errors, seed, confidence=CONFIDENCE):
    searcher, limits = blind_searcher(name, seed, seconds, confidence), Limits(errors, inf, inf)
    if method == "plain":
        return searcher.plain(ebn0_db, limits)
    return searcher.importance(single_snr(ebn0_db), ebn0_db, limits)


def true_rates(name, ebn0_db):
    """The word error rate, and the bit error rate where a simulation can give it."""
    code = pb.code(name)
    if ebn0_db > 5:
        limits = pb.bracket(code, ebn0_db, digits=5, workers=ALONE)
        assert limits.upper < 1.01 * limits.lower
        return float(limits.lower + limits.upper) / 2, None
    (point,) = pb.simulate(code, ebn0_db, errors=10_000, seed=10**6, workers=ALONE).rows
    return point.word_error_rate, point.bit_error_rate


def misses(intervals, truth):
    """How many intervals lie above the truth, and how many below it."""
    lower, upper = np.array(intervals, float).T
    return int((lower > truth).sum()), int((upper < truth).sum())


def allowed(seeds):
    """The misses on one side that an honest interval passes once in a thousand checks."""
    return binom.isf(0.001, seeds, (1 - CONFIDENCE) / 2)


def count_misses(name, seconds, seeds):
    """For each weight, how many intervals lie above its count, and how many below it."""
    code = pb.code(name)
    counts = code.spectrum().counts
    truth = np.array([log(int(counts[w])) if w in counts else -inf for w in range(1, code.n + 1)])
    samples = [blind_searcher(name, seed, seconds).sample for seed in range(seeds)]
    above = sum(sample.lower[1:] > truth + 1e-9 for sample in samples)
    return above, sum(sample.upper[1:] < truth - 1e-9 for sample in samples)


def ebn0_intervals(name, ebn0_db, error, seeds):
    """Intervals for the Eb/N0 at which the rate is the one that it has at `ebn0_db`."""
    target = f"{float(true_rates(name, ebn0_db)[error == 'bit']):.5e}"
    options = {"error": error, "errors": 50, "confidence": CONFIDENCE, "effort": "quick"}
    return [
        pb.estimated_ebn0(name, target, seed=seed, workers=ALONE, **options)[0].interval_db
        for seed in range(seeds)
    ]


def main(seeds="200"):
    seeds, results = int(seeds), []
    print(f"Misses above and below in {seeds} seeds, of which {allowed(seeds):.0f} are allowed:")
    for name, seconds in SPECTRA:
        above, below = count_misses(name, seconds, seeds)
        results += [above.max(), below.max()]
        print(f"{name}, the counts at the worst weights: {above.max()}, {below.max()}", flush=True)
    for case in RATES:
        points, (word, bit) = [blind_point(*case, s) for s in range(seeds)], true_rates(*case[:2])
        found = misses([point.interval for point in points], word)
        found += () if bit is None else misses([point.bit_interval for point in points], bit)
        width = np.median([float(p.interval[1] / (p.interval[0] or np.nan)) for p in points])
        results += found
        print(f"{case[0]} at {case[1]} dB, {case[2]}: {found}; width {width:.2f}", flush=True)
    for name, ebn0_db, error in TARGETS:
        intervals = ebn0_intervals(name, ebn0_db, error, seeds)
        found, width = misses(intervals, ebn0_db), np.median(np.diff(np.array(intervals, float)))
        results += found
        print(f"{name}, the Eb/N0 for {error} errors: {found}; width {width:.2f} dB", flush=True)
    failed = sum(result > allowed(seeds) for result in results)
    for kind in FOOLING:
        code = pb.code(fooling_matrix(kind), matrix="generator")
        wrong, *_ = wrong_runs(code, 0.02, "1/5", seeds)
        print(f"{kind}: at a risk of 1/5, a cap or a count is wrong in {wrong} seeds", flush=True)
        results, failed = [*results, wrong], failed + (wrong > seeds / 5)
    print(f"{len(results) - failed} passed, {failed} failed")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
