"""Visit every word of a code, or of some of its cosets, and count them by weight.

NumPy adds and weighs the words of a short count. A long one repays the start of `hadamard.py`.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from math import inf

import numpy as np
from gmpy2 import mpz
from numpy.typing import NDArray

from precise_bounds.arithmetic.exact import Count
from precise_bounds.codes.algebra.gf2 import Words, span_words, subset_sums, to_words
from precise_bounds.costs import seconds
from precise_bounds.parallel import Workers, run

Histogram = NDArray[np.int64]

_BLOCK_BITS = 18  # 2^18 limbs stay in the cache, and keep threads from waiting on each other
_PIECE_BITS, _TRANSFORMED_PIECE_BITS = 25, 28


@dataclass(frozen=True)
class Cosets:
    """The words offset + span(rows), for each offset. Each stands for `multiplicity` codewords."""

    rows: Sequence[int]
    offsets: Sequence[int] = (0,)
    multiplicity: int = 1


@dataclass(frozen=True)
class _Piece:
    """Words in limbs, as `Cosets` has them. If `message_stride`, the last limb is the message."""

    is_transformed: bool

    rows: Words
    offsets: Words
    multiplicity: int
    bins: int
    message_stride: int


def enumeration_seconds(words: int, n: int, *, iowe: bool = False) -> float:
    """About how long one core takes to visit that many words of length n."""
    limbs = words * -(-n // 64)
    time = seconds(word=words, word_limb=limbs)
    if iowe:  # each block has a histogram of about n k bins
        time += seconds(word_message=words + (limbs >> _BLOCK_BITS) * n * words.bit_length())
    return time


def cosets_seconds(sizes: Sequence[tuple[int, int]], n: int) -> float:
    """The time of `count_weights`, from each part's dimension and number of words."""
    return min(_seconds_of_both(sizes, n))


def _seconds_of_both(sizes: Sequence[tuple[int, int]], n: int) -> tuple[float, float]:
    """By NumPy alone, and with the transform for each part that fills its table."""
    every = sum(words for _, words in sizes)
    large = sum(words for dimension, words in sizes if dimension >= _table_bits(n))
    entry = np.min_scalar_type(2 * n).itemsize
    transform = seconds(compiled_start=1, transformed_byte=large * entry)
    return enumeration_seconds(every, n), enumeration_seconds(every - large, n) + transform


def _table_bits(n: int) -> int:
    """The table stays in the first cache, unless the columns would then cost more than it does."""
    return max(n.bit_length() + 4, 13)


