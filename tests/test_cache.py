"""Saved answers: the same as computed ones, whatever has happened to the folder."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from gmpy2 import mpq, mpz

import precise_bounds as pb
from precise_bounds import cache, exact_json
from precise_bounds.codes.code import construction_of
from precise_bounds.facts import CapSource


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """An empty cache that saves everything, and keeps nothing in memory."""
    monkeypatch.setenv(cache.FOLDER_VARIABLE, str(tmp_path / "cache"))
    monkeypatch.setattr(cache, "_WORTH_SAVING_SECONDS", 0)
    monkeypatch.setattr(cache, "_in_memory", _Forgetful())
    return tmp_path / "cache"


class _Forgetful(dict):
    def __setitem__(self, key, value):
        pass


def ask(question, answer):
    return cache.remembered((question,), lambda: answer)


def test_an_answer_comes_back_with_its_types():
    answer = [None, True, 1.5, "σ", -(10**5000), mpz(3), mpq(-7, 2), mpq(4), {(1, 2): (3,)}]
    answer += [CapSource.SUPERCODE, cache.Usage(1, 2), pb.code("ra:12,4").spectrum(iowe=True)]
    ask("types", answer)
    again = ask("types", "computed again")
    assert again == answer and list(map(type, again)) == list(map(type, answer))
    assert again[-1].name == "ra:12,4"


def test_a_question_is_the_exact_code():
    names = ["bch:63,39", "bch:63,36", "polar:64,32", "polar:64,32,conv=11", "pac:64,22"]
    for name in names:
        assert ask(construction_of(pb.code(name)), name) == name
    for name in names:
        used = pb.code(name)
        used.generator_matrix(), used.spectrum(max_weight=2)
        assert ask(construction_of(used), None) == name


def test_other_source_has_other_entries(monkeypatch):
    ask("source", 1)
    monkeypatch.setattr(cache, "_software", lambda: b"another commit")
    assert ask("source", 2) == 2


@pytest.mark.parametrize(
    "damage", [lambda x: x[:-1], lambda x: x.replace(b"759", b"758"), lambda _: b"", bytes.upper]
)
def test_a_damaged_entry_is_computed_again(folder, damage):
    ask("count", 759)
    (entry,) = folder.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert [ask("count", "new"), ask("count", "newer")] == ["new", "new"]


def test_an_entry_cannot_pass_for_another(folder):
    ask("one", 1), ask("two", 2)
    first, second = folder.iterdir()
    contents = first.read_bytes(), second.read_bytes()
    first.write_bytes(contents[1]), second.write_bytes(contents[0])
    assert (ask("one", 10), ask("two", 20)) == (10, 20)


@pytest.mark.parametrize(
    "item",
    [
        ["os:system", ["true"]],
        ["precise_bounds.cache:clear", []],
        ["nowhere:X", []],
        ["mpq", "1/0"],
    ],
)
def test_only_our_own_records_are_built(item):
    with pytest.raises(ValueError, match=r"records|exact JSON"):
        exact_json.loads(json.dumps(item).encode())


def test_a_folder_that_cannot_be_made_or_filled_is_no_error(folder, monkeypatch):
    folder.write_text("a file is in the way")
    assert [ask("x", 1), ask("x", 2), cache.usage().entries] == [1, 2, 0]
    folder.unlink()

    def disk_is_full(path, _):
        path.touch()
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", disk_is_full)
    assert [ask("x", 3), ask("x", 4), list(folder.iterdir())] == [3, 4, []]


def test_writers_at_once_leave_one_whole_entry(folder):
    answer = list(range(3000))
    key = cache._key(("race",))
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: cache._write(key, answer), range(12)))
    assert ask("race", None) == answer and len(list(folder.iterdir())) == 1


def test_the_entries_used_least_recently_go_first(monkeypatch):
    monkeypatch.setattr(cache, "MAX_BYTES", 400)
    for question in range(5):
        ask(question, "x" * 100)
    assert cache.usage().entries == 2 and cache.usage().size <= 400
    monkeypatch.setattr(cache, "_MAX_ENTRY_BYTES", 100)
    assert [ask("huge", mpz(2) ** 900), ask("huge", "again")] == [mpz(2) ** 900, "again"]


def test_turning_it_off_holds_for_inner_calls_too(folder):
    ask("x", "saved")
    with cache.caching(False), cache.caching(True):
        assert [ask("x", "fresh"), ask("y", "fresh")] == ["fresh", "fresh"]
    assert [ask("x", None), cache.usage().entries] == ["saved", 1]


def test_clearing_leaves_other_files(folder):
    ask("x", 1)
    (folder / "thesis.entry").write_text("mine")
    cache.clear()
    assert [path.name for path in folder.iterdir()] == ["thesis.entry"]


def test_another_process_finds_the_entry():
    ask(construction_of(pb.code("pac:32,16")), "saved")
    program = (
        "import precise_bounds as pb; from precise_bounds import cache; "
        "print(cache.remembered((pb.code('pac:32,16')._source,), lambda: 'missed'))"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout == "saved\n"
