"""N(d, e, j), the ordered pairs of different words of weights d ≤ e that share j positions.

A word is never paired with itself, so N(d, d, d) = 0 whatever a formula for other j would give.
It comes from words that were listed, from the worst that a code's or an ensemble's spectrum allows,
or from the closed form of the random ensemble (notes/proofs.md, P15).
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache, partial

from gmpy2 import comb, mpq, mpz

from precise_bounds.arithmetic.interval import Rational
from precise_bounds.codes.caps import johnson
from precise_bounds.codes.families.random_codes import RandomEnsemble
from precise_bounds.codes.knowledge import Knowledge
from precise_bounds.codes.spectrum import Spectrum, known_weight

_MOST_BITS = 2**24  # in the pairs of one weight d, which are d numbers of up to n bits
_remembered = lru_cache(maxsize=100)


@dataclass(frozen=True)
class Pairs:
    """`sizes[d]` words of each weight, and N(d, e, j) = `scale` × `overlaps(d, e)[j]`."""

    kind: str
    sizes: Mapping[int, Rational]
    overlaps: Callable[[int, int], Mapping[int, Rational]]
    scale: Rational = 1


def may_exist(knowledge: Knowledge) -> bool:
    """Whether there is a source, or words can be sought for one."""
    has_words = knowledge.spectrum.minimum_weight is not None
    if knowledge.spectrum.ensemble:
        return has_words and isinstance(knowledge.construction, RandomEnsemble)
    return has_words or knowledge.construction is not None


def sources(knowledge: Knowledge) -> Iterator[Pairs]:
    """Every set of words whose overlaps we know or can limit."""
    spectrum = knowledge.spectrum
    sizes = _sizes(spectrum)
    if isinstance(knowledge.construction, RandomEnsemble):
        words, vectors = mpz(2) ** spectrum.k - 1, mpz(2) ** spectrum.n - 1
        both = mpq(words * (words - 1), vectors * (vectors - 1) or 1)
        if sizes:
            yield Pairs("random", sizes, _remembered(partial(_all_pairs, spectrum.n)), both)
    elif not spectrum.ensemble:
        if (listed := knowledge.words) is not None and listed.sizes:
            yield Pairs("counted", listed.sizes, lambda d, e: listed.pairs.get((d, e), {}))
        if sizes:
            yield Pairs("worst-case", sizes, _remembered(partial(worst_overlaps, spectrum)))


def ensemble_sources(knowledge: Knowledge) -> Iterator[Pairs]:
    """In any ensemble, a word's neighbours are at most all the vectors that could be."""
    n, sizes = knowledge.spectrum.n, _sizes(knowledge.spectrum)

    def overlaps(d: int, e: int) -> dict[int, Rational]:
        share = min(mpq(sizes[weight], comb(n, weight)) for weight in (d, e))
        return {j: share * pairs for j, pairs in _all_pairs(n, d, e).items()}

    yield Pairs("all vectors", sizes, _remembered(overlaps))


def _sizes(spectrum: Spectrum) -> dict[int, Rational]:
    """The counts of the weights whose pairs fit in memory, and of the least weight."""
    heaviest = max(_MOST_BITS // spectrum.n, spectrum.minimum_weight or 0)
    return {d: count for d, count in spectrum.counts.items() if 0 < d <= heaviest}


def _all_pairs(n: int, d: int, e: int) -> dict[int, int]:
    """C(n, d) C(d, j) C(n − d, e − j), for every j but j = d = e, a vector with itself."""
    least = max(d + e - n, 0)
    pairs, count = {}, comb(n, d) * comb(d, least) * comb(n - d, e - least)
    for j in range(least, d + (d < e)):
        pairs[j] = count
        count = count * ((d - j) * (e - j)) // ((j + 1) * (n - d - e + j + 1))
    return pairs


def worst_overlaps(spectrum: Spectrum, d: int, e: int) -> dict[int, int]:
    """As many pairs as can be at the largest j, then at the next, until all are placed.

    Such a pair and its sum, of weight f = d + e − 2j, are a triangle. Given a corner of weight a,
    each other corner determines the third. One of weight b shares i = (a + b − c)/2 positions with
    it, and those that share the same i differ only outside it.
    """
    n, counts, distance = spectrum.n, spectrum.counts, spectrum.minimum_weight or 1

    def count(w: int) -> int:
        if w <= known_weight(spectrum):
            return int(counts.get(w, 0))
        return int(min(johnson(n, w, distance), mpz(2) ** spectrum.k))

    def from_corner(a: int, b: int, c: int) -> int:
        i = (a + b - c) // 2
        return count(a) * min(count(b), count(c), int(comb(a, i) * johnson(n - a, b - i, distance)))

    left, pairs = count(d) * (count(e) - (d == e)), {}
    for j in range(min(d, (d + e - distance) // 2), max(d + e - n, 0) - 1, -1):
        f = d + e - 2 * j
        if placed := min(left, from_corner(d, e, f), from_corner(e, d, f), from_corner(f, d, e)):
            pairs[j], left = placed, left - placed
        if not left:
            return pairs
    # No linear code has pairs left over. They only raise the denominator, where they can do least.
    least = max(d + e - n, 0)
    return pairs | {least: pairs.get(least, 0) + left} if left else pairs
