"""The weights of u, v and u + v over all pairs of words, by Walsh–Hadamard transforms.

With F_a the transform of the words of weight a, in a code of dimension r, the number of pairs of
weights (a, b) whose sum has weight c is 2^−r Σ_s F_a(s) F_b(s) F_c(s).
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import permutations
from math import prod
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from precise_bounds import costs
from precise_bounds.codes.algebra.gf2 import Words, echelon, span_words, to_words
from precise_bounds.parallel import Workers, run
from precise_bounds.search.words.joint import Triples

Integers = NDArray[np.integer[Any]]

MAX_DIMENSION = 36
_MAX_TALLY_BYTES = 2**30
_PIECE_BITS = 23  # words that one piece tallies
_BLOCK_BITS = 16  # words at a time, to stay in the cache
_SLICE_BITS = 18  # values of s that one piece transforms

# A residue is at most 2^13 in size, so a sum of 2^12 products of three is an integer of at most
# 2^51: float64 holds it and every partial sum exactly. Six primes pass 2^(2 MAX_DIMENSION).
_PRIMES = (16381, 16369, 16363, 16361, 16349, 16339)
_TERMS = 2**12


@dataclass(frozen=True)
class Transform:
    """The work for the span of independent rows, which has `counts[a]` words of weight a.

    `core` spans a subcode, perhaps {0}, whose nonzero words are one orbit of a symmetry. Then so
    are its nonzero characters, and only the s that extend two of its characters are visited. Only
    triples with two weights among the `lightest` first weights of `counts` are found.
    """

    rows: Sequence[int]
    n: int
    counts: Mapping[int, int]
    core: Sequence[int]
    lightest: int

    def seconds(self) -> float:
        """About how long `triples` takes on one core."""
        r, m, classes = len(self.rows), len(self.core), len(self.counts)
        values = (2 if m else 1) << r - m
        if values * classes * _tally_type(m).itemsize > _MAX_TALLY_BYTES:
            return float("inf")
        slices = values >> min(r - m, _SLICE_BITS)
        products = classes * (2 + 0.03 * self.lightest**2) * len(_primes(r))
        return costs.seconds(
            numpy_element=(1 << r) * (0.9 * -(-self.n // 64) + 0.1 * classes)
            + values * (60 + classes * (20 + 0.25 * slices) + (products / 4 if m else products))
            + 1500 * classes * self.lightest**2
        )

    def triples(self, workers: Workers | None) -> Triples:
        """The exact counts, from their residues: none passes 4^r."""
        r, m, weights = len(self.rows), len(self.core), sorted(self.counts)
        primes = _primes(r)
        tally = self._tally(weights, workers)
        total = len(tally) << max(r - m - _SLICE_BITS, 0)
        pieces = ((values, times, self.lightest, primes) for values, times in self._slices(tally))
        sums = sum(
            run(workers, _slice_sums, pieces, label="overlaps", total=total, releases_gil=True),
            np.zeros(1, np.int64),
        )
        modulus = prod(primes)
        units = [modulus // p * pow(modulus // p << r, -1, p) for p in primes]
        found = {}
        for a, b, c in np.argwhere(sums.any(axis=0)).tolist():
            residues = sums[:, a, b, c].tolist()
            if count := sum(x * unit for x, unit in zip(residues, units, strict=True)) % modulus:
                found.update(dict.fromkeys(permutations(weights[i] for i in (a, b, c)), count))
        return found  # type: ignore[return-value]

    def _tally(self, weights: Sequence[int], workers: Workers | None) -> Integers:
        """Entry [h, a, x] counts the words of the a-th weight in half h of the core's coset x."""
        m = len(self.core)
        rest = to_words(list(echelon([*self.core, *self.rows]).values())[m:], self.n)
        core = to_words(self.core, self.n)
        bits = min(max(_PIECE_BITS - len(rest).bit_length() - m, 0), rest.shape[1])
        offsets = span_words(rest[:, bits:], to_words([0], self.n))
        pieces = [(core, rest[:, :bits], offset, weights) for offset in offsets.T]
        tally = np.empty((2 if m else 1, len(weights), len(pieces), 1 << bits), _tally_type(m))
        parts = run(workers, _tally_cosets, pieces, label="weighing words", releases_gil=True)
        for index, part in enumerate(parts):
            tally[:, :, index] = part
        return tally.reshape(len(tally), len(weights), -1)

    def _slices(self, tally: Integers) -> Iterator[tuple[Integers, int]]:
        """What is left to transform for each choice of the top bits of s, and its multiplicity."""
        halves, classes, cosets = tally.shape
        slabs = tally.reshape(halves, classes, -1, min(cosets, 1 << _SLICE_BITS))
        kind = np.int32 if max(self.counts.values()) < 2**31 else np.int64  # |F_a| ≤ counts[a]
        for character, top in np.ndindex(halves, slabs.shape[2]):
            values = np.zeros((classes, slabs.shape[3]), kind)
            for a, half, slab in np.ndindex(classes, halves, slabs.shape[2]):
                odd = (character & half) ^ (top & slab).bit_count() % 2
                (np.subtract if odd else np.add)(values[a], slabs[half, a, slab], out=values[a])
            yield values, (1 << len(self.core)) - 1 if character else 1


