"""Linear algebra over GF(2). A vector is an int whose bit j is position j."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

Bits = NDArray[np.uint8]
Words = NDArray[np.uint64]

MAX_MATRIX_ENTRIES = 2**28
_BLOCK_ENTRIES = 2**25


def first_position(row: int) -> int:
    """The position of the first 1."""
    return (row & -row).bit_length() - 1


def last_position(row: int) -> int:
    """The position of the last 1."""
    return row.bit_length() - 1


def positions(row: int) -> Iterator[int]:
    """The positions of the 1s, from the last."""
    while row:
        yield (position := last_position(row))
        row ^= 1 << position


def mask_of(places: Iterable[int]) -> int:
    """The vector with a 1 at each of these distinct positions."""
    return sum(1 << place for place in places)


def echelon(rows: Iterable[int], lead: Callable[[int], int] = last_position) -> dict[int, int]:
    """A basis of the rows' span, keyed by each row's own leading position."""
    basis: dict[int, int] = {}
    for row in rows:
        while row and (pivot := lead(row)) in basis:
            row ^= basis[pivot]
        if row:
            basis[pivot] = row
    return basis


def reduced_echelon(rows: Iterable[int], lead: Callable[[int], int]) -> dict[int, int]:
    """A basis, by ascending pivot, in which each pivot's column holds a single 1.

    >>> reduced_echelon([0b011, 0b110, 0b101], first_position) == {0: 0b101, 1: 0b110}
    True
    """
    basis = echelon(rows, lead)
    cleared = 0
    for pivot in sorted(basis, reverse=lead is first_position):
        for other in positions(basis[pivot] & cleared):
            basis[pivot] ^= basis[other]
        cleared |= 1 << pivot
    return dict(sorted(basis.items()))


def orthogonal_rows(reduced: Mapping[int, int], n: int) -> list[int]:
    """A basis of the dual of a reduced basis: one row for each position that is not a pivot."""
    free = [position for position in range(n) if position not in reduced]
    pivots, rows = np.array(list(reduced), np.intp), list(reduced.values())
    step, dual = max(_BLOCK_ENTRIES // n, 1), []
    for first in range(0, len(free), step):
        chosen = np.array(free[first : first + step])
        start, width = int(chosen[0]), int(chosen[-1] - chosen[0]) + 1
        block = np.zeros((len(chosen), n), np.uint8)
        block[np.arange(len(chosen)), chosen] = 1
        for low in range(0, len(rows), step):
            parts = [row >> start & (1 << width) - 1 for row in rows[low : low + step]]
            block[:, pivots[low : low + step]] = to_bits(parts, width)[:, chosen - start].T
        dual += from_bits(block)
    return dual


def relations(rows: Sequence[int]) -> list[int]:
    """A basis of the combinations of rows that sum to zero; bit i stands for row i.

    >>> relations([0b011, 0b110, 0b101]) == [0b111]
    True
    """
    tagged = echelon(row << len(rows) | 1 << i for i, row in enumerate(rows))
    return [row for pivot, row in tagged.items() if pivot < len(rows)]


def subset_sums(rows: Sequence[int]) -> Iterator[int]:
    """Every sum of some of the rows, each one row away from the last.

    >>> list(subset_sums([1, 4]))
    [0, 1, 5, 4]
    """
    yield (total := 0)
    for step in range(1, 1 << len(rows)):
        yield (total := total ^ rows[first_position(step)])


def polar_transform(rows: Iterable[int], n: int) -> list[int]:
    """Each row times F^⊗m, for F = [1 0; 1 1] and n = 2^m. It is its own inverse.

    >>> polar_transform([0b0100, 0b1000], 4) == [0b0101, 0b1111]
    True
    """
    result = list(rows)
    for step in (1 << level for level in range(n.bit_length() - 1)):
        low = ((1 << n) - 1) // ((1 << step) + 1)
        result = [row ^ (row >> step & low) for row in result]
    return result


def bit_reversal(n: int) -> NDArray[np.intp]:
    """Each index below n = 2^m, with its m bits in reverse.

    >>> bit_reversal(8).tolist()
    [0, 4, 2, 6, 1, 5, 3, 7]
    """
    return np.arange(n).reshape([2] * (n.bit_length() - 1)).T.ravel()


def to_words(rows: Sequence[int], n: int) -> Words:
    """Vectors of length n in 64-bit limbs: entry [l, r] is limb l of row r."""
    limbs = -(-n // 64)
    data = b"".join(row.to_bytes(8 * limbs, "little") for row in rows)
    return np.array(np.frombuffer(data, "<u8").reshape(len(rows), limbs).T, np.uint64, order="C")


def span_words(rows: Words, offsets: Words) -> Words:
    """Each offset plus each sum of rows. The first row's coefficient changes fastest of theirs."""
    for row in rows.T:
        offsets = np.concatenate([offsets, offsets ^ row[:, None]], axis=1)
    return offsets


def weights_of(words: Words) -> NDArray[np.intp]:
    """The number of ones in each vector."""
    return np.bitwise_count(words).sum(axis=0, dtype=np.intp)  # type: ignore[no-any-return]


def to_bits(rows: Sequence[int], n: int) -> Bits:
    """Vectors of length n as a matrix of 0s and 1s."""
    size = -(-n // 8)
    data = np.frombuffer(b"".join(row.to_bytes(size, "little") for row in rows), np.uint8)
    return np.unpackbits(data.reshape(len(rows), size), axis=1, count=n, bitorder="little")


def from_bits(matrix: Bits) -> list[int]:
    """The rows of a matrix of 0s and 1s."""
    packed = np.packbits(matrix, axis=1, bitorder="little")
    return [int.from_bytes(row.tobytes(), "little") for row in packed]


def limbs(bits: int) -> int:
    """The number of 64-bit limbs that hold so many bits, and at least one."""
    return max(-(-bits // 64), 1)


def packed(bits: Bits) -> NDArray[np.int64]:
    """Each row of 0s and 1s in limbs."""
    data = np.zeros((len(bits), 8 * limbs(bits.shape[1])), np.uint8)
    data[:, : -(-bits.shape[1] // 8)] = np.packbits(bits, axis=1, bitorder="little")
    return data.view("<i8")


def unpacked(words: NDArray[np.int64], n: int) -> Bits:
    """Each row of limbs as n 0s and 1s."""
    data = np.ascontiguousarray(words, "<i8").view(np.uint8)
    return np.unpackbits(data, axis=1, count=n, bitorder="little")
