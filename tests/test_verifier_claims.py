"""Certificates of version 2, built by hand: caps, the lattice bounds and the second moment."""

import copy
import json
import re
from collections import Counter
from fractions import Fraction
from functools import reduce
from itertools import combinations_with_replacement
from operator import getitem
from pathlib import Path

import gmpy2
import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import precise_bounds as pb
from precise_bounds import verifier
from precise_bounds.verifier import CertificateError, verify_text
from tests.oracle.small_codes import GOLAY, HAMMING

PLAIN = {"distance": 1, "divisor": 1, "all_ones": False, "supercode": {}}
GOLAY_PAIRS = {
    (8, 8): {0: 22770, 2: 340032, 4: 212520},
    (8, 12): {2: 340032, 4: 1275120, 6: 340032},
    (12, 12): {0: 2576, 4: 1275120, 6: 4080384, 8: 1275120},
}
SOFT = {"bound": "soft-list", "places": 24, "w": "1/4", "L": 6, "limit": 192}
SOFT["g"] = [8, 7, 6, 4, 3, 2, 1, 1, 0, 0, 0, 0, 0]
META = {"bound": "meta-converse", "places": 30, "h": "0.5", "L": 12, "gamma": 31}
META["e"] = [2, 2, 1, 1, 1] + [0] * 8
WORST = {"bound": "second-moment", "digits": 30, "mu1": "1.55", "v1": "0.9"}
WORST |= {"a": {"8": "1", "12": "0.25"}, "overlaps": "worst-case"}
COUNTED = WORST | {"overlaps": "counted", "words": {"8": "759", "12": "2576"}}
COUNTED["N"] = [[*pair, j, str(n)] for pair, row in GOLAY_PAIRS.items() for j, n in row.items()]
UNION = {"bound": "union", "d_star": None, "digits": 30}


def document(*claims, n=24, k=12, counts=GOLAY, known=None, ensemble=False, **structure):
    kept = {str(d): str(a) for d, a in counts.items() if known is None or d <= known}
    spectrum = {"name": "a code", "origin": "by hand", "n": n, "k": k, "ensemble": ensemble}
    return {
        "schema": verifier.SCHEMA_2,
        "error": "word",
        "spectrum": spectrum | {"known_up_to": known, "counts": {"0": "1"} | kept},
        "structure": PLAIN | structure,
        "claims": [{"ebn0_db": "3"} | claim for claim in claims],
    }


def verify(certificate):
    return verify_text(json.dumps(certificate))


def assert_refused(certificate, reason):
    try:
        verdict = verify(certificate)
    except CertificateError as error:
        assert reason in str(error)
    else:
        assert not verdict and reason in verdict.reason and not verdict.out_of_range


BCH = {"n": 63, "k": 39, "counts": {9: 2170, 10: 11718, 11: 32382, 12: 140322}, "known": 12}


@pytest.mark.parametrize(
    ("proof", "side", "code", "value"),
    [  # The values were computed separately in Arb, and rounded to nearest.
        (SOFT, "below", {}, "1.625047112623685849047e-2"),
        (META, "above", {}, "5.707495464778438687253e-3"),
        (COUNTED, "above", {}, "1.021921673750617188998e-2"),
        (UNION | {"ebn0_db": "7"}, "below", BCH, "1.126633437683560099713e-10"),
    ],
)
def test_each_theorem_meets_its_reference_value(proof, side, code, value):
    for shift in (1, -1):
        limit = str(Fraction(value) * (1 + Fraction(shift, 10**21)))
        verdict = verify(document(proof | {side: limit}, **code))
        assert verdict.valid == ((shift > 0) == (side == "below")) and not verdict.out_of_range


@pytest.mark.parametrize("bits", [3, 8, 16])
@pytest.mark.parametrize(
    ("proof", "side", "theorem"),
    [
        (SOFT | {"limit": 30}, "below", verifier._soft_list),
        (META, "above", verifier._meta_converse),
        (COUNTED, "above", verifier._second_moment),
    ],
)
def test_too_few_bits_only_loosen_a_bound(proof, side, theorem, bits):
    code, [claim] = verifier._parse(json.dumps(document(proof | {side: "0.5"})))

    def value(fixed, floating):
        x = theorem(code, claim.choices, verifier._mu(code, claim, floating), fixed)
        return verifier._fraction(x.high) if side == "below" else -verifier._fraction(x.low)

    fine = value(120, 200)
    assert value(bits, 200) > fine and value(120, bits + 12) > fine


