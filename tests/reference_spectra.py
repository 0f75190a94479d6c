"""The long check of the families: `python -m tests.reference_spectra [NAME …]`.

Counts each code of `codes/families/spectra.csv` on one core, and compares it with the counts
there, which separate programs computed. Each code's rows run from its lightest word up.
"""

import csv
import sys
import time
from collections import defaultdict
from fractions import Fraction
from pathlib import Path

import precise_bounds as pb

TABLES = Path(__file__).parent / "codes" / "families"


def reference_spectra():
    """The counts of each (name, n, k)."""
    spectra = defaultdict(lambda: {0: 1})
    with (TABLES / "spectra.csv").open() as file:
        for row in csv.DictReader(file):
            key = row["code"], int(row["n"]), int(row["k"])
            spectra[key][int(row["weight"])] = Fraction(row["count"])
    return dict(spectra)


def main(names):
    failures = 0
    for (name, n, k), counts in reference_spectra().items():
        if names and name not in names:
            continue
        start = time.process_time()
        try:
            found = pb.code(name).spectrum(max_weight=max(counts), workers=pb.Workers(1))
            verdict = "ok" if (found.n, found.k, found.counts) == (n, k, counts) else "DIFFERS"
        except pb.LimitError as error:
            verdict = f"REFUSED: {error}"
        failures += verdict != "ok"
        seconds = time.process_time() - start
        print(f"{name:36} to weight {max(counts):3} {seconds:6.1f} s  {verdict}", flush=True)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
