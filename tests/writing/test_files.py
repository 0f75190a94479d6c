import errno
import os
import stat
import subprocess
import sys

import pytest

from precise_bounds.cli import main
from precise_bounds.errors import InputError
from precise_bounds.writing.files import check_writable, format_for, write_atomically

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX links, modes and pipes")


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "old.txt"
    path.write_bytes(b"old")
    return path


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_writes_and_replaces(old):
    long_name = "n" * 250
    write_atomically(old, b"new")
    write_atomically(str(old.with_name(long_name)), b"1")
    assert contents(old.parent) == {"old.txt": b"new", long_name: b"1"}


@pytest.mark.parametrize(
    ("fault", "seen"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(errno.ENOSPC, "No space"), InputError)],
)
def test_a_failed_write_changes_nothing(old, monkeypatch, fault, seen):
    def fail(_):
        raise fault

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(seen):
        write_atomically(old, b"new")
    assert contents(old.parent) == {"old.txt": b"old"}


@pytest.mark.parametrize("attempt", [check_writable, lambda path: write_atomically(path, b"x")])
@pytest.mark.parametrize(
    ("name", "reason"),
    [
        (".", "is a folder"),
        ("new/", "is a folder"),
        ("missing/a.txt", "folder does not exist"),
        ("old.txt/a.txt", "can't write"),
        ("n" * 5000, "can't write"),
        ("a\0b", "not a file name"),
        ("", "not a file name"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_paths_are_refused(old, monkeypatch, attempt, name, reason):
    monkeypatch.chdir(old.parent)
    with pytest.raises(InputError, match=reason):
        attempt(name)
    assert contents(old.parent) == {"old.txt": b"old"}


def test_a_read_only_file_is_not_replaced(old, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)  # chmod would not stop a superuser
    with pytest.raises(InputError, match="read-only"):
        write_atomically(old, b"new")
    assert old.read_bytes() == b"old"


def test_checking_leaves_no_trace(old):
    check_writable(old)
    check_writable(old.with_name("new.txt"))
    assert contents(old.parent) == {"old.txt": b"old"}


@posix_only
def test_permissions_and_links_are_kept(old):
    link, new = old.with_name("link"), old.with_name("new")
    write_atomically(new, b"")
    assert new.stat().st_mode == old.stat().st_mode
    old.chmod(0o640)
    link.symlink_to(old)
    write_atomically(link, b"new")
    assert link.is_symlink()
    assert (old.read_bytes(), stat.S_IMODE(old.stat().st_mode)) == (b"new", 0o640)


@posix_only
def test_a_loop_of_links_is_refused(tmp_path):
    (tmp_path / "loop").symlink_to("loop")
    with pytest.raises(InputError, match="can't write"):
        write_atomically(tmp_path / "loop", b"")


@posix_only
def test_standard_output_is_written_to_and_not_replaced(old):
    script = "from precise_bounds.writing.files import *; write_atomically('/dev/stdout', b'+')"
    command = [sys.executable, "-c", script]
    assert subprocess.check_output(command) == b"+"
    with old.open("ab") as log:
        subprocess.run(command, stdout=log, check=True)
    assert old.read_bytes() == b"old+"


def test_formats():
    names = ["a.txt", "a.CSV", "a.json", "a.tex", "a.b.md", None]
    expected = ["text", "csv", "json", "latex", "markdown", "text"]
    assert [format_for(name, None) for name in names] == expected
    assert format_for("a.csv", "json") == "json"
    with pytest.raises(InputError, match="`format=`"):
        format_for("a.xlsx", None)
    with pytest.raises(InputError, match="no format 'yaml'"):
        format_for("a.csv", "yaml")


def test_an_output_does_not_replace_a_file_that_a_name_reads(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "set.txt").write_text("0 1 2 4")
    with pytest.raises(SystemExit):
        main(["spectrum", "polar:8,4,frozen=set.txt", "-o", "set.txt"])
    assert "also an input" in capsys.readouterr().err
    assert (tmp_path / "set.txt").read_text() == "0 1 2 4"
