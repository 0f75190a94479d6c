"""The MacWilliams identities, in exact integers."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache

from gmpy2 import divexact, mpz, pack, unpack

from precise_bounds.arithmetic.exact import Count
from precise_bounds.costs import seconds

_MAX_PACKED_BITS = 2**29


def binomials(n: int, top: int) -> Iterator[Count]:
    """C(n, 0), …, C(n, top).

    >>> [int(c) for c in binomials(4, 4)]
    [1, 4, 6, 4, 1]
    """
    words = mpz(1)
    for d in range(top + 1):
        yield words
        words = divexact(words * (n - d), d + 1)


def transform(values: Mapping[int, Count], n: int, top: int) -> list[Count]:
    """The coefficients of z^0, …, z^top in Σ_d values[d] (1 − z)^d (1 + z)^(n − d)."""
    bits = int(sum(map(abs, values.values()))).bit_length()
    if _packed_seconds(n, bits) < _recurrence_seconds(n, bits, len(values), top):
        return _by_packing(values, n, bits)[: top + 1]
    return _by_recurrence(values, n, top)


def transform_seconds(n: int, bits: int, weights: int, top: int) -> float:
    """About how long `transform` takes on that many values, whose sum has that many bits."""
    return min(_packed_seconds(n, bits), _recurrence_seconds(n, bits, weights, top))


def dual_counts(counts: Mapping[int, Count], n: int, top: int) -> dict[int, Count]:
    """The dual code's spectrum up to weight `top`, from a code's complete spectrum.

    >>> {d: int(count) for d, count in dual_counts({0: 1, 4: 7}, 7, 7).items()}
    {0: 1, 3: 7, 4: 7, 7: 1}
    """
    k = int(sum(counts.values())).bit_length() - 1
    scaled = transform(counts, n, top)
    dual = {}
    while scaled:  # popping keeps one copy of a long spectrum in memory, not two
        if value := scaled.pop():
            if value < 0 or value.bit_scan1() < k:
                raise AssertionError("these are not the counts of a linear code")
            dual[len(scaled)] = value >> k
    return dict(reversed(dual.items()))


def dual_iowe(
    iowe: Mapping[tuple[int, int], Count], n: int, k: int, top: int
) -> dict[tuple[int, int], Count]:
    """The input-output enumerator of a systematic [n, k] encoder, from that of its dual.

    The dual's message is its part on the n − k check positions. The identity for split weight
    enumerators transforms the check positions and the information positions separately.
    """
    by_information: defaultdict[int, dict[int, Count]] = defaultdict(dict)
    for (checks, weight), count in iowe.items():
        by_information[weight - checks][checks] = count
    halfway = {a: transform(row, n - k, min(n - k, top)) for a, row in by_information.items()}
    result = {}
    for checks in range(min(n - k, top) + 1):
        column = {a: row[checks] for a, row in halfway.items() if row[checks]}
        for i, value in enumerate(transform(column, k, min(k, top - checks))):
            if value:
                result[i, i + checks] = value >> (n - k)
    return result


def _recurrence_seconds(n: int, bits: int, weights: int, top: int) -> float:
    steps = min(top, n // 2) + 1
    length = bits + min(n, steps * n.bit_length())
    many = weights * steps
    return seconds(krawtchouk_step=many, krawtchouk_bit=many * length, new_byte=top * length / 16)


def _packed_seconds(n: int, bits: int) -> float:
    size = (n + 1) * (n + bits)
    if size >= _MAX_PACKED_BITS:
        return float("inf")
    return seconds(packed_weight=n, packed_bit=size * n.bit_length())


def _by_recurrence(values: Mapping[int, Count], n: int, top: int) -> list[Count]:
    """Krawtchouk's (j+1) K_{j+1} = (n−2d) K_j − (n−j+1) K_{j−1}, and K_{n−j} = (−1)^d K_j."""
    steps = min(top, n // 2) + 1
    sums = [mpz(0)] * (top + 1)
    for d, value in values.items():
        previous, current = mpz(0), mpz(value)
        for j in range(steps):
            sums[j] += current
            if j < n - j <= top:
                sums[n - j] += -current if d % 2 else current
            following = divexact((n - 2 * d) * current - (n - j + 1) * previous, j + 1)
            previous, current = current, following
    return sums


def _by_packing(values: Mapping[int, Count], n: int, bits: int) -> list[Count]:
    """Evaluate at z = 2^slot by halving the range of d, and read the coefficients as digits."""
    slot = n + bits + 2  # no coefficient reaches 2^(n + bits) in size
    z = mpz(1) << slot

    @cache
    def power(sign: int, exponent: int) -> Count:
        return (1 + sign * z) ** exponent

    def part(first: int, stop: int) -> Count:
        if stop - first == 1:
            return mpz(values.get(first, 0))
        middle = (first + stop) // 2
        low, high = part(first, middle), part(middle, stop)
        return low * power(1, stop - middle) + high * power(-1, middle - first)

    bias = z >> 1  # makes every digit positive
    return [digit - bias for digit in unpack(part(0, n + 1) + pack([bias] * (n + 1), slot), slot)]
