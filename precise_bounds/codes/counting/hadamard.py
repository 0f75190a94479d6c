"""The weights of all the words of a coset, by one compiled Walsh–Hadamard transform.

Read column j of the rows as an integer c_j, and give it the sign of the offset's bit j. The
transform of the signed columns, at u, is n − 2 × the weight of the offset plus the rows that u
selects. So the time for a word does not grow with n.

For each choice of the high bits of u, we add the columns into a table over the low bits, transform
it and tally it. The table's lowest bits are the lanes of a vector. They need no transform, since
each column is added as the row of the Hadamard matrix that it would turn into.
"""

from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic
from numpy.typing import NDArray

from precise_bounds.codes.algebra.gf2 import Words, unpacked
from precise_bounds.compiling import helper, kernel, ones

_LANE_BITS = 5
_LANES = 1 << _LANE_BITS
_BINS = 2**17  # more than any weight, so that even a wrong entry stays inside the tally
_TALLIED = 16  # entries at a time


def count_cosets(rows: Words, offsets: Words, n: int, table_bits: int) -> NDArray[np.int64]:
    """The number of words of each weight in offset + span(rows), over all the offsets.

    There are `table_bits` rows or more, and under 2^32 words in all.
    """
    dimension, kind = rows.shape[1], np.min_scalar_type(2 * n)  # an entry ends as twice a weight
    bits, flips = (unpacked(np.ascontiguousarray(x.T).view(np.int64), n) for x in (rows, offsets))
    columns = (1 << np.arange(dimension)) @ bits
    matrix = (-1) ** np.bitwise_count(np.arange(_LANES)[:, None] & np.arange(_LANES)).astype(int)
    signs = np.concatenate([-matrix, matrix]).astype(kind).ravel()  # sums wrap around, and back
    table = np.empty(1 << table_bits, kind)
    is_paired = kind == np.uint8  # then two neighbours are tallied at once
    entries = table.view(np.uint16) if is_paired else table
    tally = np.zeros(_BINS, np.uint32)
    _tally(columns, flips, dimension - table_bits, table_bits, signs, table, entries, tally)
    counts = tally[: (n + 1) << 8 * is_paired].astype(np.int64).reshape(n + 1, -1)
    counts = counts.sum(axis=1) + (counts.sum(axis=0)[: n + 1] if is_paired else 0)
    _check(counts, columns, flips, dimension)
    return counts  # type: ignore[no-any-return]


def _check(counts: NDArray[Any], columns: NDArray[Any], flips: NDArray[Any], bits: int) -> None:
    """The first three power moments, which follow from the columns alone by Parseval's identity."""
    n, order = len(columns), np.argsort(columns)
    values, starts = np.unique(columns[order], return_index=True)
    signed = np.add.reduceat(1 - 2 * flips[:, order].astype(np.int64), starts, axis=1)
    expected = len(flips), signed[:, values == 0].sum(), (signed**2).sum()
    weights = np.flatnonzero(counts)
    sums = (n - 2 * weights).astype(object)
    for power, moment in enumerate(expected):
        if (counts[weights] * sums**power).sum() != int(moment) << bits:
            raise AssertionError("the compiled count failed its check")


@kernel
def _tally(
    columns: NDArray[Any],
    flips: NDArray[Any],
    high_bits: int,
    table_bits: int,
    signs: NDArray[Any],
    table: NDArray[Any],
    entries: NDArray[Any],
    tally: NDArray[Any],
) -> None:
    n, size = len(columns), len(table)
    for coset in range(len(flips)):
        for high in range(1 << high_bits):
            for i in range(size):
                table[i] = 0
            for i in range(_LANES):  # which adds n to every entry of the transform
                table[i] = n
            for j in range(n):
                sign = (ones(columns[j] >> table_bits & high) ^ flips[coset, j]) & 1
                place, row = columns[j] & size - _LANES, columns[j] & _LANES - 1 | sign * _LANES
                _add(table, place, signs, row * _LANES)
            _transform(table)
            for i in range(0, len(entries), _TALLIED):
                _increment(tally, entries, i)


@helper
def _transform(table: NDArray[Any]) -> None:
    """Two stages at a time, and one more if their number is odd."""
    size, step = len(table), _LANES
    while 4 * step <= size:
        for start in range(0, size, 4 * step):
            for i in range(start, start + step, _LANES):
                _butterflies(table, (i, i + step, i + 2 * step, i + 3 * step))
        step *= 4
    for i in range(0, size - step, _LANES):
        _butterflies(table, (i, i + step))


def _vector(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    """The address of the `_LANES` entries from an index on, as one vector of LLVM."""
    first = builder.gep(context.make_array(kind)(context, builder, array).data, [index])
    vector = ir.VectorType(context.get_data_type(kind.dtype), _LANES)
    return builder.bitcast(first, vector.as_pointer())


@intrinsic  # type: ignore[untyped-decorator]
def _add(_: Any, table: Any, place: Any, source: Any, start: Any) -> Any:
    """Add the vector at `start` in `source` to that at `place` in `table`."""

    def build(context: Any, builder: Any, _: Any, values: Any) -> None:
        to, added = (_vector(context, builder, table, *x) for x in (values[:2], values[2:]))
        builder.store(builder.add(*(builder.load(x, align=1) for x in (to, added))), to, align=1)

    return numba.void(table, place, source, start), build


@intrinsic  # type: ignore[untyped-decorator]
def _butterflies(_: Any, table: Any, places: Any) -> Any:
    """Replace the vectors at two or four places by their Walsh–Hadamard transform."""

    def build(context: Any, builder: Any, _: Any, values: Any) -> None:
        indices = (builder.extract_value(values[1], i) for i in range(len(places)))
        addresses = [_vector(context, builder, table, values[0], index) for index in indices]
        vectors = [builder.load(address, align=1) for address in addresses]
        for _ in range(len(places) // 2):
            pairs = list(zip(vectors[::2], vectors[1::2], strict=True))
            vectors = [step(*pair) for step in (builder.add, builder.sub) for pair in pairs]
        for address, vector in zip(addresses, vectors, strict=True):
            builder.store(vector, address, align=1)

    return numba.void(table, places), build


@intrinsic  # type: ignore[untyped-decorator]
def _increment(_: Any, tally: Any, entries: Any, start: Any) -> Any:
    """Add 1 to the tally at half of each of some entries.

    All of them are loaded first, since many processors hold a load back behind an earlier store.
    """

    def build(context: Any, builder: Any, _: Any, values: Any) -> None:
        counts, source = (
            context.make_array(*x)(context, builder, value).data
            for *x, value in zip((tally, entries), values, strict=False)
        )
        first, index = builder.gep(source, [values[2]]), ir.IntType(64)
        loaded = [builder.load(builder.gep(first, [index(i)])) for i in range(_TALLIED)]
        for entry in loaded:
            half = builder.lshr(builder.zext(entry, index), index(1))
            address = builder.gep(counts, [builder.and_(half, index(_BINS - 1))])
            count = builder.load(address)
            builder.store(builder.add(count, count.type(1)), address)

    return numba.void(tally, entries, start), build
