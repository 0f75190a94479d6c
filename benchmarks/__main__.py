"""Us and the peers side by side: `python -m benchmarks [--released FOLDER] [SECTION ...]`.

Every comparison first checks that both sides agree. A ratio is our cost over the other's. A
section is a function in the `SECTIONS` of any module here, and is chosen by its name.
"""

import argparse
import os
import pkgutil
import platform
import subprocess
import sys
import tempfile
import time
from decimal import Decimal
from importlib import import_module
from pathlib import Path

import numpy as np

import precise_bounds as pb
from benchmarks.jobs import CURVE, generator, measure, our_count, ours, peer, peer_count
from benchmarks.released import FOLDER_VARIABLE
from benchmarks.report import HEADING, line

THEOREMS = ("improved-union", "list")


def against(function, name, code, bound, tolerance, target=None, repeats=3):
    options = () if bound == "tsb" else (bound,)
    mine, other = measure((ours, code, bound), (peer, function, code, *options), repeats=repeats)
    for proven, value in zip(map(Decimal, mine.result), map(Decimal, other.result), strict=True):
        if abs(proven - value) > proven * Decimal(tolerance):
            sys.exit(f"{name} gives {value} for {bound} of {code}, and we give {proven}")
    line(f"{bound}, {code}, against {name}", mine.seconds, other.seconds, target)


def short_codes():
    for code in ("bch:63,39", "random:100,50", "ebch:128,64", "random:128,64"):
        for bound in THEOREMS:
            against("flint_curve", "python-flint", code, bound, "2e-29", 0.5, repeats=7)
    against("mpmath_curve", "plain mpmath", "bch:63,39", "improved-union", "2e-29")
    against("float64_curve", "float64", "bch:63,39", "improved-union", "1e-11")


def long_codes():
    for bound in THEOREMS:
        against("float64_curve", "float64", "random:1000,500", bound, "1e-9", 0.5)


def tsb():
    for code in ("bch:63,39", "random:100,50"):
        against("tsb_quadrature_curve", "float64 quadrature", code, "tsb", "1e-9", 0.5)


def _by_length(bound, digits=30, repeats=1):
    codes = ("random:10000,5000", "random:1000,500")
    long, short = measure(*((ours, code, bound, CURVE, digits) for code in codes), repeats=repeats)
    work = f"{bound or 'bracket'}, length 10,000 against 1000"
    line(work, long.seconds, short.seconds, 30)
    if long.peak_memory:
        line(f"{work}, memory", long.peak_memory / 1024, short.peak_memory / 1024, 10, "MB")


def length():
    for bound in THEOREMS:
        _by_length(bound, repeats=3)
    _by_length("tsb")


def bracket_length():
    _by_length(None, digits=6)


def converse_length():
    _by_length("meta-converse", digits=15)


def snr():
    for bound in pb.applicable_bounds("bch:63,39"):
        high, low = measure(*((ours, "bch:63,39", bound, [db]) for db in (100, 5)), repeats=5)
        line(f"{bound}, bch:63,39, 100 dB against 5 dB", high.seconds, low.seconds, 2)


def digits():
    for bound in (*THEOREMS, "tsb"):
        many, few = measure(*((ours, "bch:63,39", bound, CURVE, d) for d in (1000, 100)))
        line(f"{bound}, bch:63,39, 1000 digits against 100", many.seconds, few.seconds, 100)


def counting():
    for function, name, code, target in (
        ("guava_count", "GUAVA", "bch:63,30", 1 / 8),
        ("komm_count", "komm", "bch:63,18", None),
    ):
        (other,) = measure((peer_count, function, code), repeats=1)
        if other.result is None:
            print(f"| counting against {name} | | not installed | | |")
            continue
        for scrambled, how in ((True, "as a plain matrix"), (False, "as a cyclic code")):
            (mine,) = measure((our_count, code, scrambled))
            if mine.result != other.result:
                sys.exit(f"{name} counts {code} differently")
            line(f"counting {code} {how}, against {name}", mine.seconds, other.seconds, target)


def seconds(*arguments):
    start = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    return time.perf_counter() - start


def compiled_count():
    """Whole commands on all cores. The better of two runs has no compilation in it."""

    def whole(*arguments):
        return min(seconds("-m", "precise_bounds", *arguments, "--no-cache") for _ in range(2))

    for code, target in (("crc:12112,CRC-32", 15), ("crc:65512,0x1864cfb", 3)):
        line(f"`undetected {code}`, against its target", whole("undetected", code), target, 1)
    (other,) = measure((peer_count, "guava_count", "bch:63,30"), repeats=1)
    if other.result is not None:
        with tempfile.TemporaryDirectory() as folder:
            np.save(path := f"{folder}/G.npy", generator("bch:63,30", scrambled=True))
            mine = whole("spectrum", path, "--matrix", "generator")
        line("a whole `spectrum` of a [63, 30] matrix, against GUAVA", mine, other.seconds, 0.1)


def start_up():
    command = ("-m", "precise_bounds", "table", "golay:24,12", "--ebn0", "3")
    runs = [(seconds(*command), seconds("-c", "import scipy.stats")) for _ in range(7)]
    line(
        "a whole `table` command, against importing scipy.stats",
        *map(min, zip(*runs, strict=True)),
        1,
    )


SECTIONS = (
    *(short_codes, long_codes, tsb, length, bracket_length, converse_length),
    *(snr, digits, counting, compiled_count, start_up),
)


def all_sections():
    sections = list(SECTIONS)
    for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
        if module.name != "__main__":
            sections += getattr(import_module(f"benchmarks.{module.name}"), "SECTIONS", ())
    return {section.__name__: section for section in sections}


def main():
    known = all_sections()
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"by default all: {', '.join(known)}")
    parser.add_argument("--released", metavar="FOLDER", help="a copy of 1.2.0; by default from git")
    options = parser.parse_args()
    if not set(options.sections) <= set(known):
        parser.error(f"the sections are: {', '.join(known)}")
    if options.released:
        os.environ[FOLDER_VARIABLE] = options.released
    print(f"Python {platform.python_version()} on {platform.machine()}\n\n{HEADING}")
    for name in options.sections or known:
        known[name]()


if __name__ == "__main__":
    main()
