"""Every estimate against the CPU clock: `python -m benchmarks.estimates [--refit] [WORD ...]`.

Only the cases whose description has one of the words are run. `--refit` then rewrites the table in
`precise_bounds/costs.py`. It changes how deep `bracket` counts, so run it on an idle machine, and
compare `python -m benchmarks.tightness` before and after.
"""

import argparse
import random
import re
import time
from functools import partial
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

import precise_bounds as pb
from precise_bounds import costs
from precise_bounds.arithmetic.precision import working_bits
from precise_bounds.bounds import registry
from precise_bounds.cache import caching
from precise_bounds.codes.algebra.sparse import independent_rows, rank_seconds
from precise_bounds.codes.caps import bound_counts
from precise_bounds.codes.delsarte import program_seconds
from precise_bounds.jobs.arguments import single_snr
from precise_bounds.jobs.evaluation import single_evaluator
from precise_bounds.planning.plan import Request
from precise_bounds.search.words.choice import word_set

FACTOR = 3
NEGLIGIBLE_SECONDS = 0.03  # a time is taken to be at least this, since less decides nothing
ONE_CORE = pb.Workers(jobs=1)

# A name, then perhaps @ and the greatest weight; + for the sums of input weights, ++ for the table.
COUNTS = """
    bch:255,223 bch:127,99,shorten=8 bch:511,28,shorten=2 bch:1023,36 bch:63,36+ qr:48,24+
    bch:511,493++ bch:4095,4071 hamming:65535,65519 crc:4000,0x11021 rm:12,15
    bch:8191,8165@400 simplex:65535,16+ spc:3000++ ebch:64,36+ hamming:2047,2036+
    polar:128,64 polar:256,60 polar:256,70 polar:256,190 polar:128,64,order=pw polar:64,28+
    polar:1024,512@16 polar:256,128@20 polar:128,64@16+ pac:128,64@22 pac:512,256@32+
    nr-polar:128,64@16 nr-polar:512,256@20 polar:128,64,crc=0xe21@16 polar:4096,2048,order=pw@16
    ztcc:300,171,133 ztcc:1000,171,133 ztcc:10000,171,133@100 ztcc:30000,7,5@60 ztcc:2000,7,5
    ztcc:100,46321,51271 ztcc:60,463215,512717@40 ztcc:600,171,133+ ztcc:10000,171,133@30+
    ztcc:1000,13,15,feedback=13+ ztcc:400,171,133,crc=0x13@60+ ztcc:150,171,133++
    ztcc:2000,171,133@40++ ztcc:4000,133,171,puncture=110/101@60 tbcc:200,171,133
    tbcc:64,171,133+ tbcc:64,561,753 tbcc:3000,171,133@20 tbcc:40,133,171,165,crc=0x11021@36
    tbcc:48,13,15,crc=0x1021,form=whole ztcc:34,4632151,5127173 ztcc:200,46321,51271@60
    lte-turbo:40@27 lte-turbo:128@16 lte-turbo:512@9 ccsds:128,64@18 ccsds:128,64@16+
    ccsds:256,128@12 ccsds:512,256@10 qr:90,45@18 qr:97,49@16+ bch:127,78@13+
    random:65536,32768 random:30000,15000+ random:600,300++ random:2000,1000@100++
    ldpc:6000,3,6 ldpc:12000,3,6 ldpc:65532,3,6@2000 ldpc:8000,5,100 ldpc:4000,20,40
    ra:1500,500 ra:3000,1000 ra:60000,20000@600 ra:1500,500+ ra:900,300++ ra:3000,1000@300++
    turbo:100,13,15 turbo:200,13,15+ turbo:6144,13,15@40 turbo:1000,7,5@100
    rs:255,239 rs:511,450 rs:4095,4000@300 rs:255,127+ rs:63,47++ rs:255,239@100++
"""
# A bound, a code, and the numbers of digits.
BOUNDS = (
    *(
        (bound, name, digits)
        for bound in ("union", "list", "refined-divsalar", "sphere", "refined-tsb")
        for name, digits in (
            ("bch:63,39", 1000),
            ("random:1000,500", 20),
            ("random:400,200", 200),
            ("ldpc:4002,3,6", 20),
        )
    ),
    ("list", "random:20000,10000", 6),
    ("tsb", "random:4000,2000", 6),
    ("sphere-packing", "random:1000,500", 1000),
    ("sphere-packing", "random:60000,30000", 20),
    *(
        (bound, name, digits)
        for bound in ("soft-list", "meta-converse", "second-moment")
        for name, digits in (("bch:63,39", 6), ("bch:255,223", 6), ("random:100,50", 60))
    ),
    ("meta-converse", "random:4000,2000", 6),
    ("meta-converse", "ldpc:16002,3,6", 6),
    ("ensemble-floor", "ldpc:96,3,6", 6),
    ("successive-cancellation", "polar:128,64", 6),
    ("successive-cancellation", "polar:1024,512", 6),
    ("hard-decision", "bch:255,223", 6),
    ("hard-decision", "random:1000,500", 6),
)


def count(text):
    name, top, kind = re.fullmatch(r"(.*?)(?:@(\d+))?(\+*)", text).groups()
    inputs = (False, "sums", True)[len(kind)]

    def plan():
        code = pb.code(name)._source
        return code.plan(min(int(top or code.n), code.n), inputs)

    chosen = plan()
    return lambda: plan().seconds, partial(chosen.count, ONE_CORE), chosen.method


