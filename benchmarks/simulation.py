"""The simulation against its targets: `python -m benchmarks.simulation [PART ...]`.

The parts are short, bch, long, fitting, ranking, plain and decoder. Times are CPU seconds of one
core after compilation, without the cache. The search's peers are an OSD in NumPy and, if the
package `ldpc` is installed, its OSD in C++. The parts peers and sionna need other packages, and
run only if they are named.
"""

import resource
import sys
import time
from collections import Counter
from contextlib import suppress
from functools import partial
from itertools import combinations
from math import inf

import numpy as np

import precise_bounds as pb
from precise_bounds.codes.algebra.gf2 import from_bits, to_bits
from precise_bounds.codes.polar_structure import polar_parts
from precise_bounds.search.belief_propagation import BeliefPropagation, Graph
from precise_bounds.search.decoder import SearchDecoder
from precise_bounds.search.forms import SystematicForm
from precise_bounds.search.list_decoding import ListDecoder, Segment
from precise_bounds.search.viterbi import ViterbiDecoder
from precise_bounds.simulation.decoders import PLAIN_SEARCHES
from precise_bounds.simulation.noise import deviation

SHORT = {"ccsds:128,64": "1:0.5:8", "pac:128,64": "1:0.5:8", "bch:63,39": "1.5:0.5:8.5"}
BCH = {"bch:255,223": "3.5:0.5:7", "bch:255,231": "4:7"}
LONG = {
    "nr-polar:256,128": "3,4",
    "ccsds:256,128": "4,5",
    "nr-polar:512,256": "3.5,4.5",
    "lte-turbo:128": "3.5,4.5",
}


def row(work, value, target, unit=""):
    verdict = "met" if value <= target else "MISSED"
    print(f"| {work} | {value:.3g}{unit} | {target:g}{unit}, {verdict} |", flush=True)


def timed(code, snrs, **options):
    """The points, the seconds of the slowest, and the seconds that they share."""
    seconds, last = Counter(), ["", time.process_time()]

    def note(progress):
        now = time.process_time()
        seconds[last[0].partition(" at ")[2]] += now - last[1]
        last[:] = progress.label or last[0], now

    workers = pb.Workers(jobs=1, progress=note)
    rows = pb.simulate(code, snrs, cache=False, workers=workers, **options).rows
    shared = seconds.pop("")
    return rows, list(seconds.values()), shared


def widest(rows):
    """The greatest distance of a limit from its estimate, in percent."""
    return 100 * max(float(abs(x / r.word_error_rate - 1)) for r in rows for x in r.interval)


def short():
    for code, snrs in SHORT.items():
        rows, seconds, shared = timed(code, snrs)
        row(f"`{code}`, widest interval", widest(rows), 20, "%")
        row(f"`{code}`, {len(rows)} points", sum(seconds) + shared, 180, " s")


def bch():
    for code, snrs in BCH.items():
        rows, seconds, shared = timed(code, snrs)
        row(f"`{code}`, widest interval", widest(rows), 20, "%")
        row(f"`{code}`, slowest point, with its share", max(seconds) + shared / len(rows), 15, " s")


def long():
    for code, snrs in LONG.items():
        rows, seconds, shared = timed(code, snrs)
        ratio = max(float(point.interval[1] / point.interval[0]) for point in rows)
        row(f"`{code}` at {snrs} dB, upper over lower limit", ratio, 1.5)
        row(f"`{code}`, slowest point", max(seconds), 30, " s")
        row(f"`{code}`, counting and sampling", shared, 60, " s")


FITTING = (  # a code, its Eb/N0, and the greatest ratio of an interval's ends
    ("ztcc:1000,171,133", "1:6", 1.15 / 0.85),
    ("tbcc:256,171,133", "1:6", 1.15 / 0.85),
    ("polar:1024,512", "2:0.5:5", 1.5),
    ("nr-polar:1024,512", "1.5", 30),
    ("nr-polar:512,256", "1.5", 30),
    ("wifi:648,324", "2", 150),
    ("nr-ldpc:256,128", "2:5", 3),
)


