"""Random comparisons of the engine with the Arb oracle, for the quick tests and the long audit.

A case is drawn from a seed alone. It fails unless the engine's interval meets the oracle's far
narrower ball, and unless it is as narrow as was promised.
"""

import random
from collections import Counter
from fractions import Fraction
from functools import reduce
from math import comb

from flint import arb, ctx

import precise_bounds as pb
from precise_bounds.arithmetic.enclosure import enclose, interval_of
from precise_bounds.arithmetic.exact import exact
from precise_bounds.arithmetic.interval import UndecidedError
from precise_bounds.arithmetic.printing import bits_for
from precise_bounds.bounds import registry
from precise_bounds.bounds.channel import Snr
from precise_bounds.codes.knowledge import Knowledge
from precise_bounds.effort import QUICK
from precise_bounds.jobs.evaluation import Evaluator
from tests import oracle
from tests.oracle import chosen, decoders
from tests.oracle.balls import rational
from tests.oracle.bits import sum_over_thresholds

_ORACLE_EXTRA_BITS = 110


def assert_encloses(enclosure, ball, context=""):
    assert oracle.overlaps(enclosure.lower, enclosure.upper, ball), (context, enclosure, ball)


def assert_narrow(enclosure, context=""):
    assert interval_of(enclosure).accuracy >= bits_for(enclosure.digits), (context, enclosure)


def random_code(rng, longest=20):
    """A random encoder's spectrum with its input-output enumerator, by brute force."""
    n = rng.choice([rng.randint(1, 3), rng.randint(1, longest), rng.randint(4, longest)])
    k = rng.choice([1, n, rng.randint(1, n), rng.randint(1, n)])
    k = min(k, 9)
    density = rng.choice([0.1, 0.5, 0.5, 0.9])
    rows = [1 << i | sum((rng.random() < density) << j for j in range(k, n)) for i in range(k)]
    words = [(0, 0)]
    for row in rows:
        words += [(weight + 1, word ^ row) for weight, word in words]
    iowe = Counter((weight, word.bit_count()) for weight, word in words)
    return pb.Spectrum(n, k, Counter(word.bit_count() for _, word in words), iowe=iowe)


def random_ensemble(rng, longest=20):
    n = rng.randint(1, longest)
    if rng.random() < 0.3:
        k = rng.randint(1, 5)
        return pb.code(f"ra:{k * rng.randint(2, 4)},{k}").spectrum(iowe=True)
    if n < 3 or rng.random() < 0.7:
        return pb.code(f"random:{n},{rng.randint(1, n)}").spectrum()
    # Few words, so that the best cone is very wide or does not exist.
    total = rng.choice([2 + Fraction(1, 10 ** rng.randint(1, 6)), Fraction(2), Fraction(3, 2)])
    weights = rng.sample(range(1, n), 2)
    counts = {d: min(total / 2, comb(n, d)) for d in weights}
    return pb.Spectrum(n, 1, counts, ensemble=True)


def random_decibels(rng):
    low, high = rng.choice([(-3, 8), (-3, 8), (-50, 0), (5, 25), (20, 200)])
    return (
        rng.choice([-50, 200])
        if rng.random() < 0.06
        else Fraction(rng.randint(8 * low, 8 * high), 8)
    )


def random_digits(rng):
    return rng.choice([1, 2, 3, rng.randint(1, 20), rng.randint(1, 60)])


def check_tail(seed):
    rng = random.Random(seed)
    digits = random_digits(rng)
    size = Fraction(rng.randint(0, 10**6), 10**5) * Fraction(10) ** rng.choice(
        [-30, -2, 0, 0, 1, 5]
    )
    name = rng.choice(["q_function", "binomial_sum", "triplet_error"])
    if name == "q_function":
        arguments = (rng.choice([1, 1, -1]) * size,)
    elif name == "triplet_error":
        arguments = (size, Fraction(rng.randint(0, 15707), 10 ** rng.choice([4, 4, 6, 12])))
    else:
        n = rng.choice([rng.randint(0, 4), rng.randint(0, 300)])
        p = Fraction(rng.randint(0, 1000), 10 ** rng.choice([3, 3, 5, 400]))
        ends = sorted(rng.randint(-1, n + 1) for _ in range(2))
        arguments = (rng.choice([p, 1 - p]), n, *ends)
    enclosure = getattr(pb, name)(*arguments, digits=digits)
    ball = getattr(oracle, name)(*arguments, bits_for(digits) + _ORACLE_EXTRA_BITS)
    assert_encloses(enclosure, ball, (name, arguments))
    assert_narrow(enclosure, (name, arguments))
    return name


