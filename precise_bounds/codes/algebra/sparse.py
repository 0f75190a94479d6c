"""The rank of a large sparse matrix, and what its columns prove about the distance."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from gmpy2 import mpz
from numpy.typing import NDArray

from precise_bounds.costs import duration, seconds
from precise_bounds.doubts import warn

Indices = NDArray[np.intp]

_FEW_ROWS = 1500  # plain elimination is quicker
_MAX_ROW_WEIGHT = 64  # on average
_MAX_PAIRS = 2**22
_SMALL_SHARE = 256
_SILENT_SECONDS = 20


def independent_rows(rows: Sequence[int]) -> list[int]:
    """The rows that are not sums of earlier ones. Their number is the rank.

    >>> independent_rows([0b011, 0b110, 0b101, 0b100]) == [0b011, 0b110, 0b100]
    True
    """
    if len({0, *map(int.bit_length, rows)}) > len(rows):  # a staircase, as in DVB-S2
        return list(rows)
    ones = _ones(rows, _MAX_ROW_WEIGHT * len(rows)) if len(rows) > _FEW_ROWS else None
    if ones is None or len(rows) > int(ones[1].max(initial=0)):
        width = max(rows).bit_length()
        if ones is None:  # a sparse one may well stay sparse
            _warn_if_slow(min(len(rows), width), width)
        return [rows[i] for i in _independent(enumerate(rows), width)]
    relations = _relations(*ones, len(rows))
    return [row for i, row in enumerate(rows) if i not in relations]


def distance_from_columns(checks: Sequence[int], n: int) -> int:
    """A weight below which no nonzero word satisfies these checks. It is 1 if they are dense.

    Each check on one of a word's ones holds another. If every column has at least j ones and two
    columns share at most s, that takes ⌈j/s⌉ others. Two ones alone need equal columns.

    >>> distance_from_columns([0b1010101, 0b1100110, 0b1111000], 7)
    3
    """
    ones = _ones(checks, min(_MAX_ROW_WEIGHT * len(checks), _MAX_PAIRS // 8))
    if ones is None:
        return 1
    owners, columns = ones
    weights, lengths = np.bincount(columns, minlength=n), np.bincount(owners)
    if not weights.all():
        return 1
    if lengths @ (lengths - 1) > 2 * _MAX_PAIRS:
        return 2
    pairs = [
        (columns[:-gap] * n + columns[gap:])[owners[:-gap] == owners[gap:]]
        for gap in range(1, max(int(lengths.max()), 2))
    ]
    keys, shared = np.unique(np.concatenate(pairs), return_counts=True)
    if ((weights[keys // n] == shared) & (weights[keys % n] == shared)).any():
        return 2
    return max(3, 1 + -(-int(weights.min()) // int(shared.max(initial=1))))


def rank_seconds(rank: int, width: int) -> float:
    """About how long `independent_rows` takes on a dense matrix of that rank and width."""
    return seconds(rank_pair=rank * rank, rank_bit=rank * rank * width)


def _warn_if_slow(rank: int, width: int) -> None:
    if (time := rank_seconds(rank, width)) > _SILENT_SECONDS:
        warn(
            f"finding the rank of so large and dense a matrix may take {duration(time)}: a "
            "shorter code, or a check matrix with fewer ones, is quicker"
        )


def _ones(rows: Sequence[int], most: int) -> tuple[Indices, Indices] | None:
    """The row and the column of each 1, in that order; None if there are more than `most`."""
    columns: list[int] = []
    ends = []
    for row in rows:
        scan, column = mpz(row).bit_scan1, -1
        while (column := scan(column + 1)) is not None:
            columns.append(column)
        ends.append(len(columns))
        if len(columns) > most:
            return None
    return np.repeat(np.arange(len(rows)), np.diff([0, *ends])), np.array(columns, np.intp)


def _independent(rows: Iterable[tuple[int, int]], width: int) -> Iterator[int]:
    """The labels of the rows that are not sums of earlier ones. No row has over `width` bits."""
    basis: dict[int, int] = {}
    rest = iter(rows)
    for label, row in rest if width else ():
        while row and (end := row.bit_length()) in basis:
            row ^= basis[end]
        if row:
            basis[end] = row
            yield label
        elif _SMALL_SHARE * (width - len(basis)) <= width:  # go on in the quotient by the basis
            checks = [_orthogonal(basis, free) for free in range(width) if free + 1 not in basis]
            syndromes = ((label, _syndrome(row, checks)) for label, row in rest)
            yield from _independent(syndromes, len(checks))
            return


def _orthogonal(basis: dict[int, int], free: int) -> int:
    """A vector that every row is orthogonal to, whose only 1 where no row ends is at `free`."""
    vector = 1 << free
    for end in sorted(basis):
        vector |= ((basis[end] & vector).bit_count() & 1) << end - 1
    return vector


def _syndrome(row: int, checks: Sequence[int]) -> int:
    return sum(((row & check).bit_count() & 1) << i for i, check in enumerate(checks))


def _relations(owners: Indices, columns: Indices, height: int) -> set[int]:
    """The last rows of the combinations of rows that sum to zero.

    The rows' coefficients are unknowns, and each column says that some of them sum to zero. A
    column with one unknown left gives it. When there is none, an unknown becomes a parameter, and
    the others are sums of parameters. The columns that are left over are a small dense system.
    """
    in_row, in_column = (
        _groups(owners, columns, height),
        _groups(columns, owners, columns.max() + 1),
    )
    left = [len(rows) for rows in in_column]
    sums = [0] * len(in_column)  # of the unknowns that have a value, as a mask of parameters
    values: list[int | None] = [None] * height
    singles, pairs = ([j for j, many in enumerate(left) if many == size] for size in (1, 2))
    parameters, unseen = 0, iter(range(height))
    for _ in range(height):
        for waiting, size in ((singles, 1), (pairs, 2)):
            while waiting and left[waiting[-1]] != size:
                waiting.pop()
        choices = in_column[(singles or pairs)[-1]] if singles or pairs else unseen
        row = next(row for row in choices if values[row] is None)
        values[row] = value = sums[singles[-1]] if singles else 1 << parameters
        parameters += not singles
        for column in in_row[row]:
            sums[column] ^= value
            left[column] -= 1
            if 0 < left[column] <= 2:
                (singles if left[column] == 1 else pairs).append(column)
    _warn_if_slow(parameters, parameters)
    # A row ends a relation if its coefficient is not fixed by the later rows' being 0.
    system = [(-1, mask) for mask in set(sums)]
    system += [(row, values[row] or 0) for row in reversed(range(height))]
    return set(_independent(system, parameters)) - {-1}


def _groups(keys: Indices, members: Indices, count: int) -> list[list[int]]:
    ends = np.cumsum(np.bincount(keys, minlength=count)).tolist()
    ordered = members[np.argsort(keys, kind="stable")].tolist()
    return [ordered[start:end] for start, end in zip([0, *ends], ends, strict=False)]