def count_weights(parts: Sequence[Cosets], n: int, workers: Workers | None) -> dict[int, Count]:
    """The number of words of each weight in these cosets.

    >>> {d: int(count) for d, count in count_weights([Cosets([0b011, 0b110])], 3, None).items()}
    {0: 1, 2: 3}
    """
    sizes = [(len(part.rows), len(part.offsets) << len(part.rows)) for part in parts]
    by_numpy, by_transform = _seconds_of_both(sizes, n)
    if by_numpy <= by_transform:
        return _count(parts, -(-n // 64), n + 1, 0, workers)
    from precise_bounds.compiling import warm_up  # this imports numba

    zeros = to_words([0] * _table_bits(n), n)
    warm_up(partial(_count_piece, _Piece(True, zeros, zeros[:, :1], 1, n + 1, 0)), workers)
    return _count(parts, -(-n // 64), n + 1, 0, workers, _table_bits(n))


def count_input_output(
    rows: Sequence[int], n: int, workers: Workers | None
) -> dict[tuple[int, int], Count]:
    """The input-output enumerator of an encoder of at most 64 rows."""
    limbs = -(-n // 64)
    tagged = Cosets([row | 1 << (64 * limbs + i) for i, row in enumerate(rows)])
    counts = _count([tagged], limbs + 1, (len(rows) + 1) * (n + 1), n + 1, workers)
    return {divmod(index, n + 1): count for index, count in counts.items()}


def _count(
    parts: Sequence[Cosets],
    limbs: int,
    bins: int,
    message_stride: int,
    workers: Workers | None,
    least_transformed: float = inf,
) -> dict[int, Count]:
    def is_transformed(part: Cosets) -> bool:
        return len(part.rows) >= least_transformed

    def bits(part: Cosets) -> int:
        by_numpy = _PIECE_BITS - (limbs - 1).bit_length()
        return _TRANSFORMED_PIECE_BITS if is_transformed(part) else by_numpy

    total = sum(-(-(len(part.offsets) << len(part.rows)) >> bits(part)) for part in parts)
    pieces = (
        _Piece(is_transformed(part), rows, offsets, part.multiplicity, bins, message_stride)
        for part in parts
        for rows, offsets in _split(part, limbs, bits(part))
    )
    counts: Counter[int] = Counter()
    for found in run(
        workers, _count_piece, pieces, label="counting", total=total, releases_gil=True
    ):
        counts.update(found)
    return {index: mpz(count) for index, count in sorted(counts.items())}


def _split(part: Cosets, limbs: int, piece_bits: int) -> Iterator[tuple[Words, Words]]:
    """Rows and offsets that cover the same words, at most 2^piece_bits at a time."""
    inner, outer = to_words(part.rows[:piece_bits], 64 * limbs), part.rows[piece_bits:]
    batch = 1 << max(piece_bits - len(part.rows), 0)
    for shift in subset_sums(outer):
        for start in range(0, len(part.offsets), batch):
            offsets = [offset ^ shift for offset in part.offsets[start : start + batch]]
            yield inner, to_words(offsets, 64 * limbs)


def _count_piece(piece: _Piece) -> dict[int, int]:
    if piece.is_transformed:
        from precise_bounds.codes.counting.hadamard import count_cosets

        n = piece.bins - 1
        counts = count_cosets(piece.rows, piece.offsets, n, _table_bits(n))
    else:
        counts = _added_and_weighed(piece)
    return {int(i): int(counts[i]) * piece.multiplicity for i in np.flatnonzero(counts)}


def _added_and_weighed(piece: _Piece) -> Histogram:
    """Add each word of a short list to each word of a table, a block at a time."""
    limbs = len(piece.rows)
    block_bits = _BLOCK_BITS - (limbs - 1).bit_length()
    table = span_words(piece.rows[:, :block_bits], np.zeros((limbs, 1), np.uint64))
    shifts = span_words(piece.rows[:, block_bits:], piece.offsets)
    step = (1 << block_bits) // table.shape[1]
    words = np.empty((limbs, min(step, shifts.shape[1]), table.shape[1]), np.uint64)
    counts = np.zeros(piece.bins, np.int64)
    for start in range(0, shifts.shape[1], step):
        batch = shifts[:, start : start + step, None]
        block = np.bitwise_xor(batch, table[:, None, :], out=words[:, : batch.shape[1]])
        found = histogram(_indices(np.bitwise_count(block).reshape(limbs, -1), piece))
        counts[: len(found)] += found[: piece.bins]
    return counts


def _indices(ones: NDArray[np.uint8], piece: _Piece) -> NDArray[np.unsignedinteger]:
    """Each word's bin, from the number of ones in each of its limbs."""
    kind = np.min_scalar_type(piece.bins - 1)
    if piece.message_stride:
        message = np.multiply(ones[-1], piece.message_stride, dtype=kind)
        return np.add(message, ones[:-1].sum(axis=0, dtype=kind), out=message)  # type: ignore[no-any-return]
    return ones[0] if len(ones) == 1 else ones.sum(axis=0, dtype=kind)  # type: ignore[no-any-return]


def histogram(indices: NDArray[np.unsignedinteger]) -> Histogram:
    """`np.bincount`, which is the slowest step: bytes are counted two at a time."""
    if indices.itemsize > 1 or len(indices) % 2 or len(indices) < 2**14:
        return np.bincount(indices)
    size = int(indices.max()) + 1
    pairs = np.bincount(indices.view(np.uint16), minlength=256 * size).reshape(size, 256)[:, :size]
    return pairs.sum(axis=0) + pairs.sum(axis=1)  # type: ignore[no-any-return]
