"""The 637 spectra that Grujic and Verbauwhede collected, one to a line."""

import re

from precise_bounds.codes.spectrum import Spectrum


def listed_spectra(shared, step=1):
    """(line number, source, spectrum) for every `step`-th line. Each is validated."""
    lines = (shared / "data/spectra/NBCCYC_set.txt").read_text(encoding="utf-8").splitlines()
    for number, line in list(enumerate(lines, 1))[::step]:
        n, k, source = re.match(
            r"n = (\d+), k = (\d+), .*?source: (.*?)\W*Weight Distribution:", line
        ).groups()
        counts = {int(d): count for d, count in re.findall(r"<(\d+), (\d+)>", line)}
        yield number, source, Spectrum(int(n), int(k), counts, name=f"line {number}")
