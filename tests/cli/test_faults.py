"""What a command does when its input is doubtful, or its surroundings fail."""

import os
import resource
import signal
import subprocess
import sys

import pytest
from scipy.special import ndtr

import precise_bounds as pb
from precise_bounds.cli import spelling
from tests.cli.conftest import FLAGS

COMMAND = [sys.executable, "-m", "precise_bounds"]


def test_a_doubt_stops_a_proof_and_an_accepted_one_stays_with_it(run):
    line = "certify crc:48,0x1021 --ebn0 12 --below 1e-3 -o proof.json"
    assert "form=normal" in run(line, 2) and "--accept-reading" in run.err
    assert "doubt accepted" in run(f"{line} --accept-reading") and "warning: 0x1021" in run.err
    assert "doubt accepted" in run("verify proof.json")
    assert "doubt" not in run(line.replace("0x1021", "0x1021,form=whole"))


@pytest.mark.filterwarnings("ignore::precise_bounds.errors.ReadingWarning")
@pytest.mark.parametrize("format", ["text", "csv", "json", "latex", "markdown"])
@pytest.mark.parametrize(
    "line",
    [
        "table {} --ebn0 3",
        "bracket {} --ebn0 3",
        "bracket {} --target 1e-3",
        "solve {} --target 1e-3",
        "spectrum {}",
        "spectrum {} --sample",
        "spectrum {} --events",
        "simulate {} --ebn0 0 --errors 5",
        "check run.csv --code {} --bound union --rtol 0.99",
        "compare run.csv --code {}",
    ],
)
def test_every_output_keeps_an_accepted_doubt(run, tmp_path, line, format):
    (tmp_path / "run.csv").write_text("Eb/N0,y\n0,0.2")
    assert "doubt accepted" in run(
        f"{line.format('ztcc:3,7,5')} --accept-reading --format {format}"
    )


@pytest.mark.parametrize("command", FLAGS)
def test_an_option_that_a_command_lacks_is_given_with_a_command_that_has_it(command):
    token = spelling.flags.set({command: FLAGS[command]} | FLAGS)
    for keyword in ("bounds", "cap", "max_weight", "effort", "snr", "rate", "allow_long"):
        *other, flag = spelling.with_flags(f"`{keyword}=`").split()
        assert flag in FLAGS[other[0] if other else command]
    spelling.flags.reset(token)


def test_a_short_write_and_a_closed_output_are_reported(tmp_path):
    def small_disk():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200))

    line = [*COMMAND, "table", "spc:3", "--ebn0", "0:30", "--no-cache"]
    options = {"stderr": subprocess.PIPE, "text": True}
    environment = os.environ | {"PYTHONUNBUFFERED": "1", "PYTHONDONTWRITEBYTECODE": "1"}
    with (tmp_path / "out").open("w") as out:
        cut = subprocess.run(line, stdout=out, preexec_fn=small_disk, env=environment, **options)
    closed = subprocess.run(line, preexec_fn=lambda: os.close(1), **options)
    for done in (cut, closed):
        assert done.returncode == 2 and done.stderr.startswith("error: ")


def test_a_right_float_function_passes_the_default_sweep():
    counts = pb.code("bch:63,39").spectrum().counts

    def union(db, rate=39 / 63):
        ratio = 2 * rate * 10 ** (db / 10)
        return sum(float(a) * ndtr(-((d * ratio) ** 0.5)) for d, a in counts.items() if d)

    comparison = pb.cross_check(union, "union", code="bch:63,39")
    assert comparison and len(comparison.rows) > 18
    failure = repr(pb.cross_check(lambda db: union(db, 1), "union", code="bch:63,39"))
    assert "\n" not in failure and "too low" in failure and "Es/N0" in failure
