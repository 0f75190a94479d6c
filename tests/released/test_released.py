"""Programs written for the released versions keep working, and what they stored opens whole."""

import csv
import json
import pickle
import shutil
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

import precise_bounds as pb
from tests.released import record

STORED = Path(__file__).with_name("stored")
LATER = STORED.with_name("stored-1.1.0")
THIRD = STORED.with_name("stored-1.2.0")
RELEASES = {STORED: record.COMMANDS, LATER: record.LATER_COMMANDS, THIRD: record.THIRD_COMMANDS}
INTERFACES = {x: json.loads((x / "interface.json").read_text()) for x in RELEASES}
PICKLES = {x: json.loads((x / "pickles.json").read_text()) for x in RELEASES}
each_release = pytest.mark.parametrize("release", RELEASES, ids=["1.0.0", "1.1.0", "1.2.0"])
MADE_BY_THE_PACKAGE = {
    "Code",
    "Result",
    "Threshold",
    "Gap",
    "Ebn0Bracket",
    "Certificate",
    "Expansion",
}
KINDS = {"upper", "lower", "upper_bound", "lower_bound", "pinned_digits", "winner", "d_star"}
TIGHTENED = {*KINDS, "value", "parameter", "parameters", "notes", "lower_choices", "upper_choices"}
"""What a better bound may change in a bracket, in `best` and in a certificate's proof."""


def missing(old, new, path=""):
    """Where `new` lacks or changes something of `old`. It may have more keys."""
    if isinstance(old, dict) and isinstance(new, dict):
        gone = [f"{path}/{key} is gone" for key in old if key not in new]
        return gone + [
            fault
            for key in old
            if key in new
            for fault in missing(old[key], new[key], f"{path}/{key}")
        ]
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return missing(dict(enumerate(old)), dict(enumerate(new)), path)
    if path.endswith("/reading"):
        new = new.partition("; doubt accepted")[0]
    return [] if old == new else [f"{path} was {old!r}, and is {new!r}"]


def test_the_comparison_sees_losses_and_changes_but_not_additions():
    old = {"a": [{"b": 1}], "c": 2}
    assert missing(old, {"a": [{"b": 1, "d": 0}], "c": 2, "e": 0}) == []
    assert missing(old, {"a": [{"b": 3}]}) == ["/c is gone", "/a/0/b was 1, and is 3"]
    assert missing(old, {"a": [], "c": 2})


def loosened(old, new):
    """The released arguments, less what may widen: a default for a required one, or a place."""
    if "place" not in old or not isinstance(old["place"], int | str):
        return {key: loosened(part, new.get(key, {})) for key, part in old.items()}
    if new.get("default") == "None":  # which stands for a default that depends on the input
        old = {"place": old["place"]}
    return {key: part for key, part in old.items() if part not in ("required", "keyword")}


def newly_required(old, new):
    if new.get("default") == "required":
        return old.get("default") != "required"
    parts = {key: part for key, part in new.items() if isinstance(part, dict)}
    is_new_method = {key for key, part in parts.items() if key not in old and "place" not in part}
    return any(newly_required(old.get(key, {}), parts[key]) for key in parts.keys() - is_new_method)


@each_release
def test_every_name_member_argument_and_flag_is_still_there(release):
    today = record.interface()
    for name, old in INTERFACES[release].items():
        is_command = name.startswith("precise-bounds")
        if name in MADE_BY_THE_PACKAGE:
            del old["__init__"]
        assert missing(old if is_command else loosened(old, today[name]), today[name], name) == []
        assert not newly_required(old, today[name]), name


