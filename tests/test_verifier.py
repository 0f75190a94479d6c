"""The verifier on certificates built by hand, with the oracle's values."""

import ast
import json
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import gmpy2
import pytest
from flint import arb, ctx
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from precise_bounds import limits, verifier
from precise_bounds.verifier import CertificateError, verify_text
from tests import oracle
from tests.oracle.small_codes import (
    GOLAY,
    HAMMING,
    enumerate_code,
    random_ensemble,
    systematic_codes,
)

HAMMING_IOWE = enumerate_code([0b1000110, 0b0100101, 0b0010011, 0b0001111])[1]


def scaled(ball, margin, digits=45):
    """ball · (1 + margin) as a decimal."""
    with ctx.workprec(4 * digits + 100):
        return (ball * (1 + arb(margin))).mid().str(digits, radius=False)


def certificate(bound, n, k, counts, ebn0_db, d_star, *, digits=30, ensemble=False, **options):
    """A true claim with a margin of 10^-digits, and the oracle's ball."""
    ball = oracle.bound(
        bound, n, k, counts, ebn0_db, bits=4 * digits + 120, d_star=d_star, **options
    )
    below = scaled(ball, f"1e-{digits}", digits + 15)
    known_up_to, iowe = options.get("known_up_to"), options.get("iowe")
    last = n if known_up_to is None else known_up_to
    spectrum = {"name": "a code", "origin": "by hand", "n": n, "k": k, "ensemble": ensemble}
    spectrum["known_up_to"] = known_up_to
    spectrum["counts"] = {"0": "1"} | {str(d): str(a) for d, a in counts.items() if d <= last}
    if iowe:
        spectrum["iowe"] = [[i, d, str(a)] for (i, d), a in iowe.items() if d <= last]
    return {
        "schema": verifier.SCHEMA,
        "claim": {"error": "bit" if iowe else "word", "ebn0_db": str(ebn0_db), "below": below},
        "spectrum": spectrum,
        "proof": {"bound": bound, "d_star": d_star, "digits": digits, "value": below},
    }, ball


def golay(ebn0_db=12, **options):
    return certificate("list", 24, 12, GOLAY, ebn0_db, 12, **options)[0]


def hamming_bits():
    return certificate("list", 7, 4, HAMMING, 5, 3, iowe=HAMMING_IOWE)[0]


def changed(document, **changes):
    """A copy with the named fields replaced, in whichever section holds them."""
    copy = json.loads(json.dumps(document))
    for key, value in changes.items():
        section = next(
            s for s in (copy, copy["claim"], copy["spectrum"], copy["proof"]) if key in s
        )
        section[key] = value
    return copy


def verify(document, **changes):
    return verify_text(json.dumps(changed(document, **changes)))


@st.composite
def true_claims(draw):
    n, k, counts, iowe = draw(systematic_codes())
    bound, ensemble = draw(st.sampled_from(verifier.BOUNDS)), draw(st.booleans())
    options = {}
    if ensemble := ensemble and bound != "triplet":
        n += draw(st.integers(0, 30))
        k = draw(st.integers(1, n))
        counts = random_ensemble(n, k)
    elif bound in verifier.BIT_BOUNDS and draw(st.booleans()):
        options["iowe"] = iowe
    d_star = None if bound == "union" else draw(st.integers(0, n))
    if d_star is not None and 2 * d_star < n and draw(st.booleans()):
        options["known_up_to"] = draw(st.integers(2 * d_star, n))
    ebn0_db = Fraction(draw(st.integers(-1500, 1800) | st.integers(-100, 300)), 30)
    return certificate(bound, n, k, counts, ebn0_db, d_star, ensemble=ensemble, **options)


@settings(max_examples=150)
@given(true_claims())
def test_a_true_claim_verifies_with_a_tight_bound(claim):
    document, ball = claim
    verdict = verify(document)
    assert verdict, verdict
    with ctx.workprec(300):
        assert not arb(verdict.bound) < ball
        assert arb(verdict.bound) < ball * (1 + arb("2e-29"))


class OneCoarseRounding:
    """A context of 200 bits, except that one operation of one step of the formula gets 9."""

    def __init__(self, direction, coarse, places):
        self.direction, self.coarse, self.places = direction, coarse, places

    def at(self, frame):
        caller = frame
        while caller.f_code.co_name != "_formula":
            caller = caller.f_back
        self.places.add(place := (frame.f_code.co_name, frame.f_lasti, caller.f_lasti))
        return gmpy2.context(precision=9 if place == self.coarse else 200, round=self.direction)

    def __getattr__(self, operation):
        return getattr(self.at(sys._getframe(1)), operation)


