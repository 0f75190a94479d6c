"""How wide the bracket gets: `python -m benchmarks.tightness [--error bit] [CODE ...]`."""

import argparse
import time

import precise_bounds as pb

CODES = (
    *("golay:24,12", "bch:31,21", "bch:63,39", "bch:63,45", "bch:127,106", "bch:127,99"),
    *("bch:255,231", "bch:255,223", "bch:1023,1003", "ebch:128,64"),
    *("random:100,95", "random:100,50", "rm:3,7", "tbcc:64,171,133"),
    *("pac:128,64", "nr-polar:128,64", "ccsds:128,64", "polar:256,128", "polar:1024,512"),
)
BIT_CODES = ("golay:24,12", "bch:63,45", "polar:64,32")


def ratios(code, error, effort, ebn0_db):
    """The ratio of the upper limit to the lower at each SNR, with its bracket."""
    rows = pb.bracket(code, ebn0_db, digits=4, error=error, effort=effort)
    return {row.ebn0_db: (float(row.upper / row.lower), row) for row in rows}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("codes", nargs="*")
    parser.add_argument("--error", choices=["word", "bit"], help="by default both")
    parser.add_argument("--effort", default="normal")
    parser.add_argument("--ebn0", default="0:0.5:10")
    options = parser.parse_args()
    print(
        "| code | errors | greatest ratio | at dB | lower | upper | 2 dB | 4 dB | 6 dB | 8 dB | s |"
    )
    print("|---|---|--:|--:|---|---|--:|--:|--:|--:|--:|")
    for error, usual in (("word", CODES), ("bit", BIT_CODES)):
        for code in (options.codes or usual) if options.error in (None, error) else ():
            start = time.perf_counter()
            found = ratios(code, error, options.effort, options.ebn0)
            ratio, row = max(found.values(), key=lambda pair: pair[0])
            cells = [f"`{code}`", error, f"{ratio:.3g}", row.ebn0_db]
            cells += [f"`{row.lower_bound}`", f"`{row.upper_bound}`"]
            cells += [f"{found[db][0]:.3g}" if db in found else "" for db in (2, 4, 6, 8)]
            cells.append(f"{time.perf_counter() - start:.0f}")
            print(f"| {' | '.join(map(str, cells))} |", flush=True)


if __name__ == "__main__":
    main()
