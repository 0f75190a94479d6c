"""Other people's ML simulations against ours and against the bracket.

Run `python -m tests.published_points [EFFORT]`. The points are in ../shared, which is not
distributed with the project.
"""

import sys
from pathlib import Path
from statistics import geometric_mean

import precise_bounds as pb
from precise_bounds.reading.simulation_file import read_simulation
from precise_bounds.simulation.intervals import confidence_interval

PUBLISHED = {
    "BCH_N31_K21": "bch:31,21",
    "BCH_N31_K26": "bch:31,26",
    "BCH_N63_K39": "bch:63,39",
    "Golay_N24_K12": "golay:24,12",
    "RM_3_7_": "rm:3,7",
    "ArrayCode_N49_K24": "ecct_LDPC_N49_K24.alist",
    "MacKay_96.33.964": "ecct_MACKAY_N96_K48.alist",
    "ccsds_N128_K64": "ecct_CCSDS_N128_K64.alist",
}


def points_outside(shared, file, effort, step=1):
    """The SNRs whose interval misses the bracket. Each of the 80 points gets a 99.9% one."""
    points, code = read_simulation(shared / f"data/ml_simulations/{file}_ML.txt"), PUBLISHED[file]
    source = code if ":" in code else shared / "data/matrices" / code
    brackets = pb.bracket(source, points.snr_db[::step], digits=3, effort=effort)
    intervals = (
        confidence_interval(errors, frames, 0.999)
        for errors, frames in zip(*zip(*points.counts[::step], strict=True), strict=True)
    )
    return [
        limits.ebn0_db
        for limits, (low, high) in zip(brackets, intervals, strict=True)
        if high < limits.lower or limits.upper < low
    ]


def points_apart(shared, file, effort):
    """The SNRs whose 99.9% interval misses ours, and their rates over ours on geometric average."""
    points, code = read_simulation(shared / f"data/ml_simulations/{file}_ML.txt"), PUBLISHED[file]
    source = code if ":" in code else shared / "data/matrices" / code
    rows = pb.simulate(source, points.snr_db, errors=100, effort=effort).rows
    apart, ratios = [], []
    for row, errors, frames in zip(rows, *zip(*points.counts, strict=True), strict=True):
        low, high = confidence_interval(errors, frames, 0.999)
        if high < row.interval[0] or row.interval[1] < low:
            apart.append(row.ebn0_db)
        ratios.append(errors / frames / row.word_error_rate)
    return apart, geometric_mean(ratios)


def main(effort="normal"):
    shared, failed = Path(__file__).resolve().parents[2] / "shared", 0
    for file in PUBLISHED:
        outside = points_outside(shared, file, effort)
        apart, ratio = points_apart(shared, file, effort)
        print(
            f"{file}: {f'outside at {outside} dB' if outside else 'inside'}; "
            f"{f'apart from ours at {apart} dB' if apart else 'agrees with ours'}, "
            f"at {ratio:.2f} of our rates",
            flush=True,
        )
        failed += bool(outside or apart)
    print(f"{len(PUBLISHED) - failed} passed, {failed} failed")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
