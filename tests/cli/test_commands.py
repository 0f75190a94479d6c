import csv
import io
import json
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import precise_bounds as pb
from precise_bounds.cli.commands import app
from tests.helpers import hear_ctrl_c

COMMAND = [sys.executable, "-m", "precise_bounds"]
ROOT = Path(pb.__file__).parents[1]
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT)}
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and devices")


def test_the_main_job(run):
    lines = run("table bch:63,39 --ebn0 0:2:60 --digits 30").splitlines()
    assert len(lines) == 35
    assert lines[-1].split() == ["60", "5.35774368971400088277333202738e-2419642", "63"]


def test_a_table_in_json(run):
    document = json.loads(
        run("table golay:24,12 --ebn0 20 --bound list,de-caen --gain --format json")
    )
    assert document["schema"] == "precise-bounds/table/1"
    assert [document["code"][key] for key in ("name", "n", "k")] == ["golay:24,12", 24, 12]
    upper, lower = document["rows"]
    assert (upper["ebn0_db"], upper["d_star"], upper["gain"]) == ("20", 24, "2.75868089993597e-349")
    assert (upper["value"], lower["value"]) == ("2.04773099960520e-173", "2.04773099960519e-173")
    assert upper["enclosure"][0] < upper["enclosure"][1] and lower["gain"] is None


@pytest.mark.parametrize(
    ("line", "fields"),
    [
        ("bracket hamming:7,4 --ebn0 3", "ebn0_db lower upper lower_bound upper_bound"),
        ("solve hamming:7,4 --target 1e-15,1e-30", "target bound ebn0_db"),
        ("simulate hamming:7,4 --ebn0 1 --errors 5", "ebn0_db frames errors word_error_rate"),
    ],
)
def test_every_format(run, line, fields):
    document = json.loads(run(f"{line} --format json"))
    assert (
        document["schema"] == f"precise-bounds/{line.split()[0]}/1" and document["code"]["n"] == 7
    )
    record = next(csv.DictReader(io.StringIO(run(f"{line} --format csv"))))
    for field in fields.split():
        assert record[field] == document["rows"][0][field]
    for name, mark in (("t.tex", r"\toprule"), ("t.md", "| --: |"), ("t.txt", "----")):
        assert run(f"{line} -o {name}") == "" and mark in Path(name).read_text()


def test_several_codes_and_bounds_in_one_table_and_the_same_bytes_twice(run):
    line = "table hamming:7,4 random:8,4 --ebn0 1,2 --bound union,tsb --values-only --format latex"
    text = run(line)
    assert text == run(f"{line} --jobs 2") and "d^*" not in text and "angle" not in text
    for words in ("ensemble: averaged over its codes", "rounded up", "energy per message bit"):
        assert words in " ".join(text.split())


def test_ordinary_latex_tables_stay_whole(run):
    for line in (
        "bracket golay:24,12 --digits 4",
        "table bch:31,21 --bound union,tsb,list --digits 6",
    ):
        assert run(f"{line} --ebn0 0:2 --format latex").count("begin{table}") == 1
    parts = run("table bch:31,21 bch:31,26 --ebn0 2,6 --bound list,best --digits 4 --format latex")
    for header in re.findall(r"toprule\n(.*)", parts):
        assert header.split(" & ")[1].startswith(r"\multicolumn")  # a bound, not its d* or winner


def test_a_repeated_option_adds_its_values(run):
    assert run("table spc:3 --ebn0 1 --ebn0 2:3") == run("table spc:3 --ebn0 1:3")


def test_no_command_writes_over_its_own_input(run):
    Path("mine.txt").write_text("3 0.1\n")
    Path("code.txt").write_text("0 1\n3 1\n")
    assert "also an input" in run("check mine.txt --code spc:3 -o ./mine.txt", 2)
    assert "also an input" in run("table code.txt --ebn0 1 -o code.txt", 2)
    assert (Path("mine.txt").read_text(), Path("code.txt").read_text()) == ("3 0.1\n", "0 1\n3 1\n")


@pytest.mark.parametrize("extension", ["json", "csv", "txt"])
def test_a_saved_spectrum_serves_as_a_code(run, extension):
    run(f"spectrum bch:15,7 -o code.{extension}")
    first, second = (
        run(f"table {code} --ebn0 3 --format csv").splitlines()[1].split(",")[:5]
        for code in ("bch:15,7", f"code.{extension}")
    )
    assert first == second


