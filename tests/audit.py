"""The long comparison with the Arb oracle: `python -m tests.audit [CASES] [FIRST_SEED]`."""

import sys
import traceback
from collections import Counter

import precise_bounds as pb
from precise_bounds.parallel import run
from tests import oracle
from tests.random_cases import check_bound, check_tail

_BATCH = 100


def run_batch(seeds):
    tally, failures = Counter(), []
    for seed in seeds:
        try:
            tally[(check_bound if seed % 4 else check_tail)(seed)] += 1
        except oracle.OutOfReach:
            tally["beyond the oracle"] += 1
        except Exception:
            failures.append(f"seed {seed}: {traceback.format_exc(limit=-2)}")
    return tally, failures


def main(cases=100_000, first=0):
    seeds = range(first, first + cases)
    batches = [seeds[start : start + _BATCH] for start in range(0, cases, _BATCH)]
    tally, failed = Counter(), 0
    for counted, failures in run(pb.Workers(), run_batch, batches, label=None):
        tally += counted
        failed += len(failures)
        print(*failures, sep="\n", end="", flush=True)
    for name, count in sorted(tally.items()):
        print(f"{count:8}  {name}")
    print(f"{tally.total() - tally['beyond the oracle']} passed, {failed} failed")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