def truth(name, spectrum, error, db, cap, **options):
    """The oracle's ball; for `best` at quick effort, the least of every upper bound in it."""
    if name == "best":
        rows = registry.applicable(spectrum, error, cap=True)
        names = [row.name for row in rows if row.upper and row.name in oracle.BOUND_NAMES]
        names += [row.name for row in rows if row.name in ("bounded-distance", "from-word-errors")]
        with ctx.workprec(2 * options["bits"]):
            return reduce(arb.min, [truth(x, spectrum, error, db, True, **options) for x in names])
    n, k, known = spectrum.n, spectrum.k, spectrum.known_up_to
    counts = {d: a for d, a in spectrum.counts.items() if d}
    if name == "bounded-distance":
        t = (min(counts, default=(known or 0) + 1) - 1) // 2
        return decoders.bounded_distance(n, k, db, {"t": t}, options["bits"])
    iowe = dict(spectrum.iowe) if error == "bit" else None
    if cap and known is not None and name != "triplet" and registry.find(name).upper:
        caps = chosen.caps(n, k, counts, known, spectrum.ensemble)
        counts, known = counts | caps, None
        iowe = iowe and iowe | {(k, d): count for d, count in caps.items()}
    if name == "from-word-errors":
        words = truth("best", spectrum, "word", db, True, **options)
        table = {(i, d): rational(count) for (i, d), count in iowe.items() if d}
        return sum_over_thresholds("upper", n, k, table, db, words, options["bits"] - 10)
    return oracle.bound(name, n, k, counts, db, known_up_to=known, iowe=iowe, **options)


def check_bound(seed, names=(*oracle.BOUND_NAMES * 4, "best"), longest=20):
    """Returns the bound's name. Raises oracle.OutOfReach where the oracle has no answer."""
    rng = random.Random(seed)
    row = registry.find(rng.choice(names))
    while True:
        spectrum = (random_code if rng.random() < 0.65 else random_ensemble)(rng, longest)
        error = "bit" if spectrum.iowe and rng.random() < 0.3 else "word"
        if rng.random() < 0.2:
            spectrum = spectrum.truncated(rng.randint(0, spectrum.n))
        cap = spectrum.known_up_to is not None and rng.random() < 0.5
        if row.unmet_need(spectrum, error, cap) is None:
            break
    known = spectrum.known_up_to
    widest = spectrum.n if known is None or row.takes_caps(cap) else known // 2
    d_star = rng.randint(0, widest) if row.has_radius and rng.random() < 0.25 else None
    db, digits = random_decibels(rng), random_digits(rng)
    gain = row.name in oracle.GAIN_NAMES and known is None and rng.random() < 0.3
    context = (row.name, spectrum, error, str(db), d_star, digits, cap)

    asked = {"error": error, "d_star": d_star, "gain": gain, "cap": cap, "effort": "quick"}
    result = pb.evaluate(spectrum, row.name, db, digits=digits, **asked)
    assert_narrow(result.enclosure, context)
    case = (row.name, spectrum.n, spectrum.k, {d: a for d, a in spectrum.counts.items() if d}, db)
    bits = bits_for(digits) + _ORACLE_EXTRA_BITS
    ball = truth(row.name, spectrum, error, db, cap, d_star=d_star, bits=bits)
    assert_encloses(result.enclosure, ball, context)

    # One attempt at very few bits, where a fault in rounding is not hidden by spare ones.
    evaluator = Evaluator(row, Knowledge(spectrum, effort=QUICK), error, d_star, cap)
    try:
        coarse = evaluator._curve(evaluator.channel(Snr(exact(db)), rng.randint(2, 12)))
        assert_encloses(enclose(coarse.interval, 1), ball, context)
    except UndecidedError:
        pass  # it says that it can't tell, which is no wrong answer

    if d_star is None and result.d_star is not None:
        winner = result.winner or row.name
        attained = truth(
            winner, spectrum, error, db, result.capped, d_star=result.d_star, bits=bits
        )
        assert_encloses(result.enclosure, attained, ("d*", result.d_star, context))
    if gain:
        assert_narrow(result.gain, ("gain", context))
        iowe = dict(spectrum.iowe) if error == "bit" else None
        saved = oracle.gain(*case, d_star=d_star, bits=bits, iowe=iowe)
        assert_encloses(result.gain, saved, ("gain", context))
    return row.name