@pytest.mark.parametrize(
    ("x", "slope"), [("0.01", "1/3"), ("2", "0"), ("3", "5/2"), ("1.5", "40"), ("30", "1/3")]
)
def test_a_wedge_is_at_least_its_integral_and_near_it(x, slope):
    up, down = verifier._contexts(200)
    point = verifier._Interval(verifier._real(x, down), verifier._real(x, up), up, down)
    wedge = verifier._wedge(point, point.q(), gmpy2.mpq(slope), 60).high
    with mpmath.workdps(40):
        z, a = mpmath.mpf(x) ** 2 / 2, mpmath.sqrt(mpmath.mpf(slope))
        craig = mpmath.quad(lambda t: mpmath.exp(z - z / mpmath.sin(t) ** 2), [0, mpmath.acot(a)])
        excess = mpmath.mpf(str(wedge)) * mpmath.exp(z) - craig / (2 * mpmath.pi)
        assert -1e-35 < excess < 1e-16


@given(st.integers(2, 18), st.lists(st.integers(1, 2**18), min_size=1, max_size=7), st.data())
def test_caps_and_worst_overlaps_hold_for_the_words_themselves(n, rows, data):
    words = {0}
    for row in rows:
        words |= {word ^ (row % (2**n - 1) + 1) for word in words}
    counts = Counter(word.bit_count() for word in words)
    known, k = data.draw(st.integers(0, n)), len(words).bit_length() - 1
    structure = {"distance": min(filter(None, counts)), "all_ones": 2**n - 1 in words}
    structure["divisor"] = int(gmpy2.gcd(*counts))
    text = document(UNION | {"below": "1"}, n=n, k=k, counts=counts, known=known, **structure)
    code, _ = verifier._parse(json.dumps(text))
    assert code.allows_every_word and not list(verifier._code_faults(code))
    assert all(code.shells[d].words >= count for d, count in counts.items() if d)
    for d, e in combinations_with_replacement([d for d in sorted(counts) if 0 < d <= known], 2):
        first, second = ([word for word in words if word.bit_count() == w] for w in (d, e))
        true = sorted((a & b).bit_count() for a in first for b in second if a != b)
        worst = {j: int(count) for j, count in verifier._worst_overlaps(code, d, e).items()}
        assert all(x <= y for x, y in zip(true, sorted(Counter(worst).elements()), strict=True))


def with_rows(*rows):
    return COUNTED | {"above": "1e-9", "N": [*rows, *COUNTED["N"][len(rows) :]]}


LOOSE, LOW = UNION | {"below": "0.9", "ebn0_db": "20"}, {"above": "1e-9"}


@pytest.mark.parametrize(
    ("certificate", "reason"),
    [
        (document(LOOSE, known=8, distance=9), "distance exceeds"),
        (document(LOOSE, known=0, distance=14), "Singleton"),
        (document(LOOSE, known=0, distance=13), "add up to less than 2^12"),
        (document(LOOSE, known=8, divisor=3), "no multiple of 3"),
        (document(LOOSE, n=7, k=4, counts={3: 7, 4: 6}, known=4, all_ones=True), "symmetric"),
        (document(LOOSE, known=8, supercode={"8": "1"}), "supercode's entry"),
        (document(LOOSE, known=8, supercode={"9": "-1"}), "supercode's entry"),
        (document(LOOSE, known=8, divisor=4, ensemble=True), "an ensemble has none"),
        (document(LOOSE | {"bound": "triplet", "d_star": 5}, known=8), "between 0 and 4"),
        (document(WORST | LOW, known=8), "no word is known"),
        (document(WORST | LOW, ensemble=True), "for an ensemble"),
        (document(WORST | LOW | {"overlaps": "random"}), "for an ensemble"),
        (document(WORST | LOW | {"overlaps": "random"}, ensemble=True), "all [24,12] codes"),
        (document(WORST | LOW | {"mu1": "0.1"}), "covered only where"),
        (document(WORST | LOW | {"a": {"3": "1"}}, k=2, counts={3: 2}, known=23), "so many words"),
        (document(COUNTED | LOW | {"words": {"8": "759"}}), "just the weights"),
        (document(COUNTED | LOW | {"words": {"8": "760", "12": "2576"}}), "exceeds the code's"),
        (document(with_rows([8, 8, 0, "22769"])), "don't add up"),
        (document(with_rows([8, 8, 1, "22770"])), "N(8, 8, 1)"),
        (document(with_rows([8, 8, 8, "22770"])), "N(8, 8, 8)"),
        (document(META | LOW) | {"error": "bit"}, "'iowe'"),
        (document(LOOSE, META | {"above": "0.1"}, LOOSE), "claim 2, at 3 dB: the recomputed"),
        (document(META | {"below": "0.9"}), "expected one of union"),
        (document(SOFT | LOW), "expected one of meta-converse"),
        (document(META | LOW | {"below": "0.9"}), "exactly one of"),
        (document(META | LOW | {"h": "1e99999999"}), "short decimal"),
        (document(META | LOW | {"L": 11}), "must list 12"),
        (document(WORST | LOW | {"v1": "2"}), "'v1' must lie"),
        (document(LOOSE, LOOSE | {"digits": 0}, LOOSE), "claim 2: 'digits' must lie"),
        (document(), "number of claims"),
    ],
)
def test_each_fault_is_named(certificate, reason):
    assert_refused(certificate, reason)