@pytest.mark.parametrize(
    ("bound", "n", "k", "counts", "ebn0_db", "d_star"),
    [
        ("list", 15, 11, random_ensemble(15, 11), "1.1", 3),
        ("improved-union", 7, 4, HAMMING, "7/3", 5),
        ("triplet", 7, 4, HAMMING, "-4.7", 2),
        ("triplet", 24, 12, GOLAY, "1.3", 4),
    ],
)
def test_every_single_rounding_goes_outward(monkeypatch, bound, n, k, counts, ebn0_db, d_star):
    """With all the others fine, a rounding in the wrong direction lands on the wrong side."""
    document, ball = certificate(bound, n, k, counts, ebn0_db, d_star)
    (code, [claim]), places = verifier._parse(json.dumps(document)), set()
    monkeypatch.setattr(
        verifier, "mpfr", lambda *a: gmpy2.mpfr(*a[:-1], a[-1].at(sys._getframe(1)))
    )

    def ends(coarse):
        up, down = (OneCoarseRounding(r, coarse, places) for r in (gmpy2.RoundUp, gmpy2.RoundDown))
        values = [verifier._formula(code, claim, d_star, *x) for x in ((down, up), (up, down))]
        return [arb(tuple(map(int, value.as_mantissa_exp()))) for value in values]

    ends(None)
    assert len(places) > 25
    for place in list(places):
        lower, upper = ends(place)
        assert not upper < ball and not lower > ball, place


@given(true_claims(), st.integers(1, 40), st.booleans())
def test_a_claim_below_the_bound_is_rejected(claim, digits, value_too):
    document, ball = claim
    false = scaled(ball, f"-1e-{digits}")
    verdict = verify(document, below=false, **({"value": false} if value_too else {}))
    assert not verdict and not verdict.out_of_range


@given(true_claims(), st.integers(1, 10**6))
def test_a_claim_moved_to_a_lower_snr_is_rejected(claim, micro_db):
    document, ball = claim
    lower = Fraction(document["claim"]["ebn0_db"]) - Fraction(micro_db, 10**6)
    assume(
        lower >= -50 and document["proof"]["bound"] in ("union", "truncated-union") and ball < 0.9
    )
    assert not verify(document, ebn0_db=str(lower))


@given(systematic_codes(), st.data())
def test_one_altered_count_is_rejected(small, data):
    n, k, counts, iowe = small
    document, _ = certificate("union", n, k, counts, 3, None, iowe=iowe)
    change = data.draw(st.sampled_from([-2, -1, 1, 10**50, Fraction(1, 2)]))
    if data.draw(st.booleans()):
        table, key = document["spectrum"]["counts"], str(data.draw(st.integers(0, n + 1)))
        table[key] = str(int(table.get(key, 0)) + change)
    else:
        cell = data.draw(st.sampled_from(document["spectrum"]["iowe"]))
        cell[2] = str(int(cell[2]) + change)
    assert "spectrum is invalid" in verify(document, below="1e99").reason


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"k": 0}, "dimension"),
        ({"k": 25}, "dimension"),
        ({"k": 13}, "less than 2^13"),
        ({"k": 11}, "more than 2^11"),
        ({"k": 13, "ensemble": True}, "less than 2^13"),
        ({"n": 23}, "beyond the length"),
        ({"counts": {}}, "A_0"),
        ({"counts": {"0": "1", "8": "758", "12": "2578", "16": "758", "24": "1"}}, "MacWilliams"),
        ({"counts": {"0": "1", "12": "4095"}}, "MacWilliams"),
        ({"counts": {"0": "1", "24": "4095"}, "ensemble": True}, "A_24 exceeds"),
        ({"counts": {"0": "1", "8": "-1", "12": "4096"}, "ensemble": True}, "negative"),
        ({"counts": {"0": "1", "8": "1/2", "12": "8189/2"}}, "fraction"),
        ({"counts": {"0": "1", "8": "759"}, "known_up_to": 11, "d_star": 6}, "between 0 and 5"),
        ({"counts": {"0": "1"}, "known_up_to": 7, "bound": "union", "d_star": None}, "truncated"),
        ({"known_up_to": 23}, "known weights"),
        ({"known_up_to": -1}, "known weights"),
        ({"d_star": -1}, "between 0 and 24"),
        ({"d_star": 10**50}, "between 0 and 24"),
        ({"d_star": 3}, "exceeds the claim"),
        ({"bound": "triplet", "ensemble": True}, "ensemble"),
        ({"value": "1e-99"}, "stated value"),
        ({"value": "0.5"}, "stated value"),
        ({"below": "0"}, "exceeds the claim"),
        ({"below": "-1/2"}, "exceeds the claim"),
        ({"below": "1e-99999999999999999999999"}, "exceeds the claim"),
    ],
)
def test_each_fault_is_named(changes, reason):
    verdict = verify(golay(), **changes)
    assert not verdict and reason in verdict.reason and not verdict.out_of_range


