"""Re-derive a certificate's claim in MPFR, from the certificate alone.

This file imports nothing of the engine and also runs by itself: ``python verifier.py proof.json``.

Notation is that of Ma, Liu and Bai: 1/σ² = 2 (k/n) Eb/N0, Q_d = Q(√d/σ), p = Q_1, and B(N, t) is
the probability of at most t errors in N positions, which is 1 if N ≤ t. The formulas take two
MPFR contexts, `out` and `back`, that round in opposite directions. Everything that raises the
result is rounded by `out`, and everything that lowers it by `back`. So they give an upper limit
on the formula's value if `out` rounds up, and a lower limit if it rounds down.

A proof rests on the first three sections. The last two only try gmpy2 and read JSON.
"""

import json
import math
import operator
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, reduce
from itertools import product
from pathlib import Path
from typing import Any

from gmpy2 import RoundDown, RoundUp, context, mpfr, mpq, mpz, version

SCHEMA = "precise-bounds/certificate/1"
BOUNDS = ("union", "truncated-union", "pairwise", "triplet", "improved-union", "list")
BIT_BOUNDS = ("union", "improved-union", "list")

_MAX_LENGTH = 65_536
_MAX_DIGITS = 10_000
_MAX_FILE_BYTES = 256 * 2**20
_MAX_NUMBER_CHARACTERS = 2_000_000
_DECIBELS = {"ebn0_db": (-50, 200), "esn0_db": (-100, 200)}  # k/n reaches down to -48.2 dB
_FIRST_BITS = 192
_GUARD_BITS = 92  # exponents up to 10^9, and 10^6 roundings, magnify the last bit's error

_COUNT = r"-?[0-9]+(/0*[1-9][0-9]*)?"
_REAL = rf"{_COUNT}|[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?"


class CertificateError(ValueError):
    """Text that is not a certificate at all."""


class LibraryError(RuntimeError):
    """A gmpy2 that computes wrongly, with which no verdict is given."""


@dataclass(frozen=True)
class Verdict:
    """Whether a certificate proves its claim; true in a condition exactly when it does."""

    valid: bool
    reason: str
    claim: str
    bound: str | None  # the recomputed bound, rounded up; None if the spectrum was refused
    trusted: str
    out_of_range: bool = False  # neither proven nor refuted: too small a number for MPFR

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        status = "VERIFIED" if self.valid else "NOT VERIFIED"
        bound = f"Recomputed bound: {self.bound}\n" if self.bound and not self.out_of_range else ""
        return f"{status}: {self.reason}\nClaim: {self.claim}\n{bound}On trust: {self.trusted}"


@dataclass(frozen=True)
class _Certificate:
    error: str
    scale: str  # "ebn0_db" or "esn0_db"
    decibels: str
    below: str
    name: str
    origin: str
    reading: str
    n: int
    k: int
    ensemble: bool
    known_up_to: int  # n for a complete spectrum
    counts: dict[int, mpq]
    iowe: dict[tuple[int, int], mpq] | None
    bound: str
    d_star: int | None
    digits: int
    value: str


# The mathematics


def _real(text: str, out: context) -> mpfr:
    return mpfr(mpq(text), 0, out) if "/" in text else mpfr(text.lower(), 0, 10, out)


def _es_over_n0(c: _Certificate, out: context) -> mpfr:
    """1/(2σ²)."""
    ratio = out.exp10(out.div(_real(c.decibels, out), 10))
    return ratio if c.scale == "esn0_db" else out.div(out.mul(ratio, c.k), c.n)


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


def _shares(c: _Certificate) -> dict[int, tuple[mpq, mpq]]:
    """d -> (A_d, 1) for word errors; for bit errors, Theorem 6's (A'_d, î_d / k)."""
    if c.error == "word":
        return {d: (count, mpq(1)) for d, count in c.counts.items()}
    cells = defaultdict(list)
    for (i, d), count in (c.iowe or {}).items():
        cells[d].append((mpq(i, c.k), count))
    return {d: (_sum([i * count for i, count in row]), max(row)[0]) for d, row in cells.items()}


def _weights(c: _Certificate) -> list[int]:
    return sorted(d for d in c.counts if d >= 1 and (c.d_star is None or d <= 2 * c.d_star))