def _primes(dimension: int) -> tuple[int, ...]:
    enough = (i for i in range(1, len(_PRIMES) + 1) if prod(_PRIMES[:i]) > 4**dimension)
    return _PRIMES[: next(enough)]


def _tally_type(core_dimension: int) -> np.dtype[Any]:
    return np.min_scalar_type(1 << max(core_dimension - 1, 0))


def _tally_cosets(piece: tuple[Words, Words, Words, Sequence[int]]) -> Integers:
    core_rows, rows, offset, weights = piece
    core = span_words(core_rows, np.zeros_like(offset)[:, None])
    cosets = span_words(rows, offset[:, None])
    size, count = core.shape[1], cosets.shape[1]
    step = min(max((1 << _BLOCK_BITS) // size, 1), count)
    order: Literal["C", "F"] = "C" if size <= step else "F"  # NumPy wants long runs
    weight = np.zeros((size, count), np.min_scalar_type(max(weights)), order)
    block = np.empty((size, step), np.uint64, order)
    for start in range(0, count, step):
        for inner, outer in zip(core, cosets[:, start : start + step], strict=True):
            np.bitwise_xor(inner[:, None], outer, out=block)
            weight[:, start : start + step] += np.bitwise_count(block)
    kind = _tally_type(core_rows.shape[1])
    return np.array(
        [
            [(half == a).view(np.uint8).sum(axis=0, dtype=kind) for a in weights]
            for half in np.split(weight, min(size, 2))
        ]
    )


def _hadamard(values: Integers) -> Integers:
    half, spare, values = len(values) // 2, np.empty_like(values), values.copy()
    for _ in range(half.bit_length()):
        np.add(values[::2], values[1::2], out=spare[:half])
        np.subtract(values[::2], values[1::2], out=spare[half:])
        values, spare = spare, values
    return values


def _merged(columns: Integers) -> tuple[Integers, Integers]:
    """Columns and how often each occurs. A hash brings equal ones together; it decides nothing."""
    keys = np.zeros(columns.shape[1], np.int64)
    for row in columns:
        keys += row
        keys *= 0x2545F4914F6CDD1D
    low = len(keys) - 1  # a power of two less one
    columns = columns.take(np.sort(keys & ~low | np.arange(len(keys))) & low, axis=1)
    starts = np.flatnonzero(np.append(True, (columns[:, 1:] != columns[:, :-1]).any(axis=0)))
    return columns.take(starts, axis=1), np.diff(starts, append=len(keys))


def _slice_sums(piece: tuple[Integers, int, int, Sequence[int]]) -> Integers:
    values, multiplicity, lightest, primes = piece
    columns, repeats = _merged(np.array([_hadamard(row) for row in values]))
    return np.array([_cubes(columns, repeats * multiplicity, lightest, p) for p in primes])


def _cubes(columns: Integers, times: Integers, lightest: int, p: int) -> Integers:
    """Entry [a, b, c], for a ≤ b ≤ c, is congruent to Σ times · F_a F_b F_c modulo p."""
    sums = np.zeros((lightest, lightest, len(columns)), np.int64)
    for start in range(0, len(times), _TERMS):
        block = _residues(columns[:, start : start + _TERMS], p)
        weighted = _residues(block[:lightest] * _residues(times[start : start + _TERMS], p), p)
        plain = block.astype(np.float64)
        for b in range(lightest):
            products = (plain[: b + 1] * weighted[b].astype(np.float64)) @ plain[b:].T
            sums[: b + 1, b, b:] += products.astype(np.int64) % p
    return sums


def _residues(values: Integers, p: int) -> Integers:
    """The residues of least size."""
    residues = (values - values // p * p).astype(np.int32)
    return np.subtract(residues, (residues > p // 2) * np.int32(p), out=residues)
