"""The verifier gives no verdict with a gmpy2 that rounds wrongly."""

import json
import re
from fractions import Fraction
from pathlib import Path

import gmpy2
import pytest
from hypothesis import given
from hypothesis import strategies as st

import precise_bounds as pb
from precise_bounds import verifier

FALSE = Path(__file__).parent / "cases" / "false-certificate.json"
SOURCE = Path(verifier.__file__).read_text(encoding="utf-8")
USED = sorted(set(re.findall(r"\b(?:out|back|up|down)\.(\w+)\(", SOURCE)))
FAULTS = {
    "at 53 bits": lambda bits, way: {},  # as gmpy2 2.2 divides
    "to nearest": lambda bits, way: {"precision": bits},
    "toward zero": lambda bits, way: {"precision": bits, "round": gmpy2.RoundToZero},
    "reversed": lambda bits, way: {
        "precision": bits,
        "round": gmpy2.RoundUp + gmpy2.RoundDown - way,
    },
}


@pytest.fixture
def break_gmpy2(monkeypatch):
    def install(operation, fault):
        class Context:
            def __init__(self, precision=53, round=gmpy2.RoundToNearest):
                self.sound = gmpy2.context(precision=precision, round=round)
                self.broken = gmpy2.context(**FAULTS[fault](precision, round))

            def __getattr__(self, name):
                return getattr(self.broken if name == operation else self.sound, name)

        def converted(value, *arguments):
            *rest, out = arguments
            return gmpy2.mpfr(value, *rest, out.broken if operation == "conversion" else out.sound)

        monkeypatch.setattr(verifier, "context", Context)
        monkeypatch.setattr(verifier, "mpfr", converted)
        verifier._check_library.cache_clear()

    yield install
    verifier._check_library.cache_clear()


def test_a_claim_a_hair_below_the_truth_fails():
    assert "exceeds the claim" in pb.verify(FALSE).reason


def test_the_stand_in_would_pass_that_claim_if_it_were_not_tried(break_gmpy2, monkeypatch):
    break_gmpy2("div", "at 53 bits")
    with monkeypatch.context() as unguarded:
        unguarded.setattr(verifier, "_check_library", lambda: None)
        assert pb.verify(FALSE)


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("operation", [*USED, "conversion"])
def test_every_operation_that_is_used_is_tried(break_gmpy2, operation, fault):
    break_gmpy2(operation, fault)
    with pytest.raises(pb.InputError, match=f"check of its {operation} .* no verdict"):
        pb.verify(FALSE)


def test_the_script_refuses_and_certify_remarks(break_gmpy2, capsys):
    break_gmpy2("div", "at 53 bits")
    assert verifier._main([str(FALSE)]) == 2
    printed = capsys.readouterr()
    assert not printed.out and "gmpy2>=2.3.2" in printed.err
    assert "check of its div" in pb.certify("hamming:7,4", 9, "1e-3").remark


@given(st.integers(1, 10**12), st.integers(-400, 400), st.integers(2, 30))
def test_printing_rounds_outward_by_less_than_two_last_places(mantissa, exponent, digits):
    for out, sign in zip(verifier._contexts(192), (1, -1), strict=True):
        x = verifier._real(f"{mantissa}e{exponent}", out)
        error = sign * (Fraction(verifier._printed(x, digits, out)) / verifier._fraction(x) - 1)
        assert 0 <= error < Fraction(2, 10 ** (digits - 1))


def test_the_reading_reaches_the_certificate_and_the_verdict(tmp_path):
    (tmp_path / "h.txt").write_text("1 1 0 1 1 0 0\n1 0 1 1 0 1 0\n0 1 1 1 0 0 1\n")
    certificate = pb.certify(pb.code(tmp_path / "h.txt", k=4), 9, "1e-3")
    reading = json.loads(pb.render(certificate, "json"))["spectrum"]["reading"]
    assert "check matrix" in reading and reading in pb.verify(certificate).claim