@pytest.mark.parametrize(
    ("claims", "reason"),
    [
        ([SOFT | {"below": "0.9", "limit": 10**9}], "memory; certify fewer digits, or another"),
        ([SOFT | {"below": "0.9", "places": 10**20}], "memory"),
        ([META | LOW | {"gamma": 10**12}], "memory"),
        ([META | LOW | {"gamma": 0, "places": 10**20}], "memory"),
        ([WORST | LOW | {"digits": 20_000}], "--allow-long"),
        ([SOFT | {"below": "0.9"}] * 5000, "--allow-long"),
        ([META | LOW | {"h": "1e29"}], "range"),
        ([WORST | {"above": "1e-999999999", "ebn0_db": "90", "mu1": None, "v1": "1"}], "range"),
    ],
)
def test_work_out_of_reach_is_refused_as_undecided(claims, reason):
    verdict = verify(document(*claims))
    assert not verdict and verdict.out_of_range and reason in verdict.reason


def test_caps_are_derived_only_where_they_are_used():
    long = {"n": 65_536, "k": 32_768, "counts": dict.fromkeys(range(9000, 9100), 1), "known": 9100}
    assert "--allow-long" in verify(document(LOOSE, **long)).reason
    assert "recomputed" in verify(document(META | LOW, **long)).reason
    assert "no word is known" in verify(document(WORST | LOW, **long)).reason


def test_the_time_of_overlaps_depends_on_the_weights_that_the_code_has():
    """The repetition code errs with the probability Q(√(2 Eb/N0)) = 0.0228784..."""
    proof = WORST | {"mu1": None, "v1": "1", "a": {"65536": "1"}, "above": "0.022878"}
    verdict = verify(document(proof, n=65_536, k=1, counts={65_536: 1}))
    assert verdict and verdict.bound.startswith("2.28784")


def test_the_verdict_lists_what_it_trusts():
    structure = {"distance": 8, "divisor": 4, "all_ones": True, "supercode": {"12": "3000"}}
    trusted = verify(document(LOOSE, COUNTED | LOW, known=7, **structure)).trusted
    for words in (
        "weight 7",
        "of weight below 8",
        "multiple of 4",
        "all-ones",
        "supercode",
        "counted",
    ):
        assert words in trusted
    assert "spectrum" not in verify(document(META | LOW)).trusted


def test_the_verdict_trusts_the_size_of_every_code_of_an_ensemble():
    """An average spectrum can't show it, and the meta-converse needs it."""
    both = LOOSE, META | LOW
    assert "length 24 and dimension 12;" in verify(document(*both)).trusted
    for claims in (both, both[1:]):
        trusted = verify(document(*claims, ensemble=True)).trusted
        assert "each code of 'a code' is linear, of length 24 and dimension 12 or more" in trusted


@pytest.mark.parametrize("wide", [UNION | {"below": "1", "ebn0_db": "-10"}, META | {"above": "0"}])
def test_a_bound_that_was_not_recomputed_is_not_vouched_for(wide):
    """The union bound is 571 here."""
    verdict = verify(document(wide))
    assert verdict and verdict.bound is None and wide["bound"] not in verdict.reason
    _, first, second = verify(document(wide, LOOSE)).claim.splitlines()
    assert first.endswith("(true of any probability)") and second.endswith("(union)")


def places(node, path=()):
    if isinstance(node, dict | list):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield (*path, key)
            yield from places(node[key], (*path, key))


def altered(certificate, path, *value):
    """A copy with that place replaced, or with no value deleted."""
    changed = copy.deepcopy(certificate)
    parent = reduce(getitem, path[:-1], changed)
    if value:
        (parent[path[-1]],) = value
    else:
        del parent[path[-1]]
    return changed


def neighbours(value):
    if isinstance(value, bool):
        return [not value]
    if isinstance(value, int):
        return [value - 1, value + 1, 0, 3 * value]
    try:
        return [str(Fraction(value) * factor) for factor in (0, Fraction(1, 3), 3)]
    except (TypeError, ValueError):
        return [None, "bit", "random", "worst-case", "union", "triplet", "meta-converse"]


