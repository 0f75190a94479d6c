"""All the words of the lightest weights, with no listing, when k or n − k is small."""

from collections.abc import Sequence
from random import Random

from precise_bounds.codes.algebra import polynomials
from precise_bounds.codes.algebra.gf2 import from_bits, positions, relations, to_bits
from precise_bounds.codes.algebra.macwilliams import dual_counts
from precise_bounds.codes.linear import EncodedCode, LinearCode
from precise_bounds.codes.overlaps import MAX_WEIGHTS, WordSet
from precise_bounds.parallel import Workers
from precise_bounds.search.words.joint import dual_overlaps, overlaps_of
from precise_bounds.search.words.walsh import MAX_DIMENSION, Transform

_MAX_CORE_BITS = 2**26  # in all its words, which each worker holds


def complete_set(
    code: LinearCode,
    rows: Sequence[int],
    symmetries: Sequence[Sequence[int]],
    seconds: float,
    workers: Workers | None,
) -> WordSet | None:
    """The lightest weights whole, if that is estimated to take at most `seconds`.

    `rows` are a basis of the code if 2k ≤ n, and of its dual if not. The symmetries are verified.
    """
    n, r = code.n, len(rows)
    if r > MAX_DIMENSION:
        return None
    core = max((_core(rows, n, symmetry) for symmetry in symmetries), key=len, default=[])
    if Transform(rows, n, {0: 1}, core, 1).seconds() > seconds:
        return None
    plan = EncodedCode(n, r, rows).plan(n, False) if rows else None
    counts = (
        {a: int(count) for a, count in plan.count(workers).items() if count} if plan else {0: 1}
    )
    is_dual = 2 * code.k > n
    lightest = len(counts) if is_dual else min(len(counts), MAX_WEIGHTS + 1)
    transform = Transform(rows, n, counts, core, lightest)
    if transform.seconds() + (plan.seconds if plan else 0) > seconds:
        return None
    if is_dual:  # any r + 1 positions hold a word
        counts = dual_counts(counts, n, min(n, (r + 1) * MAX_WEIGHTS))
    weights = sorted(counts)[1 : MAX_WEIGHTS + 1]
    overlaps = overlaps_of(transform.triples(workers))
    if is_dual:
        overlaps = dual_overlaps(overlaps, n, r, weights)
    origin = f"Walsh–Hadamard transforms of the {'dual' if is_dual else 'code'}"
    return WordSet.of_all_pairs({d: int(counts[d]) for d in weights}, overlaps, origin)


def _core(rows: Sequence[int], n: int, symmetry: Sequence[int]) -> list[int]:
    """A basis of a subcode whose nonzero words are one orbit of the symmetry, or nothing.

    If x stands for the symmetry, g(x) is the least polynomial that kills a word v, and f is a
    primitive factor of g, then (g/f)(x) v has such an orbit.
    """
    images = [_combination(rows, Random(0).getrandbits(len(rows)))]
    for _ in rows:
        images += from_bits(to_bits(images[-1:], n).take(symmetry, axis=1))
    least = min(relations(images))
    largest = min(polynomials.degree(least), n.bit_length(), (_MAX_CORE_BITS // n).bit_length())
    for m in range(largest, 1, -1):
        order = (1 << m) - 1
        square_free = polynomials.gcd(least, polynomials.power(0b10, order, least) ^ 1)
        for factor in polynomials.irreducible_factors(square_free):
            lower = (order // q for q in range(2, order + 1) if order % q == 0)
            if all(polynomials.power(0b10, e, factor) != 1 for e in lower):
                cofactor = polynomials.divide(least, factor)[0]
                return [_combination(images, cofactor << i) for i in range(m)]
    return []


def _combination(rows: Sequence[int], choice: int) -> int:
    word = 0
    for index in positions(choice):
        word ^= rows[index]
    return word