def bound_point(bound, name, digits):
    """The mean of two points, the first of which also prepares what a curve shares."""
    row = registry.find(bound)
    request = Request(cap=row.upper and row.caps != "never")
    evaluator = single_evaluator(pb.code(name), row, request, 1, digits, ONE_CORE)

    def run():
        for ebn0_db in (2, 4):
            evaluator.value(single_snr(ebn0_db), digits)

    return lambda: 2 * row.seconds(evaluator.problem, working_bits(digits)), run, "two points"


def rank(rows, columns):
    generator = random.Random(0)
    matrix = [generator.getrandbits(columns) for _ in range(rows)]
    return partial(rank_seconds, rows, columns), partial(independent_rows, matrix), "elimination"


def capping(name, top, budget):
    code = pb.code(name, max_weight=top)
    known = code.spectrum(workers=ONE_CORE), code._source, []
    run = partial(bound_counts, *known, code.dual().spectrum(workers=ONE_CORE), budget)
    return partial(program_seconds, code.n, budget), run, "linear program"


def search(name, top, budget):
    """A search spends its budget, so this checks the estimates by which it does so."""
    small = pb.code("bch:63,30", max_weight=8)
    word_set(small._source, small.spectrum(), 0.3, ONE_CORE)  # which compiles it
    code = pb.code(name, max_weight=top)
    run = partial(word_set, code._source, code.spectrum(workers=ONE_CORE), budget, ONE_CORE)
    return lambda: budget, run, "budget"


CASES = (
    *((count, text) for text in COUNTS.split()),
    *((bound_point, *case) for case in BOUNDS),
    *((rank, *shape) for shape in ((1500, 3000), (3000, 6000), (2000, 60000))),
    (capping, "nr-polar:128,64", 12, 0.5),
    (capping, "polar:256,128", 8, 1.5),
    (search, "ccsds:256,128", 10, 2),
    (search, "bch:255,131", 10, 2),
    (search, "lte-turbo:512", 5, 2),
    (search, "pac:128,64", 18, 2),
)


class _Watched(dict):
    """The table, with a record of the rows that were read."""

    def __getitem__(self, name):
        self.read.add(name)
        return super().__getitem__(name)


def operations(estimate):
    """How many operations of each kind an estimate holds, from its slope in each row of the table.

    The steps are too small to change a choice of method, except between two that tie.
    """
    table = costs.SECONDS
    costs.SECONDS = watched = _Watched(table)
    try:
        watched.read = set()
        base, found = estimate(), {}
        for name in sorted(watched.read):
            watched[name] = table[name] * (1 + 1e-6)
            found[name] = (estimate() - base) / (table[name] * 1e-6)
            watched[name] = table[name]
    finally:
        costs.SECONDS = table
    return {name: many for name, many in found.items() if 1e-4 < many * table[name] / base < 1.01}


def fitted(measurements):
    """The rows that make the ratios nearest to 1. One that the cases tell little about stays."""
    names = sorted({name for counts, _ in measurements for name in counts})
    old = np.array([costs.SECONDS[name] for name in names])
    counts = np.array([[each.get(name, 0) for name in names] for each, _ in measurements])
    clock = np.array([spent for _, spent in measurements])

    def misfit(changes):
        estimates = counts @ (old * np.exp(changes))
        ratios = (estimates + NEGLIGIBLE_SECONDS) / (clock + NEGLIGIBLE_SECONDS)
        return np.concatenate([np.log(ratios), changes / 4])

    best = least_squares(misfit, np.zeros(len(names))).x
    return dict(zip(names, old * np.exp(best), strict=True))


def rewritten(text, values):
    """The text of `costs.py` with these values in its table."""
    for name, value in values.items():
        number = f"{value:.1e}".replace(".0e", "e").replace("e-0", "e-")
        text = re.sub(rf'(?m)^(    "{name}": )[^,]+', rf"\g<1>{number}", text)
    return text


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", default=[""])
    parser.add_argument("--refit", action="store_true")
    options = parser.parse_args()
    print("| work | by | estimate | clock | ratio | |\n|---|---|--:|--:|--:|---|")
    measurements, misses, total = [], 0, 0
    for prepare, *arguments in CASES:
        description = " ".join(map(str, [prepare.__name__, *arguments]))
        if not any(word in description for word in options.words):
            continue
        estimate, run, method = prepare(*arguments)
        expected, start = estimate(), time.process_time()
        run()
        spent = time.process_time() - start
        ratio = max(spent, NEGLIGIBLE_SECONDS) / max(expected, NEGLIGIBLE_SECONDS)
        verdict = "" if 1 / FACTOR <= ratio <= FACTOR else "MISSED"
        misses, total = misses + bool(verdict), total + 1
        print(
            f"| {description} | {method} | {expected:.2g} s | {spent:.2g} s | {ratio:.2f} | "
            f"{verdict} |",
            flush=True,
        )
        if options.refit and expected and (counts := operations(estimate)):
            measurements.append((counts, spent))
    print(f"\n{total - misses} of {total} estimates are within a factor {FACTOR}.")
    if measurements:
        path = Path(costs.__file__)
        path.write_text(rewritten(path.read_text("utf-8"), fitted(measurements)), "utf-8")
        print(f"The table in {path} is rewritten.")


if __name__ == "__main__":
    with caching(False):
        main()
