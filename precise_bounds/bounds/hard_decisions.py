"""Decoders of hard decisions, whose errors also bound soft ML decoding (notes/decoders.md).

Each position is wrong with probability p = Q(1/σ), and e counts the wrong ones.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from gmpy2 import comb, lcm, mpq, mpz

from precise_bounds import costs
from precise_bounds.arithmetic.interval import Interval, Rational, minimum
from precise_bounds.bounds.channel import GUARD_BITS, Channel
from precise_bounds.bounds.problem import Curve, Problem, Value
from precise_bounds.bounds.written_caps import WrittenCaps
from precise_bounds.codes.caps import Structure, least_distance, structure_of
from precise_bounds.codes.linear import LinearCode
from precise_bounds.probability.binomial import binomial_range


def bounded_distance(problem: Problem) -> Curve:
    """Pr{e > t}, for t = ⌊(d − 1)/2⌋ and the greatest distance d that is proven."""
    spectrum, code = problem.knowledge.spectrum, problem.knowledge.construction
    structure = Structure()
    if spectrum.minimum_weight is None and isinstance(code, LinearCode):
        structure = structure_of(code)
    t = (least_distance(spectrum, structure) - 1) // 2

    def curve(channel: Channel) -> Value:
        p = _crossover(channel)
        return Value(binomial_range(p, 1 - p, problem.n, t + 1, problem.n), choices={"t": t})

    return curve


def hard_decision(problem: Problem) -> Curve:
    """Poltyrev's bound Σ_e min(C(n, e), S_e) p^e (1 − p)^{n−e} on ML decoding of hard decisions.

    S_e = Σ_d A_d Σ_{j ≥ d/2} h_j C(d, j) C(n − d, e − j), where h_j is ½ for a tie and else 1.
    """
    n, caps = problem.n, WrittenCaps(problem)
    patterns = cache(lambda: list(_failing_patterns(problem)))

    def curve(channel: Channel) -> Value:
        p, failing = _crossover(channel), patterns()
        q = 1 - p
        odds, value = p / q, Interval.of(0, p.precision)
        for many in reversed(failing):
            value = value * odds + many
        value = value * q**n + binomial_range(p, q, n, len(failing), n)
        choices = {"e": len(failing), **caps.choices(2 * len(failing))}
        return Value(minimum(value, 1), choices=choices)

    return curve


def hard_decision_seconds(problem: Problem, _: int) -> float:
    """The estimated time of the first point. The others take next to none."""
    n, k = problem.n, problem.k
    errors = next(e for e in range(n + 1) if 2 * e >= n or _log_choose(n, e) >= n - k)
    terms = min(errors, len(problem.shells)) * errors / 2
    return costs.seconds(python_step=terms * (3 + (n - k) / 1000))


def _log_choose(n: int, e: int) -> float:
    return (math.lgamma(n + 1) - math.lgamma(e + 1) - math.lgamma(n - e + 1)) / math.log(2)


def _crossover(channel: Channel) -> Interval:
    """p, with the bits that its n-th power and a sum of n terms lose."""
    bits = channel.bits + channel.n.bit_length() + GUARD_BITS
    return channel.q(1, bits).at(bits)


def _failing_patterns(problem: Problem) -> Iterator[Rational]:
    """S_0, S_1, … for as long as S_e < C(n, e). Their ratio never falls, so that is all of them.

    Adding one error to each pattern in every way gives (e + 1) S_{e+1} = (n − e) S_e + T_e, where
    T_e = Σ_i (A_{2i+1} + A_{2i+2}) (2i + 1) C(2i, i) C(n − 2i − 1, e − i).
    """
    n, pairs = problem.n, defaultdict[int, Rational](int)
    for shell in problem.shells:
        pairs[(shell.d - 1) // 2] += shell.words
    scale = lcm(*{mpz(count.denominator) for count in pairs.values()})  # makes all of it whole
    failing, every, terms = mpz(0), scale, dict[int, int]()
    for e in range(n + 1):
        if failing >= every:
            return
        yield mpq(failing, scale)
        if pairs[e]:
            terms[e] = mpz(pairs[e] * scale) * (2 * e + 1) * comb(2 * e, e)
        failing = ((n - e) * failing + sum(terms.values())) // (e + 1)
        every = every * (n - e) // (e + 1)
        terms = {i: term * (n - 1 - i - e) // (e - i + 1) for i, term in terms.items()}