def test_faults_of_bit_errors_are_named():
    document = hamming_bits()
    assert "does not cover bit" in verify(document, bound="pairwise").reason
    lighter = [[1, d, str(count)] for d, count in HAMMING.items()]
    assert "miscounts the messages" in verify(document, iowe=lighter).reason
    for i in (-1, 0, 5):
        assert "no encoder" in verify(document, iowe=[[i, 3, "7"], *lighter[1:]]).reason


def test_the_verdict_says_what_is_claimed_and_trusted():
    text = str(verify(golay(), name="σ\n\x1b[2J\ud800"))
    assert text.isascii() and len(text.splitlines()) == 4 and "\x1b" not in text
    assert "word error probability of ML decoding" in text and "Eb/N0 = 12 dB" in text
    assert "spectrum (origin: 'by hand') is that of" in text
    assert "average over the ensemble" in verify(golay(), ensemble=True).claim
    assert "bit-optimal" in verify(hamming_bits()).claim
    assert "of ML decoding" in verify(hamming_bits(), bound="union", d_star=None).claim


def test_es_over_n0_leaves_out_the_rate():
    document, _ = certificate("list", 20, 2, {10: 2, 20: 1}, 3, 9)
    expected = verify(document).bound
    del document["claim"]["ebn0_db"]
    document["claim"]["esn0_db"] = "-7"
    verdict = verify(document)
    assert verdict and verdict.bound == expected and "Es/N0 = -7 dB" in verdict.claim


@pytest.mark.parametrize(("ebn0_db", "digits"), [(3, 1), (3, 100), (12, 1000), (80, 30), (80, 500)])
def test_the_promised_margin_is_enough(ebn0_db, digits):
    assert verify(golay(ebn0_db, digits=digits))


def test_a_margin_finer_than_the_hint_is_unproven():
    assert "a part in 10^30" in verify(golay(digits=100), digits=30).reason


def test_claims_beyond_the_range_of_mpfr():
    document = golay(200)
    verdict = verify(document)
    assert not verdict and verdict.out_of_range and "range" in verdict.reason
    assert verify(document, below="1e-300000000")


@pytest.mark.parametrize(("ebn0_db", "d_star"), [(-50, 100), (0, 20), (2, 30), (2, 190)])
def test_binomial_sums_of_a_longer_code(ebn0_db, d_star):
    counts = random_ensemble(200, 100)
    document, ball = certificate("list", 200, 100, counts, ebn0_db, d_star, ensemble=True)
    assert verify(document)
    assert not verify(document, below=scaled(ball, "-1e-30"), value="0")


def test_counts_of_thousands_of_digits():
    document, _ = certificate("union", 2, 1, {1: 1}, 0, None, ensemble=True)
    assert verify(document, counts={"0": "1", "1": f"{'7' * 9000}/{'7' * 9000}"})


def test_a_claim_gets_the_digits_that_it_is_written_with(monkeypatch):
    """The times of a long code, on a short code."""
    monkeypatch.setattr(verifier, "_formula_seconds", lambda code, claim, d_star, bits: bits)
    said = []
    assert verify_text(json.dumps(golay(digits=100)), False, said.append)
    assert said[0] == "Checking the certificate takes up to about 6 min."
    costly = json.dumps(golay(digits=200))
    refusal = verify_text(costly)
    assert refusal.out_of_range and "--allow-long" in refusal.reason
    assert verify_text(costly, True)


def test_the_first_precision_of_version_1_is_announced_and_never_refused(monkeypatch):
    monkeypatch.setattr(verifier, "_formula_seconds", lambda *_: 3600)
    said = []
    assert verify_text(json.dumps(golay()), False, said.append)
    assert said == ["Checking the certificate takes up to about 120 min."]


def test_a_small_file_cannot_ask_for_a_long_run():
    """The bound is 1 - (1-p)^n, which 10,000 digits cannot tell from 1."""
    verdict = verify(
        golay(-50), n=65536, k=1, counts={"0": "1", "65536": "1"}, d_star=0, digits=10_000,
        below="1", value="1",
    )  # fmt: skip
    assert not verdict and "in good time" in verdict.reason


