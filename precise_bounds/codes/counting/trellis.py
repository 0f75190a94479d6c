"""Count on the minimal trellis, in the best of a few orders of the positions."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import log2
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from precise_bounds.codes.algebra.gf2 import bit_reversal, mask_of, subset_sums
from precise_bounds.codes.algebra.spans import Band, minimal_spans, moved, trimmed
from precise_bounds.codes.counting.plans import (
    HOPELESS,
    OUT_OF_REACH,
    QUICK_SECONDS,
    Analysis,
    CountPlan,
    CountRequest,
    Inputs,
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
from precise_bounds.codes.counting.trellis_sums import sum_inputs
from precise_bounds.costs import seconds
from precise_bounds.parallel import Workers, run

_HOPELESS_DIMENSION = 44
_MAX_REORDERED_ENTRIES = 2**18
_MAX_STREAMS = 4
_PIECE_SECONDS = 0.5
_CACHE_BYTES = 2**21
_OUTER_CACHE_BYTES = 2**24


@dataclass(frozen=True)
class _Trellis:
    """Rows of minimal spans, with their starts and ends. The mask `inputs` marks message bits."""

    rows: Sequence[Band]
    starts: NDArray[np.intp]
    ends: NDArray[np.intp]
    length: int
    inputs: int
    least_weight: int
    shapes: int  # how many of the rows differ in more than their start

    def dimensions(self, step: int) -> NDArray[np.intp]:
        """How many rows are under way in each section, if `step` rows start in each."""
        started = np.minimum(np.arange(step, len(self.starts) + step, step), len(self.starts))
        return started - np.searchsorted(np.sort(self.ends), self.starts[::step], side="right")

    def without(self, index: int) -> "_Trellis":
        rows = [*self.rows[:index], *self.rows[index + 1 :]]
        starts, ends = np.delete(self.starts, index), np.delete(self.ends, index)
        return replace(self, rows=rows, starts=starts, ends=ends)


class _Cost(NamedTuple):
    """The time and the bytes of one coset, and the position at which its table is greatest."""

    time: float
    memory: float
    busiest: int


def plan(request: CountRequest) -> CountPlan:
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
    least_weight = min(map(int.bit_count, shapes))
    trellis = _Trellis(
        rows, starts, ends, code.n + code.k * iowe, inputs, least_weight, len(shapes)
    )
    return trellis if trellis.dimensions(1).max() <= _HOPELESS_DIMENSION else None


def _with_message(bands: list[Band], n: int) -> tuple[Iterator[Band], int]:
    """Each message bit as one more position, just before its row starts; and their mask."""
    firsts = np.array([start for start, _ in bands])
    places = np.argsort(np.argsort(np.concatenate([firsts, np.arange(n)]), kind="stable"))
    messages = places[: len(bands)].tolist()
    rows = zip(messages, moved(bands, places[len(bands) :]), strict=True)
    return ((own, bits << start - own | 1) for own, (start, bits) in rows), mask_of(messages)


def _plan(trellis: _Trellis, request: CountRequest) -> CountPlan:
    """Take long rows out of the trellis, to be its cosets, while that costs little or it must."""
    outer, cost = list[int](), _cost(trellis, request, 1)
    if cost.time > 30 * min(request.to_beat, HOPELESS):
        return OUT_OF_REACH
    while len(trellis.rows) > 1 and (cost.time > _PIECE_SECONDS or cost.memory > _CACHE_BYTES):
        crosses = (trellis.starts <= cost.busiest) & (trellis.ends > cost.busiest)
        index = int(np.argmax((trellis.ends - trellis.starts) * crosses))
        smaller = trellis.without(index)
        halved = _cost(smaller, request, 1)
        allowance = 1.35 if cost.memory > 2**28 else 1.1
        if cost.memory <= MAX_TABLE_BYTES and 2 * halved.time > allowance * cost.time:
            break
        if len(outer) == _HOPELESS_DIMENSION:
            return OUT_OF_REACH
        outer.append(trellis.rows[index][1] << trellis.rows[index][0])
        trellis, cost = smaller, halved
    if cost.memory > MAX_TABLE_BYTES:
        return OUT_OF_REACH
    step = 1
    while (longer := _cost(trellis, request, step + 1)).time < 0.9 * cost.time:
        if longer.memory >= _OUTER_CACHE_BYTES:
            break
        cost, step = longer, step + 1
    whole = Coset(trellis.rows, 0, trellis.length, trellis.inputs, request.top, step)
    return CountPlan(cost.time * 2 ** len(outer), partial(_count, whole, outer, request.iowe))


def _cost(trellis: _Trellis, request: CountRequest, step: int) -> _Cost:
    """What it takes to count one coset, with `step` rows starting in each section."""
    top, k, dimensions = request.top, len(trellis.rows), trellis.dimensions(step)
    branches, begun = np.exp2(dimensions), np.arange(len(dimensions)) * step + 1.0
    share = np.append(trellis.starts[step::step], trellis.length) / trellis.length
    messages, most_dimensions, copies = trellis.inputs.bit_count(), MAX_DIMENSION, 1
    # A low-weight word of a long code is a few short bursts, each at any of k places.
    bits = np.minimum(begun - dimensions, top // trellis.least_weight * log2(k + 1) + top)
    weights = np.minimum(0.85 * (trellis.length - messages) * share + 20, top + 3)
    limbs = weights * (np.maximum(bits - 16, 0) // LIMB_BITS + 1)
    if request.iowe is True:
        limbs *= np.minimum(begun, 1.5 * top) + 8
    elif request.iowe:  # the counts, the sums, and the rest, which is up to as much again
        most_dimensions, copies = MAX_DIMENSION - (step + messages - k).bit_length(), 3
    is_long, sizes = limbs > LONG_ROW, copies * branches * (8 * limbs / 2 + 40)
    work = branches * limbs
    new_sections = min(len(dimensions), 2 * trellis.shapes + int(dimensions.max()))
    time = seconds(trellis_coset=1, trellis_row=k) + copies * seconds(
        trellis_section=len(dimensions),
        new_section=new_sections,
        new_branch=new_sections * float(branches.mean()),
        short_branch=float(branches @ ~is_long),
        short_branch_limb=float(work @ ~is_long),
        long_branch=float(branches @ is_long),
        long_branch_limb=float(work @ is_long),
        uncached_limb=float(work @ (~is_long & (sizes > _OUTER_CACHE_BYTES))),
        new_byte=float(sizes.max()) / copies,
    )
    memory = float(sizes.max()) if dimensions.max() <= most_dimensions else float("inf")
    return _Cost(time, memory, int(trellis.starts[int(sizes.argmax()) * step]))


def _count(
    whole: Coset, outer: Sequence[int], iowe: Inputs, workers: Workers | None
) -> dict[Any, Any]:
    cosets = (replace(whole, offset=offset) for offset in subset_sums(outer))
    count: Callable[[Coset], Mapping[Any, Any]] = sum_inputs if iowe == "sums" else count_paths
    counts: Counter[Any] = Counter()
    for found in run(workers, count, cosets, label="counting", total=1 << len(outer)):
        counts.update(found)
    return dict(counts) if iowe == "sums" else enumerator(counts, iowe)
