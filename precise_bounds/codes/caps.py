"""Proven upper limits on the counts that are not known (notes/proofs.md, P12)."""

import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import combinations
from operator import xor
from typing import Any

from gmpy2 import comb, mpq, mpz

from precise_bounds.arithmetic.exact import Count
from precise_bounds.codes.algebra.gf2 import echelon
from precise_bounds.codes.algebra.macwilliams import binomials
from precise_bounds.codes.delsarte import Multipliers, Program
from precise_bounds.codes.linear import CheckedCode, EncodedCode, LinearCode
from precise_bounds.codes.polar_cosets import coset_caps
from precise_bounds.codes.polar_structure import PolarSegment, polar_structure
from precise_bounds.codes.spectrum import Spectrum, known_weight
from precise_bounds.facts import CapSource

_MOST_ROWS = 1024  # of a matrix that is searched for structure by elimination or in pairs
_MOST_ENTRIES = 2**28
_LEAST_DEPTH = 4  # of a count past the minimum distance, before it adds much to Johnson's bound
_MOST_HALVES = 30


@dataclass(frozen=True)
class Structure:
    """What a code itself shows of its weights. A list of counts shows none of it.

    No nonzero word has a weight below `distance`, and every weight is a multiple of `divisor`. With
    `complemented`, the all-ones word is in the code, so A_w = A_{n−w}. `supercode` holds the
    further caps that `bound_counts` derived, and `sources` says from what. A certificate repeats
    the derivation, so the remaining fields keep whatever lowered a cap: the `polar` segments,
    whose cosets were counted up to `coset_weight`, the `larger` codes, the `dual`'s counts, and the
    `multipliers` of Delsarte's program.
    """

    distance: int = 1
    divisor: int = 1
    complemented: bool = False
    supercode: Mapping[int, Count] = field(default_factory=dict)
    sources: tuple[str, ...] = ()
    polar: tuple[PolarSegment, ...] = ()
    coset_weight: int | None = None
    larger: tuple[tuple[Spectrum, "Structure"], ...] = ()
    dual: Spectrum | None = None
    multipliers: tuple[Multipliers, ...] = ()


def johnson(n: int, w: int, distance: int) -> Count:
    """J(n, w): the most vectors of length n and weight w that lie that far apart.

    No u − h + 1 positions lie in two of them, where u = min(w, n − w) and h = ⌈distance/2⌉.

    >>> print(johnson(63, 13, 9), johnson(24, 8, 8))
    33101664 759
    """
    u, h = min(w, n - w), (distance + 1) // 2
    return comb(n, u - h + 1) // comb(u, h - 1) if u >= h else mpz(u >= 0)


def least_distance(spectrum: Spectrum, structure: Structure) -> int:
    """δ, a weight below which a specific code has no nonzero word."""
    unknown = max(known_weight(spectrum) + 1, structure.distance)
    return spectrum.minimum_weight or unknown + -unknown % structure.divisor


