import json
import random

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import precise_bounds as pb
from precise_bounds.arithmetic.enclosure import interval_of
from precise_bounds.arithmetic.printing import round_down, round_up
from precise_bounds.verifier import verify_text
from tests.random_cases import random_code, random_ensemble


@given(st.integers(0, 10**6), st.integers(-3, 50), st.integers(1, 60), st.booleans())
def test_a_claim_just_above_the_bound_verifies_and_one_just_below_does_not(seed, db, digits, bit):
    rng = random.Random(seed)
    spectrum = rng.choice([random_code, random_ensemble])(rng).truncated(rng.randint(0, 40))
    error = "bit" if bit and spectrum.iowe else "word"
    covered = [b for b in pb.applicable_bounds(spectrum, error) if b in ("list", "triplet")]
    rows = pb.table(spectrum, covered, db, error=error, digits=digits + 9)
    bound = interval_of(min(rows, key=lambda row: row.value).enclosure)
    assume((bound * 10).is_below(9))  # so that the claim stays below 1
    certificate = pb.certify(spectrum, db, round_up(bound, digits), error=error)
    assert certificate.status == "proven" and not certificate.remark and pb.verify(certificate)

    false_claim = round_down(bound, digits)
    assert not pb.certify(spectrum, db, false_claim, error=error)
    document = json.loads(pb.render(certificate, "json"))
    document["claim"]["below"] = document["proof"]["value"] = false_claim
    assert not verify_text(json.dumps(document))


@pytest.mark.parametrize(
    ("below", "status", "words"),
    [
        ("0.03", "proven", "list at d* = 6"),
        ("0.02", "unproven", "The claim is true, as tsb"),
        ("0.01", "unproven", "may be true"),
        ("0.001", "disproved", "sphere-packing"),
    ],
)
def test_the_three_outcomes(below, status, words, tmp_path):
    certificate = pb.certify("golay:24,12", 3, below)
    assert certificate.status == status and words in str(certificate)
    if status != "proven":
        with pytest.raises(pb.InputError, match="no certificate"):
            pb.save(certificate, tmp_path / "proof.json")
        assert not list(tmp_path.iterdir())


def test_a_certificate_stands_alone(tmp_path):
    path = tmp_path / "proof.json"
    pb.save(pb.certify("ebch:128,64", esn0_db="9.5", below="1e-80"), path)
    document = json.loads(path.read_text())
    assert document["spectrum"]["origin"].startswith("published")
    assert document["spectrum"]["counts"]["22"] == "243840"
    verdict = pb.verify(path)
    assert verdict.valid and "Es/N0 = 9.5" in verdict.claim and "spectrum" in verdict.trusted


def test_bit_errors_are_proven_for_the_ml_decoder_where_possible():
    assert pb.certify("bch:31,21", "2.5", "0.07", error="bit").result.decoder == "ML"
    assert "bit-optimal" in str(pb.certify("bch:31,21", "2.5", "0.05", error="bit"))


def test_a_claim_beyond_the_verifiers_range_says_so():
    certificate = pb.certify("golay:24,12", 100, "1e-10000000000")
    assert certificate and "MPFR" in certificate.remark and pb.verify(certificate).out_of_range
    assert pb.verify(pb.certify("golay:24,12", 200, "1e-1000000"))
