"""Cut the words that must be visited, by the all-ones word and by cyclic shifts."""

from collections.abc import Sequence

from precise_bounds.arithmetic.exact import Count
from precise_bounds.codes.algebra import polynomials
from precise_bounds.codes.algebra.gf2 import echelon
from precise_bounds.codes.counting.enumeration import Cosets, cosets_seconds, count_weights
from precise_bounds.codes.counting.plans import CountPlan
from precise_bounds.costs import seconds
from precise_bounds.parallel import Workers

_MAX_ORBITS = 2**18
_MAX_ORBIT_BITS = 2**29


def weight_plan(rows: Sequence[int], n: int) -> CountPlan:
    """The complete spectrum of the span of independent rows.

    If the code holds the all-ones word, only half of it is visited: the rest are complements.
    """
    ones = (1 << n) - 1
    complemented = len(echelon([*rows, ones])) == len(rows)
    if complemented:  # an even-weight subcode stays cyclic; it misses `ones` when n is odd
        rows = _half(rows, ones if n % 2 else 1)
    generator = _cyclic_generator(rows, n)
    steps = [] if generator is None else _orbit_steps(generator, n)
    dimension, sizes, orbits = len(rows), [], 0
    for factor, order in steps:
        cosets = ((1 << polynomials.degree(factor)) - 1) // order
        dimension, orbits = dimension - polynomials.degree(factor), orbits + cosets
        sizes.append((dimension, cosets << dimension))
    sizes.append((dimension, 1 << dimension))

    def count(workers: Workers | None) -> dict[int, Count]:
        parts = [Cosets(rows)] if generator is None else _orbit_cosets(generator, n, steps)
        counts = count_weights(parts, n, workers)
        if not complemented:
            return counts
        weights = counts.keys() | {n - d for d in counts}
        return {d: counts.get(d, 0) + counts.get(n - d, 0) for d in weights}

    return CountPlan(cosets_seconds(sizes, n) + seconds(orbit=orbits), count)


def _half(rows: Sequence[int], support: int) -> list[int]:
    """A basis of the words that have even weight on `support`; some row has odd weight there."""
    odd = [row for row in rows if (row & support).bit_count() % 2]
    even = [row for row in rows if (row & support).bit_count() % 2 == 0]
    return even + [row ^ odd[0] for row in odd[1:]]


def _cyclic_generator(rows: Sequence[int], n: int) -> int | None:
    """The generator polynomial, if the rows span a nonzero cyclic code."""
    if not rows:
        return None
    generator = min(echelon(rows).values())
    if polynomials.degree(generator) != n - len(rows):
        return None
    multiples = [*rows, (1 << n) | 1]
    return None if any(polynomials.remainder(word, generator) for word in multiples) else generator


def _orbit_steps(generator: int, n: int) -> list[tuple[int, int]]:
    """Irreducible factors of the check polynomial that are worth peeling off, with x's order."""
    check = polynomials.divide((1 << n) | 1, generator)[0]
    square_free = polynomials.gcd((1 << n // (n & -n)) | 1, check)
    orders = [d for d in range(1, n + 1) if n % d == 0]
    candidates = [
        (factor, next(d for d in orders if polynomials.power(0b10, d, factor) == 1))
        for factor in polynomials.irreducible_factors(square_free)
    ]
    steps, dimension = [], polynomials.degree(check)
    for factor, order in sorted(candidates, key=lambda candidate: -candidate[1]):
        orbits = ((1 << polynomials.degree(factor)) - 1) // order
        pays = seconds(orbit=orbits) < cosets_seconds([(dimension, 1 << dimension)], n)
        if pays and order > 1 and orbits <= min(_MAX_ORBITS, _MAX_ORBIT_BITS // n):
            steps.append((factor, order))
            dimension -= polynomials.degree(factor)
    return steps


def _orbit_cosets(generator: int, n: int, steps: list[tuple[int, int]]) -> list[Cosets]:
    """One coset from each orbit of the cyclic shift.

    For an irreducible factor f of the check polynomial, the cosets of the subcode ⟨gf⟩ in ⟨g⟩ are
    a·g + ⟨gf⟩, with a in the field GF(2)[x]/f. A shift multiplies a by x and keeps weights, so the
    nonzero cosets fall into orbits whose size is the order of x. The subcode is treated in turn.
    """
    parts = []
    for factor, order in steps:
        offsets = [polynomials.multiply(generator, a) for a in _orbit_leaders(factor, order)]
        generator = polynomials.multiply(generator, factor)
        parts.append(Cosets(_shifts(generator, n), offsets, order))
    return [*parts, Cosets(_shifts(generator, n))]


def _shifts(generator: int, n: int) -> list[int]:
    return [generator << i for i in range(n - polynomials.degree(generator))]


def _orbit_leaders(factor: int, order: int) -> list[int]:
    """One element of each coset of ⟨x⟩ among the field's units: the powers of a generator."""
    units = (1 << polynomials.degree(factor)) - 1
    orbits = units // order
    divisors = [p for p in range(2, orbits + 1) if orbits % p == 0]
    base = next(
        a
        for a in range(1, units + 1)
        if all(polynomials.power(a, units // p, factor) != 1 for p in divisors)
    )
    leaders = [1]
    while len(leaders) < orbits:
        leaders.append(polynomials.remainder(polynomials.multiply(leaders[-1], base), factor))
    return leaders