def test_a_truncated_spectrum_saved_as_text_is_not_taken_for_complete(run):
    run("spectrum golay:24,12 --max-weight 12 -o code.txt")
    assert "error" in run("table code.txt --ebn0 3 --bound union", status=2)


def test_a_file_name_stays_text_in_every_output(run):
    Path("50%_a&b$.wd").write_text("0 1\n3 7\n4 7\n7 1\n")
    line = "table 50%_a&b$.wd --ebn0 3 --format"
    assert r"50\%\_a\&b\$.wd" in run(f"{line} latex")
    assert r"50%\_a\&b\$.wd" in run(f"{line} markdown")
    assert all("50%_a&b$.wd" in run(f"{line} {format}") for format in ("text", "csv", "json"))
    run("plot 50%_a&b$.wd --ebn0 0:4 -o figure.svg")
    assert "50%_a&amp;b$.wd" in Path("figure.svg").read_text()


def test_published_spectra_and_bit_errors_are_labelled(run):
    assert "published" in run("table rm:3,7 --ebn0 5")
    assert "bit-optimal decoder, not for the ML" in run("table bch:15,7 --ebn0 5 --error bit")


def test_certify_and_verify(run):
    assert "PROVEN" in run("certify golay:24,12 --ebn0 12 --below 1e-25 -o proof.json")
    assert "VERIFIED" in run("verify proof.json")
    proof = Path("proof.json").read_text()
    failure = run("certify golay:24,12 --ebn0 12 --below 1e-30 -o proof.json", 1)
    assert "DISPROVED" in failure and "proof.json was not written" in failure
    assert Path("proof.json").read_text() == proof
    Path("proof.json").write_text(proof.replace("1e-25", "1e-30"))
    assert "NOT VERIFIED" in run("verify proof.json", 1)
    Path("proof.json").write_text("[" * 100_000)
    assert "a file that certify wrote" in run("verify proof.json", 2)


def test_check_exits_by_its_verdict(run):
    Path("r.txt").write_text("Golay\nSNR;union;tsb\n5;1,873D-04;1,5D-04\n")
    assert "PASSED" in run("check r.txt --code golay:24,12 --bound union")
    assert "too low" in run("check r.txt --code golay:24,12 --bound tsb", 1)


def test_simulate_takes_a_table_of_shifts(run):
    Path("shifts.txt").write_text("0 1 -1 2\n1 -1 0 0\n")
    run("simulate shifts.txt --lifting 3 --puncture 0 --ebn0 2 --errors 5 -o mine.json")
    assert json.loads(Path("mine.json").read_text())["code"]["n"] == 11


def test_plot_overlays_our_own_simulation(run):
    run("simulate hamming:7,4 --ebn0 0:2 --errors 20 -o mine.csv")
    run("plot hamming:7,4 --ebn0 0:20:60 --bound union,de-caen --overlay mine.csv -o f.svg")
    figure = Path("f.svg").read_text()
    assert all(label in figure for label in ("mine", "ML bracket", "de Caen"))


