"""The words that a budget buys: `python -m benchmarks.words SECONDS [CODE ...]`."""

import sys
import time

from precise_bounds import Workers, code
from precise_bounds.search.words.choice import word_set

CODES = (
    "golay:24,12",
    "bch:63,45",
    "bch:63,39",
    "bch:127,106",
    "bch:127,99",
    "bch:255,231",
    "bch:255,223",
    "bch:1023,1003",
    "ebch:128,64",
    "rm:3,7",
    "tbcc:64,171,133",
    "ccsds:128,64",
    "lte-turbo:1024",
)


def main(seconds: str = "4", *names: str) -> None:
    """Print a row for each code, with the CPU time that it took."""
    for name in names or CODES:
        linear = code(name)._source
        start = time.process_time()
        found = word_set(linear, None, float(seconds), Workers(jobs=1))
        spent = time.process_time() - start
        what = "nothing" if found is None else f"{found.origin}: {found.sizes}"
        print(f"{name:16}{spent:8.3f} s  {what}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