@pytest.mark.parametrize(
    "changes",
    [
        {"schema": "precise-bounds/certificate/2"},
        {"claim": []},
        {"claim": {"error": "word", "below": "1"}},
        {"claim": {"error": "word", "below": "1", "ebn0_db": "1", "esn0_db": "1"}},
        {"error": "bit"},
        {"error": "words"},
        *({"ebn0_db": text} for text in (12, "1e999999999", "200.01", "-51", "nan", "1/0", "١")),
        *({"below": text} for text in (1e-9, "inf", "", "0x1p-3", "1\n", "1_0", "1" * 2_000_001)),
        *({"n": n} for n in (0, 10**9, 24.0, True, "24", limits.MAX_LENGTH + 1)),
        {"k": 10**100},
        {"ensemble": 0},
        {"counts": {"0": 1}},
        {"counts": {"0": "1", "8": "1", "08": "1"}},
        {"counts": {"0": "1", "9" * 5000: "1"}},
        {"counts": {"0": "1", "8": "1e999999999"}},
        {"bound": "tsb"},
        {"bound": "union"},
        {"d_star": None},
        {"digits": 0},
        {"digits": limits.MAX_DIGITS + 1},
    ],
    ids=lambda changes: ascii(changes)[:50],
)
def test_malformed_fields_are_errors(changes):
    with pytest.raises(CertificateError):
        verify(golay(), **changes)


@pytest.mark.parametrize(
    "text",
    ["", "[]", "null", "{", "[" * 10**6, '{"a":' * 10**5, '{"a": 1, "a": 1}', "1" * 10**5],
    ids=lambda text: text[:10],
)
def test_other_text_is_an_error(text):
    with pytest.raises(CertificateError):
        verify_text(text)


def test_json_that_exhausts_memory_is_an_error(monkeypatch):
    def exhausted(*_, **__):
        raise MemoryError

    monkeypatch.setattr(json, "loads", exhausted)
    with pytest.raises(CertificateError, match="fit in memory"):
        verify_text("[[], []]")


JSON_VALUES = st.recursive(
    st.none() | st.booleans() | st.integers(-3, 40) | st.integers() | st.floats()
    | st.text("0123456789+-./eE", max_size=6) | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text("01x"), inner, max_size=2),
    max_leaves=4,
)  # fmt: skip


@settings(max_examples=250)
@given(st.data())
def test_fuzzing_ends_in_a_verdict_or_an_error(data):
    document = hamming_bits()
    if data.draw(st.booleans()):
        keys = [key for part in ("claim", "spectrum", "proof") for key in document[part]]
        edits = data.draw(st.dictionaries(st.sampled_from(keys), JSON_VALUES, max_size=2))
        text = json.dumps(changed(document, **edits))
    else:
        text = json.dumps(document)
        at = data.draw(st.integers(0, len(text) - 1))
        text = text[:at] + data.draw(st.text('019-e./",[]{}', max_size=2)) + text[at + 1 :]
    try:
        outcome = verify_text(text)
    except CertificateError as error:
        outcome = error
    assert str(outcome).isascii()


def test_the_global_context_is_neither_used_nor_changed():
    document = golay(digits=100)
    expected = verify(document)
    traps = {f"trap_{flag}": True for flag in ("inexact", "underflow", "overflow", "erange")}
    with gmpy2.context(precision=2, emin=-3, emax=3, round=gmpy2.RoundDown, **traps):
        before = repr(gmpy2.get_context())
        assert verify(document) == expected
        assert repr(gmpy2.get_context()) == before


def test_it_imports_only_gmpy2_and_the_standard_library():
    modules = set()
    for node in ast.walk(ast.parse(Path(verifier.__file__).read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            modules.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            modules.add("." if node.level else node.module)
    assert {name.split(".")[0] for name in modules} - sys.stdlib_module_names == {"gmpy2"}


def test_its_limits_are_those_of_the_package():
    for name in ("MAX_LENGTH", "MAX_DIGITS", "MAX_FILE_BYTES"):
        assert getattr(verifier, f"_{name}") == getattr(limits, name)
    assert verifier._DECIBELS["ebn0_db"] == (limits.MIN_EBN0_DB, limits.MAX_EBN0_DB)


@pytest.mark.parametrize(("changes", "status"), [({}, 0), ({"below": "1e-99"}, 1), ({"n": 0}, 2)])
def test_a_copy_runs_alone(tmp_path, changes, status):
    (tmp_path / "verifier.py").write_bytes(Path(verifier.__file__).read_bytes())
    (tmp_path / "proof.json").write_text(json.dumps(changed(golay(), **changes)), "utf-8-sig")
    command = [sys.executable, "verifier.py", "proof.json"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert run.returncode == status
    assert (run.stdout + run.stderr).startswith(("VERIFIED", "NOT VERIFIED", "error: ")[status])
