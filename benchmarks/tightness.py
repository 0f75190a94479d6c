"""How wide the bracket gets: `python -m benchmarks.tightness [--error bit] [CODE ...]`.

With `--risk 1e-9` it measures the codes that sampled caps are for, against their targets.
"""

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
SAMPLED = {  # the greatest ratio that we aim for, from each Eb/N0 in dB on
    "ccsds:128,64": {0: 8, 5: 1.3},
    "nr-polar:128,64": {0: 8, 5: 1.3},
    "nr-ldpc:128,64": {0: 8, 5: 1.3},
    "nr-polar:256,128": {4: 8, 5: 1.1},
    "ccsds:256,128": {6: 3},
    "lte-turbo:128": {7: 2},
}


def ratios(code, ebn0_db, **options):
    """The ratio of the upper limit to the lower at each SNR, with its bracket."""
    rows = pb.bracket(code, ebn0_db, digits=4, **options)
    return {row.ebn0_db: (float(row.upper / row.lower), row) for row in rows}


def with_risk(codes, ebn0_db, effort, risk):
    print("| code | greatest ratio, without and with risk | targets | digits at 20 dB | s more |")
    print("|---|---|---|--:|--:|")
    for code in codes:
        plain = ratios(code, ebn0_db, effort=effort)
        middle = time.perf_counter()
        found = ratios(code, ebn0_db, effort=effort, risk=risk)
        extra = time.perf_counter() - middle
        reached, aims = [], []
        for first, aim in SAMPLED.get(code, {0: 2}).items():
            old, new = (max(x[db][0] for db in x if db >= first) for x in (plain, found))
            reached.append(f"from {first} dB, {old:.3g} and {new:.3g}")
            aims.append(f"{aim} is {'met' if new <= aim else 'MISSED'}")
        digits = pb.bracket(code, 20, effort=effort, risk=risk).pinned_digits
        cells = [f"`{code}`", "; ".join(reached), "; ".join(aims), digits, f"{extra:.0f}"]
        print(f"| {' | '.join(map(str, cells))} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("codes", nargs="*")
    parser.add_argument("--error", choices=["word", "bit"], help="by default both")
    parser.add_argument("--effort", default="normal")
    parser.add_argument("--ebn0", default="0:0.5:10")
    parser.add_argument("--risk")
    options = parser.parse_args()
    if options.risk:
        with_risk(options.codes or SAMPLED, options.ebn0, options.effort, options.risk)
        return
    print(
        "| code | errors | greatest ratio | at dB | lower | upper | 2 dB | 4 dB | 6 dB | 8 dB | s |"
    )
    print("|---|---|--:|--:|---|---|--:|--:|--:|--:|--:|")
    for error, usual in (("word", CODES), ("bit", BIT_CODES)):
        for code in (options.codes or usual) if options.error in (None, error) else ():
            start = time.perf_counter()
            found = ratios(code, options.ebn0, error=error, effort=options.effort)
            ratio, row = max(found.values(), key=lambda pair: pair[0])
            cells = [f"`{code}`", error, f"{ratio:.3g}", row.ebn0_db]
            cells += [f"`{row.lower_bound}`", f"`{row.upper_bound}`"]
            cells += [f"{found[db][0]:.3g}" if db in found else "" for db in (2, 4, 6, 8)]
            cells.append(f"{time.perf_counter() - start:.0f}")
            print(f"| {' | '.join(map(str, cells))} |", flush=True)


if __name__ == "__main__":
    main()