def _formula(c: _Certificate, out: context, back: context) -> mpfr:
    """The bound at the certificate's d*: T(d*) plus a term for each weight up to 2d*."""

    def times(exact: mpq, *factors: mpfr) -> mpfr:
        return reduce(out.mul, factors, mpfr(exact, 0, out))

    one, weights, shares, snr = mpfr(1, 0, out), _weights(c), _shares(c), _es_over_n0(c, back)
    total, singles = mpfr(0, 0, out), [one] * len(weights)
    doubles = singles
    if c.d_star is not None:
        p, q = _q(1, snr, out, back), out.sub(one, _q(1, _es_over_n0(c, out), back, out))
        total = _escape(c.n, c.d_star, p, q, out)
        # A listed rival of weight d leaves at most d* - ⌈d/2⌉ errors outside its support.
        limits = {d: c.d_star - ((d + 1) // 2 if c.bound == "list" else 1) for d in weights}
        if c.bound != "truncated-union":
            singles = _at_most([(c.n - d, t) for d, t in limits.items()], p, q, out)
            doubles = _at_most([(c.n - 2 * d, t) for d, t in limits.items()], p, q, out)

    for d, single, double in zip(weights, singles, doubles, strict=True):
        count, (mean, most), q_d = c.counts[d], shares[d], _q(d, snr, out, back)
        paired = out.mul(q_d, out.sub(one, back.div(q_d, 2)))  # Q - Q²/2 rises with Q
        term = times(mean, q_d, single)  # Theorems 1 and 2
        if c.bound == "triplet":  # Theorem 3
            odd = count % 2
            term = out.add(times(count - odd, paired, double), times(odd, q_d, single))
        elif c.bound in ("improved-union", "list") and count > 1:  # Theorems 4 to 6
            term = min(term, times(most, out.add(times(count - 1, paired, double), q_d)))
        total = out.add(total, term)
    return total


# What a spectrum and a proof must satisfy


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


def _dual_counts(c: _Certificate) -> Iterator[mpq]:
    """MacWilliams: 2^-k Σ A_d K_j(d) for j = 1, 2, ...; all of them up to length 446."""
    before, now = dict.fromkeys(c.counts, 0), {d: a.numerator for d, a in c.counts.items()}
    for j in range(min(c.n, 1024, 200_000 // len(c.counts))):
        after = {d: ((c.n - 2 * d) * now[d] - (c.n - j + 1) * before[d]) // (j + 1) for d in now}
        before, now = now, after
        yield mpq(sum(now.values()), 2**c.k)


def _spectrum_faults(c: _Certificate) -> Iterator[str]:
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


def _faults(c: _Certificate) -> Iterator[str]:
    yield from (f"the spectrum is invalid: {fault}" for fault in _spectrum_faults(c))
    largest = c.n if c.known_up_to == c.n else c.known_up_to // 2
    if c.d_star is None and c.known_up_to < c.n:
        yield "a union bound over a truncated spectrum bounds nothing"
    if c.d_star is not None and not 0 <= c.d_star <= largest:
        yield f"d* must lie between 0 and {largest} for this spectrum"
    if c.bound == "triplet" and c.ensemble:
        yield "the triplet bound does not hold for an ensemble"
    if c.error == "bit" and c.bound not in BIT_BOUNDS:
        yield f"the {c.bound} bound does not cover bit errors"


# The verdict


def _contexts(bits: int) -> tuple[context, context]:
    return context(precision=bits, round=RoundUp), context(precision=bits, round=RoundDown)


def _printed(x: mpfr, digits: int, out: context) -> str:
    """x ≥ 0 in decimal, rounded as `out` rounds. gmpy2's own formats have been wrong."""
    if not 0 < x < float("inf"):
        return "0" if x == 0 else "inf"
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


def _whole(x: mpfr, bits: int, upward: bool) -> mpz:
    """x 2^bits, rounded up or down to a whole number."""
    mantissa, shift = x.as_mantissa_exp()
    return _shifted(mantissa << max(shift + bits, 0), max(-shift - bits, 0), upward)


def _shifted(number: mpz, bits: int, upward: bool) -> mpz:
    return -(-number >> bits) if upward else number >> bits


def _affordable(c: _Certificate, bits: int) -> bool:
    """A rough cost in microseconds, against 2 s and 20 ms for each character of the claim.

    MPFR's erfc(√z) sums a series that cancels 1.5 z bits, until z passes `asymptotic`.
    """
    snr, weights = float(_es_over_n0(c, context())), _weights(c)
    work = [(0 if c.d_star is None else 5 * c.n * (1 + len(weights).bit_length()), float(bits))]
    asymptotic = 4 ** (((bits + 64).bit_length() + 1) // 2)
    for z in (d * snr if d * snr < asymptotic else 0 for d in (1, 1, *weights)):
        work.append((bits // 8 + int(4 * z), bits + 1.5 * z))
    cost: float = sum(steps * (1 + (size / 1000) ** 1.5) for steps, size in work)
    return cost <= 2e6 + 2e4 * min(len(c.below), _MAX_DIGITS)


def _judge(c: _Certificate) -> tuple[str | None, str | None, bool]:
    """The objection if there is one, the recomputed bound, and whether MPFR's range is to blame."""
    if fault := next(_faults(c), None):
        return fault, None, False
    bits, enough = _FIRST_BITS, c.digits * 10 // 3 + _GUARD_BITS
    up, down = _contexts(bits)
    upper, lower, claimed = _formula(c, up, down), _formula(c, down, up), _real(c.below, up)
    objection, out_of_range = None, False
    if lower > claimed or claimed <= 0:
        objection = "the recomputed bound exceeds the claim, so it does not prove it"
    elif _real(c.value, up) < lower or _real(c.value, down) > claimed:
        objection = "the stated value does not lie between the recomputed bound and the claim"
    while objection is None and not upper <= _real(c.below, down):
        if out_of_range := claimed < up.pow(_real("0.5", up), -up.emin - c.n - enough):
            objection = "the claim lies beyond MPFR's range, which ends near 1e-323228497"
        elif bits >= enough:
            objection = f"the claim is not above the bound by a part in 10^{c.digits}"
        elif not _affordable(c, min(2 * bits, enough)):
            objection = "the claim is too close to the bound to check in good time; widen it"
        else:
            bits = min(2 * bits, enough)
            up, down = _contexts(bits)
            upper = _formula(c, up, down)
    return objection, _printed(upper, (bits - _GUARD_BITS) * 3 // 10, up), out_of_range


def verify_text(text: str) -> Verdict:
    """Check a certificate, given as JSON text; raise CertificateError if it is not one.

    >>> verdict = verify_text('''{"schema": "precise-bounds/certificate/1",
    ...   "claim": {"error": "word", "ebn0_db": "10", "below": "4e-6"},
    ...   "spectrum": {"name": "repetition:3", "origin": "computed", "n": 3, "k": 1,
    ...     "ensemble": false, "known_up_to": null, "counts": {"0": "1", "3": "1"}},
    ...   "proof": {"bound": "union", "d_star": null, "digits": 3, "value": "3.88e-6"}}''')
    >>> verdict.valid, verdict.bound
    (True, '3.87210821552204181883819037419e-06')
    """
    _check_library()
    c = _parse(text)
    objection, bound, out_of_range = _judge(c)
    decoder = "ML" if c.error == "word" or c.bound == "union" else "bit-optimal (bitwise MAP)"
    subject = "average over the ensemble" if c.ensemble else "for the code"
    reading = f" ({c.reading!a})" if c.reading else ""
    claim = (
        f"the {c.error} error probability of {decoder} decoding, {subject} {c.name!a} "
        f"[{c.n},{c.k}]{reading}, with BPSK on the AWGN channel at {c.scale[:2].title()}/N0 = "
        f"{c.decibels} dB, is at most {c.below}"
    )
    data = "spectrum" if c.error == "word" else "input-output enumerator"
    extent = f" up to weight {c.known_up_to}, with no word left out" if c.known_up_to < c.n else ""
    trusted = (
        f"that the certificate's {data} (origin: {c.origin!a}) is that of {c.name!a}{extent}; "
        f"the theorem behind the {c.bound} bound; and MPFR's directed rounding"
    )
    radius = "" if c.d_star is None else f" with d* = {c.d_star}"
    reason = objection or f"the {c.bound} bound{radius} does not exceed the claim"
    return Verdict(objection is None, reason, claim, bound, trusted, out_of_range)


# The library on trial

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
    printed = [_printed(_real("2/3000", out), 4, out) for out in (down, up)]
    yield "printing", printed == ["6.666e-04", "6.667e-04"]


# Reading


def _unique(pairs: list[tuple[Any, Any]]) -> dict[Any, Any]:
    if len(entries := dict(pairs)) < len(pairs):
        raise CertificateError("a key, or a cell of the input-output enumerator, appears twice")
    return entries


def _field(section: Any, key: str, *kinds: type) -> Any:
    if type(section) is not dict or key not in section or type(section[key]) not in kinds:
        wanted = " or ".join("null" if kind is type(None) else kind.__name__ for kind in kinds)
        raise CertificateError(f"the certificate needs a field {key!a} of type {wanted}")
    return section[key]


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


def _counts(pairs: list[tuple[Any, Any]]) -> dict[Any, mpq]:
    exact = {key: mpq(_matching(a, _COUNT, "a count or p/q")) for key, a in _unique(pairs).items()}
    return {key: count for key, count in exact.items() if count}


def _iowe(rows: list[Any]) -> dict[tuple[int, int], mpq]:
    if any(type(row) is not list or list(map(type, row)) != [int, int, str] for row in rows):
        raise CertificateError("each row of 'iowe' must be [i, d, \"count\"]")
    return {(0, 0): mpq(1)} | _counts([((i, d), count) for i, d, count in rows])


def _parse(text: str) -> _Certificate:
    if len(text) > _MAX_FILE_BYTES:
        raise CertificateError("a certificate is at most 256 MB long")
    try:
        document = json.loads(text, object_pairs_hook=_unique)
    except (ValueError, RecursionError) as error:
        raise CertificateError(f"this is not a certificate's JSON: {error}") from None
    _matching(_field(document, "schema", str), SCHEMA, f"the schema {SCHEMA}")
    claim, spectrum, proof = (_field(document, key, dict) for key in ("claim", "spectrum", "proof"))
    if len(scales := [key for key in _DECIBELS if key in claim]) != 1:
        raise CertificateError("the claim needs exactly one of 'ebn0_db' and 'esn0_db'")
    decibels, below, value = (
        _matching(_field(section, key, str), _REAL, f"a decimal or p/q for {key!a}")
        for section, key in ((claim, scales[0]), (claim, "below"), (proof, "value"))
    )
    for rounding in _contexts(_FIRST_BITS):
        _within(_real(decibels, rounding), scales[0], *_DECIBELS[scales[0]])
    error_kind = _matching(_field(claim, "error", str), "word|bit", "'word' or 'bit'")
    bound = _matching(_field(proof, "bound", str), "|".join(BOUNDS), f"one of {', '.join(BOUNDS)}")
    n = _within(_field(spectrum, "n", int), "n", 1, _MAX_LENGTH)
    known_up_to = _field(spectrum, "known_up_to", int, type(None))
    counts = [
        (int(_matching(d, "[0-9]{1,9}", "a weight")), count)
        for d, count in _field(spectrum, "counts", dict).items()
    ]
    has_iowe = error_kind == "bit" or spectrum.get("iowe") is not None
    return _Certificate(
        error=error_kind,
        scale=scales[0],
        decibels=decibels,
        below=below,
        name=_field(spectrum, "name", str),
        origin=_field(spectrum, "origin", str),
        reading=_field(spectrum, "reading", str) if "reading" in spectrum else "",
        n=n,
        k=_within(_field(spectrum, "k", int), "k", 0, _MAX_LENGTH),
        ensemble=_field(spectrum, "ensemble", bool),
        known_up_to=n if known_up_to is None else min(known_up_to, n),
        counts=_counts(counts),
        iowe=_iowe(_field(spectrum, "iowe", list)) if has_iowe else None,
        bound=bound,
        d_star=_field(proof, "d_star", type(None) if bound == "union" else int),
        digits=_within(_field(proof, "digits", int), "digits", 1, _MAX_DIGITS),
        value=value,
    )


def _main(arguments: list[str]) -> int:
    """Exit with 0 for a proven claim, 1 for an unproven one, and 2 for bad input."""
    try:
        if len(arguments) != 1:
            raise CertificateError("give one file: python verifier.py proof.json")
        with Path(arguments[0]).open(encoding="utf-8-sig") as file:
            verdict = verify_text(file.read(_MAX_FILE_BYTES + 1))
    except (OSError, UnicodeError, CertificateError, LibraryError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    print(verdict)
    return 0 if verdict else 1


if __name__ == "__main__":
    sys.exit(_main(sys.argv[1:]))
