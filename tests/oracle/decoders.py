"""The error probabilities of real decoders, literally, from the `choices` that a result reports."""

from functools import cache
from math import comb
from types import SimpleNamespace

from flint import arb, arb_poly, fmpq

from tests.oracle.balls import narrow, rational
from tests.oracle.chosen import inverse_sigma, normal_between
from tests.oracle.polar import coset_sum, last_value
from tests.oracle.tails import gaussian_tail


def position_terms(n, k, ebn0_db, choices):
    """Pr{q_i < 0} + ½ Pr{q_i = 0} for each free position, at the current precision."""
    w, clip, mu = rational(choices["w"]), choices["M"], inverse_sigma(n, k, ebn0_db)
    levels, known = range(-clip, clip + 1), []

    def numbered(masses):
        known.append(masses)
        return len(known) - 1

    @cache
    def received(t):
        if not t:
            return numbered({clip if t is None else 0: arb(1)})
        edges = [(w * fmpq(2 * q + 1, 2) - t) * mu / arb(t).sqrt() for q in levels[:-1]]
        cells = map(normal_between, [None, *edges], [*edges, None])
        return numbered(dict(zip(levels, cells, strict=True)))

    @cache
    def on_zero(one, other):
        masses = dict.fromkeys(levels, arb(0))
        for a, x in known[one].items():
            for b, y in known[other].items():
                masses[min(abs(a), abs(b)) * (1 if a * b > 0 else -1)] += x * y
        return numbered(masses)

    @cache
    def on_one(one, other):
        a, b = (arb_poly([known[x].get(q, 0) for q in levels]) for x in (one, other))
        masses = dict.fromkeys(levels, arb(0))
        for q, mass in enumerate((a * b).coeffs(), -2 * clip):
            masses[max(-clip, min(q, clip))] += mass
        return numbered(masses)

    for segment in choices["segments"]:
        for i in segment["free"]:
            masses = known[last_value([received(t) for t in segment["times"]], i, on_zero, on_one)]
            yield sum((x for q, x in masses.items() if q < 0), masses.get(0, arb(0)) / 2)


def successive_cancellation(n, k, ebn0_db, choices, bits):
    return narrow(lambda: sum(position_terms(n, k, ebn0_db, choices)).min(1), bits)


def cancellation_union(n, k, counts, ebn0_db, choices, bits):
    """`counts` holds the caps too."""
    pairs = list(zip(choices["segments"], choices["union"], strict=True))
    others = [{**x, "free": [i for i in x["free"] if i not in union]} for x, union in pairs]
    exact = coset_sum([SimpleNamespace(free=union, times=x["times"]) for x, union in pairs])

    def cap(d):
        if d <= choices["top"]:
            return exact[d] if d < len(exact) else 0
        return (fmpq(2) ** min(e + s * d for s, e in enumerate(choices["exponents"]))).floor()

    def compute():
        mu = inverse_sigma(n, k, ebn0_db)
        union = (min(int(a), cap(d)) * gaussian_tail(arb(d).sqrt() * mu) for d, a in counts.items())
        terms = position_terms(n, k, ebn0_db, {**choices, "segments": others})
        return (sum(union, arb(0)) + sum(terms)).min(1)

    return narrow(compute, bits)


def _over_patterns(n, k, ebn0_db, failing, bits):
    def compute():
        p = gaussian_tail(inverse_sigma(n, k, ebn0_db))
        return sum(arb(many) * p**e * (1 - p) ** (n - e) for e, many in enumerate(failing))

    return narrow(compute, bits)


def bounded_distance(n, k, ebn0_db, choices, bits):
    failing = [comb(n, e) if e > choices["t"] else 0 for e in range(n + 1)]
    return _over_patterns(n, k, ebn0_db, failing, bits)


def hard_decision(n, k, counts, ebn0_db, bits):
    def wins(d, e):
        return sum(
            fmpq(comb(d, j) * comb(n - d, e - j), 2 if 2 * j == d else 1)
            for j in range(-(-d // 2), e + 1)
        )

    failing = [
        min(fmpq(comb(n, e)), sum((rational(a) * wins(d, e) for d, a in counts.items()), fmpq(0)))
        for e in range(n + 1)
    ]
    return _over_patterns(n, k, ebn0_db, failing, bits)