def contents(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return json.load(file) if path.suffix == ".json" else {"rows": list(csv.DictReader(file))}


def stored(file):
    return next(release for release, files in RELEASES.items() if file in files) / file


@pytest.mark.parametrize("file", [file for files in RELEASES.values() for file in files])
def test_commands_keep_their_keys_columns_and_values(file, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    record.write(file)
    old, new = contents(stored(file)), contents(tmp_path / file)
    if file.startswith("certificate"):  # a newer layout or a better proof will do
        assert pb.verify(file)
        old = {key: old[key] for key in ("spectrum",) if key in old}
    for was, now in zip(old.get("rows", ()), new.get("rows", ()), strict=True):
        if file.startswith(("bracket", "table-best")):
            assert_no_looser(was, now)
        elif file.startswith("simulate"):
            assert_same_rate(was, now)
        elif file.startswith("compare"):
            was.pop("notes", None)
        elif "enclosure" in was:
            (low, high), (other_low, other_high) = was.pop("enclosure"), now["enclosure"]
            assert Decimal(low) <= Decimal(other_high) and Decimal(other_low) <= Decimal(high)
    assert missing(old, new) == []


def assert_same_rate(was, now):
    """A seed's frames may change. Check the rate, and take the rest out of the released row."""
    assert 0.4 < float(now["word_error_rate"]) / float(was["word_error_rate"]) < 2.5
    for key in was.keys() - {"ebn0_db", "method", "code", "seed", "confidence", "encoder"}:
        assert key in now
        del was[key]


def assert_no_looser(was, now):
    """Check what better bounds may change, and take it out of the released row."""
    upper = "upper" if "upper" in was else "value"
    assert Decimal(now[upper]) <= Decimal(was[upper])
    assert Decimal(now.get("lower", 0)) >= Decimal(was.get("lower", 0))
    for key in [key for key in was if key in TIGHTENED or "log" in key or key == "enclosure"]:
        assert key in now or key in ("d_star", "parameter")  # CSV has no empty columns
        del was[key]


@pytest.mark.parametrize("kind", ["json", "csv"])
@pytest.mark.parametrize("name", [*record.SPECTRA, "spectrum-polar"])
def test_stored_spectra_open_whole(name, kind):
    old = contents(stored(f"{name}.json"))
    spectrum = pb.code(stored(f"{name}.{kind}")).spectrum(iowe="iowe" in old)
    assert missing(old, json.loads(pb.render(spectrum, "json"))) == []


@pytest.mark.parametrize("kind", ["json", "csv"])
def test_stored_simulations_are_drawn(kind, tmp_path):
    pb.plot(STORED / f"simulate.{kind}", tmp_path / "figure.svg")
    assert "<svg" in (tmp_path / "figure.svg").read_text(encoding="utf-8")


def test_a_stored_table_passes_its_check():
    comparison = pb.check(STORED / "table-one.csv", "golay:24,12", "tsb")
    assert comparison.passed and len(comparison.rows) == 2


@pytest.mark.parametrize(
    "name", record.CERTIFICATES | record.LATER_CERTIFICATES | record.THIRD_CERTIFICATES
)
def test_stored_certificates_verify(name):
    assert pb.verify(stored(f"{name}.json")).valid


def test_the_verifier_runs_from_a_copy_outside_the_package(tmp_path):
    shutil.copy(Path(pb.__file__).with_name("verifier.py"), tmp_path)
    true = (STORED / "certificate.json").read_text()
    for text, status in ((true, 0), (true.replace('"1e-25"', '"1e-27"'), 1)):
        (tmp_path / "proof.json").write_text(text)
        command = [sys.executable, "-I", "-X", "importtime", "verifier.py", "proof.json"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert (done.returncode, done.stdout.startswith("VERIFIED")) == (status, status == 0)
        assert "gmpy2" in done.stderr and "precise_bounds" not in done.stderr


@pytest.mark.parametrize(
    ("release", "name"),
    [pytest.param(x, name, id=f"{x.name}/{name}") for x in PICKLES for name in PICKLES[x]],
)
def test_stored_pickles_open_whole(release, name):
    thing = pickle.loads((release / "pickles" / f"{name}.pickle").read_bytes())
    assert missing(PICKLES[release][name], record.described(thing)) == []
    assert record.described(pickle.loads(pickle.dumps(thing))) == record.described(thing)
    assert str(thing) and repr(thing)
    if isinstance(thing, pb.Code | pb.Spectrum):
        bracket = pb.bracket(thing, 4, digits=3, effort="normal" if release == STORED else "quick")
        assert 0 < bracket.lower <= bracket.upper
    if isinstance(thing, pb.Result | pb.Table | pb.Bracket | pb.Threshold | pb.Comparison):
        for kind in ("text", "csv", "json", "latex", "markdown"):
            assert pb.render(thing, kind).strip()


@each_release
def test_every_released_class_that_holds_a_result_has_a_pickle(release):
    classes = {name for name in INTERFACES[release] if name[0].isupper()}
    classes = {name for name in classes if not name.endswith(("Error", "Warning"))}
    assert classes - {facts["class"] for facts in PICKLES[release].values()} == {
        "RefinedBound",
        "Subcode",
    }