@pytest.mark.parametrize(
    ("line", "fix"),
    [
        ("table bch:63,40 --ebn0 3", "bch:63,39 or bch:63,45"),
        ("table bch:63,39 --ebn0 0:8:0.5", "0:0.5:8"),
        ("table bch:63,39", "--ebn0"),
        ("table bch:63,39 --ebn0 1 2", "commas"),
        ("table bch:63,39 --ebn0 1 --esn0 1", "either"),
        ("table bch:63,39 --ebn0 1e999999999", "-50 to 200"),
        ("table bch:63,39 --ebn0 0:1e-6:1", "100,000"),
        ("table bch:63,39 --ebn0 1 --digits 10001", "10,000"),
        ("table random:65537,3 --ebn0 1", "65,536"),
        ("table hamming:7,4 --ebn0 1 --error frame", "word or bit"),
        ("table hamming:7,4 --ebn0 1 --bound tsb --d-star 2", "list radius"),
        ("table hamming:7,4 --ebn0 1 --d-star 8", "0 to 7"),
        ("table hamming:7,4 --ebn0 1 --max-weight 4 --gain", "complete spectrum"),
        ("table hamming:7,4 --ebn0 1 -o t.xls", "--format"),
        ("table hamming:7,4 --ebn0 1 -o nowhere/t.csv", "folder"),
        ("table hamming:7,4 --ebn0 1 --jobs 0", "jobs"),
        ("table missing.wd --ebn0 1", "missing.wd"),
        ("plot hamming:7,4 --ebn0 1 -o f.gif", ".pdf"),
        ("certify hamming:7,4 --ebn0 1,2 --below 0.1", "one SNR"),
        ("check missing.csv --code hamming:7,4 --bound union,tsb", "Did you mean union"),
        ("simulate random:100,50 --ebn0 1", "ensemble"),
        ("table hamming:7,4 --ebn0 1 --bound none", "for plot"),
        ("plot hamming:7,4 --bound none --no-bracket -o f.pdf", "ask for one"),
        ("plot hamming:7,4 --bound none --d-star 2 -o f.pdf", "name one"),
        ("bracket hamming:7,4", "--target"),
        ("bracket hamming:7,4 --ebn0 1 --target 0.1", "either"),
        ("bracket spc:3 --target 0.9 --effort quick", "lower limit of spc:3"),
        ("compare missing.csv --code hamming:7,4", "missing.csv"),
        ("compare missing.csv --code hamming:7,4 --errors 0", "--errors"),
        ("solve hamming:7,4 --target 15", "between 0 and 1"),
    ],
)
def test_bad_input_names_the_fix(run, line, fix):
    assert fix in run(line, status=2)
    assert not list(Path().iterdir())


def test_help_and_version(run):
    assert "precise-bounds table bch:63,39" in run("--help")
    assert "A spectrum or matrix file" in run("table --help")  # an old typer loses this
    assert run("--version") == f"precise-bounds {pb.__version__}\n"


def test_heavy_libraries_are_not_imported_for_a_table():
    script = """
import sys, precise_bounds.cli, precise_bounds as pb
pb.evaluate('golay:24,12', ebn0_db=3)
print({'scipy', 'sympy', 'matplotlib', 'distributed', 'komm', 'galois'} & set(sys.modules))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, env=ENVIRONMENT)
    assert done.stdout.strip() == b"set()"


def test_a_console_without_greek_letters(run, monkeypatch):
    Path("σ.wd").write_text("0 1\n3 1\n")
    console = io.TextIOWrapper(io.BytesIO(), "cp1252")
    monkeypatch.setattr(sys, "stdout", console)
    monkeypatch.setattr(sys, "stderr", console)
    for command in app.registered_commands:
        run(f"{command.callback.__name__} --help")
    run("table σ.wd --ebn0 1")
    run("table λ.wd --ebn0 1", status=2)
    console.flush()
    shown = console.buffer.getvalue()
    assert rb"\u03c3.wd" in shown and rb"\u03bb.wd" in shown
    assert shown.count(b"Usage:") == len(app.registered_commands)


@posix_only
def test_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    line = [*COMMAND, "spectrum", "hamming:511,502"]
    done = subprocess.run(line, stdout=writer, stderr=subprocess.PIPE, env=ENVIRONMENT)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_gets_a_message():
    with Path("/dev/full").open("w") as full:
        line = [*COMMAND, "table", "hamming:7,4", "--ebn0", "1"]
        done = subprocess.run(line, stdout=full, stderr=subprocess.PIPE, env=ENVIRONMENT)
    assert done.returncode == 2 and done.stderr.startswith(b"error: the output can't be written")
    assert done.stderr.count(b"\n") == 1


@posix_only
def test_ctrl_c_leaves_an_existing_file_intact(tmp_path):
    (tmp_path / "out.json").write_text("before")
    line = [*COMMAND, "spectrum", "qr:79,40", "--iowe", "--allow-long", "-o", "out.json"]
    with subprocess.Popen(
        line, stderr=subprocess.PIPE, cwd=tmp_path, env=ENVIRONMENT, preexec_fn=hear_ctrl_c
    ) as process:
        try:
            assert b"will take" in process.stderr.readline()
            time.sleep(0.3)
            process.send_signal(signal.SIGINT)
            assert process.wait(30) == 130 and b"Traceback" not in process.stderr.read()
        finally:
            process.kill()
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [
        ("out.json", "before")
    ]
