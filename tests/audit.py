"""The long comparison with the Arb oracle: `python -m tests.audit [CASES] [FIRST_SEED]`."""

import sys
import traceback
from collections import Counter

import precise_bounds as pb
from precise_bounds.parallel import run
from tests import oracle
from tests.bit_cases import check_bit_errors
from tests.chosen_cases import check_any, check_reported
from tests.decoder_cases import check_any_decoder, check_hard_decisions, check_reported_decoder
from tests.random_cases import check_bound, check_tail

_BATCH = 200
_CHECKS = [
    *[check_reported, check_reported_decoder, check_bit_errors],
    *[check_any] * 40,
    *[check_any_decoder] * 16,
    *[check_hard_decisions] * 8,
    *[check_bound] * 64,
    *[check_tail] * 69,
]


def run_batch(seeds):
    tally, failures = Counter(), []
    for seed in seeds:
        try:
            tally[_CHECKS[seed % len(_CHECKS)](seed)] += 1
        except oracle.OutOfReach:
            tally["beyond the oracle"] += 1
        except Exception:
            failures.append(f"seed {seed}: {traceback.format_exc(limit=-2)}")
    return tally, failures


def main(cases=1_000_000, first=0):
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
