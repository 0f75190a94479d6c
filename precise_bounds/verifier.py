"""Re-derive a certificate's claims in MPFR, from the certificate alone.

This file imports nothing of the engine and also runs by itself: ``python verifier.py proof.json``.

The all-zero word is sent as +1s, the noise has variance σ², and μ² = 1/σ² = 2 (k/n) Eb/N0. A word
of weight d *wins* if it is closer to the output than the one sent, which has the probability
Q_d = Q(√d μ). A_d words have weight d.

Each theorem has a part to itself, which starts with its proof. To check one claim, read the part of
its bound, and parts 1, 11 and 13. A claim that uses caps also needs part 2. Part 12 only chooses
precisions and refuses long work, and can be skipped.

    1. rounding                     6. second-moment           11. what a certificate must satisfy
    2. caps on unknown counts       7. polar codes             12. precisions and estimated times
    3. union, list and their kin    8. hard decisions          13. the verdict
    4. soft-list                    9. bit errors from words   14. a check of the library
    5. meta-converse               10. Delsarte's program      15. reading JSON
"""

import json
import math
import operator
import re
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, cached_property, lru_cache, reduce
from itertools import (
    accumulate,
    chain,
    combinations_with_replacement,
    islice,
    pairwise,
    product,
    repeat,
    zip_longest,
)
from pathlib import Path
from typing import Any, NamedTuple

from gmpy2 import RoundDown, RoundUp, comb, context, gcd, mpfr, mpq, mpz, pack, unpack, version

SCHEMA = "precise-bounds/certificate/1"  # one upper limit, from part 3 and known counts alone
SCHEMA_2 = "precise-bounds/certificate/2"  # any number of limits, from parts 2 to 6
SCHEMA_3 = "precise-bounds/certificate/3"  # the same from all parts, with no cap taken on trust
SCHEMA_4 = "precise-bounds/certificate/4"  # the same, trusting counts and caps from sampling
BOUNDS = ("union", "truncated-union", "pairwise", "triplet", "improved-union", "list")
POLAR_BOUNDS = ("successive-cancellation", "cancellation-union")
HARD_BOUNDS = ("bounded-distance", "hard-decision")
_WITHOUT_CAPS = {"meta-converse", "second-moment", "de-caen", "successive-cancellation"}
FROM_WORDS = ("from-word-errors", "from-word-errors-lower")
UPPER_BOUNDS = (*BOUNDS, "soft-list", *POLAR_BOUNDS, *HARD_BOUNDS, FROM_WORDS[0])
LOWER_BOUNDS = ("meta-converse", "second-moment", FROM_WORDS[1])
BIT_BOUNDS = ("union", "improved-union", "list", "soft-list", *FROM_WORDS)
FIXED_POINT_BOUNDS = ("soft-list", "meta-converse", *POLAR_BOUNDS)

_MAX_LENGTH = 65_536
_MAX_DIGITS = 10_000
_MAX_FILE_BYTES = 256 * 2**20
_MAX_NUMBER_CHARACTERS = 2_000_000
_DECIBELS = {"ebn0_db": (-50, 200), "esn0_db": (-100, 200)}  # k/n reaches down to -48.2 dB
_FIRST_BITS = 192
_GUARD_BITS = 92  # exponents up to 10^9, and 10^6 roundings, magnify the last bit's error
_MAX_CLAIMS = 100_000
_MAX_SECONDS = 600  # estimated, unless more is allowed
_MAX_NESTING = 100  # of supercodes of supercodes
_MAX_PACKED_BITS = 2**29  # of one polynomial

_COUNT = r"-?[0-9]+(/0*[1-9][0-9]*)?"
_REAL = rf"{_COUNT}|[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?"


class CertificateError(ValueError):
    """Text that is not a certificate at all."""


class LibraryError(RuntimeError):
    """A gmpy2 that computes wrongly, with which no verdict is given."""


class _UnprovenError(Exception):
    def __init__(self, reason: str, bound: str | None = None) -> None:
        self.reason, self.bound = reason, bound


class _OutOfReachError(_UnprovenError):
    """No fault of the certificate."""


@dataclass(frozen=True)
class Verdict:
    """Whether a certificate proves its claim; true in a condition exactly when it does.

    Attributes:
        valid: Whether every claim is proven.
        reason: Why it is or is not.
        claim: What the certificate claims, in words.
        bound: The recomputed bound, on its safe side; None for a table, or if none was computed.
        trusted: All that the claims rest on, and that no certificate can show.
        out_of_range: Whether the check was beyond MPFR's range or too long, and so undecided.

    Examples:
        >>> bool(Verdict(False, "the bound exceeds the claim", "a claim", None, "the counts"))
        False
    """

    valid: bool
    reason: str
    claim: str
    bound: str | None
    trusted: str
    out_of_range: bool = False

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        status = "VERIFIED" if self.valid else "NOT VERIFIED"
        bound = f"Recomputed bound: {self.bound}\n" if self.bound and not self.out_of_range else ""
        return f"{status}: {self.reason}\nClaim: {self.claim}\n{bound}On trust: {self.trusted}"


class _Segment(NamedTuple):
    """A polar code, x = u F^⊗m. Several side by side carry independent messages."""

    free: tuple[int, ...]  # the positions of u that the earlier ones don't fix
    times: tuple[int | None, ...]  # that each x_j is sent; None if it is shortened, and so always 0


@dataclass(frozen=True)
class _Structure:
    """What the code is trusted to show beside its counts, and what further caps follow from."""

    distance: int = 1  # no nonzero word has a lower weight
    divisor: int = 1  # of every weight
    all_ones: bool = False  # is a word, so that A_w = A_{n−w}
    trusted_caps: dict[int, mpq] = field(default_factory=dict)  # in versions 2 and 4
    sampled: tuple[str, str] | None = None  # the risk that a count or a cap is wrong, and the seed
    polar: tuple[_Segment, ...] = ()
    coset_weight: int | None = None  # up to which the polar cosets are counted, if they give caps
    supercodes: tuple["_Code", ...] = ()
    dual: "_Code | None" = None
    multipliers: tuple[dict[int, mpq], ...] = ()


class _Shell(NamedTuple):
    """The words of one weight. For word errors, `mean` is `words` and `most` is 1."""

    words: mpq  # A_d
    mean: mpq  # A'_d, in which each word counts as its share of wrong message bits
    most: mpq  # the largest such share


