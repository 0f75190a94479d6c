"""Certificates of version 3: derived caps, the decoders, and bit errors from word errors."""

import json
import random
from collections import Counter
from fractions import Fraction
from functools import reduce
from itertools import product
from math import comb
from operator import getitem

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import precise_bounds as pb
from precise_bounds import verifier
from precise_bounds.any_code import Code
from precise_bounds.codes.caps import bound_counts, caps, with_fewer_checks
from precise_bounds.codes.polar_cosets import coset_caps
from precise_bounds.codes.polar_structure import PolarSegment
from precise_bounds.results.certificate_layout import _spectrum, _structure
from precise_bounds.verifier import CertificateError
from tests.codes.random_polar import random_code
from tests.codes.test_caps import small_codes
from tests.oracle.polar import coset_sum, last_value
from tests.oracle.small_codes import HAMMING
from tests.test_verifier_claims import (
    JSON_VALUES,
    LOOSE,
    META,
    UNION,
    altered,
    assert_refused,
    document,
    neighbours,
    places,
    verify,
)

POLAR = {"n": 16, "k": 8, "counts": {}, "known": 0}
POLAR["polar"] = [{"free": [6, 7, *range(10, 16)], "times": [1] * 16}]
CANCELLATION = {"bound": "successive-cancellation", "places": 30, "w": "1/4", "M": 12}
HARD = {"bound": "hard-decision", "digits": 30}
BOUNDED = {"bound": "bounded-distance", "digits": 30, "t": 4}


def third(*claims, **code):
    certificate = document(*claims, **code)
    del certificate["structure"]["supercode"]
    return certificate | {"schema": verifier.SCHEMA_3}


