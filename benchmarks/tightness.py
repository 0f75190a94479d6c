"""How wide the bracket gets: `python -m benchmarks.tightness [--effort EFFORT] [CODE ...]`."""

import argparse
import time

import precise_bounds as pb

CODES = (
    *("golay:24,12", "bch:31,21", "bch:63,39", "bch:63,45", "bch:127,106", "bch:127,99"),
    *("bch:255,231", "bch:255,223", "bch:1023,1003", "ebch:128,64"),
    *("random:100,95", "random:100,50", "rm:3,7", "tbcc:64,171,133"),
)


def widest(code, effort, ebn0_db):
    """The greatest ratio of the upper limit to the lower, and the bracket that has it."""
    rows = pb.bracket(code, ebn0_db, digits=4, effort=effort)
    return max(((row.upper / row.lower, row) for row in rows), key=lambda pair: pair[0])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("codes", nargs="*", default=CODES)
    parser.add_argument("--effort", default="normal")
    parser.add_argument("--ebn0", default="0:0.5:10")
    options = parser.parse_args()
    print(f"| code | `quick` | `{options.effort}` | at dB | lower | upper | seconds |")
    print("|---|--:|--:|--:|---|---|--:|")
    for code in options.codes:
        quick, _ = widest(code, "quick", options.ebn0)
        start = time.perf_counter()
        ratio, row = widest(code, options.effort, options.ebn0)
        print(
            f"| `{code}` | {float(quick):.2g} | {float(ratio):.2f} | {row.ebn0_db} | "
            f"`{row.lower_bound}` | `{row.upper_bound}` | {time.perf_counter() - start:.0f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
