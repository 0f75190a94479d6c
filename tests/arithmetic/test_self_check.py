"""A broken mpmath is refused before any result, and a sound one works without gmpy2."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import precise_bounds as pb
from precise_bounds.arithmetic import interval
from precise_bounds.arithmetic.self_check import check_arithmetic

ROUNDING = ("from_man_exp", "mpf_add", "mpf_sub", "mpf_mul", "mpf_div", "mpf_sqrt", "mpf_pos")
FAULTS = {
    "to nearest": lambda bits, direction: (bits, "n"),
    "always down": lambda bits, direction: (bits, "f"),
    "always up": lambda bits, direction: (bits, "c"),
    "as a float": lambda bits, direction: (min(bits, 53), direction),
    "too long": lambda bits, direction: (bits + 3, direction),
}


@pytest.fixture
def broken(monkeypatch):
    def replace(name, function):
        monkeypatch.setattr(interval, name, function)
        check_arithmetic.cache_clear()

    return replace


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("name", ROUNDING)
def test_a_wrong_rounding_is_found(name, fault, broken):
    sound = getattr(interval, name)
    broken(name, lambda *arguments: sound(*arguments[:-2], *FAULTS[fault](*arguments[-2:])))
    with pytest.raises(pb.InputError, match="against exact fractions"):
        check_arithmetic()


@pytest.mark.parametrize(
    ("name", "function"),
    [
        ("mpf_cmp", lambda x, y: -1),
        ("mpf_neg", lambda x: x),
        ("mpf_shift", lambda x, shift: x),
        ("mpf_div", lambda *_: 1 / 0),
    ],
)
def test_other_faults_are_found(name, function, broken):
    broken(name, function)
    with pytest.raises(pb.InputError, match="against exact fractions"):
        check_arithmetic()


def test_no_call_gives_a_result_on_a_broken_library(broken):
    earlier, sound = pb.q_function(1), interval.mpf_div
    broken("mpf_div", lambda x, y, bits, _: sound(x, y, bits, "n"))
    for call in (
        lambda: pb.evaluate("hamming:7,4", "union", 3),
        lambda: pb.bracket("hamming:7,4", 3),
        lambda: pb.required_ebn0("hamming:7,4", "union", "1e-5"),
        lambda: pb.certify("hamming:7,4", 9, "0.1"),
        lambda: pb.binomial_sum("0.5", 9, 1, 3),
        lambda: earlier + 1,
    ):
        with pytest.raises(pb.InputError, match="its division"):
            call()


def python(script, **variables):
    root = str(Path(pb.__file__).parents[1])
    path = os.pathsep.join(filter(None, [root, os.environ.get("PYTHONPATH")]))
    environment = os.environ | {"PYTHONPATH": path} | variables
    command = [sys.executable, "-c", f"import precise_bounds as pb\n{script}"]
    return subprocess.run(command, env=environment, capture_output=True, text=True)


def test_a_worker_checks_its_own_library():
    script = """
from loky import ProcessPoolExecutor
def spoil():
    from precise_bounds.arithmetic import interval
    sound = interval.mpf_sqrt
    interval.mpf_sqrt = lambda x, bits, _: sound(x, bits, "n")
print(pb.evaluate("hamming:7,4", "union", 3, digits=2).text)
with ProcessPoolExecutor(1, initializer=spoil) as pool:
    pb.table("hamming:7,4", "union", "1,2", workers=pb.Workers(executor=pool))
"""
    done = python(script)
    assert done.stdout == "4.1e-2\n" and "fails a check of its square root" in done.stderr


def test_mpmath_without_gmpy2_gets_only_its_own_integers():
    script = """
from mpmath import libmp
create = libmp.from_man_exp
def strict(mantissa, exponent, *rest):  # as in mpmath 1.4
    assert type(mantissa) is type(exponent) is int
    return create(mantissa, exponent, *rest)
libmp.from_man_exp = strict
print(libmp.BACKEND, *(row.text for row in pb.table("bch:31,16", ["list", "tsb"], "3,60")))
"""
    expected = [row.text for row in pb.table("bch:31,16", ["list", "tsb"], "3,60")]
    assert python(script, MPMATH_NOGMPY="1").stdout.split() == ["python", *expected]
