"""Count on the minimal trellis, in the best of a few orders of the positions."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import log2
from typing import Any

import numpy as np
from numpy.typing import NDArray

from precise_bounds.arithmetic.exact import Count
from precise_bounds.codes.algebra.gf2 import bit_reversal, mask_of, subset_sums
from precise_bounds.codes.algebra.spans import Band, minimal_spans, moved, trimmed
from precise_bounds.codes.counting.plans import (
    HOPELESS,
    OUT_OF_REACH,
    QUICK_SECONDS,
    Analysis,
    CountRequest,
    Inputs,
    Plan,
    enumerator,
)
from precise_bounds.codes.counting.trellis_paths import (
    LIMB_BITS,
    LONG_ROW,
    MAX_DIMENSION,
    MAX_TABLE_BYTES,
    Coset,
    count_paths,
)
from precise_bounds.parallel import Workers, run

_HOPELESS_DIMENSION = 44
_MAX_REORDERED_ENTRIES = 2**18
_MAX_STREAMS = 4
_PIECE_SECONDS = 0.5
_CACHE_BYTES = 2**21


@dataclass(frozen=True)
class _Trellis:
    """Rows of minimal spans, with their starts and ends. The mask `inputs` marks message bits."""

    rows: Sequence[Band]
    starts: NDArray[np.intp]
    ends: NDArray[np.intp]
    length: int
    inputs: int
    lightest: int
    shapes: int  # how many of the rows differ in more than their start

    def dimensions(self, step: int) -> NDArray[np.intp]:
        """How many rows are under way in each section, if `step` rows start in each."""
        started = np.minimum(np.arange(step, len(self.starts) + step, step), len(self.starts))
        return started - np.searchsorted(np.sort(self.ends), self.starts[::step], side="right")

    def without(self, index: int) -> "_Trellis":
        rows = [*self.rows[:index], *self.rows[index + 1 :]]
        starts, ends = np.delete(self.starts, index), np.delete(self.ends, index)
        return replace(self, rows=rows, starts=starts, ends=ends)


def plan(request: CountRequest) -> Plan:
    """The quickest trellis: in natural order if that is quick, or else in any of the others."""
    best = OUT_OF_REACH
    for order in range(len(request.once(_orders))):
        if (trellis := request.once(_trellis, order, bool(request.iowe))) is not None:
            best = best.or_quicker(_plan(trellis, request))
        if best.seconds < 5 * QUICK_SECONDS:
            break
    return best


def _orders(analysis: Analysis) -> list[NDArray[np.intp] | None]:
    """Where each position goes: nowhere, to its reversal, or into streams taken in turns."""
    n = analysis.code.n
    if n * analysis.code.k > _MAX_REORDERED_ENTRIES:
        return [None]
    streams = [v for v in range(2, _MAX_STREAMS + 1) if n % v == 0]
    reversal = [bit_reversal(n)] if n.bit_count() == 1 else []
    return [None, *reversal, *(np.arange(n).reshape(-1, v).T.ravel() for v in streams)]


def _trellis(analysis: Analysis, order: int, iowe: bool) -> _Trellis | None:
    code, bands, inputs = analysis.code, analysis.code.bands(), 0
    if bands is None:
        return None
    if (places := analysis.once(_orders)[order]) is not None:
        bands = moved(bands, places)
    if iowe:
        bands, inputs = _with_message([trimmed(*band) for band in bands], code.n)
    if (rows := minimal_spans(bands)) is None:
        return None
    starts = np.array([start for start, _ in rows])
    ends = starts + [bits.bit_length() for _, bits in rows]
    shapes = {bits for _, bits in rows}
    lightest = min(map(int.bit_count, shapes))
    trellis = _Trellis(rows, starts, ends, code.n + code.k * iowe, inputs, lightest, len(shapes))
    return trellis if trellis.dimensions(1).max() <= _HOPELESS_DIMENSION else None


def _with_message(bands: list[Band], n: int) -> tuple[Iterator[Band], int]:
    """Each message bit as one more position, just before its row starts; and their mask."""
    firsts = np.array([start for start, _ in bands])
    places = np.argsort(np.argsort(np.concatenate([firsts, np.arange(n)]), kind="stable"))
    messages = places[: len(bands)].tolist()
    rows = zip(messages, moved(bands, places[len(bands) :]), strict=True)
    return ((own, bits << start - own | 1) for own, (start, bits) in rows), mask_of(messages)


def _plan(trellis: _Trellis, request: CountRequest) -> Plan:
    """Take long rows out of the trellis, to be its cosets, while that costs little or it must."""
    top, outer = request.top, list[int]()
    seconds, memory, busiest = _price(trellis, top, 1)
    if seconds > 10 * min(request.to_beat, HOPELESS):
        return OUT_OF_REACH
    while len(trellis.rows) > 1 and (seconds > _PIECE_SECONDS or memory > _CACHE_BYTES):
        crosses = (trellis.starts <= busiest) & (trellis.ends > busiest)
        index = int(np.argmax((trellis.ends - trellis.starts) * crosses))
        smaller = trellis.without(index)
        price = _price(smaller, top, 1)
        if memory <= MAX_TABLE_BYTES and 2 * price[0] > seconds * (1.1 + (memory > 2**28) / 4):
            break
        if len(outer) == _HOPELESS_DIMENSION:
            return OUT_OF_REACH
        outer.append(trellis.rows[index][1] << trellis.rows[index][0])
        trellis, (seconds, memory, busiest) = smaller, price
    if memory > MAX_TABLE_BYTES:
        return OUT_OF_REACH
    step = 1
    while (longer := _price(trellis, top, step + 1))[0] < 0.9 * seconds and longer[1] < 2**24:
        seconds, step = longer[0], step + 1
    whole = Coset(trellis.rows, 0, trellis.length, trellis.inputs, top, step)
    return Plan(seconds * 2 ** len(outer), partial(_count, whole, outer, request.iowe))


def _price(trellis: _Trellis, top: int, step: int) -> tuple[float, float, int]:
    """Seconds, bytes, and the position at which the table is greatest."""
    k, dimensions = len(trellis.rows), trellis.dimensions(step)
    branches, begun = np.exp2(dimensions), np.arange(len(dimensions)) * step + 1.0
    share = np.append(trellis.starts[step::step], trellis.length) / trellis.length
    n = trellis.length - trellis.inputs.bit_count()
    # A light word of a long code is a few short bursts, each at any of k places.
    bits = np.minimum(begun - dimensions, top // trellis.lightest * log2(k + 1) + top)
    limbs = np.minimum(0.85 * n * share + 20, top + 3) * (np.maximum(bits - 16, 0) // LIMB_BITS + 1)
    if trellis.inputs:
        limbs *= np.minimum(begun, 1.5 * top) + 8
    each = np.where(limbs > LONG_ROW, 4e-7 + 7e-10 * limbs, 8e-9 + 1e-9 * limbs)
    seconds = 1e-3 + 3e-7 * k + 9e-6 * len(dimensions) + float(branches @ each)
    new_sections = min(len(dimensions), 2 * trellis.shapes + int(dimensions.max()))
    seconds += new_sections * (6e-5 + 7e-8 * float(branches.mean()))
    sizes = branches * (8 * limbs / 2 + 40)
    memory = float(sizes.max()) if dimensions.max() <= MAX_DIMENSION else float("inf")
    return seconds, memory, int(trellis.starts[int(sizes.argmax()) * step])


def _count(
    whole: Coset, outer: Sequence[int], iowe: Inputs, workers: Workers | None
) -> dict[Any, Count]:
    cosets = (replace(whole, offset=offset) for offset in subset_sums(outer))
    counts: Counter[tuple[int, int]] = Counter()
    for found in run(workers, count_paths, cosets, label="counting", total=1 << len(outer)):
        counts.update(found)
    return enumerator(counts, iowe)