def caps(spectrum: Spectrum, structure: Structure) -> dict[int, Count]:
    """The least cap on each A_w that is not known. Weights that are ruled out are left out.

    >>> caps(Spectrum(7, 4, {3: 7}, known_up_to=3), Structure(complemented=True))
    {4: mpz(7), 7: mpz(1)}
    """
    n, known = spectrum.n, known_weight(spectrum)
    if spectrum.ensemble:  # an average tells no distance, and members may have over 2^k words
        half = list(binomials(n, n // 2))
        return {w: half[min(w, n - w)] for w in range(known + 1, n + 1)}
    distance = least_distance(spectrum, structure)
    packings = _packings(n, distance, mpz(2) ** spectrum.k)

    for u, crowded in _crowded_packings(spectrum):
        packings[u] = min(packings[u], crowded)

    def cap(w: int) -> Count:
        if w <= known:
            return spectrum.counts.get(w, 0)
        if w < distance or w % structure.divisor:
            return 0
        packing = packings[min(w, n - w)]
        return min(packing, structure.supercode.get(w, packing))

    least = (
        (w, min(cap(w), cap(n - w)) if structure.complemented else cap(w))
        for w in range(known + 1, n + 1)
    )
    return {w: count for w, count in least if count}


def _packings(n: int, distance: int, words: Count) -> list[Count]:
    """min(J(n, u), words) for u up to n/2. J rises with u, by a factor (n − u + h)/u."""
    h = (distance + 1) // 2
    packings, ratio = [mpz(1)] * h, mpq(1)
    while (u := len(packings)) <= n // 2 and ratio < words:
        ratio *= mpq(n - u + h, u)
        packings.append(min(ratio.numerator // ratio.denominator, words))
    return packings + [words] * (n // 2 + 1 - len(packings))


def _crowded_packings(spectrum: Spectrum) -> Iterator[tuple[int, Count]]:
    """Johnson's argument past the distance, where a few known low-weight words would spoil it.

    Two words that hold the same u − t positions differ by a word of weight 2i ≤ 2t, and those are
    counted. So A_w ≤ C(n, u − t) Σ_i A_{2i} C(u − i, t − i) / C(u, t)², for u = min(w, n − w).
    """
    n, known, distance = spectrum.n, known_weight(spectrum), spectrum.minimum_weight
    if distance is None or known < distance + _LEAST_DEPTH:
        return
    t, words = min(known // 2, distance // 2 + _MOST_HALVES), mpz(2) ** spectrum.k
    halves = {d // 2: count for d, count in spectrum.counts.items() if d % 2 == 0 and d <= 2 * t}
    for u, sets in enumerate(binomials(n, max(n // 2 - t, 0)), t):
        neighbours = sum(count * comb(u - i, t - i) for i, count in halves.items())
        limit = sets * neighbours // comb(u, t) ** 2
        if 2 * u > n or (limit > words and u > known):
            return
        yield u, limit


def bound_counts(
    spectrum: Spectrum,
    code: LinearCode,
    supercodes: Sequence[tuple[Spectrum, Structure]],
    dual: Spectrum | None,
    seconds: float,
) -> Structure:
    """All that the code, its supercodes and its dual show of the counts that are not known.

    Nothing is counted here. `seconds` is the budget for Delsarte's linear program.
    """
    if spectrum.known_up_to is None:
        return Structure()
    found = _Derivation(spectrum, structure_of(code))
    if segments := polar_structure(code):
        cosets = coset_caps(segments)
        lower = {w: limit for w, cap in found.caps.items() if (limit := cosets.cap(w)) < cap}
        found.lower(lower, CapSource.POLAR_COSETS, polar=segments, coset_weight=cosets.top)
    for larger, shown in supercodes:
        limits = {**larger.counts, **caps(larger, shown)}
        kept = (*found.structure.larger, (larger, shown))
        found.lower({w: limits.get(w, 0) for w in found.caps}, CapSource.SUPERCODE, larger=kept)
    if dual is not None:
        complemented = found.structure.complemented
        squares = Program(spectrum, dual, found.caps, complemented).square_caps()
        found.lower(squares, CapSource.LINEAR_PROGRAM, dual=dual)
        program = Program(spectrum, dual, found.caps, complemented)
        for y in program.proposals(seconds):
            used = (*found.structure.multipliers, y)
            found.lower(
                program.proven_caps(y), CapSource.LINEAR_PROGRAM, dual=dual, multipliers=used
            )
    return found.structure


class _Derivation:
    """The least caps so far, and a structure that records where they came from."""

    def __init__(self, spectrum: Spectrum, structure: Structure) -> None:
        self.spectrum, self.structure, self.caps = spectrum, structure, caps(spectrum, structure)

    def lower(self, limits: Mapping[int, Count], source: CapSource, **evidence: Any) -> None:
        """Take each limit that is lower than the cap. If there is one, keep the evidence too."""
        lower = {w: limit for w, limit in limits.items() if limit < self.caps.get(w, 0)}
        if not lower:
            return
        sources = tuple(dict.fromkeys([*self.structure.sources, source]))
        derived = {**self.structure.supercode, **lower}
        self.structure = replace(self.structure, supercode=derived, sources=sources, **evidence)
        self.caps = caps(self.spectrum, self.structure)


def structure_of(code: LinearCode) -> Structure:
    """The structure that a matrix shows, as far as it can be found quickly."""
    n, k = code.n, code.k
    is_checked = isinstance(code, CheckedCode)
    by_checks = is_checked or (2 * k > n and not isinstance(code, EncodedCode))
    if not is_checked and n * (n - k if by_checks else k) > _MOST_ENTRIES:
        return Structure(code.distance_bound())
    rows = code.dual_basis() if by_checks else code.basis()
    are_even = not any(row.bit_count() % 2 for row in rows)
    span_ones = len(rows) <= _MOST_ROWS and len(echelon([*rows, (1 << n) - 1])) == len(rows)
    even, complemented = (span_ones, are_even) if by_checks else (are_even, span_ones)
    doubly_even = even and k <= min(_MOST_ROWS, n // 2) and _is_doubly_even(code.basis())
    return Structure(code.distance_bound(), 4 if doubly_even else 1 + even, complemented)


def _is_doubly_even(rows: Sequence[int]) -> bool:
    """The weight of a + b is that of a and b, less twice the positions that they share."""
    return not any(row.bit_count() % 4 for row in rows) and not any(
        (first & second).bit_count() % 2 for first, second in combinations(rows, 2)
    )


def with_fewer_checks(code: LinearCode, checks: int) -> LinearCode:
    """The supercode that keeps only that many seeded random sums of the parity checks."""
    dual, chooser = code.dual_basis(), random.Random(0)
    sums = (reduce(xor, (row for row in dual if chooser.getrandbits(1)), 0) for _ in range(checks))
    basis = tuple(echelon(sums).values())
    return CheckedCode(code.n, code.n - len(basis), basis)
