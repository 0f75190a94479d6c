import json
import random
from fractions import Fraction

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import precise_bounds as pb
from precise_bounds.arithmetic.enclosure import interval_of
from precise_bounds.arithmetic.printing import round_down, round_up
from precise_bounds.cli import main
from precise_bounds.codes.knowledge import Knowledge
from precise_bounds.jobs.certify import COVERED
from precise_bounds.verifier import FROM_WORDS, verify_text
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
    document = json.loads(pb.render(certificate, "json"))
    assert document["schema"].endswith("/3")
    (claim,) = document["claims"]
    claim["below"] = false_claim
    assert not verify_text(json.dumps(document))


@pytest.mark.parametrize(
    ("below", "status", "words"),
    [
        ("0.03", "proven", "list at d* = 6"),
        ("0.02", "proven", "soft-list"),
        ("0.012", "unproven", "may be true"),
        ("0.01", "disproved", "second-moment"),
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


def document_of(certificate):
    assert certificate and "verify" not in certificate.remark, certificate
    return json.loads(pb.render(certificate, "json"))


@pytest.mark.parametrize(
    ("above", "status", "words"),
    [
        ("0.005", "proven", "meta-converse"),
        ("0.01", "proven", "second-moment"),
        ("0.012", "unproven", "No upper bound refutes"),
        ("0.02", "disproved", "tsb shows that the probability is at most"),
        ("0.5", "disproved", "list"),
    ],
)
def test_the_outcomes_of_a_lower_claim(above, status, words):
    certificate = pb.certify("golay:24,12", 3, above=above)
    assert certificate.status == status and words in str(certificate)
    assert f"is at least {above}" in str(certificate) and not certificate.remark


def test_a_claim_from_the_size_alone_carries_no_counts():
    certificate = pb.certify("ebch:128,64", 0, above="0.01", effort="quick")
    assert document_of(certificate)["spectrum"]["counts"] == {"0": "1"}


def test_a_true_claim_that_no_covered_bound_proves():
    claim = pb.evaluate("hamming:7,4", "best", 9, digits=4).text
    assert "The claim is true, as " in str(pb.certify("hamming:7,4", 9, claim))


def test_an_ensembles_floor_decides_claims_and_is_said_to_have_no_certificate():
    floor = pb.evaluate("ldpc:24,3,4", "ensemble-floor", 10, digits=6).text
    true, false = (pb.certify("ldpc:24,3,4", 10, **{side: "1e-6"}) for side in ("above", "below"))
    assert (true.status, false.status) == ("unproven", "disproved")
    assert f"ensemble-floor gives {floor}, but certificates don't cover" in str(true)
    assert (false.evidence.bound, false.evidence.text) == ("ensemble-floor", floor)
    for code, is_told in (("ldpc:24,3,4", True), ("random:8,4", False)):
        table = pb.certify(code, [3], digits=3, effort="quick")
        assert ("don't cover ensemble-floor" in table.remark) == is_told


def test_a_code_too_large_to_count_is_capped_by_its_designed_distance():
    certificate = pb.certify(pb.code("bch:255,131", max_weight=36), 12, "1e-100")
    assert document_of(certificate)["schema"].endswith("/3")
    verdict = pb.verify(certificate)
    assert verdict.bound.startswith("2.9604") and "weight below 37" in verdict.trusted
    assert pb.certify("bch:255,131", 12, "1e-100", effort="quick")


def test_a_claim_that_needs_derived_caps_trusts_only_counts():
    """The union bound is 1.13e-10 with Johnson's caps, and 1.08e-10 with the whole spectrum."""
    cut = pb.code("bch:63,39", max_weight=12)
    plain, derived = (pb.certify(cut, 7, below, effort="quick") for below in ("2e-10", "1.09e-10"))
    assert document_of(plain)["schema"].endswith("/3")
    assert "supercode" not in document_of(plain)["structure"]
    assert document_of(derived)["schema"].endswith("/3")
    assert "supercode" not in document_of(derived)["structure"]
    assert "limits" not in pb.verify(derived).trusted


@pytest.mark.parametrize("name", ["polar:32,10,crc=0x13", "nr-polar:48,20"])
def test_the_verifier_confirms_the_decoders_bounds_to_a_last_place(name):
    names = "successive-cancellation,cancellation-union,bounded-distance,hard-decision,union"
    code = pb.code(name, max_weight=4)
    document = document_of(pb.certify(code, [6], bounds=names, digits=5, effort="quick"))
    assert document["schema"].endswith("/3") and document["structure"]["coset_weight"]
    for claim in document["claims"]:
        bolder = claim | {"below": str(Fraction(claim["below"]) * Fraction("0.9998"))}
        assert not verify_text(json.dumps(document | {"claims": [bolder]}))


def test_a_polar_code_is_certified_without_its_counts():
    certificate = pb.certify(pb.code("polar:256,128", max_weight=0), 3, "0.02", effort="quick")
    assert certificate.result.bound == "successive-cancellation"
    assert "spectrum" not in pb.verify(certificate).trusted


def test_bounded_distance_carries_the_designed_distance():
    code = pb.code("bch:63,39", max_weight=0)
    document = document_of(pb.certify(code, [6], bounds="bounded-distance", digits=4))
    assert (document["claims"][0]["t"], document["structure"]["distance"]) == (4, 9)


@pytest.mark.parametrize(
    ("claim", "status", "bound"),
    [
        ({"above": "0.005"}, "proven", "from-word-errors-lower"),
        ({"above": "0.017"}, "unproven", "from-word-errors-lower"),
        ({"above": "0.1"}, "disproved", "from-word-errors-lower"),
        ({"below": "0.005"}, "disproved", "from-word-errors"),
    ],
)
def test_the_outcomes_of_a_claim_about_the_ml_decoders_bit_errors(claim, status, bound):
    """Simulation gives 0.017."""
    certificate = pb.certify("golay:24,12", 2, error="bit", **claim)
    assert (certificate.status, certificate.result.bound) == (status, bound)
    assert "of the ML decoder" in str(certificate) and "encoder: " in str(certificate)
    assert not certificate or "encoder: " in pb.verify(certificate).claim


@pytest.mark.parametrize("known", [None, 4])
@pytest.mark.parametrize("name", ["bch:15,7", "polar:16,8", "ra:12,4"])
def test_the_verifier_confirms_the_bracket_on_bit_errors_to_a_last_place(name, known):
    options = {"error": "bit", "digits": 5, "effort": "quick"}
    bounds = "best-lower,best-ml,from-word-errors,list"
    document = document_of(
        pb.certify(pb.code(name, max_weight=known), [5], bounds=bounds, **options)
    )
    for claim in document["claims"]:
        side, factor = ("below", "0.9998") if "below" in claim else ("above", "1.0002")
        bolder = claim | {side: str(Fraction(claim[side]) * Fraction(factor))}
        assert not Fraction(claim[side]) or not verify_text(
            json.dumps(document | {"claims": [bolder]})
        )


def test_words_are_sought_only_when_nothing_quicker_decides(monkeypatch):
    sought, words = [], Knowledge.words

    def spied(self, workers=None):
        sought.append(self.construction)
        return words(self, workers)

    monkeypatch.setattr(Knowledge, "words", spied)
    assert pb.certify("bch:31,21", 3, "0.9") and pb.certify("bch:31,21", 3, above="1e-9")
    assert pb.certify("bch:31,21", 3, "1e-9").status == "disproved" and not any(sought)
    limit = pb.evaluate("bch:31,21", "second-moment", 4, digits=2).text
    certificate = pb.certify("bch:31,21", 4, above=limit)
    assert document_of(certificate)["claims"][0]["overlaps"] == "counted"
    assert "counted overlaps" in pb.verify(certificate).trusted


@settings(max_examples=8)
@given(st.integers(0, 10**6), st.integers(-6, 14), st.integers(1, 12), st.booleans())
def test_a_table_proves_what_table_prints_and_no_more(seed, db, digits, bit):
    """The engine and the verifier agree on every covered bound, to a last place."""
    rng = random.Random(seed)
    spectrum = rng.choice([random_code, random_ensemble])(rng).truncated(rng.randint(0, 20))
    error = "bit" if bit and spectrum.iowe else "word"
    names = {*pb.applicable_bounds(spectrum, error), "union"} & {*COVERED} - {
        "de-caen",
        *FROM_WORDS,
    }
    options = {"error": error, "digits": digits, "effort": "quick"}
    certificate = pb.certify(spectrum, [db], bounds=sorted(names), **options)
    printed = pb.table(spectrum, sorted(names), db, cap=True, **options)
    document = document_of(certificate)
    for claim, row in zip(document["claims"], printed, strict=True):
        side, sign = ("below", -1) if row.side == "upper" else ("above", 1)
        assert claim[side] == row.text
        value = Fraction(row.text)
        if 0 < value < 1:
            bolder = claim | {side: str(value * (1 + Fraction(11 * sign, 10**digits)))}
            assert not verify_text(json.dumps(document | {"claims": [bolder]}))


def test_the_default_table_is_the_bracket_where_covered_bounds_win():
    certificate = pb.certify("hamming:7,4", "20,30", digits=6)
    limits = pb.bracket("hamming:7,4", "20,30", digits=6)
    assert [row.text for row in certificate.table] == [
        side.text for row in limits for side in (row.lower_result, row.upper_result)
    ]
    assert "each of the 4 claims" in pb.verify(certificate).reason
    lower, _ = pb.certify("random:8,4", [0], digits=3, effort="quick").table
    assert lower.winner == "second-moment"  # no quick lower bound on an ensemble is covered
    assert lower.value > pb.evaluate("random:8,4", "meta-converse", 0).value


def test_a_long_codes_table_of_many_digits_is_confirmed():
    certificate = pb.certify("random:1100,550", [2], bounds="union", digits=60)
    assert certificate and not certificate.remark


def test_a_value_too_costly_to_check_is_remarked_on():
    certificate = pb.certify("golay:24,12", 60, bounds="meta-converse", digits=3)
    assert "can't re-check" in certificate.remark and pb.verify(certificate).out_of_range


def test_such_a_value_does_not_spoil_a_default_table():
    certificate = pb.certify("ra:12,4", [0, 60], digits=3, effort="quick")
    assert [row.side for row in certificate.table] == ["lower", "upper", "upper"]
    assert "left out" in str(certificate) and pb.verify(certificate)
    with pytest.raises(pb.LimitError, match=r"no value.*don't cover ensemble-floor"):
        pb.certify("ra:12,4", [60], bounds="best-lower")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"bounds": "union,tsb"}, "don't cover tsb"),
        ({"bounds": "partial-union"}, "an estimate"),
        ({"bounds": "meta-converse", "error": "bit"}, "word errors only"),
        ({"below": "0.1", "above": "0.01"}, "one side"),
        ({"below": "0.1", "digits": 3}, "shape a table"),
        ({"above": "2"}, "above="),
        ({"below": "0.1", "effort": "hard"}, "effort="),
    ],
)
def test_refusals_name_the_cause(arguments, words):
    with pytest.raises(pb.InputError, match=words):
        pb.certify("hamming:7,4", 3, **arguments)


def test_a_papers_table_is_not_overwritten_with_its_certificate(tmp_path, capsys):
    with pytest.raises(SystemExit) as stop:
        main(["certify", "hamming:7,4", "--ebn0", "1,2", "-o", str(tmp_path / "table.tex")])
    assert stop.value.code == 2 and ".json" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_certify_and_verify_call_a_bound_by_one_name():
    certificate = pb.certify("golay:24,12", 12, above="1e-27")
    assert certificate.result.bound == "de-caen"
    assert "de-caen" in str(verdict := pb.verify(certificate)) and verdict
    assert "second-moment" not in str(verdict)