def fitting():
    for code, snrs, target in FITTING:
        rows, seconds, _ = timed(code, snrs)
        widest = max(rows, key=lambda point: point.interval[1] / point.interval[0])
        lower, upper = map(float, widest.interval)
        what = (
            f"[{lower:.2g}, {upper:.2g}] at {widest.ebn0_db} dB, points up to {max(seconds):.0f} s"
        )
        row(f"`{code}` at {snrs} dB, {what}", upper / lower, target)


def ranking():
    for code in ("pac:128,64", "polar:128,64,crc=0xe21", "ccsds:128,64"):
        start, alone = time.process_time(), pb.Workers(jobs=1)
        (found,) = pb.estimated_ebn0(code, "1e-5", cache=False, workers=alone)
        seconds, (lower, upper) = time.process_time() - start, found.interval_db
        row(f"`{code}` at 1e-5, half the interval", float(upper - lower) / 2, 0.03, " dB")
        row(f"`{code}` at 1e-5, time", seconds, 20, " s")


def against(work, ours, theirs, frames):
    """Both decode the same frames, in which the zero word was sent, after one frame to warm up."""
    times, errors = [], []
    for decode in (ours, theirs):
        decode(frames[:1])
        start = time.process_time()
        errors.append(sum(np.any(word) for word in decode(frames)))
        times.append(time.process_time() - start)
    row(
        f"{work}: {errors[0]} errors against {errors[1]}, time over the peer's",
        times[0] / times[1],
        1,
    )


def peers():
    """The packages `viterbi` and `ldpc`. The first takes hard decisions, so both get those."""
    from ldpc import BpDecoder
    from viterbi import Viterbi

    random, code = np.random.default_rng(0), pb.code("ztcc:1000,171,133")._source
    peer, ours = Viterbi(7, [0o171, 0o133]), ViterbiDecoder.of(code, 1)
    frames = np.sign(random.normal(1, deviation(0.5, 4.5), (300, code.n)))
    message = random.integers(2, size=1000)  # with zeros, the peer's ties would all go its way
    sent = np.array(peer.encode([*message.tolist(), *[0] * 6]))
    against(
        "Viterbi's algorithm",
        lambda y: ours.decode(y * random.normal(1, 1e-6, y.shape), 1).words,  # which breaks ties
        partial(map, lambda y: peer.decode((sent ^ (y < 0)).tolist())[:1000] ^ message),
        frames,
    )
    checks, sigma = pb.code("wifi:648,324")._source.sparse_checks(), deviation(0.5, 1.75)
    matrix = to_bits(checks.rows, checks.columns)
    for name, rule in (("product_sum", {}), ("minimum_sum", {"ms_scaling_factor": 0.8})):
        other = BpDecoder(matrix, error_rate=0.1, max_iter=60, bp_method=name, **rule)
        layered = BeliefPropagation(Graph.of(checks), 30, name == "product_sum")

        def theirs(y, other=other):
            hard = (y < 0).astype(np.uint8)
            other.update_channel_probs(1 / (1 + np.exp(2 * np.abs(y) / sigma**2)))
            return other.decode(np.bitwise_xor.reduce(matrix[:, y < 0], axis=1)) ^ hard

        frames = random.normal(1, sigma, (2000, 648))
        against(
            name, lambda y, ours=layered: ours.decode(y, sigma).words, partial(map, theirs), frames
        )


def sionna():
    """The list decoder of the package `sionna`, on one core and in batches of 100 frames."""
    import torch
    from sionna.phy.fec.polar import PolarSCLDecoder

    torch.set_num_threads(1)
    (segment,) = map(Segment.of, polar_parts(pb.code("polar:1024,512")._source))
    frozen, sigma = np.flatnonzero(np.diff(segment.free) == 0), deviation(0.5, 1.5)
    frames = np.random.default_rng(0).normal(1, sigma, (1000, 1024))
    for paths in (8, 32):
        peer, ours = PolarSCLDecoder(frozen, 1024, paths), ListDecoder([segment], paths)

        def theirs(y, peer=peer):
            logits = torch.tensor(-2 * y / sigma**2, dtype=torch.float32)
            return torch.cat([peer(batch) for batch in logits.split(100)]).numpy()

        against(f"{paths} paths", lambda y, ours=ours: ours.decode(y, sigma).words, theirs, frames)