@dataclass(frozen=True)
class _Code:
    error: str
    name: str
    origin: str
    reading: str
    n: int
    k: int
    ensemble: bool
    known_up_to: int  # n for a complete spectrum
    counts: dict[int, mpq]
    iowe: dict[tuple[int, int], mpq] | None
    input_sums: dict[tuple[int, int, int], mpq] | None  # (d, least i, greatest i) -> Σ i A_{i,d}
    systematic: bool  # so that a word of weight d has at most d message bits 1
    structure: _Structure | None  # None in version 1, which has no caps

    @cached_property
    def minimum_weight(self) -> int | None:
        return min(filter(None, self.counts), default=None)

    @cached_property
    def distance(self) -> int:
        """A weight below which one code has no nonzero word."""
        structure = self.structure or _Structure()
        least = max(self.known_up_to + 1, structure.distance)
        return self.minimum_weight or least + -least % structure.divisor

    @cached_property
    def most_words(self) -> dict[int, mpq]:
        """The counts, and past them the caps, by rising weight. Zeros are left out."""
        counts = self.counts | (_caps(self, self.structure) if self.structure else {})
        return {d: count for d, count in sorted(counts.items()) if count}

    @cached_property
    def allows_every_word(self) -> bool:
        """Whether the counts and caps of one code allow it 2^k words."""
        return bool(sum(self.most_words.values()) >= 1 << self.k)

    @cached_property
    def allows_its_distance(self) -> bool:
        """By Griesmer's bound, which implies Singleton's, and by Hamming's."""
        ball = sum(words for _, words in _binomials(self.n, (self.distance - 1) // 2))
        length = sum(-(-self.distance >> i) for i in range(self.k))
        return bool(length <= self.n and ball <= 1 << self.n - self.k)

    @cached_property
    def inputs(self) -> dict[int, dict[int, mpq]]:
        return _inputs(self)

    @cached_property
    def shells(self) -> dict[int, _Shell]:
        """The nonzero words by rising weight."""
        return {d: _shell(self, d, count) for d, count in self.most_words.items() if d}

    @cached_property
    def for_word_errors(self) -> "_Code":
        code = replace(self, error="word")
        vars(code)["most_words"] = self.most_words
        return code


@dataclass(frozen=True)
class _Quantiser:
    w: mpq
    g: dict[int, int]  # the cost of each q from −L to L
    limit: int


@dataclass(frozen=True)
class _Test:
    h: mpq
    e: list[int]
    gamma: int


@dataclass(frozen=True)
class _Weighting:
    mu1: mpq | None  # None for m = 1
    v1: mpq
    a: dict[int, mpq]
    overlaps: str
    words: dict[int, mpq]  # these two only for counted overlaps
    pairs: dict[tuple[int, int, int], mpq]


@dataclass(frozen=True)
class _Cancellation:
    w: mpq
    last: int  # M
    union: list[frozenset[int]]  # in each segment, the free positions that a union bound takes
    top: int  # the weight up to which their cosets are counted


@dataclass(frozen=True)
class _HardDecisions:
    t: int | None  # the errors that bounded-distance corrects; None for hard-decision


@dataclass(frozen=True)
class _FromWords:
    tau: int
    word: "_Claim | None"  # how to bound the word errors, which τ = 0 does not need


_Choices = (
    int | _Quantiser | _Test | _Weighting | _Cancellation | _HardDecisions | _FromWords | None
)


@dataclass(frozen=True)
class _Claim:
    scale: str  # "ebn0_db" or "esn0_db"
    decibels: str
    side: str  # "below" or "above"
    limit: str
    bound: str
    choices: _Choices  # a number is d*
    digits: int  # how finely to compute, which bears on no truth
    value: str  # what version 1 says of the bound; otherwise the limit
    is_de_caens: bool = False  # which is the second-moment bound on the words of one weight

    @property
    def name(self) -> str:
        return "de-caen" if self.is_de_caens else self.bound


# 1. Rounding


def _contexts(bits: int) -> tuple[context, context]:
    return context(precision=bits, round=RoundUp), context(precision=bits, round=RoundDown)


def _real(text: str, out: context) -> mpfr:
    return mpfr(mpq(text), 0, out) if "/" in text else mpfr(text.lower(), 0, 10, out)


def _es_over_n0(code: _Code, claim: _Claim, out: context) -> mpfr:
    """μ²/2."""
    ratio = out.exp10(out.div(_real(claim.decibels, out), 10))
    return ratio if claim.scale == "esn0_db" else out.div(out.mul(ratio, code.k), code.n)


class _Interval:
    """Finite ends that hold a real number. The second operand may be an exact number."""

    def __init__(self, low: mpfr, high: mpfr, up: context, down: context) -> None:
        if not (low.is_finite() and high.is_finite()):
            raise OverflowError
        self.low, self.high, self.up, self.down = low, high, up, down

    def of(self, x: Any) -> "_Interval":
        """A number at this one's precision."""
        if isinstance(x, _Interval):
            return x
        return _Interval(mpfr(mpq(x), 0, self.down), mpfr(mpq(x), 0, self.up), self.up, self.down)

    def _extremes(self, name: str, *others: "_Interval") -> "_Interval":
        """A function that is monotonic in each argument has its extremes at the corners."""
        corners = list(product(*((x.low, x.high) for x in (self, *others))))
        lows, highs = ([getattr(r, name)(*x) for x in corners] for r in (self.down, self.up))
        return _Interval(min(lows), max(highs), self.up, self.down)

    def __add__(self, other: Any) -> "_Interval":
        return self._extremes("add", self.of(other))

    def __sub__(self, other: Any) -> "_Interval":
        return self._extremes("sub", self.of(other))

    def __mul__(self, other: Any) -> "_Interval":
        return self._extremes("mul", self.of(other))

    def __truediv__(self, other: Any) -> "_Interval":
        if (divisor := self.of(other)).low <= 0:
            raise OverflowError
        return self._extremes("div", divisor)

    def power(self, n: int) -> "_Interval":
        """Of a number that is known to be ≥ 0."""
        low = self.down.pow(self.low, n) if self.low > 0 else self.of(0).low
        return _Interval(low, self.up.pow(self.high, n), self.up, self.down)

    def sqrt(self) -> "_Interval":
        return self._extremes("sqrt")

    def exp(self) -> "_Interval":
        return self._extremes("exp")

    def q(self) -> "_Interval":
        """The probability that a unit normal exceeds this."""
        x, up, down = self / self.of(2).sqrt(), self.up, self.down
        return _Interval(down.erfc(x.high), up.erfc(x.low), up, down) / 2


def _mu(code: _Code, claim: _Claim, bits: int) -> _Interval:
    up, down = _contexts(bits)
    half = _Interval(_es_over_n0(code, claim, down), _es_over_n0(code, claim, up), up, down)
    return (half * 2).sqrt()


def _whole(x: mpfr, bits: int, upward: bool) -> mpz:
    """x 2^bits, rounded up or down to a whole number."""
    mantissa, shift = x.as_mantissa_exp()
    return _shifted(mantissa << max(shift + bits, 0), max(-shift - bits, 0), upward)


def _shifted(number: mpz, bits: int, upward: bool) -> mpz:
    return -(-number >> bits) if upward else number >> bits


class _Series(NamedTuple):
    """Power series with coefficients ≥ 0, as lists of whole numbers in units of 2^−bits.

    Terms from `length` on are dropped, which leaves the earlier terms of a product as they are.
    The rest is rounded one way, so each result is a limit on the true one, term by term.
    """

    length: int
    bits: int
    upward: bool

    def of(self, terms: Iterable[tuple[int, _Interval]]) -> list[mpz]:
        """From pairs of an exponent ≥ 0 and a coefficient."""
        sums: dict[int, mpz] = defaultdict(mpz)
        for exponent, x in terms:
            sums[exponent] += max(
                _whole(x.high if self.upward else x.low, self.bits, self.upward), 0
            )
        return [sums.get(i, 0) for i in range(min(max(sums, default=0) + 1, self.length))]

    def times(self, a: list[mpz], b: list[mpz]) -> list[mpz]:
        """One product of integers, in slots so wide that no coefficient overflows its own."""
        width = ((sum(a) + 1) * (sum(b) + 1)).bit_length()
        exact = unpack(pack(a, width) * pack(b, width), width)[: self.length]
        return [_shifted(x, self.bits, self.upward) for x in exact]

    def power(self, a: list[mpz], n: int) -> list[mpz]:
        if n == 0:
            return [mpz(1) << self.bits]
        half = self.power(a, n // 2)
        square = self.times(half, half)
        return self.times(square, a) if n % 2 else square


# 2. Caps on the counts that are not known
#
# The bounds of parts 3, 4 and 8, but for `triplet`, rise with every count. So an upper limit on a
# count, a *cap*, may stand for it. Parts 7 and 10 give further caps.


def _johnson(n: int, w: int, distance: int) -> mpz:
    """J(n, w): the most vectors of length n and weight w that lie at least that far apart.

    Complementing them all if need be, let their weight be u ≤ n/2. With h = ⌈distance/2⌉, two of
    them share at most u − h positions. So a set of u − h + 1 positions lies in at most one of
    them, and each of them holds C(u, h − 1) such sets.
    """
    u, h = min(w, n - w), (distance + 1) // 2
    return comb(n, u - h + 1) // comb(u, h - 1) if u >= h else mpz(u >= 0)


def _count_or_johnson(code: _Code, w: int, distance: int) -> mpz:
    """A_w if it is known, and otherwise a limit on it, for one code of that minimum distance."""
    if w <= code.known_up_to:
        return mpz(code.counts.get(w, 0))
    return min(_johnson(code.n, w, distance), mpz(1) << code.k)


def _crowded(code: _Code, w: int, t: int) -> mpz:
    """A limit on A_w from the known counts up to weight 2t, for t ≤ u = min(w, n − w).

    Complementing them all if need be, let the A words have weight u, and let N(S) of them hold the
    set S of u − t positions. Then Σ N(S) = A C(u, t). Each word has at most A_{2i} of them at the
    distance 2i, and shares C(u − i, t − i) sets with each. So Σ N(S)² ≤ A Σ A_{2i} C(u − i, t − i),
    and by Cauchy and Schwarz (Σ N(S))² ≤ C(n, u − t) Σ N(S)².
    """
    u, halves = min(w, code.n - w), (i for i in range(t + 1) if 2 * i in code.counts)
    shared = sum(mpz(code.counts[2 * i]) * comb(u - i, t - i) for i in halves)
    return comb(code.n, u - t) * shared // comb(u, t) ** 2


def _caps(code: _Code, structure: _Structure) -> dict[int, mpz]:
    """A limit on A_w for each weight past the known ones."""
    n, unknown = code.n, range(code.known_up_to + 1, code.n + 1)
    if code.ensemble:  # an average tells no distance
        return {w: comb(n, w) for w in unknown}
    t = min(code.known_up_to // 2, code.distance // 2 + 30)

    def packing(w: int) -> mpz:
        if w < code.distance or w % structure.divisor:
            return mpz(0)
        most = _count_or_johnson(code, w, code.distance)
        is_crowded = code.distance + 4 <= code.known_up_to and t <= min(w, n - w)
        return min(most, _crowded(code, w, t)) if is_crowded else most

    caps = {w: packing(w) for w in unknown}

    def lower(limits: dict[int, Any]) -> None:
        for w, limit in limits.items():
            for v in {w, n - w if structure.all_ones else w} & caps.keys():
                caps[v] = min(caps[v], limit)

    lower({w: code.counts.get(w, 0) for w in range(unknown.start)} | caps)
    lower(structure.trusted_caps)
    if structure.coset_weight is not None:
        lower(_coset_caps(structure.polar, structure.coset_weight, unknown))
    for larger in structure.supercodes:
        lower({w: larger.most_words.get(w, 0) for w in unknown})
    if structure.dual is not None:
        lower(_square_caps(code, structure.dual))
        columns = [list(_krawtchouk(n, w)) for w in range(n + 1) if structure.multipliers]
        for y in structure.multipliers:
            f = [sum(mpz(y[j]) * column[j] for j in y) for column in columns]
            least = sum(y[j] * structure.dual.counts.get(j, 0) for j in y) * 2**code.k
            lower(_program_caps(code.counts, caps, f, least, structure.all_ones))
    return caps


def _inputs(code: _Code) -> dict[int, dict[int, mpq]]:
    """d -> i -> A_{i,d}, the words of weight d whose message has weight i.

    Where only Σ i A_{i,d} is known, the words are shared between the least and the greatest i so
    as to keep that sum. This can only raise the sum of a convex function of i.
    """
    inputs: dict[int, dict[int, mpq]] = defaultdict(dict)
    for (i, d), count in (code.iowe or {}).items():
        inputs[d][i] = count
    for (d, least, greatest), total in (code.input_sums or {}).items():
        high = (total - least * code.counts[d]) / (greatest - least or 1)
        inputs[d] = {greatest: high, least: code.counts[d] - high}
    return dict(inputs)


def _most_inputs(code: _Code, d: int) -> dict[int, mpq]:
    """The same for any weight d. A capped word may have every message bit wrong that it can."""
    return code.inputs.get(d) or {min(d, code.k) if code.systematic else code.k: code.most_words[d]}


def _shell(code: _Code, d: int, words: mpq) -> _Shell:
    if code.error == "word":
        return _Shell(words, words, mpq(1))
    row = _most_inputs(code, d)
    return _Shell(words, _sum([mpq(i, code.k) * row[i] for i in row]), mpq(max(row), code.k))


# 3. The union bound, and Theorems 1 to 6 of Ma, Liu and Bai
#
# p = Q_1 is the probability of a wrong hard decision, q = 1 − p, and B(N, t) is that of at most t
# such errors in N positions, which is 1 if N ≤ t. The formulas take two MPFR contexts, `out` and
# `back`, that round in opposite directions. Everything that raises the result is rounded by `out`,
# and everything that lowers it by `back`. So they give an upper limit on the formula's value if
# `out` rounds up, and a lower limit if it rounds down.


def _q(d: int, es_over_n0: mpfr, out: context, back: context) -> mpfr:
    """Q_d = erfc(√(d Es/N0)) / 2. It falls as its argument grows, so `back` rounds that."""
    return out.div(out.erfc(back.sqrt(back.mul(es_over_n0, d))), 2)


def _next_mass(mass: mpfr, size: int, t: int, p: mpfr, q: mpfr, out: context) -> mpfr:
    """From C(N, t) p^t q^(N-t) to the same at t + 1."""
    return out.div(out.div(out.mul(out.mul(mass, size - t), p), t + 1), q)


def _escape(n: int, d_star: int, p: mpfr, q: mpfr, out: context) -> mpfr:
    """T(d*): the probability of more than d* errors in n positions."""
    mass, total = out.pow(q, n), mpfr(0, 0, out)
    for t in range(n):
        mass = _next_mass(mass, n, t, p, q, out)
        if t >= d_star:
            total = out.add(total, mass)
    return total


def _at_most(points: list[tuple[int, int]], p: mpfr, q: mpfr, out: context) -> list[mpfr]:
    """B(N, t) at points along which neither N nor t rises, in O(n log n) steps.

    Raising t adds C(N, t+1) p^(t+1) q^(N-t-1), and lowering N adds p C(N-1, t) p^t q^(N-1-t).
    So walk to the points' largest N and smallest t, and from there serve each half of them.
    Nothing is subtracted, and dividing by q only takes back a factor that was put in.
    """

    def walk(
        part: list[tuple[int, int]], size: int, t: int, mass: mpfr, total: mpfr
    ) -> Iterator[mpfr]:
        while size > part[0][0]:
            mass = out.div(out.div(out.mul(mass, size - t), size), q)
            size, total = size - 1, out.add(total, out.mul(p, mass))
        while t < part[-1][1]:
            mass = _next_mass(mass, size, t, p, q, out)
            t, total = t + 1, out.add(total, mass)
        if len(part) == 1:
            yield total
        else:
            yield from walk(part[: len(part) // 2], size, t, mass, total)
            yield from walk(part[len(part) // 2 :], size, t, mass, total)

    uncertain, sums = [(size, t) for size, t in points if t < size], {}
    if uncertain:
        size = uncertain[0][0]
        start = out.pow(q, size)
        sums = dict(zip(uncertain, walk(uncertain, size, 0, start, start), strict=True))
    return [sums.get(point, mpfr(1, 0, out)) for point in points]


def _weights(code: _Code, d_star: int | None) -> list[int]:
    return [d for d in code.shells if d_star is None or d <= 2 * d_star]


def _formula(code: _Code, claim: _Claim, d_star: int | None, out: context, back: context) -> mpfr:
    """The bound at the radius d*: T(d*) plus a term for each weight up to 2d*."""

    def times(exact: mpq, *factors: mpfr) -> mpfr:
        return reduce(out.mul, factors, mpfr(mpq(exact), 0, out))

    one, weights, snr = mpfr(1, 0, out), _weights(code, d_star), _es_over_n0(code, claim, back)
    total, singles = mpfr(0, 0, out), [one] * len(weights)
    doubles = singles
    if d_star is not None:
        p, q = _q(1, snr, out, back), out.sub(one, _q(1, _es_over_n0(code, claim, out), back, out))
        total = _escape(code.n, d_star, p, q, out)
        # A listed word of weight d leaves at most d* - ⌈d/2⌉ errors outside its support.
        limits = {d: d_star - ((d + 1) // 2 if claim.bound == "list" else 1) for d in weights}
        if claim.bound != "truncated-union":
            singles = _at_most([(code.n - d, t) for d, t in limits.items()], p, q, out)
            doubles = _at_most([(code.n - 2 * d, t) for d, t in limits.items()], p, q, out)

    for d, single, double in zip(weights, singles, doubles, strict=True):
        (count, mean, most), q_d = code.shells[d], _q(d, snr, out, back)
        paired = out.mul(q_d, out.sub(one, back.div(q_d, 2)))  # Q - Q²/2 rises with Q
        term = times(mean, q_d, single)  # Theorems 1 and 2
        if claim.bound == "triplet":  # Theorem 3
            odd = count % 2
            term = out.add(times(count - odd, paired, double), times(odd, q_d, single))
        elif claim.bound in ("improved-union", "list") and count > 1:  # Theorems 4 to 6
            term = min(term, times(most, out.add(times(count - 1, paired, double), q_d)))
        total = out.add(total, term)
    return total


# 4. soft-list
#
# Round each output y/w to the nearest integer q, clipped to ±L. Choosing the word that correlates
# best with q, at random among ties, is no better than the optimal decoder. Let T_d sum q over the
# d positions of a word: the word is chosen with probability at most 1 if T_d < 0, ½ if T_d = 0,
# and 0 otherwise. Let G sum any costs g(q) ≥ 0 over all n positions. The probability of an error
# together with a given G is then at most Pr{G}, and by the union bound at most
#
#     R_G = Σ_d A'_d (Pr{G, T_d < 0} + ½ Pr{G, T_d = 0}).
#
# Hence P ≤ 1 − Σ_G max(0, Pr{G} − R_G), and the sum may stop at any limit.


def _skew(n: int, quantiser: _Quantiser) -> tuple[int, int, int, dict[int, int]]:
    """b and c ≥ 0 such that every step s(q) = q + b + c g(q) is ≥ 0; the top; and those steps.

    The steps of d positions of cost G add up to S = T_d + b d + c G. It never falls as positions
    are added, and once it is past the top, b n + c × limit, no word can win within the limit.
    """
    c = max([0, *(-(q // cost) for q, cost in quantiser.g.items() if cost)])
    b = max([0, *(-q - c * cost for q, cost in quantiser.g.items())])
    top = b * n + c * quantiser.limit
    steps = {q: q + b + c * cost for q, cost in quantiser.g.items() if cost <= quantiser.limit}
    return b, c, top, {q: step for q, step in steps.items() if step <= top}


def _soft_list(code: _Code, quantiser: _Quantiser, mu: _Interval, bits: int) -> _Interval:
    g, totals = quantiser.g, quantiser.limit + 1
    edges = [(mu * (1 - quantiser.w * mpq(2 * q + 1, 2))).q() for q in list(g)[:-1]]
    below = pairwise([mu.of(0), *edges, mu.of(1)])
    mass = {q: high - low for q, (low, high) in zip(g, below, strict=True)}
    at_most, at_least = _Series(totals, bits, True), _Series(totals, bits, False)
    cost = at_most.of((g[q], mass[q]) for q in g)

    # The table holds Pr{G, S} for d positions, at G × stride + S.
    b, c, top, steps = _skew(code.n, quantiser)
    stride = top + 1 + max(steps.values(), default=0)
    joint = _Series(totals * stride, bits, True)
    position = joint.of((g[q] * stride + step, mass[q]) for q, step in steps.items())
    table, errors, d = [mpz(1) << bits], [mpz(0)], 0
    while d < code.n and any(table):
        table, d = joint.times(table, position), d + 1
        rows = [table[total * stride : total * stride + top + 1] for total in range(totals)]
        table = [x for row in rows for x in row + [0] * (stride - len(row))]
        errors = at_most.times(errors, cost)  # Horner's rule: one more position outside each word
        if d in code.shells:
            ties = (b * d + c * total for total in range(totals))
            wins = (
                sum(row[:tie]) + sum(row[: tie + 1]) for row, tie in zip(rows, ties, strict=True)
            )
            share = mpq(code.shells[d].mean, 2)
            added = (-(-twice * share.numerator // share.denominator) for twice in wins)
            errors = [old + new for old, new in zip_longest(errors, added, fillvalue=0)]
    errors = at_most.times(errors, at_most.power(cost, code.n - d))

    masses = at_least.power(at_least.of((g[q], mass[q]) for q in g), code.n)
    right = sum(max(x - y, 0) for x, y in zip_longest(masses, errors, fillvalue=0))
    return mu.of(1 - mpq(right, mpz(1) << bits))


# 5. meta-converse
#
# Take any code of M ≥ 2^k words, a channel W, a distribution V of its outputs, and any γ. As
# max_x W(y|x) ≤ γ V(y) + Σ_x max(0, W(y|x) − γ V(y)), the sum over y gives Polyanskiy, Poor and
# Verdú's P ≥ E[min(1, γ V/W)] − γ/M, where by symmetry the expectation is the same for each word.
#
# W is a better channel than ours (Tal and Vardy), with the log-likelihood ratios ±0, ±h, …, ±Lh
# and ±∞: each output of ours, of ratio λ = 2yμ², is a mixture of the two ratios next to it. Give
# the cost g = e_j to +jh, e_j + j to −jh, and 0 to +∞. Then V = W e^{hg}/Z is symmetric, with
# Z = E[e^{hg}] + Pr{+∞}; the last term is V's share at −∞. With G the sum of n costs, and
# γ = Zⁿ e^{−hΓ},
#
#     P ≥ 1 − Σ_{G < Γ} Pr{G} (1 − e^{−h(Γ−G)}) − 2^−k Zⁿ e^{−hΓ}.


def _better_channel(h: mpq, last: int, mu: _Interval) -> tuple[list[_Interval], _Interval]:
    """Pr{+jh} for j up to L, and Pr{+∞}.

    λ lies in [jh, (j+1)h) with probability a, and in the mirror image with b. The ends get x and
    x′, where a = x + x′ and b e^{jh} = x + x′ e^{−h}.
    """
    below = {j: (mu - mu.of(j * h / 2) / mu).q() for j in range(-last, last + 1)}  # Pr{λ < jh}
    levels, gap = [mu.of(0)], mu.of(1) - mu.of(-h).exp()
    for j in range(last):
        a, b = below[j + 1] - below[j], below[-j] - below[-j - 1]
        levels.append((a - b * mu.of(j * h).exp()) / gap)
        levels[j] += a - levels[j + 1]
    x = below[-last] * mu.of(last * h).exp()
    levels[last] += x
    return levels, mu.of(1) - below[last] - x


def _meta_converse(code: _Code, test: _Test, mu: _Interval, bits: int) -> _Interval:
    h, gamma = test.h, test.gamma
    levels, certain = _better_channel(h, len(test.e) - 1, mu)
    outputs = [(0, certain)]
    for j, (x, cost) in enumerate(zip(levels, test.e, strict=True)):
        outputs += [(cost, x), (cost + j, x * mu.of(-j * h).exp())]
    z = sum((x * mu.of(cost * h).exp() for cost, x in outputs), certain)

    at_most = _Series(gamma, bits, True)
    masses = at_most.power(at_most.of(outputs), code.n)[:gamma]
    decay = max(_whole(mu.of(-h).exp().low, bits, False), 0)
    kept = mpz(0)  # at most Σ Pr{G} e^{−h(Γ−G)}, by Horner's rule
    for mass in masses + [0] * (gamma - len(masses)):
        kept = (kept + mass) * decay >> bits
    expected = mu.of(1 - mpq(sum(masses) - kept, mpz(1) << bits))
    return expected - z.power(code.n) * mu.of(-gamma * h).exp() / (1 << code.k)


# 6. second-moment
#
# If X vanishes unless some word wins, Cauchy and Schwarz give P ≥ (E X)²/E X². Take
# X = m(y) Σ a_d 1{c wins} over any set of nonzero words c, with A_d of weight d. In each position,
# m turns the density of y/σ, normal (μ, 1), into the normal (μ₁, v₁). Completing the square shows
# that m² turns it into Z times the normal (μ₂, v₂). With x_i = μ_i/√v_i,
#
#     P ≥ (Σ a_d A_d Q(√d x₁))² / (Zⁿ [Σ a_d² A_d Q(√d x₂) + Σ a_d a_e N(d, e, j) Ψ(d, e, j)]).
#
# N counts the ordered pairs of different words, of weights d and e, that share j positions. Ψ is
# the probability that both win under (μ₂, v₂). It rises with j, by Slepian's inequality.


def _wedge(x: _Interval, tail: _Interval, slope: mpq, bits: int) -> _Interval:
    """At least Q(x)/2 − T(x, a) = (1/2π) ∫_a^∞ e^{−x²(1+t²)/2}/(1 + t²) dt, for x > 0.

    `tail` is Q(x), and `slope` is a². With r = x²(1 + a²)/2 and ρ = a²/(1 + a²), Owen's function is

        T(x, a) = a/(2π(1 + a²)) Σ_i (2i)!!/(2i+1)!! ρ^i e^{−r} Σ_{m≤i} r^m/m!.

    For x = 0 that is Euler's series of atan(a)/2π, and the derivative in r of either side is
    −e^{−x²/2} ∫_0^a e^{−x²t²/2} dt/(2π(1 + a²)). All terms are positive, so a partial sum lies
    below T.
    """
    r, down = x * x * x.of((1 + slope) / 2), x.down
    if (x * x * slope).low > 2 * bits:  # negligible, and the integral of 1/(1 + t²) is below π/2
        return (r * -1).exp() / 4
    rho, factor = x.of(slope / (1 + slope)).low, x.of(1).low
    total = poisson = poisson_sum = (r * -1).exp().low
    negligible = x.of(mpq(1, 1 << bits)).low
    for i in range(1, bits * (3 + int(slope))):
        factor = down.div(down.mul(down.mul(factor, rho), 2 * i), 2 * i + 1)
        poisson = down.div(down.mul(poisson, r.low), i)
        poisson_sum = down.add(poisson_sum, poisson)
        term = down.mul(factor, poisson_sum)
        total = down.add(total, term)
        if term <= down.mul(total, negligible):
            break
    pi = _Interval(down.const_pi(), x.up.const_pi(), x.up, down)
    partial = _Interval(total, total, x.up, down)
    return tail / 2 - partial * x.of(slope).sqrt() / (pi * x.of(2 + 2 * slope))


def _worst_overlaps(code: _Code, d: int, e: int) -> dict[int, mpq]:
    """As many of the pairs as can be at the largest j, then at the next, and so on.

    Two words and their sum, of weight d + e − 2j, are a triangle in which any two corners give
    the third. Fix the corner of weight a. The corner of weight b shares i = (a + b − c)/2 positions
    with it, and those that share the same i positions lie the code's distance apart in the rest.
    """
    n, distance = code.n, code.minimum_weight or 1

    def triangles(a: int, b: int, c: int) -> mpz:
        first, second, third = (_count_or_johnson(code, w, distance) for w in (a, b, c))
        i = (a + b - c) // 2
        return first * min(second, third, comb(a, i) * _johnson(n - a, b - i, distance))

    left, pairs = code.counts[d] * (code.counts[e] - (d == e)), {}
    for j in reversed(range(max(d + e - n, 0), min(d, (d + e - distance) // 2) + 1)):
        if (f := d + e - 2 * j) <= code.known_up_to and f not in code.counts:
            continue
        pairs[j] = min(left, triangles(d, e, f), triangles(e, d, f), triangles(f, d, e))
        if not (left := left - pairs[j]):
            break
    if left:
        raise _UnprovenError(f"no linear code has so many words of weights {d} and {e}")
    return pairs


def _overlaps(code: _Code, weighting: _Weighting, d: int, e: int) -> dict[int, mpq]:
    """j -> N(d, e, j) for d ≤ e. For an ensemble, E X and E X² are over its codes as well."""
    n = code.n
    shared = range(max(d + e - n, 0), d + (d < e))
    if weighting.overlaps == "worst-case":
        return _worst_overlaps(code, d, e)
    if weighting.overlaps == "counted":
        return {j: weighting.pairs.get((d, e, j), mpq(0)) for j in shared}
    words, vectors = (mpz(1) << code.k) - 1, (mpz(1) << n) - 1
    both = mpq(words * (words - 1), max(vectors * (vectors - 1), 1))  # lie in a random code
    return {j: both * (comb(n, d) * comb(d, j) * comb(n - d, e - j)) for j in shared}


def _second_moment(code: _Code, weighting: _Weighting, mu: _Interval, bits: int) -> _Interval:
    a, sizes, v1 = weighting.a, weighting.words or code.counts, weighting.v1
    x1, x2, z = mu, mu, mu.of(1)
    if weighting.mu1 is not None:
        mu1, v2 = weighting.mu1, v1 / (2 - v1)
        mu2 = (mu.of(2 * mu1 / v1) - mu) * v2
        x1, x2 = mu.of(mu1) / mu.of(v1).sqrt(), mu2 / mu.of(v2).sqrt()
        z = ((x2 * x2 + mu * mu) / 2 - x1 * x1).exp() * mu.of(v2).sqrt() / v1
    if x2.low <= 0:
        raise _UnprovenError("second-moment is covered only where 2 mu1/v1 exceeds 1/sigma")
    x = {d: x2 * mu.of(d).sqrt() for d in a}
    tails = {d: x[d].q() for d in a}

    def psi(d: int, e: int, j: int) -> _Interval:
        """The ray from the origin through the corner of the quadrant cuts it into two wedges."""
        first = _wedge(x[d], tails[d], mpq((e - j) ** 2, d * e - j * j), bits)
        if d == e:
            return first * 2
        return first + _wedge(x[e], tails[e], mpq((d - j) ** 2, d * e - j * j), bits)

    mean = sum(((x1 * mu.of(d).sqrt()).q() * (a[d] * sizes[d]) for d in a), mu.of(0))
    square = sum((tails[d] * (a[d] ** 2 * sizes[d]) for d in a), mu.of(0))
    for d, e in combinations_with_replacement(sorted(a), 2):
        for j, pairs in _overlaps(code, weighting, d, e).items():
            if pairs:
                square += psi(d, e, j) * (a[d] * a[e] * (1 if d == e else 2)) * pairs
    at_most = _Interval(square.high, square.high, mu.up, mu.down)
    return mean * (mean / at_most) / z.power(code.n)


# 7. Polar codes
#
# The halves of x = u F^⊗m are a + b and b, where a and b are the transforms of the halves of u.
# So the bits of a position i of u, read from the top, lead from a list of values for the x_j down
# to one value for u_i. Each bit halves the list, and combines entries that are half of it apart.


def _walk(
    segment: _Segment,
    start: Callable[[int | None], Any],
    rules: tuple[Callable[[Any, Any], Any], Callable[[Any, Any], Any]],
    stop: Callable[[list[Any]], bool] = lambda _: False,
) -> Iterator[tuple[list[Any], int]]:
    """The list of one value for each free position, by the `rules` for a 0 and for a 1.

    Where `stop` says so, a longer list is given, with the number of free positions below it.
    """

    def visit(values: list[Any], free: list[int]) -> Iterator[tuple[list[Any], int]]:
        if (half := len(values) // 2) == 0 or stop(values):
            yield values, len(free)
            return
        pairs = list(zip(values[:half], values[half:], strict=True))
        distinct = {(id(a), id(b)): (a, b) for a, b in pairs}
        for bit, rule in enumerate(rules):
            if below := [i % half for i in free if i // half == bit]:
                combined = {key: rule(*pair) for key, pair in distinct.items()}
                yield from visit([combined[id(a), id(b)] for a, b in pairs], below)

    if segment.free:
        yield from visit(list(map(cache(start), segment.times)), list(segment.free))


def _cosets(segments: Iterable[_Segment], power: Callable[[int], Any], add: Any, mul: Any) -> Any:
    """B(x), which has at least the coefficients of Σ_{w ≥ 1} A_w x^w. `power(t)` is x^t.

    A pair enumerates, by weight, the bits that are sent below one entry of a list if that entry is
    0, and if it is 1. A position's second enumerator counts every u whose first 1 is there.
    """

    def on_zero(a: Any, b: Any) -> Any:
        return add(mul(a[0], b[0]), mul(a[1], b[1])), add(mul(a[0], b[1]), mul(a[1], b[0]))

    def on_one(a: Any, b: Any) -> Any:
        return mul(a[0], b[0]), mul(a[1], b[1])

    total = 0
    for segment in segments:
        ends = _walk(segment, lambda t: (power(0), 0 if t is None else power(t)), (on_zero, on_one))
        part = reduce(add, (pair[1] for (pair,), _ in ends), 0)
        total = add(add(total, part), mul(total, part))  # a word may be nonzero in either or both
    return total


def _coset_caps(segments: tuple[_Segment, ...], top: int, weights: Iterable[int]) -> dict[int, mpz]:
    """The coefficients of B up to x^top, and past it Chernoff's bound B(z)/z^w at z = 2^−s."""
    up, _ = _contexts(64)

    def exponent(s: int) -> int:
        value = _cosets(segments, lambda t: up.pow(_real("0.5", up), s * t), up.add, up.mul)
        mantissa, shift = up.add(value, _real("0", up)).as_mantissa_exp()
        return int(mantissa.bit_length() + shift)

    exponents = [exponent(s) for s in range(9)]

    def bits(w: int) -> int:
        """Each coefficient up to that of x^w is below 2^bits."""
        return max(min(e + s * w for s, e in enumerate(exponents)), 0)

    # Putting x = 2^slot, modulo x^(top+1), keeps sums and products. So only the result must fit.
    slot = bits(top) + 1
    mask = (mpz(1) << slot * (top + 1)) - 1
    packed = _cosets(
        segments, lambda t: mpz(t <= top) << slot * t, operator.add, lambda a, b: a * b & mask
    )
    exact = dict(enumerate(unpack(packed, slot)))
    return {w: exact.get(w, mpz(0)) if w <= top else (mpz(1) << bits(w)) - 1 for w in weights}


def _decoder_errors(
    segments: tuple[_Segment, ...], w: mpq, last: int, mu: _Interval, bits: int
) -> mpq:
    """ML decoding is no worse than successive cancellation on integers from −M to M.

    That decoder rounds y/w to the nearest such integer, summing the copies of a position first. A
    0 combines two values into sign(a) sign(b) min(|a|, |b|), and a 1 into a + b, clipped. It first
    errs at a free position, where the earlier decisions are right. So P ≤ Σ Pr{q < 0} + ½ Pr{q = 0}
    over the values q at the free positions. A list holds the masses at −M, …, M, rounded up.
    """
    series = _Series(4 * last + 1, bits, True)

    def start(t: int | None) -> list[mpz]:
        if not t:  # a punctured position says nothing, and a shortened one is sure
            return [mpz(q == (last if t is None else 0)) << bits for q in range(-last, last + 1)]
        edges = (t - w * mpq(2 * q + 1, 2) for q in range(-last, last))
        below = [mu.of(0), *((mu * edge / mu.of(t).sqrt()).q() for edge in edges), mu.of(1)]
        return series.of(enumerate(high - low for low, high in pairwise(below)))

    def on_zero(a: list[mpz], b: list[mpz]) -> list[mpz]:
        masses = [mpz(0)] * len(a)
        masses[last] = a[last] * sum(b) + (sum(a) - a[last]) * b[last]
        for s, t in product((1, -1), repeat=2):
            a_beyond = b_from = mpz(0)
            for m in range(last, 0, -1):
                x, y = a[last + s * m], b[last + t * m]
                b_from += y
                masses[last + s * t * m] += x * b_from + a_beyond * y
                a_beyond += x
        return [_shifted(mass, bits, True) for mass in masses]

    def on_one(a: list[mpz], b: list[mpz]) -> list[mpz]:
        sums = series.times(a, b) + [0] * series.length
        return [sum(sums[: last + 1]), *sums[last + 1 : 3 * last], sum(sums[3 * last :])]

    def doubt(values: list[list[mpz]]) -> mpz:
        """Unless one of the values is at most 0, every value below them is positive."""
        each = {key: sum(masses[: last + 1]) for key, masses in {id(x): x for x in values}.items()}
        return sum(each[id(x)] for x in values)

    twice, negligible = mpz(0), 16 * last * max(len(segment.times) for segment in segments) ** 2
    for segment in segments:
        for values, free in _walk(
            segment, start, (on_zero, on_one), lambda x: doubt(x) < negligible
        ):
            twice += 2 * free * doubt(values) - (values[0][last] if len(values) == 1 else 0)
    return mpq(twice, mpz(2) << bits)


def _cancellation(code: _Code, choices: _Cancellation, mu: _Interval, bits: int) -> _Interval:
    """Each free position i may take the union bound in place of the decoder's term.

    Let P_i be the ML error probability of the subcode whose u starts with i zeros. It exceeds
    P_{i+1} by at most the chance that a word with its first 1 at i wins. It also does so by at most
    the decoder's term, as one may decide u_i first, and then decode the rest by ML.
    """
    inside, outside = _split(code, choices)
    total = mu.of(_decoder_errors(outside, choices.w, choices.last, mu, bits))
    if any(choices.union):
        for d, cap in _coset_caps(inside, choices.top, code.shells).items():
            total += (mu * mu.of(d).sqrt()).q() * min(cap, code.shells[d].words)
    return total if total.high < 1 else mu.of(1)


def _split(code: _Code, choices: _Cancellation) -> list[tuple[_Segment, ...]]:
    """The segments with the free positions that the union bound takes, and with all the others."""
    segments = code.structure.polar if code.structure else ()
    pairs = list(zip(segments, chain(choices.union, repeat(frozenset())), strict=False))
    return [
        tuple(_Segment(tuple(i for i in x.free if (i in s) == is_in), x.times) for x, s in pairs)
        for is_in in (True, False)
    ]


# 8. Hard decisions
#
# Soft ML decoding is no worse than any decoder of hard decisions. One such decoder corrects every
# t errors if 2t is below the distance. Another chooses a nearest word, at random among ties. A word
# of weight d is nearer than the one sent if over d/2 of the e errors lie in it, and as near if d/2
# do. Poltyrev's bound is the union bound on that for each e, but at most the C(n, e) patterns.


def _hard_decisions(code: _Code, choices: _HardDecisions, mu: _Interval) -> _Interval:
    n, p, t, total = code.n, mu.q(), choices.t, mu.of(0)
    q = mu.of(1) - p
    for e in range(n + 1 if t is None else 0):
        twice = sum(
            code.shells[d].words
            * sum(
                (1 + (2 * j > d)) * comb(d, j) * comb(n - d, e - j)
                for j in range((d + 1) // 2, min(d, e) + 1)
            )
            for d in _weights(code, e)
        )
        if twice >= 2 * comb(n, e):  # and from here on, every pattern is counted
            break
        t, total = e, total + p.power(e) * q.power(n - e) * mpq(twice, 2)
    assert t is not None  # no word is nearer if there is no error
    beyond = _escape(n, t, p.high, q.high, mu.up)
    return total + _Interval(beyond, beyond, mu.up, mu.down)


# 9. The bit errors of the ML decoder, from its word errors
#
# If the decoder errs, let i be the number of wrong message bits. For any τ, i lies between
# τ − max(τ − i, 0) and τ + max(i − τ, 0). A word is decoded only if it wins, so with the word error
# probability P,
#
#     τ P − Σ A_{i,d} max(τ − i, 0) Q_d  ≤  k P_b  ≤  τ P + Σ A_{i,d} max(i − τ, 0) Q_d.


def _from_words(code: _Code, choices: _FromWords, side: str, mu: _Interval) -> _Interval:
    tau, sign, total = choices.tau, 1 if side == "below" else -1, mu.of(0)
    if choices.word is not None:
        word = _recomputed(code.for_word_errors, choices.word)
        safe = word.high if side == "below" else word.low
        total = _Interval(safe, safe, mu.up, mu.down) if safe < 1 else mu.of(1)
    total *= tau
    for d, shell in code.shells.items():
        row = _most_inputs(code, d) if side == "below" else code.inputs.get(d, {1: shell.words})
        if excess := _sum([max(sign * (i - tau), 0) * row[i] for i in row]):
            total += (mu * mu.of(d).sqrt()).q() * (sign * excess)
    return total / code.k


# 10. Delsarte's linear program
#
# With Krawtchouk's K_j(w), the coefficient of z^j in (1 − z)^w (1 + z)^(n−w), MacWilliams's
# identities are Σ_w A_w K_j(w) = 2^k B_j. The dual's counts B_j are known up to some weight, and
# none is negative.


def _krawtchouk(n: int, w: int) -> Iterator[mpz]:
    """K_0(w), …, K_n(w)."""
    before, now = mpz(0), mpz(1)
    for j in range(n + 1):
        yield now
        before, now = now, ((n - 2 * w) * now - (n - j + 1) * before) // (j + 1)


def _program_caps(
    counts: dict[int, mpq], caps: dict[int, mpz], f: list[mpz], least: mpq, all_ones: bool
) -> dict[int, mpz]:
    """The caps that follow from Σ A_w f(w) ≥ `least`.

    That holds for f = Σ y_j K_j and least = 2^k Σ y_j B_j over the known B_j, if y_j ≥ 0 for the
    others. So no term with f(w) < 0 outweighs the known terms and the caps of the positive ones.
    """
    n = len(f) - 1
    if all_ones:  # the weights w and n − w have one count
        f = [f[w] + f[n - w] if 2 * w < n else f[w] if 2 * w == n else 0 for w in range(n + 1)]
    surplus = sum(counts[w] * f[w] for w in counts) - least
    surplus += sum(caps[w] * f[w] for w in caps if f[w] > 0)
    if surplus < 0:
        raise _UnprovenError("by the multipliers, no code has these counts and this dual")
    return {w: surplus // -f[w] for w in caps if f[w] < 0}


def _square_caps(code: _Code, dual: _Code) -> dict[int, mpz]:
    """The best caps from f = −P², for polynomials P of a degree m that the known B_j allow.

    The masses 2^(k−n) Σ_{j≤2m} B_j K_w(j) meet the first 2m identities, so they give Σ A_w P(w)².
    Less the known counts, that sum is at least A_v P(v)² for an unknown v. Under those masses, let
    the p_i be orthogonal polynomials. Then P = Σ p_i(v) p_i/‖p_i‖² gives A_v ≤ 1/Σ p_i(v)²/‖p_i‖².
    """
    n, degree = code.n, min(dual.known_up_to // 2, 16)
    unit = mpz(1) << n - code.k  # times which the masses are whole
    masses = [-unit * mpz(code.counts.get(w, 0)) for w in range(n + 1)]
    for j in dual.counts.keys() & range(2 * degree + 1):
        pairs = zip(masses, _krawtchouk(n, j), strict=True)
        masses = [mass + mpz(dual.counts[j]) * x for mass, x in pairs]

    def dot(p: list[mpz], q: list[mpz]) -> mpz:
        return sum(mass * x * y for mass, x, y in zip(masses, p, q, strict=True))

    sums = dict.fromkeys(range(code.known_up_to + 1, n + 1), mpq(0))
    p, earlier = [mpz(1)] * (n + 1), list[tuple[list[mpz], mpz]]()
    for _ in range(degree + 1):
        for q, norm in earlier[-2:]:  # w p_i(w) is orthogonal to all the p before these two
            share = mpq(dot(p, q), norm)
            p = [share.denominator * x - share.numerator * y for x, y in zip(p, q, strict=True)]
        common = gcd(*p) or 1
        p = [x // common for x in p]
        if (norm := dot(p, p)) < 0:
            raise _UnprovenError("by their moments, no code has these counts and this dual")
        if norm == 0:  # so p vanishes at each weight that has an unknown word
            return {w: mpz(0) if p[w] else 1 // sums[w] for w in sums}
        earlier.append((p, norm))
        sums = {w: sums[w] + mpq(unit * p[w] ** 2, norm) for w in sums}
        p = [w * x for w, x in enumerate(p)]
    return {w: 1 // sums[w] for w in sums}


# 11. What a certificate must satisfy


def _sum(terms: list[mpq]) -> mpq:
    """By halves, so that unrelated denominators don't take quadratic time."""
    half = len(terms) // 2
    return _sum(terms[:half]) + _sum(terms[half:]) if half else sum(terms, mpq(0))


def _binomials(n: int, last: int) -> Iterator[tuple[int, mpz]]:
    """(m, C(n, m)) for m up to last."""
    choices = mpz(1)
    for m in range(last + 1):
        yield m, choices
        choices = choices * (n - m) // (m + 1)


def _dual_counts(c: _Code) -> Iterator[mpq]:
    """MacWilliams: 2^-k Σ A_d K_j(d) for j = 1, 2, ...; all of them up to length 446."""
    rows = zip(*(_krawtchouk(c.n, d) for d in c.counts), strict=True)
    counts = [count.numerator for count in c.counts.values()]
    for row in islice(rows, 1, 1 + min(1024, 200_000 // len(counts))):
        yield mpq(sum(map(operator.mul, counts, row)), 2**c.k)


def _spectrum_faults(c: _Code) -> Iterator[str]:
    """Only the first fault is ever asked for, so each check relies on those before it."""
    if not 1 <= c.k <= c.n:
        yield "the dimension must lie between 1 and the length"
    if c.counts.get(0) != 1:
        yield "A_0 must be 1"
    if max(c.counts) > c.known_up_to:
        yield f"weight {max(c.counts)} lies beyond the length or the known weights"
    for count in (*c.counts.values(), *(c.iowe or {}).values()):
        if count < 0 or not (c.ensemble or count.denominator == 1):
            yield "a count is negative, or is a fraction outside an ensemble"
    for d, choices in _binomials(c.n, max(c.counts)):
        if c.counts.get(d, 0) > choices:
            yield f"A_{d} exceeds the number of words of weight {d}"
    complete, total = c.known_up_to == c.n, _sum(list(c.counts.values()))
    if (complete and total < 2**c.k) or (not c.ensemble and total > 2**c.k):
        yield f"the counts add up to {'less' if total < 2**c.k else 'more'} than 2^{c.k}"
    if complete and not c.ensemble and any(b < 0 or b.denominator > 1 for b in _dual_counts(c)):
        yield "by the MacWilliams identities, no linear code has these counts"
    if c.iowe is not None:
        by_input, by_output = defaultdict(list), defaultdict(list)
        for (i, d), count in c.iowe.items():
            if not 0 <= i <= c.k or (i == 0) != (d == 0):
                yield f"no encoder sends a message of weight {i} to a word of weight {d}"
            by_input[i].append(count)
            by_output[d].append(count)
        if {d: _sum(row) for d, row in by_output.items()} != c.counts:
            yield "the input-output enumerator does not add up to the counts"
        for i, choices in _binomials(c.k, c.k if complete else max(by_input)):
            messages = _sum(by_input[i])
            if messages > choices or (complete and messages < choices):
                yield f"the input-output enumerator miscounts the messages of weight {i}"
    if c.input_sums is not None:
        if sorted(d for d, _, _ in c.input_sums) != sorted(filter(None, c.counts)):
            yield "the input weights must have one row for each weight that has words"
        for (d, least, greatest), ones in c.input_sums.items():
            if not 1 <= least <= ones / c.counts[d] <= greatest <= c.k:
                yield f"the input weights of the words of weight {d} are out of order"
        if complete and _sum(list(c.input_sums.values())) != c.k * 2 ** (c.k - 1):
            yield "the input weights don't add up to those of all the messages"
    if c.systematic and any(max(row) > d for d, row in c.inputs.items()):
        yield "a message has more ones than its word, so the encoder is not systematic"


def _structure_faults(c: _Code, structure: _Structure) -> Iterator[str]:
    """Where the known counts contradict it."""
    if c.ensemble and structure != _Structure():
        yield "an ensemble has none"
    if structure.distance > c.distance or (not c.ensemble and c.distance > c.n - c.k + 1):
        yield "the distance exceeds a known word's weight, or Singleton's bound"
    if any(d % structure.divisor for d in (*c.counts, c.n * structure.all_ones)):
        yield f"a word's weight is no multiple of {structure.divisor}"
    mirrored = (d for d in c.counts if structure.all_ones and c.n - d <= c.known_up_to)
    if any(c.counts.get(c.n - d) != c.counts[d] for d in mirrored):
        yield "with the all-ones word, the counts would be symmetric"
    for w, count in structure.trusted_caps.items():
        if not c.known_up_to < w <= c.n or count < 0 or count.denominator > 1:
            yield f"the supercode's entry for weight {w} is not a whole limit on an unknown count"
    if structure.polar and sum(len(segment.free) for segment in structure.polar) != c.k:
        yield f"a polar code of dimension {c.k} has as many free positions"
    if sum(t or 0 for segment in structure.polar for t in segment.times) > c.n:
        yield f"the polar code sends more than {c.n} bits"
    for segment in structure.polar:  # whether an entry can be 1, if the earlier bits of u are 0
        if not all(x[0] for x, _ in _walk(segment, lambda t: t is not None, (max, min))):
            yield "the shortened positions leave no word whose u starts at some free position"
    dual = structure.dual
    for other in (*structure.supercodes, *([dual] if dual else [])):
        if other.ensemble or (other is not dual and other.k < c.k):
            yield "a supercode or a dual must be one code, and a supercode must be no smaller"
        yield from (f"for {other.name!a}, {fault}" for fault in _code_faults(other))
    for larger in structure.supercodes:
        if any(larger.counts.get(d, 0) < c.counts[d] for d in c.counts if d <= larger.known_up_to):
            yield f"{larger.name!a} has fewer words of some weight, so it is no supercode"
    if dual and (dual.n, dual.k) != (c.n, c.n - c.k):
        yield f"the dual must have length {c.n} and dimension {c.n - c.k}"
    for j, y in (entry for each in structure.multipliers for entry in each.items()):
        if dual is None or j > c.n or y.denominator > 1 or (y < 0 and j > dual.known_up_to):
            yield f"multiplier {j} must be whole, and not negative unless the dual's B_{j} is known"


def _weighting_faults(c: _Code, weighting: _Weighting) -> Iterator[str]:
    a, words = weighting.a, weighting.words
    if c.ensemble != (weighting.overlaps == "random"):
        yield "random overlaps are for an ensemble, and the other kinds for one code"
    if weighting.overlaps != "counted":
        if not a.keys() <= c.counts.keys():
            yield "second-moment uses a weight of which no word is known"
        share = mpq(2**c.k - 1, 2**c.n - 1)
        if c.ensemble and any(c.counts[d] != share * comb(c.n, d) for d in a):
            yield f"the counts are not those of the ensemble of all [{c.n},{c.k}] codes"
        return
    if words.keys() != a.keys() or not all(d in c.shells for d in a):
        yield "the listed words must have just the weights of a, which the code must allow"
    if any(not 0 < n <= c.shells[d].words or n.denominator > 1 for d, n in words.items()):
        yield "a number of listed words is not whole, or exceeds the code's count or cap"
    totals: dict[tuple[int, int], mpq] = defaultdict(mpq)
    for (d, e, j), count in weighting.pairs.items():
        fits = d in a and e in a and max(d + e - c.n, 0) <= j <= d <= e
        if not fits or d + e - 2 * j not in c.shells or count < 0 or count.denominator > 1:
            yield f"N({d}, {e}, {j}) is no count of pairs that this code can have"
        totals[d, e] += count
    for d, e in combinations_with_replacement(sorted(a), 2):
        if totals[d, e] != words[d] * (words[e] - (d == e)):
            yield f"the overlaps of weights {d} and {e} don't add up to all their pairs"


def _claim_faults(c: _Code, claim: _Claim) -> Iterator[str]:
    is_whole = c.known_up_to == c.n or (c.structure is not None and claim.bound != "triplet")
    largest = c.n if is_whole else c.known_up_to // 2
    if claim.choices is None and not is_whole:
        yield "a union bound over a truncated spectrum bounds nothing"
    if isinstance(claim.choices, int) and not 0 <= claim.choices <= largest:
        yield f"d* must lie between 0 and {largest} for this spectrum"
    if claim.bound in ("triplet", "bounded-distance") and c.ensemble:
        yield f"the {claim.bound} bound does not hold for an ensemble"
    if claim.bound not in BIT_BOUNDS if c.error == "bit" else claim.bound in FROM_WORDS:
        yield f"the {claim.bound} bound does not cover {c.error} errors"
    uses_counts = (_needs_caps(claim) or claim.bound == "bounded-distance") and not c.ensemble
    if uses_counts and c.structure and not c.allows_every_word:
        yield f"the counts and caps add up to less than 2^{c.k}"
    if uses_counts and c.known_up_to < c.n and not c.allows_its_distance:
        yield f"by Griesmer's or Hamming's bound, no such code has the distance {c.distance}"
    match claim.choices:
        case _Weighting():
            yield from _weighting_faults(c, claim.choices)
        case _Cancellation() if not (c.structure and c.structure.polar):
            yield f"{claim.bound} needs the code's polar structure"
        case _HardDecisions(int(t)) if 2 * t >= c.distance:
            yield f"a distance of {c.distance} does not correct {t} errors"
        case _FromWords(word=_Claim() as word):
            yield from _claim_faults(c.for_word_errors, word)


def _needs_caps(claim: _Claim) -> bool:
    """Whether its bound, or a check of it, reads the counts and the caps."""
    if isinstance(claim.choices, _Weighting):
        return claim.choices.overlaps == "counted"
    return claim.bound not in ("meta-converse", "successive-cancellation", "bounded-distance")


def _code_faults(c: _Code) -> Iterator[str]:
    yield from (f"the spectrum is invalid: {fault}" for fault in _spectrum_faults(c))
    if c.structure is not None:
        yield from (f"the structure is invalid: {x}" for x in _structure_faults(c, c.structure))


# 12. Precisions and estimated times
#
# The times are rough, and in seconds. They and the precisions decide whether a proof is found, and
# never whether a claim is true.


def _steps_seconds(steps: float, bits: float) -> float:
    return float(steps * (1 + (bits / 1000) ** 1.5) * 1e-6)


def _tails_seconds(halved_squares: Iterable[float], bits: int) -> float:
    """MPFR's erfc(√z) sums a series that cancels 1.5 z bits, until z passes `asymptotic`."""
    asymptotic = 4 ** (((bits + 64).bit_length() + 1) // 2)
    sizes = (z if z < asymptotic else 0 for z in halved_squares)
    return sum(_steps_seconds(bits // 8 + 4 * z, bits + 1.5 * z) for z in sizes)


def _series_seconds(products: int, length: int, bits: int) -> float:
    packed = (length + 1) * (2 * bits + 200)
    return products * (packed * 1e-8 + 2e-5) if packed <= _MAX_PACKED_BITS else math.inf


def _formula_seconds(code: _Code, claim: _Claim, d_star: int | None, bits: int) -> float:
    snr, weights = float(_es_over_n0(code, claim, context())), _weights(code, d_star)
    steps = 0 if d_star is None else 5 * code.n * (1 + len(weights).bit_length())
    return _steps_seconds(steps, bits) + _tails_seconds((d * snr for d in (1, 1, *weights)), bits)


def _raised_precisions(code: _Code, claim: _Claim, d_star: int | None) -> dict[int, float]:
    """Bits -> seconds, for part 3. Digits beyond the claim's own are tried only if quick."""
    enough = claim.digits * 10 // 3 + _GUARD_BITS
    written = min((len(claim.limit) + 12) * 10 // 3 + _GUARD_BITS, enough)
    steps = sorted({written, *(min(_FIRST_BITS << i, enough) for i in range(1, 10))})
    times = {x: _formula_seconds(code, claim, d_star, x) for x in steps if x > _FIRST_BITS}
    quick = 2 + 0.02 * min(len(claim.limit), _MAX_DIGITS)
    return {x: seconds for x, seconds in times.items() if x <= written or seconds <= quick}


def _size(numbers: Iterable[mpq]) -> int:
    """The bits of the largest, before the point."""
    return max((int(x).bit_length() for x in numbers), default=0)


def _plan(code: _Code, claim: _Claim) -> tuple[int, float]:
    """The bits that the claim's digits take, and the seconds."""
    n, choices, bits = code.n, claim.choices, claim.digits * 10 // 3
    mu = math.sqrt(2 * float(_es_over_n0(code, claim, context())))
    if isinstance(choices, _Quantiser):
        _, c, top, steps = _skew(n, choices)
        least = min((step + c * choices.g[q] for q, step in steps.items()), default=1)
        heaviest = min(n, (top + c * choices.limit) // least + 1 if least else n)
        slots = (choices.limit + 1) * (top + 1 + max(steps.values(), default=0))
        words = _size(shell.mean for d, shell in code.shells.items() if d <= heaviest)
        bits += words + (n * heaviest * slots).bit_length()
        edges = (((1 - float(choices.w) * q) * mu) ** 2 / 2 for q in choices.g)
        seconds = _series_seconds(heaviest, slots, bits) + 2 * _tails_seconds(
            edges, bits + _GUARD_BITS
        )
        return bits, seconds + _series_seconds(heaviest + 70, choices.limit + 1, 2 * bits)
    if isinstance(choices, _Test):
        last, h = len(choices.e), float(choices.h)
        bits += (n * (choices.gamma + last) * int(2 + 1 / h)).bit_length()
        edges = ((mu - j * h / (2 * mu)) ** 2 / 2 for j in range(-last, last))
        seconds = 2 * _tails_seconds(edges, bits + _GUARD_BITS) + _steps_seconds(1000 * last, bits)
        return bits, seconds + _series_seconds(3 * n.bit_length(), choices.gamma, bits)
    if isinstance(choices, _Weighting):
        a, sizes, v1 = choices.a, choices.words or code.counts, float(choices.v1)
        bits += _size(sizes[d] for d in a) + _size([max(a.values()) / min(a.values())]) + 16
        mu1 = mu if choices.mu1 is None else float(choices.mu1)
        squares = mu1**2 / v1, (2 * mu1 / v1 - mu) ** 2 * v1 / (2 - v1)
        seconds = 2 * _tails_seconds((d * x / 2 for d in a for x in squares), bits + _GUARD_BITS)
        sums = len(code.counts) + n - code.known_up_to  # the weights that a pair's sum may have
        wedges, terms = len(a) * sum(min(d + 1, sums) for d in a), bits * (1 + max(a) // min(a))
        seconds += len(a) * sum(a) * 5e-7
        return bits, seconds + wedges * (_steps_seconds(300 + terms, bits) + _steps_seconds(30, n))
    if isinstance(choices, _Cancellation):
        (inside, segments), last = _split(code, choices), choices.last
        bits += (64 * last * sum(len(segment.times) ** 3 for segment in segments)).bit_length()
        copies = {t for segment in segments for t in segment.times if t}
        edges = (
            ((t - float(choices.w) * q) * mu) ** 2 / (2 * t)
            for t in copies
            for q in range(-last, last)
        )
        seconds = 2 * _tails_seconds(edges, bits + _GUARD_BITS) + _steps_seconds(
            100 * last * len(copies), bits
        )
        if any(choices.union):
            seconds += _cosets_seconds(inside, choices.top)
            seconds += 2 * _formula_seconds(code, claim, None, bits + _GUARD_BITS)
        return bits, seconds + _series_seconds(_rules_applied(segments), last, bits)
    if isinstance(choices, _HardDecisions):
        terms = min(n, 2 * (n - code.k)) ** 3 // 200 if choices.t is None else 0
        return bits, _steps_seconds(5 * n, bits) + _steps_seconds(terms, n) + _tails_seconds(
            [mu * mu], bits
        )
    if isinstance(choices, _FromWords):
        word = _plan(code.for_word_errors, choices.word)[1] if choices.word else 0
        return bits, word + 2 * _formula_seconds(code, claim, None, bits + _GUARD_BITS)
    first = _formula_seconds(code, claim, choices, _FIRST_BITS)
    return bits, 2 * first + sum(_raised_precisions(code, claim, choices).values())


@lru_cache(maxsize=4)
def _rules_applied(segments: tuple[_Segment, ...]) -> int:
    """How many times a walk combines two values."""
    made: list[object] = []

    def rule(*_: object) -> object:
        made.append(object())
        return made[-1]

    for segment in segments:
        list(_walk(segment, rule, (rule, rule)))
    return len(made)


def _cosets_seconds(segments: tuple[_Segment, ...], top: int) -> float:
    bits = top * min(sum(len(segment.times) for segment in segments), 8 * top)
    return _series_seconds(2 * _rules_applied(segments), bits // 200, 0)


def _caps_seconds(code: _Code) -> float:
    if (structure := code.structure) is None:
        return 0
    n, top = code.n, structure.coset_weight
    seconds = _steps_seconds((n - code.known_up_to) * min(len(code.counts), 64), n) / 2
    if top is not None:
        seconds += _cosets_seconds(structure.polar, top)
    if structure.dual is not None:
        seconds += _steps_seconds(n * (min(structure.dual.known_up_to, 32) // 2 + 1) ** 2, n)
    if structure.multipliers:  # which need a table of n² numbers of n bits
        terms = n * (n + sum(map(len, structure.multipliers)))
        seconds += _steps_seconds(terms, n) if n**3 <= 16 * _MAX_PACKED_BITS else math.inf
    return seconds + sum(map(_caps_seconds, structure.supercodes))


def _claim_seconds(code: _Code, claim: _Claim) -> float:
    return 1e-3 + (0 if _is_trivial(code, claim) else _plan(code, claim)[1])


def estimated_seconds(text: str) -> float:
    """About how long a valid certificate's claims take to check. Version 1 counts as 0."""
    code, claims = _parse(text)
    return sum(_claim_seconds(code, claim) for claim in claims if code.structure is not None)


def _check_time(times: Iterable[float], most: float, say: Callable[[str], Any]) -> None:
    total = 0.0
    for total in accumulate(times):
        if total == math.inf:
            raise _OutOfReachError(
                "the check would take gigabytes of memory; certify fewer digits, or another bound "
                "than soft-list, meta-converse and successive-cancellation"
            )
        if total > most:
            raise _OutOfReachError(
                f"the check would take {total / 60:,.0f} minutes or more; insist with --allow-long"
            )
    if total > 60:
        say(f"Checking the certificate takes up to about {total / 60:,.0f} min.")


# 13. The verdict


def _printed(x: mpfr, digits: int, out: context) -> str:
    """max(x, 0) in decimal, rounded as `out` rounds. gmpy2's own formats have been wrong."""
    if not 0 < x < float("inf"):
        return "0" if x <= 0 else "inf"
    mantissa, shift = x.as_mantissa_exp()
    exponent = int(shift + mantissa.bit_length() - 1) * 301_029_995_663_981 // 10**15 - 1
    while True:
        places = digits - 1 - exponent  # in two steps, as 10^places may lie beyond MPFR's range
        scaled = reduce(out.mul, (out.exp10(mpfr(p, 64, out)) for p in _halves(places)), x)
        text = str(_whole(scaled, 0, out.round == RoundUp))
        if len(text) <= digits:
            return f"{text[0]}.{text[1:]}e{exponent - digits + len(text):+03}"
        exponent += 1


def _halves(number: int) -> tuple[int, int]:
    return number // 2, number - number // 2


def _is_trivial(code: _Code, claim: _Claim) -> bool:
    """Whether a claim of version 2 says only that a probability lies between 0 and 1."""
    up, down = _contexts(_FIRST_BITS)
    is_wide = (
        _real(claim.limit, down) >= 1 if claim.side == "below" else _real(claim.limit, up) <= 0
    )
    return code.structure is not None and is_wide


def _check_range(code: _Code, claimed: mpfr, bits: int, up: context) -> None:
    if claimed < up.pow(_real("0.5", up), max(-up.emin - code.n - bits, 1)):
        raise _OutOfReachError("the claim lies beyond MPFR's range, which ends near 1e-323228497")


def _proven_by_formula(
    code: _Code, claim: _Claim, d_star: int | None, most: float, say: Callable[[str], Any]
) -> str:
    """Part 3 gives both ends, so the precision is raised only while the claim lies between.

    Version 1's time is estimated as it goes, and its first precision is never refused.
    """
    bits, enough = _FIRST_BITS, claim.digits * 10 // 3 + _GUARD_BITS
    if code.structure is None:
        _check_time([2 * _formula_seconds(code, claim, d_star, bits)], math.inf, say)
    up, down = _contexts(bits)
    upper, lower = _formula(code, claim, d_star, up, down), _formula(code, claim, d_star, down, up)
    claimed, shown = _real(claim.limit, up), _printed(upper, 30, up)
    if lower > claimed or claimed <= 0:
        raise _UnprovenError(
            "the recomputed bound exceeds the claim, so it does not prove it", shown
        )
    if _real(claim.value, up) < lower or _real(claim.value, down) > claimed:
        raise _UnprovenError(
            "the stated value does not lie between the recomputed bound and the claim", shown
        )
    raised = iter(_raised_precisions(code, claim, d_star).items())
    while not upper <= _real(claim.limit, down):
        _check_range(code, claimed, enough, up)
        if bits >= enough:
            raise _UnprovenError(
                f"the claim is not above the bound by a part in 10^{claim.digits}", shown
            )
        if (step := next(raised, None)) is None:
            raise _UnprovenError(
                "the claim is too close to the bound to check in good time; widen it", shown
            )
        bits, seconds = step
        if code.structure is None:
            _check_time([seconds], most, say)
        up, down = _contexts(bits)
        upper = _formula(code, claim, d_star, up, down)
        shown = _printed(upper, (bits - _GUARD_BITS) * 3 // 10, up)
    return shown


def _recomputed(code: _Code, claim: _Claim) -> _Interval:
    """The bound, to the claim's digits. Only the end on the claim's side is sure to be safe."""
    choices, bits = claim.choices, _plan(code, claim)[0]
    mu = _mu(code, claim, bits + _GUARD_BITS)
    match choices:
        case _Quantiser():
            return _soft_list(code, choices, mu, bits)
        case _Test():
            return _meta_converse(code, choices, mu, bits)
        case _Weighting():
            return _second_moment(code, choices, mu, bits)
        case _Cancellation():
            return _cancellation(code, choices, mu, bits)
        case _HardDecisions():
            return _hard_decisions(code, choices, mu)
        case _FromWords():
            return _from_words(code, choices, claim.side, mu)
    upper = _formula(code, claim, choices, mu.up, mu.down)
    return _Interval(upper, upper, mu.up, mu.down)


def _proven(code: _Code, claim: _Claim, most: float, say: Callable[[str], Any]) -> str | None:
    """The recomputed bound, if it proves the claim."""
    if _is_trivial(code, claim):
        return None
    if claim.choices is None or isinstance(claim.choices, int):
        return _proven_by_formula(code, claim, claim.choices, most, say)
    try:
        value = _recomputed(code, claim)
    except OverflowError:
        raise _OutOfReachError(f"a term of {claim.bound} lies beyond MPFR's range") from None
    up, down = value.up, value.down
    if claim.side == "below":
        shown, holds = _printed(value.high, 20, up), value.high <= _real(claim.limit, down)
    else:
        shown, holds = _printed(value.low, 20, down), value.low >= _real(claim.limit, up)
    if not holds:
        if claim.bound not in FIXED_POINT_BOUNDS or claim.side == "above":
            _check_range(code, _real(claim.limit, up), up.precision, up)
        raise _UnprovenError(f"the recomputed bound is not {claim.side} the claim's value", shown)
    return shown


def _statement(c: _Code, claims: list[_Claim]) -> str:
    def decoding(claim: _Claim) -> str:
        is_ml = c.error == "word" or claim.bound in ("union", *FROM_WORDS)
        return f"of {'ML' if is_ml else 'bit-optimal (bitwise MAP)'} decoding"

    def limit(claim: _Claim) -> str:
        side = "most" if claim.side == "below" else "least"
        return f"at {claim.scale[:2].title()}/N0 = {claim.decibels} dB, is at {side} {claim.limit}"

    def ground(claim: _Claim) -> str:
        return "true of any probability" if _is_trivial(c, claim) else claim.name

    subject = "average over the ensemble" if c.ensemble else "for the code"
    readings = [ascii(c.reading)] if c.reading else []
    if c.ensemble and "design rate" not in c.reading:
        readings.append(f"Eb and the number of words taken from the design rate {c.k}/{c.n}")
    if c.error == "bit" and "encoder" not in c.reading:
        readings.append("encoder: the one whose input weights the certificate lists")
    reading = f" ({'; '.join(readings)})" if readings else ""
    setting = f"{subject} {c.name!a} [{c.n},{c.k}]{reading}, with BPSK on the AWGN channel"
    if len(claims) == 1:
        return (
            f"the {c.error} error probability {decoding(claims[0])}, {setting} {limit(claims[0])}"
        )
    rows = (f"\n  {decoding(claim)}, {limit(claim)} ({ground(claim)})" for claim in claims)
    return f"the {c.error} error probability, {setting},{''.join(rows)}"


def _counted(c: _Code, whose: str) -> str:
    data = "spectrum" if c.error == "word" else "input-output enumerator"
    data = "list of counts and input weights" if c.input_sums is not None else data
    extent = f" up to weight {c.known_up_to}, with no word left out" if c.known_up_to < c.n else ""
    return f"that the certificate's {data} (origin: {c.origin!a}) is that of {whose}{extent}"


def _shown(c: _Code, whose: str, uses_caps: bool, uses_polar: bool = False) -> Iterator[str]:
    """What is trusted of the structure."""
    structure = c.structure or _Structure()
    uses_caps = uses_caps and c.known_up_to < c.n
    if uses_polar or (uses_caps and structure.coset_weight is not None):
        yield f"that {whose} is a polar code with the listed free and sent positions"
        times = [t for segment in structure.polar for t in segment.times]
        if None in times or sum(t or 0 for t in times) < c.n:
            yield f"that every word of {whose} is 0 at each position that is shortened or unlisted"
        if len(structure.polar) > 1:
            yield f"that the segments of {whose} carry independent messages"
    if structure.sampled:
        yield (
            "the counts and the {} listed caps, from a sampling with the seed {} that errs with a "
            "chance of at most {}, if it listed every word that it should"
        ).format(len(structure.trusted_caps), *reversed(structure.sampled))
    if not uses_caps:
        return
    facts = {
        f"that {whose} has no nonzero word of weight below {structure.distance}": structure.distance
        > 1,
        f"that every weight of {whose} is a multiple of {structure.divisor}": structure.divisor > 1,
        f"that the all-ones word is in {whose}": structure.all_ones,
        "that the encoder is systematic": c.systematic,
        "the limits on some counts, from a supercode's or the dual's counts": bool(
            structure.trusted_caps and not structure.sampled
        ),
    }
    yield from (fact for fact, is_stated in facts.items() if is_stated)
    if structure.dual is not None:
        yield _counted(structure.dual, f"the dual of {whose}")
    for number, larger in enumerate(structure.supercodes, 1):
        name = f"the [{larger.n},{larger.k}] supercode"
        if len(structure.supercodes) > 1:
            name += f" (number {number})"
        yield f"that {name} is linear and has at least as many words of each weight as {whose}"
        yield _counted(larger, name)
        yield from _shown(larger, name, True)


def _trusted(c: _Code, claims: list[_Claim]) -> str:
    """All that the claims rest on, and that no certificate can show."""
    inner = (x.choices.word for x in claims if isinstance(x.choices, _FromWords))
    claims = [*claims, *filter(None, inner)]
    names = dict.fromkeys(claim.name for claim in claims)
    kinds = {x.choices.overlaps for x in claims if isinstance(x.choices, _Weighting)}
    uses_caps = bool(names.keys() - _WITHOUT_CAPS)
    parts = [f"that {c.name!a} is a linear code of length {c.n} and dimension {c.k}"]
    if c.ensemble:
        parts = [
            f"that each code of {c.name!a} is linear, of length {c.n} and dimension {c.k} or more"
        ]
    if uses_caps or "worst-case" in kinds:
        parts.append(_counted(c, ascii(c.name)))
    parts += _shown(c, "the code", uses_caps, not names.keys().isdisjoint(POLAR_BOUNDS))
    if "counted" in kinds:
        parts.append("that the code has the stated numbers of words, with the counted overlaps")
    if "random" in kinds:
        parts.append(f"that the ensemble is random:{c.n},{c.k}")
    theorems = "theorems behind {}" if len(names) > 1 else "theorem behind the {} bound"
    return (
        f"{'; '.join(parts)}; the {theorems.format(', '.join(names))}; and MPFR's directed rounding"
    )


def verify_text(text: str, allow_long: bool = False, say: Callable[[str], Any] = str) -> Verdict:
    """Check a certificate, given as JSON text; raise CertificateError if it is not one.

    `allow_long` permits over ten minutes of work, and `say` is told of any over a minute.

    >>> verdict = verify_text('''{"schema": "precise-bounds/certificate/1",
    ...   "claim": {"error": "word", "ebn0_db": "10", "below": "4e-6"},
    ...   "spectrum": {"name": "repetition:3", "origin": "computed", "n": 3, "k": 1,
    ...     "ensemble": false, "known_up_to": null, "counts": {"0": "1", "3": "1"}},
    ...   "proof": {"bound": "union", "d_star": null, "digits": 3, "value": "3.88e-6"}}''')
    >>> verdict.valid, verdict.bound
    (True, '3.87210821552204181883819037419e-06')
    """
    _check_library()
    code, claims = _parse(text)
    stated, trusted, place = _statement(code, claims), _trusted(code, claims), ""

    def numbered() -> Iterator[_Claim]:
        nonlocal place
        for number, claim in enumerate(claims, 1):
            place = f"claim {number}, at {claim.decibels} dB: " if len(claims) > 1 else ""
            yield claim
        place = ""

    try:
        if fault := next(_code_faults(code), None):
            raise _UnprovenError(fault)
        most = math.inf if allow_long else _MAX_SECONDS
        _check_time([_caps_seconds(code) if any(map(_needs_caps, claims)) else 0], most, say)
        for claim in numbered():
            if fault := next(_claim_faults(code, claim), None):
                raise _UnprovenError(fault)
        if code.structure is not None:
            _check_time((_claim_seconds(code, claim) for claim in claims), most, say)
        bound, *others = (_proven(code, claim, most, say) for claim in numbered())
    except _UnprovenError as error:
        is_undecided = isinstance(error, _OutOfReachError)
        return Verdict(False, place + error.reason, stated, error.bound, trusted, is_undecided)
    sampled = code.structure and code.structure.sampled
    risk = f", but for a risk of {sampled[0]}" if sampled else ""
    if others:
        return Verdict(True, f"each of the {len(claims)} claims holds{risk}", stated, None, trusted)
    if bound is None:
        return Verdict(True, "the claim is true of any probability", stated, None, trusted)
    radius = f" with d* = {claim.choices}" if isinstance(claim.choices, int) else ""
    relation = "does not exceed" if claim.side == "below" else "is not below"
    return Verdict(
        True, f"the {claim.name} bound{radius} {relation} the claim{risk}", stated, bound, trusted
    )


# 14. A check of the library

_KNOWN = (  # to 70 digits
    ("erfc", "0.75", "2.888443663464848684010621654085892226257940459034627677218666028749636e-1"),
    ("erfc", "-0.75", "1.711155633653515131598937834591410777374205954096537232278133397125036"),
    ("erfc", "40", "1.896961059966276509268278259713415434936907563929186183462834752900412e-697"),
    ("exp", "-0.75", "4.723665527410147071380465509432679129702035791364766823956579441412009e-1"),
    ("exp10", "0.75", "5.623413251903490803949510397764812314682510430986916640816894237358836"),
    ("const_pi", "", "3.141592653589793238462643383279502884197169399375105820974944592307816"),
)


@cache
def _check_library() -> None:
    """Refuse a gmpy2 that rounds wrongly. No version pin reaches a copy of this file."""
    try:
        fault = next((name for bits in (24, 200) for name, ok in _trials(bits) if not ok), None)
    except (ArithmeticError, AttributeError, TypeError, ValueError) as error:
        fault = f"interface ({type(error).__name__}: {error})"
    if fault:
        raise LibraryError(
            f"gmpy2 {version()} fails a check of its {fault} against exact values, so no verdict "
            'is given: install a sound one with pip install --force-reinstall "gmpy2>=2.3.2"'
        )


def _fraction(x: Any) -> Fraction:
    return Fraction(*map(int, x.as_integer_ratio()))


def _trials(bits: int) -> Iterator[tuple[str, bool]]:
    """Each operation that this file uses, in both directions, against Python's own fractions."""
    up, down = _contexts(bits)

    def holds(truth: Fraction, low: mpfr, high: mpfr) -> bool:
        ends = _fraction(low), _fraction(high)
        is_tight = (ends[1] - ends[0]) * 2 ** (bits - 1) <= abs(truth)
        return low.precision == high.precision == bits and ends[0] <= truth <= ends[1] and is_tight

    def tried(name: str, truth: Fraction, *operands: Any) -> tuple[str, bool]:
        return name, holds(truth, getattr(down, name)(*operands), getattr(up, name)(*operands))

    texts = ("5/7", "-9/11", "1.3e-70", "-0.1", f"{3**200}/1")
    for text in texts:
        low, high, truth = _real(text, down), _real(text, up), Fraction(text)
        yield "conversion", holds(truth, low, high)
        yield "comparison", low < high and not high <= low and (low > 0) == (truth > 0)
        for upward, whole in ((False, math.floor), (True, math.ceil)):
            yield "mantissas", _whole(low, 9, upward) == whole(_fraction(low) * 2**9)
    numbers = [_real(text, up) for text in texts]
    for x, y in product(numbers, [*numbers, 1, 3, 65_521]):
        for name in ("add", "sub", "mul", "div"):
            exactly = getattr(operator, name.replace("div", "truediv"))
            yield tried(name, exactly(_fraction(x), _fraction(y)), x, y)
    for x in numbers[::2]:
        low, high = down.sqrt(x), up.sqrt(x)
        is_around = _fraction(low) ** 2 <= _fraction(x) <= _fraction(high) ** 2
        yield "sqrt", is_around and holds(_fraction(low), low, high)
        yield tried("pow", _fraction(x) ** 7, x, 7)
    for name, argument, known in _KNOWN:
        yield tried(name, Fraction(known), *([_real(argument, up)] if argument else []))
    tiny = up.erfc(_real("1e6", up))
    yield "underflow", tiny > 0 and up.mul(tiny, tiny) > 0 and down.mul(tiny, tiny) == 0
    slots = pack([mpz(5), 0, 2**bits - 1], bits)
    yield "packing", unpack(slots * 2**bits, bits) == [0, 5, 0, 2**bits - 1]
    yield "binomials", comb(bits, 11) == math.comb(bits, 11)
    printed = [_printed(_real("2/3000", out), 4, out) for out in (down, up)]
    yield "printing", printed == ["6.666e-04", "6.667e-04"]


# 15. Reading JSON


def _unique(pairs: list[tuple[Any, Any]]) -> dict[Any, Any]:
    if len(entries := dict(pairs)) < len(pairs):
        raise CertificateError("a key, or a cell of a table, appears twice")
    return entries


def _field(section: Any, key: str, *kinds: type) -> Any:
    if type(section) is not dict or key not in section or type(section[key]) not in kinds:
        wanted = " or ".join("null" if kind is type(None) else kind.__name__ for kind in kinds)
        raise CertificateError(f"the certificate needs a field {key!a} of type {wanted}")
    return section[key]


def _optional(section: Any, key: str, default: Any) -> Any:
    return _field(section, key, type(default)) if key in section else default


def _matching(text: Any, pattern: str, wanted: str) -> str:
    if type(text) is not str or len(text) > _MAX_NUMBER_CHARACTERS:
        raise CertificateError(f"expected {wanted}, as a string of under two million characters")
    if not re.fullmatch(pattern, text):
        raise CertificateError(f"expected {wanted}, not {text[:40]!a}")
    return text


def _within(number: Any, key: str, least: int, most: int) -> Any:
    if not least <= number <= most:
        raise CertificateError(f"{key!a} must lie between {least} and {most}")
    return number


def _numbers(pairs: list[tuple[Any, Any]]) -> dict[Any, mpq]:
    return {key: mpq(_matching(a, _COUNT, "a count or p/q")) for key, a in _unique(pairs).items()}


def _counts(pairs: list[tuple[Any, Any]]) -> dict[Any, mpq]:
    return {key: count for key, count in _numbers(pairs).items() if count}


def _by_weight(section: Any, key: str) -> list[tuple[int, Any]]:
    entries = _field(section, key, dict).items()
    return [(int(_matching(d, "[0-9]{1,9}", "a weight")), value) for d, value in entries]


def _cells(section: Any, key: str, *names: str) -> dict[Any, mpq]:
    """A list of rows, each of some whole numbers and a count."""
    rows, kinds = _field(section, key, list), [*(int for _ in names), str]
    if any(type(row) is not list or list(map(type, row)) != kinds for row in rows):
        raise CertificateError(f'each row of {key!a} must be [{", ".join(names)}, "count"]')
    return _counts([(tuple(row[:-1]), row[-1]) for row in rows])


def _integer(section: Any, key: str, least: int, most: int) -> int:
    return int(_within(_field(section, key, int), key, least, most))


def _costs(section: Any, key: str, length: int) -> list[int]:
    costs = _field(section, key, list)
    if len(costs) != length or any(type(cost) is not int for cost in costs):
        raise CertificateError(f"for its L, {key!a} must list {length} whole numbers")
    return [_within(cost, key, 0, 10**9) for cost in costs]


def _parameter(text: Any, key: str, least: str, most: str) -> mpq:
    """An exact number, short enough to stay quick."""
    short = r"(?=.{1,100}$)(?!.*[eE][-+]?[0-9]{5})"
    _matching(text, f"{short}({_REAL})", f"a short decimal or p/q for {key!a}")
    if not Fraction(least) <= Fraction(text) <= Fraction(most):
        raise CertificateError(f"{key!a} must lie between {least} and {most}")
    return mpq(*Fraction(text).as_integer_ratio())


def _choices(proof: Any, bound: str, claim: dict[str, str]) -> _Choices:
    """`claim` holds the SNR and the limit."""

    def parameter(key: str, least: str = "1e-30", most: str = "1e30") -> mpq:
        return _parameter(_field(proof, key, str), key, least, most)

    if bound in BOUNDS:
        d_star: int | None = _field(proof, "d_star", type(None) if bound == "union" else int)
        return d_star
    if bound == "soft-list":
        last = _integer(proof, "L", 0, _MAX_LENGTH)
        costs = dict(enumerate(_costs(proof, "g", 2 * last + 1), -last))
        return _Quantiser(parameter("w"), costs, _integer(proof, "limit", 0, 10**9))
    if bound == "meta-converse":
        offsets = _costs(proof, "e", _integer(proof, "L", 0, _MAX_LENGTH) + 1)
        return _Test(parameter("h"), offsets, _integer(proof, "gamma", 0, 10**12))
    if bound in POLAR_BOUNDS:
        union = _field(proof, "union", list) if bound == "cancellation-union" else []
        if not all(type(part) is list and set(map(type, part)) <= {int} for part in union):
            raise CertificateError("'union' must hold a list of positions for each segment")
        top = _integer(proof, "top", 0, _MAX_LENGTH) if union else 0
        last = _integer(proof, "M", 1, _MAX_LENGTH)
        return _Cancellation(parameter("w"), last, list(map(frozenset, union)), top)
    if bound in HARD_BOUNDS:
        is_bounded = bound == "bounded-distance"
        return _HardDecisions(_integer(proof, "t", 0, _MAX_LENGTH) if is_bounded else None)
    if bound in FROM_WORDS:
        tau = _integer(proof, "tau", 0, _MAX_LENGTH)
        if tau and _field(_field(proof, "word", dict), "bound", str) in FROM_WORDS:
            raise CertificateError("'word' must hold a bound on word errors")
        return _FromWords(tau, _claim(proof["word"] | claim) if tau else None)
    kinds = "counted|worst-case|random"
    overlaps = _matching(_field(proof, "overlaps", str), kinds, f"overlaps that are {kinds}")
    given = _unique(_by_weight(proof, "a"))
    _within(len(given), "the number of weights in a", 1, 100)
    _within(min(given), "a weight in a", 1, _MAX_LENGTH)
    is_plain = _field(proof, "mu1", str, type(None)) is None
    return _Weighting(
        mu1=None if is_plain else parameter("mu1"),
        v1=parameter("v1", *(("1", "1") if is_plain else ("0.001", "1.999"))),
        a={d: _parameter(text, "a", "1e-999", "1e999") for d, text in given.items()},
        overlaps=overlaps,
        words=_counts(_by_weight(proof, "words")) if overlaps == "counted" else {},
        pairs=_cells(proof, "N", "d", "e", "j") if overlaps == "counted" else {},
    )


def _one_of(section: Any, *keys: str) -> str:
    if type(section) is not dict or len(found := [key for key in keys if key in section]) != 1:
        raise CertificateError(f"a claim needs exactly one of {' and '.join(map(ascii, keys))}")
    return found[0]


def _claim(claim: Any, proof: Any = None) -> _Claim:
    """Version 1 keeps the proof apart from the claim."""
    scale = _one_of(claim, *_DECIBELS)
    side = _one_of(claim, "below", "above") if proof is None else "below"
    bounds = {"below": UPPER_BOUNDS, "above": LOWER_BOUNDS}[side] if proof is None else BOUNDS
    proof, stated = (claim, side) if proof is None else (proof, "value")
    decibels, limit, value = (
        _matching(_field(section, key, str), _REAL, f"a decimal or p/q for {key!a}")
        for section, key in ((claim, scale), (claim, side), (proof, stated))
    )
    for rounding in _contexts(_FIRST_BITS):
        _within(_real(decibels, rounding), scale, *_DECIBELS[scale])
    bound = _matching(_field(proof, "bound", str), "|".join(bounds), f"one of {', '.join(bounds)}")
    if bound in FIXED_POINT_BOUNDS:
        digits = _integer(proof, "places", 1, 10**30)
    else:
        digits = _integer(proof, "digits", 1, _MAX_DIGITS if stated == "value" else 2 * _MAX_DIGITS)
    choices = _choices(proof, bound, {scale: decibels, side: limit})
    is_plain = isinstance(choices, _Weighting) and choices.mu1 is None and len(choices.a) == 1
    is_de_caens = is_plain and proof.get("name") == "de-caen"
    return _Claim(scale, decibels, side, limit, bound, choices, digits, value, is_de_caens)


def _claims(entries: list[Any]) -> list[_Claim]:
    claims: list[_Claim] = []
    try:
        for entry in entries:
            claims.append(_claim(entry))
    except CertificateError as error:
        raise CertificateError(f"claim {len(claims) + 1}: {error}") from None
    return claims


def _code(spectrum: Any, error: str, structure: _Structure | None) -> _Code:
    _matching(error, "word|bit", "'word' or 'bit'")
    n = _integer(spectrum, "n", 1, _MAX_LENGTH)
    known_up_to = _field(spectrum, "known_up_to", int, type(None))
    has_sums = "input_weights" in spectrum
    has_iowe = not has_sums and (error == "bit" or spectrum.get("iowe") is not None)
    return _Code(
        error=error,
        name=_field(spectrum, "name", str),
        origin=_field(spectrum, "origin", str),
        reading=_optional(spectrum, "reading", ""),
        n=n,
        k=_integer(spectrum, "k", 0, _MAX_LENGTH),
        ensemble=_field(spectrum, "ensemble", bool),
        known_up_to=n if known_up_to is None else min(known_up_to, n),
        counts=_counts(_by_weight(spectrum, "counts")),
        iowe={(0, 0): mpq(1)} | _cells(spectrum, "iowe", "i", "d") if has_iowe else None,
        input_sums=_cells(spectrum, "input_weights", "d", "least", "greatest")
        if has_sums
        else None,
        systematic=_optional(spectrum, "systematic", False),
        structure=structure,
    )


def _segment(section: Any) -> _Segment:
    free, times = _field(section, "free", list), _field(section, "times", list)
    counts = [*free, *(t for t in times if t is not None)]
    if not all(type(x) is int and 0 <= x <= _MAX_LENGTH for x in counts):
        raise CertificateError("'free' and 'times' must list whole numbers, or for 'times' null")
    if len(times).bit_count() != 1 or len(set(free) & set(range(len(times)))) != len(free):
        raise CertificateError("'times' must have 2^m entries, and 'free' distinct ones below 2^m")
    _within(len(times), "the length of 'times'", 1, _MAX_LENGTH)
    return _Segment(tuple(free), tuple(times))


def _structure(section: Any, schema: str, nesting: int = 0) -> _Structure:
    shown = _Structure(
        distance=_integer(section, "distance", 1, _MAX_LENGTH),
        divisor=_integer(section, "divisor", 1, _MAX_LENGTH),
        all_ones=_field(section, "all_ones", bool),
    )
    if schema == SCHEMA_2:
        return replace(shown, trusted_caps=_numbers(_by_weight(section, "supercode")))

    if schema == SCHEMA_4 and not nesting:
        sampled = _field(section, "sampled", dict)
        risk, seed = (_field(sampled, key, str) for key in ("risk", "seed"))
        _matching(f"{risk} {seed}", "[0-9][0-9.e/-]{0,99} [0-9]{1,40}", "a risk and a seed")
        shown = replace(
            shown, trusted_caps=_numbers(_by_weight(sampled, "caps")), sampled=(risk, seed)
        )

    def supercode(entry: Any) -> _Code:
        _within(nesting, "the nesting of supercodes", 0, _MAX_NESTING)
        structure = _structure(_field(entry, "structure", dict), schema, nesting + 1)
        return _code(_field(entry, "spectrum", dict), "word", structure)

    polar = tuple(map(_segment, _optional(section, "polar", [])))
    has_cosets = polar and "coset_weight" in section
    multipliers = _optional(section, "multipliers", [])
    return replace(
        shown,
        polar=polar,
        coset_weight=_integer(section, "coset_weight", 0, _MAX_LENGTH) if has_cosets else None,
        supercodes=tuple(map(supercode, _optional(section, "supercodes", []))),
        dual=_code(_field(section, "dual", dict), "word", None) if "dual" in section else None,
        multipliers=tuple(
            _counts(_by_weight({"multipliers": y}, "multipliers")) for y in multipliers
        ),
    )


def _parse(text: str) -> tuple[_Code, list[_Claim]]:
    if len(text) > _MAX_FILE_BYTES:
        raise CertificateError("a certificate is at most 256 MB long")
    try:
        document = json.loads(text, object_pairs_hook=_unique)
    except (ValueError, RecursionError) as error:
        raise CertificateError(f"this is not a certificate's JSON: {error}") from None
    except MemoryError:
        raise CertificateError("this JSON has too many entries to fit in memory") from None
    schema = _field(document, "schema", str)
    _matching(schema, f"{SCHEMA}|{SCHEMA_2}|{SCHEMA_3}|{SCHEMA_4}", f"the schema {SCHEMA} to /4")
    spectrum = _field(document, "spectrum", dict)
    if schema == SCHEMA:
        claim, proof = _field(document, "claim", dict), _field(document, "proof", dict)
        return _code(spectrum, _field(claim, "error", str), None), [_claim(claim, proof)]
    claims = _field(document, "claims", list)
    _within(len(claims), "the number of claims", 1, _MAX_CLAIMS)
    structure = _structure(_field(document, "structure", dict), schema)
    return _code(spectrum, _field(document, "error", str), structure), _claims(claims)


def _main(arguments: list[str]) -> int:
    """Exit with 0 for proven claims, 1 for an unproven one, and 2 for bad input."""
    files = [argument for argument in arguments if argument != "--allow-long"]
    try:
        if len(files) != 1:
            raise CertificateError("give one file: python verifier.py proof.json [--allow-long]")
        with Path(files[0]).open(encoding="utf-8-sig") as file:
            text = file.read(_MAX_FILE_BYTES + 1)
        verdict = verify_text(text, files != arguments, lambda x: print(x, file=sys.stderr))
    except (OSError, UnicodeError, CertificateError, LibraryError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    sys.stdout.write(f"{verdict}\n")  # at once, as `| head` may close the pipe after a line
    return 0 if verdict else 1


if __name__ == "__main__":
    sys.exit(_main(sys.argv[1:]))