def derived(code, known, dual_known):
    """The engine's caps from a supercode and the dual, and a certificate that lists the same."""
    cut, larger = code.spectrum().truncated(known), with_fewer_checks(code._source, code.n // 4)
    counted = Code("a supercode", larger).spectrum().truncated(min(known + 2, code.n))
    supercodes = [(counted, bound_counts(counted, larger, [], None, 0))]
    dual = code.dual().spectrum().truncated(dual_known)
    structure = bound_counts(cut, code._source, supercodes, dual, 0.1)
    listed = {"spectrum": _spectrum(cut), "structure": _structure(cut, structure)}
    return caps(cut, structure), third(LOOSE) | listed


def parsed(certificate):
    code, claims = verifier._parse(json.dumps(certificate))
    assert not list(verifier._code_faults(code))
    return code, claims


def assert_meets(proof, side, value, certificate):
    """A claim a part in 10^21 to the safe side of the value holds, and the other one does not."""
    for shift in (1, -1):
        limit = str(Fraction(value) * (1 + Fraction(shift, 10**21)))
        verdict = verify(certificate | {"claims": [{"ebn0_db": "3"} | proof | {side: limit}]})
        assert verdict.valid == ((shift > 0) == (side == "below")) and not verdict.out_of_range


@given(small_codes(), st.integers(0, 10**6))
def test_the_verifier_derives_the_engines_caps_and_they_hold(code, seed):
    rng, whole = random.Random(seed), code.spectrum()
    known = rng.randrange(code.n // 2 + 1)
    limits, certificate = derived(code, known, rng.randrange(code.n // 2 + 1))
    most = parsed(certificate)[0].most_words
    assert all(whole[w] <= most.get(w, 0) <= limits.get(w, 0) for w in range(known + 1, code.n + 1))


@given(small_codes(), st.integers(0, 10**6))
def test_any_multipliers_give_true_caps_or_are_refused(code, seed):
    rng, whole = random.Random(seed), code.spectrum()
    known, dual_known = rng.randrange(code.n // 2 + 1), rng.randrange(code.n // 2 + 1)
    certificate = derived(code, known, dual_known)[1]
    structure = certificate["structure"]
    structure["dual"] = _spectrum(code.dual().spectrum().truncated(dual_known))
    for best in [{}] * 4 + structure.get("multipliers", []):
        size = max(map(abs, map(int, best.values())), default=0) >> rng.randrange(12) or 9
        changes = {str(rng.randint(0, code.n)): rng.randint(-size, size) for _ in range(2)}
        y = {j: int(best.get(j, 0)) + changes.get(j, 0) for j in best | changes}
        structure["multipliers"] = [{j: str(y[j]) for j in y}]
        if any(y[j] < 0 and int(j) > dual_known for j in y):
            assert "not negative" in verify(certificate).reason
        else:
            most = parsed(certificate)[0].most_words
            assert all(most[w] >= count for w, count in whole.counts.items())


@pytest.mark.parametrize("seed", range(40))
def test_the_coset_caps_are_the_oracles_and_no_looser_than_the_engines(seed):
    rng = random.Random(seed)
    segments, rows = random_code(rng)
    n, top = rows.shape[1], rng.randint(0, rows.shape[1])
    own = tuple(verifier._segment(segment.to_json()) for segment in segments)
    limits, exact = verifier._coset_caps(own, top, range(1, n + 1)), coset_sum(segments) + [0] * n
    for w, cap in limits.items():
        assert exact[w] <= cap <= coset_caps(segments, top).cap(w)


def test_the_worked_values():
    """They were computed separately in Arb, and rounded to nearest."""
    assert_meets(CANCELLATION, "below", "6.398846651732878938621e-2", third(**POLAR))
    bch = third(n=63, k=39, counts=pb.code("bch:63,39").spectrum().counts)
    assert_meets(BOUNDED | {"ebn0_db": "6"}, "below", "1.494624851839804125116e-3", bch)
    assert_meets(HARD | {"ebn0_db": "6"}, "below", "5.141596006479893281101e-4", bch)
    most = parsed(third(LOOSE, **POLAR, coset_weight=16))[0].most_words
    assert (most[4], most[6], most[8], 5 in most) == (44, 128, 256, False)


def literal_cancellation(segments, sigma, w, last):
    def start(t):
        if not t:
            return {last if t is None else 0: 1}
        edges = [-mpmath.inf, *(w * (q + 0.5) for q in range(-last, last)), mpmath.inf]
        below = [mpmath.ncdf(edge, t, sigma * mpmath.sqrt(t)) for edge in edges]
        return {q: below[q + last + 1] - below[q + last] for q in range(-last, last + 1)}

    def rule(combine):
        def masses(a, b):
            result = Counter()
            for x, y in product(a, b):
                result[combine(x, y)] += a[x] * b[y]
            return result

        return masses

    on_zero = rule(lambda x, y: int(np.sign(x * y)) * min(abs(x), abs(y)))
    on_one = rule(lambda x, y: max(-last, min(x + y, last)))
    starts = [(list(map(start, each.times)), i) for each in segments for i in each.free]
    ends = [last_value(values, i, on_zero, on_one) for values, i in starts]
    return min(sum(end[q] * (1 - np.sign(q)) / 2 for end in ends for q in end), 1)


@pytest.mark.parametrize("seed", range(25))
def test_successive_cancellation_is_its_literal_sum_and_too_few_bits_only_raise_it(seed):
    rng = random.Random(seed)
    segments, rows = random_code(rng, 3)
    last, db = rng.randint(1, 3), rng.randint(0, 9)
    proof = CANCELLATION | {"M": last, "esn0_db": str(db), "below": "0.5"}
    size = {"n": max(rows.shape), "k": len(rows), "counts": {}, "known": 0}
    polar = [segment.to_json() for segment in segments]
    code, [claim] = parsed(third(**size, polar=polar) | {"claims": [proof]})
    with mpmath.workdps(50):
        true = literal_cancellation(
            segments, (2 * mpmath.mpf(10) ** (mpmath.mpf(db) / 10)) ** -0.5, 0.25, last
        )
        for fixed, floating in ((110, 200), (200, 12), *((bits, 200) for bits in range(2, 26, 3))):
            mu = verifier._mu(code, claim, floating)
            value = verifier._fraction(verifier._cancellation(code, claim.choices, mu, fixed).high)
            excess = mpmath.mpf(value.numerator) / value.denominator - true
            assert -1e-45 < excess < (1e-25 if fixed == 110 else 1.1)


def test_each_position_takes_the_decoders_term_or_the_union_bound():
    """The cosets of 6 and 7 hold 32 words of weight 4, which the count of 28 caps."""
    counts, free = pb.code("polar:16,8").spectrum().counts, POLAR["polar"][0]["free"]
    inside, outside = (PolarSegment(part, (1,) * 16) for part in (free[:2], free[2:]))
    with mpmath.workdps(40):
        sigma = mpmath.mpf(10) ** mpmath.mpf("-0.15")
        words = (min(c, int(counts.get(d, 0))) for d, c in enumerate(coset_sum([inside])))
        value = sum(a * mpmath.ncdf(-mpmath.sqrt(d) / sigma) for d, a in enumerate(words))
        value += literal_cancellation([outside], sigma, 0.25, 3)
        proof = CANCELLATION | {"bound": "cancellation-union", "M": 3, "top": 16}
        whole = third(**POLAR | {"counts": counts, "known": None})
        assert_meets(proof | {"union": [free[:2]]}, "below", str(value), whole)


def test_a_claim_by_successive_cancellation_trusts_only_the_positions():
    trusted = verify(third(CANCELLATION | {"below": "0.07"}, **POLAR)).trusted
    assert "is a polar code" in trusted and "spectrum" not in trusted


def bits(*claims, known=None, table=True, **labels):
    """The Hamming code, with the encoder whose input-output enumerator is `IOWE`."""
    certificate = third(*claims, n=7, k=4, counts=HAMMING, known=known) | {"error": "bit"}
    if table:
        labels["iowe"] = [[i, d, str(a)] for (i, d), a in IOWE.items() if d <= (known or 7)]
    else:
        labels.setdefault("input_weights", [row for row in SUMS if row[0] <= (known or 7)])
    return certificate | {"spectrum": certificate["spectrum"] | labels}


IOWE = {(1, 3): 3, (2, 3): 3, (3, 3): 1, (1, 4): 1, (2, 4): 3, (3, 4): 3, (4, 7): 1}
SUMS = [[3, 1, 3, "12"], [4, 1, 3, "16"], [7, 4, 4, "4"]]
UPPER = {"bound": "from-word-errors", "digits": 30, "tau": 2, "word": UNION}
LOWER = {"bound": "from-word-errors-lower", "digits": 30, "tau": 2}
LOWER["word"] = {"bound": "second-moment", "digits": 30, "mu1": None, "v1": "1"}
LOWER["word"] |= {"a": {"3": "1"}, "overlaps": "worst-case"}


@pytest.mark.parametrize(
    ("code", "excess", "shortfall"),
    [  # The sums of max(i − 2, 0) and of max(2 − i, 0) for each weight, worked by hand.
        ({}, {3: 1, 4: 3, 7: 2}, {3: 3, 4: 1}),
        ({"table": False}, {3: 2.5, 4: 4.5, 7: 2}, {3: 4.5, 4: 2.5}),
        ({"known": 4}, {3: 1, 4: 3, 5: 6, 6: 2, 7: 2}, {3: 3, 4: 1, 5: 3, 6: 1, 7: 1}),
    ],
)
def test_bit_errors_from_word_errors(code, excess, shortfall):
    words = parsed(bits(LOOSE, **code))[0].most_words
    with mpmath.workdps(40):
        ratio = mpmath.mpf(10) ** mpmath.mpf("0.7") * 4 / 7

        def union(counts):
            return sum(a * mpmath.erfc(mpmath.sqrt(d * ratio)) / 2 for d, a in counts.items() if d)

        word = verify(bits(LOWER["word"] | {"ebn0_db": "7", "above": "1e-9"}) | {"error": "word"})
        upper = (2 * union({d: int(a) for d, a in words.items()}) + union(excess)) / 4
        assert_meets(UPPER | {"ebn0_db": "7"}, "below", str(upper), bits(**code))
        verdict = verify(bits(LOWER | {"ebn0_db": "7", "above": "1e-9"}, **code))
        lower = (2 * mpmath.mpf(word.bound) - union(shortfall)) / 4
        assert abs(mpmath.mpf(verdict.bound) / lower - 1) < 1e-18 and "of ML" in verdict.claim


@pytest.mark.parametrize(
    "certificate",
    [
        *(third(x | {"below": "1/2"}) for x in (HARD, BOUNDED | {"t": 3})),
        *(bits(UPPER | {"below": "1/2", "word": x}) for x in (UNION, HARD)),
        *(bits(LOWER | {"above": "1e-9", "word": x}) for x in (LOWER["word"], META)),
    ],
)
def test_few_bits_leave_a_bound_on_its_safe_side(certificate, monkeypatch):
    code, [claim] = parsed(certificate)
    side, mu = claim.side, verifier._mu

    def safe_end(precision, error):
        """Only the bound on that kind of error is computed at that precision."""
        monkeypatch.setattr(
            verifier, "_mu", lambda c, x, _: mu(c, x, precision if c.error == error else 300)
        )
        value = verifier._recomputed(code, claim)
        return verifier._fraction(value.high) if side == "below" else -verifier._fraction(value.low)

    fine = safe_end(300, "word")
    assert all(safe_end(few, x) > fine for few in range(10, 22) for x in {"word", code.error})


def test_bit_errors_take_the_safe_end_of_the_word_errors(monkeypatch):
    code, claims = parsed(bits(UPPER | {"below": "1/2"}, LOWER | {"above": "1e-9"}))
    mu = verifier._mu(code, claims[0], 99) * 9  # so that the union bounds are negligible
    wide = verifier._Interval(mu.of(0.25).low, mu.of(0.75).high, mu.up, mu.down)
    monkeypatch.setattr(verifier, "_recomputed", lambda *_: wide)
    upper, lower = (verifier._from_words(code, x.choices, x.side, mu) for x in claims)
    assert (float(upper.high), float(lower.low)) == (0.75 * 2 / 4, 0.25 * 2 / 4)


def test_each_end_of_the_hard_decisions_sum_is_the_safe_one():
    """A wide σ shows which end of p or of 1 − p is taken, and an exact one how the sum rounds."""
    code, _ = parsed(third(LOOSE))
    up, down = verifier._contexts(20)

    class Given:
        def __init__(self, low, high):
            self.p = verifier._Interval(*(verifier._real(x, up) for x in (low, high)), up, down)
            self.of, self.q, self.up, self.down = self.p.of, lambda: self.p, up, down

    for (low, high), t in product([("1/64", "1/32"), ("1/2", "3/4"), ("5/16", "5/16")], (0, 3, 22)):
        value = verifier._hard_decisions(code, verifier._HardDecisions(t), Given(low, high)).high
        p, q = Fraction(high), 1 - Fraction(low)
        assert verifier._fraction(value) >= sum(
            comb(24, e) * p**e * q ** (24 - e) for e in range(t + 1, 25)
        )


def test_a_capped_word_of_a_systematic_encoder_has_no_more_ones_than_its_weight():
    cut = {"n": 24, "k": 12, "known": 7, "distance": 8}
    for systematic, share in ((False, 1), (True, Fraction(8, 12))):
        certificate = third(LOOSE, **cut) | {"error": "bit"}
        certificate["spectrum"] |= {"input_weights": [], "systematic": systematic}
        assert parsed(certificate)[0].shells[8] == (759, 759 * share, share)
        assert ("systematic" in verify(certificate).trusted) == systematic


def test_the_sums_give_the_papers_bit_bounds_as_the_whole_table_does():
    for proof in (UNION, UNION | {"bound": "list", "d_star": 3}):
        whole, summed = (verify(bits(proof | {"below": "0.9"}, table=x)) for x in (True, False))
        assert whole and summed and whole.bound == summed.bound


def test_the_verdict_states_the_design_rate_and_the_encoder_once():
    old = document(LOOSE, ensemble=True)
    assert "the number of words taken from the design rate 12/24" in verify(old).claim
    assert verify(altered(old, ("spectrum", "reading"), "design rate")).claim.count("design") == 1
    assert "design" not in verify(document(LOOSE)).claim
    assert "encoder: the one whose input weights" in verify(bits(LOOSE)).claim
    assert verify(bits(LOOSE, reading="encoder: systematic")).claim.count("encoder") == 1


def spectrum(n, k, counts, known, ensemble=False):
    return document(n=n, k=k, counts=counts, known=known, ensemble=ensemble)["spectrum"]


PLAIN = {"distance": 1, "divisor": 1, "all_ones": False}
DUAL = spectrum(7, 3, {}, 3)
CUT = {"n": 7, "k": 4, "counts": HAMMING, "known": 3}


def within(larger):
    return third(LOOSE, **CUT, supercodes=[{"spectrum": larger, "structure": PLAIN}])


def program(y, dual=DUAL):
    return third(LOOSE, **CUT, dual=dual, multipliers=[y])


@pytest.mark.parametrize(
    ("certificate", "reason"),
    [
        (program({"4": "-1"}), "multiplier 4 must"),
        (program({"8": "1"}), "multiplier 8 must"),
        (program({"1": "1/2"}), "multiplier 1 must"),
        (third(LOOSE, **CUT, multipliers=[{"1": "1"}]), "multiplier 1 must"),
        (program({}, spectrum(7, 4, {}, 3)), "dimension 3"),
        (program({}, spectrum(7, 3, {1: 8}, 3)), "A_1 exceeds"),
        (program({}, spectrum(7, 3, {}, 3, True)), "must be one code"),
        (program({}, spectrum(7, 3, {}, 6)), "by their moments"),
        (within(spectrum(7, 5, {3: 6}, 3)), "no supercode"),
        (within(spectrum(7, 3, {}, 0)), "no smaller"),
        (within(spectrum(7, 5, {3: 7}, 6)), "add up to less than 2^4"),
        (third(CANCELLATION | {"below": "0.9"}), "needs the code's polar structure"),
        (third(LOOSE, **POLAR | {"k": 7}), "as many free positions"),
        (third(LOOSE, **POLAR | {"n": 15}), "more than 15 bits"),
        (third(LOOSE, **POLAR, ensemble=True), "an ensemble has none"),
        (third(LOOSE, polar=[{"free": [0], "times": [1] * 3}]), "2^m entries"),
        (third(LOOSE, polar=[{"free": [1, 1], "times": [1, 1]}]), "distinct"),
        (third(LOOSE, polar=[{"free": [0], "times": [-1]}]), "whole numbers"),
        (third(BOUNDED | {"below": "0.9"}), "distance of 8 does not correct 4"),
        (third(BOUNDED | {"below": "0.9", "t": 0}, ensemble=True), "not hold for an ensemble"),
        (third(UPPER | {"below": "0.9"}), "does not cover word errors"),
        (bits(HARD | {"below": "0.9"}), "does not cover bit errors"),
        (bits(UPPER | {"below": "0.9", "word": UPPER}), "a bound on word errors"),
        (bits(UPPER | {"below": "0.9", "word": META}), "expected one of union"),
        (bits(UPPER | {"below": "0.9", "word": BOUNDED}), "does not correct 4"),
        (bits(LOOSE, table=False, input_weights=SUMS[:2]), "one row for each"),
        (bits(LOOSE, table=False, input_weights=[[3, 2, 3, "12"], *SUMS[1:]]), "out of order"),
        (bits(LOOSE, table=False, input_weights=[[3, 1, 3, "11"], *SUMS[1:]]), "don't add up"),
        (
            bits(LOOSE, known=3, table=False, input_weights=[[3, 1, 4, "12"]], systematic=True),
            "not systematic",
        ),
    ],
)
def test_each_fault_is_named(certificate, reason):
    assert_refused(certificate, reason)


def test_version_3_takes_no_cap_on_trust_and_names_each_count_that_it_does():
    stated = third(LOOSE, known=8)
    stated["structure"]["supercode"] = {"12": "0"}
    assert parsed(stated)[0].most_words[12] >= 2576
    trusted = verify(derived(pb.code("bch:31,16"), 5, 6)[1]).trusted
    assert "that of the dual of the code up to weight 6" in trusted and "limits" not in trusted
    trusted = verify(within(spectrum(7, 5, {3: 9}, 3))).trusted
    assert "that of the [7,5] supercode up to weight 3" in trusted


def test_no_altered_multiplier_proves_a_claim_below_the_codes_own_union_bound():
    code = pb.code("bch:15,7")
    certificate = derived(code, 4, 4)[1]
    true = Fraction(pb.evaluate(code, "union", 3).text)
    loose, false = (
        UNION | {"ebn0_db": "3", "below": str(true * x)} for x in (3, Fraction("0.999"))
    )
    certificate["structure"].pop("supercodes", None)
    assert verify(certificate | {"claims": [loose]})
    certificate["claims"] = [false]
    paths = [path for path in places(certificate) if "multipliers" in path and len(path) == 4]
    assert len(paths) > 5
    for path in paths:
        value = reduce(getitem, path, certificate)
        for change in [(), (str(-int(value)),), *zip(neighbours(value))]:
            assert not verify(altered(certificate, path, *change))


FUZZED = [
    third(
        CANCELLATION | {"places": 3, "M": 2, "below": "0.9"},
        CANCELLATION | {"bound": "cancellation-union", "union": [[1]], "top": 1, "below": "0.9"},
        LOOSE,
        n=2,
        k=1,
        counts={},
        known=0,
        polar=[PolarSegment((1,), (1, 1)).to_json()],
        coset_weight=1,
    ),
    within(spectrum(7, 5, {3: 9}, 3)),
    program({"0": "-1", "1": "1"}) | {"claims": [HARD | {"ebn0_db": "3", "below": "0.9"}]},
    bits(
        UPPER | {"below": "0.9"}, LOWER | {"above": "1e-9"}, known=4, table=False, systematic=True
    ),
]


@settings(max_examples=150)
@given(st.sampled_from(FUZZED), st.data())
def test_fuzzing_ends_in_a_verdict_or_an_error(certificate, data):
    path = data.draw(st.sampled_from(list(places(certificate))))
    try:
        outcome = verify(altered(certificate, path, data.draw(JSON_VALUES)))
    except CertificateError as error:
        outcome = error
    assert str(outcome).isascii()


def test_a_punctured_position_cannot_pass_for_a_shortened_one():
    options = {"ebn0_db": [6], "bounds": "successive-cancellation", "digits": 3}
    proof = pb.certify(pb.code("polar:8,2").punctured([0, 1, 2]), **options)._document()
    assert "is 0 at each position" not in str(verifier.verify_text(json.dumps(proof)))
    (segment,) = proof["structure"]["polar"]
    segment["times"] = [t or None for t in segment["times"]]
    verdict = verifier.verify_text(json.dumps(proof))
    assert not verdict and "shortened positions leave no word" in verdict.reason
    shortened = pb.verify(pb.certify("polar:16,8,shorten=2", **options))
    assert shortened and "is 0 at each position that is shortened" in str(shortened)