def plain(frames=200_000):
    """±20% takes 100 errors of plain frames. Their time is scaled up from fewer frames."""
    (point,), seconds, shared = timed("ccsds:128,64", 3.5, errors=100)
    _, (some,), _ = timed("ccsds:128,64", 3.5, method="plain", frames=frames)
    whole = some * 100 / (point.word_error_rate * frames)
    row("`ccsds:128,64` at 3.5 dB, interval", widest([point]), 20, "%")
    row(
        f"its time over that of plain frames ({whole:.0f} s)", (sum(seconds) + shared) / whole, 0.01
    )


class NumpyOsd:
    """Ordered-statistics decoding of order 3, with all the patterns of a frame in one product."""

    def __init__(self, generator):
        self.k, self.n = generator.shape
        self.rows = from_bits(generator)
        self.first, self.second = np.array(list(combinations(range(self.k + 2), 2))).T

    def __call__(self, y):
        rows, pivots = list(self.rows), []
        for j in np.argsort(-np.abs(y)).tolist():
            done = len(pivots)
            i = next((i for i in range(done, self.k) if rows[i] >> j & 1), None)
            if i is not None:
                rows[i], pivot = rows[done], rows[i]
                rows = [other ^ pivot if other >> j & 1 else other for other in rows]
                rows[done] = pivot
                pivots.append(j)
                if done + 1 == self.k:
                    break
        signs = 1 - 2 * to_bits([*rows, 0, 0], self.n).astype(np.float32)
        start = signs[: self.k][y[pivots] < 0].prod(axis=0)
        pairs = signs[self.first] * signs[self.second]
        scores = pairs @ (signs * (start * y).astype(np.float32)).T
        pair, third = np.unravel_index(scores.argmax(), scores.shape)
        return start * pairs[pair] * signs[third] < 0


def ldpc_osd(code, sigma):
    """Its combination sweep, which tries the patterns of up to two errors: it has no order 3."""
    from ldpc import BpOsdDecoder

    checks = code.check_matrix()
    options = {"max_iter": 1, "bp_method": "minimum_sum", "ms_scaling_factor": 1e-6}
    osd = BpOsdDecoder(checks, error_rate=0.1, osd_method="osd_cs", osd_order=code.k, **options)

    def decode(y):
        hard = (y < 0).astype(np.uint8)
        osd.update_channel_probs(1 / (1 + np.exp(2 * np.abs(y) / sigma**2)))
        return hard ^ osd.decode(checks @ hard % 2)

    return decode


def decoder(frames=4000):
    code, sigma = pb.code("ebch:128,64"), deviation(0.5, 2)
    received = np.random.default_rng(1).normal(1, sigma, (frames, code.n))
    search = SearchDecoder(SystematicForm.of(code._source), *PLAIN_SEARCHES[0])
    start = time.process_time()
    errors = search.decode(received, sigma).words.any(axis=1).sum()
    seconds = time.process_time() - start
    peers, fastest = {"NumPy, order 3": NumpyOsd(code.generator_matrix())}, inf
    with suppress(ImportError):
        peers["ldpc, order 2"] = ldpc_osd(code, sigma)
    for name, peer in peers.items():
        start, some = time.process_time(), received if "3" in name else received[: frames // 20]
        wrong = sum(peer(y).any() for y in some)
        each = (time.process_time() - start) / len(some)
        fastest = min(fastest, each)
        print(
            f"| OSD in {name} | {wrong} errors in {len(some)} frames, {each * 1e3:.2f} ms each | |"
        )
        if len(some) == frames:
            row(f"the search's errors in {frames} frames of `ebch:128,64` at 2 dB", errors, wrong)
    row("its time over the fastest OSD's", seconds / frames / fastest, 1)


def main(*names):
    parts = {part.__name__: part for part in (short, bch, long, fitting, ranking, plain, decoder)}
    for code in ("bch:63,39", "ztcc:170,7,5", "polar:512,256", "wifi:648,324"):  # which compiles
        pb.simulate(code, 1, errors=1, effort="quick", workers=pb.Workers(jobs=1))
    pb.simulate("bch:63,39", 8, errors=1, effort="quick", workers=pb.Workers(jobs=1))
    print("| work | measured | target |\n|---|--:|---|")
    for name in names or parts:
        (parts | {"peers": peers, "sionna": sionna})[name]()
    row("memory", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**10, 1024, " MB")


if __name__ == "__main__":
    main(*sys.argv[1:])