SMALL = {"n": 7, "k": 4, "counts": HAMMING, "known": 4, "distance": 3, "all_ones": True}
SMALL_PAIRS = WORST | {"digits": 4, "mu1": "1.6", "a": {"3": "1"}, "above": "0.02"}
SMALL_CLAIMS = [
    {"bound": "list", "d_star": 3, "digits": 4, "below": "0.045"},
    SOFT | {"places": 5, "w": "0.6", "L": 2, "g": [3, 2, 1, 0, 0], "limit": 6, "below": "0.07"},
    META | {"places": 5, "h": "1", "L": 4, "e": [1, 1, 0, 0, 0], "gamma": 6, "above": "0.005"},
    SMALL_PAIRS,
    SMALL_PAIRS | {"overlaps": "counted", "words": {"3": "7"}, "N": [[3, 3, 1, "42"]]},
]


@pytest.mark.parametrize("claim", SMALL_CLAIMS, ids=lambda claim: claim["bound"])
def test_any_altered_field_fails_or_leaves_a_true_claim(claim):
    """A false claim stays unproven whatever becomes of its proof, and a proven one is true."""
    true = document(claim, **SMALL)
    side = "below" if "below" in claim else "above"
    assert verify(true)
    limits = pb.bracket("hamming:7,4", 3, digits=3)
    false = altered(
        true, ("claims", 0, side), str(limits.lower if side == "below" else limits.upper)
    )
    outcomes = Counter()
    for certificate in (true, false):
        for path in places(certificate):
            for value in [(), *zip(neighbours(reduce(getitem, path, certificate)))]:
                changed = altered(certificate, path, *value)
                try:
                    outcomes[(verdict := verify(changed)).valid] += 1
                except CertificateError:
                    continue
                # Other counts or sizes are another code, and the verdict says that it trusts them.
                if verdict and path[:2] not in [("spectrum", x) for x in ("n", "k", "counts")]:
                    (stated,) = changed["claims"]
                    truth = limits
                    if stated["ebn0_db"] != "3":
                        truth = pb.bracket("hamming:7,4", stated["ebn0_db"], digits=3)
                    limit = float(Fraction(stated[side]))
                    is_near = limit > 1.001 * truth.lower, limit < 0.999 * truth.upper
                    assert is_near[side == "above"], (path, value)
    assert min(outcomes[True], outcomes[False]) > 10


JSON_VALUES = st.recursive(
    st.none() | st.booleans() | st.integers(-3, 40) | st.floats()
    | st.sampled_from([-(10**40), 10**9, 10**40, "1e30", "1e-30", "1e999", "0", "-1", "1/3"])
    | st.text("0123456789+-./eE", max_size=6) | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.text("037x"), inner, max_size=2),
    max_leaves=4,
)  # fmt: skip


@settings(max_examples=200)
@given(st.sampled_from(SMALL_CLAIMS), st.data())
def test_fuzzing_ends_in_a_verdict_or_an_error(claim, data):
    certificate = document(claim, **SMALL)
    for _ in range(data.draw(st.integers(1, 2))):
        path = data.draw(st.sampled_from(list(places(certificate))))
        certificate = altered(certificate, path, data.draw(JSON_VALUES))
    try:
        outcome = verify(certificate)
    except CertificateError as error:
        outcome = error
    assert str(outcome).isascii()


def test_the_global_context_is_not_used():
    certificate = document(*SMALL_CLAIMS, **SMALL)
    expected = verify(certificate)
    traps = {f"trap_{flag}": True for flag in ("inexact", "underflow", "overflow", "erange")}
    with gmpy2.context(precision=2, emin=-3, emax=3, round=gmpy2.RoundDown, **traps):
        assert expected and verify(certificate) == expected


def test_the_documented_layout_verifies():
    page = (Path(__file__).parents[1] / "notes/certificates.md").read_text(encoding="utf-8")
    assert [verify_text(x).valid for x in re.findall(r"```json(.*?)```", page, re.S)] == [True]


def test_layouts_written_by_hand_verify():
    page = (Path(__file__).parent / "certificates_by_hand.json").read_text(encoding="utf-8")
    assert [verify_text(json.dumps(x)).valid for x in json.loads(page)] == [True] * 3


@pytest.mark.parametrize(
    ("known", "distance", "reason"),
    [(23, 1, "Singleton"), (0, 24, "Singleton"), (12, 1, "less than 2^12"), (8, 1, "Griesmer")],
)
def test_bounded_distance_needs_a_distance_that_some_code_has(known, distance, reason):
    proof = json.loads(pb.render(pb.certify("golay:24,12", 9, bounds="bounded-distance"), "json"))
    proof["spectrum"] |= {"counts": {"0": "1"}, "known_up_to": known}
    proof["structure"] |= {"distance": distance, "divisor": 1, "all_ones": False}
    assert_refused(proof, reason)
